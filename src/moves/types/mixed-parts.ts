// One part of type `any` gives a whole array literal that type, so that the compiler has checked none of the others.
import { narrowingsOf, testAt } from '../../flow/narrowing.ts';
import { type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, isWide, mayBe, type Shape, type Variant } from '../../values/shape.ts';
import type { Draft } from '../draft.ts';

type Added = { kind: string; node: Node };

const addedBy = ({ kind, node }: Added) => (kind === 'item' ? shapeOf(node) : elementOf(shapeOf(node)));

const mayBeAny = (part: Added) =>
  addedBy(part).some(({ kind, origins, isGeneric }) => kind === 'unknown' && !origins && !isGeneric);

/** For parts that are now added one by one, to an array of `elements`. */
export function checkPartsApart(draft: Draft, parts: readonly Added[], elements: Shape): void {
  if (!draft.isTypeScript || parts.length < 2 || mayBe(elements)) return;
  const isTaken = ({ kind, literal }: Variant) =>
    kind === 'unknown' ||
    elements.some(each => each.kind === kind && (each.literal === literal || (kind !== 'nullish' && isWide(each))));
  const isNarrowed = ({ node }: Added) => narrowingsOf(node).some(({ mention }) => testAt(mention) === 'type');
  const misfit = parts.find(
    part =>
      (!addedBy(part).every(isTaken) || isNarrowed(part)) && parts.some(other => other !== part && mayBeAny(other)),
  );
  if (misfit) draft.provided(`${quoted(misfit.node, 'what is added')} fits the type of the elements`);
}
