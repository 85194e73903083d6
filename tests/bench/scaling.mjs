// How rule time grows when the input grows tenfold.
import { ESLint } from 'eslint';
import plugin from '../../dist/index.js';
import { median } from './timing.mjs';

const times = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

const INPUTS = {
  'statements in a loop': n =>
    `export function f(xs) { let all = []; for (const x of xs) {\n${times(n, i => `if (all.length > x) use(all[${i}]);`)}\nall = [...all, x]; } return all; }`,
  'statements in a recursive function': n =>
    `export function f(l) { if (!l) return 0;\n${times(n, i => `use(l.value + ${i});`)}\nreturn 1 + f(l.next); }`,
  'findings, each in its function': n =>
    times(n, i => `export function f${i}(xs) { let all = []; for (const x of xs) all = [...all, x]; return all; }`),
  'findings, all in one function': n =>
    `export function f(xs) {\n${times(n, i => `let a${i} = []; for (const x of xs) a${i} = [x, ...a${i}];`)}\n}`,
  'findings, all on one variable': n =>
    `export function f(xs) { let all = [];\n${times(n, () => 'for (const x of xs) all = [...all, x];')}\nreturn all; }`,
  'findings, all in one loop': n =>
    `export function f(xs) { let all = []; for (const x of xs) {\n${times(n, i => `if (x === ${i}) all = [...all, x];`)}\n} return all; }`,
  'recursive functions': n => times(n, i => `export const f${i} = l => (l ? l.value + f${i}(l.next) : 0);`),
  'searches and queues': n =>
    `export function f(xs) {\n${times(n, i => `const a${i} = [...xs]; for (const x of xs) use(a${i}.includes(x)); const q${i} = [...xs]; while (q${i}.length) use(q${i}.shift());`)}\n}`,
  'spreads and splices': n =>
    `export function f(xs) {\n${times(n, i => `const a${i} = [0]; a${i}.push(...xs); for (let i = a${i}.length - 1; i >= 0; i--) if (a${i}[i] < 0) a${i}.splice(i, 1); use(a${i});`)}\n}`,
  'searches through a helper': n =>
    times(
      n,
      i =>
        `const has${i} = (ids, id) => ids.includes(id); export const f${i} = (xs, ys) => { const ids = xs.map(x => x.id); return ys.filter(y => has${i}(ids, y)); };`,
    ),
  'functions in a call chain': n =>
    `${times(n, i => `function f${i}(l) { return f${i + 1}(l.next); }`)}\nfunction f${n}(l) { let c = 0; for (; l; l = l.next) c++; return c; }\nexport const g = xs => xs.filter(x => f0(x) === 0).length > 0;`,
};

export async function measureScaling(only) {
  const eslint = new ESLint({ stats: true, overrideConfigFile: true, overrideConfig: plugin.configs.strict });
  const ruleTime = async code => {
    const runs = [];
    for (let round = 0; round < 5; round++) {
      globalThis.gc?.();
      const [{ stats }] = await eslint.lintText(code);
      runs.push(Object.values(stats.times.passes[0].rules).reduce((sum, { total }) => sum + total, 0));
    }
    return median(runs);
  };
  for (const [name, input] of Object.entries(INPUTS).filter(([title]) => title.includes(only))) {
    const large = await ruleTime(input(5000));
    const small = await ruleTime(input(500));
    console.log(`  ${name}: ×${(large / small).toFixed(1)} (${small.toFixed(1)} → ${large.toFixed(0)} ms; target 12)`);
  }
}
