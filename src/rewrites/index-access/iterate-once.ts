// Replaces repeated indexing by one pass: `for…of` or a cursor for a plain forward walk, and otherwise one array.
import { ANY_FIELD, effectsOf, isPure } from '../../flow/effects.ts';
import { runsInPlace } from '../../flow/history.ts';
import { counterAt, isInRange, isNeverNegative, rangeOf } from '../../flow/index-range.ts';
import { FEW } from '../../flow/iteration-count.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { isPrivate, listStaysUnchanged, mentionsIn, operationOn, staysUnchanged } from '../../flow/stability.ts';
import { cursorLoop, reachableCells } from '../../legacy/cells.ts';
import { Edit, refuse, type Rewrite } from '../../legacy/edit.ts';
import { hoistingPoint, unchangedCondition } from '../../legacy/hoist.ts';
import { checkOptionalType, isWidenedByPush } from '../../legacy/keep-types.ts';
import { callText, subjectText } from '../../legacy/list-call.ts';
import type { ListCall } from '../../lists/list-type.ts';
import { listTypeOf, siblingOf } from '../../lists/operations.ts';
import { findIndexAccesses, type IndexAccess } from '../../patterns/counts/index-access.ts';
import { checksIndexedAccess, emptyArrayIsNever } from '../../project/target.ts';
import {
  annotationOf,
  consumerOf,
  isOptional,
  isWritten,
  keyName,
  numberOf,
  statementsOf,
  unwrap,
  type Node,
} from '../../syntax/ast.ts';
import { fileOf, labelOf } from '../../syntax/file.ts';
import { groupBySame } from '../../syntax/groups.ts';
import { memo } from '../../syntax/memo.ts';
import { camelCase, singular, wordFor } from '../../syntax/names.ts';
import { isSame } from '../../syntax/same.ts';
import { builtInCalled, constantOf, readsIn, readsOf, variableOf } from '../../syntax/scope.ts';
import { contains, neighbourOf } from '../../syntax/tree.ts';
import { Precedence } from '../../text/precedence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';

type Walk = IndexAccess & { kind: 'walk' };

/** The exact lengths of a list that a statement asks for. */
function lengthsIn({ list, type }: ListCall, statement: Node): ListCall[] {
  return mentionsIn(list, statement)
    .flatMap(mention => operationOn(mention, type) ?? [])
    .filter(({ operation, node }) => operation.role === 'length' && operation.isExact && !isOptional(node));
}

/** Whether an expression is the list's length as it is while the statement runs. */
function lengthTest(call: ListCall, statement: Node): (node: Node) => boolean {
  const regions = [statement];
  for (
    let previous = neighbourOf(statement, -1);
    previous?.type === 'VariableDeclaration' && isPure(previous) && regions.length < FEW;
    previous = neighbourOf(previous, -1)
  )
    regions.push(previous);
  const counts = regions.flatMap(region => lengthsIn(call, region));
  return node => counts.some(count => count.node === unwrap(constantOf(node) ?? node));
}

/** An expression for the elements in order. With `asArray`, it is a new array. */
function elementsOf(edit: Edit, call: ListCall, asArray: boolean): string | undefined {
  const { type, operation, list } = call;
  if (type.iterates(operation)) return asArray ? `[...${edit.operand(list)}]` : edit.operand(list);
  const toArray = siblingOf(call, 'toArray');
  return toArray && toArray.field === operation.field
    ? callText(edit, call, toArray, subjectText(edit, call, toArray))
    : undefined;
}

/** The access with the `!` that it no longer needs. */
function withAssertion(node: Node): Node {
  return node.parent?.type === 'TSNonNullExpression' ? node.parent : node;
}

