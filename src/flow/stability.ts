// Whether a collection stays the same while some code runs.
import { changesOf } from '../lists/inference/holder.ts';
import { onlyReads, type ListType } from '../lists/list-type.ts';
import { listCallAt, listTypeOf } from '../lists/operations.ts';
import {
  bindingOf,
  calledName,
  callOf,
  consumerOf,
  isFunction,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  unwrap,
  wrapped,
  type Call,
  type FunctionNode,
  type Member,
  type Node,
} from '../syntax/ast.ts';
import { fileOf } from '../syntax/file.ts';
import { memoBy } from '../syntax/memo.ts';
import { isPath, isSame } from '../syntax/same.ts';
import {
  constantOf,
  homeOf,
  isPublic,
  isReassigned,
  readsIn,
  readsOf,
  reassignmentsIn,
  referencedBy,
  resolved,
  rootOf,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { ancestorsBelow, contains, descendants, precedes } from '../syntax/tree.ts';
import { MUTATORS } from '../values/built-ins.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, mayBe, present } from '../values/shape.ts';
import { mayWriteUnnamed } from '../values/unnamed-writes.ts';
import { calleesOf, localCallee } from './call-graph.ts';
import {
  effectsExcept,
  effectsOf,
  effectsOfCallback,
  evaluatedIn,
  firstHandOver,
  isUnaffected,
  mayAssign,
} from './effects.ts';
import { actionsOf } from './effects/actions.ts';
import { implicitCalls, isPlainGetter } from './effects/implicit-calls.ts';
import { ANY_FIELD, type Effects } from './effects/record.ts';
import { isFresh } from './freshness.ts';
import { historyOf, runsInPlace, sightingsIn, type Sighting } from './history.ts';
import { ownershipOf } from './ownership.ts';
import { isInIteration, repetitionsAround, type Repetition } from './repetition.ts';

/** Whether an expression may name another value on each iteration, as far as the code shows. */
export function variesIn(expression: Node, repetition: Repetition): boolean {
  return descendants(expression).some(node => {
    const variable = referencedBy(node);
    if (!variable || (variable.identifiers[0] && contains(expression, variable.identifiers[0]))) return false;
    const binding = variable.identifiers[0];
    return (
      (binding !== undefined && isInIteration(repetition, binding)) ||
      reassignmentsIn(variable, repetition.repeated).some(write => isInIteration(repetition, write))
    );
  });
}

function fieldsOn(path: Node): string[] {
  const names: string[] = [];
  for (let node = unwrap(path); node.type === 'MemberExpression'; node = unwrap(node.object))
    names.push(keyName(node)!);
  return names;
}

/** Whether a path such as `this.items` leads to the same object throughout code with these effects. */
function keepsPointing(path: Node, effects: Effects, region: Node): boolean {
  if (!isPath(path)) return false;
  const variable = variableOf(rootOf(path));
  if (variable && mayAssign(effects, variable, path)) return false;
  const fields = fieldsOn(path);
  // A getter may give another object each time.
  if (
    fields.length > 0 &&
    !evaluatedIn(path).every(node => actionsOf(node).length === 0) &&
    !isUnaffected(path, effects)
  )
    return false;
  const isSlotChanged = (node: Node) =>
    node.type === 'MemberExpression' &&
    /^\d/.test(keyName(node)!) &&
    [...effects.collections].some(changed => !isOtherThan(changed, node.object, region));
  if (evaluatedIn(path).some(isSlotChanged)) return false;
  return fields.length === 0 || !(effects.isOpaque || [ANY_FIELD, ...fields].some(field => effects.fields.has(field)));
}

function isOnlyEverNew(variable: Variable | undefined): boolean {
  if (!variable || variable.defs[0]?.type !== 'Variable') return false;
  const { borrowed, sources } = historyOf({ root: variable, path: [] });
  const value = constantOf(variable.identifiers[0]!);
  return (!borrowed && sources.length > 0) || (value !== undefined && unwrap(value).type === 'NewExpression');
}

/** Whether a collection that is changed cannot be the same object as `target`. */
export function isOtherThan(changed: Node, target: Node, region: Node): boolean {
  const [own, other] = [variableOf(changed), variableOf(target)];
  const kinds = present(shapeOf(target)).map(({ kind }) => kind);
  if (
    !kinds.includes('unknown') &&
    !kinds.includes('object') &&
    kinds.length > 0 &&
    is(present(shapeOf(changed)), 'array', 'set', 'map') &&
    !mayBe(shapeOf(changed), ...kinds)
  )
    return true;
  if (isFresh(changed) && !own) return true;
  if (!own || own === other || !isOnlyEverNew(own)) return false;
  // `flag ? list : other` and `list.sort()` give the list itself.
  if (!other && fileOf(changed) === fileOf(target) && readsIn(own, target).length > 0 && !isFresh(target)) return false;
  if (isOnlyEverNew(other)) return true;
  // A collection that a function makes is newer than the arguments that it was called with.
  if (
    other?.defs[0]?.type === 'Parameter' &&
    !isReassigned(other) &&
    contains(homeOf(other), own.scope.block) &&
    fileOf(changed) === fileOf(target)
  )
    return true;
  // A callee that only looks at an argument gives it a second name, and the region may be in that callee.
  const isLent = () => !runsInPlace(region, homeOf(own)) && firstHandOver(own) !== undefined;
  return fileOf(changed) === fileOf(region) && isUnshared(own, region) && !isLent();
}

/** Whether only its own name leads to a variable's collection. A function may run after any hand-over, however late. */
function isUnshared(variable: Variable, region: Node): boolean {
  const place = { root: variable, path: [] };
  return (
    contains(homeOf(variable), region) &&
    (runsInPlace(region, homeOf(variable)) || (historyOf(place).escapes.length === 0 && !isReassigned(variable))) &&
    ownershipOf(place, region, []).owned
  );
}

/** Whether nothing but the code that names the variable can reach its array, Set or Map while `region` runs. */
export function isPrivate(collection: Node, region: Node): boolean {
  const variable = variableOf(collection);
  if (!variable || !isUnshared(variable, region)) return false;
  const { isChangedDeferred, sightings } = historyOf({ root: variable, path: [] });
  // While a closure waits, the function that owns the collection goes on.
  const mayWait = ancestorsBelow(region, homeOf(variable)).some(fn => isFunction(fn) && (fn.async || fn.generator));
  const isChanged = ({ read, uses }: Sighting) => !contains(region, read) && uses.some(({ kind }) => kind !== 'read');
  return !isChangedDeferred && !(mayWait && sightings.some(isChanged));
}

const isAmong = (read: Node, nodes: readonly Node[]) => nodes.some(node => unwrap(node) === unwrap(read));

/** Whether no other code can reach a collection, and `region` only reads it, apart from the mentions in `allowed`. */
export function isOnlyReadPrivately(collection: Node, region: Node, allowed: readonly Node[] = []): boolean {
  const isOnlyRead = ({ read, uses }: Sighting) => isAmong(read, allowed) || uses.every(({ kind }) => kind === 'read');
  return (
    isPrivate(collection, region) && sightingsIn({ root: variableOf(collection)!, path: [] }, region).every(isOnlyRead)
  );
}

/** Whether an array, Set, Map or record keeps its contents throughout `region`, apart from the changes in `allowed`. */
export function staysUnchanged(collection: Node, region: Node, allowed: readonly Node[] = []): boolean {
  const effects = effectsOf(region);
  if (!keepsPointing(collection, effects, region)) return false;
  if (isOnlyReadPrivately(collection, region, allowed)) return true;
  return (
    !effects.isOpaque &&
    !isVisiblyChanged(collection, region, allowed) &&
    [...effects.collections].every(changed => isAmong(changed, allowed) || isOtherThan(changed, collection, region))
  );
}

/** Whether the code in sight changes an array, Set or Map, other than through the mentions in `allowed`. */
export function isVisiblyChanged(collection: Node, region: Node, allowed: readonly Node[] = []): boolean {
  const isChange = (mention: Node) =>
    isWritten(mention) ||
    MUTATORS.has(methodOn(mention)?.name ?? '') ||
    (consumerOf(mention).type === 'MemberExpression' &&
      isWritten(consumerOf(mention)) &&
      unwrap((consumerOf(mention) as Member).object) === mention);
  const isGivenAway = (mention: Node) => {
    const call = consumerOf(mention);
    const fn = call.type === 'CallExpression' && !methodCall(call) ? localCallee(call, undefined) : undefined;
    const parameter = fn?.params[(call as Call).arguments.indexOf(wrapped(mention) as never)];
    const variable = variableOf(parameter && bindingOf(parameter));
    return variable !== undefined && readsOf(variable).some(isChange);
  };
  // What `list.getArray()` gives may be the very array that `list.push(item)` changes.
  const view = methodCall(resolved(collection));
  if (view?.args.length === 0 && view.name.startsWith('get') && isPath(view.receiver))
    if (mentionsIn(view.receiver, region).some(mention => MUTATORS.has(methodOn(mention)?.name ?? ''))) return true;
  const mentions = [...mentionsIn(collection, region), ...mentionsInCallees(collection, region)];
  return [...mentions.filter(each => isChange(each) || isGivenAway(each)), ...effectsOf(region).collections].some(
    changed => !isAmong(changed, allowed) && isSame(changed, collection),
  );
}

/** The places that spell the same path in the functions that a region calls. */
export function mentionsInCallees(path: Node, region: Node): Node[] {
  const binding = variableOf(rootOf(path))?.identifiers[0];
  // A call of the function that declares the variable has a variable of its own.
  return calleesOf(region).flatMap(fn => (binding && contains(fn, binding) ? [] : mentionsIn(path, fn.body)));
}

/** The list operation that a mention of a list is the subject of. */
export function operationOn(mention: Node, type: ListType) {
  const parent = consumerOf(mention);
  const call = listCallAt(parent.type === 'MemberExpression' ? (callOf(parent) ?? parent) : parent, type);
  return call?.list === wrapped(mention) ? call : undefined;
}

function isRead(mention: Node, type: ListType): boolean {
  const call = operationOn(mention, type);
  const parent = consumerOf(mention);
  return call ? onlyReads(call) : parent.type === 'SpreadElement' || parent.type === 'ForOfStatement';
}

const mentionsCache = memoBy<Node, Node[]>();

/** The places in a region that spell the same path. */
export function mentionsIn(path: Node, region: Node): Node[] {
  const variable = variableOf(path);
  if (variable) return [...readsIn(variable, region), ...reassignmentsIn(variable, region)];
  const { type } = unwrap(path);
  return mentionsCache(region, type, () => descendants(region).filter(node => node.type === type)).filter(node =>
    isSame(node, path),
  );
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
    return field === undefined || !effects.isOpaque || changesOf(file, field).length === 0;
  }
  if (!mentionsIn(list, region).every(mention => isRead(mention, type) || unwrap(list).type === 'ThisExpression'))
    return false;
  if (isPrivateList(list, type, region)) return true;
  const mayRewire = type.fields.length === 0 ? ['next', 'prev', 'head', 'tail', 'value'] : [ANY_FIELD, ...type.fields];
  if (effects.isOpaque || mayRewire.some(name => effects.fields.has(name))) return false;
  return type.fields.length > 0 || [...effects.collections].every(changed => isOtherThan(changed, list, region));
}

/** Whether a region, or a function that it calls, yields a collection or puts it into another one or into a state. */
export function storesEachVersion(collection: Node, region: Node): boolean {
  const isStored = (mention: Node) => {
    let user = consumerOf(mention);
    if (user.type === 'Property' && user.parent.type === 'ObjectExpression') user = consumerOf(user.parent);
    if (user.type === 'YieldExpression') return !user.delegate;
    const stores = methodCall(user) ? /^(?:push|unshift|add|set|set[A-Z]\w*)$/ : /^set(?:[A-Z]|$)/;
    if (user.type !== 'CallExpression' || !stores.test(calledName(user) ?? '')) return false;
    // `groups.set(key, group)` puts a bucket back where it was.
    return (
      calledName(user) !== 'set' || !descendants(resolved(collection)).some(node => methodCall(node)?.name === 'get')
    );
  };
  return (
    isPath(collection) && [...mentionsIn(collection, region), ...mentionsInCallees(collection, region)].some(isStored)
  );
}
