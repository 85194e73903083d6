// What a file puts into its collections and fields.
import {
  bindingOf,
  consumerOf,
  isFunction,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  wrapped,
  type Node,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { classesIn, membersOf, writesOf } from '../../syntax/fields.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memo, memoBy } from '../../syntax/memo.ts';
import { builtInCalled, resolved, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { nodesMentioning } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { isFresh } from '../freshness.ts';
import { placeOf } from '../place.ts';
import { givenTo, membersNamed, parameterTaking } from './bindings.ts';
import { at, inputsOf, MISSING, type Sources } from './sources.ts';

const ADDERS = ['push', 'unshift', 'splice', 'fill', 'add', 'set'];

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
  if (user.type === 'VariableDeclarator') return at(depth, variableOf(user.id) && user.id);
  if (user.type === 'AssignmentExpression')
    return at(depth, user.left.type.endsWith('Pattern') ? undefined : user.left);
  if (user.type === 'Property')
    return keyName(user) === undefined ? [] : at(depth, ...membersNamed(user, keyName(user)));
  if (user.type !== 'CallExpression') return [];
  const lent = methodCall(user)?.receiver;
  const isFilled = builtInCalled(user) === 'Object.assign' || (lent && ADDERS.includes(keyName(lent) ?? ''));
  return isFilled ? inputsOf(user, depth, wrapped(read)) : at(depth, parameterTaking(read)?.identifiers[0]);
}

/** Whether a collection goes by a name that `addedAt` reaches from its other names. */
function isTraceable(collection: Node): boolean {
  const node = resolved(collection);
  if (node.type === 'MemberExpression') return !node.computed;
  if (node.type !== 'Identifier') return variableOf(collection) !== undefined && isFresh(node);
  const holder = variableOf(node)?.identifiers[0]?.parent;
  if (isFunction(holder)) return !('arguments' in consumerOf(holder)) || placeOf(node)?.root === holder;
  return holder?.type !== 'VariableDeclarator' || !('right' in holder.parent.parent);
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

function mayWriteByKey(target: Node, name: string): boolean {
  if (target.type !== 'MemberExpression' || keyName(target) !== undefined) return false;
  return target.object.type === 'ThisExpression' || shapeOf(target.property).some(({ literal }) => literal === name);
}

const ofField = memoBy<Node, Sources>();

/** The values that a file gives to any field or method of the name that a node reads. */
export function valuesOfField(read: Node, depth: number): Sources {
  const [file, name] = [fileOf(read), keyName(read)!];
  const ofMember = (member: Node | undefined) => {
    if (member?.type === 'MethodDefinition') return at(depth, isFunction(member.value) ? member.value : undefined);
    return member?.type === 'TSParameterProperty' ? givenTo(member, depth) : [];
  };
  const aliasAt = (node: Node) =>
    node.type === 'Property' && node.parent.type === 'ObjectPattern' && keyName(node) === name
      ? variableOf(bindingOf(node.value))
      : undefined;
  return ofField(file.ast, `${depth} ${name}`, () => [
    ...writesOf(file, name).flatMap(({ target, value }) =>
      target.type === 'MemberExpression' ? [] : at(depth, value),
    ),
    ...surveyOf(file).assignments.flatMap(({ left }) => (mayWriteByKey(left, name) ? givenTo(left, depth) : [])),
    ...classesIn(file).flatMap(declaration => ofMember(membersOf(declaration).get(name))),
    ...(depth > 0 ? at(depth, ...nodesMentioning(file, name).map(node => aliasAt(node)?.identifiers[0])) : []),
    ...membersNamed(read, name).flatMap(member =>
      isWritten(member) && consumerOf(member).type !== 'UnaryExpression'
        ? givenTo(member, depth)
        : addedAt(member, depth),
    ),
  ]);
}
