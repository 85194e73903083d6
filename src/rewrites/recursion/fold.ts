// Any other work on the way back: the loop keeps one value for each element, and the work is done on those from the end.
import { isPure } from '../../flow/effects.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { declareName } from '../../moves/bindings.ts';
import { arrow, isSameCode, js, not, source, type Code } from '../../moves/code.ts';
import { refuse } from '../../moves/draft.ts';
import { isTraversed } from '../../moves/jump/growth.ts';
import { endTestOf, type Plan } from '../../moves/jump/index.ts';
import { exitsIn, exitValuesIn, type Exit, type Jump } from '../../moves/jump/paths.ts';
import { readsAny } from '../../moves/jump/slots.ts';
import { resultsOfPlan, valueOf, writeLoop } from '../../moves/jump/write-loop.ts';
import { block, compound, declaration, statement, withCommentsOf, type Statement } from '../../moves/statement-code.ts';
import { emptyArrayIsNever } from '../../project/target.ts';
import { consumerOf, type Node } from '../../syntax/ast.ts';
import { commentsIn } from '../../syntax/comments.ts';
import { canComplete } from '../../syntax/completion.ts';
import { fileOf } from '../../syntax/file.ts';
import { isPath } from '../../syntax/same.ts';
import { readsOf, referencedBy, rootOf } from '../../syntax/scope.ts';
import { descendants, ownNodes } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { endsOfArray, foldArray, type Work } from './array-fold.ts';
import { keepsItsType, losesNarrowing, partsOf, savedFor, type Saved } from './saved-value.ts';
import {
  holderOf,
  isFirstElement,
  linesIn,
  resultNameFor,
  resultTypeOf,
  typeArgumentFor,
  waitingIn,
  type Waiting,
} from './waiting.ts';

/** A longer function would be turned inside out. */
const LONGEST_BODY = 20;

/** The waiting work, with `mentions` replaced by the saved value, and the call by the result so far. */
function workOf(
  { waiting: { hole, code }, isDropped }: Waiting,
  mentions: Map<Node, Code>,
  result: Code,
  isHeld: boolean,
): ReturnType<Work> {
  const substitutes = new Map([...mentions, [hole, result]]);
  if (!Array.isArray(code)) return { body: source(code, substitutes), statements: [] };
  const kept = code.slice(isDropped || isHeld ? 1 : 0).filter(each => !(isDropped && each.type === 'ReturnStatement'));
  const [only, another] = kept;
  if (
    only?.type === 'ReturnStatement' &&
    only.argument &&
    !another &&
    commentsIn(fileOf(only), only.parent).length === 0
  )
    return { body: source(only.argument, substitutes), statements: [] };
  const statements = kept.flatMap(each =>
    each === code[0] ? source(each, substitutes) : withCommentsOf(each, [source(each, substitutes)]),
  );
  return { body: block(statements), statements };
}

function checkWork(plan: Plan, jump: Waiting, saved: Saved): void {
  const { draft } = plan;
  const parts = partsOf(jump);
  const holder = consumerOf(jump.call);
  const names =
    holder.type === 'VariableDeclarator' ? descendants(holder.id).flatMap(name => referencedBy(name) ?? []) : [];
  const uses = [jump.call, jump.waiting.hole, ...names.flatMap(readsOf)];
  const leaves = (node: Node) =>
    jump.isDropped
      ? node.type === 'ReturnStatement' && (node.argument || node !== parts.at(-1))
      : node.type === 'YieldExpression';
  if (uses.some(isTraversed)) refuse('the result would still be copied for each element');
  if (parts.flatMap(ownNodes).some(leaves)) refuse('the waiting work leaves the function');
  if (!jump.isDropped && parts.every(canComplete) && Array.isArray(jump.waiting.code))
    refuse('the waiting work gives no result');
  if (draft.isTypeScript && losesNarrowing(plan, jump, saved))
    draft.provided('the work on the way back needs no narrowed type');
}

/** A merge ends with whichever list is left, and its first test can tell that again once the loop is over. */
function chosenByFirstTest(plan: Plan, ends: readonly Exit[], values: readonly Code[]): Code | undefined {
  const { branch, stop } = endTestOf(plan.root, new Set()) ?? {};
  const position = ends.findIndex(end => end === stop?.end);
  if (!branch || branch.equals || position < 0 || ends.length !== 2 || stop!.before.length > 0) return undefined;
  // The other exit must come straight after, before anything has moved on.
  const next = endTestOf(stop === branch.then ? branch.otherwise : branch.then, new Set());
  if (next?.stop.end !== ends[1 - position] || next!.stop.before.length > 0) return undefined;
  if (![branch.test, next!.branch.test].every(isPure) || readsAny(branch.test, plan.locals)) return undefined;
  // The second test is not made again, so its exit cannot rely on what it has narrowed.
  const owner = rootOf(ends[1 - position]!.value as Node);
  if (plan.draft.isTypeScript && mentionsIn(owner, next!.branch.test).length > 0) return undefined;
  const [first, other] = [values[position]!, values[1 - position]!];
  const test = source(branch.test, plan.substitutes);
  const isLeft = stop === branch.then ? not(test) : test;
  if (isSameCode(plan.draft, isLeft, other)) return js`${other} || ${first}`;
  return stop === branch.then ? js`${test} ? ${first} : ${other}` : js`${test} ? ${other} : ${first}`;
}

