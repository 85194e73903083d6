// Whether a table can stand in for a search: which keys it compares, and whether they stay as they are.
import { ANY_FIELD, changesNothing, effectsOf, isPure, mayThrow, type Effects } from '../../flow/effects.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import { keySuffix, type Search } from '../../patterns/search/lookups.ts';
import type { Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { descendants } from '../../syntax/tree.ts';
import { gettersFor } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe, PRIMITIVES, type Shape } from '../../values/shape.ts';

export function keyShapeOf({ key, array }: Search): Shape {
  return key ? shapeOf(key.path) : elementOf(shapeOf(array));
}

/** Whether the table would find a NaN that the search does not. */
export function mustHideNaN(search: Search): boolean {
  return !search.findsNaN && mayBe(keyShapeOf(search), 'number') && mayBe(shapeOf(search.needle), 'number');
}

/** Whether the needle's type is sure to be assignable to the keys'. `===` asks for less. */
export function fitsKeys(search: Search): boolean {
  const isPlain = (shape: Shape, kind: (typeof PRIMITIVES)[number]) =>
    is(shape, kind) && shape.every(({ literal, identity }) => literal === undefined && identity === undefined);
  return !search.key || PRIMITIVES.some(kind => isPlain(keyShapeOf(search), kind) && is(shapeOf(search.needle), kind));
}

function mayChangeKeys(search: Search, effects: Effects): boolean {
  const { array, key } = search;
  const fields = keySuffix(search).match(/[\p{ID_Continue}$#]+/gu) ?? [];
  if (fields.length === 0) return false;
  if (descendants(key!.path).some(node => gettersFor(node).length > 0) && !changesNothing(effects)) return true;
  const element = elementOf(shapeOf(array));
  const isFixedRecord = is(element, 'object') && element.every(({ isClosed }) => isClosed);
  const isOfCollection = fields.some(field => /^(?:length|size|\d+)$/.test(field));
  return (
    effects.isOpaque ||
    fields.some(field => effects.fields.has(field)) ||
    (effects.fields.has(ANY_FIELD) && !isFixedRecord) ||
    (isOfCollection && [...effects.collections].some(changed => !isSame(changed, array)))
  );
}

export function checkKeys(edit: Edit, search: Search, statement: Node): void {
  const { key, needle, array } = search;
  if (!key) return;
  if (mayChangeKeys(search, effectsOf(statement)))
    edit.provided(`the keys in \`${labelOf(array)}\` do not change meanwhile`);
  if (mayThrow(key.path) || (key.element === undefined && mayBe(elementOf(shapeOf(array)), 'nullish')))
    edit.provided(`every element of \`${labelOf(array)}\` has that key`);
  if (!isPure(needle)) refuse();
  if (mayThrow(needle)) edit.provided(`\`${labelOf(needle)}\` can be read even when the array is empty`);
}
