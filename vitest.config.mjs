import { defineConfig } from 'vitest/config';

const CATALOG = 'tests/catalog.test.ts';
const project = (name, options) => ({ extends: true, test: { name, ...options } });

export default defineConfig({
  test: {
    // The first typed test builds a whole program, and the host tests install packages.
    testTimeout: 120_000,
    hookTimeout: 400_000,
    // The default leaves a core idle.
    maxWorkers: '100%',
    // Loading TypeScript and building that program take longer than most files' tests, so the files share them.
    isolate: false,
    projects: [
      project('unit', { include: ['tests/**/*.test.ts'], exclude: ['tests/{generated,hosts,playground}/**', CATALOG] }),
      // V8 counts no steps in a function that another test file has already run.
      project('catalog', { include: [CATALOG], isolate: true }),
      project('generated', { include: ['tests/generated/*.test.ts'] }),
      project('hosts', { include: ['tests/hosts/*.test.ts'] }),
      project('playground', { include: ['tests/playground/*.test.ts'] }),
    ],
  },
});
