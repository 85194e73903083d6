// Lists the findings of other linters' rules for the same pattern that are not also ours. It needs Node 22.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import { CORPUS, importPeer, PACKAGES, PEERS, sourcesOf } from './packages.mjs';

const files = PACKAGES.flatMap(sourcesOf).filter(file =>
  /\.\.\.|\.concat\(|\.assign\(/.test(fs.readFileSync(file, 'utf8')),
);
const relative = file => path.relative(CORPUS, path.resolve(CORPUS, file));
const json = (command, args) =>
  JSON.parse(
    spawnSync(command, [...args, ...files.map(relative)], { cwd: CORPUS, encoding: 'utf8', maxBuffer: 1 << 28 }).stdout,
  );

function oxlint() {
  const command = path.resolve(import.meta.dirname, '../../node_modules/.bin/oxlint');
  const { diagnostics } = json(command, ['--no-ignore', '-A', 'all', '-D', 'oxc/no-accumulating-spread', '-f', 'json']);
  const spreadOf = labels => labels.find(({ label }) => /spread/.test(label)) ?? labels[0];
  return diagnostics
    .filter(({ code }) => code?.includes('accumulating'))
    .map(({ filename, labels }) => ({ file: relative(filename), line: spreadOf(labels).span.line }));
}

function biome() {
  const args = ['lint', '--only=performance/noAccumulatingSpread', '--reporter=rdjson', '--max-diagnostics=none'];
  const { diagnostics } = json(path.join(PEERS, 'node_modules/.bin/biome'), args);
  return diagnostics
    .filter(({ code }) => code?.value.includes('Accumulating'))
    .map(({ location }) => ({ file: relative(location.path), line: location.range.start.line }));
}

async function eslintRules() {
  const config = {
    files: ['**/*.{js,jsx,cjs,mjs,ts,tsx}'],
    languageOptions: { parser },
    linterOptions: { noInlineConfig: true },
    plugins: { unicorn: await importPeer('eslint-plugin-unicorn'), e18e: await importPeer('@e18e/eslint-plugin') },
    rules: { 'unicorn/no-array-concat-in-loop': 'error', 'e18e/no-spread-in-reduce': 'error' },
  };
  const linter = new Linter({ cwd: CORPUS });
  return files.flatMap(file =>
    linter
      .verify(fs.readFileSync(file, 'utf8'), config, file)
      .map(({ line, ruleId }) => ({ file: relative(file), line, ruleId })),
  );
}

const ours = fs
  .readFileSync(path.join(import.meta.dirname, 'findings.tsv'), 'utf8')
  .split('\n')
  .filter(row => row.includes('no-quadratic-append'))
  .map(row => row.split(':'));
// We underline the whole copy, and a peer may underline the spread a few lines into it, or the fold above it.
const isOurs = ({ file, line }) => ours.some(([own, ownLine]) => own === file && Math.abs(ownLine - line) <= 3);
const fromESLint = await eslintRules();
const peers = {
  oxlint: oxlint(),
  biome: biome(),
  unicorn: fromESLint.filter(({ ruleId }) => ruleId?.startsWith('unicorn')),
  e18e: fromESLint.filter(({ ruleId }) => ruleId?.startsWith('e18e')),
};
for (const [name, findings] of Object.entries(peers)) {
  const missed = findings.filter(finding => !isOurs(finding));
  console.log(`${name}: ${findings.length} findings, ${missed.length} not ours`);
  for (const { file, line } of missed) console.log(`  ${file}:${line}`);
}
