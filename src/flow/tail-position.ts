// Whether a call is the last thing that its function does, and which code excludes other code.
import { consumerOf, isLoop, wrapped, type FunctionNode, type Node, type Of } from '../syntax/ast.ts';
import { canComplete } from '../syntax/completion.ts';
import { ancestorsBelow, contains, functionAround, neighbourOf, ownNodes, siblingsOf } from '../syntax/tree.ts';
import { isJump, jumpsOutOf, targetOf } from './jumps.ts';

/** What is still to be done when the call returns. */
export type Obstacle =
  | { kind: 'operator'; operator: string }
  | { kind: 'call' | 'constructor' | 'literal' | 'statements' | 'try' | 'delegation' | 'use' };

/** Whether nothing runs between the end of a statement and the end of its function. */
function isLastIn(fn: FunctionNode, statement: Node): boolean {
  for (let inner = statement; inner !== fn.body;) {
    const next = siblingsOf(inner) && neighbourOf(inner, 1);
    if (next?.type === 'ReturnStatement') return !next.argument;
    const parent = inner.parent!;
    if (next?.type === 'BreakStatement') inner = targetOf(next)!;
    else if (next || isLoop(parent) || (parent.type === 'SwitchCase' && parent.parent.cases.at(-1) !== parent))
      return false;
    else inner = parent.type === 'SwitchCase' ? parent.parent : parent;
  }
  return true;
}

/** Whether a `finally` block or a `using` declaration runs code once a node has been returned. */
export function isCleanedUpAfter(node: Node, fn: FunctionNode): boolean {
  return ancestorsBelow(node, fn).some(outer =>
    outer.type === 'BlockStatement'
      ? outer.body.some(inner => inner.type === 'VariableDeclaration' && inner.kind.endsWith('using'))
      : outer.type === 'TryStatement' && outer.finalizer !== null && !contains(outer.finalizer, node),
  );
}

function isGuarded(node: Node, fn: FunctionNode): boolean {
  const catches = (outer: Node) => outer.type === 'TryStatement' && contains(outer.block, node);
  return isCleanedUpAfter(node, fn) || ancestorsBelow(node, fn).some(catches);
}

/** What keeps an expression out of tail position. Undefined if it is in tail position. */
export function obstacleTo(expression: Node, fn: FunctionNode): Obstacle | undefined {
  for (let node = expression; ; node = consumerOf(node)) {
    const [value, parent] = [wrapped(node), consumerOf(node)];
    switch (parent.type) {
      case 'ConditionalExpression':
        if (parent.test === value) return { kind: 'operator', operator: '?:' };
        break;
      case 'LogicalExpression':
        if (parent.left === value) return { kind: 'operator', operator: parent.operator };
        break;
      case 'SequenceExpression':
        if (parent.expressions.at(-1) !== value) return { kind: 'statements' };
        break;
      case 'ArrowFunctionExpression':
        return undefined;
      case 'ReturnStatement':
        return isGuarded(parent, fn) ? { kind: 'try' } : undefined;
      case 'ExpressionStatement':
        return isGuarded(parent, fn) ? { kind: 'try' } : isLastIn(fn, parent) ? undefined : { kind: 'statements' };
      case 'BinaryExpression':
      case 'UnaryExpression':
      case 'AssignmentExpression':
        return parent.operator === '=' ? { kind: 'statements' } : { kind: 'operator', operator: parent.operator };
      case 'AwaitExpression':
        return { kind: 'operator', operator: 'await' };
      case 'YieldExpression':
        return { kind: parent.delegate ? 'delegation' : 'use' };
      case 'CallExpression':
        return { kind: 'call' };
      case 'MemberExpression':
        return { kind: consumerOf(parent).type === 'CallExpression' ? 'call' : 'use' };
      case 'NewExpression':
        return { kind: 'constructor' };
      case 'VariableDeclarator':
        return { kind: 'statements' };
      default:
        return {
          kind: /^(?:SpreadElement|Property|ArrayExpression|TemplateLiteral)$/.test(parent.type) ? 'literal' : 'use',
        };
    }
  }
}

/** Whether a `catch`, a `finally` or a `break` may lead from a statement that returns or throws on to other code. */
function mayResumeAt(statement: Node, other: Node): boolean {
  const isCaught = ancestorsBelow(statement, functionAround(statement)).some(
    outer =>
      outer.type === 'TryStatement' &&
      (contains(outer, other) || (outer.handler && ownNodes(statement).some(({ type }) => type === 'ThrowStatement'))),
  );
  return isCaught || jumpsOutOf(statement).some(jump => !contains(targetOf(jump)!, other));
}

/** Whether control may go on from `first`, in one case of a `switch`, to `second` in another. */
function fallsInto(own: Of<'SwitchCase'>, first: Node, second: Node): boolean {
  const leaves = (statement: Node): boolean =>
    isJump(statement) ||
    !canComplete(statement) ||
    (statement.type === 'BlockStatement' && statement.body.some(leaves));
  const { cases, discriminant } = own.parent;
  const isInTest = (node: Node) =>
    contains(discriminant, node) || cases.some(({ test }) => test && contains(test, node));
  const [from, to] = [own, cases.find(each => contains(each, second))!].map(each => cases.indexOf(each));
  const passed = cases.slice(Math.min(from!, to!), Math.max(from!, to!));
  return isInTest(first) || isInTest(second) || !passed.some(({ consequent }) => consequent.some(leaves));
}

/** Whether at most one of two nodes is evaluated in a run of their function. `first` comes first in the source. */
export function areExclusive(first: Node, second: Node): boolean {
  for (let inner = first; inner.parent && !contains(inner, second); inner = inner.parent) {
    const { parent } = inner;
    if (!canComplete(inner) && !mayResumeAt(inner, second)) return true;
    if (inner.type === 'SwitchCase' && contains(parent, second)) return !fallsInto(inner, first, second);
    if ((parent.type === 'IfStatement' || parent.type === 'ConditionalExpression') && contains(parent, second))
      return inner !== parent.test;
  }
  return false;
}
