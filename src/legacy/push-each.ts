// Adding all the elements of one collection to another.
import type { Node } from '../syntax/ast.ts';
import { singular, wordFor } from '../syntax/names.ts';
import { isPath } from '../syntax/same.ts';
import { statementAround } from '../syntax/tree.ts';
import { Edit } from './edit.ts';

/** A loop over the elements of `source`. Not `push(...source)`: that throws once they outgrow the argument limit. */
export function forEachOf(edit: Edit, source: Node, text: string, add: (item: string) => string): string {
  edit.needs(2015);
  const item = edit.localName(
    statementAround(source),
    isPath(source) ? singular(wordFor(source)) : undefined,
    'item',
    'element',
  );
  return edit.compound(`for (const ${item} of ${text})`, [edit.statement(add(item))]);
}
