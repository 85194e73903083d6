// Where `break`, `continue` and `return` lead, and whether they end a repetition.
import { isFunction, isLoop, type Node } from '../syntax/ast.ts';
import { memo } from '../syntax/memo.ts';
import { ancestorsBelow, contains, indexFrom, itself, ownNodes, siblingsOf } from '../syntax/tree.ts';
import type { Repetition } from './repetition.ts';

type Jump = Node & { label?: Node | null };

/** The statement that a `break` or `continue` applies to. */
export function targetOf(jump: Jump): Node | undefined {
  const label = jump.label?.type === 'Identifier' ? jump.label.name : undefined;
  for (let outer = jump.parent; outer; outer = outer.parent) {
    if (label === undefined && (isLoop(outer) || (outer.type === 'SwitchStatement' && jump.type === 'BreakStatement')))
      return outer;
    if (outer.type === 'LabeledStatement' && outer.label.name === label) return outer.body;
  }
  return undefined;
}

export function isJump(node: Node): boolean {
  return node.type === 'BreakStatement' || node.type === 'ContinueStatement';
}

const mayContinue = (statement: Node) => ownNodes(statement).some(({ type }) => type === 'ContinueStatement');

/** For each statement of a list, the next one that leaves the list or may start another iteration. */
const jumpsIn = memo((statements: readonly Node[]): Node[] =>
  statements.filter(statement => /^(?:Break|Return|Throw)Statement$/.test(statement.type) || mayContinue(statement)),
);

/** Whether no further iteration can start once the node has run. */
export function endsRepetition(node: Node, { repeated }: Repetition): boolean {
  if (!isLoop(repeated)) return false;
  let after: Node | undefined;
  for (const outer of [node, ...ancestorsBelow(node, repeated)]) {
    if (isFunction(outer) || outer.type === 'TryStatement') after = undefined;
    if (after && !contains(outer, after)) continue;
    const siblings = siblingsOf(outer);
    // In `if (test) continue; return`, the test may well run again.
    if (outer.type === 'IfStatement' && contains(outer.test, node) && mayContinue(outer)) return false;
    const jumps = siblings ? jumpsIn(siblings) : [];
    const next = /^(?:Return|Throw)Statement$/.test(outer.type)
      ? outer
      : jumps[indexFrom(jumps, outer.range[1], itself)];
    if (!next || ancestorsBelow(outer, repeated).some(isFunction)) continue;
    if (next.type !== 'BreakStatement') return /^(?:Return|Throw)Statement$/.test(next.type);
    after = targetOf(next);
    if (after && contains(after, repeated)) return true;
  }
  return false;
}

/** The `break` and `continue` statements in a loop that lead somewhere other than its next iteration or its end. */
export function jumpsOutOf(loop: Node): Node[] {
  return ownNodes(loop).filter(node => isJump(node) && !contains(loop, targetOf(node) ?? loop));
}
