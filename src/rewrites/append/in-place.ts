// Replaces copies that add at the end by changes in place.
import { effectsOf, isPure, isUnaffected } from '../../flow/effects.ts';
import { sightingsIn } from '../../flow/history.ts';
import { byPlace, isSamePlace, placeOf, stepOf, withoutFallback, type Step } from '../../flow/place.ts';
import { returnAfter } from '../../flow/boundaries.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import { preferConst } from '../../legacy/prefer-const.ts';
import { operandsOf, type Part } from '../../patterns/append/copies.ts';
import { keysAssignedTo, type CopySite } from '../../patterns/append/quadratic-append.ts';
import { syntaxYear } from '../../project/target.ts';
import { isOptional, methodCall, unwrap, type Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { singular, wordFor } from '../../syntax/names.ts';
import { isSame } from '../../syntax/same.ts';
import { rootOf, variableOf } from '../../syntax/scope.ts';
import { contains, statementAround } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { accessOf, additionsTo, replacingLast } from './additions.ts';
import { dropClone } from './clone.ts';
import { checkOrder, mentions } from './evaluation-order.ts';
import { isNoneOf, isPlain, isPlainKey, PLAIN_KEYS } from './keys.ts';
import { lowerStore, lowerValue, type Change, type Lowering } from './lowering.ts';
import { withoutPrototype } from './null-prototype.ts';
import { claim } from './writable.ts';

const EMPTY = { array: '[]', object: '{}', set: 'new Set()', map: 'new Map()' };
const INHERITED = Object.getOwnPropertyNames(Object.prototype);

/** A bucket of a record may be missing, and `constructor` or `__proto__` may answer in its place. */
function checkBucketKey(edit: Edit, site: CopySite): void {
  const step = site.place.path.at(-1);
  if (!step || !('key' in step) || step.isMap || isNoneOf(step.key, INHERITED)) return;
  // Nothing that an object inherits can be spread into an array or pushed to, so both forms throw a TypeError.
  const throwsAlike =
    site.collection === 'array' && site.after[0]?.kind === 'item' && site.after.every(({ node }) => isPure(node));
  if (!throwsAlike) edit.provided('no key is inherited from `Object.prototype`');
}

/** The statements that make sure of a collection that may not exist yet, and the name that it then has. */
function ensured(edit: Edit, site: CopySite): Pick<Change, 'statements' | 'result' | 'isStored'> {
  const { base, collection, place, node } = site;
  const source = withoutFallback(base);
  const isBucket = place.path.some(step => 'key' in step);
  const isAlias = !isSamePlace(placeOf(source)!, place);
  const mayBeMissing =
    source !== base || (collection === 'object' && (isBucket || shapeOf(base).some(({ kind }) => kind === 'nullish')));
  if (unwrap(source).type === 'AwaitExpression') {
    if (mayBeMissing) refuse();
    const name = edit.declareName(statementAround(node), collection === 'array' ? 'items' : 'collected', 'result');
    return { statements: [edit.statement(`const ${name} = ${edit.text(source)}`)], result: name, isStored: false };
  }
  if (mayBeMissing && source === base && site.after.flatMap(operandsOf).some(operand => mentions(operand, place)))
    edit.provided(`\`${labelOf(base)}\` is never undefined`);
  if (!mayBeMissing) {
    const isRecreated =
      isAlias && (isBucket || place.path.length === 0) && site.destination.store.type !== 'ReturnStatement';
    return { statements: [], result: edit.receiver(base), isStored: !isRecreated };
  }
  const fallback = EMPTY[collection];
  const operator =
    source === base ? (syntaxYear(edit.file) >= 2020 ? '??' : '||') : (unwrap(base) as { operator: string }).operator;
  const isAssignable =
    !isAlias &&
    !methodCall(unwrap(source)) &&
    !isOptional(source) &&
    (unwrap(source).type === 'MemberExpression' ||
      variableOf(source)?.defs[0]?.type !== 'Parameter' ||
      place.path.length === 0);
  const target = edit.text(unwrap(source));
  const isOneStep = site.after.every(({ kind }) => kind === 'item' || kind === 'entry');
  if (isAssignable && syntaxYear(edit.file) >= 2021 && isOneStep)
    return { statements: [], result: `(${target} ${operator}= ${fallback})`, isStored: true };
  const name = edit.declareName(
    statementAround(node),
    singular(wordFor(methodCall(unwrap(source))?.receiver ?? rootOf(source))),
    'bucket',
  );
  const value = `${edit.receiver(source)} ${operator} ${fallback}`;
  return {
    statements: [edit.statement(`${edit.const} ${name} = ${isAssignable ? `(${target} = ${value})` : value}`)],
    result: name,
    isStored: isAssignable,
  };
}

function changeFor(lowering: Lowering, site: CopySite, isHandled: (part: Part) => boolean): Change {
  const { edit } = lowering;
  const nested = site.after.filter(part =>
    lowering.sites.some(other => other !== site && contains(operandsOf(part).at(-1)!, other.node)),
  );
  const parts = site.after.filter(part => !nested.includes(part));
  if (nested.length > 0 && site.after.length > 1) refuse();
  checkOrder(edit, site, parts);
  checkBucketKey(edit, site);
  const { statements, result, isStored } = ensured(edit, site);
  const [bucket] = nested;
  if (bucket?.kind === 'entry') {
    const place = { root: site.place.root, path: [...site.place.path, stepOf(bucket.node)] };
    const value = unwrap(bucket.value);
    const access = accessOf(edit, result, bucket);
    const put = (text: string, isThere: boolean) => {
      const isKnownMissing =
        value.type === 'ConditionalExpression' &&
        placeOf(value.test) !== undefined &&
        isSame(value.test, withoutFallback(lowering.sites.find(other => other !== site)!.base));
      if (!isThere && !isKnownMissing && !isPlainKey(bucket.key)) edit.provided(PLAIN_KEYS);
      return isThere ? [] : [edit.statement(`${access} = ${text}`)];
    };
    return { statements: [...statements, ...lowerValue(lowering, bucket.value, place, put, false)], result, isStored };
  }
  if (site.collection === 'object' && !parts.every(isHandled)) edit.provided(PLAIN_KEYS);
  const added = site.replacesLast
    ? replacingLast(edit, result, parts)
    : additionsTo(edit, result, site.collection, parts, site.base);
  const isPlainName = !result.startsWith('(');
  // The key was read before the operands ran, so where they may change it the bucket is stored first.
  const movesKey = (step: Step) => 'key' in step && parts.some(({ node }) => !isUnaffected(step.key, effectsOf(node)));
  const storesFirst = !isStored && site.place.path.some(movesKey);
  return {
    statements: storesFirst ? statements : [...statements, ...added.statements],
    afterStore: storesFirst ? added.statements : undefined,
    result: isPlainName ? result : edit.text(unwrap(withoutFallback(site.base))),
    isStored,
    expression: statements.length === 0 && isStored ? added.expression : undefined,
  };
}

/** The sites, in one list for each statement that stores them. */
export function byStore(sites: readonly CopySite[]): CopySite[][] {
  return groupBy(sites, ({ destination }) => destination.store);
}

export function changeInPlace(edit: Edit, sites: readonly CopySite[]): void {
  let hasNoPrototype = false;
  for (const group of byPlace(sites)) {
    const { collection, place, region } = group[0]!;
    if (group.some(site => site.collection !== collection)) refuse();
    const isOwned = claim(edit, group, collection);
    if (collection !== 'object') continue;
    const assignedLater = group.flatMap(site =>
      keysAssignedTo(
        site.holder?.reads ??
          (site.after.length === 0 && place.root !== 'this' ? sightingsIn(place, region).map(({ read }) => read) : []),
      ),
    );
    if (!assignedLater.every(isPlain)) edit.provided(PLAIN_KEYS);
    if (isOwned && group.length === sites.length && !group.every(site => site.after.every(isPlain)))
      hasNoPrototype = withoutPrototype(edit, group);
  }
  const removed = new Set<Node>();
  for (const group of byStore(sites)) {
    const site = group[0]!;
    const lowering: Lowering = {
      edit,
      sites: group,
      change: each => changeFor(lowering, each, part => hasNoPrototype || isPlain(part)),
    };
    if (site.holder && group.length > 1) refuse();
    for (const target of site.holder ? dropClone(lowering, site) : lowerStore(lowering, site.destination))
      removed.add(target);
  }
  const { place, region } = sites[0]!;
  if (!hasNoPrototype || returnAfter(statementAround(region), place)) preferConst(edit, place, removed);
}
