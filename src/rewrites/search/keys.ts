// Whether a table can stand in for a search: which keys it compares, and whether they stay as they are.
import { effectsOf, mayThrow } from '../../flow/effects.ts';
import { evaluatedIn } from '../../flow/effects/actions.ts';
import { ANY_FIELD, changesNothing, type Effects } from '../../flow/effects/record.ts';
import { ELEMENT, isFiniteNumber } from '../../flow/finite-numbers.ts';
import { mayHoldAbsent } from '../../flow/missing-values.ts';
import { narrowingsOf, testAt } from '../../flow/narrowing.ts';
import { isAlwaysThere } from '../../flow/presence.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { js, memberLike, source, type Code, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkArray, evaluateLess, evaluateMore } from '../../moves/evaluate.ts';
import { compilesOutsideCallback } from '../../moves/types/lost-narrowing.ts';
import { fieldKeyOf, findsObject, type Key, type Lookup } from '../../patterns/search/lookups.ts';
import {
  annotationOf,
  calledName,
  callOf,
  consumerOf,
  isNamed,
  isPropertyName,
  isWrapper,
  isWritten,
  keyName,
  methodOn,
  type Node,
} from '../../syntax/ast.ts';
import { fileOf, isTypeScript, quoted } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { isReassigned, readsOf, referencedBy, resolved, rootOf, variableOf } from '../../syntax/scope.ts';
import { contains, descendants, nodesMentioning, statementAround } from '../../syntax/tree.ts';
import { isOfPackage } from '../../values/checker.ts';
import { gettersFor, methodsOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, holdsOneOfSeveral, isAlike, mayBe, type Shape, type Variant } from '../../values/shape.ts';

const MOST_LOOKUPS = 64;

export function keyShapeOf({ key, array }: Lookup): Shape {
  return key ? shapeOf(key.node) : elementOf(shapeOf(array));
}

/** The key of an element. */
export function keyOf(lookup: Lookup, element: Piece): Code {
  const key = fieldKeyOf(lookup);
  if (!key) return js`${element}`;
  const substitutes = key.reads.map(({ node, field }): [Node, Code] => [
    node,
    field === undefined ? js`${element}` : memberLike(key.parameter, element, field),
  ]);
  return source(key.node, new Map(substitutes));
}

/** The names of the fields that a key reads, from the element outwards. */
export function fieldsOf(lookup: Lookup): string[] {
  const key = fieldKeyOf(lookup);
  const members = key ? descendants(key.node).filter(node => node.type === 'MemberExpression' && !callOf(node)) : [];
  return [...(key?.reads ?? []).map(({ field }) => field), ...members.reverse().map(keyName)].filter(
    name => name !== undefined,
  );
}

/** Whether the code puts NaN among the values in plain sight. */
function showsNaN({ array }: Lookup): boolean {
  return descendants(resolved(array)).some(node => isNamed(node, 'NaN'));
}

/** An object type that asks only for what a number has, such as `toString`, takes numbers too. */
export function mayBeNumber(shape: Shape): boolean {
  const takesNumber = (variant: Variant) =>
    variant.kind === 'object' &&
    !variant.index &&
    !variant.class?.() &&
    variant.keys?.().every(key => key in Number.prototype);
  return mayBe(shape, 'number') || shape.some(takesNumber);
}

/** Whether TypeScript knows a value as one of several kinds of array, from which `new Set` infers no element type. */
export function isOneOfSeveralArrays(array: Node): boolean {
  return isTypeScript(fileOf(array)) && holdsOneOfSeveral(shapeOf(array));
}

/** A table would find a NaN that `===` and `indexOf` do not. */
function checkNaN(draft: Draft, lookup: Lookup): void {
  const { findsNaN, needle, array, key } = lookup;
  if (findsNaN || !mayBeNumber(keyShapeOf(lookup)) || !mayBeNumber(shapeOf(needle))) return;
  if (isFiniteNumber(needle) || ((!key || isPath(key.node)) && isFiniteNumber(array, [ELEMENT, ...fieldsOf(lookup)])))
    return;
  if (showsNaN(lookup)) refuse('the array holds NaN');
  draft.assumes('notNaN', quoted(needle, 'the value looked for'));
}

