import path from 'node:path';
import { expect, it } from 'vitest';
import { lint } from '../support/lint.ts';
import { FIXTURES, project } from '../support/project.ts';
import { testCasesOf } from '../support/rule-cases.ts';

testCasesOf('no-length-in-loop');

it('does not hoist an imported variable that its own module assigns meanwhile', () => {
  project.write(
    path.join(FIXTURES, 'journal.ts'),
    `import { empty, prepend, type List } from './lists.ts';
    export let entries: List<number> = empty;
    export function record(x: number) { entries = prepend(x, entries); }`,
  );
  const isFixed = call => {
    const code = `import { entries, record } from './journal.ts';
    import { howMany } from './lists.ts';
    export const f = (xs: number[], visit: () => void) => xs.map(x => [${call}, howMany(entries)]);`;
    const { messages, output } = lint(code, { mode: 'typed', rules: { 'list-perf/no-length-in-loop': 'error' } });
    expect(messages).toHaveLength(1);
    return output !== code;
  };
  expect(['x', 'record(x)', 'visit()'].map(isFixed)).toEqual([true, false, false]);
});
