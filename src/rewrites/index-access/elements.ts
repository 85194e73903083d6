// What the rewrites of an index walk share: where the elements come from, and putting one in the place of a call.
import { countsIn } from '../../lists/counts.ts';
import type { ListCall } from '../../lists/list-type.ts';
import { chainOf, siblingOf } from '../../lists/operations.ts';
import { js, member, type Code, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { evaluateOnce } from '../../moves/evaluate.ts';
import { dropCast, replace } from '../../moves/replace.ts';
import { checkElementType } from '../../moves/types/element-type.ts';
import { checkElementSource } from '../../moves/types/list-elements.ts';
import { isUnnarrowed } from '../../moves/types/new-narrowing.ts';
import type { Walk } from '../../patterns/counts/index-access.ts';
import { isRelinkedIn } from '../../patterns/counts/relinking.ts';
import { annotationOf, isFunction, isOptional, type Node } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { writtenName } from '../../syntax/function-names.ts';
import { globalName, resolved, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, descendants } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { ITERATOR } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, memberOf, present, UNKNOWN, type Shape } from '../../values/shape.ts';
import { operationCall } from '../list-code/calls.ts';
import { cellsOf, type Cells } from '../list-code/cells.ts';

/** Shows that one pass over the list can stand for the walks, and gives the statement that it belongs to. */
export function readOnce(draft: Draft, walks: readonly Walk[]): Node {
  const { list, call, region } = walks[0]!;
  const { type, operation } = call;
  const isPlain = ({ node, call: other }: Walk) =>
    other.operation.role === 'index' &&
    other.operation.isExact &&
    other.operation.name === operation.name &&
    !isOptional(node);
  if (!region || !walks.every(isPlain)) refuse('the operation does not give the element');
  if (isRelinkedIn(call, region.repeated, region)) refuse('the loop changes the list');
  if (type.lazy) draft.provided(`computing the elements of ${quoted(list, 'the list')} has no side effects`);
  if (walks.some(({ node }) => 'typeArguments' in node && node.typeArguments))
    draft.provided('the elements have the type that the call states');
  // The type of an element, unlike that of the call, does not allow for a missing one.
  if (operation.undefinedFor !== undefined || operation.gives === 'node')
    for (const { node } of walks) checkElementType(draft, node);
  const uses = [...walks, ...countsIn(call, region.node)].map(({ node }) => node);
  return evaluateOnce(draft, { source: list, uses, region: region.node, list: { type, field: operation.field } });
}

/** Whether the code at a node may be what the list's iterator, or its function `toArray`, runs. */
function mayImplementIteration(node: Node, toArray: string | undefined): boolean {
  const functions = new Set(ancestorsBelow(node, undefined).filter(isFunction));
  for (const fn of functions) {
    const name = writtenName(fn);
    const key = 'key' in fn.parent ? fn.parent.key : 'left' in fn.parent ? fn.parent.left : undefined;
    if (key && descendants(key).some(part => globalName(part) === 'Symbol.iterator')) return true;
    if (name === undefined) continue;
    if (name === toArray) return true;
    for (const call of callsNamed(fileOf(node), [name]))
      for (const caller of ancestorsBelow(call, undefined).filter(isFunction)) functions.add(caller);
  }
  return false;
}

/** The elements in order. With `asArray`, they are a new array. */
export function elementsOf(draft: Draft, call: ListCall, asArray: boolean): Code | undefined {
  const { type, operation, list } = call;
  const toArray = siblingOf(call, 'toArray');
  if (operation.gives === 'node' || mayImplementIteration(call.node, toArray?.name)) return undefined;
  if (type.iterates(operation)) {
    checkElementSource(draft, call, ITERATOR);
    return asArray ? js`[...${list}]` : js`${list}`;
  }
  if (!toArray || toArray.field !== operation.field) return undefined;
  checkElementSource(draft, call, toArray.name);
  return operationCall(draft, call, toArray, list);
}

/** The shape of what the cells hold, going by their declaration or by the list's type argument. */
export function elementShapeOf(call: ListCall): Shape {
  const { list, operation } = call;
  const chain = chainOf(call);
  const cell = chain && present(chain.path.reduce(memberOf, shapeOf(list)));
  if (cell)
    return operation.field === undefined
      ? cell
      : memberOf(
          cell.filter(({ keys }) => keys?.().includes(operation.field!) !== false),
          operation.field,
        );
  const binding = variableOf(list)?.identifiers[0];
  const type = (binding && annotationOf(binding)) ?? resolved(list);
  if (type.type !== 'TSTypeReference' && type.type !== 'NewExpression') return UNKNOWN;
  if (type.typeArguments) return shapeOfType(type.typeArguments.params[0]);
  return type.type === 'NewExpression' && type.arguments[0] ? elementOf(shapeOf(type.arguments[0])) : UNKNOWN;
}

/** The cells, for a cursor that is declared at `loop`. */
export function cellsToWalk(draft: Draft, call: ListCall, loop: Node): Cells {
  // An index need not look for the end, so it is the count that says where the list stops.
  const [count = call, ...others] = countsIn(call, loop.parent ?? loop).filter(({ type }) => type !== call.type);
  const isAlike =
    count.type.fields.join() === call.type.fields.join() && others.every(({ type }) => type === count.type);
  const cells = (isAlike ? cellsOf(draft, count) : undefined) ?? refuse('the cells are out of reach');
  const mayBeMissing = (shape: Shape) => shape.some(({ kind }) => kind === 'nullish');
  if (!draft.isTypeScript) return cells;
  checkElementSource(draft, call);
  // A cursor takes the type that its first value has on the spot, and that of a cell cannot hold the end.
  if (!isUnnarrowed(call, cells.chain!, loop))
    draft.provided('you annotate the cursor so that it can hold the end of the list');
  const isNamedField = !/^\d/.test(call.operation.field ?? '');
  if (isNamedField && mayBeMissing(elementShapeOf(call)) && !mayBeMissing(shapeOf(call.node)))
    draft.provided('every cell holds a value');
  return cells;
}

export function elementIn(cell: Piece, { operation }: ListCall): Piece {
  return operation.gives === 'node' ? cell : member(cell, operation.field ?? refuse('the element has no field'));
}

/** The call, together with a `!` that an element which is certainly there has no need of. */
export function withNeedlessAssertion(draft: Draft, { node, call }: Walk): Node {
  const { parent } = node;
  if (parent?.type !== 'TSNonNullExpression') return node;
  if (call.operation.gives === 'node') draft.needlessCasts.add(parent);
  else dropCast(draft, parent, elementShapeOf(call));
  return draft.needlessCasts.has(parent) ? parent : node;
}

export function replaceWalk(draft: Draft, walk: Walk, element: Piece): void {
  replace(draft, withNeedlessAssertion(draft, walk), element);
}
