// Expressions that are spelled as copies are, though nothing shows what they work on. Enough for a report, never for a fix.
import type { Part } from '../../flow/parts.ts';
import {
  calledName,
  isEmptyLiteral,
  methodCall,
  methodOn,
  ownerOf,
  type MethodCall,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import type { File } from '../../syntax/file.ts';
import { builtInCalled, constantOf, readsOf, resolved, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { STRING_ONLY } from '../../values/built-ins.ts';
import { looksLikeArray } from '../../values/evidence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';
import { isNamedAsText } from '../../values/usage.ts';
import { copyAt, joinedBy, partsOfSource, type Copy } from './copies.ts';

export const MERGING = ['assign', 'assignIn', 'extend', 'merge', 'mergeWith', 'defaults', 'defaultsDeep'];

const TYPED_ARRAY = /^\w+\d(?:Clamped)?Array$/;

function isUsedAsString(value: Node): boolean {
  const variable = variableOf(value);
  const isStringMethod = (read: Node) => STRING_ONLY.has(methodOn(read)?.name ?? '');
  return variable !== undefined && readsOf(variable).some(isStringMethod);
}

/** Whether a value that has `concat` or `unshift` called on it is most likely an array. A library's value may be any list. */
export function passesForArray({ receiver, name, args }: MethodCall): boolean {
  const shape = present(shapeOf(receiver));
  // A variable may hold a string at other times, but no string has `unshift`.
  if (looksLikeArray(receiver, name) || (name !== 'concat' && shape.some(({ kind }) => kind === 'array'))) return true;
  if (!is(shape, 'unknown') || shape.some(({ origins }) => origins?.().length) || isUsedAsString(receiver))
    return false;
  if (name !== 'concat' || args.some(argument => is(shapeOf(argument), 'array'))) return true;
  return !isNamedAsText(receiver) && !args.some(argument => is(shapeOf(argument), 'string'));
}

/** `new Uint8Array(bytes.length + chunk.length)`, which both are about to be copied into. */
function joinedBytesAt(node: Of<'NewExpression'>): Copy | undefined {
  const size = TYPED_ARRAY.test(builtInCalled(node) ?? '') ? resolved(node.arguments[0] ?? node) : undefined;
  const terms = size?.type === 'BinaryExpression' && size.operator === '+' ? [size.left, size.right] : [];
  const parts = terms
    .flatMap(term => ownerOf(term, 'length') ?? ownerOf(term, 'byteLength') ?? [])
    .map((whole): Part => ({ kind: 'items', node: whole }));
  return parts.length === 2
    ? { node, collection: 'array', isBuffer: true, parts: [...parts, { kind: 'other', node }] }
    : undefined;
}

/** The typed arrays that are made in a constant, and then stored. */
export function storedTypedArraysIn(file: File): Node[] {
  const { constructed, assignments } = surveyOf(file);
  const stored = [...constructed].some(name => TYPED_ARRAY.test(name)) ? assignments : [];
  return stored.flatMap(({ right }) => constantOf(right) ?? []).filter(({ type }) => type === 'NewExpression');
}

export function guessedCopyAt(node: Node): Copy | undefined {
  if (node.type === 'NewExpression') return joinedBytesAt(node);
  if (node.type !== 'CallExpression') return undefined;
  const method = methodCall(node);
  const [first, ...others] = node.arguments;
  const unfixable: Part = { kind: 'other', node };
  if (method?.name === 'concat' && builtInCalled(node) === 'Buffer.concat') {
    const parts = first?.type === 'ArrayExpression' ? copyAt(first)!.parts : [];
    const joined = parts.map((part): Part => ({ kind: part.kind === 'item' ? 'items' : 'other', node: part.node }));
    return { node, collection: 'array', isBuffer: true, parts: [...joined, unfixable] };
  }
  if (method?.name === 'concat' && passesForArray(method)) return joinedBy(method);
  if (first?.type !== 'ObjectExpression' || !isEmptyLiteral(first) || !MERGING.includes(calledName(node) ?? ''))
    return undefined;
  return { node, collection: 'object', parts: [...others.flatMap(partsOfSource), { kind: 'other', node: first }] };
}
