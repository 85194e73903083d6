// What a piece of code can do besides giving a value.
import type { Node } from '../../syntax/ast.ts';
import type { Variable } from '../../syntax/scope.ts';

export interface Effects {
  /** Whether it runs code that cannot be read, or lets other code run. */
  isOpaque: boolean;
  /** Whether it prints, throws, or does something else that can be seen but changes no data. */
  isVisible: boolean;
  variables: Set<Variable>;
  /** The names of the properties that it assigns. A computed one is `ANY_FIELD`. */
  fields: Set<string>;
  /** The expressions for the collections that it changes. */
  collections: Set<Node>;
}

export const ANY_FIELD = '*';

export function noEffects(): Effects {
  return { isOpaque: false, isVisible: false, variables: new Set(), fields: new Set(), collections: new Set() };
}

export const OPAQUE: Effects = { ...noEffects(), isOpaque: true };
export const VISIBLE: Effects = { ...noEffects(), isVisible: true };

export function merge(into: Effects, from: Effects): void {
  into.isOpaque ||= from.isOpaque;
  into.isVisible ||= from.isVisible;
  for (const variable of from.variables) into.variables.add(variable);
  for (const field of from.fields) into.fields.add(field);
  for (const collection of from.collections) into.collections.add(collection);
}

export function changesNothing({ isOpaque, variables, fields, collections }: Effects): boolean {
  return !isOpaque && variables.size + fields.size + collections.size === 0;
}

export function areNone(effects: Effects): boolean {
  return changesNothing(effects) && !effects.isVisible;
}
