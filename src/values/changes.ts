// What is left of a shape when other code may change the value.
import { callOf, consumerOf, isWritten, keyName, type Node } from '../syntax/ast.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { builtInCalled } from '../syntax/scope.ts';
import { ITERATORS, READERS } from './built-ins.ts';
import { UNKNOWN, type Shape } from './shape.ts';

/** What still holds of a value once code may have changed its contents. TypeScript keeps their types; JavaScript does not. */
export function changeable(shape: Shape, at: Node): Shape {
  const inside = (inner: Shape) =>
    isTypeScript(fileOf(at)) ? changeable(inner, at).map(variant => ({ ...variant, literal: undefined })) : UNKNOWN;
  return shape.map(variant => {
    if (variant.identity !== undefined || (!variant.element && !variant.member)) return variant;
    const { element, member } = variant;
    return {
      ...variant,
      size: undefined,
      isClosed: false,
      element: element && (() => inside(element())),
      member: member && (name => inside(member(name))),
    };
  });
}

export function leavesUnchanged(read: Node): boolean {
  const parent = consumerOf(read);
  if (parent.type !== 'MemberExpression') {
    return (
      parent.type === 'SpreadElement' ||
      parent.type === 'ForOfStatement' ||
      parent.type === 'TSTypeQuery' ||
      builtInCalled(parent)?.match(/^Object\.(?:keys|values|entries)$/) != null
    );
  }
  const name = keyName(parent) ?? '';
  return callOf(parent) ? READERS.has(name) || ITERATORS.has(name) : !isWritten(parent);
}
