// A list that is built back to front: whether anything sees it meanwhile, and where it is turned round.
import { earlyReturns, foldsFor, hasOneWayOut, resultOfFold, returnAfter, statementOf } from '../../flow/boundaries.ts';
import { isEager } from '../../flow/callback-loops.ts';
import { historyOf } from '../../flow/history.ts';
import { jumpsOutOf, targetOf } from '../../flow/jumps.ts';
import { isReducer, isVariable, type Place } from '../../flow/place.ts';
import { isInIteration, repetitionsAround } from '../../flow/repetition.ts';
import { addAfter, addBefore } from '../../moves/add-statement.ts';
import type { Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { wrap } from '../../moves/replace.ts';
import type { Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { declaratorOf, isPublic } from '../../syntax/scope.ts';
import { closest, contains, ownNodes } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';

/** Code after `while (true)` without a `break` would be unreachable. */
function isEndless(region: Node): boolean {
  const test = region.type === 'WhileStatement' || region.type === 'ForStatement' ? region.test : undefined;
  const isAlwaysTrue = test === null || (test?.type === 'Literal' && test.value === true);
  return isAlwaysTrue && !ownNodes(region).some(node => node.type === 'BreakStatement' && targetOf(node) === region);
}

/** Whether a repetition runs at most once for each value that its accumulator starts with. */
export function runsOnceFromStart({ root }: Place, region: Node): boolean {
  return (
    !isVariable(root) ||
    repetitionsAround(region).every(
      repetition => isInIteration(repetition, root.identifiers[0]!) && declaratorOf(root)?.init,
    )
  );
}

export interface Reversal {
  site: { place: Place; region: Node; base: Node };
  reversed: (list: Piece) => Code;
  /** The statement that turns the accumulator round. */
  turn: Code;
  /** Whether it starts too short to have an order. */
  startsTiny: boolean;
}

/** Turns the accumulator round on each way out of the repetition, and on the way in unless it starts tiny. */
export function reverseAround(draft: Draft, { site, reversed, turn, startsTiny }: Reversal): void {
  const { place, region, base } = site;
  // A loop that is left by a jump or an error, or watched by a closure, would show the list back to front.
  if (!hasOneWayOut(place, region)) {
    if (place.root !== 'this' && !(isVariable(place.root) && isPublic(place.root)) && jumpsOutOf(region).length > 0)
      refuse('a jump passes the reverse');
    const isHandler = (node: Node) =>
      node.parent?.type === 'TryStatement' && node.parent.block !== node && contains(node.parent.block, region);
    if (place.root !== 'this' && historyOf(place).sightings.some(({ read }) => closest(read, isHandler)))
      refuse('a handler reads the list');
    draft.provided(`nothing reads ${quoted(base, 'the list')} before it is reversed at the end`);
  }
  if (isReducer(place.root)) {
    if (place.path.length > 0 || place.root.async) refuse();
    for (const fold of foldsFor(place)) {
      if (!fold.seed || !isEager(fold)) refuse('the result of the fold is not the list');
      if (!startsTiny) wrap(draft, fold.seed, reversed);
      wrap(draft, resultOfFold(fold) ?? refuse(), reversed);
    }
    return;
  }
  const loop = statementOf(region) ?? refuse();
  const [returns, last] = [earlyReturns(place, region), returnAfter(loop, place)];
  if (!startsTiny) addBefore(draft, loop, [turn]);
  if (!last && !isEndless(region)) addAfter(draft, loop, [turn]);
  for (const read of last ? [...returns, last] : returns) wrap(draft, read, reversed);
}
