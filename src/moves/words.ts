// Words for new variables, drawn from the code.
import { loadPackage } from '../project/packages.ts';
import { calledName, type Node } from '../syntax/ast.ts';
import { camelCase } from '../syntax/names.ts';

/** These only look like plurals. */
const ABBREVIATION = /^(?:res|ans|pos|abs|cls|sys|vis|dis|[tjfom]s)$/;

/** The part of a name that says what a list holds: `users` of `usersWithRoles`. */
export function headOf(name: string): string {
  return name.replace(/(?<=s)(?:With(?:out)?|For|By|In|Of|From|To)[A-Z].*/, '');
}

/** What a function gives, going by its name: `postFiles` for `listPostFiles(folder)`. */
export function wordForResultOf(call: Node): string | undefined {
  const noun = call.type === 'CallExpression' && /^_?[a-z]+([A-Z][a-z]\w*)$/.exec(calledName(call) ?? '')?.[1];
  return noun && singularOf(noun) ? headOf(noun[0]!.toLowerCase() + noun.slice(1)) : undefined;
}

/** A word for one element of a list: `project` for `allProjects`, and `index` for `deletedIndices`. */
export function singularOf(name: string | undefined): string | undefined {
  const last = name && !/[A-Z]{2}s$/.test(name) && /[A-Z]?[a-z]+$/.exec(headOf(name))?.[0].toLowerCase();
  if (!last || !/(?:s|children|people)$/.test(last) || ABBREVIATION.test(last)) return undefined;
  const word = loadPackage('pluralize').singular(last);
  return word === last || word[0] !== last[0] ? undefined : word;
}

/** The whole name in the singular: `childScope` for `childScopes`. */
export function wholeSingularOf(name: string | undefined): string | undefined {
  const word = singularOf(name);
  return word && headOf(name!).replace(/[A-Z]?[a-z]+$/, last => last[0]! + word.slice(1));
}

/** A name for what is added to a list: `newRows` for `visibleRows`. */
export function newWordFor(list: string | undefined): string | undefined {
  const one = singularOf(list);
  return one && camelCase('new', pluralOf(one));
}

export function pluralOf(name: string): string {
  return name.replace(/[A-Z]?[a-z]+$/, last => last[0]! + loadPackage('pluralize').plural(last.toLowerCase()).slice(1));
}
