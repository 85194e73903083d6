// Whether an object that is copied with more in it gains keys without bound.
import { foldsFor } from '../../flow/boundaries.ts';
import { unfrozen, valuesOf } from '../../flow/given-values.ts';
import type { Part } from '../../flow/parts.ts';
import type { Place } from '../../flow/place.ts';
import type { Repetition } from '../../flow/repetition.ts';
import { boundsOf, FEW, SMALL } from '../../flow/sizes.ts';
import { variesIn } from '../../flow/stability.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { expectedTypeOf } from '../../moves/types/result-type.ts';
import { unwrap, type Node } from '../../syntax/ast.ts';
import { lookUp, resolved } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { checkedShapeOf } from '../../values/checker.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { isEnumerated, present } from '../../values/shape.ts';

/** Whether a constant is written out in the source, with a few plain values. */
function isTable(name: Node): boolean {
  const [table, another] = valuesOf(name) ?? [];
  const literal = table && !another ? unfrozen(table) : undefined;
  const values =
    literal?.type === 'ObjectExpression'
      ? literal.properties.map(each => (each.type === 'Property' ? each.value : each))
      : literal?.type === 'ArrayExpression'
        ? literal.elements
        : [];
  return values.length > 0 && values.length <= SMALL && values.every(value => value?.type === 'Literal');
}

function hasFewValues(key: Node): boolean {
  const node = resolved(key);
  const [least, most] = boundsOf(node);
  const isWhole = node.type === 'CallExpression' || (node.type === 'BinaryExpression' && node.operator === '%');
  const isFromTable = node.type === 'MemberExpression' && node.computed && isTable(node.object);
  return (isWhole && most - least <= FEW) || isFromTable || isEnumerated(shapeOf(key));
}

/** Whether an object is declared as a record with named fields only, and so never has more keys than those. */
export function hasFixedKeys(place: Place): boolean {
  if (place.path.length > 0) return false;
  const stated = statedTypesOf(place)[0] ?? foldsFor(place).flatMap(({ call }) => expectedTypeOf(call) ?? [])[0];
  // A type that is mapped from a type parameter shows only some of its keys.
  const isParameter = (type: Node) =>
    type.type === 'Identifier' && lookUp(type.name, type, 'type')?.defs[0]?.node.type === 'TSTypeParameter';
  if (stated && descendants(stated).some(isParameter)) return false;
  const shape = stated ? present(checkedShapeOf(stated) ?? shapeOfType(stated)) : [];
  return shape.length > 0 && shape.every(({ isClosed, keys }) => isClosed && keys?.().length);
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
