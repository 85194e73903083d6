// A method that calls itself on the next cell only if there is one. The loop then tests the cell that it has come to.
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { isEmptyLiteral, isNullish, isWritten, methodCall, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { descendants } from '../../syntax/tree.ts';
import { returnedBy, shapeOf } from '../../values/shape-of.ts';
import { is, isWide, mayBe } from '../../values/shape.ts';
import { Draft, refuse } from '../draft.ts';
import { evaluateMore, mergeReads } from '../evaluate.ts';
import { exitsIn, guardOf, jumpsIn, type Exit, type Guard, type Path } from './paths.ts';

const isConstant = (end: Node) =>
  (end.type === 'Literal' && !('regex' in end)) || (end.type === 'ArrayExpression' && isEmptyLiteral(end));

/** Whether an argument is made of names, literals and the cell's own fields, other than its link. */
function isOfCellAlone(argument: Node, link: Node): boolean {
  return descendants(argument).every(node =>
    node.type === 'MemberExpression'
      ? node.object.type === 'ThisExpression' && !isSame(node, link)
      : /^(?:(?:Private)?Identifier|Literal|(?:This|Binary)Expression)$/.test(node.type),
  );
}

const isUntyped = (value: Node) => shapeOf(value).some(({ kind }) => kind === 'unknown');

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
  const link = methodCall(jumps[0]!.call)!.receiver;
  for (const { call } of jumps) {
    if (!isSame(methodCall(call)!.receiver, link)) refuse('the calls take two links');
    draft.keptNarrowings.add(methodCall(call)!.receiver);
    // The arguments are now evaluated at the last cell too, where no test has shown anything.
    for (const argument of call.arguments) {
      if (!isOfCellAlone(argument, link)) refuse('an argument may need the next cell');
      if (argument.type !== 'Identifier') evaluateMore(draft, argument);
    }
  }
  mergeReads(draft, link, quoted(link, 'the link'));
  // The type of the cursor's link would depend on what is assigned to it, and that on the cursor.
  if (draft.isTypeScript && mentionsIn(link, fn).some(isWritten)) draft.provided('you state the types of the locals');
  const result = returnedBy(fn);
  const isResult = first.end && is(result, shapeOf(first.end)[0]!.kind) && result.every(isWide);
  if (draft.isTypeScript && jumps.some(({ waiting }) => waiting) && !isResult) refuse('the end is of another type');
  const mayGiveNothing = () =>
    mayBe(
      result.filter(({ literal }) => literal !== null || !isNullish(first.end!)),
      'nullish',
    ) ||
    exitsIn(root).some(
      ({ value, thrown }) =>
        !thrown && (typeof value === 'object' ? mayBeAbsent(value) || isUntyped(value) : value === undefined),
    );
  if (guards.some(guard => guard!.whole.type === 'LogicalExpression') && mayGiveNothing())
    draft.provided('no call gives null or undefined');
  const isVoid = jumps[0]!.isDropped || (!first.end && fn.returnType?.typeAnnotation.type === 'TSVoidKeyword');
  return { kind: 'exit', value: isVoid ? undefined : (first.end ?? 'undefined') };
}
