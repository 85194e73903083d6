// What is read from the bodies of a project's own lists. Each case marks one call with `probe(…)`.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import { describe, expect, it, onTestFinished } from 'vitest';
import { listIterationOf } from '../src/lists/iterations.ts';
import { chainOf, knownCallAt, siblingOf } from '../src/lists/operations.ts';
import { listSites } from '../src/lists/sites.ts';
import { findRecursiveAppends } from '../src/patterns/recursion/appends.ts';
import { openLintedFile } from '../src/project/host.ts';
import { callsNamed } from '../src/syntax/call-sites.ts';
import { textOf } from '../src/syntax/file.ts';
import { lint } from './support/lint.ts';

function probed(code, ask, { others = {}, settings = {} } = {}) {
  const cwd = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'lists-')));
  onTestFinished(() => fs.rmSync(cwd, { recursive: true }));
  for (const [name, text] of Object.entries(others)) fs.writeFileSync(path.join(cwd, name), text);
  const isTypeScript = code.startsWith('// ts');
  let answer;
  const create = context => ({
    'Program:exit'() {
      const file = openLintedFile(context);
      answer = ask(callsNamed(file, ['probe'])[0].arguments[0], file);
    },
  });
  const config = {
    files: ['**/*.{js,ts}'],
    languageOptions: isTypeScript ? { parser } : {},
    plugins: { test: { rules: { probe: { create } } } },
    settings: { 'list-perf': settings },
    rules: { 'test/probe': 'error' },
  };
  expect(new Linter({ cwd }).verify(code, config, path.join(cwd, isTypeScript ? 'case.ts' : 'case.js'))).toEqual([]);
  return answer;
}

/** The role of a linear operation. An exact one also shows how its list can be tested for emptiness. */
function summary(node, file) {
  const call = ['length', 'index', 'append'].some(role => listSites(file, role).includes(node))
    ? knownCallAt(node)
    : undefined;
  if (!call?.operation.linear) return 'cheap';
  const { role, isExact, gives } = call.operation;
  if (!isExact) return `roughly ${role}`;
  const chain = chainOf(call);
  const test =
    siblingOf(call, 'isEmpty')?.name ?? (chain && `${[textOf(call.list), ...chain.path].join('.')} ${chain.test.kind}`);
  return [role, gives, test].filter(Boolean).join(', ');
}

const count = (first, step = 'c.next', test = 'c') =>
  `let n = 0; for (let c = ${first}; ${test}; c = ${step}) n++; return n;`;
const PAIRS = `const pair = (a, b) => [a, b]; const isNull = xs => xs === null;
  function head(xs) { if (Array.isArray(xs) && xs.length === 2) return xs[0]; throw new Error('no pair'); }
  function tail(xs) { return isNull(xs) ? null : xs[1]; }`;
const QUEUE = `export class Queue { head = null; size() { ${count('this.head')} }
  at(i) { let c = this.head; while (i-- > 0) c = c.next; return c; }
  add(value) { const cell = { value, next: null }; if (!this.head) { this.head = cell; return; }
    let c = this.head; while (c.next) c = c.next; c.next = cell; } }`;
const VARIANTS = `// ts
  abstract class Seq { abstract size(): number; }
  class End extends Seq { size() { return 0; } isEmpty() { return true; } }
  class Cell extends Seq { constructor(readonly head: number, readonly tail: Seq) { super(); }
    size(): number { return 1 + this.tail.size(); } isEmpty() { return false; } }`;

