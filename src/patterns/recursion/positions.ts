// Whether a number is a position that recursion moves along a list, one element at a time.
import { argumentsFor, parameterNamed } from '../../flow/arguments.ts';
import { testAt } from '../../flow/narrowing.ts';
import { constantHolding } from '../../flow/place.ts';
import { isShort, SMALL } from '../../flow/sizes.ts';
import {
  consumerOf,
  isCondition,
  isLoop,
  isNullish,
  keyName,
  methodCall,
  numberOf,
  ownerOf,
  type Call,
  type FunctionNode,
  type Member,
  type Node,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { textOf } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { readsOf, reassignmentsOf, resolved, variableOf, type Variable } from '../../syntax/scope.ts';
import { ancestorsBelow, contains, descendants, ownNodes, precedes } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';

/** The variable that an expression adds a constant to or takes one from, as `i + 1`, `++i` and `i - 1` do. */
export function indexMovedBy(node: Node): Node | undefined {
  if (node.type === 'UpdateExpression') return node.prefix ? node.argument : undefined;
  if (node.type !== 'BinaryExpression' || (node.operator !== '+' && node.operator !== '-')) return undefined;
  const [index, stride] =
    node.operator === '+' && numberOf(node.left) !== undefined ? [node.right, node.left] : [node.left, node.right];
  const distance = numberOf(stride) ?? 0;
  return index.type === 'Identifier' && distance >= 1 && distance <= SMALL ? index : undefined;
}

export function movesBack(step: Node): boolean {
  return 'operator' in step && step.operator.startsWith('-');
}

function isLengthOfLong(expression: Node): boolean {
  const bound = resolved(expression);
  const list = ownerOf(bound.type === 'BinaryExpression' && bound.operator === '-' ? bound.left : bound, 'length');
  return list !== undefined && !isShort(list);
}

/** The element that a mention of an index picks: `xs[i]`, or `xs[i - 1]`. */
function elementPickedBy(read: Node): Member | undefined {
  const key = consumerOf(read).type === 'BinaryExpression' ? consumerOf(read) : read;
  const parent = consumerOf(key);
  return parent.type === 'MemberExpression' && parent.property === key ? parent : undefined;
}

/** Whether a mention of an index is compared with the length of a list, or picks an element whose absence is tested. */
function testsForTheEnd(read: Node): boolean {
  const element = elementPickedBy(read);
  if (element) {
    const isTested = (constantHolding(element)?.reads ?? [element]).some(
      each => isCondition(each) || isNullish(comparisonOf(each)?.other ?? each),
    );
    const isGivenBeside = variableOf(element.object)?.scope === variableOf(read)?.scope;
    const shape = present(shapeOf(element.object));
    return (
      isTested && (is(shape, 'array', 'string') || (isGivenBeside && is(shape, 'unknown'))) && !isShort(element.object)
    );
  }
  const sum = consumerOf(read);
  const limit = (comparisonOf(read) ?? (indexMovedBy(sum) ? comparisonOf(sum) : undefined))?.other;
  return limit !== undefined && isLengthOfLong(limit);
}

function startsAtTheEnd(variable: Variable): boolean {
  const parameter = parameterNamed(variable.identifiers[0]!);
  const starts = parameter?.type === 'AssignmentPattern' ? [parameter.right] : [];
  return [...starts, ...(parameter ? argumentsFor(parameter) : [])].some(start => start && isLengthOfLong(start));
}

/** Whether `step` moves a parameter towards an end of a list. */
export function runsAlongList(index: Node, step: Node): boolean {
  const variable = variableOf(index)!;
  const reads = readsOf(variable);
  const elements = reads.flatMap(read => elementPickedBy(read) ?? []);
  // In `sum(items, n)`, the callers that give the length need not be in sight.
  const isGivenBeside = ({ object }: Member) => variableOf(object)?.scope === variable.scope && !isShort(object);
  const isTested = reads.some(read => isCondition(read) || numberOf(comparisonOf(read)?.other) !== undefined);
  if (movesBack(step))
    return (isTested && elements.some(isGivenBeside)) || (elements.length > 0 && startsAtTheEnd(variable));
  return reads.some(testsForTheEnd);
}

/** Whether two parameters pick a cell of a grid, as in `grid[row][column]`, which the function then marks. */
export function marksGrid(fn: FunctionNode): boolean {
  const isCoordinate = (node: Node) =>
    node.type === 'MemberExpression' && node.computed && variableOf(node.property)?.defs[0]?.node === fn;
  const isMark = (node: Node) => {
    const value = consumerOf(node);
    return value.type === 'AssignmentExpression' && value.left === node && value.right.type === 'Literal';
  };
  return ownNodes(fn.body).some(node => isCoordinate(node) && isCoordinate((node as Member).object) && isMark(node));
}

/** The variable or field that a node moves on by one element: `i++`, `i += 1`, or `queue.shift()`. */
function advancedBy(node: Node): Node | undefined {
  if (node.type === 'UpdateExpression') return node.operator === '++' ? node.argument : undefined;
  if (node.type === 'AssignmentExpression')
    return node.operator === '+=' && numberOf(node.right) === 1 ? node.left : undefined;
  const method = methodCall(node);
  return method && /^(?:shift|pop)$/.test(method.name) && method.args.length === 0 ? method.receiver : undefined;
}

/**
 * Whether a function keeps its position outside its parameters, tests it against the end first, and always moves it on
 * before `call`. A parser shares its position with other functions, and recurses only as deep as its input nests.
 */
export function advancesSharedPosition(call: Call, fn: FunctionNode): boolean {
  const nodes = /\+\+|\+= ?1|\.(?:shift|pop)\(/.test(textOf(fn)) ? ownNodes(fn.body) : [];
  const guard = nodes.find(node => node.type === 'IfStatement' || node.type === 'ConditionalExpression');
  if (!guard) return false;
  const tested = descendants(guard.test);
  return nodes.some(node => {
    const position = precedes(node, call) ? advancedBy(node) : undefined;
    if (!position || !isPath(position)) return false;
    const isConditional = (outer: Node) => !contains(outer, call) && ('test' in outer || isLoop(outer));
    if (ancestorsBelow(node, fn).some(isConditional)) return false;
    const mentions = tested.filter(each => each.type === position.type && isSame(each, position));
    const variable = variableOf(position);
    if (node.type === 'CallExpression') {
      const isPassedOn =
        variable?.defs[0]?.node !== fn ||
        call.arguments.some(each => isSame(each.type === 'SpreadElement' ? each.argument : each, position));
      const isTested =
        mentions.some(each => keyName(consumerOf(each)) === 'length') ||
        tested.some(each => each.type === 'Identifier' && resolved(each) === node && testAt(each) === 'presence');
      return isPassedOn && isTested && !isShort(position);
    }
    const writes = variable ? reassignmentsOf(variable) : [];
    return variable !== undefined && writes.length === 1 && mentions.some(testsForTheEnd);
  });
}
