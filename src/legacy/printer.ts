// Prints new code in the linted file's conventions. Printed code has "\n" line ends and starts at no indentation.
import type { TSESTree } from '@typescript-eslint/utils';
import type { Context } from '../project/project.ts';
import { syntaxYear } from '../project/target.ts';
import type { Node, Of } from '../syntax/ast.ts';
import { isTypeScript, type File } from '../syntax/file.ts';
import { isIdentifierName } from '../syntax/names.ts';
import { descendants, nodeAround } from '../syntax/tree.ts';
import { conventionsOf, indentationAt } from '../text/conventions.ts';
import { Precedence, precedenceAt, precedenceOf } from '../text/precedence.ts';

/** Text that takes a node's place. Without a precedence, it binds as tightly as a name does. */
export type Substitute = string | { text: string; precedence: number; negation?: string };
export type Substitutes = ReadonlyMap<Node, Substitute>;

const NO_SUBSTITUTES: Substitutes = new Map();

// Line breaks inside strings are content. They travel as these two non-characters, which indentation leaves alone.
const [KEPT_RETURN, KEPT_NEWLINE] = ['\uFDD0', '\uFDD1'];
const LONGEST_ONE_LINER = 80;

const isMultiLine = ({ loc }: Node) => loc.start.line !== loc.end.line;

const OPPOSITES = new Map([
  ['===', '!=='],
  ['!==', '==='],
  ['==', '!='],
  ['!=', '=='],
  ['<', '>='],
  ['<=', '>'],
  ['>', '<='],
  ['>=', '<'],
]);

export class Printer {
  readonly conventions;
  readonly isTypeScript;
  readonly const;
  readonly let;

  constructor(
    readonly file: File,
    readonly sourceCode: Context['sourceCode'],
  ) {
    this.conventions = conventionsOf(file);
    this.isTypeScript = isTypeScript(file);
    this.const = syntaxYear(file) < 2015 ? 'var' : 'const';
    this.let = syntaxYear(file) < 2015 ? 'var' : 'let';
  }

  /** The source between two offsets, as printed code. */
  slice(start: number, end: number, margin = indentationAt(this.file.text, start)): string {
    const { text } = this.file;
    let result = text.slice(start, end);
    if (!result.includes('\n')) return result;
    const overlaps = (node: Node) => node.range[0] < end && node.range[1] > start && isMultiLine(node);
    const isString = (node: Node) => (node.type === 'TemplateElement' || node.type === 'Literal') && overlaps(node);
    for (const { range } of /[`"']/.test(result)
      ? descendants(nodeAround(this.file.ast, start, end), overlaps).filter(isString)
      : []) {
      const [from, to] = [Math.max(range[0] - start, 0), range[1] - start];
      const content = result.slice(from, to).replaceAll('\r', KEPT_RETURN).replaceAll('\n', KEPT_NEWLINE);
      result = result.slice(0, from) + content + result.slice(to);
    }
    return result.replaceAll('\r\n', '\n').replaceAll(`\n${margin}`, '\n');
  }

  /** The source of a node, with some of the nodes inside it replaced. */
  text(node: Node, substitutes = NO_SUBSTITUTES): string {
    const own = substitutes.get(node);
    if (own !== undefined) return typeof own === 'string' ? own : own.text;
    const margin = indentationAt(this.file.text, node.range[0]);
    const replaced =
      substitutes.size === 0
        ? []
        : descendants(node, inner => !substitutes.has(inner)).filter(inner => substitutes.has(inner));
    let [result, position] = ['', node.range[0]];
    for (const inner of replaced.sort((a, b) => a.range[0] - b.range[0])) {
      if (inner.range[0] < position) continue;
      const depth = indentationAt(this.file.text, inner.range[0]).slice(margin.length);
      const text = this.inPlaceOf(inner, substitutes.get(inner)!);
      const [start, end] = this.rangeFor(inner, text);
      result += this.slice(position, start, margin) + text.replaceAll('\n', `\n${depth}`);
      position = end;
    }
    return result + this.slice(position, node.range[1], margin);
  }

  /** What `text` replaces. A plain name needs no parentheses around it, and no key that repeats it. */
  private rangeFor(node: Node, text: string): [number, number] {
    const { parent, range } = node;
    if (!parent || !isIdentifierName(text)) return range;
    const before = this.file.text.slice(parent.range[0], range[0]);
    if (parent.type === 'Property' && before === `${text}: ` && syntaxYear(this.file) >= 2015)
      return [parent.range[0], range[1]];
    const isOperand = parent.type === 'BinaryExpression' || parent.type === 'LogicalExpression';
    const isWrapped = isOperand && /(?:^|\s)\($/.test(before) && this.file.text[range[1]] === ')';
    return isWrapped && parent.range[1] > range[1] ? [range[0] - 1, range[1] + 1] : range;
  }

  /** A substitute, with the parentheses or the property name that the node's place calls for. */
  inPlaceOf(node: Node, substitute: Substitute): string {
    const { text, precedence } =
      typeof substitute === 'string' ? { text: substitute, precedence: Precedence.member } : substitute;
    const { parent } = node;
    if (node.type === 'Identifier' && parent?.type === 'Property' && parent.shorthand && text !== node.name) {
      return `${node.name}: ${text}`;
    }
    const startsBody =
      text.startsWith('{') && /^(?:ArrowFunctionExpression|ExpressionStatement)$/.test(this.starter(node)?.type ?? '');
    const needsParentheses = precedence < precedenceAt(node) || (startsBody && !node.type.endsWith('Statement'));
    return needsParentheses && !this.isParenthesized(node) ? `(${text})` : text;
  }

  private starter(node: Node): Node | undefined {
    let outer = node;
    while (outer.parent?.range[0] === node.range[0] && outer.parent.type.endsWith('Expression')) outer = outer.parent;
    return outer.parent;
  }

  isParenthesized(node: Node): boolean {
    const { sourceCode } = this;
    return sourceCode.getTokenBefore(node)?.value === '(' && sourceCode.getTokenAfter(node)?.value === ')';
  }

  /** The source of an expression, in parentheses if it binds more loosely than `minimum`. */
  operand(node: Node, minimum: number = Precedence.assignment, substitutes = NO_SUBSTITUTES): string {
    const own = substitutes.get(node);
    const precedence =
      own === undefined ? precedenceOf(node) : typeof own === 'string' ? Precedence.member : own.precedence;
    const text = this.text(node, substitutes);
    return precedence < minimum ? `(${text})` : text;
  }

  /** An expression that `.name` can follow. */
  receiver(node: Node, substitutes = NO_SUBSTITUTES): string {
    const text = this.operand(node, Precedence.member, substitutes);
    return node.type === 'ChainExpression' || /^\d+$|^\{/.test(text) ? `(${text})` : text;
  }

  /** A read of a field, whatever its name. `object` binds as tightly as a call. */
  member(object: string, name: string): string {
    if (isIdentifierName(name.replace(/^#/, ''))) return `${object}.${name}`;
    return `${object}[${/^\d+$/.test(name) ? name : this.string(name)}]`;
  }

  /** A condition that holds exactly when `test` does not. `isOrdered` says that neither side of a comparison is NaN. */
  negated(
    test: Node,
    substitutes = NO_SUBSTITUTES,
    isOrdered?: (comparison: Of<'BinaryExpression'>) => boolean,
  ): string {
    const own = substitutes.get(test);
    if (typeof own === 'object' && own.negation !== undefined) return own.negation;
    if (own === undefined) {
      if (test.type === 'UnaryExpression' && test.operator === '!') return this.text(test.argument, substitutes);
      const opposite = test.type === 'BinaryExpression' ? OPPOSITES.get(test.operator) : undefined;
      if (test.type === 'BinaryExpression' && opposite && (/^[=!]/.test(opposite) || isOrdered?.(test))) {
        const [left, right] = [test.left, test.right].map(side =>
          this.operand(side, precedenceOf(test) + 1, substitutes),
        );
        return `${left} ${opposite} ${right}`;
      }
      const isFlat = (side: Node) =>
        (side.type === 'UnaryExpression' ? precedenceOf(side.argument) : precedenceOf(side)) > Precedence.and;
      if (test.type === 'LogicalExpression' && test.operator !== '??' && [test.left, test.right].every(isFlat)) {
        const sides = [test.left, test.right].map(side => this.negated(side, substitutes, isOrdered));
        return sides.join(test.operator === '||' ? ' && ' : ' || ');
      }
    }
    return `!${this.operand(test, Precedence.unary, substitutes)}`;
  }

  /** `text` or its negation. `text` binds as tightly as a call. */
  boolean(text: string, isPositive: boolean): Substitute {
    return isPositive ? text : { text: `!${text}`, precedence: Precedence.unary };
  }

  statement(text: string): string {
    const { semicolon } = this.conventions;
    return (semicolon === '' && /^(?!\+\+|--)[([`+\-/<]/.test(text) ? ';' : '') + text + semicolon;
  }

