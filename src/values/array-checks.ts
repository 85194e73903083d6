// What `Array.isArray` shows about a variable, without the type checker.
import { consumerOf, type Node } from '../syntax/ast.ts';
import { memo } from '../syntax/memo.ts';
import { builtInCalled, isReassigned, readsOf, type Variable } from '../syntax/scope.ts';
import { contains } from '../syntax/tree.ts';
import { arrayOf, mayBe, UNKNOWN, type Shape } from './shape.ts';

const arrayChecksOf = memo((variable: Variable) =>
  isReassigned(variable)
    ? []
    : readsOf(variable)
        .map(consumerOf)
        .filter(call => builtInCalled(call) === 'Array.isArray'),
);

export function isEverChecked(variable: Variable): boolean {
  return arrayChecksOf(variable).length > 0;
}

/** Whether a read stands where `Array.isArray` has just said yes. */
export function isCheckedToBeArray(read: Node, variable: Variable): boolean {
  return arrayChecksOf(variable).some(check => {
    let test = check;
    for (; test.parent?.type === 'LogicalExpression' && test.parent.operator === '&&'; test = test.parent) {
      if (test.parent.left === test && contains(test.parent.right, read)) return true;
    }
    const { parent } = test;
    return (
      (parent?.type === 'IfStatement' || parent?.type === 'ConditionalExpression') &&
      parent.test === test &&
      contains(parent.consequent, read)
    );
  });
}

export function asArray(shape: Shape): Shape {
  const arrays = shape.filter(({ kind }) => kind === 'array');
  return arrays.length > 0 && !mayBe(shape) ? arrays : arrayOf(() => UNKNOWN);
}
