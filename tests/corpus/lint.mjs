// Lints and fixes one corpus package in memory. The files in the cache are never changed.
import fs from 'node:fs';
import path from 'node:path';
import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import ts from 'typescript';
import plugin from '../../dist/index.js';
import { CORPUS, sourcesOf } from './packages.mjs';

export const COMPILER_OPTIONS = {
  strict: true,
  noUnusedLocals: true,
  skipLibCheck: true,
  noEmit: true,
  allowImportingTsExtensions: true,
  allowJs: true,
  target: 'es2022',
  lib: ['es2023', 'dom', 'dom.iterable'],
  module: 'preserve',
  jsx: 'preserve',
  types: [],
};

/** A program over a package's sources that follows edits. */
function projectOf(entry) {
  const files = sourcesOf(entry);
  const { options } = ts.convertCompilerOptionsFromJson({ ...COMPILER_OPTIONS, ...entry.compilerOptions }, entry.root);
  const edited = new Map();
  let version = 0;
  const read = file => edited.get(file) ?? ts.sys.readFile(file);
  const service = ts.createLanguageService({
    getCompilationSettings: () => options,
    getProjectVersion: () => String(version),
    getScriptFileNames: () => files,
    getScriptVersion: file => edited.get(file) ?? '',
    getScriptSnapshot: file => ts.ScriptSnapshot.fromString(read(file) ?? ''),
    getCurrentDirectory: () => entry.root,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    fileExists: ts.sys.fileExists,
    readFile: read,
  });
  return {
    programWith(file, text) {
      if (read(file) !== text) {
        edited.set(file, text);
        version++;
      }
      return service.getProgram();
    },
    errors: () => files.flatMap(file => service.getSemanticDiagnostics(file).map(({ code }) => ({ file, code }))),
  };
}

/** The errors in `after` that have no counterpart in `before`. */
function surplus(before, after) {
  const keyOf = ({ file, code }) => `${path.relative(CORPUS, file)} TS${code}`;
  const counts = new Map();
  for (const key of before.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return after.map(keyOf).filter(key => counts.set(key, (counts.get(key) ?? 0) - 1).get(key) < 0);
}

/** `checksTypes` compares the package's type errors before and after the fixes. */
export function lintPackage(entry, { typed = false, checksTypes = false, settings = {}, includes = () => true } = {}) {
  const project = typed || checksTypes ? projectOf(entry) : undefined;
  const errorsBefore = checksTypes ? project.errors() : [];
  const typedParser = {
    parseForESLint: (text, options) =>
      parser.parseForESLint(text, { ...options, programs: [project.programWith(options.filePath, text)] }),
  };
  const config = {
    ...plugin.configs.strict,
    files: ['**/*.{js,jsx,cjs,mjs,ts,tsx,mts,cts}'],
    languageOptions: { parser: typed ? typedParser : parser },
    linterOptions: { noInlineConfig: true },
    settings: { 'list-perf': settings },
  };
  const linter = new Linter({ cwd: CORPUS });
  const result = { lines: 0, findings: [], fixed: new Map(), faults: [], remarks: [] };
  const pending = [];
  for (const file of sourcesOf(entry).filter(includes)) {
    const text = fs.readFileSync(file, 'utf8');
    const messages = linter.verify(text, config, file).filter(({ ruleId }) => ruleId?.startsWith('list-perf/'));
    result.lines += text.split('\n').length;
    for (const { line, column, ruleId, fix, suggestions, messageId } of messages) {
      const tier = fix ? 'fix' : suggestions ? 'suggestion' : 'report';
      result.findings.push({
        file: path.relative(CORPUS, file),
        line,
        column,
        rule: ruleId.split('/')[1],
        tier,
        messageId,
        suggestion: suggestions?.[0].desc,
      });
    }
    if (messages.some(({ fix }) => fix)) pending.push({ file, text });
  }
  for (const { file, text } of pending) {
    const { output, messages } = linter.verifyAndFix(text, config, file);
    if (messages.some(({ fatal }) => fatal)) result.faults.push(`${file} does not parse once fixed`);
    else if (messages.some(({ fix }) => fix)) result.faults.push(`${file} changes again on a second --fix`);
    result.fixed.set(file, output);
    project?.programWith(file, output);
  }
  const errorsAfter = checksTypes ? project.errors() : [];
  for (const added of surplus(errorsBefore, errorsAfter)) {
    // Code that did not compile may fail with another message once it is fixed. That is listed, to be read.
    const replaced = surplus(errorsAfter, errorsBefore).find(gone => gone.split(' ')[0] === added.split(' ')[0]);
    if (replaced) result.remarks.push(`${replaced} becomes ${added.split(' ')[1]}`);
    else result.faults.push(`fixing adds ${added}`);
  }
  return result;
}
