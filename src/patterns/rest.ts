// Whether an argument is the rest of the list that a parameter holds.
import { isShort } from '../flow/turn-count.ts';
import { helperCallAt } from '../lists/calls.ts';
import { functionOf } from '../lists/definitions.ts';
import { isChainLink, linkReadAt } from '../lists/links.ts';
import { knownCallAt } from '../lists/operations.ts';
import { is, present } from '../lists/shapes/shape.ts';
import { shapeOf } from '../lists/shapes/values.ts';
import { mayImportLists } from '../lists/sites.ts';
import {
  bindingOf,
  consumerOf,
  methodCall,
  numberOf,
  ownerOf,
  parametersOf,
  soleResult,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { comparisonOf } from '../syntax/comparison.ts';
import { deeper } from '../syntax/memo.ts';
import { isReassigned, readsOf, resolved, variableOf } from '../syntax/scope.ts';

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

/** The list whose tail an expression takes, by a link, a library's function or one of the project's own. */
function linkedAt(argument: Node): Node | undefined {
  const read = linkReadAt(argument);
  if (read && isChainLink(read)) return read.object;
  const node = resolved(argument);
  // A library's `tail` may give an option, which the caller opens.
  const opened = methodCall(node);
  const call = [
    node,
    opened && unwrap(opened.receiver),
    node.type === 'CallExpression' && node.arguments[0] ? resolved(node.arguments[0]) : undefined,
  ]
    .map(each => (each && mayImportLists() ? knownCallAt(each) : undefined))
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

function isBoundedByLength(index: Node): boolean {
  return readsOf(variableOf(index)!).some(read => {
    const sum = consumerOf(read);
    const limit = (
      comparisonOf(read) ?? (sum.type === 'BinaryExpression' && sum.operator === '+' ? comparisonOf(sum) : undefined)
    )?.other;
    const bound = limit && resolved(limit);
    const list =
      bound && ownerOf(bound.type === 'BinaryExpression' && bound.operator === '-' ? bound.left : bound, 'length');
    return list !== undefined && !isShort(list);
  });
}

export function restAt(argument: Node, fn: FunctionNode): Rest | undefined {
  const node = resolved(argument.type === 'SpreadElement' ? argument.argument : argument);
  const through = (source: Node) => parameterFor(source, fn) ?? deeper(undefined, () => restAt(source, fn)?.of);
  const sliced = slicedAt(node);
  const shortened = methodCall(node);
  const isFromEnd =
    shortened?.name === 'slice' && numberOf(shortened.args[0]) === 0 && numberOf(shortened.args[1]) === -1;
  // A count that is worked out on each turn may halve the list, or skip to a delimiter.
  const isSteady =
    typeof sliced?.count === 'number' || (sliced !== undefined && parameterFor(sliced.count, fn) !== undefined);
  const source = isFromEnd ? shortened.receiver : isSteady ? sliced.source : undefined;
  if (source) {
    const of = through(source);
    const shape = present(shapeOf(source));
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
  if (node.type === 'BinaryExpression') {
    const [index, step] = numberOf(node.left) === undefined ? [node.left, node.right] : [node.right, node.left];
    const of =
      node.operator === '+' && (numberOf(step) ?? 0) >= 1 && index.type === 'Identifier'
        ? parameterFor(index, fn)
        : undefined;
    return of && isBoundedByLength(index) ? { of, by: 'index', copies: false } : undefined;
  }
  const list = linkedAt(argument);
  const of = list && through(list);
  return of && { of, by: 'link', copies: false };
}
