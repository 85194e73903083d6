// Answers repeated searches from a Set or Map that is built once.
import { ANY_FIELD, changesNothing, effectsOf, isPure, mayThrow, type Effects } from '../flow/effects.ts';
import { historyOf, sightingsIn } from '../flow/history.ts';
import { ownershipOf } from '../flow/ownership.ts';
import { placeOf } from '../flow/place.ts';
import { isEager, repetitionsAround } from '../flow/repetition.ts';
import { mentionsIn, staysUnchanged } from '../flow/stability.ts';
import { gettersFor } from '../lists/definitions.ts';
import { elementOf, is, mayBe, PRIMITIVES, type Shape } from '../lists/shapes/shape.ts';
import { shapeOf } from '../lists/shapes/values.ts';
import { deduplicationBy, keySuffix, type Search } from '../patterns/linear-search.ts';
import {
  annotationOf,
  castOf,
  consumerOf,
  isEmptyLiteral,
  isFunction,
  isOptional,
  methodCall,
  methodOn,
  type Call,
  type FunctionNode,
  type MethodCall,
  type Node,
} from '../syntax/ast.ts';
import { refuse, type Edit } from '../syntax/edit.ts';
import { labelOf } from '../syntax/file.ts';
import { camelCase, singular, wordFor } from '../syntax/names.ts';
import { Precedence } from '../syntax/precedence.ts';
import { isPath, isSame } from '../syntax/same.ts';
import { constantOf, isReassigned, lookUp, readsOf, variableOf } from '../syntax/scope.ts';
import { checksIndexedAccess } from '../syntax/target.ts';
import { contains, descendants, functionAround, resultsOf, statementAround } from '../syntax/tree.ts';
import { hoistingPoint, unchangedCondition } from './hoist.ts';

function keyShapeOf({ key, array }: Search): Shape {
  return key ? shapeOf(key.path) : elementOf(shapeOf(array));
}

/** Whether the table would find a NaN that the search does not. */
function mustHideNaN(search: Search): boolean {
  return !search.findsNaN && mayBe(keyShapeOf(search), 'number') && mayBe(shapeOf(search.needle), 'number');
}

/** Whether the needle's type is sure to be assignable to the keys'. `===` asks for less. */
function fitsKeys(search: Search): boolean {
  const isPlain = (shape: Shape, kind: (typeof PRIMITIVES)[number]) =>
    is(shape, kind) && shape.every(({ literal, identity }) => literal === undefined && identity === undefined);
  return !search.key || PRIMITIVES.some(kind => isPlain(keyShapeOf(search), kind) && is(shapeOf(search.needle), kind));
}

