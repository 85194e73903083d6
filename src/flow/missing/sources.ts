// The step by which a value is followed back to where it may come from.
import { methodCall, type Node, type Of } from '../../syntax/ast.ts';
import { builtInCalled } from '../../syntax/scope.ts';

/**
 * A value at depth 0, its elements at depth 1, and so on. A function stands for its results, and a promise for what it
 * settles to.
 */
export interface Source {
  node: Node;
  depth: number;
}

/** Null stands for a value that may be missing, or whose way here is not modelled. */
export type Sources = (Source | null)[];

export const MISSING: Sources = [null];

export function at(depth: number, ...nodes: (Node | null | undefined)[]): Sources {
  return nodes.flatMap(node => {
    if (!node || depth < 0) return [];
    return node.type === 'SpreadElement' ? { node: node.argument, depth: depth + 1 } : { node, depth };
  });
}

/** Code that is not read may hand on what it is given, wrap it in a collection, or take it out of one. */
export function inputsOf(call: Of<'CallExpression' | 'NewExpression'>, depth: number, except?: Node): Sources {
  const { receiver, name } = methodCall(call) ?? {};
  const args = call.arguments.filter(argument => argument !== except);
  const flattens = name === 'flat' || /^(?:Map|Object\.fromEntries)$/.test(builtInCalled(call) ?? '');
  return [
    ...at(depth, receiver, ...args),
    ...at(depth - 1, depth > 1 ? receiver : undefined, ...args),
    ...(depth === 0 || flattens ? at(depth + 1, receiver, ...args) : []),
  ];
}
