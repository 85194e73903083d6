// Which comments belong to a piece of the linted file, so that an edit can keep them with it.
import type { TSESTree } from '@typescript-eslint/utils';
import type { Node } from './ast.ts';
import { fileOf, type File } from './file.ts';
import { memo } from './memo.ts';
import { indexFrom, itself, neighbourOf, within } from './tree.ts';

/** Comments that speak to a tool about their own line, or the one below. */
const DIRECTIVE =
  /^\s*(?:@ts-(?:expect-error|ignore)|(?:es|ox)lint-disable-(?:next-)?line|biome-ignore|prettier-ignore)/;

const allComments = memo((file: File) => file.comments());

export function commentsIn(file: File, region: { range: readonly number[] }): TSESTree.Comment[] {
  return within(allComments(file), region, itself);
}

export function commentAt(file: File, position: number): TSESTree.Comment | undefined {
  const comment = allComments(file)[indexFrom(allComments(file), position + 1, itself) - 1];
  return comment && position < comment.range[1] ? comment : undefined;
}

/** The comments that only white space parts from a node. */
export function commentsBefore(node: Node): TSESTree.Comment[] {
  const file = fileOf(node);
  const all = allComments(file);
  const last = indexFrom(all, node.range[0], itself);
  let first = last;
  const touchesNext = (index: number) =>
    file.text.slice(all[index]!.range[1], (index + 1 < last ? all[index + 1]! : node).range[0]).trim() === '';
  while (first > 0 && touchesNext(first - 1)) first--;
  return all.slice(first, last);
}

/** Where the comments start that stand on their own lines directly above a statement. A file's header is not one. */
export function startWithComments(statement: Node): number {
  const file = fileOf(statement);
  let top = statement.range[0];
  for (const comment of commentsBefore(statement).toReversed()) {
    const isOwnLine = /(?:^|\n)[ \t]*$/.test(file.text.slice(Math.max(comment.range[0] - 200, 0), comment.range[0]));
    const isHeader = statement === file.ast.body[0] && !DIRECTIVE.test(comment.value) && !comment.value.startsWith('*');
    if (!isOwnLine || isHeader || !/^[ \t]*\r?\n[ \t]*$/.test(file.text.slice(comment.range[1], top))) break;
    top = comment.range[0];
  }
  return top;
}

/** The end of the line comment that follows a position, or the position itself. */
export function endWithComment(file: File, position: number): number {
  const trailing = /[ \t]*\/\/[^\r\n]*/y;
  trailing.lastIndex = position;
  return position + (trailing.exec(file.text)?.[0].length ?? 0);
}

/** The comments directly above a statement, inside it and at the end of its line. */
export function commentsOn(statement: Node): TSESTree.Comment[] {
  const file = fileOf(statement);
  return commentsIn(file, { range: [startWithComments(statement), endWithComment(file, statement.range[1])] });
}

/** The directive, such as `@ts-expect-error`, that covers code which is replaced. What it silences may move, or go away. */
export function directiveOver(file: File, [start, end]: readonly [number, number]): string | undefined {
  if (start === end) return undefined;
  const { text } = file;
  const lineAbove = text.lastIndexOf('\n', Math.max(text.lastIndexOf('\n', start) - 1, 0)) + 1;
  return commentsIn(file, { range: [lineAbove, end] })
    .map(({ value }) => DIRECTIVE.exec(value)?.[0].trim())
    .find(Boolean);
}

export function followsBlankLine(statement: Node): boolean {
  const previous = neighbourOf(statement, -1);
  return (
    previous !== undefined &&
    /\n[ \t]*\r?\n/.test(fileOf(statement).text.slice(previous.range[1], startWithComments(statement)))
  );
}

/** Whether a comment is a JSDoc cast. That of an empty literal only gives a type to what is built from it. */
export function castsValue({ text }: File, { value, range }: TSESTree.Comment): boolean {
  return /^\*\s*@type\b/.test(value) && /^\s*\((?!\[\]\)|\{\}\))/.test(text.slice(range[1], range[1] + 100));
}
