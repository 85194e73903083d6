// The expressions in and just before a statement that are certainly the length of one list.
import { isPure } from '../../flow/effects.ts';
import { FEW } from '../../flow/sizes.ts';
import { countsIn } from '../../lists/counts.ts';
import type { ListCall } from '../../lists/list-type.ts';
import { type Node } from '../../syntax/ast.ts';
import { resolved } from '../../syntax/scope.ts';
import { neighbourOf } from '../../syntax/tree.ts';

/** Whether an expression is the list's length as it is when the statement starts, or a constant that holds it. */
export function lengthTest(call: ListCall, statement: Node): (node: Node) => boolean {
  const regions = [statement];
  for (
    let previous = neighbourOf(statement, -1);
    previous?.type === 'VariableDeclaration' && isPure(previous) && regions.length < FEW;
    previous = neighbourOf(previous, -1)
  )
    regions.push(previous);
  const counts = new Set(regions.flatMap(region => countsIn(call, region).map(({ node }) => node)));
  return node => counts.has(resolved(node));
}
