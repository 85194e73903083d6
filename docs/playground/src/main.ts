// Connects the parts of the page: each change is linted, shown, and kept in the address.
import { connectControls, exampleOf, readChoices, showChoices, showExampleName } from './controls.ts';
import { showDiff } from './diff.ts';
import { byId } from './dom.ts';
import { Editor } from './editor.ts';
import { showFindings } from './findings.ts';
import { startLinter } from './lint/client.ts';
import type { Report } from './lint/report.ts';
import { fromFragment, toFragment, type State } from './state.ts';
import { TimingPanel } from './timing/panel.ts';

const TYPING_PAUSE = 200;

const editor = new Editor(byId('editor'), onChange);
const timing = new TimingPanel();
const lint = startLinter(show);
let pause: number | undefined;
let shown: Report | undefined;

const currentState = (): State => ({ ...readChoices(), code: editor.code });

function notify(text: string): void {
  byId('notice').textContent = text;
}

async function updateAddress(): Promise<void> {
  history.replaceState(null, '', await toFragment(currentState()));
}

function onChange(): void {
  shown = undefined;
  notify('');
  timing.reset();
  byId('results').ariaBusy = 'true';
  clearTimeout(pause);
  pause = window.setTimeout(() => {
    showExampleName(editor.code);
    lint(currentState());
    void updateAddress();
  }, TYPING_PAUSE);
}

function show(report: Report, linted: State): void {
  if (JSON.stringify(linted) !== JSON.stringify(currentState())) return;
  shown = report;
  editor.underline(report.findings);
  showFindings(report, editor);
  showDiff(report);
  timing.offer(report.programs);
  byId('results').ariaBusy = 'false';
}

function onChoice(): void {
  editor.setLanguage(readChoices().language);
  onChange();
}

function load(state: State): void {
  showChoices(state);
  editor.setCode(state.code, { undoable: editor.code !== '' });
  showExampleName(state.code);
  onChoice();
}

async function openAddress(): Promise<void> {
  const isLink = location.hash.length > 1;
  const state = isLink ? await fromFragment(location.hash) : undefined;
  if (state || editor.code === '') load(state ?? exampleOf('no-quadratic-append'));
  if (isLink && !state) notify('This link is damaged or cut short, so its code could not be read.');
}

async function share(): Promise<void> {
  await updateAddress();
  try {
    await navigator.clipboard.writeText(location.href);
    notify('Copied. The link holds the code and the settings.');
  } catch {
    notify('Copy the link from the address bar: it holds the code and the settings.');
  }
}

connectControls(onChoice, load);
byId('share').addEventListener('click', () => void share());
byId('fix-all').addEventListener('click', () => {
  if (shown) editor.apply({ from: 0, to: shown.code.length, insert: shown.fixed }, shown.code);
});
window.addEventListener('hashchange', () => void openAddress());
void openAddress();
