// Builds the playground into a folder of static files, and serves such a folder.
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { build } from 'esbuild';

const HERE = import.meta.dirname;
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' };

export const EXAMPLES = fs.readdirSync(path.join(HERE, 'examples')).map(file => ({
  rule: path.parse(file).name,
  language: path.extname(file).slice(1),
  code: fs.readFileSync(path.join(HERE, 'examples', file), 'utf8'),
}));

export async function buildSite(folder = path.join(HERE, 'dist')) {
  await build({
    absWorkingDir: HERE,
    entryPoints: {
      index: 'index.html',
      style: 'style.css',
      main: 'src/main.ts',
      'lint-worker': 'src/lint/worker.ts',
      'timing-worker': 'src/timing/worker.ts',
    },
    outdir: folder,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.html': 'copy' },
    define: { EXAMPLES: JSON.stringify(EXAMPLES) },
    inject: ['src/stand-ins/process.ts'],
    alias: {
      'node:fs': './src/stand-ins/fs.ts',
      'node:module': './src/stand-ins/module.ts',
      'node:path': 'path-browserify',
      'node:util': './src/stand-ins/util.ts',
    },
    logLevel: 'error',
  });
  return folder;
}

/** Listens on this machine only. Port 0 takes any that is free. */
export async function serveSite(folder, port = 0) {
  const server = http.createServer(({ url }, response) => {
    const name = url.split('?')[0].slice(1) || 'index.html';
    if (!fs.readdirSync(folder).includes(name)) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': `${TYPES[path.extname(name)]}; charset=utf-8` });
    response.end(fs.readFileSync(path.join(folder, name)));
  });
  await new Promise((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', resolve));
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close().closeAllConnections() };
}
