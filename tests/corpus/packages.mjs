// The pinned packages whose sources the plugin is measured on, and the tools that it is measured against.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

export const CACHE = path.resolve(import.meta.dirname, '../../.cache');
export const CORPUS = path.join(CACHE, 'corpus');
export const PEERS = path.join(CACHE, 'peers');

/** `typed` marks those that are also linted with type information. */
export const PACKAGES = [
  { name: 'ra-core', version: '5.15.7', folder: 'src', typed: true },
  { name: '@refinedev/core', version: '5.0.12', folder: 'src', typed: true },
  { name: '@tiptap/core', version: '3.35.2', folder: 'src', typed: true },
  { name: '@rjsf/utils', version: '6.11.1', folder: 'src', typed: true },
  { name: '@react-navigation/core', version: '7.25.1', folder: 'src', typed: true },
  { name: '@reduxjs/toolkit', version: '2.16.0', folder: 'src', typed: true },
  { name: 'rxjs', version: '7.8.2', folder: 'src', typed: true },
  { name: 'effect', version: '3.22.6', folder: 'src', typed: true },
  { name: 'prelude-ts', version: '1.0.6', folder: 'src', typed: true },
  { name: 'webpack', version: '5.114.1', folder: 'lib' },
  // Applications
  { name: 'npm', version: '10.9.11', folder: 'lib' },
  { name: 'pm2', version: '7.0.4', folder: 'lib' },
  { name: 'serverless', version: '3.40.0', folder: 'lib' },
  { name: 'svelte', version: '5.61.1', folder: 'src' },
  // Packages with linked lists of their own
  { name: 'data-structure-typed', version: '2.6.2', folder: 'src', typed: true },
  { name: '@lumino/collections', version: '2.0.5', folder: 'src', typed: true },
  { name: 'dsa.js', version: '2.7.6', folder: 'src' },
  { name: 'mnemonist', version: '0.40.8', folder: '.' },
].map(entry => ({ ...entry, root: path.join(CORPUS, entry.name.replace('@', '').replace('/', '-')) }));

const NODE_PACKAGE = `node-${process.platform}-${process.arch}`.replace('darwin-arm64', 'bin-darwin-arm64');
const PEER_PACKAGES = ['eslint-plugin-unicorn@81.0.2', '@e18e/eslint-plugin@0.8.1', '@biomejs/biome@2.6.11'];
const TYPES = [
  'react@19',
  '@types/react@19',
  '@tanstack/react-query@5',
  'react-hook-form@7',
  '@tiptap/pm@3.35.2',
  'redux@5',
  'immer@10',
  'reselect@5',
];

function install(folder, packages, ...flags) {
  if (fs.existsSync(path.join(folder, 'node_modules'))) return;
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }');
  execFileSync('npm', ['install', '--legacy-peer-deps', '--loglevel=error', ...flags, ...packages], {
    cwd: folder,
    stdio: 'inherit',
  });
}

export function fetchCorpus() {
  install(CORPUS, TYPES, '--ignore-scripts');
  for (const { name, version, root } of PACKAGES.filter(entry => !fs.existsSync(entry.root))) {
    const tarball = execFileSync('npm', ['pack', `${name}@${version}`, '--silent'], {
      cwd: CORPUS,
      encoding: 'utf8',
    }).trim();
    fs.mkdirSync(root);
    execFileSync('tar', ['xzf', tarball, '-C', root, '--strip-components=1'], { cwd: CORPUS });
    fs.rmSync(path.join(CORPUS, tarball));
  }
}

/** Installs the peers, and gives the Node that they need. */
export function fetchPeers() {
  install(PEERS, [...PEER_PACKAGES, `${NODE_PACKAGE}@22.23.3`], '--ignore-scripts');
  return path.join(PEERS, 'node_modules', NODE_PACKAGE, 'bin/node');
}

export function sourcesOf({ root, folder }) {
  return fs
    .readdirSync(path.join(root, folder), { recursive: true, withFileTypes: true })
    .filter(entry => entry.isFile() && /(?<!\.d)\.[cm]?[jt]sx?$/.test(entry.name))
    .map(entry => path.join(entry.parentPath, entry.name))
    .filter(file => !path.relative(root, file).includes('node_modules'))
    .sort();
}

export async function importPeer(name) {
  const entry = path.join(PEERS, `${name.replace(/\W/g, '')}.mjs`);
  fs.writeFileSync(entry, `export { default } from '${name}';\n`);
  return (await import(pathToFileURL(entry))).default;
}
