// Imports the user's code, and times its `run(n)` at growing sizes.
import type { Progress } from './measure.ts';

type Run = (n: number) => unknown;

const SIZES = Array.from({ length: 12 }, (_, step) => 125 * 2 ** step);
/** In milliseconds. Quadratic code would take four times this at the next size. */
const SLOW_ENOUGH = 400;
/** In milliseconds. A browser's clock is coarse, so short calls are timed together. */
const BATCH = 20;

const send = (progress: Progress) => self.postMessage(progress);

async function timeBatch(run: Run, size: number): Promise<number> {
  const start = performance.now();
  for (let calls = 1; ; calls++) {
    const result = run(size);
    if (result instanceof Promise) await result;
    const elapsed = performance.now() - start;
    if (elapsed >= BATCH) return elapsed / calls;
  }
}

/** The best of three, which leaves out compilation and most other noise. */
async function timeOf(run: Run, size: number): Promise<number> {
  const first = await timeBatch(run, size);
  return first > SLOW_ENOUGH / 4 ? first : Math.min(first, await timeBatch(run, size), await timeBatch(run, size));
}

async function measure(program: string): Promise<void> {
  let stage = 'while loading';
  try {
    const { run } = (await import(URL.createObjectURL(new Blob([program], { type: 'text/javascript' })))) as {
      run: Run;
    };
    for (const size of SIZES) {
      stage = `at n = ${size.toLocaleString('en')}`;
      const time = await timeOf(run, size);
      send({ point: { size, time } });
      if (time > SLOW_ENOUGH) break;
    }
    send({ ending: '' });
  } catch (error) {
    send({ ending: `failed ${stage} with ${String(error)}` });
  }
}

self.addEventListener('message', ({ data }: MessageEvent<string>) => void measure(data));
