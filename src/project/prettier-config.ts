// Prettier's settings as data. A config that is a program is read as syntax, and never run.
import { createRequire } from 'node:module';
import path from 'node:path';
import { keyName, type Node } from '../syntax/ast.ts';
import { register } from '../syntax/file.ts';
import { deeper } from '../syntax/memo.ts';
import { resolved } from '../syntax/scope.ts';
import { namesIn, readJson, readText } from './disk.ts';
import { ownExport } from './exports.ts';
import { importOf, nameIn } from './imports.ts';
import { parseFile } from './parse.ts';

export interface PrettierConfig {
  printWidth?: unknown;
  arrowParens?: unknown;
  trailingComma?: unknown;
  overrides?: unknown;
}

const CONFIG_NAME = /^(?:\.prettierrc(?:\.(?:json5?|ya?ml|toml|[cm]?[jt]s))?|prettier\.config\.[cm]?[jt]s)$/;

function dataOf(expression: Node, file: string): unknown {
  const imported = importOf(expression);
  if (imported) return sharedConfig(nameIn(imported.source), file);
  const node = resolved(expression);
  return deeper<unknown>(undefined, () => {
    if (node.type === 'Literal') return node.value;
    if (node.type === 'ArrayExpression') return node.elements.map(element => element && dataOf(element, file));
    if (node.type !== 'ObjectExpression') return undefined;
    const entries = node.properties.flatMap((property): [string, unknown][] =>
      property.type === 'SpreadElement'
        ? Object.entries(dataOf(property.argument, file) ?? {})
        : [[keyName(property) ?? '', dataOf(property.value, file)]],
    );
    return Object.fromEntries(entries);
  });
}

function fromProgram(file: string, text: string): unknown {
  const syntax = parseFile(file, text);
  const exported = syntax && ownExport(register(syntax));
  return exported && dataOf(exported, file);
}

/** Reads the few keys that matter from YAML or TOML. An override starts at a dash before a key, or at `[[overrides]]`. */
function fromLines(text: string): PrettierConfig {
  const config: PrettierConfig & { overrides: object[] } = { overrides: [] };
  let override: { files: string[]; excludeFiles: string[]; options: PrettierConfig } | undefined;
  let list: string[] = [];
  const globsIn = (value: string) =>
    [...value.matchAll(/"([^"]*)"|'([^']*)'|((?:[^\s,[\]{]|\{[^}]*\})+)/g)].map(
      match => match[1] ?? match[2] ?? match[3]!,
    );
  for (const line of text.split('\n').map(each => each.replace(/(?:^|\s)#.*/, '').trimEnd())) {
    const [, dash, key, value = ''] = /^\s*(- +)?(?:["']?(\w+)["']?\s*[:=])?\s*(.*)$/.exec(line) ?? [];
    if ((dash && key) || line === '[[overrides]]')
      config.overrides.push((override = { files: [], excludeFiles: [], options: {} }));
    if (override && (key === 'files' || key === 'excludeFiles')) list = override[key];
    else if (key) list = [];
    list.push(...(dash || key ? globsIn(value) : []));
    for (const [, name, given] of line.matchAll(/\b(printWidth|arrowParens|trailingComma)["']?\s*[:=]\s*["']?(\w+)/g)) {
      const options = !override || line.startsWith(`${name}:`) ? config : override.options;
      Object.assign(options, { [name!]: Number(given) || given });
    }
  }
  return config;
}

export function readConfig(file: string): unknown {
  const text = readText(file) ?? '';
  if (/\.[cm]?[jt]s$/.test(file)) return fromProgram(file, text);
  const data = readJson(file) ?? fromProgram(`${file}.js`, `export default (${text}\n)`);
  return data ?? fromLines(text);
}

function sharedConfig(specifier: string, from: string): unknown {
  try {
    return deeper(undefined, () => readConfig(createRequire(from).resolve(specifier)));
  } catch {
    return undefined;
  }
}

/** The config that a folder holds. One that cannot be made out is empty. */
export function prettierConfigIn(folder: string): PrettierConfig | undefined {
  const manifest = path.join(folder, 'package.json');
  const name = namesIn(folder).find(each => CONFIG_NAME.test(each));
  const given =
    readJson(manifest)?.prettier ?? (name === undefined ? undefined : (readConfig(path.join(folder, name)) ?? {}));
  return typeof given === 'string' ? (sharedConfig(given, manifest) ?? {}) : (given ?? undefined);
}
