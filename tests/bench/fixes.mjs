// Times each kind of fix: the code before, the code that --fix makes of it, and a loop written by hand.
import fs from 'node:fs';
import { Linter } from 'eslint';
import plugin from '../../dist/index.js';
import { drawChart } from './chart.mjs';
import { median, timeOf } from './timing.mjs';

/** The last is past the number of arguments that a call can take. */
const SIZES = [10, 100, 1000, 10_000, 100_000, 200_000];
/** In milliseconds. Past it, the slow code is not tried at the next size, which may take a hundred times as long. */
const SLOW_CODE_BUDGET = 10;
const COMPARED_AT = 100_000;
const ROUNDS = 5;

const CHAIN = `class Chain {
  constructor(xs) { this.head = null; for (let i = xs.length - 1; i >= 0; i--) this.head = { value: xs[i], next: this.head }; }
  size() { let n = 0; for (let c = this.head; c; c = c.next) n++; return n; }
  isEmpty() { return !this.head; }
  get(i) { let c = this.head; while (i-- > 0) c = c.next; return c.value; }
}
const chain = new Chain(xs);`;
/** The last line is there because a fix that would leave `append` unused is only suggested. */
const CONS = `const cons = (head, tail) => ({ head, tail });
function reverse(l) { let r = null; for (; l; l = l.tail) r = cons(l.head, r); return r; }
function append(l, x) { return reverse(cons(x, reverse(l))); }
append(null, 0);`;

/** Each entry is the setup, the slow code, and the hand-written loop. */
const KINDS = {
  'append by spread': [
    '',
    'let a = []; for (const x of xs) a = [...a, x]; return a;',
    'const a = []; for (const x of xs) a.push(x); return a;',
  ],
  'fold to map': [
    '',
    'return xs.reduce((a, x) => [...a, x + 1], []);',
    'const a = []; for (const x of xs) a.push(x + 1); return a;',
  ],
  'fold to flatMap': [
    '',
    'return xs.reduce((a, x) => [...a, ...[x, x]], []);',
    'const a = []; for (const x of xs) for (const y of [x, x]) a.push(y); return a;',
  ],
  'concat of anything': [
    'const pages = JSON.parse(JSON.stringify(xs.map(x => [x, x])));',
    'return xs.reduce((a, x) => a.concat(pages[x]), []);',
    'const a = []; for (const x of xs) for (const y of pages[x]) a.push(y); return a;',
  ],
  prepend: [
    '',
    'let a = []; for (const x of xs) a = [x, ...a]; return a;',
    'const a = []; for (const x of xs) a.push(x); return a.reverse();',
  ],
  'object to fromEntries': [
    'const keys = xs.map(x => "k" + x);',
    'return keys.reduce((o, k) => ({ ...o, [k]: 1 }), {});',
    'const o = {}; for (const k of keys) o[k] = 1; return o;',
  ],
  'object by any key': [
    'const keys = xs.map(x => "k" + x);',
    'let o = {}; for (const k of keys) o = { ...o, [k]: 1 }; return o;',
    'const o = {}; for (const k of keys) o[k] = 1; return o;',
  ],
  'rebuilt Set': [
    '',
    'let s = new Set(); for (const x of xs) s = new Set([...s, x]); return s;',
    'const s = new Set(); for (const x of xs) s.add(x); return s;',
  ],
  'linked append': [
    CONS,
    'let l = null; for (const x of xs) l = append(l, x); return l;',
    'let l = null; for (const x of xs) l = cons(x, l); return reverse(l);',
  ],
  emptiness: [
    CHAIN,
    'let n = 0; for (const x of xs) if (chain.size() > 0) n += x; return n;',
    'let n = 0; for (const x of xs) if (chain.head) n += x; return n;',
  ],
  'index access': [
    CHAIN,
    'let n = 0; for (let i = 0; i < chain.size(); i++) n += chain.get(i); return n;',
    'let n = 0; for (let c = chain.head; c; c = c.next) n += c.value; return n;',
  ],
  'length in a loop': [
    CHAIN,
    'let n = 0; for (const x of xs) n += x / chain.size(); return n;',
    'let n = 0; const size = chain.size(); for (const x of xs) n += x / size; return n;',
  ],
  'recursive count': [
    CHAIN,
    'const f = c => (c ? 1 + f(c.next) : 0); return f(chain.head);',
    'let n = 0; for (let c = chain.head; c; c = c.next) n++; return n;',
  ],
  'recursive map': [
    '',
    'const f = a => (a.length ? [a[0] + 1, ...f(a.slice(1))] : []); return f(xs);',
    'const a = []; for (let i = 0; i < xs.length; i++) a.push(xs[i] + 1); return a;',
  ],
  'right fold': [
    CHAIN,
    'const f = c => (c ? c.value - f(c.next) : 0); return f(chain.head);',
    'const a = []; for (let c = chain.head; c; c = c.next) a.push(c.value); let n = 0; for (let i = a.length - 1; i >= 0; i--) n = a[i] - n; return n;',
  ],
  'tail recursion': [
    CHAIN,
    'const f = (c, n) => (c ? f(c.next, n + c.value) : n); return f(chain.head, 0);',
    'let n = 0; for (let c = chain.head; c; c = c.next) n += c.value; return n;',
  ],
  drain: [
    '',
    'let r = xs, n = 0; while (r.length) { n += r[0]; r = r.slice(1); } return n;',
    'let n = 0; for (let i = 0; i < xs.length; i++) n += xs[i]; return n;',
  ],
  'spread into push': [
    '',
    'const a = [0]; a.push(...xs); return a;',
    'const a = [0]; for (const x of xs) a.push(x); return a;',
  ],
  'spread into Math.max': [
    '',
    'return Math.max(...xs);',
    'let most = -Infinity; for (const x of xs) most = Math.max(most, x); return most;',
  ],
  'removal by splice': [
    '',
    'const a = [...xs]; for (let i = a.length - 1; i >= 0; i--) if (a[i] % 2) a.splice(i, 1); return a;',
    'const a = []; for (const x of [...xs]) if (!(x % 2)) a.push(x); return a;',
  ],
  search: [
    'const ys = xs.map(x => x * 2);',
    'return xs.filter(x => ys.includes(x));',
    'const s = new Set(ys), a = []; for (const x of xs) if (s.has(x)) a.push(x); return a;',
  ],
};

