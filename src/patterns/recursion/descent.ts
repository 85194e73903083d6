// Recursion that follows a path down a tree, as `set(tree[key], path.slice(1))` does. Its depth is the tree's.
import { REST_NAME } from '../../lists/names.ts';
import {
  alternativesOf,
  bindingOf,
  keyName,
  methodCall,
  parametersOf,
  type Call,
  type Node,
} from '../../syntax/ast.ts';
import { resolved } from '../../syntax/scope.ts';
import { parameterFor, type Caller, type Rest } from './rest.ts';

/** What an expression is picked out of, and whether that is a step to a child. */
function pickedFrom(node: Node): { owners: Node[]; isChild: boolean } {
  if (node.type === 'ConditionalExpression') return { owners: [node.consequent, node.alternate], isChild: false };
  if (node.type === 'LogicalExpression') return { owners: [node.left, node.right], isChild: false };
  if (node.type === 'MemberExpression')
    return { owners: [node.object], isChild: node.computed || /child/i.test(keyName(node) ?? '') };
  // A shallow copy has the same children.
  if (node.type === 'NewExpression') return { owners: node.arguments.slice(0, 1), isChild: false };
  if (node.type === 'ArrayExpression' || node.type === 'ObjectExpression') {
    const [first] = node.type === 'ArrayExpression' ? node.elements : node.properties;
    return { owners: first?.type === 'SpreadElement' ? [first.argument] : [], isChild: false };
  }
  const method = methodCall(node);
  const isLookup = method !== undefined && /^(?:get|find|at)$/.test(method.name) && method.args.length > 0;
  return { owners: isLookup ? [method.receiver] : [], isChild: isLookup };
}

function isBelow(operand: Node, parameter: Node | undefined, caller: Caller): boolean {
  const seen = new Set<Node>();
  const pending = [{ node: operand, hasDescended: false }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = resolved(next.node);
    if (seen.has(node)) continue;
    seen.add(node);
    if (next.hasDescended && parameterFor(node, caller) === parameter) return true;
    const { owners, isChild } = pickedFrom(node);
    for (const owner of owners) pending.push({ node: owner, hasDescended: next.hasDescended || isChild });
  }
  return false;
}

/** Whether a call gives a parameter one of its own children. `rests` are the parameters that it shortens. */
export function descends(call: Call, caller: Caller, rests: readonly Rest[]): boolean {
  const { fn } = caller;
  const receiver = methodCall(call)?.receiver;
  const isChild = (operand: Node, parameter: Node) =>
    !rests.some(({ of }) => of === parameter) && isBelow(operand, parameter, caller);
  return (
    (receiver !== undefined && isChild(receiver, fn)) ||
    call.arguments.some((argument, position) => isChild(argument, bindingOf(parametersOf(fn)[position] ?? argument)))
  );
}

/** Whether every call gives a parameter one of its own fields, and not always the same one, as `tree.left` and `tree.right` are. */
export function forks(calls: readonly { args: Node[] }[], caller: Caller): boolean {
  return caller.parameters.some((parameter, position) => {
    const fields = calls
      .flatMap(({ args }) => alternativesOf(resolved(args[position] ?? parameter)))
      .map(node =>
        node.type === 'MemberExpression' && parameterFor(node.object, caller) === bindingOf(parameter)
          ? keyName(node)
          : undefined,
      );
    return new Set(fields).size > 1 && fields.every(field => field !== undefined && !REST_NAME.test(field));
  });
}
