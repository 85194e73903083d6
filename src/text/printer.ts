// Prints code that is carried over from the linted file. Printed code has "\n" line ends and starts at no indentation.
import type { TSESTree } from '@typescript-eslint/utils';
import { isPropertyName, isStatement, type Node } from '../syntax/ast.ts';
import { textOf, type File } from '../syntax/file.ts';
import { isIdentifierName } from '../syntax/names.ts';
import { contains, descendants } from '../syntax/tree.ts';
import { indentationAt, type Conventions } from './conventions.ts';
import { KEPT_NEWLINE, KEPT_RETURN, Marks, plain, type TextRange } from './marks.ts';
import { Precedence, precedenceAt, precedenceOf, precedenceOfOperator } from './precedence.ts';
import { isParenthesized, ownRange } from './tokens.ts';

export interface Printed {
  text: string;
  precedence: number;
}

/** A description of new code. Only a move can turn it into text. */
export interface Code {
  readonly print: (printer: Printer) => Printed;
  /** A plainer way to write the opposite condition than with `!`. */
  readonly negation?: Code;
}

export type Substitutes = ReadonlyMap<Node, Code>;

export interface Splice {
  range: TextRange;
  text: string;
}

export function inOrder(a: Splice, b: Splice): number {
  return a.range[0] - b.range[0] || a.range[1] - b.range[1];
}

export const isName = (node: Node) =>
  /^(?:ThisExpression|Super|MetaProperty|JSXIdentifier)$/.test(node.type) ||
  (node.type === 'Identifier' && !isPropertyName(node));

const isString = ({ type }: Node) => type === 'TemplateElement' || type === 'Literal';

export function startsBodyOrStatement(node: Node): boolean {
  let outer = node;
  while (outer.parent?.range[0] === node.range[0] && outer.parent.type.endsWith('Expression')) outer = outer.parent;
  const { parent } = outer;
  return (
    parent?.type === 'ExpressionStatement' || (parent?.type === 'ArrowFunctionExpression' && parent.body === outer)
  );
}

export class Printer {
  readonly marks = new Marks();

  /** `year` is that of the newest syntax that the file may hold. */
  constructor(
    readonly file: File,
    readonly year: number,
    readonly conventions: Conventions,
    readonly writesTypes: boolean,
  ) {}

  /** The source of a node, or of a range of it, with some parts spliced. Those must not overlap. */
  stretch(node: Node, splices: readonly Splice[], [start, end]: TextRange = node.range): string {
    const { text } = this.file;
    const margin = indentationAt(text, start);
    const isSpliced = ({ range }: Node) => splices.some(each => each.range[0] <= range[0] && range[0] < each.range[1]);
    const pieces = splices.map(({ range, text: code }): Splice => {
      const depth = indentationAt(text, range[0]).slice(margin.length);
      return { range, text: this.marks.add({ kind: 'new' }, code.replace(/\n(?!\n)/g, `\n${depth}`)) };
    });
    for (const inner of descendants(node)) {
      const [from, to] = inner.range;
      const content = isString(inner) ? text.slice(from, to) : '';
      if ((!isName(inner) && !content.includes('\n')) || isSpliced(inner)) continue;
      pieces.push(
        content
          ? { range: [from, to], text: content.replaceAll('\r', KEPT_RETURN).replaceAll('\n', KEPT_NEWLINE) }
          : { range: [from, from], text: this.marks.add({ kind: 'name', node: inner }, '') },
      );
    }
    const between = (from: number, to: number) =>
      text.slice(from, to).replaceAll('\r\n', '\n').replaceAll(`\n${margin}`, '\n');
    let [result, position] = ['', start];
    for (const piece of pieces.sort(inOrder)) {
      result += between(position, piece.range[0]) + piece.text;
      position = piece.range[1];
    }
    const except = splices.map(({ range }) => range);
    return this.marks.add({ kind: 'carried', node, except }, result + between(position, end));
  }

  /** `ending` takes the place of the last part of the node's text. */
  source(node: Node, substitutes?: Substitutes, ending?: Splice): Printed {
    const own = substitutes?.get(node)?.print(this);
    if (own) return { ...own, text: this.marks.add({ kind: 'replaces', node }, own.text) };
    const replaced = substitutes?.size
      ? descendants(node, inner => !substitutes.has(inner)).filter(inner => substitutes.has(inner))
      : [];
    const splices = [...new Set(replaced)]
      .filter(({ range }) => !ending || range[1] <= ending.range[0])
      .map(inner => this.inPlaceOf(inner, substitutes!.get(inner)!));
    if (ending) splices.push(ending);
    const range = isStatement(node) ? ownRange(node) : node.range;
    return { text: this.stretch(node, splices, range), precedence: precedenceOf(node) };
  }

  /** Code with the parentheses or the property name that a node's place calls for, and without those that it does not. */
  inPlaceOf(node: Node, code: Code): Splice {
    const printed = code.print(this);
    if (isStatement(node)) return { range: ownRange(node), text: printed.text };
    const [text, bare] = [this.marks.add({ kind: 'replaces', node }, printed.text), plain(printed.text)];
    const { parent, range } = node;
    if (parent?.type === 'Property' && parent.value === node && !parent.computed && this.year >= 2015) {
      const key = textOf(parent.key);
      if (bare === key && isIdentifierName(key)) return { range: parent.range, text };
      if (parent.shorthand) return { range, text: `${key}: ${text}` };
    }
    // Prettier shows where a cast ends among other operators.
    const isCast = printed.precedence === precedenceOfOperator('as') && /\) as /.test(bare);
    const needsParentheses =
      (isCast && /^(?:Logical|Conditional)Expression$/.test(parent!.type)) ||
      printed.precedence < precedenceAt(node) ||
      (/^(?:\{|function\b)/.test(bare) && startsBodyOrStatement(node));
    if (!isParenthesized(node)) return { range, text: needsParentheses ? `(${text})` : text };
    const isOperand =
      /^(?:Binary|Logical|Member|Unary)Expression$/.test(parent!.type) &&
      contains(parent!, { range: [range[0] - 1, range[1] + 1] } as Node);
    const isTight = this.file.text[range[0] - 1] === '(' && this.file.text[range[1]] === ')';
    const followsWord = /[\w$]/.test(this.file.text[range[0] - 2] ?? '');
    const isNeedless =
      isOperand &&
      isTight &&
      !followsWord &&
      !needsParentheses &&
      printed.precedence === Precedence.member &&
      !bare.includes('?.');
    return { range: isNeedless ? [range[0] - 1, range[1] + 1] : range, text };
  }

  comment(comment: TSESTree.Comment): string {
    const margin = indentationAt(this.file.text, comment.range[0]);
    const text = this.file.text.slice(...comment.range).replace(/\r(?=\n|$)/g, '');
    return this.marks.add({ kind: 'comment', comment }, text.replaceAll(`\n${margin}`, '\n'));
  }

  indented(text: string): string {
    return text.replace(/^(?=.)/gm, this.conventions.indent);
  }

  block(statements: readonly string[]): string {
    const text = statements
      .join('\n')
      .replace(/^\n+|\n+$/g, '')
      .replace(/\n{3,}/g, '\n\n');
    return text === '' ? '{}' : `{\n${this.indented(text)}\n}`;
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
