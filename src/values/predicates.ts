// Whether a callee is declared to narrow its argument.
import { annotationOf, calledName, consumerOf, type Node } from '../syntax/ast.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { globalName, readsOf, variableOf } from '../syntax/scope.ts';
import { descendants } from '../syntax/tree.ts';
import { calleeOf, functionOf } from './definitions.ts';

/** Whether TypeScript may take the callback of a `filter` for a guard, and so give the result narrower elements. */
export function mayPickSubtype(callback: Node): boolean {
  if (!isTypeScript(fileOf(callback)) || globalName(callback) === 'Boolean') return false;
  const fn = functionOf(callback);
  const stated = mayStatePredicate(callback, 'is');
  if (!fn || stated !== undefined) return stated ?? true;
  const isTested = (read: Node) => {
    const user = consumerOf(read);
    if (user.type === 'BinaryExpression') return /^(?:==|in)/.test(user.operator);
    return user.type === 'CallExpression' && !/^(?:has|includes|test)$/.test(calledName(user) ?? '');
  };
  const element = variableOf(fn.params[0]);
  return element !== undefined && readsOf(element).some(isTested);
}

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
