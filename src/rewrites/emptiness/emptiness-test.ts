// Replaces a count by the test or the stored size that answers the same question.
import { areNone, effectsOfCallback } from '../../flow/effects.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { cellTest, firstCell, reachableCells } from '../../legacy/cells.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import { callText, subjectText } from '../../legacy/list-call.ts';
import type { WastedCount } from '../../patterns/counts/emptiness.ts';
import type { Held, Question } from '../../flow/count-questions.ts';
import {
  annotationOf,
  isCondition,
  isOptional,
  isWritten,
  keyName,
  unwrap,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { fileOf, labelOf } from '../../syntax/file.ts';
import { camelCase, isIdentifierName, wordFor } from '../../syntax/names.ts';
import { isPath } from '../../syntax/same.ts';
import { declaratorOf } from '../../syntax/scope.ts';
import { descendants, functionAround, neighbourOf, precedes, statementAround } from '../../syntax/tree.ts';
import { Precedence } from '../../text/precedence.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';

/** Puts a boolean call in the question's place. `ifEmpty` is what that call gives for an empty list. */
function answer(edit: Edit, question: Question, count: Node, call: string, ifEmpty: boolean): void {
  const agrees = ifEmpty === question.ifEmpty;
  if (!isOptional(count)) edit.replace(question.node, edit.boolean(call, agrees));
  else
    edit.replace(question.node, {
      text: question.ifMissing ? `${call} !== ${!agrees}` : `${call} === ${agrees}`,
      precedence: Precedence.equality,
    });
}

/** A type guard on a list that is known not to be empty would make it `never` in one branch. */
function checkNarrowing(edit: Edit, list: Node, question: Question): void {
  const scope = functionAround(list) ?? edit.file.ast;
  if (
    !edit.isTypeScript ||
    !isPath(list) ||
    !mentionsIn(list, scope).some(mention => mention.range[0] >= question.node.range[1])
  )
    return;
  const isDeclaredWhole = declaredShapeOf(list).some(({ origins }) =>
    origins?.().some(({ via, name }) =>
      via === 'type' ? !/Cons|Empty|Nil/.test(name) : /(?:fromIterable|ofIterable|empty)$/.test(name),
    ),
  );
  if (shapeOf(list).length < 2 && !(isDeclaredWhole && is(shapeOf(list), 'unknown')))
    edit.provided(`the code that follows compiles once \`${labelOf(list)}\` is narrowed`);
}

/** Whether a field is read after a test of it and then a call. TypeScript would take it to be as the test left it. */
function isReadAfterChange(field: string, test: Node): boolean {
  const later = descendants(functionAround(test) ?? fileOf(test).ast).filter(node => precedes(test, node));
  const call = later.find(node => node.type === 'CallExpression');
  const isRead = (node: Node) => node.type === 'MemberExpression' && keyName(node) === field && !isWritten(node);
  return later.some(
    node => isRead(node) && (node.parent!.type === 'TSNonNullExpression' || (call && precedes(call, node))),
  );
}

function testList(
  edit: Edit,
  { count, question, list, test, call }: WastedCount & { kind: 'linear' | 'stored' },
): void {
  if (call && !call.operation.isExact) refuse();
  if (call?.type.lazy && !is(shapeOf(list), 'array', 'set', 'map'))
    edit.provided(`reading less of \`${labelOf(list)}\` has no effect`);
  if (!call && !test) refuse();
  if (test) {
    if (test.narrows && test.style !== 'property') checkNarrowing(edit, list, question);
    if (test.style === 'function')
      answer(
        edit,
        question,
        count,
        callText(edit, call!, test, subjectText(edit, call!, test)),
        test.role === 'isEmpty',
      );
    else {
      const member = unwrap(count.type === 'CallExpression' ? count.callee : count) as Of<'MemberExpression'>;
      const subject = edit.slice(member.range[0], member.property.range[0]);
      if (member.computed || !isIdentifierName(test.name)) refuse();
      answer(
        edit,
        question,
        count,
        subject + test.name + (test.style === 'method' ? '()' : ''),
        test.role === 'isEmpty',
      );
    }
    return;
  }
  const cells = (call && !isOptional(count) && reachableCells(call)) || refuse();
  if (cells.tag) checkNarrowing(edit, list, question);
  if (edit.isTypeScript && cells.root !== undefined && isReadAfterChange(cells.root, question.node))
    edit.provided(`the code that follows compiles once \`${cells.root}\` is narrowed`);
  edit.replace(
    question.node,
    cellTest(edit, cells, firstCell(edit, cells, call!), !question.ifEmpty, isCondition(question.node)),
  );
}

/** The one question, if the constant takes one line, and the question is the first thing in the next statement. */
function askedAtOnce({ variable, questions: [question, another] }: Held): Question | undefined {
  const declaration = declaratorOf(variable)!.parent;
  const isShort = declaration.declarations.length === 1 && declaration.loc.start.line === declaration.loc.end.line;
  const next = isShort ? neighbourOf(declaration, 1) : undefined;
  const first =
    next?.type === 'IfStatement'
      ? next.test
      : next?.type === 'ReturnStatement'
        ? next.argument
        : next?.type === 'VariableDeclaration'
          ? next.declarations[0].init
          : undefined;
  return !another && first === question!.node ? question : undefined;
}

/** The constant now holds the answer to its first question, so it is renamed, and read as a boolean. */
function holdAnswer(edit: Edit, { variable, questions }: Held, isFilter: boolean, list: Node): void {
  const binding = variable.identifiers[0]!;
  const { ifEmpty } = questions[0]!;
  if (annotationOf(binding)) refuse();
  const subject = isFilter ? variable.name : (wordFor(list) ?? 'items');
  const wishes = ifEmpty
    ? [isFilter ? undefined : 'isEmpty', camelCase('hasNo', subject)]
    : [camelCase('has', isFilter ? subject : 'items'), camelCase('hasAny', subject)];
  const name = edit.declareName(statementAround(binding), ...wishes);
  edit.replace(binding, name);
  for (const question of questions) edit.replace(question.node, edit.boolean(name, question.ifEmpty === ifEmpty));
}

export function rewriteCount(edit: Edit, found: WastedCount): void {
  if (found.kind === 'bounded') refuse();
  if (found.kind !== 'copy' && found.held) {
    const question = askedAtOnce(found.held);
    if (question) {
      edit.removeStatement(statementAround(found.count));
      rewriteCount(edit, { ...found, question, held: undefined });
      return;
    }
    holdAnswer(edit, found.held, found.kind === 'filter', found.list);
  }
  if (found.kind === 'copy') edit.replace(found.count, `${edit.receiver(found.list)}.size`);
  else if (found.kind === 'filter') {
    const { filter, list, question, count } = found;
    const { property } = unwrap(filter.call.callee) as Of<'MemberExpression'>;
    if (property.type !== 'Identifier' || filter.call.typeArguments) refuse();
    if (!is(present(shapeOf(list)), 'array')) edit.provided(`\`${labelOf(list)}\` is an array`);
    if (!areNone(effectsOfCallback(filter.args[0]!))) edit.provided('the callback need not run for every element');
    answer(edit, question, count, edit.text(filter.call, new Map([[property, 'some']])), false);
  } else testList(edit, found);
}
