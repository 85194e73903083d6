// An array that is used up from the front, which moves or copies all the rest on every iteration.
import { isShort, longRepetitionsAround } from '../flow/iteration-count.ts';
import { isInIteration, mayRepeat, type Repetition } from '../flow/repetition.ts';
import { variesIn } from '../flow/stability.ts';
import { helperCallAt } from '../lists/calls.ts';
import {
  consumerOf,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  unwrap,
  type Call,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { comparisonOf } from '../syntax/comparison.ts';
import type { File } from '../syntax/file.ts';
import { groupBy, groupBySame } from '../syntax/groups.ts';
import { isPath, isSame } from '../syntax/same.ts';
import { declaratorOf, readsOf, reassignmentsIn, resolved, rootOf, variableOf } from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { ancestorsBelow, byPosition, descendants } from '../syntax/tree.ts';
import { looksLikeArray } from '../values/evidence.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, present } from '../values/shape.ts';
import { questionAbout } from '../flow/count-questions.ts';
import { slicedAt } from './recursion/rest.ts';

export interface Drain {
  /** `slice` replaces the array by a copy of its rest. The others change it in place. */
  kind: 'slice' | 'shift' | 'splice';
  /** The call or the rest element that does the work. */
  node: Node;
  /** The assignment, for a `slice`, and otherwise the call. */
  step: Node;
  array: Node;
  count: Node | number;
  region: Repetition;
}

/** Whether the front is dropped only once the array passes some size, as a sliding window's is. */
function trimsWindow(step: Node, array: Node, { repeated }: Repetition): boolean {
  const isOverLimit = (node: Node) => {
    const owner = ownerOf(node, 'length');
    return owner !== undefined && isSame(owner, array) && comparisonOf(node) !== undefined && !questionAbout(node);
  };
  return ancestorsBelow(step, repeated).some(
    outer => outer.type === 'IfStatement' && descendants(outer.test).some(isOverLimit),
  );
}

function isShortFor(array: Node): boolean {
  const variable = variableOf(array);
  const start = declaratorOf(variable)?.init;
  if (!variable || !start || unwrap(start).type !== 'ArrayExpression' || !isShort(start)) return false;
  const grows = readsOf(variable).some(
    mention =>
      /^(?:push|unshift|concat)$/.test(methodOn(mention)?.name ?? '') ||
      consumerOf(mention).type === 'SpreadElement' ||
      consumerOf(mention).type === 'CallExpression',
  );
  return !grows;
}

function regionFor(step: Node, array: Node, isReplaced: boolean): Repetition | undefined {
  const variable = variableOf(rootOf(array));
  const [region] = isPath(array) ? longRepetitionsAround(step) : [];
  if (!region) return undefined;
  const isNewEachIteration =
    isReplaced && variable === variableOf(array)
      ? variable?.identifiers.some(binding => isInIteration(region, binding))
      : variesIn(array, region);
  const isRefilled =
    isReplaced &&
    variable !== undefined &&
    variable === variableOf(array) &&
    reassignmentsIn(variable, region.repeated).some(write => {
      const assignment = consumerOf(write);
      return (
        assignment !== step &&
        assignment.type === 'AssignmentExpression' &&
        assignment.parent.parent === (region.repeated.body as Node) &&
        !descendants(resolved(assignment.right)).some(node => variableOf(node) === variable) &&
        !slicedAt(assignment.right)
      );
    });
  return isNewEachIteration || isRefilled || trimsWindow(step, array, region) || isShortFor(array) ? undefined : region;
}

function findSlicing(step: Of<'AssignmentExpression'>): Drain | undefined {
  if (step.operator !== '=') return undefined;
  const rest =
    step.left.type === 'ArrayPattern' && step.left.elements.length > 1 ? step.left.elements.at(-1) : undefined;
  const isPattern = rest?.type === 'RestElement' && step.left.type === 'ArrayPattern';
  if (!isPattern && step.right.type !== 'Identifier' && step.right.type !== 'CallExpression') return undefined;
  const value = isPattern ? step.right : resolved(step.right);
  const array = isPattern ? rest.argument : step.left;
  const sliced = isPattern
    ? { source: step.right, count: (step.left as Of<'ArrayPattern'>).elements.length - 1 }
    : slicedAt(value);
  const region = sliced && isSame(sliced.source, array) ? regionFor(step, array, true) : undefined;
  if (!sliced || !region) return undefined;
  const isCopy =
    isPattern || value.type === 'Identifier' || helperCallAt(value)
      ? !is(present(shapeOf(sliced.source)), 'string')
      : looksLikeArray(sliced.source, 'slice');
  const node = isPattern ? rest : value.type === 'Identifier' ? variableOf(value)!.identifiers[0]!.parent : value;
  return isCopy ? { kind: 'slice', node, step, array, count: sliced.count, region } : undefined;
}

function findShift(step: Call): Drain | undefined {
  const method = methodCall(step);
  const [start, count, extra] = method?.args ?? [];
  const kind =
    method?.name === 'shift' && !start
      ? 'shift'
      : method?.name === 'splice' && numberOf(start) === 0 && count && numberOf(count) !== 0 && !extra
        ? 'splice'
        : undefined;
  if (!method || !kind) return undefined;
  const array = method.receiver;
  // Linked queues have `shift` and `push` as well, so only the shape can tell.
  const isArray = () => (kind === 'shift' ? is(present(shapeOf(array)), 'array') : looksLikeArray(array, 'splice'));
  const isWhole = count !== undefined && isSame(ownerOf(count, 'length') ?? step, array);
  const region = isWhole ? undefined : regionFor(step, array, false);
  return region && isArray()
    ? { kind, node: step, step, array, count: count ? (numberOf(resolved(count)) ?? count) : 1, region }
    : undefined;
}

/** The drains, in one list for each array. An array that is drained in an inner loop too is repaired in the outer one. */
export function findDrains(file: File, includesShift: boolean): Drain[][] {
  const removals = callsNamed(file, includesShift ? ['shift', 'splice'] : ['splice']).toSorted(byPosition);
  const drains = [...surveyOf(file).assignments.filter(mayRepeat).map(findSlicing), ...removals.map(findShift)].filter(
    drain => drain !== undefined,
  );
  const outermostOf = ({ step, array, region }: Drain) => {
    const binding = variableOf(rootOf(array))?.identifiers[0];
    return longRepetitionsAround(step).findLast(each => !binding || !isInIteration(each, binding)) ?? region;
  };
  const widened = drains.map(drain => (drain.kind === 'slice' ? drain : { ...drain, region: outermostOf(drain) }));
  return groupBy(widened, ({ region }) => region.node).flatMap(group => groupBySame(group, ({ array }) => array));
}
