// The methods and functions that may be operations of a list type.
import { importOf } from '../../project/imports.ts';
import { bindingOf, isFunction, isNamed, parametersOf, type FunctionNode } from '../../syntax/ast.ts';
import { fileOf } from '../../syntax/file.ts';
import { writtenName } from '../../syntax/function-names.ts';
import { homeOf, isPublic, nameOfFunction, readsIn } from '../../syntax/scope.ts';
import { functionOf } from '../../values/definitions.ts';
import type { Maker } from '../../values/makers.ts';
import { groupOf } from '../../values/namespaces.ts';
import type { Subject } from '../model/trial.ts';
import { methodsIn } from './methods.ts';
import { mayBeOperation } from './walks.ts';

export interface Candidate {
  key: string | FunctionNode;
  name: string;
  fn: FunctionNode;
  isPublic: boolean;
  isGetter?: boolean;
}

export function requiredCount(fn: FunctionNode): number {
  return parametersOf(fn).filter(
    parameter =>
      bindingOf(parameter) === parameter &&
      parameter.type !== 'RestElement' &&
      !('optional' in parameter && parameter.optional),
  ).length;
}

export function functionCandidate(fn: FunctionNode): Candidate | undefined {
  // All the members of a group may be used wherever one is.
  const grouped = groupOf(fn).find(member => member.fn === fn)?.name;
  const variable = nameOfFunction(fn);
  const name =
    grouped ??
    variable?.name ??
    writtenName(fn) ??
    (fn.parent.type === 'ExportDefaultDeclaration' ? 'default' : undefined);
  const isOpen = grouped !== undefined || !variable || isPublic(variable);
  return name === undefined ? undefined : { key: fn, name, fn, isPublic: isOpen };
}

export function methodCandidates(maker: Maker): Candidate[] {
  return [...methodsIn(maker)].map(([name, method]) => ({ ...method, key: name, name }));
}

/** The other functions that are declared beside one, and the imported ones that it uses. */
export function candidatesBeside(fn: FunctionNode): Candidate[] {
  const group = groupOf(fn).map(member => member.fn);
  if (group.length > 0) return group.flatMap(other => (other === fn ? [] : (functionCandidate(other) ?? [])));
  return (nameOfFunction(fn)?.scope.variables ?? []).flatMap(variable => {
    const [binding] = variable.identifiers;
    const isUnusedImport = binding && importOf(binding) && readsIn(variable, fn).length === 0;
    const other = binding && !isUnusedImport ? functionOf(binding) : undefined;
    if (!other || other === fn || !mayBeOperation(other)) return [];
    return [
      {
        key: other,
        name: variable.name,
        fn: other,
        isPublic: fileOf(other) === fileOf(fn) && !isFunction(homeOf(variable)),
      },
    ];
  });
}

/** The ways in which a candidate may take the list, when it is called with `count` arguments. */
export function subjectsOf(
  { key, fn, isGetter = false }: Candidate,
  count: number,
  isClosure: boolean,
): { subject: Subject; arity: number }[] {
  if (typeof key === 'string') return [{ subject: { member: key, isGetter }, arity: count }];
  if (isClosure) return [{ subject: { fn, position: undefined }, arity: count }];
  return count > 2
    ? []
    : Array.from({ length: count }, (_, position) => ({ subject: { fn, position }, arity: count - 1 }));
}

/** A lone optional parameter is still the list. */
export function usualCount({ key, fn }: Candidate, isClosure: boolean): number {
  return Math.max(requiredCount(fn), typeof key === 'string' || isClosure ? 0 : 1);
}

/** Whether a test is declared to give a boolean, for any receiver, as the comparison that it replaces does. */
export function isPlainTest({ params, returnType }: FunctionNode): boolean {
  return (
    !isNamed(params[0], 'this') &&
    /^TS(?:BooleanKeyword|TypePredicate)$/.test(returnType?.typeAnnotation.type ?? 'TSBooleanKeyword')
  );
}
