import { effectsOfCallback } from '../src/flow/effects.ts';
import { noEffects } from '../src/flow/effects/record.ts';
import { findWastedCounts, type WastedCount } from '../src/patterns/counts/emptiness.ts';
import { nameOfList } from '../src/patterns/counts/list-name.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { rewritesOfCount } from '../src/rewrites/emptiness/index.ts';
import { isFunction } from '../src/syntax/ast.ts';
import type { PreferIsEmptyOptions } from './options.ts';

function remedyFor(found: WastedCount): string {
  if (found.kind === 'filter') {
    const [test] = found.filter.args;
    const { variables, fields, collections } = isFunction(test) ? effectsOfCallback(test) : noEffects();
    return variables.size + fields.size + collections.size > 0
      ? 'Its callback has side effects, so use a loop over all the elements that sets a flag.'
      : 'Use `some`, which stops at the first.';
  }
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
      linear: 'This counts all of {{name}} to see whether it is empty, which takes O(n) time. {{remedy}}',
      stored: 'This compares the length of {{name}} to see whether it is empty. {{remedy}}',
      bounded:
        'This counts all of {{name}} to compare its length with {{bound}}, which takes O(n) time. Look at its first few elements only.',
      filter: 'This collects every match in {{name}} to see whether there is one. {{remedy}}',
      copy: 'This copies {{name}} to count it, which takes O(n) time. Read its `size` instead.',
    },
  },
  create: (context, { always = false }) =>
    reporting(context, 'Test without counting', file =>
      findWastedCounts(file, always).map(found => ({
        node: found.count,
        messageId: found.kind,
        data: {
          name: nameOfList(found.list, 'call' in found ? found.call : undefined),
          remedy: remedyFor(found),
          bound: 'bound' in found ? String(found.bound) : '',
        },
        rewrites: rewritesOfCount(found),
      })),
    ),
});
