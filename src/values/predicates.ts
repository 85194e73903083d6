// Whether a callee is declared to narrow its argument.
import { annotationOf, type Node } from '../syntax/ast.ts';
import { variableOf } from '../syntax/scope.ts';
import { descendants } from '../syntax/tree.ts';
import { calleeOf } from './definitions.ts';

/** Undefined where no type is stated. The type of a variable may hide a predicate behind a name. */
export function mayStatePredicate(callee: Node, kind: 'is' | 'asserts'): boolean | undefined {
  const binding = variableOf(callee)?.identifiers[0];
  const own = binding && annotationOf(binding);
  const stated = own ?? calleeOf(callee)?.returnType;
  if (own && /^TSType(?:Reference|Query)$/.test(own.type)) return true;
  return (
    stated &&
    descendants(stated).some(
      node => node.type === 'TSTypePredicate' && (kind === 'is' ? node.typeAnnotation : node.asserts),
    )
  );
}
