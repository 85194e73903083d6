// Which of its parameters, fields and closed-over variables a function works through on each call, by itself or by the
// functions that it calls.
import { importOf } from '../../project/imports.ts';
import { isClass, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { membersOf } from '../../syntax/fields.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { writtenName } from '../../syntax/function-names.ts';
import { groupBy } from '../../syntax/groups.ts';
import { memo, memoBy } from '../../syntax/memo.ts';
import { isPath } from '../../syntax/same.ts';
import { globalName, rootOf, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { ancestorsBelow, closest, contains, functionAround, itself, within } from '../../syntax/tree.ts';
import { likelyCalleeOf } from '../../values/makers.ts';
import { DEEPEST, isBuiltInName, previewer } from '../../values/previews.ts';
import { namesItself } from '../call-graph.ts';
import { callbackLoopOf } from '../callback-loops.ts';
import { longRepetitionsAround } from '../iteration-count.ts';
import { givenFor, nameOfCallee, receiverOf, type Invocation } from './arguments.ts';
import { inputsOf, originalOf } from './inputs.ts';

/** Something that takes time in proportion to a collection. */
export interface Work {
  node: Node;
  list: Node;
}

export interface Cost<Kind extends Work> {
  work: Kind;
  /** The names of the functions on the way to it, outermost first. */
  chain: string[];
  /** The parameters, outer variables and `this` that pick the collection. */
  inputs: Node[];
  /** The expressions that stand for the collection itself, innermost first. */
  aliases: Node[];
}

/** One kind of work, and how to find it. */
export interface Subject<Kind extends Work> {
  /** By spelling, in source order. */
  candidatesIn: (file: File) => readonly Node[];
  /** The work at a candidate, unless it is reported where it stands. */
  workAt: (candidate: Node) => Kind | undefined;
  /** Whether a piece of another file's text leaves room for it. */
  mayBeIn: (text: string) => boolean;
  /** How many files without any may be read on the way to it. */
  hops: number;
}

/** The function whose every call may run a node. Callbacks that it runs on the spot count as part of it. */
export function ownerFunctionOf(node: Node): FunctionNode | undefined {
  let fn = functionAround(node);
  while (fn && callbackLoopOf(fn)) fn = functionAround(fn);
  return fn;
}

function raisesError(statement: Node): boolean {
  const value = statement.type === 'VariableDeclaration' ? statement.declarations[0].init : undefined;
  return (
    statement.type === 'ThrowStatement' ||
    (value?.type === 'NewExpression' && nameOfCallee(value.callee).endsWith('Error'))
  );
}

/** Whether a node only runs on the way to an error. */
function isOnErrorPath(node: Node, fn: FunctionNode): boolean {
  return ancestorsBelow(node, fn.body).some(
    outer =>
      outer.type === 'ThrowStatement' ||
      outer.type === 'CatchClause' ||
      (outer.type === 'BlockStatement' && outer.body.some(raisesError)),
  );
}

/** A callee's cost in the terms of its caller, with the constants that `scope` declares seen through. */
function passedTo<Kind extends Work>(
  cost: Cost<Kind>,
  fn: FunctionNode,
  invocation: Invocation,
  scope: Node,
): Cost<Kind>[] {
  const inputs: Node[] = [];
  const aliases = [...cost.aliases];
  for (const input of cost.inputs) {
    const given = givenFor(input, fn, invocation);
    const behind = given && (given.value ? inputsOf(given.value, scope) : []);
    if (!behind) return [];
    for (const each of behind) inputs.push(each);
    if (given.value && given.isWhole && originalOf(aliases.at(-1)!) === input) aliases.push(given.value);
  }
  return [{ work: cost.work, chain: [nameOfCallee(invocation.callee), ...cost.chain], inputs, aliases }];
}

/** Whether a value may be, or hold, a collection. */
function mayHoldCollection(value: Node): boolean {
  const node = originalOf(value);
  if (node.type === 'ObjectExpression') return true;
  return (
    (isPath(node) || node.type === 'Super' || node.type === 'CallExpression') && globalName(rootOf(node)) === undefined
  );
}

export interface Summaries<Kind extends Work> {
  /** Whether the file has a function of this name that may lead to the work. */
  isSuspect: (file: File, name: string) => boolean;
  /** Whether a callee may lead to the work. No other file is parsed to tell. */
  mayLeadTo: (callee: Node) => boolean;
  /** The costs of a call, with inputs as seen from outside `scope`. `isShared` picks the values that are worth following. */
  costsOf: (invocation: Invocation, scope: Node, isShared: (value: Node) => boolean) => Cost<Kind>[];
}

export function summariesOf<Kind extends Work>({
  candidatesIn,
  workAt,
  mayBeIn,
  hops,
}: Subject<Kind>): Summaries<Kind> {
  const suspectsIn = memo((file: File) => {
    const names = new Set<string>();
    let nodes = candidatesIn(file);
    for (let depth = 0; depth < DEEPEST; depth++) {
      const found = new Set(nodes.map(nameAround).filter(name => name !== undefined && !names.has(name)) as string[]);
      for (const name of found) names.add(name);
      nodes = callsNamed(file, found);
    }
    return names;
  });
  const mayBeElsewhere = previewer(mayBeIn, hops);
  const isSuspect = (file: File, name: string) => suspectsIn(file).has(name);
  const isNamesake = (callee: Node) => isSuspect(fileOf(callee), nameOfCallee(callee)) && !importOf(callee);
  const mayLeadTo = (callee: Node) =>
    isNamesake(callee) ||
    (mayBeOwnFunction(callee) &&
      ((hops > 0 && isDeclaredHere(callee, nameOfCallee(callee))) || mayBeElsewhere(callee)));

  function costsOf(
    invocation: Invocation,
    scope: Node,
    isShared: (value: Node) => boolean,
    depth = DEEPEST,
  ): Cost<Kind>[] {
    const { callee, args } = invocation;
    const receiver = receiverOf(callee);
    const sharesCollection = () =>
      [receiver, ...args].some(
        value =>
          value && mayHoldCollection(value) && (/^(?:Super|ObjectExpression)$/.test(value.type) || isShared(value)),
      );
    const isWorthReading = isNamesake(callee) || (mayBeOwnFunction(callee) && sharesCollection() && mayLeadTo(callee));
    const fn = isWorthReading ? likelyCalleeOf(callee) : undefined;
    return fn && !fn.generator ? summaryOf(fn, depth).flatMap(cost => passedTo(cost, fn, invocation, scope)) : [];
  }

  const summaries = memoBy<FunctionNode, Cost<Kind>[]>();
  const summaryOf = (fn: FunctionNode, depth: number): Cost<Kind>[] =>
    summaries(fn, depth, () => {
      const file = fileOf(fn);
      const ownOf = <Item extends Node>(nodes: readonly Item[]) =>
        within(nodes, fn.body, itself).filter(node => ownerFunctionOf(node) === fn && !isOnErrorPath(node, fn));
      const comesFromOutside = (inputs: readonly Node[] | undefined) =>
        inputs?.every(input => {
          const definition = variableOf(input)?.defs[0];
          return (
            !definition || !contains(fn, definition.name) || (definition.type === 'Parameter' && definition.node === fn)
          );
        }) === true;
      const direct = ownOf(candidatesIn(file)).flatMap(node => {
        const work = workAt(node);
        const inputs = work && inputsOf(work.list, fn);
        return work && inputs ? [{ work, chain: [], inputs, aliases: [work.list] }] : [];
      });
      const isShared = (value: Node) => comesFromOutside(inputsOf(value, fn));
      const indirect = (depth > 1 ? ownOf(surveyOf(file).calls) : []).flatMap(call => {
        const { callee, arguments: args } = call;
        const costs =
          mayBeOwnFunction(callee) && !namesItself(call, fn) ? costsOf({ callee, args }, fn, isShared, depth - 1) : [];
        // A call in one of the function's own loops is reported there.
        return costs.length > 0 && longRepetitionsAround(call).length === 0 ? costs : [];
      });
      const costs = [...direct, ...indirect].filter(({ inputs }) => comesFromOutside(inputs));
      return groupBy(costs, ({ work }) => work).map(([first]) => first!);
    });

  return { isSuspect, mayLeadTo, costsOf };
}

function mayBeOwnFunction(callee: Node): boolean {
  return (
    callee.type === 'Identifier' ||
    receiverOf(callee)?.type === 'ThisExpression' ||
    !isBuiltInName(nameOfCallee(callee))
  );
}

/** The name of the nearest function around a node that has one. */
function nameAround(node: Node): string | undefined {
  for (let fn = functionAround(node); fn; fn = functionAround(fn)) {
    const name = writtenName(fn);
    if (name !== undefined) return name;
  }
  return undefined;
}

function isDeclaredHere(callee: Node, name: string): boolean {
  const receiver = receiverOf(callee);
  if (!receiver) return variableOf(callee) !== undefined && !importOf(callee);
  const declaration = receiver.type === 'ThisExpression' ? closest(receiver, isClass) : undefined;
  return declaration !== undefined && membersOf(declaration).has(name);
}
