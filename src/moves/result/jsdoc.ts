// In JavaScript that the compiler checks, JSDoc is an annotation that no move rewrites. It must still fit the result.
import { isFunction, type Node } from '../../syntax/ast.ts';
import { commentFor, typeTagOf } from '../../syntax/doc-comments.ts';
import { textOf } from '../../syntax/file.ts';
import { variableOf, type Variable } from '../../syntax/scope.ts';
import { ancestorsBelow, descendants } from '../../syntax/tree.ts';
import { taggedShapeOf } from '../../values/jsdoc.ts';
import { mayBe } from '../../values/shape.ts';
import type { Draft } from '../draft.ts';
import type { Result } from './result.ts';

const changesWithin = ({ segments }: Result, { range }: Node) =>
  segments.some(({ change }) => change && range[0] <= change.range[0] && change.range[1] <= range[1]);

/** The declarators and the parameters that the edit changes. */
function changedDeclarations(result: Result): Node[] {
  return result.statements
    .flatMap(statement => [...ancestorsBelow(statement, undefined), ...descendants(statement)])
    .flatMap((node): Node[] => (isFunction(node) ? node.params : node.type === 'VariableDeclarator' ? [node] : []))
    .filter(node => {
      const value = node.type === 'VariableDeclarator' ? node.init : undefined;
      return (changesWithin(result, node) || !result.isKept(node)) && !(isFunction(value) && result.isKept(value));
    });
}

/** The variables on which new code calls a method. */
function receiversIn(result: Result): Variable[] {
  return result.nodes.flatMap(node => {
    const callee = node.type === 'CallExpression' && node.callee.type === 'MemberExpression' ? node.callee : undefined;
    const origin = callee && result.isNew(callee.property) ? result.originOf(callee.object) : undefined;
    return (origin && ('type' in origin ? variableOf(origin) : 'defs' in origin ? origin : undefined)) ?? [];
  });
}

export function checkJsdoc(draft: Draft, result: Result): void {
  const isQueried = (name: Node) =>
    draft.file.comments().some(({ value }) => value.split(/typeof\s+([\w$]+)/).includes(textOf(name)));
  const isDocumented = (node: Node) =>
    node.type === 'VariableDeclarator'
      ? typeTagOf(node) !== undefined || isQueried(node.id)
      : commentFor(node.parent!).includes('@param');
  const isUnread = ({ identifiers: [binding] }: Variable) => {
    const shape = binding && taggedShapeOf(binding);
    return shape !== undefined && mayBe(shape);
  };
  if (changedDeclarations(result).some(isDocumented) || receiversIn(result).some(isUnread))
    draft.provided('the JSDoc types still fit');
}
