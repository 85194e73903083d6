// Which list operation an expression is. Patterns ask here, and never recognise a library or a method name themselves.
import { isExportedBeside } from '../project/exports.ts';
import { importOf } from '../project/imports.ts';
import { moduleNamedBy, modulesBehind } from '../project/modules.ts';
import type { Role } from '../project/settings-format.ts';
import {
  calledName,
  callOf,
  isWritten,
  keyName,
  methodCall,
  unwrap,
  type ClassNode,
  type Node,
} from '../syntax/ast.ts';
import { membersOf, writesOf, type FieldWrite } from '../syntax/fields.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import { globalName, lookUp, resolved, variableOf } from '../syntax/scope.ts';
import { ownNodes, precedes } from '../syntax/tree.ts';
import { lineageOf } from '../values/definitions.ts';
import { classOfThis } from '../values/instances.ts';
import { groupedFunctionOf } from '../values/namespaces.ts';
import { modulesDefining } from '../values/previews.ts';
import { shapeOf } from '../values/shape-of.ts';
import { present } from '../values/shape.ts';
import { declaredFunction, declaredFunctionCall, declaredMemberCall, declaredTypeOf } from './declared.ts';
import { typeOfMaker } from './inference/own-types.ts';
import { makersBehind } from './inference/receivers.ts';
import type { Chain, ListCall, ListFunction, ListType, Operation } from './list-type.ts';
import { ownFunction, ownFunctionCall, ownMemberCall, type Access } from './own-calls.ts';
import { countingGettersIn, mayHaveRoleAt, mayImportLists, mayNameWalker } from './sites.ts';
import { mayHoldWalker, mayWalkIn } from './walking-names.ts';

function accessAt(node: Node): Access | undefined {
  const method = methodCall(node);
  if (method) return { list: method.receiver, name: method.name, args: method.args };
  if (node.type !== 'MemberExpression' || callOf(node) || isWritten(node)) return undefined;
  const name = keyName(node);
  return name === undefined ? undefined : { list: node.object, name, args: undefined };
}

function isSpread(node: Node): boolean {
  return node.type === 'CallExpression' && node.arguments.some(({ type }) => type === 'SpreadElement');
}

function declaredCallAt(node: Node, access: Access | undefined): ListCall | undefined {
  return (access && declaredMemberCall(node, access.list, access.name, access.args)) ?? declaredFunctionCall(node);
}

/** Any operation of a list type. A cheap free function is recognised only as an operation of the type `known`. */
export function listCallAt(node: Node, known?: ListType): ListCall | undefined {
  if (isSpread(node)) return undefined;
  const access = accessAt(node);
  return declaredCallAt(node, access) ?? ownFunctionCall(node, known) ?? (access && ownMemberCall(node, access, false));
}

/** Whether a callee is imported from a module whose text shows no walk under that name. */
function isFromPlainModule(callee: Node): boolean {
  const imported = importOf(callee);
  const module = imported && moduleNamedBy(imported.source);
  if (!module) return imported !== undefined;
  const name = imported.names.at(-1) ?? 'default';
  const modules = modulesBehind(module);
  const definers = modulesDefining(modules, name);
  if (definers.length > 0) return !definers.some(each => mayWalkIn(each, name));
  const isRenamed = name === 'default' || modules.some(({ text }) => text.includes(` as ${name}`));
  return !isRenamed || !modules.some(mayHoldWalker);
}

/** An operation of a declared type, or one whose body walks. Another file is parsed only where spelling points to it. */
export const knownCallAt = memo((node: Node): ListCall | undefined => {
  if (isSpread(node)) return undefined;
  const [file, access] = [fileOf(node), accessAt(node)];
  const declared = mayImportLists(file) ? declaredCallAt(node, access) : undefined;
  if (declared) return declared;
  if (node.type !== 'CallExpression')
    return access && countingGettersIn(file).has(access.name) ? ownMemberCall(node, access, true) : undefined;
  if (!mayNameWalker(file, calledName(node) ?? '')) return undefined;
  return (
    (isFromPlainModule(node.callee) ? undefined : ownFunctionCall(node)) ??
    (access && ownMemberCall(node, access, true))
  );
});

