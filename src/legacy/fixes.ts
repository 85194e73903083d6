// Turns edits into the single replacements that a host applies.
import { Edit, inOrder, overlap, type Change } from './edit.ts';
import { importChanges } from './import-changes.ts';

export interface Fix {
  range: [number, number];
  text: string;
  leftUnused?: string;
}

export function fixOf(edits: readonly Edit[]): Fix {
  const first = edits[0]!;
  const own = edits.flatMap(edit => edit.changes).sort(inOrder);
  const imports = importChanges(
    first,
    own,
    edits.flatMap(edit => edit.imports),
  );
  const changes = [...imports.changes, ...own].sort(inOrder);
  const start = changes[0]!.range[0];
  let [text, position] = ['', start];
  for (const change of changes) {
    text += first.file.text.slice(position, Math.max(position, change.range[0])) + change.text;
    position = Math.max(position, change.range[1]);
  }
  return { range: [start, position], text, leftUnused: imports.leftUnused };
}

/** The edits, without any that touches text which an earlier one changes. */
function compatible(edits: readonly Edit[]): Edit[] {
  const changes = edits
    .flatMap(edit => edit.changes.map((change): Change & { edit: Edit } => ({ ...change, edit })))
    .sort(inOrder);
  const dropped = new Set<Edit>();
  let last: (typeof changes)[number] | undefined;
  for (const change of changes) {
    if (dropped.has(change.edit)) continue;
    if (last && overlap([last, change])) dropped.add(change.edit);
    else last = change;
  }
  return edits.filter(edit => !dropped.has(edit));
}

/**
 * The fix for each autofix. A host applies only one of several fixes whose spans overlap, and stops after ten passes,
 * so edits that share an import or a run of declarations are joined into one fix.
 */
export function joinFixes(fixes: ReadonlyMap<Edit, Fix>): Map<Edit, Fix> {
  const groups: { edits: Edit[]; end: number }[] = [];
  for (const [edit, { range }] of [...fixes].sort(([, a], [, b]) => a.range[0] - b.range[0])) {
    const group = groups.at(-1);
    if (group && range[0] <= group.end) {
      group.edits.push(edit);
      group.end = Math.max(group.end, range[1]);
    } else groups.push({ edits: [edit], end: range[1] });
  }
  const joined = new Map(fixes);
  for (const group of groups) {
    const edits = compatible(group.edits);
    if (edits.length < 2) continue;
    let fix = fixOf(edits);
    if (fix.leftUnused !== undefined) {
      // The edit that would drop the last use waits for the next pass, where it becomes a suggestion.
      edits.pop();
      fix = fixOf(edits);
    }
    if (fix.leftUnused === undefined) for (const edit of edits) joined.set(edit, fix);
  }
  return joined;
}
