// Whether a table can stand in for a search: which keys it compares, and whether they stay as they are.
import { effectsOf, mayThrow } from '../../flow/effects.ts';
import { ANY_FIELD, changesNothing, type Effects } from '../../flow/effects/record.ts';
import { js, member, source, type Code, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { evaluateLess, evaluateMore } from '../../moves/evaluate.ts';
import { fieldKeyOf, type Key, type Lookup } from '../../patterns/search/lookups.ts';
import { callOf, consumerOf, isNamed, isWrapper, isWritten, keyName, type Node } from '../../syntax/ast.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { isReassigned, readsOf, referencedBy, resolved, variableOf } from '../../syntax/scope.ts';
import { contains, descendants, nodesMentioning } from '../../syntax/tree.ts';
import { mayHoldAbsent } from '../../values/absence.ts';
import { gettersFor, methodsOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe, present, type Shape } from '../../values/shape.ts';
import { ELEMENT, isFiniteNumber } from './finite-numbers.ts';

const MOST_LOOKUPS = 64;

export function keyShapeOf({ key, array }: Lookup): Shape {
  return key ? shapeOf(key.node) : elementOf(shapeOf(array));
}

/** The key of an element. */
export function keyOf(lookup: Lookup, element: Piece): Code {
  const key = fieldKeyOf(lookup);
  if (!key) return js`${element}`;
  const substitutes = key.reads.map(({ node, field }): [Node, Code] => [
    node,
    field === undefined ? js`${element}` : member(element, field),
  ]);
  return source(key.node, new Map(substitutes));
}

/** The names of the fields that a key reads, from the element outwards. */
export function fieldsOf(lookup: Lookup): string[] {
  const key = fieldKeyOf(lookup);
  const members = key ? descendants(key.node).filter(node => node.type === 'MemberExpression' && !callOf(node)) : [];
  return [...(key?.reads ?? []).map(({ field }) => field), ...members.reverse().map(keyName)].filter(
    name => name !== undefined,
  );
}

/** Whether the code puts NaN among the values in plain sight. */
function showsNaN({ array }: Lookup): boolean {
  return descendants(resolved(array)).some(node => isNamed(node, 'NaN'));
}

/** A table would find a NaN that `===` and `indexOf` do not. */
function checkNaN(draft: Draft, lookup: Lookup): void {
  const { findsNaN, needle, array, key } = lookup;
  if (findsNaN || !mayBe(keyShapeOf(lookup), 'number') || !mayBe(shapeOf(needle), 'number')) return;
  if (isFiniteNumber(needle) || ((!key || isPath(key.node)) && isFiniteNumber(array, [ELEMENT, ...fieldsOf(lookup)])))
    return;
  if (showsNaN(lookup)) refuse('the array holds NaN');
  draft.provided(`${quoted(needle, 'the value looked for')} is never NaN`);
}

function mayChangeKeys(lookup: Lookup, key: Key, effects: Effects): boolean {
  const fields = fieldsOf(lookup);
  const classes = elementOf(shapeOf(lookup.array)).flatMap(variant => variant.class?.() ?? []);
  const isWorkedOut =
    !isPath(key.node) ||
    [...descendants(key.node), ...descendants(key.parameter)].some(node => gettersFor(node).length > 0) ||
    classes.some(declaration => fields.some(field => methodsOf(declaration).has(field))) ||
    (key.reads[0]!.field !== undefined && nodesMentioning(fileOf(key.node), `get ${key.reads[0]!.field}`).length > 0);
  const isOfCollection = fields.some(field => /^(?:length|size|\d+)$/.test(field));
  return (
    effects.isOpaque ||
    (isWorkedOut && !changesNothing(effects)) ||
    [ANY_FIELD, ...fields].some(field => effects.fields.has(field)) ||
    (isOfCollection && [...effects.collections].some(changed => !isSame(changed, lookup.array)))
  );
}

/** Whether the code assigns to the key of the element that it has just found. */
function changesFoundKey(lookup: Lookup): boolean {
  const holder = consumerOf(lookup.node);
  const found = holder.type === 'VariableDeclarator' ? variableOf(holder.id) : undefined;
  const [field] = fieldsOf(lookup);
  return (
    found !== undefined &&
    readsOf(found)
      .map(consumerOf)
      .some(use => keyName(use) === field && isWritten(use))
  );
}

/** A cast may be true only of the elements that a search gets to, and for the values that it is run for. */
function readsThroughCast(expression: Node): boolean {
  return descendants(expression).some(
    node => isWrapper(node) && node.type !== 'ChainExpression' && consumerOf(node).type === 'MemberExpression',
  );
}

function checkKey(draft: Draft, lookup: Lookup, key: Key, statements: readonly Node[]): void {
  const readsLoop = descendants(key.node).some(node => {
    const variable = key.reads.some(read => read.node === node) ? undefined : referencedBy(node);
    const binding = variable?.identifiers[0];
    return binding !== undefined && (isReassigned(variable!) || statements.some(each => contains(each, binding)));
  });
  if (readsLoop) refuse('the key depends on the iteration');
  evaluateLess(draft, key.node);
  if (statements.some(each => mayChangeKeys(lookup, key, effectsOf(each)))) doubtKeys(draft, lookup);
  const isTakenOut = key.reads[0]!.field !== undefined;
  if (
    mayThrow(key.node) ||
    readsThroughCast(key.node) ||
    mayHoldAbsent(lookup.array) ||
    (isTakenOut && mayBe(elementOf(shapeOf(lookup.array)), 'nullish'))
  )
    draft.provided(`${quoted(key.node, 'the key')} can be read for every element`);
}

export function doubtKeys(draft: Draft, { array }: Lookup): void {
  draft.provided(`the keys in ${quoted(array, 'the array')} do not change while it is searched`);
}

/** Shows that a table whose keys are read once gives the same answers while `statements` run. */
export function checkLookups(draft: Draft, lookups: readonly Lookup[], statements: readonly Node[]): void {
  if (lookups.length > MOST_LOOKUPS) refuse('the fix would be too large to check');
  for (const lookup of lookups) {
    const { needle, array, isInCallback } = lookup;
    if (changesFoundKey(lookup)) refuse('the keys change');
    if (!is(present(shapeOf(array)), 'array')) draft.provided(`${quoted(array, 'the list')} is an array`);
    checkNaN(draft, lookup);
    if (isInCallback) evaluateMore(draft, needle);
    if (isInCallback && readsThroughCast(needle))
      draft.provided(`${quoted(needle, 'the value looked for')} never throws`);
  }
  // The keys are all spelled alike.
  const key = fieldKeyOf(lookups[0]!);
  if (key) checkKey(draft, lookups[0]!, key, statements);
}
