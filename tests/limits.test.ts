// Code far deeper than any that people write is linted without a crash, and is not fixed on a guess.
import { expect, it } from 'vitest';
import { MAX_DEPTH } from '../src/syntax/memo.ts';
import { lint } from './support/lint.ts';

const times = (count, text) => Array.from({ length: count }, (_, i) => text(i)).join('');
const append = (start, value) =>
  `export function f(xs) { let acc = ${start}; for (const x of xs) acc = ${value}; return acc; }`;

const DEEP = {
  'a chain of calls': n =>
    times(n, i => `function f${i}() { return f${i + 1}(); }`) +
    `function f${n}() { return []; }` +
    append('f0()', '[...acc, x]'),
  'nested conditionals': n => append('[]', `${times(n, i => `x === ${i} ? acc : `)}[...acc, x]`),
  'a chain of constants': n =>
    `const c0 = [];${times(n, i => `const c${i + 1} = c${i};`)}export function f(xs) { let acc = c${n}; for (const x of xs) acc = [...acc, x]; }`,
};

it.each(Object.keys(DEEP))('%s past the limit is reported without a fix', name => {
  const { messages } = lint(DEEP[name](MAX_DEPTH * 5), { mode: 'js' });
  expect(messages.map(({ fix }) => fix)).toEqual([undefined]);
});

it.each(['a chain of calls', 'nested conditionals'])('%s of a usual depth is fixed', name => {
  expect(lint(DEEP[name](20), { mode: 'js' }).left).toEqual([]);
});

it('repairs more findings in one function than one pass does', () => {
  const { messages, left } = lint(
    `export function f(xs) { ${times(501, i => `let a${i} = []; for (const x of xs) a${i} = [...a${i}, x];\n`)} }`,
    { mode: 'js' },
  );
  expect(messages.filter(({ fix }) => !fix)).toHaveLength(1);
  expect(left).toEqual([]);
});

it.each([
  append('[]', `[...acc, x${' + x'.repeat(600)}]`),
  append('{}', `{ ...acc, [x${' + "k"'.repeat(600)}]: x }`),
  append('[]', `acc${'.concat(x)'.repeat(700)}`),
  `export function f(l) { ${times(500, i => `if (l.value === ${i}) return ${i};`)} return 1 + f(l.next); }`,
  `export function f(l) { return l && f(l${'.next'.repeat(1500)}); }`,
  `export function f(l) { return l${' && l.value'.repeat(1500)} && f(l.next); }`,
  `export function f(xs) { let acc = []; ${'for (const x of xs) '.repeat(300)} acc = [x, ...acc]; }`,
  `export function f(xs) { const q = [...xs]; while (q.length${' && xs'.repeat(1500)}) q.shift(); }`,
  `const alike = (a, b) => alike(a.l, b.l) || alike(a.r, b.r) || a === b;
   export const f = (xs, ys) => xs.filter(x => ys.some(y => alike(x, y)));`,
  `export function f(xs, ys) { return xs.filter(x => ys.some(y => {
     const c0 = y === x;${times(60, i => `const c${i + 1} = c${i} && c${i} && g(x);`)} return c60; })); }`,
  `export class Log { rows = []; run(run) { ${times(40, () => 'this.rows.push({ run });')} for (const row of this.rows) this.run(row.run); return this.rows; }
     has() { return this.run('').slice().filter(row => row.name === 'x').length > 0; } }`,
])('long chain %# is linted and stays parseable', code => {
  expect(lint(code, { mode: 'js' }).left.filter(({ fix }) => fix)).toEqual([]);
});
