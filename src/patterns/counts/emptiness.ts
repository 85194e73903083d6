// A count that is worked out in full, where emptiness or a stored size would do.
import { asked, lengthOf, questionAbout, smallBoundOn, type Held, type Question } from '../../flow/count-questions.ts';
import { isShort } from '../../flow/sizes.ts';
import { emptinessTestFor } from '../../lists/inference/stored-length.ts';
import type { ListCall, Operation } from '../../lists/list-type.ts';
import { knownCallAt, linearCallAt, listTypeOf, siblingOf } from '../../lists/operations.ts';
import { callsAndMembers, listSites } from '../../lists/sites.ts';
import {
  calledName,
  consumerOf,
  isOptional,
  keyName,
  methodCall,
  unwrap,
  type Call,
  type MethodCall,
  type Node,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { fileOf, textOf, type File } from '../../syntax/file.ts';
import { globalName } from '../../syntax/scope.ts';
import { itself } from '../../syntax/tree.ts';
import { classesOf, functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, present } from '../../values/shape.ts';
import { copiedCollection } from '../append/copies.ts';
import { arrayCopiesRead } from '../append/copy-sites.ts';

interface Count {
  count: Node;
  list: Node;
}

interface Asked extends Count {
  question: Question;
  held?: Held;
}

/** `test` is the list's own cheap test for emptiness, or for the opposite. */
export type EmptinessCount = Asked & { kind: 'linear' | 'stored'; test: Operation | undefined; call?: ListCall };
export type BoundedCount = Count & { kind: 'bounded'; bound: number; call: ListCall };
export type FilterCount = Asked & { kind: 'filter'; filter: MethodCall };
export type WastedCount = EmptinessCount | BoundedCount | FilterCount | (Count & { kind: 'copy' });

/** `filter(…).length` as a test. */
function findFilterCount(array: Call): WastedCount | undefined {
  const filter = methodCall(array);
  const [test] = filter?.args ?? [];
  const length = lengthOf(array);
  const asking = length ? asked(length, itself) : asked(array, lengthOf);
  if (!filter || !asking || !test || isShort(filter.receiver)) return undefined;
  const count = length ?? array;
  const shape = present(shapeOf(filter.receiver));
  // A query's `filter` takes data, so a value of unknown type counts only if it is named as a predicate is.
  const isPredicate =
    functionOf(test) !== undefined ||
    globalName(test) === 'Boolean' ||
    is(shapeOf(test), 'function') ||
    (test.type === 'Identifier' && /^(?:(?:is|has)[A-Z]|(?:pred|predicate|fn|callback)$)/.test(test.name));
  const isArray =
    is(shape, 'array') ||
    (isPredicate &&
      mayBe(shape, 'array') &&
      shape.every(({ origins }) => !origins?.().some(({ via }) => via === 'type') && !knownCallAt(count)));
  return isArray ? { kind: 'filter', count, ...asking, list: filter.receiver, filter } : undefined;
}

/** A collection that is spread into an array, for a length that it stores or for a test of its first cell. */
function findCopyCount(array: Node): WastedCount | undefined {
  const count = lengthOf(array);
  const list = count && copiedCollection(array);
  if (!list) return undefined;
  if (is(shapeOf(list), 'set', 'map')) return { kind: 'copy', count, list };
  const question = questionAbout(count);
  return question && listTypeOf(list) && { kind: 'linear', count, list, question, test: undefined };
}

function cheapTest(call: ListCall, { ifEmpty }: Question): Operation | undefined {
  const test = call.operation.isExact
    ? [siblingOf(call, 'isEmpty'), siblingOf(call, 'isNonEmpty')].filter(each => each && !each.linear)
    : [];
  return ifEmpty ? test[0] : test.at(-1);
}

/** A list that is turned into an array, to ask whether that is empty. */
function findConvertedCount(array: Node): WastedCount | undefined {
  const count = array.type === 'CallExpression' ? lengthOf(array) : undefined;
  const question = count && questionAbout(count);
  const call = question && knownCallAt(array);
  return question && call?.operation.role === 'toArray'
    ? { kind: 'linear', count: array, question, list: call.list, call, test: cheapTest(call, question) }
    : undefined;
}

/** The length of a linked list that is only compared with small numbers. */
function findLinearCount(count: Node): WastedCount | undefined {
  const bound = smallBoundOn(count);
  if (bound === undefined) return undefined;
  const { question, held } = asked(count, itself) ?? {};
  // Most constants that are only tested for truth are flags, and asking the checker about each would be slow.
  if (question ? held?.questions.every(({ node }) => node.type !== 'BinaryExpression') : bound === 0) return undefined;
  const call = linearCallAt(count, 'length');
  if (call?.operation.role !== 'length') return undefined;
  return question
    ? { kind: 'linear', count, question, held, list: call.list, call, test: cheapTest(call, question) }
    : { kind: 'bounded', count, list: call.list, call, bound };
}

const COUNT_NAME = /size|length|count/i;

/** An assertion about the length is there to test the length. */
function isAsserted(test: Node): boolean {
  const call = consumerOf(test);
  return call.type === 'CallExpression' && /^(?:expect|assert)\b/.test(textOf(call.callee));
}

/** A stored length that is compared with zero, on a type that has its own test. */
function findStoredCount(count: Node): WastedCount | undefined {
  const member = count.type === 'CallExpression' && count.arguments.length === 0 ? unwrap(count.callee) : count;
  const question = questionAbout(count);
  // `list?.isEmpty() === false` is no plainer than the count.
  if (!question || isOptional(count) || isAsserted(question.node)) return undefined;
  const call = knownCallAt(count);
  if (call?.operation.role === 'length' && call.type.fields.length === 0) {
    const test = cheapTest(call, question);
    return test && { kind: 'stored', count, question, list: call.list, call, test };
  }
  // A class may read its own fields as it likes.
  if (member.type !== 'MemberExpression' || member.object.type === 'ThisExpression') return undefined;
  const [list, name] = [member.object, keyName(member) ?? ''];
  if (!COUNT_NAME.test(name) || !present(shapeOf(list)).every(({ keys }) => keys?.().includes('isEmpty')))
    return undefined;
  const [declaration, other] = classesOf(list);
  const test = declaration && !other ? emptinessTestFor(declaration, name, member !== count, fileOf(count)) : undefined;
  return test && { kind: 'stored', count, question, list, test };
}

/** With `always`, stored lengths count too. */
export function findWastedCounts(file: File, always: boolean): WastedCount[] {
  const found: (WastedCount | undefined)[] = [];
  for (const call of callsNamed(file, ['filter'])) found.push(findFilterCount(call));
  for (const copy of arrayCopiesRead(file)) found.push(findCopyCount(copy));
  const sites = new Set(listSites(file, 'length'));
  const mayCount = (node: Node) =>
    sites.has(node) || COUNT_NAME.test((node.type === 'CallExpression' ? calledName(node) : keyName(node)) ?? '');
  const hasOwnTest = always && file.text.includes('isEmpty');
  for (const node of hasOwnTest ? callsAndMembers(file).filter(mayCount) : sites)
    found.push(findLinearCount(node) ?? (always ? findStoredCount(node) : undefined) ?? findConvertedCount(node));
  return found.filter(count => count !== undefined);
}
