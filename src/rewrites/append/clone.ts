// A copy that is held in a constant, changed, and then stored: the constant gives way to the collection itself.
import { sightingsIn } from '../../flow/history.ts';
import { isJump, targetOf } from '../../flow/jumps.ts';
import { conditionFor, isVisibleMidway } from '../../flow/ownership.ts';
import { destinationOf, withoutFallback } from '../../flow/place.ts';
import { refuse } from '../../legacy/edit.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { annotationOf, castOf, consumerOf, unwrap, wrapped, type Node } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { declaratorOf, lookUp, variableOf } from '../../syntax/scope.ts';
import { contains, ownNodes, siblingsOf, statementAround } from '../../syntax/tree.ts';
import type { Lowering } from './lowering.ts';

/** Gives the assignment targets that it does away with. */
export function dropClone(lowering: Lowering, site: CopySite): Node[] {
  const { edit } = lowering;
  const { place, base, node, holder } = site;
  const declarator = declaratorOf(holder!.variable)!;
  const declaration = declarator.parent;
  const stores = holder!.reads.flatMap(read => destinationOf(read) ?? []);
  const last = statementAround(stores.at(-1)!.value);
  if (
    site.replacesLast ||
    declaration.declarations.length > 1 ||
    !siblingsOf(declaration)?.includes(last) ||
    stores.some(({ value }) => !variableOf(value))
  )
    refuse();
  const between = { range: [declaration.range[1], last.range[1]] } as Node;
  const isWayOut = (inner: Node) =>
    inner.type === 'ReturnStatement'
      ? !stores.some(({ store }) => store === inner)
      : isJump(inner) && !contains(between, targetOf(inner)!);
  const name = labelOf(base);
  const isStoreTarget = (read: Node) => stores.some(({ store }) => contains(store, read));
  if (ownNodes(declaration.parent).some(inner => contains(between, inner) && isWayOut(inner)))
    edit.provided('the copy is never thrown away');
  if (place.root === 'this' || sightingsIn(place, between).some(({ read }) => !isStoreTarget(read)))
    edit.provided(`nothing needs \`${name}\` as it was before the copy`);
  if (isVisibleMidway(place, node)) edit.provided(conditionFor('catch', name));
  const variable = withoutFallback(base) === base && base.type === 'Identifier' ? variableOf(base) : undefined;
  const isTyped = annotationOf(declarator.id) ?? castOf(node);
  if (!variable || isTyped || holder!.reads.some(read => lookUp(variable.name, read) !== variable)) {
    if (site.after.length > 0) refuse();
    edit.replace(node, edit.operand(base));
    return [];
  }
  edit.replaceStatement(declaration, lowering.change(site).statements);
  const removed: Node[] = [];
  for (const read of holder!.reads) {
    const parent = consumerOf(read);
    const isSelfAssignment =
      parent.type === 'AssignmentExpression' &&
      parent.right === wrapped(read) &&
      variableOf(parent.left) === variable &&
      parent.parent.type === 'ExpressionStatement';
    if (isSelfAssignment) {
      edit.replaceStatement(parent.parent, []);
      removed.push(unwrap(parent.left));
    } else edit.replace(read, variable.name);
  }
  return removed;
}
