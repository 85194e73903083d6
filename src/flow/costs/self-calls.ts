// The calls by which a function runs itself, directly or as the callback of an iteration.
import { isNamed, type Call, type FunctionNode } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { writtenName } from '../../syntax/function-names.ts';
import { memo } from '../../syntax/memo.ts';
import { byPosition, itself, within } from '../../syntax/tree.ts';
import { ITERATORS } from '../../values/built-ins.ts';
import { namesItself } from '../call-graph.ts';

const passedByName = memo((file: File) =>
  callsNamed(file, ITERATORS)
    .filter(call => call.arguments[0]?.type === 'Identifier')
    .sort(byPosition),
);

export const selfCallsOf = memo((fn: FunctionNode): Call[] => {
  const [file, name] = [fileOf(fn), writtenName(fn)];
  if (name === undefined) return [];
  return [
    ...within(callsNamed(file, [name]), fn, itself).filter(call => namesItself(call, fn)),
    ...within(passedByName(file), fn, itself).filter(call => isNamed(call.arguments[0], name)),
  ];
});
