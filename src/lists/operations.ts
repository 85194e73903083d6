// Which list operation an expression is. Patterns ask here, and never recognise a library or a method name themselves.
import { declarationsOf, isExportedBeside } from '../project/other-files.ts';
import { projectOf } from '../project/project.ts';
import { argumentCount, type Role } from '../project/settings-format.ts';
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
import { fileOf } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { resolved, variableOf } from '../syntax/scope.ts';
import { classesOf, definitionOf, functionOf, methodsOf, subclassesOf } from '../values/definitions.ts';
import { groupedFunctionOf } from '../values/namespaces.ts';
import { declaredFunctionCall, declaredMemberCall, declaredTypeOf } from './declared.ts';
import { typeOfClass, typeOfFunction, type OwnType } from './inference/own-types.ts';
import { linksWalkedBy, mayWalkIn } from './inference/walks.ts';
import type { Chain, ListCall, ListType, Operation } from './list-type.ts';
import { mayImportLists, mayNameWalker, mayUseLists } from './sites.ts';

interface Access {
  member: Node;
  list: Node;
  name: string;
  args: Node[] | undefined;
}

function accessAt(node: Node): Access | undefined {
  const method = methodCall(node);
  if (method)
    return { member: unwrap(method.call.callee), list: method.receiver, name: method.name, args: method.args };
  const name = node.type === 'MemberExpression' && !callOf(node) && !isWritten(node) ? keyName(node) : undefined;
  return node.type === 'MemberExpression' && name !== undefined
    ? { member: node, list: node.object, name, args: undefined }
    : undefined;
}

function ownTypeOf(value: Node): { type: OwnType; declaration: ClassNode } | undefined {
  const classes = classesOf(value);
  for (const declaration of [
    ...classes,
    ...classes.filter(each => each.abstract).flatMap(each => subclassesOf(each, fileOf(value))),
  ]) {
    const type = typeOfClass(declaration, fileOf(value));
    if (type) return { type, declaration };
  }
  return undefined;
}

function ownMemberCall(node: Node, { list, name, args }: Access): ListCall | undefined {
  const { type, declaration } = ownTypeOf(list) ?? {};
  const operation = type?.operation(name);
  if (!type || !declaration || !operation || (operation.style === 'method') !== (args !== undefined)) return undefined;
  if ((args?.length ?? 0) !== argumentCount(operation)) return undefined;
  const overrides = (subclass: ClassNode) =>
    [...methodsOf(declaration)].some(
      ([key, { fn }]) => methodsOf(subclass).get(key)?.fn !== fn && type.operation(key) !== undefined,
    );
  const made = resolved(list);
  const isOfThatClass = made.type === 'NewExpression' && definitionOf(made.callee) === declaration;
  const mayDiffer = !isOfThatClass && subclassesOf(declaration, fileOf(node)).some(overrides);
  return { node, type, operation: mayDiffer ? { ...operation, isExact: false } : operation, list, args: args ?? [] };
}

function ownFunctionCall(node: Node, known?: ListType): ListCall | undefined {
  const fn = node.type === 'CallExpression' ? (functionOf(node.callee) ?? groupedFunctionOf(node.callee)) : undefined;
  const type =
    fn && (typeOfFunction(fn, fileOf(node)) ?? (known && 'operation' in known ? (known as OwnType) : undefined));
  const operation = fn && type?.operation(fn);
  if (!type || !operation || node.type !== 'CallExpression' || node.arguments.length !== argumentCount(operation) + 1)
    return undefined;
  const list = node.arguments.at(operation.list === 'last' ? -1 : 0)!;
  return {
    node,
    type,
    operation,
    list,
    args: node.arguments.filter(argument => argument !== list),
    callee: node.callee,
  };
}

function nameOf(node: Node): string {
  return (node.type === 'CallExpression' ? calledName(node) : keyName(node)) ?? '';
}

function isSpread(node: Node): boolean {
  return node.type === 'CallExpression' && node.arguments.some(({ type }) => type === 'SpreadElement');
}

/** Any operation of a list type. A cheap free function is recognised only as an operation of the type `known`. */
export function listCallAt(node: Node, known?: ListType): ListCall | undefined {
  if (isSpread(node)) return undefined;
  const access = accessAt(node);
  return (
    (access && declaredMemberCall(node, access.list, access.name, access.args)) ??
    declaredFunctionCall(node) ??
    ownFunctionCall(node, known) ??
    (access && ownMemberCall(node, access))
  );
}

/** An operation of a declared type, or one whose body may walk. No other file is parsed to rule the rest out. */
export const knownCallAt = memo((node: Node): ListCall | undefined => {
  if (isSpread(node) || !mayUseLists(fileOf(node))) return undefined;
  const access = accessAt(node);
  const declared =
    mayImportLists(fileOf(node)) &&
    ((access && declaredMemberCall(node, access.list, access.name, access.args)) ?? declaredFunctionCall(node));
  if (declared) return declared;
  const reference = access?.member ?? (node.type === 'CallExpression' ? unwrap(node.callee) : undefined);
  if (!reference || !mayNameWalker(fileOf(node), nameOf(node))) return undefined;
  const isLocal = variableOf(reference)?.defs.every(({ type }) => type !== 'ImportBinding');
  const declarations = isLocal ? [] : declarationsOf(reference);
  if (declarations.length > 0 && !declarations.some(mayWalkIn(projectOf(node).program!))) return undefined;
  const walks = (declaration: ClassNode) => {
    const method = access && methodsOf(declaration).get(access.name);
    return method ? linksWalkedBy(method.fn).length > 0 : declaration.abstract;
  };
  return (
    ownFunctionCall(node) ?? (access && classesOf(access.list).some(walks) ? ownMemberCall(node, access) : undefined)
  );
});

/** `role` is the one that the caller is after. It only rules the expression out sooner, and the result may have another. */
export function linearCallAt(node: Node, role: Role): ListCall | undefined {
  const call =
    mayImportLists(fileOf(node)) || mayNameWalker(fileOf(node), nameOf(node), role) ? knownCallAt(node) : undefined;
  return call?.operation.linear ? call : undefined;
}

export function listTypeOf(value: Node): ListType | undefined {
  return declaredTypeOf(value) ?? ownTypeOf(value)?.type;
}

/** The operation in that role of a call's list type, if the code around the call can name it. */
export function siblingOf({ type, callee }: ListCall, role: Role): Operation | undefined {
  const operation = type.find(role);
  return operation?.style === 'function' && !(callee && isExportedBeside(unwrap(callee), operation.name))
    ? undefined
    : operation;
}

/** The cells of a call's list, where the code around the call may reach them. */
export function chainOf({ type, node }: ListCall): Chain | undefined {
  return type.chainAt?.(node);
}
