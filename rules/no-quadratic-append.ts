import { startsOf } from '../src/flow/boundaries.ts';
import { isFresh } from '../src/flow/freshness.ts';
import { byPlace, withoutFallback } from '../src/flow/place.ts';
import { mentionsIn, storesEachVersion } from '../src/flow/stability.ts';
import type { ListCall } from '../src/lists/list-type.ts';
import { rewriteWith } from '../src/moves/draft.ts';
import { treatsEachAlone } from '../src/patterns/append/copies.ts';
import { findHandedCopies } from '../src/patterns/append/handed-copies.ts';
import { findPassedReducers } from '../src/patterns/append/passed-reducers.ts';
import { findAppends, isInsideAnother, type Append } from '../src/patterns/append/quadratic-append.ts';
import { findAppendingCalls } from '../src/patterns/calls/appends.ts';
import { describeCost } from '../src/patterns/calls/repeated-calls.ts';
import { findRecursiveAppends } from '../src/patterns/recursion/appends.ts';
import { lookupAt } from '../src/patterns/search/lookups.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { collectingFoldOf } from '../src/rewrites/append/collecting-fold.ts';
import { isFilteredBack } from '../src/rewrites/append/in-place.ts';
import { rewritesOf } from '../src/rewrites/append/index.ts';
import { prependInFold } from '../src/rewrites/append/linked.ts';
import { consumerOf, methodOn, unwrap, type Node } from '../src/syntax/ast.ts';
import { quoted, type File } from '../src/syntax/file.ts';
import { isPath } from '../src/syntax/same.ts';
import { builtInCalled } from '../src/syntax/scope.ts';
import { functionAround } from '../src/syntax/tree.ts';

const REMEDIES = {
  array: 'Push to it instead.',
  object: 'Add the keys in place, or collect entries for `Object.fromEntries`.',
  set: 'Call `add` on it instead.',
  map: 'Call `set` on it instead.',
  front: 'Push to it, and reverse it once at the end.',
  joined: 'Collect the new elements, and put them in front once at the end.',
  first: 'Add each key in place, unless it is there already.',
  borrowed: 'Copy it once beforehand, and add to the copy in place.',
  fold: 'Use `flatMap`, `map` or `filter`, or push to it.',
  reworked: 'Add to it in place, and sort or deduplicate it once at the end.',
  frozen: 'Add to it in place, and freeze it once at the end.',
  kept: 'Each version is also handed on, so do that less often, or use a linked list that they can share.',
  filtered: 'The loop filters it too, so keep its elements in a Set or Map, which can also `delete` one.',
  moved: 'Work out the order once, after the loop.',
  keyed: 'Keep its elements in a Map by what is compared, and call `delete` and `set`.',
  stack: 'Use it as a stack instead, with `push` and `pop`.',
  buffer: 'Collect the chunks in an array, and join them once at the end.',
  updater: 'Collect what is added, and update it once after the loop.',
  result: 'Build the array in a loop instead.',
  persistent: 'Prepend to it, and reverse it once at the end.',
  mutable: 'Keep a reference to the last node, and link new nodes to that.',
};

const SEARCH_REMEDY = ' The loop searches it too, for which it needs a Set or Map.';

const OCCASIONS = {
  iteration: 'on every iteration',
  task: 'by every task that the loop starts',
  recursion: 'on every recursive call',
  chunk: 'for every chunk',
};

function remedyForList({ type, operation }: Pick<ListCall, 'type' | 'operation'>): string {
  return operation.advice ?? (type.persistent ? REMEDIES.persistent : REMEDIES.mutable);
}

const isWrittenOut = (node: Node) =>
  node.type === 'ArrayExpression' && node.elements.every(element => element?.type !== 'SpreadElement');

/** What else the loop does with the collection that all of these sites add to. */
function usesAround(sites: readonly Append[]) {
  const { base, region, place } = sites[0]!;
  const copies = sites.filter(site => site.kind === 'copy');
  const starts = place.root === 'this' || place.path.length > 0 ? [] : startsOf(place, region);
  return {
    hasElements:
      starts.length === 0 ||
      starts.some(start => !start || !isWrittenOut(unwrap(start))) ||
      mentionsIn(base, functionAround(region) ?? region).some(mention => methodOn(mention)?.name === 'push'),
    isBorrowed: starts.some(start => start && isPath(withoutFallback(start)) && !isFresh(start)),
    isMoved: mentionsIn(base, region).some(
      mention => methodOn(mention)?.name === 'splice' && !sites.some(({ node }) => node === methodOn(mention)!.call),
    ),
    isSearched: mentionsIn(base, region).some(mention => lookupAt(methodOn(mention)?.call ?? mention) !== undefined),
    isTaken: mentionsIn(base, region).some(mention => methodOn(mention)?.name === 'shift'),
    isFiltered: mentionsIn(base, region).some(isFilteredBack),
    isKept: copies.length > 0 && storesEachVersion(base, region),
    // `flatMap` and the like cannot look at what has been collected so far.
    isCollecting: copies.length > 0 && place.path.length === 0 && collectingFoldOf(copies) !== undefined,
  };
}

