// An array that the function makes needs no hoisting: it becomes a Set, or gets a table beside it from the start.
import { callbackLoopOf, isEager } from '../../flow/callback-loops.ts';
import { isFresh } from '../../flow/freshness.ts';
import { historyOf, runsInPlace } from '../../flow/history.ts';
import { addAfter } from '../../moves/add-statement.ts';
import { js } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { replace, replaceStatement, wrap } from '../../moves/replace.ts';
import { statement } from '../../moves/statement-code.ts';
import { fieldKeyOf, lookupAt, type Lookup } from '../../patterns/search/lookups.ts';
import {
  annotationOf,
  callOf,
  castOf,
  isEmptyLiteral,
  isFunction,
  methodOn,
  unwrap,
  wrapped,
  type Member,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import {
  declaratorOf,
  isPublic,
  isReassigned,
  nameOfFunction,
  readsOf,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { ancestorsBelow, contains, precedes, siblingsOf } from '../../syntax/tree.ts';
import { checkKeys } from './keys.ts';
import { mirror, pushOn } from './pushes.ts';
import { declaredElementType, declareTable, elementTypeIn, emptyTable, lookIn } from './table.ts';

/** The declaration of a constant that holds a new array, and that only this file can name. */
function declarationOf(
  array: Node,
): { variable: Variable; value: Node; declared: Of<'VariableDeclaration'> } | undefined {
  const variable = variableOf(array);
  const declarator = declaratorOf(variable);
  const value = declarator?.init;
  if (!variable || !value || isReassigned(variable) || isPublic(variable) || !siblingsOf(declarator.parent))
    return undefined;
  const declared = declarator.parent;
  // Before its declaration has run, a `var` is undefined, and would throw another error.
  const isReadLater = readsOf(variable).every(read => precedes(declarator, read) && contains(declared.parent, read));
  return isReadLater && isFresh(value) ? { variable, value, declared } : undefined;
}

/** Makes the array itself a Set, if it is only pushed to and asked what it holds. */
export function turnIntoSet(draft: Draft, { array }: Lookup): void {
  const { variable, value, declared } = declarationOf(array) ?? {};
  if (!variable || !value || !declared || /(?:List|Array|Arr|^list|^arr(?:ay)?)$/.test(variable.name)) refuse();
  const reads = readsOf(variable);
  const pushes = reads.flatMap(read => pushOn(read) ?? []);
  const lookups = reads.flatMap(read => lookupAt(methodOn(read)?.call ?? read) ?? []);
  const [annotation, element] = [annotationOf(variable.identifiers[0]!), declaredElementType(array)];
  const isAllItTakes =
    pushes.length + lookups.length === reads.length &&
    reads.every(read => wrapped(read) === read) &&
    lookups.every(({ test, key }) => test && !key) &&
    (!annotation || (element !== undefined && declared.declarations.length === 1)) &&
    unwrap(value) === value;
  if (!isAllItTakes) refuse();
  for (const lookup of lookups) {
    checkKeys(draft, lookup, []);
    lookIn(draft, variable, lookup);
  }
  for (const { call } of pushes) replace(draft, (call.callee as Member).property, 'add');
  const set = js`new Set${element ? js`<${element}>` : ''}(${isEmptyLiteral(value) ? [] : [value]})`;
  if (annotation) replaceStatement(draft, declared, [statement`${declared.kind} ${variable} = ${set}`]);
  else if (isEmptyLiteral(value)) replace(draft, value, set);
  else wrap(draft, value, inner => js`new Set(${inner})`);
}

/** The position in a block by which a node has run for the last time. It is infinite in a closure that gets away. */
function lastRunOf(node: Node, block: Node): number {
  const fn = ancestorsBelow(node, block)
    .filter(isFunction)
    .findLast(each => !runsInPlace(each.body, each.parent));
  const topOf = (inner: Node) => ancestorsBelow(inner, block).at(-1) ?? inner;
  if (!fn) return topOf(node).range[1];
  const name = fn.async || fn.generator || !runsInPlace(node, fn) ? undefined : nameOfFunction(fn);
  const isRunThere = (read: Node) => {
    const callbackLoop = callbackLoopOf(read);
    return (
      (callOf(read) !== undefined || (callbackLoop !== undefined && isEager(callbackLoop))) &&
      runsInPlace(read, contains(fn, read) ? fn : block)
    );
  };
  if (!name || isPublic(name) || !readsOf(name).every(isRunThere)) return Infinity;
  return readsOf(name).reduce((last, read) => Math.max(last, topOf(read).range[1]), 0);
}

/** Gives an array that starts empty a table beside it, if pushes are the only changes until the last search. */
export function mirrorFromStart(draft: Draft, lookups: readonly Lookup[]): void {
  const { array } = lookups[0]!;
  const { variable, value, declared } = declarationOf(array) ?? {};
  if (!variable || !value || !declared || !isEmptyLiteral(value)) refuse();
  const end = lookups.reduce((last, { node }) => Math.max(last, lastRunOf(node, declared.parent)), 0);
  const sightings = historyOf({ root: variable, path: [] }).sightings.filter(
    ({ read, isDeferred }) => isDeferred || read.range[0] < end,
  );
  const pushes = sightings.flatMap(({ read }) => pushOn(read) ?? []);
  const others = sightings.filter(({ read }) => !pushOn(read)).flatMap(({ uses }) => uses);
  if (others.some(({ kind }) => kind !== 'read' && kind !== 'escape')) refuse();
  if (others.some(({ kind }) => kind === 'escape'))
    draft.provided(`no other code changes ${quoted(array, 'the array')}`);
  const statements = siblingsOf(declared)!.filter(each => precedes(declared, each) && each.range[0] < end);
  const element = declaredElementType(array) ?? elementTypeIn(castOf(value));
  const table = declareTable(draft, declared, lookups, element, true);
  for (const lookup of lookups) {
    checkKeys(draft, lookup, statements);
    if (end === Infinity && fieldKeyOf(lookup))
      draft.provided(`the keys in ${quoted(array, 'the array')} do not change while it is searched`);
    lookIn(draft, table.name, lookup);
  }
  addAfter(draft, declared, [emptyTable(table)]);
  for (const push of pushes) mirror(draft, table, push, element);
}
