// Whether assigning a key does the same as defining it. It does for every key but `__proto__`.
import { partsOfObject, type Part } from '../../flow/parts.ts';
import { projectOf } from '../../project/project.ts';
import { isFunction, isNullish, keyName, methodCall, methodOn, unwrap, type Node } from '../../syntax/ast.ts';
import { deeper } from '../../syntax/memo.ts';
import { readsOf, resolved, variableOf } from '../../syntax/scope.ts';
import { MUTATORS } from '../../values/built-ins.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { mayBe, PRIMITIVES } from '../../values/shape.ts';

export const PLAIN_KEYS = 'no key is `__proto__`';

/** The text that a string expression certainly contains. */
function fixedPiecesOf(key: Node): string[] {
  const node = resolved(key);
  if (node.type === 'TemplateLiteral') return node.quasis.map(({ value }) => value.cooked ?? '');
  if (node.type === 'Literal') return [String(node.value)];
  return node.type === 'BinaryExpression' && node.operator === '+'
    ? deeper([], () => [node.left, node.right].flatMap(fixedPiecesOf))
    : [];
}

/** Whether a key is none of the given names. */
export function isNoneOf(key: Node, names: readonly string[]): boolean {
  const pieces = fixedPiecesOf(key);
  if (pieces.some(piece => names.every(name => !name.includes(piece)))) return true;
  const method = methodCall(resolved(key));
  if (method?.name === 'toUpperCase' && mayBe(shapeOf(method.receiver), 'string')) return true;
  return shapeOf(key).every(({ kind, literal }) =>
    kind === 'string'
      ? literal !== undefined && !names.includes(String(literal))
      : /^(?:number|bigint|boolean|symbol|nullish)$/.test(kind),
  );
}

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
