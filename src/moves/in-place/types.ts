// Keeps the types compiling when a copy becomes a change in place. Only forms that are known to do so are proved.
import { foldsFor } from '../../flow/boundaries.ts';
import type { Part } from '../../flow/parts.ts';
import { isReducer, placeOf, withoutFallback } from '../../flow/place.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { mayBeOn } from '../../project/target.ts';
import {
  alternativesOf,
  annotationOf,
  consumerOf,
  isEmptyLiteral,
  isFunction,
  isNamed,
  isNullish,
  keyName,
  takesAnyValue,
  wrapped,
  type Member,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { deeper, memo } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { lookUp, readsIn, reassignmentsOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { descendants, resultsOf } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import {
  elementOf,
  is,
  isWide,
  mayBe,
  memberOf,
  present,
  PRIMITIVES,
  STRING,
  type Kind,
  type Shape,
  type Variant,
} from '../../values/shape.ts';
import { Draft } from '../draft.ts';
import { checkedTypeOf, isAny, isEvolving } from '../types/compiler-view.ts';
import { expectedTypeOf } from '../types/result-type.ts';
import type ts from 'typescript';

/** Whether the checker says that a value may be stored as an element of a collection. Undefined without a checker. */
function fitsElementsOf(collection: Node, value: Node): boolean | undefined {
  const [outer, inner] = [checkedTypeOf(collection), checkedTypeOf(value)];
  if (!outer || !inner) return undefined;
  const { checker } = outer;
  const type = checker.getNonNullableType(outer.type);
  const isKeyed = /^(?:Readonly)?(?:Set|Map)$/.test(type.getSymbol()?.name ?? '');
  const element = isKeyed
    ? checker.getTypeArguments(type as ts.TypeReference).at(-1)
    : (type.getStringIndexType() ?? type.getNumberIndexType());
  return element ? checker.isTypeAssignableTo(inner.type, element) : isAny(collection);
}

const KEYWORD_KINDS: Partial<Record<string, Kind[]>> = { TSStringKeyword: ['string'], TSNumberKeyword: ['number'] };

export const isOfKeyword = (shape: Shape, type: Node): boolean => is(shape, ...(KEYWORD_KINDS[type.type] ?? []));

/** Whether each element that a part adds is sure to be of a type that is written. */
export function addsOnly({ kind, node }: Part, type: Node): boolean {
  if (kind !== 'item' && (kind !== 'items' || !is(shapeOf(node), 'array'))) return false;
  const [stated, own] = [checkedTypeOf(type), checkedTypeOf(node)?.type];
  const checked = kind === 'item' ? own : own?.getNumberIndexType();
  if (stated) return checked !== undefined && stated.checker.isTypeAssignableTo(checked, stated.type);
  const given = kind === 'item' ? shapeOf(node) : elementOf(shapeOf(node));
  return type.type === 'TSAnyKeyword' || isOfKeyword(given, type);
}

/** Whether `target.push` is sure to take the elements of `list`. */
export function takesElementsOf(target: Node, list: Node): boolean {
  const [own, given] = [target, list].map(node => present(shapeOf(node))) as [Shape, Shape];
  if (isAny(target)) return true;
  if (own.length !== 1 || own[0]!.readonly) return false;
  const [to, from] = [target, list].map(node => checkedTypeOf(node)?.type.getNumberIndexType());
  if (to && from) return checkedTypeOf(target)!.checker.isTypeAssignableTo(from, to);
  const [stated, other] = [target, list].map(node => annotationOf(variableOf(node)?.identifiers[0] ?? node));
  const [element, another] = elementOf(own);
  const isPlain = element !== undefined && !another && is([element], ...PRIMITIVES) && isWide(element);
  return (isPlain && is(elementOf(given), element.kind)) || (stated !== undefined && isSame(stated, other ?? list));
}

/** Whether a value plainly lacks a type: it is of another kind, or is a literal with a property too many. */
function isMisfit(value: Node, type: Shape): boolean {
  const kinds = present(shapeOf(value)).map(({ kind }) => kind);
  if (kinds.length > 0 && !kinds.includes('unknown') && !mayBe(type, 'object', ...kinds)) return true;
  const isExcess = (member: Node) => {
    const name = member.type === 'Property' ? keyName(member) : undefined;
    const isTaken = ({ kind, keys, index }: Variant) =>
      kind === 'unknown' || index !== undefined || keys?.().includes(name!) === true || keys?.().length === 0;
    return (
      name !== undefined && (!type.some(isTaken) || isMisfit((member as Of<'Property'>).value, memberOf(type, name)))
    );
  };
  if (value.type === 'ConditionalExpression')
    return deeper(true, () => isMisfit(value.consequent, type) || isMisfit(value.alternate, type));
  if (value.type === 'ArrayExpression')
    return deeper(true, () =>
      value.elements.some(element => element?.type === 'ObjectExpression' && isMisfit(element, elementOf(type))),
    );
  return value.type === 'ObjectExpression' && type.length > 0 && deeper(true, () => value.properties.some(isExcess));
}

/** Whether a literal may have a property too many for an array's elements, which `push` rejects and `map` lets pass. */
export function mayHaveExcess(value: Node, array: Node): boolean {
  const mayExceed = (node: Node, type: Shape): boolean => {
    const literals = alternativesOf(node).filter(each => /^(?:Object|Array|Logical)Expression$/.test(each.type));
    return literals.some(literal => {
      if (literal.type !== 'ObjectExpression')
        return descendants(literal).some(each => each.type === 'ObjectExpression');
      if (present(type).length !== 1 || mayBe(type) || isMisfit(literal, type)) return true;
      return literal.properties.some(
        each =>
          each.type === 'Property' && deeper(true, () => mayExceed(each.value, memberOf(type, keyName(each) ?? ''))),
      );
    });
  };
  return !isEvolving(array) && mayExceed(value, elementOf(shapeOf(array)));
}

/** Notes a doubt if an element does not fit a collection. A copy is checked less strictly than an argument. */
export function checkElementFits(draft: Draft, base: Node, part: Part): void {
  const collection = withoutFallback(base);
  const shape = present(shapeOf(collection));
  const value = part.kind === 'entry' ? part.value : part.kind === 'item' ? part.node : undefined;
  const variable = variableOf(collection);
  if (draft.isTypeScript && variable && isEvolving(collection) && isGivenTypedArray(variable))
    draft.provided(`you state the type of ${quoted(collection, 'the collection')}`);
  if (!draft.isTypeScript || !value || !is(shape, 'array', 'set', 'map') || isEvolving(collection)) return;
  const place = placeOf(collection);
  // Only an array that is assigned has had its literals checked for properties too many.
  const stated = place ? statedTypesOf(place) : [];
  const isUnknown = is(elementOf(shape), 'unknown');
  const isUnchecked =
    value.type === 'ObjectExpression' &&
    (is(shape, 'array') ? isUnknown && (!place || isReducer(place.root)) : isUnknown || stated.length === 0) &&
    !stated.flatMap(type => descendants(type)).some(takesAnyValue);
  const fits = fitsElementsOf(collection, value) ?? !(isUnchecked || isMisfit(value, elementOf(shape)));
  if (!fits) draft.provided(`${quoted(value, 'what is added')} fits the type of the elements`);
}

/** Whether a variable is assigned anything but `[]` or a copy of itself. Its type then stops following the pushes. */
const isGivenTypedArray = memo((variable: Variable): boolean =>
  reassignmentsOf(variable).some(write => {
    const { right } = consumerOf(write) as { right?: Node };
    return !right || !(isEmptyLiteral(right) || isNullish(right) || readsIn(variable, right).length > 0);
  }),
);

/** Whether a call may infer its type from the array that its elements go to, as a mapper of pairs does. */
export function takesExpectedType(list: Node, target: Node | undefined): boolean {
  const call = list.type === 'AwaitExpression' ? list.argument : list;
  // Nothing is expected of what is spread.
  if (call.type !== 'CallExpression' || call.typeArguments || list.parent?.type === 'SpreadElement') return false;
  if (target && (isEvolving(target) || isAny(target))) return false;
  const givesLiteral = (mapper: Node) =>
    isFunction(mapper) && !mapper.returnType && resultsOf(mapper).some(result => result?.type === 'ArrayExpression');
  return (
    call.arguments.some(givesLiteral) &&
    (!target || !elementOf(shapeOf(target)).every(({ kind, isRefined }) => kind === 'array' && !isRefined))
  );
}

/** Whether the spread in `{ ...record, [key]: value }` has had the value checked against the record's type. */
export function isCheckedKey(record: Shape, key: Node): boolean {
  const index = record.length === 1 && !record[0]!.isRefined ? record[0]!.index : undefined;
  const literal = key.parent?.parent;
  const isSpread =
    literal?.type === 'ObjectExpression' && literal.properties.some(({ type }) => type === 'SpreadElement');
  return isSpread && index !== undefined && is(shapeOf(key), index);
}

/** Whether `record[key] = value` is sure to compile. */
export function acceptsEntry(draft: Draft, record: Node, key: Node, value: Node): boolean {
  if (!draft.isTypeScript || isAny(record)) return true;
  const shape = present(shapeOf(record));
  const [{ index, readonly, isRefined } = {}] = shape;
  const keyShape = key.parent?.type === 'Property' && !key.parent.computed ? STRING : shapeOf(key);
  const fitsKey = index === 'string' ? is(keyShape, 'string', 'number') : index === 'number' && is(keyShape, 'number');
  if (shape.length !== 1 || readonly || !(fitsKey || (index && isAny(key)))) return false;
  if (isRefined && keyShape.some(isWide)) return false;
  const elements = elementOf(shape);
  const isSamePrimitive = PRIMITIVES.some(
    kind => is(shapeOf(value), kind) && elements.some(each => each.kind === kind && each.literal === undefined),
  );
  return (
    fitsElementsOf(record, value) ??
    ((isCheckedKey(shape, key) && !isMisfit(value, elements)) ||
      isSamePrimitive ||
      isAny(value) ||
      takesAnything(record))
  );
}

/** Whether a fold's accumulator has the type of its seed `{}`, to which `noImplicitAny` lets no key be assigned. */
export function isBareObject(record: Node): boolean {
  const place = placeOf(record);
  const [fold] = place?.path.length === 0 && statedTypesOf(place).length === 0 ? foldsFor(place) : [];
  const isSure =
    fold?.seed?.type === 'ObjectExpression' && isEmptyLiteral(fold.seed) && !expectedTypeOf(wrapped(fold.call));
  return (
    isSure &&
    mayBeOn(fileOf(record), 'noImplicitAny') &&
    is(elementOf(shapeOf(fold.source ?? record)), ...PRIMITIVES, 'object')
  );
}

/** Notes a doubt unless a field that has only been read may be assigned. */
export function checkWritable(draft: Draft, { object }: Member): void {
  const shape = present(shapeOf(object));
  if (draft.isTypeScript && !isAny(object) && (!is(shape, 'object') || shape.some(({ readonly }) => readonly)))
    draft.provided(`the type of ${quoted(object, 'the record')} is not read-only`);
}

function takesAnything(record: Node): boolean {
  const place = placeOf(record);
  const [stated] = place?.path.length === 0 ? statedTypesOf(place) : [];
  return takesAnyValue(stated && valueTypeOf(stated));
}

/** The `V` of `Record<string, V>` or `{ [key: string]: V }`. */
export function valueTypeOf(type: Node): Node | undefined {
  const [signature, another] = type.type === 'TSTypeLiteral' ? type.members : [];
  const isRecord =
    type.type === 'TSTypeReference' && isNamed(type.typeName, 'Record') && !lookUp('Record', type, 'type');
  const [key, value] =
    signature?.type === 'TSIndexSignature' && !another && !signature.readonly
      ? [annotationOf(signature.parameters[0]!), annotationOf(signature)]
      : ((isRecord ? type.typeArguments?.params : undefined) ?? []);
  return key?.type === 'TSStringKeyword' ? value : undefined;
}

/** For a collection that is now created empty, and then filled. A copy had its contents from the start. */
export function checkTakesEmpty(draft: Draft, collection: Node): void {
  const needsContents = (variant: Variant) =>
    variant.kind === 'array'
      ? variant.isRefined
      : variant.kind === 'object' && variant.keys?.().some(key => !mayBe(memberOf([variant], key), 'nullish'));
  if (draft.isTypeScript && shapeOf(collection).some(needsContents))
    draft.provided(`the type of ${quoted(collection, 'the collection')} allows an empty one`);
}
