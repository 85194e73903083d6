// An array that loses its front stays whole, and an index moves along it instead.
import { isPositiveWhole } from '../../flow/index-range.ts';
import { isConditional } from '../../flow/presence.ts';
import { isDiscarded } from '../../flow/repetition.ts';
import { areExclusive } from '../../flow/tail-position.ts';
import { addAfter, addBefore } from '../../moves/add-statement.ts';
import { declareName, localName, type Name } from '../../moves/bindings.ts';
import { increment, js, source, type Code } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkIsPlain } from '../../moves/in-place/claim.ts';
import { dropCast, replace, replaceHead, replaceStatement } from '../../moves/replace.ts';
import { declaration, statement } from '../../moves/statement-code.ts';
import { checkElementTests, checkElementType } from '../../moves/types/element-type.ts';
import { patternTaking } from '../../moves/types/narrowable.ts';
import type { Drain } from '../../patterns/drain/index.ts';
import { checksIndexedAccess } from '../../project/target.ts';
import { consumerOf, isLoop, isNamed, statementsOf, wrapped, type Node, type Of } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { camelCase } from '../../syntax/names.ts';
import { isPath } from '../../syntax/same.ts';
import { isReassigned, readsIn, variableOf } from '../../syntax/scope.ts';
import {
  ancestorsBelow,
  closest,
  contains,
  functionAround,
  itself,
  precedes,
  statementAround,
  within,
} from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf } from '../../values/shape.ts';
import { elementsOf, positionOf, readThrough, type Cursor } from './cursor.ts';
import { asksForMore, drainingOf, holderOf, type Draining } from './draining.ts';
import { runsEveryIteration } from './for-of.ts';

function amountOf(draft: Draft, { count }: Drain): Node | number {
  if (typeof count === 'number') return Number.isInteger(count) && count > 0 ? count : refuse();
  const variable = variableOf(count);
  if (!isPath(count) || (variable && isReassigned(variable))) refuse('the count may differ each time that it is read');
  if (!variable || !isPositiveWhole(count)) draft.provided(`${quoted(count, 'the count')} is a positive whole number`);
  return count;
}

/** Whether the loop's test has just shown that there is an element to take. */
function hasElement({ step, count, array }: Drain, drains: readonly Drain[]): boolean {
  const loop = closest(step, isLoop);
  if (count !== 1 || !loop || !('test' in loop) || loop.type === 'DoWhileStatement') return false;
  const others = drains.filter(other => other.step !== step && contains(loop, other.step));
  return (
    asksForMore(loop.test, array) &&
    functionAround(step) === functionAround(loop) &&
    (contains(loop.body, step) || (loop.type === 'ForStatement' && loop.update === step)) &&
    others.every(other => areExclusive(other.step, step) && closest(other.step, isLoop) === loop)
  );
}

/** Whether the loop ends as soon as a step finds nothing: `while ((item = queue.shift()))`. */
function endsWhenEmpty({ step, kind, region: { node: loop } }: Drain): boolean {
  const parent = consumerOf(step);
  const value = parent.type === 'AssignmentExpression' && parent.operator === '=' ? parent : step;
  const comparison = comparisonOf(value);
  const test =
    comparison?.relation === '!==' && isNamed(comparison.other, 'undefined') ? comparison.node : wrapped(value);
  return kind === 'shift' && 'test' in loop && loop.test === test;
}

/** The loop, if its only step can become the update of a `for`. */
function countedLoopOf({ drains, region: loop, reads, isReadAfter }: Draining): Of<'WhileStatement'> | undefined {
  const { step, kind } = drains[0]!;
  if (loop.type !== 'WhileStatement' || drains.length > 1 || isReadAfter || !runsEveryIteration(step, loop))
    return undefined;
  const isAloneInBody = isDiscarded(step) && statementsOf(loop.body).length === 1;
  return reads.some(read => precedes(step, read)) ||
    isAloneInBody ||
    (kind !== 'slice' && reads.some(read => contains(statementAround(step), read)))
    ? undefined
    : loop;
}

/** Replaces a step. Without `advance`, the loop's head moves the index. */
function replaceStep(
  draft: Draft,
  drain: Drain,
  cursor: Cursor,
  amount: Node | number,
  advance: Code | undefined,
): void {
  const { step, kind } = drain;
  const { array, index } = cursor;
  const own = consumerOf(step);
  const moves = advance ? [statement`${advance}`] : [];
  const pattern = step.type === 'AssignmentExpression' && step.left.type === 'ArrayPattern' ? step.left : undefined;
  if (own.type === 'ExpressionStatement') {
    const taken = pattern ? elementsOf(pattern, cursor).map(([target, value]) => statement`${target} = ${value}`) : [];
    replaceStatement(draft, own, [...taken, ...moves]);
  } else if (own.type === 'ForStatement' && own.update === step && advance && !pattern) replace(draft, step, advance);
  else if (kind === 'shift') {
    checkElementType(draft, step);
    const isNeedless = step.parent?.type === 'TSNonNullExpression' && !checksIndexedAccess(draft.file);
    if (isNeedless) dropCast(draft, step.parent!, elementOf(shapeOf(drain.array)));
    replace(
      draft,
      draft.needlessCasts.has(step.parent!) ? step.parent! : step,
      advance ? js`${array}[${index}++]` : js`${array}[${index}]`,
    );
  } else if (kind === 'splice') {
    replace(draft, step, js`${array}.slice(${index}, ${positionOf(cursor, amount)})`);
    if (!advance) return;
    const around = statementAround(step);
    const isLast =
      /^(?:ExpressionStatement|VariableDeclaration)$/.test(around.type) && readsIn(array, around).length === 1;
    const isCaught = ancestorsBelow(around, drain.region.node).some(({ type }) => type === 'TryStatement');
    if (!isLast || isCaught || isConditional(step, around)) refuse('the index cannot move straight afterwards');
    addAfter(draft, around, moves);
  } else refuse();
}

