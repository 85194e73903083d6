// What to do by hand about a search.
import { rebuiltFrom } from '../../flow/costs/inputs.ts';
import { isLookup, isRemoval, type Scan } from '../../flow/costs/scans.ts';
import { isLoop, keyName, methodCall, unwrap } from '../../syntax/ast.ts';
import { builtInCalled } from '../../syntax/scope.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { asksForPresence, deduplicationBy, fieldKeyOf, lookupAt } from './lookups.ts';

export function remedyFor(scan: Scan): string {
  if (isRemoval(scan)) return 'Collect the elements to remove in a Set, and filter once.';
  const lookup = lookupAt(scan.node);
  if (lookup && deduplicationBy(lookup)) return 'Remove the duplicates with a Set instead.';
  const key = keyOf(scan);
  const isByValue = scan.finds === 'value' || (lookup !== undefined && !fieldKeyOf(lookup));
  // A loop that looks for a value has it already, and so can only want to know that it is there.
  if ((scan.finds !== 'all' && asksForPresence(scan)) || (isLoop(scan.node) && scan.finds === 'value'))
    return `Keep ${isByValue ? 'its elements' : `each element's ${key}`} in a Set, and call \`has\`.`;
  if (scan.finds === 'all') return `Group its elements by ${key} in a Map, and call \`get\`.`;
  return scan.finds === 'value' || (isByValue && lookup?.gives === 'position')
    ? 'Keep a Map from each element to its position, and call `get`.'
    : `Keep its elements in a Map by ${key}, and call \`get\`.`;
}

function keyOf({ node }: Scan): string {
  const key = lookupAt(node)?.key?.node;
  const field = key?.type === 'MemberExpression' ? keyName(key) : undefined;
  return field === undefined ? 'compared value' : `\`${field}\``;
}

/** What was copied may be able to answer by itself. */
export function remedyForCopy(scan: Scan): string {
  if (isLookup(scan)) return 'Build the Set or Map once, before the loop.';
  const listed = rebuiltFrom(scan.list);
  if (!listed || scan.finds !== 'value' || !asksForPresence(scan)) return remedyFor(scan);
  if (builtInCalled(unwrap(scan.list)) === 'Object.keys') return 'Use `Object.hasOwn` instead.';
  const hasIt = is(shapeOf(listed), 'set') || (methodCall(listed)?.name === 'keys' && !builtInCalled(listed));
  return hasIt ? 'Call its `has` method instead.' : remedyFor(scan);
}
