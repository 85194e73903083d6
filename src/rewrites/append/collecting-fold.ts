// A fold that never looks at what it has collected, and so is really a `map`, a `flatMap` or a `filter`.
import { isEager, isUnwrapped, type CallbackLoop } from '../../flow/callback-loops.ts';
import { effectsOf } from '../../flow/effects.ts';
import { isFresh, makingsOf } from '../../flow/freshness.ts';
import { operandsOf } from '../../flow/parts.ts';
import { accumulatorOf, isReducer } from '../../flow/place.ts';
import { foldsOf } from '../../flow/repetition.ts';
import { isOtherThan, mentionsIn } from '../../flow/stability.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { isCleanedUpAfter } from '../../flow/tail-position.ts';
import { helperCallAt } from '../../lists/calls.ts';
import { listTypeOf } from '../../lists/operations.ts';
import { js, withMethod, type Code } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkKeepsLength, reorder } from '../../moves/evaluate.ts';
import { addsOnly } from '../../moves/in-place/types.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { checkRecursiveType } from '../../moves/result/circular-types.ts';
import { givesItsType } from '../../moves/types/element-type.ts';
import { elementTypeOf, expectedTypeOf, STILL_COMPILES, writtenTypeOf } from '../../moves/types/result-type.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import {
  calledName,
  castOf,
  isEmptyLiteral,
  isOptional,
  soleResult,
  statementsOf,
  unwrap,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { commentsIn, commentsOn } from '../../syntax/comments.ts';
import { canComplete } from '../../syntax/completion.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { isPath } from '../../syntax/same.ts';
import { constantOf, declaratorOf, isReassigned, readsOf, variableOf } from '../../syntax/scope.ts';
import { resultsOf, statementAround } from '../../syntax/tree.ts';
import { usesArguments } from '../../syntax/uses-arguments.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { leavesUnchanged } from '../../values/changes.ts';
import { extendsArray } from '../../values/evidence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';

export interface Collecting extends CallbackLoop {
  source: Node;
  reducer: FunctionNode;
  sites: readonly CopySite[];
  /** The type that the code states for the accumulator. */
  type: Node | undefined;
  /** The declaration of the seed, where that goes with the fold. */
  held: Of<'VariableDeclarator'> | undefined;
  /** The results that hand the accumulator on as it is. */
  skips: Node[];
  /** Where the reducer does nothing but give its one copy, always or under a test. */
  outcome: { test?: Node; isKept?: boolean } | undefined;
}

/** The expressions that a function may return, with conditionals taken apart. */
function branchesOf(fn: FunctionNode): (Node | null)[] {
  const branches = [...resultsOf(fn)];
  for (const result of branches)
    if (result?.type === 'ConditionalExpression') branches.push(result.consequent, result.alternate);
  return branches.filter(result => result?.type !== 'ConditionalExpression');
}

function returnedBy(statement: Node | null | undefined): Node | undefined {
  const [only, another] = statement ? statementsOf(statement) : [];
  return only?.type === 'ReturnStatement' && !another ? (only.argument ?? undefined) : undefined;
}

export function outcomeOf(reducer: FunctionNode, copy: Node, skip: Node | undefined): Collecting['outcome'] {
  if (commentsIn(fileOf(reducer), reducer).length > 0) return undefined;
  const result = soleResult(reducer);
  if (result === copy) return {};
  const [first, second, third] = statementsOf(reducer.body);
  const [test, then, otherwise] =
    result?.type === 'ConditionalExpression'
      ? [result.test, result.consequent, result.alternate]
      : first?.type === 'IfStatement' && !(first.alternate ? second : third)
        ? [first.test, returnedBy(first.consequent), returnedBy(first.alternate ?? second)]
        : [];
  const isChoice = skip !== undefined && [then, otherwise].includes(copy) && [then, otherwise].includes(skip);
  return isChoice ? { test, isKept: then === copy } : undefined;
}

