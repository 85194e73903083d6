// Reads what is left of an array through an index into the whole, so that the front need not be cut off.
import { questionAbout } from '../../flow/count-questions.ts';
import { helperCallAt } from '../../lists/calls.ts';
import type { Name } from '../../moves/bindings.ts';
import { js, type Code, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkElementType } from '../../moves/types/element-type.ts';
import {
  annotationOf,
  callOf,
  consumerOf,
  isWritten,
  keyName,
  numberOf,
  type Call,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { isSame } from '../../syntax/same.ts';
import { isReassigned, readsIn, readsOf, resolved, variableOf, type Variable } from '../../syntax/scope.ts';

export interface Cursor {
  array: Variable;
  index: Name;
  /** Whether the index never passes the end. */
  staysInside: boolean;
  /** How far the index moves at a time, where that is not written out. */
  count?: Node;
}

export function positionOf({ index }: Cursor, further: Piece): Code {
  return further === 0 ? index : js`${index} + ${further}`;
}

function wholeNumber(node: Node | undefined): number | undefined {
  const value = node && numberOf(resolved(node));
  return value !== undefined && Number.isInteger(value) && value >= 0 ? value : undefined;
}

function emptiness({ array, index }: Cursor, ifEmpty: boolean): Code {
  return js`${index} ${ifEmpty ? '>=' : '<'} ${array}.length`;
}

function lengthAt(draft: Draft, length: Node, cursor: Cursor): [Node, Code] {
  const question = questionAbout(length);
  if (question) return [question.node, emptiness(cursor, question.ifEmpty)];
  // A comparison with a positive number cannot tell past the end from the end itself.
  if (!cursor.staysInside && (numberOf(comparisonOf(length)?.other) ?? 0) < 1)
    draft.provided(`the loop never takes more than \`${cursor.array.name}\` has left`);
  return [length, js`${cursor.array}.length - ${cursor.index}`];
}

function helperAt(draft: Draft, call: Call, cursor: Cursor): [Node, Code] | undefined {
  const does = helperCallAt(call)?.does;
  if (does === 'head') checkElementType(draft, call);
  if (does === 'head') return [call, js`${cursor.array}[${cursor.index}]`];
  if (does === 'isEmpty') return [call, emptiness(cursor, true)];
  return does === 'length' ? lengthAt(draft, call, cursor) : undefined;
}

/** What a use of the rest becomes. Undefined where it needs the rest to be an array of its own. */
export function readThrough(draft: Draft, read: Node, cursor: Cursor): [Node, Code] | undefined {
  const member = consumerOf(read);
  const { array, count } = cursor;
  if (member.type === 'CallExpression') return helperAt(draft, member, cursor);
  if (member.type !== 'MemberExpression' || member.object !== read || isWritten(member) || member.optional)
    return undefined;
  const [name, call] = [keyName(member), callOf(member)];
  if (name === 'length') return lengthAt(draft, member, cursor);
  const position = member.computed ? wholeNumber(member.property) : undefined;
  if (position !== undefined) return [member, js`${array}[${positionOf(cursor, position)}]`];
  if (!call || call.arguments.length === 0 || (name !== 'at' && name !== 'slice')) return undefined;
  const bounds = call.arguments.map(bound =>
    wholeNumber(bound) === 0 ? 0 : wholeNumber(bound) || (count && isSame(bound, count)) ? bound : undefined,
  );
  if (bounds.includes(undefined)) return undefined;
  return [call, js`${array}.${name}(${bounds.map(bound => positionOf(cursor, bound!))})`];
}

/** A name such as `_` may go unused in a pattern, but not in a declaration of its own. */
function isUsed(element: Node): boolean {
  const variable = variableOf(element);
  return !variable || readsOf(variable).length > 0 || isReassigned(variable);
}

/** The targets in front of a pattern's rest, each with its element. */
export function elementsOf(pattern: Of<'ArrayPattern'>, cursor: Cursor): [Node, Code][] {
  if (annotationOf(pattern) || pattern.elements.some(each => each?.type === 'AssignmentPattern')) refuse();
  if (readsIn(cursor.array, pattern).length > 0) refuse('a target reads the array');
  return pattern.elements.flatMap((each, position): [Node, Code][] =>
    each && each.type !== 'RestElement' && isUsed(each)
      ? [[each, js`${cursor.array}[${positionOf(cursor, position)}]`]]
      : [],
  );
}
