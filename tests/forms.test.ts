// Ways to write a fault that take more than its plain spelling to see. Each is quiet once its cause is replaced.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import { expect, it, onTestFinished } from 'vitest';
import plugin from '../rules/index.ts';

const CASES: Record<string, { code: string; cause: string; instead: string }> = {
  'a search of a list whose name ends in "ts"': {
    code: 'export const f = (rows, parents) => rows.map(row => parents.includes(row.name));',
    cause: 'parents',
    instead: 'contents',
  },
  'a search for an id': {
    code: 'export const f = (rows, open) => rows.map(row => open.includes(row.id));',
    cause: 'row.id',
    instead: 'row.prefix',
  },
  'a search that picks what a filter keeps': {
    code: 'export const f = (a, b) => a.filter(x => b.indexOf(x) < 0);',
    cause: 'b.indexOf(x)',
    instead: 'b.text.indexOf(x)',
  },
  'a search in a comparator that is passed by name': {
    code: `export function f(rows: Row[], order: Row[]) {
      const byOrder = (a: Row, b: Row) => order.indexOf(a) - order.indexOf(b);
      return rows.sort(byOrder);
    }`,
    cause: 'rows.sort',
    instead: 'rows.push',
  },
  "a search in a collection's own iteration": {
    code: 'export const f = (rows, gone: Row[]) => rows.reject(row => gone.includes(row));',
    cause: 'reject',
    instead: 'then',
  },
  'a search of what a method lists': {
    code: 'export const f = (rows, graph) => rows.map(row => graph.nodes().find(node => node.id === row.id));',
    cause: 'nodes',
    instead: 'next',
  },
  'an inner loop whose every branch asks for a match': {
    code: `export function f(nodes: Node[], edges: Edge[]) {
      for (const node of nodes)
        for (const edge of edges)
          if (edge.from === node.id) leave(edge);
          else if (edge.to === node.id) enter(edge);
    }`,
    cause: 'if (edge.to === node.id)',
    instead: '',
  },
  'an append for each node of a walk': {
    code: `export function f(tree) {
      let tags = [];
      tree.walk(node => { tags = [...tags, ...node.tags]; });
      return tags;
    }`,
    cause: 'walk',
    instead: 'ready',
  },
  'an append through another name for its holder': {
    code: `export function f(rows: Row[], page) {
      const body = page.body;
      for (const row of rows) body.rows = [...body.rows, row];
    }`,
    cause: '...body.rows',
    instead: '...page.rows',
  },
  'an append to an entry that many iterations look up': {
    code: `export function f(rows: Row[]) {
      const byId = { root: { children: [] as Row[] } };
      for (const row of rows) {
        const parent = byId[row.parent];
        parent.children = [...parent.children, row];
      }
    }`,
    cause: 'byId[row.parent]',
    instead: 'make(row.parent)',
  },
  'an insertion at the front of the last entry': {
    code: `export function f(rows: Row[]) {
      const runs = [{ rows: [] as Row[] }];
      for (const row of rows) {
        const run = runs[runs.length - 1];
        run.rows.unshift(row);
      }
    }`,
    cause: 'runs[runs.length - 1]',
    instead: 'row.run',
  },
  'a drain of an untyped parameter': {
    code: 'export function f(jobs) { while (jobs.length) run(jobs.shift()); }',
    cause: 'f(jobs) {',
    instead: 'f() { const jobs = new Queue();',
  },
  'the removal of all that have one parent': {
    code: `export function f(rows: Row[], id: string) {
      for (let i = rows.length - 1; i >= 0; i--) if (rows[i].parentId === id) rows.splice(i, 1);
    }`,
    cause: 'parentId',
    instead: 'rowId',
  },
  'a search for a field of what a filter tests': {
    code: 'export const f = (rows, o) => rows.filter(row => !o.skip.includes(row.path));',
    cause: 'o.skip',
    instead: 'o.text',
  },
  'an intersection in a loop': {
    code: 'export function f(a, b) { for (const x of a) if (b.includes(x)) use(x); }',
    cause: 'of a',
    instead: 'of words',
  },
  'recursion until a queue gives nothing': {
    code: 'export function run(jobs) { const job = jobs.shift(); if (!job) return; try { job(); } finally { run(jobs); } }',
    cause: '!job',
    instead: 'isLast(job)',
  },
  'a test for a subset': {
    code: 'export const f = (a, b) => a.every(x => b.includes(x));',
    cause: 'b.includes',
    instead: 'b.title.includes',
  },
  'a predicate whose every result asks for a match': {
    code: `export const f = (a: Row[], b: Row[]) => a.map(x => b.find(y => {
      if (y.hidden) return false;
      return y.id ? y.id === x.id : y.name === x.name;
    }));`,
    cause: 'return false',
    instead: 'return true',
  },
  'an inner loop that counts down': {
    code: `export function f(a: Row[], b: Row[], last: number) {
      for (const x of a) {
        let i = b.length;
        while (i--) if (b[i].id === x.id) break;
        last = i;
      }
    }`,
    cause: 'b.length',
    instead: 'last',
  },
  'a search in a bound method': {
    code: `export class Log {
      rows: Row[] = [];
      knows(id: string) { return this.rows.some(row => row.id === id); }
      known(ids: string[]) { return ids.filter(this.knows.bind(this)); }
    }`,
    cause: 'this.rows.some',
    instead: 'this.rows.push',
  },
  'a drain of a variable that held text before': {
    code: `export function f(text: string) {
      text.split(';').forEach(part => {
        part = part.split(',');
        while (part.length) draw(part.splice(0, 2));
      });
    }`,
    cause: 'while',
    instead: 'if',
  },
  'a queue that gains many at its front for each that it loses': {
    code: `export function f(root: Tree) {
      const queue = [root];
      while (queue.length) {
        const node = queue.pop()!;
        for (const next of node.children) queue.unshift(next);
      }
    }`,
    cause: 'node.children',
    instead: '[node.parent]',
  },
};

function reportsOn(code: string, cwd = process.cwd()) {
  const config = { ...plugin.configs.strict, files: ['**/*.ts'], languageOptions: { parser } };
  const messages = new Linter({ cwd }).verify(code, config, path.join(cwd, 'case.ts'));
  expect(messages.filter(({ fatal }) => fatal)).toEqual([]);
  return messages;
}

it.each(Object.entries(CASES))('reports %s, and changes nothing unasked', (_, { code, cause, instead }) => {
  expect(reportsOn(code).map(({ fix }) => fix)).toEqual([undefined]);
  expect(reportsOn(code.replaceAll(cause, instead))).toEqual([]);
});

it('reports a built-in that is applied through an import', () => {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'forms-'));
  onTestFinished(() => fs.rmSync(cwd, { recursive: true }));
  fs.writeFileSync(path.join(cwd, 'shared.ts'), 'export const push = [].push, splice = () => {};');
  const applying = (name: string) =>
    `import { ${name} } from './shared'; export const f = (a, b) => ${name}.apply(a, b);`;
  expect(reportsOn(applying('push'), cwd)).toHaveLength(1);
  expect(reportsOn(applying('splice'), cwd)).toEqual([]);
});
