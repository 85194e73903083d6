// The move that evaluates code earlier, later, or fewer times.
import { callbackLoopOf, isEager } from '../flow/callback-loops.ts';
import { commute, effectsOfCallback, isPure, mayThrow } from '../flow/effects.ts';
import { actionsOf, evaluatedIn } from '../flow/effects/actions.ts';
import { isPlainGetter } from '../flow/effects/implicit-calls.ts';
import { areNone, changesNothing } from '../flow/effects/record.ts';
import { mayFail, mayFailVariously, mayNotConvert } from '../flow/effects/throwing.ts';
import { isFresh } from '../flow/freshness.ts';
import { runsInPlace } from '../flow/history.ts';
import { isChangedIn, listStaysUnchanged } from '../flow/list-stability.ts';
import { mayBeAbsentHere, mayHoldAbsent } from '../flow/missing-values.ts';
import { testAt } from '../flow/narrowing.ts';
import {
  hasNarrowableElements,
  isAlwaysThere,
  isConditional,
  isNarrowedOutOfSight,
  isReadable,
  isReadAnyway,
} from '../flow/presence.ts';
import { isOtherThan, isVisiblyChanged, mentionsIn, staysUnchanged } from '../flow/stability.ts';
import { stopsOnlyAtNull } from '../lists/inference/layout.ts';
import { type ListCall, type ListType } from '../lists/list-type.ts';
import { chainOf } from '../lists/operations.ts';
import {
  callOf,
  isClass,
  isOptional,
  isPropertyName,
  isStatement,
  isWritten,
  keyName,
  unwrap,
  type Node,
} from '../syntax/ast.ts';
import { quoted, type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { isPath } from '../syntax/same.ts';
import { globalName, rootOf, variableOf } from '../syntax/scope.ts';
import {
  ancestorsBelow,
  childrenOf,
  closest,
  contains,
  descendants,
  functionAround,
  itself,
  precedes,
  siblingsOf,
  within,
} from '../syntax/tree.ts';
import { calleeOf, functionOf } from '../values/definitions.ts';
import { shapeOf } from '../values/shape-of.ts';
import { elementOf, is, present, PRIMITIVES } from '../values/shape.ts';
import { statementFor } from './add-statement.ts';
import { Draft, refuse } from './draft.ts';

/** Notes a condition unless `moved` can be evaluated on the other side of each of `others`. */
export function reorder(draft: Draft, moved: Node, others: readonly Node[]): void {
  const other = others.find(each => !commute(moved, each));
  if (other) draft.assumes('movable', quoted(moved, 'the moved code'));
}

/** Notes a condition unless an expression may be evaluated fewer times, or not at all. */
export function evaluateLess(draft: Draft, expression: Node): void {
  if (!isPure(expression)) draft.provided(`${quoted(expression, 'the skipped code')} has no side effects`);
}

/** Notes a condition unless an expression gives the same, and cannot throw, when it is evaluated more often. */
export function evaluateMore(draft: Draft, expression: Node): void {
  evaluateLess(draft, expression);
  if (mayThrow(expression)) draft.assumes('total', quoted(expression, 'the moved code'));
}

/** Notes a condition unless a test that runs from the last element to the first may run the other way. */
export function testForwards(draft: Draft, test: Node): void {
  if (!isPure(test) || mayFailVariously(test)) draft.provided('the elements may be tested from first to last');
}

/** Whether a path goes through a getter that works its value out. */
function isWorkedOut(path: Node): boolean {
  return evaluatedIn(path).some(node =>
    actionsOf(node).some(action =>
      action.does === 'anything'
        ? node.type === 'MemberExpression'
        : action.does === 'hook' && !isPlainGetter(action.fn),
    ),
  );
}

/** Whether an expression may be written out again, and gives the very same value there. */
export function canRepeat(expression: Node): boolean {
  return isPure(expression) && !isWorkedOut(expression);
}

/** Notes a condition if a path that is to be read only once may give another value on a later read. */
export function mergeReads(draft: Draft, path: Node, name: string): void {
  if (isWorkedOut(path)) draft.provided(`${name} gives the same each time, and never throws`);
}

/** Notes a condition unless a callback may be called fewer times. */
export function callLess(draft: Draft, callback: Node): void {
  const effects = effectsOfCallback(callback);
  if (!changesNothing({ ...effects, isOpaque: false })) refuse('the callback changes something');
  if (!areNone(effects)) draft.provided('the callback has no side effects');
  const fn = calleeOf(callback);
  const source = callbackLoopOf(callback)?.source;
  const lacksThis =
    fn !== undefined &&
    fn !== callback &&
    fn.type !== 'ArrowFunctionExpression' &&
    descendants(fn.body).some(({ type }) => type === 'ThisExpression');
  const mayThrowLater = () =>
    fn
      ? lacksThis || mayFail(fn) || (source && fn !== callback && mayHoldAbsent(source))
      : source && mayNotConvert(globalName(callback) ?? '', elementOf(shapeOf(source)));
  // Beside another condition, this one would only be noise.
  if (draft.isProved && mayThrowLater()) draft.assumes('total', 'the callback');
}

const shortenedIn = memo((file: File) =>
  descendants(file.ast).flatMap(node => {
    if (node.type !== 'MemberExpression') return [];
    const name = keyName(node) ?? '';
    return (callOf(node) ? /^(?:pop|shift|splice)$/.test(name) : name === 'length' && isWritten(node))
      ? node.object
      : [];
  }),
);

/**
 * Notes a condition if a callback may shorten the array that it is run over, in sight or through code that cannot be
 * read. `map` would then leave holes, which a spread reads and a fold never makes.
 */
export function checkKeepsLength(draft: Draft, source: Node, callback: Node): void {
  if (!isPath(source) && isFresh(source)) return;
  const { isOpaque, collections } = effectsOfCallback(callback);
  const isOtherField = (list: Node) =>
    [list, source].every(each => unwrap(each).type === 'MemberExpression') &&
    keyName(unwrap(list)) !== keyName(unwrap(source));
  const suspects = [...collections, ...(isOpaque ? shortenedIn(draft.file).filter(list => !isOtherField(list)) : [])];
  if (suspects.some(list => !isOtherThan(list, source, callback)))
    draft.provided(`the callback removes nothing from ${quoted(source, 'the array')}`);
}

/** The parts of a statement that are over before `node` is evaluated. */
function evaluatedBefore(node: Node, statement: Node): Node[] {
  const path = [node, ...ancestorsBelow(node, statement)].filter(each => each !== statement);
  return path.flatMap(inner =>
    childrenOf(inner.parent!).filter(other => precedes(other, inner) && !isPropertyName(other)),
  );
}

/** For code with effects that leaves its statement for a new one in front. Code without any is `evaluateOnce`'s matter. */
export function checkMovedToFront(draft: Draft, expression: Node, statement: Node, together: readonly Node[]): void {
  if (isStatement(expression) || expression === statement || isPure(expression)) return;
  if (isConditional(expression, statement))
    draft.provided(`${quoted(expression, 'the moved code')} has no side effects`);
  const isValue = (node: Node) =>
    !/Pattern$/.test(node.type) && !(node.parent?.type === 'VariableDeclarator' && node.parent.id === node);
  reorder(
    draft,
    expression,
    evaluatedBefore(expression, statement).filter(other => isValue(other) && !together.includes(other)),
  );
}

export interface Hoisting {
  /** The path, such as `this.items`, that is read once instead of on every iteration. */
  source: Node;
  /** The places that read it now. Some may be in later statements of the same list. */
  uses: readonly Node[];
  /** The loop, or the call that iterates. */
  region: Node;
  /** For a linked list: its type, and the field in which its cells hold the elements. */
  list?: { type: ListType; field?: string };
  /** The mentions of `source` through which it is changed in ways that the rewrite mirrors. */
  mirrored?: readonly Node[];
  /** Whether the new code takes a source that is null or undefined. */
  takesMissing?: boolean;
}

function checkUnchanged(draft: Draft, { source, list, mirrored }: Hoisting, statement: Node, name: string): void {
  if (list ? listStaysUnchanged(source, list.type, statement, list.field) : staysUnchanged(source, statement, mirrored))
    return;
  if (list ? isChangedIn(source, list.type, statement) : isVisiblyChanged(source, statement, mirrored))
    refuse('the loop changes the source');
  if (mirrored?.length) draft.provided(`nothing else changes ${name} while the loop runs`);
  else draft.assumes('unchanged', name);
}

/** Notes what would make the callback around a node run on the spot, in words that its reader can check. */
function doubtEagerness(draft: Draft, node: Node): void {
  const fn = functionAround(node);
  const loop = fn && !fn.async && !fn.generator ? callbackLoopOf(fn) : undefined;
  if (loop?.isBuiltIn && loop.source && !isEager(loop))
    draft.assumes('array', quoted(loop.source, 'what the loop runs over'));
  else draft.provided('the callback is not called after this statement');
}

/** Shows that a collection can be read once, in front of a repetition, and gives the statement to add that before. */
export function evaluateOnce(draft: Draft, hoisting: Hoisting): Node {
  const { source, uses, region, list, mirrored = [] } = hoisting;
  const first = statementFor(region) ?? refuse('no statement runs just before the repetition');
  const variable = variableOf(rootOf(source));
  const binding = variable?.identifiers[0];
  if (isOptional(source) || (binding && contains(first, binding))) refuse('the source is not there beforehand');
  const binderOf = (node: Node) => closest(node, each => isClass(each) || /^Function/.test(each.type));
  const isOfOther = (node: Node) => binderOf(node) !== binderOf(first);
  if (rootOf(source).type === 'ThisExpression' && [source, ...uses, ...mirrored].some(isOfOther))
    refuse('a function inside has a `this` of its own');
  const isHead = variable !== undefined && list?.type.variables?.includes(variable) === true;
  const name = isHead || unwrap(source).type === 'ThisExpression' ? 'the list' : quoted(source, 'the list');
  const end = uses.reduce((last, use) => Math.max(last, use.range[1]), first.range[1]);
  const statements = within(siblingsOf(first) ?? [first], { range: [first.range[0], end] }, itself);
  for (const statement of statements) checkUnchanged(draft, hoisting, statement, name);
  const runsAtOnce = (use: Node) =>
    runsInPlace(use, statements.find(each => contains(each, use)) ?? refuse('a use is out of reach'));
  const late = uses.find(use => !runsAtOnce(use));
  if (late) doubtEagerness(draft, late);
  mergeReads(draft, source, name);
  const own = uses.filter(use => contains(first, use));
  if (isHead || isReadAnyway(source, own, first) || isAlwaysThere(source, own, first)) return first;
  const isTested = mentionsIn(source, first).some(mention => (list ? testAt(mention) === 'presence' : testAt(mention)));
  // A test may be what lets a list's function take it.
  const mayNeedTest = list && (isTested || own.some(use => isConditional(use, first)));
  if (hoisting.takesMissing && !mayNeedTest && isReadable(source, own, first)) return first;
  if (isTested) refuse('the loop allows for a missing source');
  if (draft.isTypeScript && isNarrowedOutOfSight(source, first)) refuse('the source has another type in front');
  if (hasNarrowableElements(source)) draft.provided(`${name} has the same type in front of the loop`);
  else draft.assumes('present', name);
  return first;
}

/** Notes a condition unless a value's methods are those of an array. */
export function checkArray(draft: Draft, value: Node, description: string): void {
  if (!is(present(shapeOf(value)), 'array')) draft.assumes('array', quoted(value, description));
}

/** Notes a condition unless a value is there, for new code that treats a missing one differently. */
export function checkPresent(draft: Draft, value: Node, description: string): void {
  // Beside another condition, this one would only be noise.
  if (draft.isProved && mayBeAbsentHere(value)) draft.assumes('present', quoted(value, description));
}

/** For a list that goes to another of the project's functions, which may take fewer kinds of value for an empty one. */
export function checkIsListOrEnd(draft: Draft, call: ListCall): void {
  const { list, type } = call;
  const walker = call.callee && functionOf(call.callee);
  if (type.fields.length === 0 || (walker && stopsOnlyAtNull(walker))) return;
  const isFalsy = shapeOf(list).some(({ kind }) => kind !== 'nullish' && PRIMITIVES.includes(kind));
  if (isFalsy) draft.provided(`${quoted(list, 'the value')} is always a list`);
  const test = chainOf(call)?.test;
  if (test?.kind !== 'nullish' || !test.ends.includes(undefined)) checkPresent(draft, list, 'the list');
}
