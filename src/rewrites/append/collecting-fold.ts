// A fold that never looks at what it has collected, and so is really a `map`, a `flatMap` or a `filter`.
import { usesArguments } from '../../flow/arguments.ts';
import { changesNothing, effectsOf } from '../../flow/effects.ts';
import { isFresh } from '../../flow/freshness.ts';
import { isReducer } from '../../flow/place.ts';
import { foldsOf } from '../../flow/repetition.ts';
import { staysUnchanged } from '../../flow/stability.ts';
import { canComplete } from '../../flow/tail-position.ts';
import { Edit } from '../../legacy/edit.ts';
import type { Substitutes } from '../../legacy/printer.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { syntaxYear } from '../../project/target.ts';
import {
  annotationOf,
  castOf,
  isEmptyLiteral,
  isNamed,
  isOptional,
  soleResult,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { commentsIn } from '../../syntax/comments.ts';
import { fileOf } from '../../syntax/file.ts';
import { isPath } from '../../syntax/same.ts';
import { isReassigned, readsIn, readsOf, variableOf } from '../../syntax/scope.ts';
import { descendants, resultsOf } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';

export interface Collecting {
  call: Call;
  source: Node;
  reducer: FunctionNode;
  /** The type that the code states for the accumulator. */
  type: Node | undefined;
  /** The results that hand the accumulator on as it is. */
  skips: Node[];
  /** Whether the iterations cannot shorten the source. If they did, `map` would leave holes. */
  keepsSource: boolean;
}

/** The expressions that a function may return, with conditionals taken apart. */
function branchesOf(fn: FunctionNode): (Node | null)[] {
  const branches: (Node | null)[] = [];
  const pending = [...resultsOf(fn)];
  for (let result = pending.pop(); result !== undefined; result = pending.pop()) {
    if (result?.type === 'ConditionalExpression') pending.push(result.consequent, result.alternate);
    else branches.push(result);
  }
  return branches;
}

function canBeArrow(fn: FunctionNode): boolean {
  if (fn.async || fn.generator || syntaxYear(fileOf(fn)) < 2015) return false;
  const isOwn = (node: Node) => node.type === 'ThisExpression' || node.type === 'MetaProperty';
  return fn.type === 'ArrowFunctionExpression' || (!fn.id && !usesArguments(fn) && !descendants(fn).some(isOwn));
}

/** The sites are all of one accumulator. The fold must run over an array, from an empty seed. */
export function collectingFoldOf(sites: readonly CopySite[]): Collecting | undefined {
  const { place } = sites[0]!;
  const reducer = place.root;
  if (!isReducer(reducer) || !canBeArrow(reducer)) return undefined;
  const { call, source, seed, method, isBuiltIn, callback } = foldsOf(reducer)[0]!;
  const [accumulator] = reducer.params;
  if (!source || !seed || !isBuiltIn || method !== 'reduce' || callback !== reducer || isOptional(call))
    return undefined;
  if (accumulator?.type !== 'Identifier' || reducer.params.length > 3 || reducer.params.at(-1)?.type === 'RestElement')
    return undefined;
  const variable = variableOf(accumulator)!;
  const branches = branchesOf(reducer);
  const skips = branches.filter(
    (branch): branch is Node => isNamed(branch, accumulator.name) && variableOf(branch) === variable,
  );
  const isCollecting =
    sites.every(({ node, base }) => branches.includes(node) && base.type === 'Identifier') &&
    branches.length === sites.length + skips.length &&
    readsOf(variable).length === branches.length &&
    sites.every(({ base }) => variableOf(base) === variable) &&
    !isReassigned(variable) &&
    (reducer.body.type !== 'BlockStatement' || !canComplete(reducer.body));
  if (!isCollecting || !isEmptyLiteral(seed) || !is(shapeOf(source), 'array') || reducer.typeParameters)
    return undefined;
  const type = call.typeArguments?.params[0] ?? annotationOf(accumulator) ?? castOf(seed);
  const keepsSource =
    (!isPath(source) && isFresh(source)) ||
    changesNothing(effectsOf(reducer.body)) ||
    staysUnchanged(source, reducer.body);
  return { call, source, reducer, type, skips, keepsSource };
}

/** A callback over the fold's elements. It takes the reducer's parameters up to the last that `used` needs. */
export function callbackFor(edit: Edit, { reducer }: Collecting, body: string, used: Node): string {
  const isUsed = (parameter: Node) => {
    const variable = variableOf(parameter);
    return !variable || readsIn(variable, used).length > 0;
  };
  const parameters = reducer.params.slice(1);
  return edit.arrow(
    parameters.slice(0, parameters.findLastIndex(isUsed) + 1).map(parameter => edit.text(parameter)),
    body,
  );
}

/** The reducer without its accumulator, and with other results. */
export function mapperFor(edit: Edit, fold: Collecting, results: Substitutes): string {
  const { reducer } = fold;
  const body = (commentsIn(edit.file, reducer.body).length === 0 ? soleResult(reducer) : undefined) ?? reducer.body;
  const text = edit.text(body, results);
  return callbackFor(edit, fold, body.type === 'ConditionalExpression' ? `(${text})` : text, body);
}

/** Replaces `reduce(…)` and leaves what comes before the dot as it is. */
export function replaceMethod(edit: Edit, { call }: Collecting, text: string): void {
  const { property } = unwrap(call.callee) as Of<'MemberExpression'>;
  edit.replaceRange([property.range[0], call.range[1]], text, call);
}
