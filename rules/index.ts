// The package entry: the rules and the presets.
import type { Linter, Rule } from 'eslint';
import { name, version } from '../package.json';
import noLengthInLoop from './no-length-in-loop.ts';
import noLinearSearchInLoop from './no-linear-search-in-loop.ts';
import noNonTailRecursion from './no-non-tail-recursion.ts';
import noQuadraticAppend from './no-quadratic-append.ts';
import noQuadraticDrain from './no-quadratic-drain.ts';
import noRepeatedIndexAccess from './no-repeated-index-access.ts';
import noSpliceInLoop from './no-splice-in-loop.ts';
import noUnboundedSpread from './no-unbounded-spread.ts';
import type { NoQuadraticDrainOptions, PreferIsEmptyOptions } from './options.ts';
import preferIsEmpty from './prefer-is-empty.ts';
import preferLoopOverTailRecursion from './prefer-loop-over-tail-recursion.ts';

export type { ListDeclaration, ListPerfSettings, OperationDeclaration, Role } from '../src/project/settings-format.ts';
export type { NoQuadraticDrainOptions, PreferIsEmptyOptions };

interface RuleOptions {
  'no-length-in-loop': [];
  'no-linear-search-in-loop': [];
  'no-non-tail-recursion': [];
  'no-quadratic-append': [];
  'no-quadratic-drain': [NoQuadraticDrainOptions?];
  'no-repeated-index-access': [];
  'no-splice-in-loop': [];
  'no-unbounded-spread': [];
  'prefer-is-empty': [PreferIsEmptyOptions?];
  'prefer-loop-over-tail-recursion': [];
}

/** The `rules` of a config, with each rule's options. */
export type ListPerfRules = {
  [Name in keyof RuleOptions as `list-perf/${Name}`]?: Linter.RuleEntry<RuleOptions[Name]>;
};

interface LegacyConfig {
  plugins: string[];
  rules: Linter.RulesRecord;
}

/** Made of ESLint's own types, so that it fits `defineConfig()` without a cast. */
export interface ListPerfPlugin {
  meta: { name: string; version: string; namespace: string };
  rules: Record<keyof RuleOptions, Rule.RuleModule>;
  configs: {
    recommended: Linter.Config;
    strict: Linter.Config;
    'legacy-recommended': LegacyConfig;
    'legacy-strict': LegacyConfig;
  };
}

const rules: Record<keyof RuleOptions, unknown> = {
  'no-length-in-loop': noLengthInLoop,
  'no-linear-search-in-loop': noLinearSearchInLoop,
  'no-non-tail-recursion': noNonTailRecursion,
  'no-quadratic-append': noQuadraticAppend,
  'no-quadratic-drain': noQuadraticDrain,
  'no-repeated-index-access': noRepeatedIndexAccess,
  'no-splice-in-loop': noSpliceInLoop,
  'no-unbounded-spread': noUnboundedSpread,
  'prefer-is-empty': preferIsEmpty,
  'prefer-loop-over-tail-recursion': preferLoopOverTailRecursion,
};

const recommended = {
  'list-perf/no-length-in-loop': 'error',
  'list-perf/no-non-tail-recursion': 'error',
  'list-perf/no-quadratic-append': 'error',
  'list-perf/no-repeated-index-access': 'error',
  'list-perf/prefer-is-empty': 'error',
  'list-perf/prefer-loop-over-tail-recursion': 'error',
} satisfies ListPerfRules;

const strict = {
  ...recommended,
  'list-perf/no-linear-search-in-loop': 'error',
  'list-perf/no-quadratic-drain': 'error',
  'list-perf/no-splice-in-loop': 'error',
  'list-perf/no-unbounded-spread': 'error',
  'list-perf/prefer-is-empty': ['error', { always: true }],
} satisfies ListPerfRules;

const plugin: ListPerfPlugin = {
  meta: { name, version, namespace: 'list-perf' },
  rules: rules as ListPerfPlugin['rules'],
  configs: {
    recommended: { name: 'list-perf/recommended', rules: recommended },
    strict: { name: 'list-perf/strict', rules: strict },
    'legacy-recommended': { plugins: ['list-perf'], rules: recommended },
    'legacy-strict': { plugins: ['list-perf'], rules: strict },
  },
};

// The flat presets refer back to the plugin that holds them.
for (const preset of [plugin.configs.recommended, plugin.configs.strict]) preset.plugins = { 'list-perf': plugin };

// `require()` gives the export of this name, which lets `.eslintrc` and `.cjs` configs load an ES module.
export { plugin as default, plugin as 'module.exports' };
