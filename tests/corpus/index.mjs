// npm run corpus: lints and fixes the corpus, and rewrites findings.tsv. With --types it also uses type information,
// and checks that no fix adds a type error. The diffs of the fixes go to the cache, to be read.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { createPatch } from 'diff';
import { lintPackage } from './lint.mjs';
import { CACHE, CORPUS, fetchCorpus, PACKAGES } from './packages.mjs';

const { values: flags } = parseArgs({ options: { types: { type: 'boolean' }, only: { type: 'string', default: '' } } });

const ASSUMPTIONS = {
  'assume-arrays': { assumeArrays: true },
  'assume-plain-keys': { assumePlainKeys: true },
  'assume-both': { assumeArrays: true, assumePlainKeys: true },
};

function tally(items, keyOf) {
  const counts = new Map();
  for (const item of items) counts.set(keyOf(item), (counts.get(keyOf(item)) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a);
}

/** How many of a rule's findings earn each tier, and what is offered where the fix is withheld. */
function printShares(rule, findings) {
  const shares = tally(findings, ({ tier }) => tier).map(
    ([tier, count]) => `${count} ${tier}, ${Math.round((100 * count) / findings.length)}%`,
  );
  console.log(`  ${rule}: ${findings.length} (${shares.join('; ')})`);
  const offers = findings.flatMap(
    ({ suggestion }) => suggestion?.replace(/`[^`]*`/g, code => (code === '`__proto__`' ? code : '…')) ?? [],
  );
  for (const [text, count] of tally(offers, offer => offer)) console.log(`    ${count} ${text}`);
}

function run(label, entries, options) {
  const results = entries.map(entry => lintPackage(entry, options));
  const findings = results.flatMap(result => result.findings);
  const faults = results.flatMap(result => result.faults);
  const diffs = results.flatMap(({ fixed }) =>
    [...fixed].map(([file, text]) => createPatch(path.relative(CORPUS, file), fs.readFileSync(file, 'utf8'), text)),
  );
  fs.writeFileSync(path.join(CACHE, `${label}.diff`), diffs.join(''));
  fs.writeFileSync(path.join(CACHE, `${label}.json`), JSON.stringify(findings, null, 1));
  const lines = results.reduce((sum, result) => sum + result.lines, 0);
  console.log(`\n${label}: ${lines} lines in ${entries.length} packages`);
  if (!options?.includes) console.log(`  ${((10_000 * findings.length) / lines).toFixed(2)} findings in 10,000 lines`);
  for (const [rule] of tally(findings, finding => finding.rule))
    printShares(
      rule,
      findings.filter(finding => finding.rule === rule),
    );
  for (const remark of results.flatMap(result => result.remarks)) console.log(`  ${remark}`);
  for (const fault of faults) console.log(`  FAULT ${fault}`);
  if (faults.length > 0) process.exitCode = 1;
  return findings;
}

fetchCorpus();
const entries = PACKAGES.filter(({ name }) => name.includes(flags.only));
if (flags.types) {
  const typed = entries.filter(entry => entry.typed);
  run('typescript-untyped', typed, { checksTypes: true });
  run('typescript-typed', typed, { typed: true, checksTypes: true });
} else {
  const findings = run('untyped', entries);
  // The settings are for fixes, so only files that have a finding are linted again.
  const reported = new Set(findings.map(({ file }) => path.join(CORPUS, file)));
  for (const [label, settings] of Object.entries(ASSUMPTIONS))
    run(label, entries, { settings, includes: file => reported.has(file) });
  const rows = findings.map(({ file, line, column, rule, tier }) => `${file}:${line}:${column}\t${rule}\t${tier}\n`);
  if (flags.only === '') fs.writeFileSync(path.join(import.meta.dirname, 'findings.tsv'), rows.join(''));
}
