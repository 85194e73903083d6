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
  /** Parses it for the sake of a question about `from`. Look at `text` first, where spelling can rule it out. */
  open(from: File): File | undefined;
  /** The project's own module that a specifier in it names. */
  resolve: (specifier: string) => Module | undefined;
}

/** In characters. A longer file is mostly generated or bundled, and costs more to parse than it is likely to tell. */
const LONGEST_FILE = 100_000;
/** How many characters a store may hold as text, and how many of them as trees. */
const MOST_READ = 12_000_000;
const MOST_PARSED = 1_500_000;
/** In linted files: how long a store lasts, and how long a tree is kept without being asked for. */
const LIFE_OF_STORE = 500;
const LIFE_OF_TREE = 50;
/** In milliseconds: how long a store waits for the next file, and how often a long run looks for changes. */
const PATIENCE = 5000;
const WATCH_INTERVAL = 250;
const FILES_WATCHED = 32;
/** How many files in a row make a run a long one. */
const LONG_RUN = 20;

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

interface Text {
  module: Module | undefined;
  version: string | undefined;
}

interface Tree {
  file: File | undefined;
  size: number;
  /** The paths of the trees whose cached answers may hold nodes of this one. */
  askers: Set<string>;
  /** How many files had been linted when it was last asked for. */
  usedAt: number;
}

/** When any of a store's text may be out of date, the next linted file starts a new one. */
class Store {
  private readonly resolve = createResolver();
  /** By the importer's folder, and then by the specifier. */
  private readonly targets = new Map<string, Map<string, string | undefined>>();
  private readonly realFolders = new Map<string, string>();
  /** In the order in which they were last asked for. */
  private readonly texts = new Map<string, Text>();
  private readonly trees = new Map<string, Tree>();
  private readonly served = new Set<string>();
  private size = 0;
  private servedAt = 0;
  private watchedAt = 0;
  private linted = '';
  private readonly project: Project;

  constructor(project: Project) {
    this.project = { ...project };
    stores.set(this.project, this);
  }

  /** A file that comes round again is a sign of an editor, where anything may have changed in between. */
  canServe(project: Project, file: File): boolean {
    return (
      this.size < MOST_READ &&
      this.served.size < LIFE_OF_STORE &&
      Date.now() < this.servedAt + PATIENCE &&
      !this.served.has(absolutePathOf(file)) &&
      project.program === this.project.program &&
      project.cwd === this.project.cwd &&
      (project.settings === this.project.settings ||
        JSON.stringify(project.settings) === JSON.stringify(this.project.settings)) &&
      this.isUpToDate()
    );
  }

  private isUpToDate(): boolean {
    if (this.served.size > LONG_RUN && Date.now() < this.watchedAt + WATCH_INTERVAL) return true;
    this.watchedAt = Date.now();
    return [...this.texts].slice(-FILES_WATCHED).every(([file, { version }]) => stampOf(file)?.version === version);
  }

  serve(file: File): void {
    const absolute = absolutePathOf(file);
    const folder = path.dirname(absolute);
    if (!this.realFolders.has(folder)) this.realFolders.set(folder, realPathOf(folder));
    this.dropTree(this.linted);
    this.linted = path.join(this.realFolders.get(folder)!, path.basename(absolute));
    this.dropTree(this.linted);
    this.dropUnused(this.served.size);
    this.served.add(absolute);
    this.servedAt = Date.now();
    this.trees.set(this.linted, { file, size: 0, askers: new Set(), usedAt: this.served.size });
  }

  private dropTree(file: string): void {
    const dropped = new Set([file]);
    for (const each of dropped) {
      for (const asker of this.trees.get(each)?.askers ?? []) dropped.add(asker);
      this.trees.delete(each);
    }
  }

  private dropUnused(now: number): void {
    let parsed = 0;
    for (const [file, { size, askers, usedAt }] of this.trees) {
      if (now - usedAt < LIFE_OF_TREE || [...askers].some(asker => this.trees.has(asker))) parsed += size;
      else this.trees.delete(file);
    }
    if (parsed > MOST_PARSED) this.trees.clear();
  }

  moduleNamed(specifier: string, importer: string): Module | undefined {
    const folder = path.dirname(importer);
    if (!this.targets.has(folder)) this.targets.set(folder, new Map());
    const targets = this.targets.get(folder)!;
    if (!targets.has(specifier)) {
      const found = this.resolve(specifier, importer);
      targets.set(specifier, found !== undefined && isOwnCode(found) ? found : undefined);
    }
    const file = targets.get(specifier);
    return file === undefined ? undefined : this.moduleAt(file);
  }

