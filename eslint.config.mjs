import eslintPlugin from 'eslint-plugin-eslint-plugin';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import listPerf from './dist/index.js';

/** A folder may import from itself and from the tiers below its own. */
const TIERS = ['report', 'rewrites', 'patterns', 'moves', 'flow', 'lists', 'values', 'project', 'text', 'syntax'];

const importsRunOneWay = TIERS.map((folder, tier) => ({
  files: [`src/${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `\\.\\./(?:${['rules', ...TIERS.slice(0, tier)].join('|')})/`,
            message: 'Imports run one way: see docs/architecture.md.',
          },
          ...(folder === 'moves' || folder === 'text'
            ? []
            : [{ regex: '\\.\\./text/', message: 'Only moves may touch text.' }]),
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', '.cache', 'docs/examples', 'docs/playground/dist', 'docs/playground/examples'] },
  tseslint.configs.recommendedTypeChecked,
  listPerf.configs.recommended,
  {
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      // Node types are compared with strings, so that the enum's package is not needed at run time.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
    },
  },
  {
    files: ['src/**', 'rules/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(?!\\.|node:)',
              allowTypeImports: true,
              message: 'Load a package when it is needed: see src/project/packages.ts.',
            },
          ],
        },
      ],
    },
  },
  importsRunOneWay,
  {
    files: ['rules/**'],
    extends: [eslintPlugin.configs.recommended],
    // It cannot see the suggestions, which src/report makes. ESLint itself throws if the flag is missing.
    rules: { 'eslint-plugin/require-meta-has-suggestions': 'off' },
  },
  { files: ['tests/**', '**/*.mjs'], extends: [tseslint.configs.disableTypeChecked] },
  // These lists are slow on purpose.
  {
    files: ['tests/fixtures/**'],
    rules: { 'list-perf/no-non-tail-recursion': 'off', 'list-perf/prefer-loop-over-tail-recursion': 'off' },
  },
);
