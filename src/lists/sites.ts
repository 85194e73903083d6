// Where the linted file may use a list operation. Most files have no such place, and are ruled out cheaply.
import { importOf, nameIn } from '../project/imports.ts';
import { bodiesNamed } from '../project/outline.ts';
import { projectOf } from '../project/project.ts';
import type { Role } from '../project/settings-format.ts';
import { calledName, callOf, isFunction, keyName, type Call, type Node } from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import { surveyOf } from '../syntax/survey.ts';
import { descendants, nodesMentioning } from '../syntax/tree.ts';
import { checksDeclaredList, importsDeclaredList, isDeclaredMemberName, usesDeclaredList } from './declared.ts';
import { BUILT_IN_NAMES, isRareRole, MATCH_NAMES, mayBeAboutLists, roleNamed } from './names.ts';
import { suspectsIn } from './suspects.ts';
import {
  gettersIn,
  likelyModulesOf,
  mayHoldWalker,
  mayWalkIn,
  modulesAround,
  modulesWalkingIn,
  walkingModulesOf,
} from './walking-names.ts';

/** Whether the file may use a list of the catalog or of the settings. */
export const mayImportLists = memo((file: File): boolean => checksDeclaredList(file) || importsDeclaredList(file));

const hasWalkerInSight = memo(
  (file: File) =>
    suspectsIn(file).size > 0 ||
    walkingModulesOf(file).length > 0 ||
    (mayBeAboutLists(file) && callsNamed(file, MATCH_NAMES).some(hasHandlers)),
);

/** A string's `match` takes a pattern, and a list's takes functions. */
function hasHandlers(call: Call): boolean {
  return call.arguments.some(argument => isFunction(argument) || argument.type === 'ObjectExpression');
}

/** The name under which an import is exported, where the file renames it. */
const renamedImportsIn = memo((file: File) => {
  const specifiers = file.ast.body.flatMap(node => (node.type === 'ImportDeclaration' ? node.specifiers : []));
  return new Map(
    specifiers.map(each => [each.local.name, each.type === 'ImportSpecifier' ? nameIn(each.imported) : 'default']),
  );
});

/** Whether a call of that name may walk one of the project's lists. Asking first saves working out what it is called on. */
export function mayNameWalker(file: File, name: string): boolean {
  if (suspectsIn(file).has(name)) return true;
  const imported = renamedImportsIn(file).get(name) ?? name;
  const exported = imported === 'default' ? name : imported;
  if (modulesWalkingIn(file, exported).length > 0) return true;
  return roleNamed(name) !== undefined && roleAnswers(file, name, () => mayHaveRole(file, name, exported));
}

const roleAnswers = memoBy<File, boolean>();

/** A list may also arrive inside something else, which is worth following only for a telling name. */
function mayHaveRole(file: File, name: string, exported: string): boolean {
  if (importsDeclaredList(file)) return true;
  const isInSight = hasWalkerInSight(file);
  const isCommon = BUILT_IN_NAMES.has(name);
  if (isCommon && !(isInSight && mayBeAboutLists(file))) return false;
  if (!isCommon && (projectOf(file).program || renamedImportsIn(file).get(name) === 'default')) return true;
  const isLocal = ({ callee }: Call) => callee.type === 'Identifier' && !importOf(callee);
  if (isInSight && (bodiesNamed(file, name).length > 0 || callsNamed(file, [name]).some(isLocal))) return true;
  if (!isCommon && suspectsIn(file).size > 0) return true;
  return (isCommon ? likelyModulesOf(file) : modulesAround(file)).some(
    module =>
      module.text.includes(exported) &&
      (mayWalkIn(module, exported) ||
        (mayHoldWalker(module) && module.text.includes(` as ${exported}`)) ||
        (bodiesNamed(module, exported).length > 0 && usesDeclaredList(module, file))),
  );
}

/** The getters that may count a list. */
export const countingGettersIn = memo((file: File): ReadonlySet<string> => {
  if (!hasWalkerInSight(file) && !importsDeclaredList(file)) return new Set();
  const getters = gettersIn(file);
  const own = [...getters, ...suspectsIn(file).keys()].filter(
    name => getters.has(name.replace('#', '')) && (roleNamed(name) === 'length' || suspectsIn(file).has(name)),
  );
  const imported = walkingModulesOf(file).flatMap(module =>
    [...gettersIn(module)].filter(name => mayWalkIn(module, name)),
  );
  return new Set([...own, ...imported]);
});

const sitesIn = memo((file: File): readonly Node[] => {
  if (mayImportLists(file)) {
    const isKnown = (name = '') => isDeclaredMemberName(file, name) || countingGettersIn(file).has(name);
    return callsAndMembers(file).filter(
      node => node.type === 'CallExpression' || (!callOf(node) && isKnown(keyName(node))),
    );
  }
  const isInSight = hasWalkerInSight(file);
  const names = [...surveyOf(file).callsByName.keys()].filter(
    name => isRareRole(name) || (isInSight && mayNameWalker(file, name)),
  );
  const reads = [...countingGettersIn(file)].flatMap(name =>
    nodesMentioning(file, name).filter(node => node.type === 'MemberExpression' && keyName(node) === name),
  );
  return [...callsNamed(file, names), ...reads];
});

export const mayUseLists = memo(
  (file: File): boolean =>
    mayImportLists(file) ||
    hasWalkerInSight(file) ||
    [...surveyOf(file).callsByName.keys()].some(name => mayNameWalker(file, name)),
);

export const callsAndMembers = memo((file: File) =>
  descendants(file.ast).filter(({ type }) => type === 'CallExpression' || type === 'MemberExpression'),
);

/** Whether a call or a member read may have a role. A library's names say nothing of theirs. */
export function mayHaveRoleAt(node: Node, role: Role): boolean {
  const named = roleNamed(node.type === 'CallExpression' ? calledName(node) : keyName(node));
  return named === undefined || named.startsWith(role) || mayImportLists(fileOf(node));
}

/** The calls and member reads that may be list operations in a role, or that may turn a list into an array. */
export function listSites(file: File, role: Role): readonly Node[] {
  return mayImportLists(file) ? sitesIn(file) : sitesIn(file).filter(node => mayHaveRoleAt(node, role));
}
