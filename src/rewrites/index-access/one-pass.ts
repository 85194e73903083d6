// Turns a loop over every index of a list into `for…of`, or into a loop with a cursor.
import { localName } from '../../moves/bindings.ts';
import { js } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { replaceHead, replaceStatement } from '../../moves/replace.ts';
import { singularOf } from '../../moves/words.ts';
import { forwardWalkOf, type ForwardWalk } from '../../patterns/counts/forward-walk.ts';
import type { Walk } from '../../patterns/counts/index-access.ts';
import { annotationOf, consumerOf, isNamed, statementsOf, type Node } from '../../syntax/ast.ts';
import { wordFor } from '../../syntax/names.ts';
import { rootOf, variableOf } from '../../syntax/scope.ts';
import { cellsToWalk, elementIn, elementsOf, readOnce, replaceWalk, withNeedlessAssertion } from './elements.ts';

function beginPass(draft: Draft, walks: readonly Walk[]): ForwardWalk {
  draft.action = 'Go through the list once';
  const forward = forwardWalkOf(walks) ?? refuse('it is no plain forward walk');
  readOnce(draft, walks);
  if (forward.spentLength) replaceStatement(draft, forward.spentLength, []);
  return forward;
}

/** Removes a first statement that only names the element, and gives its name or pattern for the loop to declare. */
function takeBinding(draft: Draft, [walk, another]: readonly Walk[], { loop }: ForwardWalk): Node | undefined {
  const [first, second] = statementsOf(loop.body);
  if (another || !second || first?.type !== 'VariableDeclaration' || first.kind !== 'const') return undefined;
  const { id, init } = first.declarations[0]!;
  const hidesList = id.type === 'Identifier' && isNamed(rootOf(walk!.list), id.name);
  if (first.declarations.length > 1 || hidesList || annotationOf(id) || init !== withNeedlessAssertion(draft, walk!))
    return undefined;
  replaceStatement(draft, first, []);
  return id;
}

export function iterateDirectly(draft: Draft, walks: readonly Walk[]): void {
  const { call } = walks[0]!;
  const forward = beginPass(draft, walks);
  const { loop, counter, needsIndex } = forward;
  const elements = elementsOf(draft, call, needsIndex) ?? refuse('the list cannot be iterated');
  const binding = takeBinding(draft, walks, forward);
  const item = binding ?? localName(draft, loop, singularOf(wordFor(call.list)), 'item', 'element', 'value');
  const index = counter.identifiers[0]!;
  replaceHead(
    draft,
    loop,
    needsIndex ? js`for (const [${index}, ${item}] of ${elements}.entries())` : js`for (const ${item} of ${elements})`,
  );
  if (!binding) for (const walk of walks) replaceWalk(draft, walk, item);
}

export function walkWithCursor(draft: Draft, walks: readonly Walk[]): void {
  const { call } = walks[0]!;
  const forward = beginPass(draft, walks);
  const { loop, counter, needsIndex } = forward;
  const { first, isCell, next } = cellsToWalk(draft, call, loop);
  const isNamedNode = call.operation.gives === 'node' && variableOf((consumerOf(call.node) as { id?: Node }).id);
  const binding = isNamedNode ? takeBinding(draft, walks, forward) : undefined;
  const name = binding ?? localName(draft, loop, 'node', 'cell', 'cursor');
  const cell = (binding && variableOf(binding)) ?? name;
  const [start, step] = [js`${name} = ${first}`, js`${cell} = ${next(cell)}`];
  const [starts, steps] = needsIndex
    ? [
        [counter.defs[0]!.node, start],
        [loop.update!, step],
      ]
    : [[start], [step]];
  replaceHead(draft, loop, js`for (let ${starts}; ${isCell(cell)}; ${steps})`);
  if (!binding) for (const walk of walks) replaceWalk(draft, walk, elementIn(cell, call));
}
