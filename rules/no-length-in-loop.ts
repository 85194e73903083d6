import { rewriteWith } from '../src/legacy/edit.ts';
import { findRepeatedLengths } from '../src/patterns/counts/repeated-length.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { iterationCovering } from '../src/rewrites/index-access/iterate-once.ts';
import { countOnce } from '../src/rewrites/length/count-once.ts';
import { labelOf } from '../src/syntax/file.ts';

export default defineRule({
  name: 'no-length-in-loop',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow counting an unchanged linked list again on every iteration of a loop' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      recounted:
        '`{{name}}` is counted again on every iteration, which takes O(n²) time. Count it once, before the loop.',
    },
  },
  create: context =>
    reporting(context, 'Count it once', file =>
      findRepeatedLengths(file).flatMap(group => {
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
