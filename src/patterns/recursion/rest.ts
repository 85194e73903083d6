// Whether an argument is the rest of the list that a parameter holds.
import { argumentsFor, parameterNamed } from '../../flow/arguments.ts';
import { isShort } from '../../flow/iteration-count.ts';
import { constantHolding } from '../../flow/place.ts';
import { helperCallAt } from '../../lists/calls.ts';
import { isChainLink, isListLikeName, linkReadAt } from '../../lists/links.ts';
import { knownCallAt } from '../../lists/operations.ts';
import { mayImportLists } from '../../lists/sites.ts';
import {
  bindingOf,
  consumerOf,
  isNamed,
  isNullish,
  methodCall,
  numberOf,
  ownerOf,
  parametersOf,
  soleResult,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { fileOf } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { isReassigned, readsOf, resolved, variableOf } from '../../syntax/scope.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';

export interface Rest {
  /** The parameter, without its default, or the function itself where the list is `this`. */
  of: Node;
  by: 'link' | 'slice' | 'index';
  /** Whether taking the rest copies it. */
  copies: boolean;
}

/** The parameter of `fn` that an expression or a pattern stands for. */
export function parameterFor(node: Node, fn: FunctionNode): Node | undefined {
  const inner = resolved(node);
  if (inner.type === 'ThisExpression') return fn;
  const binding = variableOf(inner)?.identifiers[0] ?? inner;
  return parametersOf(fn)
    .map(bindingOf)
    .find(parameter => parameter === binding || (parameter.type === 'RestElement' && parameter.argument === binding));
}

/** The array that an expression takes the front off, and how many elements it drops, where that is written out. */
export function slicedAt(expression: Node): { source: Node; count: Node | number } | undefined {
  const node = unwrap(expression);
  const method = methodCall(node);
  if (method?.name === 'slice' && method.args.length === 1 && (numberOf(method.args[0]) ?? 1) > 0) {
    return { source: method.receiver, count: numberOf(resolved(method.args[0]!)) ?? method.args[0]! };
  }
  const helper = node.type === 'CallExpression' ? helperCallAt(node) : undefined;
  const [source, count] = helper?.operands ?? [];
  if (source && (helper?.does === 'tail' || helper?.does === 'drop'))
    return { source, count: count ? (numberOf(resolved(count)) ?? count) : 1 };
  const variable = variableOf(node);
  const rest = variable && !isReassigned(variable) ? variable.identifiers[0]?.parent : undefined;
  const pattern = rest?.type === 'RestElement' ? rest.parent : undefined;
  if (pattern?.type !== 'ArrayPattern' || pattern.elements.length < 2) return undefined;
  return {
    source: pattern.parent.type === 'VariableDeclarator' ? (pattern.parent.init ?? pattern) : pattern,
    count: pattern.elements.length - 1,
  };
}

/** The list whose tail an expression takes, by a library's function or one of the project's own. */
function linkedAt(argument: Node): Node | undefined {
  const node = resolved(argument);
  if (node.type !== 'CallExpression' && !mayImportLists(fileOf(node))) return undefined;
  // A library's `tail` may give an option, which the caller opens.
  const opened = methodCall(node);
  const call = [
    node,
    opened && unwrap(opened.receiver),
    node.type === 'CallExpression' && node.arguments[0] ? resolved(node.arguments[0]) : undefined,
  ]
    .map(each => (each && mayImportLists(fileOf(node)) ? knownCallAt(each) : undefined))
    .find(each => each?.operation.role === 'tail' || each?.operation.role === 'drop');
  if (call) return call.list;
  const accessor =
    node.type === 'CallExpression' &&
    node.arguments.length === 1 &&
    node.callee.type === 'Identifier' &&
    /tail|rest|next|cdr/i.test(node.callee.name)
      ? functionOf(node.callee)
      : undefined;
  const result = accessor && soleResult(accessor);
  const inner = result && linkReadAt(result);
  return inner && node.type === 'CallExpression' && parameterFor(inner.object, accessor) && isChainLink(inner)
    ? node.arguments[0]
    : undefined;
}

/** Whether an index is compared with the length of a list, or picks an element whose absence is tested. */
function runsToTheEnd(index: Node): boolean {
  return readsOf(variableOf(index)!).some(read => {
    const sum = consumerOf(read);
    if (sum.type === 'MemberExpression' && sum.property === read) {
      const element = constantHolding(sum)?.reads ?? [sum];
      return element.some(each => isNullish(comparisonOf(each)?.other ?? each)) && isLongArray(sum.object);
    }
    const limit = (
      comparisonOf(read) ?? (sum.type === 'BinaryExpression' && sum.operator === '+' ? comparisonOf(sum) : undefined)
    )?.other;
    return limit !== undefined && isLengthOfLong(limit);
  });
}

function isLongArray(list: Node): boolean {
  return is(present(shapeOf(list)), 'array', 'string') && !isShort(list);
}

function isLengthOfLong(expression: Node): boolean {
  const bound = resolved(expression);
  const list = ownerOf(bound.type === 'BinaryExpression' && bound.operator === '-' ? bound.left : bound, 'length');
  return list !== undefined && !isShort(list);
}

/** Whether an index is given the length of a list to start from, and picks elements. */
function startsAtTheEnd(index: Node): boolean {
  const variable = variableOf(index)!;
  const parameter = parameterNamed(variable.identifiers[0]!);
  const picks = (node: Node) => {
    const parent = consumerOf(node);
    return parent.type === 'MemberExpression' && parent.property === node;
  };
  const starts = parameter?.type === 'AssignmentPattern' ? [parameter.right] : [];
  return (
    [...starts, ...(parameter ? argumentsFor(parameter) : [])].some(start => start && isLengthOfLong(start)) &&
    readsOf(variable).some(read => picks(read) || picks(consumerOf(read)))
  );
}

/** The parameter that an argument moves along a list, as `i + 1`, `++i` and `i - 1` do. */
function indexMovedBy(node: Of<'BinaryExpression' | 'UpdateExpression'>, fn: FunctionNode): Node | undefined {
  const [index, step] =
    node.type === 'UpdateExpression'
      ? [node.argument, node.prefix ? 1 : 0]
      : numberOf(node.left) !== undefined && node.operator === '+'
        ? [node.right, numberOf(node.left)]
        : [node.left, numberOf(node.right)];
  const of = (step ?? 0) >= 1 && index.type === 'Identifier' ? parameterFor(index, fn) : undefined;
  if (!of) return undefined;
  const isAlong = node.operator.startsWith('+')
    ? runsToTheEnd(index)
    : node.operator.startsWith('-') && startsAtTheEnd(index);
  return isAlong ? of : undefined;
}

/** The array that an expression gives a shorter copy of. */
function shortenedBy(node: Node, fn: FunctionNode): Node | undefined {
  const method = methodCall(node);
  if (method?.name === 'slice' && (numberOf(method.args[0]) ?? -1) >= 0 && numberOf(method.args[1]) === -1)
    return method.receiver;
  // `[second, ...rest]` puts back fewer elements than were taken.
  const [last, ...others] = node.type === 'ArrayExpression' ? node.elements.toReversed() : [];
  const isRebuilt = last?.type === 'SpreadElement' && others.every(other => other?.type !== 'SpreadElement');
  const { source, count } = slicedAt(isRebuilt ? last.argument : node) ?? {};
  // A count that is worked out on each iteration may halve the list, or skip to a delimiter.
  const isSteady = typeof count === 'number' ? count > others.length : count && !isRebuilt && parameterFor(count, fn);
  return isSteady ? source : undefined;
}

export function restAt(argument: Node, fn: FunctionNode): Rest | undefined {
  // Most arguments only pass a parameter on.
  if (argument.type === 'Identifier' && fn.params.some(parameter => isNamed(bindingOf(parameter), argument.name)))
    return undefined;
  const node = resolved(argument.type === 'SpreadElement' ? argument.argument : argument);
  const through = (source: Node) => parameterFor(source, fn) ?? deeper(undefined, () => restAt(source, fn)?.of);
  const source = shortenedBy(node, fn);
  if (source) {
    const of = through(source);
    const shape = of ? present(shapeOf(source)) : [];
    return of && !is(shape, 'object') ? { of, by: 'slice', copies: !is(shape, 'string') } : undefined;
  }
  const last = parametersOf(fn).at(-1);
  if (
    argument.type === 'SpreadElement' &&
    last?.type === 'RestElement' &&
    parameterFor(node, fn) === last &&
    (argument.parent as Call).arguments.indexOf(argument) < parametersOf(fn).length - 1
  ) {
    return { of: parametersOf(fn)[0]!, by: 'slice', copies: true };
  }
  if (node.type === 'BinaryExpression' || node.type === 'UpdateExpression') {
    const of = indexMovedBy(node, fn);
    return of && { of, by: 'index', copies: false };
  }
  // Whose link it is costs less to find out than whether it is a chain's.
  const read = linkReadAt(argument);
  const owner = read && isListLikeName(read.name) ? through(read.object) : undefined;
  if (owner && isChainLink(read!)) return { of: owner, by: 'link', copies: false };
  const list = linkedAt(argument);
  const of = list && through(list);
  return of && { of, by: 'link', copies: false };
}
