// The plugin as one file, built from the source as it stands. Node runs that several times faster than Vitest runs the
// modules that it is made of.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { build } from 'esbuild';

const ROOT = path.resolve(import.meta.dirname, '../..');

/** `plugins` are esbuild's. */
export async function bundledPlugin(plugins = []) {
  // Dependencies are resolved from where the file lies.
  const outfile = path.join(ROOT, `.cache/plugin-${crypto.randomUUID()}.mjs`);
  const entryPoints = [path.join(ROOT, 'rules/index.ts')];
  await build({ entryPoints, outfile, bundle: true, packages: 'external', platform: 'node', format: 'esm', plugins });
  try {
    return createRequire(import.meta.url)(outfile);
  } finally {
    fs.rmSync(outfile);
  }
}

export const plugin = await bundledPlugin();
