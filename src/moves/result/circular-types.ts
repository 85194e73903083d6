// Checks that the inferred type of a variable, a field or a function's result does not come to depend on itself.
import { isGrownAt } from '../../flow/given-values.ts';
import { importOf } from '../../project/imports.ts';
import {
  annotationOf,
  isFunction,
  isLoop,
  isStatement,
  keyName,
  methodCall,
  type Member,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { writtenName } from '../../syntax/function-names.ts';
import { deeper } from '../../syntax/memo.ts';
import { declaratorOf, homeOf, nameOfFunction, readsIn, reassignmentsOf, referencedBy } from '../../syntax/scope.ts';
import {
  ancestorsBelow,
  closest,
  contains,
  descendants,
  functionAround,
  nodesMentioning,
  precedes,
  resultsOf,
  statementAround,
} from '../../syntax/tree.ts';
import { isName } from '../../text/printer.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { Draft } from '../draft.ts';
import { isEvolving } from '../types/compiler-view.ts';
import { hasOneType } from '../types/narrowable.ts';
import { type Pair, type Result } from './result.ts';

const MOST_FOLLOWED = 100;

/** TypeScript takes the type of a call with one signature and no type parameters without looking at its arguments. */
const hasTypeAtOnce = (call: Node) => /^(?:has|get|some|isEmpty)$/.test(methodCall(call)?.name ?? '');

/** Whether a function gives a result, or a field holds a value, of a type that is not stated. */
export function isInferred(node: Node): boolean {
  if (!isFunction(node)) return node.type === 'PropertyDefinition' && !node.typeAnnotation && !isFunction(node.value);
  return (
    !node.returnType && !annotationOf(nameOfFunction(node)?.identifiers[0] ?? node) && resultsOf(node).some(Boolean)
  );
}

/** The functions and fields of the file that a call or a read may take its type from. Members go by their names. */
function typeSourcesOf(node: Node): Node[] {
  if (node.type === 'CallExpression') return importOf(node.callee) ? [] : [functionOf(node.callee) ?? []].flat();
  const name = node.type === 'MemberExpression' ? keyName(node) : undefined;
  if (name === undefined || is(shapeOf((node as Member).object), 'array', 'set', 'map', 'string')) return [];
  return nodesMentioning(fileOf(node), name, true).flatMap(member =>
    /^(?:Property|(?:Method|Property)Definition)$/.test(member.type) && keyName(member) === name
      ? [member, (member as Of<'Property'>).value].filter(Boolean)
      : [],
  );
}

/**
 * Notes a doubt if the type of a returned value, or of a part of a field's value, leads back to that function or field.
 * A stated type may have broken the circle, or TypeScript has settled for `any`, which callers may rely on.
 */
export function checkRecursiveType(draft: Draft, value: Node): void {
  const holder = closest(
    value,
    outer => isStatement(outer) || /^(?:PropertyDefinition|VariableDeclarator)$/.test(outer.type),
  );
  const endsThere =
    holder?.type === 'ExpressionStatement' || (holder?.type === 'VariableDeclarator' && annotationOf(holder.id));
  const isNamedAndInferred = (outer: Node) => isInferred(outer) && (!isFunction(outer) || writtenName(outer));
  if (!draft.isTypeScript || endsThere || !closest(value, outer => Boolean(isNamedAndInferred(outer)))) return;
  const reached = new Set([value]);
  for (const code of reached)
    for (const source of descendants(code).flatMap(typeSourcesOf).filter(isInferred)) {
      if (contains(source, value) || reached.size > MOST_FOLLOWED) {
        draft.provided(isFunction(source) ? 'you give the function a return type' : 'you state the type of the field');
        return;
      }
      reached.add(source);
    }
}

/** Whether a name's type may be worked out from that of `declarator`: by a later assignment, or as a function's result. */
function isFedBy(name: Node, declarator: Node): boolean {
  const variable = referencedBy(name);
  if (variable && reassignmentsOf(variable).some(write => precedes(declarator, write))) return !hasOneType(name);
  const { id, init } = declaratorOf(variable) ?? {};
  const isDerived =
    id &&
    init &&
    !annotationOf(id) &&
    !isFunction(init) &&
    precedes(init, name) &&
    functionAround(init) === functionAround(declarator);
  if (isDerived && deeper(true, () => descendants(init).some(part => isFedBy(part, declarator)))) return true;
  const spelling = variable?.name ?? (name.type === 'MemberExpression' ? keyName(name) : undefined);
  return (
    spelling !== undefined &&
    ancestorsBelow(declarator, undefined).some(fn => isFunction(fn) && writtenName(fn) === spelling && isInferred(fn))
  );
}

/** In a loop that pushes to an array without a stated type, a constant that reads the array may depend on itself. */
export function checkEvolvingReads(draft: Draft, { nodes, originOf, isNew }: Result): void {
  for (const name of nodes.filter(isName)) {
    const origin = originOf(name);
    const declarator = closest(name, outer => outer.type === 'VariableDeclarator' || isLoop(outer));
    if (declarator?.type !== 'VariableDeclarator' || annotationOf(declarator.id) || !origin || !('type' in origin))
      continue;
    const variable = referencedBy(origin);
    const loop =
      variable &&
      isEvolving(origin) &&
      ancestorsBelow(origin, homeOf(variable)).findLast(
        outer => isLoop(outer) && !contains(outer, variable.identifiers[0]!),
      );
    if (
      loop &&
      readsIn(variable, loop).some(isGrownAt) &&
      nodes.some(node => contains(declarator, node) && isNew(node))
    )
      draft.provided(`you state the type of \`${variable.name}\``);
  }
}

export function checkCircularType(draft: Draft, { before, after }: Pair): void {
  if (ancestorsBelow(before, functionAround(before)).some(({ type }) => type === 'PropertyDefinition'))
    checkRecursiveType(draft, before);
  const declarator = ancestorsBelow(before, statementAround(before)).find(({ type }) => type === 'VariableDeclarator');
  if (declarator?.type !== 'VariableDeclarator' || annotationOf(declarator.id) || !precedes(declarator.id, before))
    return;
  if (declarator.init === before && hasTypeAtOnce(after)) return;
  if (descendants(before).some(node => isFedBy(node, declarator)))
    draft.provided(`you state the type of ${quoted(declarator.id, 'the result')}`);
}
