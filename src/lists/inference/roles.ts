// Works out an operation's role and cost from what it does to lists of up to five elements.
import type { Operation } from '../list-type.ts';
import { NEW_ELEMENT, runTrial, singleton, type Element, type Outcome, type Subject } from '../model/trial.ts';
import { Instance, Opaque, type Value } from '../model/values.ts';
import { isForm, type End, type Layout } from './layout.ts';

export type Facts = Pick<
  Operation,
  'role' | 'linear' | 'isExact' | 'field' | 'makes' | 'gives' | 'undefinedFor' | 'quickEnds' | 'isGenerator'
> & {
  /** The fields that it reads, and whether it recognises the end by identity. Siblings are compared on both. */
  reads: ReadonlySet<string>;
  usesIdentity: boolean;
  changesList: boolean;
};

interface Sample extends Outcome {
  length: number;
  index: number;
}

const LONGEST = 5;
const upTo = (length: number) => Array.from({ length }, (_, position) => position);

function samples(layout: Layout, subject: Subject, argsFor: (length: number) => Value[][], guess: boolean): Sample[] {
  // A cell that is its own list has no empty form to call a method on.
  const hasEmpty = (end: End) => 'fn' in subject || layout.holder !== undefined || (isForm(end) && !end.isForeign);
  return layout.ends.flatMap(end =>
    upTo(LONGEST + 1)
      .filter(length => length > 0 || hasEmpty(end))
      .flatMap(length =>
        argsFor(length).map(args => ({
          ...runTrial(layout, subject, length, end, args, guess),
          length,
          index: Number(typeof args[0] === 'number' && args[0]),
        })),
      ),
  );
}

function factsFrom(all: readonly Sample[], role: Facts['role'], isExact: boolean, field?: string): Facts {
  const most = (length: number) =>
    Math.max(0, ...all.filter(sample => sample.length === length).map(({ steps }) => steps));
  return {
    role,
    field,
    makes: [...new Set(all.flatMap(({ returned = [] }) => returned.flatMap(({ form }) => form ?? [])))]
      .sort()
      .join(' '),
    linear: most(LONGEST) > most(2),
    isExact:
      isExact &&
      all.every(
        ({ isGuessed, returned = [] }) =>
          !isGuessed && (role === 'index' || !returned.some(({ isAltered }) => isAltered)),
      ),
    reads: new Set(all.flatMap(({ reads }) => [...reads])),
    usesIdentity: all.some(({ usesIdentity }) => usesIdentity),
    changesList: all.some(({ hasWritten }) => hasWritten),
  };
}

function matches(elements: readonly (Element | undefined)[] | undefined, positions: number[]): boolean {
  const fields = new Set(elements?.map(element => element?.field).filter(field => field !== ''));
  return (
    elements?.length === positions.length &&
    fields.size <= 1 &&
    elements.every((element, at) => element?.position === positions[at])
  );
}

const elementIn = (value: Value) => (value instanceof Opaque ? value.element : undefined);
const fieldOf = (elements: readonly (Element | undefined)[] | undefined) =>
  elements?.find(element => element?.field)?.field;

function withoutArguments(all: Sample[]): Facts | undefined {
  const longest = all.at(-1)!;
  const always = (test: (sample: Sample) => boolean) =>
    all.every(sample => sample.ending === 'returned' && test(sample));
  const backwards = (length: number) => upTo(length).reverse();
  if (all.some(({ hasWritten }) => hasWritten)) {
    return always(({ remaining, length }) => matches(remaining, backwards(length)))
      ? factsFrom(all, 'reverse', false)
      : undefined;
  }
  if (always(({ value, length }) => value === length)) return factsFrom(all, 'length', true);
  if (always(({ value, length }) => value === (length === 0)) && all[0]!.length === 0)
    return factsFrom(all, 'isEmpty', true);
  if (always(({ value, length }) => value === length > 0) && all[0]!.length === 0)
    return factsFrom(all, 'isNonEmpty', true);
  if (always(({ value, length }) => Array.isArray(value) && matches(value.map(elementIn), upTo(length)))) {
    const facts = factsFrom(all, 'toArray', true, fieldOf((longest.value as Value[]).map(elementIn)));
    return { ...facts, isGenerator: all.some(({ generated, value }) => generated.includes(value)) };
  }
  if (always(({ returned, length }) => matches(returned, backwards(length))))
    return factsFrom(all, 'reverse', true, fieldOf(longest.returned));
  const filled = all.filter(({ length }) => length > 0);
  if (filled.every(({ returned, length }) => matches(returned, upTo(length).slice(1))))
    return factsFrom(filled, 'tail', true);
  // A count that is off by one, or that fails on the empty list, still walks.
  return filled.every(({ value, length }) => typeof value === 'number' && Math.abs(value - length) <= 1)
    ? factsFrom(all, 'length', false)
    : undefined;
}

