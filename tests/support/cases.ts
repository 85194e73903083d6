// Reads tests/cases. A case starts with a line `//// verdict [tags]: what it shows`.
// Code without an export is the body of `run(xs)`, and gets an import for each fixture that it names.
import fs from 'node:fs';
import path from 'node:path';

const FOLDER = path.resolve(import.meta.dirname, '../cases');
const FIXTURE_NAMES =
  /(?<![.\w'])(?:List(?=<)|Cell(?=<)|Train|empty|prepend|listOf|elements|isBlank|howMany|flip|snoc|pick|cellsOf|valuesOf)\b(?!:)/g;

export function programOf(source, isJavaScript = false) {
  const lines = source.trim().split('\n');
  const imports = lines.filter(line => line.startsWith('import '));
  const rest = lines.filter(line => !line.startsWith('import '));
  const names = [...new Set(rest.join('\n').match(FIXTURE_NAMES))].filter(
    name => !new RegExp(`\\b${name}\\b`).test(imports.join()),
  );
  if (names.length > 0)
    imports.push(
      `import { ${names.map(name => (/^(?:List|Cell)$/.test(name) ? `type ${name}` : name)).join(', ')} } from './lists.ts';`,
    );
  const head = `export ${/\bawait\b/.test(source) ? 'async ' : ''}function run(xs${isJavaScript ? '' : ': number[]'}) {`;
  const body = /^export /m.test(source) ? rest : [head, ...rest.map(line => line && `  ${line}`), '}'];
  return `${[...imports, ...body].join('\n')}\n`;
}

export const CASES = fs.readdirSync(FOLDER).flatMap(file =>
  fs
    .readFileSync(path.join(FOLDER, file), 'utf8')
    .split(/^\/\/\/\/ /m)
    .slice(1)
    .map(block => {
      const [, header, title, source] = /^(.*?): (.*)\n([^]*)/.exec(block);
      const [verdict, ...tags] = header.split(' ');
      const modes = tags.includes('js')
        ? [tags.includes('typed') ? 'typed-js' : 'js']
        : tags.includes('typed')
          ? ['typed']
          : tags.includes('untyped')
            ? ['untyped']
            : ['untyped', 'typed'];
      const settings = { assumeArrays: tags.includes('arrays'), assumePlainKeys: tags.includes('plain-keys') };
      return {
        rule: path.basename(file, '.txt'),
        verdict,
        title,
        modes,
        settings,
        code: programOf(source, tags.includes('js')),
      };
    }),
);
