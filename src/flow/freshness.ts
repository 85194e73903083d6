// Whether an expression gives a collection that nobody else holds.
import { helperCallAt } from '../lists/calls.ts';
import { isFunction, isNullish, keyName, methodCall, unwrap, type FunctionNode, type Node } from '../syntax/ast.ts';
import { fileOf } from '../syntax/file.ts';
import { deeper, memoRecursive } from '../syntax/memo.ts';
import { builtInCalled, constantOf, homeOf, isPublic, isReassigned, readsOf, variableOf } from '../syntax/scope.ts';
import { ancestorsBelow, contains, functionAround, precedes, resultsOf, statementAround } from '../syntax/tree.ts';
import { CHAINING, COPIERS, MAKERS } from '../values/built-ins.ts';
import { functionOf } from '../values/definitions.ts';
import { extendsArray } from '../values/evidence.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, present } from '../values/shape.ts';
import { placeOf, type Place, type Step } from './place.ts';
import { isInIteration, repetitionsAround } from './repetition.ts';
import { usesAt, type Use } from './uses.ts';

const returnsFresh: (fn: FunctionNode) => boolean = memoRecursive(
  false,
  (fn: FunctionNode) => !fn.async && !fn.generator && resultsOf(fn).every(result => result === null || isFresh(result)),
);

/** Whether this read is the last use of a constant, and the only one that lets its value go. */
function isHandedOver(read: Node, path: Step[], home: Place | undefined): boolean {
  const variable = variableOf(read)!;
  const binding = variable.identifiers[0]!;
  const isRepeated =
    repetitionsAround(read).some(repetition => !isInIteration(repetition, binding)) &&
    read.parent?.type !== 'ReturnStatement';
  if (isPublic(variable) || isRepeated || (functionAround(read) ?? homeOf(variable)) !== homeOf(variable)) return false;
  // Of two `return` statements only one runs, unless a `finally` block holds the other.
  const isInOwnReturn = (node: Node) =>
    statementAround(node).type === 'ReturnStatement' &&
    functionAround(node) === homeOf(variable) &&
    !ancestorsBelow(node, homeOf(variable)).some(({ type }) => type === 'TryStatement');
  const origin = home ?? { root: variable, path };
  return readsOf(variable).every(other => {
    if (other === read) return true;
    const isDeferred =
      functionAround(other) !== functionAround(read) &&
      !repetitionsAround(other).some(({ repeated }) => functionAround(repeated) === functionAround(read));
    if (!isDeferred && isInOwnReturn(other) && isInOwnReturn(read) && statementAround(other) !== statementAround(read))
      return true;
    // A fold reads its source, and runs its reducer, after it has been given its seed.
    const runsLater = repetitionsAround(other).some(({ node }) => contains(node, read));
    const isOver = (use: Use) =>
      use.kind === 'read'
        ? (use.heldUntil ?? 0) <= read.range[0]
        : use.kind !== 'escape' && (use.kind !== 'store' || isFresh(use.value, use.path, home));
    return (
      !isDeferred &&
      precedes(other, read) &&
      !(runsLater && functionAround(other) !== functionAround(read)) &&
      usesAt(other, path, origin).every(isOver)
    );
  });
}

function holdsFresh(node: Node, step: Step, rest: Step[], home: Place | undefined): boolean {
  if (node.type === 'ArrayExpression') {
    const elements = 'name' in step ? [node.elements[Number(step.name)]] : node.elements;
    return (
      node.elements.every(element => element?.type !== 'SpreadElement') &&
      elements.every(element => !element || isFresh(element, rest, home))
    );
  }
  if (node.type !== 'ObjectExpression') {
    const builtIn = builtInCalled(node);
    const method = methodCall(node);
    const isMapped = method?.name === 'map' && is(shapeOf(method.receiver), 'array');
    const maker = builtIn === 'Array.from' ? method?.args[1] : isMapped ? method.args[0] : undefined;
    if (isFunction(maker)) return rest.length === 0 && returnsFresh(maker);
    if (builtIn === 'Object.create') return isNew(node);
    return builtIn === 'Map' && 'arguments' in node && node.arguments.length === 0;
  }
  // A getter can hand out any field, by way of `this`.
  if (node.properties.some(property => property.type === 'Property' && property.kind !== 'init')) return false;
  for (const property of node.properties.toReversed()) {
    const name = keyName(property);
    if (property.type === 'SpreadElement') {
      if (!isFresh(property.argument, [step, ...rest], home)) return false;
    } else if (!('name' in step) || name === undefined || name === step.name) {
      if (!isFresh(property.value, rest, home)) return false;
      if ('name' in step && name === step.name) return true;
    }
  }
  return true;
}

