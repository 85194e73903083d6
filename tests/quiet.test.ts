// Code that is cheap for a general reason. Each case is reported once that reason is taken away.
import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import { expect, it } from 'vitest';
import plugin from '../rules/index.ts';

const CASES: Record<string, { code: string; reason: string; without: string }> = {
  'a search of what people write by hand': {
    code: 'export const f = (xs: string[], o: { sentHeaders: string[] }) => xs.filter(x => o.sentHeaders.includes(x));',
    reason: 'sentHeaders',
    without: 'sentRows',
  },
  'a search for each of what people write by hand': {
    code: 'export function f(plugins: string[], xs: string[]) { for (const p of plugins) use(xs.includes(p)); }',
    reason: 'plugins',
    without: 'rows',
  },
  'a search in the body of a component': {
    code: `export function List({ xs, ys }: { xs: string[]; ys: string[] }) {
      const shown = xs.filter(x => ys.includes(x));
      return <Rows rows={shown} />;
    }`,
    reason: 'xs.filter(x => ys.includes(x))',
    without: 'useMemo(() => xs.filter(x => ys.includes(x)), [xs, ys])',
  },
  'a search of the path of a walk': {
    code: `export function visit(node: Tree, path: string[]) {
      for (const child of node.children) {
        if (path.includes(child.id)) continue;
        const next = path.slice();
        next.push(child.id);
        visit(child, next);
      }
    }`,
    reason: 'visit(child, next)',
    without: 'show(child, next)',
  },
  'a search at one index of a fold without a seed': {
    code: 'export const f = (xs: number[], ys: number[]) => xs.reduce((a, x, i) => (i === 1 ? ys.indexOf(x) : a));',
    reason: 'i === 1',
    without: 'x === 1',
  },
  'a search of a constant that every call passes': {
    code: `const ROLES = ['owner', 'editor'];
      const shared = (xs: string[], ys: string[]) => xs.filter(x => ys.includes(x));
      export const f = (given: string[]) => shared(given, ROLES);`,
    reason: 'shared(given, ROLES)',
    without: 'shared(given, given)',
  },
  "a fold over a component's props": {
    code: 'export const Button = (props: any) => Object.keys(props).reduce((all, key) => ({ ...all, [key]: 1 }), {});',
    reason: 'Button',
    without: 'convert',
  },
  'a spread into a list of markup': {
    code: 'export function f(more: any[], all: any[]) { all.push(<Icon />); all.push(...more); }',
    reason: '<Icon />',
    without: 'icon',
  },
  'a copy that replaces a key': {
    code: `const bump = (all: any, key: string) => { if (!all[key]) return all; return { ...all, [key]: all[key] + 1 }; };
      export function f(keys: string[], all: any) { for (const key of keys) all = bump(all, key); return all; }`,
    reason: 'if (!all[key]) return all;',
    without: '',
  },
  'a search for each task that is started': {
    code: 'export const f = (xs: string[], ys: string[]) => Promise.all(xs.map(x => save(x, ys.includes(x))));',
    reason: 'Promise.all',
    without: 'show',
  },
  'a search in an asynchronous function that waits for a call': {
    code: `export class Tables {
      loaded: { name: string }[] = load();
      async drop(name: string) { await query(this.loaded.find(table => table.name === name)); }
      dropAll(names: string[]) { const tasks = names.map(name => this.drop(name)); return tasks; }
    }`,
    reason: 'await ',
    without: '',
  },
  'a search of a list whose length was checked outside the callback': {
    code: 'export const f = (xs: string[], ys: string[]) => ys.length === 1 && xs.filter(x => ys.includes(x));',
    reason: 'ys.length === 1',
    without: 'ys.length > 1',
  },
  'an append for one key of a record': {
    code: `export function f(patch: Record<string, string[]>) {
      let tags: string[] = [];
      for (const key in patch) if (key === 'tags' && patch[key]) tags = tags.concat(patch[key]);
      return tags;
    }`,
    reason: "key === 'tags'",
    without: "key !== 'tags'",
  },
  'an append for one case of a key': {
    code: `export function f(patch: Record<string, string[]>) {
      let tags: string[] = [];
      for (const [key, value] of Object.entries(patch)) switch (key) { case 'tags': tags = [...tags, ...value]; }
      return tags;
    }`,
    reason: 'switch (key)',
    without: 'switch (value[0])',
  },
  'an append for each of a few promises': {
    code: `export async function f() {
      let all: string[] = [];
      for (const part of await Promise.all([users(), groups()])) all = [...all, ...part];
      return all;
    }`,
    reason: '[users(), groups()]',
    without: 'tasks()',
  },
  'a stack that is kept at the front of an array': {
    code: `export function f(tokens: string[]) {
      const open = ['root'];
      for (const token of tokens) {
        if (token === ')') open.shift();
        else open.unshift(token);
      }
      return open;
    }`,
    reason: 'open.shift()',
    without: 'show(open[0])',
  },
  'a loop that either counts to a limit or stops': {
    code: `export function f(item: Item) {
      const names: string[] = [];
      for (let depth = 0; depth < 20; ) {
        names.unshift(item.name);
        if (item.parent) { item = item.parent; depth++; } else break;
      }
      return names;
    }`,
    reason: 'else break',
    without: 'else item = item.next',
  },
  'an append to a variable that starts from the accumulator and is dropped': {
    code: `export const f = (keys: string[]) => keys.reduce((all, key) => {
      let next = all;
      if (key) next = [...next, key];
      show(next);
      return all;
    }, [] as string[]);`,
    reason: 'return all',
    without: 'return next',
  },
  'a loop over a list that is written out, and pushed to once': {
    code: `export function f(own, inherited, more) {
      const keys = ['style', 'url'];
      if (more.length) keys.push('crs', 'dimension');
      let all = [];
      for (const key of keys) all = all.concat(own[key], inherited[key]);
      return all;
    }`,
    reason: 'if (more.length)',
    without: 'while (more.pop())',
  },
  'a spread of class names': {
    code: `import { splitClassNames } from 'theme';
    export function f(all: string[], text: string) {
      const own = splitClassNames(text);
      all.push(...own);
    }`,
    reason: 'splitClassNames',
    without: 'splitRows',
  },
  'a spread of a hash': {
    code: `export async function f(data: Uint8Array) {
      const bytes = await crypto.subtle.digest('SHA-256', data);
      return btoa(String.fromCharCode(...new Uint8Array(bytes)));
    }`,
    reason: 'digest',
    without: 'encrypt',
  },
  'a copy of each bucket of a Map': {
    code: `export function f(byKind: Map<string, string[]>, kinds: string[]) {
      for (const kind of byKind.keys()) byKind.set(kind, [...byKind.get(kind)!, kind]);
    }`,
    reason: 'byKind.keys()',
    without: 'kinds',
  },
  'a search of what a method of strings has made': {
    code: `export function f(words: string[], domain: any) {
      const loaded = domain.toLowerCase();
      return words.every(word => loaded.indexOf(word) > -1);
    }`,
    reason: 'toLowerCase',
    without: 'load',
  },
  'an append for each export of a module': {
    code: `import * as KINDS from './kinds';
      export const f = () => Object.keys(KINDS).reduce((all, key) => ({ ...all, [key]: 0 }), {});`,
    reason: '* as KINDS',
    without: '{ KINDS }',
  },
  'a copy of each object on a path': {
    code: `export const f = (path: string[], config: any, value: number) => path.reduce((at, key, index) => {
      if (index === path.length - 1) at[key] = value;
      else at[key] = { ...at[key] };
      return at[key];
    }, config);`,
    reason: 'return at[key]',
    without: 'return at',
  },
  'an append for each member of an imported enum': {
    code: `import { Color } from 'palette';
      export const f = () => Object.keys(Color).reduce((all, key) => ({ ...all, [key]: 0 }), {});`,
    reason: 'Color',
    without: 'registry',
  },
  'a search of a part of a written-out table': {
    code: `const PAIRS = [['(', ')'], ['[', ']']];
      const [opens] = PAIRS.reduce<string[][]>(([a, b], [x, y]) => (a.push(x), b.push(y), [a, b]), [[], []]);
      export const f = (xs: string[]) => xs.filter(x => opens.includes(x));`,
    reason: "[['(', ')'], ['[', ']']]",
    without: 'load()',
  },
  'an append for each key of a memoised record': {
    code: `export function useAll(a: number[], b: number[]) {
      const parts = useMemo(() => ({ a, b }), [a, b]);
      let all: number[] = [];
      for (const part of Object.values(parts)) all = [...all, ...part];
      return all;
    }`,
    reason: '({ a, b })',
    without: 'group(a, b)',
  },
  'an append for each field of an error': {
    code: 'export const f = (e: Error) => Object.getOwnPropertyNames(e).reduce((o, k) => ({ ...o, [k]: e[k] }), {});',
    reason: 'Error',
    without: 'Record<string, unknown>',
  },
  'an append for each member of the enums that a private function is given': {
    code: `enum Color { Red }
      function names(members: any) { let all = {}; for (const k in members) all = { ...all, [k]: k }; return all; }
      export const colors = names(Color);`,
    reason: 'names(Color)',
    without: 'names(load())',
  },
  'one value that is added to the bucket of each element': {
    code: `export function on(types: string[], fn: unknown, by: Record<string, unknown[]>) {
      for (const type of types) by[type] = [fn, ...by[type]];
    }`,
    reason: '[fn, ',
    without: '[next(), ',
  },
  'a search of results that the loop caps': {
    code: `export function top(rows: string[]) {
      const kept: string[] = [];
      for (const row of rows) {
        if (kept.length >= 20) break;
        if (!kept.includes(row)) kept.push(row);
      }
      return kept;
    }`,
    reason: '20',
    without: '2e6',
  },
  'a search for each of the first few': {
    code: 'export const f = (xs: string[], ys: string[]) => xs.slice(0, 100).map(x => ys.includes(x));',
    reason: '100',
    without: '1e6',
  },
  'a callee that searches only a short list': {
    code: `function has(list: string[], x: string) {
      if (list.length < 16) return list.includes(x);
      return indexOf(list).has(x);
    }
    export const f = (xs: string[], ys: string[]) => xs.filter(x => has(ys, x));`,
    reason: '< 16',
    without: '> 16',
  },
  'a callee that searches only where it has no index': {
    code: `class Table {
      rows: { id: string }[] = [];
      index?: Map<string, { id: string }>;
      byId(id: string) {
        if (this.index) return this.index.get(id);
        return this.rows.find(row => row.id === id);
      }
    }
    export const f = (table: Table, ids: string[]) => ids.map(id => table.byId(id));`,
    reason: 'if (this.index)',
    without: 'if (this.index?.has(id))',
  },
  'a search of what one iteration has added': {
    code: `export function f(parts: Part[], names: string[]) {
      for (const part of parts) {
        const from = names.length;
        collect(part, names);
        use(names.slice(from).includes(part.name));
      }
    }`,
    reason: 'slice(from)',
    without: 'slice(1)',
  },
  'an append for each field of a record, which is no tree': {
    code: `import { forEach } from 'lodash';
      export function f(root: { id: string; tags: string[] }) {
        let all: unknown[] = [];
        forEach(root, part => { all = [...all, part]; });
        return all;
      }`,
    reason: 'tags',
    without: 'children',
  },
  'a search behind a test of the length': {
    code: 'export const f = (xs: string[], open: string[]) => xs.filter(x => open.length >= 16 || open.includes(x));',
    reason: '||',
    without: '&&',
  },
  'a search of an imported table that is listed on load': {
    code: `import { roles } from 'aria';
      const names = [...roles.keys()];
      export const f = (xs: string[]) => xs.filter(x => names.includes(x));`,
    reason: "import { roles } from 'aria'",
    without: 'const roles = load()',
  },
  'a spread of a wrapped literal': {
    code: `function guarded(steps: Step[]) { return isSafe() ? steps : inTry(steps); }
      export function f(out: Step[], step: Step, steps: Step[]) { out.push(...guarded([step])); }`,
    reason: '[step]',
    without: 'steps',
  },
  'a test of lengths alone': {
    code: 'export const f = (as: Row[], bs: Row[]) => as.filter(a => bs.some(b => a.cells.length === b.cells.length));',
    reason: 'cells.length',
    without: 'id',
  },
  'a search of a part of the path of a walk': {
    code: `export function visit(node: Tree, path: Step[]) {
      const repeats = path.filter(step => step.isShared);
      if (repeats.some(step => step.id === node.id)) return;
      const next = [...path, node];
      for (const child of node.children) visit(child, next);
    }`,
    reason: '[...path, node]',
    without: 'path',
  },
  'removals from a short window': {
    code: `export function note(recent: Entry[], entry: Entry) {
      for (let i = recent.length - 1; i >= 0; i--) if (covers(entry, recent[i])) recent.splice(i, 1);
      recent.push(entry);
      if (recent.length > 32) recent.shift();
    }`,
    reason: '32',
    without: '1e6',
  },
  'a spread of what is made from one batch': {
    code: `export async function f(rows: Row[], size: number, out: Row[]) {
      for (let i = 0; i < rows.length; i += size) out.push(...(await convert(rows.slice(i, i + size))));
    }`,
    reason: 'i, i + size',
    without: 'i',
  },
  'a loop that fills a small allowance of characters': {
    code: `export function excerpt(words: string[]) {
      const kept: string[] = [];
      let used = 0;
      while (used < 200) { const word = words.pop()!; kept.unshift(word); used += word?.length || 0; }
      return kept;
    }`,
    reason: '200',
    without: '2e6',
  },
  'a call that searches a list which it also copies': {
    code: `const enter = (trail: string[], ref: string) => (trail.includes(ref) ? trail : [...trail, ref]);
    export const f = (refs: string[], trail: string[]) => refs.map(ref => enter(trail, ref));`,
    reason: '[...trail, ref]',
    without: '[ref]',
  },
  'a call that searches only to describe an error': {
    code: `function check(id: string, rows: Row[]) {
      if (!isKnown(id)) {
        const users = rows.filter(row => row.target === id);
        const problem = new LinkError(users);
        note(problem);
      }
    }
    export function f(ids: string[], rows: Row[]) { for (const id of ids) check(id, rows); }`,
    reason: 'LinkError',
    without: 'Link',
  },
  'a search of a pool of workers': {
    code: 'export const f = (all: Job[], idleWorkers: Job[]) => all.filter(one => idleWorkers.includes(one));',
    reason: 'idleWorkers',
    without: 'idleJobs',
  },
  'the customizer of a merge': {
    code: 'export const f = (parts: object[]) => parts.reduce((all, part) => mergeWith(all, part, (a, b) => [...a, b]), seed);',
    reason: 'mergeWith',
    without: 'zipWith',
  },
  'a search in what is named after what it says': {
    code: 'export const f = (userAgent, bots) => bots.filter(bot => userAgent.includes(bot));',
    reason: 'userAgent',
    without: 'other',
  },
  'concat on what is named as text': {
    code: 'export function f(text, parts) { for (const part of parts) text = text.concat(part); return text; }',
    reason: 'text',
    without: 'all',
  },
  'a slice of what is not named as a list': {
    code: 'export function f(rest) { while (rest.length) { use(rest[0]); rest = rest.slice(1); } }',
    reason: 'rest',
    without: 'numbers',
  },
  'a filter that is given what may be a query': {
    code: 'export const f = (todos, query) => todos.filter(query).length > 0;',
    reason: 'query',
    without: 'isDone',
  },
  'two objects that are linked to each other': {
    code: `export class Port {
      peer: Port | null = null;
      connect(other: Port) { if (this.peer === other) return; this.peer = other; this.peer.connect(this); ready(); }
    }`,
    reason: 'this.peer = other;',
    without: '',
  },
  'a path into copies of a tree': {
    code: `export function setIn(tree, path, value) {
      if (path.length === 0) return value;
      const [head, ...tail] = path;
      const copy = { ...tree };
      copy[head] = setIn(copy[head], tail, value);
      return copy;
    }`,
    reason: '{ ...tree }',
    without: 'make()',
  },
  'digits in any base': {
    code: 'export function f(n, base) { const d = []; do { d.unshift(n % base); n = Math.floor(n / base); } while (n > 0); return d; }',
    reason: 'n / base',
    without: 'n - base',
  },
  'a shift in the test of a loop': {
    code: 'export function f(n) { const bytes = []; while ((n >>= 7)) bytes.unshift(n & 127); return bytes; }',
    reason: '>>=',
    without: '-=',
  },
  'the days before the first of a month': {
    code: 'export function f(d: Date, cells: unknown[]) { for (let i = 0; i < d.getDay(); i++) cells.unshift(null); }',
    reason: 'getDay',
    without: 'getTime',
  },
  'a queue that is sorted for each element': {
    code: 'export function f(queue: number[]) { while (queue.length) { queue.sort(); use(queue.shift()); } }',
    reason: 'queue.sort();',
    without: '',
  },
  'an element that is taken out and put back around a recursive call': {
    code: `export function permute(rest: number[]) {
      for (let i = 0; i < rest.length; i++) { const [x] = rest.splice(i, 1); permute(rest); rest.splice(i, 0, x); }
    }`,
    reason: 'permute(rest);',
    without: '',
  },
  'a loop over the days of a month': {
    code: `export function f(day: Date, month: number, booked: number[]) {
      for (; day.getMonth() === month; day = next(day)) show(booked.includes(day.getTime()));
    }`,
    reason: '=== month',
    without: '!== month',
  },
  'a key from a written-out table': {
    code: `const SIGNS = { less: '$lt', more: '$gt' };
      export const f = rules => rules.reduce((all, rule) => ({ ...all, [SIGNS[rule.op]]: rule.value }), {});`,
    reason: 'SIGNS[rule.op]',
    without: 'rule.op',
  },
  'a fold whose result has fixed keys': {
    code: `interface Style { bold?: boolean; size?: number }
      export const f = (marks: any[]): Style => marks.reduce((all, mark) => ({ ...all, ...mark }), {});`,
    reason: ': Style',
    without: '',
  },
  'a merge of two records, key by key': {
    code: `export function f(options, base: Record<string, string[]>, own: Record<string, string[]>) {
      for (const option of options) own[option.name] = [...own[option.name], ...base[option.name]];
    }`,
    reason: 'base[option.name]',
    without: 'option.values',
  },
  'a search at one index': {
    code: `export const f = (xs: string[], ys: string[], at: number) =>
      xs.map((x, i) => { if (i !== at) return false; return ys.includes(x); });`,
    reason: 'i !== at',
    without: 'i === at',
  },
};

function reportsOn(code: string, file = 'case.tsx') {
  const config = { ...plugin.configs.strict, files: ['**/*.tsx'], languageOptions: { parser } };
  const messages = new Linter().verify(code, config, file);
  expect(messages.filter(({ fatal }) => fatal)).toEqual([]);
  return messages.map(({ message }) => message);
}

it.each(Object.entries(CASES))('is quiet on %s', (_, { code, reason, without }) => {
  expect(reportsOn(code)).toEqual([]);
  expect(reportsOn(code.replaceAll(reason, without))).not.toEqual([]);
});

it('is quiet on a search in a test file', () => {
  const code = 'export const f = (xs: string[], ys: string[]) => xs.filter(x => ys.includes(x));';
  expect(reportsOn(code, 'case.test.tsx')).toEqual([]);
  expect(reportsOn(code)).not.toEqual([]);
});
