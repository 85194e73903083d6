import { describe, expect, it } from 'vitest';
import { lint } from './support/lint.ts';

const rules = { 'list-perf/no-quadratic-append': 'error' };
const GROW = 'out = [...out, x];';

/** What the append rule makes of a statement that grows `out`. */
function verdictOn(statement, prelude = '', mode = 'js') {
  const code = `${prelude}\nexport function run(xs, n) {\n  let out = [];\n  ${statement}\n  return out;\n}\n`;
  const [message] = lint(code, { mode, rules }).messages;
  return message ? (message.fix ? 'fix' : 'report') : 'quiet';
}

describe('a repetition has few iterations', () => {
  it.each([
    ['for (let x = 0; x < 2 * Math.PI; x += Math.PI / 8)'],
    ['for (let step = 1 / 13, x = 0; x <= 1; x += step)'],
    ['for (let x = 360; x > 0; x = x - 15)'],
    ['for (let x = n - 2; x <= n + 2; x++)'],
    ['for (let x = 0; x < Math.min(n, 5); x++)'],
    ['for (let x = SIZES.indexOf(n); x >= 0; x--)', "const SIZES = ['s', 'm'];"],
    ['for (let x = n; x < SIZES.length; x++)', "const SIZES = ['s', 'm'];"],
    ['for (let x = 0; SIZES[x]; x++)', "const SIZES = ['s', 'm'];"],
    ['for (const x of KINDS)', "const KINDS = new Set(['a', 'b']);"],
    ['for (const x of [...KINDS.keys()].filter(n))', "const KINDS = new Map([['a', 1]]);"],
    ['for (const x of config.sizes)', 'export const config = Object.freeze({ sizes: [1, 2] });'],
    ['for (const x in DEFAULTS)', 'export const DEFAULTS = { a: 1, b: 2 };'],
    ['for (const x of Object.keys(User.shape))', "import { z } from 'zod';\nconst User = z.object({ a: 1 }).strict();"],
    ['for (const x of Array.from({ length: 7 }))'],
    ['for (const x of xs.slice(n, n + 3))'],
  ])('%s', (head, prelude = '') => expect(verdictOn(`${head} ${GROW}`, prelude)).toBe('quiet'));

  it('over an enum', () =>
    expect(verdictOn(`for (const x of Object.values(Tab)) ${GROW}`, 'enum Tab { A }', 'untyped')).toBe('quiet'));
});

describe('a repetition may have many iterations', () => {
  it.each([
    ['for (let x = 0; x < 1; x += 1 / n)'],
    ['for (let x = 0; x < 1; x += 0.00001)'],
    ['for (let x = n; x > 0; x--)'],
    ['for (let x = 0; x < 10 / n; x++)'],
    ['for (let x = -n; x <= 0; x++)'],
    ['let x = 0; x = n; for (; x > 0; x--)'],
    ['const all = [1]; fill(all); for (const x of all)', 'function fill(into) { while (more()) into.push(1); }'],
    ['for (let x = 0; x < Math.max(n, 5); x++)'],
    ['for (const x of kinds)', "const kinds = new Set(['a']);\nexport const add = kind => kinds.add(kind);"],
    ['for (const x in table)', 'const table = { a: 1 };\nexport const put = key => (table[key] = 1);'],
    ['for (const x of state.rows)', 'const state = { rows: [1] };\nexport const add = row => state.rows.push(row);'],
    ['for (const x of Object.keys({ a: 1, ...xs }))'],
    ['for (const x of xs.slice(1, -1))'],
  ])('%s', (head, prelude = '') => expect(verdictOn(`${head} ${GROW}`, prelude)).not.toBe('quiet'));
});

it('counts the iterations of Array.from by the length', () => {
  expect(verdictOn(`Array.from({ length: n }, (_, x) => { ${GROW} });`)).not.toBe('quiet');
  expect(verdictOn(`Array.from({ length: 5 }, (_, x) => { ${GROW} });`)).toBe('quiet');
});

describe('a callback', () => {
  const each = `each(xs, x => { ${GROW} });`;

  it.each([
    ['fix', 'a plain loop', each, 'function each(items, fn) { for (let i = 0; i < items.length; i++) fn(items[i]); }'],
    [
      'report',
      'a loop that waits',
      each,
      'async function each(items, fn) { for (const item of items) await fn(item); }',
    ],
    [
      'report',
      'a loop that defers',
      each,
      'function each(items, fn) { items.forEach(item => setTimeout(() => 0, fn(item))); }',
    ],
    [
      'report',
      'a recursive walk',
      `walk(x => { ${GROW} }, xs);`,
      'function walk(fn, list) { if (list) { fn(list.head); walk(fn, list.tail); } }',
    ],
    ['report', 'a helper that cannot be read', `$.each(xs, (_, x) => { ${GROW} });`, ''],
    [
      'report',
      'a fold that keeps each result',
      'out = fold(xs, (all, x) => [...all, x], []);',
      'function fold(items, fn, all) { for (const item of items) { all = fn(all, item); log(all); } return all; }',
    ],
    ['report', 'a stream', `xs.forEach(x => { ${GROW} }).then(n);`, ''],
    ['report', 'what an import builds', `from(xs).forEach(x => { ${GROW} });`, "import { from } from 'streams';"],
    [
      'quiet',
      'a function that calls it once',
      `once(xs, x => { ${GROW} });`,
      'function once(value, fn) { fn(value); }',
    ],
    ['quiet', 'the map of an option', `Option.map(xs, x => { ${GROW} });`, "import { Option } from 'options';"],
  ])('gets a %s in %s', (verdict, _, statement, prelude) => expect(verdictOn(statement, prelude)).toBe(verdict));
});
