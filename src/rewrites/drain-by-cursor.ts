// Walks an array with an index, or with `for…of`, instead of taking its front off.
import { effectsExcept } from '../flow/effects.ts';
import { conditionFor, historyOf, ownershipOf, runsInPlace, sightingsIn } from '../flow/ownership.ts';
import type { Place } from '../flow/place.ts';
import { isDiscarded, isInTurn, repetitionsAround } from '../flow/repetition.ts';
import { isPrivate } from '../flow/stability.ts';
import { is } from '../lists/shapes/shape.ts';
import { shapeOf } from '../lists/shapes/values.ts';
import type { Drain } from '../patterns/drain.ts';
import { questionAbout } from '../patterns/emptiness.ts';
import { annotationOf, consumerOf, isLoop, methodOn, ownerOf, unwrap, wrapped, type Node } from '../syntax/ast.ts';
import { refuse, type Edit } from '../syntax/edit.ts';
import { labelOf } from '../syntax/file.ts';
import { Precedence } from '../syntax/precedence.ts';
import type { Substitute } from '../syntax/printer.ts';
import { isSame } from '../syntax/same.ts';
import {
  homeOf,
  isPublic,
  isReassigned,
  readsIn,
  readsOf,
  reassignmentsIn,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { closest, contains, functionAround, ownNodes, statementAround } from '../syntax/tree.ts';
import { hasOneWayOut, statementOf } from './append/boundaries.ts';
import { preferConst } from './append/writable.ts';
import { readThrough, stepBy, wholeView, type Cursor } from './cursor.ts';

interface Draining {
  edit: Edit;
  drains: readonly Drain[];
  variable: Variable;
  place: Place;
  region: Node;
  statement: Node;
}

function countText(edit: Edit, count: Drain['count']): number | string {
  if (typeof count === 'number') return Number.isInteger(count) && count > 0 ? count : refuse();
  edit.provided(`\`${labelOf(count)}\` is a positive whole number`);
  return edit.operand(count);
}

/** Whether what is left of the array is read once the loop is over. */
function isReadAfter({ variable, region }: Draining): boolean {
  const isRunAgain = repetitionsAround(region).some(repetition => !isInTurn(repetition, variable.identifiers[0]!));
  return isRunAgain || isPublic(variable) || readsOf(variable).some(read => read.range[0] >= region.range[1]);
}

function checkWayOut(draining: Draining): void {
  const { edit, place, region, variable } = draining;
  if (
    !runsInPlace(region, homeOf(variable)) ||
    historyOf(place).isReadDeferred ||
    isPublic(variable) ||
    (isReadAfter(draining) && !hasOneWayOut(place, region))
  ) {
    edit.provided(`nothing else looks at \`${variable.name}\` until the loop has ended`);
  }
}

/** Sends a read through the cursor. Only a value that is returned may be the whole of what is left. */
function redirect({ edit, drains, variable }: Draining, read: Node, cursor: Cursor): void {
  const isReturned =
    statementAround(read).type === 'ReturnStatement' &&
    functionAround(read) === functionAround(drains[0]!.region.node) &&
    readsIn(variable, statementAround(read)).length === 1;
  const count = drains.find(drain => typeof drain.count !== 'number')?.count as Node | undefined;
  const head = methodOn(read);
  const isChunk =
    count &&
    head?.name === 'slice' &&
    head.args.length === 2 &&
    edit.text(head.args[0]!) === '0' &&
    isSame(head.args[1]!, count);
  const chunk: [Node, Substitute] | undefined = isChunk
    ? [
        head.call,
        `${cursor.array}.slice(${cursor.index}, ${cursor.index} + ${edit.operand(count, Precedence.sum + 1)})`,
      ]
    : undefined;
  const [node, substitute] =
    chunk ?? readThrough(edit, read, cursor) ?? (isReturned ? wholeView(read, cursor) : refuse());
  if (node.type === 'VariableDeclaration')
    edit.replaceStatement(node, (substitute as string).split('\n').filter(Boolean));
  else edit.replace(node, substitute);
}

function stopSlicing(draining: Draining): void {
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
  const needsCopy = !isOurs && (effects.isOpaque || effects.collections.size > 0);
  const starts = historyOf(place).sources.filter(({ at }) => !writes.some(write => write === at));
  if (!starts.every(({ at, value }) => is(shapeOf(annotationOf(at) ? at : (value ?? at)), 'array')))
    edit.provided(`\`${name}\` starts as an array`);
  const copy = needsCopy
    ? [
        '// The turns read a copy, as a slice would be one.',
        edit.compound(`if (${index} === 0)`, [edit.statement(`${name} = ${name}.slice()`)]),
      ]
    : [];
  const handled = new Set<Node>();
  for (const { step, node, count } of drains) {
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
    if (holder) {
      // The constant that holds the rest must be current when it is stored, and unused afterwards.
      const declaration = statementAround(holder.identifiers[0]!);
      if (
        drains.length > 1 ||
        isReassigned(holder) ||
        !contains(region, declaration) ||
        repetitionsAround(step)[0]?.node !== repetitionsAround(declaration)[0]?.node
      )
        refuse();
      for (const read of readsOf(holder).filter(each => !contains(step, each))) {
        if (read.range[0] > step.range[0] || functionAround(read) !== functionAround(step)) refuse();
        redirect(draining, read, { array: name, index, offset: typeof count === 'number' ? count : refuse() });
      }
      if (node.type !== 'RestElement') {
        edit.replaceStatement(
          declaration.type === 'VariableDeclaration' && declaration.declarations.length === 1 ? declaration : refuse(),
          copy,
        );
        for (const read of readsIn(variable, declaration)) handled.add(read);
      } else edit.surround(declaration, copy);
    }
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

function stopShifting(draining: Draining): void {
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

export function drainByCursor(edit: Edit, drains: readonly Drain[]): void {
  const {
    array,
    kind,
    region: { node: region },
  } = drains[0]!;
  const variable = variableOf(array) ?? refuse();
  if (
    drains.some(drain => (drain.kind === 'slice') !== (kind === 'slice')) ||
    isInTurn(drains[0]!.region, variable.identifiers[0]!)
  )
    refuse();
  const draining = {
    edit,
    drains,
    variable,
    region,
    place: { root: variable, path: [] },
    statement: statementOf(region) ?? refuse(),
  };
  if (kind === 'slice') stopSlicing(draining);
  else stopShifting(draining);
}
