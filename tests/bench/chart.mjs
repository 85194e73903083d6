// Draws time against size as a grid of small log-log panels.

const COLUMNS = 7;
const [WIDTH, HEIGHT, LEFT, TOP] = [150, 130, 46, 44];
const [PLOT_WIDTH, PLOT_HEIGHT] = [122, 84];
const STROKES = ['stroke="#d1242f"', 'stroke="#0969da"', 'stroke="#57606a" stroke-dasharray="3 3"'];

const xOf = size => (((Math.log10(size) - 1) / 4.4) * PLOT_WIDTH).toFixed(1);
const yOf = time => (PLOT_HEIGHT * (1 - (Math.min(Math.max(Math.log10(time), -5), 4) + 5) / 9)).toFixed(1);

function drawCurve({ points, overflows }, index) {
  const last = points.at(-1);
  const line = `<polyline fill="none" stroke-width="1.6" ${STROKES[index]} points="${points.map(({ size, time }) => `${xOf(size)},${yOf(time)}`).join(' ')}"/>`;
  return overflows
    ? `${line}<text x="${xOf(last.size)}" y="${yOf(last.time)}" dy="-4" text-anchor="middle" fill="#d1242f">then overflows</text>`
    : line;
}

function drawPanel({ title, curves }, index) {
  const [column, row] = [index % COLUMNS, Math.floor(index / COLUMNS)];
  const times = column > 0 ? [] : Object.entries({ '1 µs': 0.001, '1 ms': 1, '1 s': 1000 });
  return [
    `<g transform="translate(${LEFT + column * WIDTH} ${TOP + row * HEIGHT})">`,
    `<text y="-6" font-weight="bold" font-size="11">${title}</text>`,
    `<rect width="${PLOT_WIDTH}" height="${PLOT_HEIGHT}" fill="#f6f8fa"/>`,
    ...times.map(([label, time]) => `<text x="-5" y="${yOf(time)}" dy="3" text-anchor="end">${label}</text>`),
    ...Object.entries({ 10: 10, '1k': 1000, '100k': 100_000 }).map(
      ([label, size]) => `<text x="${xOf(size)}" y="${PLOT_HEIGHT + 12}" text-anchor="middle">${label}</text>`,
    ),
    ...Object.values(curves).map(drawCurve),
    '</g>',
  ].join('\n');
}

export function drawChart(panels) {
  const [width, height] = [LEFT + COLUMNS * WIDTH, TOP + Math.ceil(panels.length / COLUMNS) * HEIGHT - 20];
  const legend = Object.keys(panels[0].curves).map(
    (name, index) =>
      `<g transform="translate(${LEFT + index * 110} 14)"><line x2="20" stroke-width="2" ${STROKES[index]}/><text x="25" y="3">${name}</text></g>`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="10" fill="#24292f">`,
    '<title>Run time against the number of elements, before and after each kind of fix</title>',
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...legend,
    `<text x="${width - 28}" y="17" text-anchor="end">time against number of elements, both logarithmic</text>`,
    ...panels.map(drawPanel),
    '</svg>\n',
  ].join('\n');
}
