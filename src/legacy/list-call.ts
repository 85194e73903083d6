// Writes a call of one of a list type's operations.
import type { ListCall, Operation } from '../lists/list-type.ts';
import { Edit, refuse } from './edit.ts';
import { siblingExport } from './import-changes.ts';

/** `beside` is a call that the code already makes, which shows how the type's functions are named here. */
export function callText(
  edit: Edit,
  beside: ListCall,
  { style, name, list: position }: Operation,
  list: string,
  args: readonly string[] = [],
): string {
  if (style === 'property') return edit.member(list, name);
  if (style === 'method') return `${edit.member(list, name)}(${args.join(', ')})`;
  const callee = siblingExport(edit, beside.callee ?? refuse(), name);
  return `${callee}(${(position === 'last' ? [...args, list] : [list, ...args]).join(', ')})`;
}

/** The list of a call, as the subject of another operation. */
export function subjectText(edit: Edit, { list }: ListCall, operation: Operation): string {
  return operation.style === 'function' ? edit.operand(list) : edit.receiver(list);
}
