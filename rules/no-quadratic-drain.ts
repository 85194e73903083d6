import { rewriteWith } from '../src/legacy/edit.ts';
import { findDrains, type Drain } from '../src/patterns/drain/index.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { drainByCursor } from '../src/rewrites/drain/index.ts';
import { labelOf } from '../src/syntax/file.ts';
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
        'The rest of `{{name}}` is copied on every iteration, which takes O(n²) time. Move an index along it instead.',
      splice:
        'The rest of `{{name}}` is moved on every iteration, which takes O(n²) time. Move an index along it instead.',
      shift:
        '`shift` costs little on a small queue, but takes O(n²) time in all once `{{name}}` holds many thousands of elements. Move an index along it instead.',
    },
  },
  create: (context, { shift = true }) =>
    reporting(context, 'Walk it with an index', file =>
      findDrains(file, shift).flatMap(group => {
        const rewrite = rewriteWith(drainByCursor, group);
        return group.map(({ node, kind, array }) => ({
          node,
          messageId: kind,
          data: { name: labelOf(array) },
          rewrite,
        }));
      }),
    ),
});
