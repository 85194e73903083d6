// The button that times the code. Nothing else on the page runs it.
import { byId, prose } from '../dom.ts';
import type { Programs } from '../lint/report.ts';
import { measure, type Curve } from './measure.ts';
import { drawPlot, verdictOf } from './plot.ts';

export class TimingPanel {
  readonly #button = byId<HTMLButtonElement>('time');
  readonly #plot = byId('plot');
  #programs: Programs | undefined;
  #running: AbortController | undefined;

  constructor() {
    this.#button.addEventListener('click', () => {
      if (this.#running) this.#stop('Stopped.');
      else if (this.#programs) void this.#time(this.#programs);
    });
  }

  /** The code has changed, so its times no longer hold. */
  reset(): void {
    if (this.#running) this.#stop('Stopped.');
    this.#programs = undefined;
    this.#button.disabled = true;
    this.#plot.replaceChildren();
  }

  offer(programs: Programs | undefined): void {
    this.#programs = programs;
    this.#button.disabled = !programs;
    if (!programs) this.#say('Export a function `run(n)` to time your code at growing sizes.');
    else if (programs.after) this.#say('Runs `run(n)` in your browser at growing sizes, before and after `--fix`.');
    else this.#say('Runs `run(n)` in your browser at growing sizes. There is no fix to compare it with.');
  }

  #say(text: string): void {
    byId('timing-status').replaceChildren(...prose(text));
  }

  #stop(text: string): void {
    this.#running?.abort();
    this.#running = undefined;
    this.#button.textContent = 'Time it';
    this.#say(text);
  }

  async #time(programs: Programs): Promise<void> {
    const { signal } = (this.#running = new AbortController());
    const curves: Curve[] = [];
    const draw = () => this.#plot.replaceChildren(...drawPlot(curves, this.#plot.clientWidth));
    this.#button.textContent = 'Stop';
    for (const name of ['before', 'after'] as const) {
      const program = programs[name];
      if (program === undefined) continue;
      const curve: Curve = { name, points: [] };
      curves.push(curve);
      this.#say(`Timing the code ${name} the fix…`);
      curve.ending = await measure(program, signal, point => {
        if (signal.aborted) return;
        curve.points.push(point);
        draw();
      });
      if (signal.aborted) return;
      draw();
    }
    this.#stop(verdictOf(curves));
    this.#plot.scrollIntoView({ block: 'nearest' });
  }
}
