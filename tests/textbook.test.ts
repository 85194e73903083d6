// The list functions of any textbook, written once and spelled for three kinds of list.
import { describe, expect, it } from 'vitest';
import { programOf } from './support/cases.ts';
import { expectEquivalent } from './support/equivalence.ts';
import { lint } from './support/lint.ts';
import { load } from './support/run.ts';

const KINDS = {
  arrays: {
    L: 'T[]',
    nil: '[]',
    done: '$1.length === 0',
    head: '$1[0]',
    tail: '$1.slice(1)',
    cons: '[$1, ...$2]',
    from: '[...$1]',
    to: '$1',
  },
  'bare nodes': {
    L: 'Cell<T> | null',
    nil: 'null',
    done: '$1 === null',
    head: '$1.value',
    tail: '$1.next',
    cons: '{ value: $1, next: $2 }',
    from: 'cellsOf($1)',
    to: 'valuesOf($1)',
  },
  'a tagged union': {
    L: 'List<T>',
    nil: 'empty',
    done: "$1.tag === 'empty'",
    head: '$1.first',
    tail: '$1.rest',
    cons: 'cons($1, $2)',
    from: 'listOf($1)',
    to: 'elements($1)',
  },
};

/** Each has its definition, a call of it, and the same result from the built-in methods. `cons{a; b}` builds a cell. */
const FUNCTIONS = {
  length: ['(a: L): number => (done(a) ? 0 : 1 + f(tail(a)))', 'f(from(xs))', xs => xs.length],
  sum: [
    '(a: L): number => (done(a) ? 0 : head(a) + f(tail(a)))',
    'f(from(xs))',
    xs => xs.reduce((sum, x) => sum + x, 0),
  ],
  max: ['(a: L): number => (done(a) ? -Infinity : Math.max(head(a), f(tail(a))))', 'f(from(xs))', xs => xs.at(-1)],
  map: [
    '(a: L, g: (x: number) => number): L => (done(a) ? nil : cons{g(head(a)); f(tail(a), g)})',
    'to{f(from(xs), x => trace(x * 2))}',
    xs => xs.map(x => x * 2),
  ],
  filter: [
    '(a: L, p: (x: number) => boolean): L => (done(a) ? nil : p(head(a)) ? cons{head(a); f(tail(a), p)} : f(tail(a), p))',
    'to{f(from(xs), x => trace(x) % 2 === 0)}',
    xs => xs.filter(x => x % 2 === 0),
  ],
  append: [
    '(a: L, b: L): L => (done(a) ? b : cons{head(a); f(tail(a), b)})',
    'to{f(from(xs), from(xs))}',
    xs => xs.concat(xs),
  ],
  reverse: [
    '(a: L, acc: L = nil): L => (done(a) ? acc : f(tail(a), cons{head(a); acc}))',
    'to{f(from(xs))}',
    xs => xs.toReversed(),
  ],
  take: [
    '(a: L, n: number): L => (n <= 0 || done(a) ? nil : cons{head(a); f(tail(a), n - 1)})',
    'to{f(from(xs), xs.length - 2)}',
    xs => xs.slice(0, -2),
  ],
  drop: [
    '(a: L, n: number): L => (n <= 0 || done(a) ? a : f(tail(a), n - 1))',
    'to{f(from(xs), xs.length - 2)}',
    xs => xs.slice(-2),
  ],
  nth: [
    '(a: L, n: number): number | undefined => (done(a) ? undefined : n === 0 ? head(a) : f(tail(a), n - 1))',
    'f(from(xs), xs.length - 2)',
    xs => xs.at(-2),
  ],
  last: [
    '(a: L): number | undefined => {\n  if (done(a)) return undefined;\n  const rest = tail(a);\n  return done(rest) ? head(a) : f(rest);\n}',
    'f(from(xs))',
    xs => xs.at(-1),
  ],
  'index-of': [
    '(a: L, x: number, at: number): number => (done(a) ? -1 : head(a) === x ? at : f(tail(a), x, at + 1))',
    'f(from(xs), xs.length - 1, 0)',
    xs => xs.length - 1,
  ],
  exists: [
    '(a: L, p: (x: number) => boolean): boolean => !(done(a)) && (p(head(a)) || f(tail(a), p))',
    'f(from(xs), x => trace(x) === xs.length)',
    () => false,
  ],
  'for-all': [
    '(a: L, p: (x: number) => boolean): boolean => done(a) || (p(head(a)) && f(tail(a), p))',
    'f(from(xs), x => trace(x) < xs.length)',
    () => true,
  ],
  zip: [
    '(a: L, b: L): L => (done(a) || done(b) ? nil : cons{head(a) * 2 + head(b); f(tail(a), tail(b))})',
    'to{f(from(xs), from(xs))}',
    xs => xs.map(x => x * 3),
  ],
  flatten: [
    '(a: LL): number[] => (done(a) ? [] : [...head(a), ...f(tail(a))])',
    'f(from(pairs))',
    xs => xs.flatMap(x => [x, x]),
  ],
  merge: [
    '(a: L, b: L): L => {\n  if (done(a)) return b;\n  if (done(b)) return a;\n  return head(a) <= head(b) ? cons{head(a); f(tail(a), b)} : cons{head(b); f(a, tail(b))};\n}',
    'to{f(from(xs), from(xs))}',
    xs => xs.flatMap(x => [x, x]),
  ],
  'left fold': [
    '(a: L, acc: number, g: (acc: number, x: number) => number): number => (done(a) ? acc : f(tail(a), g(acc, head(a)), g))',
    'f(from(xs), 0, (acc, x) => trace(x - acc))',
    xs => xs.reduce((acc, x) => x - acc, 0),
  ],
  'right fold': [
    '(a: L, end: number, g: (x: number, acc: number) => number): number => (done(a) ? end : g(head(a), f(tail(a), end, g)))',
    'f(from(xs), 0, (x, acc) => trace(x - acc))',
    xs => xs.reduceRight((acc, x) => x - acc, 0),
  ],
  'is-prefix': [
    '(a: L, b: L): boolean => done(a) || (!(done(b)) && head(a) === head(b) && f(tail(a), tail(b)))',
    'f(from(xs), from(xs))',
    () => true,
  ],
};

