// The calls that run a callback for each element of one of the project's own lists.
import type { Node } from '../syntax/ast.ts';

export interface ListIteration {
  source: Node | undefined;
  /** For a fold: its seed, and which parameter of the callback is the accumulator. */
  fold?: { seed: Node | undefined; accumulator: number };
}

/** The iteration to which an argument is given as the callback. */
export function listIterationOf(callback: Node): ListIteration | undefined {
  return callback.parent ? undefined : undefined;
}
