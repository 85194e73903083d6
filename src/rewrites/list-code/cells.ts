// Describes code that steps through the cells of the project's own list, by its fields or by its own helpers.
import type { CellTest, Chain, ListCall } from '../../lists/list-type.ts';
import { chainOf, siblingOf } from '../../lists/operations.ts';
import { siblingExport } from '../../moves/bindings.ts';
import { boolean, js, member, stringLiteral, withNegation, type Code, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { isOptional } from '../../syntax/ast.ts';
import { operationCall, subjectOf } from './calls.ts';

export interface Cells {
  first: Piece;
  next: (cell: Piece) => Code;
  /** A condition that holds for a cell, and not for the end of the list. */
  isCell: (cell: Piece) => Code;
  /** Whether that condition gives a boolean, rather than the cell. Its opposite always does. */
  isBoolean: boolean;
  /** Absent where the cells are reached through helpers. */
  chain?: Chain;
}

function cellTest(draft: Draft, test: CellTest, cell: Piece): Code {
  switch (test.kind) {
    case 'nullish':
      return js`${cell}`;
    case 'instance':
      return js`${cell} instanceof ${test.variable ?? siblingExport(draft, test.beside ?? refuse(), test.name)}`;
    case 'sentinel':
      return withNegation(js`${cell} !== ${test.variable}`, js`${cell} === ${test.variable}`);
    case 'tag': {
      const [tag, value] = [
        member(cell, test.key),
        typeof test.value === 'string' ? stringLiteral(test.value) : String(test.value),
      ];
      return withNegation(js`${tag} === ${value}`, js`${tag} !== ${value}`);
    }
  }
}

export function cellsByFields(draft: Draft, call: ListCall): Cells | undefined {
  const chain = isOptional(call.node) || call.list.type === 'Super' ? undefined : chainOf(call);
  return (
    chain && {
      first: chain.path.reduce<Piece>(member, subjectOf(call)),
      next: cell => member(cell, chain.link),
      isCell: cell => cellTest(draft, chain.test, cell),
      isBoolean: chain.test.kind !== 'nullish',
      chain,
    }
  );
}

/** A library's `tail` may give an option, and TypeScript may want a cell for it that the test does not prove. */
function cellsByHelpers(draft: Draft, call: ListCall): Cells | undefined {
  if (draft.isTypeScript || call.type.fields.length === 0 || isOptional(call.node)) return undefined;
  const [tail, test] = [siblingOf(call, 'tail'), siblingOf(call, 'isEmpty') ?? siblingOf(call, 'isNonEmpty')];
  if (!tail || !test || tail.linear || test.linear || tail.style === 'closure') return undefined;
  return {
    first: call.list,
    next: cell => operationCall(draft, call, tail, cell),
    isCell: cell => boolean(operationCall(draft, call, test, cell), test.role === 'isNonEmpty'),
    isBoolean: true,
  };
}

export function cellsOf(draft: Draft, call: ListCall): Cells | undefined {
  return cellsByHelpers(draft, call) ?? cellsByFields(draft, call);
}
