import fs from 'node:fs';
import path from 'node:path';

/** The fenced blocks of a page, each with the line of text above it. */
export function blocksOf(page) {
  const text = fs.readFileSync(path.resolve(import.meta.dirname, '../..', page), 'utf8');
  return [...text.matchAll(/^(.*)\n\n```(\w+)\n([^]*?)^```$/gm)].map(([, lead, language, code]) => ({
    lead,
    language,
    code,
  }));
}
