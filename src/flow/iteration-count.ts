// Whether a repetition can turn many times, or only a few that the source fixes.
import {
  consumerOf,
  isLoop,
  isWritten,
  keyName,
  methodCall,
  numberOf,
  ownerOf,
  unwrap,
  type Loop,
  type Node,
} from '../syntax/ast.ts';
import { comparisonOf } from '../syntax/comparison.ts';
import { deeper, memo } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import {
  builtInCalled,
  declaratorOf,
  readsOf,
  reassignmentsIn,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { ancestorsBelow } from '../syntax/tree.ts';
import { declaredShapeOf, shapeOf } from '../values/shape-of.ts';
import { present } from '../values/shape.ts';
import { endsRepetition } from './jumps.ts';
import { repetitionsAround, type Repetition } from './repetition.ts';

/** The most turns, or elements, that count as a few. */
export const FEW = 16;
const LONGEST_LITERAL = 64;

/** Whether every element is in the source: a literal, frozen or not, or the pieces of a string literal. */
function isWrittenOut(value: Node): boolean {
  const inner =
    builtInCalled(value) === 'Object.freeze' && value.type === 'CallExpression'
      ? unwrap(value.arguments[0] ?? value)
      : value;
  if (inner.type !== 'ArrayExpression')
    return methodCall(inner)?.name === 'split' && methodCall(inner)!.receiver.type === 'Literal';
  const isFixed = (element: Node | null) =>
    element?.type !== 'SpreadElement' ||
    element.argument.type === 'Literal' ||
    (resolved(element.argument) !== inner && deeper(false, () => isShort(element.argument)));
  return inner.elements.length > 0 && inner.elements.length <= LONGEST_LITERAL && inner.elements.every(isFixed);
}

function isEverChanged(collection: Node): boolean {
  const variable = variableOf(collection);
  return variable !== undefined && growsSomewhere(variable);
}

const growsSomewhere = memo((variable: Variable) =>
  readsOf(variable)
    .map(consumerOf)
    .some(
      member =>
        member.type === 'MemberExpression' &&
        (isWritten(member) || /^(?:push|unshift|splice)$/.test(keyName(member) ?? '')),
    ),
);

/** Whether a collection is short whatever the data: a literal, a tuple, or the keys of a fixed record. */
export function isShort(collection: Node): boolean {
  const value = resolved(collection);
  if (isWrittenOut(value) && !isEverChanged(collection)) return true;
  const sliced = methodCall(value);
  const [start, end] = sliced?.name === 'slice' ? sliced.args.map(bound => numberOf(resolved(bound))) : [];
  if (start !== undefined && (start < 0 ? -start <= FEW : end !== undefined && end >= 0 && end - start <= FEW))
    return true;
  return [declaredShapeOf, shapeOf].some(of => {
    const shape = present(of(collection));
    return shape.length > 0 && shape.every(({ size }) => size !== undefined && size > 0 && size <= LONGEST_LITERAL);
  });
}

function isSmall(bound: Node): boolean {
  const measured = ownerOf(resolved(bound), 'length');
  return measured ? isShort(measured) : Math.abs(numberOf(resolved(bound)) ?? Infinity) <= FEW;
}

function isOnEveryIteration(step: Node, loop: Loop): boolean {
  return ancestorsBelow(step, loop).every(({ type }) =>
    /^(?:ExpressionStatement|BlockStatement|SequenceExpression)$/.test(type),
  );
}

/** Whether an assignment multiplies or divides its own variable by a constant, as `n = Math.floor(n / 10)` does. */
function isScaling(step: Node): boolean {
  const scales = (operator: string, by: Node) =>
    (numberOf(resolved(by)) ?? 0) >= (/^[*/]$/.test(operator) ? 2 : /^(?:<<|>>>?)$/.test(operator) ? 1 : Infinity);
  if (step.type !== 'AssignmentExpression') return false;
  if (step.operator !== '=') return scales(step.operator.slice(0, -1), step.right);
  let value = unwrap(step.right);
  if (value.type === 'CallExpression' && /^Math\.(?:floor|trunc)$/.test(builtInCalled(value) ?? ''))
    value = value.arguments[0] ?? value;
  else if (value.type === 'BinaryExpression' && value.operator === '|') value = value.left;
  return value.type === 'BinaryExpression' && isSame(value.left, step.left) && scales(value.operator, value.right);
}

/** Whether a loop turns once for each digit of the number that it tests. */
function countsDigits(loop: Loop, test: Node): boolean {
  return (test.type === 'BinaryExpression' ? [test.left, test.right] : [test]).some(side => {
    const counter = variableOf(side);
    const steps = counter ? reassignmentsIn(counter, loop).map(consumerOf) : [];
    return steps.length > 0 && steps.every(step => isScaling(step) && isOnEveryIteration(step, loop));
  });
}

function countsToFew(loop: Loop, test: Node): boolean {
  if (test.type === 'LogicalExpression')
    return (
      test.operator === '&&' &&
      [test.left, test.right].some(side => side.type !== 'LogicalExpression' && countsToFew(loop, side))
    );
  if (test.type !== 'BinaryExpression') return false;
  return [test.left, test.right].some(side => {
    const counter = variableOf(side);
    const start = declaratorOf(counter)?.init;
    const comparison = comparisonOf(side);
    if (
      !counter ||
      !start ||
      !comparison ||
      comparison.relation.endsWith('==') ||
      !isSmall(start) ||
      !isSmall(comparison.other)
    )
      return false;
    const steps = reassignmentsIn(counter, loop).map(consumerOf);
    return (
      steps.length > 0 &&
      steps.every(
        step =>
          (step.type === 'UpdateExpression' ||
            (step.type === 'AssignmentExpression' && step.operator !== '=' && numberOf(step.right) !== undefined)) &&
          isOnEveryIteration(step, loop),
      )
    );
  });
}

const iteratesFewTimes = memo((node: Loop): boolean => {
  if (node.type === 'ForOfStatement') return isShort(node.right);
  if (node.type === 'ForInStatement')
    return (
      unwrap(resolved(node.right)).type === 'ObjectExpression' &&
      declaredShapeOf(node.right).every(({ isClosed }) => isClosed)
    );
  return (
    node.test !== null &&
    (countsToFew(node, node.test) ||
      countsDigits(node, node.test) ||
      (node.test.type === 'Literal' && !node.test.value))
  );
});

export function hasFewIterations({ node, callbackLoop }: Repetition): boolean {
  if (isLoop(node)) return iteratesFewTimes(node);
  return callbackLoop?.source !== undefined && isShort(callbackLoop.source);
}

/** The repetitions around a node that can run it many times. */
export function longRepetitionsAround(node: Node): Repetition[] {
  return repetitionsAround(node).filter(
    repetition => !hasFewIterations(repetition) && !endsRepetition(node, repetition),
  );
}
