// Checks what an expression gets from the place where it stands: the `this` of a call, and a function's name.
import { callOf, consumerOf, isClass, isFunction, keyName, unwrap, wrapped, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { Draft, refuse } from '../draft.ts';
import type { Result } from './result.ts';

function isCallee(node: Node): boolean {
  const parent = consumerOf(node);
  return callOf(node) !== undefined || (parent.type === 'TaggedTemplateExpression' && parent.tag === wrapped(node));
}

const passesThis = (node: Node) => isCallee(node) && unwrap(node).type === 'MemberExpression';

/** What a function or class without a name of its own is named after. */
function nameGivenTo(node: Node): string | undefined {
  const parent = consumerOf(node);
  if (parent.type === 'Property') return keyName(parent) ?? 'its key';
  const target =
    parent.type === 'VariableDeclarator'
      ? parent.id
      : /^Assignment/.test(parent.type) && 'left' in parent
        ? parent.left
        : undefined;
  return target?.type === 'Identifier' ? target.name : undefined;
}

export function checkPositions(draft: Draft, { pairs }: Result): void {
  for (const { kind, before, after } of pairs) {
    const user = consumerOf(after);
    if (kind === 'replaces' && user.type === 'UnaryExpression' && user.operator === 'delete')
      refuse('`delete` would have another target');
    const changesThis =
      kind === 'replaces'
        ? passesThis(before) || passesThis(after)
        : passesThis(before) !== passesThis(after) && isCallee(after);
    if (changesThis) draft.provided(`${quoted(before, 'the function')} does not use \`this\``);
    const inner = unwrap(before);
    const isAnonymous = (isFunction(inner) || isClass(inner)) && !inner.id;
    if (kind === 'carried' && isAnonymous && nameGivenTo(before) !== nameGivenTo(after))
      draft.provided("nothing reads the function's `name`");
  }
}
