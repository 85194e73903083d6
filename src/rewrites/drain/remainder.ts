// What both repairs of a drain need: the reads of what is left, during the loop and after it.
import { historyOf, runsInPlace } from '../../flow/history.ts';
import type { Place } from '../../flow/place.ts';
import { isInIteration, repetitionsAround } from '../../flow/repetition.ts';
import { hasOneWayOut } from '../../flow/boundaries.ts';
import { isSteadyCount, readThrough, wholeView, type Cursor } from '../../legacy/cursor.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import type { Drain } from '../../patterns/drain/index.ts';
import type { Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { homeOf, isPublic, readsIn, readsOf, type Variable } from '../../syntax/scope.ts';
import { functionAround, statementAround } from '../../syntax/tree.ts';

export interface Draining {
  edit: Edit;
  drains: readonly Drain[];
  variable: Variable;
  place: Place;
  region: Node;
  statement: Node;
}

export function countText(edit: Edit, count: Drain['count']): number | string {
  if (typeof count === 'number') return Number.isInteger(count) && count > 0 ? count : refuse();
  if (!isSteadyCount(count)) edit.provided(`\`${labelOf(count)}\` is a positive whole number`);
  return edit.operand(count);
}

/** Whether what is left of the array is read once the loop is over. */
export function isReadAfter({ variable, region }: Draining): boolean {
  const isRunAgain = repetitionsAround(region).some(repetition => !isInIteration(repetition, variable.identifiers[0]!));
  return isRunAgain || isPublic(variable) || readsOf(variable).some(read => read.range[0] >= region.range[1]);
}

export function checkWayOut(draining: Draining): void {
  const { edit, place, region, variable } = draining;
  if (
    !runsInPlace(region, homeOf(variable)) ||
    historyOf(place).isReadDeferred ||
    isPublic(variable) ||
    (isReadAfter(draining) && !hasOneWayOut(place, region))
  ) {
    edit.provided(`nothing else looks at \`${variable.name}\` until the loop has ended`);
  }
}

/** Sends a read through the cursor. Only a value that is returned may be the whole of what is left. */
export function redirect({ edit, drains, variable }: Draining, read: Node, cursor: Cursor): void {
  const isReturned =
    statementAround(read).type === 'ReturnStatement' &&
    functionAround(read) === functionAround(drains[0]!.region.node) &&
    readsIn(variable, statementAround(read)).length === 1;
  const count = drains.find(drain => typeof drain.count !== 'number')?.count as Node | undefined;
  const [node, substitute] =
    readThrough(edit, read, { ...cursor, count }) ?? (isReturned ? wholeView(read, cursor) : refuse());
  if (node.type === 'VariableDeclaration')
    edit.replaceStatement(node, (substitute as string).split('\n').filter(Boolean));
  else edit.replace(node, substitute);
}
