// The role of a function that evidently walks a list but cannot be tried on a model of it: a hybrid, a list of closures,
// one built on a package's pairs. Its code shows the cost, and its name what the walk is for. That is enough to report.
import type { Role } from '../../project/settings-format.ts';
import {
  calledName,
  consumerOf,
  isOptional,
  isWritten,
  keyName,
  numberOf,
  unwrap,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { fileOf } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { declaratorOf, referencedBy, rootOf, variableOf } from '../../syntax/scope.ts';
import { contains, functionAround } from '../../syntax/tree.ts';
import { roleNamed } from '../names.ts';
import { definitionsNamed } from './methods.ts';
import { startsOfWalks } from './starts.ts';
import { nodesIn, reachOf, walksOf, type Walk } from './walks.ts';

function movesByOne(node: Node): boolean {
  if (node.type === 'UpdateExpression') return true;
  const isSum =
    (node.type === 'BinaryExpression' || node.type === 'AssignmentExpression') && /^[+-]=?$/.test(node.operator);
  return isSum && (numberOf(node.left) === 1 || numberOf(node.right) === 1);
}

/** Whether a function reads a field or an outer variable before it sets it, as one with a cache does. */
function remembers(fn: FunctionNode): boolean {
  const outlives = (node: Node) =>
    node.type === 'MemberExpression' || !contains(fn, variableOf(node)?.identifiers[0] ?? fn);
  const written = nodesIn(fn).filter(
    node => (node.type === 'MemberExpression' || node.type === 'Identifier') && isWritten(node) && outlives(node),
  );
  return written.some(
    target => !isWritten(nodesIn(fn).find(node => node.type === target.type && isSame(node, target)) ?? target),
  );
}

const isParameter = (node: Node) => variableOf(node)?.defs[0]?.type === 'Parameter';

/** `cell.key === key` looks for an element, and counts no positions. */
function comparesElement(node: Node): boolean {
  if (node.type !== 'BinaryExpression' || !/^[=!]=/.test(node.operator)) return false;
  const sides = [unwrap(node.left), unwrap(node.right)];
  const isOfCell = (side: Node) =>
    /^(?:Member|Call)Expression$/.test(side.type) &&
    rootOf(side.type === 'CallExpression' ? side.callee : side).type !== 'ThisExpression';
  return sides.some(isParameter) && sides.some(isOfCell);
}

/** Whether a parameter is used as a number. An insertion at a position walks only so far, or has a shortcut. */
function usesPosition(node: Node): boolean {
  const parent = isParameter(node) && referencedBy(node) ? consumerOf(node) : undefined;
  if (parent?.type !== 'BinaryExpression') return parent?.type === 'UpdateExpression';
  const other = unwrap(parent.left) === node ? parent.right : parent.left;
  return (
    /^[-+<>]=?$/.test(parent.operator) ||
    numberOf(other) !== undefined ||
    numberOf(declaratorOf(variableOf(other))?.init) !== undefined
  );
}

/** `this.rest.size()` may ask an array or another collection. It walks if the chain has an end: a test, or its own object. */
function hasEnd({ at, link }: Walk): boolean {
  const member = at.type === 'CallExpression' ? unwrap(at.callee) : at;
  const fn = functionAround(at);
  if (member.type !== 'MemberExpression' || keyName(unwrap(member.object)) !== link || !fn) return true;
  const isTest = (node: Node) =>
    keyName(node) === link && (consumerOf(node).type !== 'MemberExpression' || isOptional(consumerOf(node)));
  return nodesIn(fn).some(isTest) || definitionsNamed(fileOf(at), keyName(member) ?? '').length > 1;
}

/** Whether the code joins a cell on: it sets a link, or builds a cell around the result of its recursion. */
function addsCell(nodes: readonly Node[], walks: readonly Walk[]): boolean {
  const setsLink = (node: Node) =>
    node.type === 'CallExpression'
      ? /^set_?(?:next|tail|cdr|rest|link)/i.test(calledName(node) ?? '')
      : node.type === 'AssignmentExpression' &&
        walks.some(({ link }) => link !== undefined && keyName(node.left) === link);
  const isRebuilt = ({ at }: Walk) =>
    at.type === 'CallExpression' && /^(?:(?:Call|New|Array)Expression|Property)$/.test(consumerOf(at).type);
  return nodes.some(setsLink) || walks.some(isRebuilt);
}

/** `arity` counts the arguments other than the list. */
export function roughRoleOf(fn: FunctionNode, name: string, arity: number): Role | undefined {
  const role = roleNamed(name);
  const walks = role ? walksOf(fn).filter(walk => walk.isEvident && hasEnd(walk)) : [];
  if (walks.length === 0 || startsOfWalks(fn).length === 0) return undefined;
  const nodes = reachOf(fn).flatMap(nodesIn);
  if (role === 'length' || role === 'index') {
    const counts = nodes.some(node => movesByOne(node) || keyName(node) === 'length');
    const isPlain = counts && !nodes.some(comparesElement) && !reachOf(fn).some(remembers);
    return isPlain && arity === (role === 'index' ? 1 : 0) && (role === 'length' || nodes.some(movesByOne))
      ? role
      : undefined;
  }
  return arity > 0 && !nodesIn(fn).some(usesPosition) && addsCell(nodes, walks) ? role : undefined;
}