function isNew(node: Node): boolean {
  if (node.type === 'ArrayExpression' || node.type === 'RestElement') return true;
  if (node.type === 'ObjectExpression')
    return node.properties.every(
      property =>
        property.type !== 'Property' ||
        (property.kind === 'init' && (property.computed || keyName(property) !== '__proto__')),
    );
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return false;
  const builtIn = builtInCalled(node) ?? '';
  if (builtIn === 'Object.create') return node.arguments.length === 1 && isNullish(node.arguments[0]!);
  if (builtIn === 'Array') return node.arguments.length !== 1;
  if (MAKERS.has(builtIn)) return true;
  if (builtIn === 'Object.assign') return node.arguments[0] !== undefined && isFresh(node.arguments[0]);
  const method = methodCall(node);
  if (method) {
    const receiver = present(shapeOf(method.receiver));
    if (method.name === 'fill' && builtInCalled(unwrap(method.receiver)) === 'Array') return true;
    if (method.name === 'split' && is(receiver, 'string')) return true;
    if (is(receiver, 'array', 'set', 'map'))
      return (
        (COPIERS.has(method.name) && !extendsArray(fileOf(node))) ||
        (CHAINING.has(method.name) && isFresh(method.receiver))
      );
  }
  const helper = helperCallAt(node);
  // fp-ts returns one operand of `concat` when the other is empty.
  if (helper)
    return (
      /^(?:append|prepend|flatConcat|assoc|empty)$/.test(helper.does) ||
      (helper.does === 'concat' && helper.package !== 'fp-ts')
    );
  const fn = node.type === 'CallExpression' ? functionOf(node.callee) : undefined;
  return fn !== undefined && returnsFresh(fn);
}

/** Whether the collection at `path` inside a value is new, absent, or the one that already lives at `home`. */
export function isFresh(expression: Node, path: Step[] = [], home?: Place): boolean {
  const node = unwrap(expression);
  return deeper(false, () => {
    if (isNullish(node)) return true;
    if (node.type === 'ConditionalExpression')
      return isFresh(node.consequent, path, home) && isFresh(node.alternate, path, home);
    if (node.type === 'LogicalExpression') return isFresh(node.left, path, home) && isFresh(node.right, path, home);
    const isHome = (place: Place | undefined) =>
      home !== undefined && place?.root === home.root && isAlike([...place.path, ...path], home.path);
    if (isHome(placeOf(node)) || isHome(placeOf(node, true))) return true;
    const method = home && methodCall(node);
    const isMadeFromHome = method && (CHAINING.has(method.name) || (method.name === 'concat' && path.length === 0));
    if (isMadeFromHome && isHome(placeOf(method.receiver))) return true;
    if (
      home &&
      builtInCalled(node) === 'Object.assign' &&
      'arguments' in node &&
      node.arguments[0] &&
      isHome(placeOf(node.arguments[0]))
    )
      return true;
    const variable = variableOf(node);
    if (variable?.identifiers[0]?.parent.type === 'RestElement')
      return path.length === 0 && !isReassigned(variable) && isHandedOver(node, path, home);
    const value = constantOf(node);
    if (value) return !contains(value, node) && isHandedOver(node, path, home) && isFresh(value, path, home);
    const [step, ...rest] = path;
    return step ? holdsFresh(node, step, rest, home) : isNew(node);
  });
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
