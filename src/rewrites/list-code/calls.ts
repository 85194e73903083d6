// Describes a call of one of a list type's operations.
import type { ListCall, Operation } from '../../lists/list-type.ts';
import { siblingExport } from '../../moves/bindings.ts';
import { js, member, type Code, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkIsListOrEnd } from '../../moves/evaluate.ts';
import { variableOf } from '../../syntax/scope.ts';

/** The list of a call. That of a closure is a variable, which the call does not mention. */
export function subjectOf({ list, operation }: ListCall): Piece {
  return operation.style === 'closure' ? (variableOf(list) ?? refuse('the list has no name')) : list;
}

/** `beside` is a call that the code already makes, which shows how the type's functions are named here. */
export function operationCall(
  draft: Draft,
  beside: ListCall,
  { style, name, role, list: position }: Operation,
  list: Piece,
  args: readonly Piece[] = [],
): Code {
  if (style === 'function' && list === beside.list && role !== 'prepend') checkIsListOrEnd(draft, beside);
  if (style === 'property') return member(list, name);
  if (style === 'method') return js`${member(list, name)}(${args})`;
  const callee = siblingExport(draft, beside.callee ?? refuse('the function is out of reach'), name);
  if (style === 'closure') return js`${callee}(${args})`;
  return js`${callee}(${position === 'last' ? [...args, list] : [list, ...args]})`;
}
