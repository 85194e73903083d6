// What a file puts into its collections.
import {
  bindingOf,
  consumerOf,
  isFunction,
  isNullish,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  unwrap,
  wrapped,
  type Node,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { membersNamed } from '../../syntax/fields.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { builtInCalled, globalName, reassignmentsOf, resolved, rootOf, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { nodesMentioning } from '../../syntax/tree.ts';
import { FOLDS } from '../../values/built-ins.ts';
import { isFresh } from '../freshness.ts';
import { placeOf } from '../place.ts';
import { givenTo, parameterTaking } from './bindings.ts';
import { at, inputsOf, MISSING, type Sources } from './sources.ts';

const ADDERS = ['push', 'unshift', 'splice', 'fill', 'add', 'set'];

/** The places in a file that read a field of the same name: as a member, or through a pattern. */
export function readersOfField(field: Node): Node[] {
  const name = keyName(field)!;
  const aliasAt = (node: Node) =>
    node.type === 'Property' && node.parent.type === 'ObjectPattern' && keyName(node) === name
      ? (variableOf(bindingOf(node.value))?.identifiers[0] ?? [])
      : [];
  return [...membersNamed(field, name), ...nodesMentioning(fileOf(field), name).flatMap(aliasAt)];
}

/** What is put into a collection through one read of it, or through the name that the read gives it. */
export function addedAt(read: Node, depth: number): Sources {
  const [method, user] = [methodOn(read), consumerOf(read)];
  if (depth === 0) return [];
  // A Map's values are also the parts of its entries.
  if (method?.name === 'set') return [...at(depth - 1, ...method.args), ...at(depth - 2, ...method.args)];
  if (method) return ADDERS.includes(method.name) ? at(depth - 1, ...method.args) : [];
  if (user.type === 'MemberExpression') {
    if (user.object !== wrapped(read)) return [];
    if (isWritten(user)) return consumerOf(user).type === 'UnaryExpression' ? [] : givenTo(user, depth - 1);
    return ADDERS.includes(keyName(user) ?? '') && methodOn(user)?.name === 'bind' ? MISSING : [];
  }
  if (/^(?:Conditional|Logical|Sequence|Await)Expression$/.test(user.type)) return addedAt(user, depth);
  if (user.type === 'VariableDeclarator') return at(depth, variableOf(user.id) && user.id);
  if (user.type === 'AssignmentExpression')
    return at(depth, user.left.type.endsWith('Pattern') ? undefined : user.left);
  if (user.type === 'AssignmentPattern') return at(depth, variableOf(user.left) && user.left);
  if (user.type === 'Property') return keyName(user) === undefined ? [] : at(depth, ...readersOfField(user));
  if (user.type !== 'CallExpression' && user.type !== 'NewExpression') return [];
  const { receiver: lent, name = '', args: [reducer] = [] } = methodCall(user) ?? {};
  if (FOLDS.has(name) && isFunction(reducer)) return at(depth, variableOf(reducer.params[0])?.identifiers[0]);
  const isFilled = builtInCalled(user) === 'Object.assign' || (lent && ADDERS.includes(keyName(lent) ?? ''));
  if (!isFilled && /^(?:call|apply|bind)$/.test(name) && !globalName(rootOf(lent!))) return MISSING;
  return isFilled ? inputsOf(user, depth, wrapped(read)) : at(depth, parameterTaking(read)?.identifiers[0]);
}

/** Whether a collection goes by a name that `addedAt` reaches from its other names. */
function isTraceable(collection: Node): boolean {
  const node = resolved(collection);
  if (node.type === 'MemberExpression') return !node.computed;
  if (node.type !== 'Identifier') return variableOf(collection) !== undefined && isFresh(node);
  const variable = variableOf(node);
  const holder = variable?.identifiers[0]?.parent;
  if (isFunction(holder)) return !('arguments' in consumerOf(holder)) || placeOf(node)?.root === holder;
  if (holder?.type !== 'VariableDeclarator') return holder?.type !== 'ArrayPattern';
  const isNamedOrNew = (value: Node | null | undefined) =>
    !value ||
    variableOf(value) !== undefined ||
    keyName(unwrap(value)) !== undefined ||
    isNullish(value) ||
    isFresh(value);
  const assigned = reassignmentsOf(variable!).map(
    write => (consumerOf(write) as { right?: Node }).right ?? consumerOf(write),
  );
  return !('right' in holder.parent.parent) && [holder.init, ...assigned].every(isNamedOrNew);
}

/** The collections that a file fills by way of a lookup, a call or a loop, each of which may be any other. */
export const untracedIn = memo((file: File): Node[] =>
  [
    ...callsNamed(file, ADDERS).map(call => methodCall(call)?.receiver),
    ...surveyOf(file).assignments.map(({ left }) =>
      left.type === 'MemberExpression' && left.computed ? left.object : undefined,
    ),
  ].filter((collection): collection is Node => collection !== undefined && !isTraceable(collection)),
);
