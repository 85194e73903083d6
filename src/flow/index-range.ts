// The values that an index can take, in terms of the length of the list that it indexes.
import {
  consumerOf,
  isFunction,
  keyName,
  numberOf,
  ownerOf,
  parametersOf,
  unwrap,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { comparisonOf, type Relation } from '../syntax/comparison.ts';
import { fileOf } from '../syntax/file.ts';
import { deeper } from '../syntax/memo.ts';
import {
  builtInCalled,
  constantOf,
  declaratorOf,
  homeOf,
  isReassigned,
  reassignmentsIn,
  reassignmentsOf,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { closest, contains, functionAround, precedes } from '../syntax/tree.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is } from '../values/shape.ts';
import { argumentsFor, parameterNamed } from './arguments.ts';
import { callbackLoopOf } from './callback-loops.ts';
import { repetitionsAround } from './repetition.ts';

/** `lengths * length + constant`. */
type Bound = readonly [lengths: number, constant: number];

type IsLength = (node: Node) => boolean;

/** A whole number, with whichever of its bounds are known. */
export interface Range {
  lowest?: Bound;
  highest?: Bound;
}

/** A test of the form `counter + offset relation limit`. */
interface Test {
  offset: number;
  relation: Relation;
  limit: Node;
}

export interface Counter {
  loop: Of<'ForStatement'>;
  variable: Variable;
  start: Node;
  step: number;
  tests: Test[];
}

/** How much a write adds to its variable, where that is a whole number. */
function stepAt(write: Node): number | undefined {
  const change = consumerOf(write);
  if (change.type === 'UpdateExpression') return change.operator === '++' ? 1 : -1;
  if (change.type !== 'AssignmentExpression') return undefined;
  if (change.operator === '=') return offsetFrom(variableOf(write)!, change.right);
  const amount = /^[+-]=$/.test(change.operator) ? numberOf(change.right) : undefined;
  return Number.isInteger(amount) ? (change.operator === '-=' ? -amount! : amount) : undefined;
}

/** The whole number `k` of an expression that is `variable`, `variable + k` or `variable - k`. */
function offsetFrom(variable: Variable, node: Node): number | undefined {
  if (variableOf(node) === variable) return 0;
  const isSum = node.type === 'BinaryExpression' && /^[+-]$/.test(node.operator) && variableOf(node.left) === variable;
  const amount = isSum ? numberOf(node.right) : undefined;
  return isSum && Number.isInteger(amount) ? (node.operator === '-' ? -amount! : amount) : undefined;
}

function testsOn(variable: Variable, condition: Node | null): Test[] {
  const isBoth = condition?.type === 'LogicalExpression' && condition.operator === '&&';
  return (isBoth ? [condition.left, condition.right] : [condition]).flatMap(test =>
    (test?.type === 'BinaryExpression' ? [test.left, test.right] : []).flatMap(side => {
      const [offset, comparison] = [offsetFrom(variable, side), comparisonOf(side)];
      return offset !== undefined && comparison
        ? [{ offset, relation: comparison.relation, limit: comparison.other }]
        : [];
    }),
  );
}

/** The value that the head of a loop gives to a variable, with `let i = 0` or with `i = 0`. */
function startIn({ init }: Of<'ForStatement'>, variable: Variable): Node | undefined {
  if (init?.type === 'VariableDeclaration')
    return init.declarations.find(({ id }) => variableOf(id) === variable)?.init ?? undefined;
  const isStart = init?.type === 'AssignmentExpression' && init.operator === '=' && variableOf(init.left) === variable;
  return isStart ? init.right : undefined;
}

/** The `for` loop around a read that counts with its variable, if nothing but the update clause changes it meanwhile. */
export function counterAt(read: Node): Counter | undefined {
  const variable = variableOf(read);
  const loop = variable && closest(read, node => node.type === 'ForStatement' && startIn(node, variable) !== undefined);
  if (!variable || loop?.type !== 'ForStatement' || !loop.update || contains(loop.init!, read)) return undefined;
  // A closure shares any variable but the loop's own `let`, and may run at any time.
  const isShared = variable.scope.block !== loop;
  if (
    isShared &&
    [read, ...reassignmentsOf(variable)].some(use => (functionAround(use) ?? fileOf(use).ast) !== homeOf(variable))
  )
    return undefined;
  const [write, another] = reassignmentsIn(variable, loop).filter(each => !contains(loop.init!, each));
  const updates = loop.update.type === 'SequenceExpression' ? loop.update.expressions : [loop.update];
  const step = write && !another && updates.some(update => update === consumerOf(write)) ? stepAt(write) : undefined;
  return step
    ? { loop, variable, start: startIn(loop, variable)!, step, tests: testsOn(variable, loop.test) }
    : undefined;
}

const add = (a: Bound | undefined, b: Bound | undefined, sign = 1): Bound | undefined =>
  a && b && [a[0] + sign * b[0], a[1] + sign * b[1]];

/** The range of a variable that moves one way from `first`, and has just passed the tests. */
function moving(first: Range, isRising: boolean, tests: readonly Test[], isLength: IsLength): Range {
  const [limit] = tests.flatMap(({ offset, relation, limit: other }) => {
    const range = relation.startsWith(isRising ? '<' : '>') ? rangeOf(other, isLength) : undefined;
    const margin = relation.endsWith('=') ? 0 : isRising ? -1 : 1;
    const last = add(isRising ? range?.highest : range?.lowest, [0, margin - offset]);
    return last ? [last] : [];
  });
  return isRising ? { lowest: first.lowest, highest: limit } : { lowest: limit, highest: first.highest };
}

function rangeOfCounter({ loop, start, step, tests }: Counter, at: Node, isLength: IsLength): Range | undefined {
  const first = rangeOf(start, isLength);
  // Counting up by one from zero cannot step over a length.
  const reachesLength = (test: Test) =>
    test.relation === '!==' && test.offset === 0 && step === 1 && numberOf(start) === 0 && isLength(test.limit);
  const passed = tests.map((test): Test => (reachesLength(test) ? { ...test, relation: '<' } : test));
  return first && moving(first, step > 0, contains(loop.body, at) ? passed : [], isLength);
}

/** The tests of the `while` loop around a read, if the iteration has not written to the variable since. */
function testsStillTrue(variable: Variable, read: Node): Test[] {
  const [innermost] = repetitionsAround(read);
  const loop = innermost?.node;
  const isUntouched =
    loop?.type === 'WhileStatement' &&
    contains(loop.body, read) &&
    reassignmentsOf(variable).every(write => functionAround(write) === functionAround(loop)) &&
    reassignmentsIn(variable, loop).every(write => precedes(read, write));
  return isUntouched ? testsOn(variable, loop.test) : [];
}

/** The range of a variable or parameter that starts from constants, and only ever moves by constants. */
function rangeOfStepped(variable: Variable, read: Node, isLength: IsLength): Range | undefined {
  const [binding] = variable.identifiers;
  const parameter = binding && parameterNamed(binding);
  const declarator = declaratorOf(variable);
  // A `var` can be read before it has a value.
  const isSet =
    declarator &&
    (declarator.parent.kind !== 'var' || (precedes(declarator, read) && contains(declarator.parent.parent, read)));
  const values = parameter ? argumentsFor(parameter) : [isSet ? declarator.init : undefined];
  const steps = reassignmentsOf(variable).map(stepAt);
  const starts: (number | undefined)[] = [];
  for (const value of values) {
    const offset = parameter && value ? offsetFrom(variable, value) : undefined;
    if (offset === undefined) starts.push(value ? numberOf(resolved(value)) : undefined);
    else steps.push(offset);
  }
  if (starts.length === 0 || ![...starts, ...steps].every(Number.isInteger)) return undefined;
  const sorted = (starts as number[]).sort((a, b) => a - b);
  const first: Range = { lowest: [0, sorted[0]!], highest: [0, sorted.at(-1)!] };
  const [rises, falls] = [steps.some(step => step! > 0), steps.some(step => step! < 0)];
  if (rises === falls) return rises ? {} : first;
  return moving(first, rises, testsStillTrue(variable, read), isLength);
}

function rangeOfCallbackIndex(variable: Variable, isLength: IsLength): Range | undefined {
  const binding = variable.identifiers[0];
  const callback = binding?.parent;
  const callbackLoop = isFunction(callback) && !isReassigned(variable) ? callbackLoopOf(callback) : undefined;
  if (!isFunction(callback) || !callbackLoop?.source) return undefined;
  const { source, call, isBuiltIn, method } = callbackLoop;
  if (parametersOf(callback)[method.startsWith('reduce') ? 2 : 1] !== binding) return undefined;
  if (builtInCalled(call) !== 'Array.from')
    return isBuiltIn && is(shapeOf(source), 'array') ? { lowest: [0, 0] } : undefined;
  const [only, another] = source.type === 'ObjectExpression' ? source.properties : [];
  const count =
    only?.type === 'Property' && !another && keyName(only) === 'length' ? rangeOf(only.value, isLength) : undefined;
  return { lowest: [0, 0], highest: add(count?.highest, [0, -1]) };
}

/** Undefined unless the expression is certainly a whole number. */
export function rangeOf(expression: Node, isLength: IsLength): Range | undefined {
  const node = unwrap(expression);
  const constant = numberOf(node);
  if (constant !== undefined)
    return Number.isInteger(constant) ? { lowest: [0, constant], highest: [0, constant] } : undefined;
  if (isLength(node)) return { lowest: [1, 0], highest: [1, 0] };
  return deeper(undefined, (): Range | undefined => {
    if (node.type === 'BinaryExpression' && (node.operator === '+' || node.operator === '-')) {
      const [left, right] = [rangeOf(node.left, isLength), rangeOf(node.right, isLength)];
      if (!left || !right) return undefined;
      return node.operator === '+'
        ? { lowest: add(left.lowest, right.lowest), highest: add(left.highest, right.highest) }
        : { lowest: add(left.lowest, right.highest, -1), highest: add(left.highest, right.lowest, -1) };
    }
    const variable = variableOf(node);
    if (!variable) return undefined;
    const counter = counterAt(node);
    if (counter) return rangeOfCounter(counter, node, isLength);
    const value = constantOf(node);
    if (value) return rangeOf(value, isLength);
    return rangeOfCallbackIndex(variable, isLength) ?? rangeOfStepped(variable, node, isLength);
  });
}

export function isNeverNegative({ lowest }: Range): boolean {
  return lowest !== undefined && lowest[0] >= 0 && lowest[1] >= 0;
}

export function isInRange(range: Range): boolean {
  const { highest } = range;
  return isNeverNegative(range) && highest !== undefined && highest[0] <= 1 && highest[1] < 0;
}

export function isPositiveWhole(expression: Node): boolean {
  return (rangeOf(expression, () => false)?.lowest?.[1] ?? 0) > 0;
}

/** Whether a comparison is of whole numbers. Neither is NaN then, so its negation is the opposite comparison. */
export function comparesWholeNumbers({ left, right }: Of<'BinaryExpression'>): boolean {
  const isLength = (node: Node) => {
    const owner = ownerOf(node, 'length');
    return owner !== undefined && is(shapeOf(owner), 'array', 'string');
  };
  return [left, right].every(side => rangeOf(side, isLength) !== undefined);
}

/** Whether a counter that rises by one from zero takes the last index of the list as its last value. */
export function endsAtLength({ tests: [test, another] }: Counter, isLength: IsLength): boolean {
  if (!test || another) return false;
  if (test.relation === '!==') return test.offset === 0 && isLength(test.limit);
  const { lowest, highest } = rangeOf(test.limit, isLength) ?? {};
  const isExact = lowest?.[0] === 1 && highest?.[0] === 1 && lowest[1] === highest[1];
  return isExact && test.relation.startsWith('<') && highest[1] - test.offset === (test.relation === '<' ? 0 : -1);
}
