// Whether a function can reach its arguments without naming its parameters.
import { isNamed, type FunctionNode } from './ast.ts';
import { memo } from './memo.ts';
import { descendants } from './tree.ts';

export const usesArguments = memo((fn: FunctionNode) =>
  descendants(fn.body).some(
    node => isNamed(node, 'eval') || (fn.type !== 'ArrowFunctionExpression' && isNamed(node, 'arguments')),
  ),
);
