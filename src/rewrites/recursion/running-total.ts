// A running accumulator, for operations that give the same result whichever end they start from.
import { isNamed, keyName, numberOf, unwrap, type Node } from '../../syntax/ast.ts';
import { builtInCalled } from '../../syntax/scope.ts';
import { Precedence } from '../../text/precedence.ts';
import { mayBeAbsent } from '../../values/absence.ts';
import { returnedBy, shapeOf } from '../../values/shape-of.ts';
import { is, PRIMITIVES, type Shape } from '../../values/shape.ts';
import { arrayEndingAtOne } from './end-guard.ts';
import { allSteps, type Frame, type Step } from './steps.ts';
import { asExpression, canComeEarly, exitText, type Exit, type Strategy } from './strategy.ts';
import { Turn } from './turn.ts';

interface Combination {
  operator: '+' | '*' | 'Math.max' | 'Math.min';
  /** What the iteration contributes, and whether it stands to the left of the rest. */
  operand: Node;
  isLeft: boolean;
  /** The operand's text, where it is part of a template. */
  text?: () => string;
}

function combinationOf(turn: Turn, frame: Frame): Combination | undefined {
  const { expression, hole, isLate } = asExpression(frame) ?? {};
  const node = expression && unwrap(expression);
  if (!node || !hole || !isLate) return undefined;
  if (
    node.type === 'TemplateLiteral' &&
    node.expressions.at(-1) === hole &&
    node.quasis.at(-1)!.value.raw === '' &&
    !Array.isArray(frame.code)
  ) {
    const text = () => turn.edit.text(node, new Map([...turn.substitutes, [hole, '']])).replace(/\$\{\s*\}`$/, '`');
    return { operator: '+', operand: node, isLeft: true, text };
  }
  const operator = node.type === 'BinaryExpression' ? node.operator : builtInCalled(node);
  const operands: Node[] =
    node.type === 'BinaryExpression' ? [node.left, node.right] : node.type === 'CallExpression' ? node.arguments : [];
  const operand = operands.find(each => unwrap(each) !== hole);
  if (
    operands.length !== 2 ||
    !operand ||
    operand.type === 'SpreadElement' ||
    !operands.some(each => unwrap(each) === hole) ||
    (isLate(operand) && !canComeEarly(turn, operand))
  )
    return undefined;
  return operator === '+' || operator === '*' || operator === 'Math.max' || operator === 'Math.min'
    ? { operator, operand, isLeft: operand === operands[0] }
    : undefined;
}

function isWholeNumber(value: Node | string | undefined): boolean {
  const node = typeof value === 'object' ? unwrap(value) : undefined;
  if (node?.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].every(branch => Number.isInteger(numberOf(branch)));
  if (node?.type === 'MemberExpression')
    return /^(?:length|size)$/.test(keyName(node) ?? '') && is(shapeOf(node.object), 'array', 'string', 'set', 'map');
  return (
    node !== undefined &&
    Number.isSafeInteger(numberOf(node)) &&
    Math.abs(numberOf(node)!) < 2 ** 20 &&
    !Object.is(numberOf(node), -0)
  );
}

const START = { 'Math.max': '-Infinity', 'Math.min': 'Infinity', '+': '0', '*': '1' };

/** With `mayRound`, it also adds floating-point numbers in the other order, which can round differently. */
export function runningTotal(turn: Turn, steps: readonly Step[], mayRound = false): Strategy | undefined {
  const { edit, fn } = turn;
  const frames = allSteps(steps).flatMap(step => (step.kind === 'defer' ? [step.frame] : []));
  const exits = allSteps(steps).filter(step => step.kind === 'exit');
  const combinations = new Map(frames.map(frame => [frame, combinationOf(turn, frame)]));
  const all = [...combinations.values()].filter(each => each !== undefined);
  const [first] = all;
  if (!first || all.length < frames.length || all.some(({ operator }) => operator !== first.operator) || fn.generator)
    return undefined;
  const { operator } = first;
  // A last iteration that is also the first returns its value untouched, which shows if that value is undefined.
  const shapeOfExit = ({ value }: Exit): Shape =>
    typeof value !== 'object' || (mayBeAbsent(value) && !mayRound && !arrayEndingAtOne(turn, steps))
      ? []
      : fn.returnType
        ? returnedBy(fn)
        : shapeOf(value);
  const areAll = (kind: 'string' | 'number' | 'bigint') =>
    exits.length > 0 && exits.every(exit => is(shapeOfExit(exit), kind));
  // `+` turns an object into text on the way back, by when it may have changed.
  const isText =
    operator === '+' &&
    areAll('string') &&
    all.every(({ isLeft, operand }) => isLeft === first.isLeft && is(shapeOf(operand), ...PRIMITIVES));
  const isBig = !operator.startsWith('Math') && areAll('bigint');
  const isCount =
    operator === '+' &&
    all.every(({ operand }) => isWholeNumber(operand)) &&
    exits.every(({ value }) => isWholeNumber(value));
  const isExact = isText || isBig || isCount || (operator.startsWith('Math') && areAll('number'));
  if ((all.some(({ text }) => text) && !isText) || (mayRound ? isExact || !areAll('number') : !isExact))
    return undefined;
  if (edit.isTypeScript && fn.returnType && returnedBy(fn).some(({ literal }) => literal !== undefined))
    return undefined;
  const wish = isText
    ? 'text'
    : isCount
      ? 'count'
      : { 'Math.max': 'largest', 'Math.min': 'smallest', '+': 'total', '*': 'product' }[operator];
  const name = edit.declareName(fn.body, wish, isCount ? 'total' : 'result');
  const start = isText ? edit.string('') : START[operator] + (isBig ? 'n' : '');
  const isNeutral = ({ value }: Exit) =>
    typeof value === 'object' &&
    (isText
      ? value.type === 'Literal' && value.value === ''
      : edit.text(value) === start || (isNamed(value, 'Infinity') && start === 'Infinity'));
  const combined = (operand: string) =>
    operator.startsWith('Math')
      ? `${operator}(${name}, ${operand})`
      : isText && !first.isLeft
        ? `${operand} + ${name}`
        : `${name} ${operator} ${operand}`;
  return {
    setUp: [edit.statement(`let ${name} = ${start}`)],
    defer(frame) {
      const { operand, text } = combinations.get(frame)!;
      const isInPlace = !operator.startsWith('Math') && !(isText && !first.isLeft);
      const value =
        text?.() ??
        edit.operand(
          operand,
          isInPlace || operator.startsWith('Math') ? Precedence.assignment : Precedence.sum + 1,
          turn.substitutes,
        );
      return [
        edit.statement(
          !isInPlace
            ? `${name} = ${combined(value)}`
            : value === '1' && operator === '+' && !isText
              ? `${name}++`
              : `${name} ${operator}= ${value}`,
        ),
      ];
    },
    exit: exit => [
      edit.statement(
        `return ${isNeutral(exit) ? name : combined(exitText(turn, exit, operator.startsWith('Math') ? undefined : Precedence.sum + 2)!)}`,
      ),
    ],
  };
}
