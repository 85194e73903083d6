import path from 'node:path';
import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import { plugin as ownPlugin } from './bundle.ts';
import { FIXTURES, project } from './project.ts';

/**
 * `mode` is `typed`, `untyped` (TypeScript without a program), `js` (ESLint's own parser) or `typed-js`.
 * In a `folder` inside the checkout, fixes follow the checkout's Prettier options.
 */
function setUp({
  mode = 'untyped',
  plugin = ownPlugin,
  rules = plugin.configs.strict.rules,
  settings = {},
  languageOptions = {},
  name = 'case',
  folder = FIXTURES,
} = {}) {
  const file = path.join(folder, `${name}.${mode.endsWith('js') ? 'js' : 'ts'}`);
  const config = {
    files: ['**/*.{js,ts}'],
    languageOptions: {
      ...(mode !== 'js' && { parser: mode.startsWith('typed') ? project.parser : parser }),
      ...languageOptions,
    },
    plugins: { 'list-perf': plugin },
    settings: { 'list-perf': settings },
    rules,
  };
  return { file, config, linter: new Linter({ cwd: folder }) };
}

export function fix(code, options) {
  const { file, config, linter } = setUp(options);
  const { output, messages } = linter.verifyAndFix(code, config, file);
  if (messages.some(message => message.fatal)) throw new SyntaxError(`${messages[0].message}\n${output}`);
  return output;
}

export function lint(code, options) {
  const { file, config, linter } = setUp(options);
  const parsed = found => {
    const fatal = found.find(message => message.fatal);
    if (fatal) throw new SyntaxError(`${fatal.message}\n${linter.getSourceCode()?.text ?? code}`);
    return found;
  };
  const messages = parsed(linter.verify(code, config, file));
  if (!messages.some(message => message.fix)) return { file, messages, output: code, left: messages };
  const { output, messages: left } = linter.verifyAndFix(code, config, file);
  if (left.some(message => message.fatal)) throw new SyntaxError(`${left[0].message}\n${output}`);
  return { file, messages, output, left };
}

export function applyFix(code, { range, text }) {
  return code.slice(0, range[0]) + text + code.slice(range[1]);
}
