// The callbacks of the array methods that take a fold's place.
import { changesNothing, commute, effectsOf, isPure } from '../../flow/effects.ts';
import { isFresh } from '../../flow/freshness.ts';
import { isPrivate, mentionsIn } from '../../flow/stability.ts';
import { js, not, source, type Code, type Piece, type Substitutes } from '../../moves/code.ts';
import { Draft } from '../../moves/draft.ts';
import { lastArrow } from '../../moves/layout.ts';
import { block, statement } from '../../moves/statement-code.ts';
import { isAny } from '../../moves/types/compiler-view.ts';
import { isEquated, mayBeGuardOn, mayNeedSubtype } from '../../moves/types/narrowable.ts';
import { annotationOf, callOf, consumerOf, methodCall, soleResult, type Node } from '../../syntax/ast.ts';
import { commentsIn } from '../../syntax/comments.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { fileOf } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { isPath } from '../../syntax/same.ts';
import { builtInCalled, constantOf, lookUp, readsIn, referencedBy, rootOf, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, descendants } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe } from '../../values/shape.ts';
import { shapeOfBinding } from '../../values/variables.ts';
import { changesSource, type Collecting } from './collecting-fold.ts';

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
