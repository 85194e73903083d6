// The compiler options that decide whether a fix compiles. They are read without TypeScript, which may be absent.
import type { File } from '../syntax/file.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import { foldersAbove, readJson, readText } from './disk.ts';
import { runOf } from './modules.ts';
import { loadPackage } from './packages.ts';
import { absolutePathOf, projectOf } from './project.ts';
import type { TsConfigResult } from 'get-tsconfig';
import path from 'node:path';

export type StrictFlag = 'strictNullChecks' | 'noImplicitAny' | 'strictFunctionTypes' | 'strictPropertyInitialization';
export type Flag =
  | StrictFlag
  | 'noUncheckedIndexedAccess'
  | 'exactOptionalPropertyTypes'
  | 'noUnusedLocals'
  | 'noUnusedParameters'
  | 'noImplicitReturns'
  | 'noPropertyAccessFromIndexSignature'
  | 'downlevelIteration'
  | 'checkJs';

export interface CompilerOptions extends Partial<Record<Flag | 'strict', boolean>> {
  lib?: string[];
  /** These two are names in a config file, and members of an enum in a program. */
  target?: string | number;
  module?: string | number;
}

/** What stands in for a config that cannot be read, such as one that extends a package which is not installed. */
const UNREADABLE: CompilerOptions[] = [
  { target: 'es2015', strict: false },
  { target: 'es2015', strict: false, strictNullChecks: true },
  {
    target: 'esnext',
    strict: true,
    noUncheckedIndexedAccess: true,
    exactOptionalPropertyTypes: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
    noImplicitReturns: true,
    noPropertyAccessFromIndexSignature: true,
  },
];

/** A file that no config is near is run or stripped by some other tool, and checked at most by an editor. */
const UNCONFIGURED: CompilerOptions = { target: 'esnext', strict: true };

const TARGET_OF_MODULE: Record<string, string | undefined> = {
  node16: 'es2022',
  100: 'es2022',
  node18: 'es2022',
  101: 'es2022',
  node20: 'es2023',
  102: 'es2023',
  nodenext: 'esnext',
  199: 'esnext',
};

const majors = memoBy<object, number | undefined>();

function installedMajor(file: File): number | undefined {
  for (const folder of foldersAbove(absolutePathOf(file))) {
    const major = majors(runOf(file), folder, () => {
      const version = readJson(path.join(folder, 'node_modules/typescript/package.json'))?.version;
      return typeof version === 'string' ? Number.parseInt(version) : undefined;
    });
    if (major !== undefined) return major;
  }
  return undefined;
}

function withDefaults(options: CompilerOptions, major: number | undefined): CompilerOptions[] {
  const oldTarget = TARGET_OF_MODULE[String(options.module).toLowerCase()] ?? 'es5';
  return (major === undefined ? [5, 6] : [major]).map(version => ({
    ...options,
    target: options.target ?? (version < 6 ? oldTarget : 'es2025'),
    strict: options.strict ?? version >= 6,
  }));
}

/** The configs in a folder and those that they refer to. Null stands for one that cannot be read. */
function configsIn(folder: string): (TsConfigResult | null)[] {
  const roots = ['tsconfig.json', 'jsconfig.json'].map(name => path.join(folder, name));
  const configs: (TsConfigResult | null)[] = [];
  for (const root of roots.filter(each => readText(each) !== undefined)) {
    const paths = new Set([root]);
    for (const each of paths) {
      try {
        const config = loadPackage('get-tsconfig').parseTsconfig(each);
        for (const reference of config.references ?? []) {
          const target = path.resolve(path.dirname(each), reference.path.replaceAll('\\', '/'));
          paths.add(target.endsWith('.json') ? target : path.join(target, 'tsconfig.json'));
        }
        if (each.endsWith('jsconfig.json')) config.compilerOptions = { allowJs: true, ...config.compilerOptions };
        configs.push({ path: each, config });
      } catch {
        configs.push(null);
      }
    }
  }
  return configs;
}

const folders = memoBy<object, (TsConfigResult | null)[]>();
const matcherOf = memo((config: TsConfigResult) => loadPackage('get-tsconfig').createFilesMatcher(config, true));

function configured(file: File): CompilerOptions[] {
  const complete = ({ config }: TsConfigResult) => withDefaults(config.compilerOptions ?? {}, installedMajor(file));
  // The matcher knows only the compiler's own extensions.
  const own = absolutePathOf(file).replace(/\.(?:vue|svelte|astro)$/, '.ts');
  let nearest: TsConfigResult[] | undefined;
  for (const folder of foldersAbove(own)) {
    const configs = folders(runOf(file), folder, () => configsIn(folder));
    const including = configs.find(config => config && matcherOf(config)(own));
    if (including) return complete(including);
    if (configs.includes(null) && !nearest) return UNREADABLE;
    const compiling = configs
      .filter(each => each !== null)
      .filter(({ config }) => config.files?.length !== 0 || config.include?.length);
    if (compiling.length > 0) nearest ??= compiling;
  }
  // A file that no config lists is still compiled when one that is listed imports it.
  return nearest?.flatMap(complete) ?? [UNCONFIGURED];
}

/** Each set of options that may be in force: one, unless the config or the compiler's version is in doubt. */
export const possibleOptionsOf = memo((file: File): CompilerOptions[] => {
  const { program } = projectOf(file);
  return program ? withDefaults(program.getCompilerOptions(), installedMajor(file)) : configured(file);
});
