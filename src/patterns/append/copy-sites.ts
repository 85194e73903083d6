// Where the linted file may copy a collection. Only spelling is looked at, so most files are ruled out cheaply.
import { mayRepeat } from '../../flow/repetition.ts';
import { mayUseHelpers } from '../../lists/calls.ts';
import {
  calledName,
  consumerOf,
  isFunction,
  isNamed,
  keyName,
  soleResult,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import type { File } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { FOLDS } from '../../values/built-ins.ts';
import { MERGING } from './guessed-copies.ts';
import { promiseOf, rerunsOf } from './reruns.ts';

const COPYING_METHODS = ['concat', 'slice', 'from', 'add', 'set', ...MERGING];

function mayCopy(call: Call): boolean {
  const callee = unwrap(call.callee);
  if (MERGING.includes(calledName(call)!)) return call.arguments[0]?.type === 'ObjectExpression';
  if (callee.type !== 'MemberExpression') return false;
  const name = keyName(callee);
  if (name === 'add' || name === 'set') return unwrap(callee.object).type === 'NewExpression';
  return name !== 'slice' || call.arguments.length === 0;
}

/** Whether a value is spelled like `add(items, item)`. */
function isUpdateOf(name: Node | undefined, value: Node | undefined): value is Call {
  return (
    value?.type === 'CallExpression' &&
    name?.type === 'Identifier' &&
    value.callee.type === 'Identifier' &&
    value.arguments.length === 2 &&
    value.arguments.some(argument => isNamed(argument, name.name))
  );
}

/** Whether a value is computed many times, or is assigned by a function that may run many times. */
export function mayAccumulate(node: Node): boolean {
  if (mayRepeat(node)) return true;
  const isAssigned = consumerOf(node).type === 'AssignmentExpression';
  return isAssigned ? rerunsOf(node).length > 0 : promiseOf(node) !== undefined;
}

/** The expressions that may copy a collection, in code that may repeat. */
export function possibleCopies(file: File): Set<Node> {
  const { calls, copies, assignments } = surveyOf(file);
  const found = new Set<Node>();
  const note = (node: Node) => mayAccumulate(node) && found.add(node);
  for (const copy of copies) note(copy);
  for (const { left, right } of assignments) if (isUpdateOf(left, right)) note(right);
  for (const {
    arguments: [reducer],
  } of callsNamed(file, FOLDS)) {
    const result = isFunction(reducer) ? soleResult(reducer) : undefined;
    if (isFunction(reducer) && isUpdateOf(reducer.params[0], result)) note(result);
  }
  if (mayUseHelpers(file)) {
    for (const call of calls) if (call.parent.type !== 'ExpressionStatement') note(call);
  } else {
    for (const call of callsNamed(file, COPYING_METHODS)) if (mayCopy(call)) note(call);
  }
  return found;
}

const ARRAY_MAKERS = ['from', 'keys', 'values', 'entries', 'toArray'];

/** The arrays that may be copies, and are made only for one member to be read from them. */
export const arrayCopiesRead = memo((file: File) => {
  const found = new Set<Node>();
  const note = (node: Node) => consumerOf(node).type === 'MemberExpression' && found.add(node);
  for (const copy of surveyOf(file).copies) note(copy);
  for (const call of callsNamed(file, ARRAY_MAKERS)) note(call);
  return found;
});
