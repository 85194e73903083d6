// Gives a call of `Object.fromEntries` the type that the fold had.
import type { Part } from '../../flow/parts.ts';
import { dropAnnotation } from '../../moves/bindings.ts';
import { js, type Code, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { isCheckedKey, valueTypeOf } from '../../moves/in-place/types.ts';
import { soleArgument } from '../../moves/layout.ts';
import { wrap } from '../../moves/replace.ts';
import { checkedTypeOf, isAny } from '../../moves/types/compiler-view.ts';
import { holdsUntypedFunction, needsContext, usesOwnType } from '../../moves/types/expected-type.ts';
import { expectedTypeOf, mayFoldToAny, STILL_COMPILES, takesRecordOf } from '../../moves/types/result-type.ts';
import { castOf, isNamed, takesAnyValue, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { descendants } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { checkedShapeOf } from '../../values/checker.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe, memberOf, PRIMITIVES, UNKNOWN, type Shape, type Variant } from '../../values/shape.ts';
import { changesSource, type Collecting } from './collecting-fold.ts';

/** `isGuarded` marks an entry that is spread under a test. */
export type Entry = Part & { kind: 'entry'; isGuarded?: boolean };

/** Whether each iteration gives exactly one entry, so that `map` will do. */
export function isMapping(fold: Collecting, entries: readonly Entry[]): boolean {
  return entries.length === fold.sites.length && !fold.outcome?.test && fold.skips.length === 0 && !changesSource(fold);
}

/** The stated type of the values, where each of them is known to have it. */
function commonValueType({ type, call }: Collecting, entries: readonly Entry[]): Node | undefined {
  const stated = type ?? expectedTypeOf(call);
  const valueType = stated && valueTypeOf(stated);
  return valueType && entries.every(entry => fits(entry, type, valueType)) ? valueType : undefined;
}

/** TypeScript infers no common type for the pairs of different branches of a `flatMap`, so theirs is written out. */
export function pairTypeOf(draft: Draft, fold: Collecting, entries: readonly Entry[]): Code {
  if (!draft.isTypeScript || entries.length === 1) return js``;
  const valueType = commonValueType(fold, entries);
  if (
    !valueType &&
    (!(fold.type ?? castOf(fold.call) ?? expectedTypeOf(fold.call)) ||
      entries.some(({ value }) => holdsUntypedFunction(value)))
  ) {
    draft.provided('TypeScript infers one type for all the entries');
    return js``;
  }
  const isNamed = ({ node, key }: Entry) => (node.type === 'Property' && !node.computed) || is(shapeOf(key), 'string');
  return js`<[${entries.every(isNamed) ? 'string' : 'PropertyKey'}, ${valueType ?? 'unknown'}]>`;
}

/** Whether a value is known to be of the record's value type. A spread checks that only where the key's type is the record's. */
function fits({ key, value, isGuarded }: Entry, record: Node | undefined, valueType: Node): boolean {
  const isOfKeyword =
    /^TS(?:String|Number|Boolean)Keyword$/.test(valueType.type) && is(shapeOf(value), shapeOfType(valueType)[0]!.kind);
  const isChecked = record !== undefined && !isGuarded && isCheckedKey(shapeOfType(record), key);
  const [own, stated] = [checkedTypeOf(value), checkedTypeOf(valueType)];
  const isAssignable =
    own && stated && !needsContext(value, true) && own.checker.isTypeAssignableTo(own.type, stated.type);
  return takesAnyValue(valueType) || isOfKeyword || isChecked || isAssignable === true || isAny(value);
}

/** Whether an object with any string keys may be cast to the type. */
function isRecordType(type: Node): boolean {
  const shape = checkedShapeOf(type) ?? shapeOfType(type);
  const isCalled = (name: string) => type.type === 'TSTypeReference' && isNamed(type.typeName, name);
  const [inner] = (type.type === 'TSTypeReference' && type.typeArguments?.params) || [];
  if (inner && (isCalled('Partial') || isCalled('Readonly'))) return isRecordType(inner);
  return (
    isCalled('Record') ||
    /^TS(?:AnyKeyword|MappedType)$/.test(type.type) ||
    (shape.length === 1 && shape[0]!.index !== undefined && !shape[0]!.keys?.().length)
  );
}

const sharesLiteral = (own: Variant, stated: Variant) =>
  own.literal === undefined || stated.literal === undefined || own.literal === stated.literal;

/** Whether every value of one shape has a type that the other names, and no subtype of it. */
function isAmong(own: Shape, stated: Shape): boolean {
  const isNamedBy = (variant: Variant, other: Variant): boolean => {
    if (variant.parameter ?? other.parameter) return variant.parameter === other.parameter;
    if (variant.kind !== other.kind || !sharesLiteral(variant, other)) return false;
    if (variant.kind === 'array') return deeper(false, () => isAmong(elementOf([variant]), elementOf([other])));
    return PRIMITIVES.includes(variant.kind) || (variant.identity !== undefined && variant.identity === other.identity);
  };
  return own.every(variant => stated.some(other => isNamedBy(variant, other)));
}

/** A record that requires its keys has to fit the entries instead, which it does not if they are of a narrower type. */
function fitsBackwards({ value }: Entry, record: Node): boolean {
  const shape = shapeOfType(record);
  const takesAny = record.type === 'TSAnyKeyword' || isAny(value);
  return (
    takesAny ||
    (checkedShapeOf(record) ?? shape).every(({ index, isRefined }) => index && !isRefined) ||
    isAmong(shapeOf(value), elementOf(shape))
  );
}

/** Whether nothing shows that a value of one shape is not also of another. Levels below `depth` are not compared. */
function mayPassFor(own: Shape, stated: Shape, depth = 3): boolean {
  const mayPass = (variant: Variant, other: Variant): boolean => {
    if (variant.kind === 'unknown' || other.kind === 'unknown') return true;
    if (variant.kind !== other.kind || !sharesLiteral(variant, other)) return false;
    if (variant.kind === 'array') return mayPassFor(elementOf([variant]), elementOf([other]), depth - 1);
    const keys = variant.isClosed ? variant.keys?.() : undefined;
    return (other.keys?.() ?? []).every(key =>
      keys?.includes(key) === false
        ? mayBe(memberOf([other], key), 'nullish')
        : mayPassFor(memberOf([variant], key), memberOf([other], key), depth - 1),
    );
  };
  return depth === 0 || own.some(variant => stated.some(other => mayPass(variant, other)));
}

/** Whether a value is plainly not of a record's value type, nor the other way round. A spread lets that pass, and a cast does not. */
function isMisfit({ value }: Entry, record: Node): boolean {
  const rejects = (shape: Shape) =>
    !mayPassFor(shapeOf(value), elementOf(shape)) && !mayPassFor(elementOf(shape), shapeOf(value));
  return rejects(shapeOfType(record)) || rejects(checkedShapeOf(record) ?? UNKNOWN);
}

/** Whether what `Object.fromEntries` makes of the entries may be cast to a type. */
function mayBeCast(fold: Collecting, entries: readonly Entry[], type: Node): boolean {
  if (entries.length === 1 || isMapping(fold, entries))
    return isRecordType(type) && entries.every(entry => !isMisfit(entry, type) && fitsBackwards(entry, type));
  // Values of type `unknown` may be cast to any, and a type that has taken a bare `{}` requires no key.
  return isRecordType(type) || (type === fold.type && !castOf(fold.seed!) && Boolean(fold.call.typeArguments));
}

/** The call of `Object.fromEntries`, with the type that the fold had. */
export function typedCall(draft: Draft, fold: Collecting, entries: readonly Entry[], list: Piece): Code {
  const { call, type } = fold;
  const plain = js`Object.fromEntries(${soleArgument(list)})`;
  if (!draft.isTypeScript) return plain;
  const [expected, cast] = [expectedTypeOf(call), castOf(call)];
  const stated = cast ?? type ?? expected;
  const values = entries.map(({ value }) => value);
  if (stated && values.some(value => descendants(value).some(usesOwnType))) refuse('`this` would lose its type');
  const wasAny = !cast && !expected && mayFoldToAny(fold);
  if (!stated || wasAny) {
    const isLoose = stated ? stated.type === 'TSAnyKeyword' : values.every(isAny) && !wasAny;
    const isKept =
      isLoose || (stated && valueTypeOf(stated)?.type !== 'TSAnyKeyword' ? false : takesRecordOf(call, values));
    if (!isKept) draft.provided(STILL_COMPILES);
    if (!stated) return plain;
  }
  if (!cast && commonValueType(fold, entries)) {
    if (expected && isSame(expected, stated)) return plain;
    // A type argument would not do: the keys of its result are `string | number`.
    const { parent } = call;
    if (!expected && parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier') {
      wrap(draft, parent.id, name => js`${name}: ${stated}`);
      return plain;
    }
  }
  if (!mayBeCast(fold, entries, stated) && !(cast && values.every(isAny)))
    draft.provided(`the entries may be cast to ${quoted(stated, 'the stated type')}`);
  if (cast) return plain;
  const { parent } = call;
  // The annotation becomes the cast, so that the type is written once.
  const isConstant =
    parent.type === 'VariableDeclarator' && parent.parent.kind === 'const' && parent.id.type === 'Identifier';
  if (isConstant && expected && isSame(expected, stated)) dropAnnotation(draft, parent.id);
  else if (expected && !type && expected.loc.start.line < expected.loc.end.line) {
    draft.provided('the values have the type that the function declares');
    return plain;
  }
  return js`${plain} as ${stated}`;
}
