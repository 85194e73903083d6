// What both repairs of a drain need: the reads of what is left, during the loop and after it.
import { historyOf, runsInPlace } from '../../flow/history.ts';
import type { Place } from '../../flow/place.ts';
import { isInTurn, repetitionsAround } from '../../flow/repetition.ts';
import type { Drain } from '../../patterns/drain.ts';
import { methodOn, type Node } from '../../syntax/ast.ts';
import { refuse, type Edit } from '../../syntax/edit.ts';
import { labelOf } from '../../syntax/file.ts';
import { Precedence } from '../../syntax/precedence.ts';
import type { Substitute } from '../../syntax/printer.ts';
import { isSame } from '../../syntax/same.ts';
import { homeOf, isPublic, readsIn, readsOf, type Variable } from '../../syntax/scope.ts';
import { functionAround, statementAround } from '../../syntax/tree.ts';
import { hasOneWayOut } from '../boundaries.ts';
import { readThrough, wholeView, type Cursor } from '../cursor.ts';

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
  edit.provided(`\`${labelOf(count)}\` is a positive whole number`);
  return edit.operand(count);
}

/** Whether what is left of the array is read once the loop is over. */
export function isReadAfter({ variable, region }: Draining): boolean {
  const isRunAgain = repetitionsAround(region).some(repetition => !isInTurn(repetition, variable.identifiers[0]!));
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
  const head = methodOn(read);
  const isChunk =
    count &&
    head?.name === 'slice' &&
    head.args.length === 2 &&
    edit.text(head.args[0]!) === '0' &&
    isSame(head.args[1]!, count);
  const chunk: [Node, Substitute] | undefined = isChunk
    ? [
        head.call,
        `${cursor.array}.slice(${cursor.index}, ${cursor.index} + ${edit.operand(count, Precedence.sum + 1)})`,
      ]
    : undefined;
  const [node, substitute] =
    chunk ?? readThrough(edit, read, cursor) ?? (isReturned ? wholeView(read, cursor) : refuse());
  if (node.type === 'VariableDeclaration')
    edit.replaceStatement(node, (substitute as string).split('\n').filter(Boolean));
  else edit.replace(node, substitute);
}
