// What a suggestion says that it changes, and what it asks its reader to confirm.
import type { Draft } from '../moves/draft.ts';

/** These fail only on odd data, so they come last. */
const ROUTINE = /(?:is an array|is never (?:NaN|undefined.*)|never throws|read for every element|in another order)$/;
/** A longer list is not read. */
const MOST_CONDITIONS = 3;

/** The condition that would make another needless. */
function implying(condition: string): string | undefined {
  const [, list] = /^the keys in (.*) do not change/.exec(condition) ?? [];
  const [, value] = /^(.*) is never undefined/.exec(condition) ?? [];
  if (condition.endsWith(' is an array')) return condition.replace(/an array$/, 'always an array');
  return list ? `nothing changes ${list} while the loop runs` : value && `${value} is an array`;
}

export function caveatOf({ conditions, differences }: Draft): string {
  const all = [...conditions].filter(condition => !conditions.has(implying(condition) ?? ''));
  const [special, routine] = [all.filter(each => !ROUTINE.test(each)), all.filter(each => ROUTINE.test(each))];
  const isLong = all.length > MOST_CONDITIONS && routine.length > 1;
  const named = [...special, ...(isLong ? ['the values have the types that the code expects'] : routine)];
  const listed = named.length > 1 ? `${named.slice(0, -1).join(', ')}, and ${named.at(-1)!}` : named[0];
  return [...differences, ...(listed ? [`safe if ${listed}`] : [])].join('; ');
}
