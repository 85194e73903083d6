// Adding at the front of an array becomes `push`, with one `reverse` at the end.
import { earlyReturns, isOnlyCarried, startsOf } from '../../flow/boundaries.ts';
import { commute } from '../../flow/effects.ts';
import { isFresh } from '../../flow/freshness.ts';
import { historyOf, sightingsIn, type Sighting } from '../../flow/history.ts';
import { testAt } from '../../flow/narrowing.ts';
import { isReducer, isSamePlace, isVariable, placeOf, type Place } from '../../flow/place.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import type { Use } from '../../flow/uses.ts';
import { declareName } from '../../moves/bindings.ts';
import { js, withMethod, type Code } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkIsList } from '../../moves/in-place/additions.ts';
import { claim } from '../../moves/in-place/claim.ts';
import { checkOrder, mentions } from '../../moves/in-place/order.ts';
import { forEachOf } from '../../moves/in-place/push-each.ts';
import { checkElementFits } from '../../moves/in-place/types.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { declaration, statement } from '../../moves/statement-code.ts';
import { checkedTypeOf, isAny, isEvolving } from '../../moves/types/compiler-view.ts';
import { checkElementWrites } from '../../moves/types/lost-narrowing.ts';
import { checkPartsApart } from '../../moves/types/mixed-parts.ts';
import { elementTypeOf } from '../../moves/types/result-type.ts';
import type { CopySite, UnshiftSite } from '../../patterns/append/quadratic-append.ts';
import { lookupAt } from '../../patterns/search/lookups.ts';
import { checksIndexedAccess } from '../../project/target.ts';
import {
  calledName,
  callOf,
  consumerOf,
  isEmptyLiteral,
  isOptional,
  isWritten,
  keyName,
  methodOn,
  numberOf,
  unwrap,
  type Node,
} from '../../syntax/ast.ts';
import { commentsOn } from '../../syntax/comments.ts';
import { quoted } from '../../syntax/file.ts';
import { wordFor } from '../../syntax/names.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { declaratorOf, variableOf } from '../../syntax/scope.ts';
import { contains, functionAround, neighbourOf, precedes, statementAround } from '../../syntax/tree.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBeTuple } from '../../values/shape.ts';
import { byStore } from './in-place.ts';
import { lowerStore } from './lowering.ts';
import { reverseAround, runsOnceFromStart } from './reversal.ts';

const AT_THE_FRONT = /unshift|prepend|\b(?:to|at) (?:the )?(?:beginning|front|start)\b/i;

type Site = CopySite | UnshiftSite;

/** The number of elements in an array that is written out. */
function sizeOf(value: Node | null): number {
  const node = value && unwrap(value);
  return node?.type === 'ArrayExpression' && node.elements.every(element => element?.type !== 'SpreadElement')
    ? node.elements.length
    : Infinity;
}

function pushesFor(draft: Draft, { base, before, node, place }: Site): Code[] {
  const [first] = before;
  for (const part of before) checkElementFits(draft, base, part);
  if (!isEvolving(base)) checkPartsApart(draft, before, elementOf(shapeOf(base)));
  if (before.some(({ kind }) => kind !== 'item')) {
    if (before.length > 1 || mentions(first!.node, place)) refuse();
    checkIsList(draft, first!);
    const list = first!.node;
    const elements =
      !variableOf(list) && isFresh(list) && is(shapeOf(list), 'array') && !shapeOf(list)[0]!.readonly
        ? js`${list}.reverse()`
        : js`[...${list}].reverse()`;
    return [forEachOf(draft, { list, elements, add: item => js`${base}.push(${item})` })];
  }
  // The items go in backwards, but are still evaluated from left to right.
  const statements: Code[] = [];
  const items = before.map((part, position) => {
    if (before.slice(position + 1).every(later => commute(part.node, later.node))) return part.node;
    const name = declareName(draft, node, wordFor(part.node), ['first', 'second', 'third'][position], 'item');
    statements.push(declaration('const', name, part.node));
    return name;
  });
  return [...statements, statement`${base}.push(${items.reverse()})`];
}

