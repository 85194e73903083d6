// Where the linted file may use a list operation. Most files have no such place, and are ruled out cheaply.
import { projectOf } from '../project/project.ts';
import type { Role } from '../project/settings-format.ts';
import { keyName, type FunctionNode, type Node } from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import type { File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { descendants, nodesMentioning } from '../syntax/tree.ts';
import { importsDeclaredList } from './declared.ts';
import { addsCell, linksWalkedBy, movesNumber } from './inference/walks.ts';
import { isGetter, suspectsIn } from './suspects.ts';

/** Whether the file may use a list that is defined elsewhere. */
export const mayImportLists = memo(
  (file: File): boolean => projectOf(file).program !== undefined || importsDeclaredList(file),
);

/** Without types, a list is either imported from a known package or walked in the file itself. */
export function mayUseLists(file: File): boolean {
  return mayImportLists(file) || suspectsIn(file).size > 0;
}

/** Whether anything of that name may walk a list in that role. Asking first saves working out what it is called on. */
export function mayNameWalker(file: File, name: string, role?: Role): boolean {
  if (projectOf(file).program) return true;
  const mayServe = (fn: FunctionNode) =>
    linksWalkedBy(fn).length > 0 &&
    (role === 'length' || role === 'index' ? movesNumber(fn) : role !== 'append' || addsCell(fn));
  return suspectsIn(file).get(name)?.some(mayServe) === true;
}

export const callsAndMembers = memo((file: File) =>
  descendants(file.ast).filter(({ type }) => type === 'CallExpression' || type === 'MemberExpression'),
);

/** The calls and member reads that may be list operations. */
export const listSites = memo((file: File): readonly Node[] => {
  if (mayImportLists(file)) return callsAndMembers(file);
  const suspects = suspectsIn(file);
  if (suspects.size === 0) return [];
  const reads = [...suspects].flatMap(([name, functions]) =>
    functions.some(fn => isGetter(fn) && movesNumber(fn))
      ? nodesMentioning(file, name).filter(node => node.type === 'MemberExpression' && keyName(node) === name)
      : [],
  );
  return [...callsNamed(file, suspects.keys()), ...reads];
});
