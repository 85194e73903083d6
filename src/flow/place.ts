// A place that holds a value from one iteration to the next, and where an expression's value ends up.
import { helperCallAt } from '../lists/calls.ts';
import {
  bindingOf,
  consumerOf,
  isEmptyLiteral,
  isFunction,
  keyName,
  methodCall,
  parametersOf,
  unwrap,
  wrapped,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { deeper, memo } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import {
  constantOf,
  isReassigned,
  readsOf,
  referencedBy,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { ancestorsBelow, contains, descendants, functionAround, precedes } from '../syntax/tree.ts';
import { runsOnTheSpot } from './callback-loops.ts';
import { foldsOf, isInIteration, type Repetition } from './repetition.ts';

/** A named field, or the bucket of a record or Map under some key. */
export type Step = { name: string } | { key: Node; isMap: boolean };

export interface Place {
  /** A variable, `this`, or a reducer, which stands for its accumulator. */
  root: Variable | FunctionNode | 'this';
  path: Step[];
}

export function isReducer(root: Place['root']): root is FunctionNode {
  return typeof root === 'object' && 'type' in root;
}

export function isVariable(root: Place['root']): root is Variable {
  return typeof root === 'object' && !('type' in root);
}

export function isSameStep(a: Step, b: Step): boolean {
  return 'name' in a ? 'name' in b && a.name === b.name : 'key' in b && a.isMap === b.isMap && isSame(a.key, b.key);
}

export function isSamePlace(a: Place, b: Place): boolean {
  return (
    a.root === b.root &&
    a.path.length === b.path.length &&
    a.path.every((step, position) => isSameStep(step, b.path[position]!))
  );
}

export function stepOf(node: Node): Step {
  const name = keyName(node);
  return name === undefined
    ? { key: node.type === 'MemberExpression' ? node.property : (node as { key: Node }).key, isMap: false }
    : { name };
}

/** Whether a step leads to the same bucket wherever it is written, because its key is made of constants alone. */
export function isSteadyStep(step: Step): boolean {
  const isSteady = (node: Node) =>
    node.type === 'Identifier'
      ? referencedBy(node) !== undefined && !isReassigned(referencedBy(node)!)
      : /^(?:Literal|Template\w+|BinaryExpression)$/.test(node.type);
  return 'name' in step || descendants(step.key).every(isSteady);
}

/** Whether code runs on the spot, as part of `home`, rather than whenever some closure is called. */
export function runsInPlace(node: Node, home: Node): boolean {
  return ancestorsBelow(node, home).every(outer =>
    isFunction(outer) ? runsOnTheSpot(outer) : outer.type !== 'PropertyDefinition' && outer.type !== 'AccessorProperty',
  );
}

/** Whether a variable's declaration has run before each read. A `var` may be read outside its block, or ahead of it. */
export const isSetByDeclaration = memo((variable: Variable): boolean => {
  const { node, parent: declaration } = variable.defs[0] ?? {};
  if (declaration?.type !== 'VariableDeclaration' || declaration.kind !== 'var') return true;
  const block = declaration.parent;
  return (
    /^(?:\w*Block\w*|Program|SwitchCase|For\w+)$/.test(block.type) &&
    readsOf(variable).every(read => contains(block, read) && precedes(node!, read))
  );
});

/** Whether each iteration starts a variable afresh. A `var` keeps its value unless its declaration sets it every time. */
export function isRenewedIn(repetition: Repetition, variable: Variable): boolean {
  const declaration = variable.defs[0]?.parent;
  const isVar = declaration?.type === 'VariableDeclaration' && declaration.kind === 'var';
  const binding = variable.identifiers[0]!;
  const isSet = () => Boolean((consumerOf(binding) as { init?: Node }).init) && isSetByDeclaration(variable);
  return isInIteration(repetition, binding) && (!isVar || isSet());
}

function inside(place: Place | undefined, ...steps: Step[]): Place | undefined {
  return place && { root: place.root, path: [...place.path, ...steps] };
}

/** The parameter in which a reducer receives its accumulator. */
export function accumulatorOf(fn: FunctionNode): Node | undefined {
  const [position, another] = new Set(foldsOf(fn).map(fold => helperCallAt(fold.call)?.accumulator ?? 0));
  return position === undefined || another !== undefined ? undefined : parametersOf(fn)[position];
}

/** The value that a name or a pattern takes apart: a reducer's accumulator, or whatever a declaration reads. */
function placeBoundBy(binding: Node, followsAliases: boolean): Place | undefined {
  const parent = binding.parent!;
  if (isFunction(parent)) return accumulatorOf(parent) === binding ? { root: parent, path: [] } : undefined;
  if (parent.type === 'AssignmentPattern')
    return bindingOf(parent) === binding && isEmptyLiteral(parent.right)
      ? placeBoundBy(parent, followsAliases)
      : undefined;
  if (parent.type === 'Property') return inside(placeBoundBy(parent.parent, followsAliases), stepOf(parent));
  if (parent.type === 'ArrayPattern')
    return inside(placeBoundBy(parent, followsAliases), {
      name: String(parent.elements.findIndex(element => element === binding)),
    });
  return parent.type === 'VariableDeclarator' && parent.init && followsAliases ? placeOf(parent.init) : undefined;
}

/** The place that a variable stands for. A reducer's parameter stands for the accumulator, or a part of it. */
export const placeOfVariable = memo((variable: Variable): Place => {
  const [binding] = variable.identifiers;
  return (
    (binding && variable.defs[0]?.type === 'Parameter' ? placeBoundBy(binding, false) : undefined) ?? {
      root: variable,
      path: [],
    }
  );
});

/** The expression without a fallback for its first use: `groups.get(key)` in `groups.get(key) ?? []`. */
export function withoutFallback(expression: Node): Node {
  const node = unwrap(expression);
  return node.type === 'LogicalExpression' && node.operator !== '&&' && isEmptyLiteral(node.right)
    ? node.left
    : expression;
}

/** Whether a name stands for a place, or for an empty collection where the place has none. */
export function hasFallback(alias: Node): boolean {
  const value = resolved(alias);
  return withoutFallback(value) !== value || variableOf(alias)?.identifiers[0]?.parent.type === 'AssignmentPattern';
}

/** The place that an expression reads. With `followsAliases`, a constant stands for the place that it was read from. */
export function placeOf(expression: Node, followsAliases = false): Place | undefined {
  const node = unwrap(withoutFallback(expression));
  return deeper(undefined, (): Place | undefined => {
    if (node.type === 'ThisExpression') return { root: 'this', path: [] };
    if (node.type === 'MemberExpression') return inside(placeOf(node.object, followsAliases), stepOf(node));
    if (node.type === 'AwaitExpression') {
      const awaited = placeOf(node.argument);
      return awaited && isReducer(awaited.root) && awaited.path.length === 0 ? awaited : undefined;
    }
    const method = methodCall(node);
    if (method)
      return method.name === 'get' && method.args.length === 1
        ? inside(placeOf(method.receiver, followsAliases), { key: method.args[0]!, isMap: true })
        : undefined;
    const variable = variableOf(node);
    if (!variable) return undefined;
    const alias =
      followsAliases && !isReassigned(variable) && variable.identifiers[0]
        ? placeBoundBy(variable.identifiers[0], true)
        : undefined;
    return alias ?? placeOfVariable(variable);
  });
}

export interface Destination {
  place: Place;
  /** The assignment, the call of `set`, the `return` statement, or the arrow function whose body it is. */
  store: Node;
  /** All that is stored, of which the expression may be a branch or a field. */
  value: Node;
  /** Where all of `value` goes. */
  target: Place;
}

/** The place in which an expression's value is stored, through conditionals and the literals that it is part of. */
export function destinationOf(expression: Node): Destination | undefined {
  const path: Step[] = [];
  for (let node = expression; ;) {
    const [value, parent] = [wrapped(node), consumerOf(node)];
    const at = (place: Place | undefined) =>
      place && { place: inside(place, ...path.toReversed())!, store: parent, value, target: place };
    switch (parent.type) {
      case 'ConditionalExpression':
        if (parent.test === value) return undefined;
        node = parent;
        break;
      case 'LogicalExpression':
        if (parent.operator === '&&' && parent.left === value) return undefined;
        node = parent;
        break;
      case 'Property':
        if (parent.value !== value || parent.parent.type !== 'ObjectExpression') return undefined;
        path.push(stepOf(parent));
        node = parent.parent;
        break;
      case 'ArrayExpression':
        if (parent.elements.some(element => element?.type === 'SpreadElement')) return undefined;
        path.push({ name: String(parent.elements.findIndex(element => element === value)) });
        node = parent;
        break;
      case 'AssignmentExpression':
        return parent.operator === '=' && parent.right === value ? at(placeOf(parent.left)) : undefined;
      case 'CallExpression': {
        const method = parent.arguments[1] === value ? methodCall(parent) : undefined;
        return method?.name === 'set'
          ? at(inside(placeOf(method.receiver), { key: method.args[0]!, isMap: true }))
          : undefined;
      }
      case 'ReturnStatement':
      case 'ArrowFunctionExpression': {
        const fn = parent.type === 'ReturnStatement' ? functionAround(parent) : parent;
        return fn && accumulatorOf(fn) ? at({ root: fn, path: [] }) : undefined;
      }
      default:
        return undefined;
    }
  }
}

/** The constant that an expression initialises, with the reads of it. */
export function constantHolding(expression: Node): { variable: Variable; reads: Node[] } | undefined {
  const parent = consumerOf(expression);
  const variable =
    parent.type === 'VariableDeclarator' && constantOf(parent.id) === wrapped(expression)
      ? variableOf(parent.id)
      : undefined;
  return variable && { variable, reads: readsOf(variable) };
}

/** The sites, in one list for each place. */
export function byPlace<Site extends { place: Place }>(sites: readonly Site[]): Site[][] {
  const groups: Site[][] = [];
  for (const site of sites) {
    const group = groups.find(([first]) => isSamePlace(first!.place, site.place));
    if (group) group.push(site);
    else groups.push([site]);
  }
  return groups;
}
