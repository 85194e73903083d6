// The groups of a regular expression, which are missing where they took no part in a match.
import { type Node } from '../../syntax/ast.ts';
import { resolved } from '../../syntax/scope.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';

/** Whether a method lists the groups of a regular expression, of which some may not have taken part. */
export function givesCaptures(method: string, pattern: Node | undefined): boolean {
  const literal =
    pattern && /^(?:match|matchAll|exec|split|replace|replaceAll)$/.test(method) ? resolved(pattern) : undefined;
  if (!literal) return false;
  if (literal.type !== 'Literal' || !('regex' in literal))
    return /^(?:match|exec)/.test(method) || !is(present(shapeOf(literal)), 'string');
  const { pattern: text, flags } = literal.regex;
  return /\||\)[?*{]|\(\?<?!/.test(text) && /\((?!\?[:=!])/.test(text) && !(method === 'match' && flags.includes('g'));
}
