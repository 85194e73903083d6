// A function that stands for a counting loop: it calls itself with an index that is one more, or one less.
import {
  bindingOf,
  methodCall,
  numberOf,
  parametersOf,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { memo } from '../../syntax/memo.ts';
import { isPath } from '../../syntax/same.ts';
import { homeOf, reassignmentsIn, referencedBy, rootOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { descendants, functionAround } from '../../syntax/tree.ts';

const selfCallsIn = memo(
  (file: File) =>
    new Map(groupBy(surveyOf(file).selfCalls, functionAround).map(calls => [functionAround(calls[0]!), calls])),
);

/** The parameter of `fn` that an argument of its own call is given to. */
function receiving(fn: FunctionNode, position: number): Variable | undefined {
  const parameter = parametersOf(fn)[position];
  return parameter && variableOf(bindingOf(parameter));
}

function countersPassedBy(call: Call, fn: FunctionNode): Variable[] {
  return call.arguments.flatMap((argument, position) => {
    const isStep = argument.type === 'BinaryExpression' && /^[+-]$/.test(argument.operator) && numberOf(argument.right);
    const counter = isStep ? variableOf(argument.left) : undefined;
    return counter && counter === receiving(fn, position) ? [counter] : [];
  });
}

const countersOf = memo((fn: FunctionNode) =>
  (selfCallsIn(fileOf(fn)).get(fn) ?? []).flatMap(call => countersPassedBy(call, fn)),
);

/** The parameters with which the function around a node counts. */
export function countersOfRecursion(node: Node): Variable[] {
  const fn = functionAround(node);
  return fn ? countersOf(fn) : [];
}

export function mentionsCounter(expression: Node): boolean {
  const counters = countersOfRecursion(expression);
  return counters.length > 0 && descendants(expression).some(node => counters.includes(referencedBy(node)!));
}

/** Whether `list` is the same list in every call that the function around `at` makes of itself. */
export function isSameInRecursion(list: Node, at: Node): boolean {
  const fn = functionAround(at);
  if (!fn || !isPath(list)) return false;
  const calls = selfCallsIn(fileOf(fn)).get(fn) ?? [];
  const variable = variableOf(rootOf(list));
  if (!variable) return calls.every(call => (methodCall(call)?.receiver.type ?? 'ThisExpression') === 'ThisExpression');
  const isPassedOn = (call: Call) =>
    call.arguments.some(
      (argument, position) => variableOf(argument) === variable && receiving(fn, position) === variable,
    );
  return reassignmentsIn(variable, fn).length === 0 && (homeOf(variable) !== fn || calls.every(isPassedOn));
}
