// Which of the project's own files a module specifier names.
import type { NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import fs from 'node:fs';
import path from 'node:path';
import { foldersAbove, namesIn } from './disk.ts';
import { loadPackage } from './packages.ts';

const OPTIONS: NapiResolveOptions = {
  extensions: ['.ts', '.tsx', '.js', '.jsx', '.mjs', '.cjs', '.mts', '.cts', '.d.ts'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js', '.d.ts'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs'],
    '.cjs': ['.cts', '.cjs'],
  },
  conditionNames: ['source', 'development', 'import', 'require', 'node'],
  mainFields: ['source', 'module', 'main', 'types'],
  builtinModules: true,
};

export function isOwnCode(file: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(file) && !/[\\/]node_modules[\\/]/.test(file);
}

/** Code that was written where the disk ignores case may spell a file's name otherwise. */
function inOtherCase(resolver: ResolverFactory, wanted: string): string | undefined {
  const folder = path.dirname(wanted);
  const stem = (name: string) => name.toLowerCase().replace(/\.[cm]?[jt]sx?$/, '');
  const name = namesIn(folder).find(each => stem(each) === stem(path.basename(wanted)));
  return name === undefined ? undefined : resolver.sync(folder, `./${name}`).path;
}

/** A workspace package's entry does not exist until it is built, but its source does. */
function inUnbuiltPackage(resolver: ResolverFactory, specifier: string, from: string): string | undefined {
  const [, name, inside] = /^((?:@[^/]+\/)?[^/:]+)(\/.*)?$/.exec(specifier) ?? [];
  const folders = name === undefined ? [] : foldersAbove(from).map(folder => path.join(folder, 'node_modules', name));
  const home = folders.find(folder => fs.existsSync(folder));
  return home && resolver.sync(home, `./src${inside ?? '/index'}`).path;
}

export type Resolve = (specifier: string, from: string) => string | undefined;

/** The resolver remembers what it has seen of the disk, so a new one is needed to notice new files. */
export function createResolver(): Resolve {
  let plain: ResolverFactory | undefined;
  let configured: ResolverFactory | undefined;
  return (specifier, from) => {
    plain ??= new (loadPackage('oxc-resolver').ResolverFactory)(OPTIONS);
    const folder = path.dirname(from);
    if (specifier.startsWith('.'))
      return plain.sync(folder, specifier).path ?? inOtherCase(plain, path.resolve(folder, specifier));
    configured ??= plain.cloneWithOptions({ ...OPTIONS, tsconfig: 'auto' });
    // A tsconfig that cannot be read fails every request, also those that do not need it.
    return (
      configured.resolveFileSync(from, specifier).path ??
      plain.sync(folder, specifier).path ??
      inUnbuiltPackage(plain, specifier, from)
    );
  };
}
