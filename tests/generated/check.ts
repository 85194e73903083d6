import fc from 'fast-check';
import { lint } from '../support/lint.ts';
import { observer } from '../support/run.ts';
import { programsOf } from './programs.ts';

const INPUTS = [
  [],
  [1],
  [2, 0],
  [1, 2, 3, 1, 6, 8, 9, 2, 3],
  [9, 8, 0, 3, 5, 1, 1],
  [1, 6, 4, 2, 9],
  [8, 1, 9, 7, 2],
  [6, 1, 0, 0, 1, 8, 9, 6, 1, 8],
];

/** These programs are JavaScript with one export, so they need no compiler. */
const asCommonJs = code => `'use strict';${code.replace('export function run', 'exports.run = function run')}`;

async function faultIn(code, { output, left }) {
  if (left.some(({ fix }) => fix)) return 'a second --fix changes it';
  if (output.split('a remark').length !== code.split('a remark').length) return 'a comment is lost or doubled';
  if (code.includes('\r') && /[^\r]\n/.test(output)) return 'line ends are mixed';
  const [before, after] = [observer(code, asCommonJs), observer(output, asCommonJs)];
  for (const input of INPUTS) {
    const [expected, actual] = [await before(input), await after(input)];
    if (expected !== actual) return `on [${input.join()}] it gave\n${expected}\nand now gives\n${actual}`;
  }
  return undefined;
}

/** Fixes and runs a family's programs, and gives how many were changed, with the first few that went wrong. */
export async function checkFamily(family, count, seed, plugin) {
  const result = { fixed: 0, faults: [] };
  for (const code of fc.sample(programsOf(family), { numRuns: count, seed })) {
    const linted = lint(code, { mode: 'js', plugin });
    if (linted.output === code) continue;
    result.fixed++;
    const fault = await faultIn(code, linted);
    const bodyOf = program => program.slice(program.indexOf('function main'), program.indexOf('export function run'));
    if (fault && result.faults.push(`${bodyOf(code)}--- became ---\n${bodyOf(linted.output)}--- and ${fault}`) === 3)
      break;
  }
  return result;
}