describe('operations', () => {
  it.each([
    [
      'a count over pairs',
      `${PAIRS} const length = xs => (isNull(xs) ? 0 : 1 + length(tail(xs))); probe(length(ys));`,
      'length, isNull',
    ],
    [
      'an index over pairs',
      `${PAIRS} const ref = (xs, i) => (i === 0 ? head(xs) : ref(tail(xs), i - 1)); probe(ref(ys, 3));`,
      'index, ys nullish',
    ],
    [
      'a join of pairs',
      `${PAIRS} const join = (a, b) => (isNull(a) ? b : pair(head(a), join(tail(a), b))); probe(join(ys, zs));`,
      'appendAll, isNull',
    ],
    ['a position as the link', `function many(xs) { ${count('xs', 'c[1]')} } probe(many(ys));`, 'length, ys nullish'],
    [
      'a pair that is taken apart',
      'function many(xs) { if (!xs) return 0; const [, rest] = xs; return many(rest) + 1; } probe(many(ys));',
      'length, ys nullish',
    ],
    [
      'an inner loop with an accumulator',
      `${PAIRS} function length(xs) { const go = (ys, n) => (isNull(ys) ? n : go(tail(ys), n + 1)); return go(xs, 0); } probe(length(zs));`,
      'length, isNull',
    ],
    [
      'a count by a fold',
      `${PAIRS} const fold = (f, z, xs) => (isNull(xs) ? z : fold(f, f(z, head(xs)), tail(xs))); const length = xs => fold(n => n + 1, 0, xs); probe(length(ys));`,
      'length, isNull',
    ],
    [
      'a step by a method',
      `class Cell { constructor(more) { this.more = more; } rest() { return this.more; } }
      class L { first = null; size() { ${count('this.first', 'c.rest()')} } } probe(new L().size());`,
      'length, new L().first nullish',
    ],
    [
      'a constant for the end',
      `const nil = {}; const isNil = xs => xs === nil; function length(xs) { ${count('xs', 'c.cdr', 'c !== nil')} } probe(length(ys));`,
      'length, isNil',
    ],
    [
      'methods on a prototype',
      `function L() { this.head = null; } L.prototype.size = function () { ${count('this.head')} };
      L.prototype.pop = function () { probe(this.size()); };`,
      'length, this.head nullish',
    ],
    [
      'a prototype that is replaced',
      `function L() { this.head = null; } L.prototype = { size() { ${count('this.head')} }, isEmpty() { return !this.head; } };
      const list = new L(); probe(list.size());`,
      'length, isEmpty',
    ],
    [
      'methods that a constructor assigns',
      `function L() { var head = null; this.size = function () { ${count('head')} }; this.none = function () { return !head; }; }
      const list = new L(); probe(list.size());`,
      'length, none',
    ],
    [
      'a closure',
      `function make() { let first = null; const size = () => { ${count('first')} }; return { pop() { probe(size()); } }; }`,
      'length, first nullish',
    ],
    [
      'a closure with a dummy cell',
      `function make() { const dummy = { next: null }; function size() { ${count('dummy', 'c.next', 'c.next')} } probe(size()); }`,
      'length, dummy.next nullish',
    ],
    [
      'the object that a factory returns',
      `function make() { let first = null; const size = () => { ${count('first')} }; const isEmpty = () => !first; return { size, isEmpty }; }
      const list = make(); probe(list.size());`,
      'length, isEmpty',
    ],
    [
      'a head behind a getter',
      `class L { #top = null; get top() { return this.#top; } get size() { ${count('this.top')} } } const list = new L(); probe(list.size);`,
      'length, list.top nullish',
    ],
    [
      'a head that is out of reach',
      `class L { #top = null; size() { ${count('this.#top')} } } const list = new L(); probe(list.size());`,
      'length',
    ],
    [
      'a head in a nested record',
      `class L { state = { head: null }; size() { ${count('this.state.head')} } pop() { probe(this.size()); } }`,
      'length, this.state.head nullish',
    ],
    [
      'a default parameter as the cursor',
      'class L { head = null; size(c = this.head) { return c ? 1 + this.size(c.next) : 0; } pop() { probe(this.size()); } }',
      'length, this.head nullish',
    ],
    ['an index that gives the cell', `${QUEUE} const q = new Queue(); probe(q.at(i));`, 'index, node, q.head nullish'],
    [
      'an index that complains out of range',
      `class L { head = null; size() { ${count('this.head')} } at(i) { if (i >= this.size()) { console.log('no'); return 'none'; }
      let c = this.head; for (let k = 0; k < i; k++) c = c.next; return c.value; } f() { probe(this.at(1)); } }`,
      'index, this.head nullish',
    ],
    [
      'an index from one',
      'class L { at(i) { let c = this.head; for (let k = 1; k < i; k++) c = c.next; return c.value; } f() { probe(this.at(1)); } }',
      'roughly index',
    ],
    [
      'cells with a key and a value',
      `class L { head = null; put(key, value) { const cell = { key, value, next: null }; if (!this.head) { this.head = cell; return; }
      let c = this.head; while (c.next) c = c.next; c.next = cell; } f() { probe(this.put('a', 1)); } }`,
      'roughly append',
    ],
    [
      'cells that are closures',
      `function make() { let first = null; function size() { ${count('first', 'c.getNext()')} } probe(size()); }`,
      'roughly length',
    ],
    [
      'pairs from a package',
      `import { cdr } from 'pairs'; const length = xs => (xs ? 1 + length(cdr(xs)) : 0); probe(length(ys));`,
      'roughly length',
    ],
    [
      'a hybrid of cells and an array',
      `function L() {} L.prototype.length = function () { let n = 0, c = this; while (c.isLinked) { n += 1; c = c.rest; } return n + c.items.length; };
      L.prototype.f = function () { probe(this.length()); };`,
      'roughly length',
    ],
    [
      'a class that forwards',
      `${QUEUE} class Inbox { #all = new Queue(); unread() { return this.#all.size(); } } probe(new Inbox().unread());`,
      'roughly length',
    ],
    [
      'a class for cells and one for the end',
      `${VARIANTS} function f(list: Seq) { probe(list.size()); }`,
      'length, list instance',
    ],
    ['those classes as a union', `${VARIANTS} function f(list: Cell | End) { probe(list.size()); }`, 'length, isEmpty'],
    [
      'those classes under an interface',
      `// ts
      interface Seq { size(): number } class End implements Seq { size() { return 0; } }
      class Cell implements Seq { constructor(readonly tail: Seq) {} size(): number { return 1 + this.tail.size(); } }
      function f(list: Seq) { probe(list.size()); }`,
      'roughly length',
    ],
    [
      'a receiver that only its use shows',
      `${QUEUE} export function f(list) { probe(list.size()); }`,
      'roughly length',
    ],
    [
      'a count inside a match callback',
      'const length = xs => xs.match({ Nil: () => 0, Cons: (h, t) => 1 + length(t) }); probe(length(ys));',
      'roughly length',
    ],
    [
      'a function that is assigned to a namespace',
      `const Lisp = {}; Lisp.len = function (xs) { ${count('xs', 'c.cdr')} }; probe(Lisp.len(ys));`,
      'length, ys nullish',
    ],
    [
      'a constructor in a namespace',
      `App.List = function () { this.head = null; }; App.List.prototype.size = function () { ${count('this.head')} }; App.List.prototype.pop = function () { probe(this.size()); };`,
      'length, this.head nullish',
    ],
    [
      'a string for the end',
      'const len = xs => (xs === "nil" ? 0 : 1 + len(xs.tl)); probe(len(ys));',
      'roughly length',
    ],
    [
      'cells with a computed field',
      `class Cell { [TAG] = 'cell'; next = null; } class L { head = null; size() { ${count('this.head')} } f() { probe(this.size()); } }`,
      'length, this.head nullish',
    ],
    [
      'an end that only the head is ever set to',
      `class L { head = null; add(value) { this.head = { value, next: this.head }; } isEmpty() { return this.head === null; } size() { ${count('this.head')} } f() { probe(this.size()); } }`,
      'length, isEmpty',
    ],
    [
      'a prototype whose constructor is out of sight',
      `Far.prototype.size = function () { ${count('this.head')} }; Far.prototype.pop = function () { probe(this.size()); };`,
      'roughly length',
    ],
    [
      'a static method under another name',
      `class Cons { static len(xs) { ${count('xs', 'c.cdr')} } } const length = Cons.len; probe(length(ys));`,
      'length, ys nullish',
    ],
  ])('reads %s', (_, code, expected) => {
    expect(probed(code, summary)).toBe(expected);
  });

  it.each([
    [
      'a subclass in sight overrides the head',
      `class L { #top = null; get top() { return this.#top; } size() { ${count('this.top')} } f() { probe(this.size()); } }
      class View extends L { get top() { return other; } }`,
      'roughly length',
    ],
    ['a method is replaced', `${QUEUE} const q = new Queue(); q.size = () => 7; probe(q.size());`, 'roughly length'],
    [
      'a third class joins the cells and the end',
      `${VARIANTS} class Block extends Seq { items = [1]; size() { return this.items.length; } } function f(list: Seq) { probe(list.size()); }`,
      'roughly length',
    ],
    [
      'the count logs',
      `class L { head = null; size() { console.log('counting'); ${count('this.head')} } f() { probe(this.size()); } }`,
      'roughly length',
    ],
    [
      'the record around the head may be missing',
      `class L { state = null; size() { if (!this.state) return 0; ${count('this.state.head')} } f() { probe(this.size()); } }`,
      'roughly length',
    ],
    [
      'a getter computes the link',
      `class Cell { get next() { return this.force(); } } class L { head = new Cell(); size() { ${count('this.head')} } f() { probe(this.size()); } }`,
      'roughly length',
    ],
    [
      'the end is any object of another class',
      `class Pair { constructor(cdr) { this.cdr = cdr; } } const isNull = x => x === null;
      function length(xs) { ${count('xs', 'c.cdr', 'c instanceof Pair')} } probe(length(ys));`,
      'length, ys instance',
    ],
    [
      'a link may be left undefined',
      `class Cell { constructor(next) { this.next = next; } } class L { head = null; isEmpty() { return this.head === null; }
      size() { ${count('this.head')} } f() { probe(this.size()); } }`,
      'length, this.head nullish',
    ],
    [
      'the tag is a member of an enum',
      `// ts
      enum Kind { Nil = 'nil', Cons = 'cons' } type L = { kind: Kind.Nil } | { kind: Kind.Cons; tail: L };
      function length(xs: L) { ${count('xs', 'c.tail', 'c.kind === Kind.Cons')} } probe(length(ys));`,
      'length',
    ],
    [
      'an unrelated enum is declared',
      `// ts
      enum Colour { Red } type L = { kind: 'nil' } | { kind: 'cons'; tail: L };
      function length(xs: L) { ${count('xs', 'c.tail', "c.kind === 'cons'")} } probe(length(ys));`,
      'length, ys tag',
    ],
    [
      'an alias stands beside an unrelated test',
      `class Cons { static len(xs) { ${count('xs', 'c.cdr')} } static isEmpty(xs) { return !xs; } } const length = Cons.len, isEmpty = 0; probe(length(ys));`,
      'length, ys nullish',
    ],
    [
      'only the count is put in a namespace',
      `const isEmpty = xs => !xs; function len(xs) { ${count('xs', 'c.cdr')} } const Lisp = {}; Lisp.len = len; probe(Lisp.len(ys));`,
      'length, ys nullish',
    ],
  ])('claims no more than holds where %s', (_, code, expected) => {
    expect(probed(code, summary)).toBe(expected);
  });

  it.each([
    [
      'an append with a tail pointer',
      `class L { add(value) { const cell = { value, next: null }; if (this.tail) this.tail.next = cell; else this.head = cell; this.tail = cell; }
      size() { ${count('this.head')} } f() { probe(this.add(1)); } }`,
    ],
    [
      'a count that is remembered',
      'class L { size() { if (this.n === undefined) { this.n = 0; for (let c = this.head; c; c = c.next) this.n++; } return this.n; } f() { probe(this.size()); } }',
    ],
    [
      'a chained hash table',
      `class Table { add(key) { let c = this.buckets[hash(key)]; while (c.next) c = c.next; c.next = { key, next: null }; } f() { probe(this.add(1)); } }`,
    ],
    [
      'a lookup by key',
      'class L { get(key) { let i = 0; for (let c = this.head; c; c = c.next, i++) if (c.key === key) return c.value; } f() { probe(this.get(k)); } }',
    ],
    [
      'an insertion at a position',
      `class L { head = null; add(value, where) { let c = this.head, i = 0; if (!c) { this.head = { value, next: null }; return; }
      while (c.next && i++ < where) c = c.next; c.next = { value, next: c.next }; } f() { probe(this.add(1, 0)); } }`,
    ],
    [
      'a first element and an array',
      'class NonEmpty { get length() { return 1 + this.rest.length; } f() { probe(this.length); } }',
    ],
    ['a tree', 'const size = t => (t ? 1 + size(t.left) + size(t.right) : 0); probe(size(tree));'],
    ['an array beside a list', `${QUEUE} export function f(items) { probe(items.at(i)); }`],
    [
      'a receiver that may be another class',
      `${QUEUE} class Bag { size() { return this.n; } } export function f(x) { probe(x.size()); }`,
    ],
  ])('finds no walk in %s', (_, code) => {
    expect(probed(code, summary)).toBe('cheap');
  });

  it.each([
    [
      'a class',
      "import { Queue } from './list.js'; const q = new Queue(); probe(q.size());",
      QUEUE,
      'length, q.head nullish',
    ],
    [
      'a renamed function',
      "import { length as many } from './list.js'; probe(many(xs));",
      `export const none = xs => !xs; export function length(xs) { ${count('xs')} }`,
      'length, none',
    ],
    [
      'CommonJS',
      "const { length } = require('./list'); probe(length(xs));",
      `${PAIRS} function length(xs) { ${count('xs', 'tail(c)', '!isNull(c)')} } module.exports = { length, isNull };`,
      'length, isNull',
    ],
    [
      'a recursion along `tl`',
      "import { len } from './list.js'; probe(len(xs));",
      'export const len = xs => (xs === null ? 0 : 1 + len(xs.tl));',
      'length, xs nullish',
    ],
    [
      'a bucket',
      "import { Queue } from './list.js'; export class Table { buckets = []; add(i) { this.buckets[i] = new Queue(); } f() { for (const bucket of this.buckets) probe(bucket.at(i)); } }",
      QUEUE,
      'roughly index',
    ],
  ])('follows %s into another file', (_, code, list, expected) => {
    expect(probed(code, summary, { others: { 'list.js': list } })).toBe(expected);
  });

  it.each([
    ["import { length } from 'sicp'; probe(length(xs));", 'roughly length'],
    ["import { get } from '@hexlet/pairs-data'; probe(get(i, xs));", 'roughly index'],
    ['if (!is_null(xs)) probe(append(xs, ys));', 'roughly appendAll'],
    ['probe(length(xs));', 'cheap'],
    ['const is_null = x => !x; if (!is_null(xs)) probe(length(xs));', 'cheap'],
    ['const length = xs => xs.length; if (!is_null(xs)) probe(length(xs));', 'cheap'],
  ])('knows the libraries of pairs well enough to report: %s', (code, expected) => {
    expect(probed(code, summary)).toBe(expected);
  });

  it.each(['static of(x) { const q = new this();', 'with(x) { const q = new this.constructor();'])(
    'takes the class around it for what is made in %s',
    start => {
      expect(probed(QUEUE.replace(/}$/, `${start} probe(q.add(x)); } }`), summary)).toBe('roughly append');
    },
  );

  it('knows the functions that the host provides', () => {
    const operations = [
      { role: 'length', function: 'length', linear: true },
      { role: 'isEmpty', function: 'is_null' },
    ];
    const settings = { lists: [{ package: 'globalThis', export: '', persistent: true, operations }] };
    expect(probed('probe(length(xs));', summary, { settings })).toBe('length, is_null');
    expect(probed('const length = xs => xs.length; probe(length(xs));', summary, { settings })).toBe('cheap');
  });
});

