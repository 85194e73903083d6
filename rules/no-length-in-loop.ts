import { rewriteWith } from '../src/moves/draft.ts';
import { nameOfList } from '../src/patterns/counts/list-name.ts';
import { findRepeatedLengths } from '../src/patterns/counts/repeated-length.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { rewritesCovering } from '../src/rewrites/index-access/index.ts';
import { countOnce } from '../src/rewrites/length/count-once.ts';

export default defineRule({
  name: 'no-length-in-loop',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow counting a linked list again on every iteration of a loop' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      recounted:
        'This counts all of {{name}} again on every iteration, which takes O(n²) time. Count it once, before the loop.',
      changing:
        'This counts all of {{name}} again on every iteration, and each count takes O(n) time. Count it once, and adjust that number as the loop changes the list.',
      recursive:
        'This counts all of {{name}} again in every recursive call, which takes O(n²) time. Count it once, outside the recursion.',
    },
  },
  create: context =>
    reporting(context, 'Count the list once, before the loop', file =>
      findRepeatedLengths(file).flatMap(group => {
        const rewrite = rewriteWith(countOnce, group);
        return group.map(({ kind, count, call }) => ({
          node: count,
          messageId: kind,
          data: { name: nameOfList(call.list, call) },
          rewrites: [...rewritesCovering(call), rewrite],
        }));
      }),
    ),
});
