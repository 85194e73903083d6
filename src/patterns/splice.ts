// Elements that are removed from or inserted into the middle of one array again and again, which moves all those behind.
import { selfCallsOf } from '../flow/costs/self-calls.ts';
import { isBounded } from '../flow/data-size.ts';
import { longRepetitionsAround } from '../flow/iteration-count.ts';
import { isDiscarded, mayRepeat, repetitionsAround, type Repetition } from '../flow/repetition.ts';
import { isTrimmed } from '../flow/size-limits.ts';
import { boundsOf, SMALL } from '../flow/sizes.ts';
import { mentionsIn, variesIn } from '../flow/stability.ts';
import {
  consumerOf,
  isNullish,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  statementsOf,
  unwrap,
  type Call,
  type Member,
  type MethodCall,
  type Node,
} from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import type { File } from '../syntax/file.ts';
import { deeper, memo } from '../syntax/memo.ts';
import { isPath, isSame } from '../syntax/same.ts';
import { declaratorOf, resolved, variableOf } from '../syntax/scope.ts';
import { ancestorsBelow, contains, descendants, functionAround, statementAround } from '../syntax/tree.ts';
import { looksLikeArray } from '../values/evidence.ts';
import { shapeOf } from '../values/shape-of.ts';
import { isEnumerated } from '../values/shape.ts';

export interface Splice {
  /** `take` is a removal whose result is used, and `move` one that an insertion follows. */
  kind: 'remove' | 'take' | 'move' | 'insert';
  method: MethodCall;
  region: Repetition;
}

function isAtEnd({ receiver, args }: MethodCall): boolean {
  const position = resolved(args[0]!);
  // `splice(-count, count)` and `splice(list.length - count, count)` take all that is behind.
  const offset =
    position.type === 'BinaryExpression' && isSame(ownerOf(position.left, 'length') ?? position, receiver)
      ? position.right
      : position.type === 'UnaryExpression' && position.argument;
  if (offset && 'operator' in position && position.operator === '-' && isSame(offset, args[1]!)) return true;
  const from =
    position.type === 'BinaryExpression' && position.operator === '-' && boundsOf(position.right)[1] <= SMALL
      ? position.left
      : position;
  // A place that is searched for from the end costs no more to insert at than to find.
  const searched = args.length > 2 ? declaratorOf(variableOf(from)) : undefined;
  const isFromEnd = searched?.init && !searched.parent.parent.type.startsWith('For');
  const measured = ownerOf(isFromEnd ? searched.init! : resolved(from), 'length');
  const isFoundFromEnd = /^(?:lastIndexOf|findLastIndex)$/.test(methodCall(position)?.name ?? '');
  return isFoundFromEnd || boundsOf(position)[1] < 0 || (measured !== undefined && isSame(measured, receiver));
}

/** Nothing where no element has to move, or at the front, which the rules for drains and appends watch. */
function kindOf(method: MethodCall): Splice['kind'] | undefined {
  const [start, count, ...items] = method.args;
  if (!start || !count || isAtEnd(method)) return undefined;
  const removed = numberOf(resolved(count));
  if (items.length === 0)
    return numberOf(start) === 0 || removed === 0 || isSame(ownerOf(count, 'length') ?? start, method.receiver)
      ? undefined
      : 'remove';
  if (numberOf(start) === 0 && removed === 0) return undefined;
  const [only] = items;
  if (only?.type === 'SpreadElement')
    return items.length === 1 && isSame(ownerOf(count, 'length') ?? count, only.argument) ? undefined : 'insert';
  if (removed === items.length) return undefined;
  return 'insert';
}

/** Whether a test picks out one value, or the element with one id, which is not there many times. */
function picksOne(test: Node, region: Repetition): boolean {
  const node = unwrap(test);
  if (node.type === 'LogicalExpression') {
    const picks = (side: Node) => deeper(false, () => picksOne(side, region));
    return node.operator === '&&' ? picks(node.left) || picks(node.right) : picks(node.left) && picks(node.right);
  }
  if (node.type !== 'BinaryExpression' || !/^===?$/.test(node.operator)) return false;
  const [wanted, another] = [node.left, node.right].filter(side => !variesIn(side, region));
  if (!wanted || another || isNullish(wanted) || !isPath(wanted) || isEnumerated(shapeOf(wanted))) return false;
  const key = keyName(resolved(wanted === node.left ? node.right : node.left));
  // Many elements may belong to one parent.
  if (/^(?:parent|owner|group)/.test(key ?? '')) return false;
  return key === undefined || /(?:^_?id|Id|ID|key|name|fn|func|callback|listener|handler)$/i.test(key);
}

