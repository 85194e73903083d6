// The examples in the manual are true. The line above a block says what it claims. Configs are run in tests/hosts.
import fs from 'node:fs';
import path from 'node:path';
import { format } from 'prettier';
import { describe, expect, it } from 'vitest';
import plugin from '../rules/index.ts';
import { blocksOf } from './support/docs.ts';
import { lint } from './support/lint.ts';
import { project } from './support/project.ts';

const PAGES = [
  'README.md',
  ...fs
    .readdirSync('docs', { recursive: true })
    .filter(name => name.endsWith('.md'))
    .map(name => `docs/${name}`),
];
const tidy = code => format(code, { parser: 'typescript', objectWrap: 'collapse' });

describe.each(PAGES)('%s', page => {
  const blocks = blocksOf(page);
  const examples = blocks.flatMap((block, index) =>
    /^(?:Before|Suggestion only|Not reported)\b/.test(block.lead) ? [{ ...block, next: blocks[index + 1] }] : [],
  );
  const rule = `list-perf/${path.basename(page, '.md')}`;

  it('links only to files that exist', () => {
    const targets = [...fs.readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) =>
      path.join(path.dirname(page), target),
    );
    expect(targets.filter(target => !fs.existsSync(target))).toEqual([]);
  });

  it.each(examples)('$lead', async ({ lead, language, code, next }) => {
    const { file, messages, output } = lint(code, { mode: language === 'js' ? 'js' : 'untyped' });
    const own = messages.filter(({ ruleId }) => ruleId === rule || !page.includes('rules/'));
    if (language === 'ts') expect(project.typeErrors(file, output)).toEqual([]);
    expect(own.length > 0).toBe(!lead.startsWith('Not reported'));
    if (lead.startsWith('Before')) expect(await tidy(output)).toBe(await tidy(next.code));
    else expect(own.filter(({ fix, suggestions }) => fix || !suggestions)).toEqual([]);
  });
});

it.each(Object.keys(plugin.rules))('the page of %s shows a fix', rule => {
  expect(blocksOf(`docs/rules/${rule}.md`).map(({ lead }) => lead.split(/\W/)[0])).toEqual(
    expect.arrayContaining(['Before', 'After']),
  );
});

it("the manual's own declaration of a list works", () => {
  const lists = [JSON.parse(blocksOf('docs/lists.md').find(({ language }) => language === 'json').code)];
  const code = "import { Rope } from '@acme/rope';\nexport const f = (rope: Rope) => rope.count() === 0;";
  expect(lint(code, { settings: { lists } }).output).toContain('rope.isEmpty()');
});
