// Where the linted file may use a list operation. Most files have no such place, and are ruled out cheaply.
import { nameIn } from '../project/imports.ts';
import { importedModules } from '../project/modules.ts';
import { projectOf } from '../project/project.ts';
import { isFunction, keyName, type Call, type Node } from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import type { File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { surveyOf } from '../syntax/survey.ts';
import { descendants, nodesMentioning } from '../syntax/tree.ts';
import { importsDeclaredList } from './declared.ts';
import { BUILT_IN_NAMES, MATCH_NAMES, roleNamed } from './names.ts';
import { namesDefinedIn, suspectsIn, walkingModulesOf } from './suspects.ts';

/** Whether the file may use a list of the catalog or of the settings. */
export const mayImportLists = memo(
  (file: File): boolean => projectOf(file).program !== undefined || importsDeclaredList(file),
);

const hasWalkerInSight = memo(
  (file: File) =>
    suspectsIn(file).size > 0 || walkingModulesOf(file).length > 0 || callsNamed(file, MATCH_NAMES).some(hasHandlers),
);

/** A string's `match` takes a pattern, and a list's takes functions. */
function hasHandlers(call: Call): boolean {
  return call.arguments.some(argument => isFunction(argument) || argument.type === 'ObjectExpression');
}

/** The name under which an import is exported, where the file renames it. */
const renamedImportsIn = memo((file: File) => {
  const specifiers = file.ast.body.flatMap(node => (node.type === 'ImportDeclaration' ? node.specifiers : []));
  return new Map(
    specifiers.map(each => [
      each.local.name,
      each.type === 'ImportSpecifier' ? nameIn(each.imported) : each.local.name,
    ]),
  );
});

/** Whether a call of that name may walk one of the project's lists. Asking first saves working out what it is called on. */
export function mayNameWalker(file: File, name: string): boolean {
  if (suspectsIn(file).has(name)) return true;
  const modules = walkingModulesOf(file);
  const exported = modules.length > 0 ? (renamedImportsIn(file).get(name) ?? name) : name;
  if (modules.some(module => namesDefinedIn(module).functions.has(exported))) return true;
  if (roleNamed(name) === undefined) return false;
  // A list may also arrive inside something else that is imported, which is worth following only for a telling name.
  return (
    hasWalkerInSight(file) ||
    importsDeclaredList(file) ||
    (!BUILT_IN_NAMES.has(name) && importedModules(file).length > 0)
  );
}

/** The getters that may count a list. */
export const countingGettersIn = memo((file: File): ReadonlySet<string> => {
  if (!hasWalkerInSight(file) && !importsDeclaredList(file)) return new Set();
  const { getters } = namesDefinedIn(file);
  const own = [...getters, ...suspectsIn(file).keys()].filter(
    name => getters.has(name.replace('#', '')) && (roleNamed(name) === 'length' || suspectsIn(file).has(name)),
  );
  return new Set([...own, ...walkingModulesOf(file).flatMap(module => [...namesDefinedIn(module).getters])]);
});

const ownSites = memo((file: File): readonly Node[] => {
  if (!hasWalkerInSight(file) && importedModules(file).length === 0) return [];
  const names = [...surveyOf(file).callsByName.keys()].filter(name => mayNameWalker(file, name));
  const reads = [...countingGettersIn(file)].flatMap(name =>
    nodesMentioning(file, name).filter(node => node.type === 'MemberExpression' && keyName(node) === name),
  );
  return [...callsNamed(file, names), ...reads];
});

export function mayUseLists(file: File): boolean {
  return mayImportLists(file) || hasWalkerInSight(file) || ownSites(file).length > 0;
}

export const callsAndMembers = memo((file: File) =>
  descendants(file.ast).filter(({ type }) => type === 'CallExpression' || type === 'MemberExpression'),
);

/** The calls and member reads that may be list operations. */
export function listSites(file: File): readonly Node[] {
  return mayImportLists(file) ? callsAndMembers(file) : ownSites(file);
}
