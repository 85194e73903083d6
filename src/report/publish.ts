// Reports a rule's findings in the three tiers of the fix contract.
import { claimNames } from '../moves/bindings.ts';
import type { Rewrite } from '../moves/draft.ts';
import { fixOf, joinFixes, type Fix } from '../moves/result/fix.ts';
import { repairBy, type Repair } from '../moves/result/repair.ts';
import type { Context } from '../project/project.ts';
import type { Node } from '../syntax/ast.ts';
import type { File } from '../syntax/file.ts';
import { memoBy } from '../syntax/memo.ts';
import { functionAround } from '../syntax/tree.ts';
import { caveatOf } from './caveat.ts';
import { isDisabledAt } from './disabled.ts';

export interface Finding<MessageId extends string> {
  node: Node;
  messageId: MessageId;
  data: Record<string, string>;
  /**
   * Best first. The first that is proved is the autofix, and failing that the first that fits is the suggestion.
   * Findings that give the same function share one fix.
   */
  rewrites?: readonly (Rewrite | undefined)[];
  /** A simpler repair that changes the result, suggested beside the others. */
  alternative?: Rewrite;
}

interface Offer {
  repair: Repair;
  fix: Fix;
}

/** In one function, for one rule and one pass. Each repair may have to look at the whole function. */
const MOST_REPAIRS = 500;

const offerOf = memoBy<Rewrite, Offer | undefined>();

function offerBy(rewrite: Rewrite, file: File, rule: string): Offer | undefined {
  return offerOf(rewrite, file, () => {
    const repair = repairBy(rewrite, file);
    if (!repair) return undefined;
    const { draft, changes } = repair;
    const fix = fixOf([repair]);
    if (fix.loss !== undefined) draft.differs(fix.loss);
    if (changes.some(({ range }) => isDisabledAt(file, rule, range)))
      draft.differs('also changes code where a comment disables this rule');
    if (draft.isProved) claimNames(draft);
    return { repair, fix };
  });
}

/** `action` says what the suggestions do, as the start of a sentence. */
export function publish(file: File, context: Context, findings: readonly Finding<string>[], action: string): void {
  const rule = context.id.slice(context.id.lastIndexOf('/') + 1);
  const counts = new Map<Node | undefined, number>();
  const best = findings.map(({ node, rewrites = [] }) => {
    const fn = functionAround(node);
    if (counts.set(fn, (counts.get(fn) ?? 0) + 1).get(fn)! > MOST_REPAIRS) return undefined;
    let first: Offer | undefined;
    for (const rewrite of rewrites) {
      const offer = rewrite && offerBy(rewrite, file, rule);
      if (offer?.repair.draft.isProved) return offer;
      first ??= offer;
    }
    return first;
  });
  const autofixes = joinFixes(
    new Map(best.flatMap(offer => (offer?.repair.draft.isProved ? [[offer.repair, offer.fix]] : []))),
  );
  const replacing =
    ({ range, text }: Fix) =>
    () => ({ range, text });
  for (const [index, { node, messageId, data, alternative }] of findings.entries()) {
    const offer = best[index];
    const autofix = offer && autofixes.get(offer.repair);
    const suggest = [offer, alternative && offerBy(alternative, file, rule)]
      .filter(each => each !== undefined)
      .filter(({ repair }) => !repair.draft.isProved)
      .map(({ repair: { draft }, fix }) => ({
        messageId: 'suggestion',
        data: { action: draft.action ?? action, condition: caveatOf(draft) },
        fix: replacing(fix),
      }));
    context.report({ node, messageId, data, suggest, fix: autofix && replacing(autofix) });
  }
}
