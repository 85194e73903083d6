// The move that replaces code. Precedence and the start of a line are seen to here, and the rest on the result.
import { isStatement, type Loop, type Node, type Of } from '../syntax/ast.ts';
import { textOf } from '../syntax/file.ts';
import { editOf } from '../text/edit.ts';
import { plain } from '../text/marks.ts';
import { Precedence, precedenceAt, precedenceOf } from '../text/precedence.ts';
import { startsBodyOrStatement, type Code } from '../text/printer.ts';
import { afterArrow, codeBefore, isParenthesized } from '../text/tokens.ts';
import { shapeOfType } from '../values/annotations.ts';
import { is, PRIMITIVES, type Kind, type Shape } from '../values/shape.ts';
import { checkCase, isReactive } from './add-statement.ts';
import { js, printed, type Piece } from './code.ts';
import { Draft, refuse } from './draft.ts';
import { linesOf, type Statement } from './statement-code.ts';

const isLastArgument = (node: Node) => node.parent?.type === 'CallExpression' && node.parent.arguments.at(-1) === node;

export function replace(draft: Draft, node: Node, code: Piece): void {
  const edit = editOf(draft);
  const { parent } = node;
  const { range, text } = edit.inPlaceOf(node, js`${code}`);
  if (
    parent?.type === 'ArrowFunctionExpression' &&
    parent.body === node &&
    isParenthesized(node) &&
    !/\n/.test(edit.file.text.slice(afterArrow(parent)[0], node.range[0]))
  ) {
    const { text: body, precedence } = printed(code, edit);
    if (precedence > Precedence.conditional && !plain(body).startsWith('{')) {
      const goesBelow = /^[\w.]+\(\n/.test(plain(body)) && !isLastArgument(parent);
      edit.splice(afterArrow(parent), goesBelow ? `\n${edit.indented(text)}` : ` ${text}`, node);
      return;
    }
  }
  edit.splice(range, edit.guarded(node, text), node);
}

/** Puts code around an expression, and leaves the expression itself to other moves. */
export function wrap(draft: Draft, node: Node, around: (inner: Code) => Code): void {
  const edit = editOf(draft);
  const { text, precedence } = around({ print: () => ({ text: '\0', precedence: precedenceOf(node) }) }).print(edit);
  const needsParentheses =
    (precedence < precedenceAt(node) || (plain(text).startsWith('{') && startsBodyOrStatement(node))) &&
    !isParenthesized(node);
  const [before = '', after = '', another] = (needsParentheses ? `(${text})` : text).split('\0');
  if (another !== undefined) refuse('an expression cannot be wrapped twice over');
  const key = node.parent?.type === 'Property' && node.parent.shorthand ? `${textOf(node)}: ` : '';
  if (key + before) edit.splice([node.range[0], node.range[0]], edit.guarded(node, key + before), node);
  if (after) edit.splice([node.range[1], node.range[1]], after, node);
}

/** Replaces a statement, a function's body, or the expression that is an arrow function's body. None removes it. */
export function replaceStatement(draft: Draft, statement: Node, statements: readonly Statement[]): void {
  if (statement.parent?.type !== 'ArrowFunctionExpression' && !isStatement(statement)) refuse('it is no statement');
  if (isReactive(statement)) refuse('the statement is a reactive declaration');
  const edit = editOf(draft);
  const lines = linesOf(statements, edit);
  checkCase(draft, statement, lines);
  edit.replaceStatement(statement, lines);
}

/** Gives an arrow function an expression as its body, whatever it has now. */
export function replaceBody(draft: Draft, fn: Of<'ArrowFunctionExpression'>, body: Piece): void {
  const edit = editOf(draft);
  const { text, precedence } = printed(body, edit);
  const isWrapped = precedence < Precedence.assignment || plain(text).startsWith('{');
  const isBelow =
    fn.body.type !== 'BlockStatement' && edit.file.text.slice(afterArrow(fn)[0], fn.body.range[0]).includes('\n');
  const code = isWrapped ? `(${text})` : text;
  edit.splice(afterArrow(fn), isBelow ? `\n${edit.indented(code)}` : ` ${code}`, fn.body);
}

/** Replaces all that comes before a loop's body. */
export function replaceHead(draft: Draft, loop: Loop, head: Code): void {
  if (loop.type === 'DoWhileStatement') refuse();
  const edit = editOf(draft);
  edit.splice([loop.range[0], codeBefore(draft.file, loop.body.range[0]) + 1], head.print(edit).text, loop);
}

/** Lets a cast or `!` go with the code that it is on. `shape` is that of the value that takes the code's place. */
export function dropCast(draft: Draft, cast: Node, shape: Shape): void {
  const isPlain = (each: Shape, kind: Kind) =>
    is(each, kind) && each.every(({ literal, identity }) => literal === undefined && identity === undefined);
  const stated = 'typeAnnotation' in cast ? shapeOfType(cast.typeAnnotation ?? undefined) : undefined;
  const isNeedless = stated
    ? PRIMITIVES.some(kind => isPlain(stated, kind) && is(shape, kind)) ||
      (shape.length === 1 &&
        stated.length === 1 &&
        shape[0]!.identity !== undefined &&
        shape[0]!.identity === stated[0]!.identity)
    : shape.length > 0 && shape.every(({ kind, isGeneric }) => kind !== 'nullish' && (kind !== 'unknown' || isGeneric));
  if (isNeedless) draft.needlessCasts.add(cast);
}
