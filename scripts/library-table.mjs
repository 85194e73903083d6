// Writes the catalog into docs/lists.md as a table. With --check it fails where the page is out of date.
import fs from 'node:fs';
import { transform } from 'esbuild';
import { format, resolveConfig } from 'prettier';

const PAGE = 'docs/lists.md';

async function load(file) {
  const { code } = await transform(fs.readFileSync(`src/lists/catalog/${file}.ts`, 'utf8'), { loader: 'ts' });
  return import(`data:text/javascript,${encodeURIComponent(code)}`);
}

const code = names => [...new Set(names)].map(name => `\`${name}\``).join(', ');
const namesOf = operations =>
  code(operations.map(operation => operation.method ?? operation.property ?? operation.function));
const table = (head, rows) => [head, head.map(() => '-'), ...rows].map(cells => `| ${cells.join(' | ')} |`).join('\n');

const [{ LIBRARIES }, { ARRAY_HELPERS }] = await Promise.all([load('libraries'), load('array-helpers')]);
const lists = LIBRARIES.map(({ package: from, export: name, after, operations }) => [
  code([from]),
  (name ? code([name]) : 'the module') + (after ? `, after ${code(after)}` : ''),
  namesOf(operations.filter(({ linear }) => linear)) || 'none',
  namesOf(operations.filter(({ role }) => role.endsWith('Empty'))),
]);
const helpers = [...new Set(ARRAY_HELPERS.flatMap(({ packages }) => packages))].map(from => [
  code([from]),
  code(
    ARRAY_HELPERS.filter(({ packages }) => packages.includes(from)).flatMap(({ names }) =>
      names.map(name => (name.startsWith('fp.') ? name : name.split('.').at(-1))),
    ),
  ),
]);

const page = fs.readFileSync(PAGE, 'utf8');
const tables = `${table(['Package', 'Type', 'Linear operations', 'Emptiness test'], lists)}\n\n${table(['Package', 'Functions that copy, read or walk'], helpers)}`;
const filled = page.replace(/(?<=<!-- begin catalog -->)[^]*(?=<!-- end catalog -->)/, () => `\n\n${tables}\n\n`);
const updated = await format(filled, { ...(await resolveConfig(PAGE)), filepath: PAGE });
if (!process.argv.includes('--check')) fs.writeFileSync(PAGE, updated);
else if (updated !== page) throw new Error(`${PAGE} is out of date. Run npm run docs.`);
