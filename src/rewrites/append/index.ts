// Chooses the repair for a group of appends that share an accumulator.
import { Edit, refuse } from '../../legacy/edit.ts';
import type { Append, CopySite } from '../../patterns/append/quadratic-append.ts';
import { asArrayMethod } from './array-method.ts';
import { asEntries } from './from-entries.ts';
import { changeInPlace } from './in-place.ts';
import { prependToLinkedList } from './linked.ts';
import { pushAndReverse } from './push-and-reverse.ts';

export function rewriteAppends(edit: Edit, sites: readonly Append[]): void {
  const linked = sites.filter(site => site.kind === 'linked');
  if (linked.length > 0) {
    if (linked.length < sites.length) refuse();
    prependToLinkedList(edit, linked);
    return;
  }
  const builtIn = sites.filter(site => site.kind !== 'linked');
  if (builtIn.some(({ before }) => before.length > 0)) {
    pushAndReverse(edit, builtIn);
    return;
  }
  const copies = builtIn as CopySite[];
  const isCollected = (copies.length === 1 && asArrayMethod(edit, copies[0]!)) || asEntries(edit, copies);
  if (!isCollected) changeInPlace(edit, copies);
}
