// Replaces the count of a linked list by its own test, or by a look at its first cells.
import { isPure } from '../../flow/effects.ts';
import type { ListCall, Operation } from '../../lists/list-type.ts';
import { isSameCode, js, not, withMethod, type Code } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkPresent } from '../../moves/evaluate.ts';
import { replace } from '../../moves/replace.ts';
import { isNarrowedByTests } from '../../moves/types/narrowable.ts';
import {
  checkDroppedTest,
  checkStoredTest,
  COMPILES_NARROWED,
  mayBeTakenForEnd,
  survivesNarrowing,
  type NewTest,
} from '../../moves/types/new-narrowing.ts';
import type { BoundedCount, EmptinessCount } from '../../patterns/counts/emptiness.ts';
import {
  callOf,
  isCondition,
  isOptional,
  methodCall,
  numberOf,
  soleResult,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { quoted } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { nameOfFunction, readsOf } from '../../syntax/scope.ts';
import { descendants, functionAround } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { operationCall } from '../list-code/calls.ts';
import { cellsByFields, cellsOf, type Cells } from '../list-code/cells.ts';
import { answer } from './answer.ts';

/** A test of more cells than this no longer reads at a glance. */
const MOST_CELLS = 3;

/** That a list has at least `size` cells, or exactly that many. Unless `isAffirmed`, it is the opposite. */
interface Claim {
  node: Node;
  size: number;
  isExact: boolean;
  isAffirmed: boolean;
}

function checkCount(draft: Draft, { operation, type, list }: ListCall): void {
  if (!operation.isExact) refuse('the count may do more than count');
  if (type.lazy && !is(shapeOf(list), 'array', 'set', 'map'))
    draft.provided(`computing the elements of ${quoted(list, 'the list')} has no side effects`);
}

function checkNarrowing(draft: Draft, list: Node, paths: string[][], test: NewTest): void {
  // TypeScript takes a function that only returns the test for a type guard, so each of its calls narrows too.
  const fn = functionAround(test.node);
  const position =
    fn && !fn.returnType && soleResult(fn) === test.node ? fn.params.findIndex(each => isSame(each, list)) : -1;
  const name = position < 0 ? undefined : nameOfFunction(fn!);
  const calls = (name ? readsOf(name) : []).flatMap(read => callOf(read) ?? []);
  const survivesAt = (node: Call) => survivesNarrowing(node.arguments[position] ?? node, paths, { ...test, node });
  if (!survivesNarrowing(list, paths, test) || !calls.every(survivesAt)) draft.provided(COMPILES_NARROWED);
}

function isPlainRead(list: Node): boolean {
  return isPure(list) && descendants(list).every(({ type }) => !/^(?:Call|New)Expression$/.test(type));
}

/** Whether the condition just in front of a node is `test`, with nothing evaluated in between. */
function hasJustPassed(draft: Draft, node: Node, test: Code): boolean {
  const statement = node.parent!;
  if (statement.type !== 'IfStatement' && statement.type !== 'ReturnStatement') return false;
  const block = statement.parent;
  const body = block.type === 'BlockStatement' && block.body[0] === statement ? block : statement;
  const owner = body.parent;
  if (owner.type === 'WhileStatement') return isSameCode(draft, owner.test, test);
  return owner.type === 'IfStatement' && isSameCode(draft, owner.test, owner.consequent === body ? test : not(test));
}

function testCells(draft: Draft, call: ListCall, cells: Cells, { node, size, isExact, isAffirmed }: Claim): void {
  const tested = size + Number(isExact);
  if (tested > MOST_CELLS) refuse('too many cells');
  if (tested > 1 && !isPlainRead(call.list)) refuse('the list would be evaluated twice');
  if (/^(?:Object|Array)Expression$/.test(unwrap(call.list).type)) refuse('a literal is always there');
  if (tested > 1 && draft.isTypeScript && !isNarrowedByTests(call.list))
    draft.provided(`you put ${quoted(call.list, 'the list')} in a constant, so that its tests narrow it`);
  const visited = [cells.first];
  while (visited.length < tested) visited.push(cells.next(visited.at(-1)!));
  const terms = visited.map((cell, position) => (position < size ? cells.isCell(cell) : not(cells.isCell(cell))));
  const known = terms.length > 1 && hasJustPassed(draft, node, terms[0]!) ? 1 : 0;
  terms.splice(0, known);
  const claim = terms.reduce((all, term) => js`${all} && ${term}`);
  const denial = terms.map(term => not(term)).reduce((all, term) => js`${all} || ${term}`);
  if (isCondition(node) || cells.isBoolean || (isAffirmed && size === known))
    replace(draft, node, isAffirmed ? claim : denial);
  else if (isAffirmed) replace(draft, node, js`Boolean(${claim})`);
  else replace(draft, node, isExact ? js`!${claim}` : denial);
  const { chain } = cells;
  if (!chain) return;
  // The count may throw on a missing list, which the test takes for an empty one.
  if ((!cells.isBoolean || chain.test.kind === 'sentinel') && chain.path.length === 0)
    checkPresent(draft, call.list, 'the list');
  if (chain.test.kind === 'sentinel' && shapeOf(call.list).some(({ kind }) => kind === 'nullish'))
    draft.provided(`${quoted(call.list, 'the list')} is never null or undefined`);
  const paths = visited.map((_, depth) => [...chain.path, ...Array<string>(depth).fill(chain.link)]);
  if (paths.slice(0, cells.isBoolean ? undefined : -1).some(path => mayBeTakenForEnd(call, path, chain)))
    draft.provided('it compiles where the list was last seen to be shorter');
  checkNarrowing(draft, call.list, paths, { node, ifMissing: isExact === isAffirmed, isNullish: !cells.isBoolean });
}

function ownTest(draft: Draft, { count, list, call }: EmptinessCount, test: Operation): Code {
  if (test.style === 'function' || test.style === 'closure')
    return isOptional(count) ? refuse() : operationCall(draft, call!, test, list);
  const rest = test.style === 'method' ? `${test.name}()` : test.name;
  const method = methodCall(count);
  if (method?.receiver === list) return withMethod(method.call, js`${rest}`);
  return js`${list}${'optional' in count && count.optional ? '?.' : '.'}${rest}`;
}

export function testEmptiness(draft: Draft, found: EmptinessCount): void {
  const { count, question, list, test, call } = found;
  const { node, ifEmpty } = question;
  if (call) checkCount(draft, call);
  if (test) {
    checkDroppedTest(draft, count);
    if (test.style === 'property') checkStoredTest(draft, count, list, test.name);
    if (test.narrows && test.style !== 'property')
      checkNarrowing(draft, list, [[]], { node, ifMissing: ifEmpty, isNullish: false });
    answer(draft, question, count, ownTest(draft, found, test), test.role === 'isEmpty');
  } else {
    const cells = (call && cellsByFields(draft, call)) ?? refuse('the cells are out of reach');
    testCells(draft, call!, cells, { node, size: 1, isExact: false, isAffirmed: !ifEmpty });
  }
}

export function testFirstCells(draft: Draft, { count, call, bound }: BoundedCount): void {
  const { node, relation, other } = comparisonOf(count) ?? refuse('it is compared more than once');
  if (numberOf(other) !== bound || !Number.isInteger(bound)) refuse('the bound has a name');
  checkCount(draft, call);
  testCells(draft, call, cellsOf(draft, call) ?? refuse('the cells are out of reach'), {
    node,
    size: relation === '>' || relation === '<=' ? bound + 1 : bound,
    isExact: relation.endsWith('=='),
    isAffirmed: relation === '===' || relation.startsWith('>'),
  });
}
