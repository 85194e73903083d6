// Other files are parsed only where their text points to a cost. These are long enough to be read line by line.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import plugin from '../rules/index.ts';
import { parseFile } from '../src/project/parse.ts';

vi.mock('../src/project/parse.ts', { spy: true });
beforeEach(() => void vi.clearAllMocks());

const PADDING = `/* ${'padding '.repeat(300)} */\n`;

function lintBeside(code, others) {
  const cwd = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'previews-')));
  onTestFinished(() => fs.rmSync(cwd, { recursive: true }));
  for (const [name, text] of Object.entries(others)) fs.writeFileSync(path.join(cwd, name), PADDING + text);
  const config = [plugin.configs.strict, { files: ['**/*.ts'], languageOptions: { parser } }];
  const messages = new Linter({ cwd }).verify(code, config, path.join(cwd, 'user.ts'));
  const parsed = vi.mocked(parseFile).mock.calls.map(([file]) => path.basename(file));
  return { rules: messages.map(({ ruleId }) => ruleId), parsed };
}

const walk = first => `
    let n = 0;
    for (let cell = ${first}; cell; cell = cell.next) n++;
    return n;`;
const classWith = members => `export class List {\n  head = null;\n  ${members}\n}`;
const LIST = classWith(`size() {${walk('this.head')}\n  }`);
const asking = (count, imported = '{ List }') =>
  `import ${imported} from './list';\nexport const f = xs => ${count} === 0;`;
const OF_LIST = asking('new List().size()');
const OF_CELLS = asking('size(xs)', '{ size }');

it.each([
  ['a method', OF_LIST, { 'list.js': LIST }],
  ['a method with Windows line ends', OF_LIST, { 'list.js': LIST.replaceAll('\n', '\r\n') }],
  ['a brace on its own line', OF_LIST, { 'list.js': classWith(`size()\n  {${walk('this.head')}\n  }`) }],
  ['a comment after the brace', OF_LIST, { 'list.js': classWith(`size() { // O(n)${walk('this.head')}\n  }`) }],
  ['a field', OF_LIST, { 'list.ts': classWith(`public size = (): number => {${walk('this.head')}\n  };`) }],
  ['a getter', asking('new List().size'), { 'list.js': LIST.replace('size', 'get size') }],
  ['a name that tells nothing', asking('new List().tally()'), { 'list.js': LIST.replace('size', 'tally') }],
  ['code without spaces', OF_LIST, { 'list.js': LIST.replaceAll(' = ', '=').replaceAll(' {', '{') }],
  [
    'a prototype',
    OF_LIST,
    {
      'list.js': `export function List() {\n  this.head = null;\n}\nList.prototype.size = function () {${walk('this.head')}\n};`,
    },
  ],
  [
    'an iterator',
    OF_LIST,
    {
      'list.js': classWith(
        '*[Symbol.iterator]() {\n    for (let c = this.head; c; c = c.next) yield c.value;\n  }\n  size() {\n    return [...this].length;\n  }',
      ),
    },
  ],
  [
    'a base class',
    OF_LIST,
    { 'list.js': "import { List as Base } from './base';\nexport class List extends Base {}", 'base.js': LIST },
  ],
  [
    'a wrapper',
    OF_LIST,
    {
      'list.js':
        "import { List as Inner } from './inner';\nexport class List {\n  items = new Inner();\n  size() {\n    return this.items.size();\n  }\n}",
      'inner.js': LIST,
    },
  ],
  [
    'a function behind a barrel',
    OF_CELLS,
    { 'list.js': "export * from './cells';", 'cells.js': `export function size(xs) {${walk('xs')}\n}` },
  ],
  ['a renamed export', OF_CELLS, { 'list.js': `function tally(xs) {${walk('xs')}\n}\nexport { tally as size };` }],
  ['an alias', OF_CELLS, { 'list.js': `function tally(xs) {${walk('xs')}\n}\nexport const size = tally;` }],
  ['a default export', asking('size(xs)', 'size'), { 'list.js': `export default function (xs) {${walk('xs')}\n}` }],
  ['a recursion', OF_CELLS, { 'list.js': 'export const size = xs =>\n  xs === null ? 0 : 1 + size(xs.tail);' }],
  [
    'parameters on their own lines',
    OF_CELLS,
    { 'list.ts': `export const size = <T,>(\n  xs: Cell<T> | null,\n): number => {${walk('xs')}\n};` },
  ],
  [
    'a fold in a third file',
    OF_CELLS,
    {
      'list.js': "import { foldl } from './fold';\nexport const size = xs => foldl(n => n + 1, 0, xs);",
      'fold.js':
        'export function foldl(f, z, xs) {\n  for (let c = xs; c; c = c.tail) z = f(z, c.head);\n  return z;\n}',
    },
  ],
])('finds a count in %s', (_, code, others) => {
  expect(lintBeside(code, others).rules).toEqual(['list-perf/prefer-is-empty']);
});

it('parses no module for a function that does not walk, loop, search or copy', () => {
  const others = {
    'list.js': `export function last(xs) {${walk('xs')}\n}\nexport function size(xs) {\n  return xs.count;\n}`,
    'option.js': 'export function map(option, f) {\n  return option === null ? null : f(option);\n}',
  };
  const code = `import { size } from './list';
    import { map } from './option';
    export function f(xs, ys) {
      for (const y of ys) if (size(xs) === 0) map(y, each => size(xs, each));
    }`;
  expect(lintBeside(code, others)).toEqual({ rules: [], parsed: [] });
});
