// How a function uses an array that it slices on each call. If it only looks at the front, an index can do the same.
import { testAt } from '../../flow/narrowing.ts';
import { mayBeReadEarly } from '../../flow/unset.ts';
import { helperCallAt } from '../../lists/calls.ts';
import {
  annotationOf,
  consumerOf,
  isCondition,
  isEmptyLiteral,
  isNamed,
  isNullish,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  soleResult,
  unwrap,
  wrapped,
  type Call,
  type MethodCall,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { deeper } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { isReassigned, readsOf, resolved, variableOf } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is } from '../../values/shape.ts';
import { refuse } from '../draft.ts';

/** Each use is of the array without its first `offset` elements. `isPattern` says that it iterates, and does not index. */
export type ViewUse = { node: Node; offset: number; isPattern?: boolean } & (
  | { kind: 'element' | 'character' | 'whole' | 'presence' }
  /** An element that a pattern names. */
  | { kind: 'binding'; statement?: Node }
  /** Whether the array has fewer than `count` elements, or exactly that many. */
  | { kind: 'fewer' | 'exactly'; count: number; isPositive: boolean }
  /** `slice(0, size)`. */
  | { kind: 'chunk'; size: Node }
  /** The argument of a recursive call. `size` is added to the offset. */
  | { kind: 'passed'; size?: Node }
  /** A declaration that only takes the array apart. */
  | { kind: 'declaration' }
);

function lengthUse(length: Node, offset: number): ViewUse {
  const comparison = comparisonOf(length);
  if (!comparison)
    return isCondition(length)
      ? { kind: 'fewer', node: length, offset, count: 1, isPositive: false }
      : refuse('the length is used');
  const { node, relation, other } = comparison;
  const bound = numberOf(other) ?? -1;
  const isEquality = relation === '===' || relation === '!==';
  const count = relation === '<=' || relation === '>' || (isEquality && bound === 0) ? bound + 1 : bound;
  if (!Number.isInteger(count) || count < 1) refuse('the length is compared with a variable');
  const isPositive = relation === '===' || relation.startsWith('<');
  return { kind: isEquality && bound > 0 ? 'exactly' : 'fewer', node, offset, count, isPositive };
}

/** The `const head = …` that names a value and does no more, as a pattern would. */
function constantTaking({ parent }: Node): Of<'VariableDeclarator'> | undefined {
  if (parent?.type !== 'VariableDeclarator' || parent.id.type !== 'Identifier' || annotationOf(parent.id))
    return undefined;
  return parent.parent.kind === 'const' && parent.parent.declarations.length === 1 ? parent : undefined;
}

