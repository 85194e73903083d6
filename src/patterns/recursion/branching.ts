// How the work of a recursion grows: whether a level makes several calls, and what it does with their results.
import { callbackLoopOf } from '../../flow/callback-loops.ts';
import { isMadeIn } from '../../flow/effects.ts';
import { constantHolding } from '../../flow/place.ts';
import { isDiscarded, repetitionsAround } from '../../flow/repetition.ts';
import { areExclusive } from '../../flow/tail-position.ts';
import {
  alternativesOf,
  calledName,
  consumerOf,
  isCondition,
  isFunction,
  isLoop,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  type Call,
  type FunctionNode,
  type Loop,
  type Node,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { memo } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { rootOf } from '../../syntax/scope.ts';
import { closest, contains, descendants, functionAround, ownNodes, precedes, resultsOf } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';

/** `repeated` makes the very same call twice. `memoised` keeps its results in a table. */
export type Branching = 'none' | 'repeated' | 'exponential' | 'backtracking' | 'memoised';

/** Whether the function looks a result up in a collection, and stores one in it. */
function isMemoised(fn: FunctionNode): boolean {
  const wrapper = consumerOf(fn);
  if (wrapper.type === 'CallExpression' && /^memo/i.test(calledName(wrapper) ?? '')) return true;
  return ownNodes(fn.body).some(node => {
    const isStore = node.type === 'MemberExpression' && node.computed && isWritten(node);
    const table = isStore ? node.object : methodCall(node)?.name === 'set' ? methodCall(node)!.receiver : undefined;
    return table !== undefined && !isMadeIn(fn, rootOf(table));
  });
}

function commonAncestorOf(first: Node, second: Node): Node | undefined {
  return closest(second, outer => contains(outer, first));
}

/** The pairs of calls that one level can both make. Neighbours are enough to find one, and keep this linear. */
function pairsOnOnePath(calls: readonly Call[]): [Call, Call][] {
  return calls.flatMap((first, position) =>
    calls
      .slice(position + 1, position + 4)
      .filter(second => functionAround(first) === functionAround(second) && !areExclusive(first, second))
      .map((second): [Call, Call] => [first, second]),
  );
}

export function branchingOf(fn: FunctionNode, calls: readonly Call[]): Branching {
  const pairs = pairsOnOnePath(calls);
  if (pairs.length === 0) return 'none';
  if (isMemoised(fn)) return 'memoised';
  if (pairs.some(([first, second]) => isSame(first, second))) return 'repeated';
  // Where the first result decides whether the second call is made, nothing certain can be said of the cost.
  const isCertain = ([first, second]: [Call, Call]) =>
    commonAncestorOf(first, second)?.type !== 'LogicalExpression' &&
    !isCondition(first) &&
    !constantHolding(first)?.reads.some(read => precedes(read, second) && (isCondition(read) || comparisonOf(read)));
  return pairs.some(isCertain) ? 'exponential' : 'backtracking';
}

/** Whether all the elements of a value go into a new array. */
function isCopied(value: Node): boolean {
  const parent = consumerOf(value);
  if (parent.type === 'SpreadElement') return parent.parent.type !== 'ObjectExpression';
  return methodOn(value)?.name === 'concat' || methodCall(parent)?.name === 'concat';
}

const usesOf = (call: Call): Node[] => constantHolding(call)?.reads ?? [call];

const givesText = memo((fn: FunctionNode) =>
  resultsOf(fn).some(result => result && alternativesOf(result).some(each => is(shapeOf(each), 'string'))),
);

/** Whether a call's result is copied into the caller's. Strings share their storage, and are not. */
export function isResultCopied(call: Call): boolean {
  return usesOf(call).some(isCopied) && !givesText(functionAround(call)!);
}

/** The loop or callback that runs once for each element of a value. */
function iterationOver(value: Node): Node | undefined {
  const parent = consumerOf(value);
  if (parent.type === 'ForOfStatement') return parent.body;
  if (keyName(parent) === 'length' && comparisonOf(parent)) return closest(parent, isLoop)?.body;
  const callback = methodOn(value)?.args[0];
  return callback && callbackLoopOf(callback) ? callback : undefined;
}

/** Whether each level gives several results for each one of the level below, as permutations and subsets do. */
function multipliesResults(call: Call): boolean {
  const uses = usesOf(call);
  const iterated = uses.filter(iterationOver);
  const isRepetition = (node: Node) => isLoop(node) || (isFunction(node) && callbackLoopOf(node) !== undefined);
  const fansOut = (use: Node) =>
    methodOn(use)?.name === 'flatMap' ||
    repetitionsAround(use).some(
      ({ node }) =>
        contains(functionAround(call)!.body, node) &&
        !contains(node, call) &&
        iterationOver(use) !== (node as Loop).body,
    ) ||
    descendants(iterationOver(use)!).slice(1).some(isRepetition) ||
    descendants(iterationOver(use)!).filter(node => methodCall(node)?.name === 'push').length > 1;
  const isKeptToo = (use: Node) => uses.some(other => other !== use && isCopied(other));
  return iterated.some(use => fansOut(use) || isKeptToo(use));
}

/** Whether the output grows so fast that the list can never be long. */
export function enumerates(calls: readonly Call[]): boolean {
  const isOutput = (call: Call) => isDiscarded(call) || usesOf(call).some(use => isCopied(use) || iterationOver(use));
  return calls.some(multipliesResults) || pairsOnOnePath(calls).some(pair => pair.every(isOutput));
}
