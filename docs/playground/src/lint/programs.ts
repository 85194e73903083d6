// Prepares code for timing. Nothing is run here.
import type { SourceCode } from 'eslint';
import ts from 'typescript';
import type { Programs } from './report.ts';

function exportsRun(source: SourceCode): boolean {
  return source.ast.body.some(
    statement =>
      statement.type === 'ExportNamedDeclaration' &&
      (statement.specifiers.some(({ exported }) => source.getText(exported) === 'run') ||
        (statement.declaration &&
          source.scopeManager
            .getDeclaredVariables(statement.declaration)
            .some(({ name, scope }) => name === 'run' && scope.type === 'module'))),
  );
}

export function programsOf(source: SourceCode, fixed: string, fileName: string): Programs | undefined {
  if (!exportsRun(source)) return undefined;
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext, jsx: ts.JsxEmit.React };
  const compile = (code: string) => ts.transpileModule(code, { fileName, compilerOptions }).outputText;
  return { before: compile(source.text), after: fixed === source.text ? undefined : compile(fixed) };
}
