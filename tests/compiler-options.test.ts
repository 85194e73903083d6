// Fixes under compiler options that the cases of the rules are not compiled with.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { programOf } from './support/cases.ts';
import { lint } from './support/lint.ts';
import { createProject, FIXTURES } from './support/project.ts';
import { observer } from './support/run.ts';

const INPUT = [3, 1, 4, 1, 5];

/** Each case is the body of `run(xs)`, with the text that its fix must hold, or nothing where it must get none. */
function testUnder(folder, mode, cases) {
  const { compilerOptions } = JSON.parse(fs.readFileSync(path.join(FIXTURES, folder, 'tsconfig.json'), 'utf8'));
  const project = createProject(compilerOptions);
  it.each(cases)('%s', async (_, body, expected) => {
    const code = mode === 'js' ? `/** @param {number[]} xs */\n${programOf(body, true)}` : programOf(body);
    const languageOptions = mode === 'typed' ? { parser: project.parser } : {};
    const { file, messages, output } = lint(code, { mode, name: `${folder}/case`, languageOptions });
    expect(messages).not.toEqual([]);
    expect(project.typeErrors(file, code)).toEqual([]);
    expect(project.typeErrors(file, output), output).toEqual([]);
    expect(await observer(output)(INPUT)).toBe(await observer(code)(INPUT));
    if (expected) expect(output).toContain(expected);
    else expect(output).toBe(code);
  });
}

describe('the strictest options', () => {
  testUnder('strictest', 'untyped', [
    [
      'a parameter is needed only for the next one',
      'return xs.reduce<number[]>((all, x, i) => (i % 2 ? [...all, x * 2] : all), []);',
      'filter((_, i) =>',
    ],
    [
      'an assignment shows that an element is there',
      `function fill(totals: number[], i = 0): number[] {
         if (i >= xs.length) return totals;
         totals[i] = i;
         trace(totals[i] + 1);
         return fill(totals, i + 1);
       }
       return fill([]);`,
    ],
    [
      'a named key goes into a record',
      `let record: Record<string, number> = {};
       for (const x of xs) record = { ...record, ['k' + x]: x, last: x };
       return record;`,
      "record['last'] = x",
    ],
    [
      'a pattern reads a key through an index signature',
      `const rows: Record<string, string>[] = xs.map(x => ({ id: 'k' + x }));
       const ids: string[] = xs.map(String);
       return ids.filter(wanted => rows.some(({ id }) => id === wanted));`,
      "row['id']",
    ],
    [
      'the front of a queue may be undefined',
      `let queue = [...xs];
       let total = 0;
       while (queue.length) {
         let head = queue[0];
         if (total > 3) head = undefined;
         total += head ?? 0;
         queue = queue.slice(1);
       }
       return total;`,
      'let head = queue[',
    ],
    [
      'so may the first element in a recursion',
      `function count(tasks: (() => void)[], total: number): number {
         if (!tasks.length) return total;
         const task = tasks[0];
         return count(tasks.slice(1), task ? total + 1 : total);
       }
       return count(xs.map(() => () => {}), 0);`,
    ],
    ...[
      ['for (const [id] of lists) total += rows.findIndex(row => row.id === id);', 'what is looked for, by position'],
      ['for (const { id } of records) total += rows.findIndex(row => row.id === id);', 'the same, by name'],
      ['for (const row of rows) total += lists.findIndex(list => list[0] === row.id);', 'a key'],
    ].map(([loop, title]) => [
      `${title} may be undefined`,
      `const rows: { id: string }[] = xs.map(x => ({ id: 'k' + x }));
       const lists: string[][] = rows.map(row => [row.id]);
       const records: Record<string, string>[] = rows.map(row => ({ id: row.id }));
       let total = lists.length + records.length;
       ${loop}
       return total;`,
      'new Map<string | undefined, number>',
    ]),
  ]);
});

describe('without strictNullChecks, where a bare seed takes anything', () => {
  testUnder('unchecked', 'untyped', [
    [
      'what is added has the type that is expected of the fold',
      'const names: string[] = xs.reduce((all, x) => [...all, `k${x}`], []);\nreturn names;',
      'xs.map(x =>',
    ],
    ['it has another', 'const names: string[] = xs.reduce((all, x) => [...all, x], []);\nreturn names;'],
  ]);
});

describe.each(['untyped', 'typed'])('without strictNullChecks, where any value may be missing (%s)', mode => {
  const joining = (title, start, part, expected = 'parts.flat()') => [
    title,
    `${start}\nlet all: number[] = [];\nfor (const x of xs) all = all.concat(${part});\nreturn all;`,
    expected,
  ];
  testUnder('unchecked', mode, [
    joining('a list that is always there', 'const twice = (x: number): number[] => [x, x];', 'twice(x)', 'all.push('),
    joining('a lookup in a Map', 'const byId = new Map([[1, [1]]]);', 'byId.get(x)'),
    joining('a function gives null', 'const odd = (x: number): number[] => (x % 2 ? [x] : null);', 'odd(x)'),
    joining('a function gives nothing', 'function odd(x: number): number[] { if (x % 2) return [x]; }', 'odd(x)'),
    joining('an optional field', 'const row: { kids?: number[] } = {};', 'row.kids, x'),
    joining('a variable that is never assigned', 'let more: number[];', 'more, x'),
    joining('a zero in front of `&&`', 'const kids = [1];', 'x && kids'),
    [
      'a `switch` that leaves a value out',
      `interface Cell { kind: string; next: Cell }
      function first(cell: Cell): number {
        if (!cell) return 0;
        switch (cell.kind) { case 'skip': return first(cell.next); case 'one': return 1; }
      }
      return first({ kind: String(xs), next: null });`,
      "if (current.kind === 'one') return 1;",
    ],
    [
      'a list in front of `&&` has another type than the result',
      `interface Cell { value: number; next: Cell }
      const first = (cell: Cell): number => cell && (cell.value || first(cell.next));
      return first({ value: xs.length, next: null });`,
    ],
    ['an optional parameter', 'const top = (list?: number[]) => Math.max.apply(null, list);\nreturn [top(xs), top()];'],
  ]);
});

describe('JavaScript that the compiler checks', () => {
  testUnder('strictest', 'js', [
    ['a push needs no type', 'let all = [0];\nfor (const x of xs) all = [...all, x];\nreturn all;', 'all.push(x)'],
    ['an empty object takes no key', 'let all = {};\nfor (const x of xs) all = { ...all, [x]: x };\nreturn all;'],
    [
      'a Set would need a wider type',
      `/** @type {('a' | 'b')[]} */
       const known = xs.map(x => (x > 2 ? 'a' : 'b'));
       return xs.map(String).filter(key => known.some(each => each === key));`,
    ],
  ]);
});

describe('without noImplicitAny', () => {
  testUnder('loose', 'untyped', [
    [
      'a caller relies on a result of type any',
      `function count(link) {
         return link ? 1 + count(link.next) : 0;
       }
       const label: string = count(xs.reduce<any>(next => ({ next }), null));
       return label;`,
    ],
  ]);
});
