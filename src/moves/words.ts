// Words for new variables, drawn from the code.
import { loadPackage } from '../project/packages.ts';

/** The singular of a name that ends in a plural, as `deletedIndex` is of `deletedIndices`. */
export function singularOf(name: string | undefined): string | undefined {
  const last = name && /[A-Z]?[a-z]+$/.exec(name)?.[0];
  if (!last || !/(?:s|hildren|eople)$/.test(last)) return undefined;
  const word = loadPackage('pluralize').singular(last);
  return word === last || word === '' ? undefined : name.slice(0, -last.length) + word;
}