const programOf = (setup, body) =>
  `export default n => {\nconst xs = Array.from({ length: n }, (_, i) => i);\n${setup}\nreturn () => {\n${body}\n};\n};`;

/** Each `copy` of a program is compiled and optimised by itself. */
async function load(program, copy = 0) {
  return (await import(`data:text/javascript,${encodeURIComponent(`${program}// ${copy}`)}`)).default;
}

/** The engine does not optimise the same code alike every time, so the two take turns, and the medians are compared. */
async function ratioOf(...programs) {
  const times = programs.map(() => []);
  for (let round = 1; round <= ROUNDS; round++)
    for (const [index, program] of programs.entries()) {
      const prepare = await load(program, round);
      // A few long calls would be timed in whatever state the engine had reached in the middle of a loop.
      for (const size of [100, 10_000]) timeOf(prepare(size));
      globalThis.gc();
      times[index].push(timeOf(prepare(COMPARED_AT)));
    }
  return median(times[0]) / median(times[1]);
}

async function curveOf(program, budget = Infinity) {
  const prepare = await load(program);
  const points = [];
  for (const size of SIZES) {
    try {
      points.push({ size, time: timeOf(prepare(size)) });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return { points, overflows: true };
    }
    if (points.at(-1).time > budget) break;
  }
  return { points };
}

export async function measureFixes(only) {
  const panels = [];
  for (const [title, [setup, slow, loop]] of Object.entries(KINDS).filter(([name]) => name.includes(only))) {
    const before = programOf(setup, slow);
    const { output, messages } = new Linter().verifyAndFix(before, plugin.configs.strict);
    if (output === before || messages.length > 0) {
      console.log(
        `  ${title}: NOT FIXED. ${messages[0]?.suggestions?.[0].desc ?? messages[0]?.message ?? 'It is not reported.'}`,
      );
      process.exitCode = 1;
      continue;
    }
    const [fixed, byHand] = [await curveOf(output), await curveOf(programOf(setup, loop))];
    const original = await curveOf(before, SLOW_CODE_BUDGET);
    const { size, time } = original.points.at(-1);
    const gain = time / fixed.points.find(point => point.size === size).time;
    console.log(
      `  ${title}: ×${(await ratioOf(output, programOf(setup, loop))).toFixed(2)} of the loop (target 1.5); ×${gain.toFixed(1)} faster than before at ${size}${original.overflows ? ', which then overflows' : ''}`,
    );
    panels.push({ title, curves: { before: original, 'after --fix': fixed, 'hand-written loop': byHand } });
  }
  if (only === '') fs.writeFileSync(new URL('../../docs/growth.svg', import.meta.url), drawChart(panels));
}
