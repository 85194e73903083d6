// The counts of one list in a region.
import { isOptional, type Node } from '../syntax/ast.ts';
import { isSame } from '../syntax/same.ts';
import { descendants } from '../syntax/tree.ts';
import type { ListCall } from './list-type.ts';
import { listCallAt } from './operations.ts';

/** The exact counts of a call's list in a region. */
export function countsIn({ list, type }: ListCall, region: Node): ListCall[] {
  return descendants(region)
    .filter(node => node.type === 'CallExpression' || node.type === 'MemberExpression')
    .flatMap(node => listCallAt(node, type) ?? [])
    .filter(({ operation, node }) => operation.role === 'length' && operation.isExact && !isOptional(node))
    .filter(count => isSame(count.list, list));
}
