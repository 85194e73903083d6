// A `filter` that keeps each first occurrence gets a Set.
import { isUnchecked } from '../../flow/effects/throwing.ts';
import { isFresh } from '../../flow/freshness.ts';
import { addBefore } from '../../moves/add-statement.ts';
import { declareName } from '../../moves/bindings.ts';
import { arrow, js } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { mergeReads } from '../../moves/evaluate.ts';
import { soleArgument, soleElement } from '../../moves/layout.ts';
import { replace } from '../../moves/replace.ts';
import { block, compound, declaration, statement } from '../../moves/statement-code.ts';
import { fieldKeyOf, type Lookup } from '../../patterns/search/lookups.ts';
import { alternativesOf, isFunction, isOptional, type MethodCall, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { camelCase, wordFor } from '../../syntax/names.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { checkLookups, keyShapeOf, mayBeNumber } from './keys.ts';

const mayBeNew = (key: Node): boolean =>
  alternativesOf(key).some(each =>
    each.type === 'LogicalExpression'
      ? deeper(true, () => [each.left, each.right].some(mayBeNew))
      : isFresh(each) || isFunction(each) || 'regex' in each,
  );

export function removeDuplicates(draft: Draft, found: Lookup, { call, receiver, args: [callback] }: MethodCall): void {
  const lookup = { ...found, array: receiver };
  draft.action = 'Remove the duplicates with a Set';
  if (isOptional(call) || call.typeArguments || !isFunction(callback)) refuse();
  if (!callback.params.every(({ type }) => type === 'Identifier')) refuse();
  checkLookups(draft, [{ ...lookup, isInCallback: false }], [callback.body, ...callback.params]);
  mergeReads(draft, receiver, quoted(receiver, 'the array'));
  if (!fieldKeyOf(lookup)) {
    // A Set turns -0 into 0.
    if (draft.isProved && mayBeNumber(keyShapeOf(lookup)) && mayBeNumber(shapeOf(lookup.needle)))
      draft.provided('no element is -0');
    // `new Set` takes a missing array for an empty one.
    if (draft.isProved && isUnchecked(receiver)) draft.assumes('present', quoted(receiver, 'the array'));
    replace(draft, call, js`[${soleElement(js`...new Set(${soleArgument(receiver)})`)}]`);
    return;
  }
  if (mayBeNew(lookup.needle)) refuse('a new object does not even equal itself');
  const seen = declareName(draft, call, 'seen', camelCase('seen', wordFor(receiver) ?? 'keys'), 'seenKeys');
  addBefore(draft, call, [declaration('const', seen, js`new Set()`)]);
  const body = [
    compound(js`if (${seen}.has(${lookup.needle}))`, [statement`return false`]),
    statement`${seen}.add(${lookup.needle})`,
    statement`return true`,
  ];
  replace(draft, callback, arrow([callback.params[0]!], block(body)));
}
