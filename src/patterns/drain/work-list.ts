// Whether an array that looks new on each iteration comes round again through a work list.
import { isInIteration, type Repetition } from '../../flow/repetition.ts';
import { isLoop, methodOn, unwrap, type Node } from '../../syntax/ast.ts';
import { deeper } from '../../syntax/memo.ts';
import {
  declaratorOf,
  readsIn,
  referencedBy,
  resolved,
  rootOf,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { descendants, precedes } from '../../syntax/tree.ts';

/** The variables in an expression, and those that they are worked out from in an iteration. */
function originsOf(expression: Node, region: Repetition): Set<Variable> {
  const variablesIn = (node: Node) => descendants(node).flatMap(each => referencedBy(each) ?? []);
  const origins = new Set(variablesIn(expression));
  for (const {
    defs: [definition],
  } of origins) {
    const init = definition?.node.type === 'VariableDeclarator' ? definition.node.init : undefined;
    if (init && isInIteration(region, init)) for (const variable of variablesIn(init)) origins.add(variable);
  }
  return origins;
}

/** Whether the array belongs to an item of a work list, and that item is put back on the list to be worked on again. */
export function isRequeued(step: Node, array: Node, region: Repetition): boolean {
  const owner = resolvedOwnerOf(array);
  if (!owner || !isLoop(region.node) || !('test' in region.node) || !region.node.test) return false;
  const isAlias = (node: Node): boolean => {
    const value = unwrap(node);
    if (variableOf(value) === owner) return true;
    const next =
      value.type === 'ObjectExpression'
        ? value.properties.flatMap(each => (each.type === 'Property' ? [each.value] : []))
        : [declaratorOf(variableOf(value))?.init ?? []].flat();
    return deeper(false, () =>
      next.some(each => isInIteration(region, each) && each.range[0] < value.range[1] && isAlias(each)),
    );
  };
  const origins = originsOf(array, region);
  return [...originsOf(region.node.test, region)].some(
    list =>
      origins.has(list) &&
      readsIn(list, region.node).some(read => {
        const method = methodOn(read);
        return precedes(step, read) && /^(?:push|unshift)$/.test(method?.name ?? '') && method!.args.some(isAlias);
      }),
  );
}

/** `task` for `task.parts`, and for `parts` after `const { parts } = task`. */
function resolvedOwnerOf(array: Node): Variable | undefined {
  const declaration = variableOf(array)?.defs[0]?.node;
  const isTakenOut = declaration?.type === 'VariableDeclarator' && declaration.id.type === 'ObjectPattern';
  return variableOf(rootOf((isTakenOut && declaration.init) || resolved(array))) ?? variableOf(array);
}
