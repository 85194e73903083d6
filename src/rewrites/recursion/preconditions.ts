// What must hold for one run of a function to stand in for many.
import { Edit, refuse } from '../../legacy/edit.ts';
import type { Recursion } from '../../patterns/recursion/list-recursion.ts';
import {
  consumerOf,
  isClass,
  isFunction,
  isNamed,
  keyName,
  methodCall,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { classesIn, writesOf } from '../../syntax/fields.ts';
import { memberHolding } from '../../syntax/function-names.ts';
import {
  declaratorOf,
  isPublic,
  isReassigned,
  lookUp,
  readsOf,
  reassignmentsOf,
  referencedBy,
  scopeAt,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { contains, descendants, functionAround, ownNodes } from '../../syntax/tree.ts';
import { lineageOf } from '../../values/definitions.ts';

/** The nodes that see the function's own `this` and `arguments`. */
export function nodesSharingThis(fn: FunctionNode): Node[] {
  const bindsThis = (node: Node) =>
    (isFunction(node) && node.type !== 'ArrowFunctionExpression') || node.type === 'ClassBody';
  return descendants(fn, node => !bindsThis(node));
}

/** The variables that a function's body declares, outside its inner functions. */
function localsOf(fn: FunctionNode): Variable[] {
  const scopes = [scopeAt(fn.body)];
  for (const scope of scopes)
    for (const child of scope.childScopes) if (child.variableScope === scopes[0]!.variableScope) scopes.push(child);
  return scopes
    .flatMap(({ variables }) => variables)
    .filter(({ defs }) => defs.length > 0 && defs[0]!.type !== 'Parameter' && defs[0]!.type !== 'Type');
}

function isOverridable(edit: Edit, member: Node, name: string, calls: readonly Call[]): boolean {
  if (name.startsWith('#')) return false;
  const isReplaced = writesOf(edit.file, name).some(write => write.target.type === 'MemberExpression');
  if (isReplaced || member.type === 'AssignmentExpression' || ('decorators' in member && member.decorators.length > 0))
    return true;
  if ('accessibility' in member && member.accessibility === 'private') return false;
  const owner = member.type === 'Property' ? member.parent : member.parent!.parent!;
  const holder = consumerOf(owner);
  const variable = variableOf(
    owner.type === 'ClassDeclaration' ? owner.id : holder.type === 'VariableDeclarator' ? holder.id : undefined,
  );
  const isOnlyUsed = (read: Node) => {
    const parent = consumerOf(read);
    if (parent.type === 'MemberExpression') return keyName(parent) !== 'prototype';
    return (
      parent.type.startsWith('TS') ||
      parent.type === 'BinaryExpression' ||
      (parent.type === 'NewExpression' && parent.callee === read) ||
      isClass(parent)
    );
  };
  if (!variable || isPublic(variable) || isReassigned(variable) || !readsOf(variable).every(isOnlyUsed)) return true;
  // The next node may be of any class that has such a method, where `this` can only be of a subclass.
  const isOnOther = calls.some(call => methodCall(call)?.receiver.type !== 'ThisExpression');
  const rivals = classesIn(edit.file).filter(
    other => other !== owner && (isOnOther || (isClass(owner) && lineageOf(other).includes(owner))),
  );
  const hasLiteralRival = isOnOther && writesOf(edit.file, name).some(write => write.target !== member);
  return hasLiteralRival || rivals.some(({ body }) => body.body.some(other => keyName(other) === name));
}

function checkLocals(fn: FunctionNode): void {
  const names = descendants(fn).flatMap(node => (node.type === 'Identifier' ? [node] : []));
  const referred = new Set(names.map(referencedBy));
  const globals = new Set(
    names
      .filter(node => node.parent.type !== 'MemberExpression' || node.parent.object === node)
      .filter(node => node.parent.type !== 'Property' && !variableOf(node))
      .map(({ name }) => name),
  );
  for (const variable of localsOf(fn)) {
    const [definition] = variable.defs;
    const uses = [...readsOf(variable), ...reassignmentsOf(variable)];
    // Blocks are merged, so a name must not hide another that the function uses.
    const hidden =
      variable.scope.block !== fn && variable.scope.upper
        ? lookUp(variable.name, variable.scope.upper.block.type === 'Program' ? fn : variable.scope.block.parent!)
        : undefined;
    if ((hidden && hidden !== variable && referred.has(hidden)) || globals.has(variable.name)) refuse();
    if (definition?.type === 'FunctionName' && uses.some(use => use.range[0] < definition.node.range[0])) refuse();
    if (definition?.parent?.type !== 'VariableDeclaration' || definition.parent.kind !== 'var') continue;
    // A `var` would keep its value from the iteration before, and be shared by the closures of all turns.
    const declarator = declaratorOf(variable);
    const block = declarator?.parent.parent;
    if (
      !declarator?.init ||
      !block ||
      !uses.every(use => use.range[0] >= declarator.range[1] && contains(block, use) && functionAround(use) === fn)
    )
      refuse();
  }
}

export function checkPreconditions(
  edit: Edit,
  { fn, name, route, parameters }: Recursion,
  calls: readonly Call[],
): void {
  edit.needs(2015);
  if (route !== 'direct' || parameters.length > fn.params.length || calls.length === 0) refuse();
  if (fn.async) edit.provided('the promise may settle a few ticks sooner');
  const shared = nodesSharingThis(fn);
  const isPlainCall = calls.some(call => !methodCall(call) || methodCall(call)!.receiver.type === 'Identifier');
  const usesThis = shared.some(({ type }) => type === 'ThisExpression' || type === 'Super');
  if (
    shared.some(
      node =>
        isNamed(node, 'arguments') ||
        isNamed(node, 'eval') ||
        node.type === 'MetaProperty' ||
        node.type === 'WithStatement',
    )
  )
    refuse();
  if (fn.type !== 'ArrowFunctionExpression' && usesThis && isPlainCall) refuse();
  if (ownNodes(fn.body).some(node => node.type === 'VariableDeclaration' && node.kind.endsWith('using'))) refuse();
  if (
    fn.body.type === 'BlockStatement' &&
    fn.body.body.some(statement => 'directive' in statement && statement.directive)
  )
    refuse();
  // A field's initialiser would read a later turn's values.
  if (ownNodes(fn.body).some(({ type }) => type === 'PropertyDefinition')) refuse();
  checkLocals(fn);
  for (const call of calls) {
    const method = methodCall(call);
    const variable = method ? undefined : variableOf(call.callee);
    const isRebound =
      variable !== undefined &&
      (isReassigned(variable) ||
        variable.defs.filter(({ node }) => node.type !== 'TSDeclareFunction').length > 1 ||
        variable.scope.type === 'global');
    if (isRebound) edit.provided(`\`${name}\` always names this function`);
    if (method && isOverridable(edit, memberHolding(fn)!, method.name, calls))
      edit.provided(`\`${name}\` is never overridden`);
  }
}
