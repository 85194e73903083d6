// The elements of a collection are taken one at a time, in place of all at once as arguments.
import { isDiscarded } from '../../flow/repetition.ts';
import { localName } from '../../moves/bindings.ts';
import { arrow, js, stringLiteral, withMethod } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { evaluateLess, reorder } from '../../moves/evaluate.ts';
import { pushEach } from '../../moves/in-place/push-each.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { singularOf } from '../../moves/words.ts';
import type { Spread } from '../../patterns/spread.ts';
import {
  annotationOf,
  isEmptyLiteral,
  isOptional,
  methodCall,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { wordFor } from '../../syntax/names.ts';
import { builtInCalled, resolved, variableOf } from '../../syntax/scope.ts';
import { nodesMentioning } from '../../syntax/tree.ts';
import { VIEWS } from '../../values/built-ins.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, isEnumerated, type Variant } from '../../values/shape.ts';

function requireArray(draft: Draft, value: Node): void {
  if (!is(shapeOf(value), 'array')) draft.provided(`${quoted(value, 'the list')} is an array`);
}

/** The `this` argument of `apply` or `call` is no longer evaluated. */
function checkCallee(draft: Draft, { call, args }: Spread): void {
  if (isOptional(call)) refuse();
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
    list.type !== 'CallExpression' ||
    list.typeArguments
  )
    return undefined;
  const [item, index] = callback.params;
  if (!item || index || item.type === 'RestElement' || callback.body.type === 'BlockStatement') return undefined;
  return { call: method!.call, item, value: callback.body };
}

/** `reduce`, with its type stated wherever TypeScript could take the starting value for an element of another type. */
function reduceOver(draft: Draft, list: Node, hasOwnSeed: boolean): string {
  const elements = elementOf(shapeOf(list));
  const isNumbers = is(elements, 'number') && (!hasOwnSeed || (isAnnotated(list) && !isEnumerated(elements)));
  const isNoNumber = ({ kind, origins, keys }: Variant) =>
    kind === 'unknown' ? origins !== undefined : kind !== 'number' && keys?.().length !== 0;
  return !draft.isTypeScript || isNumbers || elements.every(isNoNumber) ? 'reduce' : 'reduce<number>';
}

function isAnnotated(list: Node): boolean {
  const binding = variableOf(list)?.identifiers[0];
  return binding !== undefined && annotationOf(binding) !== undefined;
}

function foldExtreme(draft: Draft, spread: Spread): void {
  const { call, name, args, node, source: list } = spread;
  checkCallee(draft, spread);
  const [other, another] = args.filter(each => each !== node);
  if (another || other?.type === 'SpreadElement' || (other && spread.isApplied))
    refuse('there is more than one starting value');
  if (other && !is(shapeOf(other), 'number')) draft.provided(`${quoted(other, 'the other argument')} is a number`);
  if (other) reorder(draft, other, [list]);
  const seed = other ?? js`${name === 'max' ? '-' : ''}Infinity`;
  const best = localName(draft, call, name, name === 'max' ? 'highest' : 'lowest', 'best');
  const mapping = mappingOf(list);
  if (mapping) {
    const { receiver } = methodCall(mapping.call)!;
    requireArray(draft, receiver);
    const reduce = reduceOver(draft, receiver, other !== undefined);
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
  const shape = shapeOf(list);
  const isIterated =
    !spread.isApplied &&
    (is(shape, 'set', 'string') || (VIEWS.has(methodCall(list)?.name ?? '') && !builtInCalled(list)));
  if (!isIterated) requireArray(draft, list);
  const reduce = other ? reduceOver(draft, list, true) : 'reduce';
  const value = localName(draft, call, singularOf(wordFor(list)), 'value', 'number');
  replace(
    draft,
    call,
    js`${isIterated ? js`[...${list}]` : list}.${reduce}(${arrow([best, value], js`Math.${name}(${best}, ${value})`)}, ${seed})`,
  );
}

/** `Array.from` would take the elements of an `any` to be `unknown`. */
function isTypeStated(list: Node): boolean {
  const binding = variableOf(list)?.identifiers[0];
  const type = binding && annotationOf(binding);
  return type ? type.type !== 'TSAnyKeyword' : shapeOf(list).every(({ kind }) => kind !== 'unknown');
}

function joinText(draft: Draft, spread: Spread): void {
  const { call, name, args, source: codes, isApplied } = spread;
  checkCallee(draft, spread);
  if (args.length > 1) refuse();
  const isTypedArray = /^\w+\dArray$/.test(builtInCalled(resolved(codes)) ?? '');
  if (!isTypedArray && (isApplied || !draft.isTypeScript || !isTypeStated(codes))) requireArray(draft, codes);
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
  if (nodesMentioning(draft.file, 'isConcatSpreadable').length > 0)
    draft.provided('no element is an array-like object that `concat` spreads');
  if (draft.isTypeScript) draft.provided('the type of the elements suits the code that takes the result');
  const mapped = methodCall(lists);
  replace(
    draft,
    call,
    mapped?.name === 'map' ? withMethod(mapped.call, js`flatMap(${mapped.args})`) : js`${lists}.flat()`,
  );
}

function pushOneByOne(draft: Draft, spread: Spread): void {
  const { call, args, source: list, isApplied } = spread;
  const [own, target] = [call.parent, spread.target!];
  const isBody = own.type === 'ArrowFunctionExpression' && isDiscarded(call);
  if ((own.type !== 'ExpressionStatement' && !isBody) || args.length > 1) refuse();
  checkCallee(draft, spread);
  if (isApplied) requireArray(draft, list);
  replaceStatement(draft, isBody ? call : own, [pushEach(draft, target, list, call)]);
}

const ACTIONS: Partial<Record<Spread['kind'], string>> = {
  add: 'Push in a loop',
  extreme: 'Use `reduce`',
  concat: 'Flatten it without a spread',
};
const REWRITES = { add: pushOneByOne, extreme: foldExtreme, text: joinText, concat: flatten, insert: () => refuse() };

export function takeOneAtATime(draft: Draft, spread: Spread): void {
  if (builtInCalled(resolved(spread.source)) === 'Array') refuse('callbacks would skip its holes');
  draft.action = ACTIONS[spread.kind];
  REWRITES[spread.kind](draft, spread);
}
