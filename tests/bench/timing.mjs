export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The milliseconds that one call takes: the best of several batches, after one to warm up. */
export function timeOf(call) {
  const batch = count => {
    const start = performance.now();
    for (let i = 0; i < count; i++) call();
    return (performance.now() - start) / count;
  };
  const first = batch(1);
  if (first > 300) return first;
  const count = Math.ceil(15 / Math.max(batch(3), 0.001));
  return Math.min(...Array.from({ length: 7 }, () => batch(count)));
}