/** Whether a fold goes from first to last and gives its reducer what `map` would give a callback. */
function isLikeMap(
  { call, method, isBuiltIn, source }: CallbackLoop,
  reducer: FunctionNode,
  isEitherWay: boolean,
): boolean {
  if (isBuiltIn)
    return (method === 'reduce' || isEitherWay) && call.arguments.length <= 2 && reducer.params.length <= 4;
  const isForward = helperCallAt(call) !== undefined && calledName(call) === 'reduce' && call.arguments.length === 3;
  return isForward && reducer.params.length <= 2 && is(shapeOf(source!), 'array') && !isOptional(call);
}

/** What a package gives may be any kind of list. It is most often an array, which `checkSource` asks to be confirmed. */
function mayBeOverArray({ source, call, isBuiltIn }: CallbackLoop): boolean {
  return isBuiltIn && is(present(shapeOf(source!)), 'unknown') && !listTypeOf(source!) && !isUnwrapped(call);
}

/** The declaration of a constant that holds an empty seed, and is used for nothing else. */
function declarationOfSeed(seed: Node | undefined): Of<'VariableDeclarator'> | undefined {
  const variable = seed?.type === 'Identifier' ? variableOf(seed) : undefined;
  const declarator = declaratorOf(variable);
  const isSpent =
    declarator?.parent.declarations.length === 1 &&
    readsOf(variable!).length === 1 &&
    declarator.parent.parent === statementAround(seed!).parent &&
    commentsOn(declarator.parent).length === 0;
  return isSpent && isEmptyLiteral(constantOf(seed!) ?? seed!) && isFresh(seed!) ? declarator : undefined;
}

/** Without `strictNullChecks` a bare `[]` is an `any[]`. The fold may as well have the type expected of it, if all it adds does. */
function typeOfBareSeed({ call, seed, isBuiltIn }: CallbackLoop, sites: readonly CopySite[]): Node | undefined {
  const isBare = isBuiltIn && seed?.type === 'ArrayExpression' && isEmptyLiteral(seed);
  const expected = isBare ? expectedTypeOf(call) : undefined;
  const element = elementTypeOf(expected);
  return element && sites.every(({ after }) => after.every(part => addsOnly(part, element))) ? expected : undefined;
}

/** The sites are all of one accumulator. `isEitherWay` lets in a fold from the right. */
export function collectingFoldOf(sites: readonly CopySite[], isEitherWay = false): Collecting | undefined {
  const { place } = sites[0]!;
  const reducer = place.root;
  if (!isReducer(reducer) || reducer.async || reducer.generator || reducer.typeParameters) return undefined;
  const fold = foldsOf(reducer)[0]!;
  const [accumulator] = reducer.params;
  const isInline =
    fold.callback === reducer &&
    !usesArguments(reducer) &&
    !(reducer.id && readsOf(variableOf(reducer.id)!).length > 0);
  if (!fold.source || !isInline || !(isEager(fold) || mayBeOverArray(fold)) || !isLikeMap(fold, reducer, isEitherWay))
    return undefined;
  if (
    accumulator?.type !== 'Identifier' ||
    accumulator !== accumulatorOf(reducer) ||
    reducer.params.at(-1)!.type === 'RestElement'
  )
    return undefined;
  const variable = variableOf(accumulator)!;
  const branches = branchesOf(reducer);
  const skips = branches.filter(
    (branch): branch is Node => branch?.type === 'Identifier' && variableOf(branch) === variable,
  );
  const isCollected = ({ node, base, replacesLast, after }: CopySite) =>
    branches.includes(node) &&
    !isCleanedUpAfter(node, reducer) &&
    base.type === 'Identifier' &&
    variableOf(base) === variable &&
    !replacesLast &&
    after.length > 0;
  const isCollecting =
    sites.every(isCollected) &&
    branches.length === sites.length + skips.length &&
    readsOf(variable).length === branches.length &&
    !isReassigned(variable) &&
    (reducer.body.type !== 'BlockStatement' || !canComplete(reducer.body));
  if (!isCollecting) return undefined;
  const outcome = sites.length === 1 ? outcomeOf(reducer, sites[0]!.node, skips[0]) : undefined;
  const held = declarationOfSeed(fold.seed);
  const stated = statedTypesOf(place)[0] ?? (held && writtenTypeOf(fold.seed!)) ?? (held && castOf(held.init!));
  const type = stated ?? typeOfBareSeed(fold, sites);
  return { ...fold, source: fold.source, seed: held?.init ?? fold.seed, held, reducer, sites, skips, outcome, type };
}

