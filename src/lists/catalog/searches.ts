// The functions of utility libraries that search a plain array, or compare all of its elements with each other.
import { exportOf, importsOfFile } from '../../project/imports.ts';
import { calledName, type Call, type Node } from '../../syntax/ast.ts';
import type { File } from '../../syntax/file.ts';
import { globalName } from '../../syntax/scope.ts';
import { applicationAt } from '../calls.ts';

/**
 * `value` looks for its other argument, `test` for what passes it, and `filter` for all that do. `all` reads the whole
 * of every argument. `pairs` compares each element with each, and `objectPairs` does so unless they are primitives.
 */
export type LibrarySearchKind = 'value' | 'test' | 'filter' | 'all' | 'pairs' | 'objectPairs';

const table = (names: Partial<Record<LibrarySearchKind, string>>) =>
  new Map(
    Object.entries(names).flatMap(([kind, list]) => list.split(' ').map(name => [name, kind as LibrarySearchKind])),
  );

const DATA_FIRST = table({
  value: 'includes contains indexOf lastIndexOf',
  test: 'find findLast findIndex findLastIndex findKey findWhere some any every',
  filter: 'filter where',
  all: 'difference intersection',
  pairs: 'uniqWith uniqueWith differenceWith intersectionWith unionWith xorWith pullAllWith',
});
const DATA_LAST = table({
  value: 'includes contains indexOf lastIndexOf',
  test: 'find findLast findIndex findLastIndex any none all',
  filter: 'filter',
  pairs: 'uniqWith differenceWith unionWith symmetricDifferenceWith innerJoin',
  objectPairs: 'difference symmetricDifference intersection union uniq without',
});

const FIRST_PACKAGES = /^(?:lodash(?:-es|\.\w+)?|underscore|es-toolkit|remeda)$/;
const LAST_PACKAGES = /^(?:ramda|rambda|@pnpm\/ramda)$/;

export const LIBRARY_SEARCHES: ReadonlySet<string> = new Set([...DATA_FIRST.keys(), ...DATA_LAST.keys()]);

export function mayUseLibrarySearches(file: File): boolean {
  return importsOfFile(file).some(({ package: name }) => FIRST_PACKAGES.test(name) || LAST_PACKAGES.test(name));
}

export interface LibrarySearch {
  kind: LibrarySearchKind;
  list: Node;
  others: Node[];
}

export function librarySearchAt(call: Call): LibrarySearch | undefined {
  const { callee, args = [], isCurried } = applicationAt(call) ?? {};
  const isGlobal = callee !== undefined && globalName(callee)?.startsWith('_.');
  const source = isGlobal ? { package: 'lodash', name: calledName(call)! } : callee && exportOf(callee);
  if (!source) return undefined;
  const name = source.name.split('.').at(-1) || calledName(call)!;
  const isRamda = LAST_PACKAGES.test(source.package);
  const kind = (isRamda ? DATA_LAST : FIRST_PACKAGES.test(source.package) ? DATA_FIRST : undefined)?.get(name);
  const list = args.at(isRamda || isCurried || source.name.startsWith('fp.') ? -1 : 0);
  const others = args.filter(argument => argument !== list);
  return kind && list && (others.length > 0 || name === 'uniq') ? { kind, list, others } : undefined;
}
