// The value of an expression in a trial.
import { keyName, ownerOf, unwrap, type Member, type Node, type Of } from '../../syntax/ast.ts';
import { definitionOf } from '../../values/definitions.ts';
import { enumMemberShape } from '../../values/enums.ts';
import { declaredVariableOf } from '../inference/methods.ts';
import { evaluateAll, invoke } from './invocations.ts';
import { bindPattern, keyOf, valueNamed } from './machine.ts';
import { isInstance, iterate, readField } from './objects.ts';
import {
  Closure,
  guessed,
  guessedAs,
  Instance,
  isTruthy,
  Opaque,
  STUCK,
  type Environment,
  type Run,
  type Value,
} from './values.ts';

const DEEPEST_NESTING = 600;

const ARITHMETIC: Record<string, (a: number, b: number) => Value> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '/': (a, b) => a / b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function areEqual(run: Run, left: Value, right: Value, isLoose: boolean): boolean {
  const areEnds =
    left instanceof Instance && right instanceof Instance && left !== right && run.isEnd(left) && run.isEnd(right);
  if (areEnds) run.trace.usesIdentity = true;
  if (isLoose && typeof left !== typeof right && (left ?? null) !== null && (right ?? null) !== null) guessed(run);
  return areEnds || left === right || (isLoose && (left ?? null) === (right ?? null));
}

export function operate(run: Run, operator: string, left: Value, right: Value): Value {
  const operands = [left, right];
  if (operands.some(operand => operand instanceof Opaque)) {
    const hasNew = operands.some(operand => operand instanceof Opaque && operand.element?.position === -1);
    if (hasNew && operands.some(operand => typeof operand === 'number')) run.trace.countsElement = true;
    return guessed(run);
  }
  if (/^[=!]=/.test(operator)) return areEqual(run, left, right, operator.length === 2) === operator.startsWith('=');
  const areNumbers = operands.every(operand => typeof operand === 'number' || operand === undefined);
  return areNumbers && ARITHMETIC[operator] ? ARITHMETIC[operator](Number(left), Number(right)) : guessed(run);
}

/** A 2 that halves an index, or that tells a pair by its length, sets no limit that longer lists would pass. */
function isHarmlessTwo(run: Run, { value, parent }: Of<'Literal'>): boolean {
  if (value !== 2 || parent.type !== 'BinaryExpression') return false;
  return (
    parent.operator === '/' ||
    (run.links[0] === '1' && parent.operator.endsWith('==') && !!ownerOf(parent.left, 'length'))
  );
}

function literalValue(run: Run, node: Of<'Literal'>): Value {
  if (typeof node.value === 'number' && node.value > 1 && !isHarmlessTwo(run, node)) guessed(run);
  return typeof node.value === 'bigint' || node.value instanceof RegExp ? new Opaque() : node.value;
}

function memberValue(run: Run, node: Member, environment: Environment): Value {
  if (declaredVariableOf(node)) return valueNamed(run, node, environment);
  const [member] = enumMemberShape(node.object, keyName(node));
  if (member?.literal !== undefined) return member.literal;
  const object = evaluate(run, node.object, environment);
  if ((object === null || object === undefined) && node.optional) return undefined;
  return readField(run, object, keyOf(run, node, environment));
}

function objectValue(run: Run, node: Of<'ObjectExpression'>, environment: Environment): Value {
  const instance = new Instance();
  for (const property of node.properties) {
    if (property.type !== 'Property' || property.kind !== 'init') throw STUCK;
    instance.fields.set(keyOf(run, property, environment), evaluate(run, property.value, environment));
  }
  return instance;
}

function logicalValue(run: Run, node: Of<'LogicalExpression'>, environment: Environment): Value {
  const left = evaluate(run, node.left, environment);
  const right = () => evaluate(run, node.right, environment);
  if (node.operator !== '??') return isTruthy(run, left) === (node.operator === '&&') ? right() : left;
  // An element may be null, and even `?? undefined` would change that.
  return left instanceof Opaque ? guessedAs(run, left) : (left ?? right());
}

function unaryValue(run: Run, { operator, argument }: Of<'UnaryExpression'>, environment: Environment): Value {
  if (operator === 'void' && argument.type === 'Literal') return undefined;
  if (operator !== '!' && operator !== '-' && operator !== 'typeof') return guessed(run);
  const value = evaluate(run, argument, environment);
  if (operator === '!') return !isTruthy(run, value);
  if (operator === '-') return operate(run, '-', 0, value);
  if (value instanceof Opaque || (value instanceof Instance && value.given?.isForeign)) return guessed(run);
  return value instanceof Closure ? 'function' : typeof value;
}

function valueOf(run: Run, node: Node, environment: Environment): Value {
  const of = (inner: Node) => evaluate(run, inner, environment);
  switch (node.type) {
    case 'Literal':
      return literalValue(run, node);
    case 'Identifier':
      return valueNamed(run, node, environment);
    case 'ThisExpression':
      return environment.self;
    case 'MemberExpression':
      return memberValue(run, node, environment);
    case 'CallExpression':
    case 'NewExpression':
      return invoke(run, node, environment);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return new Closure(node, environment);
    case 'ArrayExpression':
      return evaluateAll(run, node.elements, environment);
    case 'ObjectExpression':
      return objectValue(run, node, environment);
    case 'ConditionalExpression':
      return of(isTruthy(run, of(node.test)) ? node.consequent : node.alternate);
    case 'LogicalExpression':
      return logicalValue(run, node, environment);
    case 'BinaryExpression':
      return node.operator === 'instanceof'
        ? isInstance(run, of(node.left), definitionOf(node.right))
        : operate(run, node.operator, of(node.left), of(node.right));
    case 'UnaryExpression':
      return unaryValue(run, node, environment);
    case 'UpdateExpression': {
      const before = of(node.argument);
      const after = operate(run, node.operator[0]!, before, 1);
      bindPattern(run, node.argument, after, environment, false);
      return node.prefix ? after : before;
    }
    case 'AssignmentExpression': {
      const value =
        node.operator === '='
          ? of(node.right)
          : operate(run, node.operator.slice(0, -1), of(node.left), of(node.right));
      bindPattern(run, node.left, value, environment, false);
      return value;
    }
    case 'SequenceExpression':
      return node.expressions.map(of).at(-1);
    case 'YieldExpression': {
      const value = node.argument ? of(node.argument) : undefined;
      for (const each of node.delegate ? iterate(run, value) : [value]) environment.yielded?.push(each);
      return undefined;
    }
    default:
      return guessed(run);
  }
}

export function evaluate(run: Run, expression: Node, environment: Environment): Value {
  if (--run.fuel < 0 || ++run.nesting > DEEPEST_NESTING) throw STUCK;
  const value = valueOf(run, unwrap(expression), environment);
  run.nesting--;
  return value;
}
