// Makes one array before the loop, and reads each index from that.
import { lengthOf } from '../../flow/count-questions.ts';
import { effectsOf } from '../../flow/effects.ts';
import { runsInPlace } from '../../flow/history.ts';
import { isInRange, isNeverNegative, rangeOf } from '../../flow/index-range.ts';
import { isConditional } from '../../flow/presence.ts';
import { isOnlyReadPrivately, mentionsIn } from '../../flow/stability.ts';
import { countsIn } from '../../lists/counts.ts';
import { isOwnType } from '../../lists/inference/own-types.ts';
import { listTypeOf } from '../../lists/operations.ts';
import { addBefore } from '../../moves/add-statement.ts';
import { declareName, localName } from '../../moves/bindings.ts';
import { js, source, type Code } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { evaluateLess, evaluateOnce, mergeReads } from '../../moves/evaluate.ts';
import { replace } from '../../moves/replace.ts';
import { compound, declaration, statement } from '../../moves/statement-code.ts';
import { singularOf } from '../../moves/words.ts';
import type { Copy, Walk } from '../../patterns/counts/index-access.ts';
import { lengthTest } from '../../patterns/counts/lengths.ts';
import { nameOfList } from '../../patterns/counts/list-name.ts';
import { checksIndexedAccess, emptyArrayIsNever } from '../../project/target.ts';
import { callOf, consumerOf, isWritten, methodCall, numberOf, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { camelCase, wordFor } from '../../syntax/names.ts';
import { builtInCalled } from '../../syntax/scope.ts';
import { contains, descendants, functionAround } from '../../syntax/tree.ts';
import { VIEWS } from '../../values/built-ins.ts';
import { checkedShapeOf } from '../../values/checker.ts';
import { ITERATOR } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, isWide, present, type Variant } from '../../values/shape.ts';
import { cellsToWalk, elementIn, elementShapeOf, elementsOf, readOnce, replaceWalk } from './elements.ts';

/** The statements that declare `name` and fill it with the list's elements. */
function filling(draft: Draft, walks: readonly Walk[], name: Code, before: Node): Code[] {
  const { call } = walks[0]!;
  const elements = elementsOf(draft, call, true);
  if (elements) return [declaration('const', name, elements)];
  const { first, isCell, next } = cellsToWalk(draft, call, before);
  if (draft.isTypeScript) {
    // An array that takes its type from what is pushed widens literals, and cannot be read in a callback.
    if (emptyArrayIsNever(draft.file) || walks.some(({ node }) => functionAround(node) !== functionAround(before)))
      refuse();
    const shape = present(checkedShapeOf(call.node) ?? elementShapeOf(call));
    const isKept = (variant: Variant) => variant.isGeneric ?? (variant.kind !== 'unknown' && isWide(variant));
    if (call.operation.gives !== 'node' && !(shape.length === 1 && shape.every(isKept)))
      draft.provided('the array is given the type of the elements');
  }
  const cell = localName(draft, before, 'node', 'cell', 'cursor');
  return [
    declaration('const', name, js`[]`),
    compound(js`for (let ${cell} = ${first}; ${isCell(cell)}; ${cell} = ${next(cell)})`, [
      statement`${name}.push(${elementIn(cell, call)})`,
    ]),
  ];
}

/** Out of range, an array must answer as the list does. */
function checkRange(draft: Draft, { index, list, call, region }: Walk, isLength: (node: Node) => boolean): void {
  const range = rangeOf(index, isLength);
  const { undefinedFor } = call.operation;
  if (
    range &&
    (isInRange(range) || undefinedFor === 'bothEnds' || (undefinedFor === 'pastEnd' && isNeverNegative(range)))
  )
    return;
  const { lowest, highest } = range ?? {};
  const mayPassEnd = (lowest?.[0] === 0 && lowest[1] < 0) || (highest?.[0] === 1 && highest[1] >= 0);
  if (mayPassEnd && !isConditional(index, region!.node)) refuse('the index leaves the list');
  draft.provided(`${quoted(index, 'the index')} is always a position in ${nameOfList(list, call)}`);
}

