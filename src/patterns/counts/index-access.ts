// An index that costs a walk, or a copy, on every iteration.
import { effectsOf } from '../../flow/effects.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { FEW, isShort } from '../../flow/sizes.ts';
import { variesIn } from '../../flow/stability.ts';
import { steadyRegion } from '../../flow/steady-region.ts';
import type { ListCall } from '../../lists/list-type.ts';
import { knownCallAt, linearCallAt, listCallAt } from '../../lists/operations.ts';
import { listSites } from '../../lists/sites.ts';
import {
  alternativesOf,
  consumerOf,
  isWritten,
  keyName,
  methodOn,
  numberOf,
  wrapped,
  type Node,
} from '../../syntax/ast.ts';
import type { File } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { memo } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { builtInCalled, resolved } from '../../syntax/scope.ts';
import { byPosition, descendants } from '../../syntax/tree.ts';
import { isPureFunction } from '../../values/built-ins.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';
import { copiedCollection } from '../append/copies.ts';
import { arrayCopiesRead } from '../append/copy-sites.ts';
import { countersOfRecursion, isSameInRecursion, mentionsCounter } from './counting-recursion.ts';

interface Access {
  node: Node;
  list: Node;
  index: Node;
  /** The outermost repetition throughout which the list is the same one. A recursion has none. */
  region: Repetition | undefined;
}

export type Walk = Access & { kind: 'walk'; call: ListCall };
/** `copy` is the array that is made to be indexed. `call` is the list operation that makes it, if one does. */
export type Copy = Access & { kind: 'copy'; copy: Node; call?: ListCall };
export type IndexAccess = Walk | Copy;

function isSmall(node: Node): boolean {
  return Math.abs(numberOf(resolved(node)) ?? Infinity) <= FEW;
}

/** Whether an index keeps within a few places of one end, so that iterating would not help. */
function staysNearEnd(index: Node, list: Node): boolean {
  const isLength = (node: Node) => {
    const value = resolved(node);
    const call = listCallAt(value);
    return call?.operation.role === 'length' && isSame(call.list, list);
  };
  return alternativesOf(resolved(index)).every(value => {
    if (value.type !== 'BinaryExpression') return isSmall(value) || isLength(value);
    const { operator, left, right } = value;
    return isSmall(right) && (operator === '%' || operator === '&' || (operator === '-' && isLength(left)));
  });
}

/** Whether an index may be another on each iteration. */
function moves(index: Node, repetition: Repetition): boolean {
  const changes = (node: Node) =>
    node.type === 'CallExpression'
      ? listCallAt(node)?.operation.role !== 'length' && !isPureFunction(builtInCalled(node))
      : node.type === 'MemberExpression' && effectsOf(repetition.repeated).fields.has(keyName(node) ?? '');
  return variesIn(index, repetition) || descendants(index).some(changes);
}

/** The collection of which an expression makes an array. */
function sourceOf(copy: Node, call: ListCall | undefined): Node | undefined {
  if (copy.type !== 'CallExpression' || !/^Object\.(?:keys|values|entries)$/.test(builtInCalled(copy) ?? ''))
    return call?.operation.role === 'toArray' ? call.list : copiedCollection(copy);
  const [record] = copy.arguments;
  const shape = record ? present(shapeOf(record)) : [];
  return is(shape, 'object') && shape.every(({ isClosed }) => isClosed) ? undefined : record;
}

/** The index at which an array is read, as `array[index]` or `array.at(index)`. */
function readOf(array: Node): { node: Node; index: Node } | undefined {
  const [member, method] = [consumerOf(array), methodOn(array)];
  if (method?.name === 'at' && method.args[0]) return { node: method.call, index: method.args[0] };
  const isRead = member.type === 'MemberExpression' && member.computed && member.object === wrapped(array);
  return isRead && !isWritten(member) ? { node: member, index: member.property } : undefined;
}

function findCopy(copy: Node): Copy | undefined {
  const read = readOf(copy);
  if (!read || numberOf(read.index) !== undefined || repetitionsAround(copy).length === 0) return undefined;
  const call = knownCallAt(copy);
  const list = sourceOf(copy, call);
  if (!list || isShort(copy) || isShort(list)) return undefined;
  const region = steadyRegion(read.node, list, repetition => moves(read.index, repetition));
  return region && { kind: 'copy', ...read, list, region, copy, call };
}

function findWalk(node: Node): Walk | undefined {
  // Asking what a call is may need the checker or another file, so the cheap tests come first.
  if (node.type !== 'CallExpression' || node.arguments.length === 0 || node.arguments.length > 2) return undefined;
  if (node.arguments.some(argument => argument.type !== 'Identifier' && isSmall(argument))) return undefined;
  if (repetitionsAround(node).length === 0 && countersOfRecursion(node).length === 0) return undefined;
  const call = linearCallAt(node, 'index');
  const index = call?.args[0];
  if (!call || !index || (call.operation.role !== 'index' && call.operation.role !== 'drop')) return undefined;
  const { list } = call;
  if (staysNearEnd(index, list)) return undefined;
  const region = steadyRegion(node, list, repetition => moves(index, repetition));
  const isRecursive = () => mentionsCounter(index) && isSameInRecursion(list, node);
  return region || isRecursive() ? { kind: 'walk', node, list, index, call, region } : undefined;
}

/** The accesses of the linted file, in one list for each repetition. */
export const findIndexAccesses = memo((file: File): ReadonlyMap<Node, IndexAccess[]> => {
  const sites = listSites(file, 'index');
  const copies = new Set([...arrayCopiesRead(file), ...sites.filter(({ type }) => type === 'CallExpression')]);
  const accesses = [...[...copies].map(findCopy), ...sites.map(findWalk)].filter(access => access !== undefined);
  accesses.sort((a, b) => byPosition(a.node, b.node));
  const keyOf = ({ region, node }: IndexAccess) => region?.node ?? node;
  return new Map(groupBy(accesses, keyOf).map(group => [keyOf(group[0]!), group]));
});
