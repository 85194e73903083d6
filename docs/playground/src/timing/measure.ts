// Times one program in a worker of its own, which is ended when its time is up.
export interface Point {
  size: number;
  /** In milliseconds. */
  time: number;
}

export interface Curve {
  name: 'before' | 'after';
  points: Point[];
  /** What cut it short, if anything did. */
  ending?: string;
}

export type Progress = { point: Point } | { ending: string };

const LIMIT_IN_SECONDS = 6;

// A worker made from a blob inherits the page's Content Security Policy, which keeps the timed code off the network.
const ENTRY = URL.createObjectURL(
  new Blob([`import ${JSON.stringify(new URL('timing-worker.js', import.meta.url))};`], { type: 'text/javascript' }),
);

/** Resolves to what cut the measurement short, or to the empty string. */
export function measure(program: string, signal: AbortSignal, onPoint: (point: Point) => void): Promise<string> {
  return new Promise(resolve => {
    const worker = new Worker(ENTRY, { type: 'module' });
    const timer = setTimeout(() => end(`stopped at the limit of ${LIMIT_IN_SECONDS} seconds`), LIMIT_IN_SECONDS * 1000);
    function end(ending: string): void {
      clearTimeout(timer);
      worker.terminate();
      resolve(ending);
    }
    signal.addEventListener('abort', () => end('stopped'));
    worker.addEventListener('error', ({ message }) => end(`failed with ${message || 'an error'}`));
    worker.addEventListener('message', ({ data }: MessageEvent<Progress | null>) => {
      // The timed code may post messages of its own.
      if (typeof data !== 'object' || data === null) return;
      if ('point' in data) onPoint(data.point);
      else if ('ending' in data) end(data.ending);
    });
    worker.postMessage(program);
  });
}
