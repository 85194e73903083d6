// The conditions that many moves ask for, each about a piece of code. A suggestion names like ones together.
export type Claim = keyof typeof TEXTS;

const TEXTS = {
  unchanged: ['nothing changes # while the loop runs'],
  steadyKeys: [
    'the keys in # do not change while it is searched',
    'the keys in # do not change while they are searched',
  ],
  alwaysArray: ['# is always an array', '# are always arrays'],
  array: ['# is an array', '# are arrays'],
  present: ['# is never undefined', '# are never undefined'],
  notNaN: ['# is never NaN', '# are never NaN'],
  total: ['# never throws', '# never throw'],
  readable: ['# can be read for every element'],
  movable: ['# may be evaluated in another order'],
} as const;

/** The claims about the same code that make one needless. */
export const IMPLIED_BY: Partial<Record<Claim, Claim[]>> = {
  steadyKeys: ['unchanged'],
  array: ['alwaysArray'],
  present: ['array', 'alwaysArray'],
};

/** Whether a claim fails only on odd data. */
export function isRoutine(claim: Claim): boolean {
  return claim !== 'unchanged' && claim !== 'steadyKeys' && claim !== 'alwaysArray';
}

export function wordsFor(claim: Claim, subjects: readonly string[]): string {
  const [one, several = one]: readonly string[] = TEXTS[claim];
  const named = subjects.length > 1 ? `${subjects.slice(0, -1).join(', ')} and ${subjects.at(-1)!}` : subjects[0]!;
  return (subjects.length > 1 ? several : one)!.replace('#', () => named);
}
