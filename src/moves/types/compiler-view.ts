// How TypeScript sees an expression: by the checker, as `any`, or as an array that takes its type from what is pushed.
import { compilerNodeOf } from '../../project/other-files.ts';
import { projectOf } from '../../project/project.ts';
import {
  annotationOf,
  castOf,
  isConstructor,
  isFunction,
  isNullish,
  keyName,
  unwrap,
  type Member,
  type Node,
} from '../../syntax/ast.ts';
import { deeper } from '../../syntax/memo.ts';
import { declaratorOf, nameOfFunction, rootOf, variableOf } from '../../syntax/scope.ts';
import { functionAround } from '../../syntax/tree.ts';
import { functionOf } from '../../values/definitions.ts';
import type ts from 'typescript';

export function checkedTypeOf(node: Node): { checker: ts.TypeChecker; type: ts.Type } | undefined {
  const checker = projectOf(node).program?.getTypeChecker();
  const compilerNode = checker && compilerNodeOf(node);
  return checker && compilerNode && { checker, type: checker.getTypeAtLocation(compilerNode) };
}

export function hasSameElementType(first: Node, second: Node): boolean {
  const [a, b] = [first, second].map(node => checkedTypeOf(node)?.type.getNumberIndexType());
  return a !== undefined && a === b;
}

/** Whether an expression is certainly of type `any`, which fits wherever it is put. */
export function isAny(expression: Node): boolean {
  const checked = checkedTypeOf(expression);
  if (checked) return checked.type === checked.checker.getAnyType();
  const cast = castOf(unwrap(expression));
  if (cast) return cast.type === 'TSAnyKeyword';
  if (expression.type === 'ConditionalExpression')
    return deeper(false, () => isAny(expression.consequent) || isAny(expression.alternate));
  if (expression.type === 'CallExpression') {
    // The last signature of an overloaded function is not one that callers see.
    const fn = functionOf(expression.callee);
    const name = fn && nameOfFunction(fn);
    const isOnlySignature = name?.defs.length === 1 && !annotationOf(name.identifiers[0]!);
    return isOnlySignature && fn!.returnType?.typeAnnotation.type === 'TSAnyKeyword';
  }
  const variable = variableOf(rootOf(expression));
  const binding = variable?.identifiers[0];
  if (!binding || castOf(rootOf(expression))) return false;
  const annotation = annotationOf(binding);
  if (annotation) return annotation.type === 'TSAnyKeyword';
  const init = declaratorOf(variable)?.init;
  if (init) return deeper(false, () => isAny(init));
  const name = isFunction(binding.parent) ? nameOfFunction(binding.parent)?.identifiers[0] : undefined;
  return name !== undefined && !annotationOf(name) && !castOf(binding.parent);
}

function isTypedByConstructor(field: Member): boolean {
  const method = functionAround(field)?.parent;
  const isBare = (member: Node) =>
    member.type === 'PropertyDefinition' &&
    keyName(member) === keyName(field) &&
    !member.typeAnnotation &&
    !member.value;
  return field.object.type === 'ThisExpression' && isConstructor(method) && method.parent.body.some(isBare);
}

/** Whether an array takes its type from what is pushed to it. TypeScript cannot follow that into a callback. */
export function isEvolving(array: Node): boolean {
  if (array.type === 'MemberExpression') return isTypedByConstructor(array);
  const declarator = declaratorOf(variableOf(array));
  if (!declarator || annotationOf(declarator.id)) return false;
  const { init } = declarator;
  return !init || isNullish(init) || (init.type === 'ArrayExpression' && init.elements.length === 0);
}
