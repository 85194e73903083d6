// Answers repeated searches from a Set or Map that is built once.
import { isPure } from '../../flow/effects.ts';
import { sightingsIn } from '../../flow/history.ts';
import { ownershipOf } from '../../flow/ownership.ts';
import { placeOf } from '../../flow/place.ts';
import { isEager, repetitionsAround } from '../../flow/repetition.ts';
import { mentionsIn, staysUnchanged } from '../../flow/stability.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import { hoistingPoint, unchangedCondition } from '../../legacy/hoist.ts';
import { deduplicationBy, keySuffix, type Search } from '../../patterns/search/lookups.ts';
import {
  consumerOf,
  isEmptyLiteral,
  isFunction,
  isOptional,
  methodOn,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { camelCase, singular, wordFor } from '../../syntax/names.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { isReassigned, lookUp, readsOf, variableOf } from '../../syntax/scope.ts';
import { contains, functionAround, resultsOf, statementAround } from '../../syntax/tree.ts';
import { Precedence } from '../../text/precedence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { removeDuplicates } from './duplicates.ts';
import { checkKeys, keyShapeOf, mustHideNaN } from './keys.ts';
import { mirror, tableFor } from './table.ts';

/** Refuses unless a fold runs once, starts empty, and hands on the one array, which only the mirrored pushes change. */
function checkAccumulator(
  { fold, array, region: { repeated } }: Search,
  statement: Node,
  pushedTo: readonly Node[],
): void {
  const place = placeOf(array) ?? refuse();
  const isRunOnce =
    functionAround(statement) === functionAround(fold!.call) &&
    !repetitionsAround(fold!.call).some(({ node }) => contains(statement, node));
  const isHandedOn =
    isFunction(repeated) &&
    resultsOf(repeated).every(result => result && isSame(result, array)) &&
    !isReassigned(variableOf(array)!);
  const isOnlyPushedTo = sightingsIn(place, repeated).every(
    ({ read, uses }) => pushedTo.includes(read) || uses.every(({ kind }) => kind === 'read' || kind === 'carry'),
  );
  if (
    !isRunOnce ||
    !isHandedOn ||
    !isOnlyPushedTo ||
    !isEmptyLiteral(fold!.seed!) ||
    !isEager(fold!) ||
    !ownershipOf(place, repeated, []).owned
  )
    refuse();
}

/** A search of a callback's own last parameter, as one of the array that the callback is run over. */
function bySource(edit: Edit, search: Search): Search {
  const { array, region } = search;
  const [source, variable] = [region.callbackLoop!.source!, variableOf(array)!];
  const parameters = (region.repeated as FunctionNode).params;
  const [parameter, previous] = [parameters.at(-1)!, parameters.at(-2)!];
  if (!isPath(source) || readsOf(variable).length > 1 || isReassigned(variable) || parameter.type !== 'Identifier')
    refuse();
  edit.replaceRange([previous.range[1], parameter.range[1]], '', parameter);
  return { ...search, array: source, isOwnParameter: false };
}

function tableName(search: Search): string {
  const { array, gives } = search;
  const word = wordFor(array) ?? 'items';
  const keyWord = /[\p{ID_Continue}$]+$/u.exec(keySuffix(search))?.[0];
  const keyed =
    keyWord &&
    (gives === 'presence'
      ? camelCase(singular(word) ?? word, `${keyWord}s`)
      : camelCase(gives === 'position' ? 'index' : word, camelCase('by', keyWord)));
  return keyed ?? camelCase(word, gives === 'presence' ? 'set' : 'indexes');
}

/** `isGuarded` says that the table may hold a NaN, which the search must not find. */
function answerFrom(edit: Edit, { node, needle, test, gives }: Search, table: string, isGuarded: boolean): void {
  const text = edit.operand(needle);
  if (isGuarded && !isPure(needle)) refuse();
  if (test && isGuarded) {
    const isNegated = test.node.parent?.type === 'UnaryExpression' && test.node.parent.operator === '!';
    edit.replace(
      isNegated ? test.node.parent! : test.node,
      test.ifAbsent !== isNegated
        ? { text: `Number.isNaN(${text}) || !${table}.has(${text})`, precedence: Precedence.or }
        : { text: `!Number.isNaN(${text}) && ${table}.has(${text})`, precedence: Precedence.and },
    );
  } else if (test) edit.replace(test.node, edit.boolean(`${table}.has(${text})`, !test.ifAbsent));
  else {
    if (gives === 'position') edit.needs(2020);
    const lookup =
      gives === 'position'
        ? { text: `${table}.get(${text}) ?? -1`, precedence: Precedence.conditional }
        : { text: `${table}.get(${text})`, precedence: Precedence.member };
    edit.replace(
      node,
      isGuarded
        ? {
            text: `Number.isNaN(${text}) ? ${gives === 'position' ? '-1' : 'undefined'} : ${lookup.text}`,
            precedence: Precedence.conditional,
          }
        : lookup,
    );
  }
}

/** The searches are all of one array, by one key, in one repetition. */
export function useLookupTable(edit: Edit, searches: readonly Search[]): void {
  const search = searches[0]!;
  const { array, region, gives } = search;
  edit.needs(2015);
  if (
    searches.some(({ isExact, node }) => !isExact || isOptional(node)) ||
    lookUp(gives === 'presence' ? 'Set' : 'Map', array) ||
    lookUp('Set', array)
  )
    refuse();
  const filter = searches.length === 1 ? deduplicationBy(search) : undefined;
  if (filter) {
    removeDuplicates(edit, search, filter);
    return;
  }
  if (search.isOwnParameter) {
    useLookupTable(
      edit,
      searches.map(each => bySource(edit, each)),
    );
    return;
  }
  const statement = search.fold
    ? statementAround(region.node)
    : hoistingPoint(
        edit,
        region,
        array,
        searches.map(({ node }) => node),
      );
  if (!is(shapeOf(array), 'array')) edit.provided(`\`${labelOf(array)}\` is an array`);
  const pushes = mentionsIn(array, statement)
    .flatMap(mention => methodOn(mention) ?? [])
    .filter(
      ({ name, args, call }) =>
        name === 'push' &&
        args.length === 1 &&
        args[0]!.type !== 'SpreadElement' &&
        consumerOf(call).type === 'ExpressionStatement',
    );
  const receivers = pushes.map(({ receiver }) => receiver);
  if (search.fold) checkAccumulator(search, statement, receivers);
  else if (!staysUnchanged(array, statement, receivers)) edit.provided(unchangedCondition(array));
  for (const each of searches) checkKeys(edit, each, statement);
  const table = edit.declareName(statement, tableName(search));
  const hidesNaN = searches.some(mustHideNaN);
  const isDeletable =
    pushes.length === 0 &&
    (!edit.isTypeScript ||
      (is(keyShapeOf(search), 'number') &&
        keyShapeOf(search).every(({ literal }) => literal === undefined) &&
        !search.key));
  const hiding =
    hidesNaN && (isDeletable || (pushes.length === 0 && search.key))
      ? [`${edit.statement(`${table}.delete(NaN)`)} // NaN equals nothing`]
      : [];
  edit.surround(statement, [edit.statement(`const ${table} = ${tableFor(edit, searches, statement)}`), ...hiding]);
  for (const push of pushes) mirror(edit, search, table, push);
  for (const each of searches) answerFrom(edit, each, table, hidesNaN && hiding.length === 0);
}
