// The move that adds statements. Their place must run exactly as often as the code that they are added for.
import { isFunction, isLoop, isStatement, type Node } from '../syntax/ast.ts';
import { contains, statementAround } from '../syntax/tree.ts';
import { editOf } from '../text/edit.ts';
import { Draft, refuse } from './draft.ts';
import { checkMovedToFront } from './evaluate.ts';
import { linesOf, type Statement } from './statement-code.ts';

/** Svelte runs `$:` statements, and the argument of `$derived`, again whenever what they read changes. */
export function isReactive(statement: Node): boolean {
  const isLabel = (node: Node | undefined) =>
    (node?.type as string | undefined) === 'SvelteReactiveStatement' ||
    (node?.type === 'LabeledStatement' && node.label.name === '$');
  return statement.type !== 'BlockStatement' && (isLabel(statement) || isLabel(statement.parent));
}

/** Whether `outer` evaluates its part `inner` at some other time than it runs itself, or more than once. */
function runsApart(outer: Node, inner: Node): boolean {
  if (isLoop(outer))
    return inner !== (outer.type === 'ForStatement' ? outer.init : 'right' in outer ? outer.right : undefined);
  if (outer.type === 'CallExpression')
    return outer.callee.type === 'Identifier' && /^\$(?:derived|inspect)$/.test(outer.callee.name);
  return isFunction(outer) || outer.type === 'ClassBody';
}

/** The statement that runs once each time that `node` may be evaluated, if there is one. */
export function statementFor(node: Node): Node | undefined {
  const statement = statementAround(node);
  const isInScript = isStatement(statement) || statement.parent?.type === 'ArrowFunctionExpression';
  for (let inner = node; inner !== statement; inner = inner.parent!)
    if (runsApart(inner.parent!, inner)) return undefined;
  return isInScript && !isReactive(statement) ? statement : undefined;
}

/** A declaration straight in a `case` is seen by the cases after it, which `no-case-declarations` forbids. */
export function checkCase(draft: Draft, statement: Node, lines: readonly string[]): void {
  const { parent } = statement;
  if (parent?.type !== 'SwitchCase' || parent.consequent.some(({ type }) => type === 'VariableDeclaration')) return;
  if (lines.some(line => /^(?:const|let) /.test(editOf(draft).marks.remove(line).text)))
    draft.differs('declares a variable in a `case` without braces');
}

/** `node` is a statement, or an expression in one. */
export function addBefore(draft: Draft, node: Node, statements: readonly Statement[]): void {
  const statement = statementFor(node) ?? refuse('no statement runs just as often');
  const edit = editOf(draft);
  const lines = linesOf(statements, edit);
  const carried = lines
    .flatMap(line => edit.marks.remove(line).spans)
    .flatMap(({ origin }) => (origin.kind === 'carried' && contains(statement, origin.node) ? [origin.node] : []));
  for (const expression of carried) checkMovedToFront(draft, expression, statement, carried);
  checkCase(draft, statement, lines);
  if (lines.length > 0) edit.surround(statement, lines, []);
}

/** `node` is a statement, or the whole expression of one. */
export function addAfter(draft: Draft, node: Node, statements: readonly Statement[]): void {
  const statement = statementFor(node) ?? refuse('no statement runs just as often');
  if (!isStatement(statement) || /^(?:Return|Throw)Statement$/.test(statement.type)) refuse('nothing runs after it');
  const edit = editOf(draft);
  if (statements.length > 0) edit.surround(statement, [], linesOf(statements, edit));
}
