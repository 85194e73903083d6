// Whether a variable or a field may be read before it has been given a value.
import {
  consumerOf,
  isFunction,
  isLoop,
  keyName,
  methodCall,
  methodOn,
  type ClassNode,
  type Node,
} from '../syntax/ast.ts';
import { fieldWriteAt, membersOf } from '../syntax/fields.ts';
import { fileOf } from '../syntax/file.ts';
import { homeOf, nameOfFunction, readsOf, variableOf, type Variable } from '../syntax/scope.ts';
import { ancestorsBelow, contains, descendants, functionAround, precedes } from '../syntax/tree.ts';
import { classesOf, lineageOf } from '../values/definitions.ts';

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

/** The nodes that run as a class sets up its part of a new object. */
function setUpBy({ body: { body } }: ClassNode): Node[] {
  return [
    ...body.filter(member => member.type === 'PropertyDefinition' && member.value && !member.static),
    ...body.flatMap(member =>
      member.type === 'MethodDefinition' && member.kind === 'constructor' ? (member.value.body ?? []) : [],
    ),
  ].flatMap(step => descendants(step, node => !isFunction(node)));
}

/** Whether setting up an object calls one of its methods, or hands it on, before a field has been given its value. */
function isUsedBeforeSet(declaration: ClassNode, name: string): boolean {
  const [own = [], ...inherited] = lineageOf(declaration).map(setUpBy);
  const set = own.findIndex(node => fieldWriteAt(node)?.name === name);
  const usesThis = (node: Node) =>
    node.type === 'ThisExpression' &&
    (consumerOf(node).type !== 'MemberExpression'
      ? methodCall(consumerOf(node))?.name !== 'bind'
      : methodOn(node) !== undefined);
  return [...inherited.flat(), ...own.slice(0, Math.max(set, 0))].some(usesThis);
}

/** The checker takes a field to be set if it is declared with `!` or `declare`, or anywhere in the constructor. */
export function isSetLate(path: Node): boolean {
  const classes = path.type === 'MemberExpression' ? classesOf(path.object).flatMap(lineageOf) : [];
  return classes.some(each => {
    const member = membersOf(each).get(keyName(path)!);
    const isUnchecked = member?.type === 'PropertyDefinition' && (member.definite || member.declare);
    const own = setUpBy(each);
    const set = own.find(node => fieldWriteAt(node)?.name === keyName(path));
    // A closure in the constructor may be called at once.
    const isAhead =
      set?.type === 'AssignmentExpression' &&
      fileOf(set) === fileOf(path) &&
      contains(functionAround(set) ?? set, path) &&
      precedes(path, set);
    return isUnchecked || isAhead || ((member ?? set) !== undefined && isUsedBeforeSet(each, keyName(path)!));
  });
}
