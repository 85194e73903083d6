import type { Obstacle } from '../src/flow/tail-position.ts';
import { findImplicitRecursions } from '../src/patterns/recursion/implicit-recursion.ts';
import { findRecursions } from '../src/patterns/recursion/list-recursion.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { leftToRightLoop, wholeLoop } from '../src/rewrites/recursion/index.ts';

const WAITING = {
  call: 'the enclosing call waits for its result',
  constructor: 'the enclosing constructor waits for its result',
  literal: 'the enclosing literal waits for its result',
  statements: 'later statements wait for it',
  try: 'the enclosing `try` waits for it',
  delegation: '`yield*` passes each value up through every level',
  use: 'its result is still to be used',
};

const COSTS = {
  linear: '',
  quadratic: ' It also copies at every level, which takes O(n²) time.',
  exponential: ' It also recurses twice on the same rest, which takes exponential time.',
};

function describe(obstacle: Obstacle): string {
  return obstacle.kind === 'operator' ? `\`${obstacle.operator}\` waits for its result` : WAITING[obstacle.kind];
}

export default defineRule({
  name: 'no-non-tail-recursion',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow recursion down a list that leaves work waiting on the stack' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      overflows:
        '`{{name}}` takes a stack frame for each element, and overflows on a long list: {{reason}}.{{cost}} Use a loop with an accumulator.',
      tagged:
        '`{{name}}` is marked `@tailrec`, but this is not a tail call: {{reason}}.{{cost}} Use a loop with an accumulator.',
    },
  },
  create: context =>
    reporting(context, 'Turn it into a loop', file => [
      ...findImplicitRecursions(file).map(({ node, name, obstacle }) => ({
        node,
        messageId: 'overflows' as const,
        data: { name, reason: describe(obstacle), cost: '' },
      })),
      ...findRecursions(file).flatMap(recursion => {
        const { name, calls, cost, isTagged } = recursion;
        return calls.flatMap(({ node, obstacle }) =>
          !obstacle
            ? []
            : {
                node,
                messageId: isTagged ? ('tagged' as const) : ('overflows' as const),
                data: { name, reason: describe(obstacle), cost: COSTS[cost] },
                rewrite: wholeLoop(recursion),
                alternative: leftToRightLoop(recursion),
              },
        );
      }),
    ]),
});
