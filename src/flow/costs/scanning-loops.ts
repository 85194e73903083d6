// The loops that only look for an element with some key.
import { consumerOf, numberOf, ownerOf, type Loop, type Member, type Node, type Of } from '../../syntax/ast.ts';
import { isSame } from '../../syntax/same.ts';
import { variableOf } from '../../syntax/scope.ts';
import { descendants, neighbourOf, ownNodes } from '../../syntax/tree.ts';
import { hasFewIterations } from '../iteration-count.ts';
import { soughtByStatements } from './matches.ts';
import type { Scan } from './scans.ts';

type CountingLoop = Of<'ForStatement' | 'WhileStatement'>;

/** A counter and its first value, if that is an end of the array or the place after another element. */
function counterOf(loop: CountingLoop): Node | undefined {
  const { test } = loop;
  const init = loop.type === 'ForStatement' ? loop.init : neighbourOf(loop, -1);
  if (!init || (test?.type !== 'BinaryExpression' && test?.type !== 'UpdateExpression')) return undefined;
  const counter = test.type === 'UpdateExpression' ? test.argument : test.left;
  const start = descendants(init).flatMap(node => {
    if (node.type === 'VariableDeclarator') return node.init && isSame(node.id, counter) ? [node.init] : [];
    return node.type === 'AssignmentExpression' && isSame(node.left, counter) ? [node.right] : [];
  })[0];
  if (test.type === 'UpdateExpression') return start && ownerOf(start, 'length') ? counter : undefined;
  const origin = start?.type === 'BinaryExpression' && numberOf(start.right) === 1 ? start.left : undefined;
  if (test.operator.startsWith('>'))
    return origin && ownerOf(origin, 'length') && numberOf(test.right) !== undefined ? test.left : undefined;
  // Any other start may be where the last search stopped.
  const isAfterOther =
    origin !== undefined && variableOf(origin)?.identifiers[0]?.parent.parent?.parent?.type === 'ForStatement';
  return numberOf(start) !== undefined || isAfterOther ? test.left : undefined;
}

/** The element that a counting loop reads, as in `items[i]`, where the counter goes as far as those items do. */
function elementIn(loop: CountingLoop): Member | undefined {
  const counter = counterOf(loop);
  const isElement = (node: Node): node is Member =>
    node.type === 'MemberExpression' && node.computed && isSame(node.property, counter!);
  const element = counter && ownNodes(loop.body).find(isElement);
  return element && !hasFewIterations({ node: loop, repeated: loop }) ? element : undefined;
}

export function scanByLoop(node: Loop): Scan | undefined {
  const sought = soughtByStatements(node.body, node);
  if (sought.length === 0) return undefined;
  const element = node.type === 'ForStatement' || node.type === 'WhileStatement' ? elementIn(node) : undefined;
  const list = 'right' in node ? node.right : element?.object;
  if (!list || (node.type === 'ForOfStatement' && node.await)) return undefined;
  const stops = ownNodes(node.body).some(({ type }) => type === 'BreakStatement' || type === 'ReturnStatement');
  // An element that is compared as it is may be a character.
  const maySearchText = element !== undefined && consumerOf(element).type === 'BinaryExpression';
  const first = maySearchText ? 'value' : 'first';
  return { node, list, sought, finds: stops ? first : 'all', maySearchText };
}
