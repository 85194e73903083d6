// The statements that add parts to a collection in place.
import { Edit, refuse } from '../../legacy/edit.ts';
import { checkCallbackTypes } from '../../legacy/keep-types.ts';
import { forEachOf } from '../../legacy/push-each.ts';
import type { Collection, Part } from '../../patterns/append/copies.ts';
import { annotationOf, castOf, isFunction, keyName, unwrap, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { isIdentifierName } from '../../syntax/names.ts';
import { declaratorOf, lookUp, nameOfFunction, variableOf } from '../../syntax/scope.ts';
import { contains, descendants, statementAround } from '../../syntax/tree.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';
import { takesKeyAsName } from './keys.ts';

export interface Additions {
  statements: string[];
  /** The same as one expression whose value is the collection, where there is one. */
  expression?: string;
}

/** Runs of single items, and each other part on its own. */
function runsOf(parts: readonly Part[]): Part[][] {
  const runs: Part[][] = [];
  for (const part of parts) {
    if (part.kind === 'item' && runs.at(-1)?.[0]?.kind === 'item') runs.at(-1)!.push(part);
    else runs.push([part]);
  }
  return runs;
}

/** The elements that a part contributes. Joining it to an empty array lets `concat` itself decide whether to spread it. */
export function elementsText(edit: Edit, { kind, node }: Part, base: Node): string {
  if (kind !== 'either') return edit.operand(node);
  if (!edit.isTypeScript) return `[].concat(${edit.operand(node)})`;
  const binding = variableOf(base)?.identifiers[0];
  const annotation = binding && annotationOf(binding);
  const isNameable =
    binding &&
    (annotation !== undefined || isFunction(binding.parent) || castOf(declaratorOf(variableOf(base))?.init ?? binding));
  if (!isNameable && node.type === 'SpreadElement') refuse();
  if (!isNameable) edit.provided(`\`${labelOf(node)}\` is always an array`);
  const type = annotation?.type === 'TSArrayType' ? edit.text(annotation) : `typeof ${edit.text(unwrap(base))}`;
  return isNameable ? `([] as ${type}).concat(${edit.operand(node)})` : edit.operand(node);
}

function toArray(edit: Edit, target: string, parts: readonly Part[], base: Node): string[] {
  return runsOf(parts).map(run => {
    const { kind, node } = run[0]!;
    if (kind === 'item')
      return edit.statement(`${target}.push(${run.map(part => edit.operand(part.node)).join(', ')})`);
    return forEachOf(edit, node, elementsText(edit, run[0]!, base), item => `${target}.push(${item})`);
  });
}

function toSetOrMap(edit: Edit, target: string, parts: readonly Part[], collection: Collection): Additions {
  const callFor = (part: Part) =>
    part.kind === 'entry'
      ? `.set(${edit.operand(part.key)}, ${edit.operand(part.value)})`
      : `.add(${edit.operand(part.node)})`;
  const statements = parts.map(part => {
    if (part.kind !== 'items') return edit.statement(target + callFor(part));
    if (collection === 'set')
      return forEachOf(edit, part.node, edit.operand(part.node), item => `${target}.add(${item})`);
    const [key, value] = ['key', 'value'].map(wish => edit.localName(statementAround(part.node), wish));
    return edit.compound(`for (const [${key}, ${value}] of ${edit.operand(part.node)})`, [
      edit.statement(`${target}.set(${key}, ${value})`),
    ]);
  });
  return {
    statements,
    expression: parts.some(({ kind }) => kind === 'items') ? undefined : target + parts.map(callFor).join(''),
  };
}

/**
 * Whether an operand calls an enclosing function that states no return type. While a reducer returns that operand,
 * TypeScript gives up and types the function as `any`, and callers may have come to rely on that.
 */
function keepsTypeOpen(edit: Edit, { node }: Part): boolean {
  const isOpen = (fn: FunctionNode | undefined) =>
    fn !== undefined && !fn.returnType && contains(fn, node) && !annotationOf(nameOfFunction(fn)?.identifiers[0] ?? fn);
  const isReturned = !/^(?:Expression|Variable)(?:Statement|Declaration)$/.test(statementAround(node).type);
  return (
    edit.isTypeScript &&
    isReturned &&
    descendants(node).some(
      inner =>
        inner.type === 'CallExpression' &&
        variableOf(inner.callee)?.defs[0]?.type !== 'ImportBinding' &&
        isOpen(functionOf(inner.callee)),
    )
  );
}

/** Whether `object[key] = value` is sure to compile. `Object.assign` always does. */
function acceptsKey(edit: Edit, base: Node, part: Part & { kind: 'entry' }): boolean {
  const key = part.node.type === 'Property' && !part.node.computed ? undefined : shapeOf(part.key);
  const shape = present(shapeOf(base));
  const fits = (index: string | undefined) =>
    index === 'string'
      ? !key || is(key, 'string', 'number')
      : index === 'number' && key !== undefined && is(key, 'number');
  return !edit.isTypeScript || (shape.length === 1 && !shape[0]!.readonly && fits(shape[0]!.index));
}

export function accessOf(edit: Edit, target: string, part: Part & { kind: 'entry' }): string {
  const name = part.node.type === 'Property' && !part.node.computed ? keyName(part.node) : undefined;
  return name !== undefined && isIdentifierName(name) ? `${target}.${name}` : `${target}[${edit.text(part.key)}]`;
}

function toObject(edit: Edit, target: string, parts: readonly Part[], base: Node): Additions {
  const [only] = parts;
  if (
    only?.kind === 'entry' &&
    parts.length === 1 &&
    acceptsKey(edit, base, only) &&
    !keepsTypeOpen(edit, only) &&
    !takesKeyAsName(only.value)
  ) {
    return { statements: [edit.statement(`${accessOf(edit, target, only)} = ${edit.operand(only.value)}`)] };
  }
  edit.needs(2015);
  if (lookUp('Object', base)) refuse();
  for (const { node } of parts) checkCallbackTypes(edit, node);
  const asMember = (part: Part) =>
    part.kind !== 'entry'
      ? `...${edit.operand(part.node)}`
      : part.node.type === 'Property'
        ? edit.text(part.node)
        : `[${edit.text(part.key)}]: ${edit.operand(part.value)}`;
  // Spreading first keeps the values from being mixed in before the later operands have been evaluated.
  const source =
    only?.kind === 'items' && parts.length === 1 ? edit.operand(only.node) : `{ ${parts.map(asMember).join(', ')} }`;
  const expression = `Object.assign(${target}, ${source})`;
  return { statements: [edit.statement(expression)], expression };
}

export function additionsTo(
  edit: Edit,
  target: string,
  collection: Collection,
  parts: readonly Part[],
  base: Node,
): Additions {
  if (parts.some(({ kind }) => kind === 'other')) refuse();
  if (parts.length === 0) return { statements: [], expression: target };
  if (collection === 'array') return { statements: toArray(edit, target, parts, base) };
  return collection === 'object' ? toObject(edit, target, parts, base) : toSetOrMap(edit, target, parts, collection);
}

/** Whether adding these parts can stop half-way, or run code between two of its steps. */
export function takesSeveralSteps(collection: Collection, parts: readonly Part[]): boolean {
  if (collection === 'object') return false;
  const isLazy = ({ kind, node }: Part) => kind === 'items' && !is(shapeOf(node), 'array', 'set', 'map');
  return (collection === 'array' ? runsOf(parts) : parts).length > 1 || parts.some(isLazy);
}

/** Unlike an assignment to the last index, `splice` also works on an empty array. */
export function replacingLast(edit: Edit, target: string, parts: readonly Part[]): Additions {
  const items = parts.map(({ kind, node }) => (kind === 'item' ? edit.operand(node) : refuse()));
  return {
    statements: [
      edit.statement(items.length === 0 ? `${target}.pop()` : `${target}.splice(-1, 1, ${items.join(', ')})`),
    ],
  };
}
