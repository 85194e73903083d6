// A write throws on a frozen value, so it must not move to where the old code made none.
import { implicitCalls } from '../../flow/effects/implicit-calls.ts';
import type { Node } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import type { File } from '../../syntax/file.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { mayBe, type Kind } from '../../values/shape.ts';
import { Draft, refuse } from '../draft.ts';

const LOCKS = ['freeze', 'seal', 'preventExtensions'];

export function mayFreeze(file: File, kind: Kind): boolean {
  return callsNamed(file, LOCKS).some(({ arguments: [value] }) => value && mayBe(shapeOf(value), kind));
}

/** For writes to the links of a list that are made in another order. One that failed would leave other links changed. */
export function reorderWrites(draft: Draft, cell: Node, link: string): void {
  if (implicitCalls('set', cell, link).length > 0) refuse('a setter would see the new order');
  if (callsNamed(draft.file, LOCKS).length > 0) refuse('a cell may be frozen');
}
