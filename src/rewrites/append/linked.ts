// Appending to a persistent list becomes prepending, with one reverse at the end.
import { commute } from '../../flow/effects.ts';
import { historyOf, runsInPlace, sightingsIn } from '../../flow/history.ts';
import { isReducer, isSamePlace, isVariable } from '../../flow/place.ts';
import { isEager, repetitionsAround } from '../../flow/repetition.ts';
import { operationOn } from '../../flow/stability.ts';
import {
  earlyReturns,
  foldsFor,
  hasOneWayOut,
  isOnlyCarried,
  resultOfFold,
  returnAfter,
  startsOf,
  statementOf,
} from '../../flow/boundaries.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import { callText, subjectText } from '../../legacy/list-call.ts';
import { listCallAt, siblingOf } from '../../lists/operations.ts';
import type { LinkedSite } from '../../patterns/append/quadratic-append.ts';
import { annotationOf, isOptional, unwrap, type Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { homeOf, isPublic, nameOfFunction, readsOf } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';

function appendedItems({ call }: LinkedSite): Node[] {
  const added = call.args[0]!;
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

/** Refuses if any turn looks at the list, which is back to front until the end. */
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

export function prependToLinkedList(edit: Edit, sites: readonly LinkedSite[]): void {
  const { place, region, call, base } = sites[0]!;
  const { root } = place;
  const { type } = call;
  const [prepend, reverse] = [siblingOf(call, 'prepend') ?? refuse(), siblingOf(call, 'reverse') ?? refuse()];
  const isUniform = ({ call: own, destination, place: other }: LinkedSite) =>
    destination &&
    isSamePlace(other, place) &&
    own.type === type &&
    own.operation.isExact &&
    !isOptional(own.node) &&
    unwrap(own.list).type === 'Identifier';
  const agree =
    [prepend, reverse].every(({ field }) => field === call.operation.field) && reverse.makes === call.operation.makes;
  if (
    !type.persistent ||
    type.lazy ||
    prepend.linear ||
    !agree ||
    place.path.length > 0 ||
    root === 'this' ||
    !sites.every(isUniform)
  )
    refuse();
  const returns = earlyReturns(place, region);
  checkUnread(sites, returns);
  const name = labelOf(base);
  const reducerName = isReducer(root) ? nameOfFunction(root) : undefined;
  const isShared = isVariable(root)
    ? isPublic(root) || !sites.every(({ node }) => runsInPlace(node, homeOf(root)))
    : !foldsFor(place).every(isEager) ||
      (reducerName !== undefined && (isPublic(reducerName) || readsOf(reducerName).length > foldsFor(place).length));
  if (isShared || !hasOneWayOut(place, region))
    edit.provided(`nothing reads \`${name}\` before it is reversed at the end`);
  for (const site of sites) {
    const items = appendedItems(site);
    if (!items.every(item => commute(site.base, item)) || (prepend.list === 'last' && items.length > 1)) refuse();
    const prepended = (list: string, item: Node) => callText(edit, site.call, prepend, list, [edit.operand(item)]);
    edit.replace(site.node, items.reduce(prepended, subjectText(edit, site.call, prepend)));
  }
  const starts = startsOf(place, region);
  const isRunOnce =
    !isVariable(root) || repetitionsAround(region).every(({ repeated }) => contains(repeated, root.identifiers[0]!));
  const startsEmpty = isRunOnce && starts.every(start => start && type.isEmptyList(start));
  if (!startsEmpty) {
    const isSeenBefore = historyOf(place).sightings.some(({ read }) => read.range[0] < region.range[0]);
    const isNew = isRunOnce && !isSeenBefore && starts.every(start => start && type.isNewList(start));
    if (!isNew) edit.provided(`\`${name}\` need not be the very list that it starts from when nothing is added`);
    const isTyped = isVariable(root)
      ? annotationOf(root.identifiers[0]!)
      : foldsFor(place).every(fold => fold.call.typeArguments);
    if (edit.isTypeScript && !isTyped && type.find('isEmpty')?.narrows)
      edit.provided(`the type of \`${name}\` allows an empty list`);
  }
  const [open, close] = callText(edit, call, reverse, '\0').split('\0') as [string, string];
  for (const fold of foldsFor(place)) {
    if (isOptional(fold.call) || !fold.seed) refuse();
    if (!startsEmpty) edit.replace(fold.seed, open + edit.receiver(fold.seed) + close);
    edit.wrap(resultOfFold(fold) ?? refuse(), open, close);
  }
  if (!isVariable(root)) return;
  const turnRound = edit.statement(`${root.name} = ${open}${root.name}${close}`);
  const statement = statementOf(region) ?? refuse();
  const last = returnAfter(statement, place);
  edit.surround(statement, startsEmpty ? [] : [turnRound], last ? [] : [turnRound]);
  for (const read of last ? [...returns, last] : returns) edit.wrap(read, open, close);
}
