// What runs a function many times without being a loop around it: tasks that a loop starts, recursion, a stream's chunks.
import { callbackLoopOf } from '../../flow/callback-loops.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { areExclusive } from '../../flow/tail-position.ts';
import {
  calledName,
  callOf,
  consumerOf,
  isFunction,
  methodCall,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { builtInCalled, nameOfFunction, readsIn } from '../../syntax/scope.ts';
import { functionAround } from '../../syntax/tree.ts';

export interface Rerun extends Repetition {
  by: 'task' | 'recursion' | 'chunk';
}

/** These keep a function for an event that may never come. */
const LISTENS =
  /^(?:on|once|(?:add|prepend)\w*(?:Listener|Handler)|on[A-Z]\w*|subscribe|watch|observe|tap\w*|use[A-Z]\w*)$/;
const KEEPS = /^(?:push|unshift|set|add|assign|bind|define\w*|register\w*)$/;

/** The call that sees to it that a function runs, now or later. */
function starterOf(fn: FunctionNode): Node | undefined {
  const call = consumerOf(fn);
  if (call.type === 'NewExpression') return builtInCalled(call) === 'Promise' ? call : undefined;
  if (call.type !== 'CallExpression') return undefined;
  const name = calledName(call) ?? '';
  return LISTENS.test(name) || (KEEPS.test(name) && !fn.async) ? undefined : call;
}

function chunksFedTo(fn: FunctionNode): Rerun | undefined {
  const method = methodCall(consumerOf(fn));
  const [event] = method?.name === 'on' ? method.args : [];
  const isData = event?.type === 'Literal' && event.value === 'data';
  return method && isData ? { by: 'chunk', node: method.call, repeated: fn } : undefined;
}

function recursionOf(fn: FunctionNode, site: Node): Rerun | undefined {
  const name = nameOfFunction(fn);
  const reads = name ? readsIn(name, fn.body) : [];
  const call = reads.map(read => callOf(read) ?? callbackLoopOf(read)?.call).find(Boolean);
  // A recursion that does not branch takes its way out only once.
  const isWayOut =
    call &&
    reads.length === 1 &&
    call === callOf(reads[0]!) &&
    functionAround(call) === functionAround(site) &&
    repetitionsAround(call).length === 0 &&
    areExclusive(site, call);
  return call && !isWayOut ? { by: 'recursion', node: call, repeated: fn } : undefined;
}

/** The repetitions beyond those of `repetitionsAround`, innermost first. */
export function rerunsOf(node: Node): Rerun[] {
  const found: Rerun[] = [];
  for (let inner: Node | undefined = repetitionsAround(node).at(-1)?.node ?? node; inner;) {
    const fn: FunctionNode | undefined = functionAround(inner);
    const own = fn && (chunksFedTo(fn) ?? recursionOf(fn, node));
    if (own) return [...found, own];
    const starter: Node | undefined = fn && starterOf(fn);
    const around: Repetition[] = starter ? repetitionsAround(starter) : [];
    found.push(...around.map((repetition): Rerun => ({ ...repetition, by: 'task' })));
    inner = around.at(-1)?.node ?? starter;
  }
  return found;
}

/** The promise that settles with a value: `Promise.resolve(value)`, or `earlier.then(() => value)`. */
export function promiseOf(value: Node): Node | undefined {
  const parent = consumerOf(value);
  if (parent.type === 'CallExpression')
    return calledName(parent) === 'resolve' && builtInCalled(parent) === 'Promise.resolve' ? parent : undefined;
  const fn = parent.type === 'ReturnStatement' ? functionAround(parent) : parent;
  return isFunction(fn) && methodCall(consumerOf(fn))?.name === 'then' ? consumerOf(fn) : undefined;
}
