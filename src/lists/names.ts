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

export const ITERATION_NAME = /fold|reduce|each|map|filter|iterate|traverse|walk|visit/i;
export const MATCH_NAMES = ['match', 'matchWith', 'case', 'cases', 'caseOf', 'cata'];
export const FOLD_NAME = /fold|reduce/i;
export const REST_NAME =
  /^[_#]?(?:get_?|list_?|pair_?)?(?:next|nxt|tail|rest|cdr|tl|link|pointer)(?:_?(?:node|cell|link|item|entry|element|ptr|pointer))?$/i;

const HINT = /size|len|count|num|at|nth|ref|index|pos|get|item|append|push|add|enqueue|snoc|insert/i;

/** The role that a name suggests, in any of `getSize`, `get_size` and `#getSize`. */
export function roleNamed(name: string | undefined): Role | undefined {
  if (name === undefined || !HINT.test(name)) return undefined;
  const words = name.replace(/[_#$]/g, '').toLowerCase();
  return NAMES.find(([, pattern]) => pattern.test(words))?.[0];
}
