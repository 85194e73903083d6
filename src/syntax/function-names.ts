// The name that a function is written with.
import { consumerOf, keyName, type FunctionNode, type Node } from './ast.ts';

/** The class member, property or assignment whose value a function is. */
export function memberHolding(fn: FunctionNode): Node | undefined {
  const parent = consumerOf(fn);
  const { type } = parent;
  const isAssigned = type === 'AssignmentExpression' && parent.left.type === 'MemberExpression';
  return type === 'MethodDefinition' || type === 'PropertyDefinition' || type === 'Property' || isAssigned
    ? parent
    : undefined;
}

/** The name by which code outside a function knows it. */
export function writtenName(fn: FunctionNode): string | undefined {
  if (fn.type === 'FunctionDeclaration') return fn.id?.name;
  const parent = consumerOf(fn);
  if (parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier') return parent.id.name;
  const member = memberHolding(fn);
  return member ? keyName(member.type === 'AssignmentExpression' ? member.left : member) : fn.id?.name;
}

/** The constant that holds the result of the call that a function is given to, as in `const map = curry(…)`. */
export function nameOfCallTaking({ parent }: FunctionNode): string | undefined {
  const call = parent.type === 'Property' ? parent.parent.parent : parent;
  const holder = call.type === 'CallExpression' ? call.parent : undefined;
  return holder?.type === 'VariableDeclarator' && holder.id.type === 'Identifier' ? holder.id.name : undefined;
}
