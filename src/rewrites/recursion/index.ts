// Turns recursion into a loop in the same function, in the plainest form that is exact.
import { callsIn, firstOfChain, localCallee, namesItself } from '../../flow/call-graph.ts';
import { selfCallsOf } from '../../flow/costs/self-calls.ts';
import { Draft, refuse, rewriteWith, type Rewrite } from '../../moves/draft.ts';
import { planLoop, type Plan } from '../../moves/jump/index.ts';
import { hasReturn, jumpsIn, pathsIn } from '../../moves/jump/paths.ts';
import { valueOf, writeLoop, type Ending } from '../../moves/jump/write-loop.ts';
import { isInferred } from '../../moves/result/circular-types.ts';
import { statement } from '../../moves/statement-code.ts';
import { findRecursions } from '../../patterns/recursion/index.ts';
import { isElement, type Recursion } from '../../patterns/recursion/list-recursion.ts';
import { annotationOf, calledName, consumerOf, methodCall, type Node } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { fileOf } from '../../syntax/file.ts';
import { writtenName } from '../../syntax/function-names.ts';
import { memo } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { builtInCalled, isPublic, nameOfFunction, readsOf, resolved } from '../../syntax/scope.ts';
import { contains, descendants, functionAround, ownNodes, precedes, resultsOf } from '../../syntax/tree.ts';
import { collectArray } from './collect-array.ts';
import { foldFromTheEnd } from './fold.ts';
import { reverseLinks } from './reverse-links.ts';
import { keepRunningTotal } from './running-total.ts';
import { linesIn } from './waiting.ts';

/** With nothing left waiting, each exit simply returns. */
function returning(plan: Plan): Ending {
  const { draft, fn, root } = plan;
  const isDropped = jumpsIn(root).some(jump => jump.isDropped);
  const returnsValue = pathsIn(root).some(
    ({ before, end }) => (end.kind === 'exit' && end.value !== undefined) || before.some(givesValue),
  );
  if (isDropped && returnsValue) draft.differs('also returns the result of the last call, which is now dropped');
  if (isDropped && plan.cellTest && !jumpsIn(root).every(jump => jump.isDropped)) refuse();
  // TypeScript does not let every function run off its end.
  const needsReturn =
    draft.isTypeScript &&
    !fn.generator &&
    (fn.returnType ? !descendants(fn.returnType).some(({ type }) => type === 'TSVoidKeyword') : returnsValue);
  return {
    setUp: [],
    wait: () => [],
    exit(exit, isLast) {
      if (exit.handOver && isDropped)
        return [fn.generator ? statement`yield* ${exit.handOver}` : statement`${exit.handOver}`];
      const value = valueOf(plan, exit);
      if (value) return [statement`return ${value}`];
      if (isLast && (!needsReturn || exit.mayBeUnreachable)) return [];
      if (needsReturn && exit.mayBeUnreachable) draft.provided('the type of the result allows a bare `return`');
      return [statement`return`];
    },
  };
}

const givesValue = (statement: Node) =>
  ownNodes(statement).some(node => node.type === 'ReturnStatement' && node.argument);

/** Whether a call that stays is given a list that has been worked out, and not a part of an element. */
function keepsDeepCall({ fn, calls }: Recursion): boolean {
  const isPart = (operand: Node) => isElement(operand) || resolved(operand).type === 'MemberExpression';
  const isListed = (call: Node) => calls.some(({ node }) => firstOfChain(node) === call);
  // A function without parameters is a thunk, which runs after its maker has returned.
  const isPutOff = (call: Node) => functionAround(call) !== fn && functionAround(call)!.params.length === 0;
  return selfCallsOf(fn).some(
    call =>
      namesItself(call, fn) &&
      !isPutOff(call) &&
      !isListed(call) &&
      ![methodCall(call)?.receiver ?? [], call.arguments].flat().some(isPart),
  );
}

/** TypeScript gives up on a result that depends on itself. Code that takes it may not compile once it has a type. */
function mayBeTakenAsAny({ fn }: Recursion): boolean {
  const name = writtenName(fn);
  const takesAnything = (user: Node) =>
    /^(?:\w+Statement|ArrowFunctionExpression|TemplateLiteral)$/.test(user.type) ||
    builtInCalled(user)?.startsWith('console.') === true;
  return (
    name !== undefined &&
    isInferred(fn) &&
    resultsOf(fn).some(
      result => result && selfCallsOf(fn).some(call => contains(result, call) && (call !== result || methodCall(call))),
    ) &&
    callsNamed(fileOf(fn), [name]).some(call => !contains(fn, call) && !takesAnything(consumerOf(call)))
  );
}

