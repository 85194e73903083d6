// Recursion that misses its end overflows the stack, but a loop that misses it would hang.
import { isUnaffected, type Effects } from '../../flow/effects.ts';
import { keyName, numberOf, type Node, type Of } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { readsIn, referencedBy, resolved, variableOf } from '../../syntax/scope.ts';
import { descendants, ownNodes } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';
import { js, source, withNegation } from '../code.ts';
import { refuse } from '../draft.ts';
import { localsOf } from './activation.ts';
import { isCounter, isWhole, type Cursor } from './cursors.ts';
import { exitsIn, jumpsIn, pathsIn, testsIn, type Path } from './paths.ts';
import { readsAny, variablesOf, type Site, type Slot } from './slots.ts';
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
  // An array never equals `''`, and would go on to another exit.
  const comparesWithText = ({ kind, node }: ViewUse) =>
    kind === 'fewer' &&
    node.type === 'BinaryExpression' &&
    [node.left, node.right].some(side => is(shapeOf(side), 'string'));
  const text = views.find(view => !is(present(view.shape), 'string') && view.uses.some(comparesWithText));
  if (text && exitsIn(root).length > 1) draft.provided('what is compared with an empty string is a string');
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

/** Whether every path on which a comparison would give `answer` leaves the function without another call. */
function endsAt({ end }: Path, comparison: Node, answer: boolean): boolean {
  const answerOf = (test: Node): boolean | undefined => {
    if (test.type !== 'LogicalExpression' || test.operator === '??') return test === comparison ? answer : undefined;
    const deciding = test.operator === '||';
    return [test.left, test.right].map(answerOf).includes(deciding) ? deciding : undefined;
  };
  if (end.kind !== 'branch') return end.kind === 'exit';
  const taken = end.equals ? undefined : answerOf(end.test);
  const sides = taken === undefined ? [end.then, end.otherwise] : [taken ? end.then : end.otherwise];
  return sides.every(side => endsAt(side, comparison, answer));
}

/** Whether each call does arithmetic on the parameter, so that NaN is passed on as NaN. */
function keepsNaN(slot: Slot): boolean {
  const isArithmetic = (value: Node): boolean => {
    const node = resolved(value);
    if (node.type !== 'BinaryExpression') return variablesOf(slot).includes(variableOf(node)!);
    return /^[-+*/%]$/.test(node.operator) && deeper(false, () => [node.left, node.right].some(isArithmetic));
  };
  return [...slot.given.values()].every(value => value && isArithmetic(value));
}

const leavesFunction = (statement: Node) =>
  ownNodes(statement).some(({ type }) => type === 'ReturnStatement' || type === 'ThrowStatement');

/**
 * An index that is only tested for equality with its bound is tested for having reached it. An order between whole
 * numbers is given its opposite, which the loop's condition may need.
 */
export function boundCounter(
  site: Site,
  slot: Slot,
  slots: readonly Slot[],
  followsLinks: boolean,
  effects: Effects,
): void {
  const { draft, fn, root, substitutes } = site;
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
  const hasOneExit =
    !followsLinks &&
    !fn.generator &&
    exitsIn(root).length === 1 &&
    !pathsIn(root).some(({ before }) => before.some(leavesFunction));
  // With NaN, recursion that only stops where this test holds never returned.
  const [first] = testsIn(root);
  const isSoleExit =
    hasOneExit &&
    orders.length === 1 &&
    orders[0] === first &&
    endsAt(root, first!, true) &&
    slots.every(each => !variablesOf(each).some(variable => readsIn(variable, first!).length > 0) || keepsNaN(each));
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
    const isEnd = endsAt(root, node, node.operator.startsWith('='));
    // Past any other equality, or past a bound that has moved, the recursion may go on to another end.
    const isOfOneCall = (part: Node) => substitutes.has(part) || localsOf(fn).includes(referencedBy(part)!);
    if (isMet && !(isEnd && isUnaffected(bound, effects) && !descendants(bound).some(isOfOneCall))) continue;
    if (!isMet) draft.provided(`${quoted(index, 'the index')} never skips past ${quoted(bound, 'its bound')}`);
    if (!isEnd) continue;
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
