// Breaks a line that is too long, outermost construct first, in the places where Prettier would.
import { isEmptyLiteral, isFunction, type Call, type Member, type Node, type Of } from '../syntax/ast.ts';
import { isPath } from '../syntax/same.ts';
import { indentationAt, type Conventions } from './conventions.ts';
import type { TextRange } from './marks.ts';
import type { Splice } from './printer.ts';

interface Layout {
  text: string;
  /** The line that is too long, its indentation, and the last position that fits on it. */
  line: TextRange;
  margin: string;
  limit: number;
  conventions: Conventions;
}

const isOnLine = ({ line }: Layout, position: number) => line[0] <= position && position <= line[1];

/** Replaces the white space that ends at `position` by a line break. */
function breakBefore({ text, margin, conventions }: Layout, position: number, depth: number, lead = ''): Splice {
  let start = position;
  while (/\s/.test(text[start - 1]!)) start--;
  return { range: [start, position], text: lead + conventions.lineEnd + margin + conventions.indent.repeat(depth) };
}

/** Indents the further lines of a stretch that has moved inwards. */
function indenting({ text, conventions }: Layout, start: number, end: number): Splice[] {
  return [...text.slice(start, end).matchAll(/\n(?=[ \t]*\S)/g)].map(({ index }) => ({
    range: [start + index + 1, start + index + 1],
    text: conventions.indent,
  }));
}

/** Where a node starts, with the parentheses that stand between it and the position `after`. */
function startAfter({ text }: Layout, after: number): number {
  return after + /^\s*/.exec(text.slice(after, after + 200))![0].length;
}

/** One element on each line, between the brackets at `open` and `close`. */
function list(layout: Layout, open: number, elements: readonly Node[], close: number): Splice[] {
  const { text, conventions } = layout;
  const starts = elements.map((_, index) =>
    startAfter(layout, index === 0 ? open + 1 : text.indexOf(',', elements[index - 1]!.range[1]) + 1),
  );
  const needsComma =
    text[open] !== '<' &&
    (text[open] === '(' ? conventions.hasArgumentCommas : conventions.hasTrailingCommas) &&
    !/,\s*$/.test(text.slice(elements.at(-1)!.range[1], close));
  return [
    ...starts.flatMap((start, index) => [
      breakBefore(layout, start, 1),
      ...indenting(layout, start, elements[index]!.range[1]),
    ]),
    breakBefore(layout, close, 0, needsComma ? ',' : ''),
  ];
}

/** The body of an arrow function on a line of its own. A conditional needs no parentheses there. */
function arrowBody(layout: Layout, fn: Of<'ArrowFunctionExpression'>): Splice[] {
  const start = startAfter(layout, layout.text.lastIndexOf('=>', fn.body.range[0]) + 2);
  const isWrapped =
    fn.body.type === 'ConditionalExpression' &&
    start === fn.body.range[0] - 1 &&
    !layout.text.startsWith('{', start + 1);
  const parentheses: Splice[] = isWrapped
    ? [
        { range: [start, start + 1], text: '' },
        { range: [fn.body.range[1], fn.range[1]], text: '' },
      ]
    : [];
  return isOnLine(layout, start)
    ? [breakBefore(layout, start, 1), ...parentheses, ...indenting(layout, start, fn.body.range[1])]
    : [];
}

const hugs = (node: Node) => /^(?:ObjectExpression|ArrayExpression|BlockStatement)$/.test(node.type);

function callsEndingIn(last: Node): Call[] {
  const calls: Call[] = [];
  for (
    let node = last;
    node.type === 'CallExpression' && node.callee.type === 'MemberExpression';
    node = node.callee.object
  )
    calls.push(node);
  return calls;
}

