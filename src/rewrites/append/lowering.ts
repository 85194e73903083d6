// Turns a statement that stores copies into statements that make the same changes in place.
import { effectsOf } from '../../flow/effects.ts';
import { historyOf, sourcesIn } from '../../flow/history.ts';
import { operandsOf } from '../../flow/parts.ts';
import { hasFallback, isSamePlace, placeOf, stepOf, type Place } from '../../flow/place.ts';
import { isDiscarded } from '../../flow/repetition.ts';
import { isSameCode, js, literalLike, not, source, type Code, type Piece, type Substitutes } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import type { Additions } from '../../moves/in-place/additions.ts';
import { moveBehindParts } from '../../moves/in-place/order.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { branch, statement } from '../../moves/statement-code.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { alternativesOf, consumerOf, keyName, unwrap, wrapped, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { rootOf, variableOf } from '../../syntax/scope.ts';
import { contains, descendants, precedes } from '../../syntax/tree.ts';

export interface Change extends Additions {
  /** The collection, once the statements have run. */
  result: Piece;
  /** Whether `result` is the place itself, which then needs no storing. */
  isStored: boolean;
}

export interface Lowering {
  draft: Draft;
  sites: readonly CopySite[];
  change(site: CopySite): Change;
  /** What takes the place of code in the tests that choose between the copies. */
  substitutes?: Substitutes;
}

/** The statements that store a result. They are told when it is what the place holds already. */
type Store = (result: Piece, isStored: boolean) => Code[];

function holdsSite({ sites }: Lowering, node: Node): boolean {
  return sites.some(site => contains(node, site.node));
}

function isPlace(node: Node, place: Place): boolean {
  const own = unwrap(node).type === 'LogicalExpression' ? undefined : placeOf(node, true);
  return own !== undefined && isSamePlace(own, place);
}

/** Whether nothing has been put in a place since an expression that stands for it was read from there. */
export function isCurrent(value: Node, place: Place, store: Node): boolean {
  if (isSamePlace(placeOf(value)!, place)) return true;
  const binding = variableOf(rootOf(value))?.identifiers[0];
  const since = binding && sourcesIn(place, { range: [binding.range[1], store.range[0]] } as Node);
  // A reducer's earlier result is no assignment.
  return since?.every(({ at, value: stored }) => at === stored) === true;
}

/** Whether storing a value can be left out, as it is what the place holds. */
function isKept({ draft, sites }: Lowering, value: Node, place: Place): boolean {
  if (!isPlace(value, place) || hasFallback(value) || !isCurrent(value, place, sites[0]!.destination.store))
    return false;
  if (place.path.length > 0 && historyOf(place).mayBeAbsent) draft.differs('adds no key whose value is undefined');
  return true;
}

/** Notes what could tell a container that is kept from the copy of it that was taken before the operands ran. */
function checkContainer({ draft, sites }: Lowering, spread: Node, place: Place): void {
  const { borrowed, makings } = historyOf(place);
  const operands = sites.flatMap(site => [...site.before, ...site.after].flatMap(operandsOf));
  const tests = descendants(spread.parent!.parent!).flatMap(node =>
    node.type === 'ConditionalExpression' ? [node.test] : [],
  );
  if ([...operands, ...tests].some(operand => effectsOf(operand).fields.size > 0))
    draft.provided(`what is added does not change ${quoted(spread, 'the object')}`);
  if (
    draft.isProved &&
    (borrowed || makings.some(making => typeof making === 'string' && !/^(?:object|absent)$/.test(making)))
  )
    draft.provided(`${quoted(spread, 'it')} is a plain object`);
}

/** The statements for a value, each path ending in what `store` makes of the result. */
export function lowerValue(lowering: Lowering, value: Node, place: Place, store: Store, returns = false): Code[] {
  const node = unwrap(value);
  if (!holdsSite(lowering, node)) return store(value, isKept(lowering, value, place));
  if (node.type !== 'ConditionalExpression') {
    const site = lowering.sites.find(candidate => candidate.node === node);
    if (!site) return lowerContainer(lowering, value, place, store);
    const { statements, result, isStored } = lowering.change(site);
    return [...statements, ...store(result, isStored)];
  }
  if (holdsSite(lowering, node.test)) refuse();
  const lower = (side: Node) =>
    deeper<Code[] | undefined>(undefined, () => lowerValue(lowering, side, place, store, returns)) ?? refuse();
  const [then, otherwise] = [lower(node.consequent), lower(node.alternate)];
  const test = source(node.test, lowering.substitutes);
  if (!returns) return [branch(test, then, otherwise)];
  if (isSameCode(lowering.draft, then.at(-1)!, otherwise.at(-1)!))
    return [branch(test, then.slice(0, -1), otherwise.slice(0, -1)), then.at(-1)!];
  return then.length > otherwise.length ? [branch(not(test), otherwise), ...then] : [branch(test, then), ...otherwise];
}

/** A literal with copies in its fields: the fields change first, and the literal is built from what is left. */
function lowerContainer(lowering: Lowering, value: Node, place: Place, store: Store): Code[] {
  const { draft, sites } = lowering;
  const literal = unwrap(value);
  if (literal.type !== 'ObjectExpression' && literal.type !== 'ArrayExpression')
    refuse('the copy is part of something else');
  const members: Node[] = (literal.type === 'ObjectExpression' ? literal.properties : literal.elements).map(
    each => each ?? refuse(),
  );
  const [spread, another] = members.filter(each => each.type === 'SpreadElement');
  if (another || (spread && (spread !== members[0] || !isPlace(spread.argument, place))))
    refuse('a spread may replace the field');
  const names = members.flatMap(each => keyName(each) ?? []);
  if (new Set(names).size < names.length) refuse('a field is written twice');
  if (spread) checkContainer(lowering, spread.argument, place);
  const statements: Code[] = [];
  const kept: Piece[] = [];
  for (const [position, each] of members.entries()) {
    if (each.type === 'Property' && each.computed) refuse('a computed key may replace the field');
    if (!holdsSite(lowering, each)) {
      // It was evaluated before the copies to its right, and now comes after them.
      const later = sites.filter(site => contains(literal, site.node) && precedes(each, site.node));
      const tests = members
        .slice(position + 1)
        .filter(other => holdsSite(lowering, other))
        .flatMap(other =>
          descendants(other).flatMap(node => (node.type === 'ConditionalExpression' ? [node.test] : [])),
        );
      const parts = later.flatMap(site => [...site.before, ...site.after]);
      if (each !== spread) moveBehindParts(draft, each.type === 'Property' ? each.value : each, tests, parts);
      kept.push(each);
      continue;
    }
    const field = each.type === 'Property' ? each.value : each;
    const step = each.type === 'Property' ? stepOf(each) : { name: String(position) };
    const inner = { root: place.root, path: [...place.path, step] };
    if (spread && kept.length > 1 && historyOf(inner).mayBeAbsent) draft.differs('may add the keys in another order');
    const results: Piece[] = [];
    const keep: Store = (result, isStored) =>
      isStored && results.push(result) ? [] : refuse('the field gets another value');
    statements.push(...lowerValue(lowering, field, inner, keep));
    if (!results.every(result => isSameCode(draft, result, results[0]!))) refuse();
    if (!spread) kept.push(source(each, new Map([[field, js`${results[0]!}`]])));
  }
  if (spread && kept.length === 1)
    return [...statements, ...store(spread.argument, isCurrent(spread.argument, place, sites[0]!.destination.store))];
  return [...statements, ...store(source(value, new Map([[literal, literalLike(literal, kept)]])), false)];
}

/** The statement that a store makes up, with the condition that it stands under in `test && (a = b)`. */
export function statementHolding(store: Node): { holder: Node; test?: Node } {
  if (store.type === 'ReturnStatement') return { holder: store };
  if (store.type === 'ArrowFunctionExpression') return { holder: store.body };
  let parent = consumerOf(store);
  const guard =
    parent.type === 'LogicalExpression' && parent.operator === '&&' && parent.right === wrapped(store)
      ? parent
      : undefined;
  if (guard) parent = consumerOf(guard);
  if (parent.type === 'ExpressionStatement') return { holder: parent, test: guard?.left };
  if (parent.type !== 'ArrowFunctionExpression' || !isDiscarded(store)) refuse('the stored value is used');
  return { holder: parent.body, test: guard?.left };
}

/** Rewrites the statement that stores the sites. */
export function lowerStore(lowering: Lowering): void {
  const { draft, sites } = lowering;
  const { store, value, target: place } = sites[0]!.destination;
  const returns = store.type === 'ReturnStatement' || store.type === 'ArrowFunctionExpression';
  const results = alternativesOf(value);
  const expressions =
    returns && sites.every(({ node, collection }) => collection !== 'array' && results.includes(node))
      ? sites.map(site => lowering.change(site).expression)
      : [];
  if (expressions.length > 0 && !expressions.includes(undefined)) {
    for (const [index, { node }] of sites.entries()) replace(draft, node, expressions[index]!);
    return;
  }
  // `return groups.set(key, …)` both stores and returns.
  const exit = consumerOf(store);
  const isHandedOn =
    store.type === 'CallExpression' &&
    /^(?:ReturnStatement|ArrowFunctionExpression)$/.test(exit.type) &&
    !isDiscarded(store);
  const { holder, test } = statementHolding(isHandedOn ? exit : store);
  const put: Store = (result, isStored) => {
    if (returns) return [statement`return ${result}`];
    const stored = source(isHandedOn ? wrapped(store) : store, new Map([[value, js`${result}`]]));
    if (isHandedOn) return [statement`return ${stored}`];
    return isStored ? [] : [statement`${stored}`];
  };
  const statements = lowerValue(lowering, value, place, put, returns || isHandedOn);
  replaceStatement(draft, holder, test ? [branch(source(test, lowering.substitutes), statements)] : statements);
}
