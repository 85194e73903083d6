// Free functions that are grouped under one name: in a namespace, an object literal, or a class as its static methods.
import { importedNode } from '../project/exports.ts';
import { isClass, keyName, unwrap, type FunctionNode, type Node } from '../syntax/ast.ts';
import { writesOf } from '../syntax/fields.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { memberHolding } from '../syntax/function-names.ts';
import { memo } from '../syntax/memo.ts';
import { isPublic, resolved, scopeAt, variableOf } from '../syntax/scope.ts';
import { closest } from '../syntax/tree.ts';
import { functionOf } from './definitions.ts';
import { holderOfThis } from './instances.ts';
import { isOverloadedMethod } from './overrides.ts';

export interface Grouped {
  name: string;
  fn: FunctionNode;
}

function membersIn(group: Node): Grouped[] {
  if (group.type === 'TSModuleBlock') {
    return scopeAt(group)
      .variables.filter(isPublic)
      .flatMap(({ name, identifiers: [binding] }) => {
        const fn = binding && functionOf(binding);
        return fn ? [{ name, fn }] : [];
      });
  }
  const members: Node[] =
    group.type === 'ObjectExpression' ? group.properties : group.type === 'ClassBody' ? group.body : [];
  if (members.some(({ type }) => type === 'SpreadElement')) return [];
  return members.flatMap(member => {
    const name = keyName(member);
    const isOpen =
      member.type === 'Property'
        ? member.kind === 'init'
        : member.type === 'MethodDefinition' &&
          member.static &&
          member.kind === 'method' &&
          (member.accessibility ?? 'public') === 'public';
    const fn = isOpen && 'value' in member ? functionOf(member.value as Node) : undefined;
    const isReplaced = () =>
      writesOf(fileOf(member), name!).some(
        ({ target }) => target.type === 'MemberExpression' && isNameOf(group, target.object),
      );
    return fn && name !== undefined && !name.startsWith('#') && !isReplaced() ? [{ name, fn }] : [];
  });
}

function groupNamedBy(name: Node): Node | undefined {
  const value = resolved(name);
  if (value.type === 'ObjectExpression') return value;
  if (isClass(value)) return value.body;
  const declaration = variableOf(name)?.defs.find(({ type }) => type !== 'Type')?.node;
  return declaration?.type === 'TSModuleDeclaration' || isClass(declaration) ? declaration.body : undefined;
}

function isNameOf(group: Node, name: Node): boolean {
  return groupNamedBy(name) === group;
}

const functionsIn = memo(membersIn);

/** The functions that are grouped together with one, itself among them. Empty if it stands alone. */
export function groupOf(fn: FunctionNode): Grouped[] {
  const group = memberHolding(fn)?.parent ?? closest(fn, node => node.type === 'TSModuleBlock');
  const members = group ? functionsIn(group) : [];
  return members.some(member => member.fn === fn) ? members : [];
}

/** The function that `Group.name` stands for, in this file or in another. */
export function groupedFunctionOf(callee: Node): FunctionNode | undefined {
  const member = unwrap(callee);
  if (member.type !== 'MemberExpression') return undefined;
  const group = groupNamedBy(importedNode(member.object) ?? member.object);
  return group && functionsIn(group).find(({ name }) => name === keyName(member))?.fn;
}

/** The static method whose result a call has. Only TypeScript holds what overrides or replaces it to that result. */
export function staticMethodOf(callee: Node): FunctionNode | undefined {
  const member = unwrap(callee);
  if (member.type !== 'MemberExpression') return undefined;
  const owner = member.object.type === 'ThisExpression' && holderOfThis(member.object);
  const own =
    owner && owner.static ? functionsIn(owner.parent).find(({ name }) => name === keyName(member)) : undefined;
  const fn = own?.fn ?? groupedFunctionOf(member);
  const holder = fn && memberHolding(fn);
  const isPlain = holder?.type === 'MethodDefinition' && !isOverloadedMethod(fn!);
  return isPlain && isTypeScript(fileOf(holder)) ? fn : undefined;
}
