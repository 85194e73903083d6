// A fold that only collects becomes `map` or `filter`.
import { elementOf, is, PRIMITIVES } from '../../lists/shapes/shape.ts';
import { shapeOfType } from '../../lists/shapes/annotations.ts';
import type { CopySite } from '../../patterns/quadratic-append.ts';
import { castOf } from '../../syntax/ast.ts';
import type { Edit } from '../../syntax/edit.ts';
import { isSame } from '../../syntax/same.ts';
import { callbackFor, filterFor, replaceMethod, simpleFoldOf } from './simple-fold.ts';

// Not `flatMap`: V8 runs it several times slower than a loop that pushes.
export function asArrayMethod(edit: Edit, site: CopySite): boolean {
  const [part, another] = site.after;
  const fold =
    site.collection === 'array' && part?.kind === 'item' && !another && !castOf(site.node)
      ? simpleFoldOf(edit, site)
      : undefined;
  if (!fold || !part) return false;
  const elementType = fold.type?.type === 'TSArrayType' ? fold.type.elementType : undefined;
  if (edit.isTypeScript && !elementType) return false;
  if (!fold.condition) {
    const item = edit.operand(part.node);
    const typeArgument = elementType ? `<${edit.text(elementType)}>` : '';
    replaceMethod(
      edit,
      fold,
      `map${typeArgument}(${callbackFor(edit, fold, item.startsWith('{') ? `(${item})` : item, [part.node])})`,
    );
    return true;
  }
  // `filter` keeps the source's element type, so the test must not have been narrowing it.
  const isWhole = (kind: (typeof PRIMITIVES)[number]) =>
    [elementOf(fold.sourceShape), shapeOfType(elementType)].every(
      shape => is(shape, kind) && shape.every(({ literal }) => literal === undefined),
    );
  if (!isSame(part.node, fold.reducer.params[1]!) || (edit.isTypeScript && !PRIMITIVES.some(isWhole))) return false;
  replaceMethod(edit, fold, filterFor(edit, fold));
  return true;
}
