import { findSpreads, isWorkedOutAgain, type Spread } from '../src/patterns/spread.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { rewritesOfSpreads } from '../src/rewrites/spread/index.ts';
import { quoted } from '../src/syntax/file.ts';

const FAULT =
  'Each element of {{source}} becomes an argument of `{{name}}`, which throws a RangeError at about 125,000 elements.';

export default defineRule<Spread['kind']>({
  name: 'no-unbounded-spread',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow passing a collection of any size as the arguments of a call' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      add: `${FAULT} Push the elements one at a time instead.`,
      insert: `${FAULT} Build the new array with \`concat\` or an array literal instead.`,
      extreme: `${FAULT} Use \`reduce\` or a loop instead{{where}}.`,
      text: `${FAULT} Convert the codes one at a time or in batches, or use a \`TextDecoder\`.`,
      merge: `${FAULT} Use \`Object.fromEntries\`, or assign them one at a time.`,
      concat: `${FAULT} Use \`flat\` or \`flatMap\` instead.`,
    },
  },
  create: context =>
    reporting(context, 'Convert the codes one at a time', file =>
      [...rewritesOfSpreads(findSpreads(file))].map(([spread, rewrites]) => ({
        node: spread.node,
        messageId: spread.kind,
        data: {
          source: quoted(spread.source, 'this list'),
          name: spread.name,
          where: isWorkedOutAgain(spread) ? ', and do it once, before the loop' : '',
        },
        rewrites,
      })),
    ),
});
