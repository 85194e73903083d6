import type { Context } from '../project/project.ts';
import type { Node } from '../syntax/ast.ts';
import type { File } from '../syntax/file.ts';
import { memoBy } from '../syntax/memo.ts';
import { Edit, type Rewrite } from './edit.ts';
import { fixOf, joinFixes, type Fix } from './fixes.ts';
export interface LegacyFinding<MessageId extends string> {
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

const builds = memoBy<Rewrite, { edit: Edit; fix: Fix } | undefined>();
const builder = (file: File, context: Context) => (rewrite: Rewrite) =>
  builds(rewrite, 0, () => {
    const edit = Edit.of(rewrite, file, context);
    if (!edit) return undefined;
    const fix = fixOf([edit]);
    if (fix.leftUnused !== undefined) edit.provided(`\`${fix.leftUnused}\` may be left unused`);
    return { edit, fix };
  });

export function legacyPublish(
  file: File,
  context: Context,
  findings: readonly LegacyFinding<string>[],
  action: string,
): void {
  const build = builder(file, context);
  const chosen = ({ rewrite, preferred }: LegacyFinding<string>) => {
    const repair = preferred && build(preferred);
    return repair && repair.edit.doubt === undefined ? preferred : rewrite;
  };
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
