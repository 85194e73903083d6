// The repairs for the spreads of a file, best first. Pushes to one array that follow each other are repaired as one.
import { Draft, ifProved, refuse, rewriteWith, type Rewrite } from '../../moves/draft.ts';
import { addToLiteral, pushApart, pushTogether } from '../../moves/in-place/spread-push.ts';
import { replaceStatement } from '../../moves/replace.ts';
import type { Spread } from '../../patterns/spread.ts';
import { isOptional, methodCall } from '../../syntax/ast.ts';
import { commentsBefore, commentsOn, followsBlankLine } from '../../syntax/comments.ts';
import { groupBy } from '../../syntax/groups.ts';
import { isSame } from '../../syntax/same.ts';
import { byPosition, functionAround, neighbourOf } from '../../syntax/tree.ts';
import { takeOneAtATime } from './one-at-a-time.ts';

/** In one function. More would bury what it does. */
const MOST_LOOPS = 5;

function isPushStatement({ kind, call, name, target }: Spread): boolean {
  const method = methodCall(call);
  return (
    kind === 'add' && call.parent.type === 'ExpressionStatement' && method?.name === name && method.receiver === target
  );
}

function continues(earlier: Spread, later: Spread): boolean {
  const [first, second] = [earlier.call.parent, later.call.parent];
  return (
    [earlier, later].every(isPushStatement) &&
    neighbourOf(first, 1) === second &&
    isSame(earlier.target!, later.target!) &&
    !followsBlankLine(second) &&
    commentsOn(second).length + commentsBefore(second).length === 0
  );
}

function runsOf(spreads: readonly Spread[]): Spread[][] {
  const runs: Spread[][] = [];
  for (const spread of spreads.toSorted((a, b) => byPosition(a.call, b.call))) {
    const last = runs.at(-1);
    if (last && continues(last.at(-1)!, spread)) last.push(spread);
    else runs.push([spread]);
  }
  return runs;
}

function asLiteral(draft: Draft, run: readonly Spread[]): void {
  if (!run.every(isPushStatement) || run.some(({ call }) => isOptional(call))) refuse();
  const calls = run.map(({ call }) => call);
  addToLiteral(draft, run[0]!.target!, calls);
  for (const call of calls) replaceStatement(draft, call.parent, []);
  draft.action = 'Spread it into the literal';
}

function asOneLoop(draft: Draft, run: readonly Spread[]): void {
  const calls = run.map(({ call }) => call);
  if (calls.length < 2 || calls.some(isOptional)) refuse();
  const loop = pushTogether(draft, run[0]!.target!, calls);
  for (const call of calls) replaceStatement(draft, call.parent, call === calls[0] ? [loop] : []);
  draft.action = 'Push them all in one loop';
}

function asSeveralPushes(draft: Draft, spread: Spread): void {
  if (!isPushStatement(spread) || isOptional(spread.call)) refuse();
  replaceStatement(draft, spread.call.parent, pushApart(draft, spread.target!, spread.call));
  draft.action = 'Push in a loop';
}

function oneOf(count: number, rewrite: Rewrite): Rewrite {
  return draft => {
    rewrite(draft);
    if (count > MOST_LOOPS && draft.isProved)
      draft.differs(`adds one of ${count} such loops, which could share a helper`);
  };
}

export function rewritesOfSpreads(spreads: readonly Spread[]): Map<Spread, Rewrite[]> {
  const rewrites = new Map(spreads.map(spread => [spread, [rewriteWith(takeOneAtATime, spread)]]));
  const pushes = spreads.filter(({ kind }) => kind === 'add');
  for (const group of groupBy(pushes, ({ call }) => functionAround(call))) {
    const runs = runsOf(group);
    for (const run of runs) {
      const shared = [ifProved(rewriteWith(asLiteral, run)), oneOf(runs.length, rewriteWith(asOneLoop, run))];
      for (const spread of run) {
        const own = [ifProved(rewriteWith(asSeveralPushes, spread)), rewriteWith(takeOneAtATime, spread)];
        rewrites.set(spread, [...shared, ...own.map(rewrite => oneOf(runs.length + run.length - 1, rewrite))]);
      }
    }
  }
  return rewrites;
}
