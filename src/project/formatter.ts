// What the project's formatter is told to do.
import path from 'node:path';
import type { File } from '../syntax/file.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import { foldersAbove, readText } from './disk.ts';
import { matchesGlob } from './glob.ts';
import { runOf } from './modules.ts';
import { otherFormatterIn } from './other-formatters.ts';
import { prettierConfigIn, type PrettierConfig } from './prettier-config.ts';
import { absolutePathOf } from './project.ts';

const PRETTIER_DEFAULT = 80;

interface Override {
  files?: unknown;
  excludeFiles?: unknown;
  options?: PrettierConfig;
}

/** A config's options for one file, with the overrides that match it. */
function optionsFor(config: PrettierConfig, folder: string, file: string): PrettierConfig {
  const matches = (globs: unknown) =>
    [globs].flat().some(glob => typeof glob === 'string' && matchesGlob(glob, folder, file));
  const overrides = (Array.isArray(config.overrides) ? (config.overrides as (Override | undefined)[]) : []).filter(
    override => matches(override?.files) && !matches(override?.excludeFiles),
  );
  return Object.assign({}, config, ...overrides.map(override => override?.options)) as PrettierConfig;
}

const ignoredLines = memoBy<object, string[]>();

/** The last line of `.prettierignore` that matches the file, or one of its folders, decides. */
function isIgnored(file: string, folder: string, run: object): boolean {
  const paths = [file, ...foldersAbove(file).filter(each => each.length > folder.length)];
  const lines = ignoredLines(
    run,
    folder,
    () => (readText(path.join(folder, '.prettierignore')) ?? '').match(/^[^#\s].*?(?=\/?\s*$)/gm) ?? [],
  );
  const last = lines.findLast(line => paths.some(each => matchesGlob(line.replace(/^!/, ''), folder, each)));
  return last !== undefined && !last.startsWith('!');
}

/** Infinity where the limit is turned off. */
function maxLineLengthOf(file: string): number | undefined {
  for (const folder of foldersAbove(file)) {
    const text = readText(path.join(folder, '.editorconfig')) ?? '';
    let applies = false;
    let limit: string | undefined;
    for (const line of text.split('\n')) {
      const section = /^\s*\[(.*)\]\s*$/.exec(line)?.[1];
      if (section !== undefined) applies = matchesGlob(section, folder, file);
      else if (applies) limit = /^\s*max_line_length\s*=\s*(\w+)/i.exec(line)?.[1] ?? limit;
    }
    if (limit !== undefined) return limit === 'off' ? Infinity : Number(limit) || undefined;
    if (/^root\s*=\s*true/im.test(text)) break;
  }
  return undefined;
}

/** Listing a folder again for each of its files would take quadratic time. */
const configs = memoBy<object, PrettierConfig | undefined>();

/** Undefined where the project does not use Prettier, or a formatter like it. */
export const prettierOptionsOf = memo((file: File): PrettierConfig | undefined => {
  const own = absolutePathOf(file);
  for (const folder of foldersAbove(own)) {
    const config = configs(runOf(file), folder, () => prettierConfigIn(folder) ?? otherFormatterIn(folder));
    if (config) return isIgnored(own, folder, runOf(file)) ? undefined : optionsFor(config, folder, own);
  }
  return undefined;
});

/** From Prettier's settings or EditorConfig. Undefined where the project sets no limit. */
export const lineWidthOf = memo((file: File): number | undefined => {
  const options = prettierOptionsOf(file);
  const stated = typeof options?.printWidth === 'number' ? options.printWidth : undefined;
  const width = stated ?? maxLineLengthOf(absolutePathOf(file)) ?? (options && PRETTIER_DEFAULT);
  return width !== undefined && width > 0 && width < Infinity ? width : undefined;
});