function mayChangeKeys(lookup: Lookup, key: Key, effects: Effects): boolean {
  const fields = fieldsOf(lookup);
  const elements = elementOf(shapeOf(lookup.array));
  const classes = elements.flatMap(variant => variant.class?.() ?? []);
  const isWorkedOut =
    !isPath(key.node) ||
    (effects.fields.size > 0 && elements.some(each => each.kind === 'unknown' || isOfPackage(each))) ||
    [...descendants(key.node), ...descendants(key.parameter)].some(node => gettersFor(node).length > 0) ||
    classes.some(declaration => fields.some(field => methodsOf(declaration).has(field))) ||
    (key.reads[0]!.field !== undefined && nodesMentioning(fileOf(key.node), `get ${key.reads[0]!.field}`).length > 0);
  const isOfCollection = fields.some(field => /^(?:length|size|\d+)$/.test(field));
  return (
    effects.isOpaque ||
    (isWorkedOut && !changesNothing(effects)) ||
    [ANY_FIELD, ...fields].some(field => effects.fields.has(field)) ||
    (isOfCollection && [...effects.collections].some(changed => !isSame(changed, lookup.array)))
  );
}

/** Whether the code assigns to the key of the element that it has just found. */
function changesFoundKey(lookup: Lookup): boolean {
  const holder = consumerOf(lookup.node);
  const found = holder.type === 'VariableDeclarator' ? variableOf(holder.id) : undefined;
  const [field] = fieldsOf(lookup);
  return (
    found !== undefined &&
    readsOf(found)
      .map(consumerOf)
      .some(use => keyName(use) === field && isWritten(use))
  );
}

/** A cast may be true only of the elements that a search gets to, and for the values that it is run for. */
function readsThroughCast(expression: Node): boolean {
  return descendants(expression).some(
    node => isWrapper(node) && node.type !== 'ChainExpression' && consumerOf(node).type === 'MemberExpression',
  );
}

/** Whether a callback's parameter only names the element or some of its fields, so that nothing goes with it. */
function isPlainParameter(parameter: Node): boolean {
  if (parameter.type !== 'ObjectPattern') return parameter.type === 'Identifier';
  return parameter.properties.every(
    each => each.type === 'Property' && !each.computed && each.value.type === 'Identifier',
  );
}

/** The key leaves its callback, and so loses the type of its parameter and whatever the loop has narrowed. */
function keepsTypes({ array, node: search }: Lookup, key: Key, first: Node): boolean {
  const isOuterPath = (node: Node) =>
    isPath(node) &&
    !isPropertyName(node) &&
    !callOf(node) &&
    referencedBy(rootOf(node)) !== undefined &&
    !key.reads.some(read => read.node === rootOf(node));
  const stated = annotationOf(key.parameter);
  return (
    (!stated || isAlike(shapeOf(key.parameter), elementOf(shapeOf(array)))) &&
    evaluatedIn(key.node).every(node => !isOuterPath(node) || isAlwaysThere(node, [search], first))
  );
}

