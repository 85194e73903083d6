// Whether the type that is written for an array accepts another array that a move puts in its place.
import type { Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { globalName } from '../../syntax/scope.ts';
import { Draft, refuse } from '../draft.ts';

/** An alias may stand for a tuple, or for a type that extends an array. */
export function checkPlainArray(draft: Draft, stated: Node | undefined): void {
  const type = stated?.type === 'TSTypeOperator' ? stated.typeAnnotation : stated;
  const name = type?.type === 'TSTypeReference' ? globalName(type.typeName) : undefined;
  if (type?.type === 'TSTupleType') refuse('it is a tuple');
  if (type && type.type !== 'TSArrayType' && name !== 'Array' && name !== 'ReadonlyArray')
    draft.provided(`the type ${quoted(type, 'of the array')} allows any array of its elements`);
}
