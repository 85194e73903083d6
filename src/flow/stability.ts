// Whether a collection stays the same while some code runs.
import {
  bindingOf,
  calledName,
  consumerOf,
  isFunction,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  unwrap,
  wrapped,
  type Call,
  type Member,
  type Node,
} from '../syntax/ast.ts';
import { fileOf } from '../syntax/file.ts';
import { memoBy } from '../syntax/memo.ts';
import { isPath, isSame } from '../syntax/same.ts';
import {
  constantOf,
  homeOf,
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
import { ancestorsBelow, contains, descendants } from '../syntax/tree.ts';
import { MUTATORS } from '../values/built-ins.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, mayBe, present } from '../values/shape.ts';
import { calleesOf, localCallee } from './call-graph.ts';
import { effectsOf, evaluatedIn, firstHandOver, isUnaffected, mayAssign } from './effects.ts';
import { actionsOf } from './effects/actions.ts';
import { ANY_FIELD, type Effects } from './effects/record.ts';
import { isFresh } from './freshness.ts';
import { historyOf, runsInPlace, sightingsIn, type Sighting } from './history.ts';
import { ownershipOf } from './ownership.ts';
import { isInIteration, type Repetition } from './repetition.ts';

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

/** The names that lead from the root of a path to its end. */
export function fieldsOn(path: Node): string[] {
  const names: string[] = [];
  for (let node = unwrap(path); node.type === 'MemberExpression'; node = unwrap(node.object))
    names.push(keyName(node)!);
  return names.reverse();
}

/** Whether a path such as `this.items` leads to the same object throughout code with these effects. */
export function keepsPointing(path: Node, effects: Effects, region: Node): boolean {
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

export function isOnlyEverNew(variable: Variable | undefined): boolean {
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
