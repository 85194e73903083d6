// The shapes of an enum that the file declares, and of its members.
import { importedNode } from '../project/exports.ts';
import { isNamed, type Node, type Of } from '../syntax/ast.ts';
import { variableOf } from '../syntax/scope.ts';
import { descendants } from '../syntax/tree.ts';
import { literalShape, NUMBER, type Shape } from './shape.ts';

const membersOfEnum = (declaration: Node) => descendants(declaration).filter(node => node.type === 'TSEnumMember');

/** One variant for each member, in order. */
export function enumType(declaration: Of<'TSEnumDeclaration'>): Shape {
  const members = membersOfEnum(declaration);
  if (members.every(({ initializer }) => !initializer))
    return members.map((_, literal) => ({ kind: 'number', literal }));
  return members.flatMap(({ initializer }) => (initializer ? literalShape(initializer) : NUMBER));
}

/** The shape of one member of an enum that the file declares. It is empty for anything else. */
export function enumMemberShape(owner: Node, name: string | undefined): Shape {
  const declaration = variableOf(importedNode(owner) ?? owner)?.defs[0]?.node;
  if (declaration?.type !== 'TSEnumDeclaration') return [];
  const position = membersOfEnum(declaration).findIndex(({ id }) => isNamed(id, name ?? ''));
  return position < 0 ? [] : enumType(declaration).slice(position, position + 1);
}
