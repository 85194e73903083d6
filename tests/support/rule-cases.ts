import path from 'node:path';
import { expect, it } from 'vitest';
import { plugin } from './bundle.ts';
import { CASES } from './cases.ts';
import { expectEquivalent } from './equivalence.ts';
import { applyFix, lint } from './lint.ts';
import { FIXTURES, project } from './project.ts';

const tierOf = ({ fix, suggestions }) => (fix ? 'fix' : suggestions ? 'suggest' : 'report');

/** Declares a test for each case in the rule's file in tests/cases. */
export function testCasesOf(rule) {
  const id = `list-perf/${rule}`;
  const rules = { ...plugin.configs.recommended.rules, [id]: 'error' };

  it.each(CASES.filter(each => each.rule === rule).map(each => [`${each.verdict}: ${each.title}`, each]))(
    '%s',
    async (_, { verdict, modes, settings, code }) => {
      const results = new Set();
      // Each new text costs a new checker, so the case is compiled once, and each of its fixed texts once.
      if (!modes[0].endsWith('js'))
        expect(project.typeErrors(path.join(FIXTURES, 'case.ts'), code), 'the case itself compiles').toEqual([]);
      const compared = new Set([code]);
      for (const [mode, { file, messages, output, left }] of modes.map(mode => [
        mode,
        lint(code, { mode, rules, settings }),
      ])) {
        const own = messages.filter(({ ruleId }) => ruleId === id);
        expect([...new Set(own.map(tierOf))], `${mode} ${own[0]?.suggestions?.[0].desc}\n${output}`).toEqual(
          verdict === 'quiet' ? [] : [verdict],
        );
        if (!compared.has(output)) await expectEquivalent(code, output, file);
        compared.add(output);
        if (verdict === 'fix')
          expect(
            left.filter(({ ruleId }) => ruleId === id || ruleId.endsWith('append')),
            output,
          ).toEqual([]);
        const [suggestion] = own[0]?.suggestions ?? [];
        if (verdict === 'suggest')
          lint(applyFix(code, suggestion.fix), { mode: mode.endsWith('js') ? 'js' : 'untyped', rules: {} });
        results.add(
          verdict === 'fix'
            ? output
            : verdict === 'suggest'
              ? `${suggestion.desc}\n${applyFix(code, suggestion.fix)}`
              : own[0]?.message,
        );
      }
      if (verdict !== 'quiet') expect([...results].join('\n--- with types ---\n')).toMatchSnapshot();
    },
  );
}
