// Each program has a hazard, written `«with it|without it»`. The finding is autofixed only once the hazard is gone.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { lint } from './support/lint.ts';
import { FIXTURES, project } from './support/project.ts';

const SIZE = 'size() { let n = 0; for (let cell = this.head; cell; cell = cell.next) n++; return n; }';
const list = (members, value = 'T') => `interface Cell<T> { value: ${value}; next: Cell<T> | null }
export class List<T> {
  head: Cell<T> | null = null;
  ${SIZE}
  ${members}
}`;
const get = (type, result = 'cell!.value') =>
  `get(index: number): ${type} { let cell = this.head; for (let i = 0; i < index; i++) cell = cell!.next; return ${result}; }`;
const SUM = `export function sum(list: List<number>) {
  let total = 0;
  const size = list.size();
  for (let i = 0; i < size; i++) total += list.get(i);
  return total;
}`;
const bag = (members, use = 'bag.size === 0', type = 'Bag') =>
  `class Bag { ${members} }\nexport const f = (bag: ${type}) => ${use};`;
const LINK = 'interface Link { next: Link | null }';
const COUNT =
  'function size(list: Link | null) { let n = 0; for (let cell = list; cell; cell = cell.next) n++; return n; }';
const NULL_ENDED = 'isEmpty() { return this.#head === null; } add() { this.#head = { next: this.#head }; }';
const hidden = (members, before = '') => `class List { #head = null; ${SIZE.replace('.head', '.#head')} ${members} }
export function f() { const list = new List(); ${before} return list.size() === 0; }`;
const JOB = 'export class Job { «get failed() { return log(); }|failed = false;» }';
const anyFailed = type => `import type { Job } from './other.ts';
export const f = (jobs: ${type}[]) => jobs.filter(job => job.failed).length > 0;`;

const tagged = step => `export function last(cell, tag = 'none') {
  if (!cell) return tag;
  ${step}
  return tag;
}`;

const JAVASCRIPT = {
  'an element that is cut off after its test': tagged(
    'if (cell.tags[0]) { «cell.tags.length = 0;|» return last(cell.next, cell.tags[0]); }',
  ),
  "an `isArray` of the file's own": tagged('if («|Array.»isArray(cell.tags)) return last(cell.next, cell.tags);'),
  'a dummy cell without a link': `class List {
      head = { next: null };
      size() { let n = 0; for (let cell = this.head.next; cell; cell = cell.next) n++; return n; }
      isEmpty() { return this.head.next === null; }
      clear() { this.head = { «|next: null» }; }
    }
    export const f = () => new List().size() === 0;`,
  'an end that `?.` stores': hidden(`${NULL_ENDED} drop() { this.#head = this.#head«?|».next; }`),
  'an end that a pattern stores': hidden(`${NULL_ENDED} take(other) { «({ head: this.#head } = other);|» }`),
  'a counter that is raised before an error': hidden(`#count = 0; isEmpty() { return this.#count === 0; }
    add(value) { «this.#count++;|» if (!value) throw new RangeError(); this.#head = { value, next: this.#head }; «|this.#count++;» }`),
  'a counter that is reset beside any cells': hidden(`#count = 0; isEmpty() { return this.#count === 0; }
    add(value) { this.#head = { value, next: this.#head }; this.#count++; }
    reset(other) { this.#head = «other.cells|null»; this.#count = 0; }`),
  'an `isEmpty` that is replaced on the list': hidden('isEmpty() { return !this.#head; }', '«list.isEmpty = true;|»'),
  'the `this` of a curried function': `export function walk(end) { return list => (list ? walk(end)(list.next) : «this.end|end»); }`,
  'a module that does something as it loads': [
    `import { append } from './other.js';
    export function f(xs) { let all = []; for (const x of xs) all = append(all, x); return all; }`,
    '«register();|» export const append = (list, item) => [...list, item];',
  ],
  'a module that loads one which does': [
    `import { append } from './other.js';
    export function f(xs) { let all = []; for (const x of xs) all = append(all, x); return all; }`,
    "import '«polyfill|lodash»'; export const append = (list, item) => [...list, item];",
  ],
  'a private field of an object of any class': `export class A {
    #n = 1;
    n = 1;
    static any(list) { return [...list].filter(x => x !== null && x !== undefined && x.«#n|n» === 0).length > 0; }
  }`,
  'a method that is mixed in': `class List { head = null; ${SIZE} }
    «Object.assign(List.prototype, oneBased);|»
    export const f = () => new List().size() === 0;`,
  'a default that `isEmpty` evaluates': `class Bag { size = 0; isEmpty(«reason = ask()|») { return this.size === 0; } }
    export const f = () => new Bag().size === 0;`,
  'a helper that is declared too late': `«sum([1], 0);|»
    const tail = xs => xs.slice(1);
    /** @param {number[]} xs */
    export function sum(xs, total) { return xs.length === 0 ? total : sum(tail(xs), total + xs[0]); }`,
  'the JSDoc type of a constant that becomes a boolean': `// @ts-check
    /** @param {number[]} xs */
    export function f(xs) {
      «/** @type {number[]} */|»
      const errors = xs.filter(x => x > 2);
      if (errors.length > 0) return 'bad';
      return errors.length === 0 ? 'ok' : 'odd';
    }`,
  'a JSDoc type that may be read-only': `// @ts-check
    /** @typedef {ReadonlyArray<number>} Numbers */
    /** @param {number[]} xs */
    export function f(xs) {
      /** @type {«Numbers|number[]»} */
      let all = [];
      for (const x of xs) all = [...all, x];
      return all;
    }`,
  'the `@param` of a pattern': `«// @ts-check|»
    /** @param {number[]} numbers */
    export function hasBig([head, ...tail]) {
      if (head === undefined) return false;
      if (head > 3) return true;
      return hasBig(tail);
    }`,
  'a field that is tagged private': `class List {
      /** «@private|The first cell.» */
      head = null;
      ${SIZE}
    }
    export const f = () => new List().size() === 0;`,
};

