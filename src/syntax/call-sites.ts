// Calls and functions by the names that they are written with. Nothing here asks the scope, so it is cheap enough to
// run over every file, and the slower analyses see only what it picks out.
import { consumerOf, keyName, type Call, type FunctionNode, type Node } from './ast.ts';
import { perFile } from './file.ts';
import { survey } from './survey.ts';
import { byPosition, functionAround, itself, within } from './tree.ts';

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

export function callsNamed(names: Iterable<string>): Call[] {
  const { callsByName } = survey();
  const found: Call[] = [];
  for (const name of names) for (const call of callsByName.get(name) ?? []) found.push(call);
  return found.length > 1 ? found.sort(byPosition) : found;
}

/** The functions that call something of their own name. */
export const functionsCallingOwnName = perFile(() => {
  const { functions, callsByName } = survey();
  const callsName = (fn: FunctionNode, name: string | undefined) => {
    const calls = name === undefined ? undefined : callsByName.get(name);
    return calls !== undefined && within(calls, fn.body, itself).some(call => functionAround(call) === fn);
  };
  return functions.filter(
    fn => callsName(fn, writtenName(fn)) || (fn.type === 'FunctionExpression' && callsName(fn, fn.id?.name)),
  );
});
