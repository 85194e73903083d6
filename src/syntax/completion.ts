// Which statements can be left normally, and not only by `return` or `throw`.
import type { FunctionNode, Node } from './ast.ts';
import { deeper } from './memo.ts';
import { ownNodes, resultsOf } from './tree.ts';

/** Whether control may reach the end of a statement. It errs towards yes. */
export function canComplete(statement: Node | null | undefined): boolean {
  if (!statement) return true;
  return deeper(true, () => {
    switch (statement.type) {
      case 'BlockStatement':
        return statement.body.every(canComplete);
      case 'IfStatement':
        return canComplete(statement.consequent) || canComplete(statement.alternate);
      case 'SwitchStatement':
        return (
          statement.cases.every(({ test }) => test) ||
          statement.cases.at(-1)!.consequent.every(canComplete) ||
          ownNodes(statement).some(({ type }) => type === 'BreakStatement')
        );
      case 'TryStatement':
        return canComplete(statement.block) || (statement.handler !== null && canComplete(statement.handler.body));
      default:
        return statement.type !== 'ReturnStatement' && statement.type !== 'ThrowStatement';
    }
  });
}

export function mayReturnNothing(fn: FunctionNode): boolean {
  return resultsOf(fn).includes(null) || (fn.body.type === 'BlockStatement' && canComplete(fn.body));
}
