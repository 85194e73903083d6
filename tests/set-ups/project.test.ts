// What the analyses learn from a file's surroundings, without the type checker.
import fs from 'node:fs';
import { format } from 'prettier';
import { describe, expect, it } from 'vitest';
import { lineWidthOf } from '../../src/project/formatter.ts';
import { canIterate, libraryYear } from '../../src/project/target.ts';
import { textOf } from '../../src/syntax/file.ts';
import { definitionOf } from '../../src/values/definitions.ts';
import { likelyCalleeOf } from '../../src/values/makers.ts';
import { mayBeOverridden } from '../../src/values/overrides.ts';
import { shapeOf } from '../../src/values/shape-of.ts';
import { scratch } from './scratch.ts';

const kinds = node => [...new Set(shapeOf(node).map(({ kind }) => kind))].sort().join('|');
const nameOf = node => definitionOf(node)?.id?.name;

describe('imports', () => {
  it.each([
    ["import { a } from './m.js'; ask(a)", { 'm.ts': 'export function found() {}\nexport { found as a }' }],
    ["import a from './m'; ask(a)", { 'm/index.js': 'export default class found {}' }],
    ["import * as m from './m'; ask(m.found)", { 'm.js': "export * from './n'", 'n.js': 'export function found() {}' }],
    [
      "import { n } from './m'; ask(n.found)",
      { 'm.js': "export * as n from './n'", 'n.js': 'export function found() {}' },
    ],
    ["const { a } = require('./m'); ask(a)", { 'm.js': 'function found() {}\nmodule.exports = { a: found }' }],
    ["ask(require('./m').a)", { 'm.js': "module.exports = require('./n')", 'n.js': 'exports.a = function found() {}' }],
    ["import a from './m.cjs'; ask(a)", { 'm.cjs': 'module.exports = class found {}' }],
    [
      "import { found } from '@/m'; ask(found)",
      {
        'tsconfig.json': '{"compilerOptions":{"paths":{"@/*":["./src/*"]}}}',
        'src/m.ts': 'export function found() {}',
      },
    ],
  ])('follows %s', (code, files) => {
    expect(scratch({ ...files, 'a.ts': code }).ask('a.ts', nameOf)).toEqual(['found']);
  });

  it.each([
    ['a method assigns it', 'module.exports = { a: function found() {}, use(f) { this.a = f } }'],
    ['its object is assigned to', 'const api = { a: function found() {} }\nmodule.exports = api\napi.a = other'],
    ['a spread follows it', 'module.exports = { a: function found() {}, ...base }'],
    ['a computed key follows it', 'module.exports = { a: function found() {}, [name]: other }'],
    ['exports are set by key', 'exports.a = function found() {}\nexports[name] = other'],
    ['others are assigned over it', 'exports.a = function found() {}\nObject.assign(exports, others)'],
    [
      'another branch exports something else',
      'module.exports = { a: function found() {} }\nif (x) module.exports = make()',
    ],
    ['the importer assigns it', 'exports.a = function found() {}', 'm.a = other;'],
  ])('does not follow a CommonJS export where %s', (_, text, more = '') => {
    const project = scratch({ 'm.js': text, 'a.js': `const m = require('./m'); ${more} ask(m.a)` });
    expect(project.ask('a.js', nameOf)).toEqual([undefined]);
  });

  it('reads a workspace package before it is built, and not an installed one', () => {
    const project = scratch({
      'packages/own/package.json': '{"main":"dist/index.js"}',
      'packages/own/src/index.js': 'export function a() {}',
      'node_modules/other/index.js': 'export function b() {}',
      'a.js': "import { a } from 'own'; import { b } from 'other'; ask(a); ask(b)",
    });
    fs.symlinkSync(project.at('packages/own'), project.at('node_modules/own'), 'junction');
    expect(project.ask('a.js', nameOf)).toEqual(['a', undefined]);
  });

  it.each([
    ['missing', {}],
    ['unparsable', { 'm.js': 'export function a( {' }],
    ['huge', { 'm.js': `export function a() {}${'\n'.repeat(400_000)}` }],
    ['cyclic', { 'm.js': "export * from './n'", 'n.js': "export * from './m'" }],
    ['long-chained', { 'm.js': `export function a() {}\nx = ${'a+'.repeat(140_000)}a` }],
    ['deeply nested', { 'm.js': `export function a() {}\nx = ${'['.repeat(100_000)}${']'.repeat(100_000)}` }],
  ])('learns nothing from a %s file', (_, files) => {
    expect(scratch({ ...files, 'a.js': "import { a } from './m'; ask(a)" }).ask('a.js', nameOf)).toEqual([undefined]);
  });

  it('sees an edit to a file that the imported one leans on', () => {
    const code = "import type { P } from './m'; (p: P) => ask(p.ids)";
    const project = scratch({
      'a.ts': code,
      'b.ts': code,
      'm.ts': "import type { Ids } from './n'; export interface P { ids: Ids }",
      'n.ts': 'export type Ids = string[]',
    });
    expect(project.ask('a.ts', kinds)).toEqual(['array']);
    project.write('n.ts', 'export type Ids = Set<string>');
    expect(project.ask('b.ts', kinds)).toEqual(['set']);
    project.write('n.ts', 'export type Ids = string');
    expect(project.ask('b.ts', kinds)).toEqual(['string']);
  });
});