function asForwardWalk(edit: Edit, walks: readonly Walk[], statement: Node): boolean {
  const { call, index, region } = walks[0]!;
  const counter = counterAt(index);
  const loop = counter?.loop;
  const [test] = counter?.tests ?? [];
  const isPlain =
    loop === region!.node &&
    loop.init?.type === 'VariableDeclaration' &&
    loop.init.declarations.length === 1 &&
    loop.test?.type === 'BinaryExpression' &&
    loop.update?.type !== 'SequenceExpression' &&
    counter?.step === 1 &&
    numberOf(counter.start) === 0 &&
    test?.relation === '<' &&
    test.offset === 0 &&
    lengthsIn(call, loop.test).some(({ node }) => node === unwrap(test.limit));
  if (!isPlain || !walks.every(walk => variableOf(walk.index) === counter.variable && contains(loop.body, walk.node)))
    return false;
  const isIndexKept = readsIn(counter.variable, loop.body).length > walks.length;
  const isOutlived =
    loop.init?.type === 'VariableDeclaration' &&
    loop.init.kind === 'var' &&
    (isIndexKept || readsOf(counter.variable).some(read => !contains(loop, read)));
  if (isOutlived || lengthsIn(call, loop.body).some(({ operation }) => operation.linear)) return false;
  const elements = elementsOf(edit, call, isIndexKept);
  const cells = reachableCells(call);
  if (elements === undefined && (isIndexKept || !cells)) return false;
  const head: [number, number] = [loop.range[0], loop.body.range[0]];
  if (elements === undefined) {
    const cell = edit.declareName(loop.body, 'cell', 'node');
    edit.replaceRange(head, `${cursorLoop(edit, cells!, call, cell)} `, loop);
    for (const { node } of walks)
      edit.replace(withAssertion(node), edit.member(cell, call.operation.field ?? refuse()));
    return true;
  }
  // A first statement that only names the element gives the loop its variable.
  const [first, second] = statementsOf(loop.body);
  const declarator =
    second && first?.type === 'VariableDeclaration' && first.kind === 'const' && first.declarations.length === 1
      ? first.declarations[0]
      : undefined;
  const named =
    walks.length === 1 && declarator?.init === withAssertion(walks[0]!.node) && !annotationOf(declarator.id)
      ? declarator.id
      : undefined;
  const isReused = named?.type === 'Identifier' && !elements.split(/[^\p{ID_Continue}$]+/u).includes(named.name);
  const item = isReused
    ? named.name
    : edit.declareName(statement === loop ? loop.body : statement, singular(wordFor(call.list)), 'item', 'element');
  edit.replaceRange(
    head,
    isIndexKept
      ? `for (const [${counter.variable.name}, ${item}] of ${elements}.entries()) `
      : `for (const ${item} of ${elements}) `,
    loop,
  );
  if (isReused) edit.replaceStatement(first!, []);
  else for (const { node } of walks) edit.replace(withAssertion(node), item);
  return true;
}

function asArray(edit: Edit, walks: readonly Walk[], statement: Node): void {
  const { call } = walks[0]!;
  const name = edit.declareName(statement, camelCase(wordFor(call.list) ?? 'list', 'items'));
  const elements = elementsOf(edit, call, true);
  if (elements !== undefined) edit.surround(statement, [edit.statement(`const ${name} = ${elements}`)]);
  else {
    const cell = edit.localName(statement, 'cell', 'node');
    const fill = edit.compound(cursorLoop(edit, reachableCells(call) ?? refuse(), call, cell), [
      edit.statement(`${name}.push(${edit.member(cell, call.operation.field ?? refuse())})`),
    ]);
    // An array that takes its type from what is pushed cannot be read in a callback.
    if (edit.isTypeScript && (emptyArrayIsNever(edit.file) || walks.some(({ region }) => region!.callbackLoop)))
      refuse();
    if (isWidenedByPush(edit, call.node)) edit.provided(`\`${name}\` is given the type of the elements`);
    edit.surround(statement, [edit.statement(`const ${name} = []`), fill]);
  }
  const counts = new Map<Node, string>(
    lengthsIn(call, statement)
      .filter(({ operation }) => operation.linear)
      .map(({ node }) => [node, `${name}.length`]),
  );
  const isLength = lengthTest(call, statement);
  for (const {
    node,
    index,
    call: { operation },
  } of walks) {
    if (walks.some(other => other.node !== node && contains(node, other.node))) refuse();
    const range = rangeOf(index, isLength);
    const read = `${name}[${edit.text(index, counts)}]`;
    const sure = checksIndexedAccess(edit.file) && operation.undefinedFor === undefined ? `${read}!` : read;
    if (range && isInRange(range)) edit.replace(node, sure);
    else if (
      range &&
      (operation.undefinedFor === 'bothEnds' || (operation.undefinedFor === 'pastEnd' && isNeverNegative(range)))
    )
      edit.replace(node, read);
    else {
      // Out of range, the list itself still decides what happens.
      if (!isPure(index)) refuse();
      if (!range && !is(shapeOf(index), 'number')) edit.provided(`\`${labelOf(index)}\` is a number`);
      edit.replace(node, {
        text: `${edit.operand(index, Precedence.sum, counts)} in ${name} ? ${sure} : ${edit.text(node, counts)}`,
        precedence: Precedence.conditional,
      });
    }
  }
  for (const [count, text] of counts) if (!walks.some(({ node }) => contains(node, count))) edit.replace(count, text);
}

