// What a single node is, seen through the TypeScript syntax that has no effect at run time.
import type { TSESTree } from '@typescript-eslint/utils';

export type Node = TSESTree.Node;

/** The node types by their ESTree names, as in `Of<'Identifier'>`. */
export type Of<Type extends `${Node['type']}`> = {
  [Key in Node['type'] as `${Key}`]: Extract<Node, { type: Key }>;
}[Type];
export type Identifier = Of<'Identifier'>;
export type Call = Of<'CallExpression'>;
export type Member = Of<'MemberExpression'>;
export type FunctionNode = Of<'FunctionDeclaration' | 'FunctionExpression' | 'ArrowFunctionExpression'>;
export type ClassNode = Of<'ClassDeclaration' | 'ClassExpression'>;
export type Loop = Of<'ForStatement' | 'ForInStatement' | 'ForOfStatement' | 'WhileStatement' | 'DoWhileStatement'>;
type Wrapper = Of<
  'TSAsExpression' | 'TSNonNullExpression' | 'TSSatisfiesExpression' | 'TSTypeAssertion' | 'ChainExpression'
>;

export function isFunction(node: Node | null | undefined): node is FunctionNode {
  const type = node?.type;
  return type === 'ArrowFunctionExpression' || type === 'FunctionExpression' || type === 'FunctionDeclaration';
}

export function isClass(node: Node | null | undefined): node is ClassNode {
  return node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression';
}

export function isSuspension({ type }: Node): boolean {
  return type === 'AwaitExpression' || type === 'YieldExpression';
}

export function isConstructor(member: Node | undefined): member is Of<'MethodDefinition'> {
  return member?.type === 'MethodDefinition' && member.kind === 'constructor';
}

export function isLoop(node: Node): node is Loop {
  const { type } = node;
  return (
    type === 'ForOfStatement' ||
    type === 'ForStatement' ||
    type === 'WhileStatement' ||
    type === 'ForInStatement' ||
    type === 'DoWhileStatement'
  );
}

export function isStatement({ type, parent }: Node): boolean {
  // The declaration in the head of a loop is none.
  if (type === 'VariableDeclaration') return !isLoop(parent);
  return type.endsWith('Statement') || type.endsWith('Declaration');
}

export function isWrapper(node: Node): node is Wrapper {
  const { type } = node;
  return (
    type === 'TSAsExpression' ||
    type === 'TSNonNullExpression' ||
    type === 'ChainExpression' ||
    type === 'TSSatisfiesExpression' ||
    type === 'TSTypeAssertion'
  );
}

/** The expression inside casts, `!` and optional-chain markers. */
export function unwrap(node: Node): Node {
  let inner = node;
  while (isWrapper(inner)) inner = inner.expression;
  return inner;
}

/** The expression together with the casts around it. */
export function wrapped(node: Node): Node {
  let outer = node;
  while (outer.parent && isWrapper(outer.parent)) outer = outer.parent;
  return outer;
}

/** The node that consumes an expression's value. */
export function consumerOf(node: Node): Node {
  return wrapped(node).parent ?? node;
}

/** The outermost type that an expression is cast to, `as const` aside. */
export function castOf(node: Node): Node | undefined {
  for (let outer = wrapped(node); isWrapper(outer); outer = outer.expression) {
    if (outer.type !== 'TSAsExpression' && outer.type !== 'TSTypeAssertion') continue;
    const type = outer.typeAnnotation;
    if (type.type !== 'TSTypeReference' || !isNamed(type.typeName, 'const')) return type;
  }
  return undefined;
}

export function isNamed(node: Node | null | undefined, name: string): boolean {
  return node?.type === 'Identifier' && node.name === name;
}

/** Whether an identifier is a property's name or a label, rather than a variable's. */
export function isPropertyName(node: Node): boolean {
  const parent = node.parent!;
  if (parent.type === 'MemberExpression') return parent.property === node && !parent.computed;
  if ('key' in parent && parent.key === node)
    return !('computed' in parent && parent.computed) && !('value' in parent && parent.value === node);
  return 'label' in parent && parent.label === node;
}

/** The name of a member access, property or class member, where it is written out. */
export function keyName(node: Node): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : 'key' in node ? node.key : undefined;
  if (!key) return undefined;
  if (key.type === 'Literal') return String(key.value);
  if ('computed' in node && node.computed) return undefined;
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' ? key.name : undefined;
}

export interface MethodCall {
  call: Call;
  receiver: Node;
  name: string;
  args: Node[];
}

export function methodCall(node: Node): MethodCall | undefined {
  if (node.type !== 'CallExpression') return undefined;
  const callee = unwrap(node.callee);
  if (callee.type !== 'MemberExpression') return undefined;
  const name = keyName(callee);
  return name === undefined ? undefined : { call: node, receiver: callee.object, name, args: node.arguments };
}

/** The call of which `node` is the callee. */
export function callOf(node: Node): Call | undefined {
  const parent = consumerOf(node);
  return parent.type === 'CallExpression' && parent.callee === wrapped(node) ? parent : undefined;
}

