// A private member that loses its last use no longer compiles under `noUnusedLocals`.
import { isClass, keyName, type Node } from '../../syntax/ast.ts';
import { membersOf } from '../../syntax/fields.ts';
import { closest, contains, descendants } from '../../syntax/tree.ts';
import { classOfThis } from '../../values/instances.ts';
import type { Result } from './result.ts';

/** The private member that a node reads, if it is one. */
export function privateMemberAt(use: Node): Node | undefined {
  const name = use.type === 'MemberExpression' ? keyName(use) : undefined;
  const owner = name === undefined ? undefined : closest(use, isClass);
  const declared = owner && membersOf(owner).get(name!);
  const isPrivate =
    declared && (name!.startsWith('#') || ('accessibility' in declared && declared.accessibility === 'private'));
  return isPrivate ? declared : undefined;
}

export function droppedMembersOf({ dropped }: Result): Node[] {
  const uses = dropped.flatMap(name =>
    name.parent?.type === 'MemberExpression' && name.parent.property === name ? name.parent : [],
  );
  return uses.filter(use => privateMemberAt(use));
}

export function isLastUse(use: Node, dropped: readonly Node[]): boolean {
  const declared = privateMemberAt(use)!;
  const isOther = (node: Node) =>
    node.type === 'MemberExpression' &&
    ((node.object.type === 'ThisExpression' && classOfThis(node.object) === closest(use, isClass)) ||
      node.property.type === 'PrivateIdentifier') &&
    keyName(node) === keyName(use) &&
    !dropped.includes(node) &&
    !contains(declared, node);
  return !descendants(closest(use, isClass)!).some(isOther);
}
