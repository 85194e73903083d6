// What the work that waits for a recursive call reads, and when.
import { isUnaffected, mayThrow } from '../../flow/effects.ts';
import { areNone, changesNothing } from '../../flow/effects/record.ts';
import { mayFailVariously } from '../../flow/effects/throwing.ts';
import { declareName } from '../../moves/bindings.ts';
import { js, type Code, type Piece } from '../../moves/code.ts';
import { endTestOf, type Plan } from '../../moves/jump/index.ts';
import { exitValuesIn, jumpsIn, type Jump, type Path } from '../../moves/jump/paths.ts';
import { readsAny } from '../../moves/jump/slots.ts';
import type { ViewUse } from '../../moves/jump/view-uses.ts';
import { replaceBody, replaceStatement } from '../../moves/replace.ts';
import { statement } from '../../moves/statement-code.ts';
import { checksIndexedAccess } from '../../project/target.ts';
import { annotationOf, unwrap, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { commentsIn } from '../../syntax/comments.ts';
import { textOf } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { nameOfFunction, variableOf } from '../../syntax/scope.ts';
import { childrenOf, ownNodes } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, isWide, PRIMITIVES, type Kind } from '../../values/shape.ts';

const LONGEST_LINE = 80;

/** How long a function is. A long line counts as several. */
export function linesIn({ loc, range }: Node): number {
  return Math.max(loc.end.line - loc.start.line + 1, (range[1] - range[0]) / LONGEST_LINE);
}

export type Waiting = Jump & { waiting: NonNullable<Jump['waiting']> };

export const waitingIn = ({ root }: Plan): Waiting[] =>
  jumpsIn(root).filter((jump): jump is Waiting => jump.waiting !== undefined);

/** Whether nothing that the function does changes what an expression gives. An operator converts an object that it is given. */
export function staysTheSame({ effects }: Plan, expression: Node): boolean {
  const convertsObject = (node: Node) =>
    (node.type === 'UnaryExpression' || node.type === 'BinaryExpression') &&
    !/^(?:[=!]==|!|typeof|void|instanceof)$/.test(node.operator) &&
    childrenOf(node).some(operand => !is(shapeOf(operand), ...PRIMITIVES));
  return isUnaffected(expression, effects) && (changesNothing(effects) || !ownNodes(expression).some(convertsObject));
}

/** Whether an operand gives the same, and has no effect, on the way down the list as on the way back. */
export function isTimeless(plan: Plan, operand: Node): boolean {
  const { effects, substitutes } = plan;
  // An element of an array that is sliced is read from the array itself, which is known not to change.
  if (substitutes.has(unwrap(operand)) || substitutes.has(operand)) return true;
  return staysTheSame(plan, operand) && ((areNone(effects) && !mayFailVariously(operand)) || !mayThrow(operand));
}

/** The return type that the code states, on the function or on the variable that holds it. */
export function resultTypeOf(fn: FunctionNode): Node | undefined {
  const binding = nameOfFunction(fn)?.identifiers[0];
  const type = binding && annotationOf(binding);
  const isPlain = type?.type === 'TSFunctionType' && !type.typeParameters;
  const result = (fn.returnType ?? (isPlain ? type.returnType : undefined))?.typeAnnotation;
  return result?.type === 'TSTypePredicate' ? undefined : result;
}

/** What the function does with each element, where it does nothing else but go through a whole array. */
export function soleStepOf({ draft, fn, root, iteration, cursors, replaced }: Plan): Path['end'] | undefined {
  const skipped = new Set(replaced.keys());
  const { stop, go } = endTestOf(root, skipped) ?? {};
  if (!iteration || iteration.stopsEarly || cursors.length > 0 || !stop || !go) return undefined;
  const isBare = stop.before.length === 0 && stop.end.kind === 'exit' && !stop.end.thrown;
  const hasComments = commentsIn(draft.file, fn.body).length > 0;
  return isBare && !hasComments && go.before.every(each => skipped.has(each)) ? go.end : undefined;
}

/** Makes one expression all that the function does. */
export function replaceWithResult({ draft, fn }: Plan, result: Code): void {
  if (fn.type === 'ArrowFunctionExpression' && fn.expression) replaceBody(draft, fn, result);
  else replaceStatement(draft, fn.body, [statement`return ${result}`]);
}

/** Whether an expression is the first element of the one array that is sliced. */
export function isFirstElement({ views: [view, another] }: Plan, value: Node): boolean {
  const isUse = ({ kind, node, offset }: ViewUse) =>
    offset === 0 &&
    (kind === 'binding'
      ? variableOf(node) === variableOf(value)
      : (kind === 'element' || kind === 'character') && node === unwrap(value));
  return view !== undefined && !another && view.uses.some(isUse);
}

/** The constant that is given the call's result, where it can become the reducer's parameter. */
export function holderOf(plan: Plan): Node | undefined {
  const [first, ...others] = waitingIn(plan).map(({ call: { parent }, waiting }) => {
    const isAlone = parent.type === 'VariableDeclarator' && parent.parent.declarations.length === 1;
    return isAlone && Array.isArray(waiting.code) ? parent.id : undefined;
  });
  if (!first || !others.every(other => other && textOf(other) === textOf(first))) return undefined;
  const [type, result] = [annotationOf(first), resultTypeOf(plan.fn)];
  const keepsType = !type || (result && isSame(type, result));
  return keepsType && !readsAny(first, plan.varying) ? first : undefined;
}

/** `<Result>`, unless the elements are of that very type. */
export function typeArgumentFor({ draft, fn }: Plan, element: Node): Piece {
  const type = resultTypeOf(fn);
  if (!draft.isTypeScript) return '';
  if (!type) draft.provided('the type of the result can be inferred');
  const mayBeMissing = checksIndexedAccess(draft.file) && element.type === 'MemberExpression' && element.computed;
  const isSameAs = (kind: Kind, keyword: string) =>
    !mayBeMissing && type?.type === keyword && is(shapeOf(element), kind) && isWide(shapeOf(element)[0]!);
  return !type || isSameAs('number', 'TSNumberKeyword') || isSameAs('string', 'TSStringKeyword') ? '' : js`<${type}>`;
}

/** The name of the result so far. A reducer's parameter takes that of the constant which held the call's result. */
export function resultNameFor(plan: Plan, jump: Waiting, isParameter = true): Code {
  const { draft, fn, root, views } = plan;
  const { code } = jump.waiting;
  const holder = isParameter ? holderOf(plan) : undefined;
  const isSum = !Array.isArray(code) && code.type === 'BinaryExpression' && code.operator === '+';
  const isText = exitValuesIn(root).some(value => is(shapeOf(value), 'string'));
  const wishes = [isSum && !isText ? 'total' : undefined, views.length === 0 ? 'rest' : undefined, 'result', 'folded'];
  return holder ? js`${holder}` : declareName(draft, fn.body, ...wishes);
}
