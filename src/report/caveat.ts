// What a suggestion says that it changes, and what it asks its reader to confirm.
import { IMPLIED_BY, isRoutine, wordsFor } from '../moves/claims.ts';
import type { Draft } from '../moves/draft.ts';

/** A longer list is not read. */
const MOST_CONDITIONS = 3;

export function caveatOf({ claims, conditions, differences }: Draft): string {
  const [telling, routine]: [string[], string[]] = [[], []];
  for (const [claim, all] of claims) {
    const subjects = [...all].filter(subject => !IMPLIED_BY[claim]?.some(other => claims.get(other)?.has(subject)));
    if (subjects.length > 0) (isRoutine(claim) ? routine : telling).push(wordsFor(claim, subjects));
  }
  const isLong = telling.length + conditions.size + routine.length > MOST_CONDITIONS && routine.length > 1;
  const named = [
    ...telling,
    ...conditions,
    ...(isLong ? ['the values have the types that the code expects'] : routine),
  ];
  const listed = named.length > 1 ? `${named.slice(0, -1).join(', ')}, and ${named.at(-1)!}` : named[0];
  return [...differences, ...(listed ? [`safe if ${listed}`] : [])].join('; ');
}
