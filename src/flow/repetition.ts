// What repeats: loops, iteration callbacks and reducers.
import { mayUseHelpers } from '../lists/calls.ts';
import {
  annotationOf,
  calledName,
  callOf,
  consumerOf,
  isFunction,
  isLoop,
  isNamed,
  methodCall,
  wrapped,
  type Call,
  type FunctionNode,
  type Loop,
  type Node,
} from '../syntax/ast.ts';
import { writesOf } from '../syntax/fields.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { deeper, memo } from '../syntax/memo.ts';
import { nameOfFunction, readsOf, variableOf, type Variable } from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { contains, functionAround } from '../syntax/tree.ts';
import { FOLDS } from '../values/built-ins.ts';
import { calleeOf } from '../values/definitions.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, present } from '../values/shape.ts';
import { callbackLoopOf, isEager, type CallbackLoop } from './callback-loops.ts';

export { isEager, type CallbackLoop };

export interface Repetition {
  /** The loop, or the call that iterates. */
  node: Loop | Call;
  /** What runs on each iteration. */
  repeated: Loop | FunctionNode;
  callbackLoop?: CallbackLoop;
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
  // The callback of a merge receives one key's value, and not the whole.
  if (/^(?:merge|assign|extend|clone|set|update)\w*With$/.test(calledName(call) ?? '')) return undefined;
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

const hasFolds = memo(
  (file: File) => [...surveyOf(file).callsByName.keys()].some(name => /fold|reduce/i.test(name)) || mayUseHelpers(file),
);

/** The folds that use a function as their reducer, inline or by name, and give it the accumulator first. */
export const foldsOf: (fn: FunctionNode) => CallbackLoop[] = memo((fn: FunctionNode) => {
  if (!hasFolds(fileOf(fn)) && consumerOf(fn).type !== 'CallExpression') return [];
  const reducer = reducerContinuedBy(fn);
  if (reducer) return foldsOf(reducer).map(fold => ({ ...fold, seed: undefined }));
  const variable = fn.params.length > 0 ? nameOfFunction(fn) : undefined;
  return (variable ? readsOf(variable) : [fn])
    .flatMap(use => callbackLoopOf(use) ?? [])
    .filter(({ method, accumulator }) => FOLDS.has(method) && !accumulator);
});

/** Whether a `forEach` that the call may run can be read, and looks at what its callback gives. */
function usesResultOf(callback: Node, call: Call): boolean {
  const position = call.arguments.findIndex(argument => argument === callback);
  const bodies = [calleeOf(call.callee), ...writesOf(fileOf(call), 'forEach').map(({ value }) => value)];
  const visits = bodies.flatMap(body => (isFunction(body) ? (variableOf(body.params[position]) ?? []) : []));
  const isUsed = (read: Node) => callOf(read) !== undefined && !deeper(false, () => isDiscarded(callOf(read)!));
  const wantsValue = ({ identifiers: [binding] }: Variable) => {
    const type = annotationOf(binding!);
    const result = type?.type === 'TSFunctionType' ? type.returnType?.typeAnnotation : undefined;
    return result !== undefined && !/^TS(?:Void|Unknown|Any)Keyword$/.test(result.type);
  };
  return visits.some(visit => wantsValue(visit) || readsOf(visit).some(isUsed));
}

/** Whether nothing uses the value of an expression. */
export function isDiscarded(expression: Node): boolean {
  for (let node = expression; ; node = consumerOf(node)) {
    const [value, parent] = [wrapped(node), consumerOf(node)];
    if (parent.type === 'SequenceExpression' && parent.expressions.at(-1) !== value) return true;
    if (parent.type === 'SequenceExpression' || (parent.type === 'LogicalExpression' && parent.right === value))
      continue;
    if (parent.type === 'ArrowFunctionExpression') {
      const { method, source, call } = callbackLoopOf(parent) ?? {};
      // A type that is stated for the callback asks for its result.
      if (parent.returnType || wrapped(parent) !== parent) return false;
      // Some libraries' `forEach` stops at `false`, which a guard in front of the expression may give.
      return (
        method === 'forEach' &&
        ((node === expression && !usesResultOf(parent, call!)) || is(present(shapeOf(source!)), 'array', 'set', 'map'))
      );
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
