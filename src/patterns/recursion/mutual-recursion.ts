// Functions of one file that call each other in a circle, and pass on the rest of a list.
import { callsIn, circlesOf, localCallee } from '../../flow/call-graph.ts';
import { obstacleTo } from '../../flow/tail-position.ts';
import { parametersOf, unwrap, type Call, type FunctionNode } from '../../syntax/ast.ts';
import { callersOf } from '../../syntax/call-sites.ts';
import type { File } from '../../syntax/file.ts';
import { writtenName } from '../../syntax/function-names.ts';
import { memo } from '../../syntax/memo.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { descends } from './descent.ts';
import { deepensStack, describe, isRepeated, type Recursion } from './list-recursion.ts';
import { parameterFor, restAt, type Caller, type Rest } from './rest.ts';

const callerOf = (fn: FunctionNode): Caller => ({ fn, parameters: parametersOf(fn) });

function restsIn(call: Call, fn: FunctionNode): Rest[] {
  return call.arguments
    .flatMap(argument => restAt(argument, callerOf(fn)) ?? [])
    .filter(({ of, by }) => of !== fn && by !== 'index');
}

/** The calls that hand a list, or the rest of one, to another function of the file. */
const handOversIn = memo((fn: FunctionNode) =>
  callsIn(fn).flatMap(node => {
    const callee = node.arguments.length > 0 ? localCallee(node, fn) : undefined;
    if (!callee || callee === fn || !deepensStack(node, fn) || isRepeated(node, fn)) return [];
    const rests = restsIn(node, fn);
    const passesList = rests.length > 0 || node.arguments.some(argument => parameterFor(argument, callerOf(fn)));
    return passesList && !descends(node, callerOf(fn), rests) ? [{ node, callee, rests }] : [];
  }),
);

function mayHandOverRest(call: Call): boolean {
  const callee = unwrap(call.callee);
  return callee.type !== 'MemberExpression' || callee.object.type === 'ThisExpression';
}

export function findMutualRecursions(file: File): Recursion[] {
  const { restCalls, restPatterns, callsByName } = surveyOf(file);
  if (restCalls.length + restPatterns.length === 0) return [];
  const circleOf = circlesOf((fn: FunctionNode) => handOversIn(fn).map(({ callee }) => callee));
  return callersOf([...restCalls.filter(mayHandOverRest), ...restPatterns]).flatMap(fn => {
    const name = writtenName(fn);
    if (name === undefined || !callsByName.has(name)) return [];
    const calls = handOversIn(fn)
      .filter(({ callee, rests }) => rests.length > 0 && circleOf(callee) === circleOf(fn))
      .map(({ node, rests }) => ({ node, args: node.arguments, rests, obstacle: obstacleTo(node, fn) }));
    return calls.length > 0 ? describe(callerOf(fn), name, calls, 'mutual') : [];
  });
}