/** `const [a, b] = rest` becomes a declaration for each element. */
function replacePattern(draft: Draft, declared: Node, cursor: Cursor): void {
  if (
    declared.type !== 'VariableDeclaration' ||
    declared.declarations.length > 1 ||
    declared.parent.type.startsWith('For')
  )
    refuse();
  const { id } = declared.declarations[0];
  const elements = id.type === 'ArrayPattern' ? elementsOf(id, cursor) : [];
  replaceStatement(
    draft,
    declared,
    elements.map(([name, value]) => statement`${declared.kind} ${name} = ${value}`),
  );
}

function substitutesFor(draft: Draft, { reads }: Draining, cursor: Cursor): Map<Node, Code> {
  const substitutes = new Map<Node, Code>();
  for (const read of reads) {
    const parent = consumerOf(read);
    const isWholeRest = (pattern: Of<'ArrayPattern'>) => pattern.elements.at(-1)?.type === 'RestElement';
    if (parent.type === 'VariableDeclarator' && parent.id.type === 'ArrayPattern' && !isWholeRest(parent.id))
      replacePattern(draft, parent.parent, cursor);
    else substitutes.set(...(readThrough(draft, read, cursor) ?? refuse('the rest is needed as an array')));
  }
  return substitutes;
}

/** Cuts the front off once, for the code that follows. */
function cutAfter(draft: Draft, { drains, variable, statement: loop, isOwn }: Draining, index: Name): void {
  if (drains[0]!.kind !== 'slice') return addAfter(draft, loop, [statement`${variable}.splice(0, ${index})`]);
  if (!isOwn) draft.differs(`copies \`${variable.name}\` even when the loop does not run`);
  checkIsPlain(draft, { place: { root: variable, path: [] }, region: loop, collection: 'array' }, variable.name);
  addAfter(draft, loop, [statement`${variable} = ${variable}.slice(${index})`]);
}

function wishesFor({ drains, variable, region }: Draining): string[] {
  const word = drains[0]!.count === 1 ? 'index' : 'start';
  const own = camelCase(variable.name, word);
  const shifts = within(callsNamed(fileOf(region), ['shift']), region, itself);
  if (shifts.some(call => !drains.some(({ step }) => step === call))) return [own, word, 'position'];
  // After a long name, `rowsToVisit[rowsToVisitIndex]` reads worse than another word.
  return variable.name.length > 8 ? [word, 'position', own] : [word, own, 'position'];
}

export function drainByIndex(draft: Draft, drains: readonly Drain[]): void {
  const draining = drainingOf(draft, drains);
  const { variable, isRefilled, isReadAfter } = draining;
  const loop = countedLoopOf(draining);
  const wishes = wishesFor(draining);
  const index = loop ? localName(draft, loop, ...wishes) : declareName(draft, draining.statement, ...wishes);
  const staysInside = drains.every(drain => hasElement(drain, drains) || (drains.length === 1 && endsWhenEmpty(drain)));
  // An index that has run past the end would skip what is pushed later.
  if (isRefilled && !staysInside) draft.provided(`the loop never takes more than \`${variable.name}\` has left`);
  const amounts = drains.map(drain => amountOf(draft, drain));
  const cursor = { array: variable, index, staysInside, count: amounts.find(amount => typeof amount !== 'number') };

  const substitutes = substitutesFor(draft, draining, cursor);
  checkElementTests(draft, [
    ...[...substitutes.keys()].filter(node => node.type === 'MemberExpression' && node.computed),
    ...draining.reads.filter(patternTaking),
  ]);
  for (const [node, code] of substitutes) if (!loop || !contains(loop.test, node)) replace(draft, node, code);
  for (const [at, drain] of drains.entries()) {
    const holder = holderOf(drain);
    if (holder) replacePattern(draft, holder, cursor);
    replaceStep(draft, drain, cursor, amounts[at]!, loop ? undefined : increment(index, amounts[at]));
  }
  if (loop)
    return replaceHead(
      draft,
      loop,
      js`for (let ${index} = 0; ${source(loop.test, substitutes)}; ${increment(index, amounts[0])})`,
    );
  addBefore(draft, draining.statement, [declaration('let', index, 0)]);
  if (isReadAfter) cutAfter(draft, draining, index);
}
