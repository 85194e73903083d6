// Whether a value is an array, for the purpose of a report, and whether a file bends what arrays do.
import { keyName, methodCall, type Node, type Of } from '../syntax/ast.ts';
import { classesIn } from '../syntax/fields.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { deeper, memo, memoRecursive } from '../syntax/memo.ts';
import { globalName, resolved, variableOf } from '../syntax/scope.ts';
import { nodesMentioning } from '../syntax/tree.ts';
import { isEverChecked } from './array-checks.ts';
import { ARRAY_ONLY } from './built-ins.ts';
import { lineageOf } from './definitions.ts';
import { shapeOf } from './shape-of.ts';
import { is, mayBe, present, type Shape } from './shape.ts';
import { sourcesOf } from './sources.ts';
import { isUndeclared, usageOf } from './usage.ts';

const GIVES_ARRAY = /^(?:map|filter|flatMap|flat|split|splice|sort|toSorted|toReversed|toArray)$/;
const KEEPS_KIND = /^(?:slice|concat|reverse)$/;

function mayBeAnyArray(shape: Shape): boolean {
  return shape.length > 0 && shape.every(variant => variant.kind === 'array' || isUndeclared(variant));
}

function isMadeAsArray(source: Node): boolean {
  const shape = present(shapeOf(source));
  if (is(shape, 'array')) return true;
  const method = mayBeAnyArray(shape) ? methodCall(source) : undefined;
  if (!method) return false;
  if (KEEPS_KIND.test(method.name)) return deeper(false, () => looksLikeArray(method.receiver, method.name));
  return GIVES_ARRAY.test(method.name);
}

const cameFromArrays = memoRecursive(false, (value: Node) => {
  const sources = sourcesOf(value);
  return sources.length > 0 && sources.every(isMadeAsArray);
});

/** `method` is the one that is being called on it. A value from a package may be any kind of list. */
export function looksLikeArray(value: Node, method: string): boolean {
  const shape = present(shapeOf(value));
  if (is(shape, 'array')) return true;
  if (!mayBeAnyArray(shape)) return false;
  if (ARRAY_ONLY.has(method) || shape.some(({ kind }) => kind === 'array')) return true;
  const variable = variableOf(value);
  return usageOf(value).asArray || (variable !== undefined && isEverChecked(variable)) || cameFromArrays(value);
}

/** Whether a file has a subclass of Array. The methods that copy one of those give an instance of the subclass. */
export const extendsArray = memo((file: File): boolean =>
  classesIn(file).some(({ superClass }) => superClass && globalName(resolved(superClass)) === 'Array'),
);

/** Whether a value that is typed as an array, a Set or a Map may be of a class that changes its methods. */
export const overridesCollection = memo((file: File): boolean =>
  classesIn(file).some(({ superClass, implements: interfaces, body }) => {
    const bases = [
      superClass,
      ...((interfaces as Of<'TSClassImplements'>[] | undefined) ?? []).map(each => each.expression),
    ];
    const isCollection = (base: Node | null) =>
      base && /^(?:Readonly)?(?:Array|Set|Map)$/.test(globalName(resolved(base)) ?? '');
    return bases.some(isCollection) && body.body.length > 0;
  }),
);

const usesSpreadableSymbol = memo((file: File): boolean =>
  nodesMentioning(file, 'isConcatSpreadable').some(node => keyName(node) === 'isConcatSpreadable'),
);

/** Whether `concat` may add the elements of a value, rather than the value itself. */
export function maySpreadInConcat(value: Node, shape = shapeOf(value)): boolean {
  if (mayBe(shape, 'array')) return true;
  const classes = shape.flatMap(variant => variant.class?.() ?? []).flatMap(lineageOf);
  return mayBe(shape, 'object', 'function') && [value, ...classes].map(fileOf).some(usesSpreadableSymbol);
}
