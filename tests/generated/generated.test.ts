// Set PROGRAMS to run more mixtures of hazards, and SEED to run others.
import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { bundledPlugin } from '../support/bundle.ts';
import { check, SET_UPS } from './check.ts';
import { mixtures, PAIRS } from './programs.ts';
import { SUBJECTS } from './subjects.ts';

const COUNT = Number(process.env.PROGRAMS ?? 800);
const SEED = Number(process.env.SEED ?? 1);

describe('generated programs compile and behave as before once fixed', () => {
  it('each subject with each hazard', { timeout: 900_000 }, () => {
    expect(check(PAIRS).faults).toEqual([]);
  });

  it('each subject is fixed where there is no hazard', () => {
    const subjects = Object.keys(SUBJECTS);
    const { fixed } = check(
      subjects.map(subject => [subject, []]),
      [SET_UPS[0]],
    );
    expect(fixed.map(([subject]) => subject)).toEqual(subjects);
  });

  it('mixtures of hazards', { timeout: 120_000 + COUNT * 200 }, () => {
    const { fixed, faults } = check(mixtures(COUNT, SEED));
    expect(faults).toEqual([]);
    expect(fixed.length).toBeGreaterThan(COUNT / 10);
    console.log(`${fixed.length} of ${COUNT} programs were fixed`);
  });
});

/** The plugin, built with one of its safety checks giving a fixed answer. */
function pluginWithout(file, name, answer) {
  const stub = ({ path: found }) => {
    const source = fs.readFileSync(found, 'utf8');
    expect(source).toContain(`export function ${name}(`);
    return {
      loader: 'ts',
      contents: `${source.replace(`export function ${name}(`, 'function unused(')}\nexport const ${name} = () => (${answer});`,
    };
  };
  return bundledPlugin([
    { name: 'stub', setup: builder => builder.onLoad({ filter: new RegExp(`[^-]${file}\\.ts$`) }, stub) },
  ]);
}

describe('the generator notices a missing safety check', () => {
  it.each([
    ['ownership', 'ownershipOf', '{ owned: true }', 'push'],
    ['freshness', 'isFresh', 'true', 'concat'],
    ['stability', 'staysUnchanged', 'true', 'includes'],
    ['presence', 'isAlwaysThere', 'true', 'includes'],
    ['implicit-calls', 'implicitCalls', '[]', 'concat'],
    ['evaluate', 'callLess', 'undefined', 'some'],
  ])('%s: %s', async (file, name, answer, subject) => {
    const recipes = PAIRS.filter(([each]) => each === subject);
    const { faults } = check(recipes, [SET_UPS[0]], await pluginWithout(file, name, answer));
    expect(faults.length).toBeGreaterThan(0);
  });
});
