// Shapes that are given in terms of themselves.
import { memo } from '../syntax/memo.ts';
import { union, UNKNOWN, type Shape, type Variant } from './shape.ts';

const settled = memo<object, { shape?: Shape }>(() => ({}));
/** What each shape that is being worked out is taken for so far, and whether that has been asked for. */
const open = new Map<object, { guess: Shape; isAsked: boolean }>();
const MOST_STEPS = 2000;
let [cycles, steps] = [0, 0];

/** Without its parts, unless a declared type fixes them. Otherwise `node = node.inner` would give new variants forever. */
const outlineOf = (variant: Variant): Variant =>
  variant.identity === undefined ? { kind: variant.kind, literal: variant.literal } : variant;

const isLike = (own: Variant, other: Variant) =>
  own.kind === other.kind && own.identity === other.identity && own.literal === other.literal;

/**
 * Works out something that may depend on itself, as `text = text.split(',')` does, until no new kind of value turns up.
 * Where `isTypeFixed`, the compiler holds it to its first value, and the inner use adds nothing.
 */
export function fixedPoint(key: object, compute: () => Shape, isTypeFixed = false): Shape {
  const entry = settled(key);
  if (entry.shape) return entry.shape;
  if (open.size === 0) steps = 0;
  const outer = open.get(key);
  if (outer || ++steps > MOST_STEPS) {
    cycles++;
    if (outer) outer.isAsked = true;
    return outer?.guess ?? UNKNOWN;
  }
  const cyclesBefore = cycles;
  const state = { guess: [] as Shape, isAsked: false };
  open.set(key, state);
  try {
    let shape = compute();
    while (state.isAsked && !isTypeFixed && !shape.every(found => state.guess.some(own => isLike(own, found)))) {
      state.guess = ++steps > MOST_STEPS ? UNKNOWN : union([state.guess, shape.map(outlineOf)]);
      shape = steps > MOST_STEPS ? UNKNOWN : compute();
    }
    if (cycles === cyclesBefore || open.size === 1) entry.shape = shape;
    return shape;
  } finally {
    open.delete(key);
  }
}
