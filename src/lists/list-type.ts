// A kind of list and what its operations cost, whether that is declared or read from its source.
import type { OperationDeclaration, Role } from '../project/settings-format.ts';
import type { Node } from '../syntax/ast.ts';
import type { Variable } from '../syntax/scope.ts';

export interface Operation extends Omit<OperationDeclaration, 'method' | 'property' | 'function'> {
  name: string;
  /** A `closure` is a function that is not given the list, because it shares the variable that holds it. */
  style: 'method' | 'property' | 'function' | 'closure';
  /** Whether it does exactly what its role says, so that a fix may swap it for others. For an index: within range. */
  isExact: boolean;
  /** The field in which the project's own list keeps the elements that this operation handles. */
  field?: string;
  /** Whether a `toArray` gives an iterator, and no array. */
  isGenerator?: boolean;
  /** Equal for operations whose new cells look alike: the same keys in the same order, frozen or not. */
  makes?: string;
  /** Whether an index reaches the last element without a walk. */
  quickEnds?: boolean;
}

/** What tells a cell from the end of the list. */
export type CellTest =
  | { kind: 'nullish'; ends: (null | undefined)[] }
  /** The constant that ends the list. */
  | { kind: 'sentinel'; variable: Variable }
  | { kind: 'tag'; key: string; value: string | number | boolean }
  /** `variable` names the class of the cells. Where none does, the module that `beside` comes from exports it as `name`. */
  | { kind: 'instance'; name: string; variable?: Variable; beside?: Node };

/** How the code around a call can walk the very cells that the list's exact operations walk. */
export interface Chain {
  /** The fields that lead from the list to its first cell. Without any, the list is its own first cell. */
  path: string[];
  /** A field's name, or a position where cells are arrays. */
  link: string;
  test: CellTest;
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
  chainAt?(site: Node): Chain | undefined;
  /** The variables that a change to such a list assigns. */
  variables?: readonly Variable[];
  /** The fields that a change to such a list writes. */
  fields: readonly string[];
}

export interface ListFunction<Type extends ListType = ListType> {
  type: Type;
  operation: Operation;
}

/** A use of a list's operation. */
export interface ListCall {
  node: Node;
  type: ListType;
  operation: Operation;
  /** For a closure, this is the name that declares the list's variable, or else the callee. */
  list: Node;
  args: Node[];
  /** What names a free function. */
  callee?: Node;
}

const CHANGING: Role[] = ['append', 'appendAll', 'prepend', 'reverse'];

export function onlyReads({ type, operation }: ListCall): boolean {
  return type.persistent || !CHANGING.includes(operation.role);
}
