// Whether a method call may run a body other than the one that `calleeOf` finds.
import {
  calledName,
  callOf,
  consumerOf,
  isClass,
  isDecorated,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  unwrap,
  wrapped,
  type Call,
  type ClassNode,
  type FunctionNode,
  type Member,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { assignmentsByField, classesIn, membersOf, writesOf } from '../syntax/fields.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { memberHolding, writtenName } from '../syntax/function-names.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import { builtInCalled, globalName, isPublic, readsOf, resolved, variableOf } from '../syntax/scope.ts';
import { contains, descendants, nodesMentioning } from '../syntax/tree.ts';
import { classesBehind, fieldsChangedOtherwise } from './class-fields.ts';
import { classesOf, definitionOf, functionOf, lineageOf, memberName, methodsOf, subclassesOf } from './definitions.ts';
import { groupedFunctionOf } from './namespaces.ts';
import { shapeOf } from './shape-of.ts';
import { is, mayBe } from './shape.ts';

/** Whether code out of sight can get hold of a class, and so extend it. */
export function canBeExtendedElsewhere(declaration: ClassNode): boolean {
  const holder = consumerOf(declaration);
  const variable = variableOf(holder.type === 'VariableDeclarator' ? holder.id : declaration.id);
  const isNamedOnly = declaration.type === 'ClassDeclaration' || holder.type === 'VariableDeclarator';
  if (!variable || !isNamedOnly || isPublic(variable) || isDecorated(declaration)) return true;
  return !readsOf(variable).every(read => {
    const parent = consumerOf(read);
    if (parent.type === 'NewExpression') return parent.callee === wrapped(read);
    if (parent.type === 'MemberExpression') return keyName(parent) !== 'prototype';
    return parent.type === 'BinaryExpression' || isClass(parent) || /^TS(?!Export)/.test(parent.type);
  });
}

function isAssignedIn(file: File, name: string): boolean {
  return (
    fieldsChangedOtherwise(file).has(name) ||
    writesOf(file, name).some(({ target, value }) => {
      const bound = value && methodCall(value);
      const isBinding = bound?.name === 'bind' && isSame(bound.receiver, target);
      return target.type === 'MemberExpression' && !isBinding;
    })
  );
}

/** Whether the file has another class or an object with that method, which may pass for a class without private members. */
function hasLookalike(declaration: ClassNode, name: string, file: File): boolean {
  const isHidden = ([key, member]: [string, Node]) =>
    key.startsWith('#') || ('accessibility' in member && (member.accessibility ?? 'public') !== 'public');
  const lineage = lineageOf(declaration);
  return (
    !lineage.some(each => [...membersOf(each)].some(isHidden)) &&
    (writesOf(file, name).some(({ target }) => target.type === 'Property') ||
      classesIn(file).some(other => !lineage.includes(other) && membersOf(other).has(name)))
  );
}

const mayHaveAnyName = (member: Node) =>
  'key' in member && keyName(member) === undefined && !globalName(member.key)?.startsWith('Symbol.');

/**
 * False for a free function, a private method, an object made on the spot, and a class that stays in its file where no
 * subclass or lookalike has a body of that name. True for everything else, such as a receiver that is typed by an
 * interface.
 */
export const mayBeOverridden = memo((callee: Node): boolean => {
  const member = unwrap(callee);
  if (member.type !== 'MemberExpression' || member.object.type === 'Super') return false;
  const name = memberName(member);
  if (name === undefined) return true;
  if (name.startsWith('#') || functionOf(member) || groupedFunctionOf(member)) return false;
  const [declaration, other] = classesOf(member.object);
  const method = declaration && !other ? methodsOf(declaration).get(name) : undefined;
  if (!declaration || !method || [fileOf(member), fileOf(method.fn)].some(file => isAssignedIn(file, name)))
    return true;
  const holder = memberHolding(method.fn);
  const isHiddenByField =
    holder?.type === 'MethodDefinition' &&
    lineageOf(declaration).some(each => membersOf(each).get(name)?.type === 'PropertyDefinition');
  if (isDecorated(holder) || isHiddenByField || mayBeSwapped(method.fn, member)) return true;
  const isPrivate = holder !== undefined && 'accessibility' in holder && holder.accessibility === 'private';
  const made = resolved(member.object);
  if (made.type === 'NewExpression') return definitionOf(made.callee) !== declaration;
  if (isPrivate) return false;
  if (made.type !== 'ThisExpression' && hasLookalike(declaration, name, fileOf(member))) return true;
  const subclasses = subclassesOf(declaration, fileOf(member));
  return (
    subclasses.some(
      subclass =>
        membersOf(subclass).has(name) ||
        subclass.body.body.some(mayHaveAnyName) ||
        methodsOf(subclass).get(name)?.fn !== method.fn,
    ) || [declaration, ...subclasses].some(canBeExtendedElsewhere)
  );
});

/** Whether the file takes a method as a value, other than to bind it to its own object, and so may run it on another. */
export function isBorrowed(method: FunctionNode): boolean {
  const name = writtenName(method)!;
  const isTaken = (node: Node) => {
    const isMember = node.type === 'MemberExpression';
    if (!isMember && node.parent?.type !== 'ObjectPattern') return false;
    const object = isMember ? node.object : (node.parent!.parent as { init?: Node }).init;
    // Elsewhere, `length` is an array's.
    if (name === 'length' && (!object || keyName(object) !== 'prototype')) return false;
    const use = methodOn(node);
    const keepsObject = object && use?.args[0] && isSame(use.args[0], object);
    return !isMember || !(callOf(node) ?? (isWritten(node) || keepsObject));
  };
  return nodesMentioning(fileOf(method), name).some(node => keyName(node) === name && isTaken(node));
}

/** Whether the file gives objects functions under names that it does not write out, as a spy or a mixin does. */
function isSwappedIn(file: File, method: FunctionNode): boolean {
  const home = memberHolding(method)!.parent!;
  const isInstance = (object: Node) =>
    unwrap(object).type === 'ThisExpression'
      ? contains(home, object)
      : [...classesOf(object), ...classesBehind(object)].some(each => each === home.parent);
  const mayHoldMethod = (object: Node) => isInstance(object) || is(shapeOf(object), 'unknown');
  const isComputedWrite = ({ left, right }: Of<'AssignmentExpression'>) => {
    const target = unwrap(left) as Member;
    if (isInstance(target.object)) return mayBe(shapeOf(right), 'function');
    return functionOf(right) !== undefined && mayHoldMethod(target.object) && !is(shapeOf(target.property), 'number');
  };
  const namesMethod = (node: Node) =>
    node.type === 'Property'
      ? keyName(node) === writtenName(method)
      : node.type === 'Literal' && node.value === writtenName(method);
  const isMixedInto = (call: Call) => {
    const [target, ...given] = call.arguments;
    if (!target || (calledName(call) === 'set' && builtInCalled(call) !== 'Reflect.set')) return false;
    return (
      isInstance(target) ||
      keyName(target) === 'prototype' ||
      given.flatMap(each => descendants(each)).some(namesMethod)
    );
  };
  return (
    !writtenName(method)?.startsWith('#') &&
    ((assignmentsByField(file).get(undefined) ?? []).some(isComputedWrite) ||
      callsNamed(file, ['assign', 'set', 'defineProperty', 'defineProperties', 'setPrototypeOf']).some(isMixedInto))
  );
}

const swaps = memoBy<File, boolean>();

/** Whether a method's own file, or that of a use of it, may put another function in its place. */
export function mayBeSwapped(method: FunctionNode, use: Node = method): boolean {
  return [fileOf(method), fileOf(use)].some(file => swaps(file, method, () => isSwappedIn(file, method)));
}

/** Whether a class declares signatures for a method beside its body. */
export function isOverloadedMethod(method: FunctionNode): boolean {
  const own = memberHolding(method);
  return (
    own?.parent?.type === 'ClassBody' &&
    own.parent.body.some(member => member !== own && keyName(member) === keyName(own))
  );
}
