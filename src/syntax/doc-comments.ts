// The JSDoc comment of a declaration.
import { type Node } from './ast.ts';
import { fileOf } from './file.ts';
import { indexFrom, itself } from './tree.ts';

/** The comment that documents a declaration or a function, which stands before whatever holds it. */
export function commentFor(node: Node): string {
  let holder = node;
  while (
    /^(?:VariableDeclarat|Export|MethodDefinition|Property|AssignmentExpression)/.test(holder.parent?.type ?? '')
  ) {
    const parent = holder.parent!;
    if (parent.type === 'VariableDeclaration' && parent.declarations.length > 1) break;
    holder = parent;
  }
  const file = fileOf(node);
  const comments = file.comments();
  const comment = comments[indexFrom(comments, holder.range[0], itself) - 1];
  const isAdjacent = comment?.type === 'Block' && !file.text.slice(comment.range[1], holder.range[0]).trim();
  // The tags under these describe something other than the code that follows.
  return isAdjacent && /^\*(?![^]*@(?:overload|callback|typedef)\b)/.test(comment.value) ? comment.value : '';
}

/** The type that `@type` gives to a declarator. */
export function typeTagOf(declarator: Node): string | undefined {
  return /@type\s+\{((?:[^{}]|\{[^{}]*\})+)\}/.exec(commentFor(declarator))?.[1];
}

/** Whether a member, or the assignment that makes it, is tagged `@private` or `@protected`. */
export function isTaggedHidden(member: Node): boolean {
  return /@(?:private|protected)\b/.test(commentFor(member));
}
