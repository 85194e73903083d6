// A method that calls itself on the next cell only if there is one. The loop then tests the cell that it has come to.
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { isEmptyLiteral, isNullish, methodCall, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { isSame } from '../../syntax/same.ts';
import { variableOf } from '../../syntax/scope.ts';
import { returnedBy } from '../../values/shape-of.ts';
import { mayBe } from '../../values/shape.ts';
import { Draft, refuse } from '../draft.ts';
import { evaluateMore } from '../evaluate.ts';
import { exitsIn, guardOf, jumpsIn, type Exit, type Guard, type Path } from './paths.ts';

const isConstant = (end: Node) =>
  (end.type === 'Literal' && !('regex' in end)) || (end.type === 'ArrayExpression' && isEmptyLiteral(end));

/** The exit past the last cell, if the calls are guarded. They must all be so alike. */
export function exitPastTheEnd(draft: Draft, fn: FunctionNode, root: Path): Exit | undefined {
  const jumps = jumpsIn(root);
  const guards = jumps.map(({ call }) => guardOf(call));
  const [first] = guards;
  if (guards.every(guard => !guard)) return undefined;
  const isAlike = (guard: Guard | undefined) =>
    guard && (guard.end && first?.end ? isSame(guard.end, first.end) : guard.end === first?.end);
  if (!first || !guards.every(isAlike) || (first.end && !isConstant(first.end))) refuse('the calls end differently');
  if (fn.async || fn.generator || jumps.some(({ isDropped }) => isDropped !== jumps[0]!.isDropped)) refuse();
  for (const { call } of jumps) {
    if (!isSame(methodCall(call)!.receiver, methodCall(jumps[0]!.call)!.receiver)) refuse('the calls take two links');
    draft.keptNarrowings.add(methodCall(call)!.receiver);
    // The arguments are now evaluated at the last cell too.
    for (const argument of call.arguments) if (!variableOf(argument)) evaluateMore(draft, argument);
  }
  const mayGiveNothing = () =>
    mayBe(
      returnedBy(fn).filter(({ literal }) => literal !== null || !isNullish(first.end!)),
      'nullish',
    ) ||
    exitsIn(root).some(
      ({ value, thrown }) => !thrown && (typeof value === 'object' ? mayBeAbsent(value) : value === undefined),
    );
  if (guards.some(guard => guard!.whole.type === 'LogicalExpression') && mayGiveNothing())
    draft.provided('no call gives null or undefined');
  return { kind: 'exit', value: jumps[0]!.isDropped ? undefined : (first.end ?? 'undefined') };
}
