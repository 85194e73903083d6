// Stands in for node:module, through which the plugin loads its dependencies.
import * as scopeManager from '@typescript-eslint/scope-manager';
import * as eslintScope from 'eslint-scope';
import pluralize from 'pluralize';
import * as oxcParser from './oxc-parser.ts';

class ResolverFactory {
  sync = () => ({ error: 'The browser has no other files.' });
  resolveFileSync = this.sync;
  cloneWithOptions = () => this;
  clearCache = () => undefined;
}

const PACKAGES: Record<string, unknown> = {
  '@typescript-eslint/scope-manager': scopeManager,
  'eslint-scope': eslintScope,
  'oxc-parser': oxcParser,
  'oxc-resolver': { ResolverFactory },
  pluralize,
};

export function createRequire(): (name: string) => unknown {
  return name => {
    if (name in PACKAGES) return PACKAGES[name];
    throw new Error(`The playground has no stand-in for ${name}.`);
  };
}
