// Sorting findings into groups.
import type { Node } from './ast.ts';
import { isSame } from './same.ts';

/** The items, in one list for each distinct expression. */
export function groupBySame<Item>(items: readonly Item[], expressionOf: (item: Item) => Node): Item[][] {
  const groups: Item[][] = [];
  for (const item of items) {
    const group = groups.find(([first]) => isSame(expressionOf(first!), expressionOf(item)));
    if (group) group.push(item);
    else groups.push([item]);
  }
  return groups;
}

/** The items, in one list for each key. `Map.groupBy` needs a newer Node than the plugin does. */
export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}
