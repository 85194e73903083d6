// A search of the same array, by equality, for every element of a list.
import { callbackLoopOf, type CallbackLoop } from '../../flow/callback-loops.ts';
import type { Scan } from '../../flow/costs/scans.ts';
import { questionAbout } from '../../flow/count-questions.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { variesIn } from '../../flow/stability.ts';
import {
  calledName,
  consumerOf,
  isCondition,
  isFunction,
  keyName,
  methodCall,
  numberOf,
  soleResult,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { answerForLowest, comparisonOf } from '../../syntax/comparison.ts';
import { textOf } from '../../syntax/file.ts';
import { groupBy, groupBySame } from '../../syntax/groups.ts';
import { isIdentifierName } from '../../syntax/names.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { referencedBy, rootOf, variableOf } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import type { RepeatedSearch } from './linear-search.ts';

export interface Search {
  node: Call;
  array: Node;
  needle: Node;
  /** What is compared, where that is not simply the element: `path` in a callback, which reads `element + suffix`. */
  key?: { element: string | undefined; suffix: string; path: Node };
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
  /** The fold whose accumulator the array is. */
  fold?: CallbackLoop;
}

const SEARCH_METHODS = new Set(['includes', 'indexOf', 'find', 'findIndex', 'some']);

/** An expression in a callback as a key of the callback's element, which the parameter may have taken apart. */
function keyAt(path: Node, { params: [parameter] }: FunctionNode): Search['key'] {
  const binding = isPath(path) ? variableOf(rootOf(path))?.identifiers[0] : undefined;
  if (!binding) return undefined;
  const suffix = textOf(path).slice(textOf(rootOf(path)).length);
  if (binding === parameter) return { element: binding.name, suffix, path };
  const name =
    binding.parent.type === 'Property' && binding.parent.parent === parameter ? keyName(binding.parent) : undefined;
  return name !== undefined && isIdentifierName(name)
    ? { element: undefined, suffix: `.${name}${suffix}`, path }
    : undefined;
}

function plainCallback(callback: Node | undefined): { fn: FunctionNode; result: Node } | undefined {
  const result =
    isFunction(callback) && !callback.async && callback.params.length === 1 ? soleResult(callback) : undefined;
  return result && isFunction(callback) ? { fn: callback, result } : undefined;
}

type Query = Pick<Search, 'array' | 'needle' | 'key' | 'isExact'>;

function keyedSearch(array: Node, callback: Node): Query | undefined {
  const { fn, result } = plainCallback(callback) ?? {};
  if (!fn || result?.type !== 'BinaryExpression' || !result.operator.startsWith('==')) return undefined;
  const key = keyAt(result.left, fn) ?? keyAt(result.right, fn);
  const needle = key?.path === result.left ? result.right : result.left;
  const usesElement = descendants(needle).some(node => referencedBy(node)?.defs[0]?.node === fn);
  const isExact =
    result.operator === '===' &&
    fn.returnType?.typeAnnotation.type !== 'TSTypePredicate' &&
    fn.type === 'ArrowFunctionExpression';
  return key && !usesElement ? { array, needle, key, isExact } : undefined;
}

/** `array.includes(x)`, or the same on keys that are listed anew, as in `users.map(user => user.id).includes(x)`. */
function directSearch(array: Node, needle: Node): Query {
  const mapped = methodCall(array);
  const callback = mapped?.name === 'map' ? plainCallback(mapped.args[0]) : undefined;
  const key = callback && keyAt(callback.result, callback.fn);
  return { array: key && mapped ? mapped.receiver : array, needle, key, isExact: true };
}

function presenceTest(node: Call, name: string): Search['test'] {
  if (name === 'includes' || name === 'some') return { node, ifAbsent: false };
  const parent = consumerOf(node);
  if (name !== 'find' && parent.type === 'UnaryExpression' && parent.operator === '~') {
    // `~position` is zero just where there is no match.
    const question = isCondition(parent) ? questionAbout(parent) : undefined;
    return question && { node: question.node, ifAbsent: question.ifEmpty };
  }
  const comparison = name === 'find' ? undefined : comparisonOf(node);
  const ifAbsent = comparison && answerForLowest(-1, comparison.relation, numberOf(comparison.other) ?? NaN);
  return comparison && ifAbsent !== undefined ? { node: comparison.node, ifAbsent } : undefined;
}

function findSearch({ scan: { node }, repetition: region, by }: RepeatedSearch): Search | undefined {
  const method = methodCall(node);
  const [argument, extra] = method?.args ?? [];
  if (!method || !argument || extra || by !== 'loop' || !SEARCH_METHODS.has(method.name)) return undefined;
  const { name, receiver, call } = method;
  const found =
    name === 'includes' || name === 'indexOf' ? directSearch(receiver, argument) : keyedSearch(receiver, argument);
  if (!found || !isPath(found.array)) return undefined;
  const { array } = found;
  const [innermost] = repetitionsAround(node);
  const parameters = innermost && isFunction(innermost.repeated) ? innermost.repeated.params : [];
  const position = parameters.findIndex(parameter => isSame(parameter, array));
  if (position < 0 && variesIn(array, region)) return undefined;
  const test = presenceTest(call, name);
  return {
    ...found,
    node: call,
    region: position < 0 ? region : innermost!,
    isOwnParameter: position > 0,
    fold: position === 0 ? innermost!.callbackLoop : undefined,
    test,
    gives: test ? 'presence' : name === 'find' ? 'element' : 'position',
    findsNaN: name === 'includes',
  };
}

/** The key's properties, as in `.address.city`. */
export function keySuffix({ key }: Search): string {
  return key?.suffix ?? '';
}

/** The `filter` that keeps each first occurrence, as `all.filter((x, i) => all.indexOf(x) === i)` does. */
export function deduplicationBy(search: Search): Call | undefined {
  const { repeated } = search.region;
  const callbackLoop = isFunction(repeated) ? callbackLoopOf(repeated) : undefined;
  const comparison = comparisonOf(search.node);
  if (
    !isFunction(repeated) ||
    callbackLoop?.method !== 'filter' ||
    !callbackLoop.isBuiltIn ||
    comparison?.relation !== '===' ||
    unwrap(soleResult(repeated) ?? repeated) !== comparison.node
  )
    return undefined;
  const [element, index] = repeated.params;
  const isOfElement = element?.type === 'Identifier' && textOf(search.needle) === element.name + keySuffix(search);
  return search.gives === 'position' &&
    isOfElement &&
    index &&
    isSame(comparison.other, index) &&
    (search.isOwnParameter || isSame(callbackLoop.source!, search.array))
    ? callbackLoop.call
    : undefined;
}

/** The searches, in one list for each table that can answer them. */
export function lookupsAmong(found: readonly RepeatedSearch[]): Search[][] {
  const searches = found.flatMap(each => findSearch(each) ?? []);
  return groupBy(searches, ({ region }) => region.node)
    .flatMap(group => groupBySame(group, ({ array }) => array))
    .flatMap(group => groupBy(group, search => `${search.gives} ${search.findsNaN} ${keySuffix(search)}`));
}

/** Whether all that a scan is asked is whether there is a match. */
export function asksForPresence({ node }: Scan): boolean {
  if (node.type !== 'CallExpression') return false;
  const name = calledName(node) ?? '';
  return (
    !/^find|ndexOf$/.test(name) || presenceTest(node, name) !== undefined || (name === 'find' && isCondition(node))
  );
}
