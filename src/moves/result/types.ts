// Checks that an expression keeps its type when it is moved or replaced: its casts, its context and its narrowing.
import { narrowingsOf, testAt, type Narrowing } from '../../flow/narrowing.ts';
import {
  alternativesOf,
  consumerOf,
  isCondition,
  isLoop,
  isStatement,
  isWrapper,
  isWritten,
  keyName,
  unwrap,
  wrapped,
  type Node,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { quoted } from '../../syntax/file.ts';
import { isPath } from '../../syntax/same.ts';
import { isReassigned, readsOf, referencedBy, variableOf } from '../../syntax/scope.ts';
import { closest, contains, descendants, functionAround, statementAround } from '../../syntax/tree.ts';
import { isName } from '../../text/printer.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe, PRIMITIVES } from '../../values/shape.ts';
import { Draft } from '../draft.ts';
import { hasContext, isConstant, needsContext } from '../types/expected-type.ts';
import { checkMovedIntoCallback } from '../types/lost-narrowing.ts';
import { hasOneType, mayBeGuardOn } from '../types/narrowable.ts';
import { checkCircularType, checkEvolvingReads } from './circular-types.ts';
import { checkNewNames } from './new-names.ts';
import type { Pair, Result } from './result.ts';

function checkCasts(draft: Draft, { dropped, isKept }: Result): void {
  for (const cast of dropped.filter(isWrapper)) {
    const type = 'typeAnnotation' in cast ? cast.typeAnnotation : undefined;
    const isRestated =
      type !== undefined && descendants(type).some(part => /Type|Keyword/.test(part.type) && isKept(part));
    if (cast.type !== 'ChainExpression' && !isRestated && !draft.needlessCasts.has(cast))
      draft.provided(
        `it compiles without ${type ? `the cast to ${quoted(type, 'another type')}` : `the \`!\` after ${quoted(cast.expression, 'the value')}`}`,
      );
  }
}

/** Whether TypeScript can have learnt something from the test at `mention`. */
function narrows(mention: Node): boolean {
  const shape = shapeOf(mention);
  if (keyName(mention) === 'length') return false;
  if (testAt(mention) === 'presence') return mayBe(shape, 'nullish', 'boolean');
  const isOneType =
    shape.length === 1 && (shape[0]!.identity !== undefined || (is(shape, ...PRIMITIVES) && !comparisonOf(mention)));
  return (
    !isOneType ||
    consumerOf(mention).type === 'CallExpression' ||
    (consumerOf(mention).type === 'BinaryExpression' && !comparisonOf(mention))
  );
}

function checkNarrowing(draft: Draft, result: Result, { kind, before, after }: Pair): void {
  const variable = variableOf(before);
  // A callback forgets what is known of properties, and of variables that are assigned to.
  const outlastsCallbacks = (depth: number) => depth === 0 && variable !== undefined && !isReassigned(variable);
  const fn = functionAround(after);
  const isKept = ({ depth, mention }: Narrowing) => {
    if (draft.keptNarrowings.has(before)) return true;
    // A new variable takes the narrowed type of the value that it is given. That of a loop is not given one element.
    const isElement = before.type === 'MemberExpression' && before.computed;
    if (isElement && closest(before, outer => isLoop(outer) && !contains(outer, mention))) return false;
    if (depth === 0 && after.type === 'Identifier' && before.type !== 'Identifier') return true;
    if (narrowingsOf(after, outlastsCallbacks(depth)).some(other => other.depth === depth)) return true;
    const isOutside = !result.statements.some(statement => contains(statement, mention));
    return isOutside && kind === 'carried' && (!fn || !result.isNew(fn) || outlastsCallbacks(depth));
  };
  const lost = narrowingsOf(before).find(each => !isKept(each) && narrows(each.mention));
  if (lost) draft.provided(`it compiles although ${quoted(lost.mention, 'a value')} is no longer narrowed`);
}

/** A test narrows a variable through a constant, or inside a closure, only once nothing assigns to that variable. */
function checkStoredTests(draft: Draft, { dropped }: Result): void {
  const isStoredTest = (read: Node) => {
    if (statementAround(read).type !== 'VariableDeclaration') return false;
    const elements = elementOf(shapeOf(read));
    if (mayBeGuardOn(read)) return !(elements.length === 1 && is(elements, ...PRIMITIVES));
    const isWhole = consumerOf(read).type !== 'LogicalExpression' && consumerOf(read).type !== 'ConditionalExpression';
    return testAt(read) === 'type' || (testAt(read) === 'presence' && isWhole && !hasOneType(read));
  };
  const isTestedOutside = (read: Node) =>
    !dropped.includes(read) &&
    !hasOneType(read) &&
    narrowingsOf(read, true).some(
      ({ depth, mention }) => depth === 0 && functionAround(mention) !== functionAround(read),
    );
  const variables = new Set(dropped.flatMap(node => (isWritten(node) && referencedBy(node)) || []));
  const tested = [...variables].find(variable =>
    readsOf(variable).some(read => isStoredTest(read) || isTestedOutside(read)),
  );
  if (tested) draft.provided(`it compiles although an earlier test now narrows \`${tested.name}\``);
}

/** TypeScript rejects a test whose outcome the syntax alone decides, as in `[...items] || other` or `a - b ?? 0`. */
function isDecidedBySyntax(node: Node): boolean {
  const user = consumerOf(node);
  const isTested = user.type === 'LogicalExpression' && user.left === wrapped(node);
  if (isTested && user.operator === '??')
    return !/^(?:Identifier|(?:Member|Call|New|Await|This)Expression)$/.test(unwrap(node).type);
  const isLiteral = /^(?:Array|Object)Expression$/.test(unwrap(node).type);
  return isLiteral && (isTested || isCondition(node) || comparisonOf(node)?.relation.endsWith('==') === true);
}

export function checkTypes(draft: Draft, result: Result): void {
  checkCasts(draft, result);
  checkNewNames(draft, result);
  checkStoredTests(draft, result);
  checkEvolvingReads(draft, result);
  for (const { kind, before, after } of result.pairs) {
    if (kind === 'replaces' && !isStatement(before) && !isWritten(before))
      checkNarrowing(draft, result, { kind, before, after });
    if (kind === 'replaces' && isDecidedBySyntax(after))
      draft.provided(`you drop the needless test of ${quoted(before, 'the result')}`);
    if (kind === 'replaces' && !isPath(before)) checkCircularType(draft, { kind, before, after });
    if (kind === 'replaces' && after.type === 'ArrayExpression' && before.type !== after.type && isConstant(before))
      draft.provided('the new array may be read-only');
    const fn = functionAround(after);
    if (kind === 'carried' && before.type === 'MemberExpression' && fn && result.isNew(fn) && isPath(before))
      checkMovedIntoCallback(draft, before.object);
    const mayBeExact = (node: Node) =>
      node.type === 'ArrayExpression' || (node.type === 'TemplateLiteral' && node.expressions.length > 0);
    const isWidened = after.parent?.type === 'VariableDeclarator' && alternativesOf(before).some(mayBeExact);
    const losesContext =
      kind === 'carried' && hasContext(before) && !hasContext(after) && !draft.needlessContexts.has(before);
    if (losesContext && (isWidened || needsContext(before)))
      draft.provided(`${quoted(before, 'the moved code')} keeps its type in its new place`);
  }
  const names = new Map(result.nodes.filter(isName).map(node => [node.range[0], node]));
  for (const { start, origin } of result.spans) {
    const after = names.get(start);
    if (after && origin.kind === 'name' && !isWritten(origin.node))
      checkNarrowing(draft, result, { kind: 'carried', before: origin.node, after });
  }
}
