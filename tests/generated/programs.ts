// Crosses subjects with hazards, into files of many small programs.
import fc from 'fast-check';
import { HAZARDS, reducer } from './hazards.ts';
import { SUBJECTS } from './subjects.ts';

export const IMPORTS = `import _ from 'lodash';
import * as R from 'ramda';
import { cellsOf, empty, howMany, listOf, pick, snoc, Train, type Cell, type List } from './lists.ts';
const KEYS = ['a', 'b', '__proto__', 'constructor', 'c', 'a'].map(String);
export const used = [_, R, KEYS, cellsOf, empty, howMany, listOf, pick, snoc, Train] as unknown as Cell<List<1>>;
const attempt = (action: () => unknown) => {
try {
return action();
} catch (error) {
return (error as Error).name;
}
};
`;

const PLAIN = {
  source: 'xs',
  other: 'ys',
  value: x => x,
  test: x => `${x} % 3 > 0`,
  during: () => '',
  type: type => type,
  seed: seed => seed,
  each: body => `for (const x of xs) {\n${body}\n}`,
  fold: (type, seed, step, before) => `xs.reduce<${type}>(${reducer(type, step, before)}, ${seed})`,
};

function bodyOf({ statements = '', result, expression }, hazards) {
  const guard = hazards.flatMap(hazard => hazard.guard ?? []).join(' && ');
  if (expression === undefined) return `${guard && `if (!(${guard})) return 0;\n`}${statements}\nreturn ${result};`;
  const guarded = guard ? `(${guard} ? ${expression} : 0)` : expression;
  return hazards.find(({ place }) => place)?.place(guarded) ?? `return ${guarded};`;
}

/** The function `name`, which runs a subject twice and gives all that could be seen. */
export function programOf(name, [subject, hazardNames]) {
  const hazards = hazardNames.flatMap(each => [HAZARDS[each], HAZARDS[each].also ?? {}]);
  const slots = hazards.reduce((slot, hazard) => Object.assign(Object.create(slot), hazard.slots?.(slot)), PLAIN);
  const parts = SUBJECTS[subject](slots);
  const body = bodyOf(parts, hazards);
  const lines = [
    `export function ${name}(input: number[]) {`,
    'const kept: unknown[] = [];',
    'const later: (() => unknown)[] = [];',
    'const ys: number[] = input.map(n => (n * 2) % 7);',
    ...hazards.map(({ declarations }) => declarations),
    parts.declarations,
    'function main(xs: number[]) {',
    ...hazards.map(({ before }) => before),
    body,
    '}',
    'const results = [attempt(() => main(input)), attempt(() => main(input))];',
    'return [results, later.slice().map(attempt), kept, ys];',
    '}',
  ];
  return `${lines.filter(Boolean).join('\n')}\n`.replaceAll('PROGRAM', name);
}

const [subjectNames, hazardNames] = [Object.keys(SUBJECTS), Object.keys(HAZARDS)];

/** A hazard that fills no slot of a subject leaves it as it was. */
function applies(subject, hazard) {
  const { slots, place, excludes } = HAZARDS[hazard];
  const textOf = slot => JSON.stringify(SUBJECTS[subject](slot));
  if (excludes?.test(textOf(PLAIN))) return false;
  if (place) return 'expression' in SUBJECTS[subject](PLAIN);
  return !slots || textOf({ ...PLAIN, ...slots(PLAIN) }) !== textOf(PLAIN);
}

const fitting = new Map(subjectNames.map(subject => [subject, hazardNames.filter(hazard => applies(subject, hazard))]));

/** Every subject alone, and with each hazard that fits it. */
export const PAIRS = subjectNames.flatMap(subject => [
  [subject, []],
  ...fitting.get(subject).map(hazard => [subject, [hazard]]),
]);

/** Subjects with two or three hazards each. */
export function mixtures(count, seed) {
  const mixture = fc
    .constantFrom(...subjectNames)
    .chain(subject =>
      fc.tuple(fc.constant(subject), fc.shuffledSubarray(fitting.get(subject), { minLength: 2, maxLength: 3 })),
    );
  return fc.sample(fc.noBias(mixture), { numRuns: count, seed });
}
