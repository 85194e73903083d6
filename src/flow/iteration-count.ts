// Whether a repetition can have many iterations, or only a few that the source fixes.
import { listTypeOf } from '../lists/operations.ts';
import {
  calledName,
  consumerOf,
  isFunction,
  isLoop,
  numberOf,
  ownerOf,
  statementsOf,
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
  reassignmentsOf,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { ancestorsBelow, contains, descendants } from '../syntax/tree.ts';
import { FOLDS } from '../values/built-ins.ts';
import { shapeOf } from '../values/shape-of.ts';
import type { Variant } from '../values/shape.ts';
import { endsRepetition } from './jumps.ts';
import { isInIteration, repetitionsAround, type Repetition } from './repetition.ts';
import { isShownByTest } from './shown-by-tests.ts';
import { boundsOf, isFixedRecord, isShort, SMALL } from './sizes.ts';

function isOnEveryIteration(step: Node, loop: Loop): boolean {
  const leaves = (branch: Node | null) =>
    branch !== null && /^(?:Break|Return|Throw)Statement$/.test(statementsOf(branch).at(-1)?.type ?? '');
  return ancestorsBelow(step, loop).every(outer =>
    outer.type === 'IfStatement'
      ? leaves(contains(outer.consequent, step) ? outer.alternate : outer.consequent)
      : /^(?:ExpressionStatement|BlockStatement|SequenceExpression)$/.test(outer.type),
  );
}

/** Whether an assignment multiplies or divides its own variable by a constant, as `n = Math.floor(n / 10)` does. */
function isScaling(step: Node): boolean {
  const scales = (operator: string, by: Node) =>
    (numberOf(resolved(by)) ?? 0) >= (/^[*/]$/.test(operator) ? 2 : /^(?:<<|>>>?)$/.test(operator) ? 1 : Infinity);
  if (step.type !== 'AssignmentExpression') return false;
  if (step.operator !== '=') return scales(step.operator.slice(0, -1), step.right);
  const written = unwrap(step.right);
  let value = written;
  if (value.type === 'CallExpression' && /^Math\.(?:floor|trunc)$/.test(builtInCalled(value) ?? ''))
    value = value.arguments[0] ?? value;
  else if (value.type === 'BinaryExpression' && value.operator === '|') value = value.left;
  if (value.type !== 'BinaryExpression' || !isSame(value.left, step.left)) return false;
  // A quotient that is rounded down is in some base, whatever the divisor is called.
  return scales(value.operator, value.right) || (value !== written && value.operator === '/' && !numberOf(value.right));
}

/** Whether a loop runs once for each digit of the number that it tests. */
function countsDigits(loop: Loop, test: Node): boolean {
  return (test.type === 'BinaryExpression' ? [test.left, test.right] : [test]).some(side => {
    const counter = variableOf(side.type === 'AssignmentExpression' ? side.left : side);
    const steps = counter ? reassignmentsIn(counter, loop).map(consumerOf) : [];
    return steps.length > 0 && steps.every(step => isScaling(step) && isOnEveryIteration(step, loop));
  });
}

/** What a write adds to its counter. */
function strideOf(step: Node): Node | number | undefined {
  if (step.type === 'UpdateExpression') return 1;
  if (step.type !== 'AssignmentExpression') return undefined;
  if (step.operator === '+=' || step.operator === '-=') return step.right;
  const { right } = step;
  const isSum = step.operator === '=' && right.type === 'BinaryExpression' && /^[+-]$/.test(right.operator);
  return isSum && isSame(right.left, step.left) ? right.right : undefined;
}

/** The least that each iteration moves a counter by. */
function leastStrideOf(counter: Variable, loop: Loop): number {
  const steps = reassignmentsIn(counter, loop)
    .map(consumerOf)
    .filter(step => step !== (loop as { init?: Node }).init);
  const strides = steps.map(step => {
    const stride = isOnEveryIteration(step, loop) ? strideOf(step) : undefined;
    if (typeof stride !== 'object') return stride ?? 0;
    const [low, high] = boundsOf(stride);
    return Math.max(low, -high, 0);
  });
  return strides.length > 0 ? strides.reduce((least, stride) => Math.min(least, stride)) : 0;
}

function startOf(counter: Variable, loop: Loop): Node | undefined {
  const init = loop.type === 'ForStatement' ? loop.init : undefined;
  if (init?.type === 'AssignmentExpression' && variableOf(init.left) === counter) return init.right;
  const isSetElsewhere = reassignmentsOf(counter).length > reassignmentsIn(counter, loop).length;
  return isSetElsewhere ? undefined : (declaratorOf(counter)?.init ?? undefined);
}

/** An expression as something unknown plus a bounded amount. */
function offsetOf(expression: Node): [base: Node, most: number] {
  const node = resolved(expression);
  if (node.type !== 'BinaryExpression' || !/^[+-]$/.test(node.operator)) return [node, 0];
  return [resolved(node.left), Math.max(...boundsOf(node.right).map(Math.abs))];
}

/** How far a counter can go between two ends. An unknown lower end is taken for an index, which is not negative. */
function distanceBetween(low: Node | undefined, high: Node | undefined): number {
  if (!high) return Infinity;
  const least = low ? boundsOf(low)[0] : 0;
  const distance = boundsOf(high)[1] - (least === -Infinity && low?.type !== 'UnaryExpression' ? 0 : least);
  if (distance < Infinity || !low) return distance;
  const [[from, below], [to, above]] = [offsetOf(low), offsetOf(high)];
  return isSame(from, to) ? below + above : Infinity;
}

/** The most characters or elements that count as a small allowance. */
const SMALL_BUDGET = 256;

/** Whether a loop adds up lengths until they reach a small limit, as one that fills a line or an excerpt does. */
function spendsBudget(loop: Loop, test: Node): boolean {
  if (test.type !== 'BinaryExpression' || !/^<=?$/.test(test.operator)) return false;
  const spent = variableOf(test.left);
  const steps = spent ? reassignmentsIn(spent, loop).map(consumerOf) : [];
  const addsLength = (step: Node) =>
    step.type === 'AssignmentExpression' &&
    step.operator === '+=' &&
    descendants(step.right).some(amount => ownerOf(amount, 'length'));
  return steps.length > 0 && steps.every(addsLength) && boundsOf(test.right)[1] <= SMALL_BUDGET;
}

/** `while (date.getMonth() === month)` goes through the days of one month. */
function staysInMonth(test: Node): boolean {
  const isMonth = (side: Node) =>
    side.type === 'CallExpression' && /^(?:get(?:UTC)?M|m)onth$/.test(calledName(side) ?? '');
  return (
    test.type === 'BinaryExpression' &&
    test.operator.startsWith('==') &&
    isMonth(test.left) &&
    variableOf(test.right) !== undefined
  );
}

function countsToFew(loop: Loop, test: Node): boolean {
  if (test.type === 'LogicalExpression')
    return test.operator === '&&' && [test.left, test.right].some(side => deeper(false, () => countsToFew(loop, side)));
  return (test.type === 'BinaryExpression' ? [test.left, test.right] : [test]).some(side => {
    const isElement = side.type === 'MemberExpression' && side.computed;
    const counter = variableOf(isElement ? side.property : side);
    const stride = counter ? leastStrideOf(counter, loop) : 0;
    if (!counter || stride === 0) return false;
    if (isElement) return isShort(side.object);
    const [start, comparison] = [startOf(counter, loop), comparisonOf(side)];
    if (!comparison || comparison.relation.endsWith('==')) return false;
    const { relation, other } = comparison;
    return (relation.startsWith('<') ? distanceBetween(start, other) : distanceBetween(other, start)) / stride <= SMALL;
  });
}

const iteratesFewTimes = memo((node: Loop): boolean => {
  if (node.type === 'ForOfStatement') return isShort(node.right);
  if (node.type === 'ForInStatement') return isFixedRecord(node.right) || isShort(node.right);
  return (
    node.test !== null &&
    (countsToFew(node, node.test) ||
      countsDigits(node, node.test) ||
      spendsBudget(node, node.test) ||
      staysInMonth(node.test) ||
      (node.test.type === 'Literal' && !node.test.value))
  );
});

/** A list's, a tree's or a class's fields are fixed, but a helper goes over its elements. */
function isSequence(value: Node): boolean {
  const hasElements = (variant: Variant) =>
    variant.class?.() !== undefined ||
    variant.keys?.().some(key => /^(?:length|next|tail|children|nodes|left)$|iterator/.test(key)) === true;
  return shapeOf(value).some(hasElements) || listTypeOf(value) !== undefined;
}

export function hasFewIterations({ node, callbackLoop }: Repetition): boolean {
  if (isLoop(node)) return iteratesFewTimes(node);
  const source = callbackLoop?.source;
  if (!source) return false;
  if (builtInCalled(node) === 'Array.from') return isShort(node);
  // A helper may also take a record, or a number of times.
  return (
    isShort(source) ||
    (!callbackLoop.isBuiltIn && ((isFixedRecord(source) && !isSequence(source)) || boundsOf(source)[1] <= SMALL))
  );
}

/** The parts of the test of an `if` that all hold where a node in its first branch runs. */
export function testsPassedAt(statement: Node, node: Node): Node[] {
  const tests: Node[] =
    statement.type === 'IfStatement' && contains(statement.consequent, node) ? [statement.test] : [];
  for (const test of tests)
    if (test.type === 'LogicalExpression' && test.operator === '&&') tests.push(test.left, test.right);
  return tests;
}

/** Whether a test lets a node run only where a callback's index has one value. */
function runsAtOneIndex(node: Node, { repeated, callbackLoop }: Repetition): boolean {
  const position = FOLDS.has(callbackLoop?.method ?? '') ? 2 : 1;
  const index = isFunction(repeated) && callbackLoop?.isBuiltIn ? variableOf(repeated.params[position]) : undefined;
  return (index ? readsOf(index) : []).some(read => {
    const { node: comparison, relation, other } = comparisonOf(read) ?? {};
    const isFixed =
      other && (other.type === 'Literal' || !contains(repeated, variableOf(other)?.identifiers[0] ?? other));
    const pins = (test: Node, outcome: boolean) => test === comparison && relation === (outcome ? '===' : '!==');
    return (
      isFixed &&
      !(variableOf(other) && reassignmentsIn(variableOf(other)!, repeated).length > 0) &&
      isShownByTest(read, pins, node)
    );
  });
}

/** Whether a node ends the repetition, runs at one index, or stands under a flag that its own branch raises for good. */
export function runsOnceIn(node: Node, repetition: Repetition): boolean {
  const raises = (write: Node) => (consumerOf(write) as { right?: { value?: unknown } }).right?.value === true;
  const isBeside = (write: Node) => {
    const { parent } = consumerOf(write).parent!;
    return parent?.type === 'BlockStatement' && contains(parent, node);
  };
  const isRaisedIn = (branch: Node, test: Node) => {
    const flag = test.type === 'UnaryExpression' && test.operator === '!' ? variableOf(test.argument) : undefined;
    return (
      flag !== undefined &&
      !isInIteration(repetition, flag.identifiers[0]!) &&
      reassignmentsIn(flag, branch).some(isBeside) &&
      reassignmentsIn(flag, repetition.repeated).every(raises)
    );
  };
  return (
    endsRepetition(node, repetition) ||
    runsAtOneIndex(node, repetition) ||
    ancestorsBelow(node, repetition.repeated).some(outer =>
      testsPassedAt(outer, node).some(test => isRaisedIn(outer, test)),
    )
  );
}

/** The repetitions around a node that can run it many times. */
export const longRepetitionsAround: (node: Node) => readonly Repetition[] = memo((node: Node) =>
  repetitionsAround(node).filter(repetition => !runsOnceIn(node, repetition) && !hasFewIterations(repetition)),
);
