import { rewriteWith } from '../src/legacy/edit.ts';
import { findAppends, isInsideAnother, type Append } from '../src/patterns/append/quadratic-append.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { rewriteAppends } from '../src/rewrites/append/index.ts';
import { labelOf } from '../src/syntax/file.ts';

const REMEDIES = {
  array: 'Push to it instead.',
  object: 'Add the keys in place, or collect entries for `Object.fromEntries`.',
  set: 'Call `add` on it instead.',
  map: 'Call `set` on it instead.',
  front: 'Push to it, and reverse it once at the end.',
  linked: 'Prepend to it, and reverse it once at the end.',
};

function remedyFor(site: Append): string {
  if (site.kind === 'linked') return site.call.operation.advice ?? REMEDIES.linked;
  return site.kind === 'unshift' || (site.collection === 'array' && site.before.length > 0)
    ? REMEDIES.front
    : REMEDIES[site.collection];
}

export default defineRule({
  name: 'no-quadratic-append',
  meta: {
    type: 'problem',
    docs: { description: 'Disallow copying a growing collection on every iteration of a loop or fold' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      copy: '`{{name}}` is copied on every iteration, which takes O(n²) time. {{remedy}}',
      unshift: 'Every element of `{{name}}` is moved on every iteration, which takes O(n²) time. {{remedy}}',
      linked: '`{{name}}` is walked to its end on every iteration, which takes O(n²) time. {{remedy}}',
    },
  },
  create: context =>
    reporting(context, 'Build it without copying', file =>
      findAppends(file).flatMap(group => {
        const rewrite = rewriteWith(rewriteAppends, group);
        return group
          .filter(site => !isInsideAnother(site, group))
          .map(site => ({
            node: site.node,
            messageId: site.kind,
            data: { name: labelOf(site.base), remedy: remedyFor(site) },
            rewrite,
          }));
      }),
    ),
});
