// The move that changes a collection in place. This part shows that nobody else can tell.
import { foldsFor, statementOf } from '../../flow/boundaries.ts';
import { isEager } from '../../flow/callback-loops.ts';
import { isElementWrite, isFresh } from '../../flow/freshness.ts';
import { historyOf, sourcesIn } from '../../flow/history.ts';
import { conditionFor, ownershipAt, ownershipOf, type Ownership } from '../../flow/ownership.ts';
import type { Collection } from '../../flow/parts.ts';
import { isReducer, placeOf, withoutFallback, type Place, type Step } from '../../flow/place.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { storesEachVersion } from '../../flow/stability.ts';
import { writesOf } from '../../flow/uses.ts';
import { consumerOf, keyName, methodOn, unwrap, type Node } from '../../syntax/ast.ts';
import { labelOf, quoted } from '../../syntax/file.ts';
import { isPath } from '../../syntax/same.ts';
import { declaratorOf, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, contains, neighbourOf, precedes, statementAround } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, memberOf, present, type Shape } from '../../values/shape.ts';
import { addBefore } from '../add-statement.ts';
import { js, type Piece } from '../code.ts';
import { Draft, refuse } from '../draft.ts';
import { replace } from '../replace.ts';
import { statement } from '../statement-code.ts';
import { isPlain, PLAIN_KEYS } from './keys.ts';
import { makeMutable } from './mutable.ts';

/** A collection that is about to be changed where it has been copied. */
export interface Target {
  place: Place;
  /** The outermost repetition, or the reducer. */
  region: Node;
  /** An expression that reads the collection. */
  base: Node;
  collection: Collection;
}

const COPIES: Record<Collection, (value: Piece) => Code> = {
  array: value => js`[...${value}]`,
  object: value => js`{ ...${value} }`,
  set: value => js`new Set(${value})`,
  map: value => js`new Map(${value})`,
};

/** What has to be copied, and how. Where the code copies the object around the collection too, so does this. */
function copyFor({ base, collection }: Target, changes: readonly Node[]) {
  const isLiteral = ({ type }: Node) => type === 'ObjectExpression' || type === 'ArrayExpression';
  const depths = changes.map(change => ancestorsBelow(change, statementAround(change).parent).filter(isLiteral).length);
  if (depths.every(depth => depth === 0)) return { original: base, copy: COPIES[collection] };
  const read = unwrap(base);
  if (read.type !== 'MemberExpression' || read.computed || depths.some(depth => depth !== 1)) return undefined;
  const name = keyName(read)!;
  const copy = (owner: Piece) => js`{ ...${owner}, ${name}: ${COPIES[collection](js`${owner}.${name}`)} }`;
  return { original: read.object, copy };
}

/** Starts from a copy, so that whoever lent the value does not see it change. False where there is no place for one. */
function copyOnce(draft: Draft, target: Target, changes: readonly Node[]): boolean {
  const { place, region, base, collection } = target;
  const folds = foldsFor(place);
  const statement = statementOf(region);
  const { original, copy } = copyFor(target, changes) ?? {};
  if (!original || !copy) return false;
  if (declaredShapeOf(base).some(({ kind }) => kind === 'nullish') && collection === 'array') return false;
  if (folds.length > 0) {
    const isWhole = original === base;
    if (folds.some(({ seed, source, callback }) => !seed && callback === place.root && source && isPath(source)))
      refuse('the first element would change');
    if (
      place.path.length > (isWhole ? 0 : 1) ||
      folds.some(({ seed }) => !seed || (isWhole ? isFresh(seed) : !isPath(seed)))
    )
      return false;
    for (const { seed } of folds) replace(draft, seed!, copy(seed!));
  } else if (statement && isPath(base) && placeOf(base)?.root === place.root) {
    const { init, parent } = declaratorOf(variableOf(original)) ?? {};
    const isJustDeclared =
      init && isPath(init) && parent === neighbourOf(statement, -1) && parent?.declarations.length === 1;
    if (isJustDeclared) replace(draft, init, copy(init));
    else addBefore(draft, statement, [assignment(unwrap(original), copy(original))]);
  } else return false;
  draft.action = `Copy ${quoted(base, 'it')} once and add to the copy`;
  return true;
}

const assignment = (target: Piece, value: Piece) => statement`${target} = ${value}`;

/** Whether the code in sight holds on to the collection as one iteration left it. */
function keepsVersions({ place, region, base }: Target, { seenBy }: Ownership & { owned: false }): boolean {
  const isSeen = seenBy === 'iterator' || seenBy === 'alias' || (seenBy === 'closure' && isReducer(place.root));
  return isSeen || storesEachVersion(base, region);
}

