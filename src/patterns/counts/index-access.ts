// An index that costs a walk, or a copy, on every iteration.
import { isShort } from '../../flow/iteration-count.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { variesIn } from '../../flow/stability.ts';
import { steadyRegion } from '../../flow/steady-region.ts';
import type { ListCall } from '../../lists/list-type.ts';
import { knownCallAt, linearCallAt } from '../../lists/operations.ts';
import { listSites } from '../../lists/sites.ts';
import { callOf, consumerOf, isWritten, methodCall, unwrap, type Node } from '../../syntax/ast.ts';
import type { File } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { memo } from '../../syntax/memo.ts';
import { builtInCalled } from '../../syntax/scope.ts';
import { byPosition, descendants } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';
import { copiedCollection } from '../append/copies.ts';
import { arrayCopiesRead } from '../append/copy-sites.ts';

interface Access {
  node: Node;
  list: Node;
  index: Node;
  /** The outermost repetition throughout which the list is the same one. */
  region: Repetition;
}

export type IndexAccess =
  | (Access & { kind: 'walk'; call: ListCall })
  /** `copy` is the array that is made to be indexed. `call` is the list operation that makes it, if one does. */
  | (Access & { kind: 'copy'; copy: Node; call?: ListCall });

function moves(index: Node, repetition: Repetition, list: Node): boolean {
  const isDrawn = (node: Node) =>
    node.type === 'CallExpression' &&
    knownCallAt(node)?.operation.role !== 'length' &&
    methodCall(node)?.receiver !== list;
  return variesIn(index, repetition) || descendants(index).some(isDrawn);
}

function copyIndexedAt(node: Node): (Pick<Access, 'list' | 'index'> & { copy: Node; call?: ListCall }) | undefined {
  const method = methodCall(node);
  const [owner, index] =
    node.type === 'MemberExpression' && node.computed
      ? [node.object, node.property]
      : method?.name === 'at'
        ? [method.receiver, method.args[0]]
        : [];
  const copy = owner && unwrap(owner);
  if (!copy || !index || (copy.type !== 'CallExpression' && copy.type !== 'ArrayExpression') || isWritten(node))
    return undefined;
  const isOfRecord =
    copy.type === 'CallExpression' && /^Object\.(?:keys|values|entries)$/.test(builtInCalled(copy) ?? '');
  const call = knownCallAt(copy);
  const list = isOfRecord ? copy.arguments[0] : call?.operation.role === 'toArray' ? call.list : copiedCollection(copy);
  return list &&
    !isShort(copy) &&
    !(is(present(shapeOf(list)), 'object') && isOfRecord && shapeOf(list).every(({ isClosed }) => isClosed))
    ? { copy, list, index, call }
    : undefined;
}

function findIndexAccess(node: Node): IndexAccess | undefined {
  const copied = copyIndexedAt(node);
  if (copied) {
    const region = steadyRegion(node, copied.list, repetition => moves(copied.index, repetition, copied.list));
    return region && { kind: 'copy', node, region, ...copied };
  }
  // Asking what a call is may need the checker, so the cheap tests come first.
  const mayIndex =
    node.type === 'CallExpression' &&
    node.arguments.length > 0 &&
    node.arguments.length < 3 &&
    repetitionsAround(node).length > 0;
  const call = mayIndex ? linearCallAt(node, 'index') : undefined;
  const index = call?.args[0];
  if (!call || !index || (call.operation.role !== 'index' && call.operation.role !== 'drop')) return undefined;
  const region = steadyRegion(node, call.list, repetition => moves(index, repetition, call.list));
  return region && !isFallback(node) ? { kind: 'walk', node, list: call.list, index, call, region } : undefined;
}

/** `i in items ? items[i] : list.get(i)` reaches the list only for an index that is out of range. */
function isFallback(node: Node): boolean {
  const { parent } = node;
  return (
    parent?.type === 'ConditionalExpression' &&
    parent.alternate === node &&
    parent.test.type === 'BinaryExpression' &&
    parent.test.operator === 'in'
  );
}

const NO_ACCESSES = new Map<Node, IndexAccess[]>();

/** The accesses of the linted file, by the repetition that they belong to. */
export const findIndexAccesses = memo((file: File): ReadonlyMap<Node, IndexAccess[]> => {
  const candidates = new Set<Node>();
  for (const copy of arrayCopiesRead(file)) candidates.add(callOf(consumerOf(copy)) ?? consumerOf(copy));
  for (const site of listSites(file)) if (site.type === 'CallExpression') candidates.add(site);
  if (candidates.size === 0) return NO_ACCESSES;
  const accesses = [...candidates]
    .flatMap(node => findIndexAccess(node) ?? [])
    .sort((a, b) => byPosition(a.node, b.node));
  return new Map(groupBy(accesses, ({ region }) => region.node).map(group => [group[0]!.region.node, group]));
});
