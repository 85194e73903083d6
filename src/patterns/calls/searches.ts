// A call in a loop that searches the same array on every iteration.
import { receiverOf } from '../../flow/costs/arguments.ts';
import { originalOf } from '../../flow/costs/inputs.ts';
import { isCopiedLonger, isCostly, isStack } from '../../flow/costs/long-arrays.ts';
import { mayHoldScans, possibleScans, scanAt, type Scan } from '../../flow/costs/scans.ts';
import { hasSlowIterations, isSlow, makesMarkup } from '../../flow/costs/slow-iterations.ts';
import { ownerFunctionOf, summariesOf } from '../../flow/costs/summaries.ts';
import { isFewByNature, isInRender, isInTestFile, isOverHandWritten } from '../../flow/small-by-nature.ts';
import { soleResult, type Call, type Loop, type Node } from '../../syntax/ast.ts';
import type { File } from '../../syntax/file.ts';
import { isPath } from '../../syntax/same.ts';
import { referencedBy, resolved } from '../../syntax/scope.ts';
import { contains, descendants } from '../../syntax/tree.ts';
import { likelyCalleeOf } from '../../values/makers.ts';
import { regionOf } from '../search/regions.ts';
import { repeatedCalls, type RepeatedCall } from './repeated-calls.ts';

/** Whether what a scan looks for is given to its function, or worked out there. */
function seeksArgument({ node, sought }: Scan): boolean {
  const fn = ownerFunctionOf(node)!;
  return sought.some(value =>
    descendants(value).some(part => {
      const binding = referencedBy(part)?.identifiers[0];
      return binding !== undefined && contains(fn, binding) && fn.params.length > 0;
    }),
  );
}

/** Whether a collection is held somewhere, rather than put together for each call from one record's few parts. */
function isKept(list: Node): boolean {
  const value = resolved(originalOf(list));
  const source = originalOf(value);
  if (source.type !== 'CallExpression') return true;
  const isOwnGetter = receiverOf(source.callee)?.type === 'ThisExpression';
  const getter = isOwnGetter ? likelyCalleeOf(source.callee) : undefined;
  const result = getter && soleResult(getter);
  return !contains(ownerFunctionOf(list)!, value) || (result !== undefined && isPath(originalOf(result)));
}

const SEARCHES = summariesOf<Scan>({
  candidatesIn: possibleScans,
  mayBeIn: mayHoldScans,
  hops: 2,
  workAt(candidate) {
    const scan = scanAt(candidate as Call | Loop);
    if (!scan || !seeksArgument(scan) || !isKept(scan.list) || isStack(scan.list)) return undefined;
    // A Set would not help a function that copies the list as well.
    return isCopiedLonger(scan.list) || regionOf(scan) ? undefined : scan;
  },
});

function startsSlowTask(call: Node): boolean {
  const fn = likelyCalleeOf(call.type === 'CallExpression' ? call.callee : call);
  return fn !== undefined && isSlow(fn);
}

export function findSearchingCalls(file: File): RepeatedCall<Scan>[] {
  return repeatedCalls(
    file,
    SEARCHES,
    call => call.arguments.length > 0 && !isInTestFile(call),
    ({ node, repetition, cost: { work, aliases } }) =>
      !hasSlowIterations(repetition) &&
      !startsSlowTask(node) &&
      !aliases.some(isFewByNature) &&
      !isInRender(repetition.node) &&
      !isOverHandWritten(repetition) &&
      !makesMarkup(ownerFunctionOf(work.node)!) &&
      aliases.some(list => isCostly(work, list)) &&
      !aliases.some(isStack),
  );
}