describe('a run over several files', () => {
  const user = "import { far } from './barrel.js'; import { other } from './other.js'; ask(far); ask(other)";
  const files = {
    'first.js': user,
    'second.js': user,
    'barrel.js': "export { far } from './far.js'",
    'far.js': "import { other } from './other.js'; export function far() {} ask(other)",
    'other.js': 'export function other() {}',
  };

  it('drops the trees that lean on a linted file, and keeps the rest', () => {
    const { ask } = scratch(files);
    const [far, other] = ask('first.js', definitionOf);
    ask('far.js', definitionOf);
    const [farAgain, otherAgain] = ask('second.js', definitionOf);
    expect(farAgain.id.name).toBe('far');
    expect(farAgain).not.toBe(far);
    expect(otherAgain).toBe(other);
  });

  it('drops a tree that has long gone unused', () => {
    const { ask, write } = scratch(files);
    const [far] = ask('first.js', definitionOf);
    for (let index = 0; index < 60; index++) {
      write(`${index}.js`, files['far.js']);
      ask(`${index}.js`, definitionOf);
    }
    expect(ask('second.js', definitionOf)[0]).not.toBe(far);
  });
});

describe('shapes', () => {
  it.each([
    ['a.js', 'class A { constructor() { this.xs = []; } f() { ask(this.xs); } }', 'array'],
    ['a.js', 'class A { constructor(on) { if (on) this.xs = []; } f() { ask(this.xs); } }', 'array|nullish'],
    ['a.ts', 'class A { xs!: number[]; f() { ask(this.xs); } }', 'array|nullish'],
    ['a.ts', '(rows: number[][], i: number) => ask(rows[i])', 'array|nullish'],
    ['a.ts', '(rows: number[][]) => { for (let i = 0; i < rows.length; i++) ask(rows[i]); }', 'array'],
    ['a.ts', '(p: Partial<{ xs: number[] }>) => ask(p.xs)', 'array|nullish'],
    ['a.ts', '(key: keyof { a: 1; b: 2 }) => ask(key)', 'string'],
    ['a.ts', 'type A = A | A[] | A; (a: A) => ask(a)', 'array|unknown'],
    ['a.js', '/** @param {string[]} xs */ function f(xs) { ask(xs); }', 'array'],
    ['a.js', '/** @param {Array.<string>} [xs] */ function f(xs) { ask(xs); }', 'array|nullish'],
    ['a.js', '/** @param {string[]} xs */ function f(xs) { if (Array.isArray(xs)) g(); ask(xs); }', 'unknown'],
  ])('%s: %s is %s', (name, code, expected) => {
    expect(scratch({ [name]: code }).ask(name, kinds)).toEqual([expected]);
  });

  it.each([
    ['xs => { xs.map(f); ask(xs); }', 'array'],
    ['o => ask(o.items.filter(f))', 'array'],
    ['ids => { ids.includes(y); ask(ids); }', 'array'],
    ['text => { text.includes(y); ask(text); }', 'unknown'],
    ['xs => { xs.includes(y); xs.trim(); ask(xs); }', 'unknown'],
    ['xs => { xs.forEach(f); xs.size; ask(xs); }', 'unknown'],
    ["import { from } from 'rxjs'; ask(from(a).map(f))", 'unknown'],
  ])('under assumeArrays, %s is %s', (code, expected) => {
    const project = scratch({ 'a.js': code });
    expect(project.ask('a.js', kinds, { settings: { assumeArrays: true } })).toEqual([expected]);
    expect(project.ask('a.js', kinds)).toEqual(['unknown']);
  });
});

