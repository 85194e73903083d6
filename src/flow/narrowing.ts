// Where TypeScript learns more about an expression from a test. Moving code away from the test loses that.
// Only spelling is looked at, so that code which is no part of any file can be asked about too.
import {
  calledName,
  callOf,
  consumerOf,
  isCondition,
  isFunction,
  isLoop,
  isNullish,
  isSuspension,
  isWrapper,
  isWritten,
  keyName,
  methodCall,
  numberOf,
  statementsOf,
  unwrap,
  wrapped,
  type Node,
} from '../syntax/ast.ts';
import { comparisonOf } from '../syntax/comparison.ts';
import { fileOf } from '../syntax/file.ts';
import { deeper, memo } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import { builtInCalled, reassignmentsOf, referencedBy, type Variable } from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import {
  ancestorsBelow,
  contains,
  descendants,
  functionAround,
  indexFrom,
  itself,
  nodesMentioning,
  precedes,
  siblingsOf,
  within,
} from '../syntax/tree.ts';
import { isPureFunction } from '../values/built-ins.ts';
import { areExclusive } from './tail-position.ts';

function isConstant(node: Node): boolean {
  const isEnumMember =
    node.type === 'MemberExpression' && node.object.type === 'Identifier' && /^[A-Z]/.test(node.object.name);
  return (
    isEnumMember ||
    (node.type === 'Literal' && !isNullish(node)) ||
    (node.type === 'Identifier' && /^[A-Z][A-Z_]+$/.test(node.name))
  );
}

/** Whether a value decides which code runs next. */
function decides(value: Node): boolean {
  const parent = consumerOf(value);
  return isCondition(value) || (parent.type === 'LogicalExpression' && parent.left === wrapped(value));
}

/** What a mention of an expression is tested for: whether it is there at all, or which of several types it has. */
export function testAt(mention: Node): 'presence' | 'type' | undefined {
  const parent = consumerOf(mention);
  const comparison = comparisonOf(mention);
  if (comparison) {
    if (isNullish(comparison.other)) return 'presence';
    return comparison.relation.endsWith('==') &&
      isConstant(comparison.other) &&
      numberOf(comparison.other) === undefined
      ? 'type'
      : undefined;
  }
  if (decides(mention)) return 'presence';
  if (parent.type === 'SwitchStatement') return 'type';
  if (parent.type === 'UnaryExpression') return parent.operator === 'typeof' ? 'type' : undefined;
  if (parent.type === 'BinaryExpression')
    return parent.operator === (parent.left === wrapped(mention) ? 'instanceof' : 'in') ? 'type' : undefined;
  if (parent.type === 'CallExpression')
    return /^(?:is|has)[A-Z]/.test(calledName(parent) ?? '') && decides(parent) && parent.callee !== wrapped(mention)
      ? 'type'
      : undefined;
  if (parent.type !== 'MemberExpression' || parent.object !== wrapped(mention)) return undefined;
  const tag = comparisonOf(parent);
  const call = callOf(parent);
  const isDiscriminated =
    consumerOf(parent).type === 'SwitchStatement' ||
    (tag !== undefined && tag.relation.endsWith('==') && isConstant(tag.other) && keyName(parent) !== 'length') ||
    (call !== undefined && /^is[A-Z]/.test(keyName(parent) ?? '') && decides(call));
  return isDiscriminated ? 'type' : parent.optional ? 'presence' : undefined;
}

/** How a reference that TypeScript can narrow is spelled. `items[0]` is one, but `items[i]` is not. */
function spellingOf(reference: Node): string | undefined {
  const keys: string[] = [];
  let node = unwrap(reference);
  for (; node.type === 'MemberExpression'; node = unwrap(node.object)) {
    const key = keyName(node);
    if (key === undefined) return undefined;
    keys.push(key);
  }
  return node.type === 'ThisExpression' || node.type === 'Identifier'
    ? [...keys, 'name' in node ? node.name : 'this'].join()
    : undefined;
}

/** Only the nearest guards of each block are looked at, so that a huge function stays linear. */
const MOST_GUARDS = 64;

/** The tests whose outcome is known to the statements after them. */
const guardsAmong = memo((statements: readonly Node[]): Node[] =>
  statements.flatMap(statement => {
    if (statement.type === 'WhileStatement' || statement.type === 'ForStatement') return statement.test ?? [];
    const tests: Node[] = [];
    for (let each: Node | null = statement; each?.type === 'IfStatement'; each = each.alternate)
      if (leaves(each.consequent) || leaves(each.alternate)) tests.push(each.test);
    return tests;
  }),
);

