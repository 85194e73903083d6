// Replaces copies that add at the end by changes in place.
import { sightingsIn } from '../../flow/history.ts';
import { conditionFor, isVisibleMidway } from '../../flow/ownership.ts';
import { operandsOf, type Part } from '../../flow/parts.ts';
import {
  byPlace,
  destinationOf,
  hasFallback,
  isSamePlace,
  placeOf,
  stepOf,
  withoutFallback,
} from '../../flow/place.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { declareName } from '../../moves/bindings.ts';
import { js, type Code, type Piece, type Substitutes } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { accessOf, addInPlace, checkEntry, mayBeMissing, replaceLast } from '../../moves/in-place/additions.ts';
import { claim } from '../../moves/in-place/claim.ts';
import { isPlainKey, PLAIN_KEYS } from '../../moves/in-place/keys.ts';
import { mentions } from '../../moves/in-place/order.ts';
import { checkTakesEmpty, checkWritable } from '../../moves/in-place/types.ts';
import { declaration, statement } from '../../moves/statement-code.ts';
import { singularOf } from '../../moves/words.ts';
import { isInsideAnother, type CopySite } from '../../patterns/append/quadratic-append.ts';
import { lookupAt } from '../../patterns/search/lookups.ts';
import { consumerOf, isLoop, isOptional, methodCall, methodOn, unwrap, type Node, type Of } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { wordFor } from '../../syntax/names.ts';
import { isSame } from '../../syntax/same.ts';
import { rootOf, variableOf } from '../../syntax/scope.ts';
import { contains, functionAround } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { dropClone } from './clone.ts';
import { isCurrent, lowerStore, lowerValue, type Change, type Lowering } from './lowering.ts';

const EMPTY = { array: js`[]`, object: js`{}`, set: js`new Set()`, map: js`new Map()` };

const CONTAINER = /^(?:group|list|row|column|chunk|batch|cluster|section|page|bin|level|layer|set|entry)$/;

interface Ensured extends Omit<Change, 'expression'> {
  /** What to call the methods on, where that is more than `result`. */
  target?: Code;
}

interface Extras {
  /** Whether an object has been given no prototype. */
  isBare?: boolean;
  /** Statements that go in front of each change. */
  preceding?: Code[];
  substitutes?: Substitutes;
}

/** The statements that make sure of a collection that may not exist yet, and the name that it then has. */
function ensured(draft: Draft, site: CopySite): Ensured {
  const { base, collection, place, node, after, destination } = site;
  const read = withoutFallback(base);
  const isBucket = place.path.some(step => 'key' in step);
  const isAlias = !isSamePlace(placeOf(read)!, place);
  const isCreated = read !== base || (collection === 'object' && (isBucket || mayBeMissing(site)));
  if (unwrap(read).type === 'AwaitExpression') {
    if (isCreated) refuse();
    const name = declareName(draft, node, collection === 'array' ? 'items' : 'collected', 'result');
    return { statements: [declaration('const', name, read)], result: name, isStored: false };
  }
  if (!isCreated) {
    const isRecreated =
      isAlias &&
      (isBucket || place.path.length === 0 || hasFallback(base)) &&
      (destination.store.type !== 'ReturnStatement' || (isBucket && consumerOf(node).type === 'Property'));
    if (isAlias && !isRecreated && hasFallback(base)) refuse('the alias may hold a collection that was never stored');
    return { statements: [], result: base, isStored: !isRecreated && isCurrent(base, place, destination.store) };
  }
  if (read === base && after.flatMap(operandsOf).some(operand => mentions(operand, place)))
    refuse('an operand would see the new object');
  if (read === base && isVisibleMidway(place, node)) draft.provided(conditionFor('catch', base));
  const { operator = '??' } = read === base ? {} : (unwrap(base) as { operator?: string });
  const target = unwrap(read);
  const written = read === base ? undefined : (unwrap(base) as Of<'LogicalExpression'>).right;
  const isOwnKind = written !== undefined && is(shapeOf(unwrap(written)), collection);
  const fallback = isOwnKind ? written : EMPTY[collection];
  checkTakesEmpty(draft, read);
  const isAssignable =
    !isAlias && !methodCall(target) && !isOptional(read) && variableOf(read)?.defs[0]?.type !== 'Parameter';
  const isAssigned = destination.store.type === 'AssignmentExpression' && isSame(destination.store.left, target);
  if (isAssignable && !isAssigned && target.type === 'MemberExpression') checkWritable(draft, target);
  const isOneStep =
    collection === 'array'
      ? after.length > 0 && after.every(({ kind }) => kind === 'item')
      : after.length === 1 && after[0]!.kind !== 'items';
  if (isAssignable && draft.year >= 2021 && isOneStep && collection !== 'map')
    return { statements: [], target: js`(${target} ${operator}= ${fallback})`, result: target, isStored: true };
  // In a loop, the type of a constant would depend on the assignment that stores it, and so on itself.
  if (
    draft.isTypeScript &&
    isAssigned &&
    !isBucket &&
    repetitionsAround(node).some(each => isLoop(each.node) && functionAround(each.node) === functionAround(node))
  ) {
    if (isAlias || draft.year < 2021) draft.provided('you state the type of the new constant');
    else return { statements: [statement`${target} ${operator}= ${fallback}`], result: target, isStored: true };
  }
  // One of `groups` is a group, but one of `names` is no name.
  const one = singularOf(wordFor(methodCall(target)?.receiver ?? rootOf(read)));
  const name = declareName(draft, node, CONTAINER.test(one ?? '') ? one : undefined, 'bucket', 'group');
  const value = isOwnKind ? base : js`${read} ${operator} ${fallback}`;
  return { statements: [declaration('const', name, value)], result: name, isStored: false };
}

