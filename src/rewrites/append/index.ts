// The repairs for a group of appends that share an accumulator, best first.
import { type Part } from '../../flow/parts.ts';
import { ifProved, refuse, rewriteWith, type Draft, type Rewrite } from '../../moves/draft.ts';
import type { Append, CopySite } from '../../patterns/append/quadratic-append.ts';
import { libraryYear } from '../../project/target.ts';
import { alternativesOf, isEmptyLiteral, methodCall } from '../../syntax/ast.ts';
import { COPIERS } from '../../values/built-ins.ts';
import { asArrayMethod, asMirroredMethod } from './array-method.ts';
import { collectingFoldOf } from './collecting-fold.ts';
import { asSet, deduplicationAt, pushUnseen } from './deduplication.ts';
import { flattenOnce } from './flatten-once.ts';
import { asEntries } from './from-entries.ts';
import { changeInPlace } from './in-place.ts';
import { prependToLinkedList } from './linked.ts';
import { withoutPrototype } from './null-prototype.ts';
import { pushAndReverse } from './push-and-reverse.ts';

function withoutFlatMap(draft: Draft, copies: readonly CopySite[]): void {
  if (libraryYear(draft.file, Math.max) >= 2019) refuse('`flatMap` is plainer');
  draft.differs('loops inside the reducer, as `flatMap` is too new here');
  changeInPlace(draft, copies);
}

export function rewritesOf(sites: readonly Append[]): Rewrite[] {
  if (sites.some(({ repetition }) => 'by' in repetition)) return [];
  const linked = sites.filter(site => site.kind === 'linked');
  if (linked.length > 0) return linked.length === sites.length ? [rewriteWith(prependToLinkedList, linked)] : [];
  const builtIn = sites.filter(site => site.kind !== 'linked');
  const copies = builtIn.filter(site => site.kind === 'copy');
  const mirrored = copies.length === builtIn.length ? [ifProved(rewriteWith(asMirroredMethod, copies))] : [];
  if (builtIn.some(({ before }) => before.length > 0)) return [...mirrored, rewriteWith(pushAndReverse, builtIn)];
  const { collection } = copies[0]!;
  const deduplication = deduplicationAt(copies);
  if (deduplication) return [rewriteWith(asSet, deduplication), rewriteWith(pushUnseen, deduplication)];
  const inPlace = rewriteWith(changeInPlace, copies);
  const fold = collectingFoldOf(copies);
  if (!fold || collection === 'set' || collection === 'map') {
    const other = rewriteWith(collection === 'array' ? flattenOnce : withoutPrototype, copies);
    const mayBeSingle = ({ kind, node }: Part) =>
      kind === 'either' &&
      !alternativesOf(node).every(each => isEmptyLiteral(each) || COPIERS.has(methodCall(each)?.name ?? ''));
    const needsFlattening = collection === 'array' && copies.some(({ after }) => after.some(mayBeSingle));
    return [...mirrored, ifProved(inPlace), needsFlattening ? other : ifProved(other), inPlace];
  }
  const collected = rewriteWith(collection === 'array' ? asArrayMethod : asEntries, fold);
  // A loop inside a reducer is no improvement on `flatMap`, even where that is only a suggestion.
  const addsLists = collection === 'array' && copies.some(({ after }) => after.some(({ kind }) => kind !== 'item'));
  if (addsLists && fold.isBuiltIn) return [collected, rewriteWith(withoutFlatMap, copies)];
  // A call of several lines reads badly where it is joined to a seed.
  const isLong = fold.reducer.loc.start.line < fold.reducer.loc.end.line;
  const isJoined = fold.seed !== undefined && !isEmptyLiteral(fold.seed) && collection === 'array';
  return (fold.outcome && !(isLong && isJoined)) || addsLists
    ? [collected, inPlace]
    : [ifProved(inPlace), collected, inPlace];
}