function chain(layout: Layout, last: Call): Splice[] {
  const calls = callsEndingIn(last);
  const dots = calls.map(({ callee }) => (callee as Member).property.range[0] - ((callee as Member).optional ? 2 : 1));
  const root = (calls.at(-1)?.callee as Member | undefined)?.object;
  // A factory or a very short name keeps its first call.
  if (root?.type === 'Identifier' && /^(?:[A-Z]|.$)/.test(root.name)) dots.pop();
  const isBreakable =
    dots.length > 1 &&
    calls.some(call => call.arguments.some(isFunction)) &&
    calls.every(({ callee }) => !(callee as Member).computed);
  if (
    !isBreakable ||
    !dots.every(dot => isOnLine(layout, dot)) ||
    layout.text.slice(layout.line[0], dots.at(-1)).trim() === ''
  )
    return [];
  return [...dots.map(dot => breakBefore(layout, dot, 1)), ...indenting(layout, dots[0]!, last.range[1])];
}

function argumentsOf(layout: Layout, call: Of<'CallExpression' | 'NewExpression'>): Splice[] {
  const open = layout.text.indexOf('(', (call.typeArguments ?? call.callee).range[1]);
  const last = call.arguments.at(-1);
  const { range, params = [] } = call.typeArguments ?? {};
  if (range && !last && params.length > 1 && range.every(position => isOnLine(layout, position)))
    return list(layout, range[0], params, range[1] - 1);
  if (!last || !isOnLine(layout, open) || !isOnLine(layout, last.range[0]) || open > layout.limit) return [];
  const body = last.type === 'ArrowFunctionExpression' ? last.body : last;
  const close = call.range[1] - 1;
  const staysBeside = hugs(body) || (body !== last && /^(?:Call|Conditional)Expression$/.test(body.type));
  if (body.range[0] > layout.limit || !staysBeside || isEmptyLiteral(last) || call.arguments.at(-2)?.type === last.type)
    return list(layout, open, call.arguments, close);
  if (hugs(body)) return [];
  return [
    ...arrowBody(layout, last as Of<'ArrowFunctionExpression'>),
    breakBefore(layout, close, 0, layout.conventions.hasArgumentCommas ? ',' : ''),
  ];
}

/** Whether an assigned value starts a line of its own: an operation, or a call that has little to break. */
function goesBelow({ limit }: Layout, value: Node): boolean {
  const first = value.type === 'ConditionalExpression' ? value.test : value;
  if (first.type === 'BinaryExpression' || first.type === 'LogicalExpression') return !hugs(first.right);
  if (value.type !== 'CallExpression' || !isPath(value.callee)) return false;
  const [only, another] = value.arguments;
  return value.callee.range[1] >= limit || !only || (only.type === 'Identifier' && !another);
}

/** The parts of a head on lines of their own, between its parentheses. */
function head(layout: Layout, node: Of<'IfStatement' | 'WhileStatement' | 'ForStatement'>, body: Node): Splice[] {
  const parts = node.type === 'ForStatement' ? [node.init, node.test, node.update] : [node.test];
  const close = layout.text.lastIndexOf(')', body.range[0]);
  if (parts.includes(null) || ![node.range[0], close].every(at => isOnLine(layout, at)) || close + 3 <= layout.limit)
    return [];
  const starts = parts.slice(0, -1).map(part => startAfter(layout, layout.text.indexOf(';', part!.range[1]) + 1));
  const first = startAfter(layout, layout.text.indexOf('(', node.range[0]) + 1);
  return [...[first, ...starts].map(start => breakBefore(layout, start, 1)), breakBefore(layout, close, 0)];
}