/** Whether the object was written out with `[]` in the field, and nothing has looked at it since. */
function startsAsEmptyField({ root, path: [step, deeper] }: Place, region: Node): boolean {
  const { init, parent } = (isVariable(root) && declaratorOf(root)) || {};
  const fields = init?.type === 'ObjectExpression' && init.properties.every(keyName) ? init.properties : [];
  const field = fields.findLast(each => 'name' in step! && keyName(each) === step.name);
  return (
    !deeper &&
    field?.type === 'Property' &&
    isEmptyLiteral(unwrap(field.value)) &&
    parent?.declarations.length === 1 &&
    neighbourOf(statementAround(region), -1) === parent
  );
}

/** Whether the array certainly has at most one element when the repetition starts. */
function startsTiny(place: Place, region: Node): boolean {
  if (place.root === 'this' || !runsOnceFromStart(place, region)) return false;
  if (place.path.length > 0) return startsAsEmptyField(place, region);
  const addedBy = ({ read, uses }: Sighting) => {
    const leaves = consumerOf(read).type === 'ReturnStatement' && functionAround(read) === functionAround(region);
    if (leaves || uses.every(({ kind }) => kind === 'read')) return 0;
    const method = methodOn(read);
    const isOnce =
      repetitionsAround(read).length === repetitionsAround(region).length &&
      repetitionsAround(read)[0]?.node === repetitionsAround(region)[0]?.node;
    return isOnce &&
      /^(?:push|unshift)$/.test(method?.name ?? '') &&
      method!.args.every(({ type }) => type !== 'SpreadElement')
      ? method!.args.length
      : Infinity;
  };
  const added = historyOf(place)
    .sightings.filter(({ read }) => precedes(read, region))
    .map(addedBy);
  return added.reduce((sum, count) => sum + count, Math.max(...startsOf(place, region).map(sizeOf))) <= 1;
}

/** The `list[0]` of which a read is part, where it is only read, and apart from the statements that are rewritten. */
function frontAt(read: Node, sites: readonly Site[]): Node | undefined {
  const front = read.parent!;
  const isFront =
    front.type === 'MemberExpression' && front.object === read && numberOf(front.property) === 0 && !front.optional;
  const isApart = sites.every(({ node }) => !contains(statementAround(node), read));
  return isFront && isApart && !isWritten(front) && !callOf(front) && isSame(read, sites[0]!.base) ? front : undefined;
}

/** Lets the reads of the first element read the last, and refuses if an iteration depends on the order otherwise. */
function mirrorReads(draft: Draft, sites: readonly Site[]): void {
  const { place, region, base } = sites[0]!;
  const isOwn = (read: Node) => sites.some(site => contains(site.base, read));
  if (place.root === 'this') {
    if (!mentionsIn(base, region).every(read => isOwn(read) || isWritten(read))) refuse('the loop reads the array');
    return;
  }
  const returns = earlyReturns(place, region);
  const isBlind = (use: Use) =>
    use.kind === 'carry' || use.kind === 'store' || (use.kind === 'read' && use.sees === 'size');
  if (!isOnlyCarried(sites, value => sizeOf(value) <= 1)) refuse('the loop puts another array in its place');
  const fronts: Node[] = [];
  for (const { read, uses, isDeferred } of sightingsIn(place, region)) {
    if (isOwn(read) || returns.includes(read) || uses.every(isBlind)) continue;
    const front = (!isDeferred && frontAt(read, sites)) || refuse('the loop reads the array');
    // TypeScript narrows `list[0]` after a test, and no other element.
    if (
      draft.isTypeScript &&
      (checksIndexedAccess(draft.file) ||
        shapeOf(front).length > 1 ||
        mayBeTuple(shapeOf(read)) ||
        testAt(front) === 'type')
    )
      draft.provided('it compiles although the last element is not narrowed');
    replace(draft, front, js`${read}[${read}.length - 1]`);
    fronts.push(front);
  }
  checkElementWrites(draft, fronts);
}

