// The calls that run a callback for each element of one of the project's own lists, or of a library's pairs.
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
import { exportsOf } from './calls.ts';
import { PAIR_LIBRARIES } from './catalog/pairs.ts';
import { importsDeclaredList } from './declared.ts';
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

function iterationOfPairs(call: Call, name: string): ListIteration | undefined {
  const isOfPairs = (found: { package: string }) => PAIR_LIBRARIES.some(each => each.package === found.package);
  if (!/^(?:map|filter|for_each|reduce|accumulate)$/.test(name) || !importsDeclaredList(fileOf(call))) return undefined;
  if (!exportsOf(call.callee).some(isOfPairs)) return undefined;
  const fold = FOLD_NAME.test(name) ? { seed: call.arguments[1], accumulator: 1 } : undefined;
  return { source: call.arguments[fold ? 2 : 1], fold };
}

/** The iteration to which an argument is given as the callback. */
export function listIterationOf(callback: Node): ListIteration | undefined {
  const call = consumerOf(callback);
  const name = call.type === 'CallExpression' ? (calledName(call) ?? '') : '';
  if (call.type !== 'CallExpression' || !ITERATION_NAME.test(name)) return undefined;
  const ofPairs = call.arguments[0] === wrapped(callback) ? iterationOfPairs(call, name) : undefined;
  if (ofPairs || !mayNameWalker(fileOf(call), name)) return ofPairs;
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
