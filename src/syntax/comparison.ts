// Comparisons, read the same whichever way round they are written.
import { consumerOf, wrapped, type Node, type Of } from './ast.ts';

export type Relation = '<' | '<=' | '>' | '>=' | '===' | '!==';

export interface Comparison {
  node: Of<'BinaryExpression'>;
  /** `subject relation other`, with loose equality given as strict. */
  relation: Relation;
  other: Node;
}

const AS_WRITTEN = new Map<string, Relation>([
  ['<', '<'],
  ['<=', '<='],
  ['>', '>'],
  ['>=', '>='],
  ['===', '==='],
  ['==', '==='],
  ['!==', '!=='],
  ['!=', '!=='],
]);
const MIRRORED: Record<Relation, Relation> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '===': '===', '!==': '!==' };

/** The comparison that `subject` is one side of. */
export function comparisonOf(subject: Node): Comparison | undefined {
  const node = consumerOf(subject);
  const relation = node.type === 'BinaryExpression' ? AS_WRITTEN.get(node.operator) : undefined;
  if (!relation || node.type !== 'BinaryExpression') return undefined;
  return node.left === wrapped(subject)
    ? { node, relation, other: node.right }
    : { node, relation: MIRRORED[relation], other: node.left };
}

function holds(left: number, relation: Relation, right: number): boolean {
  switch (relation) {
    case '<':
      return left < right;
    case '<=':
      return left <= right;
    case '>':
      return left > right;
    case '>=':
      return left >= right;
    default:
      return (left === right) === (relation === '===');
  }
}

/**
 * What a comparison answers for the lowest value of its subject, when it gives the opposite for every higher one.
 * That is how `length < 1` asks for emptiness and `indexOf(x) > -1` for membership.
 */
export function answerForLowest(lowest: number, relation: Relation, bound: number): boolean | undefined {
  if (bound !== lowest && bound !== lowest + 1) return undefined;
  const [first, second, third] = [0, 1, 2].map(step => holds(lowest + step, relation, bound));
  return first !== second && second === third ? first : undefined;
}
