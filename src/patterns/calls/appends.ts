// A call in a loop that copies a growing collection on every iteration, to add to it.
import { nameOfCallee } from '../../flow/costs/arguments.ts';
import { summariesOf, type Work } from '../../flow/costs/summaries.ts';
import { longRepetitionsAround, testsPassedAt } from '../../flow/iteration-count.ts';
import type { Collection, Part } from '../../flow/parts.ts';
import { isRuledOut } from '../../flow/shown-by-tests.ts';
import { mentionsIn } from '../../flow/stability.ts';
import {
  calledName,
  consumerOf,
  isEmptyLiteral,
  isFunction,
  isWritten,
  methodOn,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import type { File } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { builtInCalled, homeOf, rootOf, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { ancestorsBelow, byPosition, contains, descendants, functionAround, resultsOf } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { isEnumerated } from '../../values/shape.ts';
import { copyAt } from '../append/copies.ts';
import { repeatedCalls, type RepeatedCall } from './repeated-calls.ts';

export interface AppendByCopy extends Work {
  collection: Collection;
  /** Whether the copy is returned, rather than stored where the original was. */
  isReturned: boolean;
}

const COPY_TEXT = /\.\.\.|\.concat\(|(?:Set|Map|assign)\(/;
const APPEND_TEXT =
  /(?<![\w#])([\w#]+) = [^;=]{0,60}?(?:\.\.\.[\w.#]*\1\b|\1\.concat\(|(?:Set|Map|assign)\([^;)]*\1\b)|(?:return|=>|:) \(?(?:\[\s*\.\.\.[\w.]+,|[\w.]+\.concat\(|\{\s*\.\.\.[\w.]+,\s*\[)/;

/** Whether a piece of a file's text leaves room for such a copy. It only saves parsing the file. */
function mayHoldAppends(text: string): boolean {
  return COPY_TEXT.test(text) && APPEND_TEXT.test(text);
}

function isInResult(copy: Node): boolean {
  let parent = consumerOf(copy);
  while (/^(?:Property|ObjectExpression|ConditionalExpression)$/.test(parent.type)) parent = consumerOf(parent);
  return parent.type === 'ReturnStatement' || parent.type === 'ArrowFunctionExpression';
}

const possibleCopiesIn = memo((file: File): Node[] =>
  [...surveyOf(file).copies, ...callsNamed(file, ['concat', 'assign'])]
    .filter(node => {
      const parent = consumerOf(node);
      const isStored = parent.type === 'AssignmentExpression' && isPath(parent.left);
      return (
        isStored || (isInResult(node) && (node.type !== 'ObjectExpression' || node.properties.some(isComputedKey)))
      );
    })
    .sort(byPosition),
);

function isComputedKey(property: Node): boolean {
  return property.type === 'Property' && property.computed;
}

/** Whether the function also cuts the collection down or starts it afresh, so that it need not grow. */
function isCappedIn(list: Node, fn: FunctionNode, copy: Node): boolean {
  return mentionsIn(list, fn.body).some(
    mention =>
      (isWritten(mention) && !contains(consumerOf(mention), copy)) ||
      /^(?:shift|pop|splice|delete)$/.test(methodOn(mention)?.name ?? ''),
  );
}

/** Whether a function makes the copy only for one kind of argument, which the loop may never give it. */
function isForOneKind(copy: Node, fn: FunctionNode): boolean {
  const testsParameter = (test: Node) =>
    builtInCalled(test) === 'Array.isArray' && variableOf((test as Call).arguments[0])?.defs[0]?.node === fn;
  return ancestorsBelow(copy, fn).some(outer => testsPassedAt(outer, copy).some(testsParameter));
}

function appendAt(node: Node): AppendByCopy | undefined {
  const { parts = [], collection } = copyAt(node) ?? {};
  const fn = functionAround(node);
  const parent = consumerOf(node);
  const isReturned = parent.type !== 'AssignmentExpression';
  const isOld = ({ kind, node: source }: Part) =>
    (kind === 'items' || kind === 'either') && isPath(source) && (isReturned || isSame(source, parent.left));
  const old = isReturned ? parts.slice(0, 1).find(isOld) : parts.find(isOld);
  if (!collection || !fn || !old || longRepetitionsAround(node).length > 0 || isCappedIn(old.node, fn, node))
    return undefined;
  if (isForOneKind(node, fn)) return undefined;
  // The caller never sees what a function assigns to its own variables.
  const target = isReturned ? undefined : variableOf(old.node);
  if (target && homeOf(target) === fn) return undefined;
  // Merging into an object is how records are patched, and a record has only so many fields.
  const isEntryOf = (read: Node, key: Node) =>
    read.type === 'MemberExpression' &&
    isSame(read.object, old.node) &&
    isSame(read.property, key) &&
    isRuledOut(read, undefined);
  const isNewKey = (part: Part) =>
    part.kind === 'entry' &&
    isComputedKey(part.node) &&
    !isEnumerated(shapeOf(part.key)) &&
    !descendants(part.value).some(read => isEntryOf(read, part.key));
  const grows = collection === 'object' ? parts.some(isNewKey) : parts.length > 1;
  return grows ? { node, list: old.node, collection, isReturned } : undefined;
}

const APPENDS = summariesOf<AppendByCopy>({
  candidatesIn: possibleCopiesIn,
  workAt: appendAt,
  mayBeIn: mayHoldAppends,
  hops: 0,
});

/** Whether a call's result takes the place of its argument, by assignment or as a fold's accumulator. */
function isCarried({ node, repetition, cost }: RepeatedCall<AppendByCopy>): boolean {
  const parent = consumerOf(node);
  const { repeated, callbackLoop } = repetition;
  const isFolded = callbackLoop?.seed !== undefined && isFunction(repeated) && resultsOf(repeated).includes(node);
  const target = parent.type === 'AssignmentExpression' ? parent.left : isFolded ? repeated.params[0] : undefined;
  return (
    target !== undefined &&
    cost.chain.length === 1 &&
    cost.inputs.some(input => isSame(input, rootOf(target))) &&
    (node as Call).arguments.some(argument => isSame(argument, target))
  );
}

/** Whether the loop may empty the collection between calls, as one that fills a batch does. */
function isResetIn({ repetition: { repeated }, cost: { work } }: RepeatedCall<AppendByCopy>): boolean {
  const name = nameOfCallee(work.list);
  return descendants(repeated).some(node =>
    node.type === 'CallExpression'
      ? /^_?(?:clear|reset|flush|drain)/.test(calledName(node) ?? '')
      : node.type === 'AssignmentExpression' && nameOfCallee(node.left) === name && isEmptyLiteral(node.right),
  );
}

function mayAppend(call: Call): boolean {
  const parent = consumerOf(consumerOf(call).type === 'AwaitExpression' ? consumerOf(call) : call);
  if (call.arguments.length === 0) return false;
  return parent.type === 'AssignmentExpression'
    ? call.arguments.some(argument => isSame(argument, parent.left))
    : /^(?:ExpressionStatement|ArrowFunctionExpression|ReturnStatement|LogicalExpression)$/.test(parent.type);
}

export function findAppendingCalls(file: File): RepeatedCall<AppendByCopy>[] {
  return repeatedCalls(
    file,
    APPENDS,
    call => mayAppend(call) || APPENDS.isSuspect(file, calledName(call) ?? ''),
    found => (found.cost.work.isReturned ? isCarried(found) : !isResetIn(found)),
  );
}
