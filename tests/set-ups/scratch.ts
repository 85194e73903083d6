// A throwaway project on disk, linted without type information.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import tsParser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import { onTestFinished } from 'vitest';
import plugin from '../../rules/index.ts';
import { reporting } from '../../src/report/reporting.ts';
import { callsNamed } from '../../src/syntax/call-sites.ts';

export function scratch(files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'list-perf-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  const at = name => path.join(root, name);
  const write = (name, text) => {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), text);
  };
  const read = name => fs.readFileSync(at(name), 'utf8');
  const configFor = (name, languageOptions, settings) => ({
    files: ['**/*.{js,cjs,ts,vue,svelte,astro}'],
    languageOptions: languageOptions ?? (name.endsWith('.ts') ? { parser: tsParser } : {}),
    settings: { 'list-perf': settings ?? {} },
  });
  const lint = (name, { languageOptions, settings } = {}) => {
    const linter = new Linter({ cwd: root });
    const config = [plugin.configs.strict, configFor(name, languageOptions, settings)];
    const messages = linter.verify(read(name), config, at(name));
    const fixed = linter.verifyAndFix(read(name), config, at(name));
    const fatal = fixed.messages.find(message => message.fatal);
    if (fatal) throw new SyntaxError(`${fatal.message}\n${fixed.output}`);
    return { messages: messages.filter(({ ruleId }) => ruleId?.startsWith('list-perf/')), output: fixed.output };
  };
  /** What an analysis says of the argument of `ask(…)` in a file. */
  const ask = (name, question, { languageOptions, settings } = {}) => {
    const answers = [];
    const create = context =>
      reporting(context, '', file => {
        for (const call of callsNamed(file, ['ask'])) answers.push(question(call.arguments[0], file));
        return [];
      });
    const probe = { plugins: { probe: { rules: { ask: { create } } } }, rules: { 'probe/ask': 'error' } };
    const [fatal] = new Linter({ cwd: root }).verify(
      read(name),
      [configFor(name, languageOptions, settings), probe],
      at(name),
    );
    if (fatal) throw new SyntaxError(fatal.message);
    return answers;
  };
  for (const [name, text] of Object.entries(files)) write(name, text);
  return { root, at, read, write, lint, ask };
}
