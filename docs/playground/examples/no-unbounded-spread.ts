// Each element becomes an argument, and the stack only holds so many.
function widest(widths: number[]) {
  return Math.max(...widths);
}

export function run(n: number) {
  return widest(Array.from({ length: n }, (_, i) => i % 80));
}
