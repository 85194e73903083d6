// Runs ESLint with the plugin on each state that the page sends.
import { structuredPatch } from 'diff';
import type { Linter as ESLint, Rule } from 'eslint';
import { Linter } from 'eslint-linter-browserify';
import plugin from '../../../../rules/index.ts';
import type { State } from '../state.ts';
import { typeScriptParser } from './parser.ts';
import { programsOf } from './programs.ts';
import { failed, type Change, type Finding, type Report } from './report.ts';

function listsOf(text: string): unknown {
  try {
    return JSON.parse(text.trim() || '[]');
  } catch (cause) {
    throw new Error(`The \`lists\` setting is not JSON. ${(cause as Error).message}`, { cause });
  }
}

function configOf({ language, preset, assumeArrays, assumePlainKeys, lists }: State): ESLint.Config {
  return {
    ...plugin.configs[preset],
    files: [`**/*.${language}`],
    languageOptions:
      language === 'js' ? { parserOptions: { ecmaFeatures: { jsx: true } } } : { parser: typeScriptParser },
    linterOptions: { reportUnusedDisableDirectives: 'off' },
    settings: { 'list-perf': { assumeArrays, assumePlainKeys, lists: listsOf(lists) } },
  };
}

const changeOf = ({ range: [from, to], text }: Rule.Fix): Change => ({ from, to, insert: text });

function findingsOf(messages: ESLint.LintMessage[], code: string): Finding[] {
  const starts = [0, ...Array.from(code.matchAll(/[\n\u2028\u2029]/g), ({ index }) => index + 1)];
  const offsetOf = (line: number, column: number) =>
    Math.min((starts[line - 1] ?? 0) + Math.max(column - 1, 0), code.length);
  return (
    messages
      // Pasted code may have comments that name the rules of other plugins.
      .filter(({ message }) => !message.startsWith('Definition for rule'))
      .map(
        ({
          line = 1,
          column = 1,
          endLine = line,
          endColumn = column + 1,
          ruleId,
          fatal,
          message,
          fix,
          suggestions = [],
        }) => ({
          from: offsetOf(line, column),
          to: offsetOf(endLine, endColumn),
          line,
          column,
          rule: ruleId ?? undefined,
          fatal: fatal === true,
          message,
          repairs: [
            ...(fix ? [{ label: 'Fix this', change: changeOf(fix) }] : []),
            ...suggestions.map(({ desc, fix }) => ({ label: desc, change: changeOf(fix) })),
          ],
        }),
      )
  );
}

function lint(state: State): Report {
  // ESLint counts its offsets from after a byte order mark, and the editor does not.
  const text = state.code.replace(/^\uFEFF/, ' ');
  const [config, name, linter] = [configOf(state), `playground.${state.language}`, new Linter({ cwd: '/' })];
  const messages = linter.verify(text, config, name);
  const source = messages.some(({ fatal }) => fatal) ? undefined : linter.getSourceCode();
  const fixed = messages.some(({ fix }) => fix) ? linter.verifyAndFix(text, config, name).output : text;
  const { hunks } = structuredPatch(name, name, text, fixed, '', '', { context: 1 });
  return {
    code: state.code,
    fixed,
    findings: findingsOf(messages, text),
    hunks: hunks.map(({ lines }) => lines.filter(line => !line.startsWith('\\'))),
    programs: source && programsOf(source, fixed, name),
  };
}

self.addEventListener('message', ({ data }: MessageEvent<State>) => {
  try {
    self.postMessage(lint(data));
  } catch (error) {
    self.postMessage(failed(data.code, (error as Error).message.replace(/\nOccurred while linting[^]*/, '')));
  }
});
