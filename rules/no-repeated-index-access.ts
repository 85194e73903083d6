import { findIndexAccesses } from '../src/patterns/counts/index-access.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { iterateOnce } from '../src/rewrites/index-access/iterate-once.ts';
import { labelOf } from '../src/syntax/file.ts';

export default defineRule({
  name: 'no-repeated-index-access',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow walking or copying a list to reach an index on every iteration of a loop' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      walk: '`{{name}}` is walked to reach an index on every iteration, which takes O(n²) time. Iterate over it, or convert it to an array once.',
      copy: '`{{name}}` is copied to reach an index on every iteration, which takes O(n²) time. Make the array once, before the loop.',
    },
  },
  create: context =>
    reporting(context, 'Go through it once', file =>
      [...findIndexAccesses(file)].flatMap(([region, accesses]) =>
        accesses.map(({ node, kind, list }) => ({
          node,
          messageId: kind,
          data: { name: labelOf(list) },
          rewrite: iterateOnce(region),
        })),
      ),
    ),
});
