// Appending to a persistent list becomes prepending, with one reverse at the end.
import { earlyReturns, foldsFor, isOnlyCarried, startsOf } from '../../flow/boundaries.ts';
import { isEager } from '../../flow/callback-loops.ts';
import { commute, isAssignedElsewhere } from '../../flow/effects.ts';
import { historyOf, runsInPlace, sightingsIn } from '../../flow/history.ts';
import { operationOn } from '../../flow/list-stability.ts';
import { isReducer, isSamePlace, isVariable } from '../../flow/place.ts';
import type { ListCall, Operation } from '../../lists/list-type.ts';
import { listCallAt, siblingOf } from '../../lists/operations.ts';
import { localName } from '../../moves/bindings.ts';
import { arrow, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { replace, wrap } from '../../moves/replace.ts';
import { BLANK_LINE, statement } from '../../moves/statement-code.ts';
import { needsContext } from '../../moves/types/expected-type.ts';
import { checkAssignmentAfter } from '../../moves/types/lost-narrowing.ts';
import type { PassedReducer } from '../../patterns/append/passed-reducers.ts';
import type { LinkedSite } from '../../patterns/append/quadratic-append.ts';
import { annotationOf, castOf, isOptional, unwrap, type Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { homeOf, isPublic, nameOfFunction, readsOf } from '../../syntax/scope.ts';
import { contains, precedes } from '../../syntax/tree.ts';
import { functionOf } from '../../values/definitions.ts';
import { operationCall } from '../list-code/calls.ts';
import { reverseAround, runsOnceFromStart } from './reversal.ts';

function appendedItems({ call }: LinkedSite): Node[] {
  const added = call.args.length === 1 ? call.args[0]! : refuse();
  if (call.operation.role === 'append') return [added];
  const made = listCallAt(unwrap(added), call.type);
  if (
    call.operation.role === 'appendAll' &&
    made?.operation.role === 'prepend' &&
    made.operation.isExact &&
    made.operation.field === call.operation.field &&
    call.type.isEmptyList(made.list)
  )
    return [made.args[0]!];
  const elements = added.type === 'ArrayExpression' ? added.elements : call.type.elementsIn?.(added);
  if (call.operation.role !== 'appendAll' || !elements?.length) refuse();
  return elements.map(element => (element && element.type !== 'SpreadElement' ? element : refuse()));
}

/** Refuses if any iteration looks at the list, which is back to front until the end. */
function checkUnread(sites: readonly LinkedSite[], returns: readonly Node[]): void {
  const { place, region, call } = sites[0]!;
  const isBlind = (read: Node) =>
    /^(?:length|isEmpty|isNonEmpty)$/.test(operationOn(read, call.type)?.operation.role ?? '');
  const isUnread = sightingsIn(place, region).every(
    ({ read, uses, isDeferred }) =>
      !isDeferred &&
      (sites.some(site => contains(site.base, read)) ||
        returns.includes(read) ||
        uses.every(({ kind }) => kind === 'carry') ||
        isBlind(read)),
  );
  if (!isUnread || !isOnlyCarried(sites, value => call.type.isEmptyList(value))) refuse();
}

/** The two operations that together do what an append does, cell for cell. */
function prependAndReverse(call: Pick<ListCall, 'type' | 'operation' | 'callee'>): [Operation, Operation] {
  const { type, operation } = call;
  const [prepend, reverse] = [siblingOf(call, 'prepend') ?? refuse(), siblingOf(call, 'reverse') ?? refuse()];
  const agree = [prepend, reverse].every(({ field }) => field === operation.field) && reverse.makes === operation.makes;
  if (!type.persistent || type.lazy || prepend.linear || !operation.isExact || !agree) refuse();
  return [prepend, reverse];
}

export function prependToLinkedList(draft: Draft, sites: readonly LinkedSite[]): void {
  const { place, region, call, base } = sites[0]!;
  const { root } = place;
  const { type } = call;
  const [prepend, reverse] = prependAndReverse(call);
  const isUniform = ({ call: own, destination, place: other }: LinkedSite) =>
    destination &&
    isSamePlace(other, place) &&
    own.type === type &&
    own.operation.isExact &&
    !isOptional(own.node) &&
    unwrap(own.list).type === 'Identifier';
  if (place.path.length > 0 || root === 'this' || !sites.every(isUniform)) refuse();
  checkUnread(sites, earlyReturns(place, region));
  const name = labelOf(base);
  const reducerName = isReducer(root) ? nameOfFunction(root) : undefined;
  const isShared = isVariable(root)
    ? isPublic(root) || isAssignedElsewhere(root) || !sites.every(({ node }) => runsInPlace(node, homeOf(root)))
    : !foldsFor(place).every(isEager) ||
      (reducerName !== undefined && (isPublic(reducerName) || readsOf(reducerName).length > foldsFor(place).length));
  if (isShared) draft.provided(`nothing reads \`${name}\` before it is reversed at the end`);
  for (const site of sites) {
    const items = appendedItems(site);
    if (!items.every(item => commute(site.base, item)) || (prepend.list === 'last' && items.length > 1)) refuse();
    // The element now comes first, and so no longer takes its type from the list.
    if (
      draft.isTypeScript &&
      items.some(item => needsContext(item)) &&
      foldsFor(place).some(fold => !fold.call.typeArguments)
    )
      draft.provided('you state the type of the list');
    const prepended = (list: Piece, item: Node) => operationCall(draft, site.call, prepend, list, [item]);
    replace(draft, site.node, items.reduce<Piece>(prepended, site.call.list));
  }
  const starts = startsOf(place, region);
  const isRunOnce = runsOnceFromStart(place, region);
  const startsEmpty = isRunOnce && starts.every(start => start && type.isEmptyList(start));
  if (!startsEmpty) {
    const isSeenBefore = historyOf(place).sightings.some(({ read }) => precedes(read, region));
    const isNew = isRunOnce && !isSeenBefore && starts.every(start => start && type.isNewList(start));
    if (!isNew) draft.differs('gives a new list even when nothing is added');
    const isTyped = isVariable(root)
      ? annotationOf(root.identifiers[0]!)
      : foldsFor(place).every(fold => fold.call.typeArguments);
    if (draft.isTypeScript && !isTyped && type.find('isEmpty')?.narrows)
      draft.provided(`the type of \`${name}\` allows an empty list`);
  }
  if (isVariable(root)) checkAssignmentAfter(draft, root, type, region, startsEmpty);
  if (foldsFor(place).some(fold => isOptional(fold.call))) refuse();
  const reversed = (list: Piece) => operationCall(draft, call, reverse, list);
  const reversal = isVariable(root) ? statement`${root} = ${reversed(root)}` : BLANK_LINE;
  draft.action = 'Prepend, and reverse the list at the end';
  reverseAround(draft, { site: sites[0]!, reversed, reversal, startsTiny: startsEmpty });
}

/** `items.reduce(append, nil)` becomes a fold that prepends. */
export function prependInFold(draft: Draft, { node, fold, list }: PassedReducer): void {
  const { call, seed, isBuiltIn } = fold;
  if (!list || !seed || !isBuiltIn || !isEager(fold) || isOptional(call) || list.operation.role !== 'append') refuse();
  const [prepend, reverse] = prependAndReverse(list);
  if (!list.type.isEmptyList(seed)) refuse('the seed would have to be reversed');
  if (functionOf(node)?.params.length !== 2) refuse('the function may take the index too');
  if (draft.isTypeScript && !call.typeArguments && !castOf(seed)) draft.provided('you state the type of the list');
  const beside = { ...list, node, list: seed, args: [] };
  const [accumulator, item] = [
    localName(draft, node, 'list', 'acc', 'result'),
    localName(draft, node, 'item', 'element', 'value'),
  ];
  replace(draft, node, arrow([accumulator, item], operationCall(draft, beside, prepend, accumulator, [item])));
  wrap(draft, call, inner => operationCall(draft, beside, reverse, inner));
  draft.action = 'Prepend, and reverse the list at the end';
}
