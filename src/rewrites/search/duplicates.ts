// A `filter` or a fold that keeps each first occurrence gets a Set.
import { callbackLoopOf } from '../../flow/callback-loops.ts';
import { isUnchecked } from '../../flow/effects/throwing.ts';
import { isFresh } from '../../flow/freshness.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { addBefore } from '../../moves/add-statement.ts';
import { declareName } from '../../moves/bindings.ts';
import { arrow, js } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { mergeReads } from '../../moves/evaluate.ts';
import { soleArgument, soleElement } from '../../moves/layout.ts';
import { replace } from '../../moves/replace.ts';
import { block, compound, declaration, statement } from '../../moves/statement-code.ts';
import { hasSameElementType } from '../../moves/types/compiler-view.ts';
import { elementTypeOf } from '../../moves/types/result-type.ts';
import { fieldKeyOf, type Lookup } from '../../patterns/search/lookups.ts';
import {
  alternativesOf,
  annotationOf,
  isEmptyLiteral,
  isFunction,
  isOptional,
  type MethodCall,
  type Node,
} from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { camelCase, wordFor } from '../../syntax/names.ts';
import { isSame } from '../../syntax/same.ts';
import { functionAround } from '../../syntax/tree.ts';
import { extendsArray } from '../../values/evidence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is } from '../../values/shape.ts';
import { checkLookups, keyShapeOf, mayBeNumber } from './keys.ts';
import { declaredElementType, typeSeenFrom } from './table-types.ts';

const mayBeNew = (key: Node): boolean =>
  alternativesOf(key).some(each =>
    each.type === 'LogicalExpression'
      ? deeper(true, () => [each.left, each.right].some(mayBeNew))
      : isFresh(each) || isFunction(each) || 'regex' in each,
  );

/** Replaces a call by the distinct elements of `array`. `element` is their type, where it has to be stated. */
function spreadSet(draft: Draft, call: Node, array: Node, lookup: Lookup, element?: Node): void {
  // A Set turns -0 into 0.
  if (draft.isProved && mayBeNumber(keyShapeOf(lookup)) && mayBeNumber(shapeOf(lookup.needle)))
    draft.provided('no element is -0');
  // `new Set` takes a missing array for an empty one.
  if (draft.isProved && isUnchecked(array)) draft.assumes('present', quoted(array, 'the array'));
  const set = js`new Set${element ? js`<${element}>` : ''}(${soleArgument(array)})`;
  replace(draft, call, js`[${soleElement(js`...${set}`)}]`);
}

/** For a reducer that does nothing but add `added` unless `lookup` finds it in the accumulator. */
export function foldToSet(draft: Draft, lookup: Lookup, added: Node): void {
  const reducer = functionAround(lookup.node) ?? refuse();
  const { call, source, seed, isBuiltIn, method } = callbackLoopOf(reducer) ?? refuse();
  const [accumulator, item, index] = reducer.params;
  const isPlain =
    isBuiltIn &&
    method === 'reduce' &&
    call.arguments.length === 2 &&
    call.arguments[0] === reducer &&
    !isOptional(call) &&
    !reducer.async &&
    !reducer.generator &&
    !reducer.returnType;
  if (!isPlain || !source || !seed || !isEmptyLiteral(seed) || index || fieldKeyOf(lookup)) refuse();
  if (accumulator?.type !== 'Identifier' || item?.type !== 'Identifier' || !isSame(lookup.array, accumulator)) refuse();
  if (![added, lookup.needle].every(each => each.type === 'Identifier' && isSame(each, item))) refuse();
  if (!is(shapeOf(source), 'array', 'unknown') || extendsArray(draft.file)) refuse('the source is not a plain array');
  const search = { ...lookup, array: source, isInCallback: false };
  checkLookups(draft, [search], []);
  const [type, ...others] = statedTypesOf({ root: reducer, path: [] });
  // Over arrays, or values of type `any`, the fold may take its type from them.
  const keepsType =
    typeSeenFrom(call, type)?.type === 'TSArrayType' &&
    annotationOf(item)?.type !== 'TSAnyKeyword' &&
    others.every(other => isSame(other, type!)) &&
    is(elementOf(shapeOf(source)), 'string', 'number');
  if (draft.isTypeScript && !keepsType) refuse('the result may have another type');
  const isInferred =
    hasSameElementType(source, call) || isSame(declaredElementType(source) ?? call, elementTypeOf(type) ?? seed);
  draft.needlessCasts.add(seed);
  draft.action = 'Remove the duplicates with a Set';
  spreadSet(draft, call, source, search, isInferred ? undefined : elementTypeOf(type));
}

export function removeDuplicates(draft: Draft, found: Lookup, { call, receiver, args: [callback] }: MethodCall): void {
  const lookup = { ...found, array: receiver };
  draft.action = 'Remove the duplicates with a Set';
  if (isOptional(call) || call.typeArguments || !isFunction(callback)) refuse();
  if (!callback.params.every(({ type }) => type === 'Identifier')) refuse();
  checkLookups(draft, [{ ...lookup, isInCallback: false }], [callback.body, ...callback.params]);
  mergeReads(draft, receiver, quoted(receiver, 'the array'));
  if (!fieldKeyOf(lookup)) {
    spreadSet(draft, call, receiver, lookup);
    return;
  }
  if (mayBeNew(lookup.needle)) refuse('a new object does not even equal itself');
  const seen = declareName(
    draft,
    call,
    'seen',
    camelCase('seen', wordFor(receiver)?.replace(/^seen$/, 'keys') ?? 'keys'),
    'seenKeys',
  );
  addBefore(draft, call, [declaration('const', seen, js`new Set()`)]);
  const body = [
    compound(js`if (${seen}.has(${lookup.needle}))`, [statement`return false`]),
    statement`${seen}.add(${lookup.needle})`,
    statement`return true`,
  ];
  replace(draft, callback, arrow([callback.params[0]!], block(body)));
}
