import { rewriteWith } from '../src/moves/draft.ts';
import { findDrains, type Drain } from '../src/patterns/drain/index.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { drainByIndex } from '../src/rewrites/drain/by-index.ts';
import { drainByForOf } from '../src/rewrites/drain/for-of.ts';
import { quoted } from '../src/syntax/file.ts';
import type { NoQuadraticDrainOptions } from './options.ts';

export default defineRule<Drain['kind'], NoQuadraticDrainOptions>({
  name: 'no-quadratic-drain',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow using up an array from the front in a loop' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [
      {
        type: 'object',
        properties: { shift: { type: 'boolean', description: 'Report a queue that is emptied with `shift()`.' } },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ shift: true }],
    messages: {
      slice:
        'The rest of {{name}} is copied on every iteration, which takes O(n²) time. Move an index along it instead.',
      splice:
        'The rest of {{name}} is moved on every iteration, which takes O(n²) time. Move an index along it instead.',
      shift:
        'Each `shift` moves the rest of {{name}} once it holds many thousands of elements, which takes O(n²) time in all. Move an index along it instead.',
    },
  },
  create: (context, { shift = true }) =>
    reporting(context, 'Walk the array without cutting it', file =>
      findDrains(file, shift).flatMap(group => {
        const rewrites = [rewriteWith(drainByForOf, group), rewriteWith(drainByIndex, group)];
        return group.map(({ node, kind, array }) => ({
          node,
          messageId: kind,
          data: { name: quoted(array, 'the array') },
          rewrites,
        }));
      }),
    ),
});
