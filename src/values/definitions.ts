// The function or class that a name stands for, in this file or in another.
import { importedNode } from '../project/exports.ts';
import {
  callOf,
  isClass,
  isFunction,
  isNamed,
  keyName,
  ownerOf,
  unwrap,
  type ClassNode,
  type FunctionNode,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { isTaggedHidden } from '../syntax/doc-comments.ts';
import { classesIn, membersOf } from '../syntax/fields.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { groupBy } from '../syntax/groups.ts';
import { deeper, memo } from '../syntax/memo.ts';
import { constantOf, isReassigned, variableOf } from '../syntax/scope.ts';
import { nodesMentioning, resultsOf } from '../syntax/tree.ts';
import { classOfThis, holderOfThis } from './instances.ts';
import { shapeOf } from './shape-of.ts';
import { mayBe, present } from './shape.ts';

/** The function, class, enum or variable that an imported name, or a member of an imported module, is declared as. */
export function importedDeclaration(reference: Node): Node | undefined {
  const node = importedNode(reference);
  const declarations = node?.type === 'Identifier' ? variableOf(node)?.defs.map(each => each.node) : [node];
  return declarations?.find(
    each =>
      isFunction(each) || isClass(each) || each?.type === 'VariableDeclarator' || each?.type === 'TSEnumDeclaration',
  );
}

export const definitionOf = memo((expression: Node): FunctionNode | ClassNode | undefined => {
  const node = unwrap(expression);
  if (isFunction(node) || isClass(node)) return node;
  return deeper(undefined, () => {
    if (node.type === 'AssignmentExpression' && node.operator === '=') return definitionOf(node.right);
    const imported = importedNode(node);
    if (imported) return definitionOf(imported);
    const variable = variableOf(node);
    if (!variable || isReassigned(variable)) return undefined;
    const declared = variable.defs.filter(
      ({ type, node: inner }) => type !== 'Parameter' && (isFunction(inner) || isClass(inner)),
    );
    const value = declared.length === 1 ? declared[0]!.node : constantOf(node);
    return value && definitionOf(value);
  });
});

export function functionOf(expression: Node): FunctionNode | undefined {
  const definition = definitionOf(expression);
  return isFunction(definition) ? definition : undefined;
}

/** A class and those that it extends, nearest first, as far as they can be read. */
export function lineageOf(declaration: ClassNode): ClassNode[] {
  const lineage: ClassNode[] = [];
  for (let next: Node | undefined = declaration; isClass(next) && !lineage.includes(next);) {
    lineage.push(next);
    next = next.superClass ? definitionOf(next.superClass) : undefined;
  }
  return lineage;
}

/** The functions that `new` runs, nearest first. */
export function constructorsOf(callee: Node): FunctionNode[] {
  const definition = definitionOf(callee);
  const constructors = isClass(definition)
    ? lineageOf(definition).flatMap(({ body }) =>
        body.body.flatMap(member => ('kind' in member && member.kind === 'constructor' ? [member.value] : [])),
      )
    : [definition];
  return constructors.filter(isFunction);
}

/** Whether a constructor has a `return` with a value, which `new` gives in place of the new object. */
export function mayReturnAnother(callee: Node): boolean {
  return constructorsOf(callee).some(fn => resultsOf(fn).some(Boolean));
}

/** The class that a `new` names. In a static method, `new this` may also make one of a subclass. */
export function classMadeBy({ callee }: Of<'NewExpression'>): ClassNode | undefined {
  const made = callee.type === 'ThisExpression' ? holderOfThis(callee)?.parent.parent : definitionOf(callee);
  return isClass(made) ? made : undefined;
}

export const ITERATOR = '[Symbol.iterator]';

export function memberName(member: Node): string | undefined {
  const key = member.type === 'MemberExpression' ? member.property : 'key' in member ? member.key : undefined;
  return key && isNamed(ownerOf(key, 'iterator'), 'Symbol') ? ITERATOR : keyName(member);
}

export interface Method {
  fn: FunctionNode;
  isGetter: boolean;
  isPublic: boolean;
}

/** The instance methods and getters of a class, inherited ones too. */
export const methodsOf = memo((declaration: ClassNode): ReadonlyMap<string, Method> => {
  const methods = new Map<string, Method>();
  for (const member of lineageOf(declaration)
    .reverse()
    .flatMap(({ body }) => body.body)) {
    if ((member.type !== 'MethodDefinition' && member.type !== 'PropertyDefinition') || member.static) continue;
    const name = memberName(member);
    const kind = member.type === 'MethodDefinition' ? member.kind : 'method';
    if (name === undefined || kind === 'set' || kind === 'constructor' || !isFunction(member.value)) continue;
    const isPublic =
      !name.startsWith('#') && (member.accessibility ?? 'public') === 'public' && !isTaggedHidden(member);
    methods.set(name, { fn: member.value, isGetter: kind === 'get', isPublic });
  }
  // A field that is given its function from elsewhere hides the method.
  for (const [name, member] of lineageOf(declaration).flatMap(each => [...membersOf(each)])) {
    const isGiven = member.type === 'PropertyDefinition' && member.value !== null && !isFunction(member.value);
    if (isGiven || member.type === 'TSParameterProperty') methods.delete(name);
  }
  return methods;
});

/** The classes that a value may be an instance of. Empty unless all of them are known. */
export function classesOf(value: Node): ClassNode[] {
  const classes = present(shapeOf(value)).map(variant => variant.class?.());
  return classes.every(isClass) ? [...new Set(classes)] : [];
}

/** The body that a call runs, where only one is possible. */
export function calleeOf(callee: Node): FunctionNode | undefined {
  const inner = unwrap(callee);
  const direct = functionOf(inner);
  if (direct || inner.type !== 'MemberExpression') return direct;
  // The base classes may be in other files, and a class's own method needs none of them.
  const owner = inner.object.type === 'ThisExpression' ? classOfThis(inner.object) : undefined;
  const own = owner && membersOf(owner).get(keyName(inner) ?? '');
  if (own?.type === 'MethodDefinition' && own.kind === 'method' && !own.static && isFunction(own.value))
    return own.value;
  const [declaration, other] = classesOf(inner.object);
  const method = declaration && !other ? methodsOf(declaration).get(memberName(inner) ?? '') : undefined;
  return method?.isGetter === false ? method.fn : undefined;
}

export const gettersByName = memo((file: File) => {
  const getters = nodesMentioning(file, 'get ').flatMap(node =>
    (node.type === 'MethodDefinition' || node.type === 'Property') && node.kind === 'get' && isFunction(node.value)
      ? [node.value]
      : [],
  );
  return new Map(groupBy(getters, ({ parent }) => keyName(parent)).map(group => [keyName(group[0]!.parent), group]));
});

/** The getters that a read may run: those of that name in its own file, and that of the receiver's class. */
export function gettersFor(read: Node): FunctionNode[] {
  if (read.type !== 'MemberExpression') return [];
  const name = keyName(read);
  const nearby = gettersByName(fileOf(read)).get(name);
  const inherited = (name === undefined || callOf(read) ? [] : classesOf(read.object))
    .map(declaration => methodsOf(declaration).get(name!))
    .flatMap(method => (method?.isGetter ? [method.fn] : []));
  return [...new Set([...(nearby && mayBe(shapeOf(read.object), 'object', 'function') ? nearby : []), ...inherited])];
}

const subclassesIn = memo((file: File) => classesIn(file).filter(({ superClass }) => superClass));

/** The classes in a class's own file, or in `from`, that extend it. */
export function subclassesOf(declaration: ClassNode, from: File): ClassNode[] {
  const files = new Set([fileOf(declaration), from]);
  return [...files].flatMap(file =>
    subclassesIn(file).filter(other => other !== declaration && lineageOf(other).includes(declaration)),
  );
}
