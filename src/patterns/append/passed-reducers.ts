// A function that appends by copying or walking, given by name to a fold: `items.reduce(append, nil)`.
import { callbackLoopOf, type CallbackLoop } from '../../flow/callback-loops.ts';
import type { Collection, Part } from '../../flow/parts.ts';
import { isShort } from '../../flow/sizes.ts';
import { helperNamedBy } from '../../lists/calls.ts';
import { listFunctionOf } from '../../lists/operations.ts';
import { importOf } from '../../project/imports.ts';
import { bindingOf, isFunction, soleResult, unwrap, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import type { File } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { FOLDS } from '../../values/built-ins.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { copyAt } from './copies.ts';
import { guessedCopyAt } from './guessed-copies.ts';

export type ListFunction = NonNullable<ReturnType<typeof listFunctionOf>>;

export type PassedReducer = { node: Node; fold: CallbackLoop } & (
  { list: ListFunction } | { list?: never; collection: Collection }
);

/** What a function of another file copies, if it gives its first parameter with something added. */
function copiedBy(fn: FunctionNode): Collection | undefined {
  const result = soleResult(fn);
  const copy = result && (copyAt(unwrap(result)) ?? guessedCopyAt(unwrap(result)));
  const isOld = ({ kind, node }: Part) =>
    kind === 'items' && fn.params[0] !== undefined && isSame(node, bindingOf(fn.params[0]));
  const addsKey = ({ node }: Part) => node.type === 'Property' && node.computed;
  const grows = copy && copy.parts.length > 1 && (copy.collection !== 'object' || copy.parts.some(addsKey));
  return grows && copy.parts.some(isOld) ? copy.collection : undefined;
}

function passedReducerAt(node: Node): PassedReducer | undefined {
  const fold = callbackLoopOf(node);
  if (!fold || !FOLDS.has(fold.method) || (fold.source && isShort(fold.source))) return undefined;
  const helper = helperNamedBy(node);
  if (helper) {
    const isJoining = /^(?:concat|flatConcat|append)$/.test(helper.does) && (helper.order?.[0] ?? 0) === 0;
    return isJoining && !(fold.seed && is(shapeOf(fold.seed), 'string'))
      ? { node, fold, collection: 'array' }
      : undefined;
  }
  const list = listFunctionOf(node);
  if (list) {
    const { role, linear, list: position } = list.operation;
    return linear && /^append/.test(role) && position !== 'last' ? { node, fold, list } : undefined;
  }
  // A reducer of this file is reported at its copy.
  const fn = importOf(node) ? functionOf(node) : undefined;
  const collection = fn && copiedBy(fn);
  return collection && { node, fold, collection };
}

export function findPassedReducers(file: File): PassedReducer[] {
  return callsNamed(file, ['reduce', 'reduceRight', 'foldl', 'foldLeft', 'fold_left']).flatMap(call =>
    call.arguments.some(isFunction)
      ? []
      : call.arguments
          .slice(0, 2)
          .filter(isPath)
          .flatMap(argument => passedReducerAt(argument) ?? []),
  );
}
