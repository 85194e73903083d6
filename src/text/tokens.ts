// The punctuation around a node, which the syntax tree does not hold.
import { isLoop, type Node, type Of } from '../syntax/ast.ts';
import { commentAt } from '../syntax/comments.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { indentationAt } from './conventions.ts';
import type { TextRange } from './marks.ts';

/** The position of the nearest character of code, going one way from `position` and starting with it. */
function codeFrom(file: File, position: number, step: 1 | -1): number {
  for (let at = position; at >= 0 && at < file.text.length; at += step) {
    const comment = commentAt(file, at);
    if (comment) at = step === 1 ? comment.range[1] - 1 : comment.range[0];
    else if (/\S/.test(file.text[at]!)) return at;
  }
  return -1;
}

export function codeBefore(file: File, position: number): number {
  return codeFrom(file, position - 1, -1);
}

export function isParenthesized(node: Node): boolean {
  const file = fileOf(node);
  return file.text[codeBefore(file, node.range[0])] === '(' && file.text[codeFrom(file, node.range[1], 1)] === ')';
}

/** All that follows the `=>`. */
export function afterArrow(fn: Of<'ArrowFunctionExpression'>): TextRange {
  const file = fileOf(fn);
  let position = codeBefore(file, fn.body.range[0]);
  while (file.text[position] === '(') position = codeBefore(file, position);
  return [position + 1, fn.range[1]];
}

/** The same, with the line break before the `)` of a call whose last argument it is. A block needs none. */
export function bodyWithGap(fn: Of<'ArrowFunctionExpression'>): TextRange {
  const { parent, range } = fn;
  const { text } = fileOf(fn);
  const isHugged = parent.type === 'CallExpression' && !text.slice(parent.callee.range[1], range[0]).includes('\n');
  const hasGap = isHugged && /^,?\s*\)$/.test(text.slice(range[1], parent.range[1]));
  return [afterArrow(fn)[0], hasGap ? parent.range[1] - 1 : range[1]];
}

/** In code without semicolons, a statement's last token can be the one that guards the next line. */
export function ownRange(statement: Node): TextRange {
  const file = fileOf(statement);
  const [start, end] = statement.range;
  const ownEnd = file.text[end - 1] === ';' ? codeBefore(file, end - 1) + 1 : end;
  return ownEnd > start && file.text.slice(ownEnd, end).includes('\n') ? [start, ownEnd] : [start, end];
}

export function startWithGuard({ text }: File, start: number): number {
  const lineStart = text.lastIndexOf('\n', start - 1) + 1;
  return /^[ \t]*;$/.test(text.slice(lineStart, start)) ? start - 1 : start;
}

/** Whether a line that starts like this continues the line above, unless a semicolon parts them. */
export function continuesLine(text: string): boolean {
  return /^(?!\+\+|--|\/[/*])[([`+\-/<]/.test(text);
}

/** The statement with its line, if it has that to itself. */
export function rangeToRemove(statement: Node): TextRange {
  const { text } = fileOf(statement);
  const [start, end] = ownRange(statement);
  const lineStart = start - indentationAt(text, start).length;
  const rest = /[ \t]*(\r?\n)?([ \t]*\r?\n)?/y;
  rest.lastIndex = end;
  const [blank, lineEnd, emptyLine = ''] = rest.exec(text)!;
  if (lineEnd === undefined) return [start, end + blank.length];
  if (lineStart > 0 && text[lineStart - 1] !== '\n') return [start, end];
  // A block does not start with an empty line, and two do not follow each other.
  const followsGap = /(?:^|[{\n])[ \t]*\r?\n$/.test(text.slice(Math.max(lineStart - 20, 0), lineStart));
  return [lineStart, end + blank.length - (followsGap || lineStart === 0 ? 0 : emptyLine.length)];
}

/** Whether a statement ends in a brace after which no expression can go on. */
export function endsInBlock(statement: Node): boolean {
  let last = statement;
  while (last.type === 'IfStatement' || (isLoop(last) && last.type !== 'DoWhileStatement'))
    last = last.type === 'IfStatement' ? (last.alternate ?? last.consequent) : last.body;
  return /^(?:(?:Block|Switch|Try)Statement|(?:Function|Class)Declaration)$/.test(last.type);
}
