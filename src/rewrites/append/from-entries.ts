// A fold that only collects entries becomes `Object.fromEntries`, which defines keys just as spreading does.
import { isFresh } from '../../flow/freshness.ts';
import { operandsOf, type Part } from '../../flow/parts.ts';
import { constantHolding } from '../../flow/place.ts';
import { js, stringLiteral, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { isPlain, PLAIN_KEYS, takesKeyAsName } from '../../moves/in-place/keys.ts';
import { isAny, isCheckedKey, valueTypeOf } from '../../moves/in-place/types.ts';
import { soleArgument } from '../../moves/layout.ts';
import { projectOf } from '../../project/project.ts';
import { castOf, consumerOf, isEmptyLiteral, isNamed, isOptional, keyName, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { builtInCalled, isPublic, isReassigned, variableOf } from '../../syntax/scope.ts';
import type { Code } from '../../text/printer.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { checkedShapeOf } from '../../values/checker.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is } from '../../values/shape.ts';
import {
  callbackFor,
  calling,
  canFilterFirst,
  changesSource,
  checkSource,
  expectedTypeOf,
  filterOf,
  mapperFor,
  mayNarrow,
  replaceFold,
  type Collecting,
} from './collecting-fold.ts';

type Entry = Part & { kind: 'entry' };

function pairOf({ node, key, value }: Entry): Code {
  return js`[${node.type === 'Property' && !node.computed ? stringLiteral(keyName(node)!) : key}, ${value}]`;
}

/** Whether the reducer takes a pair apart only to put it together again. */
function isOwnPair(draft: Draft, { reducer, source, outcome }: Collecting, { node, key, value }: Entry): boolean {
  const pattern = reducer.params[1];
  const names = pattern?.type === 'ArrayPattern' && pattern.elements.length === 2 ? pattern.elements : [];
  const isNamedBy = (name: Node | null | undefined, use: Node) =>
    name?.type === 'Identifier' && use.type === 'Identifier' && isSame(name, use) && !isReassigned(variableOf(name)!);
  if (
    !outcome ||
    (node.type === 'Property' && !node.computed) ||
    !isNamedBy(names[0], key) ||
    !isNamedBy(names[1], value)
  )
    return false;
  if (draft.isTypeScript && outcome.test && mayNarrow(outcome.test, node)) return false;
  if (!is(elementOf(shapeOf(source)), 'array') && !projectOf(source).settings.assumeArrays)
    draft.provided('each pair is an array');
  return true;
}

/** TypeScript infers no common type for the pairs of different branches of a `flatMap`, so theirs is written out. */
function pairTypeOf(draft: Draft, { type, call }: Collecting, entries: readonly Entry[]): Code {
  if (!draft.isTypeScript || entries.length === 1) return js``;
  const stated = type ?? expectedTypeOf(call);
  const valueType = stated && valueTypeOf(stated);
  if (!valueType || !entries.every(entry => fits(entry, type, valueType))) {
    draft.provided('TypeScript infers one type for all the entries');
    return js``;
  }
  const isNamed = ({ node, key }: Entry) => (node.type === 'Property' && !node.computed) || is(shapeOf(key), 'string');
  return js`<[${entries.every(isNamed) ? 'string' : 'PropertyKey'}, ${valueType}]>`;
}

/** Whether a value is known to be of the record's value type. A spread checks that only where the key's type is the record's. */
function fits({ key, value }: Entry, record: Node | undefined, valueType: Node): boolean {
  const isOfKeyword =
    /^TS(?:String|Number|Boolean)Keyword$/.test(valueType.type) && is(shapeOf(value), shapeOfType(valueType)[0]!.kind);
  const isChecked = record !== undefined && isCheckedKey(shapeOfType(record), key);
  return /^TS(?:Any|Unknown)Keyword$/.test(valueType.type) || isOfKeyword || isChecked || isAny(value);
}

function entriesOf(draft: Draft, fold: Collecting, entries: readonly Entry[]): Piece {
  const { sites, skips, outcome } = fold;
  const isOneEach = entries.length === sites.length && !changesSource(fold);
  const entry = entries[0]!;
  if (isOneEach && isOwnPair(draft, fold, entry)) return outcome!.test ? calling(fold, filterOf(fold)) : fold.source;
  const operands = operandsOf(entry);
  if (isOneEach && canFilterFirst(draft, fold, operands))
    return calling(fold, filterOf(fold), js`map(${callbackFor(fold, pairOf(entry), operands)})`);
  const isMap = isOneEach && skips.length === 0;
  const results = new Map<Node, Code>(skips.map(skip => [skip, js`[]`]));
  for (const { node, after } of sites) {
    const pairs = (after as Entry[]).map(pairOf);
    results.set(node, isMap ? pairs[0]! : js`[${pairs}]`);
  }
  const mapper = mapperFor(fold, results);
  return calling(fold, isMap ? js`map(${mapper})` : js`flatMap${pairTypeOf(draft, fold, entries)}(${mapper})`);
}

/** Whether the code around a value compiles whatever kind of object it is. */
function isTypeBlind(value: Node): boolean {
  const reads = constantHolding(value)?.reads ?? [value];
  const isExported = reads !== undefined && variableOf(reads[0]) !== undefined && isPublic(variableOf(reads[0])!);
  return (
    !isExported && reads.every(read => /^(?:Object\.keys|JSON\.stringify)$/.test(builtInCalled(consumerOf(read)) ?? ''))
  );
}

/** Whether an object with any string keys may be cast to the type. */
function isRecordType(type: Node): boolean {
  const shape = checkedShapeOf(type) ?? shapeOfType(type);
  const isMapped = type.type === 'TSTypeReference' && isNamed(type.typeName, 'Record');
  return (
    isMapped ||
    /^TS(?:AnyKeyword|MappedType)$/.test(type.type) ||
    (shape.length === 1 && shape[0]!.index !== undefined && !shape[0]!.keys?.().length)
  );
}

/** The call of `Object.fromEntries`, with the type that the fold had. */
function typedCall(draft: Draft, { call, type }: Collecting, entries: readonly Entry[], list: Piece): Code {
  const plain = js`Object.fromEntries(${soleArgument(list)})`;
  if (!draft.isTypeScript) return plain;
  const expected = expectedTypeOf(call);
  const stated = type ?? expected;
  const isLoose = entries.every(({ value }) => isAny(value));
  const valueType = stated && valueTypeOf(stated);
  if (!stated || castOf(call)) {
    const isKept = castOf(call) ? isRecordType(castOf(call)!) : isTypeBlind(call);
    if (!isLoose && !isKept) draft.provided('the code that uses the result accepts a more precise type than `{}`');
    return plain;
  }
  if (valueType && entries.every(entry => fits(entry, type, valueType)))
    return expected && isSame(expected, stated) ? plain : js`Object.fromEntries<${valueType}>(${soleArgument(list)})`;
  if (!isRecordType(stated)) draft.provided(`the entries may be cast to ${quoted(stated, 'the stated type')}`);
  return js`${plain} as ${stated}`;
}

export function asEntries(draft: Draft, fold: Collecting): void {
  const { sites, seed, call } = fold;
  const entries = sites.flatMap(({ after }) =>
    after.map(part => (part.kind === 'entry' ? part : refuse('a whole object is merged'))),
  );
  if (!seed || isOptional(call)) refuse('the fold may give no object');
  checkSource(draft, fold);
  draft.action = 'Use `Object.fromEntries`';
  if (sites.some(({ assigns }) => assigns) && !entries.every(isPlain)) draft.provided(PLAIN_KEYS);
  if (entries.some(({ value }) => takesKeyAsName(value))) refuse('a function would lose its name');
  const list = entriesOf(draft, fold, entries);
  const isJoined = !isEmptyLiteral(seed);
  if (isJoined && draft.isTypeScript) refuse('the spread would have another type');
  replaceFold(draft, fold, typedCall(draft, fold, entries, list), start => {
    if (!isFresh(start)) draft.provided(`${quoted(start, 'the seed')} is a plain object`);
    if (start.type !== 'ObjectExpression' && sites.some(({ assigns }) => assigns)) refuse();
    const members = start.type === 'ObjectExpression' ? start.properties : [js`...${start}`];
    if (start.type === 'ObjectExpression' && !isFresh(start)) refuse('a copy would read its accessors');
    return js`{ ${[...members, js`...Object.fromEntries(${soleArgument(list)})`]} }`;
  });
}
