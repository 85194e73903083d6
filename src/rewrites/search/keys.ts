// Whether a table can stand in for a search: which keys it compares, and whether they stay as they are.
import { ANY_FIELD, changesNothing, effectsOf, mayThrow, type Effects } from '../../flow/effects.ts';
import { js, member, source, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { evaluateLess, evaluateMore } from '../../moves/evaluate.ts';
import { fieldKeyOf, type Key, type Lookup } from '../../patterns/search/lookups.ts';
import { callOf, consumerOf, isNamed, isWritten, keyName, type Node } from '../../syntax/ast.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { isReassigned, readsOf, referencedBy, resolved, variableOf } from '../../syntax/scope.ts';
import { contains, descendants, nodesMentioning } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { gettersFor, methodsOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe, present, type Shape } from '../../values/shape.ts';
import { ELEMENT, isFiniteNumber } from './finite-numbers.ts';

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
export function checkNaN(draft: Draft, lookup: Lookup): void {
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

/** Shows that a table whose keys are read once gives the same answers while `statements` run. */
export function checkKeys(draft: Draft, lookup: Lookup, statements: readonly Node[]): void {
  const { needle, array, isInCallback } = lookup;
  const name = quoted(array, 'the array');
  if (!is(present(shapeOf(array)), 'array')) draft.provided(`${name} is an array`);
  checkNaN(draft, lookup);
  if (isInCallback) evaluateMore(draft, needle);
  const key = fieldKeyOf(lookup);
  if (!key) return;
  const readsLoop = descendants(key.node).some(node => {
    const variable = referencedBy(node);
    const isOuter = variable !== undefined && !key.reads.some(read => read.node === node);
    return (
      isOuter &&
      (isReassigned(variable) || statements.some(each => contains(each, variable.identifiers[0] ?? each.parent!)))
    );
  });
  if (readsLoop || changesFoundKey(lookup)) refuse('the keys change');
  evaluateLess(draft, key.node);
  if (statements.some(each => mayChangeKeys(lookup, key, effectsOf(each))))
    draft.provided(`the keys in ${name} do not change while it is searched`);
  if (mayThrow(key.node) || (key.reads[0]!.field !== undefined && mayBe(elementOf(shapeOf(array)), 'nullish')))
    draft.provided(`${quoted(key.node, 'the key')} can be read for every element`);
}