const filledAs = alias => `export function f(ages: number[], byId: Record<string, { age: number }>) {
  const users = ages.map(age => ({ age }));
  const pick = () => users;
  ${alias}
  target.push(«byId.first|{ age: 1 }»);
  return pick().length > 9 || users.filter(user => user.age > 0).length > 0;
}`;

const anyTagged = (parameters, rows) => `interface Row { tags: string[] }
export const f = (${parameters}) => ${rows}.filter((row: Row) => row.tags.length > 0).length > 0;`;

const TYPESCRIPT = {
  'a maximum of an array that takes its type from the pushes': `export function f(xs: number[], ys: number[]) {
    const ids«|: number[]» = [];
    for (const x of xs) ids.push(x);
    while (ys.pop()) { const top = Math.max(...ids); ids.push(top + 1); }
  }`,
  'a new constant that reads such an array': `export function f(names: string[]) {
    const out«|: string[]» = [];
    out.push('a');
    for (const name of names) { if (out.includes(name)) continue; out.push(name + out.length); }
    return out;
  }`,
  'a getter for emptiness that is later compared': `export class List {
      head: { next: List['head'] } | null = null;
      ${SIZE}
      get isEmpty() { return this.head === null; }
    }
    export function f(list: List) { if (list.size() !== 0) return 0; if (list.isEmpty« === false|») return 1; return 2; }`,
  'a length that `?.` may skip, in a number that is looked up': `export function f(count: number) {
    const words = Array.from({ length: count }, (_, i) => 'w' + i);
    const gaps = words.map((word, i) => «words[i + 1]?.length|word.length» - 1);
    return gaps.map(gap => gaps.indexOf(gap));
  }`,
  'a field from a spread of a lookup': anyTagged(
    'ids: string[], byId: Record<string, Row>, one: Row',
    'ids.map(id => ({ id, ...«byId[id]|one» }))',
  ),
  'a field that an old-style cast leaves out': anyTagged('ids: string[]', 'ids.map(() => <Row>{ «|tags: []» })'),
  'a field that `Required` adds': anyTagged('rows: «Partial<Row>|Row»[]', '(rows as Required<Row>[])'),
  'a field of a record that is cast': anyTagged('rows: «Record<string, string[]>|Row»[]', '(rows as unknown as Row[])'),
  'a spread of what a record inherits': `export const f = (keys: «string|number»[], byKey: Record<string, string[]>) =>
    keys.filter(key => [...(byKey[key] ?? [])].length > 0).length > 0;`,
  'a test in a constant that narrows inside a value': `interface Cell { value: number; next: Cell | null }
    export function walk(cell: Cell | null, out: unknown[]): void {
      «const isThere = cell !== null; out.push(isThere && cell.value);|out.push(cell?.value);»
      if (cell) walk(cell.next, out);
    }`,
  'a getter for emptiness that an earlier test narrows': `export class List {
      head: { next: List['head'] } | null = null;
      ${SIZE}
      get isEmpty() { return this.head === null; }
    }
    export function f(list: List) { «if (!list.isEmpty) return;|» return list.size() > 0 && list.head; }`,
  'a getter that another file may override': `«export|» class Base {
      private list = ['a'].flatMap(name => name.split(''));
      get allowed(): string[] { return this.list; }
      pick(xs: string[]) { return xs.filter(x => this.allowed.includes(x)); }
    }`,
  'a file that makes a Proxy': `export function f(xs: string[], given: string[]) {
    const list: string[] = «new Proxy(given, {})|given»;
    return xs.filter(x => list.includes(x));
  }`,
  'an array that is filled through a choice': filledAs(
    'let target = users.slice(); target = ages[0] ? users : target;',
  ),
  'an array that is filled through a pattern': filledAs('const [target] = [users];'),
  'an array that is filled through a result': filledAs('let target = users.slice(); target = pick();'),
  'a missing list that the other function takes for a cell': `${LINK} export ${COUNT}
    export function isEmpty(list: Link | null) { return list === null; }
    export const f = (lists: (Link | null)[], list: Link | null) => size(«lists[3]|list») === 0;`,
  'a list that is handed to code which may rewire it': `${LINK} export ${COUNT}
    export function f(list: Link | null, xs: number[], visit: (value: unknown) => void) {
      for (const x of xs) { visit(size(list) + x); visit(«list|x»); }
    }`,
  'a field that a cast of the array requires': `export const f = (rows: { tags«?|»: string[] }[]) =>
    (rows as { tags: string[] }[]).filter(row => row.tags.length > 0).length > 0;`,
  'elements that a cast of the array requires': `export const f = (xs: (string« | null|»)[]) =>
    (xs as string[]).filter(x => x.length > 0).length > 0;`,
  'an array that is filled through `bind`': `export function f(names: string[]) {
      const all: string[] = [];
      const add = (to: string[], name: string) => to.push(name);
      «add.bind(null, all)(names[9]);|add(all, 'a');»
      return all.filter(name => name.length > 0).length > 0;
    }`,
  'a fallback that the new literal makes needless': `export const f = (xs: string[]) =>
    xs.filter((x, i) => xs.indexOf(x) === i)« ?? []|»;`,
  'a misfit beside a part of type `any`': `export function f(rows: { id«?|»: string; meta: any }[]) {
      let ids: string[] = [];
      for (const row of rows) ids = [...ids, row.id, row.meta.id];
      return ids;
    }`,
  'a stored test of presence': `export function f(xs: number[], isOn: boolean) {
      let all: number[] | undefined = isOn ? [] : undefined;
      const isOff = «!all|!isOn»;
      for (const x of xs) if (all) all = [...all, x];
      return isOff ? all?.length : all;
    }`,
  'an import that is left only for a type': [
    `import { size, Link } from './other.ts';
    export interface Task extends Link { id: string }
    export const f = (list: Task | null) => size(list) === 0;`,
    `«register();|» export ${LINK} export ${COUNT}`,
  ],
  'a default that a module works out as it loads': [
    `import { size } from './other.ts';
    export const f = (list: { next: any } | null) => size(list) === 0;`,
    `export const «{ id = register() } = {}|id = 1»; ${LINK} export ${COUNT}`,
  ],
  'the type of a function that would go': `${LINK.replace('interface', 'export interface')}
    «|export» type Counter = (list: Link | null) => number;
    const size: Counter = list => { let n = 0; for (let cell = list; cell; cell = cell.next) n++; return n; };
    export const f = (list: Link | null) => size(list) === 0;`,
  'a constructor that keeps literals read-only': `class Box<«const|» T> { constructor(public value: T) {} }
    export const f = (xs: string[]) => new Box(xs.filter((x, i) => xs.indexOf(x) === i)).value.sort();`,
  'slots that were never filled': `export function f(wanted: string[], length: number) {
      const slots: { id: string }[] = Array.from({ length }«|, () => ({ id: '' })»);
      return wanted.filter(id => slots.some(slot => slot.id === id));
    }`,
  'a field that a cast leaves out': `export const f = (xs: number[]) =>
    xs.map(() => ({ «|name: ''» }) as { name: string }).filter(user => user.name.length > 0).length > 0;`,
  'a test that a constant stores': `export function f(xs: (string | number)[]) {
      let all: (string | number)[] = [];
      for (const x of xs) all = [...all, x];
      const isText = all.«every|some»(x => typeof x === 'string');
      return isText ? all.push(1) : 0;
    }`,
  'a list that its last append showed to have a cell': `type Cell = { head: number; tail: Cell | null };
    export const cons = (head: number, tail: Cell | null): Cell => ({ head, tail });
    export function reverse(list: Cell | null) { let result: Cell | null = null; for (let cell = list; cell; cell = cell.tail) result = cons(cell.head, result); return result; }
    export function append(list: Cell | null, x: number): Cell { return reverse(cons(x, reverse(list)))!; }
    export function f(n: number) {
      let list: Cell | null = null;
      let i = 0;
      «do list = append(list, i); while (++i < n);|for (; i < n; i++) list = append(list, i);»
      return list«|?».head;
    }`,
  'an outer variable that both partners test': `${LINK} export let mode: 'x' | 'y' = 'y';
    export function even(list: Link | null): number { if (!list) return 0; if (mode === 'x') return 1; return odd(list.next); }
    function odd(list: Link | null): number { if (!list) return 2; «if (mode === 'x') return 3;|» return even(list.next); }`,
  'a key that a record inherits': `export const f = (users: string[], roles: «Record|Map»<string, string[]>) =>
    users.filter(user => roles«[user]|.get(user)»?.includes('admin')).length > 0;`,
  'a group that takes no part in a match': `export const f = (xs: string[]) =>
    xs.filter(x => x.replace(/(-)«?|»\\w/, (_, sign: string) => sign.trim()) !== '').length > 0;`,
  'a literal that a built-in rejects': `export const f = (xs: string[]) =>
    xs.filter(x => x.normalize('«nfc|NFC»') === '').length > 0;`,
  "an arrow partner's `this`": `${LINK} export class Walker {
      end = 1;
      walk(list: Link | null) {
        function even(cell: Link | null): number { return cell ? odd(cell.next) : 0; }
        const odd = (cell: Link | null): number => (cell ? even(cell.next) : «this.end|1»);
        return even(list);
      }
    }`,
  'an array that may be sealed': `export const none: string[] = «Object.seal|»([]);
    export function add(all: string[], more: string[]) { all.push(...more); }`,
  'a class that passes for a Set': `export class Probe «implements ReadonlySet<number>|» { has() { return log(); } }
    export const f = (ids: number[], known: ReadonlySet<number>) => ids.filter(id => known.has(id)).length > 0;`,
  'a getter behind `Readonly`': [anyFailed('Readonly<Job>'), JOB],
  'a getter behind an intersection': [anyFailed('(Job & { tag?: string })'), JOB],
  'a getter that a helper in another file reads': [
    `import { isFailed } from './other.ts';
    ${JOB}
    export const f = (xs: number[]) => xs.map(() => new Job()).filter(job => isFailed(job)).length > 0;`,
    'export const isFailed = (job: { failed: boolean }) => job.failed;',
  ],
  'a decorated count': `class List { head: { next: List['head'] } | null = null; «@once|» ${SIZE} }
    export const f = () => new List().size() === 0;`,
  'a count that its test narrows': bag(
    '«size?: number|size = 0»; isEmpty() { return !this.size; }',
    '(bag.size ? bag.size / 2 : 0)',
  ),
  'an `isEmpty` that needs an argument': bag('size = 0; isEmpty(«strict: boolean|») { return this.size === 0; }'),
  'an `isEmpty` of a wider type': bag('size = 0; isEmpty(): boolean« | undefined|» { return this.size === 0; }'),
  'a class whose members may be missing': bag(
    'size = 0; isEmpty() { return this.size === 0; }',
    'bag.size === 0',
    '«Partial<Bag>|Bag»',
  ),
  'cells of a wider type than the index gives': `${list(get('T', 'cell!.value« as T|»'), '«unknown|T»')}\n${SUM}`,
  'an iterator of a wider type': `${list(`${get('T')}
    *[Symbol.iterator](): Iterator<«unknown|T»> { for (let cell = this.head; cell; cell = cell.next) yield cell.value; }`).replace(
    'head:',
    'private head:',
  )}\n${SUM}`,
  'an iterator that gives a default': `class List<T> { private head: { value: T; next: List<T>['head'] } | null = null; ${SIZE} ${get('T')}
      *[Symbol.iterator]() { for (let cell = this.head; cell; cell = cell.next) { const { value« = null!|» } = cell; yield value; } }
    }\n${SUM}`,
  'a `this` of another type': list('isBlank(«this: { size(): number }|») { return this.size() === 0; }'),
  'a helper that gives `any`': `const first = <T>(xs: T[]): «any|T» => xs[0];
    export const sum = (xs: number[], total: number): number => (xs.length === 0 ? total : sum(xs.slice(1), total + first(xs)));`,
  'the last use of a private method, beside a namesake': `export class List {
      head: { next: List['head'] } | null = null;
      private ${SIZE}
      isBlank() { return this.size() === 0; }
      view() { return { size: 1, twice«() { return this.size * 2; }|: this.size()» }; }
    }`,
};

