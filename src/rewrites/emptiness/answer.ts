// Puts a test in the place of a question about a count, also where a constant stands between the two.
import type { Held, Question } from '../../flow/count-questions.ts';
import { commute } from '../../flow/effects.ts';
import { isConditional } from '../../flow/presence.ts';
import { statementFor } from '../../moves/add-statement.ts';
import { declareName } from '../../moves/bindings.ts';
import { boolean, js } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { annotationOf, isCondition, isOptional, isPropertyName, isWritten, type Node } from '../../syntax/ast.ts';
import { camelCase } from '../../syntax/names.ts';
import { declaratorOf, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, childrenOf, neighbourOf, precedes } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';

/** `test` is a boolean call, which gives `ifEmpty` for an empty list, and undefined where `count` would. */
export function answer(draft: Draft, question: Question, count: Node, test: Code, ifEmpty: boolean): void {
  const { node, ifMissing } = question;
  const agrees = ifEmpty === question.ifEmpty;
  const suitsMissing = agrees ? !ifMissing && isCondition(node) : ifMissing;
  if (!isOptional(count) || suitsMissing) replace(draft, node, boolean(test, agrees));
  else replace(draft, node, ifMissing ? js`${test} !== ${String(!agrees)}` : js`${test} === ${String(agrees)}`);
}

/** Removes a constant that is asked one question, in the next statement, and gives that question. */
export function askDirectly(draft: Draft, { variable, questions: [question, another] }: Held): Question {
  const { parent: declaration, init, id } = declaratorOf(variable)!;
  const next = neighbourOf(declaration, 1);
  if (!question || another || !next || declaration.declarations.length > 1 || annotationOf(id)) refuse();
  if (statementFor(question.node) !== next || isConditional(question.node, next)) refuse('it is asked at another time');
  const isWhole = /^(?:ReturnStatement|VariableDeclarator|AssignmentExpression)$/.test(question.node.parent!.type);
  if (!isWhole && declaration.loc.start.line !== declaration.loc.end.line) refuse('it reads better under a name');
  const isTarget = (node: Node) =>
    node.type === 'Identifier' && (isWritten(node) || declaratorOf(variableOf(node))?.id === node);
  const earlier = [...ancestorsBelow(question.node, next), next]
    .flatMap(outer => childrenOf(outer))
    .filter(node => precedes(node, question.node) && !isPropertyName(node) && !isTarget(node));
  if (!earlier.every(other => commute(init!, other))) refuse('other code would run first');
  replaceStatement(draft, declaration, []);
  return question;
}

/** The constant is to hold the answer to its first question, so it is renamed, and read as a boolean. */
export function holdAnswer(draft: Draft, { variable, questions }: Held, subject: string | undefined): void {
  const binding = variable.identifiers[0]!;
  const { ifEmpty } = questions[0]!;
  if (annotationOf(binding)) refuse();
  const word = subject && subject.length > 2 ? subject : 'items';
  const wishes = ifEmpty
    ? [subject ? undefined : 'isEmpty', camelCase('hasNo', word), camelCase('lacks', word)]
    : [camelCase('has', word), camelCase('hasAny', word)];
  const name = declareName(draft, binding, ...wishes);
  replace(draft, binding, name);
  for (const question of questions) replace(draft, question.node, boolean(name, question.ifEmpty === ifEmpty));
}
