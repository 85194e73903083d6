// Whether changing a collection earlier, or in several steps, could be told from copying it.
import { changesNothing, effectsOf, isPure } from '../../flow/effects.ts';
import { historyOf, sightingsIn, sourcesIn } from '../../flow/history.ts';
import { conditionFor, isVisibleMidway } from '../../flow/ownership.ts';
import { placeOf, stepOf, withoutFallback, type Place } from '../../flow/place.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import { operandsOf, type Part } from '../../patterns/append/copies.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { callOf, castOf, consumerOf, isOptional, type Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { isPath } from '../../syntax/same.ts';
import { referencedBy } from '../../syntax/scope.ts';
import { contains, descendants, functionAround } from '../../syntax/tree.ts';
import { takesSeveralSteps } from './additions.ts';

/** Whether code reads or replaces the collection in a place, under any of its names. */
export function mentions(code: Node, place: Place): boolean {
  return descendants(code).some(node => {
    const own = node.type === 'Identifier' || node.type === 'ThisExpression' ? placeOf(node, true) : undefined;
    if (
      own?.root !== place.root ||
      (node.parent?.type === 'MemberExpression' && node.parent.object !== node && !node.parent.computed)
    )
      return false;
    const reached =
      node.parent?.type === 'MemberExpression' && node.parent.object === node
        ? [...own.path, stepOf(node.parent)]
        : own.path;
    return !reached.some((step, position) => {
      const other = place.path[position];
      return other !== undefined && 'name' in step && 'name' in other && step.name !== other.name;
    });
  });
}

/** Whether code is done with the collection once it has been evaluated, because it only reads members of it. */
function onlyPicksFrom(code: Node, place: Place): boolean {
  if (place.root === 'this' || place.path.length > 0) return false;
  const isPick = (read: Node) => consumerOf(read).type === 'MemberExpression' && !callOf(consumerOf(read));
  const picks = sightingsIn(place, code)
    .map(({ read }) => read)
    .filter(read => isPick(read) && functionAround(read) === functionAround(code));
  return descendants(code).every(
    node => picks.includes(node) || !referencedBy(node) || placeOf(node, true)?.root !== place.root,
  );
}

/** Notes what could tell a change in several steps, or one that is made earlier, from the copy that it replaces. */
export function checkOrder(edit: Edit, site: CopySite, parts: readonly Part[]): void {
  const { place, base, node, collection, destination } = site;
  const name = labelOf(base);
  const operands = parts.flatMap(operandsOf);
  const isField = place.path.length > destination.target.path.length;
  const isStepwise = takesSeveralSteps(collection, parts) || withoutFallback(base) !== base;
  if ((isStepwise || isField) && isVisibleMidway(place, node)) edit.provided(conditionFor('catch', name));
  // The first step reads the collection before changing it, unless it is a loop over the collection itself.
  const exposed = parts.filter(
    (part, position) =>
      (isStepwise && position > 0) ||
      (part.kind !== 'item' && part.kind !== 'entry' && collection !== 'object' && !onlyPicksFrom(part.node, place)) ||
      (withoutFallback(base) !== base && place.path.length > 0 && collection !== 'object'),
  );
  const isSeen = (sighting: { read: Node }) =>
    !contains(node, sighting.read) && isInOtherField(sighting.read, node, destination.value);
  const isReadBeside =
    isField &&
    place.root !== 'this' &&
    sightingsIn(place, destination.value).some(
      sighting => sighting.uses.some(({ kind }) => kind !== 'carry') && isSeen(sighting),
    );
  if (isReadBeside || exposed.flatMap(operandsOf).some(operand => mentions(operand, place)))
    edit.provided(`nothing in this statement needs \`${name}\` as it was`);
  if (place.root !== 'this' && operands.some(operand => sourcesIn(place, operand).length > 0)) refuse();
  if (place.path.some(step => 'key' in step && !isPure(step.key))) refuse();
  // The copy was taken before the operands ran, so a closure's change would have been lost.
  if (place.root !== 'this' && historyOf(place).isChangedDeferred && !operands.every(isPure))
    edit.provided(conditionFor('closure', name));
  if (isOptional(node)) refuse();
  // A call reads the arrays that it joins only once all its arguments have been evaluated.
  const isReadEarly = (part: Part, position: number) =>
    part.kind !== 'item' &&
    parts.slice(position + 1).some(later => !changesNothing(effectsOf(later.node)) && isPath(part.node));
  if (node.type === 'CallExpression' && collection === 'array' && parts.some(isReadEarly))
    edit.provided('no operand changes an earlier one');
  const isChanged =
    place.root !== 'this' &&
    operands.some(operand =>
      sightingsIn(place, operand).some(({ uses }) => uses.some(({ kind }) => kind === 'change')),
    );
  if (isChanged) refuse();
  if (edit.isTypeScript && collection !== 'object' && castOf(node))
    edit.provided('the elements fit the type without the cast');
}

/** Whether a read is in another field of the stored literal than the copy is. A test that picks the copy comes first. */
function isInOtherField(read: Node, copy: Node, value: Node): boolean {
  for (let outer = read.parent; outer && contains(value, outer); outer = outer.parent) {
    if (contains(outer, copy))
      return (
        outer.type !== 'ConditionalExpression' &&
        !(outer.type === 'ObjectExpression' && read.parent?.type === 'SpreadElement')
      );
  }
  return false;
}
