// A fold so plain that it is really a `map` or a `filter`: over an array, from an empty seed, in one expression.
import { historyOf } from '../../flow/history.ts';
import { isReducer, placeOf } from '../../flow/place.ts';
import { foldsOf } from '../../flow/repetition.ts';
import { is, type Shape } from '../../lists/shapes/shape.ts';
import { shapeOf } from '../../lists/shapes/values.ts';
import type { CopySite } from '../../patterns/quadratic-append.ts';
import {
  annotationOf,
  castOf,
  isEmptyLiteral,
  isOptional,
  soleResult,
  unwrap,
  type Call,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { commentsIn } from '../../syntax/comments.ts';
import type { Edit } from '../../syntax/edit.ts';
import { readsOf, variableOf } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';

export interface SimpleFold {
  call: Call;
  source: Node;
  sourceShape: Shape;
  reducer: Of<'ArrowFunctionExpression'>;
  /** The type that the code states for the accumulator. */
  type: Node | undefined;
  /** The test that decides whether a turn adds anything, and the answer on which it does. */
  condition?: { test: Node; adds: boolean };
}

export function simpleFoldOf({ place, node, base }: CopySite): SimpleFold | undefined {
  const reducer = place.root;
  if (!isReducer(reducer) || reducer.type !== 'ArrowFunctionExpression' || reducer.async || place.path.length > 0)
    return undefined;
  const { call, source, seed, method, isBuiltIn, callback } = foldsOf(reducer)[0]!;
  const result = soleResult(reducer);
  const [accumulator, element] = reducer.params;
  if (!source || !seed || !result || !isBuiltIn || method !== 'reduce' || callback !== reducer || isOptional(call))
    return undefined;
  if (accumulator?.type !== 'Identifier' || !element || reducer.params.length > 3 || base.type !== 'Identifier')
    return undefined;
  if (
    !isEmptyLiteral(seed) ||
    !is(shapeOf(source), 'array') ||
    commentsIn({ range: [source.range[1], call.range[1]] }).length > 0
  )
    return undefined;
  const type = call.typeArguments?.params[0] ?? annotationOf(accumulator) ?? castOf(seed);
  const fold = { call, source, reducer, type, sourceShape: shapeOf(source) };
  const readCount = historyOf(place).sightings.length;
  if (result === node) return readCount === 1 ? fold : undefined;
  if (result.type !== 'ConditionalExpression' || readCount !== 2) return undefined;
  const adds = result.consequent === node;
  const other = adds ? result.alternate : result.consequent;
  const isSkip =
    (adds || result.alternate === node) && placeOf(other)?.root === reducer && unwrap(other).type === 'Identifier';
  return isSkip ? { ...fold, condition: { test: result.test, adds } } : undefined;
}

/** A callback over the fold's elements. It takes the reducer's parameters up to the last that `uses` needs. */
export function callbackFor(edit: Edit, { reducer }: SimpleFold, body: string, uses: readonly Node[]): string {
  const isUsed = (parameter: Node) => {
    const variable = variableOf(parameter);
    return !variable || readsOf(variable).some(read => uses.some(use => contains(use, read)));
  };
  const parameters = reducer.params.slice(1);
  return edit.arrow(
    parameters.slice(0, parameters.findLastIndex(isUsed) + 1).map(parameter => edit.text(parameter)),
    body,
  );
}

export function filterFor(edit: Edit, fold: SimpleFold): string {
  const { test, adds } = fold.condition!;
  return `filter(${callbackFor(edit, fold, adds ? edit.text(test) : edit.negated(test), [test])})`;
}

/** Replaces `reduce(…)` and leaves what comes before the dot as it is. */
export function replaceMethod(edit: Edit, { call }: SimpleFold, text: string): void {
  const { property } = unwrap(call.callee) as Of<'MemberExpression'>;
  edit.replaceRange([property.range[0], call.range[1]], text, call);
}
