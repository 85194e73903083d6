// Answers repeated searches from a Set or Map that is built once.
import { callbackLoopOf, isEager, type CallbackLoop } from '../../flow/callback-loops.ts';
import { rebuiltFrom, staysTheSame } from '../../flow/costs/inputs.ts';
import { sightingsIn } from '../../flow/history.ts';
import { longRepetitionsAround } from '../../flow/iteration-count.ts';
import { testAt } from '../../flow/narrowing.ts';
import { ownershipOf } from '../../flow/ownership.ts';
import { placeOf } from '../../flow/place.ts';
import { isOptionalArray, testedShapeOf } from '../../flow/presence.ts';
import { isRuledOut } from '../../flow/shown-by-tests.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { addBefore, statementFor } from '../../moves/add-statement.ts';
import { dropParameters } from '../../moves/bindings.ts';
import { Draft, refuse, rewriteWith, type Rewrite } from '../../moves/draft.ts';
import { evaluateOnce } from '../../moves/evaluate.ts';
import { elementTypeOf } from '../../moves/types/result-type.ts';
import { deduplicationBy, type Lookup, type RepeatedLookup } from '../../patterns/search/lookups.ts';
import {
  castOf,
  isEmptyLiteral,
  isFunction,
  statementsOf,
  unwrap,
  type FunctionNode,
  type MethodCall,
  type Node,
} from '../../syntax/ast.ts';
import { mayReturnNothing } from '../../syntax/completion.ts';
import { quoted } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { isReassigned, readsOf, resolved, variableOf } from '../../syntax/scope.ts';
import {
  ancestorsBelow,
  contains,
  descendants,
  functionAround,
  itself,
  resultsOf,
  siblingsOf,
  within,
} from '../../syntax/tree.ts';
import { is } from '../../values/shape.ts';
import { foldToSet, removeDuplicates } from './duplicates.ts';
import { checkLookups } from './keys.ts';
import { mirrorFromStart, turnIntoSet } from './own-array.ts';
import { addsMissingKey, mirror, pushOn } from './pushes.ts';
import { declaredElementType } from './table-types.ts';
import { declareTable, emptyTable, filledTable, lookIn } from './table.ts';

/** Refuses unless a fold starts empty and hands on the one array, which only pushes change. Gives those pushes. */
function pushesToAccumulator(array: Node, fold: CallbackLoop, reducer: FunctionNode): MethodCall[] {
  const place = placeOf(array) ?? refuse();
  const sightings = sightingsIn(place, reducer);
  const isHandedOn =
    resultsOf(reducer).every(result => result && isSame(result, array)) &&
    !mayReturnNothing(reducer) &&
    !isReassigned(variableOf(array)!);
  const isOnlyPushedTo = sightings.every(
    ({ read, uses, isDeferred }) =>
      !isDeferred && (pushOn(read) ?? uses.every(({ kind }) => kind === 'read' || kind === 'carry')),
  );
  const startsEmpty = fold.seed !== undefined && isEmptyLiteral(fold.seed) && fold.isBuiltIn && isEager(fold);
  if (!isHandedOn || !isOnlyPushedTo || !startsEmpty || !ownershipOf(place, reducer, []).owned) refuse();
  return sightings.flatMap(({ read }) => pushOn(read) ?? []);
}

function mirrorAccumulator(draft: Draft, lookups: readonly Lookup[], fold: CallbackLoop, reducer: FunctionNode): void {
  const { array } = lookups[0]!;
  const pushes = pushesToAccumulator(array, fold, reducer);
  const element = declaredElementType(array) ?? elementTypeOf(fold.call.typeArguments?.params[0] ?? castOf(fold.seed!));
  const table = declareTable(draft, fold.call, lookups, element, true, ['seen', 'seenKeys']);
  addBefore(draft, fold.call, [emptyTable(table)]);
  for (const push of pushes) mirror(draft, table, push, element);
  checkLookups(draft, lookups, [fold.call]);
  for (const lookup of lookups) lookIn(draft, table.name, lookup);
}

/** Whether code runs only for want of another value, as the filling of a cache does. */
function isFallback(node: Node, statement: Node): boolean {
  return [node, ...ancestorsBelow(node, statement)].some(({ parent }) => {
    const isChoice = parent?.type === 'LogicalExpression' || parent?.type === 'AssignmentExpression';
    return node !== statement && isChoice && /^(?:\?\?|\|\|)/.test(parent.operator) && contains(parent.right, node);
  });
}

