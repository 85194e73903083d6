// Which comments belong to a piece of the linted file, so that an edit can keep them with it.
import type { TSESTree } from '@typescript-eslint/utils';
import type { Node } from './ast.ts';
import { linted, perFile } from './file.ts';
import { itself, neighbourOf, within } from './tree.ts';

/** Comments that speak to a tool about the line below them. */
const DIRECTIVE = /^\s*(?:@ts-(?:expect-error|ignore)|(?:es|ox)lint-disable-next-line|biome-ignore|prettier-ignore)/;

const allComments = perFile(({ context }) => context.sourceCode.getAllComments());

export function commentsIn(region: { range: number[] }): TSESTree.Comment[] {
  return within(allComments(), region, itself);
}

/** Whether printed code holds a comment, however it is indented. */
export function holdsComment(text: string, comment: TSESTree.Comment): boolean {
  const opening = comment.type === 'Line' ? '//' : '/*';
  const [first = '', ...others] = comment.value.split(/\r?\n/);
  return text.includes(opening + first.trimEnd()) && others.every(line => text.includes(line.trim()));
}

/** Where the comments start that stand on their own lines directly above a statement. A file's header is not one. */
export function startWithComments(statement: Node): number {
  const { sourceCode } = linted().context;
  let top: Node | TSESTree.Comment = statement;
  for (const comment of sourceCode.getCommentsBefore(statement).toReversed()) {
    const isOwnLine = comment.loc.start.column === statement.loc.start.column;
    const isHeader =
      !sourceCode.getTokenBefore(comment) && !DIRECTIVE.test(comment.value) && !comment.value.startsWith('*');
    if (!isOwnLine || isHeader || comment.loc.end.line !== top.loc.start.line - 1) break;
    top = comment;
  }
  return top.range[0];
}

/** The end of the line comment that follows a position, or the position itself. */
export function endWithComment(position: number): number {
  const trailing = /[ \t]*\/\/[^\r\n]*/y;
  trailing.lastIndex = position;
  return position + (trailing.exec(linted().file.text)?.[0].length ?? 0);
}

/** Whether `@ts-expect-error` or `@ts-ignore` covers code that is replaced. The error may move, or go away. */
export function isUnderTypeDirective([start, end]: readonly [number, number]): boolean {
  if (start === end) return false;
  const { text } = linted().file;
  const lineAbove = text.lastIndexOf('\n', Math.max(text.lastIndexOf('\n', start) - 1, 0)) + 1;
  return commentsIn({ range: [lineAbove, end] }).some(({ value }) => DIRECTIVE.test(value) && value.includes('@ts-'));
}

export function followsBlankLine(statement: Node): boolean {
  const previous = neighbourOf(statement, -1);
  return (
    previous !== undefined &&
    /\n[ \t]*\r?\n/.test(linted().file.text.slice(previous.range[1], startWithComments(statement)))
  );
}
