// A function that calls itself once for each element of a list.
import { callsIn, circlesOf, localCallee, namesItself } from '../../flow/call-graph.ts';
import { endsRepetition } from '../../flow/jumps.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { areExclusive, obstacleTo, type Obstacle } from '../../flow/tail-position.ts';
import { linkReadAt } from '../../lists/links.ts';
import {
  bindingOf,
  calledName,
  consumerOf,
  keyName,
  methodCall,
  parametersOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { callersOf } from '../../syntax/call-sites.ts';
import { commentsBefore } from '../../syntax/comments.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { writtenName } from '../../syntax/function-names.ts';
import { memo } from '../../syntax/memo.ts';
import { resolved, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { ancestorsBelow, contains, descendants, functionAround, ownNodes } from '../../syntax/tree.ts';
import { copyAt } from '../append/copies.ts';
import { descends } from './descent.ts';
import { parameterFor, restAt, type Rest } from './rest.ts';

export interface RecursiveCall {
  node: Call;
  /** Empty where only a `@tailrec` tag makes the call matter. */
  rests: Rest[];
  /** Undefined for a tail call. */
  obstacle: Obstacle | undefined;
}

export interface Recursion {
  fn: FunctionNode;
  name: string;
  calls: RecursiveCall[];
  isTagged: boolean;
  /** Whether the calls go to other functions, which call this one back. */
  isMutual: boolean;
  cost: 'linear' | 'quadratic' | 'exponential';
}

const hasTags = memo((file: File) => file.text.includes('@tailrec'));

function isTagged(fn: FunctionNode): boolean {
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
function restsIn(call: Call, fn: FunctionNode, isSelf: boolean): Rest[] {
  const receiver = methodCall(call)?.receiver;
  const onReceiver = receiver && receiver.type !== 'ThisExpression' ? restAt(receiver, fn) : undefined;
  const rests = call.arguments.flatMap((argument, position) => {
    const rest = restAt(argument, fn);
    // Two lists may change places, but an index that moves to another parameter is a different number.
    const staysPut = rest?.by !== 'index' || (isSelf && rest.of === bindingOf(parametersOf(fn)[position] ?? argument));
    return rest && rest.of !== fn && staysPut ? [rest] : [];
  });
  if (onReceiver?.of === fn) return [onReceiver, ...rests];
  // `this.items.splice(…)` is another object's method of the same name.
  return receiver && unwrap(receiver).type !== 'ThisExpression' && unwrap(receiver).type !== 'Identifier' ? [] : rests;
}

/** Whether the stack is still there when the call is made, and the callee starts at once. */
function deepensStack(call: Call, fn: FunctionNode): boolean {
  if (fn.generator)
    return (
      /^(?:SpreadElement|ForOfStatement)$/.test(consumerOf(call).type) || obstacleTo(call, fn)?.kind === 'delegation'
    );
  const isEarlier = (node: Node) =>
    node.type === 'AwaitExpression' &&
    node.range[1] <= call.range[1] &&
    !contains(node, call) &&
    !areExclusive(node, call);
  return !fn.async || !ownNodes(fn.body).some(isEarlier);
}

function isRepeated(call: Call, fn: FunctionNode): boolean {
  return repetitionsAround(call).some(
    repetition => contains(fn.body, repetition.node) && !endsRepetition(call, repetition),
  );
}

/** Whether a call is on an element of the list, as in flattening nested lists. */
function isOnElement(call: Call): boolean {
  return call.arguments.some(argument => {
    const node = resolved(argument);
    return (
      variableOf(node)?.identifiers[0]?.parent.type === 'ArrayPattern' ||
      /^(?:0|head|value|car|first)$/.test(linkReadAt(argument)?.name ?? '') ||
      (node.type === 'MemberExpression' && keyName(node) === undefined)
    );
  });
}

function costOf(calls: readonly RecursiveCall[]): Recursion['cost'] {
  const onRest = calls.filter(({ rests }) => rests.length > 0);
  if (
    onRest.some((first, position) =>
      onRest
        .slice(position + 1)
        .some(second => !areExclusive(first.node, second.node) && !isShortCircuited(first.node, second.node)),
    )
  )
    return 'exponential';
  const isCopied = ({ node }: RecursiveCall) => {
    const parent = consumerOf(node);
    const outer =
      parent.type === 'SpreadElement'
        ? parent.parent
        : parent.type === 'MemberExpression'
          ? consumerOf(parent)
          : parent;
    return copyAt(outer)?.collection === 'array' && outer !== parent
      ? true
      : parent.type === 'CallExpression' && copyAt(parent) !== undefined;
  };
  return onRest.some(call => isCopied(call) || call.rests.some(({ copies }) => copies)) ? 'quadratic' : 'linear';
}

/** With `a(rest) || a(rest)` the second call is made only sometimes, so nothing certain can be said of the cost. */
function isShortCircuited(first: Node, second: Node): boolean {
  return ancestorsBelow(second, undefined).find(outer => contains(outer, first))?.type === 'LogicalExpression';
}

function describe(
  fn: FunctionNode,
  name: string,
  calls: RecursiveCall[],
  flags: Pick<Recursion, 'isTagged' | 'isMutual'>,
): Recursion | undefined {
  return calls.length > 0 ? { fn, name, calls, cost: costOf(calls), ...flags } : undefined;
}

function selfRecursion(fn: FunctionNode, name: string): Recursion | undefined {
  const isOwn = (call: Call) => [name, fn.id?.name].includes(calledName(call) ?? '') && namesItself(call, fn);
  const own = callsIn(fn).filter(isOwn);
  if (own.length === 0) return undefined;
  const calls = own.map(node => ({ node, rests: restsIn(node, fn, true), obstacle: obstacleTo(node, fn) }));
  if (hasTags(fileOf(fn)) && isTagged(fn))
    return describe(
      fn,
      name,
      calls.filter(({ node }) => deepensStack(node, fn)),
      { isTagged: true, isMutual: false },
    );
  const onRest = calls.filter(({ node, rests }) => rests.length > 0 && deepensStack(node, fn));
  if (onRest.length === 0 || onRest.some(({ node, rests }) => isRepeated(node, fn) || descends(node, fn, rests)))
    return undefined;
  const inCallbacks = descendants(fn.body).filter(
    node => node.type === 'CallExpression' && !own.includes(node) && isOwn(node),
  ) as Call[];
  const branches = [
    ...calls.filter(({ rests }) => rests.length === 0).map(({ node }) => node),
    ...inCallbacks.filter(node => repetitionsAround(node).length > 0),
  ];
  const isTree = branches.some(
    node => !isOnElement(node) && (isRepeated(node, fn) || node.arguments.some(argument => linkReadAt(argument))),
  );
  return isTree ? undefined : describe(fn, name, onRest, { isTagged: false, isMutual: false });
}

/** The calls that hand a list, or the rest of one, to another function of the file. */
const handOversIn = memo((fn: FunctionNode) =>
  callsIn(fn).flatMap(node => {
    const callee = node.arguments.length > 0 ? localCallee(node, fn) : undefined;
    if (!callee || callee === fn || !deepensStack(node, fn) || isRepeated(node, fn)) return [];
    const rests = restsIn(node, fn, false);
    if (descends(node, fn, rests)) return [];
    return rests.length > 0 || node.arguments.some(argument => parameterFor(argument, fn))
      ? [{ node, callee, rests }]
      : [];
  }),
);

const circleFinder = memo<File, (fn: FunctionNode) => object>(() =>
  circlesOf((fn: FunctionNode) => handOversIn(fn).map(({ callee }) => callee)),
);

function mutualRecursion(fn: FunctionNode, name: string): Recursion | undefined {
  const onRest = handOversIn(fn).filter(({ rests }) => rests.length > 0);
  const circleOf = circleFinder(fileOf(fn));
  const calls = onRest
    .filter(({ callee }) => circleOf(callee) === circleOf(fn))
    .map(({ node, rests }) => ({ node, rests, obstacle: obstacleTo(node, fn) }));
  return describe(fn, name, calls, { isTagged: false, isMutual: true });
}

/** Whether a call may hand the rest of a parameter to another function of the file, which may call back. */
function mayHandOverRest(call: Call): boolean {
  const fn = functionAround(call)!;
  const callee = unwrap(call.callee);
  return (
    (callee.type !== 'MemberExpression' || callee.object.type === 'ThisExpression') &&
    surveyOf(fileOf(fn)).callsByName.has(writtenName(fn)!) &&
    restsIn(call, fn, false).length > 0
  );
}

export const findRecursions = memo((file: File): Recursion[] => {
  const { selfCalls, restCalls, restPatterns } = surveyOf(file);
  if (selfCalls.length + restCalls.length + restPatterns.length === 0) return [];
  const own = new Set(
    callersOf(selfCalls.filter(call => hasTags(file) || restsIn(call, functionAround(call)!, true).length > 0)),
  );
  const mutual = new Set(callersOf([...restCalls.filter(mayHandOverRest), ...restPatterns]));
  return [...new Set([...own, ...mutual])].flatMap(fn => {
    const name = writtenName(fn);
    if (name === undefined) return [];
    return (
      (own.has(fn) ? selfRecursion(fn, name) : undefined) ??
      (mutual.has(fn) && surveyOf(file).callsByName.has(name) ? mutualRecursion(fn, name) : undefined) ??
      []
    );
  });
});
