import { mayUseLists } from '../src/lists/operations.ts';
import { findRepeatedLength, groupLengths, type RepeatedLength } from '../src/patterns/repeated-length.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { countOnce } from '../src/rewrites/count-once.ts';
import { iterationCovering } from '../src/rewrites/iterate-once.ts';
import type { Node } from '../src/syntax/ast.ts';
import type { Rewrite } from '../src/syntax/edit.ts';
import { labelOf } from '../src/syntax/file.ts';

export default defineRule({
  name: 'no-length-in-loop',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow counting an unchanged linked list again on every turn of a loop' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      recounted: '`{{name}}` is counted again on every turn, which takes O(n²) time. Count it once, before the loop.',
    },
  },
  action: 'Count it once',
  create({ report }) {
    if (!mayUseLists()) return {};
    const counts: RepeatedLength[] = [];
    const check = (node: Node) => {
      const count = findRepeatedLength(node);
      if (count) counts.push(count);
    };
    return {
      CallExpression: check,
      MemberExpression: check,
      'Program:exit'() {
        for (const group of groupLengths(counts)) {
          const rewrite: Rewrite = edit => {
            countOnce(edit, group);
          };
          for (const { call } of group) {
            report({
              node: call.node,
              messageId: 'recounted',
              data: { name: labelOf(call.list) },
              rewrite,
              preferred: iterationCovering(call),
            });
          }
        }
      },
    };
  },
});
