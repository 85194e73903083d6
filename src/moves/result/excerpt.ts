// The statements that an edit changes, as they will be, parsed on their own. Parsing the whole file again would be slow.
import { loadPackage } from '../../project/packages.ts';
import type { Node, Of } from '../../syntax/ast.ts';
import { isTypeScript, type File } from '../../syntax/file.ts';
import { byPosition, functionAround, indexFrom, itself, nodeAround } from '../../syntax/tree.ts';
import type { Change } from '../../text/edit.ts';
import type { TextRange } from '../../text/marks.ts';
import { continuesLine } from '../../text/tokens.ts';

/** A stretch of the excerpt that stands for a stretch of the file. It is the same text unless there is a `change`. */
export interface Segment {
  start: number;
  end: number;
  from: TextRange;
  change?: Change;
}

export interface Excerpt {
  text: string;
  /** The node of the file whose list of statements holds all the changes, and those of the statements that are here. */
  container: Node;
  statements: Node[];
  segments: Segment[];
  /** The parts of the file that the text stands for. */
  stretches: TextRange[];
}

export interface Parsed {
  ast: Of<'Program'>;
  /** Parents first. */
  nodes: Node[];
}

function containerOf(file: File, [start, end]: TextRange): Node {
  for (let node: Node | undefined = nodeAround(file.ast, start, end); node; node = node.parent) {
    const isList = 'body' in node && Array.isArray(node.body) && node.type !== 'ClassBody';
    if (isList && node.range[0] < start && end < node.range[1]) return node;
  }
  return file.ast;
}

const SEPARATOR = '\n;//\uFDD0\n';

/** The text of an excerpt for each of its stretches. */
export function stretchesIn(text: string): string[] {
  return text.split(SEPARATOR).slice(1, -1);
}

export function excerptOf(file: File, changes: readonly Change[]): Excerpt {
  const container = containerOf(file, [changes[0]!.range[0], changes.at(-1)!.range[1]]);
  const all = (container as { body: Node[] }).body;
  const chosen = new Set<Node>();
  for (const { range, text } of changes) {
    let index = indexFrom(all, range[0], itself);
    // A neighbour matters only where one of the two may run on into the other.
    if (index > 0 && (all[index - 1]!.range[1] >= range[0] || continuesLine(text.trimStart()) || text === '')) index--;
    for (; index < all.length && all[index]!.range[0] <= range[1]; index++) chosen.add(all[index]!);
    if (index < all.length && continuesLine(file.text.slice(all[index]!.range[0], all[index]!.range[0] + 2)))
      chosen.add(all[index]!);
  }
  const statements = [...chosen].sort(byPosition);
  const stretches: [number, number][] = [];
  for (const { range } of [...statements, ...changes].sort((a, b) => a.range[0] - b.range[0])) {
    const last = stretches.at(-1);
    const start =
      range[0] - (/^[ \t]*$/.test(lineUpTo(file.text, range[0])) ? lineUpTo(file.text, range[0]).length : 0);
    if (last && (start <= last[1] || file.text.slice(last[1], start).trim() === ''))
      last[1] = Math.max(last[1], range[1]);
    else stretches.push([start, range[1]]);
  }
  const owner = functionAround(container);
  let text = owner ? `export default ${owner.async ? 'async ' : ''}function${owner.generator ? '*' : ''} () {` : '';
  text += SEPARATOR;
  const segments: Segment[] = [];
  const add = (from: TextRange, change?: Change) => {
    const start = text.length;
    text += change?.text ?? file.text.slice(...from);
    segments.push({ start, end: text.length, from, change });
  };
  for (const [start, end] of stretches) {
    let position = start;
    for (const change of changes.filter(({ range }) => start <= range[0] && range[1] <= end)) {
      add([position, change.range[0]]);
      add(change.range, change);
      position = change.range[1];
    }
    add([position, end]);
    text += SEPARATOR;
  }
  return { text: owner ? `${text}}` : text, container, statements, segments, stretches };
}

function lineUpTo(text: string, position: number): string {
  let start = position;
  while (start > 0 && /[ \t]/.test(text[start - 1]!)) start--;
  return start === 0 || text[start - 1] === '\n' ? text.slice(start, position) : '-';
}

/** Undefined if the text does not parse. Most of Flow's annotations pass as TypeScript's. */
export function parseExcerpt(text: string, file: File): Parsed | undefined {
  const { parseSync } = loadPackage('oxc-parser');
  for (const lang of isTypeScript(file)
    ? file.path.endsWith('x')
      ? (['tsx'] as const)
      : (['ts', 'tsx'] as const)
    : (['jsx', 'tsx'] as const)) {
    const { program, errors } = parseSync('excerpt', text, {
      lang,
      sourceType: 'module',
      range: true,
      preserveParens: false,
    });
    if (errors.length > 0) continue;
    const ast = program as unknown as Of<'Program'>;
    const nodes: Node[] = [ast];
    for (const node of nodes) {
      for (const [key, value] of Object.entries(node)) {
        if (key === 'parent' || typeof value !== 'object') continue;
        for (const child of [value].flat() as (Node | null)[]) {
          if (!child?.type || !child.range) continue;
          child.parent = node;
          nodes.push(child);
        }
      }
    }
    return { ast, nodes };
  }
  return undefined;
}
