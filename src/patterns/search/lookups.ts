// The searches that a Set or Map can answer, with what they compare and what they ask for.
import type { Scan } from '../../flow/costs/scans.ts';
import { lengthOf, questionAbout } from '../../flow/count-questions.ts';
import { mayHoldAbsent } from '../../flow/missing-values.ts';
import {
  calledName,
  consumerOf,
  isCondition,
  isFunction,
  isOptional,
  keyName,
  methodCall,
  numberOf,
  soleResult,
  unwrap,
  wrapped,
  type Call,
  type FunctionNode,
  type MethodCall,
  type Node,
} from '../../syntax/ast.ts';
import { answerForLowest, comparisonOf } from '../../syntax/comparison.ts';
import { fileOf, textOf } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { referencedBy, resolved, rootOf, variableOf } from '../../syntax/scope.ts';
import { contains, descendants, functionAround, statementAround } from '../../syntax/tree.ts';
import { usesArguments } from '../../syntax/uses-arguments.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe, present } from '../../values/shape.ts';
import type { RepeatedSearch } from './linear-search.ts';
import type { Region } from './regions.ts';

/** What is compared, where that is not simply the element. */
export interface Key {
  /** An expression in a callback. */
  node: Node;
  /** The callback's parameter. */
  parameter: Node;
  /** Where `node` reads the element, or the field of it that the parameter takes out. */
  reads: { node: Node; field?: string }[];
}

export interface Lookup {
  node: Call;
  array: Node;
  needle: Node;
  key?: Key;
  gives: 'presence' | 'element' | 'position' | 'group';
  /** For presence: the whole test, and its answer when there is no match. */
  test?: { node: Node; ifAbsent: boolean };
  /** `includes` finds NaN. `===` and `indexOf` do not. */
  findsNaN: boolean;
  /** Whether the needle is written in a callback, which evaluates it once for each element. */
  isInCallback: boolean;
}

export interface RepeatedLookup extends Lookup, Region {}

function keyAt(node: Node, fn: FunctionNode): Key | undefined {
  const parameter = fn.params[0]!;
  const reads: Key['reads'] = [];
  for (const read of descendants(node)) {
    const binding = referencedBy(read)?.identifiers[0];
    if (read.type === 'ThisExpression' || isFunction(read)) return undefined;
    if (!binding || !contains(parameter, binding)) continue;
    const field = binding.parent.parent === parameter ? keyName(binding.parent) : undefined;
    if (binding !== parameter && field === undefined) return undefined;
    reads.push({ node: read, field });
  }
  return reads.length > 0 ? { node, parameter, reads } : undefined;
}

/** An arrow function of one element that only returns something, and does not narrow. */
function plainCallback(fn: Node | undefined): { fn: FunctionNode; result: Node } | undefined {
  if (!isFunction(fn) || fn.async || fn.generator || fn.params.length !== 1 || usesArguments(fn)) return undefined;
  const result = soleResult(fn);
  const bindsThis =
    fn.type !== 'ArrowFunctionExpression' && descendants(fn).some(({ type }) => type === 'ThisExpression');
  return result && !bindsThis && fn.returnType?.typeAnnotation.type !== 'TSTypePredicate' ? { fn, result } : undefined;
}

type Query = Pick<Lookup, 'array' | 'needle' | 'key' | 'isInCallback'>;

function byCallback(array: Node, callback: Node, operator: string): Query | undefined {
  const { fn, result } = plainCallback(callback) ?? {};
  if (!fn || result?.type !== 'BinaryExpression' || result.operator !== operator) return undefined;
  const key = keyAt(result.left, fn) ?? keyAt(result.right, fn);
  const needle = key?.node === result.left ? result.right : result.left;
  if (!key || descendants(needle).some(node => referencedBy(node)?.defs[0]?.node === fn)) return undefined;
  return { array, needle, key, isInCallback: true };
}

/** `array.includes(x)`, or the same on keys that are listed anew, as in `users.map(user => user.id).includes(x)`. */
function byValue(array: Node, needle: Node): Query {
  const mapped = methodCall(array);
  const callback = mapped?.name === 'map' && mapped.args.length === 1 ? plainCallback(mapped.args[0]) : undefined;
  const key = callback && keyAt(callback.result, callback.fn);
  return { array: key && mapped ? mapped.receiver : array, needle, key, isInCallback: false };
}

