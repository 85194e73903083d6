// Arrays that lose their front in a loop, but never grow large.
import { isCountField, questionAbout } from '../../flow/count-questions.ts';
import { isBoundedApartFrom } from '../../flow/data-size.ts';
import { usesOfField } from '../../flow/given-values.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { boundsOf, isShort } from '../../flow/sizes.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { helperCallAt } from '../../lists/calls.ts';
import {
  consumerOf,
  isLoop,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  statementsOf,
  unwrap,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { reassignmentsIn, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, descendants, neighbourOf } from '../../syntax/tree.ts';

function comparesLength(node: Node, array: Node): boolean {
  const owner = ownerOf(node, 'length');
  return owner !== undefined && isSame(owner, array) && comparisonOf(node) !== undefined && !questionAbout(node);
}

/** The limit that something other than a number is tested to be over. */
function limitOn(node: Node): Node | undefined {
  const comparison = comparisonOf(node);
  return comparison?.relation === '>' && !questionAbout(node) && numberOf(node) === undefined
    ? comparison.other
    : undefined;
}

function pushesIn(array: Node, code: Node): Node[] {
  return mentionsIn(array, code).filter(mention => methodOn(mention)?.name === 'push');
}

/** `while (times[0] < since) times.shift()`: the loop only drops what is stale or too much. */
function onlyDrops({ test, body }: Of<'WhileStatement'>, array: Node): boolean {
  const isDrop = (each: Node) =>
    each.type === 'ExpressionStatement' && /^(?:shift|splice)$/.test(methodCall(each.expression)?.name ?? '');
  const isFront = (node: Node) => isSame(ownerOf(node, '0') ?? test, array);
  return (
    statementsOf(body).every(isDrop) && descendants(test).some(node => isFront(node) || comparesLength(node, array))
  );
}

/** `while (cache.size > capacity)`. */
function isOverCapacity(node: Node): boolean {
  const limit = limitOn(node);
  return limit !== undefined && isCountField(node) && isPath(limit) && boundsOf(limit)[1] > 2;
}

/** Whether a loop stands beside a statement that adds to the array once. */
function followsTopUp(loop: Node, array: Node): boolean {
  const neighbours = [-2, -1, 1].flatMap(offset => neighbourOf(loop, offset) ?? []);
  return neighbours.some(each => pushesIn(array, each).length > 0 && !descendants(each).some(isLoop));
}

/** Whether the front is dropped only while the array is over some size, or its first element is stale: a window. */
export function trimsWindow(step: Node, array: Node, { repeated }: Repetition): boolean {
  const guards = ancestorsBelow(step, repeated).flatMap(outer => (outer.type === 'IfStatement' ? [outer.test] : []));
  if (guards.some(test => descendants(test).some(node => comparesLength(node, array)))) return true;
  if (repeated.type !== 'WhileStatement' || pushesIn(array, repeated).length > 0) return false;
  const test = descendants(repeated.test);
  const isShift = methodCall(step)?.name === 'shift';
  return (
    onlyDrops(repeated, array) ||
    (isShift && test.some(isOverCapacity)) ||
    (test.some(limitOn) && followsTopUp(repeated, array))
  );
}

/** Whether an array starts small and gains at most one element for each that it loses, as in a rotation. */
export function staysSmall(step: Node, array: Node, { repeated }: Repetition): boolean {
  const isHandedOn = (parent: Node) => parent.type === 'CallExpression' && !helperCallAt(parent);
  if (mentionsIn(array, repeated).map(consumerOf).some(isHandedOn)) return false;
  const [variable, pushes] = [variableOf(array), pushesIn(array, repeated)];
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
  const field = unwrap(array);
  const starts = balanced.length > 0 && field.type === 'MemberExpression' ? usesOfField(field).values : [];
  return (starts.length > 0 && starts.every(isShort)) || isShort(array);
}
