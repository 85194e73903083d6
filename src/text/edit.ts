// The one edit builder. Moves record their changes here, and nothing else can reach it.
import type { TSESTree } from '@typescript-eslint/utils';
import type { Node } from '../syntax/ast.ts';
import { commentsIn, endWithComment, startWithComments } from '../syntax/comments.ts';
import { neighbourOf, nodeAround, siblingsOf, statementAround } from '../syntax/tree.ts';
import { indentationAt } from './conventions.ts';
import { plain, type Span, type TextRange } from './marks.ts';
import { withBlocksOpened } from './open-blocks.ts';
import { inOrder, Printer, type Splice } from './printer.ts';
import {
  bodyWithGap,
  codeBefore,
  continuesLine,
  endsInBlock,
  ownRange,
  rangeToRemove,
  startWithGuard,
} from './tokens.ts';

export interface Change extends Splice {
  /** The code that the change replaces, or is part of. */
  node?: Node;
  /** Where the pieces of `text` came from. */
  spans?: Span[];
}

/** Whether any two of the changes, which are in order, touch the same text. */
export function overlap(changes: readonly Splice[]): boolean {
  return changes.some((change, index) => index > 0 && change.range[0] < changes[index - 1]!.range[1]);
}

/** The changes, which are in order, as one. */
export function joined(text: string, changes: readonly Splice[], [start, end]: TextRange): string {
  let [result, position] = ['', start];
  for (const change of changes) {
    result += text.slice(position, Math.max(position, change.range[0])) + change.text;
    position = Math.max(position, change.range[1]);
  }
  return result + text.slice(position, end);
}

export class Edit extends Printer {
  private changes: Change[] = [];
  private readonly surroundings = new Map<Node, { before: string[]; after: string[] }>();

  splice(range: TextRange, text: string, node?: Node): void {
    this.changes.push({ range, text, node });
  }

  /** Puts a semicolon in front of text that would continue the statement before `node`. */
  guarded(node: Node, text: string): string {
    const statement = statementAround(node);
    const previous = statement.range[0] === node.range[0] ? neighbourOf(statement, -1) : undefined;
    const isOpen =
      previous !== undefined &&
      this.file.text[previous.range[1] - 1] !== ';' &&
      !(this.conventions.semicolon && endsInBlock(previous));
    return isOpen && continuesLine(plain(text)) ? `;${text}` : text;
  }

  /** Replaces a statement, or the expression that is an arrow function's whole body. */
  replaceStatement(statement: Node, statements: readonly string[]): void {
    const { parent } = statement;
    const text = statements.join('\n').replace(/^\n+|\n+$/g, '');
    if (parent?.type === 'ArrowFunctionExpression')
      this.splice(bodyWithGap(parent), ` ${this.block(statements)}`, statement);
    else if (!siblingsOf(statement)) {
      const isSimple =
        statement.type !== 'BlockStatement' &&
        statements.length === 1 &&
        !/^(?:if|for|while|const|let|try|switch|do)\b|^\//.test(plain(text));
      const [start, end] = ownRange(statement);
      const headEnd = codeBefore(this.file, start) + 1;
      // The brace of a body that had a line of its own goes up to the head.
      const isBelow = statement.type !== 'BlockStatement' && /^\s*\n\s*$/.test(this.file.text.slice(headEnd, start));
      if (isSimple) this.splice([start, end], text.replace(/^;/, ''), statement);
      else {
        // So does an `else` to the closing brace.
        const gap =
          statement.type === 'BlockStatement' ? undefined : /^\s+(?=else\b)/.exec(this.file.text.slice(end, end + 200));
        const block = `${isBelow ? ' ' : ''}${this.block(statements)}${gap ? ' ' : ''}`;
        this.splice([isBelow ? headEnd : start, end + (gap?.[0].length ?? 0)], block, statement);
      }
    } else if (text === '') this.splice(rangeToRemove(statement), '', statement);
    else {
      const needsBreak = this.sharesLine(statement) && !plain(text).endsWith(';');
      const [start, end] = ownRange(statement);
      // A comment at the end of the line would be left after a closing brace, so it goes above. In a case it may mark a fall-through.
      const last =
        statement.loc.start.line === statement.loc.end.line &&
        plain(text).endsWith('\n}') &&
        statement.parent?.type !== 'SwitchCase'
          ? endWithComment(this.file, end)
          : end;
      const above = commentsIn(this.file, { range: [end, last] }).map(comment => `${this.comment(comment)}\n`);
      this.splice([start, last], above.join('') + this.guarded(statement, text) + (needsBreak ? '\n' : ''), statement);
    }
  }

