// The methods of an object, whether a class, a constructor with a prototype or an object literal makes it.
import { importOf } from '../../project/imports.ts';
import {
  consumerOf,
  isClass,
  isFunction,
  keyName,
  ownerOf,
  soleResult,
  unwrap,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { assignmentsByField } from '../../syntax/fields.ts';
import { fileOf, textOf, type File } from '../../syntax/file.ts';
import { memberHolding } from '../../syntax/function-names.ts';
import { memo } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { builtInCalled, readsOf, resolved, variableOf, type Variable } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { closest, contains, nodesMentioning, ownNodes, resultsOf } from '../../syntax/tree.ts';
import {
  classesOf,
  definitionOf,
  functionOf,
  importedDeclaration,
  lineageOf,
  memberName,
  methodsOf,
  type Method,
} from '../../values/definitions.ts';
import { classOfThis, holderOfThis } from '../../values/instances.ts';
import { makerOfThis, type Maker } from '../../values/makers.ts';
import { groupedFunctionOf } from '../../values/namespaces.ts';

/** The one function that a file assigns to a member such as `Lisp.length`. */
function assignedTo(reference: Node): FunctionNode | undefined {
  const member = unwrap(reference);
  const name =
    member.type === 'MemberExpression' && member.object.type !== 'ThisExpression' ? keyName(member) : undefined;
  const [write, other] =
    name === undefined
      ? []
      : (assignmentsByField(fileOf(member)).get(name) ?? []).filter(({ left }) => isSame(left, member));
  return write && !other ? functionOf(write.right) : undefined;
}

/** The function that a callee names, if that is no method: it stands alone, or is kept in a namespace of some kind. */
export function freeFunctionOf(callee: Node): FunctionNode | undefined {
  const assigned = () =>
    [assignedTo(resolved(callee)) ?? []]
      .flat()
      .find(fn => !ownNodes(fn.body).some(({ type }) => type === 'ThisExpression'));
  return functionOf(callee) ?? groupedFunctionOf(resolved(callee)) ?? assigned();
}

/** The first method that a file puts on each prototype, by the constructor's spelling. */
const firstMethodsIn = memo((file: File) => {
  const methods = surveyOf(file).assignments.flatMap(({ left, right }) => {
    const owner = left.type === 'MemberExpression' ? ownerOf(left.object, 'prototype') : undefined;
    return owner && isFunction(right) ? [[textOf(owner), right] as const] : [];
  });
  return new Map(methods.toReversed());
});

/** A constructor that cannot be read is known by its first method, so that its methods still belong together. */
function standInFor(constructor: Node): Maker | undefined {
  return firstMethodsIn(fileOf(constructor)).get(textOf(constructor));
}

export function isStandIn(maker: Maker | undefined): boolean {
  return isFunction(maker) && [...firstMethodsIn(fileOf(maker)).values()].some(method => method === maker);
}

/** The constructor whose prototype an expression is. */
function prototypeOwner(node: Node | undefined): Maker | undefined {
  const owner = node && ownerOf(resolved(node), 'prototype');
  return owner && (definitionOf(owner) ?? assignedTo(owner) ?? standInFor(owner));
}

/** The constructor whose prototype an object literal becomes or is copied to, or else the literal itself. */
function makerFilledBy(literal: Of<'ObjectExpression'>): Maker {
  const parent = consumerOf(literal);
  if (parent.type === 'AssignmentExpression') return prototypeOwner(parent.left) ?? literal;
  const isCopied = parent.type === 'CallExpression' && builtInCalled(parent) === 'Object.assign';
  return (isCopied ? prototypeOwner(parent.arguments[0]) : undefined) ?? literal;
}

/** The target and the name of `Object.defineProperty(target, 'name', descriptor)`, from a property of the descriptor. */
function describedBy(member: Node): { target: Node; name: string } | undefined {
  const call = member.type === 'Property' ? member.parent.parent : undefined;
  if (call?.type !== 'CallExpression' || builtInCalled(call) !== 'Object.defineProperty') return undefined;
  const [target, key] = call.arguments;
  return target && key?.type === 'Literal' ? { target, name: String(key.value) } : undefined;
}

/** What a class member, a property or an assignment gives a member to. */
function makerGiven(member: Node): Maker | undefined {
  const target = member.type === 'AssignmentExpression' ? unwrap(member.left) : undefined;
  const owner = target?.type === 'MemberExpression' ? unwrap(target.object) : describedBy(member)?.target;
  if (owner) return owner.type === 'ThisExpression' ? makerAround(owner) : prototypeOwner(owner);
  const { parent } = member;
  if (parent?.type === 'ObjectExpression') return makerFilledBy(parent);
  return parent?.type === 'ClassBody' && !('static' in member && member.static) ? parent.parent : undefined;
}

/** What made the object that is `this` at a node. A static method has none, and a property's getter has its target's. */
export function makerAround(node: Node): Maker | undefined {
  const fn = closest(
    node,
    outer => outer.type === 'PropertyDefinition' || (isFunction(outer) && outer.type !== 'ArrowFunctionExpression'),
  );
  const member = isFunction(fn) ? memberHolding(fn) : fn;
  const isConstructor =
    member?.type === 'AssignmentExpression' && assignedTo(member.left) === fn && !makerGiven(member);
  return member && !isConstructor ? makerGiven(member) : makerOfThis(node);
}

interface Definition extends Method {
  name: string;
  maker: Maker;
}

function definitionAt(member: Node): Definition | undefined {
  const isAssigned = member.type === 'AssignmentExpression';
  if (
    !isAssigned &&
    member.type !== 'Property' &&
    member.type !== 'MethodDefinition' &&
    member.type !== 'PropertyDefinition'
  )
    return undefined;
  const described = describedBy(member);
  const key = memberName(isAssigned ? unwrap(member.left) : member);
  const kind = described ? key : 'kind' in member ? member.kind : 'method';
  const value = isAssigned ? member.right : member.value;
  const isLocalName = value?.type === 'Identifier' && !importOf(value);
  const fn = value && (isLocalName || isFunction(unwrap(value))) ? functionOf(value) : undefined;
  const name = described?.name ?? key;
  const maker = fn && kind !== 'set' && kind !== 'constructor' ? makerGiven(member) : undefined;
  return fn && maker && name !== undefined ? { name, maker, fn, isGetter: kind === 'get', isPublic: true } : undefined;
}

/** The methods and getters of that name that a file defines. */
export function definitionsNamed(file: File, name: string): Definition[] {
  if (name === '') return [];
  const members = nodesMentioning(file, name).flatMap((node): Node[] => {
    const descriptor = node.type === 'CallExpression' ? node.arguments[2] : undefined;
    if (descriptor?.type === 'ObjectExpression') return descriptor.properties;
    return keyName(node.type === 'AssignmentExpression' ? node.left : node) === name ? [node] : [];
  });
  return members.flatMap(member => definitionAt(member) ?? []).filter(definition => definition.name === name);
}

/** The members that a file puts on prototypes. */
const prototypeMembersIn = memo((file: File): Definition[] =>
  nodesMentioning(file, 'prototype')
    .filter(node => node.type === 'MemberExpression' && keyName(node) === 'prototype')
    .flatMap(prototype => {
      const parent = consumerOf(prototype);
      const alias = parent.type === 'VariableDeclarator' ? variableOf(parent.id) : undefined;
      return alias ? readsOf(alias).map(consumerOf) : [parent];
    })
    .flatMap(use => {
      if (use.type === 'MemberExpression') return [use.parent];
      const source =
        use.type === 'CallExpression' ? use.arguments.at(-1) : use.type === 'AssignmentExpression' && use.right;
      return source && source.type === 'ObjectExpression' ? source.properties : [];
    })
    .flatMap(member => definitionAt(member) ?? []),
);

export const methodsIn = memo((maker: Maker): ReadonlyMap<string, Method> => {
  const members: Node[] =
    maker.type === 'ObjectExpression' ? maker.properties : isFunction(maker) ? ownNodes(maker.body) : [];
  const added = [...prototypeMembersIn(fileOf(maker)), ...members.flatMap(member => definitionAt(member) ?? [])];
  return new Map([
    ...(isClass(maker) ? methodsOf(maker) : []),
    ...added.filter(each => each.maker === maker).map(each => [each.name, each] as const),
  ]);
});

const settersIn = memo((maker: Maker) => {
  const members: Node[] = isClass(maker)
    ? lineageOf(maker).flatMap(({ body }) => body.body)
    : maker.type === 'ObjectExpression'
      ? maker.properties
      : [];
  return members.filter(member => 'kind' in member && member.kind === 'set');
});

export function setterIn(maker: Maker, name: string): FunctionNode | undefined {
  const setter = settersIn(maker).find(member => keyName(member) === name);
  return setter && 'value' in setter && isFunction(setter.value as Node) ? (setter.value as FunctionNode) : undefined;
}

/** The field that a plain getter such as `get head() { return this.#head }` stands for, or else the name itself. */
export function storedName(maker: Maker | undefined, name: string): string {
  const method = maker && methodsIn(maker).get(name);
  const result = method?.isGetter ? soleResult(method.fn) : undefined;
  const read = result && unwrap(result);
  return (
    (read?.type === 'MemberExpression' && read.object.type === 'ThisExpression' ? keyName(read) : undefined) ?? name
  );
}

/** The code that sets up and changes a maker's objects. */
export function partsOfMaker(maker: Maker): Node[] {
  const declared: Node[] = isClass(maker) ? lineageOf(maker) : [maker];
  const methods = [...methodsIn(maker).values()].map(({ fn }) => fn);
  return [
    ...declared,
    ...methods.filter(fn => !declared.some(part => fileOf(part) === fileOf(fn) && contains(part, fn))),
  ];
}

/** What made the object that a `new` expression or the call of a factory gives. */
function makerBuilding(node: Node): Maker | undefined {
  // A spread may replace any method.
  const isWhole = (made: Node | undefined) =>
    made?.type === 'ObjectExpression' && made.properties.every(({ type }) => type === 'Property');
  if (node.type === 'ObjectExpression') return isWhole(node) ? node : undefined;
  const definition =
    node.type === 'NewExpression' || node.type === 'CallExpression'
      ? (definitionOf(node.callee) ?? assignedTo(node.callee))
      : undefined;
  if (!isFunction(definition) || definition.async || definition.generator) return undefined;
  const [result, other] = resultsOf(definition);
  if (!result) return node.type === 'NewExpression' ? definition : undefined;
  const made = other === undefined ? resolved(result) : undefined;
  return made?.type === 'ObjectExpression' && isWhole(made) ? made : undefined;
}

/** What is certain to have made a value: one of the classes of its type, or what is in plain sight. */
export function makersOfValue(value: Node): Maker[] {
  const node = resolved(value);
  const classes = node.type === 'ThisExpression' ? [] : classesOf(value);
  if (classes.length > 0) return classes;
  // A method may declare `this` as any other type.
  if (node.type === 'ThisExpression' && holderOfThis(node)?.static === false && !classOfThis(node)) return [];
  const maker = node.type === 'ThisExpression' ? makerAround(node) : makerBuilding(node);
  return maker ? [maker] : [];
}

/** The variable that a name refers to, in the file that declares it. */
export function declaredVariableOf(name: Node): Variable | undefined {
  const imported = importedDeclaration(name);
  return variableOf(imported?.type === 'VariableDeclarator' ? imported.id : name);
}
