// Recursion with no call in it: a getter that reads itself on the next cell, and an iterator that delegates to it.
import type { Obstacle } from '../flow/tail-position.ts';
import { obstacleTo } from '../flow/tail-position.ts';
import { ITERATOR, memberName } from '../lists/definitions.ts';
import { isChainLink, linkReadAt } from '../lists/links.ts';
import { present } from '../lists/shapes/shape.ts';
import { shapeOf } from '../lists/shapes/values.ts';
import { isFunction, ownerOf, unwrap, type Node, type Of } from '../syntax/ast.ts';
import { textOf } from '../syntax/file.ts';
import { rootOf } from '../syntax/scope.ts';
import { survey } from '../syntax/survey.ts';
import { ownNodes } from '../syntax/tree.ts';

export interface ImplicitRecursion {
  node: Node;
  name: string;
  obstacle: Obstacle;
}

function isNextCell(node: Node): boolean {
  const read = linkReadAt(node);
  if (!read || unwrap(read.object).type !== 'ThisExpression' || !isChainLink(read)) return false;
  // A `rest` or a `tail` of unknown type is as likely to be an array.
  return read.name.includes('next') || present(shapeOf(node)).some(({ identity }) => identity !== undefined);
}

function recursionsIn(member: Of<'MethodDefinition'>): ImplicitRecursion[] {
  const fn = member.value;
  if (!isFunction(fn)) return [];
  const name = memberName(member);
  if (name === undefined || (fn.generator ? name !== ITERATOR : !textOf(fn).includes(`.${name}`))) return [];
  const followed = ownNodes(fn.body).flatMap(node => {
    const cell = fn.generator
      ? node.type === 'YieldExpression' && node.delegate
        ? node.argument
        : undefined
      : node.type === 'MemberExpression'
        ? ownerOf(node, name)
        : undefined;
    return cell ? [{ node, cell }] : [];
  });
  // A second branch makes it a tree.
  const [only, another] = followed.filter(
    ({ cell }) => rootOf(cell).type === 'ThisExpression' && cell.type !== 'ThisExpression',
  );
  if (!only || another || !isNextCell(only.cell)) return [];
  const obstacle = fn.generator ? ({ kind: 'delegation' } as const) : obstacleTo(only.node, fn);
  return obstacle ? [{ node: only.node, name, obstacle }] : [];
}

export function findImplicitRecursions(): ImplicitRecursion[] {
  return survey().implicitMethods.flatMap(recursionsIn);
}
