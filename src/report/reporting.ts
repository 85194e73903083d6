// Reports a rule's findings in the three tiers of the fix contract.
import type { TSESLint } from '@typescript-eslint/utils';
import { beginSettings } from '../lists/settings.ts';
import type { Node } from '../syntax/ast.ts';
import { Edit, type Rewrite } from '../syntax/edit.ts';
import { beginFile, type Context } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { beginSurvey } from '../syntax/survey.ts';
import type { RuleContext } from './define-rule.ts';
import { fixOf, joinFixes, type Fix } from './fixes.ts';

export interface Finding<MessageId extends string> {
  node: Node;
  messageId: MessageId;
  data: Record<string, string>;
  /** Findings that give the same function share one fix. */
  rewrite?: Rewrite;
  /** A wider repair that also removes this finding. It is used where it is proved. */
  preferred?: Rewrite;
  /** A simpler repair that changes the result, offered beside the exact one. */
  alternative?: Rewrite;
}

const build = memo((rewrite: Rewrite): { edit: Edit; fix: Fix } | undefined => {
  const edit = Edit.of(rewrite);
  if (!edit) return undefined;
  const fix = fixOf([edit]);
  if (fix.leftUnused !== undefined) edit.provided(`\`${fix.leftUnused}\` may be left unused`);
  return { edit, fix };
});

function chosen({ rewrite, preferred }: Finding<string>): Rewrite | undefined {
  const repair = preferred && build(preferred);
  return repair && repair.edit.doubt === undefined ? preferred : rewrite;
}

function publish(context: Context, findings: readonly Finding<string>[], action: string): void {
  const rewrites = new Set(findings.flatMap(finding => [chosen(finding), finding.alternative]));
  const built = new Map([...rewrites].map(rewrite => [rewrite, rewrite && build(rewrite)]));
  const proved = new Map(
    [...built.values()].flatMap(repair =>
      repair && repair.edit.doubt === undefined ? [[repair.edit, repair.fix] as const] : [],
    ),
  );
  const name = context.id.slice(context.id.lastIndexOf('/') + 1);
  // A joined fix would also repair the findings that a comment has switched off.
  const isSilenced = new RegExp(`lint-disable[-a-z]*(?:[ \\t]*(?:\\*/|--|$)|.*${name})`, 'm').test(
    context.sourceCode.text,
  );
  const autofixes = isSilenced ? proved : joinFixes(proved);
  for (const finding of findings) {
    const { node, messageId, data, alternative } = finding;
    const repair = built.get(chosen(finding));
    const autofix = repair && autofixes.get(repair.edit);
    const suggest = [repair, built.get(alternative)].flatMap(offer =>
      offer?.edit.doubt === undefined
        ? []
        : [
            {
              messageId: 'suggestion',
              data: { action: offer.edit.action ?? action, condition: offer.edit.doubt },
              fix: () => ({ range: offer.fix.range, text: offer.fix.text }),
            },
          ],
    );
    context.report({
      node,
      messageId,
      data,
      suggest,
      fix: autofix && (() => ({ range: autofix.range, text: autofix.text })),
    });
  }
}

/**
 * The listeners of a rule. `find` runs once the whole file has been surveyed. `action` says what the suggestions do, as
 * the start of a sentence.
 */
export function reporting<MessageId extends string>(
  context: RuleContext<MessageId>,
  action: string,
  find: () => Finding<NoInfer<MessageId>>[],
): TSESLint.RuleListener {
  const file = beginFile(context);
  beginSettings(context.settings);
  const listeners = beginSurvey();
  listeners['Program:exit'] = () => {
    file.isWalked = true;
    const findings = find();
    if (findings.length > 0) publish(context, findings, action);
  };
  return listeners;
}
