// The type arguments of a Set or Map that is built from an array.
import { hasGuardedElements } from '../../flow/presence.ts';
import { js, stringLiteral, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkedTypeOf } from '../../moves/types/compiler-view.ts';
import { elementTypeOf } from '../../moves/types/result-type.ts';
import { type Lookup } from '../../patterns/search/lookups.ts';
import { projectOf } from '../../project/project.ts';
import { checksIndexedAccess, mayBeOn } from '../../project/target.ts';
import { annotationOf, bindingOf, isPropertyName, keyName, type Call, type Node } from '../../syntax/ast.ts';
import { membersOf } from '../../syntax/fields.ts';
import { fileOf } from '../../syntax/file.ts';
import { isPath } from '../../syntax/same.ts';
import { constantOf, lookUp, variableOf } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import { functionOf } from '../../values/definitions.ts';
import { classOfThis } from '../../values/instances.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';
import { fieldsOf, keyShapeOf } from './keys.ts';

/** The type that is written for a variable, for a field of `this`, or for the result of the call that a constant holds. */
function writtenTypeOf(array: Node): Node | undefined {
  if (array.type === 'MemberExpression') {
    const owner = array.object.type === 'ThisExpression' ? classOfThis(array.object) : undefined;
    const field = owner && membersOf(owner).get(keyName(array) ?? '');
    return field && annotationOf(field.type === 'TSParameterProperty' ? bindingOf(field) : field);
  }
  const binding = array.type === 'Identifier' ? variableOf(array)?.identifiers[0] : undefined;
  const value = binding && constantOf(array);
  const fn = value?.type === 'CallExpression' ? functionOf(value.callee) : undefined;
  const [definition, overload] = (fn && variableOf((value as Call).callee)?.defs) ?? [];
  const isExact =
    fn &&
    !fn.typeParameters &&
    fileOf(fn) === fileOf(array) &&
    definition &&
    !overload &&
    !annotationOf(definition.name);
  return (binding && annotationOf(binding)) ?? (isExact ? fn.returnType?.typeAnnotation : undefined);
}

/** A type, unless one of its names means something else at `place`. */
export function typeSeenFrom(place: Node, type: Node | undefined): Node | undefined {
  const isHidden = (node: Node) =>
    node.type === 'Identifier' &&
    !isPropertyName(node) &&
    (['type', 'value'] as const).some(
      as =>
        (as === 'type' || node.parent.type !== 'TSTypeReference') &&
        lookUp(node.name, node, as) !== lookUp(node.name, place, as),
    );
  return type && descendants(type).some(isHidden) ? undefined : type;
}

export function declaredElementType(array: Node): Node | undefined {
  return hasGuardedElements(array) ? undefined : typeSeenFrom(array, elementTypeOf(writtenTypeOf(array)));
}

/** The type that both the keys and the needles are sure to have. `===` asks for less than `has` does. */
function sharedKeyType(lookups: readonly Lookup[]): string {
  const file = fileOf(lookups[0]!.node);
  const shapes = lookups.flatMap(lookup => [keyShapeOf(lookup), shapeOf(lookup.needle)]);
  const kind = (['string', 'number'] as const).find(each => shapes.every(shape => is(present(shape), each)));
  if (!kind) return 'unknown';
  if (!mayBeOn(file, 'strictNullChecks')) return kind;
  if (!shapes.every(shape => is(shape, kind))) return `${kind} | null | undefined`;
  // Only the checker can tell whether an index, somewhere on a value's way, has added `undefined` to its type.
  return checksIndexedAccess(file) && !projectOf(file).program ? `${kind} | undefined` : kind;
}

/** Of equal keys, `new Map(pairs)` keeps the last and a search finds the first. A suggestion can afford that. */
export function isMadeFromPairs(draft: Draft, gives: Lookup['gives']): boolean {
  return gives === 'element' && !draft.isProved;
}

export function typeArguments(
  draft: Draft,
  lookups: readonly Lookup[],
  lookup: Lookup,
  element: Node | undefined,
  isEmpty: boolean,
): Piece {
  const { gives, array, key } = lookup;
  if (!draft.isTypeScript) return '';
  const byValue = lookups.every(each => !each.key);
  const shared = sharedKeyType(lookups);
  // A Map with keys of type `unknown` compiles, but is not what a person would write.
  const isUnnamed = !(byValue && element) && shared === 'unknown' && gives !== 'presence' && !projectOf(array).program;
  const [field, deeper] = isUnnamed && element && key && isPath(key.node) ? fieldsOf(lookup) : [];
  const ofField =
    field !== undefined && !deeper && element?.type === 'TSTypeReference' && js`${element}[${stringLiteral(field)}]`;
  const keys = keyShapeOf(lookups[0]!);
  const isInferred = gives === 'element' && !isEmpty && is(keys, 'unknown');
  if (isUnnamed && (ofField || isInferred)) draft.provided('what is looked for has the type of the keys');
  else if (isUnnamed) draft.differs('gives the keys the type `unknown`');
  const keyType = byValue && element ? element : ofField || shared;
  const isPlain =
    shared === 'unknown'
      ? !draft.isProved && is(keys, 'unknown')
      : !shared.includes('|') &&
        keys.every(each => (each.literal ?? each.identity ?? each.isRefined ?? each.isGeneric) === undefined);
  if (gives === 'presence') {
    if (isEmpty) return keyType === 'unknown' || (keyType === shared && shared.includes('|')) ? '' : js`<${[keyType]}>`;
    // Without the checker, a type that is inferred may be narrower than it looks.
    const isSure =
      !draft.isProved ||
      projectOf(array).program !== undefined ||
      (element && key && (isPath(key.node) || key.node.type === 'CallExpression'));
    return byValue || (isPlain && isSure) ? '' : js`<${[keyType]}>`;
  }
  if (isPlain && !isEmpty && isMadeFromPairs(draft, gives)) return '';
  if (gives === 'position') return js`<${[keyType]}, number>`;
  const canFollowTypeof = descendants(array).every(
    node => /^(?:Identifier|ThisExpression)$/.test(node.type) || (node.type === 'MemberExpression' && !node.computed),
  );
  const isGeneric = declaredShapeOf(array).some(variant => variant.isGeneric);
  const isMixed = checkedTypeOf(array)?.type.isIntersection() === true;
  if (!element && (isEmpty || !key || !canFollowTypeof || isGeneric || isMixed)) refuse('the element type has no name');
  const one = element ?? js`(typeof ${array})[number]`;
  const many = !element
    ? js`${one}[]`
    : /Reference|Keyword|TypeLiteral|ArrayType|TupleType/.test(element.type)
      ? js`${element}[]`
      : js`Array<${element}>`;
  return js`<${[keyType]}, ${gives === 'group' ? many : one}>`;
}
