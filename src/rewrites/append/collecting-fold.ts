// A fold that never looks at what it has collected, and so is really a `map`, a `flatMap` or a `filter`.
import { usesArguments } from '../../flow/arguments.ts';
import { isEager, isUnwrapped, type CallbackLoop } from '../../flow/callback-loops.ts';
import { changesNothing, commute, effectsOf, isPure } from '../../flow/effects.ts';
import { isFresh, makingsOf } from '../../flow/freshness.ts';
import { operandsOf } from '../../flow/parts.ts';
import { accumulatorOf, isReducer } from '../../flow/place.ts';
import { foldsOf } from '../../flow/repetition.ts';
import { isOtherThan, isPrivate, mentionsIn } from '../../flow/stability.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { isCleanedUpAfter } from '../../flow/tail-position.ts';
import { helperCallAt } from '../../lists/calls.ts';
import { listTypeOf } from '../../lists/operations.ts';
import { js, not, source, withMethod, type Code, type Piece, type Substitutes } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { givesItsType } from '../../moves/element-type.ts';
import { checkKeepsLength, reorder } from '../../moves/evaluate.ts';
import { elementTypeOf, expectedTypeOf, STILL_COMPILES, writtenTypeOf } from '../../moves/in-place/result-type.ts';
import { addsOnly, isAny } from '../../moves/in-place/types.ts';
import { lastArrow } from '../../moves/layout.ts';
import { isEquated, mayBeGuardOn, mayNeedSubtype } from '../../moves/narrowable.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { checkRecursiveType } from '../../moves/result/circular-types.ts';
import { block, statement } from '../../moves/statement-code.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import {
  annotationOf,
  calledName,
  callOf,
  castOf,
  consumerOf,
  isEmptyLiteral,
  isOptional,
  methodCall,
  soleResult,
  statementsOf,
  unwrap,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { commentsIn, commentsOn } from '../../syntax/comments.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { canComplete } from '../../syntax/completion.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { isPath } from '../../syntax/same.ts';
import {
  builtInCalled,
  constantOf,
  declaratorOf,
  isReassigned,
  lookUp,
  readsIn,
  readsOf,
  referencedBy,
  rootOf,
  variableOf,
} from '../../syntax/scope.ts';
import { ancestorsBelow, descendants, resultsOf, statementAround } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { leavesUnchanged } from '../../values/changes.ts';
import { extendsArray } from '../../values/evidence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe, present } from '../../values/shape.ts';
import { shapeOfBinding } from '../../values/variables.ts';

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

function isUsed(parameter: Node, code: readonly Node[]): boolean {
  const variable = variableOf(parameter);
  return !variable || code.some(node => readsIn(variable, node).length > 0);
}

/** The names that a flat pattern binds, or undefined for one with defaults, a rest or nesting. */
function namesIn(pattern: Node): (Node | null)[] | undefined {
  const names =
    pattern.type === 'ArrayPattern'
      ? pattern.elements
      : pattern.type === 'ObjectPattern'
        ? pattern.properties.map(part => (part.type === 'Property' && !part.computed ? part.value : part))
        : [pattern];
  return names.every(name => name === null || name.type === 'Identifier') ? names : undefined;
}

/** A parameter without the names that `code` has no use for. */
function pruned(parameter: Node, code: readonly Node[]): Piece {
  const names = namesIn(parameter) ?? [];
  const isKept = (name: Node | null) => name !== null && isUsed(name, code);
  if (parameter.type === 'Identifier' || annotationOf(parameter) || names.every(isKept) || !names.some(isKept))
    return parameter;
  if (parameter.type === 'ObjectPattern') return js`{ ${names.filter(isKept).map(name => name!.parent!)} }`;
  return js`[${names.slice(0, names.findLastIndex(isKept) + 1).map(name => (isKept(name) ? name! : js``))}]`;
}

/** What stands for a parameter that is there only for the sake of a later one. */
function placeholder(parameter: Node, position: number): Piece {
  if (parameter.type === 'Identifier' && parameter.name.startsWith('_')) return parameter;
  const name = position === 0 && !lookUp('_', parameter) ? '_' : position === 0 ? '_item' : '_index';
  const type = annotationOf(parameter);
  return type ? js`${name}: ${type}` : name;
}

/** A callback over the fold's elements, written as the reducer is. It takes the parameters that `code` needs. */
export function callbackFor({ reducer }: Collecting, body: Piece, code: readonly Node[]): Code {
  const own = reducer.params.slice(1);
  const parameters = own
    .slice(0, own.findLastIndex(parameter => isUsed(parameter, code)) + 1)
    .map((parameter, position) =>
      isUsed(parameter, code) ? pruned(parameter, code) : placeholder(parameter, position),
    );
  if (reducer.type === 'ArrowFunctionExpression') return lastArrow(parameters, body);
  return js`function (${parameters}) ${code[0] === reducer.body ? body : block([statement`return ${body}`])}`;
}

