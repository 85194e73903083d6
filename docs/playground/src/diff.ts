// The lines that --fix changes.
import { byId, html, prose } from './dom.ts';
import type { Report } from './lint/report.ts';

const TAGS: Record<string, 'ins' | 'del' | undefined> = { '+': 'ins', '-': 'del' };

function lineOf(line: string): HTMLElement {
  const mark = line.charAt(0);
  return html(TAGS[mark] ?? 'span', {}, [`${mark} ${line.slice(1)}`]);
}

export function showDiff({ hunks, findings }: Report): void {
  const reason = findings.some(({ repairs }) => repairs.length > 0)
    ? 'Nothing. A suggestion has a condition for you to check, so `--fix` leaves it to you.'
    : 'Nothing.';
  const parts = hunks.map(lines => html('pre', {}, lines.map(lineOf)));
  byId('diff').replaceChildren(
    html('div', {}, parts.length > 0 ? parts : [html('p', { class: 'hint' }, prose(reason))]),
  );
  byId<HTMLButtonElement>('fix-all').disabled = parts.length === 0;
}
