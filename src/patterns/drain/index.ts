// An array that is used up from the front, which moves or copies all the rest on every iteration.
import { isArrayRatherThanText } from '../../flow/costs/long-arrays.ts';
import { usesOfField } from '../../flow/given-values.ts';
import { longRepetitionsAround } from '../../flow/iteration-count.ts';
import { isInIteration, mayRepeat, type Repetition } from '../../flow/repetition.ts';
import { isFrontStack } from '../../flow/size-limits.ts';
import { mentionsIn, variesIn } from '../../flow/stability.ts';
import { helperCallAt } from '../../lists/calls.ts';
import {
  consumerOf,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  type Call,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import type { File } from '../../syntax/file.ts';
import { groupBy, groupBySame } from '../../syntax/groups.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { reassignmentsIn, resolved, rootOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { byPosition, descendants } from '../../syntax/tree.ts';
import { looksLikeArray } from '../../values/evidence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';
import { slicedAt } from '../recursion/steps.ts';
import { staysSmall, trimsWindow } from './windows.ts';
import { isRequeued } from './work-list.ts';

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

function isRefilled(step: Node, variable: Variable, { repeated }: Repetition): boolean {
  return reassignmentsIn(variable, repeated).some(write => {
    const assignment = consumerOf(write);
    return (
      assignment !== step &&
      assignment.type === 'AssignmentExpression' &&
      assignment.parent.parent === (repeated.body as Node) &&
      !descendants(resolved(assignment.right)).some(node => variableOf(node) === variable) &&
      !slicedAt(assignment.right)
    );
  });
}

function regionFor(step: Node, array: Node): Repetition | undefined {
  const [region] = isPath(array) ? longRepetitionsAround(step) : [];
  if (!region) return undefined;
  const replaced = step.type === 'AssignmentExpression' ? variableOf(array) : undefined;
  const isNewEachIteration = replaced
    ? replaced.identifiers.some(binding => isInIteration(region, binding)) || isRefilled(step, replaced, region)
    : variesIn(array, region);
  if (isNewEachIteration) return isRequeued(step, array, region) ? region : undefined;
  // No index could follow a queue that is sorted for each element, or one that is refilled at the front alone.
  const methods = mentionsIn(array, region.repeated).map(mention => methodOn(mention)?.name);
  if (methods.includes('sort') || (methods.includes('unshift') && !methods.includes('push'))) return undefined;
  const isSmall =
    trimsWindow(step, array, region) || staysSmall(step, array, region) || isFrontStack(array, region.repeated);
  return isSmall ? undefined : region;
}

function makesArray(value: Node): boolean {
  return is(present(shapeOf(value.type === 'LogicalExpression' ? value.right : value)), 'array');
}

/** Linked queues have `shift` and `push` as well, so what a package or a constructor makes does not count. */
function passesForArray(array: Node): boolean {
  const shape = present(shapeOf(array));
  if (is(shape, 'array')) return true;
  if (!is(shape, 'array', 'unknown') || shape.some(({ origins }) => origins)) return false;
  const origin = resolved(array);
  const values = origin.type === 'MemberExpression' ? usesOfField(origin).values : [origin];
  return values.every(value => resolved(value).type !== 'NewExpression' || makesArray(value));
}

/** After `text = text.split(',')`, a method that strings lack can only be the array's. */
function wasText(array: Node): boolean {
  const shape = present(shapeOf(array));
  return is(shape, 'string', 'array', 'unknown') && shape.some(({ kind }) => kind === 'string');
}

function findSlicing(step: Of<'AssignmentExpression'>): Drain | undefined {
  if (step.operator !== '=') return undefined;
  const rest =
    step.left.type === 'ArrayPattern' && step.left.elements.length > 1 ? step.left.elements.at(-1) : undefined;
  const isPattern = rest?.type === 'RestElement' && step.left.type === 'ArrayPattern';
  if (!isPattern && step.right.type !== 'Identifier' && step.right.type !== 'CallExpression') return undefined;
  if (!mayRepeat(step)) return undefined;
  const value = isPattern ? step.right : resolved(step.right);
  const array = isPattern ? rest.argument : step.left;
  const sliced = isPattern
    ? { source: step.right, count: (step.left as Of<'ArrayPattern'>).elements.length - 1 }
    : slicedAt(value);
  const region = sliced && isSame(sliced.source, array) ? regionFor(step, array) : undefined;
  if (!sliced || !region) return undefined;
  const isCopy =
    isPattern || value.type === 'Identifier' || helperCallAt(value)
      ? !is(present(shapeOf(sliced.source)), 'string')
      : isArrayRatherThanText(sliced.source);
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
  const isArray = () => (kind === 'shift' ? passesForArray(array) : looksLikeArray(array, 'splice')) || wasText(array);
  const isWhole = count !== undefined && isSame(ownerOf(count, 'length') ?? step, array);
  const region = isWhole ? undefined : regionFor(step, array);
  return region && isArray()
    ? { kind, node: step, step, array, count: count ? (numberOf(count) ?? count) : 1, region }
    : undefined;
}

/** The drains, in one list for each array. An array that is drained in an inner loop too is repaired in the outer one. */
export function findDrains(file: File, includesShift: boolean): Drain[][] {
  const removals = callsNamed(file, includesShift ? ['shift', 'splice'] : ['splice']).toSorted(byPosition);
  const drains = [...surveyOf(file).assignments.map(findSlicing), ...removals.map(findShift)].filter(
    drain => drain !== undefined,
  );
  const outermostOf = ({ step, array, region }: Drain) => {
    const binding = variableOf(rootOf(array))?.identifiers[0];
    return longRepetitionsAround(step).findLast(each => !binding || !isInIteration(each, binding)) ?? region;
  };
  const widened = drains.map(drain => (drain.kind === 'slice' ? drain : { ...drain, region: outermostOf(drain) }));
  return groupBy(widened, ({ region }) => region.node).flatMap(group => groupBySame(group, ({ array }) => array));
}
