// The types that the code states for an accumulator.
import { annotationOf, bindingOf, castOf, type Node } from '../syntax/ast.ts';
import { builtInCalled, declaratorOf } from '../syntax/scope.ts';
import { accumulatorOf, isReducer, isVariable, type Place } from './place.ts';
import { foldsOf } from './repetition.ts';

function typeOfSeed(seed: Node): Node | undefined {
  const isPromised = seed.type === 'CallExpression' && builtInCalled(seed) === 'Promise.resolve';
  return isPromised ? (seed.typeArguments?.params[0] ?? castOf(seed.arguments[0] ?? seed)) : castOf(seed);
}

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
    ...folds.map(({ seed }) => seed && typeOfSeed(seed)),
    root.returnType?.typeAnnotation,
  ].filter(type => type !== undefined);
}
