// V8 does not optimise tail calls, so this too overflows the stack.
function last(node) {
  if (node.next === null) return node.value;
  return last(node.next);
}

export function run(n) {
  let list = null;
  for (let i = 0; i < n; i++) list = { value: i, next: list };
  return last(list);
}
