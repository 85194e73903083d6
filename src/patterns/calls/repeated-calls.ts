// A call in a loop that works through the same collection on every iteration, somewhere in the functions that it runs.
import { callbackLoopOf, mayBeIterationCallback } from '../../flow/callback-loops.ts';
import type { Invocation } from '../../flow/costs/arguments.ts';
import { isSteady, originalOf, staysTheSame } from '../../flow/costs/inputs.ts';
import { isOverFew, mayBeLong } from '../../flow/costs/long-arrays.ts';
import { ownerFunctionOf, type Cost, type Summaries, type Work } from '../../flow/costs/summaries.ts';
import { hasFewIterations } from '../../flow/iteration-count.ts';
import { endsRepetition } from '../../flow/jumps.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { variesIn } from '../../flow/stability.ts';
import { isLoop, methodCall, type Call, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { fileOf, quoted, type File } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { isPath } from '../../syntax/same.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { loopOrFunctionAround } from '../../syntax/tree.ts';
import { ITERATORS } from '../../values/built-ins.ts';

export interface RepeatedCall<Kind extends Work> {
  /** The call, or the function that is handed to an iteration by name. */
  node: Node;
  repetition: Repetition;
  cost: Cost<Kind>;
}

/** A test by spelling that holds for everything in a loop or an iteration's callback. */
export function isInLoopOrCallback(node: Node): boolean {
  const outer = loopOrFunctionAround(node);
  return outer !== undefined && (isLoop(outer) || mayBeIterationCallback(outer));
}

/** This may read other files, so it is asked last. */
function runsOften(node: Node, repetition: Repetition): boolean {
  if (hasFewIterations(repetition) || isOverFew(repetition)) return false;
  return node.type !== 'CallExpression' || (variesIn(node, repetition) && !endsRepetition(node, repetition));
}

/** The calls in loops that `accepts` lets through. It is asked once for each cost that stays the same in a loop. */
export function repeatedCalls<Kind extends Work>(
  file: File,
  { costsOf, mayLeadTo }: Summaries<Kind>,
  isCandidate: (call: Call) => boolean,
  accepts: (found: RepeatedCall<Kind>) => boolean,
): RepeatedCall<Kind>[] {
  const firstCost = (node: Node, invocation: Invocation, repetitions: readonly Repetition[]) => {
    for (const repetition of repetitions) {
      const found = costsOf(invocation, repetition.repeated, value => staysTheSame(value, repetition))
        .map(cost => ({ node, repetition, cost }))
        .find(
          each =>
            each.cost.inputs.every(input => isSteady(input, repetition)) &&
            runsOften(node, repetition) &&
            each.cost.aliases.every(mayBeLong) &&
            accepts(each),
        );
      if (found) return [found];
    }
    return [];
  };
  const called = surveyOf(file)
    .innerCalls.filter(call => isCandidate(call) && isInLoopOrCallback(call) && mayLeadTo(call.callee))
    .flatMap(call => firstCost(call, { callee: call.callee, args: call.arguments }, repetitionsAround(call)));
  const passed = callsNamed(file, [...ITERATORS, 'sort', 'toSorted']).flatMap(({ arguments: [given] }) => {
    const bound = given && methodCall(given);
    const callee = bound?.name === 'bind' && bound.args.length === 1 ? bound.receiver : given;
    const callbackLoop = callee && isPath(callee) ? callbackLoopOf(given!) : undefined;
    if (!callee || !callbackLoop) return [];
    // Nothing is declared in the name of a function, so everything that it reads is steady.
    const repetition = { node: callbackLoop.call, repeated: callee as FunctionNode, callbackLoop };
    return firstCost(callee, { callee, args: [] }, [repetition]);
  });
  // One cure serves all the calls by which a function reaches the same place.
  return groupBy([...called, ...passed], ({ cost }) => cost.work.node).flatMap(group =>
    groupBy(group, ({ node }) => ownerFunctionOf(node)).map(([first]) => first!),
  );
}

/** As in "`save` calls `byId`, which searches `this.items` (catalog.ts:12)". */
export function describeCost({ chain, work }: Cost<Work>, verb: string): string {
  const [first, ...rest] = chain.map(name => `\`${name}\``);
  const steps = rest.map(name => `calls ${name}, which `).join('');
  const { path, text } = fileOf(work.node);
  const line = text.slice(0, work.node.range[0]).split('\n').length;
  return `${first} ${steps}${verb} ${quoted(originalOf(work.list), 'the same collection')} (${path.split(/[\\/]/).at(-1)}:${line})`;
}
