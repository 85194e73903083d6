import { findRecursions } from '../src/patterns/recursion/index.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { loopsFor } from '../src/rewrites/recursion/index.ts';

export default defineRule({
  name: 'prefer-loop-over-tail-recursion',
  meta: {
    type: 'problem',
    docs: { description: 'Require a loop in place of tail recursion down a list' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      overflows:
        '`{{name}}` takes a stack frame for each element, and overflows on a long list: V8 does not eliminate tail calls.{{cost}} Use a loop.',
      tagged: '`{{name}}` is marked `@tailrec`, but V8 does not eliminate tail calls.{{cost}} Use a loop.',
    },
  },
  create: context =>
    reporting(context, 'Turn it into a loop', file =>
      findRecursions(file).flatMap(recursion => {
        const { name, calls, copies, isTagged } = recursion;
        // A function that also has other recursive calls is for `no-non-tail-recursion`, whose fix replaces them all.
        if (calls.some(({ obstacle }) => obstacle)) return [];
        return {
          node: calls[0]!.node,
          messageId: isTagged ? 'tagged' : 'overflows',
          data: { name, cost: copies ? ' It also copies an array at every level, which takes O(n²) time.' : '' },
          rewrites: loopsFor(recursion),
        };
      }),
    ),
});
