// The code editor, with its squiggles and quick fixes.
import { isolateHistory } from '@codemirror/commands';
import { javascript } from '@codemirror/lang-javascript';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { Compartment, Transaction } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { basicSetup } from 'codemirror';
import { html, prose } from './dom.ts';
import type { Change, Finding } from './lint/report.ts';
import type { Language } from './state.ts';

const highlighting = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--keyword)' },
  { tag: [tags.literal, tags.null], color: 'var(--literal)' },
  { tag: [tags.typeName, tags.className], color: 'var(--type)' },
  { tag: tags.function(tags.definition(tags.variableName)), color: 'var(--accent)' },
  { tag: tags.comment, color: 'var(--muted)' },
]);

const theme = EditorView.theme({
  '&': { height: '100%', fontSize: '13px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.6' },
  '.cm-gutters, .cm-panels, .cm-tooltip': { background: 'var(--panel)', borderColor: 'var(--line)', color: 'inherit' },
  '.cm-gutters': { color: 'var(--muted)' },
  '.cm-activeLine, .cm-activeLineGutter': { background: 'var(--tint)' },
  '.cm-cursor': { borderColor: 'var(--text)' },
  '.cm-selectionBackground': { background: 'var(--selection) !important' },
  '.cm-panel.cm-panel-lint ul [aria-selected]': {
    background: 'var(--selection) !important',
    color: 'inherit !important',
  },
  '.cm-button, .cm-textfield': { background: 'var(--page)' },
  '.cm-tooltip-lint': { maxWidth: 'min(480px, 90vw)' },
  '.cm-diagnostic': { padding: '8px 10px' },
  '.cm-diagnosticAction': { display: 'block', margin: '6px 0', padding: '3px 8px' },
  '.cm-lintRange-error': {
    backgroundImage: 'none',
    textDecoration: 'underline wavy var(--error)',
    textDecorationSkipInk: 'none',
    textUnderlineOffset: '3px',
  },
});

export class Editor {
  readonly #view: EditorView;
  readonly #language = new Compartment();

  constructor(parent: HTMLElement, onEdit: () => void) {
    this.#view = new EditorView({
      parent,
      extensions: [
        basicSetup,
        lintGutter(),
        theme,
        syntaxHighlighting(highlighting),
        this.#language.of([]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'Code to lint' }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
      ],
    });
  }

  get code(): string {
    return this.#view.state.doc.toString();
  }

  setLanguage(language: Language): void {
    const support = javascript({ typescript: language !== 'js', jsx: language !== 'ts' });
    this.#view.dispatch({ effects: this.#language.reconfigure(support) });
  }

  /** One step of undo brings the old code back. */
  setCode(code: string, { undoable = true } = {}): void {
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert: code },
      annotations: [isolateHistory.of('full'), Transaction.addToHistory.of(undoable)],
    });
  }

  /** A change is only good for the code that it was made for. */
  apply(change: Change, madeFor: string): void {
    if (this.code !== madeFor) return;
    this.#view.dispatch({
      changes: change,
      selection: { anchor: change.from },
      annotations: isolateHistory.of('full'),
    });
    this.#view.focus();
  }

  select({ from, to }: Finding): void {
    const { length } = this.#view.state.doc;
    this.#view.dispatch({
      selection: { anchor: Math.min(from, length), head: Math.min(to, length) },
      scrollIntoView: true,
    });
    this.#view.focus();
  }

  underline(findings: Finding[]): void {
    const { code } = this;
    const diagnostics = findings.map(({ from, to, rule, message, repairs }): Diagnostic => ({
      from,
      to,
      message,
      severity: 'error',
      source: rule,
      renderMessage: () => html('span', {}, prose(message)),
      actions: repairs.map(({ label, change }) => ({
        name: label.replaceAll('`', ''),
        apply: () => this.apply(change, code),
      })),
    }));
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }
}
