// The steps that a function takes along a list: by a loop, by recursion or through another function.
import { importOf } from '../../project/imports.ts';
import {
  calledName,
  callOf,
  consumerOf,
  isLoop,
  isWritten,
  keyName,
  methodCall,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { memberHolding, writtenName } from '../../syntax/function-names.ts';
import { memo } from '../../syntax/memo.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { builtInCalled, resolved, variableOf } from '../../syntax/scope.ts';
import { closest, contains, descendants } from '../../syntax/tree.ts';
import { calleeOf, functionOf, ITERATOR } from '../../values/definitions.ts';
import { BACK_LINK } from '../links.ts';
import { ITERATION_NAME, roleNamed } from '../names.ts';
import { freeFunctionOf, makersOfValue, methodsIn } from './methods.ts';
import { stepAt, type ListStep } from './steps.ts';

export interface Walk extends ListStep {
  /** The assignment that moves a cursor on, or the function's use of itself. */
  at: Node;
}

/** In characters. A function that does much besides walking, or besides calling a walker, is no plain operation. */
const LONGEST_OPERATION = 2500;
const LONGEST_DELEGATION = 500;
/** An operation takes a list and a thing or two more, besides an accumulator or a default. */
const MOST_PARAMETERS = 4;
const MOST_REACHED = 12;

export function mayBeOperation({ range, params }: FunctionNode): boolean {
  return range[1] - range[0] <= LONGEST_OPERATION && params.length <= MOST_PARAMETERS;
}

export function isBrief({ range }: FunctionNode): boolean {
  return range[1] - range[0] <= LONGEST_DELEGATION;
}

export const nodesIn = memo((fn: FunctionNode): Node[] => (mayBeOperation(fn) ? descendants(fn.body) : []));

/** What a function passes on to itself at a node. */
function recursionOperands(fn: FunctionNode, node: Node): Node[] {
  const name = memberHolding(fn) && writtenName(fn);
  const method = methodCall(node);
  if (method) return method.name === name ? [method.receiver, ...method.args] : [];
  if (node.type === 'MemberExpression')
    return name !== undefined && keyName(node) === name && !callOf(node) ? [node.object] : [];
  if (node.type !== 'CallExpression' || node.arguments.length === 0) return [];
  const declaration = variableOf(node.callee)?.defs.find(({ type }) => type !== 'Type')?.node;
  const isInside = declaration && contains(declaration, node) && functionOf(node.callee);
  return isInside ? node.arguments : [];
}

function walksAt(fn: FunctionNode, node: Node): Walk[] {
  if (node.type !== 'AssignmentExpression')
    return recursionOperands(fn, node)
      .flatMap(operand => stepAt(operand) ?? [])
      .map(step => ({ ...step, at: node }));
  const loop = closest(node, isLoop);
  const step = loop && contains(fn, loop) ? stepAt(node.right, node.left) : undefined;
  // `cell.next = cell.next.next` drops a cell, and moves nothing.
  return step && isSame(step.from, node.left) && keyName(node.left) !== (step.link ?? '')
    ? [{ ...step, at: node }]
    : [];
}

const ownWalksOf = memo((fn: FunctionNode): Walk[] => nodesIn(fn).flatMap(node => walksAt(fn, node)));

function isIterated(value: Node): boolean {
  const parent = consumerOf(value);
  if (parent.type === 'SpreadElement') return parent.parent.type !== 'ObjectExpression';
  if (parent.type === 'YieldExpression') return parent.delegate;
  if (parent.type === 'VariableDeclarator') return parent.id.type === 'ArrayPattern';
  return parent.type === 'ForOfStatement' || /^(?:Array\.from|Set|Map)$/.test(builtInCalled(parent) ?? '');
}

/** The function that a node runs on behalf of the same list. */
export function delegateAt(node: Node): FunctionNode | undefined {
  const ownMethod = (self: Node, name: string | undefined) => {
    const [maker] = makersOfValue(self);
    return maker && methodsIn(maker).get(name ?? '');
  };
  if (node.type === 'ThisExpression') return isIterated(node) ? ownMethod(node, ITERATOR)?.fn : undefined;
  if (node.type === 'MemberExpression') {
    const method =
      node.object.type === 'ThisExpression' && !isWritten(node) ? ownMethod(node.object, keyName(node)) : undefined;
    return method?.isGetter ? method.fn : undefined;
  }
  if (node.type !== 'CallExpression') return undefined;
  const [name, method] = [calledName(node) ?? '', methodCall(node)];
  if (method && resolved(method.receiver).type === 'ThisExpression') return ownMethod(method.receiver, name)?.fn;
  const isImported = importOf(node.callee) !== undefined;
  const isWorthReading = roleNamed(name) !== undefined || ITERATION_NAME.test(name) || /array|last/i.test(name);
  if (isImported && !isWorthReading) return undefined;
  const isOnField = method?.receiver.type === 'MemberExpression' && isPath(method.receiver) && isWorthReading;
  return isOnField ? calleeOf(node.callee) : freeFunctionOf(node.callee);
}

/** A function and those that it runs, nearest first. */
export const reachOf = memo((fn: FunctionNode): FunctionNode[] => {
  const reached = new Set([fn]);
  for (const each of reached) {
    const delegates = isBrief(each) || roleNamed(writtenName(each)) !== undefined || ownWalksOf(each).length > 0;
    for (const node of delegates ? nodesIn(each) : []) {
      const other = reached.size < MOST_REACHED ? delegateAt(node) : undefined;
      if (other) reached.add(other);
    }
  }
  return [...reached];
});

export const walksOf = memo((fn: FunctionNode): Walk[] => reachOf(fn).flatMap(ownWalksOf));

/** The walk that goes forwards, by the likeliest link. */
export function forwardWalk(walks: readonly Walk[]): Walk | undefined {
  const forward = walks.filter(({ link }) => !BACK_LINK.test(link ?? ''));
  return (
    forward.find(({ isEvident, link }) => isEvident && link) ??
    forward.find(({ isEvident }) => isEvident) ??
    forward[0] ??
    walks[0]
  );
}
