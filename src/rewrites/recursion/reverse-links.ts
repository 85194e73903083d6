// The recursion that turns a list's links round on the way back becomes the loop that does so on the way down.
import { effectsOf } from '../../flow/effects.ts';
import { declareName } from '../../moves/bindings.ts';
import { js, member } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { canRepeat } from '../../moves/evaluate.ts';
import { reorderWrites } from '../../moves/in-place/frozen.ts';
import { checkActivation, checkCallee } from '../../moves/jump/activation.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { compound, declaration, statement } from '../../moves/statement-code.ts';
import type { Recursion } from '../../patterns/recursion/list-recursion.ts';
import { annotationOf, isNullish, keyName, ownerOf, statementsOf, type Node } from '../../syntax/ast.ts';
import { textOf } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { variableOf } from '../../syntax/scope.ts';
import { declaredShapeOf } from '../../values/shape-of.ts';

const isNull = (node: Node) => node.type === 'Literal' && isNullish(node);

/** The value of which a test asks whether it is missing. */
function missingIn(test: Node): Node | undefined {
  if (test.type === 'UnaryExpression') return test.operator === '!' ? test.argument : undefined;
  return test.type === 'BinaryExpression' && /^===?$/.test(test.operator) && isNull(test.right) ? test.left : undefined;
}

function assignmentIn(statement: Node | undefined) {
  const value = statement?.type === 'ExpressionStatement' ? statement.expression : undefined;
  return value?.type === 'AssignmentExpression' && value.operator === '=' ? value : refuse();
}

/** `if (!head || !head.next) return head; const last = f(head.next); head.next.next = head; head.next = null; return last;` */
export function reverseLinks(draft: Draft, { fn, calls: [call, another] }: Recursion): void {
  const [guard, held, turn, cut, exit, more] = statementsOf(fn.body);
  const [head] = fn.params;
  const [rest] = call!.args;
  if (another || more || fn.params.length > 1 || fn.async || fn.generator || head?.type !== 'Identifier') refuse();
  if (guard?.type !== 'IfStatement' || held?.type !== 'VariableDeclaration' || exit?.type !== 'ReturnStatement')
    refuse();
  const [{ id, init }, second] = held.declarations as [(typeof held.declarations)[number], Node?];
  const link = (rest?.type === 'MemberExpression' && !rest.optional && keyName(rest)) || refuse();
  const isHead = (node: Node | null | undefined) => node?.type === 'Identifier' && isSame(node, head);
  const isRest = (node: Node | undefined) => node !== undefined && isHead(ownerOf(node, link));
  const { test, consequent, alternate } = guard;
  const [stop, afterStop] = statementsOf(consequent);
  const [turned, ended] = [assignmentIn(turn), assignmentIn(cut)];
  const isTextbook =
    test.type === 'LogicalExpression' &&
    test.operator === '||' &&
    isHead(missingIn(test.left)) &&
    isRest(missingIn(test.right)) &&
    stop?.type === 'ReturnStatement' &&
    isHead(stop.argument) &&
    !(alternate ?? afterStop ?? second) &&
    init === call!.node &&
    call!.args.length === 1 &&
    isRest(rest) &&
    isRest(ownerOf(turned.left, link)) &&
    isHead(turned.right) &&
    isRest(ended.left) &&
    isNull(ended.right) &&
    exit.argument?.type === 'Identifier' &&
    isSame(exit.argument, id);
  if (!isTextbook || !canRepeat(rest!) || effectsOf(turned).isOpaque) refuse();
  reorderWrites(draft, head, link);
  const type = annotationOf(head);
  const endsInNull = declaredShapeOf(rest!).every(({ kind, literal }) => kind === 'object' || literal === null);
  const isCellOrNull =
    endsInNull && type?.type === 'TSUnionType' && type.types.length === 2 && / null$/.test(textOf(type));
  if (draft.isTypeScript && !(isCellOrNull && fn.returnType && isSame(fn.returnType.typeAnnotation, type))) refuse();
  checkActivation(draft, [fn], [call!.node]);
  checkCallee(draft, call!.node, fn);
  const previous = declareName(draft, fn.body, 'previous', 'reversed');
  const current = declareName(draft, fn.body, 'current', 'cursor');
  const next = declareName(draft, fn.body, 'next', 'following');
  const operators = [test.left, test.right].flatMap(side => (side.type === 'BinaryExpression' ? side.operator : []));
  const comparison = operators.length < 2 ? '' : operators.includes('==') ? ' != null' : ' !== null';
  const step = [
    declaration('const', next, member(current, link), type),
    statement`${member(current, link)} = ${previous}`,
    statement`${previous} = ${current}`,
    statement`${current} = ${next}`,
  ];
  replaceStatement(draft, held, [
    declaration('let', previous, js`null`, type),
    declaration('let', current, variableOf(head), type),
  ]);
  replaceStatement(draft, turn!, [compound(js`while (${current}${comparison})`, step)]);
  replaceStatement(draft, cut!, []);
  replace(draft, exit.argument!, previous);
}
