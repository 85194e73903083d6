// A search of the same collection, by equality, for each of many values.
import { originalOf, rebuiltFrom } from '../../flow/costs/inputs.ts';
import { isCostly, isPushedTo, mayBeLong } from '../../flow/costs/long-arrays.ts';
import { isLookup, possibleScans, scanAt, type Scan } from '../../flow/costs/scans.ts';
import { selfCallsOf } from '../../flow/costs/self-calls.ts';
import { hasSlowIterations } from '../../flow/costs/slow-iterations.ts';
import { ownerFunctionOf } from '../../flow/costs/summaries.ts';
import { longRepetitionsAround } from '../../flow/iteration-count.ts';
import type { Repetition } from '../../flow/repetition.ts';
import { isFewByNature, isInRender, isInTestFile } from '../../flow/small-by-nature.ts';
import { mentionsIn, variesIn } from '../../flow/stability.ts';
import { LIBRARY_SEARCHES, librarySearchAt, mayUseLibrarySearches } from '../../lists/catalog/searches.ts';
import { consumerOf, isFunction, methodCall, methodOn, type Call, type Loop, type Node } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { textOf, type File } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { isPath } from '../../syntax/same.ts';
import { builtInCalled, resolved, rootOf, variableOf } from '../../syntax/scope.ts';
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

/** An array that the loop adds to grows as long as the loop is, and in the end outweighs anything. */
function isDwarfed({ node, list }: Scan): boolean {
  const [innermost] = longRepetitionsAround(node);
  const grows = () => mentionsIn(list, innermost!.repeated).some(mention => methodOn(mention)?.name === 'push');
  return (
    innermost !== undefined && (hasSlowIterations(innermost) || startsTask(innermost)) && !(isPath(list) && grows())
  );
}

/** Whether the list holds the elements that suit this iteration, which no table made beforehand could. */
function isPickedAnew(list: Node, repetition: Repetition): boolean {
  const steps = new Set([list]);
  for (const step of steps) {
    const value = resolved(step);
    const source = contains(repetition.repeated, value) ? rebuiltFrom(value) : undefined;
    if (!source) break;
    const picks = methodCall(value)?.args.some(argument => isFunction(argument) && variesIn(argument, repetition));
    if (picks || (variableOf(step) && isPushedTo(step))) return true;
    steps.add(source);
  }
  return false;
}

/** Whether a recursive function passes on a copy of its parameter, which is then only as long as the walk is deep. */
function isPathOfWalk(list: Node): boolean {
  const variable = variableOf(list);
  const fn = variable?.defs[0]?.type === 'Parameter' ? variable.defs[0].node : undefined;
  const isLongerCopy = (argument: Node) => {
    const source = rebuiltFrom(resolved(argument));
    return source !== undefined && variableOf(source) === variable && isPushedTo(argument);
  };
  return isFunction(fn) && selfCallsOf(fn).some(call => call.arguments.some(isLongerCopy));
}

/** Whether each iteration starts a task that is waited for, as in `Promise.all(ids.map(id => save(id)))`. */
function startsTask({ node }: Repetition): boolean {
  return methodCall(node)?.name === 'map' && /^Promise\.all/.test(builtInCalled(consumerOf(node)) ?? '');
}

/** A component's body is cheap beside what it shows, but a walk that returns markup searches once for each node. */
function isCheapInPractice({ node, list }: Scan, { by }: Region): boolean {
  return isFewByNature(list) || isPathOfWalk(list) || (by === 'loop' && isInRender(node));
}

function findSearch(node: Call | Loop): RepeatedSearch | undefined {
  const scan = mayBeInRegion(node) && !isInTestFile(node) ? scanAt(node) : undefined;
  const region = scan && regionOf(scan);
  if (!region || isCheapInPractice(scan, region) || !isCostly(scan) || isDwarfed(scan)) return undefined;
  if (isPickedAnew(scan.list, region.repetition)) return undefined;
  const isRebuilt = isRebuiltIn(scan.list, region.repetition);
  return isRebuilt || !isLookup(scan) ? { ...region, scan, isRebuilt } : undefined;
}

export function findRepeatedSearches(file: File): RepeatedSearch[] {
  return possibleScans(file).flatMap(node => findSearch(node) ?? []);
}

/** The first search of each collection in a function, for each way to repair it. The others have the same cure. */
export function firstOfEach(
  searches: readonly RepeatedSearch[],
  repairOf: (search: RepeatedSearch) => unknown,
): RepeatedSearch[] {
  return groupBy(searches, ({ scan }) => ownerFunctionOf(scan.node))
    .flatMap(group => groupBy(group, ({ scan }) => variableOf(rootOf(originalOf(scan.list)))))
    .flatMap(group => groupBy(group, ({ scan }) => textOf(originalOf(scan.list))))
    .flatMap(group => groupBy(group, repairOf))
    .map(([first]) => first!);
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
