// Which functions of a file call themselves, or each other in a circle.
import { importOf } from '../project/imports.ts';
import {
  consumerOf,
  isFunction,
  keyName,
  methodCall,
  unwrap,
  type Call,
  type FunctionNode,
  type Member,
  type Node,
} from '../syntax/ast.ts';
import { fileOf } from '../syntax/file.ts';
import { memberHolding, writtenName } from '../syntax/function-names.ts';
import { memo } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import { nameOfFunction, resolved, variableOf } from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { closest, contains, functionAround, itself, within } from '../syntax/tree.ts';
import { functionOf } from '../values/definitions.ts';

/** Whether an expression is the object that holds a method: `this`, or the name of its class or object. */
export function namesOwner(receiver: Node, method: FunctionNode): boolean {
  if (resolved(receiver).type === 'ThisExpression') return true;
  const member = memberHolding(method);
  if (member?.type === 'AssignmentExpression') return isSame(receiver, (member.left as Member).object);
  if (member?.type !== 'Property' && !(member && 'static' in member && member.static)) return false;
  const owner = member.type === 'Property' ? consumerOf(member.parent) : member.parent.parent;
  return owner !== undefined && 'id' in owner && owner.id?.type === 'Identifier' && isSame(receiver, owner.id);
}

/** Whether a call names the function itself: `f(…)`, `this.f(…)`, `Owner.f(…)`, or `f` on another object of its kind. */
export function namesItself(call: Call, fn: FunctionNode): boolean {
  const callee = unwrap(call.callee);
  if (callee.type === 'Identifier') {
    const variable = variableOf(callee);
    if (!variable) return false;
    const holder = consumerOf(fn);
    const assigned = holder.type === 'AssignmentExpression' ? variableOf(holder.left) : undefined;
    return variable === nameOfFunction(fn) || variable.identifiers[0] === fn.id || variable === assigned;
  }
  const method = methodCall(call);
  return method !== undefined && memberHolding(fn) !== undefined && method.name === writtenName(fn);
}

/** The function of the same file that a call in `fn` runs. */
export function localCallee(call: Call, fn: FunctionNode | undefined): FunctionNode | undefined {
  const method = methodCall(call);
  if (!method) return importOf(call.callee) ? undefined : functionOf(call.callee);
  const owner = fn && method.receiver.type === 'ThisExpression' ? memberHolding(fn)?.parent : undefined;
  const members: Node[] =
    owner?.type === 'ClassBody' ? owner.body : owner?.type === 'ObjectExpression' ? owner.properties : [];
  const member = members.find(each => keyName(each) === method.name);
  return member && 'value' in member && isFunction(member.value as Node) ? (member.value as FunctionNode) : undefined;
}

/** The calls that a function of the linted file makes itself, rather than in a closure. */
export const callsIn = memo((fn: FunctionNode): Call[] => {
  const { calls } = surveyOf(fileOf(fn));
  return within(calls, fn.body, itself).filter(call => functionAround(call) === fn);
});

/** The functions of the same file that some code calls, however indirectly, apart from those that it declares. */
export const calleesOf = memo((region: Node): FunctionNode[] => {
  const { calls } = surveyOf(fileOf(region));
  const reached = new Set<FunctionNode>();
  const follow = (code: Node) => {
    for (const call of within(calls, code, itself)) {
      const fn = localCallee(call, closest(call, holdsThis));
      if (fn && fileOf(fn) === fileOf(region) && !contains(region, fn)) reached.add(fn);
    }
  };
  follow(region);
  for (const fn of reached) follow(fn.body);
  return [...reached];
});

const holdsThis = (node: Node): node is FunctionNode => isFunction(node) && memberHolding(node) !== undefined;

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

/** The call that names the function, in a chain such as `f(a)(b)`. */
export function firstOfChain(call: Call): Call {
  let first = call;
  for (let inner = unwrap(first.callee); inner.type === 'CallExpression'; inner = unwrap(first.callee)) first = inner;
  return first;
}
