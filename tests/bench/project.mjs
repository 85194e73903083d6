// How rule time and memory grow with the number of files, in a project whose files import each other.
// Each run is a process of its own.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ESLint } from 'eslint';
import plugin from '../../dist/index.js';

/** The engine is still compiling the plugin in the smallest run, so growth of the heap shows between the other two. */
const SIZES = [500, 5000, 20_000];

/** Each file uses the list of the next one, and a search from far across the project. */
const sourceOf = (index, count) => `import { List as Next } from './${(index + 1) % count}.js';
import { has as farHas } from './${(index * 7 + 3) % count}.js';

export class List {
  head = null;
  add(value) { this.head = { value, next: this.head }; }
  isEmpty() { return this.head === null; }
  size() { let n = 0; for (let cell = this.head; cell; cell = cell.next) n++; return n; }
}

export function has(ids, id) { return ids.includes(id); }

export function isIdle(jobs, done) {
  const ids = done.map(job => job.id);
  const list = new Next();
  for (const job of jobs) if (!farHas(ids, job.id)) list.add(job);
  return list.size() === 0;
}
`;

async function lintOnce(folder, withPlugin) {
  const overrideConfig = withPlugin ? plugin.configs.strict : {};
  const eslint = new ESLint({ cwd: folder, stats: true, overrideConfigFile: true, overrideConfig });
  let [time, findings] = [0, 0];
  for (const file of fs.readdirSync(folder)) {
    const [{ stats, messages }] = await eslint.lintFiles([file]);
    for (const { total } of Object.values(stats.times.passes[0].rules ?? {})) time += total;
    findings += messages.length;
  }
  globalThis.gc();
  return { time, findings, megabytes: process.memoryUsage().heapUsed / 2 ** 20 };
}

function measureSize(count) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'list-perf-project-'));
  const run = which =>
    JSON.parse(
      execFileSync(process.execPath, ['--expose-gc', import.meta.filename, folder, which], { encoding: 'utf8' }),
    );
  try {
    for (let index = 0; index < count; index++)
      fs.writeFileSync(path.join(folder, `${index}.js`), sourceOf(index, count));
    const { time, findings, megabytes } = run('with');
    if (findings < count) throw new Error(`Only ${findings} findings in ${count} files: imports were not followed.`);
    // ESLint itself keeps a little for each file.
    const kept = megabytes - run('without').megabytes;
    console.log(
      `  ${count} files: ${findings} findings in ${time.toFixed(0)} ms; the plugin keeps ${kept.toFixed(1)} MB of heap`,
    );
    return { time, kept };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

export function measureProject() {
  const [small, large, largest] = SIZES.map(measureSize);
  console.log(
    `  time ×${(large.time / small.time).toFixed(1)} (target 12); heap for four times the files ×${(largest.kept / large.kept).toFixed(2)} (target 1)`,
  );
}

if (path.resolve(process.argv[1]) === import.meta.filename)
  console.log(JSON.stringify(await lintOnce(process.argv[2], process.argv[3] === 'with')));