function remedyFor(site: Append, uses: ReturnType<typeof usesAround>): string {
  if (site.kind === 'linked') return remedyForList(site.call);
  const front = uses.hasElements ? REMEDIES.joined : REMEDIES.front;
  if (site.before.length > 0 && uses.isTaken) return REMEDIES.stack;
  if (site.kind === 'copy' && site.replacesMatch) return REMEDIES.keyed;
  if (uses.isFiltered) return REMEDIES.filtered;
  if (site.kind === 'unshift' && uses.isMoved) return REMEDIES.moved;
  if (site.kind === 'unshift') return front;
  if (site.isBuffer) return REMEDIES.buffer;
  if (site.collection === 'array' && uses.isKept) return REMEDIES.kept;
  const next = methodOn(site.node);
  if (next && treatsEachAlone(next)) return `Call \`${next.name}\` on the new elements alone, and push them.`;
  if (builtInCalled(consumerOf(site.node)) === 'Object.freeze') return REMEDIES.frozen;
  if (site.isReworked) return REMEDIES.reworked;
  if (site.before.length > 0 && site.collection === 'object') return REMEDIES.first;
  if (site.before.length > 0 && site.collection === 'array') return front;
  if (uses.isBorrowed) return REMEDIES.borrowed;
  return site.collection === 'array' && uses.isCollecting ? REMEDIES.fold : REMEDIES[site.collection];
}

function appendsIn(file: File) {
  return findAppends(file).flatMap(group => {
    const rewrites = rewritesOf(group);
    const reported = group.filter(site => !isInsideAnother(site, group));
    return byPlace(reported).flatMap(sites => {
      const uses = usesAround(sites);
      return sites.map(site => ({
        node: site.node,
        messageId: site.kind,
        data: {
          name: quoted(unwrap(withoutFallback(site.base)), 'the collection'),
          when: OCCASIONS['by' in site.repetition ? site.repetition.by : 'iteration'],
          remedy: remedyFor(site, uses) + (uses.isSearched && !uses.isFiltered ? SEARCH_REMEDY : ''),
        },
        rewrites,
      }));
    });
  });
}

function reducersIn(file: File) {
  return findPassedReducers(file).map(found => ({
    node: found.node,
    messageId: 'reducer' as const,
    data: {
      name: quoted(found.node, 'The reducer'),
      does: found.list ? 'walks to the end of' : 'copies',
      remedy: found.list
        ? remedyForList(found.list)
        : REMEDIES[found.collection === 'array' ? 'fold' : found.collection],
    },
    rewrites: [rewriteWith(prependInFold, found)],
  }));
}

function recursionsIn(file: File) {
  return findRecursiveAppends(file).map(({ call, by }) => ({
    node: call.node,
    messageId: 'linked' as const,
    data: { name: quoted(call.list, 'the result so far'), when: OCCASIONS[by], remedy: remedyForList(call) },
  }));
}

function handedCopiesIn(file: File) {
  return findHandedCopies(file).map(({ node, base, by }) => ({
    node,
    messageId: 'copy' as const,
    data: {
      name: by === 'result' ? 'the result so far' : quoted(unwrap(withoutFallback(base)), 'the collection'),
      when: OCCASIONS[by === 'updater' ? 'iteration' : 'recursion'],
      remedy: REMEDIES[by === 'recursion' ? 'array' : by],
    },
  }));
}

/** A copy that has its own report needs none where it is called. */
function callsIn(file: File, reported: ReadonlySet<Node>) {
  return findAppendingCalls(file)
    .filter(({ cost }) => !reported.has(cost.work.node))
    .map(({ node, cost }) => ({
      node,
      messageId: 'call' as const,
      data: {
        chain: describeCost(cost, 'copies'),
        remedy: REMEDIES[cost.work.isReturned ? 'borrowed' : cost.work.collection],
      },
    }));
}

export default defineRule({
  name: 'no-quadratic-append',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow copying a growing collection on every iteration of a loop or fold' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      copy: 'This copies {{name}} {{when}}, which takes O(n²) time. {{remedy}}',
      unshift: 'This moves every element of {{name}} {{when}}, which takes O(n²) time. {{remedy}}',
      linked: 'This walks {{name}} to its end {{when}}, which takes O(n²) time. {{remedy}}',
      reducer: '{{name}} {{does}} the accumulator on every iteration, which takes O(n²) time. {{remedy}}',
      call: '{{chain}} on every iteration, which takes O(n²) time. {{remedy}}',
    },
  },
  create: context =>
    reporting(context, 'Build it without copying', file => {
      const direct = [...appendsIn(file), ...reducersIn(file), ...recursionsIn(file)];
      const reported = new Set(direct.map(({ node }) => node));
      const indirect = [...handedCopiesIn(file), ...callsIn(file, reported)];
      return [...direct, ...indirect.filter(({ node }) => !reported.has(node))];
    }),
});