export function readFromArray(draft: Draft, walks: readonly Walk[]): void {
  const { call } = walks[0]!;
  const before = readOnce(draft, walks);
  if (walks.some(outer => walks.some(({ node }) => node !== outer.node && contains(outer.node, node)))) refuse();
  const word = call.operation.style === 'closure' ? undefined : wordFor(call.list);
  const noun = call.operation.gives === 'node' ? 'nodes' : singularOf(word) ? 'array' : 'items';
  const name = declareName(draft, before, word ? camelCase(word, noun) : noun, camelCase('all', noun));
  draft.action = 'Copy the list to an array once';
  addBefore(draft, before, filling(draft, walks, name, before));
  const linear = countsIn(call, before).filter(({ operation }) => operation.linear);
  const counts = new Map(linear.map(({ node }) => [node, js`${name}.length`]));
  const isLength = lengthTest(call, before);
  for (const walk of walks) {
    const read = js`${name}[${source(walk.index, counts)}]`;
    checkRange(draft, walk, isLength);
    if (!checksIndexedAccess(draft.file)) replaceWalk(draft, walk, read);
    else
      replace(
        draft,
        walk.node,
        call.operation.undefinedFor || walk.node.parent?.type === 'TSNonNullExpression' ? read : js`${read}!`,
      );
  }
  for (const [count, length] of counts)
    if (!walks.some(({ node }) => contains(node, count))) replace(draft, count, length);
}

/** `keys`, `values` or `entries`, where the copy is of such a view. */
function viewOf(copy: Node): string | undefined {
  return descendants(copy)
    .map(node => methodCall(node)?.name ?? '')
    .find(name => VIEWS.has(name));
}

/** Whether an entry is taken apart on the spot, so that nobody can tell whether it is a new array. */
function isOpened(entry: Node): boolean {
  const parent = consumerOf(entry);
  if (parent.type === 'VariableDeclarator') return parent.id.type === 'ArrayPattern';
  return parent.type === 'MemberExpression' && numberOf(parent.property) !== undefined && !isWritten(parent);
}

export function copyOnce(draft: Draft, copies: readonly Copy[]): void {
  const { copy, list, call, region } = copies[0]!;
  const type = call?.type ?? listTypeOf(list);
  const isOfRecord = builtInCalled(copy)?.startsWith('Object.') === true;
  const isCounted = (node: Node) => lengthOf(node) !== undefined && runsInPlace(node, region!.node);
  const uses = [...copies.map(each => each.copy), ...mentionsIn(copy, region!.node).filter(isCounted)];
  const view = viewOf(copy);
  const reader = call?.operation ?? (type && isOwnType(type) ? type.operation(view ?? ITERATOR, 0) : undefined);
  const before = evaluateOnce(draft, {
    source: list,
    uses,
    region: region!.node,
    list: type && { type, field: reader?.field },
  });
  const isExact = type?.fields.length === 0 || (reader?.role === 'toArray' && reader.isExact);
  if (isOfRecord) evaluateLess(draft, copy);
  if (isOfRecord) mergeReads(draft, copy, quoted(copy, 'the listing'));
  const subject = quoted(list, 'the collection');
  if (mentionsIn(list, before).some(mention => isWritten(consumerOf(mention)))) refuse('the loop changes the record');
  if (isOfRecord && !isOnlyReadPrivately(list, before) && effectsOf(before).fields.size > 0)
    draft.provided(`nothing changes ${subject} while the loop runs`);
  if (type ? type.lazy || !isExact : !isOfRecord && !is(shapeOf(list), 'set', 'map', 'array', 'string'))
    draft.provided(`${subject} gives the same elements each time`);
  const makesEntries = view ? view === 'entries' : shapeOf(list).some(({ kind }) => kind === 'map');
  if (makesEntries && !copies.every(({ node }) => isOpened(node))) draft.provided('no entry is changed or kept');
  if (copies.some(({ node }) => callOf(node))) draft.provided('no element changes the array through `this`');
  draft.action = 'Make the array once';
  const name = declareName(draft, before, view, camelCase(wordFor(list) ?? 'list', view ?? 'array'));
  addBefore(draft, before, [declaration('const', name, copy)]);
  for (const use of uses) replace(draft, use, name);
}
