// Whether the code that used a copy compiles with the original, whose type may be read-only or lack what was added.
import { operandsOf, type Collection, type Part } from '../../flow/parts.ts';
import { keyName, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import type { Draft } from '../draft.ts';
import { isAny } from './compiler-view.ts';

interface DroppedCopy {
  node: Node;
  base: Node;
  collection: Collection;
  after: readonly Part[];
}

/** `uses` are those of the copy that now get the original. */
export function checkCopyIsOriginal(
  draft: Draft,
  { node, base, collection, after }: DroppedCopy,
  uses: readonly Node[],
): void {
  const isObject = collection === 'object';
  const isUntold = draft.isTypeScript && !isAny(base) && !is(shapeOf(base), 'object');
  if (isObject && (isUntold || shapeOf(base).some(({ readonly }) => readonly)))
    draft.provided(`the type of ${quoted(base, 'the object')} is mutable`);
  const addsToType = (part: Part) =>
    isObject ? part.kind !== 'entry' || keyName(part.node) !== undefined : operandsOf(part).some(isAny);
  const hasOwnType = ('typeArguments' in node && Boolean(node.typeArguments)) || after.some(addsToType);
  if (draft.isTypeScript && hasOwnType && uses[0])
    draft.provided(
      `the uses of ${quoted(uses[0], 'the copy')} compile with the type of ${quoted(base, 'the original')}`,
    );
}
