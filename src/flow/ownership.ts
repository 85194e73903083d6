// Whether a collection may be changed in place: it must be fresh, and nobody else may see it between iterations.
import { consumerOf, isFunction, isLoop, type Node } from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { fileOf, quoted } from '../syntax/file.ts';
import { homeOf, isPublic, type Variable } from '../syntax/scope.ts';
import {
  ancestorsBelow,
  byPosition,
  closest,
  contains,
  functionAround,
  itself,
  statementAround,
  within,
} from '../syntax/tree.ts';
import { usesArguments } from '../syntax/uses-arguments.ts';
import { isAssignedElsewhere } from './effects.ts';
import { historyOf, type History } from './history.ts';
import { accumulatorOf, isReducer, isRenewedIn, isVariable, placeOf, runsInPlace, type Place } from './place.ts';
import { repetitionsAround } from './repetition.ts';
import { areExclusive } from './tail-position.ts';
import type { Observer } from './uses.ts';

export type Ownership = { owned: true } | { owned: false; seenBy: Observer | 'owner'; at: Node };

const OWNED: Ownership = { owned: true };

/** The code during which changes in place would show: `region`, or the outermost repetition that may run it again. */
function spanOf(variable: Variable, region: Node): Node {
  return repetitionsAround(region).findLast(repetition => !isRenewedIn(repetition, variable))?.node ?? region;
}

/** Whether a read is part of leaving the function, after which there are no more iterations. */
function isLastWord(read: Node, region: Node, home: Node): boolean {
  const statement = statementAround(read);
  return (
    statement.type === 'ReturnStatement' &&
    (functionAround(statement) ?? home) === home &&
    !contains(statement, region) &&
    !ancestorsBelow(statement, home).some(outer => outer.type === 'TryStatement')
  );
}

/** Whether the closure that holds a read may have been made by the end of `span`. Function declarations are hoisted. */
function mayExistBy(read: Node, span: Node, home: Node): boolean {
  return read.range[0] < span.range[1] || ancestorsBelow(read, home).some(({ type }) => type === 'FunctionDeclaration');
}

/** Whether a later read is never reached from a change, as nothing between them can stop a jump or an error. */
function isOutOfReach(read: Node, change: Node): boolean {
  const shared = closest(change, outer => contains(outer, read))!;
  const mayResume = (node: Node) =>
    isLoop(node) || isFunction(node) || /^(?:Try|Switch|Labeled)Statement$/.test(node.type);
  return areExclusive(change, read) && ![...ancestorsBelow(change, shared), shared].some(mayResume);
}

/** Whether whoever keeps hold of the collection would notice one of the changes, which are in source order. */
function isNoticed(
  { read, until, heldBy, heldFor, isChanged }: History['holds'][number],
  place: Place,
  changes: readonly Node[],
): boolean {
  // The order within a statement is checked only for an alias that is known by its place, and only looks.
  const isHidden = heldFor !== undefined && (isChanged === true || placeOf(heldFor, true)?.root !== place.root);
  return (
    (isHidden && changes.some(change => statementAround(change) === statementAround(heldFor))) ||
    within(changes, { range: [read.range[1], until] }, itself).some(
      change => change.range[1] <= until && change !== heldBy && !(heldFor && isOutOfReach(heldFor, change)),
    )
  );
}

/**
 * Whether the collection in a place may be changed at the given nodes, which lie in `region`. For a reducer's
 * accumulator, the region is the reducer.
 */
