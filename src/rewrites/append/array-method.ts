// A fold that only collects becomes `map`, `flatMap` or `filter`.
import { testAt } from '../../flow/narrowing.ts';
import { Edit } from '../../legacy/edit.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { libraryYear } from '../../project/target.ts';
import { castOf, consumerOf, soleResult, type Node } from '../../syntax/ast.ts';
import { commentsIn } from '../../syntax/comments.ts';
import { isSame } from '../../syntax/same.ts';
import { isReassigned, readsOf, variableOf } from '../../syntax/scope.ts';
import { mayBeAbsent } from '../../values/absence.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { extendsArray } from '../../values/evidence.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, PRIMITIVES, type Kind } from '../../values/shape.ts';
import { callbackFor, collectingFoldOf, replaceMethod, type Collecting } from './collecting-fold.ts';

/** `filter` keeps the source's element type, so the test must not have been narrowing it. */
function keepsElementType({ source, reducer }: Collecting, elementType: Node): boolean {
  const stated = shapeOfType(elementType);
  const isWhole = (kind: Kind) =>
    [elementOf(shapeOf(source)), stated].every(
      shape => is(shape, kind) && shape.every(({ literal }) => literal === undefined),
    );
  const [own, another] = elementOf(declaredShapeOf(source));
  const isSameObject =
    !another &&
    own?.identity !== undefined &&
    stated.every(({ identity }) => identity === own.identity) &&
    !('typeArguments' in elementType && elementType.typeArguments);
  const isNarrowed = readsOf(variableOf(reducer.params[1])!).some(
    read => testAt(read) === 'type' && consumerOf(read).type !== 'MemberExpression',
  );
  return (PRIMITIVES.some(isWhole) || isSameObject) && !isNarrowed;
}

export function asArrayMethod(edit: Edit, site: CopySite): boolean {
  const [part, another] = site.after;
  const method =
    part?.kind === 'item'
      ? 'map'
      : part?.kind === 'items' &&
          is(shapeOf(part.node), 'array') &&
          !mayBeAbsent(part.node) &&
          libraryYear(edit.file) >= 2019
        ? 'flatMap'
        : undefined;
  const isPlainCopy =
    site.collection === 'array' && !another && !site.replacesLast && !castOf(site.node) && !extendsArray(edit.file);
  const fold = isPlainCopy && method ? collectingFoldOf([site]) : undefined;
  const result = fold && soleResult(fold.reducer);
  if (
    !fold ||
    !result ||
    !part ||
    commentsIn(edit.file, { range: [fold.source.range[1], fold.call.range[1]] }).length > 0
  )
    return false;
  const elementType = fold.type?.type === 'TSArrayType' ? fold.type.elementType : undefined;
  if (edit.isTypeScript && !elementType) return false;
  if (result === site.node) {
    if (method === 'map' && !fold.keepsSource) return false;
    const item = edit.operand(part.node);
    const callback = callbackFor(edit, fold, item.startsWith('{') ? `(${item})` : item, part.node);
    const isFlattening = method === 'flatMap' && !elementType && isSame(part.node, fold.reducer.params[1] ?? result);
    replaceMethod(
      edit,
      fold,
      isFlattening ? 'flat()' : `${method}${elementType ? `<${edit.text(elementType)}>` : ''}(${callback})`,
    );
    return true;
  }
  const isFilter =
    method === 'map' &&
    result.type === 'ConditionalExpression' &&
    fold.skips.length === 1 &&
    isSame(part.node, fold.reducer.params[1] ?? result) &&
    !isReassigned(variableOf(part.node)!);
  if (!isFilter || (elementType && !keepsElementType(fold, elementType))) return false;
  const test = result.consequent === site.node ? edit.text(result.test) : edit.negated(result.test);
  replaceMethod(edit, fold, `filter(${callbackFor(edit, fold, test, result.test)})`);
  return true;
}
