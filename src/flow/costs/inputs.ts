// What decides which collection an expression stands for, and so whether it is the same one each time.
import { exportOf } from '../../project/imports.ts';
import {
  calledName,
  consumerOf,
  isEmptyLiteral,
  isFunction,
  methodCall,
  numberOf,
  ownerOf,
  unwrap,
  type Node,
} from '../../syntax/ast.ts';
import { isSame } from '../../syntax/same.ts';
import { builtInCalled, isReassigned, reassignmentsIn, resolved, variableOf } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';
import { FOLDS } from '../../values/built-ins.ts';
import { isInIteration, type Repetition } from '../repetition.ts';

/** Methods whose result is as long as their receiver, give or take. */
const REBUILDERS =
  /^(?:map|filter|flatMap|flat|concat|sort|reverse|toSorted|toReversed|keys|values|entries|toArray|split)$/;
const REBUILDING_FUNCTIONS = /^(?:Array\.from|Object\.(?:keys|values|entries|getOwnPropertyNames)|Set|Map)$/;
const GETTERS = /^_?(?:get|list|all)(?:[A-Z]|$)/;

/** The collection from which an expression makes another, as `[...map]` and `Object.keys(record)` do. */
export function rebuiltFrom(expression: Node): Node | undefined {
  const node = unwrap(expression);
  if (node.type === 'ArrayExpression')
    return node.elements.find(element => element?.type === 'SpreadElement')?.argument;
  if ('arguments' in node && REBUILDING_FUNCTIONS.test(builtInCalled(node) ?? '')) return node.arguments[0];
  const method = methodCall(node);
  if (method?.name === 'slice') {
    const [start, end] = method.args;
    // From an earlier length, it holds only what has been added since.
    const isNewPart = start !== undefined && ownerOf(resolved(start), 'length') !== undefined;
    return (!end && !isNewPart) || numberOf(start) === 0 ? method.receiver : undefined;
  }
  return method && REBUILDERS.test(method.name) && !exportOf(method.receiver)?.package.match(/^[^.]/)
    ? method.receiver
    : undefined;
}

/** The collection behind any copies and fallbacks that are written in place. */
export function originalOf(expression: Node): Node {
  let node = unwrap(expression);
  for (let next: Node | undefined = node; next; next = rebuiltFrom(node) ?? withoutFallback(node)) node = unwrap(next);
  return node;
}

function withoutFallback(node: Node): Node | undefined {
  return node.type === 'LogicalExpression' && node.operator !== '&&' && isEmptyLiteral(node.right)
    ? node.left
    : undefined;
}

/** The value that a constant is given, or is taken out of by a pattern. */
function valueBehind(name: Node): Node | undefined {
  const variable = variableOf(name);
  const declarator = variable?.defs.length === 1 && !isReassigned(variable) ? variable.defs[0]!.node : undefined;
  return (declarator?.type === 'VariableDeclarator' && declarator.init) || undefined;
}

function partsOf(node: Node): Node[] | undefined {
  if (node.type === 'Literal') return [];
  if (node.type === 'MemberExpression') return node.computed ? [node.object, node.property] : [node.object];
  if (node.type === 'LogicalExpression' && node.right.type === 'Literal') return [node.left];
  if (node.type !== 'CallExpression') return undefined;
  const name = calledName(node) ?? '';
  if (!GETTERS.test(name) && !(node.arguments.length === 0 && /[^su]s$/.test(name))) return undefined;
  return [methodCall(node)?.receiver ?? node.callee, ...node.arguments];
}

/**
 * The variables and `this` that pick a collection, with the constants that `scope` declares seen through. Nothing is
 * given where the collection may be a new one each time.
 */
export function inputsOf(collection: Node, scope: Node): Node[] | undefined {
  const inputs: Node[] = [];
  const seen = new Set([originalOf(collection)]);
  for (const node of seen) {
    const value = valueBehind(node);
    const isInput =
      node.type === 'ThisExpression' || (node.type === 'Identifier' && !(value && contains(scope, value)));
    const parts = isInput ? [] : value ? [value] : partsOf(node);
    if (!parts) return undefined;
    if (isInput) inputs.push(node);
    for (const part of parts) seen.add(originalOf(part));
  }
  return inputs;
}

function isAdding(call: Node): boolean {
  return (
    call.type === 'CallExpression' && !/^_?(?:get|find|next|parent|child|step|resolve)/.test(calledName(call) ?? '')
  );
}

/** Whether an assignment gives a variable a copy of what it held. */
function isUpdate(write: Node): boolean {
  const parent = consumerOf(write);
  if (parent.type !== 'AssignmentExpression') return false;
  const value = originalOf(parent.right);
  // As in `all = add(all, item)`. With one argument, it is more often a step to a parent or a child.
  const args = value.type === 'CallExpression' && value.arguments.length > 1 ? value.arguments : [];
  return isSame(value, write) || (isAdding(value) && args.some(argument => isSame(argument, write)));
}

/** Whether an input stands for one collection, or for its successive versions, on every iteration. */
export function isSteady(input: Node, repetition: Repetition): boolean {
  const { repeated, callbackLoop } = repetition;
  if (input.type === 'ThisExpression') return true;
  const variable = variableOf(input);
  const binding = variable?.identifiers[0];
  if (!binding) return true;
  if (!isInIteration(repetition, binding)) return reassignmentsIn(variable, repeated).every(isUpdate);
  const position = isFunction(repeated) ? repeated.params.findIndex(parameter => parameter === binding) : -1;
  if (position < 0 || !callbackLoop || (!callbackLoop.isBuiltIn && position > 0)) return false;
  // A fold's accumulator, or the array itself, which a callback gets last.
  return FOLDS.has(callbackLoop.method)
    ? position === 3 || (position === 0 && callbackLoop.seed !== undefined && !callbackLoop.accumulator)
    : position === 2;
}

export function staysTheSame(collection: Node, repetition: Repetition): boolean {
  return inputsOf(collection, repetition.repeated)?.every(input => isSteady(input, repetition)) === true;
}
