// What a literal, or an operand of `concat`, contributes to the collection that is built from it.
import { calledName, keyName, methodCall, type Member, type Node, type Of } from '../syntax/ast.ts';
import { isSame } from '../syntax/same.ts';
import { resolved } from '../syntax/scope.ts';
import { maySpreadInConcat } from '../values/evidence.ts';
import { shapeOf } from '../values/shape-of.ts';
import { elementOf, is, type Variant } from '../values/shape.ts';
import { mayBeAbsentHere } from './missing-values.ts';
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

/** Whether a lookup follows a test that its key is there. */
function isKnownPresent(lookup: Member): boolean {
  const isTest = (test: Node) => {
    if (test.type === 'BinaryExpression')
      return test.operator === 'in' && isSame(test.left, lookup.property) && isSame(test.right, lookup.object);
    if (test.type !== 'CallExpression') return isSame(test, lookup);
    const [owner, key] = test.arguments;
    const name = calledName(test) === 'call' ? keyName(methodCall(test)?.receiver ?? test) : calledName(test);
    return (
      /^hasOwn/.test(name ?? '') && !!owner && !!key && isSame(owner, lookup.object) && isSame(key, lookup.property)
    );
  };
  return isShownByTest(lookup, (test, outcome) => settlesPart(test, outcome, (part, holds) => holds && isTest(part)));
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
  const isList = isArray || (is(shape, 'array') && (isThere || !mayBeAbsentHere(node)));
  return [{ kind: isList ? 'items' : maySpreadInConcat(node, shape) ? 'either' : 'item', node }];
}

/** The parts of one branch of a conditional that is spread, or given to `concat`. */
export function partsOfBranch({ kind }: Part, branch: Node): Part[] {
  return partsOfOperand(branch, kind === 'items');
}
