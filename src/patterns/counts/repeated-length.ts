// A linear length of an unchanged list that is counted again on every iteration.
import { lengthOf, questionAbout } from '../../flow/count-questions.ts';
import { effectsOf } from '../../flow/effects.ts';
import { endsRepetition } from '../../flow/jumps.ts';
import { repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { mentionsIn, variesIn } from '../../flow/stability.ts';
import { steadyRegionOfLookup } from '../../flow/steady-region.ts';
import { onlyReads, type ListCall } from '../../lists/list-type.ts';
import { knownCallAt, linearCallAt, listCallAt } from '../../lists/operations.ts';
import { listSites } from '../../lists/sites.ts';
import { callOf, isWritten, keyName, methodCall, unwrap, type Node } from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import type { File } from '../../syntax/file.ts';
import { groupBy, groupBySame } from '../../syntax/groups.ts';
import { isSame } from '../../syntax/same.ts';
import { variableOf } from '../../syntax/scope.ts';
import { byPosition, contains, descendants, functionAround } from '../../syntax/tree.ts';
import { isSameInRecursion, mentionsCounter } from './counting-recursion.ts';

export interface RepeatedLength {
  /** The call, or the `length` of the array that it makes. */
  count: Node;
  call: ListCall;
  /** The outermost repetition that does not change the list. A recursion has none. */
  region: Repetition | undefined;
}

/** The operands of which one would be the list, if the node were a count. A closure's count has none. */
function subjectsOf(node: Node): Node[] | undefined {
  if (node.type === 'MemberExpression') return callOf(node) ? undefined : [node.object];
  if (node.type !== 'CallExpression' || node.arguments.length > 2) return undefined;
  const method = methodCall(node);
  const [argument] = node.arguments;
  return [argument ?? method?.receiver, method?.name === 'pipe' ? method.receiver : undefined].filter(
    subject => subject !== undefined,
  );
}

/** Whether a node relinks a list, itself or by what it calls. */
function changes(node: Node, { list, type, operation }: ListCall): boolean {
  if (node.type === 'MemberExpression' && isWritten(node) && type.fields.includes(keyName(node)!))
    return operation.style === 'closure' || unwrap(list).type === 'ThisExpression' || mentionsIn(list, node).length > 0;
  if (node.type === 'Identifier') return isWritten(node) && type.variables?.includes(variableOf(node)!) === true;
  if (node.type !== 'CallExpression') return false;
  const receiver = methodCall(node)?.receiver;
  const isReceiver = receiver ? isSame(receiver, list) : operation.style === 'closure';
  if (!isReceiver && !node.arguments.some(argument => isSame(argument, list))) return false;
  const known = listCallAt(node, type);
  if (known && known.operation.role !== 'read') return !onlyReads(known);
  if (type.fields.length === 0) return isReceiver && !known;
  const { fields, variables } = effectsOf(node);
  return type.fields.some(field => fields.has(field)) || type.variables?.some(head => variables.has(head)) === true;
}

/** Whether the code itself changes a list and then goes on, so that counting it again may be the point. */
function isChangedIn(call: ListCall, region: Node, repetition?: Repetition): boolean {
  return (
    (!call.type.persistent || call.operation.style === 'closure') &&
    descendants(region).some(node => changes(node, call) && !(repetition && endsRepetition(node, repetition)))
  );
}

function countAt(node: Node): Pick<RepeatedLength, 'count' | 'call'> | undefined {
  const length = node.type === 'CallExpression' ? lengthOf(node) : undefined;
  const call = length ? knownCallAt(node) : linearCallAt(node, 'length');
  if (call?.operation.role !== (length ? 'toArray' : 'length') || call.operation.remembered) return undefined;
  // A test for emptiness is for `prefer-is-empty`, whose fix leaves nothing to count.
  return questionAbout(length ?? node) ? undefined : { count: length ?? node, call };
}

function findInLoop(node: Node, subjects: readonly Node[]): RepeatedLength | undefined {
  const around = repetitionsAround(node);
  // Asking what a call is may need the checker, or trials of its body, so the cheap tests come first.
  if (!around[0] || (subjects.length > 0 && subjects.every(subject => variesIn(subject, around[0]!)))) return undefined;
  const found = countAt(node);
  if (!found) return undefined;
  const isSteady = (repetition: Repetition) => !isChangedIn(found.call, repetition.repeated, repetition);
  const outermost = steadyRegionOfLookup(node, found.call.list, isSteady);
  const region = outermost && around.filter(each => contains(outermost.node, each.node)).findLast(isSteady);
  return region && { ...found, region };
}

/** The bound of a recursion that counts, as in `i < length(list) ? visit(i + 1) : done`. */
function findInRecursion(node: Node): RepeatedLength | undefined {
  const outer = node.parent?.type === 'BinaryExpression' && node.parent.operator === '-' ? node.parent : node;
  const other = comparisonOf(outer)?.other;
  const found = other && mentionsCounter(other) ? countAt(node) : undefined;
  return found && isSameInRecursion(found.call.list, node) && !isChangedIn(found.call, functionAround(node)!)
    ? { ...found, region: undefined }
    : undefined;
}

/** The counts, in one list for each repetition and list. */
export function findRepeatedLengths(file: File): RepeatedLength[][] {
  const counts = listSites(file).flatMap(node => {
    const subjects = subjectsOf(node);
    return (subjects && (findInLoop(node, subjects) ?? findInRecursion(node))) ?? [];
  });
  counts.sort((a, b) => byPosition(a.count, b.count));
  return groupBy(counts, ({ region, count }) => region?.node ?? count).flatMap(group =>
    groupBySame(group, ({ count }) => count),
  );
}
