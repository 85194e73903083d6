// What the plugin adds to a run of typescript-eslint's recommendedTypeChecked. Each run is a process of its own.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript';
import tseslint from 'typescript-eslint';
import { COMPILER_OPTIONS } from '../corpus/lint.mjs';
import { PACKAGES, sourcesOf } from '../corpus/packages.mjs';
import { median } from './timing.mjs';

const NAMES = ['@tiptap/core', 'rxjs', '@rjsf/utils', 'prelude-ts'];
const ROUNDS = 5;

async function lintOnce(withPlugin) {
  const start = performance.now();
  const extra = withPlugin ? [(await import('../../dist/index.js')).default.configs.recommended] : [];
  let ruleTime = 0;
  for (const entry of PACKAGES.filter(({ name }) => NAMES.includes(name))) {
    const files = sourcesOf(entry);
    const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(COMPILER_OPTIONS, entry.root).options);
    const overrideConfig = [
      ...tseslint.configs.recommendedTypeChecked,
      { languageOptions: { parserOptions: { programs: [program] } } },
      ...extra,
    ];
    const results = await new ESLint({
      cwd: entry.root,
      stats: true,
      allowInlineConfig: false,
      overrideConfigFile: true,
      overrideConfig,
    }).lintFiles(files);
    const rules = results.flatMap(({ stats }) => Object.entries(stats.times.passes[0].rules ?? {}));
    for (const [name, { total }] of rules) if (name.startsWith('list-perf/')) ruleTime += total;
  }
  return { time: performance.now() - start, memory: process.resourceUsage().maxRSS, ruleTime };
}

export function measureTyped() {
  const run = which => JSON.parse(execFileSync(process.execPath, [import.meta.filename, which], { encoding: 'utf8' }));
  const rounds = Array.from({ length: ROUNDS }, () => ({ without: run('without'), with: run('with') }));
  const ratio = field =>
    median(rounds.map(round => round.with[field])) / median(rounds.map(round => round.without[field]));
  console.log(`  time ×${ratio('time').toFixed(3)}, peak memory ×${ratio('memory').toFixed(3)} (target 1.05 each)`);
  console.log(
    `  the rules' own share of the run: ${(100 * median(rounds.map(round => round.with.ruleTime / round.with.time))).toFixed(1)}%`,
  );
}

if (path.resolve(process.argv[1]) === import.meta.filename)
  console.log(JSON.stringify(await lintOnce(process.argv[2] === 'with')));
