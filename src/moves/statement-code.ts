// Describes new statements, in the file's conventions. A statement of the file stands for itself.
import { isFunction, type Node } from '../syntax/ast.ts';
import { commentsBefore, commentsIn, endWithComment, followsBlankLine } from '../syntax/comments.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { neighbourOf } from '../syntax/tree.ts';
import { editOf } from '../text/edit.ts';
import { plain } from '../text/marks.ts';
import { Precedence } from '../text/precedence.ts';
import { Printer, type Code } from '../text/printer.ts';
import { continuesLine, ownRange } from '../text/tokens.ts';
import { js, not, printed, type Piece } from './code.ts';
import { Draft } from './draft.ts';

export type Statement = Code | Node;

const LONGEST_ONE_LINER = 80;

const asStatement = (print: (printer: Printer) => string): Code => ({
  print: printer => ({ text: print(printer), precedence: Precedence.statement }),
});

export function linesOf(statements: readonly Statement[], printer: Printer): string[] {
  return statements.map(each => {
    const { text } = printed(each, printer);
    return printer.conventions.semicolon === '' && continuesLine(plain(text)) ? `;${text}` : text;
  });
}

/** A simple statement, written as `js` is, without its semicolon. */
export function statement(strings: readonly string[], ...holes: (Piece | readonly Piece[])[]): Code {
  return asStatement(printer => js(strings, ...holes).print(printer).text + printer.conventions.semicolon);
}

const keywordIn = ({ year }: Printer, kind: string) => (year < 2015 ? 'var' : kind);
export const keywordFor = (draft: Draft, kind: 'const' | 'let'): string => keywordIn(editOf(draft), kind);

/** `const` or `let`, or `var` where the file has neither. `type` is left out in JavaScript. */
export function declaration(kind: 'const' | 'let', name: Piece, value?: Piece, type?: Piece): Code {
  return asStatement(printer => {
    const typed = type !== undefined && printer.writesTypes ? js`${name}: ${type}` : name;
    const keyword = keywordIn(printer, kind);
    return (value === undefined ? statement`${keyword} ${typed}` : statement`${keyword} ${typed} = ${value}`).print(
      printer,
    ).text;
  });
}

export const BLANK_LINE = asStatement(() => '');

export function block(statements: readonly Statement[]): Code {
  return asStatement(printer => printer.block(linesOf(statements, printer)));
}

/** Several statements where one is expected, as in a substitute for a statement in a list. */
export function sequence(statements: readonly Statement[]): Code {
  return asStatement(printer => linesOf(statements, printer).join('\n'));
}

/** A loop or an `if` without `else`: `head` is all that comes before the body. */
export function compound(head: Code, body: readonly Statement[]): Code {
  return asStatement(printer => {
    const [start, lines] = [head.print(printer).text, linesOf(body, printer)];
    const line = `${start} ${lines[0]?.replace(/^;/, '')}`;
    const isSimple =
      lines.length === 1 && !/^$|^(?:if|for|while|const|let|class|function|try|switch|do)\b|^\//.test(plain(lines[0]!));
    const fits = isSimple && plain(line).replace(/;$/, '').length <= LONGEST_ONE_LINER && !line.includes('\n');
    return fits && printer.conventions.omitsBraces ? line : `${start} ${printer.block(lines)}`;
  });
}

/** An `if` statement, without whichever branch is empty. */
export function branch(test: Code | Node, then: readonly Statement[], otherwise: readonly Statement[] = []): Code {
  if (otherwise.length === 0) return compound(js`if (${test})`, then);
  if (then.length === 0) return compound(js`if (${not(test)})`, otherwise);
  return asStatement(printer => {
    const lines = linesOf(otherwise, printer);
    const isChained = lines.length === 1 && /^if \(.*\{\n[^]*\}$/.test(plain(lines[0]!));
    return `${js`if (${test}) ${block(then)}`.print(printer).text} else ${isChained ? lines[0] : printer.block(lines)}`;
  });
}

function trailsCode({ text }: File, { range }: { range: number[] }): boolean {
  return /\S/.test(text.slice(text.lastIndexOf('\n', range[0]) + 1, range[0]));
}

/** The comment behind the brace that opens a function's body, which describes the whole of it. */
export function openingCommentsOf(body: Node): Code[] {
  const [first] = body.type === 'BlockStatement' ? body.body : [];
  return (first ? commentsBefore(first) : [])
    .filter(comment => comment.type !== 'Block' && trailsCode(fileOf(body), comment))
    .map(comment => asStatement(printer => printer.comment(comment)));
}

/** What a statement becomes, with the empty line and the comments above it and the comment after it. */
export function withCommentsOf(original: Node, statements: readonly Statement[]): Code[] {
  const file = fileOf(original);
  const isFirstOfBranch = !neighbourOf(original, -1) && !isFunction(original.parent?.parent);
  const above = commentsBefore(original).filter(
    comment => comment.type === 'Block' || !trailsCode(file, comment) || isFirstOfBranch,
  );
  const end = ownRange(original)[1];
  const [trailing] = commentsIn(file, { range: [end, endWithComment(file, end)] });
  const comments = [...above, ...(trailing && statements.length === 0 ? [trailing] : [])];
  const codes = statements.map((each, index) =>
    trailing && index === statements.length - 1
      ? asStatement(printer => `${printed(each, printer).text} ${printer.comment(trailing)}`)
      : asStatement(printer => printed(each, printer).text),
  );
  const all = [...comments.map(comment => asStatement(printer => printer.comment(comment))), ...codes];
  return followsBlankLine(original) && all.length > 0 ? [BLANK_LINE, ...all] : all;
}
