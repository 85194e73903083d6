// Recursion that stops only on an exact match can run past the end of an array, and then ends in a RangeError.
// A loop would hang, so it throws that error itself.
import { parameterNamed } from '../../flow/arguments.ts';
import { isUnaffected } from '../../flow/effects.ts';
import { Edit } from '../../legacy/edit.ts';
import { consumerOf, isNullish, keyName, numberOf, ownerOf, unwrap, type Node } from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { labelOf } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { referencedBy, resolved, variableOf, type Variable } from '../../syntax/scope.ts';
import { contains, descendants } from '../../syntax/tree.ts';
import { allSteps, type Step } from './steps.ts';
import { Turn, type Carried } from './turn.ts';

/** The name of the sliced array whose length being 1 is the only way out. */
export function arrayEndingAtOne({ carried }: Turn, steps: readonly Step[]): string | undefined {
  const branches = allSteps(steps).filter(step => step.kind === 'branch');
  const stops = branches.filter(({ then, otherwise }) =>
    [then, otherwise].some(side => !allSteps(side).some(({ kind }) => kind === 'recur')),
  );
  const test = stops.length === 1 ? unwrap(stops[0]!.test.node) : undefined;
  const list = test?.type === 'BinaryExpression' ? ownerOf(test.left, 'length') : undefined;
  const comparison = list && comparisonOf(consumerOf(list));
  const sliced = carried.find(({ variable, window }) => window && variable === variableOf(list));
  return comparison?.relation.endsWith('==') && numberOf(comparison.other) === 1 ? sliced?.name : undefined;
}

/** The check before the loop, where only an array that starts empty is run past. */
export function emptyGuard(turn: Turn, steps: readonly Step[]): string[] {
  const { edit } = turn;
  const name = arrayEndingAtOne(turn, steps);
  return name === undefined ? [] : [throwing(edit, `${name}.length === 0`, `${name} is empty`)];
}

function throwing(edit: Edit, condition: string, message: string): string {
  return edit.compound(`if (${condition})`, [edit.statement(`throw new RangeError(${edit.string(message)})`)]);
}

/** The two sides of each test, if all the tests are of equality. */
function equalitiesIn(steps: readonly Step[]): Node[][] | undefined {
  const tests = allSteps(steps).flatMap(step => (step.kind === 'branch' ? [unwrap(step.test.node)] : []));
  for (const test of tests) if (test.type === 'LogicalExpression') tests.push(test.left, test.right);
  const sides = tests
    .filter(({ type }) => type !== 'LogicalExpression')
    .map(test => (test.type === 'BinaryExpression' && /^[=!]=/.test(test.operator) ? [test.left, test.right] : []));
  const isPlain =
    sides.length > 0 && sides.every(pair => pair.length > 0) && !allSteps(steps).some(({ kind }) => kind === 'nested');
  return isPlain ? sides : undefined;
}

/** Whether an expression has the same value on every iteration. */
function isSteady({ fn, carried, effects }: Turn, expression: Node): boolean {
  const moves = (variable: Variable | undefined) =>
    variable?.identifiers.some(
      binding =>
        binding !== fn.id &&
        contains(fn, binding) &&
        (!parameterNamed(binding) || carried.some(each => each.variable === variable)),
    );
  const reads = descendants(expression);
  return (
    isUnaffected(expression, effects) &&
    !reads.some(node => node.type === 'ThisExpression' || moves(referencedBy(node)))
  );
}

/** Whether an equality gives the same answer for every empty rest of the array, and is not a test for that. */
function ignoresEnd(turn: Turn, { variable }: Carried, [left, right]: Node[]): boolean {
  const [own, other] = isSteady(turn, left!) ? [right!, left!] : [left!, right!];
  if (!isSteady(turn, other) || isNullish(other) || (numberOf(resolved(other)) === 0 && ownerOf(own, 'length')))
    return false;
  const read = resolved(own);
  const pattern = variableOf(read)?.identifiers[0]?.parent;
  const source =
    read.type === 'MemberExpression' && keyName(read) !== undefined
      ? read.object
      : pattern?.type === 'ArrayPattern' && pattern.parent.type === 'VariableDeclarator'
        ? pattern.parent.init
        : undefined;
  return variable !== undefined && variableOf(source) === variable;
}

/** The array whose length, or length less a constant, an equality compares an index with, if the index can skip it. */
function boundSkippedBy(turn: Turn, { variable, args }: Carried, [left, right]: Node[]): Node | undefined {
  const bound = variableOf(left) === variable ? right : variableOf(right) === variable ? left : undefined;
  const isLess = bound?.type === 'BinaryExpression' && bound.operator === '-' && (numberOf(bound.right) ?? 0) > 0;
  const strides = [...args.values()].map(argument =>
    argument?.type === 'BinaryExpression' && argument.operator === '+' && variableOf(argument.left) === variable
      ? (numberOf(argument.right) ?? 0)
      : 0,
  );
  const canSkip = strides.every(stride => stride > 0) && (isLess || strides.some(stride => stride > 1));
  return bound && variable && canSkip && isSteady(turn, bound)
    ? ownerOf(isLess ? bound.left : bound, 'length')
    : undefined;
}

/** The check before each next iteration, where no test would ever stop the loop once it is past the end. */
export function endGuard(turn: Turn, steps: readonly Step[]): string[] {
  const { edit, carried } = turn;
  const equalities = arrayEndingAtOne(turn, steps) === undefined ? equalitiesIn(steps) : undefined;
  if (!equalities) return [];
  for (const each of carried) {
    const { window, name } = each;
    if (window && equalities.every(sides => ignoresEnd(turn, each, sides)))
      return [throwing(edit, `${window.index} >= ${name}.length`, `ran past the end of ${name}`)];
    const [array, ...others] = equalities.map(sides => boundSkippedBy(turn, each, sides));
    if (array && others.every(other => other && isSame(other, array)))
      return [throwing(edit, `${name} > ${edit.receiver(array)}.length`, `ran past the end of ${labelOf(array)}`)];
  }
  return [];
}
