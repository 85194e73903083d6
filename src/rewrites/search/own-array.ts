// An array that the function makes needs no hoisting: it becomes a Set, or gets a table beside it from the start.
import { callbackLoopOf, isEager } from '../../flow/callback-loops.ts';
import { lengthOf, questionAbout } from '../../flow/count-questions.ts';
import { isPure } from '../../flow/effects.ts';
import { isFresh } from '../../flow/freshness.ts';
import { historyOf, runsInPlace } from '../../flow/history.ts';
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { isInIteration, repetitionsAround } from '../../flow/repetition.ts';
import { addAfter } from '../../moves/add-statement.ts';
import { js } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { canRepeat } from '../../moves/evaluate.ts';
import { soleArgument } from '../../moves/layout.ts';
import { replace, replaceStatement, wrap } from '../../moves/replace.ts';
import { statement } from '../../moves/statement-code.ts';
import { elementTypeOf } from '../../moves/types/result-type.ts';
import { fieldKeyOf, lookupAt, type Lookup, type RepeatedLookup } from '../../patterns/search/lookups.ts';
import {
  annotationOf,
  callOf,
  castOf,
  isClass,
  isEmptyLiteral,
  isFunction,
  isLoop,
  methodCall,
  methodOn,
  unwrap,
  wrapped,
  type Member,
  type MethodCall,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { commentsBefore, commentsIn } from '../../syntax/comments.ts';
import { quoted } from '../../syntax/file.ts';
import {
  builtInCalled,
  declaratorOf,
  globalName,
  isPublic,
  isReassigned,
  nameOfFunction,
  readsOf,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import {
  ancestorsBelow,
  contains,
  descendants,
  functionAround,
  itself,
  precedes,
  siblingsOf,
  statementAround,
  within,
} from '../../syntax/tree.ts';
import { COPIERS, VIEWS } from '../../values/built-ins.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is } from '../../values/shape.ts';
import { checkLookups, doubtKeys, isOneOfSeveralArrays, mayBeNumber } from './keys.ts';
import { addsMissingKey, mirror, pushOn } from './pushes.ts';
import { declaredElementType } from './table-types.ts';
import { declareTable, emptyTable, filledTable, lookIn } from './table.ts';

/** The declaration of a constant that holds a new array, and that only this file can name. */
function declarationOf({
  array,
  repetition,
}: RepeatedLookup): { variable: Variable; value: Node; declared: Of<'VariableDeclaration'> } | undefined {
  const variable = variableOf(array);
  const declarator = declaratorOf(variable);
  const value = declarator?.init;
  if (!variable || !value || isReassigned(variable) || isPublic(variable) || !siblingsOf(declarator.parent))
    return undefined;
  const declared = declarator.parent;
  if (isInIteration(repetition, declared)) refuse('each iteration would build the table again');
  // Before its declaration has run, a `var` is undefined, and would throw another error.
  const isReadLater = readsOf(variable).every(read => precedes(declarator, read) && contains(declared.parent, read));
  // What `map` gives on an unknown receiver is new if it is an array at all, which is doubted in any case.
  const isNew = isFresh(value) || (COPIERS.has(methodCall(value)?.name ?? '') && is(shapeOf(value), 'unknown'));
  return isReadLater && isNew ? { variable, value, declared } : undefined;
}

/** What `[...items]`, `items.slice()` or `Array.from(items)` copies, which a Set can take as it is. */
function copiedBy(value: Node): Node | undefined {
  const [only, more] = value.type === 'ArrayExpression' ? value.elements : [];
  const [from, mapper] =
    value.type === 'CallExpression' && builtInCalled(value) === 'Array.from' && !value.typeArguments
      ? value.arguments
      : [];
  const slice = methodCall(value);
  const sliced = slice?.name === 'slice' && slice.args.length === 0 ? slice.receiver : undefined;
  const source = only?.type === 'SpreadElement' ? only.argument : (from ?? sliced);
  // `new Set` takes a missing collection for an empty one.
  if (!source || more || mapper || isOneOfSeveralArrays(source) || mayBeAbsent(source)) return undefined;
  const view = methodCall(source);
  return is(shapeOf(view && VIEWS.has(view.name) ? view.receiver : source), 'array', 'set', 'map') ? source : undefined;
}

/** The one read that takes the finished array, where that holds each element once and a Set would keep them as they are. */
function handOverOf(reads: readonly Node[], pushes: readonly MethodCall[], lookups: readonly Lookup[], block: Node) {
  const last = reads.at(-1)!;
  const isDistinct = pushes.every(
    push =>
      lookups.some(lookup => addsMissingKey(push, lookup) && canRepeat(lookup.needle)) &&
      ![shapeOf(push.args[0]!), elementOf(shapeOf(push.receiver))].every(mayBeNumber),
  );
  const isAfterAll = reads.slice(0, -1).every(read => lastRunOf(read, block) <= last.range[0]);
  const isOnce = ancestorsBelow(last, block).every(outer => !isLoop(outer) && !isFunction(outer) && !isClass(outer));
  const isWhole = /^(?:ReturnStatement|Property|CallExpression)$/.test(last.parent!.type) || methodOn(last);
  const isAsked = pushOn(last) ?? lookupAt(methodOn(last)?.call ?? last);
  return pushes.length > 0 && isDistinct && isAfterAll && isOnce && isWhole && !isAsked ? last : undefined;
}

/** Makes the array itself a Set, if it is only pushed to and asked what it holds, until it is perhaps handed over. */
export function turnIntoSet(draft: Draft, first: RepeatedLookup): void {
  const { array } = first;
  const { variable, value, declared } = declarationOf(first) ?? {};
  if (!variable || !value || !declared || /(?:List|Array|Arr|^list|^arr(?:ay)?)$/.test(variable.name)) refuse();
  const reads = readsOf(variable);
  const pushes = reads.flatMap(read => pushOn(read) ?? []);
  const lookups = reads.flatMap(read => lookupAt(methodOn(read)?.call ?? read) ?? []);
  // A Set drops duplicates, so its size is the length only as far as being empty goes.
  const lengths = reads.flatMap(read => lengthOf(read) ?? []).filter(length => questionAbout(length));
  const [annotation, element] = [annotationOf(variable.identifiers[0]!), declaredElementType(array)];
  const isPlainArray = isEmptyLiteral(value) && (!draft.isTypeScript || annotation?.type === 'TSArrayType');
  const handOver = isPlainArray ? handOverOf(reads, pushes, lookups, declared.parent) : undefined;
  const isAllItTakes =
    pushes.length + lookups.length + lengths.length + Number(handOver !== undefined) === reads.length &&
    reads.every(read => wrapped(read) === read) &&
    lookups.every(({ test, key }) => test && !key) &&
    (!annotation || (element !== undefined && declared.declarations.length === 1)) &&
    pushes.every(({ call }) => call.callee.type === 'MemberExpression' && !call.callee.computed) &&
    shapeOf(value).every(({ kind }) => kind !== 'nullish') &&
    unwrap(value) === value;
  const isTypedInComment = [declared, declared.declarations[0], value]
    .flatMap(commentsBefore)
    .some(comment => comment.value.includes('@type'));
  if (!isAllItTakes || isTypedInComment) refuse();
  draft.action = `Make ${quoted(array, 'the array')} a Set`;
  checkLookups(draft, lookups, []);
  const asked = new Set(lookups);
  for (const push of pushes) {
    const guard = lookups.find(lookup => addsMissingKey(push, lookup));
    const around = guard && (statementAround(guard.node) as Of<'IfStatement'>);
    // A Set needs no test before `add`.
    if (around && !around.alternate && isPure(guard.needle) && commentsIn(draft.file, around).length === 0) {
      if (around.test.type === 'LogicalExpression') {
        replace(draft, around.test, around.test.left);
        replace(draft, (push.call.callee as Member).property, 'add');
      } else replaceStatement(draft, around, [statement`${variable}.add(${push.args})`]);
      asked.delete(guard);
    } else replace(draft, (push.call.callee as Member).property, 'add');
  }
  for (const lookup of asked) lookIn(draft, variable, lookup);
  for (const length of lengths) replace(draft, length, js`${variable}.size`);
  if (handOver) replace(draft, handOver, js`[...${variable}]`);
  const contents = isEmptyLiteral(value) ? [] : [copiedBy(value) ?? value];
  const isNewSet = contents[0]?.type === 'NewExpression' && globalName(contents[0].callee) === 'Set';
  const set =
    isNewSet && !annotation
      ? contents[0]!
      : js`new Set${element ? js`<${element}>` : ''}(${contents.map(soleArgument)})`;
  if (annotation) replaceStatement(draft, declared, [statement`${declared.kind} ${variable} = ${set}`]);
  else if (contents[0] === value && value.loc.start.line === value.loc.end.line)
    wrap(draft, value, inner => js`new Set(${inner})`);
  else replace(draft, value, set);
}

/** The position in a block by which a node has run for the last time. It is infinite in a closure that gets away. */
function lastRunOf(node: Node, block: Node): number {
  const fn = ancestorsBelow(node, block)
    .filter(isFunction)
    .findLast(each => !runsInPlace(each.body, each.parent));
  const topOf = (inner: Node) => ancestorsBelow(inner, block).at(-1) ?? inner;
  if (!fn) return runsInPlace(node, block) ? topOf(node).range[1] : Infinity;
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

const VAGUE_NAME = /^(?:out(?:put)?|res(?:ults?)?|ret|acc|arr(?:ay)?|list|all)$/;

/** Gives an array literal a table beside it, if pushes are the only changes until the last search. */
export function mirrorFromStart(draft: Draft, lookups: readonly RepeatedLookup[]): void {
  const { array } = lookups[0]!;
  const { variable, value, declared } = declarationOf(lookups[0]!) ?? {};
  if (!variable || !value || !declared || unwrap(value).type !== 'ArrayExpression') refuse();
  // The table comes after the whole declaration, too late for a search that a later part of it runs.
  if (descendants(declared).some(node => precedes(value, node) && 'arguments' in node)) refuse();
  // The iterations of a loop share a `var`, but would each have a table.
  if (
    declared.kind === 'var' &&
    repetitionsAround(declared).some(({ node }) => isLoop(node) && functionAround(node) === functionAround(declared))
  )
    refuse();
  const end = lookups.reduce((last, { node }) => Math.max(last, lastRunOf(node, declared.parent)), 0);
  const sightings = historyOf({ root: variable, path: [] }).sightings.filter(
    ({ read, isDeferred }) => isDeferred || read.range[0] < end,
  );
  const pushes = sightings.flatMap(({ read }) => pushOn(read) ?? []);
  const others = sightings.filter(({ read }) => !pushOn(read)).flatMap(({ uses }) => uses);
  if (others.some(({ kind }) => kind !== 'read' && kind !== 'escape')) refuse();
  if (others.some(({ kind }) => kind === 'escape'))
    draft.provided(`no other code changes ${quoted(array, 'the array')}`);
  const statements = within(siblingsOf(declared)!, { range: [declared.range[1], end] }, itself);
  const element = declaredElementType(array) ?? elementTypeOf(castOf(value));
  const names = isEmptyLiteral(value) && VAGUE_NAME.test(variable.name) ? ['seen'] : [];
  const table = declareTable(draft, declared, lookups, element, isEmptyLiteral(value), names);
  checkLookups(draft, lookups, statements);
  if (end === Infinity && fieldKeyOf(lookups[0]!)) doubtKeys(draft, lookups[0]!);
  for (const lookup of lookups) lookIn(draft, table.name, lookup);
  addAfter(draft, declared, isEmptyLiteral(value) ? [emptyTable(table)] : filledTable(draft, table, declared));
  for (const push of pushes) mirror(draft, table, push, element);
}
