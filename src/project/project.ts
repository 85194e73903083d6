// What surrounds a file: the settings, the parser and the type checker that the host lints it with.
import type { ParserServices, TSESLint } from '@typescript-eslint/utils';
import path from 'node:path';
import type ts from 'typescript';
import type { Node } from '../syntax/ast.ts';
import { fileOf, type File } from '../syntax/file.ts';
import type { ListPerfSettings } from './settings-format.ts';

export type Context = Readonly<TSESLint.RuleContext<string, readonly unknown[]>>;

export interface Project {
  cwd: string;
  settings: ListPerfSettings;
  languageOptions: Context['languageOptions'];
  program: ts.Program | undefined;
}

export interface ProjectFile extends File {
  project: Project;
  /** Only the linted file has these. */
  services?: Partial<ParserServices>;
  /** TypeScript's view of a file other than the linted one. */
  source?: ts.SourceFile;
}

export function projectOf(part: Node | File): Project {
  return (('ast' in part ? part : fileOf(part)) as ProjectFile).project;
}

export function absolutePathOf(file: File): string {
  return path.resolve(projectOf(file).cwd, file.path);
}
