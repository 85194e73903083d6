// Values that may be undefined whatever their type says.
import { declarationsOf } from '../project/other-files.ts';
import {
  consumerOf,
  isFunction,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  unwrap,
  wrapped,
  type Member,
  type Node,
} from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { deletedIn } from '../syntax/fields.ts';
import { fileOf } from '../syntax/file.ts';
import { isSame } from '../syntax/same.ts';
import {
  builtInCalled,
  isReassigned,
  readsOf,
  reassignmentsOf,
  resolved,
  rootOf,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { contains, functionAround, itself, precedes, within } from '../syntax/tree.ts';
import { FOLDS } from './built-ins.ts';
import { leavesUnchanged } from './changes.ts';
import { checkedShapeOf } from './checker.ts';
import { inferred } from './shape-of.ts';
import { is, present, UNDEFINED, union, type Shape, type Variant } from './shape.ts';

/** Whether the code would throw at once if the value were missing. */
export function isDereferenced(value: Node): boolean {
  const parent = consumerOf(value);
  if (parent.type === 'MemberExpression') return parent.object === wrapped(value) && !parent.optional;
  return parent.type === 'SpreadElement' && parent.parent.type !== 'ObjectExpression';
}

/** Whether some array, which may be any other, may have lost an element between a loop's test and a node in its body. */
function mayFollowRemoval(node: Node, loop: Node): boolean {
  const home = functionAround(loop);
  return within(callsNamed(fileOf(loop), ['pop', 'shift', 'splice']), home ?? fileOf(loop).ast, itself).some(call =>
    contains(loop, call) ? precedes(call, node) : functionAround(call) !== home,
  );
}

const keepsElements = (read: Node) => leavesUnchanged(read) || /^(?:sort|reverse)$/.test(methodOn(read)?.name ?? '');

/** Whether an object may be replaced, or have a key deleted, once its keys have been listed. */
function mayLoseKeys(owner: Node, listing: Node): boolean {
  const variable = variableOf(rootOf(owner));
  const isOfOwner = (member: Node) => member.type === 'MemberExpression' && isSame(member.object, owner);
  const changes = [...(variable ? reassignmentsOf(variable) : []), ...deletedIn(fileOf(owner)).filter(isOfOwner)];
  return changes.some(change => precedes(listing, change) && contains(functionAround(listing) ?? change, change));
}

/** Whether a loop or a callback around `owner[key]` takes the key from that very owner. */
function isKeyOf(key: Node, owner: Node): boolean {
  const variable = variableOf(key);
  const binding = variable?.identifiers[0];
  const holder = binding?.parent;
  const isOwnKeys = (keys: Node | undefined) => {
    const call = keys && resolved(keys);
    return (
      call?.type === 'CallExpression' &&
      builtInCalled(call) === 'Object.keys' &&
      isSame(call.arguments[0] ?? call, owner) &&
      (variableOf(keys) ? readsOf(variableOf(keys)!) : []).every(keepsElements) &&
      !mayLoseKeys(owner, call)
    );
  };
  const loop = holder?.type === 'VariableDeclarator' ? holder.parent.parent : undefined;
  if (variable && loop?.type !== 'ForStatement' && isReassigned(variable)) return false;
  if (isFunction(holder)) {
    const { receiver: list, name = '' } = methodCall(consumerOf(holder)) ?? {};
    const isFirst = holder.params[FOLDS.has(name) ? 1 : 0] === binding;
    return list !== undefined && (isFirst ? isOwnKeys(list) : holder.params[0] !== binding && isSame(list, owner));
  }
  if (loop?.type === 'ForInStatement') return isSame(loop.right, owner) && !mayLoseKeys(owner, loop.right);
  if (loop?.type === 'ForOfStatement') return isOwnKeys(loop.right);
  if (loop?.type !== 'ForStatement' || loop.test?.type !== 'BinaryExpression') return false;
  const { operator, left, right } = loop.test;
  const start = holder?.type === 'VariableDeclarator' && holder.init ? unwrap(holder.init) : undefined;
  const last = start?.type === 'BinaryExpression' && start.operator === '-' ? start.left : undefined;
  const bound = operator === '<' ? right : operator.startsWith('>') && numberOf(right) === 0 ? last : undefined;
  const measured = bound && ownerOf(resolved(bound), 'length');
  return isSame(left, key) && measured !== undefined && isSame(measured, owner) && !mayFollowRemoval(key, loop);
}

export function mayLack({ index, keys }: Variant, name: string | undefined): boolean {
  return index !== undefined && (name === undefined || !keys?.().includes(name));
}

export function mayBeMissingFrom(member: Member): boolean {
  const name = keyName(member);
  const lacks = (variant: Variant) =>
    variant.kind === 'array' ? member.computed && !(Number(name) < (variant.size ?? 0)) : mayLack(variant, name);
  return (
    present(checkedShapeOf(member.object) ?? inferred(member.object)).some(lacks) &&
    !(member.computed && isKeyOf(member.property, member.object))
  );
}

/**
 * Adds `undefined` to an array or an object that is read from an array or a record, which may not have it. A number or
 * a string keeps its shape, so that arithmetic on it is still understood: ask `mayBeAbsent` about those.
 */
export function withAbsence(node: Node, shape: Shape): Shape {
  if (node.type !== 'MemberExpression' || !is(shape, 'array', 'set', 'map', 'object')) return shape;
  return isDereferenced(node) || isWritten(node) || !mayBeMissingFrom(node) ? shape : union([shape, UNDEFINED]);
}

/** Whether a field or a variable is declared with `!`, which tells the checker not to ask when it is set. */
export function isSetLate(node: Node): boolean {
  const isNamedValue = node.type === 'Identifier' || (node.type === 'MemberExpression' && !node.computed);
  return isNamedValue && declarationsOf(node).some(each => (each as { exclamationToken?: unknown }).exclamationToken);
}

/** Whether a `var` is read ahead of its declarations, or outside the blocks that hold them. */
export function mayMissDeclaration(read: Node, variable: Variable): boolean {
  const isMissed = ({ type, node, parent }: Variable['defs'][number]) => {
    if (type !== 'Variable' || parent.kind !== 'var') return false;
    const holder = /^(?:Export|ForStatement)/.test(parent.parent.type) ? parent.parent.parent! : parent.parent;
    const isInBranch = holder.type === 'IfStatement' && !contains(parent, read);
    return (
      isInBranch || !contains(holder, read) || (precedes(read, node) && functionAround(read) === functionAround(node))
    );
  };
  return variable.defs.length > 0 && variable.defs.every(isMissed);
}
