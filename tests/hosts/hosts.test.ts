// The packed plugin, tried in each place where people lint.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import plugin from '../../rules/index.ts';
import { CASES } from '../support/cases.ts';
import { blocksOf } from '../support/docs.ts';
import { applyFix, lint } from '../support/lint.ts';
import { CONSUMER, COUNTED, STORED } from './imported-list.ts';
import { startEditor } from './language-server.ts';
import { HOME, must, pack, ROOT, run, scratch } from './scratch.ts';

const ORDERS = fs.readFileSync(path.join(ROOT, 'docs/examples/orders.js'), 'utf8');
const PLAYLIST = fs.readFileSync(path.join(ROOT, 'docs/examples/playlist.ts'), 'utf8');
const linesOf = (name, messages) =>
  messages.map(({ line, column, ruleId }) => `${name}:${line}:${column} ${ruleId}`).sort();
const EXPECTED = lint(ORDERS, { mode: 'js', folder: HOME });
const STRICT = linesOf('orders.js', EXPECTED.messages);
const RECOMMENDED = STRICT.filter(line => line.split(' ')[1] in plugin.configs.recommended.rules);
const TSC = path.join(ROOT, 'node_modules/.bin/tsc');
const TYPE_CHECK = ['--noEmit', '--strict', '--module', 'nodenext', '--skipLibCheck', 'eslint.config.mts'];

/** The block of the manual that starts with a comment naming this file. */
const documented = (page, file) => blocksOf(page).find(({ code }) => code.startsWith(`// ${file}\n`)).code;

const CONFIGS = {
  'eslint.config.mjs': documented('README.md', 'eslint.config.mjs'),
  'eslint.config.cjs': documented('docs/hosts.md', 'eslint.config.cjs'),
  'eslint.config.mts': documented('docs/settings.md', 'eslint.config.mts'),
};

let tarball;
beforeAll(() => {
  tarball = pack();
});
afterAll(() => fs.rmSync(HOME, { recursive: true, force: true }));

function expectFixes(project, ...args) {
  project.write({ 'src/orders.js': ORDERS });
  expect(project.findings(...args, 'src/orders.js')).toEqual(STRICT);
  project.findings(...args, '--fix', 'src/orders.js');
  expect(project.read('src/orders.js')).toBe(EXPECTED.output);
}

describe.each([
  ['10, by npm', 'eslint@10.17.0', undefined],
  ['9, by pnpm', 'eslint@9.39.5', ['npx', '--yes', 'pnpm@10.34.10', 'add', '--save-dev']],
])('ESLint %s, without TypeScript', (name, eslint, installer) => {
  let project;
  beforeAll(() => {
    project = scratch(name.split(',')[0], [tarball, eslint, 'jiti@2.7.0'], installer);
    project.write({ ...CONFIGS, 'src/orders.js': ORDERS });
  });

  it('reads a config of each kind', () => {
    expect(project.has('typescript')).toBe(false);
    expect(project.findings('-c', 'eslint.config.mjs', 'src')).toEqual(RECOMMENDED);
    expect(project.findings('-c', 'eslint.config.mts', 'src')).toEqual(STRICT.filter(line => !line.includes('drain')));
    expectFixes(project, '-c', 'eslint.config.cjs');
  });

  it('follows an import, with the dependencies that were installed with it', () => {
    project.write({ 'imports/queue.js': COUNTED, 'imports/consumer.js': CONSUMER });
    expect(project.findings('--fix', 'imports/consumer.js')).toEqual([]);
    expect(project.read('imports/consumer.js')).not.toContain('size()');
  });

  it('type-checks the config, its options and its settings', () => {
    expect(run(project.folder, TSC, ...TYPE_CHECK).all).toBe('');
    project.write({
      'eslint.config.mts': CONFIGS['eslint.config.mts']
        .replace('shift:', 'shfit:')
        .replace('assumePlainKeys', 'plainKeys'),
    });
    expect(run(project.folder, TSC, ...TYPE_CHECK).all).toMatch(/(?=[^]*'shfit')(?=[^]*'plainKeys')/);
  });

  it('gives the same findings with --cache and --concurrency', () => {
    project.write(Object.fromEntries([1, 2, 3, 4].map(n => [`many/${n}.js`, ORDERS])));
    const plain = project.findings('many');
    expect(plain).toHaveLength(4 * RECOMMENDED.length);
    for (const flags of [['--cache'], ['--cache'], ['--concurrency', '2']])
      expect(project.findings(...flags, 'many')).toEqual(plain);
  });
});