function hoistTable(draft: Draft, lookups: readonly Lookup[], region: Node): void {
  const { array } = lookups[0]!;
  const first = statementFor(region) ?? refuse('no statement runs just before the repetition');
  if (!rebuiltFrom(resolved(array)) && longRepetitionsAround(first).some(outer => staysTheSame(array, outer)))
    refuse('an outer loop would build the table again');
  // Such a loop mostly ends at its first search, which is quicker than building a table.
  if (lookups.every(({ node }) => 'test' in region && region.test && contains(region.test, node)))
    draft.differs('is slower when the first search ends the loop');
  if (isFallback(region, first)) draft.differs('builds the table also when the loop does not run');
  const last = lookups.at(-1)!.node;
  const statements = within(siblingsOf(first) ?? [first], { range: [first.range[0], last.range[1]] }, itself);
  // A declared function may be called before the table is there.
  const pushes = statements
    .flatMap(each => (isFunction(each) ? [] : mentionsIn(array, each)))
    .flatMap(mention => pushOn(mention) ?? []);
  const mirrored = pushes.map(({ receiver }) => receiver);
  // `new Set` takes a missing array, for which a test keeps each search from running.
  const isGuarded = (lookup: Lookup) => lookup.test && !lookup.key && isRuledOut(lookup.array, undefined);
  const tests = mentionsIn(array, first).map(testAt);
  const takesMissing = lookups.every(isGuarded) && tests.includes('presence') && !tests.includes('type');
  evaluateOnce(draft, { source: array, uses: lookups.map(({ node }) => node), region, mirrored, takesMissing });
  if (takesMissing)
    for (const each of lookups.flatMap(lookup => descendants(lookup.array))) draft.keptNarrowings.add(each);
  const isGiven = (lookup: Lookup) => is(testedShapeOf(lookup.array), 'array');
  if (takesMissing && !(isOptionalArray(unwrap(array)) && lookups.every(isGiven)))
    draft.assumes('array', quoted(array, 'the array'));
  checkLookups(draft, lookups, statements);
  const element = declaredElementType(array);
  const table = declareTable(draft, first, lookups, element, false);
  addBefore(draft, first, filledTable(draft, table, region));
  for (const push of pushes) mirror(draft, table, push, element);
  for (const lookup of lookups) lookIn(draft, table.name, lookup);
}

function buildBeforeLoop(draft: Draft, lookups: readonly RepeatedLookup[]): void {
  const lookup = lookups[0]!;
  if (lookups.some(({ by }) => by !== 'loop')) refuse('no loop to build the table in front of');
  const variable = variableOf(lookup.array);
  const fn = variable?.defs[0]?.type === 'Parameter' ? variable.defs[0].node : undefined;
  const callbackLoop = isFunction(fn) && contains(lookup.repetition.node, fn) ? callbackLoopOf(fn) : undefined;
  if (!variable || !isFunction(fn) || !callbackLoop) hoistTable(draft, lookups, lookup.repetition.node);
  else if (isSame(fn.params[0]!, lookup.array)) mirrorAccumulator(draft, lookups, callbackLoop, fn);
  else {
    // The callback's last parameter is the array that it is run over.
    const { source, isBuiltIn, call } = callbackLoop;
    if (!source || !isBuiltIn || !isPath(source) || !isSame(fn.params.at(-1)!, lookup.array)) refuse();
    if (readsOf(variable).length > lookups.length || isReassigned(variable)) refuse();
    const used = fn.params
      .slice(0, -1)
      .findLastIndex((parameter, index) => index === 0 || readsOf(variableOf(parameter) ?? variable).length > 0);
    dropParameters(draft, fn, used + 1);
    hoistTable(
      draft,
      lookups.map(each => ({ ...each, array: source })),
      call,
    );
  }
}

/** `{ if (!all.includes(item)) all.push(item); return all; }` as a reducer's whole body. */
function pushingFoldToSet(draft: Draft, lookup: Lookup): void {
  const [test, exit, more] = statementsOf(functionAround(lookup.node)?.body ?? refuse());
  if (test?.type !== 'IfStatement' || test.alternate || exit?.type !== 'ReturnStatement' || more) refuse();
  if (test.test.type === 'LogicalExpression') refuse('the fold also filters');
  const push = mentionsIn(lookup.array, test.consequent).map(pushOn)[0] ?? refuse();
  const isWhole = statementsOf(test.consequent).includes(push.call.parent) && addsMissingKey(push, lookup);
  if (!isWhole || exit.argument?.type !== 'Identifier' || !isSame(exit.argument, lookup.array)) refuse();
  foldToSet(draft, lookup, push.args[0]!);
}

/** The ways to answer searches of one array by one key, cleanest first. */
export function rewritesFor(lookups: readonly RepeatedLookup[]): Rewrite[] {
  const lookup = lookups[0]!;
  const filter = lookups.length === 1 ? deduplicationBy(lookup) : undefined;
  if (filter)
    return [
      draft => {
        removeDuplicates(draft, lookup, filter);
      },
    ];
  const tables = [rewriteWith(buildBeforeLoop, lookups), rewriteWith(mirrorFromStart, lookups)];
  const growsMeanwhile = mentionsIn(lookup.array, lookup.repetition.repeated).some(pushOn);
  const sets = [rewriteWith(pushingFoldToSet, lookup), rewriteWith(turnIntoSet, lookup)];
  return [...sets, ...(growsMeanwhile ? tables.reverse() : tables)];
}
