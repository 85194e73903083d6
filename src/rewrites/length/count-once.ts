// Counts a list once, before the loop.
import { listStaysUnchanged } from '../../flow/stability.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import { hoistingPoint, unchangedCondition } from '../../legacy/hoist.ts';
import type { RepeatedLength } from '../../patterns/counts/repeated-length.ts';
import { isOptional } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { camelCase, wordFor } from '../../syntax/names.ts';

/** The counts are all the same call, in one repetition. */
export function countOnce(edit: Edit, counts: readonly RepeatedLength[]): void {
  const { call, region, count: node } = counts[0]!;
  const { list, type, operation } = call;
  if (isOptional(node)) refuse();
  const statement = hoistingPoint(
    edit,
    region ?? refuse(),
    list,
    counts.map(count => count.count),
  );
  if (!listStaysUnchanged(list, type, statement)) edit.provided(unchangedCondition(list));
  if (type.lazy || !operation.isExact)
    edit.provided(`counting \`${labelOf(list)}\` gives the same each time, and has no effect`);
  const name = edit.declareName(
    statement,
    camelCase(wordFor(list) ?? 'list', /^size$/i.test(operation.name) ? 'size' : 'length'),
  );
  edit.surround(statement, [edit.statement(`${edit.const} ${name} = ${edit.text(node)}`)]);
  for (const count of counts) edit.replace(count.count, name);
}
