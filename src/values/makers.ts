// What made a value, and which body a method call on it runs. This is evidence for a report: a fix needs the shape.
import {
  consumerOf,
  isClass,
  isFunction,
  keyName,
  ownerOf,
  unwrap,
  type ClassNode,
  type FunctionNode,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { memberHolding, writtenName } from '../syntax/function-names.ts';
import { memo, memoRecursive } from '../syntax/memo.ts';
import { resolved } from '../syntax/scope.ts';
import { closest, descendants } from '../syntax/tree.ts';
import { calleeOf, classesOf, definitionOf, functionOf, methodsOf } from './definitions.ts';
import { groupedFunctionOf } from './namespaces.ts';
import { sourcesOf } from './sources.ts';

/** A class, a function that is called with `new`, or an object literal. */
export type Maker = ClassNode | FunctionNode | Of<'ObjectExpression'>;

function makerAt(source: Node): Maker[] {
  if (source.type === 'ObjectExpression') return [source];
  if (source.type === 'ThisExpression') return [makerOfThis(source) ?? []].flat();
  const classes = classesOf(source);
  if (classes.length > 0 || source.type !== 'NewExpression') return classes;
  return [definitionOf(source.callee) ?? []].flat();
}

/** What may have made a value, by its type or by where it came from. Empty unless all of them are known. */
export const makersOf = memoRecursive([], (value: Node): Maker[] => {
  const classes = classesOf(value);
  const makers = classes.length > 0 ? [classes] : sourcesOf(value).map(makerAt);
  return makers.some(each => each.length === 0) ? [] : [...new Set(makers.flat())];
});

/** The constructor whose `prototype` an expression is. */
function constructorOf(prototype: Node | undefined): Maker | undefined {
  const owner = prototype && ownerOf(resolved(prototype), 'prototype');
  return owner && definitionOf(owner);
}

/** The constructor that takes its methods from a literal, by `X.prototype = {…}` or `Object.assign(X.prototype, {…})`. */
function constructorGiven(literal: Node): Maker | undefined {
  const parent = consumerOf(literal);
  if (parent.type === 'AssignmentExpression') return constructorOf(parent.left);
  return parent.type === 'CallExpression' ? constructorOf(parent.arguments[0]) : undefined;
}

/** What makes the objects that a function is a method of. */
function makerOfMethod(fn: FunctionNode): Maker | undefined {
  const member = memberHolding(fn);
  if (member?.type === 'AssignmentExpression' && member.left.type === 'MemberExpression') {
    const { object } = member.left;
    return object.type === 'ThisExpression' ? makerOfThis(object) : constructorOf(object);
  }
  if (member?.type === 'Property' && member.parent.type === 'ObjectExpression')
    return constructorGiven(member.parent) ?? member.parent;
  const owner = member?.parent?.parent;
  return isClass(owner) ? owner : undefined;
}

export function makerOfThis(node: Node): Maker | undefined {
  const owner = closest(
    node,
    outer => (isFunction(outer) && outer.type !== 'ArrowFunctionExpression') || outer.type === 'PropertyDefinition',
  );
  if (!isFunction(owner)) return owner && closest(owner, isClass);
  return makerOfMethod(owner) ?? (consumerOf(owner).type === 'CallExpression' ? undefined : owner);
}

/** The functions that a file assigns to a member or puts in a literal, by their names. */
const functionsHeldIn = memo((file: File) => {
  const held = new Map<string | undefined, FunctionNode[]>();
  for (const fn of descendants(file.ast).filter(isFunction)) {
    const member = memberHolding(fn);
    if (member?.type !== 'AssignmentExpression' && (member?.type !== 'Property' || member.kind !== 'init')) continue;
    const name = writtenName(fn);
    if (!held.has(name)) held.set(name, []);
    held.get(name)!.push(fn);
  }
  return held;
});

/** A method of what a maker makes, however it is written. */
function methodNamed(maker: Maker, name: string): FunctionNode | undefined {
  const method = isClass(maker) ? methodsOf(maker).get(name) : undefined;
  if (method) return method.isGetter ? undefined : method.fn;
  const property = maker.type === 'ObjectExpression' && maker.properties.findLast(each => keyName(each) === name);
  if (property)
    return property.type === 'Property' && property.kind === 'init' ? functionOf(property.value) : undefined;
  return functionsHeldIn(fileOf(maker))
    .get(name)
    ?.findLast(fn => makerOfMethod(fn) === maker);
}

/** The body that a call seems to run. Unlike `calleeOf`, it also goes by where the receiver came from. */
export function likelyCalleeOf(callee: Node): FunctionNode | undefined {
  const member = unwrap(callee);
  const known = calleeOf(member) ?? groupedFunctionOf(member);
  const name = keyName(member);
  if (known || member.type !== 'MemberExpression' || name === undefined) return known;
  const bodies = new Set(makersOf(member.object).map(maker => methodNamed(maker, name)));
  return bodies.size === 1 ? [...bodies][0] : undefined;
}
