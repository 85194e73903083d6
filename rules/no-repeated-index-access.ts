import { isVisiblyChanged } from '../src/flow/stability.ts';
import { findIndexAccesses } from '../src/patterns/counts/index-access.ts';
import { nameOfList } from '../src/patterns/counts/list-name.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { rewritesOfRegion } from '../src/rewrites/index-access/index.ts';

export default defineRule({
  name: 'no-repeated-index-access',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow walking or copying a list to reach an index on every iteration of a loop' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      walk: 'This walks {{name}} to reach an index on every iteration, which takes O(n²) time. Go through it once, or copy it to an array first.',
      recursive:
        'This walks {{name}} to reach an index in every recursive call, which takes O(n²) time. Pass on the rest of the list, or copy it to an array first.',
      copy: 'This copies {{name}} to read one element on every iteration, which takes O(n²) time. Make the array once, before the loop.',
      changingCopy:
        'This copies {{name}} to read one element on every iteration, which takes O(n²) time. Keep an array beside it, and change both.',
    },
  },
  create: context =>
    reporting(context, 'Go through the list once', file =>
      [...findIndexAccesses(file)].flatMap(([key, accesses]) =>
        accesses.map(({ node, kind, list, call, region }) => ({
          node,
          messageId: !region
            ? 'recursive'
            : kind === 'copy' && isVisiblyChanged(list, region.node)
              ? 'changingCopy'
              : kind,
          data: { name: nameOfList(list, call) },
          rewrites: region ? rewritesOfRegion(key) : [],
        })),
      ),
    ),
});
