// Which edition of the language a piece of code needs.
import type { Node } from './ast.ts';
import { isTypeScript, type File } from './file.ts';
import { memo } from './memo.ts';
import { descendants } from './tree.ts';

export function syntaxYearOf(node: Node): number {
  if (node.type === 'AssignmentExpression' && /^(?:\?\?|\|\||&&)=$/.test(node.operator)) return 2021;
  if ((node.type === 'LogicalExpression' && node.operator === '??') || ('optional' in node && node.optional))
    return 2020;
  if (node.type === 'SpreadElement' && node.parent.type === 'ObjectExpression') return 2018;
  const isBlockScoped = node.type === 'VariableDeclaration' && node.kind !== 'var';
  return isBlockScoped ||
    /^(?:ArrowFunctionExpression|ForOfStatement|SpreadElement|TemplateLiteral|Class\w+|(?:Import|Export\w+)Declaration|\w+Pattern)$/.test(
      node.type,
    )
    ? 2015
    : 5;
}

/** Whether a file declares with `var`, and has nothing newer. Such a file may well be shipped as it is. */
export const isWrittenInEs5 = memo((file: File): boolean => {
  const isNewer = (node: Node) => syntaxYearOf(node) > 5;
  if (isTypeScript(file) || file.ast.body.some(isNewer)) return false;
  const nodes = descendants(file.ast);
  return nodes.some(({ type }) => type === 'VariableDeclaration') && !nodes.some(isNewer);
});
