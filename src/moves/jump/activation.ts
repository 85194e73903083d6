// What must hold for one run of a function to stand in for many: the callee is this very function, and nothing in it
// depends on having a run of its own.
import { namesOwner } from '../../flow/call-graph.ts';
import {
  annotationOf,
  bindingOf,
  calledName,
  callOf,
  consumerOf,
  isClass,
  isDecorated,
  isFunction,
  isNamed,
  isOptional,
  keyName,
  methodCall,
  ownerOf,
  wrapped,
  type Call,
  type FunctionNode,
  type Member,
  type Node,
} from '../../syntax/ast.ts';
import { classesIn, writesOf } from '../../syntax/fields.ts';
import { fileOf } from '../../syntax/file.ts';
import { memberHolding, writtenName } from '../../syntax/function-names.ts';
import {
  declaratorOf,
  isPublic,
  isReassigned,
  readsOf,
  reassignmentsOf,
  referencedBy,
  scopeAt,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { contains, descendants, functionAround, ownerOfThis, precedes } from '../../syntax/tree.ts';
import { lineageOf } from '../../values/definitions.ts';
import { isBorrowed, isOverloadedMethod, mayBeOverridden, mayBeSwapped } from '../../values/overrides.ts';
import { Draft, refuse } from '../draft.ts';
import { guardOf } from './paths.ts';

/** The nodes that see the function's own `this` and `arguments`. */
export function nodesSharingThis(fn: FunctionNode): Node[] {
  const bindsThis = (node: Node) =>
    (isFunction(node) && node.type !== 'ArrowFunctionExpression') || node.type === 'ClassBody';
  return descendants(fn, node => !bindsThis(node));
}

/** The variables that a function's body declares, outside its inner functions. */
export function localsOf(fn: FunctionNode): Variable[] {
  if (fn.body.type !== 'BlockStatement') return [];
  const scopes = [scopeAt(fn.body)];
  for (const scope of scopes)
    for (const child of scope.childScopes) if (child.variableScope === scopes[0]!.variableScope) scopes.push(child);
  return scopes
    .flatMap(({ variables }) => variables)
    .filter(({ defs }) => defs.some(({ type }) => type !== 'Parameter' && type !== 'Type'));
}

/** A `var` would keep its value from the iteration before, and be shared by the closures of all iterations. */
function actsAsLet(variable: Variable, fn: FunctionNode): boolean {
  const declarator = declaratorOf(variable);
  const isAfter = (use: Node) =>
    precedes(declarator!, use) && contains(declarator!.parent.parent, use) && functionAround(use) === fn;
  return Boolean(declarator?.init) && [...readsOf(variable), ...reassignmentsOf(variable)].every(isAfter);
}

/** Blocks are merged into the loop's, so no local may hide another. */
function checkLocals(members: readonly FunctionNode[]): void {
  const locals = members.flatMap(fn => localsOf(fn).map(variable => ({ variable, fn })));
  for (const { variable, fn } of locals) {
    const { type, parent } = variable.defs[0]!;
    const isVar = parent?.type === 'VariableDeclaration' && parent.kind === 'var';
    if (type === 'FunctionName' || type === 'Parameter' || (isVar && !actsAsLet(variable, fn)))
      refuse('a local is hoisted');
    const clashes = ({ variable: other, fn: home }: (typeof locals)[number]) =>
      other !== variable &&
      other.name === variable.name &&
      (home !== fn || contains(other.scope.block, variable.scope.block));
    // A default does not see the body's locals until it moves into the loop.
    const isInDefault = fn.params.some(parameter =>
      descendants(parameter).some(node => referencedBy(node) === variable),
    );
    if (isInDefault) refuse('a local hides a name that a default reads');
    if (locals.some(clashes)) refuse('two locals have one name');
  }
}

function isTiedToItsRun(node: Node): boolean {
  if (node.type === 'VariableDeclaration') return node.kind.endsWith('using');
  if (node.type === 'ExpressionStatement') return Boolean(node.directive);
  return (
    isNamed(node, 'arguments') ||
    isNamed(node, 'eval') ||
    /^(?:MetaProperty|WithStatement|ClassBody|TS(?:TypeAlias|Interface|Enum)Declaration)$/.test(node.type)
  );
}

/** The other definitions in the file that a call of this method's name could reach. */
export function rivalsOf(method: FunctionNode): Node[] {
  const [file, name, own] = [fileOf(method), writtenName(method)!, memberHolding(method)!];
  const inClasses = classesIn(file).flatMap(({ body }) => body.body.filter(member => keyName(member) === name));
  const written = writesOf(file, name).map(({ target }) =>
    target.type === 'MemberExpression' ? consumerOf(target) : target,
  );
  return [...new Set([...inClasses, ...written])].filter(member => member !== own);
}

/** The class, constructor or object whose method a function is, by its name. */
export function ownerOfMethod(method: FunctionNode): Variable | undefined {
  const member = memberHolding(method)!;
  if (member.type === 'AssignmentExpression') return variableOf(ownerOf((member.left as Member).object, 'prototype'));
  const owner = member.type === 'Property' ? member.parent : member.parent!.parent!;
  const holder = consumerOf(owner);
  return variableOf(
    owner.type === 'ClassDeclaration' ? owner.id : holder.type === 'VariableDeclarator' ? holder.id : undefined,
  );
}

/** Refuses where the file shows that an object of the method's own class may have another in its place. */
function checkNotOverridden(method: FunctionNode): void {
  const [own, owner] = [memberHolding(method)!, ownerOfMethod(method)];
  const isOfSubclass = (rival: Node) => {
    const declaration = rival.parent?.parent;
    return (
      isClass(declaration) &&
      lineageOf(declaration).some(({ superClass }) => superClass && variableOf(superClass) === owner)
    );
  };
  const isAssigned = (rival: Node) => {
    if (rival.type !== 'AssignmentExpression') return false;
    const other = ownerOf((rival.left as Member).object, 'prototype');
    // Another constructor's prototype is unrelated, unless this one is handed to something that links the two.
    return !other || variableOf(other) === owner || (owner !== undefined && isInheritedFrom(owner));
  };
  if (isDecorated(own) || rivalsOf(method).some(rival => isOfSubclass(rival) || isAssigned(rival)))
    refuse('the method is overridden');
}

/** Whether all that is done with an object is to reach one member of it, by a name that is written out. */
function namesMemberOf(object: Node): boolean {
  const member = consumerOf(object);
  const name = member.type === 'MemberExpression' ? keyName(member) : undefined;
  return name === 'prototype' ? namesMemberOf(member) : name !== undefined;
}

export function isInheritedFrom(constructor: Variable): boolean {
  return readsOf(constructor).some(read => {
    const [parent, outer] = [consumerOf(read), consumerOf(consumerOf(read))];
    if (keyName(parent) === 'prototype') return !namesMemberOf(parent);
    if (parent.type === 'NewExpression')
      return outer.type === 'AssignmentExpression' && keyName(outer.left) === 'prototype';
    return parent.type === 'CallExpression' && !callOf(read);
  });
}

/** Whether an object or a class is never handed to code that could replace its methods. */
export function isOnlyCalledOn(owner: Variable): boolean {
  const isKept = (read: Node) => {
    const parent = consumerOf(read);
    if (parent.type === 'NewExpression') return parent.callee === wrapped(read);
    return namesMemberOf(read) || /^(?:Binary|TS|Class)/.test(parent.type);
  };
  return (
    owner.defs[0]?.type !== 'Parameter' && !isReassigned(owner) && !isPublic(owner) && readsOf(owner).every(isKept)
  );
}

/** `call` is the first of a curried chain. A call on the next cell is left to `receiver.ts`. */
export function checkCallee(draft: Draft, call: Call, callee: FunctionNode): void {
  const name = calledName(call);
  const method = methodCall(call);
  if (isOptional(call) && !guardOf(call)) refuse('the call is optional');
  if (method) {
    checkNotOverridden(callee);
    const owner = variableOf(method.receiver);
    const mayDiffer = owner
      ? !isOnlyCalledOn(owner)
      : mayBeOverridden(call.callee) || method.receiver.type !== 'ThisExpression';
    if ((namesOwner(method.receiver, callee) && mayDiffer) || mayBeSwapped(callee))
      draft.provided(`\`${name}\` is never overridden`);
    if (!owner && isBorrowed(callee)) draft.provided(`\`${name}\` is only called on objects that have it`);
    if (isOverloadedMethod(callee) || hasAnotherSignature(owner, callee)) noteSignature(draft, name);
    return;
  }
  const variable = variableOf(call.callee) ?? refuse();
  const definitions = variable.defs.filter(({ type }) => type !== 'Type');
  const bodies = definitions.filter(({ node }) => node.type !== 'TSDeclareFunction');
  if (isReassigned(variable) || bodies.length > 1) refuse('the name is given to another function');
  if (variable.scope.type === 'global') draft.provided(`no other script replaces \`${name}\``);
  if (definitions.length > 1 || hasAnotherSignature(variable, callee)) noteSignature(draft, name);
}

/** Whether the type that is stated for a function, or for its object, is not what gives the parameters theirs. */
function hasAnotherSignature(holder: Variable | undefined, callee: FunctionNode): boolean {
  const declarator = declaratorOf(holder);
  const stated = declarator && contains(declarator, callee) ? annotationOf(declarator.id) : undefined;
  return (
    stated !== undefined &&
    (stated.type === 'TSTypeLiteral' || callee.params.some(each => annotationOf(bindingOf(each))))
  );
}

function noteSignature(draft: Draft, name: string | undefined): void {
  if (draft.isTypeScript) draft.provided(`the recursive call does not rely on another signature of \`${name}\``);
}

export function checkActivation(draft: Draft, members: readonly FunctionNode[], calls: readonly Call[]): void {
  checkLocals(members);
  const keepsThis = calls.every(call => {
    const receiver = methodCall(call)?.receiver;
    return receiver !== undefined && receiver.type !== 'Identifier';
  });
  // A curried call runs the outer function again, with another `this`.
  const sharesOuterThis =
    members.every(fn => fn.type === 'ArrowFunctionExpression' && ownerOfThis(fn) === ownerOfThis(members[0]!)) &&
    calls.every(({ callee }) => callee.type !== 'CallExpression');
  for (const fn of members) {
    const shared = nodesSharingThis(fn);
    const usesThis = shared.some(({ type }) => type === 'ThisExpression' || type === 'Super');
    if (shared.some(isTiedToItsRun)) refuse('the body needs a run of its own');
    if (usesThis && !(fn.type === 'ArrowFunctionExpression' ? sharesOuterThis : keepsThis))
      refuse('the call changes `this`');
    if (fn.async) draft.differs('the promise settles a few ticks sooner');
  }
}