describe('folds', () => {
  const foldAt = call => {
    const { source, fold } = listIterationOf(call.arguments[0]);
    return [textOf(source), textOf(fold.seed), fold.accumulator];
  };

  it.each([
    ['const foldl = (f, z, xs) => (xs ? foldl(f, f(z, xs.head), xs.tail) : z); probe(foldl(g, seed, ys));', 0],
    ['const foldr = (f, z, xs) => (xs ? f(xs.head, foldr(f, z, xs.tail)) : z); probe(foldr(g, seed, ys));', 1],
    ['probe(accumulate(g, seed, ys)); is_null(ys);', 1],
    [
      'class L { fold(f, z) { for (let c = this.head; c; c = c.next) z = f(z, c.value); return z; } } const ys = new L(); probe(ys.fold(g, seed));',
      0,
    ],
  ])('%s', (code, accumulator) => {
    expect(probed(code, foldAt)).toEqual(['ys', 'seed', accumulator]);
  });
});

describe('recursion', () => {
  const LIBRARY = "import { accumulate, append, head, is_null, length, list, map, tail } from 'sicp';";
  const reports = (code, rule) => lint(code, { mode: 'js' }).messages.filter(({ ruleId }) => ruleId.includes(rule));

  it.each([
    ['const sum = cell => (cell ? cell.value + sum(cell.next_node) : 0);', 1],
    ['const last = s => (stream_tail(s) ? last(stream_tail(s)) : s);', 1],
    ['const size = xs => (xs.isNil ? 0 : 1 + size(xs.content.cdr));', 1],
    ['const depth = node => (node ? 1 + depth(node.owner.next) : 0);', 0],
    ['class P { each(f) { const [first, rest] = this.cell; f(first); rest?.each(f); } }', 1],
    ['class P { each(f) { const [key, child] = this.cell; f(key); child?.each(f); } }', 0],
    ['class L { sum() { const [x, ...xs] = this.items; return x === undefined ? 0 : x + new L(xs).sum(); } }', 1],
    ['class L { sum() { return this.items.length < 2 ? 0 : new L(this.items.slice(half(this))).sum(); } }', 0],
    ['const pairs = (...xs) => (xs.length === 0 ? null : [xs.shift(), pairs(...xs)]);', 1],
    ['class P { show() { return [this.car.show(), this.cdr?.show()]; } }', 1],
    ['function copy(c) { let rest = c.next; if (rest) rest = copy(rest); return { value: c.value, next: rest }; }', 1],
    ['function copy(c) { let rest = c.next; rest = other(c); return { value: c.value, next: copy(rest) }; }', 0],
    ['const CELL = { get size() { return 1 + this.next.size; }, each(f) { this.next.each(f); } };', 2],
    ['const leaf = (tree, path) => (path ? leaf(path.head ? tree.west : tree.east, path.tail) : tree);', 0],
    ['const leaf = (t, path) => (!path ? t : path.head ? leaf(t.west, path.tail) : leaf(t.east, path.tail));', 0],
    ['const run = (t, bits) => (!bits ? t : t.code ? run(ROOT, bits.tail) : run(t.west, bits.tail));', 1],
    ['function sum(p) { var rest; if (!p) return 0; rest = p.cdr; return p.car + sum(rest); }', 1],
    ['function odd(p) { let r = p.cdr; if (!r) return p; r = r.cdr; return [p.car, odd(r)]; }', 1],
    ['function f(p) { let rest; p.on(() => { rest = p.next; }); return f(rest); }', 0],
    ['function sum(xs) { if (!xs.length) return 0; const ys = [...xs]; return ys.pop() + sum(ys); }', 1],
    ['function turn(xs, n) { const ys = xs.slice(); ys.push(ys.shift()); return n ? turn(ys, n - 1) : xs; }', 0],
    ['const sum = s => (s ? s.head + sum(force(s.tail)) : 0);', 1],
    ['const sum = s => (s ? s[0] + sum(s[1]()) : 0);', 1],
    ['const sum = s => s.match({ nil: () => 0, cons: (head, tail) => head + sum(tail()) });', 1],
    ['function sum(xs) { if (isNil(xs)) return 0; const [x, others] = uncons(xs); return x + sum(others); }', 1],
    ['const depth = n => (n.parent.isSome() ? 1 + depth(n.parent.unwrap()) : 0);', 0],
    ['const run = exps => (exps ? [first_operand(exps), run(rest_operands(exps))] : null);', 1],
    ['const send = call => call.isDone || send(restClient(call));', 0],
    ['const count = xs => (isNil(xs) ? 0 : 1 + count(drop(1, xs)));', 1],
    ['const fall = piece => (piece.hasLanded ? piece : fall(drop(piece, 1)));', 0],
    ['const sum = p => (p ? p.fst + sum(p.snd) : 0);', 1],
    ['const panes = p => (p.first ? panes(p.first) + panes(p.second) : 1);', 0],
    ['class S { size() { return this.first ? this.first.size() + this.second.size() : 1; } }', 0],
    ['const unwound = e => (e.t ? unwound(e.t) : e);', 0],
    ['class P { show() { return [this._car.show(), this._cdr?.show()]; } }', 1],
    ['class T { show() { return [this.left.show(), this.next?.show()]; } }', 0],
  ])('%s is reported %i times', (code, times) => {
    expect(reports(code, 'recursion')).toHaveLength(times);
  });

  it.each([
    ["Symbol('first')", 1],
    ['hash(key)', 0],
  ])('a chain that starts at the key %s is counted in %i places', (key, times) => {
    const size = 'size() { let n = 0; for (let cell = this[at]; cell; cell = cell.next) n++; return n; }';
    const code = `const at = ${key}; class L { ${size} isEmpty() { return this.size() === 0; } }`;
    expect(reports(code, 'is-empty')).toHaveLength(times);
  });

  it.each([
    ['const weigh = xs => (is_null(xs) ? 0 : head(xs) * length(xs) + weigh(tail(xs)));', 1],
    ['const after = (xs, n) => (n === 0 ? length(xs) : after(tail(xs), n - 1));', 0],
    ['function after(xs, n) { if (n === 0) return length(xs); return after(tail(xs), n - 1); }', 0],
    ['const total = xs => (is_null(xs) ? 0 : length(head(xs)) + total(tail(xs)));', 0],
  ])('%s counts again in %i places', (code, times) => {
    expect(reports(LIBRARY + code, 'length-in-loop')).toHaveLength(times);
  });

  it.each([
    ['const copy = (xs, done) => (is_null(xs) ? done : copy(tail(xs), append(done, list(head(xs)))));', ['done']],
    ['const flip = xs => (is_null(xs) ? xs : append(flip(tail(xs)), list(head(xs))));', ['flip(tail(xs))']],
    ['const flip = xs => accumulate((x, done) => append(done, list(x)), null, xs);', ['done']],
    ['const join = xs => accumulate((x, done) => append(x, done), null, xs);', []],
    ['const join = xs => (is_null(xs) ? xs : append(head(xs), join(tail(xs))));', []],
    [
      'function all(xs) { if (!xs) return list(xs); const rest = all(tail(xs)); return append(rest, map(f, rest)); }',
      [],
    ],
  ])('%s walks %j to append', (code, lists) => {
    const walked = (_, file) => findRecursiveAppends(file).map(({ call }) => textOf(call.list));
    expect(probed(`${LIBRARY} ${code} probe(0);`, walked)).toEqual(lists);
  });
});
