// `flat` takes the place of `concat`: the two must spread the same values, and give the same type.
import { castOf, type Node } from '../../syntax/ast.ts';
import { fileOf } from '../../syntax/file.ts';
import { nodesMentioning } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { checkedShapeOf } from '../../values/checker.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, isWide, mayBe } from '../../values/shape.ts';
import { js, type Code } from '../code.ts';
import { Draft, refuse } from '../draft.ts';
import { elementTypeOf } from '../types/result-type.ts';
import { isOfKeyword } from './types.ts';

/** The type of an array that holds parts of a list of the type `stated`: its elements, and arrays of them. */
export function typeOfParts(stated: Node | undefined, parts: readonly Node[]): Code {
  const element = elementTypeOf(stated) ?? refuse('the parts would have no type');
  const elements = checkedShapeOf(element) ?? shapeOfType(element);
  if (mayBe(elements, 'array') || elements.some(({ isGeneric }) => isGeneric)) refuse('`flat` would give another type');
  if (nodesMentioning(fileOf(element), 'ConcatArray', true).length > 0) refuse('a part may not be typed as an array');
  const isReadonly = parts.some(part => shapeOf(part).some(({ kind, readonly }) => readonly || kind === 'unknown'));
  return /Keyword$|Reference$/.test(element.type) && stated!.type === 'TSArrayType'
    ? js`(${element} | ${isReadonly ? 'readonly ' : ''}${stated!})[]`
    : js`Array<${element} | ${isReadonly ? 'Readonly' : ''}Array<${element}>>`;
}

/** For `empty.concat(...lists)`. A cast on `empty` is needless where it states the type of each list. */
export function checkFlattens(draft: Draft, empty: Node, lists: Node): void {
  if (nodesMentioning(draft.file, 'isConcatSpreadable').length > 0)
    draft.provided('no element is an array-like object that `concat` spreads');
  const stated = castOf(empty);
  const rows = elementOf(shapeOf(lists));
  const [element, another] = elementOf(rows);
  const keepsType =
    stated?.type === 'TSArrayType' &&
    shapeOf(lists).length === 1 &&
    rows.length === 1 &&
    is(rows, 'array') &&
    !rows[0]!.isGeneric &&
    element !== undefined &&
    !another &&
    isWide(element) &&
    isOfKeyword([element], stated.elementType);
  if (keepsType) draft.needlessCasts.add(empty);
  else if (draft.isTypeScript) draft.provided('the type of the elements suits the code that takes the result');
}
