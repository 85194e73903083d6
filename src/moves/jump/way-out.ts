// Recursion that misses its end overflows the stack, but a loop that misses it would hang.
import { keyName, numberOf, type Node, type Of } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { resolved, variableOf } from '../../syntax/scope.ts';
import { js, source, withNegation } from '../code.ts';
import { refuse } from '../draft.ts';
import { isCounter, isWhole, readsAny, variablesOf, type Cursor, type Site, type Slot } from './cursors.ts';
import { jumpsIn, testsIn, type Path } from './paths.ts';
import { answerWhenEmpty, type ViewUse } from './view-uses.ts';
import type { View } from './views.ts';

/** The comparisons that a test is made of. */
function comparisonsIn(test: Node): Of<'BinaryExpression'>[] {
  if (test.type === 'LogicalExpression') return [test.left, test.right].flatMap(comparisonsIn);
  return test.type === 'BinaryExpression' ? [test] : [];
}

function stopsWhenEmpty({ end }: Path, uses: readonly ViewUse[]): boolean {
  if (end.kind !== 'branch') return end.kind === 'exit' || (end.then !== undefined && stopsWhenEmpty(end.then, uses));
  const answer = end.equals ? undefined : answerWhenEmpty(end.test, uses);
  return (
    (answer === false || stopsWhenEmpty(end.then, uses)) && (answer === true || stopsWhenEmpty(end.otherwise, uses))
  );
}

/** A slice or `?.` can step on for ever, so the end of the list, a counter or another list must stop the loop. */
export function checkViewsEnd({ draft, root }: Site, views: readonly View[], others: readonly Cursor[]): void {
  const uses = () => views.flatMap(view => view.uses);
  const isCounted = ({ reads, leads, updateAt }: Cursor) =>
    testsIn(root).some(test => readsAny(test, reads)) &&
    (leads || jumpsIn(root).every(({ call }) => updateAt(call)?.argument?.type === 'BinaryExpression'));
  const stepsPastTheEnd = ({ leads, updateAt }: Cursor) =>
    leads && jumpsIn(root).some(({ call }) => updateAt(call)?.argument?.type === 'ChainExpression');
  if (views.length > 0 ? stopsWhenEmpty(root, uses()) : !others.some(stepsPastTheEnd)) return;
  const counters = others.filter(isCounted);
  const orders = testsIn(root)
    .flatMap(comparisonsIn)
    .filter(({ operator }) => OPPOSITES[operator]);
  const isSure = ({ leads, reads }: Cursor) => leads || orders.some(order => readsAny(order, reads));
  if (counters[0] && !counters.some(isSure))
    draft.provided(`${quoted(counters[0].reads[0]!, 'the count')} always reaches the value that ends the recursion`);
  if (counters[0] || views.length === 0) return;
  for (const view of views)
    view.uses = view.uses.map(use => {
      if (use.kind !== 'exactly') return use;
      draft.provided(use.count === 1 ? 'the list is never empty' : `the list has at least ${use.count} elements`);
      return { ...use, kind: 'fewer', count: use.count + 1 };
    });
  if (!stopsWhenEmpty(root, uses())) refuse('nothing stops the loop at the end of the array');
}

const OPPOSITES: Record<string, string | undefined> = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' };

/**
 * An index that is only tested for equality with its bound is tested for having reached it. An order between whole
 * numbers is given its opposite, which the loop's condition may need.
 */
export function boundCounter({ draft, root, substitutes }: Site, slot: Slot, followsLinks: boolean): void {
  const variables = variablesOf(slot);
  const isOwn = (node: Node) => variables.includes(variableOf(node)!);
  const comparisons = testsIn(root)
    .flatMap(comparisonsIn)
    .filter(({ left, right }) => isOwn(left) || isOwn(right));
  const rewrite = (node: Node, left: Node, operator: string, right: Node) => {
    const [yes, no] = [operator, OPPOSITES[operator]!].map(
      each => js`${source(left, substitutes)} ${each} ${source(right, substitutes)}`,
    );
    substitutes.set(node, withNegation(yes!, no!));
  };
  const orders = comparisons.filter(({ operator }) => OPPOSITES[operator]);
  // With NaN, recursion that only stops where this test holds never returned.
  const { end } = root;
  const stopsIfTrue = end.kind === 'branch' && end.test === orders[0] && jumpsIn(end.then).length === 0;
  const isSoleExit = stopsIfTrue && !followsLinks && testsIn(root).length === 1;
  for (const node of orders)
    if (isSoleExit || (isCounter(slot) && [node.left, node.right].every(side => isWhole(side, variables))))
      rewrite(node, node.left, node.operator, node.right);
  if (slot.leads !== 'index' || orders.length > 0) return;
  const steps = [...slot.given.values()];
  const goesUp = steps.every(step => step?.type === 'BinaryExpression' && step.operator === '+');
  const isByOne = steps.every(step => step?.type === 'BinaryExpression' && numberOf(step.right) === 1);
  for (const node of comparisons) {
    const [index, bound] = isOwn(node.left) ? [node.left, node.right] : [node.right, node.left];
    if (goesUp === (numberOf(bound) !== undefined) || !/^[=!]=/.test(node.operator)) continue;
    const isSpan = (low: Node, high: Node) => numberOf(low) === 0 && keyName(resolved(high)) === 'length';
    const isMet = isByOne && slot.starts?.every(start => (goesUp ? isSpan(start, bound) : isSpan(bound, start)));
    if (!isMet) draft.provided(`${quoted(index, 'the index')} never skips past ${quoted(bound, 'its bound')}`);
    const reached = goesUp ? '>=' : '<=';
    rewrite(node, index, node.operator.startsWith('=') ? reached : OPPOSITES[reached]!, bound);
  }
}

/** Whether the opposite of a test can be written without `!(…)`. */
export function hasPlainOpposite({ substitutes }: Site, test: Node): boolean {
  return comparisonsIn(test).every(
    node => source(node, substitutes).negation !== undefined || !OPPOSITES[node.operator],
  );
}
