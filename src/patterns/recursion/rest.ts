// Whether an argument is the rest of the list that a parameter holds.
import { namesItself } from '../../flow/call-graph.ts';
import { testAt } from '../../flow/narrowing.ts';
import { SMALL } from '../../flow/sizes.ts';
import { REST_NAME } from '../../lists/names.ts';
import {
  bindingOf,
  consumerOf,
  isLoop,
  isNamed,
  keyName,
  methodCall,
  methodOn,
  parametersOf,
  type Call,
  type FunctionNode,
  type MethodCall,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { deeper } from '../../syntax/memo.ts';
import { constantOf, declaratorOf, readsOf, reassignmentsOf, resolved, variableOf } from '../../syntax/scope.ts';
import { closest, functionAround, precedes } from '../../syntax/tree.ts';
import { looksLikeArray } from '../../values/evidence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';
import { copiedCollection } from '../append/copies.ts';
import { indexMovedBy, runsAlongList } from './positions.ts';
import { opened, slicedAt, stepAt, type Step } from './steps.ts';

export interface Rest {
  /** The parameter, without its default, or the function itself where the list is `this`. */
  of: Node;
  by: 'link' | 'slice' | 'index';
  /** Whether taking the rest copies it. */
  copies: boolean;
}

/** A function with every parameter that a recursive call sets anew: those of a curried function's outer levels too. */
export interface Caller {
  fn: FunctionNode;
  parameters: Node[];
}

/** The parameter that an expression or a pattern stands for. */
export function parameterFor(node: Node, { fn, parameters }: Caller): Node | undefined {
  const inner = resolved(node);
  if (inner.type === 'ThisExpression') return fn;
  const binding = variableOf(inner)?.identifiers[0] ?? inner;
  return parameters
    .map(bindingOf)
    .find(parameter => parameter === binding || (parameter.type === 'RestElement' && parameter.argument === binding));
}

/** Whether a parameter is used as a pair of an element and a rest, rather than as a node of a tree. */
function isPair(parameter: Node, { fn }: Caller): boolean {
  const variable = variableOf(parameter);
  const parts = (variable ? readsOf(variable) : []).map(consumerOf).filter(({ type }) => type === 'MemberExpression');
  const isTag = (part: Node) => testAt(part.type === 'MemberExpression' ? part.object : part) === 'type';
  const isSubtree = (part: Node) => {
    const call = consumerOf(part);
    return keyName(part) === '0' && call.type === 'CallExpression' && namesItself(call, fn);
  };
  return parts.every(part => /^(?:0|1|length)$/.test(keyName(part) ?? '') && !isTag(part) && !isSubtree(part));
}

/** `sum(...rest)` in `(first, ...rest) => …` moves each argument one place forward. */
function shiftsArguments(argument: Node, caller: Caller): boolean {
  const last = caller.parameters.at(-1);
  return (
    argument.type === 'SpreadElement' &&
    last?.type === 'RestElement' &&
    parameterFor(argument.argument, caller) === last &&
    (argument.parent as Call).arguments.indexOf(argument) < parametersOf(caller.fn).length - 1
  );
}

/** The value that a variable which is assigned once has when it is read, as in `node = node.next; visit(node)`. */
export function valueAssignedTo(read: Node): Node | undefined {
  const variable = variableOf(read);
  const [write, another] = variable ? reassignmentsOf(variable) : [];
  const assignment = write && !another ? write.parent : undefined;
  if (assignment?.type !== 'AssignmentExpression' || assignment.operator !== '=') return undefined;
  if (closest(assignment, isLoop) || functionAround(assignment) !== functionAround(read)) return undefined;
  return precedes(assignment, read) ? assignment.right : (declaratorOf(variable)?.init ?? undefined);
}

/** The array of which a constant is a copy that has lost an element, as in `const rest = [...xs]; rest.shift()`. */
function shortenedCopyAt(read: Node): Node | undefined {
  const copy = constantOf(read);
  const slice = copy && methodCall(copy);
  const source = slice?.name === 'slice' && slice.args.length === 0 ? slice.receiver : copy && copiedCollection(copy);
  const uses = source ? readsOf(variableOf(read)!).flatMap(each => methodOn(each) ?? []) : [];
  const isTaken = ({ name, call }: MethodCall) => /^(?:shift|pop)$/.test(name) && precedes(call, read);
  return uses.some(isTaken) && !uses.some(({ name }) => /^(?:push|unshift)$/.test(name)) ? source : undefined;
}

/** The parameter that keeps a value in a field whose name matches. */
function parameterHolding(value: Node, field: RegExp, caller: Caller): Node | undefined {
  const member = resolved(value);
  const isKept = member.type === 'MemberExpression' && field.test(keyName(member) ?? '');
  return isKept ? parameterFor(member.object, caller) : undefined;
}

/** A cell may be boxed, as in `list.content.cdr`. */
const BOX = /^[_#]?(?:value|contents?|cell|cons|pair)$/i;

/** `new List(this.items.slice(1))` is the rest of a list that wraps an array. */
function rewrappedRestAt(made: Of<'NewExpression'>, caller: Caller): Rest | undefined {
  const [items, other] = made.arguments;
  const sliced =
    items && !other ? slicedAt(resolved(items.type === 'SpreadElement' ? items.argument : items)) : undefined;
  const of = sliced?.count === 1 ? parameterHolding(sliced.source, /./, caller) : undefined;
  return of && { of, by: 'slice', copies: true };
}

export function restAt(argument: Node, caller: Caller): Rest | undefined {
  if (shiftsArguments(argument, caller)) return { of: parametersOf(caller.fn)[0]!, by: 'slice', copies: true };
  const value = argument.type === 'SpreadElement' ? argument.argument : (valueAssignedTo(argument) ?? argument);
  // Most arguments only pass a parameter on.
  if (value.type === 'Identifier' && caller.parameters.some(parameter => isNamed(bindingOf(parameter), value.name)))
    return undefined;
  const node = resolved(value);
  if (node.type === 'NewExpression') return rewrappedRestAt(node, caller);
  const index = indexMovedBy(node);
  if (index) {
    const of = parameterFor(index, caller);
    return of && runsAlongList(index, node) ? { of, by: 'index', copies: false } : undefined;
  }
  const original = shortenedCopyAt(value);
  const step: Step | undefined = original ? { source: original, by: 'slice' } : stepAt(value);
  // A count that is worked out on each iteration may halve the list, or skip to a delimiter.
  if (!step || (typeof step.count === 'object' && !parameterFor(step.count, caller))) return undefined;
  // Work in batches takes a frame for each batch.
  if (typeof step.count === 'number' && step.count > SMALL) return undefined;
  const isNamedSo =
    step.by !== 'slice' && REST_NAME.test((node.type === 'Identifier' ? node.name : keyName(node)) ?? '');
  const boxed = isNamedSo ? parameterHolding(step.source, BOX, caller) : undefined;
  if (boxed) return { of: boxed, by: 'link', copies: false };
  const of = parameterFor(opened(step.source), caller) ?? deeper(undefined, () => restAt(step.source, caller)?.of);
  if (!of || (step.by === 'pair' && !isPair(of, caller))) return undefined;
  if (step.by !== 'slice') return { of, by: 'link', copies: false };
  const shape = present(shapeOf(step.source));
  // A string's slices share its storage.
  const isSliced = !original && /^(?:slice|sub)/.test(methodCall(node)?.name ?? '');
  const copies = !is(shape, 'string') && (!isSliced || looksLikeArray(step.source, 'slice'));
  return is(shape, 'object') ? undefined : { of, by: 'slice', copies };
}