/** The reducer without its accumulator, and with other results. */
export function mapperFor(fold: Collecting, results: Substitutes): Code {
  const { reducer } = fold;
  const body =
    (commentsIn(fileOf(reducer), reducer.body).length === 0 ? soleResult(reducer) : undefined) ?? reducer.body;
  return callbackFor(fold, source(body, results), [body]);
}

/** Whether TypeScript may learn something from a test. */
export function mayNarrow(test: Node, within?: Node): boolean {
  const isSettled = (path: Node) => {
    const [shape, parent] = [shapeOf(path), consumerOf(path)];
    const isArgument =
      parent.type === 'CallExpression' &&
      !is(shapeOf(methodCall(parent)?.receiver ?? parent), 'array', 'set', 'map', 'string');
    if (isArgument && !builtInCalled(parent)?.startsWith('Math.')) return false;
    if (within ? mentionsIn(path, within).some(mayNeedSubtype) : mayBeGuardOn(path)) return false;
    const isOwner = parent.type === 'MemberExpression' && !parent.optional;
    return (
      (is(shape, 'boolean') && !(within && mentionsIn(path, within).length > 0)) ||
      (shape.length === 1 &&
        !shape[0]!.isGeneric &&
        (isOwner ? !is(shape, 'unknown') : is(shape, 'string', 'number', 'array')))
    );
  };
  const matters = (path: Node) => {
    const variable = variableOf(rootOf(path));
    return variable ? !within || readsIn(variable, within).length > 0 : rootOf(path).type === 'ThisExpression';
  };
  // A name may hold a test, or the tag of a union that was taken apart.
  const narrowsOthers = (name: Node) => {
    const binding = referencedBy(name)?.identifiers[0];
    const pattern = binding?.parent.type === 'Property' ? binding.parent.parent : binding?.parent;
    if (pattern?.type === 'ObjectPattern' || pattern?.type === 'ArrayPattern') {
      const whole = shapeOfBinding(pattern);
      return whole.length > 1 || is(whole, 'unknown');
    }
    const value = binding && constantOf(name);
    return value !== undefined && mayBe(shapeOf(name), 'boolean') && deeper(true, () => mayNarrow(value, within));
  };
  return descendants(test).some(
    node =>
      (referencedBy(node) || node.type === 'MemberExpression') &&
      !callOf(node) &&
      !isAny(node) &&
      (narrowsOthers(node) || (matters(node) && !isSettled(node))),
  );
}

/** Whether the elements that are kept equal a constant, whose type `filter` would give to them. */
export function keepsConstant({ outcome, reducer }: Collecting): boolean {
  const { test, isKept } = outcome!;
  const isPinned = (read: Node) => {
    const negations = ancestorsBelow(read, test!.parent).filter(({ type }) => type === 'UnaryExpression');
    const holds = (comparisonOf(read)?.relation === '===') === (negations.length % 2 === 0);
    return holds === isKept && isEquated(read);
  };
  return readsIn(variableOf(reducer.params[1])!, test!).some(isPinned);
}

/** The test of a fold that keeps some elements, as a call of `filter`. */
export function filterOf(fold: Collecting): Code {
  const { test, isKept } = fold.outcome!;
  return js`filter(${callbackFor(fold, isKept ? test! : not(test!), [test!])})`;
}

/** Whether all the tests can be made first, and the kept elements be worked out afterwards. */
export function canFilterFirst(draft: Draft, fold: Collecting, operands: readonly Node[]): boolean {
  const test = fold.outcome?.test;
  const [element, ...others] = fold.reducer.params.slice(1);
  if (!test || !element || !namesIn(element) || changesSource(fold) || others.some(other => isUsed(other, operands)))
    return false;
  const isLeftUnused = (code: readonly Node[]) =>
    pruned(element, code) === element && !namesIn(element)!.every(name => !name || isUsed(name, code));
  if (element.type !== 'Identifier' && [[test], operands].some(isLeftUnused)) return false;
  // `filter` takes a copy, which would miss what unread code then writes to the source.
  const isShared = () => !isPrivate(fold.source, fold.call) && (isPath(fold.source) || !isFresh(fold.source));
  if (operands.some(operand => effectsOf(operand).isOpaque) && isShared()) return false;
  // A pattern takes the element apart again, after all the tests. That would use up an iterator, or run a getter.
  const isInert =
    element.type === 'ArrayPattern' ? is(elementOf(shapeOf(fold.source)), 'array', 'string') : isPure(element);
  const effects = effectsOf(test);
  if (element.type === 'Identifier' ? effects.variables.size > 0 : !isInert || !changesNothing(effects)) return false;
  return operands.every(operand => commute(test, operand) && !(draft.isTypeScript && mayNarrow(test, operand)));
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
