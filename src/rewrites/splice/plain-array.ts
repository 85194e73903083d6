// `filter` gives a plain array of the elements. The array that it replaces must have no other property, and no other type.
import { isRenewedIn } from '../../flow/place.ts';
import { hasGuardedElements } from '../../flow/presence.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkPlainArray } from '../../moves/types/array-type.ts';
import {
  alternativesOf,
  annotationOf,
  callOf,
  consumerOf,
  isEmptyLiteral,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { deeper } from '../../syntax/memo.ts';
import { builtInCalled, readsOf, reassignmentsOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { precedes } from '../../syntax/tree.ts';
import { CHAINING, COPIERS, isPureFunction, MAKERS, MUTATORS } from '../../values/built-ins.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { holdsOneOfSeveral, is } from '../../values/shape.ts';

/** Whether a literal or a built-in makes the array. */
function isMadePlain(value: Node, array: Variable): boolean {
  return alternativesOf(value).every(node => {
    const [method, builtIn] = [methodCall(node), builtInCalled(node)];
    if (builtIn) return MAKERS.has(builtIn) && builtIn !== 'structuredClone';
    if (method && CHAINING.has(method.name)) return deeper(false, () => isMadePlain(method.receiver, array));
    if (method) return COPIERS.has(method.name) || method.name === 'split';
    return node.type === 'ArrayExpression' || variableOf(node) === array;
  });
}

function isOtherProperty(use: Node): boolean {
  if (use.type !== 'MemberExpression' || callOf(use) || keyName(use) === 'length') return false;
  const isIndex = use.computed && is(shapeOf(use.property), 'number') && (numberOf(use.property) ?? 0) >= 0;
  return !use.computed || (isWritten(use) && !isIndex);
}

export function checkOnlyElements(
  draft: Draft,
  array: Variable,
  { id, init }: Of<'VariableDeclarator'>,
  loop: Node,
  narrows: boolean,
): void {
  const reads = readsOf(array);
  if (reads.map(consumerOf).some(isOtherProperty)) refuse('the new array would lack a property');
  const values = reassignmentsOf(array).map(({ parent }) =>
    parent.type === 'AssignmentExpression' ? parent.right : parent,
  );
  const isLent = (read: Node) => {
    const call = consumerOf(read);
    return call.type === 'CallExpression' && precedes(read, loop) && !isPureFunction(builtInCalled(call));
  };
  if (![...values, ...(init ? [init] : [])].every(value => isMadePlain(value, array)) || reads.some(isLent))
    draft.provided(`\`${array.name}\` is a plain array, with nothing but its elements`);
  const cast = init && 'typeAnnotation' in init ? init.typeAnnotation : undefined;
  checkPlainArray(draft, annotationOf(id) ?? cast);
  const addsLater = (read: Node) =>
    precedes(loop, read) && (MUTATORS.has(methodOn(read)?.name ?? '') || isWritten(consumerOf(read)));
  // An array that takes its type from what is pushed stops doing so once it is assigned another.
  const isEvolving = draft.isTypeScript && !annotationOf(id) && !cast && (!init || isEmptyLiteral(init));
  const isRepeated = repetitionsAround(loop).some(outer => !isRenewedIn(outer, array));
  // `filter` turns one of several arrays into an array of all their elements.
  const isOneOfSeveral = draft.isTypeScript && holdsOneOfSeveral(shapeOf(id));
  if (
    isOneOfSeveral ||
    reads.some(hasGuardedElements) ||
    (isEvolving && (narrows || isRepeated || reads.some(addsLater)))
  )
    draft.provided(`\`${array.name}\` keeps its type once it is assigned`);
}
