// Whether changing a collection earlier, or in several steps, could be told from copying it.
import { effectsExcept, effectsOf, isPure, isUnaffected } from '../../flow/effects.ts';
import { changesNothing } from '../../flow/effects/record.ts';
import { isFresh } from '../../flow/freshness.ts';
import { historyOf, runsInPlace, sightingsIn, sourcesIn, type History } from '../../flow/history.ts';
import { conditionFor, isVisibleMidway } from '../../flow/ownership.ts';
import { operandsOf, type Collection, type Part } from '../../flow/parts.ts';
import {
  destinationOf,
  isSamePlace,
  isSteadyStep,
  placeOf,
  stepOf,
  withoutFallback,
  type Destination,
  type Place,
} from '../../flow/place.ts';
import { hasGuardedElements, testedShapeOf } from '../../flow/presence.ts';
import { isVisiblyChanged } from '../../flow/stability.ts';
import { consumerOf, isOptional, methodOn, wrapped, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { memoBy } from '../../syntax/memo.ts';
import { referencedBy, rootOf, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, closest, contains, descendants } from '../../syntax/tree.ts';
import { CHAINING, VIEWS } from '../../values/built-ins.ts';
import { declaredShapeOf } from '../../values/shape-of.ts';
import { elementOf, is } from '../../values/shape.ts';
import { Draft, refuse } from '../draft.ts';
import { reorder } from '../evaluate.ts';
import { checkStaleNarrowing, membersAt } from '../types/lost-narrowing.ts';
import { patternTaking } from '../types/narrowable.ts';
import type { Target } from './claim.ts';
import { isObjectKey } from './keys.ts';

/** A copy that is about to become a change in place. */
export interface Addition extends Target {
  node: Node;
  destination: Destination;
}

/** Whether code reads or replaces the collection in a place, under any of its names. */
export function mentions(code: Node, place: Place): boolean {
  return mentionsOf(code, place).length > 0;
}

function mentionsOf(code: Node, place: Place): Node[] {
  return descendants(code).filter(node => {
    const own = referencedBy(node) || node.type === 'ThisExpression' ? placeOf(node, true) : undefined;
    // A variable that is declared from another place is both: an alias of that, and a place of its own.
    const named = own && own.root !== place.root ? placeOf(node) : own;
    if (named?.root !== place.root) return false;
    const parent = consumerOf(node);
    const reached =
      parent.type === 'MemberExpression' && parent.object === wrapped(node)
        ? [...named.path, stepOf(parent)]
        : named.path;
    return !reached.some((step, position) => {
      const other = place.path[position];
      return other !== undefined && 'name' in step && 'name' in other && step.name !== other.name;
    });
  });
}

/** Whether a list is complete once it has been evaluated, and is not the collection itself. */
function isSettled(list: Node, place: Place): boolean {
  const isPick = (read: Node) => {
    const name = methodOn(read)?.name ?? '';
    return consumerOf(read).type === 'MemberExpression' && !VIEWS.has(name) && !CHAINING.has(name);
  };
  const reads = mentionsOf(list, place);
  return (
    reads.length === 0 ||
    (place.path.length === 0 && reads.every(read => isPick(read) && runsInPlace(read, list.parent!)))
  );
}

function takesSeveralSteps(collection: Collection, parts: readonly Part[]): boolean {
  const isLazy = ({ kind, node }: Part) =>
    kind !== 'item' && kind !== 'entry' && collection !== 'object' && !isInert(node);
  const isOneCall = collection === 'array' && parts.every(({ kind }) => kind === 'item');
  return (parts.length > 1 && !isOneCall) || parts.some(isLazy);
}

/** Whether iterating over a value runs no code. */
export function isInert(list: Node): boolean {
  return is(testedShapeOf(list), 'array', 'set', 'map', 'string');
}

/** Whether a read is in another field of the stored literal than the copy is. A test that picks the copy comes first. */
function isInOtherField(read: Node, { node, destination }: Addition): boolean {
  const shared = closest(read, outer => contains(outer, node));
  if (!shared || contains(node, read) || !contains(destination.value, shared)) return false;
  return (
    shared.type !== 'ConditionalExpression' &&
    !(shared.type === 'ObjectExpression' && read.parent?.type === 'SpreadElement' && read.parent.parent === shared)
  );
}

/** The key under which a bucket was read must be the one under which it is stored. */
function checkKeys(draft: Draft, { place, base, node, destination }: Addition, operands: readonly Node[]): void {
  const isAlias = !isSamePlace(placeOf(base)!, place);
  const tests = ancestorsBelow(node, destination.store).flatMap(outer =>
    outer.type === 'ConditionalExpression' ? [outer.test] : [],
  );
  for (const step of place.path) {
    if (!('key' in step)) continue;
    if (!changesNothing({ ...effectsOf(step.key), isOpaque: false })) refuse('the key has effects');
    if (!isPure(step.key)) {
      draft.provided(`${quoted(step.key, 'the key')} has no side effects, and gives the same each time`);
      continue;
    }
    const between = isAlias
      ? [closest(node, outer => contains(outer, variableOf(rootOf(withoutFallback(base)))!.identifiers[0]!))!]
      : [...tests, ...operands];
    const isConstant = isSteadyStep(step) && (step.isMap || !isObjectKey(step.key));
    const isSteady = (code: Node) =>
      isUnaffected(step.key, isAlias ? effectsExcept(code, storesIn(code, place)) : effectsOf(code));
    if (!isConstant && (isSteadyStep(step) || !between.every(isSteady)))
      draft.provided(`${quoted(step.key, 'the key')} does not change meanwhile`);
  }
}

function storesIn(code: Node, place: Place): Node[] {
  return mentionsOf(code, place).flatMap(read => [consumerOf(read), consumerOf(consumerOf(read))]);
}

/** Whether a part adds the contents of a collection that other code can change. */
const readsContents = ({ kind, node }: Part) => kind !== 'item' && kind !== 'entry' && !isFresh(node);

/** Notes a condition unless code may run after some tests and parts that it came before. */
export function moveBehindParts(draft: Draft, moved: Node, tests: readonly Node[], parts: readonly Part[]): void {
  reorder(draft, moved, [...tests, ...parts.flatMap(operandsOf)]);
  const lists = parts.filter(readsContents).map(({ node }) => node);
  if (lists.some(list => isVisiblyChanged(list, moved))) refuse('the list would be read before it is changed');
  if (lists.length > 0 && !changesNothing(effectsOf(moved))) draft.assumes('movable', quoted(moved, 'the moved code'));
}

/** A call reads the lists that it joins only once all its arguments have been evaluated. */
export function checkArgumentOrder(draft: Draft, parts: readonly Part[]): void {
  const isReadEarly = (part: Part, position: number) =>
    readsContents(part) && parts.slice(position + 1).some(later => !changesNothing(effectsOf(later.node)));
  if (parts.some(isReadEarly)) draft.provided('no argument changes an earlier one');
}

const partReads = memoBy<History, Node[]>();

/** The mentions of the collection in a place from which a member is read, or which a pattern takes apart. */
export function readsOfPlace(place: Place): Node[] {
  const history = historyOf(place);
  return partReads(history, place.path.length, () =>
    place.path
      .reduce<Node[]>(
        owners => membersAt(owners),
        history.sightings.map(({ read }) => read),
      )
      .filter(read => membersAt([read]).length > 0 || patternTaking(read)),
  );
}

/** Notes what could tell a change in several steps, or one that is made earlier, from the copy that it replaces. */
export function checkOrder(draft: Draft, addition: Addition, parts: readonly Part[]): void {
  const { place, base, node, collection, destination } = addition;
  const operands = parts.flatMap(operandsOf);
  const isField = place.path.length > destination.target.path.length;
  const isCreated = withoutFallback(base) !== base;
  const isStepwise = takesSeveralSteps(collection, parts);
  if (isOptional(node)) refuse('the copy may be skipped');
  if ((isStepwise || isField || isCreated) && isVisibleMidway(place, node))
    draft.provided(conditionFor('catch', withoutFallback(base)));
  const seesChange = (part: Part, position: number) => {
    if (isCreated || (isStepwise && position > 0)) return operandsOf(part).some(operand => mentions(operand, place));
    return part.kind !== 'item' && part.kind !== 'entry' && collection !== 'object' && !isSettled(part.node, place);
  };
  const isReadBeside = (read: Node) => isInOtherField(read, addition) && !isCarried(read, place);
  if (parts.some(seesChange) || (isField && mentionsOf(destination.value, place).some(isReadBeside)))
    refuse('the statement reads the collection as it was');
  checkKeys(draft, addition, operands);
  if (node.type === 'CallExpression') checkArgumentOrder(draft, parts);
  if (place.root === 'this') return;
  if (draft.isTypeScript && destination.store.type === 'AssignmentExpression') {
    const keys = parts.flatMap(part => (part.kind === 'entry' ? part.key : []));
    checkStaleNarrowing(draft, readsOfPlace(place), node, keys);
    if (collection === 'array' && elementOf(declaredShapeOf(base)).length > 1 && hasGuardedElements(base))
      draft.provided(`no type guard has narrowed the elements of ${quoted(base, 'the array')}`);
  }
  const changes = (operand: Node) =>
    sourcesIn(place, operand).length > 0 ||
    sightingsIn(place, operand).some(({ uses }) => uses.some(({ kind }) => kind === 'change'));
  if (operands.some(changes)) refuse('an operand changes the collection');
  // The copy was taken before the operands ran, so a closure's change would have been lost.
  if (historyOf(place).isChangedDeferred && !operands.every(isPure)) draft.provided(conditionFor('closure', base));
}

/** Whether a mention only hands the collection on to where it already is. */
function isCarried(read: Node, place: Place): boolean {
  const parent = consumerOf(read);
  const value = parent.type === 'MemberExpression' ? parent : read;
  const [from, to] = [placeOf(value, true), destinationOf(value)?.place];
  return from !== undefined && to !== undefined && isSamePlace(from, place) && isSamePlace(to, place);
}
