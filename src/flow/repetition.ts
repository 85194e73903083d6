// What repeats: loops, iteration callbacks and reducers.
import { helperCallAt, isAppliedAtOnce, mayUseHelpers } from '../lists/calls.ts';
import { listTypeOf } from '../lists/operations.ts';
import {
  calledName,
  consumerOf,
  isFunction,
  isLoop,
  isNamed,
  methodCall,
  unwrap,
  wrapped,
  type Call,
  type FunctionNode,
  type Loop,
  type Node,
} from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { builtInCalled, nameOfFunction, readsOf } from '../syntax/scope.ts';
import { contains, functionAround } from '../syntax/tree.ts';
import { FOLDS, ITERATORS } from '../values/built-ins.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, present } from '../values/shape.ts';

/** A call that runs a function once for each element. */
export interface CallbackLoop {
  call: Call;
  callback: Node;
  source: Node | undefined;
  /** The method's name. A library's fold is `reduce`, and its other iterations are `map`. */
  method: string;
  seed?: Node;
  isBuiltIn: boolean;
}

export interface Repetition {
  /** The loop, or the call that iterates. */
  node: Loop | Call;
  /** What runs on each iteration. */
  repeated: Loop | FunctionNode;
  callbackLoop?: CallbackLoop;
}

/** The iteration to which an expression is given as the callback. */
export function callbackLoopOf(callback: Node): CallbackLoop | undefined {
  const call = consumerOf(callback);
  if (call.type !== 'CallExpression' || call.callee === wrapped(callback)) return undefined;
  const position = call.arguments.findIndex(argument => argument === wrapped(callback));
  const helper = helperCallAt(call);
  if ((helper?.does === 'fold' || helper?.does === 'iterate') && helper.operands[1] === wrapped(callback)) {
    const [source, , seed] = helper.operands;
    return { call, callback, source, seed, method: helper.does === 'fold' ? 'reduce' : 'map', isBuiltIn: false };
  }
  const method = methodCall(call);
  if (method?.name === 'from' && position === 1 && builtInCalled(call) === 'Array.from') {
    return { call, callback, source: call.arguments[0], method: 'map', isBuiltIn: false };
  }
  if (!method || position !== 0 || !ITERATORS.has(method.name)) return undefined;
  return {
    call,
    callback,
    source: method.receiver,
    method: method.name,
    seed: FOLDS.has(method.name) ? method.args[1] : undefined,
    isBuiltIn: true,
  };
}

/** The reducer whose accumulator a callback receives once it is unwrapped, as in `(all, x) => all.then(list => …)`. */
function reducerContinuedBy(fn: FunctionNode): FunctionNode | undefined {
  const call = consumerOf(fn);
  const result = consumerOf(call);
  if (
    call.type !== 'CallExpression' ||
    (result.type !== 'ReturnStatement' && result.type !== 'ArrowFunctionExpression')
  )
    return undefined;
  const reducer = functionAround(call);
  const accumulator = reducer?.params[0];
  const isAccumulator = (operand: Node | undefined) =>
    accumulator?.type === 'Identifier' && isNamed(operand, accumulator.name);
  return (isAccumulator(methodCall(call)?.receiver) || isAccumulator(call.arguments[0])) &&
    !callbackLoopOf(fn) &&
    foldsOf(reducer!).length > 0
    ? reducer
    : undefined;
}

const hasFolds = memo((file: File) => callsNamed(file, FOLDS).length > 0 || mayUseHelpers(file));

/** The folds that use a function as their reducer, inline or by name. */
export const foldsOf: (fn: FunctionNode) => CallbackLoop[] = memo((fn: FunctionNode) => {
  if (!hasFolds(fileOf(fn))) return [];
  const reducer = reducerContinuedBy(fn);
  if (reducer) return foldsOf(reducer).map(fold => ({ ...fold, seed: undefined }));
  const variable = fn.params.length > 0 ? nameOfFunction(fn) : undefined;
  return (variable ? readsOf(variable) : [fn])
    .flatMap(use => callbackLoopOf(use) ?? [])
    .filter(({ method }) => FOLDS.has(method));
});

/** Whether every iteration is over by the time that the call returns. */
export function isEager({ source, method, isBuiltIn, callback, call }: CallbackLoop): boolean {
  const fn = unwrap(callback);
  if (isFunction(fn) && (fn.async || fn.generator)) return false;
  if (!isBuiltIn) {
    // Ramda's `map` and `filter` defer to any object's own, which may be lazy.
    const mayDefer =
      method === 'map' && helperCallAt(call)?.package === 'ramda' && !calledName(call)?.includes('forEach');
    return mayDefer
      ? source !== undefined && is(shapeOf(source), 'array')
      : source !== undefined || isAppliedAtOnce(call);
  }
  const shape = present(shapeOf(source!));
  if (is(shape, 'array', 'set', 'map')) return true;
  const type = listTypeOf(source!);
  // The project's own list may have a lazy `map`.
  if (method !== 'forEach' && !FOLDS.has(method)) return type?.lazy === false && type.fields.length === 0;
  return shape.every(({ kind }) => kind !== 'object') || type?.lazy === false;
}

/** Whether nothing uses the value of an expression. */
export function isDiscarded(expression: Node): boolean {
  for (let node = expression; ; node = consumerOf(node)) {
    const [value, parent] = [wrapped(node), consumerOf(node)];
    if (parent.type === 'SequenceExpression' && parent.expressions.at(-1) !== value) return true;
    if (parent.type === 'SequenceExpression' || (parent.type === 'LogicalExpression' && parent.right === value))
      continue;
    if (parent.type === 'ArrowFunctionExpression') {
      const { method, source } = callbackLoopOf(parent) ?? {};
      // Some libraries' `forEach` stops at `false`, which a guard in front of the expression may give.
      return method === 'forEach' && (node === expression || is(present(shapeOf(source!)), 'array', 'set', 'map'));
    }
    return parent.type === 'ExpressionStatement' || (parent.type === 'ForStatement' && parent.test !== value);
  }
}

/** Whether a part of a loop runs on every iteration, rather than once before the first. */
function repeats(loop: Loop, part: Node): boolean {
  return loop.type === 'ForStatement' ? part !== loop.init : !('right' in loop) || part !== loop.right;
}

/** The repetitions that run a node, innermost first. A function that is not an iteration's callback ends the search. */
export function repetitionsAround(node: Node): Repetition[] {
  const found: Repetition[] = [];
  for (let inner = node, outer = node.parent; outer; inner = outer, outer = outer.parent) {
    if (isLoop(outer)) {
      if (repeats(outer, inner)) found.push({ node: outer, repeated: outer });
    } else if (isFunction(outer)) {
      const callbackLoop = callbackLoopOf(outer);
      if (!callbackLoop) break;
      found.push({ node: callbackLoop.call, repeated: outer, callbackLoop });
    } else if (outer.type === 'PropertyDefinition') break;
  }
  return found;
}

/** Whether a node is evaluated, or a variable declared, anew on each iteration. */
export function isInIteration({ repeated }: Repetition, node: Node): boolean {
  if (!contains(repeated, node)) return false;
  const once = repeated.type === 'ForStatement' ? repeated.init : 'right' in repeated ? repeated.right : null;
  return !once || !contains(once, node);
}

/** A cheap test that is true for everything in a repetition or a reducer, and for little else. */
export function mayRepeat(node: Node): boolean {
  for (let outer = node.parent; outer; outer = outer.parent) {
    if (isLoop(outer)) return true;
    if (isFunction(outer)) return callbackLoopOf(outer) !== undefined || foldsOf(outer).length > 0;
  }
  return false;
}
