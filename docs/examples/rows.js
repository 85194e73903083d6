// Passing every element as an argument, and removing from the middle in a loop.

export function widest(rows) {
  return Math.max(...rows.map(row => row.length));
}

export function withoutBlanks(text) {
  const rows = text.split('\n');
  for (let i = rows.length - 1; i >= 0; i--) {
    if (rows[i] === '') rows.splice(i, 1);
  }
  return rows;
}
