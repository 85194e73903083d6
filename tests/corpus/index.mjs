// npm run corpus: lints and fixes the corpus, and rewrites findings.tsv. With --types it also uses type information,
// and checks that no fix adds a type error. The diffs of the fixes go to the cache, to be read.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { createPatch } from 'diff';
import { lintPackage } from './lint.mjs';
import { CACHE, CORPUS, fetchCorpus, PACKAGES } from './packages.mjs';

const { values: flags } = parseArgs({ options: { types: { type: 'boolean' }, only: { type: 'string', default: '' } } });

function tally(items, keyOf) {
  const counts = new Map();
  for (const item of items) counts.set(keyOf(item), (counts.get(keyOf(item)) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a);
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
  console.log(`\n${label}: ${results.reduce((sum, { lines }) => sum + lines, 0)} lines in ${entries.length} packages`);
  for (const [rule, count] of tally(findings, finding => finding.rule)) {
    const tiers = tally(
      findings.filter(finding => finding.rule === rule),
      ({ tier }) => tier,
    );
    console.log(`  ${rule}: ${count} (${tiers.map(([tier, share]) => `${share} ${tier}`).join(', ')})`);
  }
  const refused = findings.filter(({ rule, tier }) => rule === 'no-quadratic-append' && tier !== 'fix');
  console.log('  why no-quadratic-append withholds its fix:');
  for (const [reason, count] of tally(
    refused,
    ({ condition }) => condition?.replace(/`(?!__proto__)[^` ]*`/g, '…') ?? 'no rewrite fits',
  ))
    console.log(`    ${count} ${reason}`);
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
  const withAppends = new Set(
    findings.filter(({ rule }) => rule === 'no-quadratic-append').map(({ file }) => path.join(CORPUS, file)),
  );
  run('plain-keys', entries, { settings: { assumePlainKeys: true }, includes: file => withAppends.has(file) });
  const rows = findings.map(({ file, line, column, rule, tier }) => `${file}:${line}:${column}\t${rule}\t${tier}\n`);
  if (flags.only === '') fs.writeFileSync(path.join(import.meta.dirname, 'findings.tsv'), rows.join(''));
}
