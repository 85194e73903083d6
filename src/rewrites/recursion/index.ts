// Turns recursion into a loop in the same function, in the plainest form that is exact.
import { Edit, refuse, type Rewrite } from '../../legacy/edit.ts';
import type { Recursion } from '../../patterns/recursion/list-recursion.ts';
import type { Call } from '../../syntax/ast.ts';
import { memo } from '../../syntax/memo.ts';
import { collectArray } from './collect-array.ts';
import { emptyGuard } from './end-guard.ts';
import { LoopPrinter } from './loop.ts';
import { checkPreconditions } from './preconditions.ts';
import { runningTotal } from './running-total.ts';
import { allSteps, StepReader, type Step } from './steps.ts';
import { returnDirectly, type Strategy } from './strategy.ts';
import { Turn } from './turn.ts';
import { unwind } from './unwind.ts';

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