  string(content: string): string {
    const { quote } = this.conventions;
    return (
      quote +
      JSON.stringify(content)
        .slice(1, -1)
        .replaceAll("'", quote === "'" ? "\\'" : "'") +
      quote
    );
  }

  indented(text: string): string {
    return text.replace(/^(?=.)/gm, this.conventions.indent);
  }

  block(statements: readonly string[]): string {
    const text = statements.join('\n').replace(/^\n+|\n+$/g, '');
    return text === '' ? '{}' : `{\n${this.indented(text)}\n}`;
  }

  /** A loop or an `if` without `else`: `head` is all that comes before the body. */
  compound(head: string, body: readonly string[]): string {
    const line = `${head} ${body[0]?.replace(/^;/, '')}`;
    const fits =
      body.length === 1 &&
      body[0] !== '' &&
      line.length <= LONGEST_ONE_LINER &&
      !/\n|^(?:if|for|while|const|let|class|function)\b|^\//.test(body[0]!);
    return fits && this.conventions.omitsBraces && !head.includes('\n') ? line : `${head} ${this.block(body)}`;
  }

  /** An `if` statement, without whichever branch is empty. */
  branch(test: string, negation: string, then: readonly string[], otherwise: readonly string[]): string {
    if (otherwise.length === 0) return this.compound(`if (${test})`, then);
    if (then.length === 0) return this.compound(`if (${negation})`, otherwise);
    const chained = otherwise.length === 1 && /^if \(.*\{\n[^]*\}$/.test(otherwise[0]!);
    return `if (${test}) ${this.block(then)} else ${chained ? otherwise[0] : this.block(otherwise)}`;
  }

  arrow(parameters: readonly string[], body: string): string {
    const isBare =
      parameters.length === 1 && /^[\p{ID_Continue}$]+$/u.test(parameters[0]!) && this.conventions.omitsParentheses;
    return `${isBare ? parameters[0] : `(${parameters.join(', ')})`} => ${body}`;
  }

  comment(comment: TSESTree.Comment): string {
    return this.slice(comment.range[0], comment.range[1]).replace(/\r$/, '');
  }

  /** Printed code as it is written into the file, on a line that has the given indentation. */
  laidOut(text: string, margin: string): string {
    return text
      .replace(/\n(?!\n)/g, `\n${margin}`)
      .replaceAll('\n', this.conventions.lineEnd)
      .replaceAll(KEPT_RETURN, '\r')
      .replaceAll(KEPT_NEWLINE, '\n');
  }
}
