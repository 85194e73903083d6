// The calls that a function makes to itself: plainly, through the levels of a curried function, or from a callback
// that a `match` runs at once.
import { firstOfChain, namesItself } from '../../flow/call-graph.ts';
import { callbackLoopOf } from '../../flow/callback-loops.ts';
import { obstacleTo, type Obstacle } from '../../flow/tail-position.ts';
import {
  bindingOf,
  calledName,
  callOf,
  consumerOf,
  isLoop,
  keyName,
  parametersOf,
  soleResult,
  unwrap,
  wrapped,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { textOf } from '../../syntax/file.ts';
import { memberHolding } from '../../syntax/function-names.ts';
import { constantOf, readsOf, variableOf } from '../../syntax/scope.ts';
import { closest, functionAround } from '../../syntax/tree.ts';
import { looksLikeArray } from '../../values/evidence.ts';
import type { Caller } from './rest.ts';
import { bodyCalledBy, mayTakeStep, stepAt } from './steps.ts';

export interface SelfCall {
  /** For a curried function, the call that gives the last arguments. */
  node: Call;
  /** The arguments of every level. */
  args: Node[];
  caller: Caller;
  name: string;
  /** The callbacks between the call and the function, innermost first. */
  callbacks: FunctionNode[];
}

const MATCHER = /^(?:match|case|cata|uncons|fold(?:Left|Right)?$|with$|otherwise$)/i;
const WRAPPER = /^(?:curry|memo|useCallback$)/i;
const REST_NAME = /^_?(?:tail|rest|cdr|tl|t|next|[xya]s)$/;

/** The call that a function is given to, as an argument or in a record of cases. */
function callGiven(fn: FunctionNode): { call: Call; argument: Node; key?: string } | undefined {
  const holder = consumerOf(fn);
  const argument = wrapped(holder.type === 'Property' ? holder.parent : fn);
  const call = argument.parent;
  const isGiven = call?.type === 'CallExpression' && call.callee !== argument;
  return isGiven ? { call, argument, key: holder.type === 'Property' ? keyName(holder) : undefined } : undefined;
}

/** The places where the function that is given a callback calls it. Undefined if its body cannot be read. */
function invocationsOf(callback: FunctionNode): Call[] | undefined {
  const { call, argument, key } = callGiven(callback)!;
  const body = bodyCalledBy(call);
  const parameter = body && parametersOf(body)[call.arguments.indexOf(argument as never)];
  const variable = parameter && variableOf(bindingOf(parameter));
  if (!body || !variable) return undefined;
  const runsAtOnce = (inner: Call) => curriedLevelsOf(functionAround(inner)!).includes(body);
  return readsOf(variable)
    .flatMap(read => callOf(key !== undefined && keyName(consumerOf(read)) === key ? consumerOf(read) : read) ?? [])
    .filter(runsAtOnce);
}

function isMatchCase(fn: FunctionNode): boolean {
  const given = callGiven(fn);
  if (!given || fn.async || fn.generator || callbackLoopOf(fn)) return false;
  return (
    MATCHER.test(calledName(firstOfChain(given.call)) ?? '') ||
    (fn.params.length > 0 &&
      mayTakeStep(given.call) &&
      (invocationsOf(fn) ?? []).some(call => !closest(call, isLoop) && call.arguments.some(stepAt)))
  );
}

/** Whether a callback's parameter is given the rest of the list that is matched. */
export function isMatchedRest(argument: Node, callbacks: readonly FunctionNode[]): boolean {
  const binding = variableOf(argument)?.identifiers[0];
  return callbacks.some(callback => {
    const position = callback.params.indexOf(binding as never);
    if (!binding || position < 0) return false;
    const given = (invocationsOf(callback) ?? []).flatMap(call => call.arguments[position] ?? []);
    return given.some(stepAt) || (position === 1 && callback.params.length === 2 && REST_NAME.test(binding.name));
  });
}

/** A function and those that only return it, outermost first. */
function curriedLevelsOf(fn: FunctionNode): FunctionNode[] {
  const levels = [fn];
  for (let outer = functionAround(fn); outer; outer = functionAround(outer)) {
    const result = soleResult(outer);
    if (!result || unwrap(result) !== levels.at(-1)) break;
    levels.push(outer);
  }
  return levels.reverse();
}

/** Whether a call names the variable that holds `match(…, fn)` or `curry(fn)`. */
function namesWrapperOf(call: Call, fn: FunctionNode): boolean {
  const wrapper = callGiven(fn)?.call;
  if (!wrapper || constantOf(call.callee) !== wrapped(wrapper)) return false;
  return WRAPPER.test(calledName(wrapper) ?? '') || isMatchCase(fn);
}

/** `call` has the name of a function around it. */
export function selfCallAt(call: Call): SelfCall | undefined {
  const chain = [call];
  for (let next = callOf(call); next; next = callOf(next)) chain.push(next);
  const callbacks: FunctionNode[] = [];
  for (let fn = functionAround(call); fn; fn = functionAround(fn)) {
    const levels = curriedLevelsOf(fn);
    const depth = levels.length - levels.findIndex(level => namesItself(call, level));
    const isWrapped = depth > levels.length && namesWrapperOf(call, fn);
    if (depth <= levels.length || isWrapped) {
      const [own, calls] = isWrapped ? [[fn], chain] : [levels.slice(-depth), chain.slice(0, depth)];
      // Telling a match from another call may take other files, so it is left until the call is known to recurse.
      if (calls.length < own.length || !callbacks.every(isMatchCase)) return undefined;
      if (isWrapped) callbacks.push(fn);
      const caller = { fn, parameters: own.flatMap(parametersOf) };
      const args = calls.flatMap(each => each.arguments);
      return { node: calls.at(-1)!, args, caller, name: calledName(call)!, callbacks };
    }
    if (!callGiven(fn)) return undefined;
    callbacks.push(fn);
  }
  return undefined;
}

/** What keeps a call out of tail position, in its callbacks or in the function around them. */
export function obstacleToSelfCall({ node, callbacks, caller }: SelfCall): Obstacle | undefined {
  const matches = callbacks.filter(each => each !== caller.fn).map(each => callGiven(each)!.call);
  const [own, ...outer] = [node, ...matches].map(each => obstacleTo(each, functionAround(each)!));
  // A `match` that is built by a chain of methods, or applied to the list afterwards, is no work left to do.
  return own ?? outer.find(obstacle => obstacle && obstacle.kind !== 'call');
}

/** Whether a receiver is the `tail` of `(head, tail) => ({ method })`, a cell that keeps its fields in a closure. */
export function isTailOfFactory(receiver: Node, method: FunctionNode): boolean {
  const factory = memberHolding(method)?.type === 'Property' ? functionAround(method) : undefined;
  const binding = variableOf(receiver)?.identifiers[0];
  const [first, second, third] = factory?.params ?? [];
  const isSecond = binding !== undefined && second !== undefined && !third && bindingOf(second) === binding;
  // Many a `rest` is no list's, so that name needs an element beside it.
  const hasElement =
    first !== undefined && /^(?:head|first|car|hd|h|x|v|val|value|item|elem\w*|data)\b/.test(textOf(first));
  return (
    isSecond &&
    (/^(?:tail|cdr|tl|t)$/.test(binding.name) || (binding.name === 'rest' && hasElement)) &&
    !looksLikeArray(receiver, '')
  );
}
