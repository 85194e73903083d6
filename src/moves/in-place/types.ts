// Keeps the types compiling when a copy becomes a change in place. Only forms that are known to do so are proved.
import type ts from 'typescript';
import { foldsFor } from '../../flow/boundaries.ts';
import { historyOf, type Source } from '../../flow/history.ts';
import type { Part } from '../../flow/parts.ts';
import { accumulatorOf, isReducer, placeOf, withoutFallback } from '../../flow/place.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { importOf } from '../../project/imports.ts';
import { compilerNodeOf } from '../../project/other-files.ts';
import { projectOf } from '../../project/project.ts';
import {
  annotationOf,
  bindingOf,
  castOf,
  isFunction,
  isNamed,
  unwrap,
  type FunctionNode,
  type Member,
  type Node,
} from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { declaratorOf, lookUp, nameOfFunction, resolved, rootOf, variableOf } from '../../syntax/scope.ts';
import { contains, descendants, statementAround } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, present, PRIMITIVES, STRING, type Shape } from '../../values/shape.ts';
import { js, type Piece } from '../code.ts';
import { Draft } from '../draft.ts';
import { replace } from '../replace.ts';
import type { Target } from './claim.ts';

export function checkedTypeOf(node: Node): { checker: ts.TypeChecker; type: ts.Type } | undefined {
  const checker = projectOf(node).program?.getTypeChecker();
  const compilerNode = checker && compilerNodeOf(node);
  return checker && compilerNode && { checker, type: checker.getTypeAtLocation(compilerNode) };
}

