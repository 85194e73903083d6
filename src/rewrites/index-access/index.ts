// The rewrites of all the index accesses in one repetition, best first.
import { repetitionsAround } from '../../flow/repetition.ts';
import type { ListCall } from '../../lists/list-type.ts';
import { rewriteWith, type Rewrite } from '../../moves/draft.ts';
import { findIndexAccesses } from '../../patterns/counts/index-access.ts';
import type { Node } from '../../syntax/ast.ts';
import { fileOf } from '../../syntax/file.ts';
import { groupBySame } from '../../syntax/groups.ts';
import { memo } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { copyOnce, readFromArray } from './array.ts';
import { iterateDirectly, walkWithCursor } from './one-pass.ts';

export const rewritesOfRegion = memo((region: Node): Rewrite[] => {
  const accesses = findIndexAccesses(fileOf(region)).get(region)!;
  const walks = groupBySame(
    accesses.filter(access => access.kind === 'walk'),
    ({ list }) => list,
  );
  const copies = groupBySame(
    accesses.filter(access => access.kind === 'copy'),
    ({ copy }) => copy,
  );
  const throughArrays: Rewrite = draft => {
    for (const group of walks) readFromArray(draft, group);
    for (const group of copies) copyOnce(draft, group);
  };
  const only = walks.find(group => group.length === accesses.length);
  return only
    ? [rewriteWith(iterateDirectly, only), rewriteWith(walkWithCursor, only), throughArrays]
    : [throughArrays];
});

/** The rewrites of a loop around a count that indexes the same list. They do away with the count as well. */
export function rewritesCovering({ node, list, operation }: ListCall): Rewrite[] {
  const accesses = findIndexAccesses(fileOf(node));
  const region = repetitionsAround(node).find(each =>
    accesses.get(each.node)?.some(access => access.kind === 'walk' && isSame(access.list, list)),
  );
  return region && operation.isExact && operation.role === 'length' ? rewritesOfRegion(region.node) : [];
}
