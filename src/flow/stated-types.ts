// The types that the code states for an accumulator.
import { annotationOf, bindingOf, castOf, type Node } from '../syntax/ast.ts';
import { declaratorOf } from '../syntax/scope.ts';
import { accumulatorOf, isReducer, isVariable, type Place } from './place.ts';
import { foldsOf } from './repetition.ts';

/** Those of the variable, or of the reducer and its folds, at the root of a place. The one that counts most is first. */
export function statedTypesOf(place: Place): Node[] {
  const { root } = place;
  if (isVariable(root)) {
    const init = declaratorOf(root)?.init;
    const type = (root.identifiers[0] && annotationOf(root.identifiers[0])) ?? (init && castOf(init));
    return type ? [type] : [];
  }
  if (!isReducer(root)) return [];
  const folds = foldsOf(root);
  return [
    ...folds.map(({ call, isBuiltIn }) => (isBuiltIn ? call.typeArguments?.params[0] : undefined)),
    annotationOf(bindingOf(accumulatorOf(root)!)),
    ...folds.map(({ seed }) => seed && castOf(seed)),
    root.returnType?.typeAnnotation,
  ].filter(type => type !== undefined);
}