function breaksAt(layout: Layout, node: Node): Splice[] {
  const { text } = layout;
  const isWhole = isOnLine(layout, node.range[0]) && isOnLine(layout, node.range[1]);
  const tokenAfter = (part: Node, token: string) => text.indexOf(token, part.range[1]);
  switch (node.type) {
    case 'IfStatement':
    case 'ForOfStatement':
    case 'ForStatement':
    case 'WhileStatement': {
      const body = node.type === 'IfStatement' ? node.consequent : node.body;
      if (body.type === 'BlockStatement') return node.type === 'ForOfStatement' ? [] : head(layout, node, body);
      // Without semicolons, a statement may end at one that starts the next line.
      const end = body.type === 'ExpressionStatement' ? body.expression : body;
      return isOnLine(layout, node.range[0]) &&
        isOnLine(layout, end.range[1]) &&
        !('alternate' in node && node.alternate)
        ? [breakBefore(layout, body.range[0], 1)]
        : [];
    }
    case 'CallExpression':
    case 'NewExpression': {
      const dots = node.type === 'CallExpression' ? chain(layout, node) : [];
      return dots.length > 0 ? dots : argumentsOf(layout, node);
    }
    case 'ArrowFunctionExpression': {
      // One that shares its line with the call that takes it is laid out with the other arguments.
      const isInCall = 'arguments' in node.parent && isOnLine(layout, node.parent.callee.range[1]);
      return hugs(node.body) || isInCall || !isOnLine(layout, node.range[0]) ? [] : arrowBody(layout, node);
    }
    case 'VariableDeclarator':
    case 'AssignmentExpression': {
      const value = 'init' in node ? node.init : node.right;
      const [start, end] = value && goesBelow(layout, value) ? value.range : [-1, -1];
      return isOnLine(layout, node.range[0]) && isOnLine(layout, start) && text[start - 2] === '='
        ? [breakBefore(layout, start, 1), ...indenting(layout, start, end)]
        : [];
    }
    case 'ArrayExpression':
    case 'ObjectExpression': {
      const elements = ('elements' in node ? node.elements : node.properties) as (Node | null)[];
      return isWhole && elements.length > 0 && !elements.includes(null)
        ? list(layout, node.range[0], elements as Node[], node.range[1] - 1)
        : [];
    }
    case 'ConditionalExpression':
      return isWhole
        ? [tokenAfter(node.test, '?'), tokenAfter(node.consequent, ':')].map(at => breakBefore(layout, at, 1))
        : [];
    case 'LogicalExpression':
      return isWhole
        ? [
            breakBefore(
              layout,
              startAfter(layout, tokenAfter(node.left, node.operator) + 2),
              text.slice(layout.line[0], node.range[0]).trim() ? 1 : 0,
            ),
          ]
        : [];
    default:
      return [];
  }
}

/** The changes to white space and trailing commas that shorten one line of a text. `nodes` has parents first. */
export function lineBreaks(
  text: string,
  nodes: readonly Node[],
  line: TextRange,
  width: number,
  conventions: Conventions,
): Splice[] {
  const margin = indentationAt(text, line[0]);
  const layout = { text, line, margin, conventions, limit: line[0] + width - (widthOf(margin) - margin.length) };
  const isDelicate = (node: Node) => node.type === 'TemplateLiteral' && text.slice(...node.range).includes('\n');
  const crossing = nodes.filter(({ range }) => range[0] <= line[1] && range[1] >= line[0]);
  if (nodes.some(isDelicate) || /\/[/*]/.test(text.slice(...line))) return [];
  // The lines of a conditional's branch line up behind its `?` or `:`.
  const isBranch = /^\s*[?:] /.test(text.slice(...line));
  const aligned = { ...layout, margin: margin + (conventions.indent === '\t' ? '\t' : '  ') };
  // What holds the overflow is tried first, then whatever else is on the line.
  for (const candidates of [
    crossing.filter(({ range }) => range[0] <= layout.limit && range[1] >= layout.limit - 2),
    crossing,
  ])
    for (const node of candidates) {
      const isAligned = isBranch && node.type !== 'ConditionalExpression' && node.range[0] > line[0];
      const breaks = breaksAt(isAligned ? aligned : layout, node);
      if (breaks.length > 0) return breaks;
    }
  return [];
}

/** Prettier gives each of three or more calls with callbacks a line, even where they would fit on one. */
export function chainBreaks(text: string, calls: readonly Node[], conventions: Conventions): Splice[] {
  const last = calls.find((call): call is Call => callsEndingIn(call).length > 2);
  if (!last) return [];
  const [start, end] = last.range;
  const line: TextRange = [text.lastIndexOf('\n', start) + 1, end];
  // After an open bracket, the chain would need a line of its own first.
  if (/[\n([]/.test(text.slice(line[0], start)) || text.slice(start, end).includes('\n')) return [];
  return chain({ text, line, margin: indentationAt(text, start), limit: Infinity, conventions }, last);
}

/** A tab counts as two columns, which is Prettier's default. */
export function widthOf(line: string): number {
  return line.trimEnd().replaceAll('\t', '  ').length || line.replaceAll('\t', '  ').length;
}
