// The shapes of an enum, and of its members.
import { importedNode } from '../project/exports.ts';
import { nameIn } from '../project/imports.ts';
import { isNamed, numberOf, type Node, type Of } from '../syntax/ast.ts';
import { memo } from '../syntax/memo.ts';
import { variableOf } from '../syntax/scope.ts';
import { descendants } from '../syntax/tree.ts';
import { is, literalShape, NUMBER, STRING, union, UNKNOWN, type Shape } from './shape.ts';

const membersOfEnum = memo((declaration: Node) =>
  descendants(declaration).filter(node => node.type === 'TSEnumMember'),
);

/** One variant for each member, in order. */
export function enumType(declaration: Of<'TSEnumDeclaration'>): Shape {
  const members = membersOfEnum(declaration);
  let next: number | undefined = 0;
  return members.flatMap(({ initializer }): Shape => {
    const value = initializer ? numberOf(initializer) : next;
    next = value === undefined ? undefined : value + 1;
    if (value !== undefined) return [{ kind: 'number', literal: value }];
    return initializer ? literalShape(initializer) : NUMBER;
  });
}

/** The object that an enum is at run time. A number is also a key, which maps back to its name. */
export function enumObject(declaration: Of<'TSEnumDeclaration'>): Shape {
  const names = membersOfEnum(declaration).map(({ id }) => nameIn(id));
  const values = enumType(declaration);
  const member = (name: string) => (names.includes(name) ? [values[names.indexOf(name)]!] : UNKNOWN);
  const element = () => (is(values, 'string') ? values : union([values, STRING]));
  return [
    { kind: 'object', identity: declaration, isClosed: true, readonly: true, keys: () => names, member, element },
  ];
}

/** The shape of one member of an enum. It is empty for anything else. */
export function enumMemberShape(owner: Node, name: string | undefined): Shape {
  const declaration = variableOf(importedNode(owner) ?? owner)?.defs[0]?.node;
  if (declaration?.type !== 'TSEnumDeclaration') return [];
  const position = membersOfEnum(declaration).findIndex(({ id }) => isNamed(id, name ?? ''));
  return position < 0 ? [] : enumType(declaration).slice(position, position + 1);
}
