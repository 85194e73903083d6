// Calls and functions by the names that they are written with. Nothing here asks the scope, so it is cheap enough to
// run over every file, and the slower analyses see only what it picks out.
import type { Call, FunctionNode, Node } from './ast.ts';
import type { File } from './file.ts';
import { surveyOf } from './survey.ts';
import { functionAround } from './tree.ts';

const NO_CALLS: readonly Call[] = [];

/** The calls of each name are in source order. */
export function callsNamed(file: File, names: Iterable<string>): readonly Call[] {
  const { callsByName } = surveyOf(file);
  const lists: Call[][] = [];
  for (const name of names) {
    const calls = callsByName.get(name);
    if (calls) lists.push(calls);
  }
  return lists.length > 1 ? lists.flat() : (lists[0] ?? NO_CALLS);
}

/** The functions that make these calls, each once. */
export function callersOf(calls: readonly Node[]): FunctionNode[] {
  return [...new Set(calls.flatMap(call => functionAround(call) ?? []))];
}
