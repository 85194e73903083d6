import { findRecursions } from '../src/patterns/recursion/list-recursion.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { tailLoop, wholeLoop } from '../src/rewrites/recursion/index.ts';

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
        const { name, calls, cost, isTagged } = recursion;
        const tailCalls = calls.filter(({ obstacle }) => !obstacle);
        // A function that also has other recursive calls is for `no-non-tail-recursion`, whose fix replaces them all.
        if (!isTagged && tailCalls.length < calls.length) return [];
        const data = {
          name,
          cost: cost === 'quadratic' ? ' It also copies at every level, which takes O(n²) time.' : '',
        };
        return tailCalls.map(({ node }) => ({
          node,
          messageId: isTagged ? 'tagged' : 'overflows',
          data,
          rewrite: tailLoop(recursion),
          preferred: wholeLoop(recursion),
        }));
      }),
    ),
});
