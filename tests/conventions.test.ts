// Files as people save them give the same findings as the clean file, and a fix keeps their conventions.
import { describe, expect, it } from 'vitest';
import { CASES } from './support/cases.ts';
import { lint } from './support/lint.ts';
import { createProject } from './support/project.ts';

const hasNoInlineSemicolons = code =>
  !/;[^\n]/.test(code.replace(/for \((?!const \w+ of)[^;\n]*;[^;\n]*;/g, '')) && !/^\s*[[(]/m.test(code);
const VARIANTS = {
  CRLF: [code => code.replaceAll('\n', '\r\n')],
  'a byte-order mark': [code => `\uFEFF${code}`],
  tabs: [code => code.replace(/^(?: {2})+/gm, spaces => '\t'.repeat(spaces.length / 2))],
  'four spaces': [code => code.replace(/^ +/gm, spaces => spaces + spaces)],
  'no semicolons': [
    code => code.replace(/;(?= *(?:\/\/.*)?$)/gm, '').replace(/^(\s*)([(`])/gm, '$1;$2'),
    hasNoInlineSemicolons,
  ],
  'double quotes': [code => code.replaceAll("'", '"'), code => code.includes("'")],
  'non-ASCII names': [code => code.replace(/\b(x|acc)\b/g, '$1é𐐷')],
  'no final newline': [code => code.trimEnd()],
};

// Where a line is wrapped depends on its indentation, so the cases have short lines.
const FIXED = CASES.filter(
  ({ verdict, modes, code }) => verdict === 'fix' && modes[0] !== 'typed' && !/.{90}/.test(code),
);
const SAMPLE_SIZE = 30;

describe.each(Object.keys(VARIANTS))('%s', name => {
  const [saved, applies = () => true] = VARIANTS[name];

  it('changes neither the findings nor the fixes', () => {
    const fitting = FIXED.filter(({ code }) => applies(code));
    const cases = fitting.filter((_, index) => index % Math.ceil(fitting.length / SAMPLE_SIZE) === 0);
    expect(cases.length).toBeGreaterThan(10);
    // Whether a statement needs braces depends on its width, and which names are free on those that are taken.
    const outline = code => (name === 'non-ASCII names' ? code.replace(/[\s{}]|[\p{ID_Continue}$]+/gu, '') : code);
    for (const {
      code,
      modes: [mode],
      settings,
    } of cases) {
      const options = { mode, settings };
      const clean = lint(code, options);
      const { messages, output } = lint(saved(code), options);
      expect
        .soft(messages.map(({ ruleId, line }) => [ruleId, line]))
        .toEqual(clean.messages.map(({ ruleId, line }) => [ruleId, line]));
      expect.soft(outline(output)).toBe(outline(saved(clean.output)));
    }
  });
});

it('leaves the inside of a template literal alone', () => {
  const code = 'export const f = l => l ? `a\r\n  ${l.value}\n` + f(l.next) : "";';
  expect(lint(code, { mode: 'js' }).output).toContain('text += `a\r\n  ${current.value}\n`');
});

it('does not repair a finding that a comment has switched off', () => {
  const code =
    'export function f(xs) {\n  let a = [];\n  let b = [];\n  for (const x of xs) {\n    a = [...a, x];\n    b = [...b, x]; // eslint-disable-line\n  }\n}';
  expect(lint(code, { mode: 'js' }).output).toContain('a.push(x);\n    b = [...b, x];');
});

describe('a fix uses nothing newer than the project allows', () => {
  const entries =
    'export const f = (o: object) => Object.keys(o).reduce<Record<string, number>>((acc, key) => ({ ...acc, [key]: 1 }), {});';

  it('by ecmaVersion', () => {
    const fixed = (code, ecmaVersion) =>
      lint(code, { mode: 'js', languageOptions: { ecmaVersion, sourceType: 'script' } }).output;
    const grouping = 'function f(xs) { const by = {}; for (const x of xs) by[x % 2] = [...(by[x % 2] || []), x]; }';
    expect([2021, 2020].map(year => fixed(grouping, year).includes('||='))).toEqual([true, false]);
    expect(fixed(grouping, 2020)).toContain('.push(x)');
    const es5 =
      'function f(n) { var all = []; for (var i = 0; i < n; i++) all = all.concat([i], String(i).split("")); }';
    expect(fixed(es5, 5)).toContain('.forEach(function (item)');
    expect(fixed(es5.replaceAll('var', 'let'), 2015)).toContain('for (const');
  });

  it('by the syntax that the file has', () => {
    const options = { mode: 'js', languageOptions: { sourceType: 'script' } };
    const last =
      'var last = (function () {\n  function last(cell) {\n    return cell.next ? last(cell.next) : cell;\n  }\n  return last;\n})();';
    expect(lint(last, options).output).toContain('var current = cell;');
    const widest = 'var rows = String(Date.now()).split("").map(Number);\nvar most = Math.max.apply(null, rows);';
    const own = 'function Text(rows) {\n  var all = rows.slice();\n  this.all.push.apply(this.all, all);\n}';
    for (const code of [widest, own])
      expect(lint(code, options).messages[0].suggestions[0].desc).toContain('newer syntax');
  });

  it('by the lib of a program', () => {
    const fixed = lib => lint(entries, { languageOptions: { parser: createProject({ lib: [lib] }).parser } }).output;
    expect(['es2019', 'es2018'].map(lib => fixed(lib).includes('fromEntries'))).toEqual([true, false]);
  });

  it('by the lib of a tsconfig.json, without a program', () => {
    expect(['case', 'old/case'].map(name => lint(entries, { name }).output.includes('fromEntries'))).toEqual([
      true,
      false,
    ]);
  });

  it('and asserts an index where the compiler checks it', () => {
    const code =
      "import { LinkList } from 'js-sdsl';\nexport function f(list: LinkList<number>) {\n  let n = 0;\n  for (let i = 1; i < list.size(); i++) n += list.getElementByPos(i);\n  return n;\n}";
    expect(['case', 'old/case'].map(name => lint(code, { name }).output.includes('[i]!'))).toEqual([false, true]);
  });
});

it('does not take the indentation from a line that is aligned with another', () => {
  const code = `type Config =
    | string
    | {
          depth: number;
      };
export function f(rows: number[][]) {
    let out: number[] = [];
    for (const row of rows) {
        out = [...out, ...row];
    }
    return out;
}`;
  expect(lint(code).output).toContain('\n            out.push(item);');
});
