// Runs a script on the Node that the peers need, once they and the corpus are in the cache.
import { spawnSync } from 'node:child_process';
import { fetchCorpus, fetchPeers } from './packages.mjs';

fetchCorpus();
process.exitCode = spawnSync(fetchPeers(), ['--expose-gc', ...process.argv.slice(2)], { stdio: 'inherit' }).status ?? 1;
