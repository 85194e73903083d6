// The time of each preset's rules against that of nine rules of other plugins, in one run over the corpus.
import parser from '@typescript-eslint/parser';
import { ESLint } from 'eslint';
import { CORPUS, importPeer, PACKAGES, sourcesOf } from '../corpus/packages.mjs';

const UNICORN = [
  'no-array-concat-in-loop',
  'no-array-front-mutation',
  'no-useless-recursion',
  'prefer-array-flat',
  'prefer-array-some',
  'prefer-object-from-entries',
  'prefer-set-has',
  'prefer-set-size',
];
const PEER_RULES = [...UNICORN.map(name => `unicorn/${name}`), 'e18e/no-spread-in-reduce'];

const TARGETS = { recommended: 0.5, strict: 1 };

async function measurePreset(preset, only) {
  // A copy of its own, so that one preset does not find the code and the caches warmed by the other.
  const { default: plugin } = await import(`../../dist/index.js?${preset}`);
  const eslint = new ESLint({
    cwd: CORPUS,
    stats: true,
    allowInlineConfig: false,
    overrideConfigFile: true,
    overrideConfig: {
      files: ['**/*.{js,jsx,cjs,mjs,ts,tsx}'],
      languageOptions: { parser },
      plugins: {
        'list-perf': plugin,
        unicorn: await importPeer('eslint-plugin-unicorn'),
        e18e: await importPeer('@e18e/eslint-plugin'),
      },
      rules: { ...plugin.configs[preset].rules, ...Object.fromEntries(PEER_RULES.map(name => [name, 'error'])) },
    },
  });
  const times = new Map([['parse', 0]]);
  for (const file of PACKAGES.filter(({ name }) => new RegExp(only).test(name)).flatMap(sourcesOf)) {
    const [{ stats }] = await eslint.lintFiles([file]);
    const [{ parse, rules = {} }] = stats.times.passes;
    for (const [name, { total }] of Object.entries({ parse, ...rules }))
      times.set(name, (times.get(name) ?? 0) + total);
  }
  const sum = test => [...times].filter(([name]) => test(name)).reduce((total, [, time]) => total + time, 0);
  const [ours, peers] = [sum(name => name.startsWith('list-perf/')), sum(name => PEER_RULES.includes(name))];
  for (const [name, time] of times) console.log(`  ${name}: ${time.toFixed(0)} ms`);
  console.log(
    `  ${preset} / nine peers: ${(ours / peers).toFixed(2)} (target ${TARGETS[preset]}); ${preset} / parsing: ${(ours / times.get('parse')).toFixed(3)}`,
  );
}

export async function measureRuleTime(only) {
  for (const preset of Object.keys(TARGETS)) await measurePreset(preset, only);
}
