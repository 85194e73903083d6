// Whether assigning a key does the same as defining it. It does for every key but `__proto__`.
import { partsOfObject, type Part } from '../../flow/parts.ts';
import { projectOf } from '../../project/project.ts';
import { isFunction, isNullish, keyName, methodOn, unwrap, type Node } from '../../syntax/ast.ts';
import { deeper } from '../../syntax/memo.ts';
import { readsOf, variableOf } from '../../syntax/scope.ts';
import { MUTATORS } from '../../values/built-ins.ts';
import { isNoneOf } from '../../values/key-names.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { PRIMITIVES } from '../../values/shape.ts';

export const PLAIN_KEYS = 'no key is `__proto__`';

export function isPlainKey(key: Node): boolean {
  return projectOf(key).settings.assumePlainKeys === true || isNoneOf(key, ['__proto__']);
}

/** Whether a key is an object, whose text depends on when it is asked for. */
export function isObjectKey(key: Node): boolean {
  const isName = key.parent?.type === 'Property' && key.parent.key === key && !key.parent.computed;
  if (isName) return false;
  const variable = variableOf(unwrap(key));
  if (variable && readsOf(variable).some(read => MUTATORS.has(methodOn(read)?.name ?? ''))) return true;
  return [...shapeOf(key), ...shapeOf(unwrap(key))].some(
    ({ kind }) => kind !== 'unknown' && !PRIMITIVES.includes(kind),
  );
}

function hasPlainKeys(source: Node): boolean {
  const node = unwrap(source);
  if (node.type === 'ConditionalExpression')
    return deeper(false, () => [node.consequent, node.alternate].every(hasPlainKeys));
  if (node.type === 'LogicalExpression' && node.operator === '&&') return hasPlainKeys(node.right);
  return (
    isNullish(node) || (node.type === 'ObjectExpression' && deeper(false, () => partsOfObject(node).every(isPlain)))
  );
}

export function isPlain(part: Part): boolean {
  if (projectOf(part.node).settings.assumePlainKeys === true) return true;
  if (part.kind !== 'entry') return part.kind === 'items' && hasPlainKeys(part.node);
  const name = keyName(part.node);
  return name === undefined ? isPlainKey(part.key) : name !== '__proto__';
}

/** A function or class that is written as a property's value takes the key as its name. Assigned, it would not. */
export function takesKeyAsName(value: Node): boolean {
  const node = unwrap(value);
  return (isFunction(node) || node.type === 'ClassExpression') && !node.id;
}
