// Whether a value is an array, for the purpose of a report. A fix needs its shape.
import { consumerOf, methodOn, type Node } from '../syntax/ast.ts';
import type { File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { builtInCalled, readsOf, variableOf, type Variable } from '../syntax/scope.ts';
import { ARRAY_ONLY } from './built-ins.ts';
import { shapeOf } from './shape-of.ts';
import { is, present } from './shape.ts';

const isUsedAsArray = memo((variable: Variable) =>
  readsOf(variable).some(
    read => ARRAY_ONLY.has(methodOn(read)?.name ?? '') || builtInCalled(consumerOf(read)) === 'Array.isArray',
  ),
);

/** `method` is the one that is being called on it. A value from another module may be any kind of list. */
export function looksLikeArray(value: Node, method: string): boolean {
  const shape = present(shapeOf(value));
  if (is(shape, 'array')) return true;
  if (!is(shape, 'array', 'unknown') || shape.some(({ origins }) => origins)) return false;
  const variable = variableOf(value);
  return (
    ARRAY_ONLY.has(method) ||
    shape.some(({ kind }) => kind === 'array') ||
    (variable !== undefined && isUsedAsArray(variable))
  );
}

/** Whether a file has a subclass of Array. The methods that copy one of those give an instance of the subclass. */
export const extendsArray = memo(({ text }: File) => /\bextends\s+Array\b\s*(?:<.*>)?\s*\{/.test(text));
