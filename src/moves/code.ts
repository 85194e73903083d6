// Describes new expressions. A rewrite hands these to moves, and never sees their text.
import { comparesWholeNumbers } from '../flow/index-range.ts';
import { mayBeOn } from '../project/target.ts';
import { unwrap, type Call, type Member, type Node, type Of } from '../syntax/ast.ts';
import { fileOf, textOf } from '../syntax/file.ts';
import { isIdentifierName } from '../syntax/names.ts';
import type { Variable } from '../syntax/scope.ts';
import { editOf } from '../text/edit.ts';
import { plain } from '../text/marks.ts';
import { Precedence, precedenceOf } from '../text/precedence.ts';
import { Printer, type Code, type Printed, type Substitutes } from '../text/printer.ts';
import { precedenceBetween, precedenceOfTemplate } from '../text/template.ts';
import { shapeOf } from '../values/shape-of.ts';
import { present } from '../values/shape.ts';
import { Draft, refuse } from './draft.ts';

export type { Code, Substitutes };

/** A node or a variable keeps its meaning. A string is new text, in which any name must be a global or a property. */
export type Piece = Code | Node | Variable | string | number;

export function printed(piece: Piece, printer: Printer): Printed {
  if (typeof piece !== 'object') return { text: String(piece), precedence: Precedence.member };
  if ('print' in piece) return piece.print(printer);
  if ('type' in piece) return printer.source(piece);
  return { text: printer.marks.add({ kind: 'variable', variable: piece }, piece.name), precedence: Precedence.member };
}

const isTypeLiteral = (piece: object) => 'type' in piece && piece.type === 'TSTypeLiteral';

