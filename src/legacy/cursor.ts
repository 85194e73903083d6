// Reads what is left of an array through an index into the whole, so that the front need not be cut off.
import { isPositiveWhole } from '../flow/index-range.ts';
import { testAt } from '../flow/narrowing.ts';
import { mentionsIn } from '../flow/stability.ts';
import { helperCallAt } from '../lists/calls.ts';
import { questionAbout } from '../flow/count-questions.ts';
import {
  annotationOf,
  callOf,
  consumerOf,
  isWritten,
  keyName,
  methodCall,
  numberOf,
  wrapped,
  type Call,
  type Node,
} from '../syntax/ast.ts';
import { comparisonOf } from '../syntax/comparison.ts';
import { isSame } from '../syntax/same.ts';
import { isReassigned, readsOf, resolved, variableOf } from '../syntax/scope.ts';
import { functionAround } from '../syntax/tree.ts';
import { Precedence } from '../text/precedence.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is } from '../values/shape.ts';
import { Edit } from './edit.ts';
import type { Substitute } from './printer.ts';

export interface Cursor {
  array: string;
  index: string;
  /** How many elements past the index the view starts. */
  offset: number;
  /** How far the index moves at a time, where that is not written out. */
  count?: Node;
}

export type Replacement = [Node, Substitute];

function positionOf({ index, offset }: Cursor, further = 0): string {
  return offset + further === 0 ? index : `${index} + ${offset + further}`;
}

/** Whether a count that is not written out is the same positive whole number wherever it is read. */
export function isSteadyCount(count: Node): boolean {
  const variable = variableOf(count);
  return variable !== undefined && !isReassigned(variable) && isPositiveWhole(count);
}

export function stepBy(edit: Edit, index: string, count: number | string): string {
  return edit.statement(count === 1 ? `${index}++` : `${index} += ${count}`);
}

/** A test that gives `ifEmpty` once nothing is left. */
function emptinessOf(cursor: Cursor, ifEmpty: boolean): Substitute {
  const compare = (isEmpty: boolean) => `${positionOf(cursor)} ${isEmpty ? '>=' : '<'} ${cursor.array}.length`;
  return { text: compare(ifEmpty), negation: compare(!ifEmpty), precedence: Precedence.equality + 1 };
}

function lengthAt(member: Node, cursor: Cursor): Replacement {
  const length = `${cursor.array}.length`;
  const question = questionAbout(member);
  if (question) return [question.node, emptinessOf(cursor, question.ifEmpty)];
  const left = `${length} - ${cursor.index}${cursor.offset === 0 ? '' : ` - ${cursor.offset}`}`;
  // The index may have run past the end, which a comparison with a positive number cannot tell from the end itself.
  const comparison = comparisonOf(member);
  const bound = numberOf(comparison?.other) ?? 0;
  if (!comparison || bound < 1) return [member, `Math.max(${left}, 0)`];
  const opposite = { '<': '>=', '<=': '>', '>': '<=', '>=': '<', '===': '!==', '!==': '===' }[comparison.relation];
  return [
    comparison.node,
    {
      text: `${left} ${comparison.relation} ${bound}`,
      negation: `${left} ${opposite} ${bound}`,
      precedence: Precedence.equality,
    },
  ];
}

function wholeNumber(node: Node | undefined): number | undefined {
  const value = node && numberOf(resolved(node));
  return value !== undefined && Number.isInteger(value) && value >= 0 ? value : undefined;
}

/** A name such as `_` may go unused in a pattern, but not in a declaration of its own. */
export function isUsedBinding(element: Node): boolean {
  const variable = variableOf(element);
  return !variable || readsOf(variable).length > 0 || isReassigned(variable);
}

/** `const [a, b, ...rest] = view` as one declaration for each element. The rest is left to the caller. */
function patternAt(edit: Edit, declarator: Node, cursor: Cursor): Replacement | undefined {
  if (declarator.type !== 'VariableDeclarator' || declarator.id.type !== 'ArrayPattern' || annotationOf(declarator.id))
    return undefined;
  const { parent: declaration, id } = declarator;
  if (
    declaration.declarations.length > 1 ||
    declaration.parent.type.startsWith('For') ||
    id.elements.some(element => element?.type === 'AssignmentPattern')
  )
    return undefined;
  const declarations = id.elements.flatMap((element, position) =>
    element && element.type !== 'RestElement' && isUsedBinding(element)
      ? [edit.statement(`${declaration.kind} ${edit.text(element)} = ${cursor.array}[${positionOf(cursor, position)}]`)]
      : [],
  );
  return [declaration, declarations.join('\n')];
}

/** A library's `head`, `isEmpty` or `length` of the view. */
function helperAt(call: Call, cursor: Cursor): Replacement | undefined {
  const does = is(shapeOf(call.arguments[0] ?? call), 'array') ? helperCallAt(call)?.does : undefined;
  if (does === 'head') return [call, `${cursor.array}[${positionOf(cursor)}]`];
  if (does === 'isEmpty') return [call, emptinessOf(cursor, true)];
  return does === 'length' ? lengthAt(call, cursor) : undefined;
}

/** What a use of the view becomes. Undefined where the use needs the view to be an array of its own. */
export function readThrough(edit: Edit, read: Node, cursor: Cursor): Replacement | undefined {
  const member = consumerOf(read);
  if (member.type === 'CallExpression') return helperAt(member, cursor);
  if (member.type !== 'MemberExpression' || member.object !== wrapped(read)) return patternAt(edit, member, cursor);
  if (isWritten(member) || member.optional) return undefined;
  const [name, call] = [keyName(member), callOf(member)];
  if (name === 'length') return lengthAt(member, cursor);
  const position = member.computed ? wholeNumber(member.property) : undefined;
  if (position !== undefined) {
    // TypeScript narrows `items[0]`, but not `items[i]`.
    const alike = mentionsIn(member, functionAround(member) ?? edit.file.ast);
    if (edit.isTypeScript && alike.length > 1 && alike.some(testAt))
      edit.provided('the element need not stay narrowed');
    return [member, `${cursor.array}[${positionOf(cursor, position)}]`];
  }
  const bounds = call?.arguments.map(wholeNumber) ?? [];
  if (call && name === 'slice' && bounds[0] === 0 && cursor.count && isSame(call.arguments[1] ?? call, cursor.count)) {
    const start = positionOf(cursor);
    return [call, `${cursor.array}.slice(${start}, ${start} + ${edit.operand(cursor.count, Precedence.sum + 1)})`];
  }
  if (!call || bounds.includes(undefined) || bounds.length === 0 || (name !== 'at' && name !== 'slice'))
    return undefined;
  return [call, `${cursor.array}.${name}(${bounds.map(bound => positionOf(cursor, bound)).join(', ')})`];
}

/** A use of the whole view in a value that is returned. */
export function wholeView(read: Node, cursor: Cursor): Replacement {
  const rest = `${cursor.array}.slice(${positionOf(cursor)})`;
  const parent = consumerOf(read);
  const isCopied =
    parent.type === 'SpreadElement' ||
    methodCall(parent.type === 'MemberExpression' ? consumerOf(parent) : parent)?.name === 'concat';
  return [
    read,
    isCopied || cursor.offset > 0
      ? rest
      : { text: `${cursor.index} === 0 ? ${cursor.array} : ${rest}`, precedence: Precedence.conditional },
  ];
}

/** Makes `copy` happen on the first iteration alone, which is when the first slice was taken. */
export function onFirstIteration(edit: Edit, index: string, copy: string): string[] {
  return ['// The turns read a copy, as a slice would be one.', edit.compound(`if (${index} === 0)`, [copy])];
}