export function ownershipOf(place: Place, region: Node, changes: readonly Node[]): Ownership {
  const { root } = place;
  if (root === 'this') return { owned: false, seenBy: 'owner', at: region };
  const history = historyOf(place);
  const span = isVariable(root) ? spanOf(root, region) : root;
  if (isVariable(root)) {
    if (isPublic(root)) return { owned: false, seenBy: 'owner', at: region };
    const isNamedByEval = callsNamed(fileOf(region), ['eval']).some(call => contains(homeOf(root), call));
    if (isNamedByEval || isAssignedElsewhere(root) || !changes.every(change => runsInPlace(change, homeOf(root))))
      return { owned: false, seenBy: 'closure', at: region };
  } else if (root.generator || usesArguments(root) || accumulatorOf(root)?.type === 'RestElement')
    return { owned: false, seenBy: 'caller', at: root };
  // A reducer's parameter still names the old collection after `return`.
  const isFinally = (node: Node) => node.parent?.type === 'TryStatement' && node.parent.finalizer === node;
  const late = isReducer(root) && history.sightings.find(({ read }) => ancestorsBelow(read, root).some(isFinally));
  if (late) return { owned: false, seenBy: 'alias', at: late.read };
  const { deferredEscapes, borrowed } = history;
  const closure = deferredEscapes.find(({ read }) => isReducer(root) || mayExistBy(read, span, homeOf(root)));
  if (closure) return { owned: false, seenBy: 'closure', at: closure.read };
  const escape = history.escapes.find(
    ({ sighting: { read, isDeferred } }) => isReducer(root) || (!isDeferred && !isLastWord(read, region, homeOf(root))),
  );
  if (escape && escape.sighting.read.range[0] < span.range[1])
    return { owned: false, seenBy: escape.to, at: escape.sighting.read };
  const sorted = changes.toSorted(byPosition);
  // What an earlier alias does inside the region is not among the region's own reads, so such a hold counts too.
  const overlapping = history.holds.find(
    hold => (hold.read.range[0] < region.range[0] && hold.until > region.range[0]) || isNoticed(hold, place, sorted),
  );
  if (overlapping)
    return {
      owned: false,
      seenBy: consumerOf(overlapping.read).type === 'VariableDeclarator' ? 'alias' : 'iterator',
      at: overlapping.read,
    };
  if (borrowed && (isReducer(root) || borrowed.at.range[0] < span.range[1] || !runsInPlace(borrowed.at, homeOf(root))))
    return { owned: false, seenBy: 'caller', at: borrowed.at };
  return OWNED;
}

/** The same for the collection that an expression reads. By default it changes where it is read. */
export function ownershipAt(expression: Node, region: Node, changes: readonly Node[] = [expression]): Ownership {
  const place = placeOf(expression);
  return place ? ownershipOf(place, region, changes) : { owned: false, seenBy: 'owner', at: expression };
}

/** Whether a change that stops half-way could be seen: by a closure, or after a `try` that catches the error. */
export function isVisibleMidway(place: Place, at: Node): boolean {
  const { root } = place;
  if (root === 'this' || historyOf(place).isReadDeferred) return true;
  const binding = isVariable(root) ? root.identifiers[0]! : root;
  const isLocalTo = (block: Node) =>
    contains(block, binding) && (!isVariable(root) || contains(block, root.scope.block));
  return ancestorsBelow(at, isVariable(root) ? homeOf(root) : root).some(
    outer =>
      outer.type === 'TryStatement' &&
      !isLocalTo(outer.block) &&
      (contains(outer.block, at) || outer.finalizer !== null),
  );
}

const CONDITIONS: Record<Observer | 'owner', string> = {
  alias: 'no other reference to NAME expects it to stay as it was',
  closure: 'no other function uses NAME while the loop runs',
  callee: 'the function that NAME is passed to does not keep it',
  caller: 'nobody else holds the value that NAME starts from',
  yield: 'whoever receives the yielded NAME does not keep it',
  iterator: 'the loop over NAME may see the changes',
  catch: 'NAME is not used after the loop throws',
  owner: 'no other code holds NAME or watches it for assignments',
};

/** The condition under which a refusal would not matter. */
export function conditionFor(seenBy: Observer | 'owner', collection: Node): string {
  return CONDITIONS[seenBy].replace('NAME', () => quoted(collection, 'the collection'));
}
