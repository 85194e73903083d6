// Checks that a variable's inferred type does not come to depend on itself.
import { annotationOf, isFunction, keyName, methodCall, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { writtenName } from '../../syntax/function-names.ts';
import { deeper } from '../../syntax/memo.ts';
import { declaratorOf, nameOfFunction, reassignmentsOf, referencedBy } from '../../syntax/scope.ts';
import {
  ancestorsBelow,
  descendants,
  functionAround,
  precedes,
  resultsOf,
  statementAround,
} from '../../syntax/tree.ts';
import { Draft } from '../draft.ts';
import { hasOneType } from '../narrowable.ts';
import type { Pair } from './result.ts';

/** TypeScript takes the type of a call with one signature and no type parameters without looking at its arguments. */
const hasTypeAtOnce = (call: Node) => /^(?:has|get|some|isEmpty)$/.test(methodCall(call)?.name ?? '');

/** Whether a name's type may be worked out from that of `declarator`: by a later assignment, or as a function's result. */
function isFedBy(name: Node, declarator: Node): boolean {
  const variable = referencedBy(name);
  if (variable && reassignmentsOf(variable).some(write => precedes(declarator, write))) return !hasOneType(name);
  const { id, init } = declaratorOf(variable) ?? {};
  const isDerived =
    id &&
    init &&
    !annotationOf(id) &&
    !isFunction(init) &&
    precedes(init, name) &&
    functionAround(init) === functionAround(declarator);
  if (isDerived && deeper(true, () => descendants(init).some(part => isFedBy(part, declarator)))) return true;
  const spelling = variable?.name ?? (name.type === 'MemberExpression' ? keyName(name) : undefined);
  const isOpen = (fn: FunctionNode) =>
    !fn.returnType && !annotationOf(nameOfFunction(fn)?.identifiers[0] ?? fn) && resultsOf(fn).some(Boolean);
  return (
    spelling !== undefined &&
    ancestorsBelow(declarator, undefined).some(fn => isFunction(fn) && writtenName(fn) === spelling && isOpen(fn))
  );
}

export function checkCircularType(draft: Draft, { before, after }: Pair): void {
  const declarator = ancestorsBelow(before, statementAround(before)).find(({ type }) => type === 'VariableDeclarator');
  if (declarator?.type !== 'VariableDeclarator' || annotationOf(declarator.id) || !precedes(declarator.id, before))
    return;
  if (declarator.init === before && hasTypeAtOnce(after)) return;
  if (descendants(before).some(node => isFedBy(node, declarator)))
    draft.provided(`you state the type of ${quoted(declarator.id, 'the result')}`);
}
