// Builds the package. One bundled file loads several times faster than the modules that it is made of.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

fs.rmSync('dist', { recursive: true, force: true });
await build({ entryPoints: ['rules/index.ts'], outfile: 'dist/index.js', bundle: true, platform: 'node', format: 'esm', target: 'node20.19' });
