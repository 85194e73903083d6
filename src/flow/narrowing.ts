// Where TypeScript learns more about an expression from a test. Moving code away from the test loses that.
import { consumerOf, isCondition, isNullish, wrapped, type Node } from '../syntax/ast.ts';
import { comparisonOf } from '../syntax/comparison.ts';

/** What a mention of an expression is tested for: whether it is there at all, or which of several types it has. */
export function testAt(mention: Node): 'presence' | 'type' | undefined {
  const parent = consumerOf(mention);
  const comparison = comparisonOf(mention);
  if (comparison) return isNullish(comparison.other) ? 'presence' : undefined;
  if (isCondition(mention) || (parent.type === 'LogicalExpression' && parent.left === wrapped(mention)))
    return 'presence';
  if (parent.type === 'UnaryExpression') return parent.operator === 'typeof' ? 'type' : undefined;
  if (parent.type === 'BinaryExpression')
    return parent.operator === 'in' || parent.operator === 'instanceof' ? 'type' : undefined;
  if (parent.type === 'CallExpression') {
    const name = parent.callee.type === 'MemberExpression' ? parent.callee.property : parent.callee;
    return name.type === 'Identifier' && /^is[A-Z]/.test(name.name) && isCondition(parent) ? 'type' : undefined;
  }
  if (parent.type !== 'MemberExpression' || parent.object !== wrapped(mention)) return undefined;
  const tag = comparisonOf(parent)?.other;
  const isDiscriminated =
    consumerOf(parent).type === 'SwitchStatement' || (tag?.type === 'Literal' && typeof tag.value === 'string');
  return isDiscriminated ? 'type' : parent.optional ? 'presence' : undefined;
}
