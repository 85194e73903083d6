// The one edit builder. A rewrite describes its changes here, along with whatever it could not prove.
import type { Context } from '../project/project.ts';
import { libraryYear } from '../project/target.ts';
import { isFunction, type Node, type Of } from '../syntax/ast.ts';
import {
  commentsIn,
  endWithComment,
  holdsComment,
  isUnderTypeDirective,
  startWithComments,
} from '../syntax/comments.ts';
import type { File } from '../syntax/file.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import { isFree } from '../syntax/names.ts';
import { closest, neighbourOf, siblingsOf, statementAround } from '../syntax/tree.ts';
import { indentationAt } from '../text/conventions.ts';
import { Printer, type Substitute } from './printer.ts';

export interface Change {
  range: [number, number];
  text: string;
  /** The code that the change replaces. */
  node?: Node;
}

/** A name to be imported by the same declaration as `beside`. */
export interface NewImport {
  name: string;
  local: string;
  beside: Node;
}

export type Rewrite = (edit: Edit) => void;

class Refusal extends Error {}

/** Abandons the rewrite: the finding is reported with neither a fix nor a suggestion. */
export function refuse(): never {
  throw new Refusal();
}

/** The names that autofixes declare in a function. They are all applied in one pass, and cannot see each other. */
const claimsIn = memo<Node, Set<string>>(() => new Set());
const lastSuffix = memoBy<Node, { value: number }>();

export class Edit extends Printer {
  readonly changes: Change[] = [];
  readonly imports: NewImport[] = [];
  /** The first condition that could not be proved. It makes the edit a suggestion. */
  doubt: string | undefined;
  /** How to describe the edit, where the rule's usual words would not fit. */
  action: string | undefined;
  private readonly names = new Map<string, Node | undefined>();
  private readonly surroundings = new Map<Node, { before: string[]; after: string[] }>();

