// What the outcome of a test shows of a value at run time, and for how long that holds.
import {
  consumerOf,
  isLoop,
  isNullish,
  isSuspension,
  isWritten,
  keyName,
  methodCall,
  unwrap,
  type Member,
  type Node,
} from '../syntax/ast.ts';
import { membersNamed } from '../syntax/fields.ts';
import { fileOf } from '../syntax/file.ts';
import { deeper } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import { builtInCalled, reassignmentsOf, referencedBy, resolved, type Variable } from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import {
  ancestorsBelow,
  contains,
  descendants,
  functionAround,
  itself,
  nodesMentioning,
  precedes,
  siblingsOf,
  within,
} from '../syntax/tree.ts';
import { isPureFunction } from '../values/built-ins.ts';
import { unnamedWritesIn } from '../values/unnamed-writes.ts';
import { isConstant, leaves, testsBefore } from './narrowing.ts';
import { areExclusive } from './tail-position.ts';

/** Whether the outcome of a test settles some part of it in a way that `shows` something. */
export function settlesPart(test: Node, outcome: boolean, shows: (part: Node, outcome: boolean) => boolean): boolean {
  const node = unwrap(test);
  if (node.type === 'UnaryExpression' && node.operator === '!') return settlesPart(node.argument, !outcome, shows);
  if (node.type !== 'LogicalExpression') return shows(node, outcome);
  const isDecided = node.operator === (outcome ? '&&' : '||');
  return isDecided && [node.left, node.right].some(side => deeper(false, () => settlesPart(side, outcome, shows)));
}

/** Whether a value cannot be `missing` once a test without `!`, `&&` or `||` has had that outcome. */
function excludes(node: Node, outcome: boolean, value: Node, missing: null | undefined): boolean {
  const isValue = (side: Node): boolean => {
    const inner = unwrap(side);
    const owner = inner.type === 'MemberExpression' ? inner.object : methodCall(inner)?.receiver;
    return isSame(inner, value) || (owner !== undefined && deeper(false, () => isValue(owner)));
  };
  if (node.type !== 'BinaryExpression') {
    const isArrayTest = node.type === 'CallExpression' && builtInCalled(node) === 'Array.isArray';
    return outcome && isValue(isArrayTest ? (node.arguments[0] ?? node) : node);
  }
  if (node.operator === 'instanceof') return outcome && isValue(node.left);
  if (!/^[=!]=/.test(node.operator)) return false;
  const isEqual = outcome === node.operator.startsWith('=');
  const [side, other] =
    isConstant(node.left) || isNullish(node.left) ? [node.right, node.left] : [node.left, node.right];
  if (side.type === 'UnaryExpression' && side.operator === 'typeof' && other.type === 'Literal') {
    const isOfMissing = other.value === (missing === null ? 'object' : 'undefined');
    return isSame(side.argument, value) && isEqual !== isOfMissing;
  }
  if (!isNullish(other)) return isEqual && other.type === 'Literal' && isValue(side);
  if (isEqual) return false;
  return node.operator.length === 2
    ? isValue(side)
    : isSame(side, value) && (other.type === 'Literal') === (missing === null);
}

/** Whether the outcome of some test before `at` in its function, with no assignment since, `shows` something of a value. */
export function isShownByTest(value: Node, shows: (test: Node, outcome: boolean) => boolean, at = value): boolean {
  const outcomeOf = (test: Node): boolean | undefined => {
    const owner = test.parent!;
    if (owner.type === 'LogicalExpression') return owner.operator === '??' ? undefined : owner.operator === '&&';
    if (owner.type === 'WhileStatement' || owner.type === 'ForStatement')
      return contains(owner, at) && !precedes(at, test) ? true : undefined;
    if (owner.type !== 'IfStatement' && owner.type !== 'ConditionalExpression') return undefined;
    if (contains(owner, at)) return contains(owner.consequent, at);
    return siblingsOf(owner) ? !leaves(owner.consequent) : undefined;
  };
  return testsBefore(at, false).some(test => {
    const outcome = outcomeOf(test);
    return (
      outcome !== undefined &&
      shows(test, outcome) &&
      !mayBeAssignedSince(test, value) &&
      !mayBeClearedSince(test, value)
    );
  });
}

/** The code that may run after a test and before a later node. What follows the node in a loop comes before its next run. */
function stretchBetween(test: Node, value: Node) {
  const loop = ancestorsBelow(value, undefined).findLast(outer => isLoop(outer) && precedes(test, outer));
  const span = { range: [test.range[1], loop ? loop.range[1] : value.range[0]] };
  const holds = (node: Node) =>
    (loop !== undefined && contains(loop, node)) ||
    (precedes(test, node) && precedes(node, value) && !areExclusive(node, value));
  const some = (lists: readonly (readonly Node[])[], is: (node: Node) => boolean) =>
    lists.some(nodes => within(nodes, span, itself).some(node => is(node) && holds(node)));
  return { holds, some };
}

