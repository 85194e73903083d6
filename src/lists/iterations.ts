// The calls that run a callback for each element of one of the project's own lists.
import {
  bindingOf,
  calledName,
  callOf,
  consumerOf,
  methodCall,
  parametersOf,
  unwrap,
  wrapped,
  type Call,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { fileOf } from '../syntax/file.ts';
import { isReassigned, readsOf, variableOf } from '../syntax/scope.ts';
import { freeFunctionOf, methodsIn } from './inference/methods.ts';
import { receiversOf } from './inference/receivers.ts';
import { startsOfWalks } from './inference/starts.ts';
import { walksOf } from './inference/walks.ts';
import { FOLD_NAME, ITERATION_NAME } from './names.ts';
import { mayNameWalker } from './sites.ts';

export interface ListIteration {
  source: Node | undefined;
  /** For a fold: its seed, and which parameter of the callback is the accumulator. */
  fold?: { seed: Node | undefined; accumulator: number };
}

function walkerCalledBy(call: Call): FunctionNode | undefined {
  const method = methodCall(call);
  const methods = () =>
    method ? receiversOf(method.receiver, method.name).map(({ maker }) => methodsIn(maker).get(method.name)?.fn) : [];
  const free = freeFunctionOf(call.callee);
  return (free ? [free] : methods()).find(fn => fn && walksOf(fn).some(({ isEvident }) => isEvident));
}

/** Which argument of a fold's own call of its callback carries the total: a variable, or the result of the recursion. */
function accumulatorIn({ arguments: args }: Call): number {
  const isCarried = (argument: Node) => {
    const node = unwrap(argument);
    if (node.type === 'CallExpression') return node.arguments.length > 1;
    const variable = variableOf(node);
    return variable !== undefined && (isReassigned(variable) || variable.defs[0]?.type === 'Parameter');
  };
  return Math.max(0, args.findIndex(isCarried));
}

/** The iteration to which an argument is given as the callback. */
export function listIterationOf(callback: Node): ListIteration | undefined {
  const call = consumerOf(callback);
  const name = call.type === 'CallExpression' ? (calledName(call) ?? '') : '';
  if (call.type !== 'CallExpression' || !ITERATION_NAME.test(name) || !mayNameWalker(fileOf(call), name))
    return undefined;
  const walker = walkerCalledBy(call);
  const parameter =
    walker && parametersOf(walker)[call.arguments.findIndex(argument => argument === wrapped(callback))];
  const variable = parameter && variableOf(bindingOf(parameter));
  const invocation = variable && readsOf(variable).map(callOf).find(Boolean);
  if (!walker || !invocation) return undefined;
  const position = startsOfWalks(walker).find(start => start.position !== undefined)?.position;
  const source = position === undefined ? methodCall(call)?.receiver : call.arguments[position];
  if (!FOLD_NAME.test(name)) return { source };
  const seed = call.arguments.find(argument => argument !== source && argument !== wrapped(callback));
  return { source, fold: { seed, accumulator: accumulatorIn(invocation) } };
}
