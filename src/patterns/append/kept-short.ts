// Whether a loop keeps its accumulator short, as a window, a batch or a cap does.
import { historyOf, sightingsIn, sourcesIn } from '../../flow/history.ts';
import { longRepetitionsAround } from '../../flow/iteration-count.ts';
import type { Part } from '../../flow/parts.ts';
import { placeOf, type Place } from '../../flow/place.ts';
import { isInIteration, type Repetition } from '../../flow/repetition.ts';
import { LARGEST_CAP } from '../../flow/sizes.ts';
import {
  callOf,
  consumerOf,
  isFunction,
  isLoop,
  isWritten,
  methodCall,
  methodOn,
  numberOf,
  unwrap,
  type Node,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { memoBy } from '../../syntax/memo.ts';
import { resolved } from '../../syntax/scope.ts';
import { ancestorsBelow, closest, contains, descendants } from '../../syntax/tree.ts';

const isBranching = ({ type }: Node) => /^(?:If|Switch|Try)Statement$|^(?:Conditional|Logical)Expression$/.test(type);

export function runsOnEveryIteration(node: Node, { repeated }: Repetition): boolean {
  return !ancestorsBelow(node, repeated).some(outer => isBranching(outer) || isLoop(outer) || isFunction(outer));
}

/** The statements of an iteration that test the collection's size against something other than zero. */
function sizeTestsIn(place: Place, { repeated }: Repetition): { guard: Node; bound: number | undefined }[] {
  return sightingsIn(place, repeated).flatMap(({ read, uses }) => {
    const readsSize = uses.some(use => use.kind === 'read' && use.sees === 'size');
    const size = readsSize ? closest(read, outer => comparisonOf(outer) !== undefined) : undefined;
    const comparison = size?.type === 'MemberExpression' ? comparisonOf(size) : undefined;
    const guard =
      comparison &&
      closest(comparison.node, outer => outer.type !== 'LogicalExpression' && (isBranching(outer) || isLoop(outer)));
    const bound = comparison && numberOf(resolved(comparison.other));
    return guard && contains(repeated, guard) && bound !== 0 ? [{ guard, bound }] : [];
  });
}

/** The parts of an iteration in which the collection is short: all of it for a window or a batch, or those under a cap. */
function shortRegionsOf(place: Place, repetition: Repetition, outgrowsOne: boolean): Node[] {
  const { repeated } = repetition;
  const sizeTests = sizeTestsIn(place, repetition);
  const caps = sizeTests.filter(({ bound = Infinity }) => bound <= LARGEST_CAP).map(({ guard }) => guard);
  const shrinks = [
    ...sightingsIn(place, repeated)
      .filter(({ read, uses }) => uses.some(use => use.kind === 'change' && isShrinking(read, use.method)))
      .map(({ read }) => read),
    ...sourcesIn(place, repeated).flatMap(({ at, value, path }) =>
      value && path.length === 0 && isShorter(value) && isInIteration(repetition, at) ? [at] : [],
    ),
  ];
  const keepsUp = (shrink: Node) => !outgrowsOne || !/^(?:pop|shift)$/.test(methodOn(shrink)?.name ?? '');
  const isTrimmed = shrinks.some(
    shrink =>
      'by' in repetition ||
      (runsOnEveryIteration(shrink, repetition) && keepsUp(shrink)) ||
      sizeTests.some(({ guard }) => contains(guard, shrink)),
  );
  const leaves = (guard: Node) =>
    descendants(guard).some(({ type }) => /^(?:Break|Return|Continue)Statement$/.test(type));
  return isTrimmed || caps.some(leaves) ? [repeated] : caps;
}

const [shortRegions, shortRegionsForMany] = [memoBy<Node, Node[]>(), memoBy<Node, Node[]>()];

export function isKeptShort(place: Place, repetition: Repetition, site: Node, added: readonly Part[]): boolean {
  if (place.root === 'this') return keepsFieldShort(repetition, site);
  // Taking one element out does not make up for adding a list, at once or in an inner loop, nor for always adding several.
  const outgrowsOne =
    added.some(({ kind }) => kind === 'items' || kind === 'either') ||
    (added.length > 1 && runsOnEveryIteration(site, repetition)) ||
    longRepetitionsAround(site).some(inner => inner.node !== repetition.node && isInIteration(repetition, inner.node));
  const regions = (outgrowsOne ? shortRegionsForMany : shortRegions)(repetition.repeated, historyOf(place), () =>
    shortRegionsOf(place, repetition, outgrowsOne),
  );
  return regions.some(region => contains(region, site));
}

function isShrinking(read: Node, method: string | undefined): boolean {
  const member = consumerOf(read);
  if (method === undefined)
    return (
      member.type === 'MemberExpression' &&
      !member.computed &&
      isWritten(member) &&
      member.property.type === 'Identifier' &&
      member.property.name === 'length'
    );
  return (
    /^(?:pop|shift|delete|clear)$/.test(method) || (method === 'splice' && numberOf(callOf(member)?.arguments[1]) !== 0)
  );
}

function isShorter(value: Node): boolean {
  const node = unwrap(value);
  if (node.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].some(branch => methodCall(unwrap(branch))?.name === 'slice');
  const method = methodCall(node);
  return method
    ? /^(?:slice|subarray)$/.test(method.name) && method.args.length > 0
    : node.type === 'ArrayExpression' && node.elements.every(element => element?.type !== 'SpreadElement');
}

/** A field of `this` has no variable to look up, so its shrinking is found in the loop's text. */
function keepsFieldShort({ repeated }: Repetition, site: Node): boolean {
  return descendants(repeated).some(node => {
    const method = methodCall(node);
    return (
      method !== undefined &&
      node !== site &&
      /^(?:pop|shift|slice)$/.test(method.name) &&
      placeOf(method.receiver)?.root === 'this'
    );
  });
}
