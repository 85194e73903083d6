// Puts a test in the place of a question about a count, also where a constant stands between the two.
import { lengthOf, type Held, type Question } from '../../flow/count-questions.ts';
import { commute } from '../../flow/effects.ts';
import { isConditional } from '../../flow/presence.ts';
import { mayBeReadEarly } from '../../flow/unset.ts';
import { statementFor } from '../../moves/add-statement.ts';
import { declareName } from '../../moves/bindings.ts';
import { boolean, js, type Code } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { checkChainNarrowing } from '../../moves/types/element-type.ts';
import {
  annotationOf,
  isCondition,
  isOptional,
  isPropertyName,
  isWritten,
  wrapped,
  type Node,
} from '../../syntax/ast.ts';
import { camelCase } from '../../syntax/names.ts';
import { declaratorOf, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, childrenOf, neighbourOf, precedes } from '../../syntax/tree.ts';

const TEST_NAME = /^(?:has|have|had|is|are|was|were|can|should|did|any|some)[A-Z_]/;
const PLAIN_NAME = /^(?:count|length|len|size|total|\w\w?)$/;

/** `test` is a boolean call, which gives `ifEmpty` for an empty list, and undefined where `count` would. */
export function answer(draft: Draft, question: Question, count: Node, test: Code, ifEmpty: boolean): void {
  const { node, ifMissing } = question;
  const counted = count.type === 'MemberExpression' ? count.object : count.parent;
  if (counted?.type === 'ChainExpression' && (counted !== count.parent || lengthOf(count)))
    refuse('a missing list makes it throw');
  if (!isCondition(wrapped(count))) checkChainNarrowing(draft, count);
  const agrees = ifEmpty === question.ifEmpty;
  const suitsMissing = agrees ? !ifMissing && isCondition(node) : ifMissing;
  if (!isOptional(count) || suitsMissing) replace(draft, node, boolean(test, agrees));
  else replace(draft, node, ifMissing ? js`${test} !== ${String(!agrees)}` : js`${test} === ${String(agrees)}`);
}

/** Whether a node evaluates its parts in the order in which they are written, and sets nothing before the last. */
function isInWrittenOrder(node: Node): boolean {
  if (node.type === 'AssignmentExpression') return node.operator === '=' && !node.left.type.endsWith('Pattern');
  if (node.type === 'VariableDeclarator') return node.id.type === 'Identifier' && node.parent.declarations[0] === node;
  return /^(?:\w+Expression|Property|TemplateLiteral|SpreadElement|VariableDeclaration|JSX\w+)$/.test(node.type);
}

/** Removes a constant that is asked one question, in the next statement, and gives that question. */
export function askDirectly(draft: Draft, { variable, questions: [question, another] }: Held): Question {
  const { parent: declaration, init, id } = declaratorOf(variable)!;
  const next = neighbourOf(declaration, 1);
  if (!question || another || !next || declaration.declarations.length > 1 || annotationOf(id)) refuse();
  if (statementFor(question.node) !== next || isConditional(question.node, next)) refuse('it is asked at another time');
  if (TEST_NAME.test(variable.name)) refuse('its name says what the test means');
  const isWhole = /^(?:ReturnStatement|VariableDeclarator|AssignmentExpression)$/.test(question.node.parent!.type);
  if (!isWhole && declaration.loc.start.line !== declaration.loc.end.line) refuse('it reads better under a name');
  if (!ancestorsBelow(question.node, next).every(isInWrittenOrder)) refuse('other code may run first');
  const isTarget = (node: Node) =>
    node.type === 'Identifier' && (isWritten(node) || declaratorOf(variableOf(node))?.id === node);
  const earlier = [...ancestorsBelow(question.node, next), next]
    .flatMap(outer => childrenOf(outer))
    .filter(node => precedes(node, question.node) && !isPropertyName(node) && !isTarget(node));
  if (!earlier.every(other => commute(init!, other))) refuse('other code would run first');
  replaceStatement(draft, declaration, []);
  return question;
}

/** Names for whether there is any of what a variable holds or counts: `hasErrors` for `errors` and for `errorCount`. */
function wishesFor(name: string, ifEmpty: boolean): string[] {
  const word = PLAIN_NAME.test(name)
    ? 'items'
    : name
        .replace(/^(?:(?:no|nr|num|number|count)Of|num|nb|n)(?=[A-Z])/, '')
        .replace(/s?(?:Count|Length|Size|List|_count|_length)$/, 's');
  return ifEmpty ? ['isEmpty', 'hasNoItems'] : [camelCase('has', word), camelCase('hasAny', word)];
}

/** Renames a constant for the boolean that it is to hold, and gives the question that its value must answer. */
export function holdAnswer(draft: Draft, { variable, questions }: Held, question: Question): Question {
  const binding = variable.identifiers[0]!;
  if (annotationOf(binding) || questions.some(({ node }) => mayBeReadEarly(node, variable))) refuse();
  const isNamedAsTest = TEST_NAME.test(variable.name);
  const ifEmpty = questions.every(each => each.ifEmpty) && PLAIN_NAME.test(variable.name);
  const name = isNamedAsTest ? js`${variable}` : declareName(draft, binding, ...wishesFor(variable.name, ifEmpty));
  if (!isNamedAsTest) replace(draft, binding, name);
  for (const each of questions) replace(draft, each.node, boolean(name, each.ifEmpty === ifEmpty));
  return { ...question, ifEmpty, ifMissing: ifEmpty };
}
