// The fields in which a list keeps its first cell, its last cell and its size.
import {
  consumerOf,
  isFunction,
  isNullish,
  isWritten,
  keyName,
  numberOf,
  unwrap,
  type Member,
  type Node,
} from '../../syntax/ast.ts';
import { fieldWriteAt, writesOf, type FieldWrite } from '../../syntax/fields.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { declaratorOf, reassignmentsOf } from '../../syntax/scope.ts';
import {
  contains,
  descendants,
  functionAround,
  nodesMentioning,
  ownNodes,
  precedes,
  resultsOf,
  statementAround,
} from '../../syntax/tree.ts';
import { functionOf } from '../../values/definitions.ts';
import type { Maker } from '../../values/makers.ts';
import type { Holder } from './layout.ts';
import { makerAround, partsOfMaker, storedName } from './methods.ts';
import type { Start } from './starts.ts';

function isOnThis(node: Node): boolean {
  const inner = unwrap(node);
  return (
    inner.type === 'PropertyDefinition' || (inner.type === 'MemberExpression' && inner.object.type === 'ThisExpression')
  );
}

/** A write through a plain accessor counts as one to the field behind it. */
const writesIn = memo((maker: Maker): FieldWrite[] =>
  partsOfMaker(maker)
    .flatMap(part => descendants(part, node => !('kind' in node && node.kind === 'set')))
    .flatMap(node => fieldWriteAt(node) ?? [])
    .map(write => (isOnThis(write.target) ? { ...write, name: storedName(maker, write.name) } : write)),
);

/** Whether a write sets up a new object, rather than changing one. */
function isInitial({ target }: Pick<FieldWrite, 'target'>): boolean {
  if (target.type !== 'MemberExpression') return true;
  const fn = functionAround(target);
  const isConstructor =
    fn?.parent.type === 'MethodDefinition' ? fn.parent.kind === 'constructor' : fn === makerAround(target);
  return isOnThis(target) && fn !== undefined && isConstructor;
}

/** The places where a file changes a field of that name: by any assignment, by a pattern, or with `delete`. */
export function changesOf(file: File, name: string): Member[] {
  return nodesMentioning(file, name).filter(
    (node): node is Member =>
      node.type === 'MemberExpression' && keyName(node) === name && isWritten(node) && !isInitial({ target: node }),
  );
}

/** A null for each change of a field by a pattern or with `delete`, which may leave it without a value. */
export function unreadChangesOf(file: File, name: string): null[] {
  const isUnread = (target: Node) => !/^(?:Assignment|Update)Expression$/.test(consumerOf(target).type);
  return changesOf(file, name)
    .filter(isUnread)
    .map(() => null);
}

function isCount({ target }: FieldWrite): boolean {
  const change = consumerOf(target);
  return (
    change.type === 'UpdateExpression' ||
    (change.type === 'AssignmentExpression' && /^[+-]=$/.test(change.operator) && numberOf(change.right) === 1)
  );
}

/** The values that the start of a holder's path, and each field along it, is given. A declaration without one gives null. */
export function valuesAlong({ maker, variable, path }: Holder, home: File): (Node | null)[][] {
  const fields = path.map((name, depth) => {
    const isOwn = maker && depth === 0 && !variable;
    const writes = isOwn ? writesIn(maker).filter(write => write.name === name) : writesOf(home, name);
    const isSetUp = writes.some(write => write.value && isInitial(write));
    return [
      ...writes.map(({ value }) => value).filter(value => value !== null || !isSetUp),
      ...unreadChangesOf(home, name),
    ];
  });
  if (!variable) return fields;
  const assigned = reassignmentsOf(variable).map(({ parent }) =>
    parent.type === 'AssignmentExpression' ? parent.right : null,
  );
  return [[declaratorOf(variable)?.init ?? null, ...assigned], ...fields];
}

/** Whether every object on the way to the first cell is always there, as it is in the model. */
export function isFirm(holder: Holder, home: File): boolean {
  const fields = holder.path.slice(holder.variable ? 0 : 1);
  const hasField = (made: Node, field: string) =>
    made.type === 'NewExpression' ||
    (made.type === 'ObjectExpression' && made.properties.some(each => keyName(each) === field));
  const isMade = (value: Node | null, field: string) => {
    const made = value && unwrap(value);
    const factory = made?.type === 'CallExpression' ? functionOf(made.callee) : undefined;
    const results = factory ? resultsOf(factory) : [made];
    return results.length > 0 && results.every(result => result && hasField(unwrap(result), field));
  };
  return valuesAlong(holder, home)
    .slice(0, -1)
    .every((values, depth) => values.length > 0 && values.every(value => isMade(value, fields[depth]!)));
}

