// Whether two pieces of code say the same thing.
import { keyName, unwrap, type Node } from './ast.ts';
import { textOf } from './file.ts';
import { deeper } from './memo.ts';
import { variableOf } from './scope.ts';
import { childrenOf } from './tree.ts';

const MODIFIERS = ['optional', 'readonly', 'computed'];

/** Whether two expressions are spelled alike, casts aside, and name the same variables. */
export function isSame(first: Node, second: Node): boolean {
  const [a, b] = [unwrap(first), unwrap(second)];
  if (a === b) return true;
  if (a.type !== b.type) return false;
  if (a.type === 'Identifier') return a.name === (b as typeof a).name && variableOf(a) === variableOf(b);
  if (a.type === 'Literal') return a.value === (b as typeof a).value;
  if ('operator' in a && a.operator !== (b as typeof a).operator) return false;
  if (a.type.startsWith('TS') && MODIFIERS.some(key => Reflect.get(a, key) !== Reflect.get(b, key))) return false;
  return deeper(false, () => {
    if (a.type === 'MemberExpression' && (keyName(a) ?? keyName(b)) !== undefined) {
      return keyName(a) === keyName(b) && isSame(a.object, (b as typeof a).object);
    }
    const [left, right] = [childrenOf(a), childrenOf(b)];
    if (left.length === 0) return textOf(a) === textOf(b);
    return left.length === right.length && left.every((child, index) => isSame(child, right[index]!));
  });
}

/** Whether an expression is a variable, `this`, or a chain of named properties on one. */
export function isPath(node: Node): boolean {
  let inner = unwrap(node);
  while (inner.type === 'MemberExpression' && keyName(inner) !== undefined) inner = unwrap(inner.object);
  return inner.type === 'Identifier' || inner.type === 'ThisExpression';
}
