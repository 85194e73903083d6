// Whether an expression is the rest of a list: through a link, a slice, or a helper that takes one of those steps.
import { namesItself } from '../../flow/call-graph.ts';
import { helperCallAt } from '../../lists/calls.ts';
import { isChainLink, isListLikeName, linkReadAt, type LinkRead } from '../../lists/links.ts';
import { knownCallAt } from '../../lists/operations.ts';
import { mayImportLists } from '../../lists/sites.ts';
import { exportOf, importOf } from '../../project/imports.ts';
import { bodiesNamed } from '../../project/outline.ts';
import {
  alternativesOf,
  bindingOf,
  calledName,
  consumerOf,
  isEmptyLiteral,
  isNullish,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  parametersOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { fileOf } from '../../syntax/file.ts';
import { deeper, memoRecursive } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { isReassigned, resolved, variableOf } from '../../syntax/scope.ts';
import { functionAround, ownNodes, resultsOf } from '../../syntax/tree.ts';
import { calleeOf } from '../../values/definitions.ts';
import { groupedFunctionOf } from '../../values/namespaces.ts';
import { previewer } from '../../values/previews.ts';

export interface Step {
  /** The list, or the pattern that takes it apart. */
  source: Node;
  /** A `pair` is `p[1]`, which is a step only where `p` is not a node of a tree. */
  by: 'link' | 'pair' | 'slice';
  /** How many elements a slice drops from the front, where it does nothing else. */
  count?: Node | number;
}

const STEP_NAME = /^(?:unsafe|get|stream|list|pair)?_?(?:tail|rest|cdr|cdd+r|tl)$|^get_?next(?:Node)?$|^nextNode$/i;
/** A selector of an interpreter, such as `rest_operands`. */
const SELECTOR_NAME = /^rest_?(?:of_?)?(?:exp|op|arg|param|clause|statement|elem|item)/i;
const OPENER_NAME = /^(?:force|uncons|unwrap|fromJust|getOrThrow)$/;
/** The names of a pair's second field, each with that of its first. */
const FIRST_FIELDS = new Map(Object.entries({ snd: 'fst', second: 'first', t: 'h', xs: 'x' }));

/** What a call opens, as `force(x)`, `x.unwrap()` and a thunk's `x()` do. Any other expression is left as it is. */
export function opened(expression: Node): Node {
  const call = resolved(expression);
  if (call.type !== 'CallExpression' || call.arguments.length > 1) return expression;
  const name = calledName(call);
  if (OPENER_NAME.test(name ?? '')) return call.arguments[0] ?? methodCall(call)?.receiver ?? expression;
  return call.arguments.length === 0 && (!methodCall(call) || name === '1') ? call.callee : expression;
}

/** What a pattern takes apart: the value of its declaration, or the pattern itself where it is a parameter. */
function sourceOf(pattern: Node): Node {
  return pattern.parent?.type === 'VariableDeclarator' ? (pattern.parent.init ?? pattern) : pattern;
}

function bindingNamedBy(node: Node): Node | undefined {
  const variable = variableOf(node);
  return variable && !isReassigned(variable) ? variable.identifiers[0] : undefined;
}

/** The array that an expression takes the front off, and how many elements it drops, where that is written out. */
export function slicedAt(expression: Node): { source: Node; count: Node | number } | undefined {
  const node = unwrap(expression);
  const method = methodCall(node);
  const [start, end] = method?.name === 'slice' ? method.args : [];
  if (method && start && (numberOf(start) ?? 1) > 0) {
    const measured = end && ownerOf(end, 'length');
    if (!end || (measured && isSame(measured, method.receiver)))
      return { source: method.receiver, count: numberOf(resolved(start)) ?? start };
  }
  const helper = node.type === 'CallExpression' ? helperCallAt(node) : undefined;
  const [source, count] = helper?.operands ?? [];
  if (source && (helper?.does === 'tail' || helper?.does === 'drop'))
    return { source, count: count ? (numberOf(resolved(count)) ?? count) : 1 };
  const rest = bindingNamedBy(node)?.parent;
  const pattern = rest?.type === 'RestElement' ? rest.parent : undefined;
  if (pattern?.type !== 'ArrayPattern' || pattern.elements.length < 2) return undefined;
  return { source: sourceOf(pattern), count: pattern.elements.length - 1 };
}

function sliceAt(node: Node): Step | undefined {
  const sliced = slicedAt(node);
  if (sliced) return { ...sliced, by: 'slice' };
  const method = methodCall(node);
  const [start, end] = method?.args ?? [];
  const isLastDropped =
    end?.type === 'BinaryExpression' &&
    end.operator === '-' &&
    numberOf(end.right) === 1 &&
    keyName(end.left) === 'length';
  const cutsEnd = (numberOf(start) ?? -1) >= 0 && (numberOf(end) === -1 || isLastDropped);
  const cutsFront = numberOf(start) === 1 && !end;
  if (method && (method.name === 'slice' ? cutsEnd : /^(?:substr|substring|splice)$/.test(method.name) && cutsFront))
    return { source: method.receiver, by: 'slice' };
  // `[second, ...rest]` puts back fewer elements than were taken.
  const [last, ...others] = node.type === 'ArrayExpression' ? node.elements.toReversed() : [];
  const isRebuilt = last?.type === 'SpreadElement' && others.every(other => other?.type !== 'SpreadElement');
  const { source, count } = (isRebuilt && slicedAt(last.argument)) || {};
  return source && typeof count === 'number' && count > others.length ? { source, by: 'slice' } : undefined;
}

function pairAt(node: Node): Step | undefined {
  const pattern = bindingNamedBy(node)?.parent;
  const isSecond =
    pattern?.type === 'ArrayPattern' && pattern.elements.length === 2 && pattern.elements[1] === bindingNamedBy(node);
  const source = isSecond ? sourceOf(pattern) : ownerOf(node, '1');
  return source && { source, by: 'pair' };
}

/** Whether a function reads the other field of a pair too, and does not recurse into it as it would in a tree. */
function isSecondField({ object, name }: LinkRead): boolean {
  const first = FIRST_FIELDS.get(name);
  const fn = first && functionAround(object);
  if (!fn) return false;
  const reads = ownNodes(fn.body).filter(
    node => node.type === 'MemberExpression' && keyName(node) === first && isSame(node.object, object),
  );
  const isSubtree = (read: Node) => {
    const call = methodOn(read)?.call ?? consumerOf(read);
    return call.type === 'CallExpression' && namesItself(call, fn);
  };
  return reads.length > 0 && !reads.some(isSubtree);
}

function linkAt(expression: Node): Step | undefined {
  const read = linkReadAt(expression);
  return read && isChainLink(read, /^(?:link|succ|successor)$/.test(read.name) || isSecondField(read))
    ? { source: read.object, by: 'link' }
    : undefined;
}

/** A library's `tail`. It may give an option, which the caller opens. */
function libraryStepAt(node: Node): Step | undefined {
  if (!mayImportLists(fileOf(node))) return undefined;
  const option = methodCall(node)?.receiver ?? (node.type === 'CallExpression' ? node.arguments[0] : undefined);
  const call = [node, option]
    .map(each => each && knownCallAt(resolved(each)))
    .find(each => each?.operation.role === 'tail' || each?.operation.role === 'drop');
  return call && { source: call.list, by: 'link' };
}

const STEP_TEXT = /\b[_#]?(?:next|tail|rest|cdr|tl|link)(?:Node)?\b|\.(?:slice|substr\w*)\(|\[1\]|, ?\.\.\.\w+\]/;
const mayStepElsewhere = previewer(text => STEP_TEXT.test(text), 0, 1);

/** Whether a call's body is worth finding, which may mean parsing another file. */
export function mayTakeStep(call: Call): boolean {
  if (!methodCall(call) && !importOf(call.callee)) return true;
  const own = bodiesNamed(fileOf(call), calledName(call) ?? '');
  return own.some(body => STEP_TEXT.test(body)) || mayStepElsewhere(call.callee);
}

export function bodyCalledBy(call: Call): FunctionNode | undefined {
  return calleeOf(call.callee) ?? groupedFunctionOf(call.callee);
}

/** The step that a helper takes, with the position of the parameter that it starts from. That of `this` is -1. */
const stepTakenBy = memoRecursive(undefined, (helper: FunctionNode): (Step & { position: number }) | undefined => {
  const results = resultsOf(helper).flatMap(result => (result ? alternativesOf(result) : []));
  const steps = results.flatMap(result => stepAt(result) ?? []);
  // Anything else that it returns must be the end of the list, and not some other part of its argument.
  const [step] = steps;
  if (!step || steps.length > 1 || results.length > 3 || helper.async) return undefined;
  let source = resolved(step.source);
  for (let inner = stepAt(source); inner && inner.source !== source; inner = stepAt(source))
    source = resolved(inner.source);
  const binding = bindingNamedBy(source) ?? source;
  const position = parametersOf(helper).map(bindingOf).indexOf(binding);
  const isSteady = typeof step.count !== 'object' || variableOf(step.count)?.defs[0]?.node === helper;
  if (!isSteady || (position < 0 && source.type !== 'ThisExpression')) return undefined;
  return { source, by: step.by, position };
});

function helperStepAt(call: Call): Step | undefined {
  const receiver = methodCall(call)?.receiver;
  // Reading a helper may mean parsing another file, which a name such as `parentOf` makes needless.
  if (call.arguments.length > 2 || !isListLikeName(calledName(call))) return undefined;
  const isNamedSo =
    call.arguments.length === 0
      ? methodCall(call)?.name === 'next' || STEP_NAME.test(calledName(call) ?? '')
      : call.arguments.length === 1 &&
        [calledName(call), exportOf(call.callee)?.name].some(
          name => STEP_NAME.test(name ?? '') || SELECTOR_NAME.test(name ?? ''),
        );
  const [list, start] = call.arguments;
  if (calledName(call) === 'call' && keyName(receiver ?? call) === 'slice')
    return list && numberOf(start) === 1 ? { source: list, by: 'slice' } : undefined;
  const dropped = calledName(call) === 'drop' && list && numberOf(list) === 1 ? (start ?? receiver) : undefined;
  // Beside the list, a helper can only be given how many elements to drop.
  if (start && ![list, start].some(each => (numberOf(each) ?? 0) >= 1)) return undefined;
  const helper = isNamedSo || mayTakeStep(call) ? bodyCalledBy(call) : undefined;
  const step = helper && stepTakenBy(helper);
  if (step) {
    const source = step.position < 0 ? receiver : call.arguments[step.position];
    return source && { source, by: step.by === 'pair' && isNamedSo ? 'link' : step.by };
  }
  if (dropped) return { source: dropped, by: 'link' };
  // A body that only calls something else, as the `cdr` of a pair made of closures does, tells no more than its name.
  const tellsNothing = (result: Node | null) => {
    const value = result && resolved(result);
    return /^(?:Call|Member)Expression$/.test((value?.type === 'LogicalExpression' ? value.right : value)?.type ?? '');
  };
  const source = call.arguments[0] ?? receiver;
  return isNamedSo && source && (!helper || resultsOf(helper).some(tellsNothing)) ? { source, by: 'link' } : undefined;
}

export function stepAt(expression: Node): Step | undefined {
  const node = resolved(expression);
  return deeper(undefined, () => {
    const inner = opened(node);
    if (inner !== node) return stepAt(inner);
    // What stands beside the step in `rest || []` or `cell && cell.next` is the end.
    if (node.type === 'LogicalExpression') return stepAt(node.operator === '&&' ? node.right : node.left);
    if (node.type === 'ConditionalExpression') {
      const sides = [node.consequent, node.alternate].filter(side => !isNullish(side) && !isEmptyLiteral(side));
      const steps = sides.map(stepAt);
      return steps.includes(undefined) && !sides.some(side => side.type === 'Identifier')
        ? undefined
        : steps.find(Boolean);
    }
    return (
      sliceAt(node) ??
      pairAt(node) ??
      linkAt(expression) ??
      libraryStepAt(node) ??
      (node.type === 'CallExpression' ? helperStepAt(node) : undefined)
    );
  });
}
