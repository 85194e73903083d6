// A block that is written on one line gets a line for each statement, once a change puts a line break in it.
import type { Node, Of } from '../syntax/ast.ts';
import { commentsIn } from '../syntax/comments.ts';
import type { File } from '../syntax/file.ts';
import { nodeAround } from '../syntax/tree.ts';
import type { TextRange } from './marks.ts';
import type { Splice } from './printer.ts';

const isInside = (inner: TextRange, outer: TextRange) => outer[0] < inner[0] && inner[1] < outer[1];

function oneLineBlocksAround(file: File, range: TextRange): Of<'BlockStatement'>[] {
  const blocks: Of<'BlockStatement'>[] = [];
  for (
    let node: Node | undefined = nodeAround(file.ast, ...range);
    node?.loc.start.line === node?.loc.end.line && node;
    node = node.parent
  )
    if (node.type === 'BlockStatement' && isInside(range, node.range) && commentsIn(file, node).length === 0)
      blocks.push(node);
  return blocks;
}

export function withBlocksOpened(file: File, changes: Splice[], indent: string): Splice[] {
  const blocks = [
    ...new Set(changes.flatMap(({ range, text }) => (text.includes('\n') ? oneLineBlocksAround(file, range) : []))),
  ];
  const marginAt = (range: TextRange) => indent.repeat(blocks.filter(block => isInside(range, block.range)).length);
  const gaps = blocks.flatMap(({ range: [start, end], body }) =>
    [...body, undefined].map((statement, index): Splice => {
      const range: TextRange = [body[index - 1]?.range[1] ?? start + 1, statement?.range[0] ?? end - 1];
      return { range, text: `\n${marginAt(range).slice(statement ? 0 : indent.length)}` };
    }),
  );
  // A statement that is removed takes the space beside it along.
  const isTaken = ({ range: [start, end] }: Splice) =>
    changes.some(({ range }) =>
      start === end ? range[0] <= start && end <= range[1] : range[0] < end && start < range[1],
    );
  if (gaps.some(isTaken)) return changes;
  const indented = ({ range, text }: Splice) =>
    (gaps.some(gap => gap.range[0] === range[1]) ? text.trimEnd() : text).replace(/\n(?!\n)/g, `\n${marginAt(range)}`);
  return [...changes.map(change => ({ ...change, text: indented(change) })), ...gaps];
}
