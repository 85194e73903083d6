// A fold that only collects becomes `map`, `flatMap` or `filter`.
import { shapeOfType } from '../../lists/shapes/annotations.ts';
import { elementOf, is, PRIMITIVES } from '../../lists/shapes/shape.ts';
import { shapeOf } from '../../lists/shapes/values.ts';
import type { CopySite } from '../../patterns/quadratic-append.ts';
import { castOf } from '../../syntax/ast.ts';
import type { Edit } from '../../syntax/edit.ts';
import { isSame } from '../../syntax/same.ts';
import { libraryYear } from '../../syntax/target.ts';
import { callbackFor, filterFor, replaceMethod, simpleFoldOf } from './simple-fold.ts';

export function asArrayMethod(edit: Edit, site: CopySite): boolean {
  const [part, another] = site.after;
  const method =
    part?.kind === 'item'
      ? 'map'
      : part?.kind === 'items' && is(shapeOf(part.node), 'array') && libraryYear() >= 2019
        ? 'flatMap'
        : undefined;
  const fold = site.collection === 'array' && method && !another && !castOf(site.node) ? simpleFoldOf(site) : undefined;
  if (!fold || !part) return false;
  const elementType = fold.type?.type === 'TSArrayType' ? fold.type.elementType : undefined;
  if (edit.isTypeScript && !elementType) return false;
  if (!fold.condition) {
    const item = edit.operand(part.node);
    const typeArgument = elementType ? `<${edit.text(elementType)}>` : '';
    replaceMethod(
      edit,
      fold,
      `${method}${typeArgument}(${callbackFor(edit, fold, item.startsWith('{') ? `(${item})` : item, [part.node])})`,
    );
    return true;
  }
  // `filter` keeps the source's element type, so the test must not have been narrowing it.
  const isWhole = (kind: (typeof PRIMITIVES)[number]) =>
    [elementOf(fold.sourceShape), shapeOfType(elementType)].every(
      shape => is(shape, kind) && shape.every(({ literal }) => literal === undefined),
    );
  if (
    method !== 'map' ||
    !isSame(part.node, fold.reducer.params[1]!) ||
    (edit.isTypeScript && !PRIMITIVES.some(isWhole))
  )
    return false;
  replaceMethod(edit, fold, filterFor(edit, fold));
  return true;
}
