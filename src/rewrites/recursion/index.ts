// Turns recursion into a loop in the same function, in the plainest form that is exact.
import type { Recursion } from '../../patterns/list-recursion.ts';
import { consumerOf, numberOf, ownerOf, unwrap, type Call } from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { refuse, type Edit, type Rewrite } from '../../syntax/edit.ts';
import { memo } from '../../syntax/memo.ts';
import { variableOf } from '../../syntax/scope.ts';
import { collectArray } from './collect-array.ts';
import { LoopPrinter } from './loop.ts';
import { checkPreconditions } from './preconditions.ts';
import { runningTotal } from './running-total.ts';
import { allSteps, StepReader, type Step } from './steps.ts';
import { returnDirectly, type Strategy } from './strategy.ts';
import { Turn } from './turn.ts';
import { unwind } from './unwind.ts';

/**
 * Recursion that stops only at one element never stops on an empty array, and ends in a RangeError. A loop would hang,
 * so it throws that error itself.
 */
function emptyGuard({ edit, carried }: Turn, steps: readonly Step[]): string[] {
  const branches = allSteps(steps).filter(step => step.kind === 'branch');
  const stops = branches.filter(({ then, otherwise }) =>
    [then, otherwise].some(side => !allSteps(side).some(({ kind }) => kind === 'recur')),
  );
  const test = stops.length === 1 ? unwrap(stops[0]!.test.node) : undefined;
  const list = test?.type === 'BinaryExpression' ? ownerOf(test.left, 'length') : undefined;
  const comparison = list && comparisonOf(consumerOf(list));
  const sliced = carried.find(({ variable, window }) => window && variable === variableOf(list));
  if (!sliced || !comparison?.relation.endsWith('==') || numberOf(comparison.other) !== 1) return [];
  return [
    edit.compound(`if (${sliced.name}.length === 0)`, [
      edit.statement(`throw new RangeError(${edit.string(`${sliced.name} is empty`)})`),
    ]),
  ];
}

function toLoop(
  edit: Edit,
  recursion: Recursion,
  calls: readonly Call[],
  choose: (turn: Turn, steps: Step[]) => Strategy,
): void {
  const { fn } = recursion;
  checkPreconditions(edit, recursion, calls);
  const reader = new StepReader(edit, fn, calls);
  const steps = reader.read();
  const exits = allSteps(steps).flatMap(step => (step.kind === 'exit' && step.value !== undefined ? [step.value] : []));
  if (allSteps(steps).filter(({ kind }) => kind === 'recur').length !== calls.length) refuse();
  if (reader.dropsResult && exits.length > 0) edit.provided('the value that the last call returns may be passed on');
  const turn = new Turn(
    edit,
    fn,
    calls,
    exits.filter(value => typeof value === 'object'),
  );
  const lines = [...emptyGuard(turn, steps), ...new LoopPrinter(turn, choose(turn, steps)).print(steps)];
  if (fn.body.type === 'BlockStatement')
    edit.replaceRange(fn.body.range, edit.block(edit.withLostComments(fn.body.range, lines)), fn.body);
  else edit.replaceStatement(fn.body, lines);
}

function exactStrategy(turn: Turn, steps: Step[]): Strategy {
  if (!allSteps(steps).some(({ kind }) => kind === 'defer')) return returnDirectly(turn);
  return runningTotal(turn, steps) ?? collectArray(turn, steps) ?? unwind(turn, steps);
}

const callsOf = ({ calls }: Recursion) => calls.map(({ node }) => node);

/** Replaces all the recursive calls. */
export const wholeLoop = memo((recursion: Recursion): Rewrite => edit => {
  toLoop(edit, recursion, callsOf(recursion), exactStrategy);
});

/** Replaces the tail calls, and leaves the others. */
export const tailLoop = memo((recursion: Recursion): Rewrite => edit => {
  toLoop(
    edit,
    recursion,
    callsOf({ ...recursion, calls: recursion.calls.filter(({ obstacle }) => !obstacle) }),
    returnDirectly,
  );
});

/** Adds or multiplies from the left, which is simpler than the exact loop. */
export const leftToRightLoop = memo((recursion: Recursion): Rewrite => edit => {
  if (
    recursion.calls.some(({ obstacle }) => obstacle && obstacle.kind !== 'operator' && obstacle.kind !== 'statements')
  )
    refuse();
  edit.action = 'Keep a running total in a loop';
  edit.provided('the result may round differently');
  toLoop(edit, recursion, callsOf(recursion), (turn, steps) => runningTotal(turn, steps, true) ?? refuse());
});
