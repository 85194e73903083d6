import { expect, it } from 'vitest';
import plugin from '../../rules/index.ts';
import { CASES } from './cases.ts';
import { expectEquivalent } from './equivalence.ts';
import { applyFix, lint } from './lint.ts';
import { project } from './project.ts';

const tierOf = ({ fix, suggestions }) => (fix ? 'fix' : suggestions ? 'suggest' : 'report');

/** Declares a test for each case in the rule's file in tests/cases. */
export function testCasesOf(rule) {
  const id = `list-perf/${rule}`;
  const rules = { ...plugin.configs.recommended.rules, [id]: 'error' };

  it.each(CASES.filter(each => each.rule === rule).map(each => [`${each.verdict}: ${each.title}`, each]))(
    '%s',
    async (_, { verdict, modes, settings, code }) => {
      const results = new Set();
      for (const mode of modes) {
        const { file, messages, output, left } = lint(code, { mode, rules, settings });
        const own = messages.filter(({ ruleId }) => ruleId === id);
        if (!mode.endsWith('js')) expect(project.typeErrors(file, code), 'the case itself compiles').toEqual([]);
        expect([...new Set(own.map(tierOf))], `${mode} ${own[0]?.suggestions?.[0].desc}\n${output}`).toEqual(
          verdict === 'quiet' ? [] : [verdict],
        );
        if (output !== code) await expectEquivalent(code, output, file);
        if (verdict === 'fix')
          expect(
            left.filter(({ ruleId }) => ruleId === id || ruleId.endsWith('append')),
            output,
          ).toEqual([]);
        const [suggestion] = own[0]?.suggestions ?? [];
        if (verdict === 'suggest') lint(applyFix(code, suggestion.fix), { mode, rules: {} });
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
