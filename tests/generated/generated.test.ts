// Set PROGRAMS to run more of them, and SEED to run others.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { checkFamily } from './check.ts';
import { FAMILIES } from './programs.ts';

const COUNT = Math.ceil(Number(process.env.PROGRAMS ?? 800) / Object.keys(FAMILIES).length);
const SEED = Number(process.env.SEED ?? 1);
const ROOT = path.resolve(import.meta.dirname, '../..');

describe('generated programs behave the same once fixed', () => {
  it.each(Object.keys(FAMILIES))('%s', { timeout: 60_000 + COUNT * 200 }, async name => {
    const { fixed, faults } = await checkFamily(FAMILIES[name], COUNT, SEED);
    expect(faults.length, faults.join('\n\n')).toBe(0);
    expect(fixed).toBeGreaterThan(COUNT / 10);
    if (process.env.PROGRAMS) console.log(`${name}: ${fixed} of ${COUNT} programs were fixed`);
  });
});

/** The plugin, built with one of its safety checks giving a fixed answer. */
async function pluginWithout(file, name, answer) {
  const stub = ({ path: found }) => {
    const source = fs.readFileSync(found, 'utf8');
    expect(source).toContain(`export function ${name}(`);
    return {
      loader: 'ts',
      contents: `${source.replace(`export function ${name}(`, 'function unused(')}\nexport const ${name} = () => (${answer});`,
    };
  };
  const outfile = path.join(ROOT, `.cache/node-${process.versions.node}/without-${name}.mjs`);
  const plugins = [{ name: 'stub', setup: builder => builder.onLoad({ filter: new RegExp(`${file}\\.ts$`) }, stub) }];
  await build({
    entryPoints: [path.join(ROOT, 'rules/index.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    plugins,
  });
  return (await import(outfile)).default;
}

describe('the generators notice a missing safety check', () => {
  it.each([
    ['ownership', 'ownershipOf', '{ owned: true }', 'appendInLoop'],
    ['freshness', 'isFresh', 'true', 'appendInFold'],
    ['append/keys', 'isPlain', 'true', 'appendInFold'],
    ['boundaries', 'hasOneWayOut', 'true', 'inPlace'],
    ['effects', 'commute', 'true', 'inPlace'],
    ['strategy', 'canComeEarly', 'true', 'recursion'],
    ['stability', 'listStaysUnchanged', 'true', 'linkedList'],
    ['stability', 'staysUnchanged', 'true', 'search'],
  ])('%s: %s', async (file, name, answer, family) => {
    const { faults } = await checkFamily(FAMILIES[family], 1500, 1, await pluginWithout(file, name, answer));
    expect(faults.length).toBeGreaterThan(0);
  });
});
