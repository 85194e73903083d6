// What is left of a shape when other code may change the value.
import { callOf, consumerOf, isWritten, methodOn, parametersOf, type MethodCall, type Node } from '../syntax/ast.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { memoRecursive } from '../syntax/memo.ts';
import { builtInCalled, readsOf, variableOf, type Variable } from '../syntax/scope.ts';
import { usesArguments } from '../syntax/uses-arguments.ts';
import { FOLDS, ITERATORS, READERS } from './built-ins.ts';
import { functionOf } from './definitions.ts';
import { is, UNKNOWN, type Shape } from './shape.ts';

/** What still holds of a value once code may have changed its contents. TypeScript keeps their types; JavaScript does not. */
export function changeable(shape: Shape, at: Node): Shape {
  const inside = (inner: Shape) =>
    // Without `strictNullChecks`, a part that starts as null has the type `any`.
    isTypeScript(fileOf(at)) && !is(inner, 'nullish')
      ? changeable(inner, at).map(variant => ({ ...variant, literal: undefined }))
      : UNKNOWN;
  return shape.map(variant => {
    const { settled } = variant;
    if (settled) return { ...variant, settled: () => changeable(settled(), at) };
    if (variant.identity !== undefined || (!variant.element && !variant.member)) return variant;
    const { element, member } = variant;
    return {
      ...variant,
      size: undefined,
      isClosed: false,
      element: element && (() => inside(element())),
      member: member && (name => inside(member(name))),
    };
  });
}

/** The same for a value that nothing changes itself. The objects in it are still handed out. */
export function withChangeableParts(shape: Shape, at: Node): Shape {
  return shape.map(variant => {
    const { element, member } = variant;
    if (variant.settled) return changeable([variant], at)[0]!;
    if (variant.identity !== undefined || isTypeScript(fileOf(at))) return variant;
    // The size stays, or every short list in a table of settings would count as long.
    const inside = (inner: Shape) =>
      changeable(inner, at).map((each, index) => ({ ...each, size: inner[index]!.size }));
    return {
      ...variant,
      element: element && (() => inside(element())),
      member: member && (name => inside(member(name))),
    };
  });
}

/** What an inferred result says of a function that takes its place: anything passes for `void`, and a literal is widened. */
export function resultOfReplacement(result: Shape): Shape {
  return is(result, 'nullish')
    ? UNKNOWN
    : result.map(each => (each.kind === 'nullish' ? each : { ...each, literal: undefined }));
}

/** The shape of a default value or a field, which may be given another function. */
export function replaceable(shape: Shape): Shape {
  return shape.map(variant => {
    const { result } = variant;
    return result ? { ...variant, result: () => resultOfReplacement(result()) } : variant;
  });
}

/** Whether an iteration's callback, where it can be read, only looks at the array that it is given as an argument. */
function onlyLooksAtSource({ name, args: [callback] }: MethodCall): boolean {
  const fn = callback && functionOf(callback);
  const parameter =
    fn && (parametersOf(fn)[FOLDS.has(name) ? 3 : 2] ?? fn.params.find(({ type }) => type === 'RestElement'));
  const variable = variableOf(parameter);
  if (fn && usesArguments(fn)) return false;
  return !parameter || (variable !== undefined && isOnlyLookedAt(variable));
}

const isOnlyLookedAt: (variable: Variable) => boolean = memoRecursive(false, (variable: Variable) =>
  readsOf(variable).every(leavesUnchanged),
);

export function leavesUnchanged(read: Node): boolean {
  const parent = consumerOf(read);
  if (parent.type !== 'MemberExpression') {
    return (
      parent.type === 'SpreadElement' ||
      parent.type === 'ForOfStatement' ||
      parent.type === 'TSTypeQuery' ||
      builtInCalled(parent)?.match(/^Object\.(?:keys|values|entries)$/) != null
    );
  }
  const method = methodOn(read);
  if (!method) return !callOf(parent) && !isWritten(parent);
  return READERS.has(method.name) || (ITERATORS.has(method.name) && onlyLooksAtSource(method));
}
