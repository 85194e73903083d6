// Puts code that an edit has shortened back on one line, as Prettier would.
import type { Node } from '../syntax/ast.ts';
import type { TextRange } from './marks.ts';
import type { Splice } from './printer.ts';
import { widthOf } from './wrap.ts';

/** Comments, strings, blocks, objects, markup and chains of methods keep their lines. */
const KEEPS_LINES = /\/[/*]|`|\\\r?\n|\{\s*\n|\n\s*(?:\??\.|<)/;

/** The part of a node that is laid out as one. */
function groupOf(text: string, node: Node): TextRange | undefined {
  switch (node.type) {
    case 'IfStatement':
      return [node.range[0], text.lastIndexOf(')', node.consequent.range[0]) + 1];
    case 'CallExpression':
    case 'NewExpression':
      return [(node.typeArguments ?? node.callee).range[1], node.range[1]];
    case 'ReturnStatement':
      return node.argument
        ? [node.range[0], Math.max(node.argument.range[1], endOfParenthesis(text, node.argument))]
        : undefined;
    case 'ArrowFunctionExpression':
      return node.body.type === 'ConditionalExpression' || isHugged(text, node) ? undefined : node.range;
    case 'LogicalExpression':
      return node.parent.type === 'ArrowFunctionExpression' ? node.range : undefined;
    case 'VariableDeclarator':
    case 'AssignmentExpression':
      return node.range;
    default:
      return undefined;
  }
}

/** A callback that starts on the line of its call breaks together with the call's parentheses. */
function isHugged(text: string, { range: [start, end] }: Node): boolean {
  return (
    /\S/.test(text.slice(text.lastIndexOf('\n', start), start)) && /^,?\s*\n\s*\)/.test(text.slice(end, end + 200))
  );
}

function endOfParenthesis(text: string, { range: [, end] }: Node): number {
  return end + (/^\s*\)/.exec(text.slice(end, end + 200))?.[0].length ?? 0);
}

function onOneLine(code: string): string {
  return code
    .replace(/^return \(\s*\n\s*([^]*?)\s*\n\s*\)$/, 'return $1')
    .replace(/(?<=[([])\s*\n\s*|,?\s*\n\s*(?=[)\]])/g, '')
    .replace(/\s*\n\s*/g, ' ');
}

/** One splice for each outermost group that holds a change and now fits. `nodes` has parents first. */
export function lineJoins(
  text: string,
  nodes: readonly Node[],
  changed: readonly TextRange[],
  width: number,
): Splice[] {
  const joins: Splice[] = [];
  for (const node of nodes) {
    const [start, end] = groupOf(text, node) ?? [0, 0];
    const code = text.slice(start, end);
    const isTouched = changed.some(([from, to]) => from < end && start < to);
    if (!isTouched || !code.includes('\n') || KEEPS_LINES.test(code)) continue;
    const [lineStart, lineEnd] = [text.lastIndexOf('\n', start) + 1, text.indexOf('\n', end)];
    const joined = onOneLine(code);
    const fits = widthOf(text.slice(lineStart, start) + joined + text.slice(end, lineEnd)) <= width;
    if (fits && joins.every(({ range }) => range[1] < lineStart || lineEnd < range[0]))
      joins.push({ range: [start, end], text: joined });
  }
  return joins;
}
