// typescript-eslint parses some code that the compiler rejects, and an editor lints it while it is being typed.
import { expect, it } from 'vitest';
import { lint } from './support/lint.ts';

it.each([
  [
    'a declaration without a name',
    'no-splice-in-loop',
    'const rows = [...xs]; for (let ; i >= 0; i--) if (rows[i] > 1) rows.splice(i, 1); return rows;',
  ],
  [
    'an index signature without a key',
    'no-quadratic-append',
    'interface Sizes { []: number } let sizes: Sizes = {}; for (const x of xs) sizes = { ...sizes, [x]: x }; return sizes;',
  ],
])('%s does not stop the report', (_, rule, body) => {
  const { messages } = lint(`export function f(xs: number[], i: number) { ${body} }`);
  expect(messages.map(({ ruleId }) => ruleId)).toEqual([`list-perf/${rule}`]);
});
