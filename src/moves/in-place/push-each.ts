// Adds all the elements of one collection to another. Not with `push(...items)`, which throws once they outgrow the argument limit.
import { effectsOf } from '../../flow/effects.ts';
import { changesNothing } from '../../flow/effects/record.ts';
import { isVisibleMidway } from '../../flow/ownership.ts';
import { accumulatorOf } from '../../flow/place.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { lineWidthOf } from '../../project/formatter.ts';
import {
  annotationOf,
  castOf,
  isFunction,
  isLoop,
  isOptional,
  methodCall,
  soleResult,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.ts';
import { commentsIn } from '../../syntax/comments.ts';
import { quoted, textOf } from '../../syntax/file.ts';
import { wordFor } from '../../syntax/names.ts';
import { isPath } from '../../syntax/same.ts';
import { readsOf, rootOf, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { descendants, functionAround, statementAround } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { checkedShapeOf } from '../../values/checker.ts';
import { extendsArray } from '../../values/evidence.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';
import { declareName, localName } from '../bindings.ts';
import { arrow, js, type Piece } from '../code.ts';
import { Draft, refuse } from '../draft.ts';
import { argumentList } from '../layout.ts';
import { block, compound, declaration, sequence, statement } from '../statement-code.ts';
import { isEvolving } from '../types/compiler-view.ts';
import { compilesOutsideCallback } from '../types/lost-narrowing.ts';
import { isForgottenInCallback, mayNeedSubtype } from '../types/narrowable.ts';
import { newWordFor, singularOf, wholeSingularOf, wordForResultOf } from '../words.ts';
import type { Target } from './claim.ts';
import { mentions } from './order.ts';
import { mayHaveExcess, takesExpectedType } from './types.ts';

/** Whether a new `for…of` would be out of place, in code that is written with callbacks. */
export function prefersCallback(draft: Draft, at: Node, isListed: boolean): boolean {
  const [repetition] = repetitionsAround(at);
  const fn = functionAround(at);
  if (draft.year < 2015 || (fn && accumulatorOf(fn) && !(repetition && isLoop(repetition.node)))) return true;
  return surveyOf(draft.file).loops.length === 0 || (isListed && repetition?.callbackLoop !== undefined);
}

export interface Each {
  /** The expression whose elements are taken, and the code for them where that is not the expression itself. */
  list: Node;
  elements?: Code;
  add: (item: Code) => Code;
  /** The name of the collection that is added to, after which an element may be named. */
  word?: string;
  /** Whether the list may be the very array that grows, which only `forEach` would get to the end of. */
  mayBeTarget?: boolean;
  /** The array that is added to. */
  target?: Node;
}

/** A statement that runs `add` for each element. */
export function forEachOf(draft: Draft, { list, elements, add, word, mayBeTarget, target }: Each): Code {
  const isListed = elements !== undefined || is(present(shapeOf(list)), 'array', 'set');
  const usual = list.type === 'LogicalExpression' ? list.left : list;
  const own = isPath(usual) ? wordFor(usual) : undefined;
  const [mapper] = methodCall(list)?.name === 'map' ? methodCall(list)!.args : [];
  const picked = isFunction(mapper) ? soleResult(mapper) : undefined;
  const item = localName(
    draft,
    statementAround(list),
    picked?.type === 'MemberExpression' ? wordFor(picked) : singularOf(own),
    singularOf(word),
    own?.startsWith('all') ? undefined : wholeSingularOf(own),
    singularOf(wordForResultOf(usual)),
    'item',
    'element',
  );
  if (draft.isTypeScript && takesExpectedType(list, target))
    draft.provided(`${quoted(list, 'the list')} keeps its type in its new place`);
  const needsLoop =
    target !== undefined &&
    (draft.isTypeScript ? isEvolving(target) : draft.year < 2015 && rootOf(target).type === 'ThisExpression');
  const isLooped = needsLoop || (!(mayBeTarget && isListed) && !prefersCallback(draft, list, isListed));
  if (isLooped && mayBeTarget) draft.provided(`${quoted(list, 'the list')} is never the array that it is added to`);
  if (!isLooped && target) checkTargetInCallback(draft, target);
  if (!isLooped && !isListed) {
    if (!is(present(shapeOf(list)), 'unknown', 'array', 'set')) refuse('the list has no `forEach`');
    draft.assumes('array', quoted(list, 'the list'));
  }
  const body = [statement`${add(item)}`];
  const callback = draft.year < 2015 ? js`function (${item}) ${block(body)}` : arrow([item], add(item));
  const over = (source: Piece) =>
    isLooped ? compound(js`for (const ${item} of ${source})`, body) : statement`${source}.forEach(${callback})`;
  // Several lines of code would hide what is done with their result, and `;(a ?? b).forEach` reads badly.
  const isBracketed = !isLooped && !elements && /^(?:Logical|Conditional|Await|TSAs)Expression$/.test(list.type);
  const { column } = statementAround(list).loc.start;
  const fits =
    !isLooped ||
    column + `for (const ${item.text} of ${textOf(list)}) {`.length <= (lineWidthOf(draft.file) ?? Infinity);
  if ((list.loc.start.line === list.loc.end.line && !isBracketed && (fits || isPath(list))) || draft.year < 2015)
    return over(elements ?? list);
  const name = declareName(draft, list, own, wordForResultOf(usual), newWordFor(word), 'added', 'more');
  return sequence([declaration('const', name, elements ?? list), over(name)]);
}

/** A loop that pushes what `list.map(item => value)` would give, where making each value on the way cannot be told. */
export function pushMapped(
  draft: Draft,
  { place, base }: Pick<Target, 'place' | 'base'>,
  target: Piece,
  list: Node,
): Code | undefined {
  const { name, receiver, args: [callback, another] = [] } = methodCall(list) ?? {};
  if (name !== 'map' || callback?.type !== 'ArrowFunctionExpression' || another || isOptional(list)) return undefined;
  const [item, index] = callback.params;
  const value = soleResult(callback);
  if (item?.type !== 'Identifier' || index || !value || callback.async || !isPath(receiver!)) return undefined;
  const isTypeStated = annotationOf(item) ?? callback.returnType ?? (list as Call).typeArguments ?? castOf(list);
  const isExact =
    is(shapeOf(receiver!), 'array') &&
    !extendsArray(draft.file) &&
    changesNothing(effectsOf(value)) &&
    !mentions(list, place) &&
    !isVisibleMidway(place, list) &&
    readsOf(variableOf(item)!).length > 0 &&
    (!draft.isTypeScript || (compilesOutsideCallback(value) && !mayHaveExcess(value, base))) &&
    !descendants(list).some(node => node !== callback && isFunction(node)) &&
    variableOf(rootOf(receiver!))?.name !== item.name;
  if (!isExact || isTypeStated || commentsIn(draft.file, list).length > 0 || prefersCallback(draft, base, true))
    return undefined;
  return compound(js`for (const ${item} of ${receiver!})`, [statement`${target}.push(${argumentList([value])})`]);
}

/** Inside a new callback, TypeScript forgets that a test or an assignment has shown a value to be an array. */
export function checkTargetInCallback(draft: Draft, target: Node): void {
  const binding = variableOf(target)?.identifiers[0];
  const type = binding && annotationOf(binding);
  const shape = type ? (checkedShapeOf(type) ?? shapeOfType(type)) : declaredShapeOf(target);
  // A variable without an annotation has one type, however many values it is given.
  const isSettled = is(shape, 'array', 'unknown') && (shape.length === 1 || (binding !== undefined && !type));
  if (draft.isTypeScript && isForgottenInCallback(unwrap(target)) && (!isSettled || mayNeedSubtype(target)))
    draft.provided(`the type of ${quoted(target, 'the array')} allows only arrays`);
}