function copyOnce(edit: Edit, accesses: readonly (IndexAccess & { kind: 'copy' })[], statement: Node): void {
  const { copy, list, call } = accesses[0]!;
  const builtIn = builtInCalled(copy) ?? '';
  const type = call?.type ?? listTypeOf(list);
  const isOfRecord = builtIn.startsWith('Object.');
  const keepsFields =
    !isOfRecord || isPrivate(list, statement) || [...effectsOf(statement).fields].every(field => field === ANY_FIELD);
  if (
    !(type ? !type.lazy && listStaysUnchanged(list, type, statement) : staysUnchanged(list, statement) && keepsFields)
  )
    edit.provided(unchangedCondition(list));
  if (!type && !isOfRecord && !is(shapeOf(list), 'set', 'map', 'array', 'string'))
    edit.provided(`\`${labelOf(list)}\` can be iterated more than once`);
  const makesPairs =
    builtIn === 'Object.entries' ||
    /\.entries\(/.test(edit.text(copy)) ||
    (is(shapeOf(list), 'map') && !/\.(?:keys|values)\(/.test(edit.text(copy)));
  const isOpened = ({ node }: IndexAccess) => {
    const parent = consumerOf(node);
    return (
      parent.type === 'MemberExpression' || (parent.type === 'VariableDeclarator' && parent.id.type === 'ArrayPattern')
    );
  };
  if (makesPairs && !accesses.every(isOpened)) edit.provided('each entry need not be a new array');
  const view = /\b(keys|values|entries)\(/.exec(edit.text(copy))?.[1];
  const name = edit.declareName(statement, view, camelCase(wordFor(list) ?? 'list', view ?? 'array'));
  edit.surround(statement, [edit.statement(`${edit.const} ${name} = ${edit.text(copy)}`)]);
  const isCounted = (node: Node) => keyName(consumerOf(node)) === 'length' && !isWritten(consumerOf(node));
  const counted = mentionsIn(copy, statement).filter(node => isCounted(node) && runsInPlace(node, statement));
  for (const each of [...accesses.map(access => access.copy), ...counted]) edit.replace(each, name);
}

/** The one repair for all the accesses of a repetition. */
export const iterateOnce = memo((region: Node): Rewrite => edit => {
  const accesses = findIndexAccesses(edit.file).get(region)!;
  const pointFor = (group: readonly IndexAccess[]) =>
    hoistingPoint(
      edit,
      group[0]!.region!,
      group[0]!.list,
      group.map(({ node }) => node),
    );
  const walks = groupBySame(
    accesses.filter(access => access.kind === 'walk'),
    ({ list }) => list,
  );
  for (const group of walks) {
    const { list, call } = group[0]!;
    edit.needs(2015);
    if (
      group.some(
        ({ call: { operation }, node }) =>
          operation.role !== 'index' ||
          !operation.isExact ||
          operation.field !== call.operation.field ||
          isOptional(node),
      )
    )
      refuse();
    const statement = pointFor(group);
    if (call.operation.undefinedFor) for (const { node } of group) checkOptionalType(edit, node);
    if (call.type.lazy) edit.provided(`reading all of \`${labelOf(list)}\` once has no effect`);
    if (!listStaysUnchanged(list, call.type, statement, call.operation.field)) edit.provided(unchangedCondition(list));
    if (group.length < accesses.length || !asForwardWalk(edit, group, statement)) asArray(edit, group, statement);
  }
  for (const group of groupBySame(
    accesses.filter(access => access.kind === 'copy'),
    ({ copy }) => copy,
  ))
    copyOnce(edit, group, pointFor(group));
});

/** The repair of a loop around a count that indexes the same list. It does away with the count as well. */
export function iterationCovering({ node, list, operation }: ListCall): Rewrite | undefined {
  const region = repetitionsAround(node).find(each =>
    findIndexAccesses(fileOf(node))
      .get(each.node)
      ?.some(access => access.kind === 'walk' && isSame(access.list, list)),
  );
  return region && operation.isExact ? iterateOnce(region.node) : undefined;
}
