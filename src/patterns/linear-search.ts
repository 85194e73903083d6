// A search of the same array, by equality, for every element of a list.
import { iterationOf, type Repetition } from '../flow/repetition.ts';
import { variesIn } from '../flow/stability.ts';
import { isShort, manyTurnsAround } from '../flow/turn-count.ts';
import { looksLikeArray } from '../lists/evidence.ts';
import { isEnumerated } from '../lists/shapes/shape.ts';
import { shapeOf } from '../lists/shapes/values.ts';
import { isFunction, methodCall, numberOf, soleResult, unwrap, type Call, type Node } from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { answerForLowest, comparisonOf } from '../syntax/comparison.ts';
import { textOf } from '../syntax/file.ts';
import { groupBy, groupBySame } from '../syntax/groups.ts';
import { isPath, isSame } from '../syntax/same.ts';
import { readsIn, rootOf, variableOf } from '../syntax/scope.ts';
import { steadyRegion } from './index-access.ts';

export interface Search {
  node: Call;
  array: Node;
  needle: Node;
  /** The callback's parameter and the path on it that is compared. Without them, the element itself is. */
  key?: { element: Node; path: Node };
  /** What is asked for: whether there is a match, the first match, or its position. */
  gives: 'presence' | 'element' | 'position';
  /** For presence: the whole test, and its answer when there is no match. */
  test?: { node: Node; ifAbsent: boolean };
  /** `includes` finds NaN. `===` and `indexOf` do not. */
  findsNaN: boolean;
  /** False for a loose comparison, or a callback that narrows. */
  isExact: boolean;
  region: Repetition;
  /** Whether the array is the one that the callback is being run over, named by the callback's own parameter. */
  isOwnParameter: boolean;
}

const SEARCH_METHODS = new Set(['includes', 'indexOf', 'find', 'findIndex', 'some']);

function keyedSearch(callback: Node): Pick<Search, 'needle' | 'key' | 'isExact'> | undefined {
  const result =
    isFunction(callback) && !callback.async && callback.params.length === 1 ? soleResult(callback) : undefined;
  const element = isFunction(callback) ? callback.params[0] : undefined;
  const variable = variableOf(element);
  if (
    result?.type !== 'BinaryExpression' ||
    !result.operator.startsWith('==') ||
    !variable ||
    !element ||
    !isFunction(callback)
  )
    return undefined;
  const path = [result.left, result.right].find(side => isPath(side) && variableOf(rootOf(side)) === variable);
  const needle = path === result.left ? result.right : result.left;
  const isExact =
    result.operator === '===' &&
    callback.returnType?.typeAnnotation.type !== 'TSTypePredicate' &&
    callback.type === 'ArrowFunctionExpression';
  return path && readsIn(variable, needle).length === 0 ? { needle, key: { element, path }, isExact } : undefined;
}

function presenceTest(node: Call, name: string): Search['test'] {
  if (name === 'includes' || name === 'some') return { node, ifAbsent: false };
  const comparison = name === 'find' ? undefined : comparisonOf(node);
  const ifAbsent = comparison && answerForLowest(-1, comparison.relation, numberOf(comparison.other) ?? NaN);
  return comparison && ifAbsent !== undefined ? { node: comparison.node, ifAbsent } : undefined;
}

function findSearch(node: Call): Search | undefined {
  const method = methodCall(node);
  const [argument, extra] = method?.args ?? [];
  if (!method || !argument || extra || argument.type === 'SpreadElement') return undefined;
  const { name, receiver: array } = method;
  const found = /^(?:includes|indexOf)$/.test(name)
    ? { needle: argument, isExact: true }
    : /^(?:find|findIndex|some)$/.test(name)
      ? keyedSearch(argument)
      : undefined;
  if (!found) return undefined;
  const [innermost] = manyTurnsAround(node);
  const isOwnParameter =
    innermost !== undefined &&
    isFunction(innermost.turn) &&
    innermost.iteration?.isBuiltIn === true &&
    innermost.turn.params.length === (innermost.iteration.method.startsWith('reduce') ? 4 : 3) &&
    isSame(innermost.turn.params.at(-1)!, array);
  const region = isOwnParameter
    ? innermost
    : steadyRegion(node, array, repetition => variesIn(found.needle, repetition));
  if (!region || isShort(array) || !(isOwnParameter || looksLikeArray(array, name))) return undefined;
  // An array that collects distinct members of a small set stays small.
  if (name === 'includes' && isEnumerated(shapeOf(found.needle)) && !isOwnParameter) return undefined;
  const test = presenceTest(node, name);
  return {
    ...found,
    node,
    array,
    region,
    isOwnParameter,
    test,
    gives: test ? 'presence' : name === 'find' ? 'element' : 'position',
    findsNaN: name === 'includes',
  };
}

/** The key's properties, as in `.address.city`. */
export function keySuffix({ key }: Search): string {
  return key ? textOf(key.path).slice(textOf(rootOf(key.path)).length) : '';
}

/** The `filter` that keeps each first occurrence, as `all.filter((x, i) => all.indexOf(x) === i)` does. */
export function deduplicationBy(search: Search): Call | undefined {
  const { turn } = search.region;
  const iteration = isFunction(turn) ? iterationOf(turn) : undefined;
  const comparison = comparisonOf(search.node);
  if (
    !isFunction(turn) ||
    iteration?.method !== 'filter' ||
    !iteration.isBuiltIn ||
    comparison?.relation !== '===' ||
    unwrap(soleResult(turn) ?? turn) !== comparison.node
  )
    return undefined;
  const [element, index] = turn.params;
  const isOfElement = element?.type === 'Identifier' && textOf(search.needle) === element.name + keySuffix(search);
  return search.gives === 'position' &&
    isOfElement &&
    index &&
    isSame(comparison.other, index) &&
    (search.isOwnParameter || isSame(iteration.source!, search.array))
    ? iteration.call
    : undefined;
}

/** The searches, in one list for each table that can answer them. */
export function findSearches(): Search[][] {
  const searches = callsNamed(SEARCH_METHODS).flatMap(call => findSearch(call) ?? []);
  return groupBy(searches, ({ region }) => region.node)
    .flatMap(group => groupBySame(group, ({ array }) => array))
    .flatMap(group => groupBy(group, search => `${search.gives} ${search.findsNaN} ${keySuffix(search)}`));
}
