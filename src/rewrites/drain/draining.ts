// What every repair of a drain must show: that nobody sees the array keep its front while the loop runs.
import { hasOneWayOut, statementOf } from '../../flow/boundaries.ts';
import { questionAbout } from '../../flow/count-questions.ts';
import { effectsExcept, effectsOf } from '../../flow/effects.ts';
import { historyOf, runsInPlace } from '../../flow/history.ts';
import { jumpsOutOf } from '../../flow/jumps.ts';
import { isTestedBefore } from '../../flow/narrowing.ts';
import { ownershipAt } from '../../flow/ownership.ts';
import { isRenewedIn, placeOfVariable } from '../../flow/place.ts';
import { isReadAnyway } from '../../flow/presence.ts';
import { isDiscarded, isInIteration, repetitionsAround } from '../../flow/repetition.ts';
import { isOtherThan, isPrivate, isVisiblyChanged, mentionsIn, mentionsInCallees } from '../../flow/stability.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import type { Drain } from '../../patterns/drain/index.ts';
import {
  annotationOf,
  consumerOf,
  isOptional,
  isSuspension,
  keyName,
  methodOn,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { deeper } from '../../syntax/memo.ts';
import { isPath } from '../../syntax/same.ts';
import {
  homeOf,
  isPublic,
  readsIn,
  readsOf,
  reassignmentsIn,
  rootOf,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { contains, ownNodes, precedes, statementAround } from '../../syntax/tree.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { is, mayBeTuple, present } from '../../values/shape.ts';

export interface Draining {
  drains: readonly Drain[];
  variable: Variable;
  region: Node;
  statement: Node;
  /** The reads of what is left, apart from the drains themselves and pushes. */
  reads: Node[];
  isRefilled: boolean;
  /** Whether the array is the function's own, and not only one that it was lent. */
  isOwn: boolean;
  /** Whether anyone may look at what is left once the loop is over. */
  isReadAfter: boolean;
}

/** The declaration of the constant that holds the rest until the drain stores it. */
export function holderOf({ step }: Drain): Of<'VariableDeclaration'> | undefined {
  const holder =
    step.type === 'AssignmentExpression' && step.left.type !== 'ArrayPattern' ? variableOf(step.right) : undefined;
  if (!holder) return undefined;
  const declaration = statementAround(holder.identifiers[0]!);
  const isPlain =
    declaration.type === 'VariableDeclaration' &&
    declaration.declarations.length === 1 &&
    declaration.parent === statementAround(step).parent &&
    precedes(declaration, step);
  return isPlain && readsOf(holder).length === 1
    ? declaration
    : refuse('the rest is used for more than the next iteration');
}

/** Whether a test holds only while the array has an element. */
export function asksForMore(test: Node | null, array: Node): boolean {
  if (test?.type === 'LogicalExpression')
    return (
      test.operator === '&&' && [test.left, test.right].some(side => deeper(false, () => asksForMore(side, array)))
    );
  const question =
    test &&
    mentionsIn(array, test)
      .map(consumerOf)
      .filter(member => keyName(member) === 'length')
      .map(questionAbout)[0];
  return question?.node === test && question?.ifEmpty === false;
}

/** A slice leaves the first array alone, and from then on no change to that array shows. An index would show it. */
function checkSlicing(draft: Draft, drains: readonly Drain[], variable: Variable, region: Node): boolean {
  const writes = reassignmentsIn(variable, region).filter(write => isInIteration(drains[0]!.region, write));
  if (writes.length !== drains.length) refuse('the loop assigns it something else');
  const { array } = drains[0]!;
  const starts = historyOf(placeOfVariable(variable)).sources.filter(({ at }) => !writes.some(write => write === at));
  if (!starts.every(({ at, value }) => is(shapeOf(annotationOf(at) ? at : (value ?? at)), 'array')))
    draft.provided(`\`${variable.name}\` starts as an array`);
  if (isPrivate(array, region)) return true;
  if (starts.some(({ value }) => value && isPath(value) && isVisiblyChanged(value, region)))
    refuse('the loop changes the first array');
  const effects = effectsExcept(
    region,
    drains.map(({ node }) => node),
  );
  if (effects.isOpaque || [...effects.collections].some(changed => !isOtherThan(changed, array, region)))
    draft.provided(`the loop does not change the array that \`${variable.name}\` starts as`);
  return false;
}

function checkShifting(draft: Draft, drains: readonly Drain[], variable: Variable, region: Node): boolean {
  const { array } = drains[0]!;
  if (reassignmentsIn(variable, region).length > 0) refuse('the loop assigns it');
  if (!is(present(shapeOf(array)), 'array')) draft.assumes('array', `\`${variable.name}\``);
  const { owned } = ownershipAt(
    array,
    region,
    drains.map(({ step }) => step),
  );
  const start = variable.defs[0]!.node;
  const isField = start.type === 'VariableDeclarator' && start.init && rootOf(start.init).type === 'ThisExpression';
  if (!owned && isField && isPath(start.init!) && effectsOf(region).isOpaque)
    refuse('the object may use its field meanwhile');
  if (!owned) draft.provided(`nothing else uses \`${variable.name}\` until the loop has ended`);
  return owned;
}

export function drainingOf(draft: Draft, drains: readonly Drain[]): Draining {
  const { array, kind, region: repetition } = drains[0]!;
  const [region, variable] = [repetition.node, variableOf(array) ?? refuse('it is no variable')];
  const binding = variable.identifiers[0]!;
  const isSliced = kind === 'slice';
  if (drains.some(drain => (drain.kind === 'slice') !== isSliced) || isInIteration(repetition, binding)) refuse();
  if (draft.isTypeScript && mayBeTuple(shapeOf(array))) draft.provided('the elements of the tuple have one type');
  const statement = statementOf(region) ?? refuse('the loop is no statement');
  const holders = drains.flatMap(drain => holderOf(drain) ?? []);
  if (holders.length > 0 && drains.length > 1) refuse();
  const parts = [...holders, ...drains.map(({ step }) => step)];
  const all = readsIn(variable, region);
  if (!all.every(read => runsInPlace(read, region.parent))) refuse('a closure in the loop reads it');
  if (drains.some(({ count }) => typeof count !== 'number' && readsIn(variable, count).length > 0)) refuse();
  const others = all.filter(read => !parts.some(part => contains(part, read)));
  const isPush = (read: Node) => !isSliced && methodOn(read)?.name === 'push' && isDiscarded(methodOn(read)!.call);
  if (!mentionsInCallees(array, region).every(isPush)) refuse('a function that the loop calls reads it');
  const isRefilled = others.some(isPush);
  const isSuspended = ownNodes(region).some(isSuspension);
  if (isRefilled && isSuspended) draft.provided('the finished elements may stay in memory until the loop ends');

  if (all.some(read => isOptional(consumerOf(read)))) refuse('the array may be missing');
  const mayBeMissing = [shapeOf(array), declaredShapeOf(array)].flat().some(({ kind }) => kind === 'nullish');
  // A library's helper may take a missing list for an empty one.
  const direct = all.filter(read => consumerOf(read).type !== 'CallExpression');
  if (mayBeMissing && !isReadAnyway(array, direct, region) && !isTestedBefore(array, region))
    draft.assumes('present', `\`${variable.name}\``);

  const isOwn = (isSliced ? checkSlicing : checkShifting)(draft, drains, variable, region);
  const place = placeOfVariable(variable);
  const isShared = isPublic(variable) || !runsInPlace(region, homeOf(variable)) || historyOf(place).isReadDeferred;
  // Another call would meet the elements again, after an error or while this one waits.
  if (!isSliced && !runsInPlace(region, homeOf(variable)) && (effectsOf(region).isOpaque || isSuspended))
    refuse('the queue outlives the call');
  const isReadAfter =
    isShared ||
    (!isSliced && !isOwn) ||
    repetitionsAround(region).some(outer => !isRenewedIn(outer, variable)) ||
    readsOf(variable).some(read => precedes(region, read));
  if (isShared || (isReadAfter && !hasOneWayOut(place, region)))
    draft.provided(`nothing else uses \`${variable.name}\` until the loop has ended`);
  if (
    !isSliced &&
    !isOwn &&
    (jumpsOutOf(region).length > 0 || ownNodes(region).some(({ type }) => type === 'ReturnStatement'))
  )
    refuse('others would see an array that was never cut');
  return {
    drains,
    variable,
    region,
    statement,
    reads: others.filter(read => !isPush(read)),
    isRefilled,
    isOwn,
    isReadAfter,
  };
}
