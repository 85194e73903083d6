// Stands in for oxc-parser, which is native code, with the parser that the page already has.
import { visitorKeys } from '@typescript-eslint/visitor-keys';
import { parse } from '../lint/parser.ts';

export { visitorKeys };

interface Part {
  type: string;
  range: [number, number];
}

/** oxc gives each node and comment a `start` and an `end` beside its range. */
function addOffsets(roots: Part[]): void {
  const pending = [...roots];
  for (let part = pending.pop(); part; part = pending.pop()) {
    Object.assign(part, { start: part.range[0], end: part.range[1] });
    for (const key of visitorKeys[part.type] ?? []) {
      for (const child of [Reflect.get(part, key) as Part | (Part | null)[] | null].flat())
        if (child) pending.push(child);
    }
  }
}

export function parseSync(
  path: string,
  text: string,
  { lang, sourceType }: { lang?: string; sourceType?: string } = {},
) {
  try {
    const program = parse(lang ? `file.${lang}` : path, text);
    if (sourceType === 'module' || sourceType === 'script') program.sourceType = sourceType;
    const { comments = [] } = program;
    // oxc keeps these out of the tree, where a walk over every key would take them for nodes.
    delete program.comments;
    delete program.tokens;
    addOffsets([program, ...comments]);
    return { program, comments, errors: [] };
  } catch (error) {
    return {
      program: parse('file.ts', ''),
      comments: [],
      errors: [{ severity: 'Error', message: (error as Error).message }],
    };
  }
}
