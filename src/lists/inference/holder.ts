// The fields in which a list class keeps its first cell, its last cell and its size.
import {
  consumerOf,
  isFunction,
  isNullish,
  keyName,
  numberOf,
  unwrap,
  type ClassNode,
  type Node,
} from '../../syntax/ast.ts';
import { fieldWriteAt, type FieldWrite } from '../../syntax/fields.ts';
import { memo } from '../../syntax/memo.ts';
import { closest, contains, descendants, functionAround, statementAround } from '../../syntax/tree.ts';
import { lineageOf, methodsOf } from '../../values/definitions.ts';
import type { Holder } from './layout.ts';

function isOnThis(node: Node): boolean {
  const inner = unwrap(node);
  return (
    inner.type === 'PropertyDefinition' || (inner.type === 'MemberExpression' && inner.object.type === 'ThisExpression')
  );
}

const writesIn = memo((declaration: ClassNode): FieldWrite[] =>
  lineageOf(declaration).flatMap(owner => descendants(owner).flatMap(node => fieldWriteAt(node) ?? [])),
);

function isInitial({ target }: FieldWrite): boolean {
  const member = closest(target, node => node.type === 'MethodDefinition');
  return target.type === 'PropertyDefinition' || (member?.type === 'MethodDefinition' && member.kind === 'constructor');
}

function isCount({ target }: FieldWrite): boolean {
  const change = consumerOf(target);
  return (
    change.type === 'UpdateExpression' ||
    (change.type === 'AssignmentExpression' && /^[+-]=$/.test(change.operator) && numberOf(change.right) === 1)
  );
}

/** Each field that might hold the first cell, with the other fields that go with it. */
export function holdersOf(declaration: ClassNode, link: string, walkers: readonly Node[]): Holder[] {
  const writes = writesIn(declaration);
  const methods = methodsOf(declaration);
  const fields = walkers.flatMap(fn => descendants(fn).filter(isOnThis)).flatMap(node => keyName(node) ?? []);
  const counter = writes.find(write => isOnThis(write.target) && isCount(write))?.name;
  const extended = writes.flatMap(({ name, target }) =>
    name === link && target.type === 'MemberExpression' && isOnThis(target.object)
      ? (keyName(unwrap(target.object)) ?? [])
      : [],
  );
  return [...new Set(fields)]
    .filter(name => name !== counter && name !== link && !methods.has(name))
    .map(root => {
      const own = writes.filter(write => write.name === root && isOnThis(write.target));
      const isDummy = (write: FieldWrite) =>
        isInitial(write) && /^(?:Object|New)Expression$/.test(write.value ? unwrap(write.value).type : '');
      return {
        declaration,
        root,
        hasSentinel: own.length > 0 && own.every(isDummy),
        counter,
        last: extended.find(name => name !== root),
      };
    });
}

/**
 * Whether the counter is kept equal to the number of cells: each count stands beside a change of links, under no further
 * condition, and each method that makes or drops a cell counts too.
 */
export function keepsCount(
  { declaration, root, counter }: Holder,
  link: string,
  keepsLength: (method: Node) => boolean,
): boolean {
  if (!declaration) return false;
  const writes = writesIn(declaration).filter(
    write => !(isInitial(write) && (!write.value || isNullish(write.value) || numberOf(write.value) === 0)),
  );
  const rewires = writes.filter(
    ({ name, target }) => target.type === 'MemberExpression' && (name === link || (name === root && isOnThis(target))),
  );
  const counts = writes.filter(({ name, target }) => name === counter && isOnThis(target));
  const isBesideRewiring = (write: FieldWrite) => {
    const statement = statementAround(write.target);
    return (
      (isCount(write) || numberOf(write.value) === 0) &&
      rewires.some(({ target }) => contains(statement.parent!, target) && statement.parent!.type !== 'IfStatement')
    );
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
  return counts.every(isBesideRewiring) && rewires.every(isCounted);
}
