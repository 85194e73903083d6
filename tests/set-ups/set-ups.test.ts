// Parsers, hosts and compiler options under which a careless fix breaks a project.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import babelParser from '@babel/eslint-parser';
import tsParser from '@typescript-eslint/parser';
import * as astroParser from 'astro-eslint-parser';
import svelteParser from 'svelte-eslint-parser';
import { describe, expect, it } from 'vitest';
import vueParser from 'vue-eslint-parser';
import { load } from '../support/run.ts';
import { scratch } from './scratch.ts';

const ROOT = path.resolve(import.meta.dirname, '../..');
const INPUTS = Object.fromEntries(
  fs
    .readFileSync(path.join(import.meta.dirname, 'inputs.txt'), 'utf8')
    .split(/^=== /m)
    .slice(1)
    .map(entry => [entry.slice(0, entry.indexOf('\n')), entry.slice(entry.indexOf('\n') + 1)]),
);

const babel = syntax => ({
  parser: {
    parseForESLint(text, options) {
      const result = babelParser.parseForESLint(text, options);
      // ESLint 10 calls this, and Babel 7 is older.
      result.scopeManager.addGlobals ??= names => {
        const { set } = result.scopeManager.globalScope;
        for (const name of names)
          if (!set.has(name)) set.set(name, { name, defs: [], identifiers: [], references: [] });
      };
      return result;
    },
  },
  parserOptions: {
    requireConfigFile: false,
    babelOptions: { babelrc: false, configFile: false, parserOpts: { plugins: [syntax] } },
  },
});
const component = parser => ({ parser, parserOptions: { parser: tsParser } });

function outcomeOf(name, languageOptions?, files = {}) {
  return scratch({ ...INPUTS, ...files }).lint(name, { languageOptions });
}

/** In JavaScript the new array would have no annotation. */
const AS_TYPESCRIPT = ': (string | string[])[] = []';

describe('components', () => {
  it.each([
    ['svelte-each.svelte', /\{#each rows\.filter\(r => [\w.]+\(r\)\) as r\}/],
    ['svelte-reactive-declaration.svelte', /\n {2}\$: shown = rows\.filter\(r => ids\.includes\(r\)\);/],
    ['svelte-derived.svelte.js', /\$state\(.*\);\n {2}const uniq = \$derived\(/],
  ])('keeps %s reactive', (name, kept) => {
    expect(outcomeOf(name, component(svelteParser)).output).toMatch(kept);
  });

  it.each([
    ['astro-types.astro', astroParser],
    ['oxlint-lang-ts.vue', vueParser],
    ['vue-generic-before-lang.vue', vueParser],
  ])('notices the TypeScript in %s', (name, parser) => {
    const { messages, output } = outcomeOf(name, component(parser));
    expect(messages).toHaveLength(1);
    expect(output).toContain(AS_TYPESCRIPT);
  });
});

it('fixes components under oxlint without seeing their templates', () => {
  const plugin = path.join(ROOT, 'dist/index.js');
  const rules = { 'list-perf/prefer-is-empty': 'error', 'list-perf/no-quadratic-append': 'error' };
  const project = scratch({ ...INPUTS, '.oxlintrc.json': JSON.stringify({ jsPlugins: [plugin], rules }) });
  const typed = ['astro-types.astro', 'oxlint-lang-ts.vue', 'vue-generic-before-lang.vue'];
  const oxlint = path.join(ROOT, 'node_modules/oxlint/bin/oxlint');
  const { stdout } = spawnSync(process.execPath, [oxlint, '--fix', 'oxlint-astro.astro', ...typed], {
    cwd: project.root,
    encoding: 'utf8',
  });
  expect(stdout).not.toContain('Error running JS plugin');
  expect(project.read('oxlint-astro.astro')).toMatch(/import \{[^}]*\bsize\b/);
  for (const name of typed) expect(project.read(name)).toContain(AS_TYPESCRIPT);
});

describe('Babel', () => {
  it.each(['babel-abstract-crash.ts', 'babel-readonly.ts'])('treats %s as typescript-eslint does', name => {
    const outcome = outcomeOf(name, babel('typescript'));
    expect(outcome.messages).not.toEqual([]);
    expect(outcome).toEqual(outcomeOf(name));
  });

  it.each([
    'export function f(xs: number[]) { let r: $ReadOnlyArray<number> = []; for (const x of xs) r = [...r, x]; return r; }',
    'export const f = (xs: number[]) => xs.reduce((r: $ReadOnlyArray<number>, x) => { g(); return [...r, x]; }, []);',
  ])("does not push to Flow's read-only array in %s", code => {
    const { messages, output } = outcomeOf('flow.js', babel('flow'), { 'flow.js': code });
    expect(messages).toHaveLength(1);
    expect(output).not.toMatch(/\$ReadOnlyArray[^]*push/);
  });
});

it('leaves a line alone where a comment of several lines disables the rule', () => {
  expect(outcomeOf('multiline-disable.js').output).toContain('console.log(size(l) > 0);');
});

it.each([
  'node-stream.js',
  'ramda-placeholder.js',
  'lodash-concat-arguments.js',
  'imm-stack-mutable.ts',
  'next-is-a-foreign-object.js',
  'conditional-field.js',
  'end-in-another-file/cons.js',
])('keeps what %s does', async name => {
  const observe = async code => {
    const log = [];
    const whole = code.replace("import { Nil } from './nil.js';", INPUTS['end-in-another-file/nil.js']);
    const { main } = load(whole, value => log.push(value));
    return main ? await main() : log;
  };
  expect(await observe(outcomeOf(name).output)).toEqual(await observe(INPUTS[name]));
});

describe('compiler options', () => {
  const installed = version => ({ 'node_modules/typescript/package.json': JSON.stringify({ version }) });

  it.each([
    ['noTarget/src/a.ts', '5.9.3', /fromEntries/],
    ['noTargetSet/src/a.ts', '5.9.3', /new Set/],
    ['es5LibNext/src/a.ts', '5.9.3', /\.\.\.new Set|of new Set/],
    ['extendsBackslash/src/a.ts', '6.0.3', /fromEntries/],
    ['refsBare/src/a.ts', '6.0.3', /fromEntries/],
    ['refsSecond/src/a.ts', '6.0.3', /fromEntries/],
    ['refsWithPaths/src/a.ts', '6.0.3', /fromEntries/],
    ['jsconfig/src/a.js', '6.0.3', /fromEntries/],
    ['looseFunctionTypes/src/a.ts', '6.0.3', /acc\.push/],
    ['ts6StrictDefault/src/a.ts', '6.0.3', /\w = \[\]/],
  ])('%s under TypeScript %s does not get %s', (name, version, forbidden) => {
    const { messages, output } = outcomeOf(`tsconfig/${name}`, undefined, installed(version));
    expect(messages).not.toEqual([]);
    expect(output).not.toMatch(forbidden);
  });

  it.each([
    ['noTarget/src/a.ts', /fromEntries/],
    ['noTargetSet/src/a.ts', /new Set/],
  ])('%s under TypeScript 6 gets %s', (name, wanted) => {
    expect(outcomeOf(`tsconfig/${name}`, undefined, installed('6.0.3')).output).toMatch(wanted);
  });
});

it('reads a recursive function with a switch of 1,000 cases', () => {
  const cases = Array.from({ length: 1000 }, (_, index) => `case ${index}: return walk(node.next);`).join('\n');
  const code = `export function walk(node) { if (!node) return 0; switch (node.value) { ${cases} } return 1; }`;
  expect(outcomeOf('switch.js', undefined, { 'switch.js': code }).messages).toHaveLength(1);
});
