// Adding at the front of an array becomes `push`, with one `reverse` at the end.
import { commute } from '../../flow/effects.ts';
import { historyOf, sightingsIn } from '../../flow/history.ts';
import { targetOf } from '../../flow/jumps.ts';
import { isReducer, isSamePlace, isVariable, placeOf, withoutFallback, type Place } from '../../flow/place.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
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
import { preferConst } from '../../legacy/prefer-const.ts';
import { forEachOf } from '../../legacy/push-each.ts';
import type { CopySite, UnshiftSite } from '../../patterns/append/quadratic-append.ts';
import { consumerOf, methodCall, unwrap, type Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { wordFor } from '../../syntax/names.ts';
import { isPath } from '../../syntax/same.ts';
import { contains, ownNodes, statementAround } from '../../syntax/tree.ts';
import { elementsText } from './additions.ts';
import { checkOrder, mentions } from './evaluation-order.ts';
import { byStore } from './in-place.ts';
import { lowerStore } from './lowering.ts';
import { claim } from './writable.ts';

type Site = CopySite | UnshiftSite;

/** Whether a value reads the same in both directions because it has at most one element. */
function isTiny(value: Node | null): boolean {
  const node = value && unwrap(value);
  return node?.type === 'ArrayExpression' && node.elements.length <= 1 && node.elements[0]?.type !== 'SpreadElement';
}

function pushesFor(edit: Edit, { base, before, node, place }: Site): string[] {
  const target = edit.receiver(base);
  const [first] = before;
  if (before.some(({ kind }) => kind !== 'item')) {
    if (before.length > 1 || first!.kind === 'other' || mentions(first!.node, place)) refuse();
    const elements = elementsText(edit, first!, base);
    return [forEachOf(edit, first!.node, `[...${elements}].reverse()`, item => `${target}.push(${item})`)];
  }
  // The items go in backwards, but are still evaluated from left to right.
  const statements: string[] = [];
  const items = before.map((part, position) => {
    if (before.slice(position + 1).every(later => commute(part.node, later.node))) return edit.operand(part.node);
    const name = edit.declareName(statementAround(node), wordFor(part.node), position === 0 ? 'first' : 'item');
    statements.push(edit.statement(`${edit.const} ${name} = ${edit.operand(part.node)}`));
    if (edit.isTypeScript && /^(?:Object|Array|Conditional)Expression$/.test(part.node.type))
      edit.provided('the element keeps its type in a constant');
    return name;
  });
  return [...statements, edit.statement(`${target}.push(${items.reverse().join(', ')})`)];
}

function checkUnread(edit: Edit, sites: readonly Site[], returns: readonly Node[]): void {
  const { place, region, base } = sites[0]!;
  if (place.root === 'this') return;
  const isOwn = (read: Node) => sites.some(site => contains(site.base, read)) || returns.includes(read);
  const isBlind = sightingsIn(place, region).every(
    ({ read, uses }) =>
      isOwn(read) ||
      uses.every(use => use.kind === 'carry' || use.kind === 'store' || (use.kind === 'read' && use.sees === 'size')),
  );
  // Reading the front would see the wrong element, so this is no suggestion either.
  if (!isBlind || !isOnlyCarried(sites, isTiny)) refuse();
  if (!hasOneWayOut(place, region))
    edit.provided(`nothing reads \`${labelOf(base)}\` before the \`reverse\` at the end`);
}

/** Whether the array is certainly too short to have an order when the repetition starts. */
function startsTiny(place: Place, region: Node): boolean {
  if (place.root === 'this' || place.path.length > 0 || !startsOf(place, region).every(isTiny)) return false;
  if (isReducer(place.root)) return true;
  const isTouched = historyOf(place).sightings.some(
    ({ read, uses }) => read.range[0] < region.range[0] && uses.some(({ kind }) => kind !== 'read'),
  );
  const binding = isVariable(place.root) ? place.root.identifiers[0]! : region;
  return !isTouched && repetitionsAround(region).every(({ repeated }) => contains(repeated, binding));
}

function reverseAround(edit: Edit, { place, region, base }: Site, returns: readonly Node[]): void {
  const isTinyStart = startsTiny(place, region);
  const folds = foldsFor(place);
  if (folds.length > 0) {
    if (place.path.length > 0) refuse();
    for (const fold of folds) {
      const { seed } = fold;
      if (!isTinyStart && (unwrap(seed ?? refuse()).type !== 'ArrayExpression' || seed !== unwrap(seed!))) refuse();
      if (!isTinyStart) edit.wrap(seed!, '', '.reverse()');
      edit.wrap(resultOfFold(fold) ?? refuse(), '', '.reverse()');
    }
    return;
  }
  const reverse = edit.statement(`${edit.receiver(base)}.reverse()`);
  const statement = statementOf(region) ?? refuse();
  const last = returnAfter(statement, place);
  edit.surround(statement, isTinyStart ? [] : [reverse], last || isEndless(region) ? [] : [reverse]);
  for (const read of last ? [...returns, last] : returns) edit.wrap(read, '', '.reverse()');
}

/** Code after `while (true)` without a `break` would be unreachable. */
function isEndless(region: Node): boolean {
  const test = region.type === 'WhileStatement' || region.type === 'ForStatement' ? region.test : undefined;
  const isAlwaysTrue = test === null || (test?.type === 'Literal' && test.value === true);
  return isAlwaysTrue && !ownNodes(region).some(node => node.type === 'BreakStatement' && targetOf(node) === region);
}

export function pushAndReverse(edit: Edit, sites: readonly Site[]): void {
  const first = sites[0]!;
  const { place, region } = first;
  const isPlainPrepend = (site: Site) =>
    site.before.length > 0 &&
    isSamePlace(site.place, place) &&
    isPath(site.base) &&
    withoutFallback(site.base) === site.base &&
    isSamePlace(placeOf(site.base)!, place) &&
    (site.kind === 'unshift' || (site.collection === 'array' && site.after.length === 0 && !site.holder));
  if (!sites.every(isPlainPrepend)) refuse();
  claim(edit, sites, 'array');
  const returns = earlyReturns(place, region);
  checkUnread(edit, sites, returns);
  const removed = new Set<Node>();
  for (const group of byStore(sites.filter(site => site.kind === 'copy'))) {
    const change = (site: CopySite) => {
      checkOrder(edit, site, site.before);
      return { statements: pushesFor(edit, site), result: edit.text(site.base), isStored: true };
    };
    for (const target of lowerStore({ edit, sites: group, change }, group[0]!.destination)) removed.add(target);
  }
  for (const site of sites.filter(each => each.kind === 'unshift')) {
    const statements = pushesFor(edit, site);
    const parent = consumerOf(site.node);
    const isCall =
      statements.length === 1 && site.before[0]!.kind === 'item' && methodCall(site.node)!.name === 'unshift';
    if (parent.type === 'ExpressionStatement') edit.replaceStatement(parent, statements);
    else edit.replace(site.node, isCall ? statements[0]!.replace(/^;|;$/g, '') : refuse());
  }
  reverseAround(edit, first, returns);
  if (sites.some(({ kind }) => kind === 'copy')) preferConst(edit, place, removed);
}