  /** Builds an edit, unless the rewrite refuses. */
  static of(rewrite: Rewrite, file: File, context: Context): Edit | undefined {
    const edit = new Edit(file, context.sourceCode);
    try {
      rewrite(edit);
      edit.finish();
      return edit;
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }

  /** Notes a condition that the edit relies on. It completes the sentence "…, provided that". */
  provided(condition: string | undefined): void {
    this.doubt ??= condition;
  }

  /** Refuses unless the file may use the built-ins of that year. */
  needs(year: number): void {
    if (libraryYear(this.file) < year) refuse();
  }

  /** A name for a variable that lives in `region` alone, such as a new loop's. */
  localName(region: Node, ...wishes: (string | undefined)[]): string {
    const given = wishes.filter(wish => wish !== undefined);
    const claims = claimsIn(this.homeAround(region));
    const isAvailable = (name: string) => !this.names.has(name) && !claims.has(name) && isFree(name, region);
    let name = given.find(isAvailable);
    if (name === undefined) {
      const suffix = lastSuffix(region, given.at(-1), () => ({ value: 2 }));
      while (!isAvailable((name = `${given.at(-1)}${suffix.value}`))) suffix.value++;
    }
    return name;
  }

  /** A name for a variable that is declared beside `statement`. */
  declareName(statement: Node, ...wishes: (string | undefined)[]): string {
    const block = siblingsOf(statement) ? statement.parent! : statement;
    const name = this.localName(block.type === 'SwitchCase' ? block.parent : block, ...wishes);
    this.names.set(name, this.homeAround(block));
    return name;
  }

  private homeAround(node: Node): Node {
    return closest(node, isFunction) ?? this.file.ast;
  }

  replaceRange(range: [number, number], text: string, node?: Node): void {
    this.changes.push({ range, text: this.laidOut(text, indentationAt(this.file.text, range[0])), node });
  }

  replace(node: Node, substitute: Substitute): void {
    this.replaceRange(node.range, this.inPlaceOf(node, substitute), node);
  }

  /** Puts text on both sides of a node, and leaves the node to other changes. */
  wrap(node: Node, before: string, after: string): void {
    if (before) this.replaceRange([node.range[0], node.range[0]], before);
    if (after) this.replaceRange([node.range[1], node.range[1]], after);
  }

  /** Replaces a statement, or the expression that is an arrow function's whole body. */
  replaceStatement(statement: Node, statements: readonly string[]): void {
    const { parent } = statement;
    if (parent?.type === 'ArrowFunctionExpression') {
      this.replaceBody(parent, this.block(this.withLostComments(this.bodyRange(parent), statements)));
      return;
    }
    const range = this.ownRange(statement);
    const kept = this.withLostComments(range, statements);
    if (!siblingsOf(statement)) {
      const isSimple = kept.length === 1 && !/^(?:if|for|const|let)\b|^\//.test(kept[0]!);
      this.replaceRange(range, isSimple ? kept[0]!.replace(/^;/, '') : this.block(kept), statement);
    } else if (kept.length > 0) this.replaceRange(range, this.separated(statement, kept), statement);
    else this.removeStatement(statement);
  }

  replaceBody(fn: Of<'ArrowFunctionExpression'>, body: string): void {
    const range = this.bodyRange(fn);
    this.changes.push({
      range,
      text: this.laidOut(` ${body}`, indentationAt(this.file.text, range[0])),
      node: fn.body,
    });
  }

  private bodyRange(fn: Of<'ArrowFunctionExpression'>): [number, number] {
    const arrow = this.sourceCode.getTokenBefore(fn.body, token => token.value === '=>')!;
    return [arrow.range[1], fn.range[1]];
  }

  /** In code without semicolons, a statement's last token can be the one that guards the next line. */
  ownRange(statement: Node): [number, number] {
    const { sourceCode } = this;
    const [before, last] = sourceCode.getLastTokens(statement, 2);
    const isBorrowed = before && last?.value === ';' && last.loc.start.line > before.loc.end.line;
    return [statement.range[0], isBorrowed ? before.range[1] : statement.range[1]];
  }

  /** Statements joined so that none runs on from the code before them, or into the code after. */
  private separated(statement: Node, statements: readonly string[]): string {
    const text = statements.join('\n');
    const previous = neighbourOf(statement, -1);
    const runsOn = /^[([`]/.test(text) && previous && !/[;}]/.test(this.file.text[previous.range[1] - 1]!);
    const sharesLine =
      neighbourOf(statement, 1)?.loc.start.line === statement.loc.end.line &&
      this.ownRange(statement)[1] === statement.range[1];
    return (runsOn ? ';' : '') + text + (sharesLine && !text.endsWith(';') ? '\n' : '');
  }

  removeStatement(statement: Node): void {
    if (!siblingsOf(statement)) {
      this.replaceStatement(statement, []);
      return;
    }
    const [start, end] = this.ownRange(statement);
    const { text } = this.file;
    const lineStart = start - indentationAt(text, start).length;
    const rest = /[ \t]*(\r?\n)?/y;
    rest.lastIndex = end;
    const [blank, lineEnd] = rest.exec(text)!;
    const isAlone = lineEnd !== undefined && (lineStart === 0 || text[lineStart - 1] === '\n');
    this.changes.push({
      range: isAlone ? [lineStart, end + blank.length] : [start, end + (lineEnd ? 0 : blank.length)],
      text: '',
      node: statement,
    });
  }

  /** Adds statements before and after one, which may be the expression that is an arrow function's body. */
  surround(statement: Node, before: readonly string[], after: readonly string[] = []): void {
    const known = this.surroundings.get(statement) ?? { before: [], after: [] };
    this.surroundings.set(statement, { before: [...known.before, ...before], after: [...known.after, ...after] });
  }

  /** The statements, led by each comment in the range that they do not hold. */
  withLostComments(range: [number, number], statements: readonly string[]): string[] {
    const text = statements.join('\n');
    const lost = commentsIn(this.file, { range }).filter(comment => !holdsComment(text, comment));
    return [...lost.map(comment => this.comment(comment)), ...statements];
  }

  private applySurroundings(statement: Node, before: string[], after: string[]): void {
    const { parent } = statement;
    const margin = indentationAt(this.file.text, statement.range[0]);
    if (siblingsOf(statement)) {
      const top = startWithComments(statement);
      const end = endWithComment(this.file, this.ownRange(statement)[1]);
      if (before.length > 0)
        this.changes.unshift({ range: [top, top], text: this.laidOut(`${before.join('\n')}\n`, margin) });
      if (after.length === 0) return;
      const sharesLine = neighbourOf(statement, 1)?.loc.start.line === statement.loc.end.line;
      this.changes.push({
        range: [end, end],
        text: this.laidOut(`\n${after.join('\n')}${sharesLine ? '\n' : ''}`, margin),
      });
      return;
    }
    // The statement needs braces, so it moves inwards together with the changes made to it.
    const isBody = parent?.type === 'ArrowFunctionExpression';
    if (!isBody && !statement.type.endsWith('Statement')) refuse();
    const [start, end] = isBody ? statement.range : this.ownRange(statement);
    const inside = this.changes.filter(({ range }) => start <= range[0] && range[1] <= end).sort(inOrder);
    let [text, position] = ['', start];
    for (const change of inside) {
      if (/\n/.test(change.text) && change.text.includes('`')) refuse();
      text +=
        this.slice(position, change.range[0], margin) +
        change.text.replace(/\r\n/g, '\n').replaceAll(`\n${margin}`, '\n');
      position = change.range[1];
      this.changes.splice(this.changes.indexOf(change), 1);
    }
    text += this.slice(position, end, margin);
    this.replaceStatement(statement, [...before, isBody ? this.statement(`return ${text}`) : text, ...after]);
  }

  /** Moves a comment that a change would drop to the line above its statement. */
  private rescueComments(): void {
    const written = [
      ...this.changes.map(({ text }) => text),
      ...[...this.surroundings.values()].flatMap(({ before, after }) => [...before, ...after]),
    ].join('\n');
    for (const { range, node } of this.changes) {
      const lost = commentsIn(this.file, { range }).filter(comment => !holdsComment(written, comment));
      if (lost.length > 0)
        this.surround(
          statementAround(node ?? refuse()),
          lost.map(comment => this.comment(comment)),
        );
    }
  }

  private finish(): void {
    if (this.changes.some(({ range }) => isUnderTypeDirective(this.file, range)))
      this.provided('the `@ts-` comment still applies afterwards');
    this.rescueComments();
    const innermostFirst = [...this.surroundings].sort(([a], [b]) => b.range[0] - a.range[0]);
    for (const [statement, { before, after }] of innermostFirst) this.applySurroundings(statement, before, after);
    this.changes.sort(inOrder);
    if (this.changes.length === 0 || overlap(this.changes)) refuse();
    if (this.doubt !== undefined) return;
    for (const [name, home] of this.names) if (home) claimsIn(home).add(name);
  }
}

export function inOrder(a: Change, b: Change): number {
  return a.range[0] - b.range[0] || a.range[1] - b.range[1];
}

/** Whether any two of the changes, which are in order, touch the same text. */
export function overlap(changes: readonly Change[]): boolean {
  return changes.some((change, index) => index > 0 && change.range[0] < changes[index - 1]!.range[1]);
}

/** A rewrite of one finding, or of a group of findings that share it. */
export function rewriteWith<Found>(rewrite: (edit: Edit, found: Found) => void, found: Found): Rewrite {
  return edit => {
    rewrite(edit, found);
  };
}
