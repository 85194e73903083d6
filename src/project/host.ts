// The file that a host is linting, in one form whatever its parser.
import path from 'node:path';
import { register, type File } from '../syntax/file.ts';
import { descendants, indexFrom, itself } from '../syntax/tree.ts';
import { readText } from './disk.ts';
import { parseFile } from './parse.ts';
import type { Context, ProjectFile } from './project.ts';
import { checkedSettings } from './settings.ts';

function withLocations(file: File): File {
  const lineStarts = [{ range: [0] }];
  for (const { index, 0: end } of file.text.matchAll(/\r\n|[\r\n\u2028\u2029]/g))
    lineStarts.push({ range: [index + end.length] });
  const placeOf = (offset: number) => {
    const line = indexFrom(lineStarts, offset + 1, itself);
    return { line, column: offset - lineStarts[line - 1]!.range[0]! };
  };
  for (const part of [...descendants(register(file).ast), ...file.comments()])
    part.loc = { start: placeOf(part.range[0]), end: placeOf(part.range[1]) };
  return file;
}

function syntaxOf({ sourceCode, filename }: Context): File {
  // Babel 7 has its own tree for TypeScript, and no scopes for types. Parsing again costs a fraction of what it took.
  if ('TSExpressionWithTypeArguments' in sourceCode.visitorKeys && /\.[cm]?tsx?$/.test(filename))
    return withLocations(parseFile(filename, sourceCode.text) ?? parseFile(filename, '')!);
  return {
    path: filename,
    text: sourceCode.text,
    ast: sourceCode.ast,
    visitorKeys: sourceCode.visitorKeys,
    scopes: () => sourceCode.scopeManager!,
    comments: () => sourceCode.getAllComments(),
  };
}

const TYPED_SCRIPT = /<script\b(?:"[^"]*"|'[^']*'|[^>"'])*?\slang\s*=\s*["']?(?:tsx?|typescript)\b/;

function isTypedComponent({ sourceCode: { text }, filename, cwd }: Context): boolean {
  if (!/\.(?:vue|svelte)$/.test(filename)) return false;
  // oxlint gives a rule the script without its tag.
  return TYPED_SCRIPT.test(text.includes('</script>') ? text : (readText(path.resolve(cwd, filename)) ?? text));
}

/** Its tree is the host's own, unless that is in a dialect. */
export function openLintedFile(context: Context): ProjectFile {
  const { sourceCode, cwd, settings, languageOptions } = context;
  const services = sourceCode.parserServices;
  return register({
    ...syntaxOf(context),
    hasTypedScript: isTypedComponent(context),
    services,
    project: { cwd, settings: checkedSettings(settings), languageOptions, program: services?.program ?? undefined },
  });
}