/** What may hold the first cell of a walk: the place where it starts, or a dummy cell in that place. */
export function holdersAt({ variable, position, path }: Start, link: string, maker: Maker | undefined): Holder[] {
  const outer = position === undefined ? variable : undefined;
  const writes = maker && !outer ? writesIn(maker) : [];
  const counter = writes.find(write => isOnThis(write.target) && isCount(write))?.name;
  const extended = writes.flatMap(({ name, target }) =>
    name === link && target.type === 'MemberExpression' && isOnThis(target.object)
      ? storedName(maker, keyName(unwrap(target.object)) ?? '')
      : [],
  );
  const last = extended.find(name => name !== path[0] && name !== link);
  const paths = [path, [...path, link]].filter(each => outer ?? each.length > 0);
  return paths.map(each => ({ maker, variable: outer, path: each, counter, last }));
}

/**
 * Whether the counter is kept equal to the number of cells: each count stands beside a change of links, under no further
 * condition, and each method that makes or drops a cell counts too.
 */
export function keepsCount(
  { maker, path: [root, further], counter }: Holder,
  link: string,
  keepsLength: (method: Node) => boolean,
): boolean {
  if (!maker) return false;
  const writes = writesIn(maker).filter(
    write => !(isInitial(write) && (!write.value || isNullish(write.value) || numberOf(write.value) === 0)),
  );
  const rewires = writes.filter(
    ({ name, target }) => target.type === 'MemberExpression' && (name === link || (name === root && isOnThis(target))),
  );
  const counts = writes.filter(({ name, target }) => name === counter && isOnThis(target));
  const isBesideRewiring = (write: FieldWrite) => {
    const statement = statementAround(write.target);
    const block = statement.parent!;
    const beside = block.type === 'IfStatement' ? [] : rewires.filter(({ target }) => contains(block, target));
    if (!isCount(write))
      return (
        numberOf(write.value) === 0 &&
        beside.length > 0 &&
        beside.every(
          ({ value }) =>
            value &&
            (isNullish(value) ||
              /^(?:Object|New)Expression$/.test(value.type) ||
              isOnThis(value) ||
              unwrap(value).type === 'AssignmentExpression'),
        )
      );
    // The cells of another list may be any number, and an error may come between the count and the change.
    const joinsAnother = ({ value }: FieldWrite) =>
      value && keyName(unwrap(value)) === root && root !== link && !isOnThis(value);
    const isBetween = (node: Node) =>
      node.type === 'ThrowStatement' &&
      precedes(statement, node) &&
      beside.some(({ target }) => precedes(node, target));
    return beside.length > 0 && !beside.some(joinsAnother) && !ownNodes(block).some(isBetween);
  };
  const isCounted = (write: FieldWrite) => {
    const method = functionAround(write.target);
    return (
      !isFunction(method) ||
      isInitial(write) ||
      counts.some(({ target }) => contains(method, target)) ||
      keepsLength(method)
    );
  };
  // A cell that the list starts with may be a dummy at its far end, which is not counted.
  const startsWithCell = (write: FieldWrite) => write.name === root && isOnThis(write.target) && isInitial(write);
  if (further === undefined && writes.some(startsWithCell)) return false;
  return counts.every(isBesideRewiring) && rewires.every(isCounted);
}

/** Whether code other than the list's own changes its cells or its counter. Another list may have links of that name. */
export function isChangedFromOutside({ maker, path: [root], counter }: Holder, link: string, from: File): boolean {
  const isOutside = (target: Member) =>
    isOnThis(target)
      ? keyName(target) === link &&
        !partsOfMaker(maker!).some(part => fileOf(part) === fileOf(target) && contains(part, target))
      : keyName(target) === link
        ? !makerAround(target)
        : keyName(target) === root || makerAround(target) !== maker;
  return [from, fileOf(maker!)].some(file =>
    [root, counter, link].some(name => name !== undefined && changesOf(file, name).some(isOutside)),
  );
}
