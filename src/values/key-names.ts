// Which names a computed key cannot be.
import { methodCall, type Node } from '../syntax/ast.ts';
import { deeper } from '../syntax/memo.ts';
import { resolved } from '../syntax/scope.ts';
import { shapeOf } from './shape-of.ts';
import { mayBe } from './shape.ts';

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

/** Whether a key may be `constructor`, or another name that every object answers to. */
export function mayBeInheritedKey(key: Node): boolean {
  return !isNoneOf(key, Object.getOwnPropertyNames(Object.prototype));
}
