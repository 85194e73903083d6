// Takes charge of an accumulator, so that it may be changed in place.
import { historyOf, type History, type Source } from '../../flow/history.ts';
import { conditionFor, ownershipOf } from '../../flow/ownership.ts';
import { isReducer, placeOf, withoutFallback } from '../../flow/place.ts';
import { foldsFor, statementOf } from '../../flow/boundaries.ts';
import { Edit } from '../../legacy/edit.ts';
import type { Collection } from '../../patterns/append/copies.ts';
import type { Append } from '../../patterns/append/quadratic-append.ts';
import { consumerOf, isWritten, keyName, unwrap, type Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { isPath } from '../../syntax/same.ts';
import { builtInCalled, resolved } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { allowChanges } from './mutable-type.ts';

const hasBareObject = memo((sources: readonly Source[]) =>
  sources.some(({ value }) => value && builtInCalled(unwrap(value)) === 'Object.create'),
);

/** Whether an array, Set or Map is given named properties. */
const hasExtraProperties = memo(({ sources, sightings }: History) => {
  const isNaming = (read: Node) => {
    const parent = consumerOf(read);
    return (
      builtInCalled(parent) === 'Object.assign' ||
      (isWritten(parent) && !/^(?:length|\d*)$/.test(keyName(parent) ?? ''))
    );
  };
  return (
    sources.some(
      ({ value, path }) => value && path.length === 0 && builtInCalled(resolved(value)) === 'Object.assign',
    ) || sightings.some(({ read, uses }) => uses.some(({ kind }) => kind === 'change') && isNaming(read))
  );
});

function copyOf(text: string, collection: Collection): string {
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
  if (collection !== 'object' && hasExtraProperties(historyOf(place)))
    edit.provided(`\`${name}\` may keep the properties that a copy would drop`);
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
