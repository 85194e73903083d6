// How a message refers to a list.
import type { ListCall } from '../../lists/list-type.ts';
import { unwrap, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';

export function nameOfList(list: Node, call?: ListCall): string {
  const isOwn = unwrap(list).type === 'ThisExpression' || call?.operation.style === 'closure';
  return isOwn ? 'the list' : quoted(list, 'the list');
}
