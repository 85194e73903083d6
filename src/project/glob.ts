// The file patterns of Prettier's overrides and of EditorConfig's sections.
import path from 'node:path';

const PARTS: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]', '[!': '[^' };

/** A pattern without a slash matches a file's name in any folder below `folder`. */
export function matchesGlob(glob: string, folder: string, file: string): boolean {
  let depth = 0;
  const source = glob.replace(/^\.?\//, '').replace(/\*\*\/|\*+|\[!|[^\w[\]/-]/g, part => {
    if (part === '{') depth++;
    else if (depth === 0 || (part !== '}' && part !== ','))
      return PARTS[part] ?? (part[0] === '*' ? '.*' : `\\${part}`);
    if (part === '}') depth--;
    return { '{': '(?:', ',': '|', '}': ')' }[part];
  });
  const name = glob.includes('/') ? path.relative(folder, file).replaceAll(path.sep, '/') : path.basename(file);
  try {
    return new RegExp(`^${source}$`).test(name);
  } catch {
    return false;
  }
}
