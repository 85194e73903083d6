// What a callee's inputs stand for at one of its calls.
import {
  bindingOf,
  consumerOf,
  isFunction,
  keyName,
  parametersOf,
  unwrap,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { fileOf } from '../../syntax/file.ts';
import { homeOf, variableOf } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';

/** A call, or a function that is handed to an iteration by name, which has no arguments of its own. */
export interface Invocation {
  callee: Node;
  args: readonly Node[];
}

export function nameOfCallee(callee: Node): string {
  const node = unwrap(callee);
  return (node.type === 'Identifier' ? node.name : keyName(node)) ?? '';
}

export function receiverOf(callee: Node): Node | undefined {
  const node = unwrap(callee);
  return node.type === 'MemberExpression' ? node.object : undefined;
}

export interface Given {
  /** None where the input is the same for every call, as a module's variable is. */
  value?: Node;
  /** Whether `value` is the input itself, rather than something that holds it. */
  isWhole?: boolean;
}

/** The argument for a parameter, or just the property that is read from it where the argument is an object literal. */
function argumentFor(input: Node, binding: Node, fn: FunctionNode, args: readonly Node[]): Given | undefined {
  const position = parametersOf(fn).findIndex(parameter => contains(parameter, binding));
  const value = args[position];
  if (!value || args.slice(0, position + 1).some(({ type }) => type === 'SpreadElement')) return undefined;
  const isWhole = bindingOf(parametersOf(fn)[position]!) === binding;
  if (value.type !== 'ObjectExpression') return { value, isWhole };
  const name = isWhole ? keyName(consumerOf(input)) : (keyName(binding.parent!) ?? nameOfCallee(binding));
  const property = value.properties.find(each => keyName(each) === name);
  return property?.type === 'Property' ? { value: property.value, isWhole: !isWhole } : undefined;
}

export function givenFor(input: Node, fn: FunctionNode, { callee, args }: Invocation): Given | undefined {
  const variable = variableOf(input);
  const [definition] = variable?.defs ?? [];
  if (definition?.type === 'Parameter' && definition.node === fn) return argumentFor(input, definition.name, fn, args);
  const home = variable && homeOf(variable);
  if (home && fileOf(home) === fileOf(callee) && (home.type === 'Program' || contains(home, callee)))
    return { value: input };
  if (input.type !== 'ThisExpression' && !isFunction(home)) return {};
  // A variable of the function that made the callee is one of many, as a field is.
  const holder = receiverOf(callee) ?? callee;
  return holder.type === 'Super' ? {} : { value: holder };
}
