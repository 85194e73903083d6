// What people call a list's operations. A name never shows a cost: it picks candidates, and tells what a walk is for.
import type { Role } from '../project/settings-format.ts';

const ITEM = '(?:node|element|elem|item|value|data|entry|cell)';
const NAMES: [Role, RegExp][] = [
  [
    'length',
    new RegExp(
      `^(?:(?:get|find|calc|calculate|compute)?(?:list|total|${ITEM})?(?:size|length|len|count)(?:of)?(?:list|${ITEM}s|iter\\w*|rec\\w*)?|num(?:ber)?(?:of)?${ITEM}s)$`,
    ),
  ],
  [
    'index',
    new RegExp(
      `^(?:(?:get|find|list)?${ITEM}?(?:at|nth${ITEM}?|ref|(?:at|by)(?:index|position|pos))|get(?:${ITEM}|index)?|index|item)$`,
    ),
  ],
  [
    'append',
    new RegExp(
      `^(?:list)?(?:(?:append|push|add|enqueue|snoc)${ITEM}?|(?:append|push|add|insert)${ITEM}?(?:at|to)?(?:last|end|tail|back))$`,
    ),
  ],
  ['appendAll', /^(?:list)?(?:concat|appendall|appendlist)$/],
];

/** Arrays, Sets and Maps have these too, so nearly every file calls them. */
export const BUILT_IN_NAMES = new Set(['push', 'add', 'get', 'concat']);

/** A word in the name of a list, of its module or of one of its functions. */
export const LIST_WORD =
  /(?:(?<![a-z])(?:list|linked|chain|cons|pair|cell|queue|stack|deque|seq|sequence|cdr|tail|nil)|List|Linked|Chain|Cons|Pair|Queue|Stack|Deque|Seq|Sequence|Nil|linkedlist|[SD]LL|[sd]ll)s?(?![a-z])/;
export const ITERATION_NAME = /fold|reduce|^accumulate$|each|map|filter|iterate|traverse|walk|visit/i;
export const MATCH_NAMES = ['match', 'matchWith', 'case', 'cases', 'caseOf', 'cata'];
export const FOLD_NAME = /fold|reduce|^accumulate$/i;
export const REST_NAME =
  /^[_#]?(?:get_?|list_?|pair_?)?(?:next|nxt|tail|rest|cdr|tl|link|pointer)(?:_?(?:node|cell|link|item|entry|element|ptr|pointer))?$/i;

/** Whether a name has a role, and is rare enough for every import to be looked through when it is met. */
export function isRareRole(name: string): boolean {
  return !BUILT_IN_NAMES.has(name) && roleNamed(name) !== undefined;
}

export function isTelling(name: string): boolean {
  return roleNamed(name) !== undefined || ITERATION_NAME.test(name) || /array|last|^this$/i.test(name);
}

/** In characters. */
const LONGEST_PLAIN_FILE = 15_000;

/** In any other file, a walk under a name that tells nothing is an application's own work, and no list operation. */
export function mayBeAboutLists({ path, text }: { path: string; text: string }): boolean {
  return text.length <= LONGEST_PLAIN_FILE || LIST_WORD.test(path.slice(path.search(/[^\\/]*$/)));
}

/** It has one group for each role. */
const ROLE_NAME = new RegExp(NAMES.map(([, { source }]) => `(${source})`).join('|'), 'i');

/** Whether a word of a name has a role, as in a function that a barrel has renamed to `effectSize`. */
export function hintsAtRole(name: string): boolean {
  return [name, ...name.split(/(?=[A-Z])|_/)].some(roleNamed);
}

/** The role that a name suggests, in any of `getSize`, `get_size` and `#getSize`. */
export function roleNamed(name: string | undefined): Role | undefined {
  const match = name === undefined ? null : ROLE_NAME.exec(name.replace(/[_#$]/g, ''));
  return match ? NAMES.find((_, position) => match[position + 1])?.[0] : undefined;
}
