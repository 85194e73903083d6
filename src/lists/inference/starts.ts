// Where a function's walk along a list starts: at `this`, at a parameter or at an outer variable, and by which fields.
import {
  isFunction,
  keyName,
  methodCall,
  parametersOf,
  unwrap,
  type FunctionNode,
  type Member,
  type Node,
} from '../../syntax/ast.ts';
import { fileOf, textOf } from '../../syntax/file.ts';
import { MAX_DEPTH, memo } from '../../syntax/memo.ts';
import {
  declaratorOf,
  globalName,
  homeOf,
  reassignmentsOf,
  resolved,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { contains, resultsOf } from '../../syntax/tree.ts';
import { linkReadAt } from '../links.ts';
import { stepAt } from './steps.ts';
import { delegateAt, forwardWalk, nodesIn, reachOf, walksOf } from './walks.ts';

export interface Start {
  /** Absent for `this`. */
  variable?: Variable;
  /** Which parameter the variable is, if it is one. */
  position?: number;
  path: string[];
}

function isInside(fn: Node, node: Node): boolean {
  return fileOf(fn) === fileOf(node) && contains(fn, node);
}

/** A name for a field whose key is a symbol, as in `this[head]`. */
function symbolNameOf({ property }: Member): string | undefined {
  const key = resolved(property);
  return key.type === 'CallExpression' && globalName(key.callee) === 'Symbol' ? `[${textOf(property)}]` : undefined;
}

/** A walk from an element of an array, as along a hash table's bucket, has no start. */
export const startsOfWalks = memo((fn: FunctionNode): Start[] => {
  const seen = new Set<Node>();
  const nodes = reachOf(fn).flatMap(nodesIn);
  const usesOf = (callee: FunctionNode) => nodes.filter(node => !isInside(callee, node) && delegateAt(node) === callee);
  const onward = (from: Node, name: string | undefined) =>
    name === undefined ? [] : follow(from).map(start => ({ ...start, path: [...start.path, name] }));

  function ofParameter(owner: FunctionNode, binding: Node, variable?: Variable): Start[] {
    const position = parametersOf(owner).findIndex(parameter => contains(parameter, binding));
    const parameter = parametersOf(owner)[position];
    const given = parameter?.type === 'AssignmentPattern' ? follow(parameter.right) : [];
    if (owner === fn) return [...given, { variable, position, path: [] }];
    const passed = usesOf(owner).flatMap(use => (use.type === 'CallExpression' && use.arguments[position]) || []);
    return [...given, ...passed.flatMap(follow)];
  }

  function ofVariable(node: Node, variable: Variable): Start[] {
    const home = homeOf(variable);
    if (!reachOf(fn).some(each => isInside(each, home))) return [{ variable, path: [] }];
    const read = linkReadAt(node);
    if (read) return onward(read.object, read.name);
    const assigned = reassignmentsOf(variable).flatMap(({ parent }) =>
      parent.type === 'AssignmentExpression' ? [parent.right] : [],
    );
    const values = [declaratorOf(variable)?.init ?? [], assigned].flat();
    const isParameter = variable.defs[0]?.type === 'Parameter' && isFunction(home);
    return [...(isParameter ? ofParameter(home, variable.identifiers[0]!, variable) : []), ...values.flatMap(follow)];
  }

  function ofThis(node: Node): Start[] {
    const owner = reachOf(fn).find(each => isInside(each, node));
    const receivers = owner && owner !== fn ? usesOf(owner).flatMap(use => methodCall(use)?.receiver ?? []) : [];
    const others = receivers.filter(({ type }) => type !== 'ThisExpression');
    return others.length > 0 ? others.flatMap(follow) : [{ path: [] }];
  }

  function follow(expression: Node): Start[] {
    const node = unwrap(expression);
    const variable = variableOf(node);
    const key = variable?.identifiers[0] ?? node;
    if (seen.has(key) || seen.size > MAX_DEPTH) return [];
    seen.add(key);
    if (variable) return ofVariable(node, variable);
    if (node.type === 'ThisExpression') return ofThis(node);
    if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(follow);
    if (node.type === 'LogicalExpression') return [node.left, node.right].flatMap(follow);
    if (node.type.endsWith('Pattern')) return isFunction(node.parent) ? ofParameter(node.parent, node) : [];
    const step = node.type === 'CallExpression' ? stepAt(node) : undefined;
    if (step) return follow(step.from);
    const accessor = delegateAt(node);
    if (accessor) return resultsOf(accessor).flatMap(result => (result ? follow(result) : []));
    return node.type === 'MemberExpression' ? onward(node.object, keyName(node) ?? symbolNameOf(node)) : [];
  }

  const walks = walksOf(fn);
  const link = forwardWalk(walks)?.link;
  return walks
    .filter(walk => walk.link === link)
    .flatMap(({ from }) => follow(from))
    .map(start => ({ ...start, path: start.path.slice(0, start.path.findLastIndex(name => name !== link) + 1) }));
});
