// Shows time against size: as a plot on logarithmic axes, as a table, and in a sentence.
import { html, svg } from '../dom.ts';
import type { Curve, Point } from './measure.ts';

const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [200, 50, 24, 10, 36];
const SIZE_TICKS = [100, 1000, 10_000, 100_000];
const LARGEST_SIZE = 300_000;
const LABELS = { before: 'Before the fix', after: 'After the fix' };

const count = (value: number) => value.toLocaleString('en');
const rounded = (value: number) => count(Number(value.toPrecision(2)));

function duration(time: number): string {
  if (time >= 1000) return `${rounded(time / 1000)} s`;
  if (time >= 1) return `${rounded(time)} ms`;
  return time >= 0.001 ? `${rounded(time * 1000)} µs` : `${rounded(time * 1e6)} ns`;
}

function logScale(least: number, most: number, from: number, to: number): (value: number) => number {
  return value => from + ((to - from) * Math.log(value / least)) / Math.log(most / least);
}

/** The powers of ten that enclose the times. */
function timeTicks(points: Point[]): number[] {
  const powers = points.map(({ time }) => Math.log10(time)).sort((a, b) => a - b);
  const [least, most] = [Math.floor(powers[0]!), Math.floor(powers.at(-1)!) + 1];
  return Array.from({ length: most - least + 1 }, (_, step) => 10 ** (least + step));
}

function chartOf(curves: Curve[], width: number): SVGElement {
  const ticks = timeTicks(curves.flatMap(({ points }) => points));
  const x = logScale(SIZE_TICKS[0]!, LARGEST_SIZE, LEFT, width - RIGHT);
  const y = logScale(ticks[0]!, ticks.at(-1)!, HEIGHT - BOTTOM, TOP);
  const label = (at: object, anchor: string, text: string) => svg('text', { ...at, 'text-anchor': anchor }, [text]);
  return svg('svg', { viewBox: `0 0 ${width} ${HEIGHT}`, role: 'img', 'aria-label': 'Time against size' }, [
    ...ticks.flatMap(time => [
      svg('line', { x1: LEFT, x2: width - RIGHT, y1: y(time), y2: y(time) }),
      label({ x: LEFT - 6, y: y(time) + 4 }, 'end', duration(time)),
    ]),
    ...SIZE_TICKS.map(size => label({ x: x(size), y: HEIGHT - BOTTOM + 15 }, 'middle', count(size))),
    label({ x: (LEFT + width - RIGHT) / 2, y: HEIGHT - 4 }, 'middle', 'n (both axes are logarithmic)'),
    ...curves.map(({ name, points }) =>
      svg('g', { class: name }, [
        svg('polyline', { points: points.map(({ size, time }) => `${x(size)},${y(time)}`).join(' ') }),
        ...points.map(({ size, time }) =>
          svg('circle', { cx: x(size), cy: y(time), r: 3 }, [svg('title', {}, [`${count(size)}: ${duration(time)}`])]),
        ),
      ]),
    ),
  ]);
}

function tableOf(curves: Curve[]): HTMLElement {
  const sizes = new Set(curves.flatMap(({ points }) => points.map(({ size }) => size)));
  const row = (tag: 'th' | 'td', cells: string[]) =>
    html(
      'tr',
      {},
      cells.map(cell => html(tag, {}, [cell])),
    );
  const cellsAt = (index: number) => curves.map(({ points }) => (points[index] ? duration(points[index].time) : '–'));
  return html('details', {}, [
    html('summary', {}, ['The times as a table']),
    html('table', {}, [
      row('th', ['n', ...curves.map(({ name }) => name)]),
      ...[...sizes].map((size, index) => row('td', [count(size), ...cellsAt(index)])),
    ]),
  ]);
}

export function drawPlot(curves: Curve[], width: number): Element[] {
  const legend = curves.map(({ name, ending }) =>
    html('p', { class: name }, [`${name === 'before' ? '╌╌' : '──'} ${LABELS[name]}${ending ? `: ${ending}` : ''}`]),
  );
  const hasPoints = curves.some(({ points }) => points.length > 0);
  return hasPoints ? [chartOf(curves, width), ...legend, tableOf(curves)] : legend;
}

/** Compares the curves at the largest size that both reached. */
export function verdictOf(curves: Curve[]): string {
  const last = curves.reduce((least, { points }) => Math.min(least, points.length), Infinity) - 1;
  const [before, after] = curves.map(({ points }) => points[last]);
  if (!before) return 'Done, but `run(n)` did not finish at any size.';
  const start = `At n = ${count(before.size)}: ${duration(before.time)}`;
  if (!after) return `${start}.`;
  const reached = curves[1]!.points.at(-1)!;
  const sequel =
    curves[0]!.ending && reached !== after ? ` Only the fixed code went on, to ${count(reached.size)}.` : '';
  const gain = before.time / after.time;
  return `${start} before, ${duration(after.time)} after${gain >= 1.5 ? `, which is ${rounded(gain)} times as fast` : ''}.${sequel}`;
}