/** `passed` are the arguments that the recursive calls give for the array. */
export function usesOfView(binding: Node, passed: ReadonlySet<Node | undefined>): ViewUse[] {
  function ofBinding(node: Node, offset: number, statement?: Node): ViewUse[] {
    if (node.type === 'RestElement') return ofBinding(node.argument, offset);
    if (node.type === 'ArrayPattern' && statement && annotationOf(node)) refuse('the pattern states a type');
    if (node.type === 'ArrayPattern')
      return node.elements.flatMap((element, position): ViewUse[] => {
        if (!element) return [];
        if (element.type === 'RestElement' && element.argument.type === 'Identifier')
          return ofBinding(element, offset + position);
        if (element.type !== 'Identifier' || isReassigned(variableOf(element)!)) refuse('the pattern is not plain');
        return readsOf(variableOf(element)!).length > 0
          ? [{ kind: 'binding', node: element, offset: offset + position, statement }]
          : [];
      });
    const variable = variableOf(node);
    return variable && !isReassigned(variable) ? readsOf(variable).flatMap(read => ofValue(read, offset)) : refuse();
  }

  function ofMethod({ call, name, args: [start, end, extra] }: MethodCall, offset: number): ViewUse[] {
    const count = numberOf(start && resolved(start));
    const isWhole = count !== undefined && Number.isInteger(count) && count >= 0;
    if (name === 'charAt' && isWhole) return [{ kind: 'character', node: call, offset: offset + count }];
    if (!/^(?:slice|substr|substring)$/.test(name) || !start || extra) return refuse('a method needs the slice');
    const isToTheEnd = !end || isSame(ownerOf(end, 'length') ?? end, methodCall(call)!.receiver);
    if (!isToTheEnd)
      return count === 0 && name === 'slice' ? [{ kind: 'chunk', node: call, offset, size: end }] : refuse();
    if (isWhole) return ofValue(call, offset + count);
    return passed.has(call) ? [{ kind: 'passed', node: call, offset, size: start }] : refuse();
  }

  /** A helper such as `head` or `tail` is read through, where it makes one use of its argument and does nothing else. */
  function ofHelper(call: Call, offset: number): ViewUse[] {
    const does = helperCallAt(call)?.does;
    if (does === 'head') return [{ kind: 'element', node: call, offset }];
    if (does === 'tail') return ofValue(call, offset + 1);
    if (does === 'length') return [lengthUse(call, offset)];
    if (does === 'isEmpty') return [{ kind: 'fewer', node: call, offset, count: 1, isPositive: true }];
    const helper = functionOf(call.callee);
    const result = helper && !helper.async && !helper.generator && helper.params.length === 1 && soleResult(helper);
    const [use, another] = result ? deeper([], () => usesOfView(helper.params[0]!, new Set([result]))) : [];
    const isResult =
      use &&
      result &&
      (use.kind === 'binding' ? variableOf(use.node) === variableOf(result) : use.node === unwrap(result));
    if (!use || another || !isResult) return refuse('a helper needs the slice');
    if (mayBeReadEarly(call.callee)) refuse('the helper may not be declared yet');
    const takesAny = descendants(helper).some(({ type }) => type === 'TSAnyKeyword');
    if (takesAny && !elementOf(shapeOf(call.arguments[0]!)).every(({ kind }) => kind === 'unknown'))
      refuse('the helper gives a looser type');
    const isPattern = use.isPattern === true || helper.params[0]!.type === 'ArrayPattern';
    if (use.kind === 'passed' && !use.size)
      return ofValue(call, offset + use.offset).map(each => (isPattern ? { ...each, isPattern } : each));
    const moved = { node: call, offset: offset + use.offset, isPattern };
    if (use.kind === 'binding' || use.kind === 'element') return [{ kind: 'element', ...moved }];
    return use.kind === 'fewer' ? [{ ...use, ...moved }] : refuse();
  }

  function ofValue(value: Node, offset: number): ViewUse[] {
    const [node, parent] = [wrapped(value), consumerOf(value)];
    if (passed.has(node) || passed.has(parent.type === 'SpreadElement' ? parent : node))
      return [{ kind: 'passed', node: value, offset }];
    const method = methodOn(value);
    if (method) return ofMethod(method, offset);
    if (parent.type === 'MemberExpression' && parent.object === node && !isWritten(parent) && !parent.optional) {
      const position = numberOf(parent.property) ?? -1;
      if (keyName(parent) === 'length') return [lengthUse(parent, offset)];
      if (!Number.isInteger(position) || position < 0) refuse();
      const { id, parent: statement } = (offset + position === 0 && constantTaking(parent)) || {};
      if (!id || !statement || !is(shapeOf(value), 'array'))
        return [{ kind: 'element', node: parent, offset: offset + position }];
      return [
        { kind: 'declaration', node: statement, offset },
        { kind: 'binding', node: id, offset, statement },
      ];
    }
    if (parent.type === 'VariableDeclarator' && parent.parent.declarations.length === 1)
      return [
        { kind: 'declaration', node: parent.parent, offset, isPattern: parent.id.type === 'ArrayPattern' },
        ...ofBinding(parent.id, offset, parent.parent),
      ];
    if (parent.type === 'LogicalExpression' && parent.operator !== '&&' && offset > 0 && isEmptyLiteral(parent.right))
      return ofValue(parent, offset);
    if (parent.type === 'CallExpression' && parent.arguments.length === 1) return ofHelper(parent, offset);
    const { node: test, relation, other } = comparisonOf(value) ?? {};
    const isExact = test && (test.operator.length === 3 || is(shapeOf(value), 'string'));
    if (isExact && other?.type === 'Literal' && other.value === '' && relation!.endsWith('=='))
      return [{ kind: 'fewer', node: test, offset, count: 1, isPositive: relation === '===' }];
    if (isCondition(value) && is(shapeOf(value), 'string'))
      return [{ kind: 'fewer', node, offset, count: 1, isPositive: false }];
    if (testAt(value) !== 'presence' || offset > 0) return [{ kind: 'whole', node: value, offset }];
    const isOnlyTested =
      test ?? (isCondition(value) || (parent.type === 'LogicalExpression' && parent.operator === '&&'));
    return isOnlyTested ? [{ kind: 'presence', node: value, offset }] : refuse('the array is both tested and used');
  }

  return ofBinding(binding, 0);
}

/** What a test gives once the array is used up, if that is certain. */
export function answerWhenEmpty(test: Node, uses: readonly ViewUse[]): boolean | undefined {
  const node = unwrap(test);
  const isElement = (value: Node) =>
    uses.some(use =>
      use.kind === 'binding'
        ? variableOf(use.node) === variableOf(value)
        : use.kind === 'element' && use.node === resolved(value),
    );
  const use = uses.find(each => each.node === node);
  if (use?.kind === 'fewer' || use?.kind === 'exactly') return use.isPositive === (use.kind === 'fewer');
  if (isElement(node)) return false;
  if (node.type === 'UnaryExpression' && node.operator === '!') {
    const answer = answerWhenEmpty(node.argument, uses);
    return answer === undefined ? undefined : !answer;
  }
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const [deciding, answers] = [
      node.operator === '||',
      [node.left, node.right].map(side => answerWhenEmpty(side, uses)),
    ];
    return answers.includes(deciding) ? deciding : undefined;
  }
  if (node.type !== 'BinaryExpression' || !/^[=!]=/.test(node.operator)) return undefined;
  const asksForUndefined = (value: Node, other: Node) =>
    value.type === 'UnaryExpression' && value.operator === 'typeof'
      ? isElement(value.argument) && other.type === 'Literal' && other.value === 'undefined'
      : isElement(value) && (isNamed(other, 'undefined') || (node.operator.length === 2 && isNullish(other)));
  return asksForUndefined(node.left, node.right) || asksForUndefined(node.right, node.left)
    ? node.operator.startsWith('=')
    : undefined;
}
