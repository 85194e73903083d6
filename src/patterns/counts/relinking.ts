// Whether the code in sight adds cells to a list or takes them out. What cannot be seen is for the moves to doubt.
import { endsRepetition } from '../../flow/jumps.ts';
import type { Repetition } from '../../flow/repetition.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { onlyReads, type ListCall, type ListType } from '../../lists/list-type.ts';
import { listCallAt } from '../../lists/operations.ts';
import { isWritten, keyName, methodCall, unwrap, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { isSame } from '../../syntax/same.ts';
import { variableOf } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import { likelyCalleeOf } from '../../values/makers.ts';

const MOST_FUNCTIONS = 16;

function writesLink(node: Node, { fields, variables }: ListType): boolean {
  if (node.type === 'MemberExpression') return isWritten(node) && fields.includes(keyName(node)!);
  return (
    node.type === 'Identifier' && variables !== undefined && isWritten(node) && variables.includes(variableOf(node)!)
  );
}

/** Whether a function, or one that it calls, writes a link of that type of list. */
function reachesWrite(first: FunctionNode, type: ListType): boolean {
  const functions = new Set([first]);
  for (const fn of functions) {
    for (const node of descendants(fn.body)) {
      if (writesLink(node, type)) return true;
      const callee = node.type === 'CallExpression' && functions.size < MOST_FUNCTIONS && likelyCalleeOf(node.callee);
      if (callee) functions.add(callee);
    }
  }
  return false;
}

function relinks(node: Node, { list, type, operation }: ListCall): boolean {
  const isClosure = operation.style === 'closure';
  if (writesLink(node, type))
    return isClosure || unwrap(list).type === 'ThisExpression' || mentionsIn(list, node).length > 0;
  if (node.type !== 'CallExpression') return false;
  const receiver = methodCall(node)?.receiver;
  const isReceiver = receiver ? isSame(receiver, list) : isClosure;
  if (!isReceiver && !node.arguments.some(argument => isSame(argument, list))) return false;
  const known = listCallAt(node, type);
  if (known && (known.operation.isExact || type.fields.length === 0)) return !onlyReads(known);
  const callee = likelyCalleeOf(node.callee);
  if (callee && type.fields.length > 0) return reachesWrite(callee, type);
  return known ? !onlyReads(known) : isReceiver && !isClosure;
}

/** A change after which the repetition ends does not count. */
export function isRelinkedIn(call: ListCall, region: Node, repetition?: Repetition): boolean {
  return (
    (!call.type.persistent || call.operation.style === 'closure') &&
    descendants(region).some(node => relinks(node, call) && !(repetition && endsRepetition(node, repetition)))
  );
}
