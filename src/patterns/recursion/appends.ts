// An append that walks the result so far, once for each level of a recursion down a list or of a fold from the right.
import { callbackLoopOf } from '../../flow/callback-loops.ts';
import { constantHolding } from '../../flow/place.ts';
import { isShort } from '../../flow/sizes.ts';
import type { ListCall } from '../../lists/list-type.ts';
import { linearCallAt } from '../../lists/operations.ts';
import { alternativesOf, bindingOf, consumerOf, isFunction, methodOn, unwrap, type Node } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import type { File } from '../../syntax/file.ts';
import { resolved, variableOf } from '../../syntax/scope.ts';
import { resultsOf } from '../../syntax/tree.ts';
import { findSelfRecursions, type Recursion } from './list-recursion.ts';
import { valueAssignedTo } from './rest.ts';

export interface RecursiveAppend {
  call: ListCall;
  by: 'recursion' | 'iteration';
}

function appendAt(node: Node): ListCall[] {
  const call = node.type === 'CallExpression' ? linearCallAt(node, 'append') : undefined;
  return call?.operation.role.startsWith('append') ? [call] : [];
}

/** The appends to a parameter among the values that an expression may have. */
function appendsTo(parameter: Node | undefined, value: Node): ListCall[] {
  const variable = parameter && variableOf(bindingOf(parameter));
  const values = variable ? alternativesOf(resolved(valueAssignedTo(value) ?? value)) : [];
  return values.flatMap(appendAt).filter(({ list }) => variableOf(list) === variable);
}

/** `visit(tail(xs), append(done, x))` on the way down, and `append(visit(tail(xs)), x)` on the way back. */
function appendsIn({ calls, parameters, branching }: Recursion): ListCall[] {
  return (branching === 'none' ? calls : []).flatMap(({ node, args }) => {
    // A result with a second use may be doubled, and then the walks add up to the length of the last.
    const [result, another] = constantHolding(node)?.reads ?? [node];
    const back = result && !another ? appendAt(methodOn(result)?.call ?? consumerOf(result)) : [];
    const down = args.flatMap((argument, position) => appendsTo(parameters[position], argument));
    return [...down, ...back.filter(({ list }) => unwrap(list) === result)];
  });
}

function appendsInFold(reducer: Node | undefined): ListCall[] {
  if (!isFunction(reducer)) return [];
  const { accumulator, source } = callbackLoopOf(reducer) ?? {};
  if (!accumulator || (source && isShort(source))) return [];
  return resultsOf(reducer).flatMap(result => (result ? appendsTo(reducer.params[accumulator], result) : []));
}

const RIGHT_FOLDS = ['accumulate', 'reduce', 'fold', 'foldr', 'foldRight', 'fold_right'];

export function findRecursiveAppends(file: File): RecursiveAppend[] {
  const recursive = new Map(
    findSelfRecursions(file)
      .flatMap(appendsIn)
      .map(call => [call.node, call]),
  );
  const folded = callsNamed(file, RIGHT_FOLDS).flatMap(call => call.arguments.flatMap(appendsInFold));
  return [
    ...[...recursive.values()].map(call => ({ call, by: 'recursion' as const })),
    ...folded.map(call => ({ call, by: 'iteration' as const })),
  ];
}
