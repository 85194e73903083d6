// npm run demo [-- folder]: shows the findings in a folder and the diff that --fix would make. It writes nothing.
import fs from 'node:fs';
import path from 'node:path';
import parser from '@typescript-eslint/parser';
import { createTwoFilesPatch } from 'diff';
import { ESLint } from 'eslint';
import plugin from '../dist/index.js';

const [given] = process.argv.slice(2);
// npm runs scripts in the package's root, and says in INIT_CWD where it was called.
const folder = given
  ? path.resolve(process.env.INIT_CWD ?? '.', given)
  : path.resolve(import.meta.dirname, '../docs/examples');
if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
  console.error(`${folder} is not a folder.`);
  process.exit(2);
}

const options = {
  cwd: folder,
  allowInlineConfig: false,
  errorOnUnmatchedPattern: false,
  overrideConfigFile: true,
  overrideConfig: [
    { files: ['**/*.{js,jsx,cjs,mjs,ts,tsx,cts,mts}'], languageOptions: { parser } },
    plugin.configs.strict,
  ],
};
const eslint = new ESLint(options);
const results = await eslint.lintFiles(['.']);
console.log((await (await eslint.loadFormatter()).format(results)) || `No findings in ${results.length} files.`);

const fixable = results.filter(({ fixableErrorCount }) => fixableErrorCount > 0).map(({ filePath }) => filePath);
for (const { filePath, output } of fixable.length > 0
  ? await new ESLint({ ...options, fix: true }).lintFiles(fixable)
  : []) {
  const name = path.relative(folder, filePath);
  console.log(
    createTwoFilesPatch(name, `${name} after --fix`, fs.readFileSync(filePath, 'utf8'), output, '', '', { context: 2 }),
  );
}
