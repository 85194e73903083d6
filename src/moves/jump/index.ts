// The move that turns calls into jumps. `planLoop` checks its obligations and gives the parameters their locals, and
// `writeLoop` puts the loop in place of the body.
import { argumentsFor } from '../../flow/arguments.ts';
import { firstOfChain, namesOwner } from '../../flow/call-graph.ts';
import { effectsExcept, isPure, mayThrow } from '../../flow/effects.ts';
import { changesNothing, merge, type Effects } from '../../flow/effects/record.ts';
import { mayBeReadEarly } from '../../flow/unset.ts';
import {
  bindingOf,
  isNamed,
  methodCall,
  parametersOf,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { writtenName } from '../../syntax/function-names.ts';
import { isReassigned, readsOf, reassignmentsOf, variableOf } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { declaredShapeOf } from '../../values/shape-of.ts';
import { is, isEnumerated } from '../../values/shape.ts';
import { js, member } from '../code.ts';
import { Draft, refuse } from '../draft.ts';
import type { Statement } from '../statement-code.ts';
import { mayNeedSubtype } from '../types/narrowable.ts';
import { checkFalsyResult } from '../types/result-type.ts';
import { checkActivation, checkCallee, localsOf } from './activation.ts';
import { checkGenerics, checkJoinedTypes } from './cursor-types.ts';
import { checkKeptDefault, cursorFor, type Cursor } from './cursors.ts';
import { grownCursorFor } from './growth.ts';
import { exitPastTheEnd } from './guards.ts';
import { exitsIn, finalValuesIn, jumpsIn, pathsIn, readPaths, type Branch, type Exit, type Path } from './paths.ts';
import { effectsOfEnd, receiverCursor } from './receiver.ts';
import { closuresAround, isReadLater, readsAny, variablesOf, type Site, type Slot } from './slots.ts';
import { answerWhenEmpty } from './view-uses.ts';
import {
  canIterate,
  elementFor,
  indexFor,
  needsCopy,
  noteUnchanged,
  slicesIn,
  viewOf,
  withoutNot,
  type View,
} from './views.ts';
import { boundCounter, checkViewsEnd } from './way-out.ts';

export interface Recursive {
  /** The function that gets the loop, and any other whose body goes into it. */
  members: { fn: FunctionNode; parameters: Node[]; calls: { node: Call; args: Node[] }[] }[];
  /** How the recursion goes down the list, for each parameter by which it does. */
  leads: ReadonlyMap<Node, Slot['leads']>;
}

export interface Plan extends Site {
  cursors: Cursor[];
  views: View[];
  /** What the function does, apart from calling itself and slicing. */
  effects: Effects;
  /** The mentions of whatever has a value of its own on each iteration. */
  varying: Node[];
  locals: Node[];
  /** What becomes of the statements that took an array apart. Under the key `fn`, what its parameter's pattern did. */
  replaced: Map<Node, Statement[]>;
  /** Where the loop is a `for…of`. `stopsEarly` says that the end test is of an element, and has to stay. */
  iteration?: { element: Code; array: Code; view: View; stopsEarly: boolean };
  /** Where the loop tests each cell that it comes to: for its class, or for being there at all. */
  cellTest?: { isOwnCell: Code; exit: Exit };
}

function slotsOf({ members, leads }: Recursive): Slot[] {
  const [{ fn, parameters }] = members as [Recursive['members'][number]];
  const allCalls = members.flatMap(({ calls }) => calls);
  const isGathered = (argument: Node, position: number) =>
    argument.type === 'SpreadElement' && parameters[position]?.type === 'RestElement';
  const fits = ({ args }: { args: Node[] }) =>
    args.length <= parameters.length &&
    args.every(
      (each, position) =>
        isGathered(each, position) === (each.type === 'SpreadElement' || parameters[position]!.type === 'RestElement'),
    );
  const own = parametersOf(fn).length;
  const fitsLevels = ({ node, args }: (typeof allCalls)[number]) =>
    args.length - node.arguments.length === parameters.length - own;
  if (!allCalls.every(call => fits(call) && fitsLevels(call))) refuse('the arguments do not match the parameters');
  return parameters.map((parameter, position) => {
    const given = new Map<Call, Node | undefined>();
    for (const member of members) {
      const binding = bindingOf(member.parameters[position]!);
      const variable = variableOf(binding.type === 'RestElement' ? binding.argument : binding);
      if (variable && isReassigned(variable)) refuse('a parameter is assigned');
      for (const { node, args } of member.calls) {
        const argument = args[position];
        if (!variable || variable !== variableOf(argument)) given.set(node, argument);
      }
    }
    const isInner = (argument: Node) => allCalls.some(({ args }) => args.includes(argument));
    const starts = parameters.length === own && members.length === 1 ? argumentsFor(parameter) : [null];
    const alike = members.map(member => member.parameters[position]!);
    return {
      parameters: alike,
      given,
      starts: starts.every(start => start != null) ? starts.filter(start => !isInner(start)) : undefined,
      leads: alike.map(each => leads.get(bindingOf(each))).find(Boolean),
    };
  });
}

/** A closure would see the values of a later iteration, unless it is run at once or made on the way out. */
function checkClosures(plan: Plan): void {
  const { draft, root, cursors } = plan;
  const results = finalValuesIn(root);
  for (const read of cursors.flatMap(({ reads }) => reads)) {
    if (isReadLater(plan, read) && !results.some(result => contains(result, read))) refuse('a closure keeps the value');
    const shape = declaredShapeOf(read);
    const mayBeNarrowed =
      !(is(shape, 'number') || is(shape, 'string')) ||
      isEnumerated(shape) ||
      (draft.isTypeScript && mayNeedSubtype(read));
    if (draft.isTypeScript && mayBeNarrowed && closuresAround(plan, read).length > 0)
      draft.provided(`no callback needs the narrowed type of ${quoted(read, 'the list')}`);
  }
}

/** The test with which the function starts, if one side of it never recurses. `skipped` are statements that go away. */
export function endTestOf(
  root: Path,
  skipped: ReadonlySet<Node>,
): { branch: Branch; stop: Path; go: Path } | undefined {
  const { before, end } = root;
  if (end.kind !== 'branch' || !before.every(statement => skipped.has(statement))) return undefined;
  const [stop, go] = jumpsIn(end.then).length === 0 ? [end.then, end.otherwise] : [end.otherwise, end.then];
  return jumpsIn(stop).length === 0 ? { branch: end, stop, go } : undefined;
}

/** The code of the file that a path without jumps is made of. */
export function nodesOf(path: Path): Node[] {
  return pathsIn(path).flatMap(({ before, end }) => {
    const own = end.kind === 'exit' ? [end.thrown, end.value] : [end.kind === 'branch' ? end.test : end.call];
    return [...before, ...own.filter(node => typeof node === 'object')];
  });
}

function planViews(plan: Plan): void {
  const { root, fn, replaced, effects, views } = plan;
  const uses = views.flatMap(view => view.uses);
  const declarations = new Set(uses.flatMap(({ kind, node }) => (kind === 'declaration' ? node : [])));
  const bindings = uses.flatMap(({ kind, node }) => (kind === 'binding' ? readsOf(variableOf(node)!) : []));
  const looks = uses.flatMap(({ kind, node }) => (kind === 'passed' || kind === 'binding' ? [] : node));
  const kept = new Set(pathsIn(root).flatMap(({ before }) => before));
  if (![...declarations].every(each => kept.has(each))) refuse('the array is taken apart in a nested block');
  plan.locals.push(...bindings);
  plan.varying.push(...bindings, ...looks);
  for (const statement of [fn, ...declarations]) replaced.set(statement, []);
  const [view, another] = views;
  const { branch, stop } = endTestOf(root, declarations) ?? {};
  const endsThere =
    view && branch && !branch.equals && answerWhenEmpty(branch.test, view.uses) === (stop === branch.then);
  const needsElement = stop && nodesOf(stop).some(node => readsAny(node, [...bindings, ...looks]));
  const isPlainTest = branch && withoutNot(branch.test).type !== 'LogicalExpression';
  if (
    endsThere &&
    isPlainTest &&
    !another &&
    !needsElement &&
    !plan.cellTest &&
    canIterate(view, branch.test, jumpsIn(root))
  ) {
    // A pattern with a rest uses up an iterator at once.
    const mayBeIterator = !is(view.shape, 'array', 'string', 'set', 'map');
    const array = needsCopy(plan, view, effects) || mayBeIterator ? js`[...${view.array}]` : js`${view.array}`;
    const stopsEarly = !view.uses.some(({ kind }) => kind === 'fewer');
    plan.iteration = { element: elementFor(plan, view), array, view, stopsEarly };
    return;
  }
  for (const each of views) {
    if (needsCopy(plan, each, effects)) noteUnchanged(plan, each);
    const { cursor, declared } = indexFor(plan, each);
    plan.cursors.push(cursor);
    for (const [statement, constants] of replaced)
      constants.push(...declared(statement === fn ? undefined : statement));
  }
}

function readMembers(draft: Draft, { members }: Recursive): Path {
  const paths = members.map(({ fn, calls }) =>
    readPaths(
      fn,
      calls.map(({ node }) => node),
    ),
  );
  for (const [position, { calls }] of members.entries()) {
    const callee = members[(position + 1) % members.length]!.fn;
    for (const { node } of calls) checkCallee(draft, firstOfChain(node), callee);
  }
  if (members.length > 1 && members[0]!.calls.some(({ node }) => mayBeReadEarly(node.callee)))
    draft.provided('both functions are defined before either is called');
  const [root, other] = paths as [Path, Path?];
  const [jump, another] = jumpsIn(root);
  if (other && another) refuse('the other function would be written out twice');
  jump!.then = other;
  return root;
}

/** Whether a parameter only feeds its own next value, so that a local for it would never be used. */
function isOnlyPassedOn({ parameters, given, leads }: Slot, calls: readonly Call[]): boolean {
  const variable = parameters.length === 1 && !leads ? variableOf(bindingOf(parameters[0]!)) : undefined;
  const values = [...given.values()].filter(value => value !== undefined);
  const isHandedOver = calls.some(call => methodCall(call));
  return (
    variable !== undefined &&
    !isHandedOver &&
    values.every(value => isPure(value) && !mayThrow(value)) &&
    (parameters[0]!.type !== 'AssignmentPattern' || isPure(parameters[0]!.right)) &&
    readsOf(variable).every(read => values.some(value => contains(value, read)))
  );
}

/** Whether a parameter's local would be assigned, and read by nothing but a compound assignment to itself. */
function isOnlyUpdated(slot: Slot): boolean {
  const updates = [...slot.given.values()].flatMap(value => (value?.type === 'BinaryExpression' ? value.left : []));
  return variablesOf(slot)
    .flatMap(readsOf)
    .every(read => updates.includes(read));
}

export function planLoop(draft: Draft, recursive: Recursive): Plan {
  const fns = recursive.members.map(({ fn }) => fn);
  const calls = recursive.members.flatMap(member => member.calls.map(({ node }) => node));
  const fn = fns[0]!;
  checkActivation(draft, fns, calls);
  const site: Site = { draft, fn, root: readMembers(draft, recursive), substitutes: new Map() };
  for (const { value } of exitsIn(site.root)) if (typeof value === 'object') checkFalsyResult(draft, fn, value);
  const slots = slotsOf(recursive);
  for (const slot of slots) if (isOnlyPassedOn(slot, calls)) slot.given.clear();
  const changed = slots.filter(({ given }) => given.size > 0);
  for (const slot of slots.filter(({ given }) => given.size === 0))
    for (const read of variablesOf(slot).slice(1).flatMap(readsOf))
      site.substitutes.set(read, js`${variablesOf(slot)[0]!}`);
  const views = changed.filter(({ leads }) => leads === 'slice').map(slot => viewOf(site, slot));
  const others = changed.filter(({ leads }) => leads !== 'slice');
  const isOnNext = calls.some(call => methodCall(call) && !namesOwner(methodCall(call)!.receiver, fn));
  const pastTheEnd = exitPastTheEnd(draft, fn, site.root);
  const receiver = isOnNext ? receiverCursor(site, calls, pastTheEnd !== undefined) : undefined;
  if (pastTheEnd && (!receiver || views.length > 0)) refuse('the guard is not of the next cell alone');
  for (const slot of isOnNext ? [] : others.filter(isOnlyUpdated))
    draft.differs(`leaves \`${variablesOf(slot)[0]!.name}\` unused`);
  const isOneOfSeveral = others.filter(({ leads }) => leads === 'link').length > 1;
  const own = new Map(others.map(slot => [slot, grownCursorFor(site, slot) ?? cursorFor(site, slot, isOneOfSeveral)]));
  const cursors = [...(receiver ? [receiver.cursor] : []), ...own.values()];
  const followsLinks = isOnNext || others.some(({ leads }) => leads === 'link');
  if (draft.isTypeScript) for (const slot of others) checkGenerics(site, slot);
  for (const slot of slots) checkKeptDefault(site, slot);
  if (exitsIn(site.root).length === 0 && !receiver?.isOwnCell && !pastTheEnd) refuse('the loop would have no exit');
  checkViewsEnd(site, views, cursors);
  if (draft.isTypeScript && fns.length > 1) checkJoinedTypes(site, slots, fns);

  const ignored = [...calls.flatMap(call => [call, firstOfChain(call)]), ...views.flatMap(slicesIn)];
  const locals = fns.flatMap(localsOf).flatMap(variable => [...readsOf(variable), ...reassignmentsOf(variable)]);
  const varying = [...locals, ...cursors.flatMap(({ reads }) => reads)];
  const effects = effectsExcept(fn.body, ignored);
  effects.isOpaque ||= fns.length > 1 && !changesNothing(effectsExcept(fns[1]!.body, ignored));
  if (receiver?.isOwnCell) merge(effects, effectsOfEnd(fn));
  for (const slot of others) boundCounter(site, slot, others, followsLinks, effects);
  const plan: Plan = { ...site, cursors, views, effects, locals, varying, replaced: new Map() };
  if (receiver?.isOwnCell) {
    if (views.length > 0 || cursors.some(({ isGrown }) => isGrown)) refuse('the end would need a copy');
    const count = Math.max(...recursive.members[0]!.calls.map(({ args }) => args.length));
    const takesDefault = ({ args }: { args: Node[] }) =>
      args.length !== parametersOf(fn).length || args.some(each => isNamed(each, 'undefined'));
    if (count > 0 && recursive.members[0]!.calls.some(takesDefault)) refuse('the end has its own defaults');
    const args = slots.slice(0, count).map(slot => own.get(slot)?.name ?? variablesOf(slot)[0]!);
    const handOver = js`${member(receiver.cursor.name, writtenName(fn)!)}(${args})`;
    plan.cellTest = { isOwnCell: receiver.isOwnCell, exit: { kind: 'exit', handOver } };
  }
  if (pastTheEnd) plan.cellTest = { isOwnCell: js`${receiver!.cursor.name}`, exit: pastTheEnd };
  if (views.length > 0) planViews(plan);
  checkClosures(plan);
  return plan;
}
