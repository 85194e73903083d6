// Runs a program, and records everything that a caller could observe.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { inspect } from 'node:util';
import { compileFunction } from 'node:vm';
import ts from 'typescript';
import { FIXTURES } from './project.ts';

const requirePackage = createRequire(import.meta.url);
const fixtures = new Map();

function requireFrom(name) {
  if (!name.startsWith('.')) return requirePackage(name);
  if (!fixtures.has(name)) fixtures.set(name, load(fs.readFileSync(path.join(FIXTURES, name), 'utf8')));
  return fixtures.get(name);
}

const toCommonJs = code =>
  ts.transpile(code, { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.CommonJS, esModuleInterop: true });

export function load(code, trace = value => value, compile = toCommonJs) {
  const module = { exports: {} };
  compileFunction(compile(code), ['module', 'exports', 'require', 'trace', 'console'])(
    module,
    module.exports,
    requireFrom,
    trace,
    {
      log: trace,
    },
  );
  return module.exports;
}

const show = value =>
  inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity });

/** A function that gives the outcome of the program's `run`. Each traced value is shown as it was, and as it ends up. */
export function observer(code, compile) {
  let log = [];
  const { run } = load(
    code,
    value => {
      log.push([show(value), value]);
      return value;
    },
    compile,
  );
  return async input => {
    log = [];
    const argument = [...input];
    let outcome;
    try {
      outcome = { value: await run(argument) };
    } catch (error) {
      outcome = { threw: error.name };
    }
    return show({ ...outcome, log, argument });
  };
}
