// A function that calls itself once for each element of a list.
import { namesItself, namesOwner } from '../../flow/call-graph.ts';
import { endsRepetition } from '../../flow/jumps.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { areExclusive, obstacleTo, type Obstacle } from '../../flow/tail-position.ts';
import { linkReadAt } from '../../lists/links.ts';
import {
  bindingOf,
  calledName,
  consumerOf,
  isClass,
  isWritten,
  keyName,
  methodCall,
  parametersOf,
  type Call,
  type ClassNode,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { commentsBefore } from '../../syntax/comments.ts';
import { classesIn } from '../../syntax/fields.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { memo } from '../../syntax/memo.ts';
import { resolved, variableOf, type Variable } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import {
  ancestorsBelow,
  byPosition,
  closest,
  contains,
  functionAround,
  itself,
  ownNodes,
  within,
} from '../../syntax/tree.ts';
import { branchingOf, enumerates, isResultCopied, type Branching } from './branching.ts';
import { descends, forks } from './descent.ts';
import { advancesSharedPosition, indexMovedBy, marksGrid, movesBack } from './positions.ts';
import { restAt, type Caller, type Rest } from './rest.ts';
import { isMatchedRest, isTailOfFactory, obstacleToSelfCall, selfCallAt, type SelfCall } from './self-calls.ts';
import { opened } from './steps.ts';

export interface RecursiveCall {
  node: Call;
  /** The arguments of every level of a curried call. */
  args: Node[];
  /** Empty where only a `@tailrec` tag makes the call matter, or the position is kept outside the parameters. */
  rests: Rest[];
  /** Undefined for a tail call. */
  obstacle: Obstacle | undefined;
}

export interface Recursion extends Caller {
  name: string;
  calls: RecursiveCall[];
  isTagged: boolean;
  /** How the calls get back to the function: at once, from a callback, or through other functions. */
  route: 'direct' | 'callback' | 'mutual';
  branching: Branching;
  /** Whether each level copies the rest of the list or of the result. */
  copies: boolean;
}

const hasTags = memo((file: File) => file.text.includes('@tailrec'));

function isTagged(fn: FunctionNode): boolean {
  if (!hasTags(fileOf(fn))) return false;
  const holders = [fn, ...ancestorsBelow(fn, undefined).slice(0, 4)];
  const end = holders.findIndex(({ type }) =>
    /^(?:BlockStatement|Program|ClassBody|ObjectExpression|CallExpression)$/.test(type),
  );
  return holders
    .slice(0, end < 0 ? undefined : end)
    .some(holder =>
      commentsBefore(holder).some(({ type, value }) => type === 'Block' && /^\*[^]*@tailrec\b/.test(value)),
    );
}

/** The operands of a call that are the rest of what the same parameter holds now. */
function restsIn({ node, args, caller: own, callbacks }: SelfCall): Rest[] {
  const { fn } = own;
  const caller = { fn, parameters: [...own.parameters, ...callbacks.flatMap(parametersOf)] };
  const restOf = (operand: Node): Rest | undefined =>
    isMatchedRest(opened(operand), callbacks) ? { of: fn, by: 'link', copies: false } : restAt(operand, caller);
  const rests = args.flatMap((argument, position) => {
    const rest = restOf(argument);
    // Two lists may change places, but an index that moves to another parameter is a different number.
    const staysPut = rest?.by !== 'index' || rest.of === bindingOf(caller.parameters[position] ?? argument);
    return rest && staysPut && (rest.of !== fn || callbacks.length > 0) ? [rest] : [];
  });
  const receiver = methodCall(node)?.receiver;
  if (!receiver || namesOwner(receiver, fn)) return rests;
  // `this.items.splice(…)` is another object's method of the same name.
  const onReceiver = isTailOfFactory(receiver, fn)
    ? ({ of: fn, by: 'link', copies: false } as const)
    : restOf(receiver);
  // `this.peer = other; this.peer.connect(this)` goes back and forth between two objects.
  const isAnswer = args.some(({ type }) => type === 'ThisExpression') && mentionsIn(receiver, fn.body).some(isWritten);
  return onReceiver?.of === fn && !isNodeOfTree(fn) && !isAnswer ? [onReceiver, ...rests] : [];
}

/** A list has a class for cells and one for the end. A method that many kindred classes have walks a syntax tree. */
function isNodeOfTree(method: FunctionNode): boolean {
  const owner = closest(method, isClass);
  const kindOf = (each: ClassNode) => {
    const kind = each.superClass ?? (each.implements as Of<'TSClassImplements'>[] | undefined)?.[0]?.expression;
    return kind?.type === 'Identifier' ? kind.name : undefined;
  };
  const kind = owner && kindOf(owner);
  return kind !== undefined && classesIn(fileOf(method)).filter(each => kindOf(each) === kind).length > 3;
}

/** Whether the stack is still there when the call is made, and the callee starts at once. */
export function deepensStack(call: Call, fn: FunctionNode): boolean {
  if (fn.generator)
    return (
      /^(?:SpreadElement|ForOfStatement)$/.test(consumerOf(call).type) || obstacleTo(call, fn)?.kind === 'delegation'
    );
  const isEarlier = (node: Node) =>
    node.range[1] <= call.range[1] && !contains(node, call) && !areExclusive(node, call);
  return !fn.async || !awaitsIn(fn).some(isEarlier);
}

const awaitsIn = memo((fn: FunctionNode) => ownNodes(fn.body).filter(({ type }) => type === 'AwaitExpression'));

export function isRepeated(call: Call, fn: FunctionNode): boolean {
  return repetitionsAround(call).some(
    repetition => contains(fn.body, repetition.node) && !endsRepetition(call, repetition),
  );
}

/** Whether an argument is an element of the list, as in flattening nested lists. */
export function isElement(argument: Node): boolean {
  const node = resolved(argument);
  const name = node.type === 'CallExpression' ? calledName(node) : linkReadAt(argument)?.name;
  return (
    variableOf(node)?.identifiers[0]?.parent.type === 'ArrayPattern' ||
    /^[_#]?(?:0|head|hd|value|car|first)$/.test(name ?? '') ||
    (node.type === 'MemberExpression' && keyName(node) === undefined)
  );
}

/** Whether one of the calls that do not go down the list goes into a child, or moves an index back. */
function isTree({ fn }: Caller, others: readonly Call[]): boolean {
  return others.some(call => {
    const operands = [methodCall(call)?.receiver ?? [], call.arguments].flat();
    return !operands.some(isElement) && (isRepeated(call, fn) || operands.some(linkReadAt));
  });
}

/** A flood fill moves a coordinate both ways, or marks the cells that it has been to. */
function wanders({ fn }: Caller, calls: readonly RecursiveCall[]): boolean {
  const moves = calls.flatMap(({ args }) => args.map(resolved).filter(indexMovedBy));
  const goes = (isBack: boolean) =>
    new Set(moves.filter(move => movesBack(move) === isBack).map(move => variableOf(indexMovedBy(move))));
  const forward = goes(false);
  const isIndex = (variable: Variable | undefined) =>
    calls.some(({ rests }) => rests.some(({ of }) => of === variable?.identifiers[0]));
  return calls.length > 1 && ([...goes(true)].some(each => forward.has(each) && isIndex(each)) || marksGrid(fn));
}

export function describe(caller: Caller, name: string, calls: RecursiveCall[], route: Recursion['route']): Recursion {
  const nodes = calls.map(({ node }) => node);
  const copies = calls.some(({ node, rests }) => isResultCopied(node) || rests.some(rest => rest.copies));
  const branching = branchingOf(caller.fn, nodes);
  return { ...caller, name, calls, route, branching, copies, isTagged: isTagged(caller.fn) };
}

function selfRecursion(own: SelfCall[]): Recursion | undefined {
  const { caller, name } = own[0]!;
  const { fn } = caller;
  const all = own.map(call => ({ ...call, rests: restsIn(call), obstacle: obstacleToSelfCall(call) }));
  const goesOn = ({ node, rests }: RecursiveCall) =>
    isTagged(fn) || rests.length > 0 || (own.length <= 2 && advancesSharedPosition(node, fn));
  const calls = all.filter(call => goesOn(call) && deepensStack(call.node, fn));
  if (calls.length === 0) return undefined;
  const route = calls.some(({ callbacks }) => callbacks.length > 0) ? 'callback' : 'direct';
  if (isTagged(fn)) return describe(caller, name, calls, route);
  const listed = new Set<Node>(calls.map(({ node }) => node));
  const others = within(callsNamed(fileOf(fn), [name]), fn.body, itself).filter(
    call => !listed.has(call) && namesItself(call, fn) && (functionAround(call) === fn || isRepeated(call, fn)),
  );
  const isQuiet =
    calls.some(({ node, rests }) => isRepeated(node, fn) || descends(node, caller, rests)) ||
    forks(calls, caller) ||
    isTree(caller, others) ||
    wanders(caller, all) ||
    enumerates(calls.map(({ node }) => node));
  return isQuiet ? undefined : describe(caller, name, calls, route);
}

export const findSelfRecursions = memo((file: File): Recursion[] => {
  const { selfCalls, nestedSelfCalls } = surveyOf(file);
  const calls = [...selfCalls, ...nestedSelfCalls].sort(byPosition).flatMap(call => selfCallAt(call) ?? []);
  return groupBy(calls, ({ caller }) => caller.fn).flatMap(own => selfRecursion(own) ?? []);
});
