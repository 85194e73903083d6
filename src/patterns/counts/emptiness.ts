// A count that is worked out in full, where emptiness or a stored size would do.
import { asked, questionAbout, type Held, type Question } from '../../flow/count-questions.ts';
import { FEW, isShort } from '../../flow/iteration-count.ts';
import { emptinessTestFor } from '../../lists/inference/stored-length.ts';
import type { ListCall, Operation } from '../../lists/list-type.ts';
import { knownCallAt, linearCallAt, siblingOf } from '../../lists/operations.ts';
import { callsAndMembers, listSites } from '../../lists/sites.ts';
import {
  consumerOf,
  isWritten,
  keyName,
  methodCall,
  numberOf,
  unwrap,
  wrapped,
  type Call,
  type MethodCall,
  type Node,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { globalName } from '../../syntax/scope.ts';
import { itself } from '../../syntax/tree.ts';
import { classesOf, functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, present } from '../../values/shape.ts';
import { copiedCollection } from '../append/copies.ts';
import { arrayCopiesRead } from '../append/copy-sites.ts';

export type WastedCount =
  | {
      kind: 'linear' | 'stored';
      count: Node;
      question: Question;
      held?: Held;
      list: Node;
      test: Operation | undefined;
      call?: ListCall;
    }
  | { kind: 'bounded'; count: Node; list: Node; bound: number }
  | { kind: 'filter'; count: Node; question: Question; held?: Held; list: Node; filter: MethodCall }
  | { kind: 'copy'; count: Node; list: Node };

function lengthOf(array: Node): Node | undefined {
  const member = consumerOf(array);
  return member.type === 'MemberExpression' &&
    member.object === wrapped(array) &&
    keyName(member) === 'length' &&
    !isWritten(member)
    ? member
    : undefined;
}

/** `filter(…).length` as a test. */
function findFilterCount(array: Call): WastedCount | undefined {
  const filter = methodCall(array);
  const [test] = filter?.args ?? [];
  const asking = asked(array, lengthOf);
  if (!filter || !asking || !test || isShort(filter.receiver)) return undefined;
  const count = lengthOf(array) ?? array;
  const shape = present(shapeOf(filter.receiver));
  const isPredicate = functionOf(test) !== undefined || globalName(test) === 'Boolean' || is(shapeOf(test), 'function');
  const isArray =
    is(shape, 'array') ||
    (isPredicate &&
      mayBe(shape, 'array') &&
      shape.every(({ origins }) => !origins?.().some(({ via }) => via === 'type') && !knownCallAt(count)));
  return isArray ? { kind: 'filter', count, ...asking, list: filter.receiver, filter } : undefined;
}

/** The length of a Set or Map that is copied for it. */
function findCopyCount(array: Node): WastedCount | undefined {
  const count = lengthOf(array);
  const list = count && copiedCollection(array);
  return list && is(shapeOf(list), 'set', 'map') ? { kind: 'copy', count, list } : undefined;
}

/** A list that is turned into an array, to ask whether that is empty. */
function findConvertedCount(array: Node): WastedCount | undefined {
  const count = array.type === 'CallExpression' ? lengthOf(array) : undefined;
  const question = count && questionAbout(count);
  const call = question && knownCallAt(array);
  return call?.operation.role === 'toArray'
    ? { kind: 'linear', count: array, question: question!, list: call.list, call, test: cheapTest(call, question!) }
    : undefined;
}

function cheapTest(call: ListCall, { ifEmpty }: Question): Operation | undefined {
  const test = call.operation.isExact
    ? [siblingOf(call, 'isEmpty'), siblingOf(call, 'isNonEmpty')].filter(each => each && !each.linear)
    : [];
  return (ifEmpty ? test[0] : test.at(-1)) ?? undefined;
}

/** The length of a list that is only compared with a constant. With `always`, a stored length counts too. */
function findListCount(count: Node, always: boolean): WastedCount | undefined {
  const { question, held } = asked(count, itself) ?? {};
  const bound = question ? undefined : numberOf(comparisonOf(count)?.other);
  if (!question && (bound === undefined || bound < 1 || bound > FEW)) return undefined;
  // Most constants that are only tested for truth are flags, and asking the checker about each would be slow.
  if (held?.questions.every(({ node }) => node.type !== 'BinaryExpression')) return undefined;
  const call = always ? knownCallAt(count) : linearCallAt(count, 'length');
  if (call?.operation.role === 'length' && call.operation.linear) {
    return question
      ? { kind: 'linear', count, question, held, list: call.list, call, test: cheapTest(call, question) }
      : { kind: 'bounded', count, list: call.list, bound: bound! };
  }
  if (!always || !question || held) return undefined;
  if (call?.operation.role === 'length' && call.type.fields.length === 0) {
    const test = cheapTest(call, question);
    return test && { kind: 'stored', count, question, list: call.list, call, test };
  }
  const member = count.type === 'CallExpression' && count.arguments.length === 0 ? unwrap(count.callee) : count;
  if (
    member.type !== 'MemberExpression' ||
    !/size|length|count/i.test(keyName(member) ?? '') ||
    !present(shapeOf(member.object)).every(({ keys }) => keys?.().includes('isEmpty'))
  )
    return undefined;
  // A class may read its own fields as it likes.
  if (member.object.type === 'ThisExpression') return undefined;
  const [declaration, other] = classesOf(member.object);
  const test =
    declaration && !other
      ? emptinessTestFor(declaration, keyName(member)!, member !== count, fileOf(count))
      : undefined;
  return test && { kind: 'stored', count, question, list: member.object, test };
}

export function findWastedCounts(file: File, always: boolean): WastedCount[] {
  const found: (WastedCount | undefined)[] = [];
  for (const call of callsNamed(file, ['filter'])) found.push(findFilterCount(call));
  for (const copy of arrayCopiesRead(file)) found.push(findCopyCount(copy));
  const hasOwnTest = always && file.text.includes('isEmpty');
  for (const node of hasOwnTest ? callsAndMembers(file) : listSites(file))
    found.push(findListCount(node, always) ?? findConvertedCount(node));
  return found.filter(count => count !== undefined);
}
