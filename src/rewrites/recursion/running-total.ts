// A running value, for operations that give the same result whichever end of the list they start from.
import { implicitCalls } from '../../flow/effects/implicit-calls.ts';
import { areNone, changesNothing } from '../../flow/effects/record.ts';
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { declareName } from '../../moves/bindings.ts';
import { increment, isSameCode, js, source, stringLiteral, templateBefore, type Code } from '../../moves/code.ts';
import { rivalsOf } from '../../moves/jump/activation.ts';
import type { Plan } from '../../moves/jump/index.ts';
import type { Jump } from '../../moves/jump/paths.ts';
import { resultsOfPlan, valueOf, writeLoop } from '../../moves/jump/write-loop.ts';
import { declaration, statement } from '../../moves/statement-code.ts';
import { alternativesOf, keyName, numberOf, type Member, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { builtInCalled, resolved } from '../../syntax/scope.ts';
import { childrenOf, contains, precedes, resultsOf } from '../../syntax/tree.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, PRIMITIVES, type Kind } from '../../values/shape.ts';
import { isNamedAsText } from '../../values/usage.ts';
import { isTimeless, resultTypeOf, waitingIn, type Waiting } from './waiting.ts';

interface Term {
  operator: string;
  /** What one element contributes, and on which side of the rest. */
  operand: Node;
  code: Code;
  isLeft: boolean;
}

function termOf(plan: Plan, { call, waiting: { code, hole } }: Waiting): Term | undefined {
  if (Array.isArray(code)) return undefined;
  // A template turns each part into text before it evaluates the next.
  const isOnWayDown = code.type === 'TemplateLiteral' && code.expressions.length > 1 && contains(hole, call);
  const opening = isOnWayDown ? templateBefore(code, hole, plan.substitutes) : undefined;
  if (opening) return { operator: '+', operand: code, code: opening, isLeft: true };
  const operator = code.type === 'BinaryExpression' ? code.operator : builtInCalled(code);
  const operands: Node[] = code.type === 'CallExpression' ? code.arguments : childrenOf(code);
  const operand = operands.find(each => each !== hole);
  if (!operator || !operand || operands.length !== 2 || !operands.includes(hole) || operand.type === 'SpreadElement')
    return undefined;
  if (precedes(call, operand) && !isTimeless(plan, operand)) return undefined;
  return { operator, operand, code: source(operand, plan.substitutes), isLeft: operand === operands[0] };
}

function isWhole(value: Node): boolean {
  const isSmall = (each: Node) =>
    Number.isInteger(numberOf(each)) && Math.abs(numberOf(each)!) < 2 ** 20 && !Object.is(numberOf(each), -0);
  const isLength = (each: Node) =>
    keyName(each) === 'length' && is(shapeOf((each as Member).object), 'array', 'string');
  return alternativesOf(resolved(value)).every(each => isSmall(each) || isLength(each));
}

/** The values with which the recursion can end. Those of another class's method are taken from the ones in sight. */
function endsOf(plan: Plan): (Node | undefined)[] {
  const ofRival = (rival: Node) => {
    const value =
      rival.type === 'AssignmentExpression' ? rival.right : 'value' in rival ? (rival.value as Node) : undefined;
    const fn = value && functionOf(value);
    if (fn) return fn.async || fn.generator ? [undefined] : resultsOf(fn).map(result => result ?? undefined);
    return value && rival.type !== 'TSAbstractMethodDefinition' && mayBe(shapeOf(value), 'function') ? [undefined] : [];
  };
  return resultsOfPlan(plan).flatMap(({ value, handOver }) => {
    if (handOver) return rivalsOf(plan.fn).flatMap(ofRival);
    return typeof value === 'object' ? value : [undefined];
  });
}

/** Floating-point sums round differently from the other end, so they are none of these. */
function kindOf(plan: Plan, terms: readonly Term[]): 'count' | 'text' | 'Math.max' | 'Math.min' | undefined {
  const { operator, isLeft } = terms[0]!;
  const ends = endsOf(plan);
  const endsAre = (kind: Kind) => ends.every(end => end && is(shapeOf(end), kind) && !mayBeAbsent(end));
  const operandsAre = (...kinds: Kind[]) => terms.every(({ operand }) => is(shapeOf(operand), ...kinds));
  if (terms.some(term => term.operator !== operator)) return undefined;
  // An object is converted on the way back: in the opposite order, and by when it may have changed.
  const runsCode = terms.some(({ operand }) => implicitCalls('convert', operand).length > 0);
  const convertsAlike = operandsAre(...PRIMITIVES) || (runsCode ? areNone : changesNothing)(plan.effects);
  if (operator === 'Math.max' || operator === 'Math.min')
    return endsAre('number') && convertsAlike && !plan.iteration ? operator : undefined;
  if (operator !== '+') return undefined;
  if (terms.every(({ operand }) => isWhole(operand)) && ends.every(end => end && isWhole(end))) {
    if (plan.cellTest?.exit.handOver && rivalsOf(plan.fn).length === 0)
      plan.draft.provided('the end of the list gives a whole number');
    return 'count';
  }
  const doubtful = ends.filter(end => !end || !is(shapeOf(end), 'string') || mayBeAbsent(end));
  const isText = doubtful.every(end => end && is(shapeOf(end), 'unknown') && isNamedAsText(end));
  if (
    !isText ||
    !(plan.cellTest?.exit.handOver ? operandsAre('string') : convertsAlike) ||
    terms.some(term => term.isLeft !== isLeft)
  )
    return undefined;
  for (const end of doubtful) plan.draft.provided(`${quoted(end!, 'the last part')} is a string`);
  return 'text';
}

const STARTS = { count: '0', 'Math.max': '-Infinity', 'Math.min': 'Infinity' };
const NAMES = { count: 'count', text: 'text', 'Math.max': 'largest', 'Math.min': 'smallest' };

export function keepRunningTotal(plan: Plan): boolean {
  const { draft, fn } = plan;
  const terms = new Map(waitingIn(plan).map(jump => [jump as Jump, termOf(plan, jump)]));
  const all = [...terms.values()].filter(term => term !== undefined);
  const kind = all.length === terms.size && !fn.generator ? kindOf(plan, all) : undefined;
  const type = resultTypeOf(fn);
  if (!kind || (type && type.type !== (kind === 'text' ? 'TSStringKeyword' : 'TSNumberKeyword'))) return false;
  const isTally = all.every(({ operand }) => alternativesOf(operand).every(each => numberOf(each) !== undefined));
  const name = declareName(draft, fn.body, kind === 'count' && !isTally ? undefined : NAMES[kind], 'total', 'result');
  const start = kind === 'text' ? stringLiteral('') : js`${STARTS[kind]}`;
  const isPrepended = kind === 'text' && !all[0]!.isLeft;
  const joined = (value: Code) => {
    if (kind.startsWith('Math')) return js`${kind}(${name}, ${value})`;
    return isPrepended ? js`${value} + ${name}` : js`${name} + ${value}`;
  };
  writeLoop(plan, {
    setUp: [declaration('let', name, start)],
    wait(jump) {
      const { operand, code } = terms.get(jump)!;
      if (kind.startsWith('Math') || isPrepended) return [statement`${name} = ${joined(code)}`];
      return [statement`${kind === 'count' && numberOf(operand) === 1 ? increment(name) : js`${name} += ${code}`}`];
    },
    exit(exit) {
      const value = valueOf(plan, exit)!;
      const isEmptyText = typeof exit.value === 'object' && exit.value.type === 'Literal' && exit.value.value === '';
      return [statement`return ${isEmptyText || isSameCode(draft, value, start) ? name : joined(value)}`];
    },
  });
  return true;
}
