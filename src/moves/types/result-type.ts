// Whether the code that uses a fold's result still compiles when other code gives that result.
import type { CallbackLoop } from '../../flow/callback-loops.ts';
import { constantHolding } from '../../flow/place.ts';
import { compilerNodeOf } from '../../project/other-files.ts';
import { mayHideNulls } from '../../project/target.ts';
import {
  annotationOf,
  castOf,
  consumerOf,
  isFunction,
  isNamed,
  parametersOf,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { builtInCalled, isPublic, variableOf } from '../../syntax/scope.ts';
import { functionAround } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { checkedShapeOf } from '../../values/checker.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, present } from '../../values/shape.ts';
import { Draft } from '../draft.ts';
import { checkedTypeOf, isAny } from './compiler-view.ts';
import type ts from 'typescript';

export const STILL_COMPILES = 'the code that uses the result still type-checks';

/** The `T` of `T[]`, `Array<T>` or their read-only forms. */
export function elementTypeOf(type: Node | undefined): Node | undefined {
  if (type?.type === 'TSTypeOperator' && type.operator === 'readonly') return elementTypeOf(type.typeAnnotation);
  if (type?.type === 'TSArrayType') return type.elementType;
  const isArray =
    type?.type === 'TSTypeReference' && ['Array', 'ReadonlyArray'].some(name => isNamed(type.typeName, name));
  return isArray ? type.typeArguments?.params[0] : undefined;
}

/** The type that a cast, or the annotation of its variable, gives to a value. */
export function writtenTypeOf(value: Node): Node | undefined {
  const binding = variableOf(value)?.identifiers[0];
  return castOf(value) ?? (binding && annotationOf(binding));
}

/** The type of the variable or the function result that an expression gives, unless the value picks one of several. */
export function expectedTypeOf({ parent }: Node): Node | undefined {
  if (parent?.type === 'VariableDeclarator') {
    const type = annotationOf(parent.id);
    return type && present(checkedShapeOf(type) ?? shapeOfType(type)).length <= 1 ? type : undefined;
  }
  const fn = parent?.type === 'ReturnStatement' ? functionAround(parent) : parent;
  if (!isFunction(fn) || fn.generator) return undefined;
  const type = fn.returnType?.typeAnnotation;
  if (!fn.async) return type;
  const isPromise = type?.type === 'TSTypeReference' && isNamed(type.typeName, 'Promise');
  return isPromise ? type.typeArguments?.params[0] : undefined;
}

/** Over elements of type `any`, a `reduce` that states a type only on its seed gives `any`. */
export function mayFoldToAny({ call, source, callback }: CallbackLoop & { source: Node }): boolean {
  if (checkedTypeOf(call)) return isAny(call);
  const accumulator = isFunction(callback) ? annotationOf(callback.params[0]!) : undefined;
  if (call.typeArguments || accumulator) return false;
  const written = elementTypeOf(writtenTypeOf(source));
  if (written) return written.type === 'TSAnyKeyword';
  return elementOf(shapeOf(source)).some(
    ({ kind, isGeneric, origins }) => kind === 'unknown' && !isGeneric && !origins,
  );
}

/** Whether all the code that uses an object would also take a record of these values. */
export function takesRecordOf(object: Node, values: readonly Node[]): boolean {
  const { variable, reads = [object] } = constantHolding(object) ?? {};
  const isTakenAt = (use: Node) => {
    if (/^(?:Object\.keys|JSON\.stringify)$/.test(builtInCalled(consumerOf(use)) ?? '')) return true;
    const checker = checkedTypeOf(use)?.checker;
    const expected = checker?.getContextualType(compilerNodeOf(use) as ts.Expression);
    if (!checker || !expected) return false;
    if (expected === checker.getAnyType()) return true;
    const record = checker.getNonNullableType(expected);
    const element = record.getProperties().length === 0 ? record.getStringIndexType() : undefined;
    // `unknown` may be what a generic function has inferred from the object itself.
    return (
      element !== undefined &&
      element !== checker.getUnknownType() &&
      values.every(value =>
        checker.isTypeAssignableTo(checker.getBaseTypeOfLiteralType(checkedTypeOf(value)!.type), element),
      )
    );
  };
  return !(variable && isPublic(variable)) && reads.every(isTakenAt);
}

/** Whether the code around a value of type `any` would also take an `any[]`. */
export function takesArray(value: Node): boolean {
  const user = consumerOf(value);
  if (builtInCalled(user) === 'Set') return true;
  const callee = user.type === 'CallExpression' ? functionOf(user.callee) : undefined;
  const parameter = callee && parametersOf(callee)[(user as Call).arguments.findIndex(each => each === value)];
  const isOverloaded = callee?.type === 'FunctionDeclaration' && variableOf(callee.id)?.defs.length !== 1;
  const type = parameter?.type === 'Identifier' && !isOverloaded ? annotationOf(parameter) : undefined;
  return elementTypeOf(type ?? expectedTypeOf(value) ?? castOf(value)) !== undefined;
}

/** For the `a` of `a && b`, which is now returned by itself. Without `strictNullChecks`, the whole had the type of `b`. */
export function checkFalsyResult(draft: Draft, fn: FunctionNode, value: Node): void {
  const { parent } = value;
  const isLeft = parent?.type === 'LogicalExpression' && parent.operator === '&&' && parent.left === value;
  if (!draft.isTypeScript || !isLeft || !mayHideNulls(draft.file) || isAny(value)) return;
  const [own, result] = [writtenTypeOf(value), fn.returnType?.typeAnnotation];
  if (!result || !(result.type === 'TSAnyKeyword' || (own && isSame(own, result))))
    draft.provided(`the function may return the type of ${quoted(value, 'what it tests')}`);
}