/** Notes what a collection may have that a copy of it would not: another prototype, or named properties beside its elements. */
export function checkIsPlain(
  draft: Draft,
  { place, region, collection }: Pick<Target, 'place' | 'region' | 'collection'>,
  name: string,
): void {
  const { makings, sightings } = historyOf(place);
  const isRepeated = repetitionsAround(region).length > 0;
  const writes = [
    ...makings.filter(making => typeof making !== 'string'),
    ...sightings
      .filter(({ read, isDeferred }) => isDeferred || isRepeated || !precedes(region, read))
      .flatMap(({ uses }) => uses.flatMap(writesOf)),
  ];
  if (makings.includes('bare')) draft.provided(`\`${name}\` may keep its null prototype`);
  if (collection === 'object' && !writes.every(isPlain)) draft.provided(PLAIN_KEYS);
  if (collection !== 'object' && !writes.every(write => collection === 'array' && isElementWrite(write)))
    draft.provided(`\`${name}\` may keep the properties that a copy drops`);
}

/** A record's `get` or `map` is a function of its own, which is given the record as `this`. */
function callsOwnMethod({ place, collection }: Target): boolean {
  const isOwn = (read: Node) => (methodOn(read)?.name ?? 'hasOwnProperty') !== 'hasOwnProperty';
  return (
    collection === 'object' && place.path.length === 0 && historyOf(place).sightings.some(({ read }) => isOwn(read))
  );
}

/**
 * Notes every doubt about changing a collection at the nodes in `changes`. With `mayCopy`, one that is only borrowed is
 * copied once beforehand.
 */
export function claim(draft: Draft, target: Target, changes: readonly Node[], mayCopy = false): void {
  const { place, region, base } = target;
  const name = labelOf(withoutFallback(base));
  const ownership = ownershipOf(place, region, changes);
  const lazy = foldsFor(place).find(
    fold => fold.isBuiltIn && fold.seed && isFresh(fold.seed) && !isEager({ ...fold, callback: fold.call }),
  );
  if (!ownership.owned && ownership.at === lazy?.seed) draft.assumes('array', quoted(lazy.source!, 'what is folded'));
  else if (!ownership.owned) {
    const { seenBy, at } = ownership;
    const isLent =
      seenBy === 'owner' ||
      (seenBy !== 'closure' && precedes(at, region)) ||
      foldsFor(place).some(({ seed, call }) => (seed ? contains(seed, at) : contains(call, at)));
    if (keepsVersions(target, ownership) && !(mayCopy && isLent && seenBy !== 'caller' && seenBy !== 'owner'))
      refuse('the code keeps earlier versions');
    const isLentAgain = sourcesIn(place, region).some(({ value, path }) => !value || !isFresh(value, path, place));
    const isCopied = mayCopy && isLent && !isLentAgain && copyOnce(draft, target, changes);
    if (isCopied && seenBy !== 'owner') draft.differs('makes a copy even when nothing is added');
    else if (isCopied) draft.provided(`nothing keeps \`${name}\` while the loop runs, or watches it for assignments`);
    else
      draft.provided(
        conditionFor(
          seenBy === 'caller' && consumerOf(at).type === 'ReturnStatement' ? 'catch' : seenBy,
          withoutFallback(base),
        ),
      );
  }
  if (place.root !== 'this') checkIsPlain(draft, target, name);
  if (place.root !== 'this' && callsOwnMethod(target))
    draft.provided(`the methods of \`${name}\` do not keep \`this\``);
  checkKind(draft, target, changes);
  const isReadonly = shapeOf(base).some(({ readonly }) => readonly);
  if (draft.isTypeScript) makeMutable(draft, target);
  else if (isReadonly) draft.provided(`you make the type of \`${name}\` mutable`);
}

/** Notes a doubt unless the collection that an expression reads is the function's own throughout `region`. */
export function claimOwnership(draft: Draft, expression: Node, region: Node, changes?: readonly Node[]): void {
  const ownership = ownershipAt(expression, region, changes);
  if (!ownership.owned) draft.provided(conditionFor(ownership.seenBy, expression));
}

const KIND_NAMES = { array: 'an array', object: 'a plain object', set: 'a Set', map: 'a Map' };

/** A copy turns whatever it is given into its own kind. A change in place does not. */
function checkKind(draft: Draft, { place, base, collection }: Target, changes: readonly Node[]): void {
  const shape = present(shapeOf(withoutFallback(base)));
  const inside = (outer: Shape, step: Step) => ('name' in step ? memberOf(outer, step.name) : elementOf(outer));
  const { sources, makings } = historyOf(place);
  const stored = sources.flatMap(({ value, path }) =>
    value && !changes.some(change => contains(value, change))
      ? present(path.reduce(inside, declaredShapeOf(value)))
      : [],
  );
  const kinds = [
    ...[...shape, ...stored].map(({ kind }) => kind),
    ...makings.filter(making => typeof making === 'string' && making in KIND_NAMES),
  ];
  if (kinds.some(kind => kind !== 'unknown' && kind !== collection)) refuse('it may be of another kind');
  const isInDoubt = makings.includes('clone') || !draft.isProved;
  if (is(shape, collection) || !isInDoubt || stored.some(({ kind }) => kind === collection)) return;
  if (collection === 'array') draft.assumes('array', quoted(base, 'it'));
  else draft.provided(`${quoted(base, 'it')} is ${KIND_NAMES[collection]}`);
}
