// Whether an object that is copied with more in it gains keys without bound.
import type { Part } from '../../flow/parts.ts';
import type { Place } from '../../flow/place.ts';
import type { Repetition } from '../../flow/repetition.ts';
import { FEW } from '../../flow/sizes.ts';
import { variesIn } from '../../flow/stability.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { numberOf, unwrap, type Node } from '../../syntax/ast.ts';
import { lookUp, resolved } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { checkedShapeOf } from '../../values/checker.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { isEnumerated, present, type Shape } from '../../values/shape.ts';

function hasFewValues(key: Node): boolean {
  const node = resolved(key);
  const modulus =
    node.type === 'BinaryExpression' && node.operator === '%' ? numberOf(resolved(node.right)) : undefined;
  return (modulus !== undefined && modulus <= FEW) || isEnumerated(shapeOf(key));
}

/** Whether an object is declared as a record with named fields only, and so never has more keys than those. */
export function hasFixedKeys(place: Place): boolean {
  const [stated] = place.path.length === 0 ? statedTypesOf(place) : [];
  // A type that is mapped from a type parameter shows only some of its keys.
  const isParameter = (type: Node) =>
    type.type === 'Identifier' && lookUp(type.name, type, 'type')?.defs[0]?.node.type === 'TSTypeParameter';
  if (stated && descendants(stated).some(isParameter)) return false;
  const isFixed = (shape: Shape) =>
    shape.length > 0 && shape.every(({ isClosed, keys }) => isClosed && keys?.().length);
  return (
    stated !== undefined && (isFixed(present(shapeOfType(stated))) || isFixed(present(checkedShapeOf(stated) ?? [])))
  );
}

/** Whether a part can add a key that the object did not have, on any number of iterations. */
export function addsKeys(part: Part, repetition: Repetition): boolean {
  if (part.kind === 'entry') {
    const isComputed = part.node.type !== 'Property' || part.node.computed;
    return isComputed && variesOrCalls(part.key, repetition) && !hasFewValues(part.key);
  }
  const isFixed = [declaredShapeOf, shapeOf].some(of =>
    present(of(part.node)).every(({ isClosed, kind }) => isClosed === true || kind === 'boolean'),
  );
  const inner = unwrap(part.node);
  const isGuardedLiteral =
    inner.type === 'LogicalExpression' &&
    inner.operator === '&&' &&
    declaredShapeOf(inner.right).every(({ isClosed }) => isClosed);
  return part.node.type !== 'Property' && !isFixed && !isGuardedLiteral && variesOrCalls(part.node, repetition);
}

export function variesOrCalls(node: Node, repetition: Repetition): boolean {
  return (
    variesIn(node, repetition) ||
    descendants(node).some(({ type }) => /^(?:Call|Await|Yield|Update)Expression$/.test(type))
  );
}