  private sharesLine(statement: Node): boolean {
    const next = neighbourOf(statement, 1);
    return next !== undefined && !this.file.text.slice(ownRange(statement)[1], next.range[0]).includes('\n');
  }

  /** Adds statements before and after one, which may be the expression that is an arrow function's body. */
  surround(statement: Node, before: readonly string[], after: readonly string[]): void {
    const known = this.surroundings.get(statement) ?? { before: [], after: [] };
    this.surroundings.set(statement, { before: [...known.before, ...before], after: [...known.after, ...after] });
  }

  private applySurroundings(statement: Node, before: string[], after: string[]): void {
    if (siblingsOf(statement)) {
      // A semicolon that guards the line stays with it.
      const top = startWithGuard(this.file, startWithComments(statement));
      const end = endWithComment(this.file, ownRange(statement)[1]);
      if (before.length > 0)
        this.changes.unshift({ range: [top, top], text: `${before.join('\n')}\n`, node: statement });
      if (after.length > 0)
        this.splice([end, end], `\n${after.join('\n')}${this.sharesLine(statement) ? '\n' : ''}`, statement);
      return;
    }
    // The statement needs braces, so it moves inwards together with the changes made to it.
    const isBody = statement.parent?.type === 'ArrowFunctionExpression';
    const range = isBody ? statement.range : ownRange(statement);
    const isInside = (change: Change) => range[0] <= change.range[0] && change.range[1] <= range[1];
    const text = this.stretch(statement, this.changes.filter(isInside).sort(inOrder), range);
    this.changes = this.changes.filter(change => !isInside(change));
    this.replaceStatement(statement, [
      ...before,
      isBody ? `return ${text}${this.conventions.semicolon}` : text,
      ...after,
    ]);
  }

  /** Whether a piece of the file is outside every change, or printed again. */
  keeper(): (part: { range: TextRange }) => boolean {
    const texts = [
      ...this.changes.map(({ text }) => text),
      ...[...this.surroundings.values()].flatMap(({ before, after }) => [...before, ...after]),
    ];
    const origins = texts.flatMap(text => this.marks.remove(text).spans).map(({ origin }) => origin);
    const changed = this.changes.map(({ range }) => range);
    const holds = (outer: TextRange, inner: TextRange) => outer[0] <= inner[0] && inner[1] <= outer[1];
    return part =>
      !changed.some(range => holds(range, part.range)) ||
      origins.some(origin =>
        origin.kind === 'carried'
          ? holds(origin.node.range, part.range) && !origin.except.some(range => holds(range, part.range))
          : origin.kind === 'comment' && origin.comment === part,
      );
  }

  /** Moves the comments that the changes would drop to the line above their statement, and gives them. */
  rescueComments(): TSESTree.Comment[] {
    const isKept = this.keeper();
    const lost = this.changes.flatMap(change =>
      commentsIn(this.file, change)
        .filter(comment => !isKept(comment))
        .map(comment => ({ comment, change })),
    );
    for (const { comment, change } of lost) {
      const { node = nodeAround(this.file.ast, ...change.range) } = change;
      const statement = statementAround(node);
      const isReplacedBody =
        statement.parent?.type === 'ArrowFunctionExpression' && change.range[0] < statement.range[0];
      this.surround(isReplacedBody ? statementAround(statement.parent!) : statement, [this.comment(comment)], []);
    }
    return lost.map(({ comment }) => comment);
  }

  /** The changes in order, as they are written into the file. */
  finish(): Change[] {
    const innermostFirst = [...this.surroundings].sort(([a], [b]) => b.range[0] - a.range[0]);
    this.surroundings.clear();
    for (const [statement, { before, after }] of innermostFirst) this.applySurroundings(statement, before, after);
    const changes: Change[] = withBlocksOpened(this.file, this.changes, this.conventions.indent);
    return changes.sort(inOrder).map(({ range, text, node }) => {
      const isBeside = node !== undefined && range[0] === range[1] && text.startsWith('\n');
      const margin = indentationAt(this.file.text, isBeside ? node.range[0] : range[0]);
      return { range, node, ...this.marks.remove(this.laidOut(text, margin)) };
    });
  }
}

const edits = new WeakMap<object, Edit>();

export function beginEdit(draft: object, edit: Edit): void {
  edits.set(draft, edit);
}

export function editOf(draft: object): Edit {
  return edits.get(draft)!;
}
