// The values that an index can take, in terms of the length of the list that it indexes.
import { is } from '../lists/shapes/shape.ts';
import { shapeOf } from '../lists/shapes/values.ts';
import { consumerOf, isFunction, numberOf, parametersOf, unwrap, type Node, type Of } from '../syntax/ast.ts';
import { comparisonOf, type Relation } from '../syntax/comparison.ts';
import { deeper } from '../syntax/memo.ts';
import { constantOf, declaratorOf, reassignmentsOf, variableOf, type Variable } from '../syntax/scope.ts';
import { contains } from '../syntax/tree.ts';
import { iterationOf } from './repetition.ts';

/** `lengths * length + constant`. */
type Bound = readonly [lengths: number, constant: number];

/** A whole number, with whichever of its bounds are known. */
export interface Range {
  lowest?: Bound;
  highest?: Bound;
}

export interface Counter {
  loop: Of<'ForStatement'>;
  variable: Variable;
  start: Node;
  step: number;
  /** The loop's test, as `counter relation limit`. */
  tests: { relation: Relation; limit: Node }[];
}

/** The `for` loop that counts with a variable, if nothing but its update clause changes it. */
export function counterOf(variable: Variable | undefined): Counter | undefined {
  const declarator = declaratorOf(variable);
  const loop = declarator?.parent.parent;
  const [write, another] = variable ? reassignmentsOf(variable) : [];
  if (
    !variable ||
    !declarator?.init ||
    loop?.type !== 'ForStatement' ||
    !write ||
    another ||
    !loop.update ||
    !contains(loop.update, write)
  )
    return undefined;
  const change = consumerOf(write);
  const amount =
    change.type === 'UpdateExpression'
      ? 1
      : change.type === 'AssignmentExpression' && /^[+-]=$/.test(change.operator)
        ? numberOf(change.right)
        : undefined;
  if (amount === undefined || !Number.isInteger(amount) || !('operator' in change)) return undefined;
  const conjuncts =
    loop.test?.type === 'LogicalExpression' && loop.test.operator === '&&'
      ? [loop.test.left, loop.test.right]
      : [loop.test];
  const tests = conjuncts.flatMap(test => {
    const side =
      test?.type === 'BinaryExpression'
        ? [test.left, test.right].find(each => variableOf(each) === variable)
        : undefined;
    const comparison = side && comparisonOf(side);
    return comparison ? [{ relation: comparison.relation, limit: comparison.other }] : [];
  });
  return { loop, variable, start: declarator.init, step: change.operator.startsWith('-') ? -amount : amount, tests };
}

const add = (a: Bound | undefined, b: Bound | undefined, sign = 1): Bound | undefined =>
  a && b && [a[0] + sign * b[0], a[1] + sign * b[1]];

function rangeOfCounter(
  { loop, start, step, tests }: Counter,
  at: Node,
  isLength: (node: Node) => boolean,
): Range | undefined {
  const first = rangeOf(start, isLength);
  if (!first) return undefined;
  const limits = (contains(loop.body, at) ? tests : []).flatMap(({ relation, limit }) => {
    const range = relation.startsWith(step > 0 ? '<' : '>') ? rangeOf(limit, isLength) : undefined;
    const last = add(step > 0 ? range?.highest : range?.lowest, [0, relation.endsWith('=') ? 0 : -Math.sign(step)]);
    return last ? [last] : [];
  });
  return step > 0 ? { lowest: first.lowest, highest: limits[0] } : { lowest: limits[0], highest: first.highest };
}

function isCallbackIndex(variable: Variable | undefined): boolean {
  const binding = variable?.identifiers[0];
  const iteration = isFunction(binding?.parent) ? iterationOf(binding.parent) : undefined;
  if (!variable || !iteration?.isBuiltIn || reassignmentsOf(variable).length > 0 || !isFunction(binding?.parent))
    return false;
  return (
    parametersOf(binding.parent)[iteration.method.startsWith('reduce') ? 2 : 1] === binding &&
    is(shapeOf(iteration.source!), 'array')
  );
}

/** Undefined unless the expression is certainly a whole number. */
export function rangeOf(expression: Node, isLength: (node: Node) => boolean): Range | undefined {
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
    const counter = counterOf(variableOf(node));
    if (counter) return rangeOfCounter(counter, node, isLength);
    const value = constantOf(node);
    return value ? rangeOf(value, () => false) : isCallbackIndex(variableOf(node)) ? { lowest: [0, 0] } : undefined;
  });
}

export function isNeverNegative({ lowest }: Range): boolean {
  return lowest !== undefined && lowest[0] >= 0 && lowest[1] >= 0;
}

export function isInRange(range: Range): boolean {
  const { highest } = range;
  return isNeverNegative(range) && highest !== undefined && highest[0] <= 1 && highest[1] < 0;
}
