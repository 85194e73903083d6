// The changed code once it is parsed again, with the way back from each of its nodes to the file.
import { annotationOf, isStatement, type Node } from '../../syntax/ast.ts';
import type { File } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import type { Variable } from '../../syntax/scope.ts';
import { descendants, indexFrom } from '../../syntax/tree.ts';
import type { Change } from '../../text/edit.ts';
import type { NewVariable, Span } from '../../text/marks.ts';
import { isName } from '../../text/printer.ts';
import { ownRange } from '../../text/tokens.ts';
import { refuse } from '../draft.ts';
import { excerptOf, parseExcerpt, type Excerpt, type Parsed } from './excerpt.ts';

export interface Result extends Excerpt, Parsed {
  /** With positions in the excerpt. */
  spans: Span[];
  /** Whether a part of the file is still there. */
  isKept: (part: Node) => boolean;
  /** The nodes that the changes remove. */
  dropped: Node[];
  /** The identifier of the file that one of the result is, or the variable that a rewrite named. */
  originOf: (name: Node) => Node | Variable | NewVariable | undefined;
  /** Whether the rewrite wrote the start of a node, rather than carried it over. */
  isNew: (node: Node) => boolean;
  /** Each node of the file that was carried over or replaced, with the node that it has become. */
  pairs: Pair[];
}

export interface Pair {
  kind: 'carried' | 'replaces';
  before: Node;
  after: Node;
}

/** Whether a node stands alone in the tree, so that moving it gives a node again. */
const isWhole = (node: Node) =>
  /(?:Expression|Literal|Statement|Declaration|Element)$|^Identifier$/.test(node.type) &&
  !/^(?:SpreadElement|RestElement|TemplateElement)$/.test(node.type);

const isInsertion = ({ range }: Change) => range[0] === range[1];
const addsLines = (change: Change) => isInsertion(change) && /^\r?\n|\n[ \t]*$/.test(change.text);

export function resultOfEdit(file: File, changes: readonly Change[], isKept: (part: Node) => boolean): Result {
  const excerpt = excerptOf(file, changes);
  const { text, segments, statements } = excerpt;
  const parsed = parseExcerpt(text, file) ?? refuse(`the result does not parse:\n${text}`);
  const starting = new Map(
    groupBy(parsed.nodes.slice(1), ({ range }) => range[0]).map(group => [group[0]!.range[0], group]),
  );
  /** The outermost node that takes up a stretch, give or take semicolons. */
  const nodeAt = (start: number, end: number, like: Node) =>
    starting
      .get(start)
      ?.find(
        node =>
          isStatement(node) === isStatement(like) &&
          node.type !== 'Property' &&
          /^[\s;]*$/.test(
            text.slice(Math.min(node.range[1], end), Math.max(node.range[1], end)).replace(/\/\/.*/g, ''),
          ),
      );
  const spans = segments.flatMap(({ start, change }) =>
    (change?.spans ?? []).map(span => ({ ...span, start: span.start + start, end: span.end + start })),
  );
  const pairs: Pair[] = [];
  const origins = new Map<number, Node | Variable | NewVariable>();
  for (const { start, end, origin } of spans) {
    if (origin.kind === 'name' || origin.kind === 'variable')
      origins.set(start, origin.kind === 'name' ? origin.node : origin.variable);
    if ((origin.kind !== 'carried' && origin.kind !== 'replaces') || !isWhole(origin.node)) continue;
    // A binding may gain or lose its annotation.
    const after =
      nodeAt(start, end, origin.node) ??
      starting.get(start)?.find(node => node.type === 'Identifier' && annotationOf(node));
    if (after) pairs.push({ kind: origin.kind, before: origin.node, after });
    else refuse(`${text.slice(start, end)} is read differently in:\n${text}`);
  }
  const before = statements.flatMap(statement => descendants(statement));
  const insertions = changes.filter(change => isInsertion(change) && !addsLines(change));
  const isExtended = (start: number, end: number) =>
    insertions.some(({ range }) => range[0] === start || range[0] === end);
  const untouched = segments.filter(({ change }) => !change);
  for (const node of before) {
    const segment = untouched[indexFrom(untouched, node.range[0] + 1, ({ from }) => ({ range: from })) - 1];
    if (!segment || node.range[0] >= segment.from[1]) continue;
    const shift = segment.start - segment.from[0];
    if (isName(node)) origins.set(node.range[0] + shift, node);
    const end = isStatement(node) ? ownRange(node)[1] : Infinity;
    if (end <= segment.from[1] && !isExtended(node.range[0], end) && !nodeAt(node.range[0] + shift, end + shift, node))
      refuse(`statements run together in:\n${text}`);
  }
  // Whole lines that are added end where a statement does, whatever becomes of the line below them.
  for (const { start, end, change } of segments) {
    if (!change?.node || !isStatement(change.node) || !addsLines(change)) continue;
    const last = start + text.slice(start, end).trimEnd().length;
    const runsOn = ({ range, type }: Node) =>
      start <= range[0] && range[0] < last && type !== 'Program' && !/^[\s;]*$/.test(text.slice(last, range[1]));
    if (parsed.nodes.some(runsOn)) refuse(`statements run together in:\n${text}`);
  }
  const isNew = ({ range: [start, end] }: Node) => {
    if (!segments.some(segment => segment.change && segment.start <= start && start < segment.end)) return false;
    const around = spans.findLast(
      span => span.start <= start && end <= span.end && /^(?:carried|new)$/.test(span.origin.kind),
    );
    return around?.origin.kind !== 'carried';
  };
  const isChanged = (node: Node) => changes.some(({ range }) => range[0] <= node.range[0] && node.range[1] <= range[1]);
  return {
    ...excerpt,
    ...parsed,
    spans,
    pairs,
    isKept,
    isNew,
    dropped: before.filter(node => isChanged(node) && !isKept(node)),
    originOf: name => origins.get(name.range[0]),
  };
}