function checkKey(draft: Draft, lookup: Lookup, key: Key, statements: readonly Node[]): void {
  const readsLoop = descendants(key.node).some(node => {
    const variable = key.reads.some(read => read.node === node) ? undefined : referencedBy(node);
    const binding = variable?.identifiers[0];
    return binding !== undefined && (isReassigned(variable!) || statements.some(each => contains(each, binding)));
  });
  if (readsLoop) refuse('the key depends on the iteration');
  evaluateLess(draft, key.node);
  evaluateLess(draft, key.parameter);
  if (draft.isTypeScript && draft.isProved && !keepsTypes(lookup, key, statements[0] ?? lookup.node))
    draft.provided(`${quoted(key.node, 'the key')} compiles outside its callback`);
  if (statements.some(each => mayChangeKeys(lookup, key, effectsOf(each)))) doubtKeys(draft, lookup);
  const isTakenOut = key.reads[0]!.field !== undefined;
  if (
    mayThrow(key.node) ||
    readsThroughCast(key.node) ||
    mayHoldAbsent(lookup.array) ||
    (isTakenOut && mayBe(elementOf(shapeOf(lookup.array)), 'nullish'))
  )
    draft.assumes('readable', quoted(key.node, 'the key'));
}

/** Whether a value's type may have just one value. A callback that compares a tag with it is then a type guard. */
function mayBeUnit(value: Node): boolean {
  const [only, another] = shapeOf(value);
  const isOne = !another && (!only || only.literal !== undefined || /^(?:nullish|symbol|unknown)$/.test(only.kind));
  return isOne || narrowingsOf(value, true).some(({ mention }) => testAt(mention) === 'type');
}

/** A needle that leaves its callback no longer narrows the result. */
function changesResultType(lookup: Lookup): boolean {
  const isTag = keyShapeOf(lookup).some(
    ({ kind, literal, identity }) => kind === 'nullish' || (literal ?? identity) !== undefined,
  );
  return isTag && lookup.gives !== 'position' && mayBeUnit(lookup.needle);
}

export function doubtKeys(draft: Draft, { array }: Lookup): void {
  draft.assumes('steadyKeys', quoted(array, 'the array'));
}

/** Shows that a table whose keys are read once gives the same answers while `statements` run. */
export function checkLookups(draft: Draft, lookups: readonly Lookup[], statements: readonly Node[]): void {
  if (lookups.length > MOST_LOOKUPS) refuse('the fix would be too large to check');
  for (const lookup of lookups) {
    const { needle, array, isInCallback } = lookup;
    if (changesFoundKey(lookup)) refuse('the keys change');
    if (lookup.key && !isPlainParameter(lookup.key.parameter)) refuse('the parameter does more than name the element');
    checkArray(draft, array, 'the list');
    if (isOneOfSeveralArrays(array)) draft.provided('you state the type of the elements');
    checkNaN(draft, lookup);
    const searchesBack = (mention: Node) => /^(?:lastIndexOf|findLast)/.test(methodOn(mention)?.name ?? '');
    if (mentionsIn(array, statementAround(lookup.node)).some(searchesBack)) refuse('a search from the end would stay');
    if (lookup.test && calledName(lookup.node) === 'find' && !findsObject(lookup.node))
      draft.differs(`also finds ${quoted(needle, 'the value')} when it is falsy`);
    const mayNarrow =
      calledName(lookup.node) === 'every' &&
      shapeOf(needle).every(({ kind, literal }) => kind === 'nullish' || literal !== undefined);
    if (draft.isTypeScript && mayNarrow)
      draft.provided(`it compiles although ${quoted(array, 'the array')} is no longer narrowed`);
    if (isInCallback) evaluateMore(draft, needle);
    // The keys were listed before the needle was evaluated.
    else if (lookup.key && effectsOf(needle).collections.size > 0) refuse('the needle may add an element');
    if (isInCallback && draft.isTypeScript && draft.isProved && !lookup.test && changesResultType(lookup))
      draft.provided('you state the type of the result');
    if (isInCallback && draft.isTypeScript && draft.isProved && !compilesOutsideCallback(needle))
      draft.provided(`${quoted(needle, 'the value looked for')} compiles outside its callback`);
    if (isInCallback && readsThroughCast(needle)) draft.assumes('total', quoted(needle, 'the value looked for'));
  }
  // The keys are all spelled alike.
  const key = fieldKeyOf(lookups[0]!);
  if (key) checkKey(draft, lookups[0]!, key, statements);
}
