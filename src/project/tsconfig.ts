// The compiler options that decide whether a fix compiles. They are read without TypeScript, which may be absent.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { projectOf } from './project.ts';

export interface CompilerOptions {
  lib?: string[];
  /** A name in a config file, and a member of `ScriptTarget` in a program. */
  target?: string | number;
  strict?: boolean;
  strictNullChecks?: boolean;
  noImplicitAny?: boolean;
  noUncheckedIndexedAccess?: boolean;
}

interface Config {
  extends?: string | string[];
  compilerOptions?: CompilerOptions;
  references?: { path: string }[];
}

const STRING = /("(?:[^"\\]|\\.)*")/.source;
const COMMENT = new RegExp(`${STRING}|//.*|/\\*[^]*?\\*/|^\\uFEFF`, 'g');
const TRAILING_COMMA = new RegExp(`${STRING}|,(?=\\s*[}\\]])`, 'g');

function locate(specifier: string, from: string): string | undefined {
  for (const candidate of [`${specifier}.json`, `${specifier}/tsconfig.json`, specifier]) {
    try {
      return createRequire(from).resolve(candidate);
    } catch {
      continue;
    }
  }
  return undefined;
}

function read(file: string | undefined, hopsLeft: number): CompilerOptions {
  if (!file || hopsLeft === 0) return {};
  try {
    const config = JSON.parse(
      fs.readFileSync(file, 'utf8').replace(COMMENT, '$1').replace(TRAILING_COMMA, '$1'),
    ) as Config;
    // A config that only lists references leaves the options to them, as Vite's templates do.
    const delegate = config.compilerOptions ? undefined : config.references?.[0]?.path;
    const bases = [config.extends ?? delegate ?? []].flat().map(base => read(locate(base, file), hopsLeft - 1));
    return Object.assign({}, ...bases, config.compilerOptions) as CompilerOptions;
  } catch {
    // A broken config is for the compiler to report.
    return {};
  }
}

export const compilerOptionsOf = memo((file: File): CompilerOptions => {
  const { program, cwd } = projectOf(file);
  if (program) return program.getCompilerOptions();
  for (let folder = path.dirname(path.resolve(cwd, file.path)); ; folder = path.dirname(folder)) {
    const config = path.join(folder, 'tsconfig.json');
    if (fs.existsSync(config)) return read(config, 8);
    if (folder === path.dirname(folder)) return {};
  }
});
