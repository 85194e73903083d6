// Ways to write a fault that take more than its plain spelling to see. Each is quiet once its cause is replaced.
import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import { expect, it } from 'vitest';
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
};

function reportsOn(code: string) {
  const config = { ...plugin.configs.strict, files: ['**/*.ts'], languageOptions: { parser } };
  const messages = new Linter().verify(code, config, 'case.ts');
  expect(messages.filter(({ fatal }) => fatal)).toEqual([]);
  return messages;
}

it.each(Object.entries(CASES))('reports %s, and changes nothing unasked', (_, { code, cause, instead }) => {
  expect(reportsOn(code).map(({ fix }) => fix)).toEqual([undefined]);
  expect(reportsOn(code.replaceAll(cause, instead))).toEqual([]);
});
