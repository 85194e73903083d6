// TypeScript also narrows by assignments, assertions and tests that are kept in constants. The check on the result only
// follows plain tests, so the moves that would lose one of the others ask here.
import { annotationOf, callOf, consumerOf, isPropertyName, isWritten, type Node } from '../syntax/ast.ts';
import { quoted, textOf } from '../syntax/file.ts';
import { isSame } from '../syntax/same.ts';
import { declaratorOf, isReassigned, variableOf } from '../syntax/scope.ts';
import { contains, descendants, functionAround, ownNodes, precedes, statementAround } from '../syntax/tree.ts';
import { calleeOf } from '../values/definitions.ts';
import { declaredShapeOf, shapeOf } from '../values/shape-of.ts';
import { is } from '../values/shape.ts';
import { Draft } from './draft.ts';

/** Whether the declared type of a variable or a property leaves nothing to narrow. */
export function hasOneType(reference: Node): boolean {
  const declarator = declaratorOf(variableOf(reference));
  const isInferred = declarator?.init?.type === 'Literal' && !annotationOf(declarator.id);
  if (isInferred && is(shapeOf(declarator.init!), 'number', 'string')) return true;
  const [only, another] = declaredShapeOf(reference);
  if (!only || another) return false;
  return only.kind === 'unknown' ? only.isGeneric === true : only.kind !== 'boolean' || !isWritten(reference);
}

function mayBeAsserted(reference: Node): boolean {
  const statement = statementAround(reference);
  const call = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  if (call?.type !== 'CallExpression' || contains(call.callee, reference)) return false;
  const variable = variableOf(call.callee);
  const type = (variable && annotationOf(variable.identifiers[0]!)) ?? calleeOf(call.callee)?.returnType;
  if (type) return /\basserts\b/.test(textOf(type));
  const isUnread = !calleeOf(call.callee) && variable?.defs[0]?.type === 'ImportBinding';
  return isUnread || /\b(?:assert|invariant)/.test(textOf(call.callee));
}

/** For the mentions of an element that will be read by an index that changes, which nothing narrows. */
export function checkElementWrites(draft: Draft, elements: readonly Node[]): void {
  const isNarrowed = (node: Node): boolean => {
    const parent = consumerOf(node);
    if ((isWritten(node) || mayBeAsserted(node)) && !hasOneType(node)) return true;
    return parent.type === 'MemberExpression' && parent.object === node && !callOf(parent) && isNarrowed(parent);
  };
  if (draft.isTypeScript && elements.length > 1 && elements.some(isNarrowed))
    draft.provided('no assignment or assertion narrows the type of an element');
}

/** For code that goes into a new callback, apart from the `replaced` nodes. */
export function checkMovedIntoCallback(draft: Draft, code: Node, replaced: readonly Node[] = []): void {
  if (!draft.isTypeScript) return;
  const earlier = ownNodes(functionAround(code)?.body ?? draft.file.ast).filter(node => precedes(node, code));
  const isForgotten = (node: Node) => {
    const variable = node.type === 'Identifier' && !isPropertyName(node) ? variableOf(node) : undefined;
    if (!variable) return node.type === 'MemberExpression' && !callOf(node);
    return isReassigned(variable) || declaratorOf(variable)?.parent.kind === 'var';
  };
  const lost = descendants(code).find(
    node =>
      !replaced.some(each => contains(each, node)) &&
      isForgotten(node) &&
      !hasOneType(node) &&
      (isWritten(node) || earlier.some(other => isSame(other, node))),
  );
  if (lost) draft.provided(`it compiles although ${quoted(lost, 'a value')} is no longer narrowed`);
}