function mayChangeKeys(search: Search, effects: Effects): boolean {
  const { array, key } = search;
  const fields = keySuffix(search).match(/[\p{ID_Continue}$#]+/gu) ?? [];
  if (fields.length === 0) return false;
  if (descendants(key!.path).some(node => gettersFor(node).length > 0) && !changesNothing(effects)) return true;
  const element = elementOf(shapeOf(array));
  const isFixedRecord = is(element, 'object') && element.every(({ isClosed }) => isClosed);
  const isOfCollection = fields.some(field => /^(?:length|size|\d+)$/.test(field));
  return (
    effects.isOpaque ||
    fields.some(field => effects.fields.has(field)) ||
    (effects.fields.has(ANY_FIELD) && !isFixedRecord) ||
    (isOfCollection && [...effects.collections].some(changed => !isSame(changed, array)))
  );
}

function checkKeys(edit: Edit, search: Search, statement: Node): void {
  const { key, needle, array } = search;
  if (!key) return;
  if (mayChangeKeys(search, effectsOf(statement)))
    edit.provided(`the keys in \`${labelOf(array)}\` do not change meanwhile`);
  if (mayThrow(key.path) || (key.element === undefined && mayBe(elementOf(shapeOf(array)), 'nullish')))
    edit.provided(`every element of \`${labelOf(array)}\` has that key`);
  if (!isPure(needle)) refuse();
  if (mayThrow(needle)) edit.provided(`\`${labelOf(needle)}\` can be read even when the array is empty`);
}

function removeDuplicates(edit: Edit, search: Search, filter: Call): void {
  const { turn } = search.region;
  const source = methodCall(filter)!.receiver;
  const statement = statementAround(filter);
  if (!isFunction(turn) || isOptional(filter) || functionAround(statement) !== functionAround(filter)) refuse();
  if (!is(shapeOf(source), 'array')) edit.provided(`\`${labelOf(source)}\` is an array`);
  // A Set would turn -0 into 0, so only other elements go through one.
  if (!search.key && !mayBe(elementOf(shapeOf(source)), 'number')) {
    edit.replace(filter, `[...new Set(${edit.operand(source)})]`);
    return;
  }
  // The Set must be new each time that the filter runs.
  if (repetitionsAround(filter).some(({ node }) => contains(statement, node))) refuse();
  checkKeys(edit, { ...search, array: source }, turn.body);
  const seen = edit.declareName(statement, 'seen');
  const key = edit.text(search.needle);
  // NaN equals nothing, so no NaN is its own first occurrence.
  edit.surround(statement, [
    edit.statement(
      `const ${seen} = new Set${edit.isTypeScript && mustHideNaN(search) ? '<unknown>' : ''}(${mustHideNaN(search) ? '[NaN]' : ''})`,
    ),
  ]);
  const body = [
    edit.compound(`if (${seen}.has(${key}))`, [edit.statement('return false')]),
    edit.statement(`${seen}.add(${key})`),
    edit.statement('return true'),
  ];
  edit.replace(turn, edit.arrow([edit.text(turn.params[0]!)], edit.block(body)));
}

/** Whether the array is a constant that is still empty when the statement starts. */
function startsEmpty(array: Node, statement: Node): boolean {
  const [variable, value] = [variableOf(array), constantOf(array)];
  if (
    !variable ||
    !value ||
    !isEmptyLiteral(value) ||
    functionAround(value) !== functionAround(statement) ||
    !repetitionsAround(statement).every(({ turn }) => contains(turn, value))
  )
    return false;
  return historyOf({ root: variable, path: [] }).sightings.every(
    ({ read, isDeferred }) => !isDeferred && read.range[0] >= statement.range[0],
  );
}

function tableFor(edit: Edit, searches: readonly Search[], statement: Node): string {
  const search = searches[0]!;
  const { array, key, gives } = search;
  const [source, suffix] = [edit.receiver(array), keySuffix(search)];
  const isWidened = edit.isTypeScript && !searches.every(fitsKeys);
  const { fold } = search;
  const annotation =
    annotationOf(variableOf(array)?.identifiers[0] ?? array) ??
    fold?.call.typeArguments?.params[0] ??
    (fold && castOf(fold.seed!));
  const isEmpty = fold !== undefined || startsEmpty(array, statement);
  const elementType =
    annotation?.type === 'TSArrayType' ? edit.text(annotation.elementType) : `(typeof ${source})[number]`;
  const valueType = gives === 'position' ? 'number' : elementType;
  if (
    edit.isTypeScript &&
    gives === 'element' &&
    (source.includes('#') || (annotation?.type !== 'TSArrayType' && isEmpty))
  )
    refuse();
  if (isEmpty) {
    const keyType = !key && annotation?.type === 'TSArrayType' ? elementType : 'unknown';
    return gives === 'presence'
      ? `new Set${edit.isTypeScript ? `<${keyType}>` : ''}()`
      : `new Map${edit.isTypeScript ? `<${keyType}, ${valueType}>` : ''}()`;
  }
  const element = key?.element ?? edit.localName(statement, singular(wordFor(array)), 'item');
  if (gives === 'presence')
    return `new Set${isWidened ? '<unknown>' : ''}(${suffix ? `${source}.map(${edit.arrow([element], element + suffix)})` : edit.operand(array)})`;
  const index = element === 'index' ? 'position' : 'index';
  const entry = `[${element}${suffix}, ${gives === 'position' ? index : element}]${edit.isTypeScript ? ' as const' : ''}`;
  // Reversed, so that the first match overwrites the later ones.
  return `new Map${isWidened ? `<unknown, ${valueType}>` : ''}(${source}.map(${edit.arrow(gives === 'position' ? [element, index] : [element], entry)}).reverse())`;
}

function mirror(edit: Edit, search: Search, table: string, { call, args, receiver }: MethodCall): void {
  const last = `${edit.receiver(receiver)}.length - 1`;
  const item = isPath(args[0]!)
    ? edit.receiver(args[0]!)
    : `${edit.receiver(receiver)}[${last}]${checksIndexedAccess() ? '!' : ''}`;
  const key = item + keySuffix(search);
  const entry = edit.statement(`${table}.set(${key}, ${search.gives === 'position' ? last : item})`);
  edit.surround(
    consumerOf(call),
    [],
    [
      search.gives === 'presence'
        ? edit.statement(`${table}.add(${key})`)
        : edit.compound(`if (!${table}.has(${key}))`, [entry]),
    ],
  );
}

/** Refuses unless a fold runs once, starts empty, and hands on the one array, which only the mirrored pushes change. */
function checkAccumulator({ fold, array, region: { turn } }: Search, statement: Node, pushedTo: readonly Node[]): void {
  const place = placeOf(array) ?? refuse();
  const isRunOnce =
    functionAround(statement) === functionAround(fold!.call) &&
    !repetitionsAround(fold!.call).some(({ node }) => contains(statement, node));
  const isHandedOn =
    isFunction(turn) &&
    resultsOf(turn).every(result => result && isSame(result, array)) &&
    !isReassigned(variableOf(array)!);
  const isOnlyPushedTo = sightingsIn(place, turn).every(
    ({ read, uses }) => pushedTo.includes(read) || uses.every(({ kind }) => kind === 'read' || kind === 'carry'),
  );
  if (
    !isRunOnce ||
    !isHandedOn ||
    !isOnlyPushedTo ||
    !isEmptyLiteral(fold!.seed!) ||
    !isEager(fold!) ||
    !ownershipOf(place, turn, []).owned
  )
    refuse();
}

/** A search of a callback's own last parameter, as one of the array that the callback is run over. */
function bySource(edit: Edit, search: Search): Search {
  const { array, region } = search;
  const [source, variable] = [region.iteration!.source!, variableOf(array)!];
  const parameters = (region.turn as FunctionNode).params;
  const [parameter, previous] = [parameters.at(-1)!, parameters.at(-2)!];
  if (!isPath(source) || readsOf(variable).length > 1 || isReassigned(variable) || parameter.type !== 'Identifier')
    refuse();
  edit.replaceRange([previous.range[1], parameter.range[1]], '', parameter);
  return { ...search, array: source, isOwnParameter: false };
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
  const word = wordFor(array) ?? 'items';
  const keyWord = /[\p{ID_Continue}$]+$/u.exec(keySuffix(search))?.[0];
  const keyed =
    keyWord &&
    (gives === 'presence'
      ? camelCase(singular(word) ?? word, `${keyWord}s`)
      : camelCase(gives === 'position' ? 'index' : word, camelCase('by', keyWord)));
  const table = edit.declareName(statement, keyed ?? camelCase(word, gives === 'presence' ? 'set' : 'indexes'));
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
  for (const { node, needle, test } of searches) {
    const text = edit.operand(needle);
    const isGuarded = hidesNaN && hiding.length === 0;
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
}
