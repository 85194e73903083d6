// Checks that an expression keeps its type when it is moved or replaced: its casts, its context and its narrowing.
import { narrowingsOf, testAt, type Narrowing } from '../../flow/narrowing.ts';
import {
  alternativesOf,
  annotationOf,
  bindingOf,
  calledName,
  consumerOf,
  isEmptyLiteral,
  isFunction,
  isStatement,
  isWrapper,
  isWritten,
  keyName,
  type Node,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { isPath } from '../../syntax/same.ts';
import { builtInCalled, isReassigned, variableOf } from '../../syntax/scope.ts';
import { contains, descendants, functionAround, resultsOf } from '../../syntax/tree.ts';
import { isName } from '../../text/printer.ts';
import { calleeOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, PRIMITIVES } from '../../values/shape.ts';
import { Draft } from '../draft.ts';
import { checkMovedIntoCallback } from '../narrowed-types.ts';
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

const isText = (value: Node) =>
  alternativesOf(value).some(each => each.type === 'Literal' && typeof each.value === 'string');

/** Whether an expression's type depends on what is expected of it, as that of `{ kind: 'row' }` or `[]` does. */
export function needsContext(node: Node | null, isInside = false): boolean {
  return deeper(true, () => {
    switch (node?.type) {
      case 'Literal':
      case 'TemplateLiteral':
        return isInside;
      case 'ArrayExpression':
        return isInside || node.elements.length === 0 || node.elements.some(element => needsContext(element, true));
      case 'ObjectExpression':
        return node.properties.some(property => property.type === 'Property' && needsContext(property.value, true));
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return node.params.some(parameter => !annotationOf(bindingOf(parameter)));
      case 'ConditionalExpression':
        return needsContext(node.consequent, isInside) || needsContext(node.alternate, isInside);
      case 'LogicalExpression':
        return needsContext(node.left, isInside) || (!isEmptyLiteral(node.right) && needsContext(node.right, isInside));
      case 'NewExpression':
        return (
          !node.typeArguments &&
          /^(?:Set|Map|Promise|Array)$/.test(builtInCalled(node) ?? '') &&
          (node.arguments.length === 0 || needsContext(node.arguments[0]!))
        );
      case 'CallExpression':
        if (!node.typeArguments && calleeOf(node.callee)?.typeParameters && node.arguments.some(isText)) return true;
        // What a callback returns is checked against what is expected of the call.
        return (
          !node.typeArguments &&
          !/^(?:filter|find\w*|some|every|sort|forEach)$/.test(calledName(node) ?? '') &&
          node.arguments.some(
            argument =>
              isFunction(argument) &&
              !argument.returnType &&
              resultsOf(argument).some(result => needsContext(result, result?.type !== 'ArrayExpression')),
          )
        );
      default:
        return false;
    }
  });
}

/** Whether the code around an expression may expect a type of it. */
function hasContext(expression: Node): boolean {
  for (let node = expression; ; node = node.parent!) {
    const parent = node.parent!;
    if (/^(?:(?:Array|Object|Conditional|Logical|Await|Chain)Expression|Property|SpreadElement)$/.test(parent.type))
      continue;
    if (parent.type === 'VariableDeclarator') return annotationOf(parent.id) !== undefined;
    return !/^(?:MemberExpression|ForOfStatement|BinaryExpression|TemplateLiteral|ExpressionStatement|IfStatement)$/.test(
      parent.type,
    );
  }
}

/** Whether TypeScript can have learnt something from the test at `mention`. */
function narrows(mention: Node): boolean {
  const shape = shapeOf(mention);
  if (keyName(mention) === 'length') return false;
  if (testAt(mention) === 'presence') return mayBe(shape, 'nullish');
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
    // A new variable takes the narrowed type of the value that it is given.
    if (depth === 0 && after.type === 'Identifier' && before.type !== 'Identifier') return true;
    if (narrowingsOf(after, outlastsCallbacks(depth)).some(other => other.depth === depth)) return true;
    const isOutside = !result.statements.some(statement => contains(statement, mention));
    return isOutside && kind === 'carried' && (!fn || !result.isNew(fn) || outlastsCallbacks(depth));
  };
  const lost = narrowingsOf(before).find(each => !isKept(each) && narrows(each.mention));
  if (lost) draft.provided(`it compiles although ${quoted(lost.mention, 'a value')} is no longer narrowed`);
}

export function checkTypes(draft: Draft, result: Result): void {
  checkCasts(draft, result);
  for (const { kind, before, after } of result.pairs) {
    if (kind === 'replaces' && !isStatement(before) && !isWritten(before))
      checkNarrowing(draft, result, { kind, before, after });
    const fn = functionAround(after);
    if (kind === 'carried' && before.type === 'MemberExpression' && fn && result.isNew(fn) && isPath(before))
      checkMovedIntoCallback(draft, before.object);
    if (kind === 'carried' && hasContext(before) && !hasContext(after) && needsContext(before))
      draft.provided(`${quoted(before, 'the moved code')} keeps its type in its new place`);
  }
  const names = new Map(result.nodes.filter(isName).map(node => [node.range[0], node]));
  for (const { start, origin } of result.spans) {
    const after = names.get(start);
    if (after && origin.kind === 'name' && !isWritten(origin.node))
      checkNarrowing(draft, result, { kind: 'carried', before: origin.node, after });
  }
}
