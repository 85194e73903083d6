// Every function of a file that recurses down a list, each once.
import type { File } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { findSelfRecursions, type Recursion } from './list-recursion.ts';
import { findMutualRecursions } from './mutual-recursion.ts';

export const findRecursions = memo((file: File): Recursion[] => {
  const own = findSelfRecursions(file);
  const found = new Set(own.map(({ fn }) => fn));
  return [...own, ...findMutualRecursions(file).filter(({ fn }) => !found.has(fn))];
});
