// A search of the same collection, by equality, for each of many values.
import { rebuiltFrom } from '../../flow/costs/inputs.ts';
import { isCostly, mayBeLong } from '../../flow/costs/long-arrays.ts';
import { isLookup, possibleScans, scanAt, type Scan } from '../../flow/costs/scans.ts';
import type { Repetition } from '../../flow/repetition.ts';
import { LIBRARY_SEARCHES, librarySearchAt, mayUseLibrarySearches } from '../../lists/catalog/searches.ts';
import type { Call, Loop, Node } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import type { File } from '../../syntax/file.ts';
import { resolved } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is } from '../../values/shape.ts';
import { mayBeInRegion, regionOf, type Region } from './regions.ts';

export interface RepeatedSearch extends Region {
  scan: Scan;
  /** Whether the collection is also copied or listed anew each time. */
  isRebuilt: boolean;
}

function isRebuiltIn(list: Node, { repeated }: Repetition): boolean {
  const value = resolved(list);
  return contains(repeated, value) && rebuiltFrom(value) !== undefined;
}

/** Whether a search reads the result of a filter that is itself reported. */
function followsAnother(list: Node): boolean {
  for (let node: Node | undefined = resolved(list); node; node = rebuiltFrom(node)) {
    const scan = node.type === 'CallExpression' ? scanAt(node) : undefined;
    if (scan && regionOf(scan)) return true;
  }
  return false;
}

function findSearch(node: Call | Loop): RepeatedSearch | undefined {
  const scan = mayBeInRegion(node) ? scanAt(node) : undefined;
  const region = scan && regionOf(scan);
  if (!region || !isCostly(scan) || followsAnother(scan.list)) return undefined;
  const isRebuilt = isRebuiltIn(scan.list, region.repetition);
  return isRebuilt || !isLookup(scan) ? { ...region, scan, isRebuilt } : undefined;
}

export function findRepeatedSearches(file: File): RepeatedSearch[] {
  return possibleScans(file).flatMap(node => findSearch(node) ?? []);
}

/** The library calls that compare every element of a long array with every other. */
export function findPairwiseCalls(file: File): Call[] {
  return (mayUseLibrarySearches(file) ? callsNamed(file, LIBRARY_SEARCHES) : []).filter(call => {
    const { kind, list, others = [] } = librarySearchAt(call) ?? {};
    if (!list || (kind !== 'pairs' && kind !== 'objectPairs')) return false;
    const isPairwise = kind === 'pairs' || is(elementOf(shapeOf(list)), 'object', 'array');
    return isPairwise && [list, ...others].every(mayBeLong);
  });
}
