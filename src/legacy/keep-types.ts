// The ways in which moving or replacing an expression changes its type, though not its value.
import { projectOf } from '../project/project.ts';
import { annotationOf, bindingOf, consumerOf, isFunction, type Node } from '../syntax/ast.ts';
import { labelOf } from '../syntax/file.ts';
import { builtInCalled, isReassigned, variableOf } from '../syntax/scope.ts';
import { ancestorsBelow, ownNodes } from '../syntax/tree.ts';
import { Precedence } from '../text/precedence.ts';
import { shapeOf } from '../values/shape-of.ts';
import type { Variant } from '../values/shape.ts';
import { Edit } from './edit.ts';
import type { Substitute } from './printer.ts';

/** The expressions that may give a value, with conditionals and logical operators taken apart. */
function outcomesOf(expression: Node): Node[] {
  const outcomes = [expression];
  for (const node of outcomes) {
    if (node.type === 'ConditionalExpression') outcomes.push(node.consequent, node.alternate);
    else if (node.type === 'LogicalExpression') outcomes.push(node.left, node.right);
  }
  return outcomes;
}

/** Whether the code around an expression expects a type of it, rather than computing with it. */
export function isExpectedToFit(expression: Node): boolean {
  const parent = consumerOf(expression);
  const isComputed = /^(?:BinaryExpression|TemplateLiteral|UnaryExpression)$/.test(parent.type);
  return !isComputed && !builtInCalled(parent)?.startsWith('Math.');
}

/** Whether `const items = []` would widen the type of what is pushed to it, as it does `'left'` to `string`. */
export function isWidenedByPush(edit: Edit, value: Node): boolean {
  const isLiteral = ({ kind, literal, isGeneric }: Variant) =>
    kind === 'unknown'
      ? !isGeneric && !projectOf(edit.file).program
      : /^(?:string|number)$/.test(kind) && literal !== undefined;
  return edit.isTypeScript && value.type !== 'BinaryExpression' && shapeOf(value).some(isLiteral);
}

/** The substitutes with which an expression keeps its type away from the place that expects one. */
export function pinnedLiterals(edit: Edit, expression: Node): [Node, Substitute][] {
  if (!edit.isTypeScript || !isExpectedToFit(expression)) return [];
  return outcomesOf(expression).flatMap((node): [Node, Substitute][] => {
    const isEmptyCollection = node.type === 'NewExpression' && node.arguments.length === 0 && !node.typeArguments;
    if (isEmptyCollection || isFunction(node) || /^(?:Array|Object)Expression$/.test(node.type))
      edit.provided(`\`${labelOf(expression)}\` keeps its type when it is put aside`);
    const isWidened = node.type === 'Literal' && (typeof node.value === 'string' || typeof node.value === 'number');
    return isWidened ? [[node, { text: `${edit.text(node)} as const`, precedence: Precedence.equality + 1 }]] : [];
  });
}

/** Notes a doubt if a function in an expression takes its parameters' types from where it stands. */
export function checkCallbackTypes(edit: Edit, expression: Node): void {
  const isUntyped = (node: Node) =>
    isFunction(node) &&
    node.params.some(parameter => !annotationOf(bindingOf(parameter))) &&
    !ancestorsBelow(node, expression).some(({ type }) => type === 'CallExpression' || type === 'NewExpression');
  if (edit.isTypeScript && ownNodes(expression).some(isUntyped))
    edit.provided("the function's parameters are given their types");
}

/** Notes a doubt if a variable takes its type from an element that may be undefined, and is assigned again. */
export function checkOptionalType(edit: Edit, element: Node): void {
  const { parent } = element;
  const variable =
    parent?.type === 'VariableDeclarator' && !annotationOf(parent.id) ? variableOf(parent.id) : undefined;
  if (edit.isTypeScript && variable && isReassigned(variable))
    edit.provided(`\`${variable.name}\` is never set to undefined`);
}
