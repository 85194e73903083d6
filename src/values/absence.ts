// Values that may be undefined whatever their type says.
import { consumerOf, unwrap, wrapped, type Node } from '../syntax/ast.ts';
import { deeper } from '../syntax/memo.ts';
import { resolved, variableOf } from '../syntax/scope.ts';
import { shapeOf } from './shape-of.ts';
import type { Shape } from './shape.ts';

/** Whether the code would throw at once if the value were missing. */
export function isDereferenced(value: Node): boolean {
  const parent = consumerOf(value);
  if (parent.type === 'MemberExpression') return parent.object === wrapped(value) && !parent.optional;
  return parent.type === 'SpreadElement' && parent.parent.type !== 'ObjectExpression';
}

/** Whether a value may be an element from past the end of an array, which TypeScript types like any other. */
export function mayBeAbsent(value: Node): boolean {
  const node = resolved(value);
  if (node.type === 'ConditionalExpression')
    return deeper(true, () => mayBeAbsent(node.consequent) || mayBeAbsent(node.alternate));
  if (node.type === 'MemberExpression') return node.computed;
  if (node.type === 'CallExpression') return unwrap(value) !== value;
  const pattern = variableOf(node)?.identifiers[0]?.parent;
  if (pattern?.type !== 'ArrayPattern') return false;
  const whole = pattern.parent.type === 'VariableDeclarator' ? pattern.parent.init : undefined;
  const isTuple = (shape: Shape) => shape.every(({ size = 0 }) => size >= pattern.elements.length);
  return !whole || !isTuple(shapeOf(whole));
}
