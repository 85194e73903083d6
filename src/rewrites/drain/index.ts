// Chooses the repair for the drains of one array.
import { isInIteration } from '../../flow/repetition.ts';
import { statementOf } from '../../flow/boundaries.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import type { Drain } from '../../patterns/drain/index.ts';
import { variableOf } from '../../syntax/scope.ts';
import { stopShifting } from './shifting.ts';
import { stopSlicing } from './slicing.ts';

export function drainByCursor(edit: Edit, drains: readonly Drain[]): void {
  const {
    array,
    kind,
    region: { node: region },
  } = drains[0]!;
  const variable = variableOf(array) ?? refuse();
  if (
    drains.some(drain => (drain.kind === 'slice') !== (kind === 'slice')) ||
    isInIteration(drains[0]!.region, variable.identifiers[0]!)
  )
    refuse();
  const draining = {
    edit,
    drains,
    variable,
    region,
    place: { root: variable, path: [] },
    statement: statementOf(region) ?? refuse(),
  };
  if (kind === 'slice') stopSlicing(draining);
  else stopShifting(draining);
}
