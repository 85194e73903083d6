// Checks that every name in the result means what the rewrite meant by it.
import type { TSESLint } from '@typescript-eslint/utils';
import { loadPackage } from '../../project/packages.ts';
import {
  consumerOf,
  isFunction,
  isNamed,
  isPropertyName,
  isWritten,
  type Identifier,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import {
  isPublic,
  isReassigned,
  lookUp,
  readsOf,
  reassignmentsOf,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { contains, descendants, functionAround, ownerOfThis, precedes } from '../../syntax/tree.ts';
import type { NewVariable } from '../../text/marks.ts';
import { Draft, refuse } from '../draft.ts';
import type { Result } from './result.ts';

type Meaning = Variable | NewVariable | undefined;
type Reference = TSESLint.Scope.Reference;

const TYPE_KEYS =
  /^(?:typeAnnotation|typeArguments|typeParameters|returnType|implements|superTypeArguments|parent|range)$/;

function referencesIn({ ast }: Result): Reference[] {
  const { scopes } = loadPackage('eslint-scope').analyze(ast as never, {
    ecmaVersion: 2022,
    sourceType: 'module',
    jsx: true,
    fallback: node =>
      /^TS.*(?:Declaration|Function)$/.test(node.type) ? [] : Object.keys(node).filter(key => !TYPE_KEYS.test(key)),
  });
  return scopes.flatMap(({ references }) => references) as unknown as Reference[];
}

const isOfFile = (meaning: Meaning): meaning is Variable => meaning !== undefined && 'defs' in meaning;

function meaningOf(result: Result, name: Node): Meaning {
  const origin = result.originOf(name);
  return origin && 'type' in origin ? lookUp((origin as Identifier).name, origin) : origin;
}

function checkReference(result: Result, reference: Reference): void {
  const { identifier, resolved: local } = reference;
  const { name } = identifier;
  const meant = meaningOf(result, identifier);
  const isFresh = isFreshName(result, identifier);
  if (local && local.identifiers.length > 0) {
    if (!local.identifiers.every(binding => meaningOf(result, binding) === meant)) refuse(`${name} is captured`);
    const binding = local.identifiers[0]!;
    const isEarly =
      precedes(identifier, binding) &&
      local.defs[0]?.type === 'Variable' &&
      functionAround(identifier) === functionAround(binding);
    if (isEarly && (isFresh || result.isNew(local.defs[0]!.parent ?? binding)))
      refuse(`${name} is read before it is declared`);
  } else if (isOfFile(meant)) {
    const isDeclaredHere = meant.identifiers.some(binding => !result.isKept(binding));
    if (isDeclaredHere || (isFresh && lookUp(name, result.container) !== meant)) refuse(`${name} is out of reach`);
  } else if (meant ? !meant.isImported : isFresh && lookUp(name, result.container))
    refuse(`${name} is shadowed or out of reach`);
  const origin = result.originOf(identifier);
  const wasWritten = origin !== undefined && 'type' in origin && isWritten(origin);
  const wasConstant =
    isOfFile(meant) && meant.defs.some(each => each.type === 'Variable' && each.parent.kind === 'const');
  if (wasWritten && wasConstant && local?.defs[0]?.type === 'Parameter')
    refuse(`${name} is a constant that is assigned to, and would no longer throw`);
  if (!reference.isWrite() || reference.init || wasWritten || (!result.isNew(consumerOf(identifier)) && !isFresh))
    return;
  const definition = local?.defs[0] ?? (isOfFile(meant) ? meant.defs[0] : undefined);
  const isLoopVariable = definition?.name === identifier;
  const isVariable = definition?.type === 'Variable' && definition.parent.kind !== 'const';
  if (!isLoopVariable && !isVariable && !(isOfFile(meant) && isReassigned(meant) && definition?.type === 'Parameter'))
    refuse(`${name} is a constant or a parameter, and is assigned to`);
}

/** Whether a name stands in changed text. */
function isFreshName({ segments }: Result, { range: [start] }: Node): boolean {
  return segments.some(segment => segment.change && segment.start <= start && start < segment.end);
}

function checkThis(result: Result, node: Node): void {
  const origin = result.originOf(node);
  const [now, before] = [ownerOfThis(node), origin && 'type' in origin ? ownerOfThis(origin) : undefined];
  if ((now && result.isNew(now)) || (before && !result.isKept(before)))
    refuse('`this` or `arguments` changes its owner');
}

export interface NameChanges {
  /** The reads and assignments that are gone. */
  dropped: Node[];
  /** The names that stand in changed text as they did before. */
  carried: Node[];
  /** The variables of the file that new code reads, and those that it assigns to. */
  read: Variable[];
  written: Variable[];
}

export function checkNames(draft: Draft, result: Result): NameChanges {
  const references = referencesIn(result);
  for (const reference of references) checkReference(result, reference);
  for (const node of result.nodes)
    if (
      (/^(?:ThisExpression|Super|MetaProperty)$/.test(node.type) || isNamed(node, 'arguments')) &&
      isFreshName(result, node)
    )
      checkThis(result, node);
  const isUnread = (parameter: Node) =>
    /^[a-z]/i.test((parameter as Partial<Identifier>).name ?? '') &&
    !references.some(({ resolved }) => resolved?.identifiers[0] === parameter);
  if (result.nodes.some(node => isFunction(node) && result.isNew(node) && isUnread(node.params.at(-1) ?? node)))
    refuse('a new callback ignores its parameter');
  const named = result.spans.flatMap(({ origin }) =>
    origin.kind === 'variable' && isOfFile(origin.variable) ? [origin.variable] : [],
  );
  const dropped = result.dropped.filter(node => node.type === 'Identifier' && !isPropertyName(node));
  for (const binding of dropped) {
    const variable = variableOf(binding);
    if (!variable?.identifiers.includes(binding as Identifier)) continue;
    const isLeftBehind = (use: Node) => !result.statements.some(statement => contains(statement, use));
    if (isPublic(variable) || [...readsOf(variable), ...reassignmentsOf(variable)].some(isLeftBehind))
      refuse(`${variable.name} is still needed`);
  }
  const isStillNamed = ({ name, parent }: Of<'TSTypeParameter'>) =>
    descendants(parent.parent).some(
      node => node.type === 'TSTypeReference' && isNamed(node.typeName, name.name) && result.isKept(node),
    );
  if (result.dropped.some(node => node.type === 'TSTypeParameter' && isStillNamed(node)))
    refuse('a type parameter is still needed');
  if (named.length + dropped.length > 0 && references.some(({ identifier }) => identifier.name === 'eval'))
    draft.provided('`eval` uses none of the variables');
  const written = references
    .filter(each => each.isWrite() && !each.init && isFreshName(result, each.identifier))
    .map(({ identifier }) => meaningOf(result, identifier));
  const carried = result.spans.flatMap(({ origin }) => (origin.kind === 'name' ? [origin.node] : []));
  return { dropped, carried, read: named, written: written.filter(isOfFile) };
}
