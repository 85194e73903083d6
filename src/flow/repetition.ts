// What repeats: loops and iteration callbacks, how often they turn, and what leaves them.
import { helperCallAt, mayUseHelpers } from '../lists/calls.ts';
import { listTypeOf } from '../lists/operations.ts';
import { FOLDS, ITERATORS } from '../lists/shapes/built-ins.ts';
import { is, present } from '../lists/shapes/shape.ts';
import { declaredShapeOf, shapeOf } from '../lists/shapes/values.ts';
import {
  consumerOf,
  isFunction,
  isLoop,
  isNamed,
  isWritten,
  keyName,
  methodCall,
  numberOf,
  ownerOf,
  unwrap,
  wrapped,
  type Call,
  type FunctionNode,
  type Loop,
  type Node,
} from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { fileOf, linted, perFile } from '../syntax/file.ts';
import { comparisonOf } from '../syntax/comparison.ts';
import { deeper, memo } from '../syntax/memo.ts';
import {
  builtInCalled,
  declaratorOf,
  nameOfFunction,
  readsOf,
  reassignmentsIn,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { ancestorsBelow, contains, functionAround, indexFrom, itself, ownNodes, siblingsOf } from '../syntax/tree.ts';

/** A call that runs a function once for each element. */
export interface Iteration {
  call: Call;
  callback: Node;
  source: Node | undefined;
  /** The method's name. A library's fold is `reduce`, and its other iterations are `map`. */
  method: string;
  seed?: Node;
  isBuiltIn: boolean;
}

export interface Repetition {
  /** The loop, or the call that iterates. */
  node: Loop | Call;
  /** What runs on each turn. */
  turn: Loop | FunctionNode;
  iteration?: Iteration;
}

/** The iteration to which an expression is given as the callback. */
export function iterationOf(callback: Node): Iteration | undefined {
  const call = consumerOf(callback);
  if (call.type !== 'CallExpression' || call.callee === wrapped(callback)) return undefined;
  const position = call.arguments.findIndex(argument => argument === wrapped(callback));
  const helper = helperCallAt(call);
  if ((helper?.does === 'fold' || helper?.does === 'iterate') && helper.operands[1] === wrapped(callback)) {
    const [source, , seed] = helper.operands;
    return { call, callback, source, seed, method: helper.does === 'fold' ? 'reduce' : 'map', isBuiltIn: false };
  }
  const method = methodCall(call);
  if (method?.name === 'from' && position === 1 && builtInCalled(call) === 'Array.from') {
    return { call, callback, source: call.arguments[0], method: 'map', isBuiltIn: false };
  }
  if (!method || position !== 0 || !ITERATORS.has(method.name)) return undefined;
  return {
    call,
    callback,
    source: method.receiver,
    method: method.name,
    seed: FOLDS.has(method.name) ? method.args[1] : undefined,
    isBuiltIn: true,
  };
}

/** The reducer whose accumulator a callback receives once it is unwrapped, as in `(all, x) => all.then(list => …)`. */
function reducerContinuedBy(fn: FunctionNode): FunctionNode | undefined {
  const call = consumerOf(fn);
  const result = consumerOf(call);
  if (
    call.type !== 'CallExpression' ||
    (result.type !== 'ReturnStatement' && result.type !== 'ArrowFunctionExpression')
  )
    return undefined;
  const reducer = functionAround(call);
  const accumulator = reducer?.params[0];
  const isAccumulator = (operand: Node | undefined) =>
    accumulator?.type === 'Identifier' && isNamed(operand, accumulator.name);
  return (isAccumulator(methodCall(call)?.receiver) || isAccumulator(call.arguments[0])) &&
    !iterationOf(fn) &&
    foldsOf(reducer!).length > 0
    ? reducer
    : undefined;
}

const hasFolds = perFile(() => callsNamed(FOLDS).length > 0 || mayUseHelpers());

/** The folds that use a function as their reducer, inline or by name. */
export const foldsOf: (fn: FunctionNode) => Iteration[] = memo((fn: FunctionNode) => {
  if (fileOf(fn) === linted().file && !hasFolds()) return [];
  const reducer = reducerContinuedBy(fn);
  if (reducer) return foldsOf(reducer).map(fold => ({ ...fold, seed: undefined }));
  const variable = fn.params.length > 0 ? nameOfFunction(fn) : undefined;
  return (variable ? readsOf(variable) : [fn])
    .flatMap(use => iterationOf(use) ?? [])
    .filter(({ method }) => FOLDS.has(method));
});

/** Whether every turn is over by the time that the call returns. */
export function isEager({ source, method, isBuiltIn, callback, call }: Iteration): boolean {
  const fn = unwrap(callback);
  if (isFunction(fn) && (fn.async || fn.generator)) return false;
  if (!isBuiltIn) return source !== undefined || consumerOf(call).type === 'CallExpression';
  const shape = present(shapeOf(source!));
  if (is(shape, 'array', 'set', 'map')) return true;
  if (method !== 'forEach' && !FOLDS.has(method)) return false;
  return shape.every(({ kind }) => kind !== 'object') || listTypeOf(source!)?.lazy === false;
}

/** Whether nothing uses the value of an expression. */
export function isDiscarded(expression: Node): boolean {
  for (let node = expression; ; node = consumerOf(node)) {
    const [value, parent] = [wrapped(node), consumerOf(node)];
    if (parent.type === 'SequenceExpression' && parent.expressions.at(-1) !== value) return true;
    if (parent.type === 'SequenceExpression' || (parent.type === 'LogicalExpression' && parent.right === value))
      continue;
    if (parent.type === 'ArrowFunctionExpression') return iterationOf(parent)?.method === 'forEach';
    return parent.type === 'ExpressionStatement' || (parent.type === 'ForStatement' && parent.test !== value);
  }
}

/** Whether a part of a loop runs on every turn, rather than once before the first. */
function repeats(loop: Loop, part: Node): boolean {
  return loop.type === 'ForStatement' ? part !== loop.init : !('right' in loop) || part !== loop.right;
}

/** The repetitions that run a node, innermost first. A function that is not an iteration's callback ends the search. */
export function repetitionsAround(node: Node): Repetition[] {
  const found: Repetition[] = [];
  for (let inner = node, outer = node.parent; outer; inner = outer, outer = outer.parent) {
    if (isLoop(outer)) {
      if (repeats(outer, inner)) found.push({ node: outer, turn: outer });
    } else if (isFunction(outer)) {
      const iteration = iterationOf(outer);
      if (!iteration) break;
      found.push({ node: iteration.call, turn: outer, iteration });
    } else if (outer.type === 'PropertyDefinition') break;
  }
  return found;
}

/** Whether a node is evaluated, or a variable declared, anew on each turn. */
export function isInTurn({ turn }: Repetition, node: Node): boolean {
  if (!contains(turn, node)) return false;
  const once = turn.type === 'ForStatement' ? turn.init : 'right' in turn ? turn.right : null;
  return !once || !contains(once, node);
}

/** The most turns, or elements, that count as a few. */
export const FEW = 16;
const LONGEST_LITERAL = 64;

/** Whether every element is in the source: a literal, frozen or not, or the pieces of a string literal. */
function isWrittenOut(value: Node): boolean {
  const inner =
    builtInCalled(value) === 'Object.freeze' && value.type === 'CallExpression'
      ? unwrap(value.arguments[0] ?? value)
      : value;
  if (inner.type !== 'ArrayExpression')
    return methodCall(inner)?.name === 'split' && methodCall(inner)!.receiver.type === 'Literal';
  const isFixed = (element: Node | null) =>
    element?.type !== 'SpreadElement' ||
    element.argument.type === 'Literal' ||
    (resolved(element.argument) !== inner && deeper(false, () => isShort(element.argument)));
  return inner.elements.length > 0 && inner.elements.length <= LONGEST_LITERAL && inner.elements.every(isFixed);
}

function isEverChanged(collection: Node): boolean {
  const variable = variableOf(collection);
  return variable !== undefined && growsSomewhere(variable);
}

const growsSomewhere = memo((variable: Variable) =>
  readsOf(variable)
    .map(consumerOf)
    .some(
      member =>
        member.type === 'MemberExpression' &&
        (isWritten(member) || /^(?:push|unshift|splice)$/.test(keyName(member) ?? '')),
    ),
);

/** Whether a collection is short whatever the data: a literal, a tuple, or the keys of a fixed record. */
export function isShort(collection: Node): boolean {
  const value = resolved(collection);
  if (isWrittenOut(value) && !isEverChanged(collection)) return true;
  const sliced = methodCall(value);
  const [start, end] = sliced?.name === 'slice' ? sliced.args.map(bound => numberOf(resolved(bound))) : [];
  if (start !== undefined && (start < 0 ? -start <= FEW : end !== undefined && end >= 0 && end - start <= FEW))
    return true;
  return [declaredShapeOf, shapeOf].some(of => {
    const shape = present(of(collection));
    return shape.length > 0 && shape.every(({ size }) => size !== undefined && size > 0 && size <= LONGEST_LITERAL);
  });
}

function isSmall(bound: Node): boolean {
  const measured = ownerOf(resolved(bound), 'length');
  return measured ? isShort(measured) : Math.abs(numberOf(resolved(bound)) ?? Infinity) <= FEW;
}

function countsToFew(loop: Loop, test: Node): boolean {
  if (test.type === 'LogicalExpression')
    return (
      test.operator === '&&' &&
      [test.left, test.right].some(side => side.type !== 'LogicalExpression' && countsToFew(loop, side))
    );
  if (test.type !== 'BinaryExpression') return false;
  return [test.left, test.right].some(side => {
    const counter = variableOf(side);
    const start = declaratorOf(counter)?.init;
    const comparison = comparisonOf(side);
    if (
      !counter ||
      !start ||
      !comparison ||
      comparison.relation.endsWith('==') ||
      !isSmall(start) ||
      !isSmall(comparison.other)
    )
      return false;
    const steps = reassignmentsIn(counter, loop).map(consumerOf);
    const onEveryTurn = (step: Node) =>
      ancestorsBelow(step, loop).every(({ type }) =>
        /^(?:ExpressionStatement|BlockStatement|SequenceExpression)$/.test(type),
      );
    return (
      steps.length > 0 &&
      steps.every(
        step =>
          (step.type === 'UpdateExpression' ||
            (step.type === 'AssignmentExpression' && step.operator !== '=' && numberOf(step.right) !== undefined)) &&
          onEveryTurn(step),
      )
    );
  });
}

const turnsFew = memo((node: Loop): boolean => {
  if (node.type === 'ForOfStatement') return isShort(node.right);
  if (node.type === 'ForInStatement')
    return (
      unwrap(resolved(node.right)).type === 'ObjectExpression' &&
      declaredShapeOf(node.right).every(({ isClosed }) => isClosed)
    );
  return node.test !== null && (countsToFew(node, node.test) || (node.test.type === 'Literal' && !node.test.value));
});

export function hasFewTurns({ node, iteration }: Repetition): boolean {
  if (isLoop(node)) return turnsFew(node);
  return iteration?.source !== undefined && isShort(iteration.source);
}

type Jump = Node & { label?: Node | null };

/** The statement that a `break` or `continue` applies to. */
export function targetOf(jump: Jump): Node | undefined {
  const label = jump.label?.type === 'Identifier' ? jump.label.name : undefined;
  for (let outer = jump.parent; outer; outer = outer.parent) {
    if (label === undefined && (isLoop(outer) || (outer.type === 'SwitchStatement' && jump.type === 'BreakStatement')))
      return outer;
    if (outer.type === 'LabeledStatement' && outer.label.name === label) return outer.body;
  }
  return undefined;
}

export function isJump(node: Node): boolean {
  return node.type === 'BreakStatement' || node.type === 'ContinueStatement';
}

/** For each statement of a list, the next one that leaves the list or may start another turn. */
const jumpsIn = memo((statements: readonly Node[]): Node[] =>
  statements.filter(
    statement =>
      /^(?:Break|Return|Throw)Statement$/.test(statement.type) ||
      ownNodes(statement).some(({ type }) => type === 'ContinueStatement'),
  ),
);

/** Whether no further turn can start once the node has run. */
export function endsRepetition(node: Node, { turn }: Repetition): boolean {
  if (!isLoop(turn)) return false;
  let after: Node | undefined;
  for (const outer of [node, ...ancestorsBelow(node, turn)]) {
    if (isFunction(outer) || outer.type === 'TryStatement') after = undefined;
    if (after && !contains(outer, after)) continue;
    const siblings = siblingsOf(outer);
    const jumps = siblings ? jumpsIn(siblings) : [];
    const next = /^(?:Return|Throw)Statement$/.test(outer.type)
      ? outer
      : jumps[indexFrom(jumps, outer.range[1], itself)];
    if (!next || ancestorsBelow(outer, turn).some(isFunction)) continue;
    if (next.type !== 'BreakStatement') return /^(?:Return|Throw)Statement$/.test(next.type);
    after = targetOf(next);
    if (after && contains(after, turn)) return true;
  }
  return false;
}

/** The repetitions around a node that can run it many times. */
export function manyTurnsAround(node: Node): Repetition[] {
  return repetitionsAround(node).filter(repetition => !hasFewTurns(repetition) && !endsRepetition(node, repetition));
}

/** The `break` and `continue` statements in a loop that lead somewhere other than its next turn or its end. */
export function jumpsOutOf(loop: Node): Node[] {
  return ownNodes(loop).filter(node => isJump(node) && !contains(loop, targetOf(node) ?? loop));
}

/** A cheap test that is true for everything in a repetition or a reducer, and for little else. */
export function mayRepeat(node: Node): boolean {
  for (let outer = node.parent; outer; outer = outer.parent) {
    if (isLoop(outer)) return true;
    if (isFunction(outer)) return iterationOf(outer) !== undefined || foldsOf(outer).length > 0;
  }
  return false;
}
