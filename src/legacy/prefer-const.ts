// Tidies a declaration after an edit.
import { isVariable, type Place } from '../flow/place.ts';
import type { Node } from '../syntax/ast.ts';
import { declaratorOf, reassignmentsOf } from '../syntax/scope.ts';
import { Edit } from './edit.ts';

/** Turns `let` into `const` once the edit has removed the last assignment. */
export function preferConst(edit: Edit, { root }: Place, removed: ReadonlySet<Node>): void {
  const declarator = isVariable(root) ? declaratorOf(root) : undefined;
  if (!isVariable(root) || !declarator?.init || edit.doubt !== undefined) return;
  const { kind, declarations, range } = declarator.parent;
  const isConstant = reassignmentsOf(root).every(write => removed.has(write));
  if (kind === 'let' && declarations.length === 1 && isConstant)
    edit.replaceRange([range[0], range[0] + 'let'.length], 'const');
}