function operand(piece: Piece, printer: Printer, minimum: number): string {
  const { text, precedence } = printed(piece, printer);
  const isOdd =
    minimum === Precedence.member &&
    typeof piece === 'object' &&
    !isTypeLiteral(piece) &&
    /^\d+$|^\{/.test(plain(text));
  return precedence < minimum || isOdd ? `(${text})` : text;
}

const isList = (hole: Piece | readonly Piece[]): hole is readonly Piece[] => Array.isArray(hole);

/** An expression, or a fragment such as a loop's head. Binary operators need spaces around them. A list gets commas. */
export function js(strings: readonly string[], ...holes: (Piece | readonly Piece[])[]): Code {
  // A string may hold an operator, so it counts as fixed text.
  const [fixed, filled]: [string[], (Piece | readonly Piece[])[]] = [[strings[0]!], []];
  for (const [index, hole] of holes.entries()) {
    if (typeof hole === 'object') filled.push(hole);
    fixed.push(typeof hole === 'object' ? strings[index + 1]! : `${fixed.pop()}${hole}${strings[index + 1]}`);
  }
  return {
    print(printer) {
      const [only] = filled;
      if (only && !isList(only) && filled.length === 1 && fixed.join('') === '') return printed(only, printer);
      const texts = filled.map((hole, index) =>
        isList(hole)
          ? hole.map(piece => operand(piece, printer, Precedence.assignment)).join(', ')
          : operand(hole, printer, precedenceBetween(fixed[index]!, fixed[index + 1]!)),
      );
      return { text: String.raw({ raw: fixed }, ...texts), precedence: precedenceOfTemplate(fixed) };
    },
  };
}

/** Code of the file, with some of the nodes inside it replaced. */
export function source(node: Node, substitutes?: Substitutes): Code {
  return {
    print: printer => printer.source(node, substitutes),
    get negation() {
      return negationOf(node, substitutes);
    },
  };
}

/** A method call up to its dot, laid out as it is, and then `rest`, such as js`some(${test})`. */
export function withMethod(call: Call, rest: Code): Code {
  const { property, computed } = unwrap(call.callee) as Member;
  if (computed || call.callee.type !== 'MemberExpression') refuse();
  return {
    print: printer => ({
      text: printer.stretch(call, [{ range: [property.range[0], call.range[1]], text: rest.print(printer).text }]),
      precedence: Precedence.member,
    }),
  };
}

/** A template on one line without the expression that it ends in. Undefined unless that is `last`. */
export function templateBefore(
  template: Of<'TemplateLiteral'>,
  last: Node,
  substitutes: Substitutes,
): Code | undefined {
  const { expressions, quasis, loc } = template;
  const [before, end] = quasis.slice(-2) as [Node, Of<'TemplateElement'>];
  if (expressions.at(-1) !== last || end.value.raw !== '' || loc.start.line < loc.end.line) return undefined;
  const cut = { range: [before.range[1] - '${'.length, template.range[1]] as const, text: '`' };
  return { print: printer => printer.source(template, substitutes, cut) };
}

export function stringLiteral(content: string): Code {
  return {
    print({ conventions: { quote } }) {
      const escaped = JSON.stringify(content).slice(1, -1);
      return {
        text: quote + (quote === "'" ? escaped.replaceAll("'", "\\'") : escaped) + quote,
        precedence: Precedence.member,
      };
    },
  };
}

/** A read of a field, whatever its name. */
export function member(object: Piece, name: string): Code {
  if (isIdentifierName(name.replace(/^#/, ''))) return js`${object}.${name}`;
  return js`${object}[${/^\d+$/.test(name) ? name : stringLiteral(name)}]`;
}

/** The same for a field that the type of `like` may only have through an index signature. */
export function memberLike(like: Node, object: Piece, name: string): Code {
  const needsBrackets =
    mayBeOn(fileOf(like), 'noPropertyAccessFromIndexSignature') &&
    present(shapeOf(like)).some(
      ({ kind, keys }) => kind === 'unknown' || (kind === 'object' && !keys?.().includes(name)),
    );
  return needsBrackets && isIdentifierName(name) ? js`${object}[${stringLiteral(name)}]` : member(object, name);
}

/** `++` or `+= 1`, as the file has it. Its value must not be used. */
export function increment(target: Piece, amount: Piece = 1): Code {
  const sign = typeof amount === 'number' && amount < 0 ? '-' : '+';
  const size = typeof amount === 'number' ? Math.abs(amount) : amount;
  return {
    print: printer =>
      (size === 1 && printer.conventions.usesPlusPlus
        ? js`${target}${sign}${sign}`
        : js`${target} ${sign}= ${size}`
      ).print(printer),
  };
}

/** An arrow function. `body` is an expression, or a `block`. */
export function arrow(parameters: readonly Piece[], body: Piece): Code {
  return {
    print(printer) {
      const list = js`${parameters}`.print(printer).text;
      const isBare = isIdentifierName(plain(list)) && printer.conventions.omitsParentheses;
      const { text, precedence } = printed(body, printer);
      const isWrapped =
        precedence !== Precedence.statement &&
        (precedence < Precedence.assignment ||
          plain(text).startsWith('{') ||
          (precedence === Precedence.conditional && !text.includes('\n')));
      return {
        text: `${isBare ? list : `(${list})`} => ${isWrapped ? `(${text})` : text}`,
        precedence: Precedence.assignment,
      };
    },
  };
}

/** An object or array literal with these members, on several lines if `like` is. */
export function literalLike(like: Of<'ObjectExpression' | 'ArrayExpression'>, members: readonly Piece[]): Code {
  const [open, close] = like.type === 'ObjectExpression' ? ['{ ', ' }'] : ['[', ']'];
  return {
    print(printer) {
      if (!textOf(like).includes('\n')) return js`${open}${members}${close}`.print(printer);
      const lines =
        members.map(each => printed(each, printer).text).join(',\n') +
        (printer.conventions.hasTrailingCommas ? ',' : '');
      return { text: `${open.trim()}\n${printer.indented(lines)}\n${close.trim()}`, precedence: Precedence.member };
    },
  };
}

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

function negationOf(test: Node, substitutes?: Substitutes): Code | undefined {
  const part = (node: Node) => source(node, substitutes);
  if (substitutes?.has(test)) return substitutes.get(test)!.negation;
  if (test.type === 'UnaryExpression' && test.operator === '!') return part(test.argument);
  if (test.type === 'BinaryExpression') {
    const opposite = OPPOSITES.get(test.operator);
    // With NaN, `a < b` and `a >= b` are both false.
    return opposite && (/^[=!]/.test(opposite) || comparesWholeNumbers(test))
      ? js`${part(test.left)} ${opposite} ${part(test.right)}`
      : undefined;
  }
  if (test.type !== 'LogicalExpression' || test.operator === '??') return undefined;
  const isFlat = (side: Node) => precedenceOf(side.type === 'UnaryExpression' ? side.argument : side) > Precedence.and;
  const isChain = test.left.type === 'LogicalExpression' && test.left.operator === test.operator;
  if (!(isChain ? negationOf(test.left, substitutes) : isFlat(test.left)) || !isFlat(test.right)) return undefined;
  return js`${not(part(test.left))} ${test.operator === '||' ? '&&' : '||'} ${not(part(test.right))}`;
}

/** A condition that holds exactly when `test` does not. Only its truth may be used: the opposite of `!x` is `x`. */
export function not(test: Code | Node): Code {
  const code = 'print' in test ? test : source(test);
  return withNegation(code.negation ?? js`!${code}`, code);
}

export function withNegation({ print }: Code, negation: Code): Code {
  return { print, negation };
}

/** A boolean, or its opposite. */
export function boolean(test: Code, isPositive: boolean): Code {
  return isPositive ? test : withNegation(js`!${test}`, test);
}

export function isSameCode(draft: Draft, first: Piece, second: Piece): boolean {
  const printer = editOf(draft);
  return plain(printed(first, printer).text) === plain(printed(second, printer).text);
}