describe('methods', () => {
  it.each([
    'ask(new L().size)',
    'function f(list) { ask(list.size); } f(new L());',
    'class T { constructor() { this.buckets = []; } add(i) { this.buckets[i] = new L(); } f(i) { ask(this.buckets[i].size); } }',
    'const all = Array.from({ length: 9 }, () => new L()); for (const list of all) ask(list.size);',
  ])('finds the body on the prototype in %s', code => {
    const project = scratch({ 'a.js': `function L() {}\nL.prototype.size = () => 7;\n${code}` });
    expect(project.ask('a.js', node => textOf(likelyCalleeOf(node)))).toEqual(['() => 7']);
  });

  it.each([
    ['class A { m() { ask(this.m); } }', false],
    ['export class A { m() { ask(this.m); } }', true],
    ['export class A { private m() { ask(this.m); } }', false],
    ['class A { m() { ask(this.m); } } class B extends A { m() {} }', true],
    ['class A { m() {} } class B extends A { m() {} } const a: A = new B(); ask(a.m)', true],
    ['interface A { m(): void } (a: A) => ask(a.m)', true],
  ])('in %s, being overridden is %s', (code, expected) => {
    expect(scratch({ 'a.ts': code }).ask('a.ts', mayBeOverridden)).toEqual([expected]);
  });
});

it.each([
  [{ 'tsconfig.json': '{"compilerOptions":{"target":"es5","lib":["es2020"]}}' }, [2020, false]],
  [{ 'tsconfig.json': '{"compilerOptions":{"target":"es5","downlevelIteration":true}}' }, [5, true]],
  [{ 'tsconfig.json': '{"extends":"not-installed"}' }, [2015, true]],
])('reads the target from %j', (files, expected) => {
  const project = scratch({ ...files, 'src/a.ts': 'ask(0)' });
  expect(project.ask('src/a.ts', (_, file) => [libraryYear(file), canIterate(file)])).toEqual([expected]);
});

it.each([
  [{}, undefined],
  [{ '.prettierrc': '{}' }, 80],
  [{ '.prettierrc': '{}', '.prettierignore': '# built\nsrc/\n' }, undefined],
  [{ '.prettierrc': '{}', '.prettierignore': '*.*\n!*.ts\n' }, 80],
  [{ '.prettierrc': 'semi: false\nprintWidth: 100 # wide' }, 100],
  [
    { '.prettierrc.yml': "printWidth: 90\noverrides:\n  - files:\n      - '*.ts'\n    options:\n      printWidth: 70" },
    70,
  ],
  [{ '.prettierrc.json': '{"overrides":[{"files":"src/**/*.{js,ts}","options":{"printWidth":60}}]}' }, 60],
  [{ 'package.json': '{"prettier":{"printWidth":110}}' }, 110],
  [{ 'prettier.config.js': 'const config = { printWidth: 95 };\nexport default config;\nthrow 0;' }, 95],
  [{ '.prettierrc.cjs': "module.exports = { ...require('./base.json') }", 'base.json': '{"printWidth":88}' }, 88],
  [{ '.prettierrc': '{}', '.editorconfig': '[*]\nmax_line_length = 120\n[*.md]\nmax_line_length = 50' }, 120],
  [{ 'biome.json': '{"linter":{}}' }, 80],
  [{ 'biome.jsonc': '{ // wide\n"formatter":{"lineWidth":90},"javascript":{"formatter":{"lineWidth":100}},}' }, 100],
  [{ 'biome.json': '{"formatter":{"lineWidth":90}}', 'src/biome.json': '{"root":false}' }, 90],
  [{ 'biome.json': '{"formatter":{"enabled":false}}' }, undefined],
  [{ 'biome.json': '{}', '.prettierrc': 'printWidth: 70' }, 70],
  [{ '.oxfmtrc.json': '{}' }, 100],
])('reads the line width from %j', (files, expected) => {
  expect(scratch({ ...files, 'src/a.ts': 'ask(0)' }).ask('src/a.ts', (_, file) => lineWidthOf(file))).toEqual([
    expected,
  ]);
});

