// What to do by hand about a search.
import { rebuiltFrom } from '../../flow/costs/inputs.ts';
import { isLookup, isRemoval, type Scan } from '../../flow/costs/scans.ts';
import { methodCall, unwrap } from '../../syntax/ast.ts';
import { builtInCalled } from '../../syntax/scope.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { asksForPresence } from './lookups.ts';

export function remedyFor(scan: Scan): string {
  if (isRemoval(scan)) return 'Collect what is to go in a Set, and filter once.';
  if (scan.finds === 'all') return 'Group it by that key in a Map, and look in that.';
  if (asksForPresence(scan))
    return `Keep its ${scan.finds === 'value' ? 'elements' : 'keys'} in a Set, and look in that.`;
  return scan.finds === 'value'
    ? 'Keep the position of each element in a Map, and look in that.'
    : 'Keep its elements in a Map by that key, and look in that.';
}

/** What was copied may be able to answer by itself. */
export function remedyForCopy(scan: Scan): string {
  if (isLookup(scan)) return 'Make the copy once, beforehand.';
  const listed = rebuiltFrom(scan.list);
  if (!listed || scan.finds !== 'value' || !asksForPresence(scan)) return remedyFor(scan);
  if (builtInCalled(unwrap(scan.list)) === 'Object.keys') return 'Ask `Object.hasOwn` instead.';
  const hasIt = is(shapeOf(listed), 'set') || (methodCall(listed)?.name === 'keys' && !builtInCalled(listed));
  return hasIt ? 'Ask its `has` instead.' : remedyFor(scan);
}
