// How long the project lets a line be.
import path from 'node:path';
import type { File } from '../syntax/file.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import { foldersAbove, readText } from './disk.ts';
import { matchesGlob } from './glob.ts';
import { runOf } from './modules.ts';
import { prettierConfigIn, type PrettierConfig } from './prettier-config.ts';
import { absolutePathOf } from './project.ts';

const PRETTIER_DEFAULT = 80;

interface Override {
  files?: unknown;
  excludeFiles?: unknown;
  options?: PrettierConfig;
}

function printWidthOf({ printWidth, overrides }: PrettierConfig, folder: string, file: string): number | undefined {
  const matches = (globs: unknown) =>
    [globs].flat().some(glob => typeof glob === 'string' && matchesGlob(glob, folder, file));
  const widths = (Array.isArray(overrides) ? (overrides as (Override | undefined)[]) : [])
    .filter(override => matches(override?.files) && !matches(override?.excludeFiles))
    .map(override => override?.options?.printWidth);
  return [printWidth, ...widths].findLast(width => typeof width === 'number');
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

function widthFor(file: string, run: object): number | undefined {
  for (const folder of foldersAbove(file)) {
    const config = configs(run, folder, () => prettierConfigIn(folder));
    if (config) return printWidthOf(config, folder, file) ?? maxLineLengthOf(file) ?? PRETTIER_DEFAULT;
  }
  return maxLineLengthOf(file);
}

/** From Prettier's settings or EditorConfig. Undefined where the project sets no limit. */
export const lineWidthOf = memo((file: File): number | undefined => {
  const width = widthFor(absolutePathOf(file), runOf(file));
  return width !== undefined && width > 0 && width < Infinity ? width : undefined;
});
