// A recursive function's parameters, what its calls give them, and where they are read.
import { callbackLoopOf, isEager } from '../../flow/callback-loops.ts';
import { bindingOf, isFunction, type Call, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { variableOf, type Variable } from '../../syntax/scope.ts';
import { ancestorsBelow, closest, contains, functionAround } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { Draft, refuse } from '../draft.ts';
import { jumpsIn, type Path } from './paths.ts';

/** One position among the parameters. Where two functions call each other, each has a parameter there. */
export interface Slot {
  /** The first is that of the function that gets the loop. */
  parameters: Node[];
  /** What each recursive call gives, unless it passes the parameter on. Undefined where it gives nothing. */
  given: Map<Call, Node | undefined>;
  /** What the calls from elsewhere give, with the default. Undefined unless they are all in sight. */
  starts: Node[] | undefined;
  /** Whether the recursion goes down the list by this parameter. */
  leads: 'link' | 'slice' | 'index' | undefined;
}

/** What the parts of a jump share. */
export interface Site {
  draft: Draft;
  fn: FunctionNode;
  root: Path;
  /** The code that takes the place of each node on the way down the list. */
  substitutes: Map<Node, Code>;
}

export function variablesOf({ parameters }: Slot): Variable[] {
  return parameters.map(parameter => {
    const binding = bindingOf(parameter);
    return (
      variableOf(binding.type === 'RestElement' ? binding.argument : binding) ?? refuse('a parameter is a pattern')
    );
  });
}

export function readsAny(node: Node | undefined, reads: readonly Node[]): boolean {
  return node !== undefined && reads.some(read => contains(node, read));
}

export function closuresAround({ fn, root }: Site, read: Node): Node[] {
  const homes = new Set<Node | undefined>([fn, ...jumpsIn(root).map(({ call }) => functionAround(call))]);
  return ancestorsBelow(
    read,
    closest(read, node => homes.has(node)),
  ).filter(isFunction);
}

export function isReadLater(site: Site, read: Node): boolean {
  return closuresAround(site, read)
    .map(callbackLoopOf)
    .some(loop => !loop || !isEager(loop));
}
