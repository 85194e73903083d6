// The check behind every autofix: the fixed program compiles, keeps its comments, and behaves as before.
import parser from '@typescript-eslint/parser';
import fc from 'fast-check';
import { expect } from 'vitest';
import { project } from './project.ts';
import { observer } from './run.ts';

const INPUTS = fc.array(fc.integer({ min: 0, max: 9 }), { maxLength: 12 });

const commentsOf = code => parser.parse(code, { comment: true, range: true }).comments.map(({ value }) => value.trim());

export async function expectEquivalent(before, after, file) {
  if (file.endsWith('.ts')) expect(project.typeErrors(file, after), after).toEqual([]);
  for (const comment of commentsOf(before)) {
    const count = code => commentsOf(code).filter(each => each === comment).length;
    expect(count(after), after).toBe(count(before));
  }
  const [original, fixed] = [observer(before), observer(after)];
  const property = fc.asyncProperty(INPUTS, async input => {
    const expected = await original(input);
    expect(expected).not.toContain('ReferenceError');
    expect(await fixed(input), after).toBe(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 30, examples: [[[]], [[1]], [[2, 1]]], includeErrorInReport: true });
}