function isTested(node: Node): boolean {
  const fn = consumerOf(node);
  const isPredicate =
    isFunction(fn) && !fn.returnType && /^(?:filter|some|every)$/.test(methodCall(consumerOf(fn))?.name ?? '');
  return wrapped(node) === node && (isPredicate || isCondition(node));
}

/** An object is never falsy. What is picked by a field other than `length` is taken for one. */
export function findsObject(node: Call): boolean {
  const shape = present(shapeOf(node));
  const key = node.arguments[0] && byCallback(node, node.arguments[0], '===')?.key?.node;
  const list = methodCall(node)?.receiver;
  const throwsOnMissing = key?.type === 'MemberExpression' && !isOptional(key);
  if (list && !throwsOnMissing && (mayBe(elementOf(shapeOf(list)), 'nullish') || mayHoldAbsent(list))) return false;
  if (is(shape, 'object')) return true;
  return key?.type === 'MemberExpression' && (keyName(key) ?? 'length') !== 'length' && is(shape, 'object', 'unknown');
}

/** `find(each => each === value)`, which can only give the value back. */
export function findsValue(node: Call): boolean {
  if (calledName(node) !== 'find') return false;
  const key = node.arguments[0] && byCallback(node, node.arguments[0], '===')?.key;
  return key !== undefined && isSame(key.node, key.parameter);
}

function presenceTest(node: Call, name: string): Lookup['test'] {
  if (name === 'includes' || name === 'some' || name === 'every') return { node, ifAbsent: name === 'every' };
  if (name === 'find' && isTested(node) && (findsObject(node) || findsValue(node))) return { node, ifAbsent: false };
  const counted = name === 'filter' && lengthOf(node);
  const asked = counted ? questionAbout(counted) : undefined;
  if (asked) return { node: asked.node, ifAbsent: asked.ifEmpty };
  if (!/Index|^indexOf/.test(name)) return undefined;
  const parent = consumerOf(node);
  if (parent.type === 'UnaryExpression' && parent.operator === '~') {
    // `~position` is zero just where there is no match.
    const question = isCondition(parent) ? questionAbout(parent) : undefined;
    if (question) return { node: question.node, ifAbsent: question.ifEmpty };
    return isTested(parent) ? { node: parent, ifAbsent: false } : undefined;
  }
  const comparison = comparisonOf(node);
  const ifAbsent = comparison && answerForLowest(-1, comparison.relation, numberOf(comparison.other) ?? NaN);
  return comparison && ifAbsent !== undefined ? { node: comparison.node, ifAbsent } : undefined;
}

const ANSWERS = new Map<string, Lookup['gives']>([
  ['indexOf', 'position'],
  ['findIndex', 'position'],
  ['find', 'element'],
  ['filter', 'group'],
]);

export function lookupAt(node: Node): Lookup | undefined {
  const method = methodCall(node);
  const [argument, extra] = method?.args ?? [];
  if (!method || !argument || extra || argument.type === 'SpreadElement') return undefined;
  const { name, receiver, call } = method;
  const test = presenceTest(call, name);
  const gives = test ? 'presence' : ANSWERS.get(name);
  const query = /^includes|ndexOf$/.test(name)
    ? byValue(receiver, argument)
    : byCallback(receiver, argument, name === 'every' ? '!==' : '===');
  if (!gives || !query || isOptional(call) || call.typeArguments) return undefined;
  // Nobody keeps a Map from each value to itself.
  if (!test && findsValue(call)) return undefined;
  return { ...query, node: call, gives, test, findsNaN: name === 'includes' };
}

/** The key, where it is more than the element itself. */
export function fieldKeyOf({ key }: Lookup): Key | undefined {
  return key && (key.node !== key.reads[0]!.node || key.reads[0]!.field !== undefined) ? key : undefined;
}

