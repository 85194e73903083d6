// Turns repairs into the single replacements that a host applies.
import { joined, overlap, type Change } from '../../text/edit.ts';
import { inOrder, type Splice } from '../../text/printer.ts';
import { declarationChanges } from './declarations.ts';
import type { Repair } from './repair.ts';

export interface Fix {
  range: [number, number];
  text: string;
  loss?: string;
}

const isEmpty = ({ range, text }: Splice) => range[0] === range[1] && text === '';

export function fixOf(repairs: readonly Repair[]): Fix {
  const { file } = repairs[0]!.draft;
  const own = repairs.flatMap(repair => repair.changes);
  const { changes: around, loss } = declarationChanges(repairs);
  const isFree = (change: Change) =>
    isEmpty(change) || !own.some(({ range }) => range[0] < change.range[1] && change.range[0] < range[1]);
  // New statements in front of a declaration come before the change to its keyword.
  const changes = [...own, ...around.filter(isFree)].sort(inOrder);
  const range: [number, number] = [
    changes[0]!.range[0],
    changes.reduce((end, change) => Math.max(end, change.range[1]), 0),
  ];
  return { range, text: joined(file.text, changes, range), loss };
}

/** The repairs, without any that touches text which an earlier one changes. */
function compatible(repairs: readonly Repair[]): Repair[] {
  const changes = repairs.flatMap(repair => repair.changes.map(change => ({ ...change, repair }))).sort(inOrder);
  const dropped = new Set<Repair>();
  let last: (typeof changes)[number] | undefined;
  for (const change of changes) {
    if (dropped.has(change.repair)) continue;
    if (last && overlap([last, change])) dropped.add(change.repair);
    else last = change;
  }
  return repairs.filter(repair => !dropped.has(repair));
}

/**
 * The fix for each autofix. A host applies only one of several fixes whose spans overlap, and stops after ten passes,
 * so repairs that share an import or a run of declarations are joined into one fix.
 */
export function joinFixes(fixes: ReadonlyMap<Repair, Fix>): Map<Repair, Fix> {
  const groups: { repairs: Repair[]; end: number }[] = [];
  for (const [repair, { range }] of [...fixes].sort(([, a], [, b]) => a.range[0] - b.range[0])) {
    const group = groups.at(-1);
    if (group && range[0] <= group.end) {
      group.repairs.push(repair);
      group.end = Math.max(group.end, range[1]);
    } else groups.push({ repairs: [repair], end: range[1] });
  }
  const result = new Map(fixes);
  for (const group of groups) {
    const repairs = compatible(group.repairs);
    if (repairs.length < 2) continue;
    let fix = fixOf(repairs);
    if (fix.loss !== undefined) {
      // The repair that would drop the last use waits for the next pass, where it becomes a suggestion.
      repairs.pop();
      fix = fixOf(repairs);
    }
    if (fix.loss === undefined) for (const repair of repairs) result.set(repair, fix);
  }
  return result;
}
