import { findSearch, groupSearches, type Search } from '../src/patterns/linear-search.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { useLookupTable } from '../src/rewrites/lookup-table.ts';
import type { Rewrite } from '../src/syntax/edit.ts';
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
        '`{{name}}` is searched from its start on every turn, which takes O(n·m) time. Build a {{table}} once, and look in that.',
    },
  },
  action: 'Build a lookup table once',
  create({ report }) {
    const searches: Search[] = [];
    return {
      CallExpression(node) {
        const search = findSearch(node);
        if (search) searches.push(search);
      },
      'Program:exit'() {
        for (const group of groupSearches(searches)) {
          const rewrite: Rewrite = edit => {
            useLookupTable(edit, group);
          };
          for (const { node, array, gives } of group) {
            report({
              node,
              messageId: 'search',
              data: { name: labelOf(array), table: gives === 'presence' ? 'Set' : 'Map' },
              rewrite,
            });
          }
        }
      },
    };
  },
});
