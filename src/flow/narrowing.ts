// Where TypeScript learns more about an expression from a test. Moving code away from the test loses that.
// Only spelling is looked at, so that code which is no part of any file can be asked about too.
import {
  calledName,
  callOf,
  consumerOf,
  isCondition,
  isFunction,
  isNullish,
  isWrapper,
  keyName,
  numberOf,
  statementsOf,
  unwrap,
  wrapped,
  type Node,
} from '../syntax/ast.ts';
import { comparisonOf } from '../syntax/comparison.ts';
import { memo } from '../syntax/memo.ts';
import { indexFrom, itself, siblingsOf } from '../syntax/tree.ts';

export function isConstant(node: Node): boolean {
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
export function testsBefore(node: Node, crossesFunctions: boolean): Node[] {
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

export function leaves(statement: Node | null): boolean {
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
