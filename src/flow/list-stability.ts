// Whether a linked list stays the same while some code runs.
import { changesOf } from '../lists/inference/holder.ts';
import { isOnlyReadByIterator } from '../lists/inference/own-types.ts';
import { onlyReads, type ListType } from '../lists/list-type.ts';
import { listCallAt, listTypeOf } from '../lists/operations.ts';
import {
  callOf,
  consumerOf,
  isFunction,
  methodCall,
  methodOn,
  unwrap,
  wrapped,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { fileOf } from '../syntax/file.ts';
import { isSame } from '../syntax/same.ts';
import { constantOf, homeOf, isPublic, readsOf, variableOf, type Variable } from '../syntax/scope.ts';
import { contains, descendants, precedes } from '../syntax/tree.ts';
import { shapeOf } from '../values/shape-of.ts';
import { mayWriteUnnamed } from '../values/unnamed-writes.ts';
import { effectsExcept, effectsOf, effectsOfCallback } from './effects.ts';
import { actionsOf } from './effects/actions.ts';
import { implicitCalls, isPlainGetter } from './effects/implicit-calls.ts';
import { ANY_FIELD } from './effects/record.ts';
import { runsInPlace } from './history.ts';
import { repetitionsAround } from './repetition.ts';
import { isOnlyEverNew, isOtherThan, keepsPointing, mentionsIn } from './stability.ts';

/** The list operation that a mention of a list is the subject of. */
export function operationOn(mention: Node, type: ListType) {
  const parent = consumerOf(mention);
  const call = listCallAt(parent.type === 'MemberExpression' ? (callOf(parent) ?? parent) : parent, type);
  return call?.list === wrapped(mention) ? call : undefined;
}

function isRead(mention: Node, type: ListType): boolean {
  const call = operationOn(mention, type);
  const parent = consumerOf(mention);
  return call
    ? onlyReads(call)
    : (parent.type === 'SpreadElement' || parent.type === 'ForOfStatement') && isOnlyReadByIterator(type);
}

/** Whether the code itself changes a list, so that counting it again may be the point. */
export function isChangedIn(list: Node, type: ListType, region: Node): boolean {
  if (type.persistent) return false;
  const { fields, variables } = effectsOf(region);
  if (type.variables?.length)
    return type.variables.some(variable => variables.has(variable)) || type.fields.some(field => fields.has(field));
  return mentionsIn(list, region).some(mention => {
    const parent = consumerOf(mention);
    if (isRead(mention, type)) return false;
    if (type.fields.length === 0) return parent.type === 'MemberExpression' && callOf(parent) !== undefined;
    return /^(?:Member|Call)Expression$/.test(parent.type) && type.fields.some(field => fields.has(field));
  });
}

/** Whether a function lets `this`, or a closure that may use it, get away. */
function handsOutThis(fn: FunctionNode): boolean {
  return descendants(fn.body).some(node => {
    if (node.type === 'ThisExpression') return !/^(?:MemberExpression|ReturnStatement)$/.test(consumerOf(node).type);
    return isFunction(node) && !runsInPlace(node.body, fn);
  });
}

/** Whether a constructor or a method neither shares cells with its caller, nor hands the list to other code. */
function keepsToItself(call: Node, type: ListType): boolean {
  if (type.fields.length === 0 || !('arguments' in call)) return true;
  const mayBeCell = (argument: Node) => shapeOf(argument).some(({ kind }) => kind === 'object');
  return (
    !call.arguments.some(mayBeCell) &&
    effectsOf(call).collections.size === 0 &&
    actionsOf(call).every(action => action.does === 'evaluate' || ('fn' in action && !handsOutThis(action.fn)))
  );
}

/** Whether a list was made here, and is only ever used through its own operations until `region` ends. */
function isPrivateList(list: Node, type: ListType, region: Node): boolean {
  const variable = variableOf(list);
  const value = constantOf(list);
  if (!variable || !value || isPublic(variable) || !type.isNewList(value) || !keepsToItself(unwrap(value), type))
    return false;
  const end = (repetitionsAround(region).at(-1)?.node ?? region).range[1];
  return (
    runsInPlace(region, homeOf(variable)) &&
    readsOf(variable).every(read => {
      const operation = operationOn(read, type)?.operation;
      // Whoever is handed a cell can rewire it.
      if (operation?.gives === 'node') return false;
      if (!runsInPlace(read, homeOf(variable))) return isRead(read, type);
      if (read.range[0] >= end || isRead(read, type)) return true;
      const method = methodOn(read);
      return (
        method !== undefined &&
        consumerOf(method.call).type === 'ExpressionStatement' &&
        !method.args.some(isFunction) &&
        !contains(region, read) &&
        (operation !== undefined || keepsToItself(method.call, type))
      );
    })
  );
}

/** Whether a list is only read or given single elements, until the repetitions around a node have ended. */
function keepsOwnCells(list: Variable, type: ListType, at: Node): boolean {
  const last = repetitionsAround(at).at(-1)?.node ?? at;
  return readsOf(list).every(
    read =>
      (precedes(last, read) && runsInPlace(read, homeOf(list)) && runsInPlace(at, homeOf(list))) ||
      /^(?:append|prepend|length|isEmpty|isNonEmpty)$/.test(operationOn(read, type)?.operation.role ?? ''),
  );
}

/** Whether a call is a method of another list of the same type that starts empty, and so shares no cell with `list`. */
function fillsAnotherList(node: Node, list: Node, type: ListType): boolean {
  const method = type.fields.length > 0 ? methodCall(node) : undefined;
  const made = method && !isSame(method.receiver, list) ? constantOf(method.receiver) : undefined;
  if (
    made?.type !== 'NewExpression' ||
    made.arguments.length > 0 ||
    !isOnlyEverNew(variableOf(method!.receiver)) ||
    !isOtherThan(method!.receiver, list, node) ||
    !keepsOwnCells(variableOf(method!.receiver)!, type, node)
  )
    return false;
  const { isOpaque, variables } = effectsOfCallback(method!.call.callee);
  return (
    listTypeOf(method!.receiver) === type &&
    /^(?:append|prepend)$/.test(listCallAt(node)?.operation.role ?? '') &&
    !isOpaque &&
    variables.size === 0
  );
}

/** Whether a linked list keeps its elements throughout `region`. `field` is where its cells hold them. */
export function listStaysUnchanged(list: Node, type: ListType, region: Node, field?: string): boolean {
  const effects = effectsExcept(
    region,
    descendants(region).filter(node => fillsAnotherList(node, list, type)),
  );
  if (type.variables?.length) {
    const isWritten = type.variables.some(variable => effects.variables.has(variable));
    return (
      !effects.isOpaque &&
      !isWritten &&
      ![ANY_FIELD, field, ...type.fields].some(name => effects.fields.has(name ?? ''))
    );
  }
  if (!keepsPointing(list, effects, region) || (field !== undefined && effects.fields.has(field))) return false;
  const parts = [...type.fields, ...(field === undefined ? [] : [field])];
  if (field !== undefined && !implicitCalls('get', list, field).every(isPlainGetter)) return false;
  const changesPairs =
    parts.some(name => /^\d/.test(name)) &&
    [...effects.collections].some(changed => !isOtherThan(changed, list, region));
  if (changesPairs) return false;
  // No code in sight names a link of a persistent list to set it. It may set one by a key, or set what a cell holds.
  if (type.persistent) {
    const file = fileOf(list);
    const isBlind = effects.isOpaque || effects.fields.has(ANY_FIELD);
    if (parts.some(name => effects.fields.has(name) || (isBlind && mayWriteUnnamed(file, name)))) return false;
    const isHandedOn = (mention: Node) =>
      'arguments' in consumerOf(mention) && !isRead(mention, type) && effectsOf(consumerOf(mention)).isOpaque;
    if (type.fields.length > 0 && effects.isOpaque && mentionsIn(list, region).some(isHandedOn)) return false;
    return field === undefined || !effects.isOpaque || changesOf(file, field).length === 0;
  }
  if (!mentionsIn(list, region).every(mention => isRead(mention, type) || unwrap(list).type === 'ThisExpression'))
    return false;
  if (isPrivateList(list, type, region)) return true;
  const mayRewire = type.fields.length === 0 ? ['next', 'prev', 'head', 'tail', 'value'] : [ANY_FIELD, ...type.fields];
  if (effects.isOpaque || mayRewire.some(name => effects.fields.has(name))) return false;
  return type.fields.length > 0 || [...effects.collections].every(changed => isOtherThan(changed, list, region));
}