/** Whether the accumulator's type is `T[]`, and no tuple or branded array. */
function isPlainArray({ place, base, region }: Site): boolean {
  const checked = checkedTypeOf(base);
  const [stated] = place.path.length === 0 ? statedTypesOf(place) : [];
  if (elementTypeOf(stated) || isAny(base)) return true;
  if (checked) return checked.checker.isArrayType(checked.type);
  return !stated && startsOf(place, region).every(start => start?.type === 'ArrayExpression');
}

export function pushAndReverse(draft: Draft, sites: readonly Site[]): void {
  const first = sites[0]!;
  const { place, region, base } = first;
  const isPlainPrepend = (site: Site) =>
    site.before.length > 0 &&
    isSamePlace(site.place, place) &&
    isPath(site.base) &&
    !isOptional(site.kind === 'unshift' ? site.node : site.base) &&
    isSamePlace(placeOf(site.base)!, place) &&
    (site.kind === 'unshift' || (site.collection === 'array' && site.after.length === 0 && !site.holder));
  if (!sites.every(isPlainPrepend)) refuse();
  if (mentionsIn(base, region).some(read => lookupAt(methodOn(read)?.call ?? read))) refuse('the search would stay');
  mirrorReads(draft, sites);
  const isTurnedRound = (read: Node) => {
    const copy = read.parent?.type === 'SpreadElement' ? read.parent.parent : methodOn(read)?.call;
    return [read, copy].some(list => list && /^(?:reverse|toReversed)$/.test(methodOn(list)?.name ?? ''));
  };
  if (mentionsIn(base, functionAround(region) ?? region).some(read => precedes(region, read) && isTurnedRound(read)))
    draft.differs('reverses an array that the code goes on to reverse');
  if (sites.some(({ node }) => commentsOn(statementAround(node)).some(({ value }) => AT_THE_FRONT.test(value))))
    draft.differs('leaves a comment that speaks of adding at the front');
  const copies = sites.filter(site => site.kind === 'copy');
  claim(
    draft,
    { place, region, base, collection: 'array' },
    sites.map(({ node }) => node),
  );
  const isUnset = isVariable(place.root) && declaratorOf(place.root)?.init === null;
  if (isUnset || historyOf(place).mayBeAbsent || declaredShapeOf(base).some(({ kind }) => kind === 'nullish'))
    refuse('there may be no array to reverse');
  const isTiny = startsTiny(place, region);
  if (!isTiny && !isReducer(place.root) && !is(shapeOf(base), 'array')) draft.assumes('array', quoted(base, 'it'));
  for (const group of byStore(copies)) {
    const change = (site: CopySite) => {
      checkOrder(draft, site, site.before);
      return { statements: pushesFor(draft, site), result: site.base, isStored: true };
    };
    lowerStore({ draft, sites: group, change });
  }
  for (const site of sites.filter(each => each.kind === 'unshift')) {
    const [only, another] = site.before;
    const parent = consumerOf(site.node);
    if (parent.type === 'ExpressionStatement') replaceStatement(draft, parent, pushesFor(draft, site));
    else if (only!.kind === 'item' && !another && calledName(site.node) === 'unshift')
      replace(draft, site.node, withMethod(site.node, js`push(${only!.node})`));
    else refuse();
  }
  draft.action = 'Push to it, and reverse it at the end';
  reverseAround(draft, {
    site: first,
    reversed: list => js`${list}.reverse()`,
    reversal: statement`${base}.reverse()`,
    startsTiny: isTiny,
    losesType: draft.isTypeScript && !isPlainArray(first),
  });
}