/** `{ ...groups, [key]: [...groups[key], item] }`, of which only the inner copy adds anything. */
function changeOfBucket(lowering: Lowering, site: CopySite, bucket: Part, record: Piece): Code[] {
  const { draft, sites } = lowering;
  if (bucket.kind !== 'entry' || site.after.length > 1 || site.collection !== 'object') refuse();
  const place = { root: site.place.root, path: [...site.place.path, stepOf(bucket.node)] };
  const value = unwrap(bucket.value);
  // Whatever is inherited under the key is truthy, and so takes the branch that copies.
  const isKnownMissing =
    value.type === 'ConditionalExpression' &&
    sites.some(other => other !== site && contains(value.consequent, other.node) && isSame(value.test, other.base));
  checkEntry(draft, site.base, bucket);
  return lowerValue(lowering, bucket.value, place, (result, isStored) => {
    if (isStored) return [];
    if (!isKnownMissing && !isPlainKey(bucket.key)) draft.provided(PLAIN_KEYS);
    return [statement`${accessOf(site.base, record, bucket)} = ${result}`];
  });
}

function changeFor(lowering: Lowering, site: CopySite, { isBare = false, preceding = [] }: Extras): Change {
  const { draft, sites } = lowering;
  const { statements, result, isStored, target = result } = ensured(draft, site);
  const bucket = site.after.find(part => sites.some(other => other !== site && contains(part.node, other.node)));
  if (bucket && target !== result) refuse();
  const added = bucket
    ? { statements: changeOfBucket(lowering, site, bucket, result) }
    : site.replacesLast
      ? replaceLast(draft, site, target, site.after)
      : addInPlace(draft, site, target, site.after, isBare);
  const expression = statements.length === 0 && isStored ? added.expression : undefined;
  return { statements: [...preceding, ...statements, ...added.statements], result, isStored, expression };
}

/** The sites, in one list for each statement that stores them. */
export function byStore(sites: readonly CopySite[]): CopySite[][] {
  return groupBy(sites, ({ destination }) => destination.store);
}

export function isFilteredBack(read: Node): boolean {
  const method = methodOn(read);
  const store = method?.name === 'filter' ? destinationOf(method.call) : undefined;
  return store !== undefined && isSamePlace(store.target, placeOf(read) ?? { root: 'this', path: [] });
}

/** Whether the iterations search the array in a way that no Set replaces, so that they stay quadratic without the copy. */
function isSearched({ place, region }: CopySite): boolean {
  return sightingsIn(place, region).some(({ read }) => {
    const { name = '', call } = methodOn(read) ?? {};
    return /^(?:find|findIndex)$/.test(name) || (name === 'some' && !lookupAt(call!)) || isFilteredBack(read);
  });
}

export function changeInPlace(draft: Draft, sites: readonly CopySite[], extras: Extras = {}): void {
  const { base, collection } = sites.at(-1)!;
  const name = quoted(withoutFallback(base), 'it');
  const groups = byPlace(sites);
  const isOne = groups.length === 1 || sites.some(site => isInsideAnother(site, sites));
  if (isOne) draft.action = collection === 'array' ? `Push to ${name}` : `Add to ${name} in place`;
  for (const group of groups) {
    const first = group[0]!;
    if (group.some(({ collection }) => collection !== first.collection)) refuse();
    claim(
      draft,
      first,
      group.map(({ node }) => node),
      true,
    );
  }
  if (!isOne) draft.action = undefined;
  const onePerLoop = byPlace(sites).flatMap(group => groupBy(group, ({ region }) => region).map(([site]) => site!));
  if (!extras.substitutes && onePerLoop.some(isSearched)) draft.differs(`still searches ${name} on every iteration`);
  for (const group of byStore(sites)) {
    const lowering: Lowering = {
      draft,
      sites: group,
      change: site => changeFor(lowering, site, extras),
      substitutes: extras.substitutes,
    };
    if (!group.some(({ holder }) => holder)) lowerStore(lowering);
    else dropClone(lowering, group.length === 1 ? group[0]! : refuse());
  }
}