function spell(template, kind) {
  let code = template
    .replace(/\bLL\b/g, kind.L.replace('T', 'number[]'))
    .replace(/\bL\b/g, kind.L.replace('T', 'number'))
    .replace(/\bnil\b/g, kind.nil);
  code = code.replace(/cons\{(.*?); (.*?)\}/g, kind.cons).replace(/to\{(.*)\}/, kind.to);
  for (const name of ['done', 'head', 'tail', 'from'])
    code = code.replace(new RegExp(`\\b${name}\\((\\w+)\\)`, 'g'), kind[name]);
  return code;
}

const CONS = 'const cons = (first: number, rest: List<number>): List<number> => prepend(rest, first);';
const LONG = Array.from({ length: 200_000 }, (_, i) => i);

describe.each(Object.keys(KINDS))('over %s', kind => {
  it.each(Object.keys(FUNCTIONS))('%s becomes a loop that handles a long list', async name => {
    const [definition, call, expected] = FUNCTIONS[name];
    const pairs = call.includes('pairs') ? 'const pairs = xs.map(x => [x, x]);\n' : '';
    const body = spell(`const f = ${definition};\n${pairs}return ${call};`, KINDS[kind]);
    const code = programOf(body.includes('cons(') ? `${CONS}\n${body}` : body);
    const outputs = new Set();
    for (const mode of ['untyped', 'typed']) {
      const { file, output, left } = lint(code, { mode });
      expect(output).not.toBe(code);
      expect(left, output).toEqual([]);
      if (outputs.has(output)) continue;
      outputs.add(output);
      await expectEquivalent(code, output, file);
      expect(String(load(output).run(LONG)) === String(expected(LONG)), output).toBe(true);
    }
    expect([...outputs].join('--- with types ---\n')).toMatchSnapshot();
  });
});

it('reports a function with a switch of 1,000 cases once', () => {
  const cases = Array.from({ length: 1000 }, (_, i) => `case ${i}: return ${i} + cost(op.next);`).join('\n');
  const { messages } = lint(`export function cost(op) {\nswitch (op.code) {\n${cases}\n}\n}\n`, { mode: 'js' });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(['list-perf/no-non-tail-recursion']);
});
