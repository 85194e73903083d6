// Code that walks the cells of the project's own list directly, for a type that offers no operation to do it.
import type { Cells, ListCall } from '../lists/list-type.ts';
import { fileOf } from '../syntax/file.ts';
import { contains } from '../syntax/tree.ts';
import { Precedence } from '../text/precedence.ts';
import { Edit } from './edit.ts';
import type { Substitute } from './printer.ts';

/** The cells of a call's list, where the code around the call may reach them. */
export function reachableCells({ type: { cells }, node }: ListCall): Cells | undefined {
  const owner = cells?.privateTo;
  return !owner || (fileOf(owner) === fileOf(node) && contains(owner, node)) ? cells : undefined;
}

export function firstCell(edit: Edit, { root }: Cells, { list }: ListCall): string {
  return root === undefined ? edit.receiver(list) : edit.member(edit.receiver(list), root);
}

/** The test that `cell` is, or is not, a cell rather than the end. Its value is a boolean unless `isCondition`. */
export function cellTest(
  edit: Edit,
  { tag }: Cells,
  cell: string,
  isCell: boolean,
  isCondition: boolean,
): Exclude<Substitute, string> {
  if (!tag) return { text: (isCell ? (isCondition ? '' : '!!') : '!') + cell, precedence: Precedence.unary };
  const value = typeof tag.value === 'string' ? edit.string(tag.value) : String(tag.value);
  return { text: `${edit.member(cell, tag.key)} ${isCell ? '===' : '!=='} ${value}`, precedence: Precedence.equality };
}

/** The head of a loop that visits each cell. */
export function cursorLoop(edit: Edit, cells: Cells, call: ListCall, cell: string): string {
  return `for (let ${cell} = ${firstCell(edit, cells, call)}; ${cellTest(edit, cells, cell, true, true).text}; ${cell} = ${edit.member(cell, cells.link)})`;
}