/** Whether another function assigns a variable, and may run between a test and a later read. */
export function mayBeAssignedByCall(variable: Variable, test: Node, read: Node): boolean {
  const others = reassignmentsOf(variable).filter(write => functionAround(write) !== functionAround(read));
  if (others.length === 0) return false;
  const file = fileOf(read);
  // The function that declares it goes on only while this one waits.
  const isCallable = others.some(write => functionAround(write) !== functionAround(variable.identifiers[0] ?? write));
  return stretchBetween(test, read).some(
    [isCallable ? surveyOf(file).calls : [], ...['await', 'yield'].map(word => nodesMentioning(file, word))],
    node => (node.type === 'CallExpression' ? isCallable && !isPureFunction(builtInCalled(node)) : isSuspension(node)),
  );
}

/** Whether a variable in a path, or in one of its keys, may have been assigned since a test. */
function mayBeAssignedSince(test: Node, value: Node): boolean {
  const { holds } = stretchBetween(test, value);
  return descendants(value)
    .flatMap(node => referencedBy(node) ?? [])
    .some(
      variable =>
        reassignmentsOf(variable).some(write => holds(consumerOf(write))) || mayBeAssignedByCall(variable, test, value),
    );
}

/** Whether a field, or one on the way to it, may have been assigned since a test: in sight, by a call, or during a wait. */
export function mayBeClearedSince(test: Node, value: Node): boolean {
  const [file, path] = [fileOf(value), [] as Member[]];
  for (let node = unwrap(value); node.type === 'MemberExpression'; node = unwrap(node.object)) path.push(node);
  if (path.length === 0) return false;
  const between = stretchBetween(test, value);
  const isOwner = (node: Node | undefined) =>
    node !== undefined && path.some(({ object }) => isSame(object, node) || resolved(object) === resolved(node));
  const writes = path.flatMap(member => membersNamed(member, keyName(member))).filter(isWritten);
  const isWrittenElsewhere = () =>
    writes.length > 0 ||
    unnamedWritesIn(file).some(({ object }) => isOwner(object) && functionAround(object) !== functionAround(value));
  const mayClear = (node: Node) => {
    const target = node.type === 'AssignmentExpression' ? node.left : node.type === 'UnaryExpression' && node.argument;
    if (target)
      return target.type === 'MemberExpression' && (keyName(target) ?? 'length') === 'length' && isOwner(target.object);
    if (node.type !== 'CallExpression') return isSuspension(node);
    const isGivenOwner = [methodCall(node)?.receiver, ...node.arguments].some(isOwner);
    return !isPureFunction(builtInCalled(node)) && (isGivenOwner || (!builtInCalled(node) && isWrittenElsewhere()));
  };
  const { calls, assignments } = surveyOf(file);
  const others = ['delete', 'await', 'yield'].map(word => nodesMentioning(file, word));
  return (
    writes.some(write => between.holds(consumerOf(write))) || between.some([calls, assignments, ...others], mayClear)
  );
}

/** Whether the tests in its own function show that a value is not null, or that it is not undefined. */
export function isRuledOut(value: Node, missing: null | undefined, at = value): boolean {
  return isShownByTest(value, (test, outcome) => rulesOut(test, outcome, value, missing), at);
}

export function rulesOut(test: Node, outcome: boolean, value: Node, missing: null | undefined): boolean {
  return settlesPart(test, outcome, (part, holds) => excludes(part, holds, value, missing));
}

/** Whether the tests in its own function show that `typeof` does not give `type` for a value. */
export function isRuledOutByType(value: Node, type: string): boolean {
  const excludesType = (part: Node, holds: boolean) => {
    if (part.type !== 'BinaryExpression' || !/^[=!]=/.test(part.operator)) return false;
    const { left, right } = part;
    const asks = left.type === 'UnaryExpression' && left.operator === 'typeof' && isSame(left.argument, value);
    return asks && right.type === 'Literal' && (holds === part.operator.startsWith('=')) !== (right.value === type);
  };
  return isShownByTest(value, (test, outcome) => settlesPart(test, outcome, excludesType));
}

/** Whether the tests in its own function show that a value equals a constant, or, if `isBoolean`, which of the two it is. */
export function isPinned(value: Node, isBoolean: boolean): boolean {
  const pins = (part: Node, holds: boolean) => {
    if (part.type !== 'BinaryExpression') return isBoolean && isSame(part, value);
    const sides = [part.left, part.right];
    return (
      /^[=!]=/.test(part.operator) &&
      (isBoolean || holds === part.operator.startsWith('=')) &&
      sides.some(isConstant) &&
      sides.some(side => isSame(side, value))
    );
  };
  return isShownByTest(value, (test, outcome) => settlesPart(test, outcome, pins));
}
