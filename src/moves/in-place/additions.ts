// The statements that add parts to a collection in place, each with its obligations checked.
import { isPure } from '../../flow/effects.ts';
import { historyOf } from '../../flow/history.ts';
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { partsOfBranch, type Part } from '../../flow/parts.ts';
import { placeOf, withoutFallback } from '../../flow/place.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { libraryYear } from '../../project/target.ts';
import { consumerOf, isEmptyLiteral, isFunction, isLoop, keyName, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { wordFor } from '../../syntax/names.ts';
import { isSame } from '../../syntax/same.ts';
import { resolved } from '../../syntax/scope.ts';
import { ancestorsBelow, contains, precedes, siblingsOf, statementAround } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { mayBeInheritedKey } from '../../values/key-names.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, present, type Variant } from '../../values/shape.ts';
import { localName } from '../bindings.ts';
import { arrow, js, memberLike, type Piece } from '../code.ts';
import { Draft, refuse } from '../draft.ts';
import { argumentList } from '../layout.ts';
import { checkRecursiveType } from '../result/circular-types.ts';
import { branch, compound, statement } from '../statement-code.ts';
import { isEvolving } from '../types/compiler-view.ts';
import { holdsUntypedFunction, needsContext } from '../types/expected-type.ts';
import { checkPartsApart } from '../types/mixed-parts.ts';
import type { Target } from './claim.ts';
import { isObjectKey, isPlain, PLAIN_KEYS, takesKeyAsName } from './keys.ts';
import { looksLikeElement, withGuessedKind } from './operands.ts';
import { checkOrder, type Addition } from './order.ts';
import { forEachOf, pushMapped } from './push-each.ts';
import { acceptsEntry, checkElementFits, isBareObject } from './types.ts';

export interface Additions {
  statements: Code[];
  /** The same as one expression whose value is the collection, where there is one. */
  expression?: Code;
}

/** The parts, with each literal that is spread replaced by its own. */
function flattened(parts: readonly Part[]): Part[] {
  return parts.flatMap(part =>
    part.kind === 'items' && part.node.type === 'ArrayExpression'
      ? (deeper<Part[] | undefined>(undefined, () => flattened(partsOfBranch(part, part.node))) ?? refuse())
      : [part],
  );
}

/** Runs of single items, and each other part on its own. */
function runsOf(parts: readonly Part[]): Part[][] {
  const runs: Part[][] = [];
  for (const part of parts) {
    if (part.kind === 'item' && runs.at(-1)?.[0]?.kind === 'item') runs.at(-1)!.push(part);
    else runs.push([part]);
  }
  return runs;
}

/** Notes a doubt if an operand of `concat` may be a single element. */
export function checkIsList(draft: Draft, part: Part): void {
  const { kind, node } = part;
  const shape = mayBeAbsent(node) ? present(shapeOf(node)) : shapeOf(node);
  if (kind === 'other' || (kind === 'either' && !is(shape, 'array', 'unknown')) || looksLikeElement(part))
    refuse('it is not always a list');
  if (kind === 'either') draft.assumes('alwaysArray', quoted(node, 'what is added'));
}

function toArray(draft: Draft, addition: Addition, target: Piece, parts: readonly Part[]): Code[] {
  if (!isEvolving(addition.base)) checkPartsApart(draft, parts, elementOf(shapeOf(addition.base)));
  return runsOf(parts).map(run => {
    const part = run[0]!;
    const { node } = part;
    if (part.kind !== 'item' && node.type === 'ConditionalExpression') {
      const lower = (list: Node) => {
        const inner = flattened(partsOfBranch(part, list));
        checkOrder(draft, addition, inner);
        return deeper<Code[] | undefined>(undefined, () => toArray(draft, addition, target, inner)) ?? refuse();
      };
      return branch(node.test, lower(node.consequent), lower(node.alternate));
    }
    for (const each of run) checkElementFits(draft, addition.base, each);
    if (part.kind === 'item') return statement`${target}.push(${argumentList(run.map(each => each.node))})`;
    checkIsList(draft, part);
    const mapped = pushMapped(draft, addition, target, node);
    if (mapped) return mapped;
    return forEachOf(draft, {
      list: node,
      word: wordFor(addition.base),
      target: addition.base,
      add: item => js`${target}.push(${item})`,
    });
  });
}

const mayHoldOtherEntries = (list: Variant) => list.kind !== 'map' && !is(elementOf([list]), 'array');

function toSetOrMap(draft: Draft, { base, collection }: Addition, target: Piece, parts: readonly Part[]): Additions {
  for (const part of parts) checkElementFits(draft, base, part);
  const add = (to: Piece, part: Part) =>
    part.kind === 'entry' ? js`${to}.set(${part.key}, ${part.value})` : js`${to}.add(${part.node})`;
  const statements = parts.map(part => {
    if (part.kind !== 'items') return statement`${add(target, part)}`;
    if (collection === 'set') return forEachOf(draft, { list: part.node, add: item => js`${target}.add(${item})` });
    // `new Map` reads the fields 0 and 1 of an entry, and a pattern iterates it.
    if (!draft.isTypeScript && shapeOf(part.node).some(mayHoldOtherEntries))
      draft.provided(`each entry of ${quoted(part.node, 'what is added')} is an array`);
    const [key, value] = [
      localName(draft, statementAround(part.node), 'key', 'k'),
      localName(draft, statementAround(part.node), 'value', 'v'),
    ];
    return repetitionsAround(part.node)[0]?.callbackLoop && is(shapeOf(part.node), 'map')
      ? statement`${part.node}.forEach(${arrow([value, key], js`${target}.set(${key}, ${value})`)})`
      : compound(js`for (const [${key}, ${value}] of ${part.node})`, [statement`${target}.set(${key}, ${value})`]);
  });
  const [only, another] = parts;
  return { statements, expression: only && !another && only.kind !== 'items' ? add(target, only) : undefined };
}

export function accessOf(record: Node, target: Piece, { node, key }: Part & { kind: 'entry' }): Code {
  return node.type === 'Property' && !node.computed
    ? memberLike(record, target, keyName(node)!)
    : js`${target}[${key}]`;
}

/** Notes the doubts about `record[key] = value`, where the entry has been defined by a literal. */
export function checkEntry(draft: Draft, record: Node, { key, value }: Part & { kind: 'entry' }): void {
  if (isObjectKey(key) && !isPure(value)) draft.provided(`${quoted(key, 'the key')} does not change meanwhile`);
  if (takesKeyAsName(value)) draft.provided("nothing reads the function's `name`");
  if (!acceptsEntry(draft, withoutFallback(record), key, value)) {
    if (isBareObject(record) && key.parent?.type === 'Property' && key.parent.computed) refuse('`{}` takes no key');
    draft.provided(`the type of ${quoted(record, 'the object')} allows that key and value`);
  }
  checkRecursiveType(draft, value);
}

function toObject(draft: Draft, { base }: Addition, target: Piece, parts: readonly Part[]): Additions {
  const changes = parts.map(part => {
    if (part.kind === 'entry') {
      checkEntry(draft, base, part);
      return js`${accessOf(base, target, part)} = ${part.value}`;
    }
    if (libraryYear(draft.file) < 2015) refuse('there is no `Object.assign`');
    checkRecursiveType(draft, part.node);
    if (draft.isTypeScript && holdsUntypedFunction(part.node) && needsContext(part.node))
      draft.provided(`${quoted(part.node, 'what is merged')} keeps its type in its new place`);
    const args = [target, part.node];
    return js`Object.assign(${part.node.type === 'ObjectExpression' ? args : argumentList(args)})`;
  });
  return {
    statements: changes.map(change => statement`${change}`),
    expression: parts.length === 1 && parts[0]!.kind === 'items' ? changes[0] : undefined,
  };
}

/** Whether there may be no collection where it is read. */
export function mayBeMissing({ base, place }: Target): boolean {
  const isAbsent = historyOf(place).mayBeAbsent || shapeOf(base).some(({ kind }) => kind === 'nullish');
  return isAbsent && !isSetJustBefore(base) && withoutFallback(resolved(base)) === resolved(base);
}

/** Whether a copy throws on a value that is no array. As an argument of `concat`, that would be an element. */
const needsArray = (base: Node) => /^(?:SpreadElement|MemberExpression)$/.test(consumerOf(base).type);

/** Spreading a missing collection throws, or gives no keys. Of the changes in place, only `push` does the same. */
function checkExists(draft: Draft, addition: Addition, parts: readonly Part[]): void {
  const { base, collection } = addition;
  const failsAlike = collection === 'array' && parts[0]?.kind === 'item' && needsArray(base);
  if (collection !== 'object' && !failsAlike && withoutFallback(base) === base && mayBeMissing(addition))
    draft.assumes('present', quoted(base, 'the collection'));
}

/** Whether an earlier statement on the way to a read is `list ??= []`, `list = list ?? []` or `if (!list) list = []`. */
function isSetJustBefore(read: Node): boolean {
  const place = placeOf(read);
  const sources = place && place.root !== 'this' && place.path.length === 0 ? historyOf(place).sources : [];
  const { at, value } =
    sources.findLast(source => precedes(source.at, read) && !contains(consumerOf(source.at), read)) ?? {};
  const set = at && statementAround(at);
  const guard =
    set?.parent?.type === 'BlockStatement' && set.parent.body.length === 1 ? set.parent.parent : set?.parent;
  const isFilling =
    guard?.type === 'IfStatement' &&
    !guard.alternate &&
    guard.test.type === 'UnaryExpression' &&
    guard.test.operator === '!' &&
    isSame(guard.test.argument, read);
  const outer = isFilling ? guard : set;
  return (
    !!value &&
    isEmptyLiteral(value.type === 'LogicalExpression' && value.operator !== '&&' ? value.right : value) &&
    set?.type === 'ExpressionStatement' &&
    set.expression === consumerOf(at!) &&
    siblingsOf(outer!) !== undefined &&
    contains(outer!.parent!, read) &&
    !ancestorsBelow(read, outer!.parent).some(node => isLoop(node) || isFunction(node))
  );
}

/** A bucket of a record may be missing, and `constructor` or `__proto__` may answer in its place. */
function checkBucketKey(draft: Draft, { place, base, collection }: Addition, parts: readonly Part[]): void {
  const step = place.path.at(-1);
  if (!step || !('key' in step) || step.isMap || !mayBeInheritedKey(step.key)) return;
  // Nothing that an object inherits can be spread into an array or pushed to, so both forms throw a TypeError.
  const throwsAlike =
    collection === 'array' && needsArray(base) && parts[0]?.kind === 'item' && parts.every(({ node }) => isPure(node));
  if (!throwsAlike) draft.provided('no key is `constructor` or another name that every object inherits');
}

/** `target` is the code for the collection. Whether its keys may be `__proto__` is checked unless it has no prototype. */
export function addInPlace(
  draft: Draft,
  addition: Addition,
  target: Piece,
  written: readonly Part[],
  isBare = false,
): Additions {
  const parts =
    addition.collection === 'array' ? flattened(written).map(part => withGuessedKind(draft, addition, part)) : written;
  if (parts.some(({ kind }) => kind === 'other')) refuse('a part cannot be added in place');
  checkOrder(draft, addition, parts);
  checkExists(draft, addition, parts);
  checkBucketKey(draft, addition, parts);
  if (addition.collection === 'array') return { statements: toArray(draft, addition, target, parts) };
  if (addition.collection !== 'object') return toSetOrMap(draft, addition, target, parts);
  if (!isBare && !parts.every(isPlain)) draft.provided(PLAIN_KEYS);
  return toObject(draft, addition, target, parts);
}

/** Unlike an assignment to the last index, `splice` also works on an empty array. */
export function replaceLast(draft: Draft, addition: Addition, target: Piece, parts: readonly Part[]): Additions {
  checkOrder(draft, addition, parts);
  const items = parts.map(({ kind, node }) => (kind === 'item' ? node : refuse()));
  if (items.some(item => item.type === 'ArrayExpression' && item.elements[0]?.type === 'SpreadElement'))
    draft.differs('still copies the last element');
  return {
    statements: [items.length === 0 ? statement`${target}.pop()` : statement`${target}.splice(-1, 1, ${items})`],
  };
}
