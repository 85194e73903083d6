import { findRecursion } from '../src/patterns/list-recursion.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { tailLoop, wholeLoop } from '../src/rewrites/recursion/index.ts';
import type { FunctionNode } from '../src/syntax/ast.ts';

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
  action: 'Turn it into a loop',
  create({ report }) {
    const check = (fn: FunctionNode) => {
      const recursion = findRecursion(fn);
      if (!recursion) return;
      const { name, calls, cost, isTagged } = recursion;
      // A function that also has other recursive calls is for `no-non-tail-recursion`, whose fix replaces them all.
      if (!isTagged && calls.some(({ obstacle }) => obstacle)) return;
      const data = {
        name,
        cost: cost === 'quadratic' ? ' It also copies at every level, which takes O(n²) time.' : '',
      };
      for (const { node } of calls.filter(({ obstacle }) => !obstacle)) {
        report({
          node,
          messageId: isTagged ? 'tagged' : 'overflows',
          data,
          rewrite: tailLoop(recursion),
          preferred: wholeLoop(recursion),
        });
      }
    };
    return { FunctionDeclaration: check, FunctionExpression: check, ArrowFunctionExpression: check };
  },
});
