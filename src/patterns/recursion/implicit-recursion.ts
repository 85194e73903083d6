// Recursion with no call in it: a getter that reads itself on the next cell, and an iterator that delegates to it.
import { obstacleTo, type Obstacle } from '../../flow/tail-position.ts';
import { isChainLink, linkReadAt } from '../../lists/links.ts';
import { isFunction, ownerOf, unwrap, type Node, type Of } from '../../syntax/ast.ts';
import { textOf, type File } from '../../syntax/file.ts';
import { rootOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { ownNodes } from '../../syntax/tree.ts';
import { ITERATOR, memberName } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { present } from '../../values/shape.ts';
import { findSelfRecursions } from './list-recursion.ts';

export interface ImplicitRecursion {
  node: Node;
  name: string;
  obstacle: Obstacle;
}

function isNextCell(node: Node, name: string): boolean {
  const read = linkReadAt(node);
  if (!read || unwrap(read.object).type !== 'ThisExpression' || !isChainLink(read)) return false;
  // A `rest` or a `tail` of unknown type is as likely to be an array.
  const isOfArrays = name === 'length' || name === ITERATOR;
  return (
    !isOfArrays || read.name.includes('next') || present(shapeOf(node)).some(({ identity }) => identity !== undefined)
  );
}

function recursionsIn(member: Of<'MethodDefinition' | 'Property'>): ImplicitRecursion[] {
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
  if (!only || another || !isNextCell(only.cell, name)) return [];
  const obstacle = fn.generator ? ({ kind: 'delegation' } as const) : obstacleTo(only.node, fn);
  return obstacle ? [{ node: only.node, name, obstacle }] : [];
}

/** The getters of an object literal are read only where one of its methods shows it to be a cell. */
function gettersOfCellsIn(file: File): Of<'Property'>[] {
  const literals = new Set(findSelfRecursions(file).map(({ fn }) => fn.parent.parent));
  return [...literals]
    .flatMap(literal => (literal?.type === 'ObjectExpression' ? literal.properties : []))
    .flatMap(member => (member.type === 'Property' && member.kind === 'get' ? [member] : []));
}

export function findImplicitRecursions(file: File): ImplicitRecursion[] {
  return [...surveyOf(file).implicitMethods, ...gettersOfCellsIn(file)].flatMap(recursionsIn);
}
