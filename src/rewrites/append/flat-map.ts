// `lists.map(f).flat()` in one step.
import { changesNothing, effectsOfCallback } from '../../flow/effects.ts';
import { isFresh } from '../../flow/freshness.ts';
import { js, withMethod, type Code } from '../../moves/code.ts';
import { importOf } from '../../project/imports.ts';
import { methodCall, type Node } from '../../syntax/ast.ts';
import { resultsOf } from '../../syntax/tree.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';

/** For a call of `map`. `flatMap` reads each part at once, so no later call of the callback may add to it. */
export function flatMapFor(lists: Node): Code | undefined {
  const mapped = methodCall(lists);
  const mapper = mapped?.name === 'map' && !mapped.call.typeArguments ? mapped.args[0] : undefined;
  if (!mapped || !mapper) return undefined;
  // Where what `map` gives is not known to be an array, the fix is only suggested.
  const isOfArray =
    is(present(shapeOf(mapped.receiver)), 'array') || (is(shapeOf(lists), 'unknown') && !importOf(mapped.receiver));
  if (!isOfArray) return undefined;
  const fn = functionOf(mapper);
  const isSettled =
    changesNothing(effectsOfCallback(mapper)) || (fn && resultsOf(fn).every(result => !result || isFresh(result)));
  return isSettled ? withMethod(mapped.call, js`flatMap(${mapped.args})`) : undefined;
}
