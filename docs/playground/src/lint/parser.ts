// typescript-eslint's parser, put together from the parts of it that need no file system.
import { analyze } from '@typescript-eslint/scope-manager';
import { astConverter } from '@typescript-eslint/typescript-estree/use-at-your-own-risk';
import { visitorKeys } from '@typescript-eslint/visitor-keys';
import ts from 'typescript';

type Settings = Parameters<typeof astConverter>[1];

const SETTINGS: Partial<Settings> = {
  range: true,
  loc: true,
  tokens: [],
  comment: true,
  suppressDeprecatedPropertyWarnings: true,
};

/** The extension of `path` chooses the language. Throws on a syntax error. */
export function parse(path: string, text: string) {
  const source = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
  return astConverter(source, SETTINGS as Settings, false).estree;
}

export const typeScriptParser = {
  meta: { name: 'typescript-eslint/parser' },
  parseForESLint(text: string, { filePath }: { filePath: string }) {
    const ast = parse(filePath, text);
    ast.sourceType = 'module';
    return { ast, visitorKeys, scopeManager: analyze(ast, { sourceType: 'module' }) };
  },
};
