// Runs a rule over a file.
import type { TSESLint } from '@typescript-eslint/utils';
import { openLintedFile } from '../project/host.ts';
import type { Context } from '../project/project.ts';
import type { Node } from '../syntax/ast.ts';
import type { File } from '../syntax/file.ts';
import { forgetAnswers } from '../syntax/memo.ts';
import { beginSurvey } from '../syntax/survey.ts';
import type { RuleContext } from './define-rule.ts';
import { publish, type Finding } from './publish.ts';

/** By the host's own tree, which the file may not share. */
const opened = new WeakMap<Node, File>();
const walked = new WeakSet<File>();

/** A WeakMap never gives back the room of its dead entries, so a long run replaces the caches from time to time. */
const FILES_PER_CACHE = 250;
let filesOpened = 0;

/** The first rule to start on a file opens it, and listens for all the rules. */
function beginLinting(context: Context): { file: File; listeners: TSESLint.RuleListener } {
  const known = opened.get(context.sourceCode.ast);
  if (known && !walked.has(known)) return { file: known, listeners: {} };
  // A tree that is linted again may now have other settings.
  if (known || ++filesOpened % FILES_PER_CACHE === 0) forgetAnswers();
  const file = openLintedFile(context);
  opened.set(context.sourceCode.ast, file);
  return { file, listeners: file.ast === context.sourceCode.ast ? beginSurvey(file) : {} };
}

/**
 * The listeners of a rule. `find` runs once the whole file has been surveyed. `action` says what the suggestions do, as
 * the start of a sentence.
 */
export function reporting<MessageId extends string>(
  context: RuleContext<MessageId>,
  action: string,
  find: (file: File) => Finding<NoInfer<MessageId>>[],
): TSESLint.RuleListener {
  const { file, listeners } = beginLinting(context);
  listeners['Program:exit'] = () => {
    walked.add(file);
    const findings = find(file);
    if (findings.length > 0) publish(file, context, findings, action);
  };
  return listeners;
}