/** Whether the checker says that a value may be stored as an element of a collection. Undefined without a checker. */
function fitsElementsOf(collection: Node, value: Node): boolean | undefined {
  const [outer, inner] = [checkedTypeOf(collection), checkedTypeOf(value)];
  if (!outer || !inner) return undefined;
  const { checker } = outer;
  const type = checker.getNonNullableType(outer.type);
  const element = type.getStringIndexType() ?? type.getNumberIndexType();
  return element ? checker.isTypeAssignableTo(inner.type, element) : isAny(collection);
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

/** The mutable form of `readonly T[]`, `ReadonlyArray<T>`, `ReadonlySet<T>` or `ReadonlyMap<K, V>`. */
function mutableFormOf(type: Node): Piece | undefined {
  if (type.type === 'TSTypeOperator' && type.typeAnnotation?.type === 'TSArrayType') return type.typeAnnotation;
  if (type.type !== 'TSTypeReference' || type.typeName.type !== 'Identifier' || !type.typeArguments) return undefined;
  const name = /^Readonly(Array|Set|Map)$/.exec(type.typeName.name)?.[1];
  return name && js`${name}${type.typeArguments}`;
}

/** The shape of an accumulator. Where it is awaited, or a library passes it in, the seed's type stands for it. */
function shapeToChange({ place, base }: Target): Shape {
  const shape = present(shapeOf(withoutFallback(base)));
  const stated = is(shape, 'unknown') && place.path.length === 0 ? statedTypesOf(place) : [];
  const settled = (type: Node) =>
    type.type === 'TSTypeReference' && isNamed(type.typeName, 'Promise') ? type.typeArguments?.params[0] : type;
  return stated.length > 0 ? present(shapeOfType(settled(stated[0]!))) : shape;
}

/** Whether TypeScript may have given a reducer's accumulator another type than it seems to have. */
function mayBeMistyped({ place, base }: Target): boolean {
  if (projectOf(base).program) return false;
  const isNever = (node: Node) => node.type === 'ArrayExpression' && node.elements.length === 0 && !castOf(node);
  const isAnnotated = isReducer(place.root) && annotationOf(bindingOf(accumulatorOf(place.root)!)) !== undefined;
  return foldsFor(place).some(({ call, seed, source }) => {
    if (call.typeArguments || isAnnotated || !seed || ('typeArguments' in seed && seed.typeArguments)) return false;
    // A seed that fits the type of the elements takes that type.
    const takesElementType =
      source && elementOf(shapeOf(source)).some(({ kind, readonly }) => kind === 'array' && readonly);
    return (
      takesElementType || (!castOf(unwrap(seed)) && descendants(resolved(seed)).some(isNever) && !isDeclared(seed))
    );
  });
}

function isDeclared(value: Node): boolean {
  const binding = variableOf(value)?.identifiers[0];
  return binding !== undefined && annotationOf(binding) !== undefined;
}

/** Makes sure that the type of an array, Set or Map has the methods that change it. */
export function makeMutable(draft: Draft, target: Target): void {
  const { place, base, collection } = target;
  if (collection === 'object' || isAny(withoutFallback(base))) return;
  const name = quoted(base, 'the collection');
  const shape = shapeToChange(target);
  const stated = statedTypesOf(place);
  if (shape.some(variant => variant.readonly)) {
    const forms = place.path.length === 0 ? stated.map(mutableFormOf) : [];
    // Whatever else is put in the place, at any time, must fit the mutable type too.
    const { sources, borrowed } = historyOf(place);
    const isCast = ({ value }: Source) =>
      value !== null && unwrap(value) !== value && !stated.includes(castOf(value) ?? value);
    if (forms.length === 0 || forms.includes(undefined) || borrowed || sources.some(isCast))
      draft.provided(`you make the type of ${name} mutable`);
    else for (const [index, type] of stated.entries()) replace(draft, type, forms[index]!);
    return;
  }
  const isUnion = stated.some(type => present(shapeOfType(type)).length > 1);
  const isLoose = stated[0]?.type === 'TSAnyKeyword';
  if (!isLoose && (!is(shape, collection) || isUnion || mayBeMistyped(target)))
    draft.provided(`the type of ${name} is mutable and takes the new elements`);
}

/** Notes a doubt if the checker says that an element does not fit an array. The copy may have gone unchecked. */
export function checkElementType(draft: Draft, base: Node, { kind, node }: Part): void {
  const array = withoutFallback(base);
  if (
    draft.isTypeScript &&
    kind === 'item' &&
    is(present(shapeOf(array)), 'array') &&
    fitsElementsOf(array, node) === false
  )
    draft.provided(`${quoted(node, 'what is added')} fits the type of the elements`);
}

/** Whether the spread in `{ ...record, [key]: value }` has had the value checked against the record's type. */
export function isCheckedKey(record: Shape, key: Node): boolean {
  const index = record.length === 1 ? record[0]!.index : undefined;
  return index !== undefined && is(shapeOf(key), index);
}

/** Whether `record[key] = value` is sure to compile. */
export function acceptsEntry(draft: Draft, record: Node, key: Node, value: Node): boolean {
  if (!draft.isTypeScript || isAny(record)) return true;
  const shape = present(shapeOf(record));
  const [{ index, readonly } = {}] = shape;
  const keyShape = key.parent?.type === 'Property' && !key.parent.computed ? STRING : shapeOf(key);
  const fitsKey = index === 'string' ? is(keyShape, 'string', 'number') : index === 'number' && is(keyShape, 'number');
  if (shape.length !== 1 || readonly || !(fitsKey || (index && isAny(key)))) return false;
  const elements = elementOf(shape);
  const isSamePrimitive = PRIMITIVES.some(
    kind => is(shapeOf(value), kind) && elements.some(each => each.kind === kind && each.literal === undefined),
  );
  return (
    fitsElementsOf(record, value) ??
    (isCheckedKey(shape, key) || isSamePrimitive || isAny(value) || takesAnything(record))
  );
}

/** Notes a doubt unless a field that has only been read may be assigned. */
export function checkWritable(draft: Draft, { object }: Member): void {
  const shape = present(shapeOf(object));
  if (draft.isTypeScript && !isAny(object) && (!is(shape, 'object') || shape.some(({ readonly }) => readonly)))
    draft.provided(`the type of ${quoted(object, 'the record')} is not read-only`);
}

function takesAnything(record: Node): boolean {
  const place = placeOf(record);
  const [stated] = place?.path.length === 0 ? statedTypesOf(place) : [];
  return /^TS(?:Any|Unknown)Keyword$/.test((stated && valueTypeOf(stated))?.type ?? '');
}

/** The `V` of `Record<string, V>` or `{ [key: string]: V }`. */
export function valueTypeOf(type: Node): Node | undefined {
  const [signature, another] = type.type === 'TSTypeLiteral' ? type.members : [];
  const isRecord =
    type.type === 'TSTypeReference' && isNamed(type.typeName, 'Record') && !lookUp('Record', type, 'type');
  const [key, value] =
    signature?.type === 'TSIndexSignature' && !another && !signature.readonly
      ? [annotationOf(signature.parameters[0]!), annotationOf(signature)]
      : ((isRecord ? type.typeArguments?.params : undefined) ?? []);
  return key?.type === 'TSStringKeyword' ? value : undefined;
}

/**
 * Notes a doubt if a returned value calls an enclosing function that states no return type. TypeScript types such a
 * function as `any`, and callers may have come to rely on that.
 */
export function checkRecursiveType(draft: Draft, value: Node): void {
  const isOpen = (fn: FunctionNode | undefined) =>
    fn !== undefined &&
    !fn.returnType &&
    contains(fn, value) &&
    !annotationOf(nameOfFunction(fn)?.identifiers[0] ?? fn);
  if (!draft.isTypeScript || /^(?:ExpressionStatement|VariableDeclaration)$/.test(statementAround(value).type)) return;
  if (
    descendants(value).some(
      node => node.type === 'CallExpression' && !importOf(node.callee) && isOpen(functionOf(node.callee)),
    )
  )
    draft.provided('you give the recursive function a return type');
}