it('ESLint 8.57 reads both presets from .eslintrc', () => {
  const project = scratch('8', [tarball, 'eslint@8.57.1']);
  const config = documented('docs/hosts.md', '.eslintrc.json');
  project.write({
    '.eslintrc.json': config,
    'strict.json': config.replace('legacy-recommended', 'legacy-strict'),
    'src/orders.js': ORDERS,
  });
  expect(project.findings('src')).toEqual(RECOMMENDED);
  expectFixes(project, '--no-eslintrc', '-c', 'strict.json');
});

describe('oxlint, without ESLint', () => {
  let project;
  const oxlint = (...args) => project.run('oxlint', '-A', 'correctness', ...args);
  function findingsIn({ stdout, all }) {
    if (!stdout.startsWith('{')) throw new Error(all);
    return JSON.parse(stdout)
      .diagnostics.map(
        ({ filename, code, message, labels: [label] }) =>
          `${path.basename(filename)}:${label?.span.line}:${label?.span.column} ${code?.replace(/\((.*)\)/, '/$1') ?? message}`,
      )
      .sort();
  }
  const findings = (...args) => findingsIn(oxlint('-f', 'json', ...args));

  beforeAll(() => {
    project = scratch('oxlint', [tarball, 'oxlint@1.98.0']);
    const config = documented('docs/hosts.md', '.oxlintrc.json');
    project.write({
      '.oxlintrc.json': config.replace('oxlint-recommended', 'oxlint-strict'),
      'recommended.json': config.replace('oxlint-strict', 'oxlint-recommended'),
      'orders.js': ORDERS,
    });
  });

  it('extends either preset', () => {
    expect(project.has('eslint')).toBe(false);
    expect(findings('orders.js')).toEqual(STRICT);
    expect(findings('-c', 'recommended.json', 'orders.js')).toEqual(RECOMMENDED);
  });

  it('extends a preset from a config in TypeScript, on Node 24', () => {
    project.write({
      'typed.config.mts': `import { strict } from 'eslint-plugin-list-perf/oxlint';
import { defineConfig } from 'oxlint';
export default defineConfig({ extends: [strict] });`,
    });
    expect(run(project.folder, TSC, ...TYPE_CHECK.with(-1, 'typed.config.mts')).all).toBe('');
    const args = ['node_modules/oxlint/bin/oxlint', '-c', 'typed.config.mts', '-f', 'json', 'orders.js'];
    expect(findingsIn(run(project.folder, 'npx', '--yes', 'node@24', ...args))).toEqual(STRICT);
  });

  it('follows an import', () => {
    project.write({ 'imports/queue.js': COUNTED, 'imports/consumer.js': CONSUMER });
    expect(findings('imports/consumer.js')).toEqual([expect.stringContaining('prefer-is-empty')]);
    project.write({ 'imports/queue.js': STORED });
    expect(findings('imports/consumer.js')).toEqual([]);
  });

  it('finds and fixes what ESLint does without types', { timeout: 400_000 }, () => {
    fs.cpSync(path.join(ROOT, 'tests/fixtures'), path.join(project.folder, 'src'), { recursive: true });
    const linter = new Linter({ cwd: project.folder });
    const config = [plugin.configs.strict, { files: ['**/*.ts'], languageOptions: { parser } }];
    const cases = CASES.filter(
      ({ modes, settings }) => modes[0] !== 'typed' && !Object.values(settings).some(Boolean),
    ).map(({ code, modes: [mode] }, index) => {
      const name = `src/${index}.${mode === 'js' ? 'js' : 'ts'}`;
      const module = /^(?:export|import) /m.test(code) ? code : `${code}export {};\n`;
      project.write({ [name]: module });
      const args = [module, config, path.join(project.folder, name)];
      return { name, messages: linter.verify(...args), output: linter.verifyAndFix(...args).output };
    });
    const names = cases.map(({ name }) => name);
    expect(findings(...names)).toEqual(
      cases.flatMap(({ name, messages }) => linesOf(path.basename(name), messages)).sort(),
    );
    // oxlint makes one pass in each run.
    for (let pass = 0; pass < 4; pass++) oxlint('--fix', ...names);
    for (const { name, output } of cases) expect.soft(project.read(name), name).toBe(output);
  });
});

