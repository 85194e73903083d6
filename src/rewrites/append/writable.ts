// Makes sure that an accumulator may be changed in place: that it is ours, and that its type allows it.
import { conditionFor, historyOf, ownershipOf, type Source } from '../../flow/ownership.ts';
import { isReducer, isVariable, placeOf, withoutFallback, type Place, type Step } from '../../flow/place.ts';
import { elementOf, is, memberOf, present, type Shape, type Variant } from '../../lists/shapes/shape.ts';
import { declaredShapeOf, shapeOf } from '../../lists/shapes/values.ts';
import type { Collection } from '../../patterns/copies.ts';
import type { Append } from '../../patterns/quadratic-append.ts';
import { annotationOf, bindingOf, castOf, parametersOf, unwrap, type Node } from '../../syntax/ast.ts';
import { refuse, type Edit } from '../../syntax/edit.ts';
import { labelOf, linted } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { isPath } from '../../syntax/same.ts';
import { builtInCalled, declaratorOf, reassignmentsOf } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';
import { foldsFor, statementOf } from './boundaries.ts';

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
  if (parameter?.type !== 'Identifier' || annotationOf(parameter) || place.path.length > 0 || linted().program) return;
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

const hasBareObject = memo((sources: readonly Source[]) =>
  sources.some(({ value }) => value && builtInCalled(unwrap(value)) === 'Object.create'),
);

function allowChanges(edit: Edit, { place, base }: Append, collection: Collection): void {
  const name = labelOf(base);
  const shape = present(shapeOf(base));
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
    const hasTypedSeed = historyOf(place).sources.some(
      ({ value }) => value && castOf(value) && !stated.includes(castOf(value)!),
    );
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

export function copyOf(text: string, collection: Collection): string {
  return { array: `[...${text}]`, object: `{ ...${text} }`, set: `new Set(${text})`, map: `new Map(${text})` }[
    collection
  ];
}

/** Starts from a copy, so that whoever lent the value does not see it change. False where there is no place for one. */
function copyOnce(edit: Edit, { place, region, base }: Append, collection: Collection): boolean {
  const folds = foldsFor(place);
  if (folds.length > 0) {
    if (place.path.length > 0 || folds.some(({ seed }) => !seed)) return false;
    for (const { seed } of folds) edit.replace(seed!, copyOf(edit.operand(seed!), collection));
    return true;
  }
  const statement = statementOf(region);
  const isOwnName = isPath(base) && placeOf(base)?.root === place.root;
  if (statement && isOwnName)
    edit.surround(statement, [edit.statement(`${edit.text(unwrap(base))} = ${copyOf(edit.text(base), collection)}`)]);
  return statement !== undefined && isOwnName;
}

/** Notes any doubt about changing the sites' collection in place. They all lie in one place. Says whether it is owned. */
export function claim(edit: Edit, sites: readonly Append[], collection: Collection): boolean {
  const site = sites[0]!;
  const { place, region, base, kind } = site;
  const ownership = ownershipOf(
    place,
    region,
    sites.map(({ node }) => node),
  );
  const name = labelOf(base);
  if (!ownership.owned) {
    const isLent =
      ownership.seenBy === 'owner' || (ownership.seenBy === 'caller' && historyOf(place).borrowed?.at === ownership.at);
    const isCopied =
      isLent &&
      kind === 'copy' &&
      !contains(
        isReducer(place.root) ? place.root : region,
        ownership.seenBy === 'owner' ? edit.file.ast : ownership.at,
      ) &&
      copyOnce(edit, site, collection);
    const condition =
      isCopied && ownership.seenBy === 'caller'
        ? `\`${name}\` need not be the very object that it starts from when nothing is added`
        : conditionFor(ownership.seenBy, name);
    edit.provided(condition);
  }
  if (collection === 'object' && hasBareObject(historyOf(place).sources)) {
    edit.provided(`\`${name}\` may keep its null prototype`);
  }
  // Spreading nothing into an array throws, and so does a `push` straight away. No other change fails alike.
  const failsAlike = (each: Append) =>
    each.kind === 'copy' && each.before.length === 0 && each.after[0]?.kind === 'item' && collection === 'array';
  const mayBeMissing = ({ base: read }: Append) =>
    withoutFallback(read) === read && shapeOf(read).some(variant => variant.kind === 'nullish');
  if (collection !== 'object' && sites.some(each => mayBeMissing(each) && !failsAlike(each)))
    edit.provided(`\`${name}\` is never undefined`);
  allowChanges(edit, site, collection);
  return ownership.owned;
}

/** Turns `let` into `const` once the edit has removed the last assignment. */
export function preferConst(edit: Edit, { root }: Place, removed: ReadonlySet<Node>): void {
  const declarator = isVariable(root) ? declaratorOf(root) : undefined;
  if (!isVariable(root) || !declarator?.init || edit.doubt !== undefined) return;
  const { kind, declarations, range } = declarator.parent;
  const isConstant = reassignmentsOf(root).every(write => removed.has(write));
  if (kind === 'let' && declarations.length === 1 && isConstant)
    edit.replaceRange([range[0], range[0] + 'let'.length], 'const');
}
