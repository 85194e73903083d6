// Lints in a worker, so that typing never waits. Of the requests made while it is busy, only the last is kept.
import type { State } from '../state.ts';
import { failed, type Report } from './report.ts';

export function startLinter(onReport: (report: Report, linted: State) => void): (state: State) => void {
  let worker: Worker | undefined;
  let running: State | undefined;
  let waiting: State | undefined;

  function finish(report: Report): void {
    const [linted, next] = [running, waiting];
    running = waiting = undefined;
    if (next) lint(next);
    else if (linted) onReport(report, linted);
  }

  function start(): Worker {
    const started = new Worker(new URL('lint-worker.js', import.meta.url), { type: 'module' });
    started.addEventListener('message', ({ data }: MessageEvent<Report>) => finish(data));
    started.addEventListener('error', () => {
      started.terminate();
      worker = undefined;
      finish(failed(running?.code ?? '', 'ESLint did not load. It will be tried again at your next edit.'));
    });
    return started;
  }

  function lint(state: State): void {
    if (running) {
      waiting = state;
      return;
    }
    running = state;
    worker ??= start();
    worker.postMessage(state);
  }

  return lint;
}
