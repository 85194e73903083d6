// Whether a variable may be read before its declaration has given it a value.
import { isFunction, isLoop, type Node } from '../syntax/ast.ts';
import { homeOf, nameOfFunction, readsOf, variableOf, type Variable } from '../syntax/scope.ts';
import { ancestorsBelow, contains, precedes } from '../syntax/tree.ts';

/** Whether a node, or a call of the function around it, may run before the variable's declaration has. */
function mayRunBefore(start: Node, variable: Variable, declaration: Node): boolean {
  const nodes = new Set([start]);
  for (const node of nodes) {
    const fn = ancestorsBelow(node, homeOf(variable)).findLast(isFunction);
    if (fn?.type !== 'FunctionDeclaration' && precedes(declaration, node)) continue;
    if (!fn) return true;
    const holder = fn.parent.parent;
    const name = holder?.type === 'ClassBody' ? variableOf(holder.parent.id) : nameOfFunction(fn);
    if (name)
      for (const read of readsOf(name).filter(({ parent }) => !parent.type.startsWith('Export'))) nodes.add(read);
    else if (!fn.parent.type.startsWith('Export')) return true;
  }
  return false;
}

/** Whether a name may be read in its dead zone, or as a `var` that is still undefined. */
export function mayBeReadEarly(read: Node, variable = variableOf(read)): boolean {
  const [definition] = variable?.defs ?? [];
  if (!definition || read === definition.name) return false;
  if (definition.type === 'Parameter') return precedes(read, definition.name);
  if (
    definition.type !== 'Variable' &&
    (!/^(?:Class|TSEnum|TSModule)Name$/.test(definition.type) || contains(definition.node, read))
  )
    return false;
  const holder = definition.type === 'Variable' ? definition.parent.parent : definition.node.parent;
  // A `var` may be read outside its block, and a declaration in one `case` by another.
  const isSkipped = !holder.type.startsWith('Export') && !contains(holder, read);
  return isSkipped || mayRunBefore(read, variable!, definition.node);
}

/** As `mayBeReadEarly`, and also for a variable that is declared without a value. */
export function mayBeUnset(variable: Variable, at: Node): boolean {
  const declaration = variable.defs[0]?.node;
  const isBare =
    declaration?.type === 'VariableDeclarator' &&
    (declaration.definite || (!declaration.init && !isLoop(declaration.parent.parent)));
  return isBare || mayBeReadEarly(at, variable);
}
