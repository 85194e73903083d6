// How long importing the plugin takes in a new process.
import { execFileSync } from 'node:child_process';
import { median } from './timing.mjs';

export function measureLoad() {
  const entry = new URL('../../dist/index.js', import.meta.url);
  const script = `const start = performance.now(); await import('${entry}'); console.log(performance.now() - start);`;
  const times = Array.from({ length: 15 }, () =>
    Number(execFileSync(process.execPath, ['--input-type=module', '-e', script])),
  );
  console.log(`  ${median(times).toFixed(0)} ms (target 50)`);
}