/** A key's text with `element` for its parameter, which is equal for keys that are spelled alike. */
function spellingOf(lookup: Lookup, element = ''): string {
  const key = fieldKeyOf(lookup);
  if (!key) return element;
  const { text } = fileOf(key.node);
  let [spelling, position] = ['', key.node.range[0]];
  for (const { node, field } of key.reads) {
    spelling += text.slice(position, node.range[0]) + (field === undefined ? element : `${element}.${field}`);
    position = node.range[1];
  }
  return spelling + text.slice(position, key.node.range[1]);
}

/** Where the other variables that a key reads are declared, which tells apart keys that are spelled alike. */
function bindingsOf({ key }: Lookup): string {
  const names = key ? descendants(key.node).filter(node => !key.reads.some(read => read.node === node)) : [];
  return names.flatMap(node => referencedBy(node)?.identifiers[0]?.range[0] ?? []).join();
}

/** Whether all that a scan is asked is whether there is a match. */
export function asksForPresence({ node }: Scan): boolean {
  if (node.type !== 'CallExpression') return false;
  const name = calledName(node) ?? '';
  return !/^find|ndexOf$/.test(name) || presenceTest(node, name) !== undefined || (name === 'find' && isTested(node));
}

/** The `filter` that keeps each first occurrence, as `all.filter((x, i) => all.indexOf(x) === i)` does. */
export function deduplicationBy(lookup: Lookup): MethodCall | undefined {
  const comparison = comparisonOf(lookup.node);
  const fn = functionAround(lookup.node);
  const filter = fn && methodCall(consumerOf(fn));
  if (!fn || filter?.name !== 'filter' || filter.args.length !== 1 || comparison?.relation !== '===') return undefined;
  const [element, index, all] = fn.params;
  const isOfElement = element?.type === 'Identifier' && textOf(lookup.needle) === spellingOf(lookup, element.name);
  const isByIndex = lookup.gives === 'position' && index !== undefined && isSame(comparison.other, index);
  const isOwnArray = isSame(all ?? fn, lookup.array) || (isPath(lookup.array) && isSame(filter.receiver, lookup.array));
  return isOfElement && isByIndex && isOwnArray && plainResultOf(fn) === comparison.node ? filter : undefined;
}

function plainResultOf(fn: FunctionNode): Node | undefined {
  return fn.async || fn.generator || fn.returnType?.typeAnnotation.type === 'TSTypePredicate'
    ? undefined
    : soleResult(fn);
}

/** Lookups that start in one block share a table, if the first is not tucked away in a block of its own. */
function byFirstStatement(lookups: readonly RepeatedLookup[]): RepeatedLookup[][] {
  const groups: RepeatedLookup[][] = [];
  for (const lookup of lookups) {
    const first = groups.at(-1)?.[0]!.repetition.node;
    const { node } = lookup.repetition;
    const isCovered =
      first !== undefined &&
      !deduplicationBy(lookup) &&
      !deduplicationBy(groups.at(-1)![0]!) &&
      (first === node ||
        (functionAround(first) === functionAround(node) && contains(statementAround(first).parent!, node)));
    if (isCovered) groups.at(-1)!.push(lookup);
    else groups.push([lookup]);
  }
  return groups;
}

/** A table can stand beside such an array from the start, and serve every search of it. */
function isOwnLiteral(lookup: Lookup): boolean {
  return resolved(lookup.array).type === 'ArrayExpression' && !deduplicationBy(lookup);
}

/** The lookups, in one list for each table that can answer them. Any table can tell whether a key is there. */
export function lookupsAmong(searches: readonly RepeatedSearch[]): RepeatedLookup[][] {
  const lookups = searches.flatMap(({ scan, by, repetition }) => {
    const lookup = lookupAt(scan.node);
    return lookup && isPath(lookup.array) ? [{ ...lookup, by, repetition }] : [];
  });
  return groupBy(lookups, ({ array }) => variableOf(rootOf(array)) ?? functionAround(array))
    .flatMap(group =>
      groupBy(group, lookup => `${textOf(unwrap(lookup.array))} ${spellingOf(lookup)} ${bindingsOf(lookup)}`),
    )
    .flatMap(group => (isOwnLiteral(group[0]!) ? [group] : byFirstStatement(group)))
    .flatMap(group => {
      const richest = group.find(({ gives }) => gives !== 'presence')?.gives;
      return groupBy(group, ({ gives }) => (gives === 'presence' ? richest : gives));
    });
}
