// Whether the code itself compares the size of a collection with a limit. The answers keep reports quiet, and prove nothing.
import { consumerOf, methodOn, ownerOf, statementsOf, type Node } from '../syntax/ast.ts';
import { comparisonOf } from '../syntax/comparison.ts';
import { fileOf, textOf } from '../syntax/file.ts';
import { isSame } from '../syntax/same.ts';
import { resolved } from '../syntax/scope.ts';
import {
  ancestorsBelow,
  contains,
  descendants,
  functionAround,
  loopOrFunctionAround,
  neighbourOf,
} from '../syntax/tree.ts';
import { lengthOf, questionAbout } from './count-questions.ts';
import { boundsOf, LARGEST_CAP } from './sizes.ts';
import { mentionsIn } from './stability.ts';

/** Whether a test that has given `answer` shows that a collection is under a limit of at most `most`. */
function showsLimit(test: Node, answer: boolean, list: Node, most: number): boolean {
  return descendants(test).some(node => {
    const comparison = comparisonOf(node);
    const owner = comparison && (ownerOf(resolved(node), 'length') ?? ownerOf(resolved(node), 'size'));
    if (!owner || !isSame(owner, list) || questionAbout(node)) return false;
    const { relation, other } = comparison;
    const isUnder = answer
      ? relation === '===' || relation.startsWith('<')
      : relation === '!==' || relation.startsWith('>');
    return isUnder && !ownerOf(other, 'length') && boundsOf(other)[1] <= most;
  });
}

/** Whether a node only runs while a collection is under a limit of at most `most`. */
export function isSizeChecked(node: Node, list: Node, most = LARGEST_CAP): boolean {
  return ancestorsBelow(node, undefined).some(outer => {
    const guard = neighbourOf(outer, -1);
    const leaves =
      guard?.type === 'IfStatement' &&
      /^(?:Return|Throw|Break|Continue)Statement$/.test(statementsOf(guard.consequent).at(-1)?.type ?? '');
    if (leaves && showsLimit(guard.test, false, list, most)) return true;
    if (outer.type === 'LogicalExpression')
      return contains(outer.right, node) && showsLimit(outer.left, outer.operator === '&&', list, most);
    const isBranch = outer.type === 'IfStatement' || outer.type === 'ConditionalExpression';
    if (!isBranch || contains(outer.test, node)) return false;
    return showsLimit(outer.test, contains(outer.consequent, node), list, most);
  });
}

/** Whether an array is a short window, as it is after `if (recent.length > 20) recent.shift()`. */
export function isTrimmed(list: Node): boolean {
  return mentionsIn(list, functionAround(list) ?? fileOf(list).ast).some(mention => {
    const method = methodOn(mention);
    if (method?.name !== 'shift' && method?.name !== 'pop') return false;
    const statement = consumerOf(method.call);
    const guard = statement.parent?.type === 'BlockStatement' ? statement.parent.parent : statement.parent;
    return guard?.type === 'IfStatement' && showsLimit(guard.test, false, list, LARGEST_CAP);
  });
}

/** Whether an array starts short, and a loop puts single elements on its front and takes them off, as it follows nesting. */
export function isFrontStack(list: Node, loop: Node): boolean {
  const start = resolved(list);
  if (start.type !== 'ArrayExpression' || start.elements.some(each => each?.type === 'SpreadElement')) return false;
  const methods = mentionsIn(list, loop).flatMap(mention => methodOn(mention) ?? []);
  const additions = methods.filter(({ name }) => /^(?:push|unshift|splice)$/.test(name));
  return (
    methods.some(({ name }) => name === 'shift') &&
    additions.length > 0 &&
    additions.every(
      ({ name, args, call }) =>
        name === 'unshift' &&
        args.length === 1 &&
        args[0]!.type !== 'SpreadElement' &&
        loopOrFunctionAround(call) === loop,
    )
  );
}

const PAGE_SIZE = /(?:page|batch|chunk)_?(?:size|limit)$|per_?page$/i;

/** Whether a list is one page of a larger one: its function compares its length with the size of a page. */
export function isPage(list: Node): boolean {
  return mentionsIn(list, functionAround(list) ?? fileOf(list).ast).some(mention => {
    const length = lengthOf(mention);
    const other = length && comparisonOf(length)?.other;
    return other !== undefined && PAGE_SIZE.test(textOf(other));
  });
}
