// What a piece of code can do besides giving a value.
import { helperCallAt } from '../lists/calls.ts';
import { onlyReads } from '../lists/list-type.ts';
import { listCallAt, listTypeOf } from '../lists/operations.ts';
import { mayUseLists } from '../lists/sites.ts';
import {
  isClass,
  isFunction,
  isWritten,
  keyName,
  methodCall,
  unwrap,
  type FunctionNode,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { fileOf } from '../syntax/file.ts';
import { memo, memoRecursive } from '../syntax/memo.ts';
import {
  builtInCalled,
  homeOf,
  isReassigned,
  reassignmentsOf,
  referencedBy,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { contains, descendants, functionAround } from '../syntax/tree.ts';
import { isPureFunction, ITERATORS, MUTATORS, READERS, VIEWS } from '../values/built-ins.ts';
import { calleeOf, definitionOf, gettersFor, lineageOf } from '../values/definitions.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, present, PRIMITIVES } from '../values/shape.ts';
import { callbackLoopOf } from './repetition.ts';

export interface Effects {
  /** Whether it runs code that cannot be read, or lets other code run. */
  isOpaque: boolean;
  /** Whether it prints, throws, or does something else that can be seen but changes no data. */
  isVisible: boolean;
  variables: Set<Variable>;
  /** The names of the properties that it assigns. A computed one is `ANY_FIELD`. */
  fields: Set<string>;
  /** The expressions for the collections that it changes. */
  collections: Set<Node>;
}

export const ANY_FIELD = '*';

const none = (): Effects => ({
  isOpaque: false,
  isVisible: false,
  variables: new Set(),
  fields: new Set(),
  collections: new Set(),
});

const OPAQUE: Effects = { ...none(), isOpaque: true };
/** Past this many, what is changed is no longer listed, so that a long chain of calls stays linear. */
const MOST_LISTED = 32;

function merge(into: Effects, from: Effects): void {
  into.isOpaque ||= from.isOpaque;
  into.isVisible ||= from.isVisible;
  for (const variable of from.variables) into.variables.add(variable);
  for (const field of from.fields) into.fields.add(field);
  for (const collection of from.collections) into.collections.add(collection);
}

/** Whether a value was made during this run of the function, so that changing it is nobody else's business. */
export function isMadeIn(fn: FunctionNode, value: Node): boolean {
  const made = resolved(value);
  return fileOf(made) === fileOf(fn) && contains(fn, made) && /^(?:Array|Object|New)Expression$/.test(made.type);
}

const effectsOfCalling: (fn: FunctionNode) => Effects = memoRecursive(OPAQUE, (fn: FunctionNode): Effects => {
  if (fn.async || fn.generator) return OPAQUE;
  const effects = none();
  for (const part of [...fn.params, fn.body]) collect(part, effects, fn);
  for (const variable of effects.variables)
    if (fileOf(variable.scope.block) === fileOf(fn) && contains(fn, variable.scope.block))
      effects.variables.delete(variable);
  return effects.variables.size + effects.fields.size + effects.collections.size > MOST_LISTED ? OPAQUE : effects;
});

/** A getter that reads its own name again, on whatever object, does nothing more by that. */
const effectsOfGetter: (getter: FunctionNode) => Effects = memoRecursive(none(), (getter: FunctionNode) =>
  effectsOfCalling(getter),
);

/** The effects of calling a function that is given as a value. */
export function effectsOfCallback(callback: Node): Effects {
  const fn = calleeOf(callback);
  if (fn) return effectsOfCalling(fn);
  const inner = unwrap(callback);
  return inner.type === 'Identifier' && !variableOf(inner) && isPureFunction(inner.name) ? none() : OPAQUE;
}

function collectCall(
  node: Of<'CallExpression' | 'NewExpression'>,
  effects: Effects,
  owner: FunctionNode | undefined,
): void {
  const change = (collection: Node) => {
    if (!owner || !isMadeIn(owner, collection)) effects.collections.add(collection);
  };
  const runCallback = (callback: Node | undefined) => {
    if (callback) merge(effects, effectsOfCallback(callback));
  };
  const builtIn = builtInCalled(node);
  if (isPureFunction(builtIn) || /^(?:[A-Z]\w*)?Error$/.test(builtIn ?? '')) {
    if (/^(?:Array\.from|Set|Map)$/.test(builtIn!) && node.arguments[0]) collectIteration(node.arguments[0], effects);
    if (builtIn === 'Array.from') runCallback(node.arguments[1]);
    return;
  }
  if (/^(?:console\.\w+|Math\.random|Date(?:\.now)?)$/.test(builtIn ?? '')) {
    effects.isVisible = true;
    return;
  }
  const method = methodCall(node);
  // A literal is a new object each time, so no `lastIndex` is kept.
  if (method?.name === 'test' && 'regex' in method.receiver) return;
  const receiver = method ? present(shapeOf(method.receiver)) : [];
  if (method && is(receiver, ...PRIMITIVES)) {
    if (method.name.startsWith('replace') && !is(shapeOf(method.args[1] ?? node), 'string'))
      runCallback(method.args[1]);
    return;
  }
  if (method && is(receiver, 'array', 'set', 'map')) {
    if (MUTATORS.has(method.name)) change(method.receiver);
    else if (!READERS.has(method.name) && !ITERATORS.has(method.name) && !VIEWS.has(method.name))
      effects.isOpaque = true;
    if (ITERATORS.has(method.name) || /^(?:sort|toSorted)$/.test(method.name)) runCallback(method.args[0]);
    return;
  }
  const listCall = mayUseLists(fileOf(node)) ? listCallAt(node) : undefined;
  if (
    listCall &&
    !listCall.type.lazy &&
    (listCall.operation.isExact || listCall.type.fields.length === 0) &&
    onlyReads(listCall)
  ) {
    if (listCall.operation.role === 'index' && listCall.operation.undefinedFor === undefined) effects.isVisible = true;
    return;
  }
  if (
    method &&
    mayUseLists(fileOf(node)) &&
    listTypeOf(method.receiver)?.fields.length === 0 &&
    !method.args.some(argument => !is(shapeOf(argument), ...PRIMITIVES, 'array', 'object'))
  ) {
    change(method.receiver);
    return;
  }
  const helper = helperCallAt(node);
  if (helper && helper.does !== 'fold' && helper.does !== 'iterate') return;
  const definition = definitionOf(node.callee);
  if (node.type === 'NewExpression' && isClass(definition) && !lineageOf(definition).at(-1)!.superClass) {
    for (const member of lineageOf(definition).flatMap(({ body }) => body.body)) {
      if (member.type === 'PropertyDefinition' && member.value) collect(member.value, effects, undefined);
      if (member.type === 'MethodDefinition' && member.kind === 'constructor' && isFunction(member.value))
        merge(effects, effectsOfCalling(member.value));
    }
  } else if (node.callee.type !== 'Super') runCallback(node.callee);
}

/** Walking anything but a built-in collection or a list may use up an iterator. */
function collectIteration(source: Node, effects: Effects): void {
  const shape = present(shapeOf(source));
  const view = methodCall(unwrap(source));
  const isInert =
    is(shape, 'array', 'set', 'map', 'string') ||
    unwrap(source).type === 'ObjectExpression' ||
    (VIEWS.has(view?.name ?? '') && is(shapeOf(view!.receiver), 'array', 'set', 'map')) ||
    (mayUseLists(fileOf(source)) && listTypeOf(source)?.lazy === false);
  if (isInert) return;
  effects.isVisible = true;
  if (unwrap(resolved(source)).type === 'CallExpression') effects.isOpaque = true;
}

function collect(region: Node, effects: Effects, owner: FunctionNode | undefined, ignored: readonly Node[] = []): void {
  if (isFunction(region)) return;
  for (const node of descendants(region, inner => !isFunction(inner))) {
    if (ignored.includes(node)) continue;
    if (node.type === 'CallExpression' || node.type === 'NewExpression') collectCall(node, effects, owner);
    else if (node.type === 'Identifier') {
      const variable = node.parent.type !== 'MemberExpression' && isWritten(node) ? variableOf(node) : undefined;
      if (variable && variable.identifiers[0] !== node) effects.variables.add(variable);
      else if (!variable && node.parent.type === 'AssignmentExpression' && node.parent.left === node)
        effects.isOpaque = true;
    } else if (node.type === 'MemberExpression' && isWritten(node)) {
      const isConstruction =
        node.object.type === 'ThisExpression' &&
        owner?.parent.type === 'MethodDefinition' &&
        owner.parent.kind === 'constructor';
      if (isConstruction || (owner && isMadeIn(owner, node.object))) continue;
      const name = keyName(node);
      const isArray = is(present(shapeOf(node.object)), 'array');
      if (!isArray) effects.fields.add(name ?? ANY_FIELD);
      if (isArray || name === undefined || /^(?:length|\d+)$/.test(name)) effects.collections.add(node.object);
    } else if (node.type === 'MemberExpression') {
      for (const getter of gettersFor(node)) merge(effects, effectsOfGetter(getter));
    } else if (node.type === 'ThrowStatement') effects.isVisible = true;
    else if (node.type === 'ForOfStatement') {
      collectIteration(node.right, effects);
      effects.isOpaque ||= node.await;
    } else if (node.type === 'SpreadElement' && node.parent.type !== 'ObjectExpression')
      collectIteration(node.argument, effects);
    else if (/^(?:Await|Yield|Import|TaggedTemplate|Class)Expression$/.test(node.type)) effects.isOpaque = true;
  }
}

/** The effects of a region, without what the ignored nodes do themselves. Their operands still count. */
export function effectsExcept(region: Node, ignored: readonly Node[]): Effects {
  const effects = none();
  collect(region, effects, undefined, ignored);
  return effects;
}

export const effectsOf = memo((region: Node): Effects => effectsExcept(region, []));

export function changesNothing({ isOpaque, variables, fields, collections }: Effects): boolean {
  return !isOpaque && variables.size + fields.size + collections.size === 0;
}

export function areNone(effects: Effects): boolean {
  return changesNothing(effects) && !effects.isVisible;
}

export function isPure(node: Node): boolean {
  return areNone(effectsOf(node));
}

/** Whether a function other than the variable's own, or a callback that it runs on the spot, assigns to it. */
export const isAssignedElsewhere = memo(
  (variable: Variable): boolean =>
    variable.defs[0]?.type !== 'ImportBinding' &&
    reassignmentsOf(variable).some(write => {
      let fn = functionAround(write);
      while (fn && fn !== homeOf(variable) && !fn.async && callbackLoopOf(fn)) fn = functionAround(fn);
      return fn !== undefined && fn !== homeOf(variable);
    }),
);

/** Whether an expression gives the same result, and cannot throw, before and after code with these effects. */
export function isUnaffected(expression: Node, effects: Effects): boolean {
  if (!isPure(expression)) return false;
  return descendants(expression, node => !isFunction(node)).every(node => {
    if (node.type === 'MemberExpression' || node.type === 'CallExpression' || node.type === 'SpreadElement') {
      if (effects.isOpaque || effects.collections.size > 0 || effects.fields.has(ANY_FIELD)) return false;
      const name = node.type === 'MemberExpression' ? keyName(node) : undefined;
      return name === undefined || gettersFor(node).length > 0 ? changesNothing(effects) : !effects.fields.has(name);
    }
    const variable = referencedBy(node);
    return (
      !variable ||
      !isReassigned(variable) ||
      !(effects.variables.has(variable) || (effects.isOpaque && isAssignedElsewhere(variable)))
    );
  });
}

/** Whether evaluating an expression may throw, other than by an explicit `throw`. */
export function mayThrow(expression: Node): boolean {
  return descendants(expression, node => !isFunction(node)).some(
    node =>
      node.type === 'CallExpression' ||
      node.type === 'SpreadElement' ||
      (node.type === 'MemberExpression' &&
        !node.optional &&
        shapeOf(node.object).some(({ kind }) => kind === 'unknown' || kind === 'nullish')),
  );
}

/** Whether two expressions can be evaluated in either order. */
export function commute(first: Node, second: Node): boolean {
  const passes = (quiet: Node, other: Node) =>
    isUnaffected(quiet, effectsOf(other)) && (isPure(other) || !mayThrow(quiet));
  return passes(first, second) || passes(second, first);
}
