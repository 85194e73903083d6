import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The first typed test in a file builds a whole program, and the host tests install packages.
  test: { include: ['tests/**/*.test.ts'], testTimeout: 120_000, hookTimeout: 400_000 },
});
