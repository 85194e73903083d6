// A count that is worked out in full, where emptiness or a stored size would do.
import { FEW, isShort } from '../flow/turn-count.ts';
import { classesOf, functionOf } from '../lists/definitions.ts';
import { emptinessTestFor } from '../lists/inference/stored-length.ts';
import type { ListCall, Operation } from '../lists/list-type.ts';
import { knownCallAt, siblingOf } from '../lists/operations.ts';
import { is, mayBe, present } from '../lists/shapes/shape.ts';
import { shapeOf } from '../lists/shapes/values.ts';
import { callsAndMembers, listSites } from '../lists/sites.ts';
import {
  consumerOf,
  isCondition,
  isWritten,
  keyName,
  methodCall,
  numberOf,
  unwrap,
  wrapped,
  type MethodCall,
  type Node,
} from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { answerForLowest, comparisonOf } from '../syntax/comparison.ts';
import { linted } from '../syntax/file.ts';
import { builtInCalled, globalName } from '../syntax/scope.ts';
import { survey } from '../syntax/survey.ts';

/** A use of a count that only tells empty from non-empty. */
export interface Question {
  /** The whole test. */
  node: Node;
  /** Its answer for an empty list, and for a count that is undefined because an optional chain ended early. */
  ifEmpty: boolean;
  ifMissing: boolean;
}

export function questionAbout(count: Node): Question | undefined {
  const fallback = consumerOf(count);
  if (
    fallback.type === 'LogicalExpression' &&
    fallback.operator === '??' &&
    fallback.left === wrapped(count) &&
    numberOf(fallback.right) === 0
  ) {
    const question = questionAbout(fallback);
    return question && { ...question, ifMissing: question.ifEmpty };
  }
  const comparison = comparisonOf(count);
  if (comparison) {
    const ifEmpty = answerForLowest(0, comparison.relation, numberOf(comparison.other) ?? NaN);
    return ifEmpty === undefined
      ? undefined
      : { node: comparison.node, ifEmpty, ifMissing: comparison.relation === '!==' };
  }
  let [node, ifEmpty] = [wrapped(count), false];
  const parent = consumerOf(count);
  if (parent.type === 'CallExpression' && parent.arguments[0] === node && builtInCalled(parent) === 'Boolean')
    node = parent;
  else if (!isCondition(count)) return undefined;
  while (node.parent?.type === 'UnaryExpression' && node.parent.operator === '!')
    [node, ifEmpty] = [node.parent, !ifEmpty];
  return { node, ifEmpty, ifMissing: ifEmpty };
}

export type WastedCount =
  | {
      kind: 'linear' | 'stored';
      count: Node;
      question: Question;
      list: Node;
      test: Operation | undefined;
      call?: ListCall;
    }
  | { kind: 'bounded'; count: Node; list: Node; bound: number }
  | { kind: 'filter'; count: Node; question: Question; list: Node; filter: MethodCall }
  | { kind: 'copy'; count: Node; list: Node };

/** The Set or Map that an expression copies into an array. */
export function copiedCollection(copy: Node): Node | undefined {
  const [only, another] =
    copy.type === 'ArrayExpression'
      ? copy.elements
      : copy.type === 'CallExpression' && builtInCalled(copy) === 'Array.from'
        ? copy.arguments
        : [];
  const source = another
    ? undefined
    : only?.type === 'SpreadElement'
      ? copy.type === 'ArrayExpression'
        ? only.argument
        : undefined
      : copy.type === 'CallExpression'
        ? only
        : undefined;
  const view = source && methodCall(unwrap(source));
  return (
    (view &&
    /^(?:keys|values|entries)$/.test(view.name) &&
    view.args.length === 0 &&
    globalName(view.receiver) !== 'Object'
      ? view.receiver
      : source) ?? undefined
  );
}

/** `filter(…).length` as a test, and the length of a Set or Map that is copied for it. */
function findBuiltInCount(count: Node): WastedCount | undefined {
  if (count.type !== 'MemberExpression' || keyName(count) !== 'length' || isWritten(count)) return undefined;
  const array = unwrap(count.object);
  const filter = methodCall(array);
  if (filter?.name !== 'filter') {
    const list = copiedCollection(array);
    return list && is(shapeOf(list), 'set', 'map') ? { kind: 'copy', count, list } : undefined;
  }
  const question = questionAbout(count);
  const [test] = filter.args;
  if (!question || !test || isShort(filter.receiver)) return undefined;
  const shape = present(shapeOf(filter.receiver));
  const isPredicate = functionOf(test) !== undefined || globalName(test) === 'Boolean' || is(shapeOf(test), 'function');
  const isArray =
    is(shape, 'array') ||
    (isPredicate &&
      mayBe(shape, 'array') &&
      shape.every(({ origins }) => !origins?.().some(({ via }) => via === 'type') && !knownCallAt(count)));
  return isArray ? { kind: 'filter', count, question, list: filter.receiver, filter } : undefined;
}

function cheapTest(call: ListCall, at: Node): Operation | undefined {
  const test = call.operation.isExact
    ? [siblingOf(call, 'isEmpty'), siblingOf(call, 'isNonEmpty')].filter(each => each && !each.linear)
    : [];
  return (questionAbout(at)?.ifEmpty ? test[0] : test.at(-1)) ?? undefined;
}

/** The length of a list that is only compared with a constant. With `always`, a stored length counts too. */
function findListCount(count: Node, always: boolean): WastedCount | undefined {
  const question = questionAbout(count);
  const bound = question ? undefined : numberOf(comparisonOf(count)?.other);
  if (!question && (bound === undefined || bound < 1 || bound > FEW)) return undefined;
  const call = knownCallAt(count);
  if (call?.operation.role === 'length' && call.operation.linear) {
    return question
      ? { kind: 'linear', count, question, list: call.list, call, test: cheapTest(call, count) }
      : { kind: 'bounded', count, list: call.list, bound: bound! };
  }
  if (!always || !question) return undefined;
  if (call?.operation.role === 'length' && call.type.fields.length === 0) {
    const test = cheapTest(call, count);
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
  const test = declaration && !other ? emptinessTestFor(declaration, keyName(member)!, member !== count) : undefined;
  return test && { kind: 'stored', count, question, list: member.object, test };
}

const ARRAY_MAKERS = new Set(['filter', 'from']);

export function findWastedCounts(always: boolean): WastedCount[] {
  const arrays = [...callsNamed(ARRAY_MAKERS), ...survey().spreads.map(({ parent }) => parent)];
  const hasOwnTest = always && linted().file.text.includes('isEmpty');
  return [
    ...[...new Set(arrays.map(consumerOf))].map(findBuiltInCount),
    ...(hasOwnTest ? callsAndMembers() : listSites()).map(count => findListCount(count, always)),
  ].filter(found => found !== undefined);
}