function withIndex(layout: Layout, subject: Subject, guess: boolean): Facts | undefined {
  const all = samples(layout, subject, length => upTo(length).map(index => [index]), guess);
  const longest = all.filter(({ length }) => length === LONGEST);
  const stopsEarly = new Set(longest.map(({ steps }) => steps)).size > 1;
  if ((!stopsEarly && longest[0]!.steps < LONGEST) || all.some(({ hasWritten }) => hasWritten)) return undefined;
  const field = elementIn(longest[1]!.value)?.field;
  const quickEnds = longest.at(-1)!.steps < longest.at(-2)!.steps - 1 || longest.at(-1)!.steps === 0;
  if (all.every(({ value, index }) => value instanceof Instance && value.given?.position === index))
    return { ...factsFrom(all, 'index', true), gives: 'node', quickEnds };
  if (all.every(({ value, index }) => elementIn(value)?.position === index && elementIn(value)?.field === field)) {
    const givesUndefined = (indexes: (length: number) => number[]) =>
      samples(layout, subject, length => indexes(length).map(index => [index]), guess).every(
        ({ ending, value, isGuessed }) => ending === 'returned' && value === undefined && !isGuessed,
      );
    const undefinedFor = !givesUndefined(length => [length, length + 1])
      ? undefined
      : givesUndefined(() => [-1, -2])
        ? 'bothEnds'
        : 'pastEnd';
    return { ...factsFrom(all, 'index', true, field), undefinedFor, quickEnds };
  }
  const positions = new Set(
    longest.map(({ value }) => (value instanceof Instance ? value.given?.position : elementIn(value)?.position)),
  );
  const isWrapped = longest.every(
    ({ value }) =>
      value instanceof Opaque || (value instanceof Instance && !value.given && !value.fields.has(layout.link)),
  );
  return positions.size > 2 ||
    (stopsEarly && isWrapped && !layout.holder?.counter && longest.every(({ returned }) => !returned))
    ? factsFrom(all, 'index', false)
    : undefined;
}

/** An element may come in parts, as a key and a value do. */
function withElement(layout: Layout, subject: Subject, parts: number, guess: boolean): Facts | undefined {
  const all = samples(layout, subject, () => [upTo(parts).map(() => NEW_ELEMENT)], guess);
  if (all.some(({ countsElement }) => countsElement)) return undefined;
  const isInPlace = all.some(({ hasWritten }) => hasWritten);
  const listOf = (sample: Sample) =>
    isInPlace && (layout.holder || sample.length > 0) ? sample.remaining : sample.returned;
  const tried = isInPlace && !layout.holder ? all.filter(({ length }) => length > 0) : all;
  const field = fieldOf(listOf(all.at(-1)!));
  if (tried.every(sample => matches(listOf(sample), [...upTo(sample.length), -1])))
    return factsFrom(all, 'append', !isInPlace && parts === 1, field);
  return tried.every(sample => matches(listOf(sample), [-1, ...upTo(sample.length)]))
    ? factsFrom(all, 'prepend', !isInPlace && parts === 1, field)
    : undefined;
}

function withList(layout: Layout, subject: Subject, guess: boolean): Facts | undefined {
  const all = layout.holder ? [] : samples(layout, subject, () => [[singleton(layout)]], guess);
  const joins =
    all.length > 0 &&
    all.every(({ returned, length, hasWritten }) => !hasWritten && matches(returned, [...upTo(length), -1]));
  return joins ? factsFrom(all, 'appendAll', true, fieldOf(all.at(-1)!.returned)) : undefined;
}

function factsWith(layout: Layout, subject: Subject, arity: number, guess: boolean): Facts | undefined {
  if (arity === 0) return withoutArguments(samples(layout, subject, () => [[]], guess));
  if (arity > 1) return withElement(layout, subject, arity, guess);
  return (
    withIndex(layout, subject, guess) ?? withElement(layout, subject, 1, guess) ?? withList(layout, subject, guess)
  );
}

/** `arity` counts the arguments other than the list. */
export function factsOf(layout: Layout, subject: Subject, arity: number): Facts | undefined {
  return factsWith(layout, subject, arity, false) ?? factsWith(layout, subject, arity, true);
}

/** Whether the subject follows this layout's links to the end, which shows that the layout is the right one. */
export function fits(layout: Layout, subject: Subject, arity: number, end: End): boolean {
  const run = (length: number, guess: boolean) =>
    runTrial(
      layout,
      subject,
      length,
      end,
      upTo(arity).map(() => length - 1),
      guess,
    );
  for (const guess of [false, true]) {
    const long = run(LONGEST, guess);
    const short = long.ending === 'returned' && long.steps > 1 ? run(2, guess) : undefined;
    if (short?.ending === 'returned' && long.steps > short.steps) return true;
    // Where nothing was guessed, the other guess gives the same runs.
    if (!long.isGuessed && !short?.isGuessed) break;
  }
  return false;
}
