// Reading the disk, where anything may be missing.
import fs from 'node:fs';
import path from 'node:path';

/** Asking first is quicker than a failed read, unless the file is known to be there. */
export function readText(file: string, isThere = fs.existsSync(file)): string | undefined {
  try {
    return isThere ? fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '') : undefined;
  } catch {
    return undefined;
  }
}

export function readJson(file: string): Record<string, unknown> | undefined {
  try {
    return (JSON.parse(readText(file) ?? 'null') as Record<string, unknown> | null) ?? undefined;
  } catch {
    return undefined;
  }
}

export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

/** The folders that hold a file, nearest first. */
export function foldersAbove(file: string): string[] {
  const folders = [path.dirname(file)];
  for (const folder of folders) if (path.dirname(folder) !== folder) folders.push(path.dirname(folder));
  return folders;
}
