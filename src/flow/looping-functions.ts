// Which of the project's own functions loop a callback over a collection, as `each(xs, fn)` and `list.fold(seed, fn)` do.
import {
  bindingOf,
  calledName,
  callOf,
  consumerOf,
  isFunction,
  isLoop,
  isWritten,
  methodOn,
  parametersOf,
  wrapped,
  type Call,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { mayReturnNothing } from '../syntax/completion.ts';
import { fileOf } from '../syntax/file.ts';
import { writtenName } from '../syntax/function-names.ts';
import { deeper, memoBy } from '../syntax/memo.ts';
import {
  builtInCalled,
  declaratorOf,
  homeOf,
  isReassigned,
  readsOf,
  reassignmentsIn,
  reassignmentsOf,
  referencedBy,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import {
  ancestorsBelow,
  contains,
  descendants,
  functionAround,
  itself,
  ownNodes,
  resultsOf,
  within,
} from '../syntax/tree.ts';
import { isPureFunction } from '../values/built-ins.ts';

const MOST_HOPS = 4;

/** What a function does with the callback that it is given. Positions count its parameters. */
export interface Looping {
  source: number | 'this';
  /** Given where each result of the callback becomes its next first argument. */
  seed?: number;
  /** Whether it calls the callback before it returns, keeps nothing, and does nothing else that could be seen. */
  isPlain: boolean;
}

/** The loop that a callback is handed on to. */
type LoopOf = (callback: Node) => { source: Node | undefined; seed?: Node } | undefined;

function positionOf(node: Node | undefined, fn: FunctionNode): number {
  const binding = variableOf(node)?.identifiers[0];
  return parametersOf(fn).findIndex(parameter => bindingOf(parameter) === binding);
}

/** The call that a mention of a function makes, with `call(receiver, …)` read as a plain call. */
function invocationAt(read: Node): { call: Call; args: Node[] } | undefined {
  const [direct, method] = [callOf(read), methodOn(read)];
  if (direct) return { call: direct, args: direct.arguments };
  return method?.name === 'call' ? { call: method.call, args: method.args.slice(1) } : undefined;
}

function selfCallsOf(fn: FunctionNode): Call[] {
  const name = writtenName(fn);
  return name === undefined ? [] : within(callsNamed(fileOf(fn), [name]), fn, itself);
}

/** The parameters, and `this`, that some expressions are worked out from, nearest first. */
function inputsOf(expressions: readonly Node[], fn: FunctionNode): (number | 'this')[] {
  const inputs: (number | 'this')[] = [];
  let level = expressions;
  for (let hops = 0; hops < MOST_HOPS; hops++) {
    const nodes = level
      .flatMap(node => descendants(node))
      .filter(node => referencedBy(node) ?? node.type === 'ThisExpression');
    for (const node of nodes) inputs.push(node.type === 'ThisExpression' ? 'this' : positionOf(node, fn));
    level = [...new Set(nodes.flatMap(node => variableOf(node) ?? []))]
      .flatMap(variable => [...variable.identifiers, ...reassignmentsIn(variable, fn)])
      .map(consumerOf)
      .flatMap(write => {
        if (write.type === 'VariableDeclarator') return write.init && contains(fn, write) ? [write.init] : [];
        return write.type === 'AssignmentExpression' ? [write.right] : [];
      });
  }
  return inputs.filter(input => input !== -1);
}

/** The expressions that decide how often a call is repeated within `fn`. */
function driversOf(call: Call, args: readonly Node[], fn: FunctionNode, loopOf: LoopOf): readonly Node[] {
  for (const outer of [...ancestorsBelow(call, fn), fn]) {
    if (isLoop(outer)) return 'right' in outer ? [outer.right] : [outer.test ?? outer, ...args];
    if (!isFunction(outer)) continue;
    if (selfCallsOf(outer).length > 0)
      return outer === fn ? [...args, fn.body] : selfCallsOf(outer).concat(ownCallsIn(fn));
    const source = outer === fn ? undefined : loopOf(outer)?.source;
    if (source) return [source];
  }
  return [];
}

function ownCallsIn(fn: FunctionNode): Call[] {
  return ownNodes(fn.body).filter(node => node.type === 'CallExpression');
}

/** The value that starts an accumulator which the call carries on: `acc = f(acc, x)` or `fold(f, f(acc, x), rest)`. */
function seedOf(call: Call, [accumulator]: readonly Node[], fn: FunctionNode): Node | undefined {
  const [next, variable] = [consumerOf(call), variableOf(accumulator)];
  if (!variable) return undefined;
  if (next.type === 'AssignmentExpression' && variableOf(next.left) === variable)
    return declaratorOf(variable)?.init ?? accumulator;
  const owner = functionAround(call)!;
  const position = positionOf(accumulator, owner);
  if (!selfCallsOf(owner).some(self => self.arguments[position] === wrapped(call))) return undefined;
  return owner === fn
    ? accumulator
    : ownCallsIn(fn).find(first => calledName(first) === writtenName(owner))?.arguments[position];
}

function isPlain(fn: FunctionNode, callback: Variable, seed: Node | undefined): boolean {
  const calls = readsOf(callback).map(read => invocationAt(read)?.call);
  const isHarmless = (node: Node) => {
    if (node.type === 'CallExpression') return calls.includes(node) || isPureFunction(builtInCalled(node));
    const variable = referencedBy(node);
    if (isWritten(node) && node.type !== 'VariableDeclaration')
      return variable !== undefined && homeOf(variable) === fn;
    return !isFunction(node) && !/^(?:TryStatement|NewExpression|TaggedTemplateExpression)$/.test(node.type);
  };
  const [first] = calls;
  const accumulator = seed && first && variableOf(invocationAt(readsOf(callback)[0]!)!.args[0]);
  const isOnlyCarried = (read: Node) => consumerOf(read) === first || consumerOf(read).type === 'ReturnStatement';
  return (
    !fn.async &&
    !fn.generator &&
    !isReassigned(callback) &&
    !calls.includes(undefined) &&
    descendants(fn.body).every(isHarmless) &&
    (!accumulator ||
      (readsOf(accumulator).every(isOnlyCarried) &&
        reassignmentsOf(accumulator).every(write => consumerOf(write) === consumerOf(first)) &&
        !mayReturnNothing(fn) &&
        resultsOf(fn).every(result => variableOf(result) === accumulator) &&
        (variableOf(seed) === accumulator || readsOf(variableOf(seed)!).length === 1)))
  );
}

function loopingAt(read: Node, fn: FunctionNode, loopOf: LoopOf): Looping | undefined {
  const invocation = invocationAt(read);
  if (invocation?.args.length === 0) return undefined;
  const inner = invocation ? undefined : loopOf(read);
  const start = invocation ? seedOf(invocation.call, invocation.args, fn) : inner?.seed;
  const seed = positionOf(start, fn);
  const drivers = invocation ? driversOf(invocation.call, invocation.args, fn, loopOf) : [inner?.source ?? []].flat();
  const source = inputsOf(drivers, fn).find(input => input !== seed && input !== positionOf(read, fn));
  if (source === undefined) return undefined;
  return seed < 0
    ? { source, isPlain: isPlain(fn, variableOf(read)!, undefined) }
    : { source, seed, isPlain: isPlain(fn, variableOf(read)!, start) };
}

const loopings = memoBy<FunctionNode, Looping | undefined>();
const open = new WeakSet<FunctionNode>();

/** How a function loops the callback that is its parameter at `position`. */
export function loopingOf(fn: FunctionNode, position: number, loopOf: LoopOf): Looping | undefined {
  const parameter = parametersOf(fn)[position];
  const callback = parameter && fn.body && variableOf(bindingOf(parameter));
  if (!callback || open.has(fn)) return undefined;
  return loopings(fn, position, () => {
    open.add(fn);
    try {
      return deeper(undefined, () =>
        readsOf(callback)
          .map(read => loopingAt(read, fn, loopOf))
          .find(Boolean),
      );
    } finally {
      open.delete(fn);
    }
  });
}
