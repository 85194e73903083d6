// Arrays that lose their front in a loop, but never grow large.
import { questionAbout } from '../../flow/count-questions.ts';
import { isBoundedApartFrom } from '../../flow/data-size.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { boundsOf, isShort } from '../../flow/sizes.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { helperCallAt } from '../../lists/calls.ts';
import {
  calledName,
  consumerOf,
  isLoop,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  statementsOf,
  unwrap,
  type Node,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { writesOf } from '../../syntax/fields.ts';
import { fileOf } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { reassignmentsIn, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, descendants, neighbourOf } from '../../syntax/tree.ts';

/** Whether the front is dropped only while the array is over some size, or its first element is stale: a window. */
export function trimsWindow(step: Node, array: Node, { repeated }: Repetition): boolean {
  const isOverLimit = (node: Node) => {
    const owner = ownerOf(node, 'length');
    return owner !== undefined && isSame(owner, array) && comparisonOf(node) !== undefined && !questionAbout(node);
  };
  const guards = ancestorsBelow(step, repeated).flatMap(outer => (outer.type === 'IfStatement' ? [outer.test] : []));
  if (guards.some(test => descendants(test).some(isOverLimit))) return true;
  if (repeated.type !== 'WhileStatement') return false;
  const test = descendants(repeated.test);
  const isFront = (node: Node) => isSame(ownerOf(node, '0') ?? step, array);
  const isDrop = (each: Node) =>
    each.type === 'ExpressionStatement' && /^(?:shift|splice)$/.test(methodCall(each.expression)?.name ?? '');
  const isAlone = statementsOf(repeated.body).every(isDrop);
  if (isAlone && step.type === 'CallExpression' && test.some(node => isFront(node) || isOverLimit(node))) return true;
  const isLimit = (node: Node) =>
    comparisonOf(node)?.relation === '>' && !questionAbout(node) && numberOf(node) === undefined;
  const isCap = (node: Node) =>
    isLimit(node) &&
    /^(?:length|size)$/.test(keyName(node) ?? '') &&
    boundsOf(comparisonOf(node)!.other)[1] > 2 &&
    isPath(comparisonOf(node)!.other);
  const isAddedTo = (statement: Node | undefined) =>
    statement !== undefined && mentionsIn(array, statement).some(mention => methodOn(mention)?.name === 'push');
  const isTopUp = (statement: Node | undefined) => isAddedTo(statement) && !descendants(statement!).some(isLoop);
  if (isAddedTo(repeated)) return false;
  if (step.type === 'CallExpression' && calledName(step) === 'shift' && test.some(isCap)) return true;
  return test.some(isLimit) && [-1, -2, 1].some(offset => isTopUp(neighbourOf(repeated, offset)));
}

/** Whether an array starts small and gains at most one element for each that it loses, as in a rotation. */
export function staysSmall(step: Node, array: Node, { repeated }: Repetition): boolean {
  const variable = variableOf(array);
  const pushes = mentionsIn(array, repeated).filter(mention => methodOn(mention)?.name === 'push');
  if (
    mentionsIn(array, repeated).some(
      mention => consumerOf(mention).type === 'CallExpression' && !helperCallAt(consumerOf(mention)),
    )
  )
    return false;
  const isOneForOne = (mention: Node) => {
    const [only, another] = methodOn(mention)!.args;
    return (
      only?.type !== 'SpreadElement' &&
      !another &&
      repetitionsAround(mention)[0]?.repeated === repetitionsAround(step)[0]?.repeated
    );
  };
  const balanced = pushes.length === 1 ? pushes.filter(isOneForOne) : [];
  if (variable) return isBoundedApartFrom(variable, [...balanced, ...reassignmentsIn(variable, step)]);
  const name = keyName(unwrap(array)) ?? '';
  const starts = writesOf(fileOf(array), name);
  const isRotated = balanced.length > 0 && starts.length > 0 && starts.every(({ value }) => value && isShort(value));
  return isRotated || isShort(array);
}