/** The method that is called on an expression. */
export function methodOn(receiver: Node): MethodCall | undefined {
  const call = callOf(consumerOf(receiver));
  const method = call && methodCall(call);
  return method?.receiver === wrapped(receiver) ? method : undefined;
}

/** The object of `object.name`. */
export function ownerOf(node: Node, name: string): Node | undefined {
  const member = unwrap(node);
  return member.type === 'MemberExpression' && keyName(member) === name ? member.object : undefined;
}

export function numberOf(node: Node | null | undefined): number | undefined {
  const inner = node && unwrap(node);
  if (inner?.type === 'Literal') return typeof inner.value === 'number' ? inner.value : undefined;
  if (inner?.type !== 'UnaryExpression' || inner.operator !== '-' || inner.argument.type !== 'Literal')
    return undefined;
  return typeof inner.argument.value === 'number' ? -inner.argument.value : undefined;
}

export function isNullish(node: Node): boolean {
  const inner = unwrap(node);
  return (inner.type === 'Literal' && inner.raw === 'null') || isNamed(inner, 'undefined');
}

export function isEmptyLiteral(node: Node): boolean {
  const inner = unwrap(node);
  if (inner.type === 'ArrayExpression') return inner.elements.length === 0;
  return inner.type === 'ObjectExpression' && inner.properties.length === 0;
}

/** Whether an expression is assigned to, updated, deleted or destructured into. */
export function isWritten(node: Node): boolean {
  const outer = wrapped(node);
  const parent = consumerOf(node);
  switch (parent.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForOfStatement':
    case 'ForInStatement':
      return parent.left === outer;
    case 'UpdateExpression':
    case 'ArrayPattern':
    case 'RestElement':
      return true;
    case 'UnaryExpression':
      return parent.operator === 'delete';
    case 'Property':
      return parent.value === outer && parent.parent.type === 'ObjectPattern';
    default:
      return false;
  }
}

/** Whether only the truthiness of an expression is used. */
export function isCondition(node: Node): boolean {
  for (let outer = wrapped(node); outer.parent; outer = wrapped(outer.parent)) {
    const { parent } = outer;
    if (parent.type === 'LogicalExpression' && parent.operator !== '??') continue;
    if (parent.type === 'UnaryExpression') return parent.operator === '!';
    return parent.type !== 'SwitchCase' && 'test' in parent && parent.test === outer;
  }
  return false;
}

/** Whether a `?.` can cut the evaluation of this member access or call short. */
export function isOptional(node: Node): boolean {
  let link = unwrap(node);
  while (link.type === 'MemberExpression' || link.type === 'CallExpression') {
    if (link.optional) return true;
    link = unwrap(link.type === 'MemberExpression' ? link.object : link.callee);
  }
  return false;
}

/** The parameters that receive arguments: TypeScript's `this` parameter is left out. */
export function parametersOf(fn: FunctionNode): Node[] {
  return isNamed(fn.params[0], 'this') ? fn.params.slice(1) : fn.params;
}

/** A parameter without its default value. */
export function bindingOf(parameter: Node): Node {
  const inner = parameter.type === 'TSParameterProperty' ? parameter.parameter : parameter;
  return inner.type === 'AssignmentPattern' ? inner.left : inner;
}

export const takesAnyValue = (type: Node | undefined): boolean => /^TS(?:Any|Unknown)Keyword$/.test(type?.type ?? '');

export function annotationOf(node: Node): Node | undefined {
  const annotation = 'typeAnnotation' in node ? node.typeAnnotation : undefined;
  return annotation?.type === 'TSTypeAnnotation' ? annotation.typeAnnotation : undefined;
}

export function statementsOf(node: Node): Node[] {
  return node.type === 'BlockStatement' ? node.body : [node];
}

/** The one expression that a function returns, when it does nothing else. */
export function soleResult(fn: FunctionNode): Node | undefined {
  if (fn.body.type !== 'BlockStatement') return fn.body;
  const [first, second] = fn.body.body;
  return first?.type === 'ReturnStatement' && !second ? (first.argument ?? undefined) : undefined;
}

/** `f` for both `f(…)` and `object.f(…)`. */
export function calledName({ callee }: Call): string | undefined {
  if (callee.type === 'Identifier') return callee.name;
  if (callee.type === 'MemberExpression' && callee.property.type === 'Identifier' && !callee.computed)
    return callee.property.name;
  const inner = unwrap(callee);
  return inner.type === 'Identifier' ? inner.name : inner.type === 'MemberExpression' ? keyName(inner) : undefined;
}

/** The expressions that a value may come from, with conditionals taken apart and casts left off. */
export function alternativesOf(value: Node): Node[] {
  const nodes = [unwrap(value)];
  for (const node of nodes)
    if (node.type === 'ConditionalExpression') nodes.push(unwrap(node.consequent), unwrap(node.alternate));
  return nodes.filter(({ type }) => type !== 'ConditionalExpression');
}

/** A decorator may put any code in the place of a class or a member. */
export const isDecorated = (node: Node | undefined): boolean =>
  ((node as { decorators?: Node[] } | undefined)?.decorators?.length ?? 0) > 0;
