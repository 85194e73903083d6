// Lays out an argument that takes several lines as Prettier would.
import { plain } from '../text/marks.ts';
import { Precedence } from '../text/precedence.ts';
import { Printer, type Code } from '../text/printer.ts';
import { arrow, js, printed, type Piece } from './code.ts';

function breaking(printer: Printer, text: string, hasComma = printer.conventions.hasArgumentCommas): string {
  return `\n${printer.indented(text)}${hasComma ? ',' : ''}\n`;
}

/** Each piece goes on lines of its own if there are at least `fewest`, and one takes more than a line. */
function listOf(pieces: readonly Piece[], fewest: number, comma: 'hasArgumentCommas' | 'hasTrailingCommas'): Code {
  return {
    print(printer) {
      const texts = pieces.map(piece => js`${[piece]}`.print(printer).text);
      const isBroken = texts.length >= fewest && texts.some(text => text.includes('\n'));
      return {
        text: isBroken ? breaking(printer, texts.join(',\n'), printer.conventions[comma]) : texts.join(', '),
        precedence: Precedence.member,
      };
    },
  };
}

const isArrayLiteral = (piece: Piece) =>
  typeof piece === 'object' && 'type' in piece && piece.type === 'ArrayExpression';

/** An array literal stays against the parentheses. */
export const soleArgument = (argument: Piece): Code =>
  listOf([argument], isArrayLiteral(argument) ? 2 : 1, 'hasArgumentCommas');
export const soleElement = (element: Piece): Code => listOf([element], 1, 'hasTrailingCommas');
export const argumentList = (pieces: readonly Piece[]): Code => listOf(pieces, 2, 'hasArgumentCommas');
export const elementList = (pieces: readonly Piece[]): Code => listOf(pieces, 2, 'hasTrailingCommas');

export function arrayOnLines(elements: readonly Piece[]): Code {
  return {
    print(printer) {
      const text = elements.map(element => js`${[element]}`.print(printer).text).join(',\n');
      return {
        text: `[${breaking(printer, text, printer.conventions.hasTrailingCommas)}]`,
        precedence: Precedence.member,
      };
    },
  };
}

export function objectOf(members: readonly Piece[]): Code {
  return {
    print(printer) {
      const { text } = listOf(members, 1, 'hasTrailingCommas').print(printer);
      return { text: text.includes('\n') ? `{${text}}` : `{ ${text} }`, precedence: Precedence.member };
    },
  };
}

/** An arrow function as the last argument of a call. A body of several lines that no bracket holds goes below the arrow. */
export function lastArrow(parameters: readonly Piece[], body: Piece): Code {
  return {
    print(printer) {
      const { text, precedence } = printed(body, printer);
      if (!text.includes('\n') || /^[[{`]/.test(plain(text)) || precedence < Precedence.assignment)
        return arrow(parameters, body).print(printer);
      const head = arrow(parameters, '').print(printer).text.trimEnd();
      return { text: head + breaking(printer, text), precedence: Precedence.assignment };
    },
  };
}
