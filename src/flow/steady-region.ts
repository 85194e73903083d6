// The repetition throughout which an expression names the same collection.
import { calledName, isWritten, unwrap, type Node } from '../syntax/ast.ts';
import { deeper } from '../syntax/memo.ts';
import { isPure } from './effects.ts';
import { longRepetitionsAround } from './iteration-count.ts';
import { repetitionsAround, type Repetition } from './repetition.ts';
import { mentionsIn, variesIn } from './stability.ts';

type IsCostly = (repetition: Repetition) => boolean;

/** Whether an expression picks out something that already exists: `rows`, `this.buckets[i]` or `graph.get(from)`. */
function isLookup(expression: Node): boolean {
  const node = unwrap(expression);
  if (node.type === 'Identifier' || node.type === 'ThisExpression') return true;
  if (node.type === 'MemberExpression') return deeper(false, () => isLookup(node.object));
  return node.type === 'CallExpression' && (/^(?:get|at$)/.test(calledName(node) ?? '') || isPure(node));
}

/** The outermost of the repetitions around a node in which `list` stays the same, if one of them `isCostly`. */
export function steadyRegion(node: Node, list: Node, isCostly: IsCostly): Repetition | undefined {
  const around = repetitionsAround(node);
  const isReplaced = ({ repeated }: Repetition) =>
    unwrap(list).type === 'MemberExpression' && mentionsIn(list, repeated).some(isWritten);
  const end = around.findIndex(repetition => variesIn(list, repetition) || isReplaced(repetition));
  const steady = end < 0 ? around : around.slice(0, end);
  const many = steady.length > 0 && isLookup(list) ? longRepetitionsAround(node) : [];
  return steady.some(repetition => many.some(({ node: other }) => other === repetition.node) && isCostly(repetition))
    ? steady.at(-1)
    : undefined;
}