/** `role` is the one that the caller is after. It only rules the expression out sooner, and the result may have another. */
export function linearCallAt(node: Node, role: Role): ListCall | undefined {
  const call = mayHaveRoleAt(node, role) ? knownCallAt(node) : undefined;
  return call?.operation.linear ? call : undefined;
}

/** The operation that a function is, where it is passed on rather than called, as in `reduce(append, nil)`. */
export function listFunctionOf(reference: Node): (ListFunction & { callee: Node }) | undefined {
  const node = unwrap(reference);
  const name = node.type === 'Identifier' ? node.name : keyName(node);
  const mayBeOwn = name !== undefined && mayNameWalker(fileOf(node), name) && !isFromPlainModule(node);
  const found =
    (mayImportLists(fileOf(node)) ? declaredFunction(node) : undefined) ?? (mayBeOwn ? ownFunction(node) : undefined);
  return found && { ...found, callee: reference };
}

export function listTypeOf(value: Node): ListType | undefined {
  return (
    declaredTypeOf(value) ??
    makersBehind(value)
      .map(maker => typeOfMaker(maker, fileOf(value)))
      .find(Boolean)
  );
}

/** Whether a function is held in a field, and an earlier field's value may be worked out by code that wants it. */
function mayBeSetLater(self: Node, name: string): boolean {
  const owner = classOfThis(self);
  const field = owner && membersOf(owner).get(name);
  const usesThis = (member: Node) =>
    member.type === 'PropertyDefinition' && ownNodes(member).some(({ type }) => type === 'ThisExpression');
  return (
    field?.type === 'PropertyDefinition' && field.parent.body.some(each => precedes(each, field) && usesThis(each))
  );
}

/** Whether the code around a call can name another operation of its list. */
function isInReach({ name, style }: Operation, { callee, list }: Pick<ListCall, 'callee'> & { list?: Node }): boolean {
  if (style === 'function' || style === 'closure') {
    const node = callee && unwrap(callee);
    if (!node || importOf(node)) return node !== undefined && isExportedBeside(node, name);
    if (node.type !== 'Identifier') return groupedFunctionOf(node) !== undefined || globalName(node) !== undefined;
    // An alias of a group's function does not bring the rest of the group with it.
    return resolved(node).type !== 'MemberExpression' && lookUp(name, node)?.scope === variableOf(node)?.scope;
  }
  if (list?.type === 'ThisExpression' && mayBeSetLater(list, name)) return false;
  const isReplaced = ({ target }: FieldWrite) => target.type === 'MemberExpression' && isSame(target.object, list!);
  if (style === 'method' && list && list.type !== 'ThisExpression' && writesOf(fileOf(list), name).some(isReplaced))
    return false;
  // A base class may leave the method to its subclasses, and the compiler then refuses the call.
  const shape = list && isTypeScript(fileOf(list)) ? present(shapeOf(list)) : [];
  const lacks = (declaration: ClassNode | undefined) =>
    declaration && !lineageOf(declaration).some(each => membersOf(each).has(name));
  return !shape.some(variant => lacks(variant.class?.()));
}

/** The operation in that role of a call's list type, if the code around the call can name it. */
export function siblingOf(
  call: Pick<ListCall, 'type' | 'callee'> & { list?: Node },
  role: Role,
): Operation | undefined {
  const operation = call.type.find(role);
  return operation && isInReach(operation, call) ? operation : undefined;
}

/** The cells of a call's list, where the code around the call may reach them. */
export function chainOf({ type, node }: ListCall): Chain | undefined {
  return type.chainAt?.(node);
}
