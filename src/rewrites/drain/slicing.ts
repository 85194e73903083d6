// An array that is replaced by a slice of itself gets an index instead.
import { effectsExcept } from '../../flow/effects.ts';
import { historyOf, runsInPlace } from '../../flow/history.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { isOtherThan, isPrivate } from '../../flow/stability.ts';
import { onFirstIteration, stepBy } from '../../legacy/cursor.ts';
import { refuse } from '../../legacy/edit.ts';
import { preferConst } from '../../legacy/prefer-const.ts';
import type { Drain } from '../../patterns/drain/index.ts';
import { annotationOf, consumerOf, type Node } from '../../syntax/ast.ts';
import {
  homeOf,
  isReassigned,
  readsIn,
  readsOf,
  reassignmentsIn,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { contains, functionAround, statementAround } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { checkWayOut, countText, isReadAfter, redirect, type Draining } from './remainder.ts';

/** Does away with the constant that holds the rest until it is stored. Gives the reads of the array that go with it. */
function dropHolder(
  draining: Draining,
  { step, node, count }: Drain,
  holder: Variable,
  index: string,
  copy: string[],
): Node[] {
  const { edit, drains, variable, region } = draining;
  const declaration = statementAround(holder.identifiers[0]!);
  const isCurrent =
    drains.length === 1 &&
    !isReassigned(holder) &&
    contains(region, declaration) &&
    repetitionsAround(step)[0]?.node === repetitionsAround(declaration)[0]?.node;
  if (!isCurrent) refuse();
  for (const read of readsOf(holder).filter(each => !contains(step, each))) {
    if (read.range[0] > step.range[0] || functionAround(read) !== functionAround(step)) refuse();
    redirect(draining, read, { array: variable.name, index, offset: typeof count === 'number' ? count : refuse() });
  }
  if (node.type === 'RestElement') {
    edit.surround(declaration, copy);
    return [];
  }
  if (declaration.type !== 'VariableDeclaration' || declaration.declarations.length > 1) refuse();
  edit.replaceStatement(declaration, copy);
  return readsIn(variable, declaration);
}

export function stopSlicing(draining: Draining): void {
  const { edit, drains, variable, place, region, statement } = draining;
  const { name } = variable;
  const writes = reassignmentsIn(variable, region);
  if (writes.length !== drains.length || readsIn(variable, region).some(read => !runsInPlace(read, homeOf(variable))))
    refuse();
  checkWayOut(draining);
  const index = edit.declareName(statement, 'start', 'offset');
  const effects = effectsExcept(
    region,
    drains.map(({ node }) => node),
  );
  const isOurs = isPrivate(drains[0]!.array, region);
  const needsCopy =
    !isOurs &&
    (effects.isOpaque || [...effects.collections].some(changed => !isOtherThan(changed, drains[0]!.array, region)));
  const starts = historyOf(place).sources.filter(({ at }) => !writes.some(write => write === at));
  if (!starts.every(({ at, value }) => is(shapeOf(annotationOf(at) ? at : (value ?? at)), 'array')))
    edit.provided(`\`${name}\` starts as an array`);
  const copy = needsCopy ? onFirstIteration(edit, index, edit.statement(`${name} = ${name}.slice()`)) : [];
  const handled = new Set<Node>();
  for (const drain of drains) {
    const { step, count } = drain;
    const own = consumerOf(step);
    const holder =
      step.type === 'AssignmentExpression' && step.left.type !== 'ArrayPattern' ? variableOf(step.right) : undefined;
    const heads =
      step.type === 'AssignmentExpression' && step.left.type === 'ArrayPattern' ? step.left.elements.slice(0, -1) : [];
    if (heads.some(head => head && head.type !== 'Identifier')) refuse();
    const assignments = heads.flatMap((head, at) =>
      head ? [edit.statement(`${edit.text(head)} = ${name}[${index}${at === 0 ? '' : ` + ${at}`}]`)] : [],
    );
    const advance = stepBy(edit, index, countText(edit, count));
    if (holder) for (const read of dropHolder(draining, drain, holder, index, copy)) handled.add(read);
    for (const read of readsIn(variable, step)) handled.add(read);
    if (typeof count !== 'number' && readsIn(variable, count).length > 0) refuse();
    if (own.type === 'ExpressionStatement')
      edit.replaceStatement(own, [...(holder ? [] : copy), ...assignments, advance]);
    else if (own.type === 'ForStatement' && own.update === step && !needsCopy && heads.length === 0)
      edit.replace(step, advance.replace(/;$/, ''));
    else refuse();
  }
  for (const read of readsIn(variable, region))
    if (!handled.has(read)) redirect(draining, read, { array: name, index, offset: 0 });
  const rest = edit.statement(`${name} = ${name}.slice(${index})`);
  const isKept = isReadAfter(draining);
  edit.surround(
    statement,
    [edit.statement(`${edit.let} ${index} = 0`)],
    !isKept ? [] : [isOurs ? rest : edit.compound(`if (${index} > 0)`, [rest])],
  );
  if (!isKept && !needsCopy) preferConst(edit, place, new Set(writes));
}
