// A growing collection that is copied, shifted along or walked on every iteration.
import { sightingsIn } from '../../flow/history.ts';
import { longRepetitionsAround } from '../../flow/iteration-count.ts';
import { testAt } from '../../flow/narrowing.ts';
import type { Collection, Part } from '../../flow/parts.ts';
import {
  byPlace,
  constantHolding,
  destinationOf,
  isReducer,
  isSamePlace,
  isVariable,
  placeOf,
  type Destination,
  type Place,
} from '../../flow/place.ts';
import { isDiscarded, isInIteration, mayRepeat, repetitionsAround } from '../../flow/repetition.ts';
import { isFrontStack } from '../../flow/size-limits.ts';
import { variesIn } from '../../flow/stability.ts';
import { applicationAt, helperCallAt } from '../../lists/calls.ts';
import type { ListCall } from '../../lists/list-type.ts';
import { linearCallAt } from '../../lists/operations.ts';
import { listSites } from '../../lists/sites.ts';
import {
  alternativesOf,
  consumerOf,
  isEmptyLiteral,
  isFunction,
  isWritten,
  methodCall,
  methodOn,
  numberOf,
  soleResult,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import type { File } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { isPath } from '../../syntax/same.ts';
import { builtInCalled, declaratorOf, resolved, variableOf, type Variable } from '../../syntax/scope.ts';
import { byPosition, contains, statementAround } from '../../syntax/tree.ts';
import { copyAt, copyByOwnFunction, reworked } from './copies.ts';
import { mayAccumulate, possibleCopies } from './copy-sites.ts';
import { accumulationOf, type Accumulation } from './growth.ts';
import { guessedCopyAt, passesForArray, storedTypedArraysIn } from './guessed-copies.ts';
import { addsKeys, hasFixedKeys } from './new-keys.ts';
import { promiseOf, rerunsOf } from './reruns.ts';

interface Site extends Accumulation {
  node: Node;
  place: Place;
  /** The expression that reads the collection as it was. */
  base: Node;
}

export interface CopySite extends Site {
  kind: 'copy';
  collection: Collection;
  /** What is added in front of the old contents, and behind them. */
  before: Part[];
  after: Part[];
  assigns: boolean;
  isBuffer: boolean;
  /** Whether the copy is sorted, deduplicated or the like before it is stored. */
  isReworked: boolean;
  /** Whether the old last element is left out. */
  replacesLast: boolean;
  /** Whether the old elements that match something are left out. */
  replacesMatch: boolean;
  destination: Destination;
  /** The constant that holds the copy until it is stored. */
  holder?: { variable: Variable; reads: Node[] };
  /** False for a copy that adds nothing. It is slow only beside one that does. */
  grows: boolean;
}

export interface UnshiftSite extends Site {
  kind: 'unshift';
  node: Call;
  before: Part[];
}

export interface LinkedSite extends Site {
  kind: 'linked';
  call: ListCall;
  /** Absent where the list is changed in place. */
  destination?: Destination;
}

export type Append = CopySite | UnshiftSite | LinkedSite;

/** The keys that are assigned to an object through these mentions of it. */
export function keysAssignedTo(reads: readonly Node[]): Part[] {
  return reads.flatMap((read): Part[] => {
    const parent = consumerOf(read);
    if (
      parent.type === 'MemberExpression' &&
      parent.computed &&
      isWritten(parent) &&
      consumerOf(parent).type === 'AssignmentExpression'
    ) {
      return [{ kind: 'entry', node: parent, key: parent.property, value: parent }];
    }
    const isMerged =
      parent.type === 'CallExpression' && builtInCalled(parent) === 'Object.assign' && parent.arguments[0] === read;
    return isMerged ? parent.arguments.slice(1).map(node => ({ kind: 'items', node })) : [];
  });
}

function isAddedTo(reads: readonly Node[]): boolean {
  return reads.some(read => /^(?:push|unshift|add|set)$/.test(methodOn(read)?.name ?? ''));
}

/** `list`, in `test ? list : []`. */
function presentBranchOf(node: Node): Node {
  const [only, another] = alternativesOf(node).filter(branch => !isEmptyLiteral(branch));
  return only && !another && unwrap(node).type === 'ConditionalExpression' ? only : node;
}

function isWholeOf({ kind, node: written }: Part, place: Place): boolean {
  const node = presentBranchOf(written);
  const sources = kind === 'items' || kind === 'either' ? [placeOf(node, true), placeOf(node)] : [];
  return sources.some(source => source !== undefined && isSamePlace(source, place));
}

function isAsLongAs(part: Part, place: Place): boolean {
  const mapped = part.kind === 'items' || part.kind === 'either' ? methodCall(resolved(part.node)) : undefined;
  return isWholeOf(mapped?.name === 'map' ? { kind: 'items', node: mapped.receiver } : part, place);
}

/** The array of which a part holds all but the last element. */
function trimmedBy({ kind, node }: Part): Node | undefined {
  const slice = kind === 'items' ? methodCall(unwrap(node)) : undefined;
  return slice?.name === 'slice' && numberOf(slice.args[0]) === 0 && numberOf(slice.args[1]) === -1
    ? slice.receiver
    : undefined;
}

/** The array of which a part holds all but the match, as `rows.filter(row => row.id !== id)` does. */
function sievedBy({ kind, node }: Part): Node | undefined {
  const filter = kind === 'items' ? methodCall(unwrap(node)) : undefined;
  const [callback] = filter?.name === 'filter' ? filter.args : [];
  const test = isFunction(callback) ? soleResult(callback) : undefined;
  const isMatch = test?.type === 'BinaryExpression' && test.operator.startsWith('!=') && !testAt(test.left);
  return isMatch ? filter!.receiver : undefined;
}

function isOwnUpdate(node: Node, place: Place): boolean {
  return (
    node.type === 'CallExpression' &&
    node.arguments.some(argument => isWholeOf({ kind: 'items', node: argument }, place))
  );
}

/** The accumulator that a value becomes once the promises that pass it on have settled. */
function eventualDestinationOf(value: Node): Destination | undefined {
  for (let promise = promiseOf(value); promise; promise = promiseOf(promise)) {
    const destination = destinationOf(promise);
    if (destination) return isReducer(destination.place.root) ? destination : undefined;
  }
  return undefined;
}

/** Whether each iteration takes a place from somewhere else, so that no fix can tell who else holds it. */
function isInEntry({ root }: Place, { repetition }: Accumulation): boolean {
  const init = isVariable(root) ? declaratorOf(root)?.init : undefined;
  return init != null && isInIteration(repetition, init);
}

function findCopy(node: Node): CopySite | undefined {
  const outer = reworked(node);
  const holder = constantHolding(outer);
  const direct = holder ? holder.reads.map(destinationOf).find(Boolean) : destinationOf(outer);
  const destination = direct ?? eventualDestinationOf(outer);
  const byOwnFunction = (place: Place) => (isOwnUpdate(node, place) ? copyByOwnFunction(node) : undefined);
  const copy = destination && (copyAt(node) ?? guessedCopyAt(node) ?? byOwnFunction(destination.place));
  if (!destination || !copy || (outer !== node && outer.type === 'NewExpression')) return undefined;
  const { place } = destination;
  const { parts, collection } = copy;
  const trimmed = collection === 'array' && parts[0] ? trimmedBy(parts[0]) : undefined;
  const replacesLast = trimmed !== undefined && isWholeOf({ kind: 'items', node: trimmed }, place);
  const position = replacesLast
    ? 0
    : parts.findIndex(part => isWholeOf({ ...part, node: sievedBy(part) ?? part.node }, place));
  // An array that doubles is copied so few times that the copies add up to linear time.
  const doubles = collection === 'array' && parts.filter(part => isAsLongAs(part, place)).length > 1;
  if (position < 0 || doubles || (collection === 'object' && hasFixedKeys(place))) return undefined;
  const [before, after] = [parts.slice(0, position), parts.slice(position + 1)];
  const accumulation = accumulationOf(place, node, [...before, ...after]);
  if (!accumulation) return undefined;
  const later =
    holder?.reads ??
    (parts.length === 1 && place.root !== 'this'
      ? sightingsIn(place, statementAround(node).parent!).map(({ read }) => read)
      : []);
  // Merging into one of many buckets is how entities are patched, and an entity has only so many fields.
  const isKeyed = (part: Part) => part.kind !== 'items' || place.path.every(step => 'name' in step);
  const grows =
    collection === 'object'
      ? [...before, ...after, ...keysAssignedTo(later)].some(
          part => isKeyed(part) && addsKeys(part, accumulation.repetition),
        )
      : parts.length > (replacesLast ? 2 : 1) || isAddedTo(later);
  const sieved = sievedBy(parts[position]!);
  const base = replacesLast ? trimmed : presentBranchOf(sieved ?? parts[position]!.node);
  const isGuarded = !replacesLast && base !== parts[position]!.node;
  const isAliased = !isSamePlace(placeOf(base, true)!, place) || isInEntry(place, accumulation);
  if (outer !== node || !direct || isAliased || isGuarded) after.push({ kind: 'other', node: outer });
  return {
    kind: 'copy',
    node,
    place,
    base,
    replacesLast,
    replacesMatch: sieved !== undefined,
    collection,
    before,
    after,
    assigns: copy.assigns === true,
    isBuffer: copy.isBuffer === true,
    isReworked: outer !== node || helperCallAt(node)?.does === 'copy',
    destination,
    holder,
    grows,
    ...accumulation,
  };
}

function findUnshift(node: Call): UnshiftSite | undefined {
  const method = methodCall(node);
  const isSplice = method?.name === 'splice' && numberOf(method.args[0]) === 0 && numberOf(method.args[1]) === 0;
  const added = method?.name === 'unshift' ? method.args : isSplice ? method.args.slice(2) : [];
  const place = method && added.length > 0 ? placeOf(method.receiver) : undefined;
  const before = added.map((item): Part =>
    item.type === 'SpreadElement' ? { kind: 'items', node: item.argument } : { kind: 'item', node: item },
  );
  const accumulation = place && passesForArray(method!) ? accumulationOf(place, node, before) : undefined;
  if (!method || !place || !accumulation || isFrontStack(method.receiver, accumulation.repetition.repeated))
    return undefined;
  if (isInEntry(place, accumulation)) before.push({ kind: 'other', node });
  return { kind: 'unshift', node, place, base: method.receiver, before, ...accumulation };
}

function mayBeForEffect(call: Node): boolean {
  return isDiscarded(call) || consumerOf(call).type === 'ArrowFunctionExpression';
}

function findLinkedAppend(node: Call): LinkedSite | undefined {
  const destination = destinationOf(node);
  const receiver = methodCall(node)?.receiver;
  const isCarried = (operand: Node | undefined) => {
    const source = operand && placeOf(operand, true);
    return source !== undefined && isSamePlace(source, destination!.place);
  };
  // Asking what a call is may need the checker, so the cheap tests come first.
  const isUpdate =
    destination !== undefined && (isCarried(receiver) || applicationAt(node)?.args.some(isCarried) === true);
  const isChange = !isUpdate && node.arguments.length > 0 && node.arguments.length <= 3;
  const repetitions = isChange && mayBeForEffect(node) ? repetitionsAround(node) : [];
  const isSteady = (list: Node | undefined) =>
    list !== undefined && isPath(list) && repetitions.some(repeated => !variesIn(list, repeated));
  // A closure's function names no list, and holds it as steadily as it is held itself.
  const isClosure = variableOf(node.callee)?.scope.type === 'function';
  const lists = receiver ? [receiver, node.arguments[0]] : [...node.arguments, isClosure ? node.callee : undefined];
  const call = isUpdate || lists.some(isSteady) ? linearCallAt(node, 'append') : undefined;
  if (!call || !/^(?:append|appendAll|prepend)$/.test(call.operation.role)) return undefined;
  const place = placeOf(call.list, isUpdate);
  if (
    isUpdate
      ? !isCarried(call.list)
      : call.type.persistent ||
        call.operation.role === 'appendAll' ||
        longRepetitionsAround(node).every(repeated => variesIn(call.list, repeated))
  )
    return undefined;
  const accumulation = place && accumulationOf(place, node);
  return (
    accumulation && {
      kind: 'linked',
      node,
      place,
      base: call.list,
      call,
      destination: isUpdate ? destination : undefined,
      ...accumulation,
    }
  );
}

/** The sites that are worth reporting, in groups that share an accumulator and are repaired together. */
function groupAppends(sites: readonly Append[]): Append[][] {
  return groupBy(sites, ({ place }) => place.root)
    .flatMap(group => groupBy(group, ({ region }) => region))
    .map(group =>
      byPlace(group)
        .filter(alike => alike.some(site => site.kind !== 'copy' || site.grows))
        .flat()
        .sort((a, b) => byPosition(a.node, b.node)),
    )
    .filter(group => group.length > 0);
}

const SHIFTING_METHODS = ['unshift', 'splice'];

export function findAppends(file: File): Append[][] {
  const sites: (Append | undefined)[] = [];
  for (const node of new Set([...possibleCopies(file), ...storedTypedArraysIn(file)])) sites.push(findCopy(node));
  for (const call of callsNamed(file, SHIFTING_METHODS))
    if (mayRepeat(call) || rerunsOf(call).length > 0) sites.push(findUnshift(call));
  for (const node of listSites(file, 'append'))
    if (node.type === 'CallExpression' && mayAccumulate(node)) sites.push(findLinkedAppend(node));
  return sites.length === 0 ? [] : groupAppends(sites.filter(site => site !== undefined));
}

/** Whether a site is a bucket inside the copy of its record, or a step of another copy, which one report covers. */
export function isInsideAnother(site: Append, group: readonly Append[]): boolean {
  const isPart = site.place.path.length > 0 || (site.kind === 'copy' && site.isReworked);
  return isPart && group.some(other => other !== site && contains(other.node, site.node));
}
