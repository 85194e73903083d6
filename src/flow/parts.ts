// What a literal, or an operand of `concat`, contributes to the collection that is built from it.
import { calledName, keyName, methodCall, type Member, type Node, type Of } from '../syntax/ast.ts';
import { deeper } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import { builtInCalled, resolved } from '../syntax/scope.ts';
import { mayBeMissingFrom } from '../values/absence.ts';
import { maySpreadInConcat } from '../values/evidence.ts';
import { mayBeInheritedKey } from '../values/key-names.ts';
import { shapeOf } from '../values/shape-of.ts';
import { elementOf, is, present, type Variant } from '../values/shape.ts';
import { mayBeAbsentHere, mayHoldAbsent } from './missing-values.ts';
import { testedShapeOf } from './presence.ts';
import { isShownByTest, settlesPart } from './shown-by-tests.ts';

export type Collection = 'array' | 'object' | 'set' | 'map';

export type Part =
  /** `either` is an operand of `concat` that may be an array or an element. `other` is anything that no fix handles. */
  | { kind: 'item' | 'items' | 'either' | 'other'; node: Node }
  /** `node` is the property, where the entry is written as one. */
  | { kind: 'entry'; node: Node; key: Node; value: Node };

/** The expressions that a part evaluates. */
export function operandsOf(part: Part): Node[] {
  return part.kind === 'entry' ? [part.key, part.value] : [part.node];
}

export function partsOfArray(array: Of<'ArrayExpression'>): Part[] {
  return array.elements.map((element): Part => {
    if (!element) return { kind: 'other', node: array };
    return element.type === 'SpreadElement'
      ? { kind: 'items', node: element.argument }
      : { kind: 'item', node: element };
  });
}

export function partsOfObject({ properties }: Of<'ObjectExpression'>): Part[] {
  return properties.map((node): Part => {
    if (node.type === 'SpreadElement') return { kind: 'items', node: node.argument };
    const setsPrototype =
      !node.computed && (node.key.type === 'Identifier' ? node.key.name : node.key.value) === '__proto__';
    return node.kind !== 'init' || node.method || setsPrototype
      ? { kind: 'other', node }
      : { kind: 'entry', node, key: node.key, value: node.value };
  });
}

function asksForOwnKey(test: Node, { object, property }: Member): boolean {
  if (test.type !== 'CallExpression') return false;
  const [owner, key] = test.arguments;
  const name = calledName(test) === 'call' ? keyName(methodCall(test)?.receiver ?? test) : calledName(test);
  return /^hasOwn/.test(name ?? '') && !!owner && !!key && isSame(owner, object) && isSame(key, property);
}

function followsTest(lookup: Member, isTest: (test: Node) => boolean): boolean {
  return isShownByTest(lookup, (test, outcome) => settlesPart(test, outcome, (part, holds) => holds && isTest(part)));
}

/** Whether a lookup follows a test of its value, or of its key in an object that holds nothing missing. */
function isKnownPresent(lookup: Member): boolean {
  const asksForKey = (test: Node) =>
    test.type === 'BinaryExpression'
      ? test.operator === 'in' && isSame(test.left, lookup.property) && isSame(test.right, lookup.object)
      : asksForOwnKey(test, lookup);
  return (
    followsTest(lookup, test => isSame(test, lookup)) ||
    (followsTest(lookup, asksForKey) && !mayHoldAbsent(lookup.object))
  );
}

/** Whether a value may be what a record inherits, such as its `constructor`, whatever the record's type says. */
export function mayBeInherited(value: Node): boolean {
  const node = resolved(value);
  if (node.type === 'LogicalExpression') return deeper(true, () => [node.left, node.right].some(mayBeInherited));
  return (
    node.type === 'MemberExpression' &&
    keyName(node) === undefined &&
    is(present(shapeOf(node.object)), 'object') &&
    builtInCalled(resolved(node.object)) !== 'Object.create' &&
    mayBeMissingFrom(node) &&
    mayBeInheritedKey(node.property) &&
    !followsTest(node, test => asksForOwnKey(test, node))
  );
}

/** Whether a value may be an object that `concat` spreads, and `flat` does not. */
export function mayBeSpreadable(value: Node): boolean {
  const others = shapeOf(value).filter(({ kind }) => kind !== 'array');
  const objects = others.map((variant): Variant => (variant.kind === 'unknown' ? { kind: 'object' } : variant));
  return objects.length > 0 && maySpreadInConcat(value, objects);
}

/** An operand of `concat`, which spreads an array and keeps anything else whole. */
export function partsOfOperand(node: Node, isArray = false): Part[] {
  if (node.type === 'ArrayExpression') return partsOfArray(node);
  if (node.type === 'SpreadElement') {
    const operands = shapeOf(node.argument);
    const isFlat = is(operands, 'array') && !maySpreadInConcat(node.argument, elementOf(operands));
    return [isFlat ? { kind: 'items', node: node.argument } : { kind: 'other', node }];
  }
  const value = resolved(node);
  const lookup = value.type === 'MemberExpression' && value.computed ? value : undefined;
  const isThere = lookup !== undefined && isKnownPresent(lookup);
  const shape =
    isThere && value === node && keyName(lookup) === undefined
      ? elementOf(shapeOf(lookup.object))
      : testedShapeOf(node);
  // A list may be missing, whatever its type says, and `concat` then adds undefined.
  const isList = isArray || (is(shape, 'array') && (isThere || !mayBeAbsentHere(node)) && !mayBeInherited(node));
  return [{ kind: isList ? 'items' : maySpreadInConcat(node, shape) ? 'either' : 'item', node }];
}

/** The parts of one branch of a conditional that is spread, or given to `concat`. */
export function partsOfBranch({ kind }: Part, branch: Node): Part[] {
  return partsOfOperand(branch, kind === 'items');
}
