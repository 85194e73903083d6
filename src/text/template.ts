// Reads the fixed text of a code template, to see how tightly it binds and which of its holes need parentheses.
import { Precedence, precedenceOfOperator } from './precedence.ts';

const OPERATOR = String.raw`(\|\||\?\?|&&|[=!]==?|<<|>>>?|[<>]=?|\*\*|[-+*/%&|^]|in|instanceof|as|satisfies)`;
const ENDS_IN_OPERATOR = new RegExp(` ${OPERATOR} $`);
const STARTS_WITH_OPERATOR = new RegExp(`^ ${OPERATOR} `);
const OPERATORS = new RegExp(` ${OPERATOR}(?= )`, 'g');

function needOf(operator: string, side: 'left' | 'right'): number {
  // `??` cannot be mixed with `||` or `&&`.
  if (operator === '??' || operator === '||') return Precedence.and + (operator === '??' ? 1 : -1);
  if (operator === '**') return Precedence.member;
  return precedenceOfOperator(operator) + (side === 'right' && operator !== '&&' ? 1 : 0);
}

/** The lowest precedence that can stand between two pieces of fixed text without parentheses. */
export function precedenceBetween(before: string, after: string): number {
  if (/^(?:\??\.|[[(<]|!(?!=)|\+\+|--)/.test(after) || /\bnew $/.test(before)) return Precedence.member;
  const [left, right] = [ENDS_IN_OPERATOR.exec(before)?.[1], STARTS_WITH_OPERATOR.exec(after)?.[1]];
  return Math.max(
    after.startsWith(' ? ') ? Precedence.or : Precedence.assignment,
    /(?:[!~+-]|\b(?:await|typeof|void) )$/.test(before) ? Precedence.unary : 0,
    // As Prettier has it.
    before.endsWith('...') ? Precedence.unary + 1 : 0,
    left && left !== 'as' ? needOf(left, 'right') : 0,
    right ? needOf(right, 'left') : 0,
  );
}

export function precedenceOfTemplate(strings: readonly string[]): number {
  let outline = strings.join('x');
  for (let shorter = ''; shorter !== outline;)
    [shorter, outline] = [outline, outline.replace(/[([{][^([{}\])]*[)\]}]/g, 'x')];
  if (/ (?:[-+*/%&|^]|\?\?|\|\||&&)?=>? |^yield\b/.test(outline)) return Precedence.assignment;
  if (outline.includes(' ? ')) return Precedence.conditional;
  const levels = [...outline.matchAll(OPERATORS)].map(([, operator]) => precedenceOfOperator(operator!));
  const isUnary = /^(?:[!~+-]|(?:await|typeof|void) )|(?:\+\+|--)$/.test(outline);
  return levels.reduce((lowest, level) => Math.min(lowest, level), isUnary ? Precedence.unary : Precedence.member);
}
