// A list that is built back to front: whether anything sees it meanwhile, and where it is turned round.
import { earlyReturns, foldsFor, hasOneWayOut, resultOfFold, returnAfter, statementOf } from '../../flow/boundaries.ts';
import { isEager } from '../../flow/callback-loops.ts';
import { isPure, mayThrow } from '../../flow/effects.ts';
import { historyOf } from '../../flow/history.ts';
import { jumpsOutOf, targetOf } from '../../flow/jumps.ts';
import { isReducer, isSetByDeclaration, isVariable, type Place } from '../../flow/place.ts';
import { isInIteration, repetitionsAround } from '../../flow/repetition.ts';
import { mentionsInCallees } from '../../flow/stability.ts';
import { addAfter, addBefore } from '../../moves/add-statement.ts';
import { literalLike, type Code, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { replace, wrap } from '../../moves/replace.ts';
import { STILL_COMPILES } from '../../moves/types/result-type.ts';
import { castOf, type Node } from '../../syntax/ast.ts';
import { mayReturnNothing } from '../../syntax/completion.ts';
import { quoted } from '../../syntax/file.ts';
import { isPath } from '../../syntax/same.ts';
import { declaratorOf, isPublic } from '../../syntax/scope.ts';
import { closest, contains, descendants, ownNodes } from '../../syntax/tree.ts';

/** Code after `while (true)` without a `break` would be unreachable. */
function isEndless(region: Node): boolean {
  const test = 'test' in region ? region.test : undefined;
  const isAlwaysTrue = test === null || (test?.type === 'Literal' && Boolean(test.value));
  return isAlwaysTrue && !ownNodes(region).some(node => node.type === 'BreakStatement' && targetOf(node) === region);
}

/** Whether a repetition runs at most once for each value that its accumulator starts with. */
export function runsOnceFromStart({ root }: Place, region: Node): boolean {
  return (
    !isVariable(root) ||
    (isSetByDeclaration(root) &&
      repetitionsAround(region).every(
        repetition => isInIteration(repetition, root.identifiers[0]!) && declaratorOf(root)?.init,
      ))
  );
}

export interface Reversal {
  site: { place: Place; region: Node; base: Node };
  reversed: (list: Piece) => Code;
  /** The statement that turns the accumulator round. */
  reversal: Code;
  /** Whether it starts too short to have an order. */
  startsTiny: boolean;
  /** Whether `reversed` may give another type than the accumulator has, as it does for a tuple. */
  losesType?: boolean;
}

/** A literal is written backwards, as it would lose its contextual type in front of a method. */
function reverseSeed(draft: Draft, seed: Node, reversed: Reversal['reversed']): void {
  const elements = seed.type === 'ArrayExpression' ? seed.elements : [null];
  const items = elements.filter(
    each => each !== null && each.type !== 'SpreadElement' && isPure(each) && !mayThrow(each),
  );
  if (seed.type === 'ArrayExpression' && items.length === elements.length) {
    replace(draft, seed, literalLike(seed, (items as Node[]).toReversed()));
    return;
  }
  if (
    draft.isTypeScript &&
    !isPath(seed) &&
    !castOf(seed) &&
    descendants(seed).some(({ type }) => /^(?:Array|Object|ArrowFunction)Expression$/.test(type))
  )
    draft.provided(`${quoted(seed, 'the seed')} keeps its type when it is reversed`);
  wrap(draft, seed, reversed);
}

/** Turns the accumulator round on each way out of the repetition, and on the way in unless it starts tiny. */
export function reverseAround(draft: Draft, { site, reversed, reversal, startsTiny, losesType }: Reversal): void {
  const { place, region, base } = site;
  // A loop that is left by a jump or an error, or watched by a closure, would show the list back to front.
  if (!hasOneWayOut(place, region)) {
    if (place.root !== 'this' && !(isVariable(place.root) && isPublic(place.root)) && jumpsOutOf(region).length > 0)
      refuse('a jump passes the reverse');
    const isHandler = (node: Node) =>
      node.parent?.type === 'TryStatement' && node.parent.block !== node && contains(node.parent.block, region);
    if (place.root !== 'this' && historyOf(place).sightings.some(({ read }) => closest(read, isHandler)))
      refuse('a handler reads the list');
    if (mentionsInCallees(base, region).length > 0) refuse('a function that the loop calls reads the list');
    draft.provided(`nothing reads ${quoted(base, 'the list')} before it is reversed at the end`);
  }
  if (losesType && (isReducer(place.root) || earlyReturns(place, region).length > 0)) draft.provided(STILL_COMPILES);
  if (isReducer(place.root)) {
    if (place.path.length > 0 || place.root.async || mayReturnNothing(place.root)) refuse();
    for (const fold of foldsFor(place)) {
      if (!fold.seed || !isEager(fold)) refuse('the result of the fold is not the list');
      if (!startsTiny) reverseSeed(draft, fold.seed, reversed);
      wrap(draft, resultOfFold(fold) ?? refuse(), reversed);
    }
    return;
  }
  const loop = statementOf(region) ?? refuse();
  const [returns, last] = [earlyReturns(place, region), losesType ? undefined : returnAfter(loop, place)];
  if (!startsTiny) addBefore(draft, loop, [reversal]);
  if (!last && !isEndless(region)) addAfter(draft, loop, [reversal]);
  for (const read of last ? [...returns, last] : returns) wrap(draft, read, reversed);
}
