// The values with which a list's operations are tried out.
import type { FunctionNode } from '../../syntax/ast.ts';
import type { Variable } from '../../syntax/scope.ts';
import type { Maker } from '../../values/makers.ts';

/** A value that the trial knows nothing about. An element of the list also knows its place. */
export class Opaque {
  constructor(readonly element?: { position: number; field: string }) {}
}

export class Instance {
  readonly fields = new Map<string, Value>();
  /** Set on the objects that the trial supplies, as opposed to those that the code makes. */
  given?: { position?: number; isEnd?: boolean; isForeign?: boolean };
  /** Set on an object that outlives the operation without being part of the list. */
  isShared = false;
  isFrozen = false;
  /** Set on a supplied cell that stands for an array of two. */
  isPair = false;

  constructor(readonly maker?: Maker) {}
}

export interface Environment {
  /** Whether it was made for a constant, so that a closure keeps it from one operation to the next. */
  isEarlier?: boolean;
  variables: Map<Variable, Value>;
  self: Value;
  outer?: Environment;
  yielded?: Value[];
}

export class Closure {
  constructor(
    readonly fn: FunctionNode,
    readonly environment?: Environment,
  ) {}
}

export type Value = string | number | boolean | null | undefined | Opaque | Instance | Closure | Value[];

/** What happened during one trial. */
export interface Trace {
  /** How often a link was followed. */
  steps: number;
  /** Whether the outcome rests on something that the trial had to guess. */
  isGuessed: boolean;
  /** The fields of the given objects that were read, and whether any was written. */
  reads: Set<string>;
  hasWritten: boolean;
  /** Whether the end of the list was recognised by identity rather than by its contents. */
  usesIdentity: boolean;
  /** Whether the new element met a number, which shows that it is really a position. */
  countsElement: boolean;
  /** What generators have yielded. A trial keeps that in an array, which the real code does not get. */
  generated: Value[];
}

/** One trial under way. */
export interface Run {
  /** Whether it works out a constant from outside the operation. */
  isEarlier?: boolean;
  links: readonly string[];
  isEnd(value: Value): boolean;
  /** Which way to go where a condition is unknown. */
  guess: boolean;
  /** The outer variables that belong to the model: the one that holds the list, and the one that names its end. */
  state: Map<Variable, Value>;
  trace: Trace;
  fuel: number;
  calls: number;
  nesting: number;
}

/** Stands in for something that the trial cannot work out. */
export function guessed(run: Run): Opaque {
  run.trace.isGuessed = true;
  return new Opaque();
}

export function isTruthy(run: Run, value: Value): boolean {
  if (!(value instanceof Opaque)) return Boolean(value);
  guessed(run);
  return run.guess;
}

/** Ends a trial: the code threw, ran too long, or used syntax that trials do not cover. */
export class Halt extends Error {}

// Made once, because capturing a stack costs more than a whole trial.
export const THREW = new Halt('the code threw');
export const STUCK = new Halt('the trial cannot go on');

export function guessedAs(run: Run, value: Value): Value {
  guessed(run);
  return value;
}
