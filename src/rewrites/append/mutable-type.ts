// Makes sure that an accumulator's kind and type allow the methods that change it.
import { historyOf, type Source } from '../../flow/history.ts';
import { isReducer, isVariable, withoutFallback, type Place, type Step } from '../../flow/place.ts';
import { foldsFor } from '../../flow/boundaries.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import type { Collection } from '../../patterns/append/copies.ts';
import type { Append } from '../../patterns/append/quadratic-append.ts';
import { projectOf } from '../../project/project.ts';
import { annotationOf, bindingOf, castOf, isNamed, parametersOf, unwrap, type Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { declaratorOf } from '../../syntax/scope.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, memberOf, present, union, type Shape, type Variant } from '../../values/shape.ts';

/** The types that the code states for the variable or accumulator at the root of a place. */
function statedTypes(place: Place): Node[] {
  const { root } = place;
  if (isVariable(root)) {
    const init = declaratorOf(root)?.init;
    return [annotationOf(root.identifiers[0]!) ?? (init ? castOf(init) : undefined) ?? []].flat();
  }
  if (!isReducer(root)) return [];
  const ofFolds = foldsFor(place).flatMap(({ call, seed }) => [call.typeArguments?.params[0], seed && castOf(seed)]);
  return [annotationOf(bindingOf(parametersOf(root)[0]!)), root.returnType?.typeAnnotation, ...ofFolds].filter(
    type => type !== undefined,
  );
}

/** The range of the `readonly` in `readonly T[]`, `ReadonlyArray<T>`, `ReadonlySet<T>` or `ReadonlyMap<K, V>`. */
function readonlyMarker(type: Node): [number, number] | undefined {
  if (type.type === 'TSTypeOperator' && type.operator === 'readonly' && type.typeAnnotation?.type === 'TSArrayType')
    return [type.range[0], type.range[0] + 'readonly '.length];
  const isMarked =
    type.type === 'TSTypeReference' &&
    type.typeName.type === 'Identifier' &&
    /^Readonly(?:Array|Set|Map)$/.test(type.typeName.name);
  return isMarked ? [type.range[0], type.range[0] + 'Readonly'.length] : undefined;
}

/**
 * Given only a seed, `reduce` types its accumulator as an element if the seed fits that type. The elements may be
 * read-only arrays, so without the checker the parameter gets the seed's type written on it.
 */
function pinAccumulatorType(edit: Edit, place: Place): void {
  const { root } = place;
  const parameter = isReducer(root) ? parametersOf(root)[0] : undefined;
  if (
    parameter?.type !== 'Identifier' ||
    annotationOf(parameter) ||
    place.path.length > 0 ||
    projectOf(edit.file).program
  )
    return;
  for (const { call, seed, source } of foldsFor(place)) {
    const isHidden = (variant: Variant) =>
      variant.readonly === true ||
      (variant.origins?.().some(({ via }) => via === 'type') === true && variant.kind === 'unknown');
    if (call.typeArguments || !seed || !source || !elementOf(shapeOf(source)).some(isHidden)) continue;
    const type = castOf(seed);
    if (type && isReducer(root) && root.params.length > 1)
      edit.wrap(parameter, '', `: ${edit.text(type).replace(/^readonly |^Readonly(?=Array<)/, '')}`);
    else edit.provided(`the type of \`${parameter.name}\` is not read-only`);
    return;
  }
}

/** One variant for each kind of value that is put in a place. */
const storedKinds = memo((sources: readonly Source[]): Variant[] => {
  const inside = (outer: Shape, step: Step) => ('name' in step ? memberOf(outer, step.name) : elementOf(outer));
  const variants = sources.flatMap(({ value, path }) =>
    value ? present(path.reduce(inside, declaredShapeOf(value))) : [],
  );
  return [...new Set(variants.map(({ kind }) => kind))].map(kind => ({ kind }));
});

/** The shape of an accumulator. Where it is awaited, or a library passes it in, the seed's type stands for it. */
function shapeToChange(place: Place, base: Node): Shape {
  const shape = present(shapeOf(withoutFallback(base)));
  const isIndirect = unwrap(base).type === 'AwaitExpression' || foldsFor(place).some(({ isBuiltIn }) => !isBuiltIn);
  const stated = is(shape, 'unknown') && isIndirect && place.path.length === 0 ? statedTypes(place) : [];
  const settled = (type: Node) =>
    type.type === 'TSTypeReference' && isNamed(type.typeName, 'Promise') ? type.typeArguments?.params[0] : type;
  return stated.length > 0 ? union(stated.map(type => shapeOfType(settled(type)))) : shape;
}

export function allowChanges(edit: Edit, { place, base }: Append, collection: Collection): void {
  const name = labelOf(base);
  const shape = shapeToChange(place, base);
  const stored = storedKinds(historyOf(place).sources);
  if (
    shape.some(({ kind }) => kind !== 'unknown' && kind !== collection) &&
    !shape.some(({ kind }) => kind === collection)
  )
    refuse();
  if ([...shape, ...stored].some(({ kind }) => kind !== 'unknown' && kind !== collection))
    edit.provided(`\`${name}\` is always of one kind`);
  if (!edit.isTypeScript || collection === 'object') return;
  if (collection === 'array') pinAccumulatorType(edit, place);
  const stated = statedTypes(place);
  if (shape.some(variant => variant.readonly)) {
    const markers = place.path.length === 0 ? stated.map(readonlyMarker) : [];
    // Whatever else is put in the place, at any time, must fit the mutable type too.
    const { sources, borrowed } = historyOf(place);
    const isCast = (value: Node | null) =>
      value !== null && unwrap(value) !== value && !stated.includes(castOf(value) ?? value);
    const hasTypedSeed = borrowed !== undefined || sources.some(({ value }) => isCast(value));
    if (markers.length === 0 || markers.includes(undefined) || hasTypedSeed)
      edit.provided(`the type of \`${name}\` is made mutable`);
    else for (const range of markers) edit.replaceRange(range!, '');
  } else if (
    !is(shape, collection) &&
    stated.some(type => type.type !== 'TSAnyKeyword') &&
    !declaredShapeOf(base).every(
      ({ kind, origins }) => kind !== 'unknown' || (!origins && stated.every(type => /\bany\b/.test(edit.text(type)))),
    )
  ) {
    edit.provided(`the type of \`${name}\` is not read-only`);
  }
}
