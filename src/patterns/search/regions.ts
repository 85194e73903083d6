// What makes a search repeat on the same collection: a loop, a recursive walk, or a visitor that collects what it sees.
import { namesItself } from '../../flow/call-graph.ts';
import { inputsOf, isSteady, staysTheSame } from '../../flow/costs/inputs.ts';
import { isOverFew, isPushedTo, isStack } from '../../flow/costs/long-arrays.ts';
import type { Scan } from '../../flow/costs/scans.ts';
import { selfCallsOf } from '../../flow/costs/self-calls.ts';
import { ownerFunctionOf } from '../../flow/costs/summaries.ts';
import { longRepetitionsAround } from '../../flow/iteration-count.ts';
import { placeOf } from '../../flow/place.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { isOverHandWritten } from '../../flow/small-by-nature.ts';
import { variesIn } from '../../flow/stability.ts';
import {
  bindingOf,
  consumerOf,
  isEmptyLiteral,
  methodCall,
  methodOn,
  parametersOf,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { memo } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { constantOf, readsIn, variableOf } from '../../syntax/scope.ts';
import { functionAround } from '../../syntax/tree.ts';
import { isInLoopOrCallback } from '../calls/repeated-calls.ts';

export interface Region {
  by: 'loop' | 'recursion' | 'visitor';
  /** For a walk or a visitor, `repeated` is the function and `node` a call that runs it. */
  repetition: Repetition;
}

/** The outermost repetition in which the collection stays the same, if the search is run for many values in it. */
function loopAround({ node, list, sought }: Scan): Repetition | undefined {
  const around = repetitionsAround(node);
  const isSought = (repetition: Repetition) => sought.some(value => variesIn(value, repetition));
  const [innermost] = around;
  if (!innermost || !around.some(isSought) || !staysTheSame(list, innermost)) return undefined;
  const long = longRepetitionsAround(node)
    .filter(each => !isOverFew(each) && !isOverHandWritten(each))
    .map(each => each.node);
  const first = around.findIndex(each => long.includes(each.node) && isSought(each));
  if (first < 0 || !staysTheSame(list, around[first]!)) return undefined;
  // A fold's accumulator is a new parameter on each iteration, and the same array.
  const isAccumulator = (each: Repetition) => placeOf(list)?.root === each.repeated && staysTheSame(list, each);
  const end = around.findIndex((each, index) => index > first && variesIn(list, each) && !isAccumulator(each));
  return end < 0 ? around.at(-1) : around[end - 1];
}

function walkAround(scan: Scan, fn: FunctionNode): Repetition | undefined {
  const calls = selfCallsOf(fn);
  const branches = calls.length > 1 || calls.some(call => !namesItself(call, fn) || repetitionsAround(call).length > 0);
  if (calls.length === 0 || !(branches || isPushedTo(scan.list))) return undefined;
  const repetition = { node: calls[0]!, repeated: fn };
  const isHandedOn = (input: Node) => {
    const position = parametersOf(fn).findIndex(parameter => isSame(bindingOf(parameter), input));
    return calls.every(call => call.arguments[position] !== undefined && isSame(call.arguments[position], input));
  };
  const isOnItself = calls.every(
    call => !namesItself(call, fn) || (methodCall(call)?.receiver.type ?? 'ThisExpression') === 'ThisExpression',
  );
  const isShared = (input: Node) =>
    input.type === 'ThisExpression' ? isOnItself : isSteady(input, repetition) || isHandedOn(input);
  return inputsOf(scan.list, fn)?.every(isShared) ? repetition : undefined;
}

/** A callback that adds to an array of the function around it, unless it is there already, expects many calls. */
function visitorAround({ list }: Scan, fn: FunctionNode): Repetition | undefined {
  const holder = consumerOf(fn);
  const call = holder.type === 'Property' ? consumerOf(holder.parent) : holder;
  const [variable, value] = [variableOf(list), constantOf(list)];
  if (call.type !== 'CallExpression' || !variable || !value || !isEmptyLiteral(value)) return undefined;
  const isLocal = functionAround(value) !== undefined && functionAround(value) === functionAround(call);
  const isFilled = readsIn(variable, fn).some(read => methodOn(read)?.name === 'push');
  return isLocal && isFilled ? { node: call, repeated: fn } : undefined;
}

export const regionOf = memo((scan: Scan): Region | undefined => {
  const loop = loopAround(scan);
  if (loop) return { by: 'loop', repetition: loop };
  const fn = ownerFunctionOf(scan.node);
  const walk = fn && walkAround(scan, fn);
  const repetition = walk ?? (fn && visitorAround(scan, fn));
  return repetition && scan.sought.some(value => variesIn(value, repetition)) && !isStack(scan.list)
    ? { by: walk ? 'recursion' : 'visitor', repetition }
    : undefined;
});

/** A test by spelling that holds for everything in a region. */
export function mayBeInRegion(node: Node): boolean {
  const fn = functionAround(node);
  return (
    isInLoopOrCallback(node) || (fn !== undefined && (fn.parent.type === 'Property' || selfCallsOf(fn).length > 0))
  );
}
