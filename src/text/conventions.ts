// How the linted file is laid out, so that new code can match it.
import type { Node } from '../syntax/ast.ts';
import { textOf, type File } from '../syntax/file.ts';
import { groupBy } from '../syntax/groups.ts';
import { memo } from '../syntax/memo.ts';
import { isIdentifierName } from '../syntax/names.ts';
import { descendants } from '../syntax/tree.ts';

export interface Conventions {
  lineEnd: string;
  indent: string;
  semicolon: ';' | '';
  quote: string;
  /** Whether a lone statement under `if` or `for` goes without braces. */
  omitsBraces: boolean;
  /** Whether a lone arrow parameter goes without parentheses. */
  omitsParentheses: boolean;
  usesPlusPlus: boolean;
  hasTrailingCommas: boolean;
  /** The same after the last argument of a call, which fewer styles have. */
  hasArgumentCommas: boolean;
}

/** Code changes its habits too rarely to be worth reading more of it. */
const SAMPLE_LENGTH = 12_000;

const VOTERS = new Set<string>([
  'ExpressionStatement',
  'ReturnStatement',
  'ImportDeclaration',
  'VariableDeclaration',
  'Literal',
  'IfStatement',
  'ForOfStatement',
  'ArrowFunctionExpression',
  'ObjectExpression',
  'ArrayExpression',
]);

export function indentationAt(text: string, position: number): string {
  const blank = /[ \t]*/y;
  blank.lastIndex = position === 0 ? 0 : text.lastIndexOf('\n', position - 1) + 1;
  return blank.exec(text)![0];
}

const STEPS_SAMPLED = 9;

/** The commonest of the first steps into a bracket. A single one may be aligned with something else. */
function indentUnit(text: string): string {
  const steps: string[] = [];
  for (const [, , step] of text.matchAll(/^([ \t]*)[^\s*/].*[{([](?=\r?\n\1([ \t]+)[^\s*])/gm))
    if (steps.push(step!) === STEPS_SAMPLED) break;
  const [commonest] = groupBy(steps, step => step).sort((a, b) => b.length - a.length);
  return commonest?.[0] ?? (/^\t/m.test(text) ? '\t' : '  ');
}

/** Prettier's options, which decide where the file shows no habit. */
export interface Formatting {
  arrowParens?: unknown;
  trailingComma?: unknown;
}

export function conventionsOf(file: File, { arrowParens, trailingComma }: Formatting = {}): Conventions {
  const start = file.ast.body.find(statement => statement.type !== 'ImportDeclaration')?.range[0] ?? 0;
  const isSampled = (node: Node) => node.range[0] < start + SAMPLE_LENGTH;
  const nodes = descendants(file.ast, isSampled).filter(node => VOTERS.has(node.type) && isSampled(node));
  /** The majority's answer, among the nodes that have one. */
  const vote = (answer: (node: Node) => boolean | undefined, otherwise: boolean): boolean => {
    const answers = nodes.map(answer).filter(given => given !== undefined);
    return answers.length === 0 ? otherwise : answers.filter(Boolean).length * 2 >= answers.length;
  };
  const endsInSemicolon = (node: Node) =>
    /^(?:Expression|Return)Statement$|^(?:Import|Variable)Declaration$/.test(node.type) &&
    !node.parent?.type.startsWith('For') &&
    !/^ *\}/.test(file.text.slice(node.range[1], node.range[1] + 3))
      ? file.text[node.range[1] - 1] === ';'
      : undefined;
  const isSingleQuoted = (node: Node) =>
    node.type === 'Literal' && typeof node.value === 'string' && node.parent.type !== 'JSXAttribute'
      ? node.raw.startsWith("'")
      : undefined;
  const isBare = (node: Node) => {
    const body = node.type === 'IfStatement' ? node.consequent : node.type === 'ForOfStatement' ? node.body : undefined;
    if (body?.type !== 'BlockStatement') return body && true;
    return body.body.length === 1 && /^(?:Expression|Return|Throw|Break|Continue)Statement$/.test(body.body[0]!.type)
      ? false
      : undefined;
  };
  const hasBareParameter = (node: Node) =>
    node.type === 'ArrowFunctionExpression' &&
    node.params.length === 1 &&
    isIdentifierName(textOf(node.params[0]!)) &&
    !node.async
      ? node.range[0] === node.params[0]!.range[0]
      : undefined;
  const endsInComma = (node: Node) =>
    (node.type === 'ObjectExpression' || node.type === 'ArrayExpression') && /\n\s*.$/.test(textOf(node))
      ? /,\s*.$/.test(textOf(node))
      : undefined;
  const hasTrailingCommas = vote(endsInComma, trailingComma !== 'none');
  const hasBrokenCall = /\w\(\r?\n/.test(file.text);
  return {
    usesPlusPlus: /[\w\]]\+\+|\+\+\w/.test(file.text) || !/[+-]= 1\b/.test(file.text),
    hasTrailingCommas,
    hasArgumentCommas:
      /,\r?\n\s*\)/.test(file.text) ||
      (hasTrailingCommas && (trailingComma ? trailingComma === 'all' : !hasBrokenCall)),
    lineEnd: /\r?\n/.exec(file.text)?.[0] ?? '\n',
    indent: indentUnit(file.text),
    semicolon: vote(endsInSemicolon, true) ? ';' : '',
    quote: vote(isSingleQuoted, true) ? "'" : '"',
    omitsBraces: vote(isBare, !nodes.some(({ type }) => type === 'IfStatement')),
    omitsParentheses: vote(hasBareParameter, arrowParens === 'avoid'),
  };
}

const USUAL_WIDTHS = [80, 100, 120];
const FEWEST_LINES = 50;

/** The usual width that all but one in fifty lines of code keep to, in a file that is long enough to show one. */
export const widthKeptBy = memo(({ text }: File): number | undefined => {
  const lines = text.match(/^[ \t]*(?![/*]|import )\S.*/gm) ?? [];
  const isKept = (width: number) => lines.filter(line => line.length > width).length <= lines.length / FEWEST_LINES;
  return lines.length < FEWEST_LINES ? undefined : USUAL_WIDTHS.find(isKept);
});
