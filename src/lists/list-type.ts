// A kind of list and what its operations cost, whether that is declared or read from its source.
import type { OperationDeclaration, Role } from '../project/settings-format.ts';
import type { Node } from '../syntax/ast.ts';

export interface Operation extends Omit<OperationDeclaration, 'method' | 'property' | 'function'> {
  name: string;
  style: 'method' | 'property' | 'function';
  /** Whether it is known to do exactly what its role says, so that a fix may swap it for others. */
  isExact: boolean;
  /** The field in which the project's own list keeps the elements that this operation handles. */
  field?: string;
  /** Equal for operations whose new cells look alike: the same keys in the same order, frozen or not. */
  makes?: string;
}

/** How code outside the type can walk its cells. */
export interface Cells {
  /** The field of the list that holds the first cell. Without one, the list is its own first cell. */
  root?: string;
  /** The class outside which `root` is private. */
  privateTo?: Node;
  link: string;
  /** The field that marks a cell, and its value. Without one, a chain ends in null or undefined. */
  tag?: { key: string; value: string | number | boolean };
}

export interface ListType {
  persistent: boolean;
  lazy: boolean;
  /** The cheapest exact operation in that role that the linted file may use. */
  find(role: Role): Operation | undefined;
  /** Whether `for…of` gives what the index operation does. */
  iterates(index: Operation): boolean;
  /** Whether an expression is certainly the empty list. */
  isEmptyList(value: Node): boolean;
  /** The elements of a list that is written out as a call. */
  elementsIn?(value: Node): Node[] | undefined;
  /** Whether an expression makes a list that nobody else holds. */
  isNewList(value: Node): boolean;
  cells?: Cells;
  /** The fields that a change to such a list writes. */
  fields: readonly string[];
}

/** A use of a list's operation. */
export interface ListCall {
  node: Node;
  type: ListType;
  operation: Operation;
  list: Node;
  args: Node[];
  /** What names a free function. */
  callee?: Node;
}

const CHANGING: Role[] = ['append', 'appendAll', 'prepend', 'reverse'];

export function onlyReads({ type, operation }: ListCall): boolean {
  return type.persistent || !CHANGING.includes(operation.role);
}
