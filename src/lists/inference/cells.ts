// How code outside a list's type can walk its cells, if it can.
import type { Node } from '../../syntax/ast.ts';
import { membersOf } from '../../syntax/fields.ts';
import type { File } from '../../syntax/file.ts';
import { lineageOf } from '../../values/definitions.ts';
import type { Cells } from '../list-type.ts';
import type { Layout } from './layout.ts';

export function cellsOf({ link, cell, ends, holder }: Layout, home: File): Cells | undefined {
  const isNullEnded = ends.every(end => end === null || end === undefined);
  const isTag = ([key, value]: [string, unknown]) =>
    ends.every(end => typeof end === 'object' && end !== null && end.tags.has(key) && end.tags.get(key) !== value);
  const [key, value] = [...cell.tags].find(isTag) ?? [];
  // A tag that is a member of an enum cannot be written as a plain value.
  const mayBeEnum = /\benum\s/.test(home.text);
  const isHidden = (member: Node | undefined, name: string) =>
    /^[#_]/.test(name) ||
    (member !== undefined && 'accessibility' in member && (member.accessibility ?? 'public') !== 'public');
  if (
    (!isNullEnded && (key === undefined || mayBeEnum)) ||
    holder?.hasSentinel ||
    isHidden(cell.declaration && membersOf(cell.declaration).get(link), link)
  )
    return undefined;
  const owner =
    holder?.declaration &&
    (lineageOf(holder.declaration).find(each => membersOf(each).has(holder.root)) ?? holder.declaration);
  const privateTo = holder && owner && isHidden(membersOf(owner).get(holder.root), holder.root) ? owner : undefined;
  return { root: holder?.root, privateTo, link, tag: key === undefined ? undefined : { key, value: value! } };
}
