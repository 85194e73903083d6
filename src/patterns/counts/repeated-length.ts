// A linear length of an unchanged list that is counted again on every iteration.
import { questionAbout } from '../../flow/count-questions.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { isChangedIn, variesIn } from '../../flow/stability.ts';
import { steadyRegion } from '../../flow/steady-region.ts';
import type { ListCall } from '../../lists/list-type.ts';
import { linearCallAt } from '../../lists/operations.ts';
import { listSites } from '../../lists/sites.ts';
import { callOf, methodCall, type Node } from '../../syntax/ast.ts';
import type { File } from '../../syntax/file.ts';
import { groupBy, groupBySame } from '../../syntax/groups.ts';
import { isPath } from '../../syntax/same.ts';
import { byPosition } from '../../syntax/tree.ts';

export interface RepeatedLength {
  call: ListCall;
  /** The outermost repetition that does not change the list. */
  region: Repetition;
}

function findRepeatedLength(node: Node): RepeatedLength | undefined {
  // Asking what a call is may need the checker, or trials of its body, so the cheap tests come first.
  const subjects =
    node.type === 'CallExpression'
      ? node.arguments.length > 2
        ? []
        : [
            node.arguments[0] ?? methodCall(node)?.receiver,
            methodCall(node)?.name === 'pipe' ? methodCall(node)!.receiver : undefined,
          ]
      : node.type === 'MemberExpression' && !callOf(node)
        ? [node.object]
        : [];
  const around = subjects.length > 0 ? repetitionsAround(node) : [];
  const isSteadyPath = (subject: Node | undefined) =>
    subject !== undefined && isPath(subject) && !variesIn(subject, around[0]!);
  const call = around.length > 0 && subjects.some(isSteadyPath) ? linearCallAt(node, 'length') : undefined;
  // A test for emptiness is for `prefer-is-empty`, whose fix leaves nothing to count.
  if (call?.operation.role !== 'length' || call.operation.remembered || questionAbout(node)) return undefined;
  const isSteady = (repetition: Repetition) => !isChangedIn(call.list, call.type, repetition.repeated);
  const outermost = steadyRegion(node, call.list, isSteady);
  const region =
    outermost && around.slice(0, around.findIndex(each => each.node === outermost.node) + 1).findLast(isSteady);
  return region && { call, region };
}

/** The counts, in one list for each repetition and list. */
export function findRepeatedLengths(file: File): RepeatedLength[][] {
  const counts = listSites(file).flatMap(node => findRepeatedLength(node) ?? []);
  if (counts.length === 0) return [];
  counts.sort((a, b) => byPosition(a.call.node, b.call.node));
  return groupBy(counts, ({ region }) => region.node).flatMap(group => groupBySame(group, ({ call }) => call.node));
}
