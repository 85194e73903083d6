import { findRepeatedLengths } from '../src/patterns/repeated-length.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { countOnce } from '../src/rewrites/count-once.ts';
import { iterationCovering } from '../src/rewrites/iterate-once.ts';
import { rewriteWith } from '../src/syntax/edit.ts';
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
  create: context =>
    reporting(context, 'Count it once', () =>
      findRepeatedLengths().flatMap(group => {
        const rewrite = rewriteWith(countOnce, group);
        return group.map(({ call }) => ({
          node: call.node,
          messageId: 'recounted',
          data: { name: labelOf(call.list) },
          rewrite,
          preferred: iterationCovering(call),
        }));
      }),
    ),
});
