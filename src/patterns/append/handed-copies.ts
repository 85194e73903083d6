// A copy that comes round again through a call: a state updater in a loop, and recursion over pages or numbers.
import { namesItself } from '../../flow/call-graph.ts';
import { selfCallsOf } from '../../flow/costs/self-calls.ts';
import { hasSlowIterations } from '../../flow/costs/slow-iterations.ts';
import { longRepetitionsAround } from '../../flow/iteration-count.ts';
import type { Part } from '../../flow/parts.ts';
import { withoutFallback } from '../../flow/place.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { variesIn } from '../../flow/stability.ts';
import {
  alternativesOf,
  bindingOf,
  calledName,
  consumerOf,
  isFunction,
  methodCall,
  methodOn,
  numberOf,
  parametersOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { fileOf, textOf, type File } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { readsOf, resolved, rootOf, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { contains, functionAround, resultsOf } from '../../syntax/tree.ts';
import { countersOfRecursion } from '../counts/counting-recursion.ts';
import { findSelfRecursions } from '../recursion/list-recursion.ts';
import { copyAt, type Copy } from './copies.ts';
import { guessedCopyAt } from './guessed-copies.ts';
import { addsKeys } from './new-keys.ts';

export interface HandedCopy {
  node: Node;
  base: Node;
  by: 'updater' | 'recursion' | 'result';
}

const SETTER = /^(?:set[A-Z]\w*|update)$/;
const PAGING = /page|cursor|offset|next|token|skip|after|marker/i;

const copyIn = (node: Node): Copy | undefined => copyAt(node) ?? guessedCopyAt(node);

/** The part of a copy that holds all of a parameter, or of a field of it, if there are other parts too. */
function oldPartOf({ parts }: Copy, parameter: Node | undefined): Part | undefined {
  const isOld = ({ kind, node }: Part) =>
    kind === 'items' && isPath(withoutFallback(node)) && isSame(rootOf(withoutFallback(node)), bindingOf(parameter!));
  return parameter && parts.length > 1 ? parts.find(isOld) : undefined;
}

/** The values that a function returns, with the fields of the literals among them. */
function valuesReturnedBy(fn: FunctionNode): Node[] {
  const values = resultsOf(fn).flatMap(result => (result ? alternativesOf(resolved(result)) : []));
  const fields = values.flatMap(value => (value.type === 'ObjectExpression' ? value.properties : []));
  return [
    ...values,
    ...fields.flatMap(field => (field.type === 'Property' && !field.computed ? unwrap(field.value) : [])),
  ];
}

/** `setRows(rows => [...rows, row])` for each row. A loop that waits shows each version, and so needs them all. */
function copiesInUpdater(call: Call): HandedCopy[] {
  const [updater, another] = call.arguments;
  if (!isFunction(updater) || another || !SETTER.test(calledName(call) ?? '')) return [];
  const repetition = longRepetitionsAround(call).find(each => !variesIn(call.callee, each));
  if (!repetition || repetitionsAround(call).some(hasSlowIterations)) return [];
  return valuesReturnedBy(updater).flatMap(node => {
    const copy = copyIn(node);
    const old = copy && oldPartOf(copy, updater.params[0]);
    const isNewKey = (part: Part) => part.kind === 'entry' && addsKeys(part, repetition);
    const grows = old && (copy.collection !== 'object' || copy.parts.some(isNewKey));
    return grows ? { node, base: old.node, by: 'updater' } : [];
  });
}

/** Whether another call that is waited for gets each version whole, which costs as much as the copy. */
function isSent(version: Node, call: Call): boolean {
  const variable = variableOf(version);
  const isRequest = (user: Node) => user !== call && 'arguments' in user && consumerOf(user).type === 'AwaitExpression';
  return variable !== undefined && readsOf(variable).map(consumerOf).some(isRequest);
}

/** Whether a function counts up to a parameter, or down from one. A list's index is for the rules on recursion. */
function countsNumbers(call: Call, fn: FunctionNode): boolean {
  const isParameter = (node: Node) => variableOf(node)?.defs[0]?.node === fn;
  const endsCount = (read: Node) => {
    const { relation, other } = comparisonOf(read) ?? {};
    return other !== undefined && (isParameter(other) || (relation !== '>=' && (numberOf(other) ?? 2) < 2));
  };
  return (
    countersOfRecursion(call).some(counter => readsOf(counter).some(endsCount)) &&
    !findSelfRecursions(fileOf(fn)).some(recursion => recursion.fn === fn)
  );
}

/** `fetchAll(page + 1, [...found, ...rows])`, once each page has arrived, and `range(from + 1, to, [...all, from])`. */
function copiesInRecursion(call: Call): HandedCopy[] {
  if (call.arguments.length < 2) return [];
  const around = functionAround(call)!;
  const isContinued = methodCall(consumerOf(around))?.name === 'then';
  const fn = isContinued && !namesItself(call, around) ? functionAround(around) : around;
  if (!fn || !namesItself(call, fn) || repetitionsAround(call).length > 0) return [];
  const isPaging = (argument: Node) => PAGING.test(textOf(argument));
  const goesOn =
    around.async || isContinued ? [...fn.params, ...call.arguments].some(isPaging) : countsNumbers(call, fn);
  if (!goesOn || selfCallsOf(fn).length > 1) return [];
  return call.arguments.flatMap((argument, position) => {
    const node = resolved(argument);
    const copy = contains(fn, node) ? copyIn(node) : undefined;
    const old = copy?.collection === 'array' ? oldPartOf(copy, parametersOf(fn)[position]) : undefined;
    return old && !isSent(argument, call) ? { node, base: old.node, by: 'recursion' } : [];
  });
}

/** `[...range(count - 1), count]`, which copies the result at each level on the way back. */
function copiesOfResult(call: Call): HandedCopy[] {
  const user = consumerOf(call);
  const node = user.type === 'SpreadElement' ? user.parent : (methodOn(call)?.call ?? user);
  if (node.type !== 'ArrayExpression' && methodCall(node)?.name !== 'concat') return [];
  const fn = functionAround(call)!;
  if (!namesItself(call, fn) || repetitionsAround(call).length > 0 || selfCallsOf(fn).length > 1) return [];
  const { collection, parts = [] } = (valuesReturnedBy(fn).includes(node) && copyIn(node)) || {};
  const isCopied = parts.length > 1 && parts.some(part => part.kind !== 'item' && unwrap(part.node) === call);
  return collection === 'array' && isCopied && countsNumbers(call, fn) ? [{ node, base: call, by: 'result' }] : [];
}

export function findHandedCopies(file: File): HandedCopy[] {
  const { innerCalls, selfCalls, nestedSelfCalls } = surveyOf(file);
  return [
    ...innerCalls.flatMap(copiesInUpdater),
    ...[...selfCalls, ...nestedSelfCalls].flatMap(copiesInRecursion),
    ...selfCalls.flatMap(copiesOfResult),
  ];
}
