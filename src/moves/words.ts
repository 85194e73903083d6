// Words for new variables, drawn from the code.
import { loadPackage } from '../project/packages.ts';

/** These only look like plurals. */
const ABBREVIATION = /^(?:res|ans|pos|abs|cls|sys|vis|dis|[tjfom]s)$/;

/** A word for one element of a list: `project` for `allProjects`, and `index` for `deletedIndices`. */
export function singularOf(name: string | undefined): string | undefined {
  const last = name && /[A-Z]?[a-z]+$/.exec(name)?.[0].toLowerCase();
  if (!last || !/(?:s|children|people)$/.test(last) || ABBREVIATION.test(last)) return undefined;
  const word = loadPackage('pluralize').singular(last);
  return word === last || word[0] !== last[0] ? undefined : word;
}

/** The whole name in the singular: `childScope` for `childScopes`. */
export function wholeSingularOf(name: string | undefined): string | undefined {
  const word = singularOf(name);
  return word && name!.replace(/[A-Z]?[a-z]+$/, last => last[0]! + word.slice(1));
}

export function pluralOf(name: string): string {
  return name.replace(/[A-Z]?[a-z]+$/, last => last[0]! + loadPackage('pluralize').plural(last.toLowerCase()).slice(1));
}
