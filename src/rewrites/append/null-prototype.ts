// A loop collects keys in an object without a prototype, where assigning `__proto__` makes a plain key, and spreads it once.
import {
  earlyReturns,
  hasOneWayOut,
  isOnlyCarried,
  returnAfter,
  startsOf,
  statementOf,
} from '../../flow/boundaries.ts';
import { historyOf } from '../../flow/history.ts';
import { isVariable } from '../../flow/place.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { addAfter } from '../../moves/add-statement.ts';
import { js } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { replace } from '../../moves/replace.ts';
import { statement } from '../../moves/statement-code.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { isEmptyLiteral, unwrap } from '../../syntax/ast.ts';
import { declaratorOf } from '../../syntax/scope.ts';
import { contains, precedes, siblingsOf } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { changeInPlace } from './in-place.ts';

export function withoutPrototype(draft: Draft, sites: readonly CopySite[]): void {
  const { place, region, collection } = sites[0]!;
  const { root } = place;
  if (
    collection !== 'object' ||
    !isVariable(root) ||
    !sites.every(site => site.place.path.length === 0 && !site.assigns && !site.holder)
  )
    refuse();
  const loop = statementOf(region) ?? refuse();
  const declarator = declaratorOf(root);
  const seed = declarator?.init && unwrap(declarator.init);
  // The spread must come before every other read, so the loop has to follow the declaration unconditionally.
  if (seed?.type !== 'ObjectExpression' || !isEmptyLiteral(seed) || siblingsOf(loop) !== siblingsOf(declarator!.parent))
    refuse();
  // A seed of type `any` neither gives the variable a type nor narrows a union.
  const [stated] = statedTypesOf(place);
  if (draft.isTypeScript && (!stated || shapeOfType(stated).length > 1)) refuse('the object would have another type');
  const returns = earlyReturns(place, region);
  const isUnnoticed = historyOf(place).sightings.every(
    ({ read, uses }) =>
      precedes(region, read) ||
      returns.includes(read) ||
      (contains(region, read) &&
        uses.every(use => use.kind === 'carry' || (use.kind === 'read' && use.sees === 'contents'))),
  );
  if (
    !isUnnoticed ||
    startsOf(place, region).length > 1 ||
    !hasOneWayOut(place, region) ||
    !isOnlyCarried(sites, () => false)
  )
    refuse('the missing prototype would show');
  changeInPlace(draft, sites, { isBare: true });
  replace(draft, seed, js`Object.create(null)`);
  const last = returnAfter(loop, place);
  for (const read of last ? [...returns, last] : returns) replace(draft, read, js`{ ...${root} }`);
  if (!last) addAfter(draft, loop, [statement`${root} = { ...${root} }`]);
}
