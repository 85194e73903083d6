// Uses of a count that only tell empty from non-empty, or compare it with a small number.
import {
  consumerOf,
  isCondition,
  isOptional,
  isWritten,
  keyName,
  numberOf,
  wrapped,
  type Node,
} from '../syntax/ast.ts';
import { answerForLowest, comparisonOf } from '../syntax/comparison.ts';
import { builtInCalled, isPublic, resolved, variableOf, type Variable } from '../syntax/scope.ts';
import { constantHolding } from './place.ts';
import { FEW } from './sizes.ts';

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

/** A constant that holds a count, or an array to be counted, with all that is asked of it. */
export interface Held {
  variable: Variable;
  questions: Question[];
}

/** The questions about a value that is kept in a constant, where `countOf` each read of it is asked nothing else. */
function heldQuestions(value: Node, countOf: (read: Node) => Node | undefined): Held | undefined {
  const parent = consumerOf(value);
  const references = parent.type === 'VariableDeclarator' ? variableOf(parent.id)?.references : undefined;
  // Nearly every constant has some other use, which shows without sorting them all.
  const isOnlyCounted = references?.every(({ init, identifier }) => init === true || countOf(identifier));
  const holder = isOnlyCounted ? constantHolding(value) : undefined;
  if (!holder || isPublic(holder.variable) || holder.reads.length === 0) return undefined;
  const questions = holder.reads.flatMap(read => {
    const count = countOf(read);
    return (count && !isOptional(count) ? questionAbout(count) : undefined) ?? [];
  });
  return questions.length === holder.reads.length ? { variable: holder.variable, questions } : undefined;
}

/** The question that is asked of a value. A value that is held is asked the first of its questions. */
export function asked(
  value: Node,
  countOf: (node: Node) => Node | undefined,
): { question: Question; held?: Held } | undefined {
  const count = countOf(value);
  const question = count && questionAbout(count);
  if (question) return { question };
  const held = isOptional(value) ? undefined : heldQuestions(value, countOf);
  const ifEmpty = held?.questions[0]!.ifEmpty ?? false;
  return held && { held, question: { node: wrapped(value), ifEmpty, ifMissing: ifEmpty } };
}

export const isCountField = (node: Node): boolean => /^(?:length|size)$/.test(keyName(node) ?? '');

/** The `length` that is read from an array. */
export function lengthOf(array: Node): Node | undefined {
  const member = consumerOf(array);
  const isRead = member.type === 'MemberExpression' && member.object === wrapped(array) && !isWritten(member);
  return isRead && keyName(member) === 'length' ? member : undefined;
}

/** The small numbers that are all that a count is compared with, by an operator or by a `switch`. */
function boundsOn(count: Node): number[] | undefined {
  const parent = consumerOf(count);
  const others =
    parent.type === 'SwitchStatement' ? parent.cases.flatMap(({ test }) => test ?? []) : [comparisonOf(count)?.other];
  const bounds = others.map(other => (other && numberOf(resolved(other))) ?? NaN);
  if (bounds.length > 0 && bounds.every(bound => bound >= 0 && bound <= FEW)) return bounds;
  return questionAbout(count) && [0];
}

/** The largest number that a count is compared with, where it has no other use. It may be kept in a constant first. */
export function smallBoundOn(count: Node): number | undefined {
  const holder = consumerOf(count).type === 'VariableDeclarator' ? constantHolding(count) : undefined;
  const uses = holder && !isPublic(holder.variable) ? holder.reads : [count];
  let largest: number | undefined;
  for (const use of uses) {
    const bounds = boundsOn(use);
    if (!bounds) return undefined;
    largest = Math.max(largest ?? 0, ...bounds);
  }
  return largest;
}
