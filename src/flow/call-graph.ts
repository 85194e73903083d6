// Which functions of a file call themselves, or each other in a circle.
import {
  consumerOf,
  isFunction,
  isNamed,
  keyName,
  methodCall,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { fileOf } from '../syntax/file.ts';
import { memberHolding } from '../syntax/function-names.ts';
import { memo } from '../syntax/memo.ts';
import { nameOfFunction, variableOf } from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { descendants, functionAround, itself, within } from '../syntax/tree.ts';
import { functionOf } from '../values/definitions.ts';

function ownerName(member: Node): string | undefined {
  const owner = member.type === 'Property' ? consumerOf(member.parent) : member.parent?.parent;
  return owner && 'id' in owner && owner.id?.type === 'Identifier' ? owner.id.name : undefined;
}

/** Whether a call names the function itself: `f(…)`, `this.f(…)`, `Owner.f(…)`, or `f` on another object of its kind. */
export function namesItself(call: Call, fn: FunctionNode): boolean {
  const callee = unwrap(call.callee);
  if (callee.type === 'Identifier') {
    const variable = variableOf(callee);
    return variable !== undefined && (variable === nameOfFunction(fn) || variable.identifiers[0] === fn.id);
  }
  const member = memberHolding(fn);
  const method = methodCall(call);
  if (!member || !method || method.name !== keyName(member.type === 'AssignmentExpression' ? member.left : member))
    return false;
  const isOnOwner = member.type === 'Property' || ('static' in member && member.static);
  return (
    isNamed(unwrap(method.receiver), isOnOwner ? (ownerName(member) ?? '') : '') ||
    descendants(method.receiver).some(({ type }) => type === 'ThisExpression')
  );
}

/** The function of the same file that a call in `fn` runs. */
export function localCallee(call: Call, fn: FunctionNode): FunctionNode | undefined {
  const method = methodCall(call);
  if (!method) return variableOf(call.callee)?.defs[0]?.type === 'ImportBinding' ? undefined : functionOf(call.callee);
  const owner = method.receiver.type === 'ThisExpression' ? memberHolding(fn)?.parent : undefined;
  const members: Node[] =
    owner?.type === 'ClassBody' ? owner.body : owner?.type === 'ObjectExpression' ? owner.properties : [];
  const member = members.find(each => keyName(each) === method.name);
  return member && 'value' in member && isFunction(member.value as Node) && fileOf(member) === fileOf(fn)
    ? (member.value as FunctionNode)
    : undefined;
}

/** The calls that a function of the linted file makes itself, rather than in a closure. */
export const callsIn = memo((fn: FunctionNode): Call[] => {
  const { calls } = surveyOf(fileOf(fn));
  return within(calls, fn.body, itself).filter(call => functionAround(call) === fn);
});

/**
 * Finds the circles of a graph, as Gabow's algorithm does but without recursing. The function that it returns gives the
 * same object for all the nodes that can reach each other.
 */
export function circlesOf<Item>(successorsOf: (item: Item) => Item[]): (item: Item) => object {
  const circles = new Map<Item, object>();
  return start => {
    const order = new Map<Item, number>();
    const open: Item[] = [];
    const roots: number[] = [];
    const path: { item: Item; successors: Item[] }[] = [];
    const enter = (item: Item) => {
      order.set(item, open.length);
      roots.push(open.length);
      open.push(item);
      path.push({ item, successors: successorsOf(item) });
    };
    if (!circles.has(start)) enter(start);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const next = top.successors.pop();
      if (next === undefined) {
        path.pop();
        if (roots.at(-1) !== order.get(top.item)) continue;
        const circle = {};
        for (const item of open.splice(roots.pop()!)) circles.set(item, circle);
      } else if (!circles.has(next)) {
        if (!order.has(next)) enter(next);
        else while (roots.at(-1)! > order.get(next)!) roots.pop();
      }
    }
    return circles.get(start)!;
  };
}
