// The list of findings, each with its fix or suggestions.
import { button, byId, html, prose } from './dom.ts';
import type { Editor } from './editor.ts';
import type { Finding, Report } from './lint/report.ts';

const SHOWN = 200;

function itemOf(finding: Finding, code: string, editor: Editor): HTMLElement {
  const { line, column, rule, fatal, message, repairs } = finding;
  const place = `${line}:${column} ${rule ?? (fatal ? 'syntax error' : 'ESLint')}`;
  return html('li', { class: fatal ? 'fatal' : '' }, [
    button({ class: 'place', title: 'Show in the code' }, [place], () => editor.select(finding)),
    html('p', {}, prose(message)),
    ...repairs.map(({ label, change }) => button({ class: 'repair' }, prose(label), () => editor.apply(change, code))),
  ]);
}

function summaryOf({ findings, failure }: Report): string {
  if (failure !== undefined) return 'Could not lint';
  if (findings.some(({ fatal }) => fatal)) return 'The code does not parse';
  if (findings.length === 0) return 'Nothing to report';
  if (findings.length > SHOWN) return `The first ${SHOWN} of ${findings.length} findings`;
  return findings.length === 1 ? '1 finding' : `${findings.length} findings`;
}

export function showFindings(report: Report, editor: Editor): void {
  const { code, findings, failure } = report;
  const items = findings.slice(0, SHOWN).map(finding => itemOf(finding, code, editor));
  if (failure !== undefined) items.push(html('li', { class: 'fatal' }, [html('p', {}, prose(failure))]));
  byId('summary').textContent = summaryOf(report);
  byId('findings').replaceChildren(...items);
}
