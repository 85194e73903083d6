// What every rule's definition has in common: the link to its page, its default options, and the text of a suggestion.
import type { TSESLint } from '@typescript-eslint/utils';
import { docsUrl } from './docs-url.ts';

export type RuleContext<MessageId extends string> = Readonly<TSESLint.RuleContext<MessageId, readonly unknown[]>>;

interface Definition<MessageId extends string, Options> {
  name: string;
  meta: Omit<TSESLint.RuleMetaData<MessageId, unknown, [Options]>, 'docs'> & { docs: { description: string } };
  create: (context: RuleContext<MessageId>, options: Options) => TSESLint.RuleListener;
}

export function defineRule<MessageId extends string, Options = undefined>({
  name,
  meta,
  create,
}: Definition<MessageId, Options>): TSESLint.RuleModule<string, unknown[]> {
  return {
    meta: {
      ...meta,
      docs: { ...meta.docs, url: docsUrl(name) },
      messages: { ...meta.messages, suggestion: '{{action}} ({{condition}})' },
    },
    // ESLint 8 does not apply `defaultOptions`.
    create: context =>
      create(
        context,
        (meta.defaultOptions && {
          ...meta.defaultOptions[0],
          ...(context.options[0] as object | undefined),
        }) as Options,
      ),
  };
}
