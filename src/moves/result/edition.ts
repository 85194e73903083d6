// Checks that new code uses no syntax or built-in that is newer than the file may.
import { canIterate, libraryYear, syntaxYear } from '../../project/target.ts';
import { callOf, isPropertyName, type Node } from '../../syntax/ast.ts';
import { syntaxYearOf } from '../../syntax/editions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { Draft, refuse } from '../draft.ts';
import type { Result } from './result.ts';

const LIBRARY_YEARS = new Map(
  Object.entries({
    2015: 'Set Map WeakSet Symbol assign from of find findIndex fill',
    2016: 'includes',
    2017: 'entries values',
    2019: 'flat flatMap fromEntries',
    2022: 'at hasOwn',
    2023: 'findLast findLastIndex toReversed toSorted toSpliced',
    2024: 'groupBy',
  }).flatMap(([year, names]) => names.split(' ').map(name => [name, Number(year)] as const)),
);

/** What a node iterates over, which must be an array where TypeScript compiles to ES5. */
function iteratedAt(node: Node): Node | undefined {
  if (node.type === 'ForOfStatement') return node.right;
  return node.type === 'SpreadElement' && node.parent.type !== 'ObjectExpression' ? node.argument : undefined;
}

export function checkEdition(draft: Draft, { nodes, isNew, originOf, pairs }: Result): void {
  const { file } = draft;
  for (const node of nodes.filter(isNew)) {
    const isBuiltIn =
      node.type === 'Identifier' && (isPropertyName(node) ? callOf(node.parent) !== undefined : !originOf(node));
    const year = isBuiltIn ? (LIBRARY_YEARS.get(node.name) ?? 0) : 0;
    if (year > 0 && year > libraryYear(file)) {
      if (year > libraryYear(file, Math.max)) refuse(`a built-in of ${year} is too new`);
      draft.provided(`the compiler's \`lib\` includes ES${year}`);
    }
    if (syntaxYearOf(node) > syntaxYear(file)) refuse(`${node.type} is too new`);
    if (syntaxYearOf(node) > draft.year) draft.differs('uses newer syntax than the rest of the file');
    const iterated = iteratedAt(node);
    if (!iterated || canIterate(file)) continue;
    const origin = pairs.find(({ kind, after }) => kind === 'carried' && after === iterated)?.before;
    if (!origin || !is(shapeOf(origin), 'array')) refuse('the target cannot iterate');
  }
}
