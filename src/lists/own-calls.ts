// Which operation of one of the project's own lists a call or a member read is.
import {
  alternativesOf,
  isClass,
  isDecorated,
  statementsOf,
  unwrap,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { writesOf } from '../syntax/fields.ts';
import { fileOf } from '../syntax/file.ts';
import { memberHolding } from '../syntax/function-names.ts';
import { memo, memoRecursive } from '../syntax/memo.ts';
import { isPath } from '../syntax/same.ts';
import { lookUp, resolved, rootOf, variableOf } from '../syntax/scope.ts';
import { contains, resultsOf } from '../syntax/tree.ts';
import { definitionOf, functionOf, subclassesOf } from '../values/definitions.ts';
import type { Maker } from '../values/makers.ts';
import { mayBeSwapped } from '../values/overrides.ts';
import { requiredCount } from './inference/candidates.ts';
import { freeFunctionOf, makerAround, makersOfValue, methodsIn } from './inference/methods.ts';
import { typeOfFunction, typeOfMaker, type OwnType } from './inference/own-types.ts';
import { makersBehind, receiversOf, type Receiver } from './inference/receivers.ts';
import { isBrief, reachOf, walksOf } from './inference/walks.ts';
import type { ListCall, ListFunction, ListType } from './list-type.ts';
import { knownCallAt } from './operations.ts';

/** A method call when `args` is given, and otherwise a property read. */
export interface Access {
  list: Node;
  name: string;
  args: Node[] | undefined;
}

/** Whether code in sight gives some objects of the type another behaviour than the one that was read. */
function mayBehaveOtherwise(list: Node, maker: Maker, type: OwnType): boolean {
  const file = fileOf(list);
  const methods = methodsIn(maker);
  const isOperation = (name: string) => type.operation(name, requiredCount(methods.get(name)!.fn)) !== undefined;
  // This takes trials, so it is asked last.
  const isUsed = (used: FunctionNode) =>
    [...methods].some(([name, { fn }]) => reachOf(fn).includes(used) && isOperation(name));
  const isReplaced = [...methods].some(
    ([name, { fn, isGetter }]) =>
      !isGetter &&
      [fileOf(maker), file]
        .flatMap(each => writesOf(each, name))
        .some(({ target, value }) => {
          const replacement = value && target.type === 'MemberExpression' ? functionOf(value) : undefined;
          const owner = replacement && makerAround(replacement.body);
          return (
            replacement !== undefined && replacement !== fn && !(owner && type.makers.includes(owner)) && isUsed(fn)
          );
        }),
  );
  const isWrapped = ({ fn }: { fn: FunctionNode }) => {
    const holder = memberHolding(fn);
    return holder?.parent?.type === 'ClassBody' && (isDecorated(holder) || mayBeSwapped(fn, list)) && isUsed(fn);
  };
  if ([...methods.values()].some(isWrapped)) return true;
  const made = resolved(list);
  if (isReplaced || !isClass(maker) || (made.type === 'NewExpression' && definitionOf(made.callee) === maker))
    return isReplaced;
  const others = [
    ...makersBehind(list),
    ...[maker, ...makersOfValue(list)].filter(isClass).flatMap(each => subclassesOf(each, file)),
  ];
  const differs = (other: Maker) =>
    [...methods].some(([name, { fn }]) => methodsIn(other).get(name)?.fn !== fn && isUsed(fn));
  return others.some(other => !type.makers.includes(other) && !(isClass(other) && other.abstract) && differs(other));
}

/** The linear operation that a method passes its arguments on to, on a list that its object keeps in a field. */
const forwardedBy = memoRecursive<FunctionNode, ListCall | undefined>(undefined, fn => {
  const statements = statementsOf(fn.body).flatMap(each =>
    each.type === 'ExpressionStatement' ? [each.expression] : [],
  );
  const results = resultsOf(fn).flatMap(result => (result ? alternativesOf(result) : []));
  const isKept = (list: Node) =>
    isPath(list) &&
    unwrap(list).type !== 'ThisExpression' &&
    !contains(fn, variableOf(rootOf(list))?.identifiers[0] ?? fn.parent);
  for (const node of isBrief(fn) ? [...results, ...statements] : []) {
    const call = knownCallAt(unwrap(node));
    const isGiven = call?.args.every(argument => variableOf(argument)?.scope.block === fn);
    const isWhole = call?.operation.role === 'append' ? !call.type.persistent : results.includes(node);
    if (call?.operation.linear && !call.type.lazy && isGiven && isWhole && isKept(call.list)) return call;
  }
  return undefined;
});

/** Nothing else is known of a type that forwards: the inner list's other operations are not its own. */
const forwardingTo = memo(({ fields, persistent }: ListType): ListType => ({
  persistent,
  lazy: false,
  fields: fields.length > 0 ? fields : ['next'],
  find: () => undefined,
  iterates: () => false,
  isEmptyList: () => false,
  isNewList: () => false,
}));

function operationOn(
  list: Node,
  { maker, isCertain }: Receiver,
  name: string,
  count: number,
): ListFunction | undefined {
  const type = typeOfMaker(maker, fileOf(list));
  const operation = type?.operation(name, count);
  if (type && operation) {
    let isExact: boolean | undefined;
    return {
      type,
      operation: {
        ...operation,
        // This takes a trial of every method, and only a finding needs it.
        get isExact() {
          return (isExact ??= operation.isExact && isCertain && !mayBehaveOtherwise(list, maker, type));
        },
      },
    };
  }
  const method = methodsIn(maker).get(name);
  const inner = method && forwardedBy(method.fn);
  if (!method || inner?.args.length !== count) return undefined;
  const { role, advice } = inner.operation;
  const style = method.isGetter ? 'property' : 'method';
  return { type: forwardingTo(inner.type), operation: { name, role, advice, style, linear: true, isExact: false } };
}

/** With `onlyWalks`, a type is not read for the sake of a member that takes constant time. */
export function ownMemberCall(node: Node, { list, name, args }: Access, onlyWalks: boolean): ListCall | undefined {
  for (const receiver of receiversOf(list, name)) {
    const fn = methodsIn(receiver.maker).get(name)?.fn;
    if (onlyWalks && !(fn && (walksOf(fn).length > 0 || forwardedBy(fn)))) continue;
    const found = operationOn(list, receiver, name, args?.length ?? 0);
    if (found && (found.operation.style === 'method') === (args !== undefined))
      return { node, ...found, list, args: args ?? [] };
  }
  return undefined;
}

/** A cheap function is recognised only as an operation of the type `known`. */
export function ownFunction(reference: Node, count?: number, known?: ListType): ListFunction<OwnType> | undefined {
  const fn = freeFunctionOf(reference);
  const type =
    fn && (typeOfFunction(fn, fileOf(reference)) ?? (known && 'operation' in known ? (known as OwnType) : undefined));
  const operation = fn && type?.operation(fn, count ?? requiredCount(fn));
  return type && operation && { type, operation };
}

export function ownFunctionCall(node: Node, known?: ListType): ListCall | undefined {
  const found = node.type === 'CallExpression' ? ownFunction(node.callee, node.arguments.length, known) : undefined;
  if (!found || node.type !== 'CallExpression') return undefined;
  const { callee, arguments: args } = node;
  const { heldIn } = found.type;
  if (found.operation.style === 'closure') {
    const isVisible = heldIn !== undefined && lookUp(heldIn.name, node) === heldIn;
    return { node, ...found, list: isVisible ? heldIn.identifiers[0]! : callee, args, callee };
  }
  const list = args.at(found.operation.list === 'last' ? -1 : 0);
  return list && { node, ...found, list, args: args.filter(argument => argument !== list), callee };
}
