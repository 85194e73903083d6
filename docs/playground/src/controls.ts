// The menus and settings above the editor.
import { byId, html } from './dom.ts';
import type { Language, State } from './state.ts';

export type Choices = Omit<State, 'code'>;

/** The files in ../examples, which the build writes in. */
declare const EXAMPLES: { rule: string; language: Language; code: string }[];

const example = byId<HTMLSelectElement>('example');
const language = byId<HTMLSelectElement>('language');
const preset = byId<HTMLSelectElement>('preset');
const assumeArrays = byId<HTMLInputElement>('assumeArrays');
const assumePlainKeys = byId<HTMLInputElement>('assumePlainKeys');
const lists = byId<HTMLTextAreaElement>('lists');

export function exampleOf(name: string): State {
  const { code, language } = EXAMPLES.find(({ rule }) => rule === name)!;
  return { code, language, preset: 'strict', assumeArrays: false, assumePlainKeys: false, lists: '' };
}

export function readChoices(): Choices {
  return {
    language: language.value as Language,
    preset: preset.value as Choices['preset'],
    assumeArrays: assumeArrays.checked,
    assumePlainKeys: assumePlainKeys.checked,
    lists: lists.value,
  };
}

export function showChoices(choices: Choices): void {
  language.value = choices.language;
  preset.value = choices.preset;
  assumeArrays.checked = choices.assumeArrays;
  assumePlainKeys.checked = choices.assumePlainKeys;
  lists.value = choices.lists;
  if (choices.assumeArrays || choices.assumePlainKeys || choices.lists)
    byId<HTMLDetailsElement>('settings').open = true;
}

/** Once an example is edited the menu stops naming it, so that it can be chosen again. */
export function showExampleName(code: string): void {
  example.value = EXAMPLES.find(each => each.code === code)?.rule ?? '';
}

export function connectControls(onChange: () => void, onExample: (state: State) => void): void {
  example.append(html('option', { value: '', disabled: '' }, ['Your code']));
  for (const { rule } of EXAMPLES) example.append(html('option', {}, [rule]));
  example.addEventListener('change', () => onExample(exampleOf(example.value)));
  for (const control of [language, preset, assumeArrays, assumePlainKeys, lists])
    control.addEventListener('input', onChange);
}
