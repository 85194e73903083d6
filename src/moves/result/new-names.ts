// Calls and copies that become reads of one name: what narrows it at one of them now holds at the later ones.
import { testAt } from '../../flow/narrowing.ts';
import { callOf, consumerOf, isWritten, keyName, unwrap, wrapped, type Node } from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { quoted } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { isPath } from '../../syntax/same.ts';
import { rootOf } from '../../syntax/scope.ts';
import { precedes } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import type { Draft } from '../draft.ts';
import { givesItsType } from '../types/element-type.ts';
import { membersAt } from '../types/lost-narrowing.ts';
import { hasOneType, isEquated } from '../types/narrowable.ts';
import type { Pair, Result } from './result.ts';

/** TypeScript narrows a name, and what is read from one. */
const isNarrowable = (node: Node) => /^(?:Identifier|ThisExpression)$/.test(rootOf(node).type);

/** A read, and the reads of the fields under it, each with the keys that lead to it. */
function pathsUnder(node: Node, keys = ''): { node: Node; keys: string }[] {
  const member = consumerOf(node);
  const isField = member.type === 'MemberExpression' && member.object === wrapped(node) && !callOf(member);
  return [{ node, keys }, ...(isField ? pathsUnder(member, `${keys}.${keyName(member) ?? ''}`) : [])];
}

/** A read that no longer compiles, or gives another type, after a test or an assignment at an earlier one. */
function narrowedAmong(replaced: readonly Node[]): Node | undefined {
  const paths = replaced.flatMap(node => pathsUnder(node));
  const narrows = (node: Node) =>
    isEquated(node) ||
    ((isWritten(node) || testAt(node) !== undefined) && !is(shapeOf(node), 'number', 'object', 'array'));
  const needsWholeType = (node: Node, earlier: Node) =>
    /^(?:ArrayExpression|Property)$/.test(consumerOf(node).type)
      ? givesItsType(wrapped(node))
      : isWritten(earlier)
        ? !isWritten(node) && (!hasOneType(node) || isEquated(node))
        : is(shapeOf(node), 'boolean') && (isEquated(node) || comparisonOf(node) !== undefined);
  const narrowing = paths.filter(({ node }) => narrows(node));
  return paths.find(({ node, keys }) =>
    narrowing.some(
      earlier => earlier.keys === keys && precedes(earlier.node, node) && needsWholeType(node, earlier.node),
    ),
  )?.node;
}

/** The first of some reads whose tests may contradict each other. */
function retestedAmong(replaced: readonly Node[]): Node | undefined {
  const reads = replaced.map(node => membersAt([node]).find(({ computed }) => computed) ?? node);
  const isTypeTested = (node: Node): boolean =>
    isEquated(node) ||
    membersAt([node]).some(member => comparisonOf(member)?.relation.endsWith('==') || isTypeTested(member));
  const isTested = (read: Node) =>
    testAt(read) !== undefined &&
    !/^(?:Member|Logical)Expression$/.test(consumerOf(read).type) &&
    !(is(shapeOf(read), 'number') && hasOneType(read));
  return reads.filter(isTypeTested).length > 1 || reads.slice(0, -1).some(isTested) ? reads[0] : undefined;
}

export function checkNewNames(draft: Draft, { pairs, text }: Result): void {
  const nameIn = ({ after }: Pair) => unwrap(after.type === 'UnaryExpression' ? after.argument : after);
  const named = pairs.filter(pair => pair.kind === 'replaces' && isNarrowable(nameIn(pair)));
  for (const group of groupBy(named, pair => text.slice(...nameIn(pair).range))) {
    const replaced = group.map(({ before }) => before);
    if (replaced.every(isNarrowable)) continue;
    const reads = group.filter(({ before, after }) => !isNarrowable(before) && isNarrowable(after));
    const isNamed = isPath(nameIn(group[0]!));
    const narrowed =
      retestedAmong(reads.map(({ before }) => before)) ?? (isNamed ? narrowedAmong(replaced) : undefined);
    if (narrowed) draft.provided(`the tests of ${quoted(narrowed, 'a value')} still compile once they narrow it`);
  }
}
