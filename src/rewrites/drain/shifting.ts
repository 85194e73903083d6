// A queue that is shifted or spliced gets `for…of` or an index instead.
import { sightingsIn } from '../../flow/history.ts';
import { conditionFor, ownershipOf } from '../../flow/ownership.ts';
import { isDiscarded } from '../../flow/repetition.ts';
import { stepBy } from '../../legacy/cursor.ts';
import { refuse } from '../../legacy/edit.ts';
import { checkOptionalType } from '../../legacy/keep-types.ts';
import { questionAbout } from '../../flow/count-questions.ts';
import { annotationOf, consumerOf, isLoop, methodOn, ownerOf, unwrap, wrapped, type Node } from '../../syntax/ast.ts';
import { isSame } from '../../syntax/same.ts';
import { reassignmentsIn } from '../../syntax/scope.ts';
import { closest, contains, functionAround, ownNodes } from '../../syntax/tree.ts';
import { Precedence } from '../../text/precedence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { checkWayOut, countText, isReadAfter, redirect, type Draining } from './remainder.ts';

function asksForMore(test: Node | null, array: Node): boolean {
  const inner = test && unwrap(test);
  if (inner?.type === 'LogicalExpression')
    return inner.operator === '&&' && asksForMore(inner.left.type === 'LogicalExpression' ? null : inner.left, array);
  const length =
    inner?.type === 'BinaryExpression' ? [inner.left, inner.right].find(side => ownerOf(side, 'length')) : inner;
  const owner = length && ownerOf(length, 'length');
  return owner != null && isSame(owner, array) && questionAbout(unwrap(length!))?.ifEmpty === false;
}

/** `while (queue.length) { const item = queue.shift(); … }`, where the rest of the body only pushes. */
function asForOf(draining: Draining, others: readonly Node[]): boolean {
  const { edit, drains, region, variable } = draining;
  const { step, kind, array } = drains[0]!;
  const declarator = consumerOf(step);
  const isFirst =
    region.type === 'WhileStatement' &&
    region.body.type === 'BlockStatement' &&
    region.body.body[0] === declarator.parent &&
    region.body.body.length > 1;
  if (
    !isFirst ||
    drains.length > 1 ||
    kind !== 'shift' ||
    declarator.type !== 'VariableDeclarator' ||
    declarator.parent.declarations.length > 1 ||
    declarator.parent.kind === 'var'
  )
    return false;
  const isPlain =
    region.test.type !== 'LogicalExpression' &&
    asksForMore(region.test, array) &&
    others.every(read => contains(region.test, read));
  const isCast =
    wrapped(step) !== step &&
    wrapped(step).type !== 'TSNonNullExpression' &&
    !is(shapeOf(wrapped(step)), 'number', 'string');
  if (!isPlain || isCast || annotationOf(declarator.id) || isReadAfter(draining)) return false;
  edit.needs(2015);
  edit.replaceRange(
    [region.range[0], region.body.range[0]],
    `for (${declarator.parent.kind} ${edit.text(declarator.id)} of ${variable.name}) `,
    region,
  );
  edit.replaceStatement(declarator.parent, []);
  return true;
}

export function stopShifting(draining: Draining): void {
  const { edit, drains, variable, place, region, statement } = draining;
  const { name } = variable;
  const ownership = ownershipOf(
    place,
    region,
    drains.map(({ step }) => step),
  );
  if (!ownership.owned)
    edit.provided(
      ownership.seenBy === 'caller'
        ? `nobody else expects \`${name}\` to shrink`
        : conditionFor(ownership.seenBy, name),
    );
  checkWayOut(draining);
  const reads = sightingsIn(place, region)
    .map(({ read }) => read)
    .filter(read => !drains.some(({ array }) => unwrap(array) === read));
  const isPush = (read: Node) => {
    const push = methodOn(read);
    return push?.name === 'push' && isDiscarded(push.call);
  };
  const others = reads.filter(read => !isPush(read));
  const isRefilled = others.length < reads.length;
  if (reassignmentsIn(variable, region).length > 0) refuse();
  if (isRefilled && ownNodes(region).some(({ type }) => type === 'AwaitExpression' || type === 'YieldExpression'))
    edit.provided('the finished elements may stay in memory until the loop ends');
  for (const { step } of drains) checkOptionalType(edit, step);
  if (asForOf(draining, others)) return;
  const index = edit.declareName(statement, 'head', 'start', 'offset');
  for (const { step, kind, count, array } of drains) {
    const loop = closest(step, isLoop);
    // An index that has run past the end would skip what is pushed later.
    const isSure =
      kind === 'shift' &&
      loop !== undefined &&
      loop.type !== 'DoWhileStatement' &&
      'test' in loop &&
      asksForMore(loop.test, array) &&
      functionAround(step) === functionAround(loop) &&
      contains(loop.body, step) &&
      drains.filter(other => contains(loop, other.step)).length === 1;
    const amount = countText(edit, count);
    const isDropped = consumerOf(step).type === 'ExpressionStatement';
    const moved =
      isSure || !isRefilled
        ? stepBy(edit, index, amount).replace(/;$/, '')
        : `${index} = Math.min(${index} + ${amount}, ${name}.length)`;
    if (isDropped) edit.replace(step, moved);
    else if (kind === 'splice')
      edit.replace(step, `${name}.slice(${index}, (${amount === 1 && !isRefilled ? `${index} += 1` : moved}))`);
    else
      edit.replace(
        step,
        isSure || !isRefilled
          ? `${name}[${index}++]`
          : { text: `${index} < ${name}.length ? ${name}[${index}++] : undefined`, precedence: Precedence.conditional },
      );
  }
  for (const read of others) redirect(draining, read, { array: name, index, offset: 0 });
  edit.surround(
    statement,
    [edit.statement(`${edit.let} ${index} = 0`)],
    isReadAfter(draining) ? [edit.statement(`${name}.splice(0, ${index})`)] : [],
  );
}
