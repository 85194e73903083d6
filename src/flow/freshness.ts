// Whether an expression gives a collection that nobody else holds, and how that collection was made.
import { helperCallAt } from '../lists/calls.ts';
import {
  consumerOf,
  isFunction,
  isNullish,
  keyName,
  methodCall,
  methodOn,
  unwrap,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { mayReturnNothing } from '../syntax/completion.ts';
import { fileOf } from '../syntax/file.ts';
import { deeper, memoRecursive } from '../syntax/memo.ts';
import { builtInCalled, constantOf, homeOf, isPublic, isReassigned, readsOf, variableOf } from '../syntax/scope.ts';
import { ancestorsBelow, contains, functionAround, precedes, resultsOf, statementAround } from '../syntax/tree.ts';
import { CHAINING, COPIERS, MAKERS } from '../values/built-ins.ts';
import { functionOf } from '../values/definitions.ts';
import { extendsArray } from '../values/evidence.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, present } from '../values/shape.ts';
import type { Collection, Part } from './parts.ts';
import { isSetByDeclaration, placeOf, runsInPlace, type Place, type Step } from './place.ts';
import { isInIteration, repetitionsAround } from './repetition.ts';
import { usesAt, writesOf, type Use } from './uses.ts';

/**
 * One way in which a fresh value comes about: as a plain collection, as an object without a prototype, as a clone of
 * unknown kind, or not at all. A part stands for properties that are assigned to it afterwards.
 */
export type Making = Collection | 'bare' | 'clone' | 'absent' | Part;

/** Undefined stands for a value that is not fresh. */
type Makings = readonly Making[] | undefined;

function all(each: readonly Makings[]): Makings {
  return each.includes(undefined) ? undefined : [...new Set(each.flatMap(makings => makings!))];
}

const makingsOfResult: (fn: FunctionNode) => Makings = memoRecursive<FunctionNode, Makings>(undefined, fn =>
  fn.async || fn.generator
    ? undefined
    : all([...resultsOf(fn).map(result => (result ? makingsOf(result) : [])), mayReturnNothing(fn) ? ['absent'] : []]),
);

/** What has been done to a constant's value, if this read is its last use and the only one that lets it go. */
function handedOver(read: Node, path: Step[], home: Place | undefined): Makings {
  const variable = variableOf(read)!;
  const [binding, own] = [variable.identifiers[0]!, homeOf(variable)];
  const isRepeated =
    repetitionsAround(read).some(repetition => !isInIteration(repetition, binding)) &&
    read.parent?.type !== 'ReturnStatement';
  if (isPublic(variable) || isRepeated || (functionAround(read) ?? own) !== own) return undefined;
  if (!runsInPlace(read, own) || !isSetByDeclaration(variable)) return undefined;
  // Of two `return` statements only one runs, unless a `finally` block holds the other.
  const isInOwnReturn = (node: Node) =>
    statementAround(node).type === 'ReturnStatement' &&
    functionAround(node) === own &&
    !ancestorsBelow(node, own).some(({ type }) => type === 'TryStatement');
  const after = (use: Use): Makings => {
    if (use.kind === 'read') return (use.heldUntil ?? 0) <= read.range[0] ? [] : undefined;
    if (use.kind === 'store') return makingsOf(use.value, use.path, home);
    if (use.kind === 'removal') return ['absent'];
    return use.kind === 'escape' ? undefined : writesOf(use);
  };
  const afterRead = (other: Node): Makings => {
    if (other === read) return [];
    if (!runsInPlace(other, own)) return undefined;
    if (isInOwnReturn(other) && isInOwnReturn(read) && statementAround(other) !== statementAround(read)) return [];
    // A fold reads its source, and runs its reducer, after it has been given its seed.
    const runsLater =
      functionAround(other) !== functionAround(read) &&
      repetitionsAround(other).some(({ node }) => contains(node, read));
    // An operand waits for the others, and a method for its arguments.
    const call = methodOn(other)?.call;
    const isWaiting = call
      ? contains(call, read)
      : statementAround(other) === statementAround(read) && !/^(?:Member|Spread)/.test(consumerOf(other).type);
    return precedes(other, read) && !runsLater && !isWaiting
      ? all(usesAt(other, path, home ?? { root: variable, path }).map(after))
      : undefined;
  };
  return all(readsOf(variable).map(afterRead));
}

function makingsInside(node: Node, step: Step, rest: Step[], home: Place | undefined): Makings {
  if (node.type === 'ArrayExpression') {
    const elements = 'name' in step ? [node.elements[Number(step.name)]] : [...node.elements, null];
    return node.elements.some(element => element?.type === 'SpreadElement')
      ? undefined
      : all(elements.map(element => (element ? makingsOf(element, rest, home) : ['absent'])));
  }
  if (node.type !== 'ObjectExpression') {
    const builtIn = builtInCalled(node);
    const method = methodCall(node);
    const isMapped = method?.name === 'map' && is(shapeOf(method.receiver), 'array');
    const maker = builtIn === 'Array.from' ? method?.args[1] : isMapped ? method.args[0] : undefined;
    if (isFunction(maker)) return rest.length === 0 ? makingsOfResult(maker) : undefined;
    const isEmpty =
      builtIn === 'Map' ? 'arguments' in node && node.arguments.length === 0 : builtIn === 'Object.create';
    return isEmpty && makingsOfNew(node) ? ['absent'] : undefined;
  }
  if (!makingsOfNew(node)) return undefined;
  const found: Makings[] = [];
  let isThere = false;
  for (const property of node.properties.toReversed()) {
    const name = keyName(property);
    if (property.type === 'SpreadElement') {
      found.push(makingsOf(property.argument, [step, ...rest], home));
      isThere = true;
    } else if (!('name' in step) || name === undefined || name === step.name) {
      found.push(makingsOf(property.value, rest, home));
      if ('name' in step && name === step.name) return all(found);
    }
  }
  return all([...found, isThere ? [] : ['absent']]);
}

const MADE_BY: Partial<Record<string, Making>> = {
  Set: 'set',
  Map: 'map',
  'Object.fromEntries': 'object',
  structuredClone: 'clone',
};

function makingsOfNew(node: Node, home?: Place): Makings {
  if (node.type === 'ArrayExpression') return ['array'];
  if (node.type === 'RestElement') return [node.parent.type === 'ObjectPattern' ? 'object' : 'array'];
  if (node.type === 'ObjectExpression') {
    // A getter or a conversion can hand out the object or a field, by way of `this`, and a prototype can lend one.
    const isPlain = node.properties.every(
      property =>
        property.type !== 'Property' ||
        (property.kind === 'init' &&
          !/^(?:toJSON|toString|valueOf)$/.test(keyName(property) ?? '') &&
          (property.computed || keyName(property) !== '__proto__')),
    );
    return isPlain ? ['object'] : undefined;
  }
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return undefined;
  const builtIn = builtInCalled(node) ?? '';
  const [first, ...others] = node.arguments;
  if (builtIn === 'Object.create') return first && others.length === 0 && isNullish(first) ? ['bare'] : undefined;
  if (builtIn === 'Array' && node.arguments.length === 1) return undefined;
  if (MAKERS.has(builtIn)) return [MADE_BY[builtIn] ?? 'array'];
  if (builtIn === 'Object.assign') {
    const merged = others.filter(other => !isHome(other, [], home));
    return first && all([makingsOf(first, [], home), merged.map((other): Part => ({ kind: 'items', node: other }))]);
  }
  const method = methodCall(node);
  if (method) {
    const receiver = present(shapeOf(method.receiver));
    if (method.name === 'fill' && builtInCalled(unwrap(method.receiver)) === 'Array') return ['array'];
    if (method.name === 'split' && is(receiver, 'string')) return ['array'];
    if (is(receiver, 'array', 'set', 'map')) {
      if (CHAINING.has(method.name)) return makingsOf(method.receiver);
      return COPIERS.has(method.name) && !extendsArray(fileOf(node)) ? ['array'] : undefined;
    }
  }
  const helper = helperCallAt(node);
  if (helper?.does === 'assoc') return ['object'];
  // fp-ts returns one operand of `concat` when the other is empty.
  if (helper)
    return /^(?:append|prepend|flatConcat|empty)$/.test(helper.does) ||
      (helper.does === 'concat' && helper.package !== 'fp-ts')
      ? ['array']
      : undefined;
  const fn = node.type === 'CallExpression' ? functionOf(node.callee) : undefined;
  return fn && makingsOfResult(fn);
}

function isHome(node: Node, path: Step[], home: Place | undefined): boolean {
  const isAt = (place: Place | undefined) =>
    home !== undefined && place?.root === home.root && isAlike([...place.path, ...path], home.path);
  return isAt(placeOf(node)) || isAt(placeOf(node, true));
}

/** How the collection at `path` inside a value is made, if it is new, absent, or the one that already lives at `home`. */
export function makingsOf(expression: Node, path: Step[] = [], home?: Place): Makings {
  const node = unwrap(expression);
  return deeper<Makings>(undefined, () => {
    const inner = (value: Node) => makingsOf(value, path, home);
    if (isNullish(node)) return ['absent'];
    if (node.type === 'ConditionalExpression') return all([inner(node.consequent), inner(node.alternate)]);
    if (node.type === 'LogicalExpression') {
      const isReplaced = (making: Making) => making === 'absent' && node.operator !== '&&' && path.length === 0;
      return all([inner(node.left)?.filter(making => !isReplaced(making)), inner(node.right)]);
    }
    if (isHome(node, path, home)) return [];
    const method = home && methodCall(node);
    const isMadeFromHome = method && (CHAINING.has(method.name) || (method.name === 'concat' && path.length === 0));
    if (isMadeFromHome && isHome(method.receiver, path, home)) return [];
    const variable = variableOf(node);
    const rest = variable?.identifiers[0]?.parent;
    const value = rest?.type === 'RestElement' && !isReassigned(variable!) ? rest : constantOf(node);
    if (value) {
      const changes = contains(value, node) ? undefined : handedOver(node, path, home);
      return changes && all([changes, inner(value)]);
    }
    const [step, ...others] = path;
    return step ? makingsInside(node, step, others, home) : makingsOfNew(node, home);
  });
}

export function isFresh(expression: Node, path: Step[] = [], home?: Place): boolean {
  return makingsOf(expression, path, home) !== undefined;
}

/** Whether two paths differ at most in their keys. That a bucket stays under its own key is checked where it is read. */
function isAlike(a: readonly Step[], b: readonly Step[]): boolean {
  return (
    a.length === b.length &&
    a.every((step, position) =>
      'name' in step ? 'name' in b[position]! && step.name === b[position].name : 'key' in b[position]!,
    )
  );
}

/** Whether a write to an array is one that a copy of it keeps. */
export function isElementWrite(write: Part): boolean {
  const name = keyName(write.node);
  return (
    write.kind === 'entry' && (name === undefined ? is(shapeOf(write.key), 'number') : /^(?:length|\d+)$/.test(name))
  );
}

/** Whether a copy can stand in for an array: it is fresh, and has no properties beside its elements. */
export function equalsItsCopy(array: Node): boolean {
  return isFresh(array) && makingsOf(array)!.every(making => typeof making === 'string' || isElementWrite(making));
}