/** How the value that the recursion ends with reaches the fold: as it is written, or in a variable that each exit sets. */
function seedOf(plan: Plan): { seed: Code; setUp: Statement[]; exit: (exit: Exit) => Statement[] } {
  const { draft, fn } = plan;
  const ends = resultsOfPlan(plan);
  if (draft.isTypeScript && ends.some(({ mayBeUnreachable }) => mayBeUnreachable)) refuse('an exit has no value');
  const values = ends.map(end => valueOf(plan, end) ?? js`undefined`);
  const isInReach = ({ value }: Exit) => typeof value !== 'object' || !readsAny(value, plan.locals);
  if (values[0] && ends.every(isInReach) && values.every(value => isSameCode(draft, value, values[0]!)))
    return { seed: values[0], setUp: [], exit: () => [] };
  const isPlain = (exit: Exit) => typeof exit.value === 'object' && isPath(exit.value) && isInReach(exit);
  if (plan.views.length > 0 || ends.length === 0 || !ends.every(isPlain)) refuse('the exits differ');
  const chosen = chosenByFirstTest(plan, ends, values);
  if (chosen) return { seed: chosen, setUp: [], exit: () => [] };
  const end = declareName(draft, fn.body, 'end', 'last', 'base');
  return {
    seed: end,
    setUp: [declaration('let', end, undefined, resultTypeOf(fn))],
    exit: each => [statement`${end} = ${values[ends.indexOf(each)]!}`],
  };
}

export function foldFromTheEnd(plan: Plan): void {
  const { draft, fn, substitutes } = plan;
  const jumps = waitingIn(plan);
  const [first] = jumps as [Waiting];
  if (linesIn(fn) > LONGEST_BODY) refuse('the function is long');
  if (first.isDropped && exitValuesIn(plan.root).length > 0) refuse('a result is dropped');
  const isWholeArray = endsOfArray(plan) !== undefined;
  const saved = new Map(jumps.map(jump => [jump as Jump, savedFor(plan, jump, isWholeArray)]));
  for (const jump of jumps) checkWork(plan, jump, saved.get(jump)!);
  const { value } = saved.get(first)!;
  const isHeld = holderOf(plan) !== undefined;
  if (isWholeArray && isFirstElement(plan, value)) {
    foldArray(plan, first, result => workOf(first, substitutes, result, isHeld), value);
    return;
  }
  for (const { mentions } of saved.values()) for (const mention of mentions) draft.keptNarrowings.add(mention);
  const cursor = plan.cursors.find(({ reads, start }) => reads.includes(value) && start !== 0);
  const isCell = cursor !== undefined && !is(shapeOf(value), 'number');
  if (cursor?.reads.some(read => /^[-+]$/.test((consumerOf(read) as { operator?: string }).operator ?? '')))
    refuse('an array of positions is no plainer than the recursion');
  const item = declareName(draft, fn.body, ...(isCell ? ['node', 'cell', 'entry'] : ['value', 'item', 'element']));
  const rest = resultNameFor(plan, first);
  const [work, ...others] = jumps.map(jump =>
    workOf(jump, new Map(saved.get(jump)!.mentions.map(mention => [mention, item])), rest, isHeld),
  );
  if (others.some(({ body }) => !isSameCode(draft, body, work!.body))) refuse('the waiting work differs between calls');
  if (emptyArrayIsNever(draft.file) || ![...saved.values()].every(each => keepsItsType(plan, each)))
    draft.provided('the array of saved values is given a type');
  const list = declareName(draft, fn.body, ...(isCell ? ['visited'] : ['values', 'items']), 'pending');
  const setUp = [declaration('const', list, js`[]`)];
  const wait = (jump: Jump) => [statement`${list}.push(${source(saved.get(jump)!.value, substitutes)})`];
  if (!first.isDropped) {
    const { seed, exit, setUp: more } = seedOf(plan);
    writeLoop(plan, {
      setUp: [...setUp, ...more],
      wait,
      exit,
      after: [
        statement`return ${list}.reduceRight${typeArgumentFor(plan, value)}(${arrow([rest, item], work!.body)}, ${seed})`,
      ],
    });
    return;
  }
  const { handOver } = plan.cellTest?.exit ?? {};

  if (handOver && exitsIn(plan.root).some(({ thrown }) => !thrown)) refuse('an exit skips the end of the list');
  const atTheEnd = handOver ? [fn.generator ? statement`yield* ${handOver}` : statement`${handOver}`] : [];
  const backwards = compound(js`for (const ${item} of ${list}.reverse())`, work!.statements);
  writeLoop(plan, { setUp, wait, exit: () => [], after: [...atTheEnd, backwards] });
}
