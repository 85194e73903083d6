// Work that is done once, before the first iteration or after the last.
import { isAppliedAtOnce } from '../lists/calls.ts';
import { alternativesOf, consumerOf, isLoop, type Node } from '../syntax/ast.ts';
import { declaratorOf, variableOf } from '../syntax/scope.ts';
import { contains, functionAround, neighbourOf, ownNodes, statementAround } from '../syntax/tree.ts';
import { historyOf, sightingsIn, sourcesIn } from './history.ts';
import { jumpsOutOf } from './jumps.ts';
import { isVisibleMidway } from './ownership.ts';
import { isReducer, isSamePlace, isVariable, placeOf, type Place } from './place.ts';
import { foldsOf, isEager, type CallbackLoop } from './repetition.ts';

/** The statement that a repetition makes up, if it makes up a whole one. */
export function statementOf(region: Node): Node | undefined {
  const statement = statementAround(region);
  return isLoop(region) || (statement.type === 'ExpressionStatement' && consumerOf(region) === statement)
    ? statement
    : undefined;
}

/** The folds whose result a reducer's accumulator becomes. There are none for any other place. */
export function foldsFor({ root }: Place): CallbackLoop[] {
  return isReducer(root) ? foldsOf(root) : [];
}

/** The reads of the form `return accumulator` that leave a loop. */
export function earlyReturns(place: Place, region: Node): Node[] {
  if (!isVariable(place.root) || place.path.length > 0) return [];
  const isReturned = (read: Node) =>
    consumerOf(read).type === 'ReturnStatement' && functionAround(read) === functionAround(region);
  return sightingsIn(place, region)
    .map(({ read }) => read)
    .filter(isReturned);
}

/** Whether code after the repetition, or an early `return`, is sure to run before anyone looks at the accumulator. */
export function hasOneWayOut(place: Place, region: Node): boolean {
  if (isReducer(place.root)) return !place.root.async && foldsFor(place).every(isEager);
  // The variable outlives a callback that returns from inside the loop.
  const isLeft =
    isVariable(place.root) &&
    functionAround(region) !== functionAround(place.root.identifiers[0]!) &&
    ownNodes(region).some(({ type }) => type === 'ReturnStatement');
  return (
    statementOf(region) !== undefined && !isLeft && !isVisibleMidway(place, region) && jumpsOutOf(region).length === 0
  );
}

/** The values that the accumulator may start from, or null where that is not known. */
export function startsOf(place: Place, region: Node): (Node | null)[] {
  const { root } = place;
  const starts = historyOf(place)
    .sources.filter(({ at }) => !contains(region, at) && (isReducer(root) || at.range[0] < region.range[0]))
    .map(({ value }) => value);
  const isUnset = isVariable(root) && declaratorOf(root)?.init === null;
  return starts.length === 0 || isUnset ? [...starts, null] : starts;
}

/** The read in a `return accumulator` that comes straight after a statement. The last piece of work can go there. */
export function returnAfter(statement: Node, { root, path }: Place): Node | undefined {
  const next = neighbourOf(statement, 1);
  const value = next?.type === 'ReturnStatement' && path.length === 0 ? next.argument : undefined;
  return value?.type === 'Identifier' && variableOf(value) === root ? value : undefined;
}

/** The call whose value is a fold's result. A curried fold has one only if it is applied, or is a pipe's last step. */
export function resultOfFold({ call, source }: CallbackLoop): Node | undefined {
  if (source) return call;
  const outer = consumerOf(call);
  const isLast = outer.type === 'CallExpression' && [outer.callee, outer.arguments.at(-1)].includes(call);
  return isLast && isAppliedAtOnce(call) ? outer : undefined;
}

/** Whether all that the iterations put in a place is the accumulator itself, one of the sites, or a value that may restart it. */
export function isOnlyCarried(
  sites: readonly { node: Node; place: Place; region: Node }[],
  mayRestart: (value: Node) => boolean,
): boolean {
  const { place, region } = sites[0]!;
  const isKept = (node: Node) => {
    const own = placeOf(node);
    return sites.some(site => site.node === node) || (own !== undefined && isSamePlace(own, place)) || mayRestart(node);
  };
  return sourcesIn(place, region).every(({ value }) => value !== null && alternativesOf(value).every(isKept));
}
