// Caches and limits that all analyses share.

let generation = 0;

/** Drops every cached answer. Call it only between files. */
export function forgetAnswers(): void {
  generation++;
}

export function memo<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  let cache = new WeakMap<Key, Value>();
  let cachedIn = generation;
  return key => {
    if (cachedIn !== generation) [cache, cachedIn] = [new WeakMap(), generation];
    const known = cache.get(key);
    if (known !== undefined || cache.has(key)) return known as Value;
    const value = compute(key);
    cache.set(key, value);
    return value;
  };
}

/** A `memo` with a second key that is compared by value. */
export function memoBy<Key extends object, Value>(): (key: Key, name: unknown, compute: () => Value) => Value {
  const tableOf = memo<Key, Map<unknown, Value>>(() => new Map());
  return (key, name, compute) => {
    const table = tableOf(key);
    if (!table.has(name)) table.set(name, compute());
    return table.get(name) as Value;
  };
}

/** How many levels of nesting and of calls an analysis follows. */
export const MAX_DEPTH = 100;
/** How many steps one question may take. Depth alone does not bound an analysis that branches at every level. */
const MAX_STEPS = 100_000;
let [depth, steps] = [0, 0];

/** Runs one more level of a recursive analysis, or gives the cautious answer `tooDeep`. */
export function deeper<Value>(tooDeep: Value, analyse: () => Value): Value {
  steps = depth === 0 ? 0 : steps + 1;
  if (depth >= MAX_DEPTH || steps > MAX_STEPS) return tooDeep;
  depth++;
  try {
    return analyse();
  } finally {
    depth--;
  }
}

/** A `memo` for an analysis that follows calls. A cycle, or too long a chain, gets the answer `cautious`. */
export function memoRecursive<Key extends object, Value>(
  cautious: Value,
  compute: (key: Key) => Value,
): (key: Key) => Value {
  const open = new WeakSet<Key>();
  const answer = memo((key: Key) => {
    open.add(key);
    try {
      return deeper(cautious, () => compute(key));
    } finally {
      open.delete(key);
    }
  });
  return key => (open.has(key) ? cautious : answer(key));
}
