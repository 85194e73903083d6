// Recursion that ends with the last element of an array, as a maximum does, is `reduceRight` without a seed.
import { not } from '../../moves/code.ts';
import { refuse } from '../../moves/draft.ts';
import { endTestOf, type Plan } from '../../moves/jump/index.ts';
import type { Path } from '../../moves/jump/paths.ts';
import { withoutNot } from '../../moves/jump/views.ts';
import { replaceStatement } from '../../moves/replace.ts';
import { branch, statement } from '../../moves/statement-code.ts';
import { annotationOf, bindingOf, type Node } from '../../syntax/ast.ts';
import { isSame } from '../../syntax/same.ts';
import type { Code } from '../../text/printer.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { elementOf, is, isEnumerated } from '../../values/shape.ts';
import { isFirstElement, replaceWithResult, resultTypeOf } from './waiting.ts';

export interface Unseeded {
  /** What the function does first about an empty array. */
  guard?: { test: Node; stop: Path; isNegated: boolean };
}

export function unseededFoldOf(plan: Plan): Unseeded | undefined {
  const { root, views, cursors, replaced } = plan;
  const [view] = views;
  if (!view || cursors.length !== 1 || !is(view.shape, 'array')) return undefined;
  const skipped = new Set(replaced.keys());
  /** The end test of a path, if it holds for an array of `length` elements and for no longer one. */
  const stopAt = (path: Path, length: number) => {
    const found = endTestOf(path, skipped);
    const use = found && view.uses.find(({ node }) => node === withoutNot(found.branch.test));
    if (!found || found.stop.before.length > 0 || (use?.kind !== 'fewer' && use?.kind !== 'exactly')) return undefined;
    const holds = (use.node === found.branch.test) === use.isPositive;
    const longest = use.offset + use.count - (use.kind === 'fewer' ? 1 : 0);
    return longest === length && holds === (found.stop === found.branch.then) ? found : undefined;
  };
  const empty = stopAt(root, 0);
  const last = stopAt(empty?.go ?? root, 1);
  const result = last?.stop.end.kind === 'exit' ? last.stop.end.value : undefined;
  if (typeof result !== 'object' || !isFirstElement(plan, result) || last!.go.end.kind !== 'jump') return undefined;
  const isByOne = view.uses.every(use => use.kind !== 'passed' || (use.offset === 1 && !use.size));
  if (!isByOne || !last!.go.before.every(each => skipped.has(each))) return undefined;
  return { guard: empty && { test: empty.branch.test, stop: empty.stop, isNegated: empty.stop !== empty.branch.then } };
}

export function foldWithoutSeed(plan: Plan, { guard }: Unseeded, fold: Code): void {
  const { draft, fn, views } = plan;
  const [given, result] = [elementOf(views[0]!.shape), shapeOfType(resultTypeOf(fn))];
  const type = annotationOf(bindingOf(views[0]!.slot.parameters[0]!));
  const isOfResult = type?.type === 'TSArrayType' && isSame(type.elementType, resultTypeOf(fn) ?? type);
  if (draft.isTypeScript && !isOfResult && !(is(given, 'number') && is(result, 'number') && !isEnumerated(given)))
    draft.provided('the elements have the type of the result');
  if (!guard) {
    draft.provided('the list is never empty');
    replaceWithResult(plan, fold);
    return;
  }
  const exit = guard.stop.end.kind === 'exit' ? guard.stop.end : refuse();
  const leave = exit.thrown ?? (typeof exit.value === 'object' ? statement`return ${exit.value}` : refuse());
  replaceStatement(draft, fn.body, [
    branch(guard.isNegated ? not(guard.test) : guard.test, [leave]),
    statement`return ${fold}`,
  ]);
}
