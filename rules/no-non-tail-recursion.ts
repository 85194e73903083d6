import type { Obstacle } from '../src/flow/tail-position.ts';
import type { Branching } from '../src/patterns/recursion/branching.ts';
import { findImplicitRecursions } from '../src/patterns/recursion/implicit-recursion.ts';
import { findRecursions } from '../src/patterns/recursion/index.ts';
import type { Recursion } from '../src/patterns/recursion/list-recursion.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { loopsFor } from '../src/rewrites/recursion/index.ts';

const WAITING = {
  call: 'another call still has to use its result',
  constructor: 'a constructor still has to use its result',
  literal: 'its result still has to go into a new array, object or string',
  statements: 'more statements run after the call',
  try: 'the enclosing `try` waits for it',
  delegation: '`yield*` passes each value up through every level',
  use: 'its result is still to be used',
};

const ADVICE: Record<Branching, string> = {
  none: 'Use a loop with an accumulator.',
  repeated: 'It also makes the same call twice, which can take exponential time. Keep the result, and use a loop.',
  exponential: 'It also branches at each element, which can take exponential time. Fill a table in a loop instead.',
  backtracking: 'Keep the choices that are still to try in an array, and use a loop.',
  memoised: 'Fill its table in a loop, starting from the end of the list.',
};

function reasonFor(obstacle: Obstacle): string {
  return obstacle.kind === 'operator' ? `\`${obstacle.operator}\` waits for its result` : WAITING[obstacle.kind];
}

function adviceFor({ branching, copies, calls }: Recursion): string {
  if (branching !== 'none') return ADVICE[branching];
  const advice = calls.some(({ obstacle }) => obstacle?.kind === 'statements') ? 'Use a loop.' : ADVICE.none;
  return copies ? `It also copies an array at every level, which takes O(n²) time. ${advice}` : advice;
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
        '`{{name}}` takes a stack frame for each element, and overflows on a long list: {{reason}}. {{advice}}',
      tagged: '`{{name}}` is marked `@tailrec`, but this is not a tail call: {{reason}}. {{advice}}',
    },
  },
  create: context =>
    reporting(context, 'Turn it into a loop', file => [
      ...findImplicitRecursions(file).map(({ node, name, obstacle }) => ({
        node,
        messageId: 'overflows' as const,
        data: { name, reason: reasonFor(obstacle), advice: ADVICE.none },
      })),
      ...findRecursions(file).flatMap(recursion => {
        const { node, obstacle } = recursion.calls.find(call => call.obstacle) ?? {};
        if (!node || !obstacle) return [];
        return {
          node,
          messageId: recursion.isTagged ? ('tagged' as const) : ('overflows' as const),
          data: { name: recursion.name, reason: reasonFor(obstacle), advice: adviceFor(recursion) },
          rewrites: loopsFor(recursion),
        };
      }),
    ]),
});
