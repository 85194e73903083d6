// One stack frame for each element: a long list overflows the stack.
function count(node) {
  return node ? 1 + count(node.next) : 0;
}

export function run(n) {
  let list = null;
  for (let i = 0; i < n; i++) list = { value: i, next: list };
  return count(list);
}
