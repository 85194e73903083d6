// Whether a test picks elements by equality with something, so that a table could answer it. A test by order, by
// prefix or by pattern needs every element, and there is nothing better to offer.
import { importOf } from '../../project/imports.ts';
import {
  calledName,
  isFunction,
  isNamed,
  methodCall,
  ownerOf,
  parametersOf,
  soleResult,
  statementsOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { deeper, memoRecursive } from '../../syntax/memo.ts';
import { constantOf, reassignmentsIn, referencedBy, resolved, variableOf } from '../../syntax/scope.ts';
import { contains, descendants, resultsOf } from '../../syntax/tree.ts';
import { functionOf } from '../../values/definitions.ts';
import { isBuiltInName, previewer } from '../../values/previews.ts';
import { isArrayRatherThanText } from './long-arrays.ts';

/** Names such as `isEqual`, `sameNode`, `keysMatch` and `Object.is`. */
const EQUALITY =
  /^(?:is|eq|\w*[eE]qual\w*|(?:is|are|has)?[sS]ame\w*|(?:is|are)\w*Same\w*|(?:is|are)?[eE]quivalent\w*|\w+Match(?:es)?|compare[A-Z]\w*|\w*[cC]ompar(?:ator|er))$/;
/** Functions that make a test from a value, as in `propEq(id, 'id')` and `byId(id)`. */
const TEST_MAKERS = /^(?:\w*Eq|equals|matches(?:Property)?|(?:by|has|with)[A-Z]\w*)$/;

const mayCompare = previewer(text => /[=!]==|\.includes\(/.test(text), 0);

/** Whether an expression reads a variable that the scope declares, or the loop counts with. */
function readsElement(expression: Node, scope: Node): boolean {
  return descendants(expression).some(node => {
    const variable = referencedBy(node);
    const binding = variable?.identifiers[0];
    if (!binding || contains(expression, binding)) return false;
    return contains(scope, binding) || reassignmentsIn(variable, scope).length > 0;
  });
}

/** The operands that come from outside, if the others come from the element. */
function outerOperands(operands: readonly Node[], scope: Node): Node[] {
  const outer = operands.filter(operand => !readsElement(operand, scope));
  return outer.length < operands.length ? outer.filter(operand => unwrap(operand).type !== 'Literal') : [];
}

/** Whether a function that is called with an element and something else tests the two for equality. */
function testsEquality(call: Call): boolean {
  const name = calledName(call) ?? '';
  const receiver = methodCall(call)?.receiver;
  if (EQUALITY.test(name)) return true;
  if (receiver && (name === 'includes' || name === 'has')) return name === 'has' || isArrayRatherThanText(receiver);
  const fn =
    isBuiltInName(name) || (importOf(call.callee) && !mayCompare(call.callee)) ? undefined : functionOf(call.callee);
  return fn !== undefined && comparesParameters(fn);
}

const comparesParameters = memoRecursive(false, (fn: FunctionNode): boolean => {
  const [first, second] = parametersOf(fn);
  if (!first || !second) return false;
  return resultsOf(fn).some(result => {
    const sought = result ? soughtBy(result, first, true) : [];
    return sought.some(value => readsElement(value, fn));
  });
});

function soughtByCall(call: Call, scope: Node): Node[] {
  const { name, receiver, args: [test] = [] } = methodCall(call) ?? {};
  // In `item.tags.some(tag => tag.id === id)`, an element has several keys.
  if (name === 'some' && isFunction(test))
    return readsElement(receiver!, scope)
      ? soughtByPredicate(test, true).filter(value => !readsElement(value, scope))
      : [];
  const sought = outerOperands(operandsOf(call), scope);
  // In `ids.includes(item.id)`, the search is that of `ids`.
  const isItselfASearch = /^(?:includes|has)$/.test(calledName(call) ?? '') && !sought.includes(call.arguments[0]!);
  return sought.length > 0 && !isItselfASearch && testsEquality(call) ? sought : [];
}

function operandsOf(call: Call): Node[] {
  const receiver = methodCall(call)?.receiver;
  return receiver && call.arguments.length === 1 ? [receiver, ...call.arguments] : call.arguments;
}

function soughtByComparison({ left, right }: Of<'BinaryExpression'>, scope: Node): Node[] {
  const [call, constant] = unwrap(left).type === 'CallExpression' ? [unwrap(left), right] : [unwrap(right), left];
  const isDifference = constant.type === 'Literal' && (constant.value === 0 || constant.value === '');
  // As in `compare(a, b) === 0`.
  if (call.type === 'CallExpression' && isDifference && /compare|cmp|relative/i.test(calledName(call) ?? ''))
    return outerOperands(operandsOf(call), scope);
  // Equal lengths are only the first step of comparing two lists.
  return ownerOf(left, 'length') && ownerOf(right, 'length') ? [] : outerOperands([left, right], scope);
}

/** The values that an element, which `scope` declares, must equal for `test` to give `answer`. */
function soughtBy(test: Node, scope: Node, answer: boolean): Node[] {
  const node = unwrap(test);
  return deeper([], () => {
    switch (node.type) {
      case 'UnaryExpression':
        return node.operator === '!' ? soughtBy(node.argument, scope, !answer) : [];
      case 'LogicalExpression': {
        const sides = [node.left, node.right].map(side => soughtBy(side, scope, answer));
        const needsBoth = (node.operator === '&&') === answer;
        return needsBoth || sides.every(side => side.length > 0) ? sides.flat() : [];
      }
      case 'ConditionalExpression':
        return soughtByEach([node.consequent, node.alternate], scope, answer);
      case 'BinaryExpression':
        return node.operator.startsWith(answer ? '==' : '!=') ? soughtByComparison(node, scope) : [];
      case 'CallExpression':
        return answer ? soughtByCall(node, scope) : [];
      case 'Identifier': {
        const value = constantOf(node);
        return value && contains(scope, value) ? soughtBy(value, scope, answer) : [];
      }
      default:
        return [];
    }
  });
}

/** The same for alternative results, if all that can give `answer` ask for a match. */
function soughtByEach(results: readonly (Node | null)[], scope: Node, answer: boolean): Node[] {
  const sought = results
    .filter(result => (answer ? !isNothing(result) : result?.type !== 'Literal' || !result.value))
    .map(result => (result ? soughtBy(result, scope, answer) : []));
  return sought.every(each => each.length > 0) ? sought.flat() : [];
}

function isNothing(result: Node | null): boolean {
  return !result || (result.type === 'Literal' && !result.value);
}

/** The same for a chain of `else if`, if every branch asks for a match. */
function soughtByBranches(chain: Node, scope: Node): Node[] {
  const branches: Node[][] = [];
  for (let rest: Node | null = chain; rest; rest = rest.alternate) {
    if (rest.type !== 'IfStatement') return [];
    branches.push(soughtBy(rest.test, scope, true));
  }
  return branches.every(sought => sought.length > 0) ? branches.flat() : [];
}

/** The same for statements that do nothing for an element unless it matches. */
export function soughtByStatements(body: Node, scope: Node): Node[] {
  const statements = statementsOf(body);
  const isSkip = (statement: Node) =>
    (statement.type === 'ContinueStatement' && !statement.label) ||
    (statement.type === 'ReturnStatement' && isFunction(scope) && isNothing(statement.argument));
  const last = statements.findLast(statement => !isSkip(statement));
  for (const statement of statements) {
    if (statement.type === 'VariableDeclaration') continue;
    if (statement.type !== 'IfStatement') break;
    if (statement.alternate) return statement === last ? soughtByBranches(statement, scope) : [];
    const skips = statementsOf(statement.consequent).every(isSkip);
    if (!skips) return statement === last ? soughtBy(statement.test, scope, true) : [];
    const sought = soughtBy(statement.test, scope, false);
    if (sought.length > 0) return sought;
  }
  return [];
}

/** Whether a call gives a predicate that compares an element with its argument. */
function makesTest(call: Call, answer: boolean): boolean {
  if (TEST_MAKERS.test(calledName(call) ?? '')) return answer;
  const maker = importOf(call.callee) ? undefined : functionOf(call.callee);
  const test = maker && soleResult(maker);
  return (
    isFunction(test) && deeper([], () => soughtByPredicate(test, answer)).some(value => readsElement(value, maker!))
  );
}

/** The same for a predicate, written in place, named, or made by a call. */
export function soughtByPredicate(predicate: Node, answer: boolean): Node[] {
  const fn = resolved(predicate);
  if (fn.type === 'CallExpression') return makesTest(fn, answer) ? fn.arguments : [];
  const declared = isFunction(fn) ? fn : variableOf(fn)?.defs.find(({ type }) => type === 'FunctionName')?.node;
  if (!isFunction(declared)) return [];
  const sought = soughtByEach(resultsOf(declared), declared, answer);
  return answer && sought.length === 0 ? soughtByStatements(declared.body, declared) : sought;
}

/** The same for a callback of `map` that replaces the match and keeps the others, as `row => (row.id === id ? next : row)` does. */
export function soughtByUpdate(fn: Node): Node[] {
  const result = isFunction(fn) ? soleResult(fn) : undefined;
  const [element] = isFunction(fn) ? fn.params : [];
  if (result?.type !== 'ConditionalExpression' || element?.type !== 'Identifier') return [];
  const [ifMet, otherwise] = [result.consequent, result.alternate].map(side => isNamed(side, element.name));
  return ifMet === otherwise ? [] : soughtBy(result.test, fn, otherwise!);
}
