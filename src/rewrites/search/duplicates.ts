// A `filter` that keeps each first occurrence gets a Set.
import { repetitionsAround } from '../../flow/repetition.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import type { Search } from '../../patterns/search/lookups.ts';
import { isFunction, isOptional, methodCall, type Call } from '../../syntax/ast.ts';
import { labelOf } from '../../syntax/file.ts';
import { contains, functionAround, statementAround } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe } from '../../values/shape.ts';
import { checkKeys, mustHideNaN } from './keys.ts';

export function removeDuplicates(edit: Edit, search: Search, filter: Call): void {
  const { repeated } = search.region;
  const source = methodCall(filter)!.receiver;
  const statement = statementAround(filter);
  if (!isFunction(repeated) || isOptional(filter) || functionAround(statement) !== functionAround(filter)) refuse();
  if (!is(shapeOf(source), 'array')) edit.provided(`\`${labelOf(source)}\` is an array`);
  // A Set would turn -0 into 0, so only other elements go through one.
  if (!search.key && !mayBe(elementOf(shapeOf(source)), 'number')) {
    edit.replace(filter, `[...new Set(${edit.operand(source)})]`);
    return;
  }
  // The Set must be new each time that the filter runs.
  if (repetitionsAround(filter).some(({ node }) => contains(statement, node))) refuse();
  checkKeys(edit, { ...search, array: source }, repeated.body);
  const seen = edit.declareName(statement, 'seen');
  const key = edit.text(search.needle);
  // NaN equals nothing, so no NaN is its own first occurrence.
  edit.surround(statement, [
    edit.statement(
      `const ${seen} = new Set${edit.isTypeScript && mustHideNaN(search) ? '<unknown>' : ''}(${mustHideNaN(search) ? '[NaN]' : ''})`,
    ),
  ]);
  const body = [
    edit.compound(`if (${seen}.has(${key}))`, [edit.statement('return false')]),
    edit.statement(`${seen}.add(${key})`),
    edit.statement('return true'),
  ];
  edit.replace(repeated, edit.arrow([edit.text(repeated.params[0]!)], edit.block(body)));
}
