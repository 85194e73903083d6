// Lays out an argument that takes several lines as Prettier would.
import { plain } from '../text/marks.ts';
import { Precedence } from '../text/precedence.ts';
import { Printer, type Code } from '../text/printer.ts';
import { arrow, js, printed, type Piece } from './code.ts';

function breaking(printer: Printer, text: string, hasComma = printer.conventions.hasArgumentCommas): string {
  return `\n${printer.indented(text)}${hasComma ? ',' : ''}\n`;
}

/** The only argument of a call, on lines of its own if it takes more than one. */
export function soleArgument(argument: Piece): Code {
  return {
    print(printer) {
      const { text } = js`${[argument]}`.print(printer);
      return { text: text.includes('\n') ? breaking(printer, text) : text, precedence: Precedence.member };
    },
  };
}

/** Each piece goes on lines of its own if there are several and one takes more than a line. */
function listOf(pieces: readonly Piece[], comma: 'hasArgumentCommas' | 'hasTrailingCommas'): Code {
  return {
    print(printer) {
      const texts = pieces.map(piece => js`${[piece]}`.print(printer).text);
      const isBroken = texts.length > 1 && texts.some(text => text.includes('\n'));
      return {
        text: isBroken ? breaking(printer, texts.join(',\n'), printer.conventions[comma]) : texts.join(', '),
        precedence: Precedence.member,
      };
    },
  };
}

export const argumentList = (pieces: readonly Piece[]): Code => listOf(pieces, 'hasArgumentCommas');
export const elementList = (pieces: readonly Piece[]): Code => listOf(pieces, 'hasTrailingCommas');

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
