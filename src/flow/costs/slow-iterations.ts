// Whether each iteration does something so slow that a search beside it does not show.
import {
  alternativesOf,
  isFunction,
  isLoop,
  unwrap,
  type FunctionNode,
  type Loop,
  type Node,
} from '../../syntax/ast.ts';
import { memo } from '../../syntax/memo.ts';
import { ownNodes, resultsOf } from '../../syntax/tree.ts';
import type { Repetition } from '../repetition.ts';

function isMarkup(result: Node | null): boolean {
  return result !== null && alternativesOf(result).some(({ type }) => type === 'JSXElement' || type === 'JSXFragment');
}

export const makesMarkup = memo((fn: FunctionNode) => resultsOf(fn).some(isMarkup));

/** An iteration that waits for a call is as slow as the disk or the network, and one that renders as the screen. */
export const isSlow = memo((repeated: Loop | FunctionNode): boolean => {
  if (isFunction(repeated) && makesMarkup(repeated)) return true;
  const waits = (node: Node) => node.type === 'AwaitExpression' && unwrap(node.argument).type === 'CallExpression';
  return ownNodes(repeated.body).some(waits);
});

export function hasSlowIterations({ repeated }: Repetition): boolean {
  return (isFunction(repeated) || isLoop(repeated)) && isSlow(repeated);
}
