import { originalOf } from '../src/flow/costs/inputs.ts';
import { isLookup } from '../src/flow/costs/scans.ts';
import { describeCost } from '../src/patterns/calls/repeated-calls.ts';
import { findSearchingCalls } from '../src/patterns/calls/searches.ts';
import {
  findPairwiseCalls,
  findRepeatedSearches,
  firstOfEach,
  type RepeatedSearch,
} from '../src/patterns/search/linear-search.ts';
import { lookupsAmong } from '../src/patterns/search/lookups.ts';
import { remedyFor, remedyForCopy } from '../src/patterns/search/remedies.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { rewritesFor } from '../src/rewrites/search/index.ts';
import { calledName, isLoop, type Node } from '../src/syntax/ast.ts';
import { quoted } from '../src/syntax/file.ts';

function describe({ scan, by, isRebuilt }: RepeatedSearch) {
  const data = {
    name: quoted(originalOf(scan.list), 'This collection'),
    when: by === 'loop' ? 'iteration' : `call of this ${by === 'recursion' ? 'recursive function' : 'callback'}`,
    remedy: isRebuilt ? remedyForCopy(scan) : remedyFor(scan),
  };
  const node = isLoop(scan.node) ? scan.sought[0]!.parent! : scan.node;
  return { node, messageId: isRebuilt ? ('rebuilt' as const) : ('search' as const), data };
}

export default defineRule({
  name: 'no-linear-search-in-loop',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow searching the same array for every element of a list' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      search: '{{name}} is searched one element at a time on every {{when}}, which takes O(n·m) time. {{remedy}}',
      rebuilt: '{{name}} is copied and searched on every {{when}}, which takes O(n·m) time. {{remedy}}',
      call: '{{chain}} on every iteration. That takes O(n·m) time. {{remedy}}',
      pairwise:
        '`{{name}}` compares the elements pair by pair, which takes O(n²) time. Give each element a key, and keep the keys in a Set.',
    },
  },
  create: context =>
    reporting(context, 'Look it up in a Set or Map', file => {
      const searches = findRepeatedSearches(file);
      const rewrites = new Map(
        lookupsAmong(searches).flatMap(group => {
          const shared = rewritesFor(group);
          return group.map(({ node }) => [node as Node, shared] as const);
        }),
      );
      return [
        ...firstOfEach(searches, ({ scan }) => rewrites.get(scan.node)).map(search => ({
          ...describe(search),
          rewrites: rewrites.get(search.scan.node),
        })),
        ...findSearchingCalls(file).map(({ node, cost }) => ({
          node,
          messageId: 'call' as const,
          data: {
            chain: describeCost(cost, isLookup(cost.work) ? 'builds' : 'searches'),
            remedy: remedyFor(cost.work),
          },
        })),
        ...findPairwiseCalls(file).map(node => ({
          node,
          messageId: 'pairwise' as const,
          data: { name: calledName(node)! },
        })),
      ];
    }),
});
