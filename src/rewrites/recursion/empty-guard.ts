// Recursion that stops only at one element never stops on an empty array, and ends in a RangeError.
import { consumerOf, numberOf, ownerOf, unwrap } from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { variableOf } from '../../syntax/scope.ts';
import type { Step } from './steps.ts';
import { allSteps } from './steps.ts';
import type { Turn } from './turn.ts';

/** The name of the sliced array whose length being 1 is the only way out. */
export function arrayEndingAtOne({ carried }: Turn, steps: readonly Step[]): string | undefined {
  const branches = allSteps(steps).filter(step => step.kind === 'branch');
  const stops = branches.filter(({ then, otherwise }) =>
    [then, otherwise].some(side => !allSteps(side).some(({ kind }) => kind === 'recur')),
  );
  const test = stops.length === 1 ? unwrap(stops[0]!.test.node) : undefined;
  const list = test?.type === 'BinaryExpression' ? ownerOf(test.left, 'length') : undefined;
  const comparison = list && comparisonOf(consumerOf(list));
  const sliced = carried.find(({ variable, window }) => window && variable === variableOf(list));
  return comparison?.relation.endsWith('==') && numberOf(comparison.other) === 1 ? sliced?.name : undefined;
}

/** A loop would hang on the empty array, so it throws that error itself. */
export function emptyGuard(turn: Turn, steps: readonly Step[]): string[] {
  const { edit } = turn;
  const name = arrayEndingAtOne(turn, steps);
  if (name === undefined) return [];
  const failure = edit.statement(`throw new RangeError(${edit.string(`${name} is empty`)})`);
  return [edit.compound(`if (${name}.length === 0)`, [failure])];
}
