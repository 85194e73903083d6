// Replaces copies that add at the end by changes in place.
import { isPure } from '../../flow/effects.ts';
import { conditionFor, isVisibleMidway, sightingsIn, sourcesIn } from '../../flow/ownership.ts';
import { byPlace, isSamePlace, placeOf, stepOf, withoutFallback, type Place } from '../../flow/place.ts';
import { shapeOf } from '../../lists/shapes/values.ts';
import { operandsOf, type Part } from '../../patterns/copies.ts';
import { keysAssignedTo, type CopySite } from '../../patterns/quadratic-append.ts';
import { castOf, isOptional, methodCall, unwrap, type Node } from '../../syntax/ast.ts';
import { refuse, type Edit } from '../../syntax/edit.ts';
import { labelOf } from '../../syntax/file.ts';
import { singular, wordFor } from '../../syntax/names.ts';
import { groupBy, isSame } from '../../syntax/same.ts';
import { rootOf, variableOf } from '../../syntax/scope.ts';
import { syntaxYear } from '../../syntax/target.ts';
import { contains, descendants, statementAround } from '../../syntax/tree.ts';
import { accessOf, additionsTo, takesSeveralSteps } from './additions.ts';
import { dropClone } from './clone.ts';
import { isNoneOf, isPlain, isPlainKey, PLAIN_KEYS } from './keys.ts';
import { lowerStore, lowerValue, type Change, type Lowering } from './lowering.ts';
import { withoutPrototype } from './null-prototype.ts';
import { claim, preferConst } from './writable.ts';

const INHERITED = Object.getOwnPropertyNames(Object.prototype);

/** Whether code reads or replaces the collection in a place, under any of its names. */
export function mentions(code: Node, place: Place): boolean {
  return descendants(code).some(node => {
    const own = node.type === 'Identifier' || node.type === 'ThisExpression' ? placeOf(node, true) : undefined;
    if (
      own?.root !== place.root ||
      (node.parent?.type === 'MemberExpression' && node.parent.object !== node && !node.parent.computed)
    )
      return false;
    const reached =
      node.parent?.type === 'MemberExpression' && node.parent.object === node
        ? [...own.path, stepOf(node.parent)]
        : own.path;
    return !reached.some((step, position) => {
      const other = place.path[position];
      return other !== undefined && 'name' in step && 'name' in other && step.name !== other.name;
    });
  });
}

/** Notes what could tell a change in several steps, or one that is made earlier, from the copy that it replaces. */
export function checkOrder(edit: Edit, site: CopySite, parts: readonly Part[]): void {
  const { place, base, node, collection, destination } = site;
  const name = labelOf(base);
  const operands = parts.flatMap(operandsOf);
  const isField = place.path.length > destination.target.path.length;
  const isStepwise = takesSeveralSteps(collection, parts) || withoutFallback(base) !== base;
  if ((isStepwise || isField) && isVisibleMidway(place, node)) edit.provided(conditionFor('catch', name));
  // The first step reads the collection before changing it, unless it is a loop over the collection itself.
  const exposed = parts.filter(
    (part, position) =>
      (isStepwise && position > 0) ||
      (part.kind !== 'item' && part.kind !== 'entry' && collection !== 'object') ||
      (withoutFallback(base) !== base && place.path.length > 0 && collection !== 'object'),
  );
  const isSeen = (sighting: { read: Node }) =>
    !contains(node, sighting.read) && isInOtherField(sighting.read, node, destination.value);
  const isReadBeside =
    isField &&
    place.root !== 'this' &&
    sightingsIn(place, destination.value).some(
      sighting => sighting.uses.some(({ kind }) => kind !== 'carry') && isSeen(sighting),
    );
  if (isReadBeside || exposed.flatMap(operandsOf).some(operand => mentions(operand, place)))
    edit.provided(`nothing in this statement needs \`${name}\` as it was`);
  if (place.root !== 'this' && operands.some(operand => sourcesIn(place, operand).length > 0)) refuse();
  if (place.path.some(step => 'key' in step && !isPure(step.key))) refuse();
  if (isOptional(node)) refuse();
  const isChanged =
    place.root !== 'this' &&
    operands.some(operand =>
      sightingsIn(place, operand).some(({ uses }) => uses.some(({ kind }) => kind === 'change')),
    );
  if (isChanged) refuse();
  if (edit.isTypeScript && collection !== 'object' && castOf(node))
    edit.provided('the elements fit the type without the cast');
}

/** Whether a read is in another field of the stored literal than the copy is. A test that picks the copy comes first. */
function isInOtherField(read: Node, copy: Node, value: Node): boolean {
  for (let outer = read.parent; outer && contains(value, outer); outer = outer.parent) {
    if (contains(outer, copy))
      return (
        outer.type !== 'ConditionalExpression' &&
        !(outer.type === 'ObjectExpression' && read.parent?.type === 'SpreadElement')
      );
  }
  return false;
}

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
  if (unwrap(source).type === 'AwaitExpression') refuse();
  if (mayBeMissing && source === base && site.after.flatMap(operandsOf).some(operand => mentions(operand, place)))
    edit.provided(`\`${labelOf(base)}\` is never undefined`);
  if (!mayBeMissing) {
    const isRecreated =
      isAlias && (isBucket || place.path.length === 0) && site.destination.store.type !== 'ReturnStatement';
    return { statements: [], result: edit.receiver(base), isStored: !isRecreated };
  }
  const fallback = source === base ? '{}' : edit.text((unwrap(base) as { right: Node }).right);
  const operator =
    source === base ? (syntaxYear() >= 2020 ? '??' : '||') : (unwrap(base) as { operator: string }).operator;
  const isAssignable =
    !isAlias &&
    !methodCall(unwrap(source)) &&
    !isOptional(source) &&
    (unwrap(source).type === 'MemberExpression' ||
      variableOf(source)?.defs[0]?.type !== 'Parameter' ||
      place.path.length === 0);
  const target = edit.text(unwrap(source));
  const isOneStep = site.after.every(({ kind }) => kind === 'item' || kind === 'entry');
  if (isAssignable && syntaxYear() >= 2021 && isOneStep)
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
  const added = additionsTo(edit, result, site.collection, parts, site.base);
  const isPlainName = !result.startsWith('(');
  return {
    statements: [...statements, ...added.statements],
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
  if (!hasNoPrototype) preferConst(edit, sites[0]!.place, removed);
}