  moduleAt(file: string): Module | undefined {
    const text = this.texts.get(file) ?? this.read(file);
    this.texts.delete(file);
    this.texts.set(file, text);
    return text.module;
  }

  private read(file: string): Text {
    const stamp = stampOf(file);
    const entry = { module: undefined, version: stamp?.version };
    // The checker has the editor's unsaved text, and its positions must match.
    const source = this.project.program?.getSourceFile(file);
    const text = source?.text ?? (stamp && stamp.size <= LONGEST_FILE ? readText(file, true) : undefined);
    if (text === undefined || text.length > LONGEST_FILE) return entry;
    this.size += text.length;
    const module: Module = {
      path: file,
      text,
      open: from => this.open(module, source, from),
      resolve: specifier => this.moduleNamed(specifier, file),
    };
    return { ...entry, module };
  }

  private open({ path: file, text }: Module, source: ProjectFile['source'], from: File): File | undefined {
    let tree = this.trees.get(file);
    if (!tree) {
      const syntax = parseFile(file, text);
      const parsed = syntax && register({ ...syntax, project: this.project, source });
      this.trees.set(file, (tree = { file: parsed, size: text.length, askers: new Set(), usedAt: 0 }));
    }
    tree.usedAt = this.served.size;
    if (projectOf(from) === this.project && from !== tree.file) tree.askers.add(from.path);
    return tree.file;
  }
}

const stores = new WeakMap<Project, Store>();
/** Only this one outlasts the file that is being linted. */
let latest: Store | undefined;

function realPathOf(folder: string): string {
  try {
    return fs.realpathSync.native(folder);
  } catch {
    // An editor may lint a file that has not been saved.
    return folder;
  }
}

function storeOf(file: File): Store {
  const project = projectOf(file);
  let store = stores.get(project);
  if (!store) {
    store = latest = latest?.canServe(project, file) ? latest : new Store(project);
    store.serve(file);
    stores.set(project, store);
  }
  return store;
}

/** A key for what is read from the disk, which lasts as long as the texts of modules do. */
export const runOf: (file: File) => object = storeOf;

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

/** The project's own modules that some imports name, and those that they seem to re-export. None is parsed. */
export function modulesOf(imports: readonly { source: Node }[]): Module[] {
  const imported = imports.map(({ source }) => moduleNamedBy(source));
  return [...new Set(imported.filter(isModule).flatMap(modulesBehind))];
}

export const modulesNear = memo((file: File): Module[] => modulesOf(importsOfFile(file)));

const IMPORT = /(?:from ?|require\(\s*)['"]([^'"\n]+)['"]/g;
/** What stands before a specifier that is passed on. It is tried at the start of each match of `IMPORT`. */
const RE_EXPORT =
  /(?<=\bexport\s*(?:type\s*)?(?:\*(?:\s*as\s+[\w$]+)?|\{[^{}]*\})\s*)from|(?<=(?:\bexports(?:\.[\w$]+)?\s*=|\.\.\.|:)\s*)require/y;

const importsSpelledIn = memo(({ text }: Module) => {
  const [all, passedOn] = [new Set<string>(), new Set<string>()];
  for (const { 1: specifier, index } of text.matchAll(IMPORT)) {
    all.add(specifier!);
    RE_EXPORT.lastIndex = index;
    if (RE_EXPORT.test(text)) passedOn.add(specifier!);
  }
  return { all: [...all], passedOn: [...passedOn] };
});

export function specifiersIn(module: Module): string[] {
  return importsSpelledIn(module).all;
}

/** The modules that one seems to import. It goes by spelling, so it serves only to pick what is worth parsing. */
export const modulesUsedBy = memo((module: Module) => specifiersIn(module).map(module.resolve).filter(isModule));

const modulesPassedOnBy = memo((module: Module) =>
  importsSpelledIn(module).passedOn.map(module.resolve).filter(isModule),
);

/** A module and those that it seems to re-export, however indirectly. This too goes by spelling. */
export const modulesBehind = memo((module: Module): Module[] => {
  const modules = new Set([module]);
  for (const each of modules) for (const other of modulesPassedOnBy(each)) modules.add(other);
  return [...modules];
});