/** Notes a doubt unless the fold runs over an array. */
export function checkSource(draft: Draft, fold: Collecting): void {
  const { source, isBuiltIn } = fold;
  // A library's fold visits the places that have been emptied meanwhile, which an array's methods skip.
  if (!isBuiltIn && changesSource(fold)) refuse('the reducer may shorten the source');
  if (!isBuiltIn) checkKeepsLength(draft, fold.source, fold.reducer);
  const shape = present(shapeOf(source));
  if (!is(shape, 'array', 'unknown') || extendsArray(draft.file)) refuse('the source is not a plain array');
  if (!is(shape, 'array')) draft.assumes('array', quoted(source, 'what is folded'));
}

/** Whether the code in sight may change the source meanwhile. If that shortened it, `map` would leave holes. */
export function changesSource({ source, reducer }: Collecting): boolean {
  if (reducer.params.length > 3) return true;
  if (!isPath(source) && isFresh(source)) return false;
  return (
    [...effectsOf(reducer.body).collections].some(changed => !isOtherThan(changed, source, reducer)) ||
    !mentionsIn(source, reducer.body).every(leavesUnchanged)
  );
}

/** The source with array methods called on it, laid out as the fold is. */
export function calling({ call, source: list, isBuiltIn }: Collecting, first: Code, second?: Code): Code {
  const callee = unwrap(call.callee);
  const isOnOwnLine = callee.type === 'MemberExpression' && callee.property.loc.start.line > callee.object.loc.end.line;
  const methods = second ? js`${first}${isOnOwnLine ? '\n' : ''}.${second}` : first;
  return isBuiltIn ? withMethod(call, methods) : js`${list}.${methods}`;
}

/** Puts `code`, which has the type of the fold, in its place. A seed that is not empty goes in front by `join`. */
export function replaceFold(draft: Draft, fold: Collecting, code: Code, join: (seed: Node) => Code): void {
  const { call, seed, source: list, sites } = fold;
  for (const operand of sites.flatMap(({ after }) => after.flatMap(operandsOf))) checkRecursiveType(draft, operand);
  if (
    draft.isTypeScript &&
    shapeOfType(fold.type).some(({ readonly }) => readonly) &&
    sites[0]!.collection === 'array' &&
    givesItsType(call)
  )
    draft.provided(STILL_COMPILES);
  if (!seed || isEmptyLiteral(seed)) {
    if (seed && (unwrap(seed).type === 'ArrayExpression') !== (sites[0]!.collection === 'array'))
      refuse('the seed is of another kind');
    if (seed) draft.needlessCasts.add(seed);
    if (fold.held) replaceStatement(draft, fold.held.parent, []);
    replace(draft, call, code);
    return;
  }
  if (isOptional(call) || !is(shapeOf(seed), sites[0]!.collection, 'unknown')) refuse('the seed cannot go in front');
  if (isPath(seed) && mentionsIn(seed, fold.reducer).length > 0) refuse('the reducer uses the seed');
  if (makingsOf(seed)?.every(making => making === sites[0]!.collection) !== true)
    draft.differs(`never returns ${quoted(seed, 'the seed')} itself`);
  reorder(draft, seed, [list]);
  replace(draft, call, join(seed));
}
