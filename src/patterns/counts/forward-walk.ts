// A loop that counts through every index of one list, in order, and reads the list at no other index.
import { counterAt, endsAtLength } from '../../flow/index-range.ts';
import { countsIn } from '../../lists/counts.ts';
import { numberOf, type Node, type Of } from '../../syntax/ast.ts';
import {
  declaratorOf,
  isPublic,
  readsIn,
  readsOf,
  reassignmentsOf,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';
import type { Walk } from './index-access.ts';
import { lengthTest } from './lengths.ts';

export interface ForwardWalk {
  loop: Of<'ForStatement'>;
  counter: Variable;
  /** Whether the body uses the index for anything else. */
  needsIndex: boolean;
  /** The declaration of a constant that holds the length for the loop's test alone. */
  spentLength?: Node;
}

export function forwardWalkOf(walks: readonly Walk[]): ForwardWalk | undefined {
  const { call, index, region } = walks[0]!;
  const counter = counterAt(index);
  if (!counter || counter.loop !== region?.node || counter.step !== 1 || numberOf(counter.start) !== 0)
    return undefined;
  const { loop, variable } = counter;
  const { init, test, update, body } = loop;
  if (
    init?.type !== 'VariableDeclaration' ||
    test?.type !== 'BinaryExpression' ||
    update?.type === 'SequenceExpression'
  )
    return undefined;
  if (!walks.every(walk => variableOf(walk.index) === variable && contains(body, walk.node))) return undefined;
  const isLength = lengthTest(call, loop);
  if (!endsAtLength(counter, isLength) || countsIn(call, body).some(({ operation }) => operation.linear))
    return undefined;

  const { limit } = counter.tests[0]!;
  const length = variableOf(limit.type === 'BinaryExpression' ? limit.left : limit);
  const held = length && readsOf(length).length === 1 && !isPublic(length) ? declaratorOf(length) : undefined;
  if (init.declarations.some(declarator => declarator !== held && variableOf(declarator.id) !== variable))
    return undefined;
  const needsIndex = readsIn(variable, body).length > walks.length;
  const uses = [...readsOf(variable), ...reassignmentsOf(variable)];
  if (init.kind === 'var' && (needsIndex || isPublic(variable) || uses.some(use => !contains(loop, use))))
    return undefined;
  if (!held || held.parent === init) return { loop, counter: variable, needsIndex };
  return held.parent.declarations.length === 1
    ? { loop, counter: variable, needsIndex, spentLength: held.parent }
    : undefined;
}
