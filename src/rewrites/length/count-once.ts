// Counts a list once, before the loop.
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

/** The counts are all the same expression, in one repetition. */
export function countOnce(draft: Draft, counts: readonly RepeatedLength[]): void {
  const { call, region, count } = counts[0]!;
  const { list, type, operation } = call;
  if (!region || isOptional(count)) refuse();
  const uses = counts.map(each => each.count);
  const statement = evaluateOnce(draft, { source: list, uses, region: region.node, list: { type } });
  if (type.lazy || !operation.isExact)
    draft.provided(`${quoted(count, 'the count')} always gives the same, and has no side effects`);
  const words = /^size$/i.test(operation.name) ? ['size', 'count'] : ['length', 'count'];
  const owner = operation.style === 'closure' ? undefined : wordFor(list);
  const wishes = [...(owner ? [] : words), ...words.map(word => camelCase(owner ?? 'list', word))];
  const name = declareName(draft, statement, ...wishes);
  addBefore(draft, statement, [declaration('const', name, count)]);
  for (const use of uses) replace(draft, use, name);
}
