import { rewriteWith } from '../src/moves/draft.ts';
import { findSplices, type Splice } from '../src/patterns/splice.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { removeByFilter } from '../src/rewrites/splice/filter.ts';
import { quoted } from '../src/syntax/file.ts';

export default defineRule<Splice['kind']>({
  name: 'no-splice-in-loop',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow removing from or inserting into the middle of an array in a loop' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      remove:
        'Each `splice` moves the rest of {{array}}, so removing many elements takes O(n²) time. Keep the wanted ones in one pass, as `filter` does.',
      take: 'Each `splice` moves the rest of {{array}}, so taking many elements out takes O(n²) time. If the order does not matter, swap the element with the last one and `pop` it.',
      move: 'Each `splice` moves the rest of {{array}}, so moving many elements takes O(n²) time. Work out the new order, and build the array once.',
      insert:
        'Each `splice` moves the rest of {{array}}, so inserting or replacing many elements takes O(n²) time. Build a new array in one pass instead.',
    },
  },
  create: context =>
    reporting(context, 'Replace the loop with `filter`', file =>
      findSplices(file).map(splice => ({
        node: splice.method.call,
        messageId: splice.kind,
        data: { array: quoted(splice.method.receiver, 'the array') },
        rewrites: [rewriteWith(removeByFilter, splice)],
      })),
    ),
});
