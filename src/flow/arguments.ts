// The values that a parameter receives, where every call of its function can be seen.
import { bindingOf, callOf, isFunction, parametersOf, type FunctionNode, type Node } from '../syntax/ast.ts';
import { isPublic, isReassigned, nameOfFunction, readsOf } from '../syntax/scope.ts';
import { usesArguments } from '../syntax/uses-arguments.ts';

/** The parameter that a name is the whole of, with its default if it has one. */
export function parameterNamed(binding: Node): Node | undefined {
  const parameter = binding.parent?.type === 'AssignmentPattern' ? binding.parent : binding;
  return isFunction(parameter.parent) && bindingOf(parameter) === binding ? parameter : undefined;
}

/** The default and the arguments. Null stands for an unknown value, and undefined for an argument that is left out. */
export function argumentsFor(parameter: Node): (Node | null | undefined)[] {
  const fn = parameter.parent as FunctionNode;
  const name = nameOfFunction(fn);
  if (!name || usesArguments(fn) || isPublic(name) || isReassigned(name) || (fn.type === 'FunctionExpression' && fn.id))
    return [null];
  const position = parametersOf(fn).indexOf(parameter);
  const fallback = parameter.type === 'AssignmentPattern' ? parameter.right : undefined;
  const given = readsOf(name).map(read => {
    const args = callOf(read)?.arguments;
    return !args || args.some(({ type }) => type === 'SpreadElement') ? null : args[position];
  });
  return fallback ? [fallback, ...given.filter(argument => argument !== undefined)] : given;
}
