import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, expect, it } from 'vitest';
import plugin from '../rules/index.ts';

const FILES = {
  'catalog.ts': `export class Catalog {
  private items: { id: string }[] = [];
  #log: string[] = [];
  byId(
    id: string,
  ) {
    return this.items.find(item => item.id === id);
  }
  has = (id: string): boolean => this.byId(id) !== undefined;
  note(line: string) {
    this.#log = [...this.#log, line];
  }
  trail(path: string[], id: string) {
    path = [...path, id];
    console.log(path);
  }
}
export default function contains(list, value) {
  return list.includes(value);
}
export const withItem = (state: { items: string[] }, item: string) => ({ ...state, items: [...state.items, item] });
`,
  'service.ts': `import { Catalog } from './catalog';
export function isKnown(catalog: Catalog, id: string) {
  return catalog.has(id);
}
export function check(catalog: Catalog, id: string) {
  return isKnown(catalog, id);
}
`,
  'index.ts': `export * from './catalog';
export * from './service';
`,
  'lists.js': `exports.addOnce = function (list, item) {
  if (list.indexOf(item) === -1) list.push(item);
};
`,
};
const HEAD = `import { Catalog, check, isKnown, withItem } from './index';
import contains from './catalog';
const { addOnce } = require('./lists');
export function run(catalog: Catalog, catalogs: Catalog[], ids: string[], all: string[], text: string) {`;

const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'costs-'));
for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(path.join(cwd, name), text);
afterAll(() => fs.rmSync(cwd, { recursive: true }));

function messagesIn(code) {
  const config = [plugin.configs.strict, { files: ['**/*.ts'], languageOptions: { parser } }];
  const messages = new Linter({ cwd }).verify(`${HEAD}\n${code}\n}`, config, path.join(cwd, 'main.ts'));
  return messages.map(({ message }) => message);
}

const chainsIn = code => messagesIn(code).map(message => message.split(' on every iteration')[0]);

it.each([
  ['ids.map(id => catalog.byId(id))', '`byId` searches `this.items` (catalog.ts:7)'],
  ['ids.filter(catalog.has)', '`has` calls `byId`, which searches `this.items` (catalog.ts:7)'],
  [
    'ids.filter(id => isKnown(catalog, id))',
    '`isKnown` calls `has`, which calls `byId`, which searches `this.items` (catalog.ts:7)',
  ],
  ['ids.filter(id => contains(all, id))', '`contains` searches `list` (catalog.ts:19)'],
  ['for (const id of ids) addOnce(all, id)', '`addOnce` searches `list` (lists.js:2)'],
  ['for (const id of ids) catalog.note(id)', '`note` copies `this.#log` (catalog.ts:11)'],
  ['ids.reduce((state, id) => withItem(state, id), { items: all })', '`withItem` copies `state.items` (catalog.ts:21)'],
])('names the way from %s to its cost in another file', (code, chain) => {
  expect(chainsIn(code)).toEqual([chain]);
});

it.each([
  ['another receiver on each iteration', 'catalogs.map((each, index) => each.byId(ids[index]))'],
  ['a string', 'ids.filter(id => contains(text, id))'],
  ['a few iterations', "['a', 'b'].map(id => catalog.byId(id))"],
  ['a fourth call', 'ids.filter(id => check(catalog, id))'],
  ['a copy that the callee keeps to itself', 'for (const id of ids) catalog.trail(all, id)'],
  ['a copy of the same original each time', 'ids.map(id => withItem({ items: all }, id))'],
])('is quiet on %s', (_, code) => {
  expect(chainsIn(code)).toEqual([]);
});

it.each([
  [
    'ids.map(id => pods.find(pod => pod.meta.name === id))',
    'Keep its elements in a Map by `meta.name`, and call `get`.',
  ],
  ['ids.map(id => pods?.find(pod => pod.id === id))', 'Keep its elements in a Map by `id`, and call `get`.'],
  [
    'pods.map(a => pods.find(b => b.kind === a.kind && a.name === b.name))',
    'Keep its elements in a Map by `kind` and `name`, and call `get`.',
  ],
  ['ids.filter(id => pods.map(pod => pod.id).includes(id))', "Keep each element's `id` in a Set, and call `has`."],
  ['ids.filter(id => pods.some(pod => keyOf(pod) === id))', 'Keep what is compared in a Set, and call `has`.'],
  [
    'function drop(id: string) { const at = all.indexOf(id); all.splice(at, 1); } for (const id of ids) drop(id);',
    'Keep its elements in a Set and call `delete`, or count them in a Map if they repeat.',
  ],
  [
    'function has(id: string) { const known = new Set(all); return known.has(id); } ids.filter(id => has(id));',
    'Build the Set or Map once, before the loop.',
  ],
])('gives a remedy that fits %s', (code, remedy) => {
  const messages = messagesIn(`const pods: Pod[] = load(); ${code}`);
  expect(messages.map(message => message.split(' time. ')[1])).toEqual([remedy]);
});
