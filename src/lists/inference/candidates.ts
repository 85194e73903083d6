// The methods and functions that may be operations of a list type.
import { bindingOf, parametersOf, type ClassNode, type FunctionNode } from '../../syntax/ast.ts';
import { isPublic, nameOfFunction } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';
import { functionOf, methodsOf } from '../../values/definitions.ts';
import { groupOf } from '../../values/namespaces.ts';
import type { Subject } from './trial.ts';

export interface Candidate {
  key: string | FunctionNode;
  name: string;
  fn: FunctionNode;
  isPublic: boolean;
  /** The ways in which it may take the list. */
  subjects: Subject[];
  arity: number;
}

function requiredCount(fn: FunctionNode): number {
  return parametersOf(fn).filter(
    parameter =>
      bindingOf(parameter) === parameter &&
      parameter.type !== 'RestElement' &&
      !('optional' in parameter && parameter.optional),
  ).length;
}

/** `grouped` is its name in a group, all of whose members may be used wherever one is. */
export function functionCandidate(fn: FunctionNode, grouped?: string): Candidate | undefined {
  const variable = nameOfFunction(fn);
  const name = grouped ?? variable?.name;
  // A lone optional parameter is still the list.
  const count = Math.max(requiredCount(fn), 1);
  if (name === undefined || count > 2 || fn.params.length === 0) return undefined;
  const subjects = Array.from({ length: count }, (_, position) => ({ fn, position }));
  return {
    key: fn,
    name,
    fn,
    subjects,
    arity: count - 1,
    isPublic: grouped !== undefined || isPublic(variable!),
  };
}

export function methodCandidates(declaration: ClassNode): Candidate[] {
  return [...methodsOf(declaration)].map(([name, { fn, isGetter, isPublic: isOpen }]) => ({
    key: name,
    name,
    fn,
    isPublic: isOpen,
    subjects: [{ member: name, isGetter }],
    arity: requiredCount(fn),
  }));
}

/** The other functions that are declared beside one. */
export function candidatesBeside(fn: FunctionNode): Candidate[] {
  const group = groupOf(fn);
  if (group.length > 0)
    return group.flatMap(member => (member.fn === fn ? [] : (functionCandidate(member.fn, member.name) ?? [])));
  const others = nameOfFunction(fn)?.scope.variables.flatMap(({ identifiers: [name] }) => {
    const other = name && name.parent.type !== 'ImportSpecifier' ? functionOf(name) : undefined;
    return other && other !== fn && !contains(other, fn) ? [other] : [];
  });
  return (others ?? []).flatMap(other => functionCandidate(other) ?? []);
}
