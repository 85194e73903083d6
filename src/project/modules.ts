// The project's other files: read when they are first needed, and shared by the files that are linted one after another.
import fs from 'node:fs';
import path from 'node:path';
import type { Node } from '../syntax/ast.ts';
import { fileOf, register, type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { readText } from './disk.ts';
import { importsOfFile } from './imports.ts';
import { fileImportedBy } from './other-files.ts';
import { parseFile } from './parse.ts';
import { absolutePathOf, projectOf, type Project, type ProjectFile } from './project.ts';
import { createResolver, isOwnCode } from './resolve.ts';

export interface Module {
  path: string;
  text: string;
  /** Parses it. Look at `text` first, where spelling can rule it out. */
  open(): File | undefined;
  /** The project's own module that a specifier in it names. */
  resolve(specifier: string): Module | undefined;
}

/** In characters. A longer file is generated or bundled. */
const LONGEST_FILE = 300_000;
/** What a store may hold, in characters of parsed text. Text that is only read weighs far less. */
const CAPACITY = 1_500_000;
const WEIGHT_OF_TEXT = 0.05;
/** In milliseconds. */
const LIFETIME = 5000;
const FILES_WATCHED = 32;

function stampOf(file: string): { size: number; version: string } | undefined {
  try {
    const stats = fs.statSync(file);
    return stats.isFile()
      ? { size: stats.size, version: `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` }
      : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Answers about one file lean on others, and are cached with its nodes. So nothing is ever replaced in a store: when any
 * of it may be out of date, the next linted file starts a new one.
 */
class Store {
  private readonly resolve = createResolver();
  private readonly modules = new Map<string, Module | undefined>();
  private readonly versions = new Map<string, string | undefined>();
  private readonly recent = new Set<string>();
  /** The files that were parsed or linted. */
  private readonly seen = new Set<string>();
  private readonly expiry = Date.now() + LIFETIME;
  private weight = 0;
  private linted: Module | undefined;
  private readonly project: Project;

  constructor(project: Project) {
    this.project = { ...project };
    stores.set(this.project, this);
  }

  /** A file that comes round again is a sign of an editor, where anything may have changed in between. */
  canServe(project: Project, file: string): boolean {
    return (
      this.weight < CAPACITY &&
      Date.now() < this.expiry &&
      !this.seen.has(file) &&
      project.program === this.project.program &&
      project.cwd === this.project.cwd &&
      JSON.stringify(project.settings) === JSON.stringify(this.project.settings) &&
      [...this.recent].every(each => stampOf(each)?.version === this.versions.get(each))
    );
  }

  serve(linted: File, file: string): void {
    this.seen.add(file);
    const open = () => {
      // Answers about other files will now hold nodes of this one, which is about to go.
      this.weight = Infinity;
      return linted;
    };
    this.linted = { path: file, text: linted.text, open, resolve: specifier => this.moduleNamed(specifier, file) };
  }

  moduleNamed(specifier: string, importer: string): Module | undefined {
    const file = this.resolve(specifier, importer);
    return file !== undefined && isOwnCode(file) ? this.moduleAt(file) : undefined;
  }

  moduleAt(file: string): Module | undefined {
    if (file === this.linted?.path) return this.linted;
    if (!this.modules.has(file)) this.modules.set(file, this.read(file));
    this.recent.delete(file);
    this.recent.add(file);
    if (this.recent.size > FILES_WATCHED) this.recent.delete(this.recent.values().next().value!);
    return this.modules.get(file);
  }

  private read(file: string): Module | undefined {
    const stamp = stampOf(file);
    this.versions.set(file, stamp?.version);
    // The checker has the editor's unsaved text, and its positions must match.
    const source = this.project.program?.getSourceFile(file);
    const text = source?.text ?? (stamp && stamp.size <= LONGEST_FILE ? readText(file) : undefined);
    if (text === undefined || text.length > LONGEST_FILE) return undefined;
    this.weight += text.length * WEIGHT_OF_TEXT;
    let parsed: { file: ProjectFile | undefined } | undefined;
    const parse = () => {
      this.seen.add(file);
      this.weight += text.length;
      const syntax = parseFile(file, text);
      return syntax && register({ ...syntax, project: this.project, source });
    };
    const open = () => (parsed ??= { file: parse() }).file;
    return { path: file, text, open, resolve: specifier => this.moduleNamed(specifier, file) };
  }
}

const stores = new WeakMap<Project, Store>();
/** Only this one outlasts the file that is being linted. */
let latest: Store | undefined;

function realPathOf(file: File): string {
  const absolute = absolutePathOf(file);
  try {
    return fs.realpathSync.native(absolute);
  } catch {
    // An editor may lint a file that has not been saved.
    return absolute;
  }
}

function storeOf(file: File): Store {
  const project = projectOf(file);
  let store = stores.get(project);
  if (!store) {
    const own = realPathOf(file);
    store = latest = latest?.canServe(project, own) ? latest : new Store(project);
    store.serve(file, own);
    stores.set(project, store);
  }
  return store;
}

/** The file at an absolute path, unless it is missing or huge. */
export function moduleAt(file: string, from: File): Module | undefined {
  return storeOf(from).moduleAt(path.normalize(file));
}

/** The project's own file that the string in an import, a re-export or a `require` names. Nothing is parsed. */
export const moduleNamedBy = memo((specifier: Node): Module | undefined => {
  if (specifier.type !== 'Literal' || typeof specifier.value !== 'string') return undefined;
  const from = fileOf(specifier);
  const importer = absolutePathOf(from);
  const found = storeOf(from).moduleNamed(specifier.value, importer);
  // The checker also knows of files that have not been saved, and of its own ways to map a name.
  const checked = found ? undefined : fileImportedBy(specifier);
  return checked !== undefined && isOwnCode(checked) ? moduleAt(checked, from) : found;
});

const isModule = (module: Module | undefined) => module !== undefined;

/** The project's own modules that a file imports directly, unparsed. */
export const importedModules = memo((file: File): Module[] => [
  ...new Set(
    importsOfFile(file)
      .map(({ source }) => moduleNamedBy(source))
      .filter(isModule),
  ),
]);

const IMPORT = /\b(?:from|require\s*\()\s*['"]([^'"\n]+)['"]/g;
const RE_EXPORT =
  /(?:\bexport\s*(?:type\s*)?(?:\*(?:\s*as\s+[\w$]+)?|\{[^{}]*\})\s*from|(?:\bexports(?:\.[\w$]+)?\s*=|\.\.\.|:)\s*require\s*\()\s*['"]([^'"\n]+)['"]/g;

function modulesSpelledIn(module: Module, pattern: RegExp): Module[] {
  const specifiers = new Set([...module.text.matchAll(pattern)].map(([, specifier]) => specifier!));
  return [...specifiers].map(specifier => module.resolve(specifier)).filter(isModule);
}

/** The modules that one seems to import. It goes by spelling, so it serves only to pick what is worth parsing. */
export const modulesUsedBy = memo((module: Module) => modulesSpelledIn(module, IMPORT));

const modulesPassedOnBy = memo((module: Module) => modulesSpelledIn(module, RE_EXPORT));

/** A module and those that it seems to re-export, however indirectly. This too goes by spelling. */
export const modulesBehind = memo((module: Module): Module[] => {
  const modules = new Set([module]);
  for (const each of modules) for (const other of modulesPassedOnBy(each)) modules.add(other);
  return [...modules];
});
