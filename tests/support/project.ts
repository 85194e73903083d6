// One long-lived TypeScript project over tests/fixtures, whose files the tests can edit as an editor would.
import path from 'node:path';
import parser from '@typescript-eslint/parser';
import ts from 'typescript';

export const FIXTURES = path.resolve(import.meta.dirname, '../fixtures');

const OPTIONS = {
  strict: true,
  noUnusedLocals: true,
  skipLibCheck: true,
  noEmit: true,
  allowImportingTsExtensions: true,
  allowJs: true,
  target: 'es2023',
  lib: ['es2023'],
  types: [],
  module: 'preserve',
};

export function createProject(extraOptions = {}) {
  const edited = new Map();
  const { options } = ts.convertCompilerOptionsFromJson({ ...OPTIONS, ...extraOptions }, FIXTURES);
  const read = file => edited.get(file) ?? ts.sys.readFile(file);
  let [version, current] = [0, ''];
  const service = ts.createLanguageService({
    getCompilationSettings: () => options,
    getProjectVersion: () => String(version),
    getScriptFileNames: () => [path.join(FIXTURES, 'globals.d.ts'), current],
    getScriptVersion: file => edited.get(file) ?? '',
    getScriptSnapshot: file => (read(file) === undefined ? undefined : ts.ScriptSnapshot.fromString(read(file))),
    getCurrentDirectory: () => FIXTURES,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    fileExists: file => edited.has(file) || ts.sys.fileExists(file),
    readFile: read,
  });
  const write = (file, text) => {
    if (edited.get(file) !== text) version++;
    edited.set(file, text);
  };
  const open = (file, text) => {
    write(file, text);
    if (current !== file) version++;
    current = file;
    return service.getProgram();
  };
  const diagnostics = (file, text) => {
    const program = open(file, text);
    const source = program.getSourceFile(file);
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  };
  return {
    write,
    diagnostics,
    parser: {
      meta: { name: 'test-project' },
      parseForESLint: (text, given) =>
        parser.parseForESLint(text, { ...given, programs: [open(given.filePath, text)] }),
    },
    typeErrors: (file, text) =>
      diagnostics(file, text).map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' ')),
  };
}

export const project = createProject();
