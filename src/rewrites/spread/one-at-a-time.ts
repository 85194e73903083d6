// The elements of a collection are taken one at a time, in place of all at once as arguments.
import { changesNothing, effectsOf, isPure } from '../../flow/effects.ts';
import { mayFailVariously } from '../../flow/effects/throwing.ts';
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { testedShapeOf } from '../../flow/presence.ts';
import { isDiscarded } from '../../flow/repetition.ts';
import { localName } from '../../moves/bindings.ts';
import { arrow, js, stringLiteral, withMethod } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkKeepsLength, checkPresent, evaluateLess, reorder } from '../../moves/evaluate.ts';
import { checkFlattens } from '../../moves/in-place/flat.ts';
import { pushEach, pushTogether } from '../../moves/in-place/spread-push.ts';
import { takesElementsOf } from '../../moves/in-place/types.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { isAny } from '../../moves/types/compiler-view.ts';
import { hasContext, needsContext } from '../../moves/types/expected-type.ts';
import { expectedTypeOf } from '../../moves/types/result-type.ts';
import { singularOf } from '../../moves/words.ts';
import { isWorkedOutAgain, type Spread } from '../../patterns/spread.ts';
import {
  annotationOf,
  isEmptyLiteral,
  isFunction,
  isOptional,
  methodCall,
  numberOf,
  ownerOf,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.ts';
import { quoted, textOf } from '../../syntax/file.ts';
import { wordFor } from '../../syntax/names.ts';
import { isSame } from '../../syntax/same.ts';
import { builtInCalled, declaratorOf, globalName, isReassigned, resolved, variableOf } from '../../syntax/scope.ts';
import { functionAround } from '../../syntax/tree.ts';
import { VIEWS } from '../../values/built-ins.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { elementOf, holdsOneOfSeveral, is, isWide, type Variant } from '../../values/shape.ts';
import { flatMapFor } from '../append/flat-map.ts';

function requireArray(draft: Draft, value: Node): void {
  if (!is(testedShapeOf(value), 'array')) draft.assumes('array', quoted(value, 'the list'));
}

/** Whether a method that is given to `apply` or `call` is an array's, and can be taken without running anything. */
function isOfArray(method: Node): boolean {
  const member = resolved(method);
  const owner = member.type === 'MemberExpression' ? member.object : undefined;
  if (!owner || !isPure(method)) return false;
  return globalName(ownerOf(resolved(owner), 'prototype') ?? method) === 'Array' || is(shapeOf(owner), 'array');
}

/** The callee, and the `this` argument of `apply` or `call`, are no longer evaluated. */
function checkCallee(draft: Draft, { call, args, name, target, node, isApplied }: Spread): void {
  if (isOptional(call) || (isApplied && (args.length > 1 || node.type === 'SpreadElement'))) refuse();
  const isIndirect = args.length < call.arguments.length;
  const lender = builtInCalled(call) === 'Reflect.apply' ? call.arguments[0] : methodCall(call)?.receiver;
  const callee = isIndirect ? lender! : call.callee;
  const variable = variableOf(callee);
  if ((variable && isReassigned(variable)) || (target && variable && !isIndirect)) refuse('it may be another function');
  if (target && isIndirect && !isSame(ownerOf(callee, name) ?? callee, target) && !isOfArray(callee))
    draft.provided(`${quoted(callee, 'the method')} is an array's own \`${name}\``);
  for (const skipped of call.arguments.filter(each => !args.includes(each))) evaluateLess(draft, skipped);
}

/** `rows.map(row => row.width)` as the rows, the parameter and the width, where a reducer can take them over. */
function mappingOf(list: Node): { call: Call; item: Node; value: Node } | undefined {
  const method = methodCall(list);
  const [callback, another] = method?.name === 'map' ? method.args : [];
  if (
    callback?.type !== 'ArrowFunctionExpression' ||
    another ||
    callback.async ||
    callback.returnType ||
    callback.typeParameters ||
    list.type !== 'CallExpression' ||
    list.typeArguments
  )
    return undefined;
  const [item, index] = callback.params;
  if (!item || index || item.type === 'RestElement' || callback.body.type === 'BlockStatement') return undefined;
  // An object is converted only once all the values are there.
  const convertsAlike =
    is(shapeOf(callback.body), 'number') ||
    (changesNothing(effectsOf(callback.body)) && !mayFailVariously(callback.body));
  return convertsAlike ? { call: method!.call, item, value: callback.body } : undefined;
}

/** `reduce`, with its type stated wherever TypeScript could take the starting value for an element of another type. */
function reduceOver(draft: Draft, call: Node, list: Node, seed: Node | undefined): string {
  if (draft.isTypeScript && holdsOneOfSeveral(shapeOf(list)))
    draft.provided(`${quoted(list, 'the list')} has one type`);
  const elements = elementOf(shapeOf(list));
  const isAnyNumber = (variant: Variant) => variant.kind === 'number' && isWide(variant);
  const isNumbers = is(elements, 'number') && (!seed || (isAnnotated(list) && elements.every(isAnyNumber)));
  const isNoNumber = ({ kind, origins, keys }: Variant) =>
    keys
      ? keys().some(key => !(key in Number.prototype))
      : kind === 'unknown'
        ? origins
        : kind !== 'number' && kind !== 'object';
  // A literal keeps its own type where an enum or a union of literals is expected.
  const isSeedWide =
    !seed ||
    (needsContext(seed, true)
      ? numberOf(seed) !== undefined && takesAnyNumber(call)
      : shapeOf(seed).every(isAnyNumber));
  return !draft.isTypeScript || (isSeedWide && (isNumbers || elements.every(isNoNumber))) ? 'reduce' : 'reduce<number>';
}

function takesAnyNumber(value: Node): boolean {
  const fn = value.parent!.type === 'ReturnStatement' ? functionAround(value) : value.parent;
  const isInferred = isFunction(fn) && !fn.returnType && !hasContext(fn);
  return (
    !hasContext(value) ||
    isInferred ||
    (fn?.type === 'FunctionDeclaration' && !fn.returnType) ||
    expectedTypeOf(value)?.type === 'TSNumberKeyword'
  );
}

function isAnnotated(list: Node): boolean {
  const binding = variableOf(list)?.identifiers[0];
  return binding !== undefined && annotationOf(binding) !== undefined;
}

function foldExtreme(draft: Draft, spread: Spread): void {
  const { call, name, args, node, source: list } = spread;
  checkCallee(draft, spread);
  const [other, another] = args.filter(each => each !== node);
  if (another || other?.type === 'SpreadElement') refuse('there is more than one starting value');
  if (other && (!is(shapeOf(other), 'number') || mayBeAbsent(other)))
    draft.provided(`${quoted(other, 'the other argument')} is a number`);
  if (other) reorder(draft, other, [node]);
  if (isWorkedOutAgain(spread)) refuse('it would still be worked out on every iteration');
  const seed = other ?? js`${name === 'max' ? '-' : ''}Infinity`;
  const best = localName(draft, call, name, name === 'max' ? 'highest' : 'lowest', 'best');
  const mapping = mappingOf(list);
  if (mapping) {
    const { receiver } = methodCall(mapping.call)!;
    requireArray(draft, receiver);
    const reduce = reduceOver(draft, call, receiver, other);
    replace(
      draft,
      call,
      withMethod(
        mapping.call,
        js`${reduce}(${arrow([best, mapping.item], js`Math.${name}(${best}, ${mapping.value})`)}, ${seed})`,
      ),
    );
    return;
  }
  const shape = testedShapeOf(list);
  const isIterated =
    !spread.isApplied &&
    ((is(shape, 'set', 'string', 'array') && !is(shape, 'array')) ||
      (VIEWS.has(methodCall(list)?.name ?? '') && !builtInCalled(list)));
  if (!isIterated) requireArray(draft, list);
  const reduce = other || isIterated || is(shape, 'array') ? reduceOver(draft, call, list, other) : 'reduce';
  const value = localName(draft, call, singularOf(wordFor(list)), 'value', 'current');
  replace(
    draft,
    call,
    js`${isIterated ? js`[...${list}]` : list}.${reduce}(${arrow([best, value], js`Math.${name}(${best}, ${value})`)}, ${seed})`,
  );
}

const TYPED_ARRAY = /^(?:\w+\d(?:Clamped)?Array|Buffer)\b/;

function isStatedTyped(list: Node): boolean {
  const binding = variableOf(list)?.identifiers[0];
  const type = binding && annotationOf(binding);
  return type?.type === 'TSTypeReference' && TYPED_ARRAY.test(textOf(type));
}

function isMadeTyped(list: Node): boolean {
  const { id, init } = declaratorOf(variableOf(list)) ?? {};
  const isCast = id && (annotationOf(id)?.type === 'TSAnyKeyword' || init !== resolved(list));
  return !isCast && TYPED_ARRAY.test(builtInCalled(resolved(list)) ?? '');
}

function joinText(draft: Draft, spread: Spread): void {
  const { call, name, args, source, isApplied } = spread;
  checkCallee(draft, spread);
  if (args.length > 1) refuse();
  const isTypedArray = isMadeTyped(unwrap(source));
  // Only `apply` needed a cast on a typed array.
  const codes = isTypedArray ? unwrap(source) : source;
  for (let cast = codes; cast !== source;) draft.needlessCasts.add((cast = cast.parent!));
  const isKnown = isTypedArray || (!isApplied && isStatedTyped(codes));
  // `Array.from` would take the elements of an `any` to be `unknown`.
  const isTyped = draft.isTypeScript && shapeOf(codes).every(({ kind }) => kind !== 'unknown');
  // A bad code point throws, and would leave a generator unfinished.
  if (!isKnown && (isApplied || !isTyped || name === 'fromCodePoint')) requireArray(draft, codes);
  if (draft.isTypeScript && draft.isProved && !isKnown && !isTyped) draft.provided('the codes are typed as numbers');
  const code = localName(draft, call, 'code', 'charCode', 'unit');
  replace(
    draft,
    call,
    js`Array.from(${codes}, ${arrow([code], js`String.${name}(${code})`)}).join(${stringLiteral('')})`,
  );
}

function flatten(draft: Draft, spread: Spread): void {
  const { call, target, args, source: lists } = spread;
  checkCallee(draft, spread);
  if (args.length > 1 || unwrap(target!).type !== 'ArrayExpression' || !isEmptyLiteral(target!)) refuse();
  requireArray(draft, lists);
  checkFlattens(draft, target!, lists);
  replace(draft, call, flatMapFor(lists) ?? js`${lists}.flat()`);
}

function pushOneByOne(draft: Draft, spread: Spread): void {
  const { call, args, source: list, isApplied } = spread;
  const [own, target] = [call.parent, spread.target!];
  const isBody = own.type === 'ArrowFunctionExpression' && isDiscarded(call);
  if ((own.type !== 'ExpressionStatement' && !isBody) || (args.length > 1 && args.length < call.arguments.length))
    refuse();
  checkCallee(draft, spread);
  if (isApplied) requireArray(draft, list);
  replaceStatement(draft, isBody ? call : own, [
    args.length > 1 ? pushTogether(draft, target, [call]) : pushEach(draft, target, list, call),
  ]);
}

const ACTIONS: Partial<Record<Spread['kind'], string>> = {
  add: 'Push in a loop',
  extreme: 'Use `reduce`',
  concat: 'Flatten it without a spread',
};
const REWRITES = {
  add: pushOneByOne,
  extreme: foldExtreme,
  text: joinText,
  concat: flatten,
  insert: () => refuse(),
  merge: () => refuse(),
};

export function takeOneAtATime(draft: Draft, spread: Spread): void {
  if (builtInCalled(resolved(spread.source)) === 'Array') refuse('callbacks would skip its holes');
  const isInferred = ({ kind }: Variant) => kind === 'unknown' || kind === 'array';
  const { source: list, isApplied } = spread;
  if (
    draft.isTypeScript &&
    isApplied &&
    list.type === 'CallExpression' &&
    elementOf(declaredShapeOf(list)).some(isInferred)
  )
    draft.provided(`${quoted(list, 'the list')} keeps its type in its new place`);
  if (list.type === 'ChainExpression' && spread.kind !== 'add') draft.assumes('present', quoted(list, 'the list'));
  draft.action = ACTIONS[spread.kind];
  REWRITES[spread.kind](draft, spread);
  // The compiler may not have checked what `apply` or `call` passes on.
  const isUnchecked = draft.isTypeScript && draft.isProved && spread.args.length < spread.call.arguments.length;
  const fits = () =>
    spread.kind === 'add'
      ? takesElementsOf(spread.target!, list)
      : spread.kind !== 'extreme' || isAny(list) || is(elementOf(shapeOf(list)), 'number');
  if (isUnchecked && !fits()) draft.provided(`the types allow the elements of ${quoted(list, 'the list')} there`);
  // `apply` takes a missing list for an empty one.
  if (isApplied) checkPresent(draft, list, 'the list');
  const { name, receiver, args = [] } = methodCall(list) ?? {};
  if (name === 'map' && args[0]) checkKeepsLength(draft, receiver!, args[0]);
}
