// Counts the steps that installed packages take, by V8's block coverage. Import it before the packages are loaded.
import { Session } from 'node:inspector/promises';
import { setFlagsFromString } from 'node:v8';
import { afterAll } from 'vitest';

// Optimised code does not count its calls, and when it takes over depends on the load of the machine.
setFlagsFromString('--no-opt');
setFlagsFromString('--no-maglev');

const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
afterAll(() => session.disconnect());

export async function stepsIn(action) {
  await session.post('Profiler.takePreciseCoverage');
  action();
  const { result } = await session.post('Profiler.takePreciseCoverage');
  const scripts = result.filter(({ url }) => url.includes('node_modules') && !url.includes('vitest'));
  return scripts
    .flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges))
    .reduce((sum, { count }) => sum + count, 0);
}
