// Makes sure that an accumulator's type has the methods that change it.
import { foldsFor } from '../../flow/boundaries.ts';
import { historyOf, type Source } from '../../flow/history.ts';
import { testAt } from '../../flow/narrowing.ts';
import { accumulatorOf, isReducer, withoutFallback } from '../../flow/place.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { projectOf } from '../../project/project.ts';
import { annotationOf, bindingOf, castOf, isNamed, unwrap, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { resolved, variableOf } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe, present, type Shape } from '../../values/shape.ts';
import { js, type Piece } from '../code.ts';
import { Draft } from '../draft.ts';
import { replace } from '../replace.ts';
import { isAny } from '../types/compiler-view.ts';
import { givesItsType } from '../types/element-type.ts';
import type { Target } from './claim.ts';

/** The mutable form of `readonly T[]`, `ReadonlyArray<T>`, `ReadonlySet<T>` or `ReadonlyMap<K, V>`. */
function mutableFormOf(type: Node): Piece | undefined {
  if (type.type === 'TSTypeOperator' && type.typeAnnotation?.type === 'TSArrayType') return type.typeAnnotation;
  if (type.type !== 'TSTypeReference' || type.typeName.type !== 'Identifier' || !type.typeArguments) return undefined;
  const name = /^Readonly(Array|Set|Map)$/.exec(type.typeName.name)?.[1];
  return name && js`${name}${type.typeArguments}`;
}

/** The shape of an accumulator. Where it is awaited, or a library passes it in, the seed's type stands for it. */
function shapeToChange({ place, base }: Target): Shape {
  const shape = present(shapeOf(withoutFallback(base)));
  const stated = mayBe(shape) && place.path.length === 0 ? statedTypesOf(place) : [];
  const settled = (type: Node) =>
    type.type === 'TSTypeReference' && isNamed(type.typeName, 'Promise') ? type.typeArguments?.params[0] : type;
  return stated.length > 0 ? present(shapeOfType(settled(stated[0]!))) : shape;
}

/** Whether TypeScript may have given a reducer's accumulator another type than it seems to have. */
function mayBeMistyped({ place, base }: Target): boolean {
  if (projectOf(base).program) return false;
  const isNever = (node: Node) => node.type === 'ArrayExpression' && node.elements.length === 0 && !castOf(node);
  const isAnnotated = isReducer(place.root) && annotationOf(bindingOf(accumulatorOf(place.root)!)) !== undefined;
  return foldsFor(place).some(({ call, seed, source }) => {
    if (call.typeArguments || isAnnotated || !seed || ('typeArguments' in seed && seed.typeArguments)) return false;
    // A seed that fits the type of the elements takes that type.
    const takesElementType =
      source && elementOf(shapeOf(source)).some(({ kind, readonly }) => kind === 'array' && readonly);
    return (
      takesElementType || (!castOf(unwrap(seed)) && descendants(resolved(seed)).some(isNever) && !isDeclared(seed))
    );
  });
}

function isDeclared(value: Node): boolean {
  const binding = variableOf(value)?.identifiers[0];
  return binding !== undefined && annotationOf(binding) !== undefined;
}

export function makeMutable(draft: Draft, target: Target): void {
  const { place, base, collection } = target;
  if (collection === 'object' || isAny(withoutFallback(base))) return;
  const name = quoted(base, 'the collection');
  const shape = shapeToChange(target);
  const stated = statedTypesOf(place);
  if (shape.some(variant => variant.readonly)) {
    const forms = place.path.length === 0 ? stated.map(mutableFormOf) : [];
    // Whatever else is put in the place, at any time, must fit the mutable type too.
    const { sources, sightings, borrowed } = historyOf(place);
    const isCast = ({ value }: Source) =>
      value !== null && unwrap(value) !== value && !stated.includes(castOf(value) ?? value);
    // A reducer's results go back to its accumulator.
    const uses = isReducer(place.root) ? foldsFor(place).map(({ call }) => call) : sightings.map(({ read }) => read);
    if (
      forms.length === 0 ||
      uses.some(use => givesItsType(use) || testAt(use) === 'type') ||
      forms.includes(undefined) ||
      borrowed ||
      sources.some(isCast)
    )
      draft.provided(`you make the type of ${name} mutable`);
    else for (const [index, type] of stated.entries()) replace(draft, type, forms[index]!);
    return;
  }
  const isUnion = stated.some(type => present(shapeOfType(type)).length > 1);
  const isLoose = stated[0]?.type === 'TSAnyKeyword';
  if (!isLoose && (!is(shape, collection) || isUnion || mayBeMistyped(target)))
    draft.provided(`the type of ${name} is mutable and takes the new elements`);
}
