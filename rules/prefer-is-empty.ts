import { mayUseLists } from '../src/lists/operations.ts';
import { findBuiltInCount, findListCount, type WastedCount } from '../src/patterns/emptiness.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { rewriteCount } from '../src/rewrites/emptiness-test.ts';
import type { Node } from '../src/syntax/ast.ts';
import { labelOf } from '../src/syntax/file.ts';
import type { PreferIsEmptyOptions } from './options.ts';

function remedyFor(found: WastedCount): string {
  return 'test' in found && found.test
    ? `Use \`${found.test.name}\` instead.`
    : 'Check whether it has a first element instead.';
}

export default defineRule<WastedCount['kind'], PreferIsEmptyOptions>({
  name: 'prefer-is-empty',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow counting a whole list to find out whether it is empty' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [
      {
        type: 'object',
        properties: {
          always: { type: 'boolean', description: 'Also prefer an existing `isEmpty` where the length is stored.' },
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ always: false }],
    messages: {
      linear: 'All of `{{name}}` is counted to see whether it is empty, which takes O(n) time. {{remedy}}',
      stored: 'This asks whether `{{name}}` is empty, and it has a test that says so. {{remedy}}',
      bounded:
        'All of `{{name}}` is counted to compare it with {{bound}}, which takes O(n) time. Stop walking once that many are seen.',
      filter:
        'Every match in `{{name}}` is collected to see whether there is one. Use `some`, which stops at the first.',
      copy: '`{{name}}` is copied to count it, which takes O(n) time. Read its `size` instead.',
    },
  },
  action: 'Ask without counting',
  create({ options, report }) {
    const note = (found: WastedCount | undefined) => {
      if (!found) return;
      const data = {
        name: labelOf(found.list),
        remedy: remedyFor(found),
        bound: 'bound' in found ? String(found.bound) : '',
      };
      report({
        node: found.count,
        messageId: found.kind,
        data,
        rewrite: edit => {
          rewriteCount(edit, found);
        },
      });
    };
    const usesLists = options.always === true || mayUseLists();
    const check = (count: Node) => {
      note(findBuiltInCount(count) ?? (usesLists ? findListCount(count, options.always === true) : undefined));
    };
    return { MemberExpression: check, CallExpression: check };
  },
});
