// Each element becomes an argument, and the stack only holds so many.
function withHeader(rows: string[]) {
  const lines = ['id'];
  lines.push(...rows);
  return lines;
}

export function run(n: number) {
  return withHeader(new Array<string>(n).fill('row'));
}
