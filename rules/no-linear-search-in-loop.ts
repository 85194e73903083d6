import { rewriteWith } from '../src/legacy/edit.ts';
import { findSearches } from '../src/patterns/search/linear-search.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { useLookupTable } from '../src/rewrites/search/index.ts';
import { labelOf } from '../src/syntax/file.ts';

export default defineRule({
  name: 'no-linear-search-in-loop',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow searching the same array for every element of a list' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      search:
        '`{{name}}` is searched from its start on every iteration, which takes O(n·m) time. Build a {{table}} once, and look in that.',
    },
  },
  create: context =>
    reporting(context, 'Build a lookup table once', file =>
      findSearches(file).flatMap(group => {
        const rewrite = rewriteWith(useLookupTable, group);
        return group.map(({ node, array, gives }) => ({
          node,
          messageId: 'search',
          data: { name: labelOf(array), table: gives === 'presence' ? 'Set' : 'Map' },
          rewrite,
        }));
      }),
    ),
});
