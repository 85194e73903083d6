// Fixes a file of programs, and compares each with what it was: its type errors, its comments and its behaviour.
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import { transformSync } from 'esbuild';
import { fix } from '../support/lint.ts';
import { createProject, FIXTURES, project } from '../support/project.ts';
import { load } from '../support/run.ts';
import { LAYOUTS } from './hazards.ts';
import { IMPORTS, programOf } from './programs.ts';

const INPUTS = [[], [1], [2, 0], [1, 2, 3, 1, 6, 8, 9, 2, 3], [9, 8, 0, 3, 5, 1, 1], [1, 6, 4, 2, 9, 7]];
const PROGRAMS_IN_A_FILE = 40;

const LOOSE = { strict: false, strictNullChecks: true, noUnusedLocals: false };
const loose = createProject(LOOSE);
const unchecked = createProject({ strict: false, noUnusedLocals: false });

/** The folders in the names have a tsconfig.json with the same options. */
export const SET_UPS = [
  { mode: 'untyped', project },
  { mode: 'js', settings: { assumeArrays: true } },
  { mode: 'untyped', project: loose, name: 'loose/case' },
  { mode: 'typed', project },
  { mode: 'typed', project: unchecked, name: 'unchecked/case', languageOptions: { parser: unchecked.parser } },
];

const START = /^(?=export function run\d)/m;
const programsIn = code => code.split(START).slice(1);

/** Empties the other programs, so that no time goes into compiling them. */
function withOnly(indexes, code) {
  const [header, ...programs] = code.split(START);
  return (
    header +
    programs.map((text, index) => (indexes.includes(index) ? text : `export function run${index}() {}\n`)).join('')
  );
}

function typeErrorsIn(code, { project: checker, name = 'case' }) {
  const errors = programsIn(code).map(() => []);
  for (const { start, code: id, messageText } of checker?.diagnostics(path.join(FIXTURES, `${name}.ts`), code) ?? [])
    errors[programsIn(code.slice(0, start)).length - 1]?.push({ id, text: messageText.messageText ?? messageText });
  return errors;
}

/** A copy that shows what `isDeepStrictEqual` does not: the order of keys, and which objects are the same one. */
function snapshot(value, seen = new Map()) {
  if (typeof value === 'function') return 'function';
  if (typeof value !== 'object' || value === null) return value;
  if (seen.has(value)) return `object ${seen.get(value)}`;
  seen.set(value, seen.size);
  const parts = value instanceof Set || value instanceof Map ? [...value] : Object.entries(value);
  const kind = Object.getPrototypeOf(value)?.constructor?.name;
  return [kind, value.length, ...parts.flat().map(part => snapshot(part, seen))];
}

function observerOf(code) {
  let log = [];
  const trace = value => {
    log.push(snapshot(value), value);
    return value;
  };
  const programs = load(
    code,
    trace,
    text => transformSync(text, { loader: 'ts', format: 'cjs', banner: "'use strict';" }).code,
  );
  return index =>
    INPUTS.map(input => {
      const argument = [...input];
      log = [];
      return snapshot([programs[`run${index}`](argument), log, argument]);
    });
}

function checkFile(recipes, setUp, layout, plugin) {
  const imports = setUp.name ? IMPORTS.replace('./', '../') : IMPORTS;
  const typed = imports + recipes.map((recipe, index) => programOf(`run${index}`, recipe)).join('');
  const code = layout(
    setUp.mode === 'js'
      ? transformSync(typed, { loader: 'ts', tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } } }).code
      : typed,
  );
  const output = fix(code, { ...setUp, plugin });
  const [before, after] = [programsIn(code), programsIn(output)];
  const changed = recipes.map((_, index) => index).filter(index => before[index] !== after[index]);
  const [slow, fixed] = [code, output].map(text => withOnly(changed, text));
  const [observeBefore, observeAfter] = [slow, fixed].map(text => observerOf(text.replace('../lists', './lists')));
  const errorsAfter = typeErrorsIn(fixed, setUp);
  const errorsBefore = changed.some(index => errorsAfter[index].length > 0) ? typeErrorsIn(slow, setUp) : [];
  const faultIn = index => {
    const isNew = ({ id }) => !errorsBefore[index].some(other => other.id === id || other.id !== 6133);
    const error = errorsAfter[index].find(isNew);
    if (error) return `no longer compiles: ${error.text}`;
    if (after[index].split('a remark').length !== before[index].split('a remark').length)
      return 'loses or doubles a comment';
    if (code.includes('\r') && /[^\r]\n/.test(after[index])) return 'mixes line ends';
    const isSame = () => isDeepStrictEqual(observeBefore(index), observeAfter(index));
    return runInNewContext('isSame()', { isSame }, { timeout: 20_000 }) ? undefined : 'behaves differently';
  };
  const middle = program => program.slice(program.indexOf('% 7)') + 4, program.indexOf('const results'));
  const faults = changed.flatMap(index => {
    const fault = faultIn(index);
    return fault
      ? `${recipes[index].flat().join(' + ')} (${setUp.name ?? setUp.mode}) ${fault}${middle(before[index])}--- became ---${middle(after[index])}`
      : [];
  });
  return { fixed: changed.map(index => recipes[index]), faults };
}

/** The files take the set-ups and the layouts in rotation. Gives the recipes that were fixed, and what went wrong. */
export function check(recipes, setUps = SET_UPS, plugin) {
  const layouts = Object.values(LAYOUTS);
  const results = Array.from({ length: Math.ceil(recipes.length / PROGRAMS_IN_A_FILE) }, (_, file) =>
    checkFile(
      recipes.slice(file * PROGRAMS_IN_A_FILE, (file + 1) * PROGRAMS_IN_A_FILE),
      setUps[file % setUps.length],
      layouts[file % layouts.length],
      plugin,
    ),
  );
  return { fixed: results.flatMap(({ fixed }) => fixed), faults: results.flatMap(({ faults }) => faults) };
}