it('works beside TypeScript 7, and on Node 22 and 24', () => {
  const project = scratch('typescript-7', [tarball, 'eslint@10.17.0', 'typescript@7.1.2']);
  project.write({
    'eslint.config.cjs': CONFIGS['eslint.config.cjs'],
    'eslint.config.mts': CONFIGS['eslint.config.mts'],
    'src/orders.js': ORDERS,
  });
  expect(project.run('tsc', ...TYPE_CHECK).all).toBe('');
  for (const version of [22, 24]) {
    expect(
      run(project.folder, 'npx', '--yes', `node@${version}`, 'node_modules/eslint/bin/eslint.js', 'src').all,
    ).toContain(`${STRICT.length} problems`);
  }
  expectFixes(project);
});

it('builds itself when installed from a git URL', () => {
  const repository = path.join(HOME, 'repository');
  fs.cpSync(ROOT, repository, {
    recursive: true,
    filter: source => !/^(?:node_modules|dist|\.git|\.cache)$/.test(path.relative(ROOT, source)),
  });
  for (const args of [
    ['init'],
    ['add', '.'],
    ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'test'],
  ])
    must(repository, 'git', ...args);
  const project = scratch('git', [`git+file://${repository}`, 'eslint@10.17.0']);
  project.write({ 'eslint.config.cjs': CONFIGS['eslint.config.cjs'] });
  expectFixes(project);
}, 400_000);

it('ships no part of the playground', () => {
  expect(must(ROOT, 'tar', 'tzf', tarball)).not.toContain('playground/');
});

it('passes publint and @arethetypeswrong/cli', () => {
  expect(run(ROOT, 'npx', 'publint', 'run', tarball, '--strict').all).toContain('All good');
  expect(run(ROOT, 'npx', 'attw', tarball, '--profile', 'esm-only').status).toBe(0);
});

