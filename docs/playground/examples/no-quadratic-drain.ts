// Taking the front off an array copies all the rest.
function sum(amounts: number[]) {
  let rest = amounts;
  let total = 0;
  while (rest.length > 0) {
    total += rest[0];
    rest = rest.slice(1);
  }
  return total;
}

export function run(n: number) {
  return sum(Array.from({ length: n }, (_, i) => i));
}
