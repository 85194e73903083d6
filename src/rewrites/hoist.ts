// Where something that is worked out on every turn can be worked out once instead.
import { testAt } from '../flow/narrowing.ts';
import { isEager, repetitionsAround, type Repetition } from '../flow/repetition.ts';
import { mentionsIn } from '../flow/stability.ts';
import { declaredShapeOf, shapeOf } from '../lists/shapes/values.ts';
import { isOptional, unwrap, type Node } from '../syntax/ast.ts';
import { refuse, type Edit } from '../syntax/edit.ts';
import { labelOf } from '../syntax/file.ts';
import { rootOf, variableOf } from '../syntax/scope.ts';
import { contains, functionAround, statementAround } from '../syntax/tree.ts';

/** Whether the code evaluates a node at least once, before anything else in the repetition can end it. */
function isInFirstTest(node: Node, { node: loop }: Repetition): boolean {
  const test = loop.type === 'ForStatement' || loop.type === 'WhileStatement' ? loop.test : undefined;
  return test?.type === 'BinaryExpression' && contains(test, node);
}

/** The statement before which `source`, a path, can be read. `uses` are the places that read it now. */
export function hoistingPoint(edit: Edit, region: Repetition, source: Node, uses: readonly Node[]): Node {
  const statement = statementAround(region.node);
  const variable = variableOf(rootOf(source));
  const binding = variable?.identifiers[0];
  const isDeclaredLater =
    binding &&
    variable.defs[0]?.type !== 'ImportBinding' &&
    functionAround(binding) === functionAround(statement) &&
    binding.range[0] > statement.range[0];
  if (
    functionAround(statement) !== functionAround(region.node) ||
    isDeclaredLater ||
    statement.type === 'ClassDeclaration' ||
    isOptional(source)
  )
    refuse();
  const name = labelOf(source);
  const crossed = uses.flatMap(use => repetitionsAround(use).filter(({ node }) => contains(statement, node)));
  if (!crossed.every(({ iteration }) => !iteration || isEager(iteration)))
    edit.provided('the callback has run before this statement ends');
  if (mentionsIn(source, statement).some(mention => isInFirstTest(mention, region) && statement === region.node))
    return statement;
  for (let path = unwrap(source); ; path = unwrap(path.object)) {
    const isKnown =
      path.type === 'ThisExpression' || shapeOf(path).every(({ kind, origins }) => kind !== 'unknown' || origins);
    const isAsserted = mentionsIn(path, statement).some(
      mention =>
        testAt(mention) !== undefined ||
        mention.parent?.type === 'TSNonNullExpression' ||
        mention.parent?.type === 'TSAsExpression',
    );
    const isMissing =
      shapeOf(path).some(({ kind }) => kind === 'nullish') &&
      declaredShapeOf(path).some(({ kind }) => kind === 'nullish' || kind === 'unknown');
    if (!isKnown || isAsserted || isMissing) edit.provided(`\`${name}\` can be read even when there are no turns`);
    if (path.type !== 'MemberExpression') return statement;
  }
}

export function unchangedCondition(source: Node): string {
  return `\`${labelOf(source)}\` does not change meanwhile`;
}
