// A loop that takes one element on each iteration, until none is left, becomes `for…of`.
import { targetOf } from '../../flow/jumps.ts';
import { isConditional } from '../../flow/presence.ts';
import { isDiscarded } from '../../flow/repetition.ts';
import { localName } from '../../moves/bindings.ts';
import { js } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { dropCast, replace, replaceHead, replaceStatement } from '../../moves/replace.ts';
import { isEvolving } from '../../moves/types/compiler-view.ts';
import { checkElementType, checkIndexedType } from '../../moves/types/element-type.ts';
import { singularOf } from '../../moves/words.ts';
import type { Drain } from '../../patterns/drain/index.ts';
import {
  annotationOf,
  consumerOf,
  isWritten,
  keyName,
  statementsOf,
  unwrap,
  wrapped,
  type Loop,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { isPath } from '../../syntax/same.ts';
import { declaratorOf, referencedBy } from '../../syntax/scope.ts';
import { contains, descendants, neighbourOf, ownNodes, precedes, statementAround } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf } from '../../values/shape.ts';
import { asksForMore, drainingOf, holderOf, type Draining } from './draining.ts';

/** Whether a step runs exactly once in each iteration that goes on to another. */
export function runsEveryIteration(step: Node, loop: Loop): boolean {
  if (loop.type === 'ForStatement' && loop.update === step) return true;
  const isSkipped = ownNodes(loop.body).some(
    node => node.type === 'ContinueStatement' && precedes(node, step) && targetOf(node) === loop,
  );
  const statement = statementAround(step);
  return (
    !isSkipped &&
    statementsOf(loop.body).includes(statement) &&
    /^(?:ExpressionStatement|VariableDeclaration)$/.test(statement.type) &&
    !isConditional(step, statement)
  );
}

/** The places that take the front element. A declarator stands for a pattern that takes it. */
function frontsOf({ drains: [drain], reads }: Draining, loop: Of<'WhileStatement' | 'ForStatement'>): Node[] {
  const { step, kind } = drain!;
  const fronts = reads
    .filter(read => !contains(loop.test!, read))
    .map(read => {
      const front = consumerOf(read);
      const isEarlier = precedes(front, step) || (loop.type === 'ForStatement' && loop.update === step);
      return keyName(front) === '0' && !isWritten(front) && isEarlier ? front : refuse('more than the front is read');
    });
  if (kind === 'slice' && (step as Of<'AssignmentExpression'>).left.type === 'ArrayPattern') refuse();
  if (isDiscarded(step)) return fronts;
  return kind === 'shift' ? [...fronts, step] : refuse();
}

/** The name that the first statement of the body gives to the front, and that statement. */
function namingOf(first: Node | undefined, fronts: readonly Node[], holder: Node | undefined) {
  if (first?.type !== 'VariableDeclaration' || first.declarations.length > 1 || !/^(?:const|let)$/.test(first.kind))
    return undefined;
  const { id, init } = first.declarations[0];
  const name =
    first === holder
      ? id.type === 'ArrayPattern'
        ? id.elements[0]
        : undefined
      : init && fronts.includes(unwrap(init))
        ? id
        : undefined;
  return name && name.type !== 'AssignmentPattern' && !annotationOf(id)
    ? { declaration: first, name, init: init! }
    : undefined;
}

/** The declaration of `let rest = items`, where the loop can take `items` itself. */
function aliasOf({ variable, statement }: Draining, loop: Loop): Of<'VariableDeclarator'> | undefined {
  const declarator = declaratorOf(variable);
  const init = loop.type === 'ForStatement' ? loop.init : undefined;
  const isAlone = declarator?.init && declarator.parent.declarations.length === 1 && !annotationOf(declarator.id);
  if (init) return isAlone && init === declarator.parent ? declarator : refuse();
  return isAlone && isPath(declarator.init!) && neighbourOf(statement, -1) === declarator.parent
    ? declarator
    : undefined;
}

export function drainByForOf(draft: Draft, drains: readonly Drain[]): void {
  const draining = drainingOf(draft, drains);
  const { region: loop, variable, isReadAfter, isRefilled } = draining;
  const { step, count, array, kind } = drains[0]!;
  if (loop.type !== 'WhileStatement' && loop.type !== 'ForStatement') refuse();
  const isUpdate = loop.type === 'ForStatement' && loop.update === step;
  if (drains.length > 1 || count !== 1 || isReadAfter || (loop.type === 'ForStatement' && loop.update && !isUpdate))
    refuse();
  if (loop.test?.type === 'LogicalExpression' || !asksForMore(loop.test, array) || !runsEveryIteration(step, loop))
    refuse();
  if (draft.isTypeScript && isRefilled && isEvolving(array))
    refuse('the elements would keep the type that they start with');

  const [fronts, holder, body] = [frontsOf(draining, loop), holderOf(drains[0]!), statementsOf(loop.body)];
  const naming = namingOf(body[0], fronts, holder);
  const isPattern = holder?.declarations[0].id.type === 'ArrayPattern';
  if (naming ? fronts.length > (isPattern ? 0 : 1) : isPattern || fronts.length === 0) refuse();
  const item = naming?.name ?? localName(draft, loop, singularOf(variable.name), 'item', 'element', 'value');
  if (isPattern) for (const name of descendants(naming!.name).filter(referencedBy)) checkIndexedType(draft, name);
  for (const front of fronts) {
    const parent = consumerOf(front);
    if (
      !naming &&
      (parent.type === 'VariableDeclarator' || (parent.type === 'AssignmentExpression' && parent.operator === '='))
    )
      refuse('the element would get two names');
    if (front === step) checkElementType(draft, step);
    else checkIndexedType(draft, front);
    if (wrapped(front) !== front) dropCast(draft, wrapped(front), elementOf(shapeOf(array)));
    if (!naming) replace(draft, draft.needlessCasts.has(wrapped(front)) ? wrapped(front) : front, item);
  }
  const dropped = new Set(
    [naming?.declaration, holder, isDiscarded(step) && !isUpdate ? consumerOf(step) : undefined].filter(
      each => each !== undefined,
    ),
  );
  if (body.every(each => dropped.has(each))) refuse('nothing would be left');
  for (const each of dropped) replaceStatement(draft, each, []);
  const alias = kind === 'slice' || (!isRefilled && loop.type === 'ForStatement') ? aliasOf(draining, loop) : undefined;
  if (loop.type === 'ForStatement' && loop.init && !alias) refuse();
  if (alias && !contains(loop, alias)) replaceStatement(draft, alias.parent, []);
  replaceHead(draft, loop, js`for (${naming?.declaration.kind ?? 'const'} ${item} of ${alias?.init ?? variable})`);
}
