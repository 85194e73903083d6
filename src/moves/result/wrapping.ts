// Keeps the lines that a repair writes within the project's width.
import { lineWidthOf } from '../../project/formatter.ts';
import type { Node } from '../../syntax/ast.ts';
import type { File } from '../../syntax/file.ts';
import { widthKeptBy } from '../../text/conventions.ts';
import { Edit, joined, type Change } from '../../text/edit.ts';
import { lineJoins } from '../../text/join.ts';
import type { TextRange } from '../../text/marks.ts';
import { inOrder, type Splice } from '../../text/printer.ts';
import { chainBreaks, lineBreaks, widthOf } from '../../text/wrap.ts';
import { parseExcerpt, stretchesIn, type Excerpt, type Parsed } from './excerpt.ts';

const MOST_BREAKS = 12;

/** A line of the text that is too long, and that the file does not already have. */
function longLineIn(text: string, file: File, width: number, given: ReadonlySet<string>): TextRange | undefined {
  for (const { 0: line, index } of text.matchAll(/^.+$/gm))
    if (widthOf(line) > width && !given.has(line) && !file.text.includes(line)) return [index, index + line.length];
  return undefined;
}

/** One change for each stretch of statements that had to be laid out again, and the others as they are. */
export function wrappedChanges(
  { file, conventions }: Edit,
  changes: readonly Change[],
  excerpt: Excerpt & Parsed,
): readonly Change[] {
  const width = lineWidthOf(file) ?? widthKeptBy(file);
  if (width === undefined) return changes;
  let { text, nodes } = excerpt;
  const apply = (splices: Splice[]): boolean => {
    const next = joined(text, splices.sort(inOrder), [0, text.length]);
    const parsed = splices.length > 0 ? parseExcerpt(next, file) : undefined;
    // A line break can end a statement, so the tree must be the same.
    if (parsed?.nodes.length !== nodes.length || parsed.nodes.some(({ type }, index) => type !== nodes[index]!.type))
      return false;
    [text, nodes] = [next, parsed.nodes];
    return true;
  };
  const changed = excerpt.segments.filter(({ change }) => change).map(({ start, end }): TextRange => [start, end]);
  if (lineWidthOf(file) !== undefined) apply(lineJoins(text, nodes, changed, width));
  const hopeless = new Set<string>();
  for (let round = 0; round < MOST_BREAKS; round++) {
    const line = longLineIn(text, file, width, hopeless);
    if (!line) break;
    if (!apply(lineBreaks(text, nodes, line, width, conventions))) hopeless.add(text.slice(...line));
  }
  const before = excerpt.stretches.map(range => file.text.slice(...range)).join('\n');
  const isNew = ({ range }: Node) => !before.includes(text.slice(...range));
  apply(
    chainBreaks(
      text,
      nodes.filter(node => node.type === 'CallExpression' && isNew(node)),
      conventions,
    ),
  );
  const texts = stretchesIn(text);
  if (text === excerpt.text || texts.length !== excerpt.stretches.length) return changes;
  return excerpt.stretches.map(([from, to], index): Change => {
    const [before, after] = [file.text.slice(from, to), texts[index]!];
    let [same, sameAtEnd] = [0, 0];
    const shorter = Math.min(before.length, after.length);
    while (same < shorter && before[same] === after[same]) same++;
    while (sameAtEnd < shorter - same && before.at(-1 - sameAtEnd) === after.at(-1 - sameAtEnd)) sameAtEnd++;
    return { range: [from + same, to - sameAtEnd], text: after.slice(same, after.length - sameAtEnd) };
  });
}
