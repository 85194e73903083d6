// A copy that is held in a constant, changed, and then stored: the constant gives way to the collection itself.
import { runsInPlace, sightingsIn, sourcesIn } from '../../flow/history.ts';
import { isJump, targetOf } from '../../flow/jumps.ts';
import { conditionFor, isVisibleMidway } from '../../flow/ownership.ts';
import { destinationOf, isSamePlace, isSteadyStep, withoutFallback } from '../../flow/place.ts';
import { usesAt } from '../../flow/uses.ts';
import { refuse } from '../../moves/draft.ts';
import { mayBeMissing } from '../../moves/in-place/additions.ts';
import { isPlain, PLAIN_KEYS } from '../../moves/in-place/keys.ts';
import { readsOfPlace } from '../../moves/in-place/order.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { checkCopyIsOriginal } from '../../moves/types/dropped-copy.ts';
import { checkStaleNarrowing } from '../../moves/types/lost-narrowing.ts';
import { keysAssignedTo, type CopySite } from '../../patterns/append/quadratic-append.ts';
import { annotationOf, castOf, consumerOf, isStatement, wrapped, type Node } from '../../syntax/ast.ts';
import { declaratorOf, variableOf } from '../../syntax/scope.ts';
import { contains, ownNodes, precedes, siblingsOf, statementAround } from '../../syntax/tree.ts';
import type { Lowering } from './lowering.ts';

export function dropClone(lowering: Lowering, site: CopySite): void {
  const { draft } = lowering;
  const { place, base, node, holder } = site;
  const { variable: clone, reads } = holder!;
  const declarator = declaratorOf(clone)!;
  const declared = declarator.parent;
  const stores = reads.flatMap(read => destinationOf(read) ?? []);
  const last = statementAround(stores.at(-1)!.value);
  const isStoredPlainly = stores.every(
    ({ value, place: to, store }) =>
      variableOf(value) &&
      isSamePlace(to, place) &&
      /^(?:Return|Expression)Statement$/.test((isStatement(store) ? store : consumerOf(store)).type),
  );
  if (
    site.replacesLast ||
    declared.declarations.length > 1 ||
    !siblingsOf(declared)?.includes(last) ||
    !isStoredPlainly ||
    !place.path.every(isSteadyStep) ||
    (site.collection === 'object' && mayBeMissing(site))
  )
    refuse();
  const between = { range: [declared.range[1], last.range[1]] } as Node;
  const isWayOut = (inner: Node) =>
    inner.type === 'ReturnStatement'
      ? !stores.some(({ store }) => store === inner)
      : isJump(inner) && !contains(between, targetOf(inner)!);
  if (ownNodes(declared.parent).some(inner => contains(between, inner) && isWayOut(inner)))
    refuse('the copy may be thrown away');
  const isStoreTarget = (read: Node) => stores.some(({ store }) => contains(store, read));
  if (place.root === 'this' || sightingsIn(place, between).some(({ read }) => !isStoreTarget(read)))
    refuse('the original is still read');
  if (sourcesIn(place, between).some(({ at }) => !isStoreTarget(at))) refuse('the original is replaced meanwhile');
  if (isVisibleMidway(place, node)) draft.provided(conditionFor('catch', base));
  const isLetOut = (read: Node) =>
    !runsInPlace(read, declared.parent) || usesAt(read, [], place).some(({ kind }) => kind === 'escape');
  if (reads.some(read => isLetOut(read) || (precedes(last, read) && !isStoreTarget(read))))
    draft.provided(conditionFor('alias', clone.identifiers[0]!));
  if (site.collection === 'object' && !keysAssignedTo(reads).every(isPlain)) draft.provided(PLAIN_KEYS);
  const variable = base.type === 'Identifier' ? variableOf(base) : undefined;
  const otherUses = reads.filter(read => !isStoreTarget(read));
  checkCopyIsOriginal(draft, site, otherUses);
  const { statements } = lowering.change(site);
  if (!variable || annotationOf(declarator.id) || castOf(node)) {
    if (site.after.length > 0 || withoutFallback(base) !== base) refuse();
    replace(draft, node, base);
    return;
  }
  checkStaleNarrowing(draft, [...readsOfPlace(place), ...reads], node, []);
  replaceStatement(draft, declared, statements);
  for (const read of reads) {
    const parent = consumerOf(read);
    const isSelfAssignment =
      parent.type === 'AssignmentExpression' && parent.right === wrapped(read) && variableOf(parent.left) === variable;
    if (isSelfAssignment && parent.parent.type === 'ExpressionStatement') replaceStatement(draft, parent.parent, []);
    else replace(draft, read, variable);
  }
}
