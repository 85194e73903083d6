// A linear length that is counted again on every iteration.
import { lengthOf, questionAbout, smallBoundOn } from '../../flow/count-questions.ts';
import { hasFewIterations } from '../../flow/iteration-count.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { variesIn } from '../../flow/stability.ts';
import { steadyRegion } from '../../flow/steady-region.ts';
import { areExclusive } from '../../flow/tail-position.ts';
import type { ListCall } from '../../lists/list-type.ts';
import { knownCallAt, linearCallAt } from '../../lists/operations.ts';
import { listSites } from '../../lists/sites.ts';
import { callOf, consumerOf, methodCall, type Node } from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { groupBy, groupBySame } from '../../syntax/groups.ts';
import { readsIn, reassignmentsIn, variableOf } from '../../syntax/scope.ts';
import { byPosition, contains, functionAround } from '../../syntax/tree.ts';
import { findSelfRecursions } from '../recursion/list-recursion.ts';
import { parameterFor } from '../recursion/rest.ts';
import { isSameInRecursion, mentionsCounter } from './counting-recursion.ts';
import { isRelinkedIn } from './relinking.ts';

export interface RepeatedLength {
  /** `changing` is the test of a loop that changes the list. */
  kind: 'recounted' | 'changing' | 'recursive';
  /** The call, or the `length` of the array that it makes. */
  count: Node;
  call: ListCall;
  /** The outermost repetition that does not change the list. Only `recounted` has one. */
  region: Repetition | undefined;
}

/** The operands of which one would be the list, if the node were a count. A closure's count has none. */
function subjectsOf(node: Node): Node[] | undefined {
  if (node.type === 'MemberExpression') return callOf(node) ? undefined : [node.object];
  if (node.type !== 'CallExpression' || node.arguments.length > 2) return undefined;
  const method = methodCall(node);
  const [argument] = node.arguments;
  return [argument ?? method?.receiver, method?.name === 'pipe' ? method.receiver : undefined].filter(
    subject => subject !== undefined,
  );
}

function countAt(node: Node): Pick<RepeatedLength, 'count' | 'call'> | undefined {
  const length = node.type === 'CallExpression' ? lengthOf(node) : undefined;
  const call = length ? knownCallAt(node) : linearCallAt(node, 'length');
  if (call?.operation.role !== (length ? 'toArray' : 'length') || call.operation.remembered) return undefined;
  // A test for emptiness is for `prefer-is-empty`, whose fix leaves nothing to count.
  return questionAbout(length ?? node) ? undefined : { count: length ?? node, call };
}

function findInLoop(node: Node, subjects: readonly Node[]): RepeatedLength | undefined {
  const around = repetitionsAround(node);
  // Asking what a call is may need the checker, or trials of its body, so the cheap tests come first.
  if (!around[0] || (subjects.length > 0 && subjects.every(subject => variesIn(subject, around[0]!)))) return undefined;
  const found = countAt(node);
  if (!found) return undefined;
  const isSteady = (repetition: Repetition) => !isRelinkedIn(found.call, repetition.repeated, repetition);
  const outermost = steadyRegion(node, found.call.list, isSteady);
  const region = outermost && around.filter(each => contains(outermost.node, each.node)).findLast(isSteady);
  return region && { kind: 'recounted', ...found, region };
}

/** Whether a loop gives a variable a list that it makes from the last one, as in `rest = tail(rest)`. */
function isSteppedIn(list: Node, loop: Node): boolean {
  const variable = variableOf(list);
  const writes = variable ? reassignmentsIn(variable, loop) : [];
  return writes.length > 0 && writes.every(write => readsIn(variable!, consumerOf(write)).length > 0);
}

/** The test of a loop that lengthens or shortens the list, as in `while (list.size() > limit) list.pop()`. */
function findInTest(node: Node): RepeatedLength | undefined {
  const [repetition] = repetitionsAround(node);
  const loop = repetition?.node;
  if (!repetition || !loop || !('test' in loop) || !loop.test || !contains(loop.test, node)) return undefined;
  const found = smallBoundOn(node) === undefined ? countAt(node) : undefined;
  if (!found || hasFewIterations(repetition)) return undefined;
  const isChanging = isSteppedIn(found.call.list, loop) || isRelinkedIn(found.call, loop, repetition);
  return isChanging ? { kind: 'changing', ...found, region: undefined } : undefined;
}

/** The bound of a recursion that counts, as in `i < length(list) ? visit(i + 1) : done`. */
function findInRecursion(node: Node): RepeatedLength | undefined {
  const outer = node.parent?.type === 'BinaryExpression' && node.parent.operator === '-' ? node.parent : node;
  const other = comparisonOf(outer)?.other;
  const found = other && mentionsCounter(other) ? countAt(node) : undefined;
  return found && isSameInRecursion(found.call.list, node) && !isRelinkedIn(found.call, functionAround(node)!)
    ? { kind: 'recursive', ...found, region: undefined }
    : undefined;
}

/** The count of what is left of a list, on each level of a recursion down it. */
function findOnWayDown(node: Node, subjects: readonly Node[]): RepeatedLength | undefined {
  const fn = functionAround(node);
  const recursion = findSelfRecursions(fileOf(node)).find(each => each.fn === fn);
  const isShortened = (list: Node) =>
    recursion?.calls.some(
      ({ node: call, rests }) =>
        !areExclusive(node, call) && rests.some(({ of }) => of === parameterFor(list, recursion)),
    );
  const found = subjects.some(isShortened) && smallBoundOn(node) === undefined ? countAt(node) : undefined;
  return found && isShortened(found.call.list) ? { kind: 'recursive', ...found, region: undefined } : undefined;
}

/** The counts, in one list for each repetition and list. */
export function findRepeatedLengths(file: File): RepeatedLength[][] {
  const counts = listSites(file, 'length').flatMap(node => {
    const subjects = subjectsOf(node);
    return (
      (subjects &&
        (findInLoop(node, subjects) ?? findInTest(node) ?? findInRecursion(node) ?? findOnWayDown(node, subjects))) ??
      []
    );
  });
  counts.sort((a, b) => byPosition(a.count, b.count));
  return groupBy(counts, ({ region, count }) => region?.node ?? count).flatMap(group =>
    groupBySame(group, ({ count }) => count),
  );
}
