// The run-time dependencies. Each is loaded when it is first needed, which for most files is never.
import { createRequire } from 'node:module';

interface Packages {
  '@typescript-eslint/scope-manager': typeof import('@typescript-eslint/scope-manager');
  'eslint-scope': typeof import('eslint-scope');
  'get-tsconfig': typeof import('get-tsconfig');
  'oxc-parser': typeof import('oxc-parser');
  'oxc-resolver': typeof import('oxc-resolver');
  pluralize: typeof import('pluralize');
}

const require = createRequire(import.meta.url);

/** `require` would resolve the name again on every call. */
const loaded: Partial<Packages> = {};

export function loadPackage<Name extends keyof Packages>(name: Name): Packages[Name] {
  return (loaded[name] ??= require(name) as Packages[Name]);
}