function toLoop(draft: Draft, members: readonly Recursion[]): void {
  const leads = new Map(
    members.flatMap(({ calls }) => calls.flatMap(({ rests }) => rests.map(({ of, by }) => [of, by] as const))),
  );
  const plan = planLoop(draft, { members: [...members], leads });
  if (draft.isTypeScript && members.some(mayBeTakenAsAny)) draft.provided('you give the function a return type');
  if (members.some(keepsDeepCall)) draft.differs('leaves the other recursive call');
  if (jumpsIn(plan.root).every(({ waiting }) => !waiting)) {
    writeLoop(plan, returning(plan));
    return;
  }
  if (plan.fn.async || pathsIn(plan.root).some(({ before }) => before.some(hasReturn)))
    refuse('an exit is out of reach');
  if (new Set(jumpsIn(plan.root).map(({ isDropped }) => isDropped)).size > 1) refuse('only some results are dropped');
  if (!keepRunningTotal(plan) && !collectArray(plan)) foldFromTheEnd(plan);
}

/** Whether two functions can share one set of variables. */
function areAlike(first: Recursion, second: Recursion): boolean {
  const isSameType = (a: Node | undefined, b: Node | undefined) => (a && b ? isSame(a, b) : a === b);
  const isPlain = ({ fn, calls }: Recursion) =>
    !fn.async &&
    !fn.generator &&
    fn.params.every(({ type }) => type === 'Identifier') &&
    calls.every(({ obstacle }) => !obstacle);
  return (
    [first, second].every(isPlain) &&
    first.parameters.length === second.parameters.length &&
    first.parameters.every((each, position) =>
      isSameType(annotationOf(each), annotationOf(second.parameters[position]!)),
    ) &&
    isSameType(first.fn.returnType, second.fn.returnType)
  );
}

/** One of two functions that call each other takes in the other's body. The other goes, unless something else calls it. */
function mergePair(draft: Draft, pair: readonly [Recursion, Recursion]): void {
  const isUsedElsewhere = ({ fn }: Recursion) => {
    const name = nameOfFunction(fn) ?? refuse('it is a method');
    return (
      isPublic(name) ||
      readsOf(name).some(read => !pair.some(each => each.calls.some(({ node }) => node.callee === read)))
    );
  };
  const [host, other] = isUsedElsewhere(pair[0]) ? pair : [pair[1], pair[0]];
  const homeOf = ({ fn }: Recursion) => nameOfFunction(fn)?.scope;
  if (!areAlike(host, other) || homeOf(host) !== homeOf(other)) refuse('the two functions differ');
  toLoop(draft, [host, other]);
}

function partnerOf(recursion: Recursion): Recursion | undefined {
  const calleeIn = ({ fn, calls }: Recursion) => {
    const callees = new Set(calls.map(({ node }) => localCallee(node, fn)));
    return callees.size === 1 ? [...callees][0] : undefined;
  };
  const partner = findRecursions(fileOf(recursion.fn)).find(({ fn }) => fn === calleeIn(recursion));
  return partner?.route === 'mutual' && calleeIn(partner) === recursion.fn ? partner : undefined;
}

const LONGEST_BODY = 40;

export const loopsFor: (recursion: Recursion) => Rewrite[] = memo((recursion: Recursion) => {
  const { route, branching, fn } = recursion;
  if (route === 'callback' || branching !== 'none' || linesIn(fn) > LONGEST_BODY) return [];
  // A loop that shifts an array would still be quadratic.
  if (callsIn(fn).some(call => calledName(call) === 'shift')) return [];
  if (route === 'direct') return [rewriteWith(reverseLinks, recursion), rewriteWith(toLoop, [recursion])];
  const partner = partnerOf(recursion);
  if (!partner || linesIn(partner.fn) > LONGEST_BODY) return [];
  return precedes(fn, partner.fn) ? [rewriteWith(mergePair, [recursion, partner] as const)] : loopsFor(partner);
});
