// Where something that is worked out on every iteration can be worked out once instead.
import { testAt } from '../flow/narrowing.ts';
import { isEager, repetitionsAround, type Repetition } from '../flow/repetition.ts';
import { mentionsIn } from '../flow/stability.ts';
import { isFunction, isOptional, keyName, unwrap, type Node } from '../syntax/ast.ts';
import { fileOf, labelOf, type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { homeOf, rootOf, variableOf } from '../syntax/scope.ts';
import { contains, functionAround, statementAround } from '../syntax/tree.ts';
import { mayBeAbsent } from '../values/absence.ts';
import { declaredShapeOf, shapeOf } from '../values/shape-of.ts';
import { Edit, refuse } from './edit.ts';

/** Whether the code evaluates a node at least once, before anything else in the repetition can end it. */
function isInFirstTest(node: Node, { node: loop }: Repetition): boolean {
  const test = loop.type === 'ForStatement' || loop.type === 'WhileStatement' ? loop.test : undefined;
  return test?.type === 'BinaryExpression' && contains(test, node);
}

/** The fields and variables that are declared as `name!: Type`, and so have no value at first. */
const namesSetLate = memo(({ text }: File) => new Set(text.includes('!:') ? text.match(/[#\w$]+(?=!:)/g) : []));

/** Whether a path has a value, and the type that it is used with, before any test in the statement. */
function isAlwaysThere(path: Node, statement: Node): boolean {
  const [shape, declared] = [shapeOf(path), declaredShapeOf(path)];
  const kindsOf = (node: Node) =>
    shapeOf(node)
      .map(({ kind }) => kind)
      .join();
  const isKnown = path.type === 'ThisExpression' || shape.every(({ kind, origins }) => kind !== 'unknown' || origins);
  const isNarrowed = mentionsIn(path, statement).some(
    mention =>
      testAt(mention) !== undefined ||
      mention.parent?.type === 'TSNonNullExpression' ||
      mention.parent?.type === 'TSAsExpression' ||
      kindsOf(mention) !== kindsOf(path),
  );
  const isMissing =
    shape.some(({ kind }) => kind === 'nullish') &&
    declared.some(({ kind }) => kind === 'nullish' || kind === 'unknown');
  const name = keyName(path);
  const owners = path.type === 'MemberExpression' ? shapeOf(path.object) : [];
  const isOfOneVariant = owners.length > 1 && owners.some(({ keys }) => keys?.().includes(name!) === false);
  const isSetLate = namesSetLate(fileOf(path)).has(name ?? labelOf(path));
  return (
    isKnown &&
    !isSetLate &&
    !isNarrowed &&
    !isMissing &&
    !isOfOneVariant &&
    !(path.type === 'Identifier' && mayBeAbsent(path))
  );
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
  if (!crossed.every(({ callbackLoop }) => !callbackLoop || isEager(callbackLoop)))
    edit.provided('the callback has run before this statement ends');
  if (mentionsIn(source, statement).some(mention => isInFirstTest(mention, region) && statement === region.node))
    return statement;
  const paths = [unwrap(source)];
  for (const path of paths) if (path.type === 'MemberExpression') paths.push(unwrap(path.object));
  // A function may be called before the constants around it have been set.
  const mayBeUnset = variable && binding && binding.range[0] > statement.range[0] && isFunction(homeOf(variable));
  if (mayBeUnset || !paths.every(path => isAlwaysThere(path, statement)))
    edit.provided(`\`${name}\` can be read even when there are no iterations`);
  return statement;
}

export function unchangedCondition(source: Node): string {
  return `\`${labelOf(source)}\` does not change meanwhile`;
}