it.each([
  ['{"extends":"@missing/tsconfig"}', /^Use `flatMap` \(safe if the compiler's `lib` includes ES2019\)$/],
  ['{"compilerOptions":{"target":"es2017","strict":true}}', /^Push to `all` \(loops inside the reducer/],
])('suggests a repair of a fold where `flatMap` may be too new: %s', (config, wording) => {
  const code = 'export const f = (xs: { ids: number[] }[]) => xs.reduce<number[]>((all, x) => [...all, ...x.ids], []);';
  const { messages, output } = scratch({ 'tsconfig.json': config, 'a.ts': code }).lint('a.ts');
  expect(output).toBe(code);
  expect(messages[0].suggestions[0].desc).toMatch(wording);
});

it.each([
  ['printWidth: 50', 'rows.reduce(\n    (max, row) => Math.max(max, row),\n    -Infinity,\n  )'],
  ['printWidth: 50\ntrailingComma: "es5"', '-Infinity\n  )'],
])('follows Prettier where the file shows no habit: %j', (config, expected) => {
  const code = 'export function widest(rows: number[]) {\n  return Math.max(...rows);\n}\n';
  expect(scratch({ '.prettierrc': config, 'a.ts': code }).lint('a.ts').output).toContain(expected);
});

it.each([
  [{}, '(row) =>'],
  [{ '.prettierrc': 'arrowParens: avoid' }, '(row =>'],
])('writes a lone parameter as %j asks', (files, expected) => {
  const code = 'export function add(all: number[], rows: number[]) {\n  all.push(...rows);\n}\n';
  expect(scratch({ ...files, 'a.ts': code }).lint('a.ts').output).toContain(expected);
});

it('gives each list of a long literal a line where no width is set', () => {
  const [first, second] = ['theRowsOfTheFirstPage', 'theRowsOfTheSecondPage'];
  const code = `export function f(${first}: number[], ${second}: number[]) {\n  const all: number[] = [];\n  all.push(...${first}, ...${second});\n  return all;\n}\n`;
  expect(scratch({ 'a.ts': code }).lint('a.ts').output).toContain(`[\n    ...${first},\n    ...${second},\n  ];`);
});

it('joins a callback only together with its call', () => {
  const code = [
    'export function keep(rows: { id: string }[], ids: string[]) {',
    '  const kept = rows.filter((row) =>',
    '    ids.includes(row.id),',
    '  ) as unknown as object[];',
    '  return kept;',
    '}\n',
  ].join('\n');
  const { output } = scratch({ '.prettierrc': 'printWidth: 64', 'a.ts': code }).lint('a.ts');
  expect(output).toContain('rows.filter((row) =>\n    idSet.has(row.id),\n  ) as');
});

it.each([
  [
    'export function widest(measuredRows: { width: number }[], on: boolean) {\n    return on\n        ? Math.max(...measuredRows.map((row) => row.width))\n        : 0;\n}\n',
  ],
  [
    'export function owners(users: { id: string; name: string; age: number }[]) {\n    const ids = users.map((user) => user.name);\n    return ids.map((id) => users.find((user) => user.id === id));\n}\n',
  ],
  [
    'export function depth(root: { level: number }, deepestLevel: number) {\n    const queue = [root];\n    while (queue.length > 0 && queue[0].level <= deepestLevel) {\n        const { level } = queue.shift()!;\n        queue.push({ level: level + 1 }, { level: level + 2 });\n    }\n}\n',
  ],
  [
    'export function count(rows: string[], wantedNames: string[], on: boolean) {\n    let total = 0;\n    for (const row of rows) {\n        if (on && row.length > 123456789 && wantedNames.indexOf(row) > -1) {\n            total++;\n        }\n    }\n    return total;\n}\n',
  ],
])('leaves %j as Prettier would', async code => {
  const { output } = scratch({ '.prettierrc': 'printWidth: 76', 'a.ts': code }).lint('a.ts');
  expect(output).not.toBe(code);
  expect(output).toBe(await format(output, { parser: 'typescript', printWidth: 76, tabWidth: 4 }));
});

it.each([
  [60, true],
  [10, false],
])('takes the width from a file of %i short lines: %s', (count, isWrapped) => {
  const filler = Array.from({ length: count }, (_, index) => `export const n${index} = ${index};\n`).join('');
  const code = `export const widthOfTheWidest = (allRows: number[]) => Math.max(...allRows);\n${filler}`;
  const { output } = scratch({ 'a.ts': code }).lint('a.ts');
  expect(output).toContain('.reduce(');
  expect(output.split('\n').every(line => line.length <= 80)).toBe(isWrapped);
});

it.each([
  [true, 'Map<string | undefined, Row>'],
  [false, 'Map<string, Row>'],
])('gives a table the type of its keys where `noUncheckedIndexedAccess` is %s', (noUncheckedIndexedAccess, type) => {
  const code = `interface Row { id: string }
export function f(rows: Row[], byName: Record<string, string>) {
  const keys = Object.keys(byName).map(name => byName[name]);
  for (const key of keys) console.log(rows.find(row => row.id === key));
}`;
  const config = JSON.stringify({ compilerOptions: { target: 'es2022', strict: true, noUncheckedIndexedAccess } });
  expect(scratch({ 'tsconfig.json': config, 'a.ts': code }).lint('a.ts').output).toContain(type);
});