/** The tests whose outcome is known where a node is evaluated. */
function testsBefore(node: Node, crossesFunctions: boolean): Node[] {
  const tests: (Node | null)[] = [];
  for (
    let inner = node, outer = node.parent;
    outer && (crossesFunctions || !isFunction(outer));
    inner = outer, outer = outer.parent
  ) {
    if (outer.type === 'LogicalExpression' && inner === outer.right) tests.push(outer.left);
    else if (outer.type === 'SwitchStatement' && inner !== outer.discriminant) tests.push(outer.discriminant);
    else if (
      'test' in outer &&
      outer.type !== 'SwitchCase' &&
      outer.type !== 'DoWhileStatement' &&
      inner !== outer.test
    )
      tests.push(outer.test);
    const guards = guardsAmong(siblingsOf(inner) ?? []);
    const end = indexFrom(guards, inner.range[0], itself);
    tests.push(...guards.slice(Math.max(0, end - MOST_GUARDS), end));
  }
  return tests.filter(test => test !== null);
}

function leaves(statement: Node | null): boolean {
  const last = statement && statementsOf(statement).at(-1);
  return /^(?:Return|Throw|Break|Continue)Statement$/.test(last?.type ?? '');
}

function operandsIn(test: Node): Node[] {
  const operands = [test];
  for (const node of operands) {
    if (isWrapper(node)) operands.push(node.expression);
    else if (node.type === 'LogicalExpression' || node.type === 'BinaryExpression')
      operands.push(node.left, node.right);
    else if (node.type === 'UnaryExpression') operands.push(node.argument);
    else if (node.type === 'MemberExpression') operands.push(node.object);
    else if (node.type === 'CallExpression') operands.push(node.callee, ...node.arguments.slice(0, 2));
  }
  return operands;
}

/** The operands of the tests that are decided before a node. */
export function testedBefore(node: Node, crossesFunctions = false): Node[] {
  return testsBefore(node, crossesFunctions).flatMap(operandsIn);
}

/** Whether a test that is decided before a statement mentions a path, or reads a property from it. */
export function isTestedBefore(path: Node, statement: Node): boolean {
  const spelling = spellingOf(path);
  return testedBefore(statement, true).some(operand => spellingOf(operand) === spelling);
}

export interface Narrowing {
  /** How many properties further than the expression the narrowed reference reads. */
  depth: number;
  /** The same reference in the test. */
  mention: Node;
}

/** The tests in its own function that narrow an expression, or a property that is read from it on the spot. */
export function narrowingsOf(expression: Node, crossesFunctions = false): Narrowing[] {
  const mentions = testedBefore(expression, crossesFunctions).filter(mention => !isWrapper(mention) && testAt(mention));
  const found: Narrowing[] = [];
  for (let node = expression, depth = 0; mentions.length > 0; node = consumerOf(node), depth++) {
    const spelling = spellingOf(node);
    if (spelling === undefined) break;
    for (const mention of mentions) if (spellingOf(mention) === spelling) found.push({ depth, mention });
    const member = consumerOf(node);
    if (member.type !== 'MemberExpression' || member.object !== wrapped(node)) break;
  }
  return found;
}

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
    const isArrayTest = node.type === 'CallExpression' && calledName(node) === 'isArray';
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
  const [file, owners, names] = [fileOf(value), [] as Node[], [] as string[]];
  for (let node = unwrap(value); node.type === 'MemberExpression'; node = unwrap(node.object)) {
    owners.push(node.object);
    names.push(keyName(node) ?? '');
  }
  if (owners.length === 0) return false;
  const between = stretchBetween(test, value);
  const isOwner = (node: Node | undefined) => node !== undefined && owners.some(owner => isSame(owner, node));
  const writes = names.flatMap(name =>
    nodesMentioning(file, name).filter(
      node => node.type === 'MemberExpression' && keyName(node) === name && isWritten(node),
    ),
  );
  const mayClear = (node: Node) => {
    const target = node.type === 'AssignmentExpression' ? node.left : node.type === 'UnaryExpression' && node.argument;
    if (target) return target.type === 'MemberExpression' && keyName(target) === undefined && isOwner(target.object);
    if (node.type !== 'CallExpression') return isSuspension(node);
    const isGivenOwner = [methodCall(node)?.receiver, ...node.arguments].some(isOwner);
    return !isPureFunction(builtInCalled(node)) && (isGivenOwner || (writes.length > 0 && !builtInCalled(node)));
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
