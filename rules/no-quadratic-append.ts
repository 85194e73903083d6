import {
  findCopy,
  findLinkedAppend,
  findUnshift,
  groupAppends,
  isInsideAnother,
  type Append,
} from '../src/patterns/quadratic-append.ts';
import { mayUseLists } from '../src/lists/operations.ts';
import type { Rewrite } from '../src/syntax/edit.ts';
import { defineRule } from '../src/report/define-rule.ts';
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
    docs: { description: 'Disallow copying a growing collection on every turn of a loop or fold' },
    fixable: 'code',
    hasSuggestions: true,
    schema: [],
    messages: {
      copy: '`{{name}}` is copied on every turn, which takes O(n²) time. {{remedy}}',
      unshift: 'Every element of `{{name}}` is moved on every turn, which takes O(n²) time. {{remedy}}',
      linked: '`{{name}}` is walked to its end on every turn, which takes O(n²) time. {{remedy}}',
    },
  },
  action: 'Build it without copying',
  create({ report }) {
    const sites = new Map<unknown, Append>();
    const note = (site: Append | undefined) => {
      if (site) sites.set(site.node, site);
    };
    const usesLists = mayUseLists();
    return {
      SpreadElement({ parent }) {
        if (parent.type === 'ArrayExpression' || parent.type === 'ObjectExpression') note(findCopy(parent));
      },
      NewExpression(node) {
        note(findCopy(node));
      },
      CallExpression(node) {
        note(findUnshift(node) ?? findCopy(node) ?? (usesLists ? findLinkedAppend(node) : undefined));
      },
      'Program:exit'() {
        for (const group of groupAppends([...sites.values()])) {
          const rewrite: Rewrite = edit => {
            rewriteAppends(edit, group);
          };
          for (const site of group.filter(each => !isInsideAnother(each, group))) {
            report({
              node: site.node,
              messageId: site.kind,
              data: { name: labelOf(site.base), remedy: remedyFor(site) },
              rewrite,
            });
          }
        }
      },
    };
  },
});
