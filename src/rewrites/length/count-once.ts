// Counts a list once, before the loop.
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { type ListCall } from '../../lists/list-type.ts';
import { addBefore } from '../../moves/add-statement.ts';
import { declareName } from '../../moves/bindings.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { evaluateOnce } from '../../moves/evaluate.ts';
import { replace } from '../../moves/replace.ts';
import { declaration } from '../../moves/statement-code.ts';
import type { RepeatedLength } from '../../patterns/counts/repeated-length.ts';
import { isOptional } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { camelCase, wordFor } from '../../syntax/names.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { type Variant } from '../../values/shape.ts';

/** Whether a list that is null or undefined is simply an empty one to the count. */
function takesItsEnd({ list, type, node, operation }: ListCall): boolean {
  const { path, test } = (operation.style === 'function' && type.chainAt?.(node)) || {};
  if (test?.kind !== 'nullish' || path!.length > 0) return false;
  const missing = shapeOf(list).filter(({ kind }) => kind === 'nullish');
  const isEnd = ({ literal }: Variant) => test.ends.includes(literal === null ? null : undefined);
  return missing.length > 0 && missing.every(isEnd) && (test.ends.includes(undefined) || !mayBeAbsent(list));
}

/** The counts are all the same expression, in one repetition. */
export function countOnce(draft: Draft, counts: readonly RepeatedLength[]): void {
  const { call, region, count } = counts[0]!;
  const { list, type, operation } = call;
  if (!region || isOptional(count)) refuse();
  const uses = counts.map(each => each.count);
  const statement = evaluateOnce(draft, {
    source: list,
    uses,
    region: region.node,
    list: { type },
    takesMissing: takesItsEnd(call),
  });
  if (type.lazy || !operation.isExact)
    draft.provided(`${quoted(count, 'the count')} always gives the same, and has no side effects`);
  const words = /^size$/i.test(operation.name) ? ['size', 'count'] : ['length', 'count'];
  const owner = operation.style === 'closure' ? undefined : wordFor(list);
  const wishes = [...(owner ? [] : words), ...words.map(word => camelCase(owner ?? 'list', word))];
  const name = declareName(draft, statement, ...wishes);
  addBefore(draft, statement, [declaration('const', name, count)]);
  for (const use of uses) replace(draft, use, name);
}
