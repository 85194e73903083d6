// Whether the size of a collection follows the data, or the source keeps it within bounds however it is put together.
import {
  alternativesOf,
  bindingOf,
  calledName,
  consumerOf,
  isEmptyLiteral,
  isFunction,
  isNullish,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  parametersOf,
  unwrap,
  wrapped,
  type FunctionNode,
  type MethodCall,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { fileOf } from '../syntax/file.ts';
import { memoRecursive } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import {
  builtInCalled,
  declaratorOf,
  homeOf,
  isPublic,
  isReassigned,
  readsOf,
  reassignmentsOf,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { functionAround, resultsOf } from '../syntax/tree.ts';
import { functionOf } from '../values/definitions.ts';
import { likelyCalleeOf } from '../values/makers.ts';
import { shapeOf } from '../values/shape-of.ts';
import { mayBe } from '../values/shape.ts';
import { argumentsFor, parameterNamed } from './arguments.ts';
import { isFilledByCallee } from './given-values.ts';
import { longRepetitionsAround } from './iteration-count.ts';
import { isInIteration, repetitionsAround, type Repetition } from './repetition.ts';
import { sizeOf } from './sizes.ts';

const LARGEST_BOUND = 1024;
const NO_LONGER = /^(?:map|filter|slice|subarray|splice|sort|toSorted|reverse|toReversed|keys|values|entries)$/;

/** `slice(i, i + size)`, or `splice(0, size)` in a loop: the code already works in batches. */
function isBatch({ call, name, args: [start, end] }: MethodCall): boolean {
  if (!start || !end) return false;
  if (name === 'splice') return numberOf(start) === 0 && !ownerOf(end, 'length') && repetitionsAround(call).length > 0;
  const last = resolved(end);
  const ends = last.type === 'CallExpression' && builtInCalled(last) === 'Math.min' ? last.arguments : [last];
  const isOffset = (node: Node) =>
    ((node.type === 'BinaryExpression' && node.operator === '+') ||
      (node.type === 'AssignmentExpression' && node.operator === '+=')) &&
    isSame(node.left, start);
  return /^(?:slice|subarray)$/.test(name) && ends.some(isOffset);
}

function givesBounded(call: Of<'CallExpression' | 'NewExpression'>): boolean {
  const [first] = call.arguments;
  const method = methodCall(call);
  const builtIn = builtInCalled(call) ?? '';
  if (/^(?:Array\.from|Set|Map)$/.test(builtIn)) return !first || isBounded(first);
  if (/^(?:Array\.of|\w+Array\.of)$/.test(builtIn)) return call.arguments.every(isOneOrBounded);
  if (/^Object\.(?:keys|values|entries)$/.test(builtIn)) return false;
  if (method?.name === 'call' && ownerOf(method.receiver, 'slice')) return first !== undefined && isBounded(first);
  if (method && NO_LONGER.test(method.name)) return isBatch(method) || isBounded(method.receiver);
  if (method && splitsName(method)) return true;
  if (method?.name === 'concat') return isBounded(method.receiver) && method.args.every(isScalarOrBounded);
  if (method?.name === 'flat') return isFlatAndBounded(method.receiver);
  if (method?.name === 'flatMap')
    return isBounded(method.receiver) && first !== undefined && returnsBounded(functionOf(first));
  // What is made from one batch is a batch.
  const batch = call.arguments.length === 1 ? methodCall(resolved(first!)) : undefined;
  if (batch && isBatch(batch)) return true;
  const fn = call.type === 'CallExpression' ? likelyCalleeOf(call.callee) : undefined;
  // A function that wraps or converts its argument gives as much as it is given.
  if (
    /^(?:to|as|cast|ensure|wrap|make)Array$|^arrify$/.test(
      call.type === 'CallExpression' ? (calledName(call) ?? '') : '',
    )
  )
    return first !== undefined && isScalarOrBounded(first);
  return returnsBounded(fn, call.arguments);
}

function returnsBounded(fn: FunctionNode | undefined, args: readonly Node[] = []): boolean {
  if (!fn?.body || fn.generator) return false;
  const given = (result: Node) => {
    const variable = variableOf(result);
    const isHandedBack =
      variable && !isReassigned(variable) && readsOf(variable).every(read => staysBoundedAt(read, variable));
    return (isHandedBack && args[parametersOf(fn).map(bindingOf).indexOf(variable.identifiers[0]!)]) || result;
  };
  const results = resultsOf(fn).flatMap(result => (result ? alternativesOf(result) : []));
  // A function that may hand its list back as it is only wraps or tidies it otherwise.
  const isWrapper = results.some(
    result => given(result) !== result && unwrap(given(result)).type === 'ArrayExpression',
  );
  const judged = isWrapper ? results.filter(result => result.type !== 'CallExpression') : results;
  return judged.length > 0 && judged.map(given).every(isScalarOrBounded);
}

/** The segments of a path, a version or a dotted name are few, unlike the lines or words of a text. */
function splitsName({ name, args: [separator] }: MethodCall): boolean {
  const value = name === 'split' && separator ? resolved(separator) : undefined;
  if (value?.type !== 'Literal') return value !== undefined && keyName(value) === 'sep';
  return /^[[\]\\/.:@+\0-]+$/.test('regex' in value ? value.regex.pattern : String(value.value));
}

function isFlatAndBounded(lists: Node): boolean {
  const node = resolved(lists);
  return node.type === 'ArrayExpression' && node.elements.every(each => !each || isScalarOrBounded(each));
}

function isOneOrBounded(element: Node | null): boolean {
  return element?.type !== 'SpreadElement' || isBounded(element.argument);
}

function isScalarOrBounded(value: Node): boolean {
  return isNullish(value) || !mayBe(shapeOf(value), 'array', 'set', 'map', 'string') || isBounded(value);
}

/** Whether a change runs only a few times in the life of the variable that it changes. */
function runsFewTimes(change: Node, variable: Variable): boolean {
  const binding = variable.identifiers[0]!;
  const around = repetitionsAround(change);
  const isOverBounded = ({ node, callbackLoop }: Repetition) => {
    const source = node.type === 'ForOfStatement' ? node.right : callbackLoop?.source;
    return source !== undefined && isBounded(source);
  };
  const outermost = around.at(-1)?.node ?? change;
  const isInHome =
    around.some(each => isInIteration(each, binding)) ||
    (functionAround(outermost) ?? fileOf(change).ast) === homeOf(variable);
  return isInHome && longRepetitionsAround(change).every(each => isInIteration(each, binding) || isOverBounded(each));
}

function staysBoundedAt(read: Node, variable: Variable): boolean {
  const [method, parent] = [methodOn(read), consumerOf(read)];
  if (method && /^(?:push|unshift|splice|add|set)$/.test(method.name))
    return (
      (method.name === 'splice' && method.args.length <= 2) ||
      (method.args.every(isOneOrBounded) && runsFewTimes(read, variable))
    );
  if (parent.type === 'MemberExpression')
    return parent.object !== wrapped(read) || !isWritten(parent) || runsFewTimes(read, variable);
  if (isFilledByCallee(read)) return false;
  // An array that starts empty and is handed on is handed on to be filled.
  const init = declaratorOf(variable)?.init;
  const isHandedOn = /^(?:CallExpression|NewExpression|Property|AssignmentExpression)$/.test(parent.type);
  const isApplied = parent.type === 'CallExpression' && calledName(parent) === 'apply';
  if (isApplied) return parent.arguments[0] !== wrapped(read);
  return !(
    isHandedOn &&
    init &&
    isEmptyLiteral(init) &&
    !readsOf(variable).some(each => methodOn(each)?.name === 'push')
  );
}

function startsBounded(variable: Variable): boolean {
  const binding = variable.identifiers[0];
  if (!binding) return false;
  const { parent } = binding;
  // A function's own arguments have been through a call already.
  if (parent.type === 'RestElement' && isFunction(parent.parent)) return true;
  const whole = parent.type === 'RestElement' ? parent.parent.parent : undefined;
  if (whole?.type === 'VariableDeclarator') return whole.init !== null && isBounded(whole.init);
  const parameter = parameterNamed(binding);
  if (parameter) {
    const given = argumentsFor(parameter);
    return given.length > 0 && given.every(each => each === undefined || (each !== null && isBounded(each)));
  }
  const declarator = declaratorOf(variable);
  if (!declarator || /^For(?:Of|In)/.test(declarator.parent.parent.type)) return false;
  return (
    !declarator.init || (isEmptyLiteral(declarator.init) && isPublic(variable) ? false : isBounded(declarator.init))
  );
}

/** Whether a variable's collection is bounded, if the mentions in `balanced` leave it no larger. */
export function isBoundedApartFrom(variable: Variable, balanced: readonly Node[]): boolean {
  const isBoundedWrite = (write: Node) => write.type === 'AssignmentExpression' && isBounded(write.right);
  return (
    startsBounded(variable) &&
    reassignmentsOf(variable).every(write => balanced.includes(write) || isBoundedWrite(consumerOf(write))) &&
    readsOf(variable).every(read => balanced.includes(read) || staysBoundedAt(read, variable))
  );
}

const holdsBounded = memoRecursive(false, (variable: Variable) => isBoundedApartFrom(variable, []));

export const isBounded: (collection: Node) => boolean = memoRecursive(false, (collection: Node) => {
  const node = unwrap(collection);
  if (sizeOf(collection) <= LARGEST_BOUND || isNullish(node)) return true;
  switch (node.type) {
    case 'Identifier': {
      const variable = variableOf(node);
      return variable ? holdsBounded(variable) : node.name === 'arguments';
    }
    case 'ArrayExpression':
      return node.elements.every(isOneOrBounded);
    case 'ConditionalExpression':
      return isBounded(node.consequent) && isBounded(node.alternate);
    case 'LogicalExpression':
      return (node.operator === '&&' || isBounded(node.left)) && isBounded(node.right);
    case 'AwaitExpression':
      return isBounded(node.argument);
    case 'CallExpression':
    case 'NewExpression':
      return givesBounded(node);
    default:
      return false;
  }
});
