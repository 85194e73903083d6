// Shapes that are given in terms of themselves.
import { memo } from '../syntax/memo.ts';
import { UNKNOWN, type Shape } from './shape.ts';

const settled = memo<object, { shape?: Shape }>(() => ({}));
const open = new Set<object>();
const MOST_STEPS = 2000;
let [cycles, steps] = [0, 0];

/** Works out something that may depend on itself, as `total = total + 1` does. The inner use adds nothing to the union. */
export function fixedPoint(key: object, compute: () => Shape): Shape {
  const entry = settled(key);
  if (entry.shape) return entry.shape;
  if (open.size === 0) steps = 0;
  if (open.has(key) || ++steps > MOST_STEPS) {
    cycles++;
    return open.has(key) ? [] : UNKNOWN;
  }
  const cyclesBefore = cycles;
  open.add(key);
  try {
    const shape = compute();
    if (cycles === cyclesBefore || open.size === 1) entry.shape = shape;
    return shape;
  } finally {
    open.delete(key);
  }
}