/** Whether the statement that follows ends the repetition by a flag, or by the answer that a callback gives. */
function signalsEnd(call: Node, { node, callbackLoop }: Repetition): boolean {
  const block = statementAround(call).parent;
  const statements = block?.type === 'BlockStatement' ? block.body : [];
  if (callbackLoop) {
    const last = statements.at(-1);
    const answer =
      last?.type === 'ReturnStatement' && last.argument?.type === 'Literal' ? last.argument.value : undefined;
    return /^(?:some|find)/.test(callbackLoop.method)
      ? answer === true
      : answer === false && /^(?:every|each)$/.test(callbackLoop.method);
  }
  const test = 'test' in node ? node.test : undefined;
  const flags = test
    ? descendants(test).flatMap(each =>
        each.type === 'UnaryExpression' && each.operator === '!' ? [each.argument] : [],
      )
    : [];
  return statements.some(statement => {
    const write = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    return (
      write?.type === 'AssignmentExpression' &&
      write.right.type === 'Literal' &&
      write.right.value === true &&
      flags.some(flag => isSame(flag, write.left))
    );
  });
}

const mentionsParentFolder = memo((code: Node) =>
  descendants(code).some(node => node.type === 'Literal' && node.value === '..'),
);

/** Whether a loop only trims a run of like elements at one place, or tidies the segments of a path. */
function tidiesFew({ call, receiver, args: [start] }: MethodCall, { repeated }: Repetition): boolean {
  const elements = mentionsIn(receiver, repeated)
    .map(consumerOf)
    .filter(each => each.type === 'MemberExpression' && each.computed);
  if (mentionsParentFolder(repetitionsAround(call).at(-1)!.repeated)) return true;
  const isAlone = repeated.type === 'WhileStatement' && statementsOf(repeated.body).every(each => each === call.parent);
  return isAlone && elements.some(each => contains(repeated.test, each) && isSame((each as Member).property, start!));
}

/** Whether the loop takes an element out, recurses, and puts it back. The recursion costs far more. */
function backtracks({ receiver }: MethodCall, { repeated }: Repetition): boolean {
  const fn = functionAround(repeated);
  const splices = mentionsIn(receiver, repeated).filter(mention => methodOn(mention)?.name === 'splice');
  return splices.length > 1 && fn !== undefined && selfCallsOf(fn).some(each => contains(repeated, each));
}

function runsOnce(call: Node, region: Repetition): boolean {
  const isGuard = (outer: Node) =>
    outer.type === 'IfStatement' && contains(outer.consequent, call) && picksOne(outer.test, region);
  return signalsEnd(call, region) || ancestorsBelow(call, region.repeated).some(isGuard);
}

function isPutBack({ call, receiver }: MethodCall): boolean {
  return mentionsIn(receiver, statementAround(call).parent!).some(mention => {
    const { name, args = [] } = methodOn(mention) ?? {};
    return name === 'unshift' || (name === 'splice' && args.length > 2);
  });
}

function spliceAt(call: Call): Splice | undefined {
  const method = methodCall(call);
  const kind = method && mayRepeat(call) ? kindOf(method) : undefined;
  if (!method || !kind) return undefined;
  const array = method.receiver;
  const region = longRepetitionsAround(call).find(each => isSameThroughout(array, each) && !runsOnce(call, each));
  if (
    !region ||
    backtracks(method, region) ||
    tidiesFew(method, longRepetitionsAround(call)[0]!) ||
    !looksLikeArray(array, 'splice') ||
    isBounded(array) ||
    isTrimmed(array)
  )
    return undefined;
  const removal = isPutBack(method) ? 'move' : isDiscarded(call) ? 'remove' : 'take';
  return { kind: kind === 'remove' ? removal : kind, method, region };
}

/** Whether an expression names one array on every iteration, also through a constant that is declared in the loop. */
function isSameThroughout(array: Node, region: Repetition): boolean {
  const named = isPath(resolved(array)) ? resolved(array) : array;
  return (
    !variesIn(named, region) &&
    !descendants(named).some(({ type }) => type === 'CallExpression' || type === 'ArrayExpression')
  );
}

export function findSplices(file: File): Splice[] {
  return callsNamed(file, ['splice']).flatMap(call => spliceAt(call) ?? []);
}