const HAZARD = /«([^«»]*)\|([^|«»]*)»/g;

function isAutofixed(texts, mode, side) {
  const [code, other = ''] = [texts].flat().map(text => text.replace(HAZARD, side));
  const folder = mode === 'typed' ? FIXTURES : fs.mkdtempSync(path.join(os.tmpdir(), 'list-perf-'));
  if (mode === 'typed') project.write(path.join(folder, 'other.ts'), other);
  else {
    onTestFinished(() => fs.rmSync(folder, { recursive: true }));
    fs.writeFileSync(path.join(folder, mode === 'js' ? 'other.js' : 'other.ts'), other);
  }
  return lint(code, { mode, folder }).output !== code;
}

it.each([
  ...Object.entries(JAVASCRIPT).map(([name, texts]) => [name, 'js', texts]),
  ...Object.entries(TYPESCRIPT).flatMap(([name, texts]) => ['untyped', 'typed'].map(mode => [name, mode, texts])),
])('withholds the autofix for %s (%s)', (_, mode, texts) => {
  expect([isAutofixed(texts, mode, '$1'), isAutofixed(texts, mode, '$2')]).toEqual([false, true]);
});

it('keeps one of two functions that are the last to use a type', () => {
  const counting = name => `${COUNT.replace('size(list: Link | null)', `${name}(list: Chain)`)}
    export const has${name} = (list: Link | null) => ${name}(list) > 0;
    export const after${name} = 1;`;
  const { output } = lint(`export ${LINK}\ntype Chain = Link | null;\n${counting('size')}\n${counting('length')}`);
  expect(output.match(/\(list: Chain\)/g)).toHaveLength(1);
});