it('the demo shows every rule and a diff, and changes nothing', () => {
  const shown = must(ROOT, 'npm', 'run', 'demo');
  expect(new Set(shown.match(/list-perf\/[a-z-]+$/gm)).size).toBe(Object.keys(plugin.rules).length);
  expect(shown).toMatch(/^\+.*totals\.push\(/m);
  expect(fs.readFileSync(path.join(ROOT, 'docs/examples/orders.js'), 'utf8')).toBe(ORDERS);
  expect(must(ROOT, 'npm', 'run', 'demo', '--', 'tests/fixtures')).toContain('lists.ts after --fix');
});

describe('with other parsers', () => {
  let project;
  const APPEND = 'let items = [];\nfor (const x of load()) items = [...items, x];';
  const LOCAL = `function build() {\n${APPEND}\nreturn items;\n}`;
  beforeAll(() => {
    const tools = [
      'typescript@6.0.3',
      'typescript-eslint@8.74.0',
      'vue-eslint-parser@10.5.1',
      'svelte-eslint-parser@1.13.0',
      'svelte@5.61.1',
      'vscode-langservers-extracted@4.10.0',
    ];
    project = scratch('parsers', [tarball, 'eslint@10.17.0', ...tools]);
    project.write({
      'eslint.config.mjs': documented('docs/hosts.md', 'eslint.config.mjs'),
      'tsconfig.json': '{ "compilerOptions": { "strict": true, "target": "es2022" }, "include": ["src"] }',
      'src/playlist.ts': PLAYLIST,
      'src/user.ts':
        "import type { Playlist } from './playlist';\nexport const f = (list: Playlist) => list.size() > 0;\n",
    });
  });

  it.each([
    [
      'view.jsx',
      `export const View = ({ xs }) => <ul>{xs.reduce((all, x) => [...all, <li title="a\n  b">{x}</li>], [])}</ul>;`,
      'all.push(<li title="a\n  b">{x}</li>)',
    ],
    ['module.cjs', `${APPEND}\nmodule.exports = items;`, 'items.push(x)'],
    ['local.vue', `<template><p /></template>\n<script>\n${LOCAL}\n</script>`, 'items.push(x)'],
    ['local.svelte', `<script>\n${LOCAL}\n</script>\n<p>{build()}</p>`, 'items.push(x)'],
    [
      'typed.vue',
      '<script lang="ts">\nconst f = (l: any): string[] => (l ? ["a", ...f(l.next)] : []);\n</script>',
      '.push(',
    ],
  ])('fixes %s', (name, code, fixed) => {
    project.write({ [`other/${name}`]: code });
    expect(project.findings('--fix', `other/${name}`)).toEqual([]);
    expect(project.read(`other/${name}`)).toContain(fixed);
  });

  it.each([
    [
      'reactive.svelte',
      '<script>\nlet items = [];\nfunction add(xs) {\nfor (const x of xs) items = [...items, x];\n}\n</script>\n<p>{items}</p>',
    ],
    ['top.svelte', `<script>\n${APPEND}\n</script>\n<p>{items}</p>`],
    [
      'ref.vue',
      '<script setup>\nconst items = shallowRef([]);\nfor (const x of load()) items.value = [...items.value, x];\n</script>',
    ],
  ])('keeps the assignment in %s', (name, code) => {
    project.write({ [`other/${name}`]: code });
    expect(project.findings('--fix', `other/${name}`)).toEqual([expect.stringContaining('no-quadratic-append')]);
    expect(project.read(`other/${name}`)).toBe(code);
  });

  it('reads a list in another file through the project service', () => {
    expect(project.findings('src/user.ts')).toEqual(['user.ts:2:38 list-perf/prefer-is-empty']);
  });

  it('runs the commands of the CI page', () => {
    const [fail, check, adopt, prune] = blocksOf('docs/ci.md')
      .filter(({ language }) => language === 'sh')
      .map(
        ({ code }) =>
          () =>
            run(project.folder, 'bash', '-ec', code).status,
      );
    fs.rmSync(path.join(project.folder, 'other'), { recursive: true, force: true });
    project.write({ '.gitignore': 'node_modules' });
    for (const args of [['init'], ['add', '.']]) must(project.folder, 'git', ...args);
    expect([fail(), check()]).toEqual([1, 1]);
    must(project.folder, 'git', 'checkout', '.');
    expect([adopt(), fail(), prune()]).toEqual([0, 0, 0]);
    fs.rmSync(path.join(project.folder, 'eslint-suppressions.json'));
  });

  describe('in the editor', () => {
    let editor;
    beforeAll(async () => {
      editor = await startEditor(project.folder);
    });
    afterAll(() => editor.stop());

    it('underlines the culprit, and links to a page that exists', async () => {
      const { diagnostics, underlined } = await editor.open('orders.js', ORDERS);
      expect(diagnostics.map(underlined).slice(1)).toEqual([
        '{ ...index, [record.id]: record }',
        'tags.includes(tag)',
        'queue.shift()',
        '[...history, event]',
      ]);
      for (const { code, codeDescription } of diagnostics)
        expect(fs.readFileSync(fileURLToPath(codeDescription.href), 'utf8')).toContain(code);
    });

    it('applies a quick fix, a suggestion and fix-all', async () => {
      const { diagnostics, actions, apply } = await editor.open('orders.js', ORDERS);
      const titled = async (diagnostic, title) =>
        (await actions(diagnostic)).find(action => action.title.includes(title));
      expect(await apply(await titled(diagnostics[0], 'Fix this'))).toContain('totals.push(');
      const [{ desc, fix }] = EXPECTED.messages.at(-1).suggestions;
      expect(await apply(await titled(diagnostics.at(-1), desc))).toBe(applyFix(ORDERS, fix));
      const [fixAll] = await actions(diagnostics[0], ['source.fixAll.eslint']);
      expect(await apply(fixAll)).toBe(EXPECTED.output);
    });

    it('survives a file at every stage of being typed', async () => {
      for (let end = 0; end < PLAYLIST.length; end += 37) {
        const { diagnostics } = await editor.open('src/playlist.ts', PLAYLIST.slice(0, end));
        expect(diagnostics.filter(({ code, message }) => !code && !message.startsWith('Parsing error'))).toEqual([]);
      }
      expect((await editor.open('src/playlist.ts', PLAYLIST)).diagnostics.map(({ code }) => code)).toEqual(
        lint(PLAYLIST, { mode: 'typed' }).messages.map(({ ruleId }) => ruleId),
      );
    });

    it('shows an edit to an imported file on the next lint, without types', async () => {
      const rulesWith = async list => {
        project.write({ 'plain/queue.js': list, 'plain/consumer.js': CONSUMER });
        return (await editor.open('plain/consumer.js', CONSUMER)).diagnostics.map(({ code }) => code);
      };
      expect(await rulesWith(COUNTED)).toEqual(['list-perf/prefer-is-empty']);
      expect(await rulesWith(STORED)).toEqual([]);
      expect(await rulesWith(COUNTED.slice(0, 60))).toEqual([]);
      expect(await rulesWith(COUNTED)).toEqual(['list-perf/prefer-is-empty']);
    });
  });
});
