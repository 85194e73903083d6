// An append that follows a search of the same array would stay quadratic without the copy, so the search gets a Set.
import { foldsFor, isOnlyCarried, startsOf } from '../../flow/boundaries.ts';
import { isEager } from '../../flow/callback-loops.ts';
import { historyOf, sightingsIn } from '../../flow/history.ts';
import { isReducer, isVariable } from '../../flow/place.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { addAfter, addBefore } from '../../moves/add-statement.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { canRepeat } from '../../moves/evaluate.ts';
import { replace } from '../../moves/replace.ts';
import { elementTypeOf } from '../../moves/types/result-type.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { lookupAt, type Lookup } from '../../patterns/search/lookups.ts';
import { consumerOf, isEmptyLiteral, methodOn, type Node } from '../../syntax/ast.ts';
import { isPath } from '../../syntax/same.ts';
import { declaratorOf, isPublic } from '../../syntax/scope.ts';
import { contains, siblingsOf, statementAround } from '../../syntax/tree.ts';
import { foldToSet } from '../search/duplicates.ts';
import { checkLookups } from '../search/keys.ts';
import { checkHasKey, lacksKeyField } from '../search/pushes.ts';
import { answerFrom, declareTable, emptyTable, entering } from '../search/table.ts';
import { outcomeOf } from './collecting-fold.ts';
import { changeInPlace } from './in-place.ts';
import { statementHolding } from './lowering.ts';

interface Deduplication {
  site: CopySite;
  added: Node;
  lookup: Lookup;
  /** The reads that only hand the array on. */
  skips: Node[];
  /** The fold's call, or the declaration just beside the loop. */
  origin: Node;
}

function originOf({ place, region }: CopySite): Node | undefined {
  const { root } = place;
  const [fold, another] = foldsFor(place);
  if (isReducer(root)) return !another && fold?.callback === root && isEager(fold) ? fold.call : undefined;
  const declared = isVariable(root) && !isPublic(root) ? declaratorOf(root)?.parent : undefined;
  const siblings = declared?.declarations.length === 1 && declared.kind !== 'var' ? siblingsOf(declared) : undefined;
  const isUntouched = historyOf(place).sightings.every(
    ({ read, isDeferred }) => !isDeferred && read.range[0] >= region.range[0],
  );
  return siblings && siblings === siblingsOf(statementAround(region)) && isUntouched ? declared : undefined;
}

/** An array that starts empty, and that the iterations only ask for an element and add one to. */
export function deduplicationAt(sites: readonly CopySite[]): Deduplication | undefined {
  const [site, another] = sites as [CopySite, CopySite?];
  const { place, region, base, after } = site;
  const [part, more] = after;
  if (another || more || !part || site.collection !== 'array' || place.path.length > 0 || site.holder) return undefined;
  if (
    part.kind !== 'item' ||
    site.before.length > 0 ||
    !isPath(part.node) ||
    !canRepeat(part.node) ||
    site.replacesLast
  )
    return undefined;
  const others = sightingsIn(place, region).filter(({ read }) => read !== base);
  const isSkip = ({ read, uses }: (typeof others)[number]) =>
    !methodOn(read) && uses.length > 0 && uses.every(({ kind }) => kind === 'carry');
  const [search, second] = others.filter(each => !isSkip(each));
  const lookup = search && !second && !search.isDeferred ? lookupAt(methodOn(search.read)?.call ?? base) : undefined;
  if (!lookup?.test || lookup.array !== search!.read) return undefined;
  const [start, otherStart] = startsOf(place, region);
  const origin = start && !otherStart && isEmptyLiteral(start) && isOnlyCarried(sites, () => false) && originOf(site);
  const skips = others.filter(isSkip).map(({ read }) => read);
  return origin ? { site, added: part.node, lookup, skips, origin } : undefined;
}

export function asSet(draft: Draft, { site: { place, node }, added, lookup, skips }: Deduplication): void {
  const { test, isKept } = (isReducer(place.root) ? outcomeOf(place.root, node, skips[0]) : undefined) ?? {};
  const negation = consumerOf(lookup.test!.node);
  const isNegated = negation.type === 'UnaryExpression' && negation.operator === '!';
  if (test !== (isNegated ? negation : lookup.test!.node) || isKept !== (lookup.test!.ifAbsent !== isNegated)) refuse();
  foldToSet(draft, lookup, added);
}

export function pushUnseen(draft: Draft, { site, added, lookup, origin }: Deduplication): void {
  const { place, region, node, destination } = site;
  if (lacksKeyField(draft, lookup, added)) refuse('the key cannot be read from what is added');
  const element = elementTypeOf(statedTypesOf(place)[0]);
  const isFold = isReducer(place.root);
  const table = declareTable(draft, origin, [lookup], element, true, ['seen', 'seenKeys']);
  checkLookups(draft, [lookup], [isFold ? origin : statementAround(region)]);
  checkHasKey(draft, table, added);
  (isFold ? addBefore : addAfter)(draft, origin, [emptyTable(table)]);
  const [question, answer] = answerFrom(table.name, lookup);
  if (!contains(statementHolding(destination.store).holder, question)) replace(draft, question, answer);
  const preceding = entering(draft, table, node, added, '');
  changeInPlace(draft, [site], { preceding, substitutes: new Map([[question, answer]]) });
  draft.action = 'Push to it, and keep a Set of what it holds';
}
