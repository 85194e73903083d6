// Values that may be undefined whatever their type says.
import { declarationsOf } from '../project/other-files.ts';
import {
  alternativesOf,
  consumerOf,
  isFunction,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  unwrap,
  wrapped,
  type FunctionNode,
  type Member,
  type Node,
} from '../syntax/ast.ts';
import { writesOf } from '../syntax/fields.ts';
import { fileOf } from '../syntax/file.ts';
import { deeper, memoRecursive } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import { builtInCalled, readsOf, reassignmentsOf, resolved, variableOf, type Variable } from '../syntax/scope.ts';
import { resultsOf } from '../syntax/tree.ts';
import { FOLDS, ITERATORS } from './built-ins.ts';
import { checkedShapeOf } from './checker.ts';
import { calleeOf, functionOf, gettersFor } from './definitions.ts';
import { inferred, shapeOf } from './shape-of.ts';
import { is, present, UNDEFINED, union, type Shape, type Variant } from './shape.ts';

/** Whether the code would throw at once if the value were missing. */
export function isDereferenced(value: Node): boolean {
  const parent = consumerOf(value);
  if (parent.type === 'MemberExpression') return parent.object === wrapped(value) && !parent.optional;
  return parent.type === 'SpreadElement' && parent.parent.type !== 'ObjectExpression';
}

/** Whether a `!` or a cast hides that a value may be missing. */
function isAsserted(value: Node): boolean {
  const node = unwrap(value);
  if (node === value || value.type === 'ChainExpression') return false;
  return value.type === 'TSNonNullExpression' || shapeOf(node).some(({ kind }) => kind === 'nullish');
}

const mayReturnAbsent: (fn: FunctionNode) => boolean = memoRecursive(false, (fn: FunctionNode) =>
  resultsOf(fn).some(result => result && mayBeAbsent(result)),
);

/** Whether a name or a pattern may be given such a value where it is declared. */
function mayBindAbsent(binding: Node): boolean {
  const parent = binding.parent!;
  if (isFunction(parent)) {
    const method = methodCall(consumerOf(parent));
    const position = method && ITERATORS.has(method.name) ? Number(FOLDS.has(method.name)) : -1;
    return parent.params[position] === binding && mayHoldAbsent(method!.receiver);
  }
  if (parent.type === 'VariableDeclarator') {
    const loop = parent.parent.parent;
    if (parent.init) return mayBeAbsent(parent.init);
    return loop.type === 'ForOfStatement' && loop.left === parent.parent && mayHoldAbsent(loop.right);
  }
  if (parent.type === 'AssignmentPattern') return mayBeAbsent(parent.right);
  if (parent.type === 'Property') {
    const { parent: holder } = parent.parent;
    const whole = shapeOf((holder.type === 'VariableDeclarator' && holder.init) || parent.parent);
    return (
      parent.computed ||
      present(whole).some(variant => mayLack(variant, keyName(parent))) ||
      valuesOfField(parent).some(storesAbsent)
    );
  }
  if (parent.type !== 'ArrayPattern') return false;
  const whole = parent.parent.type === 'VariableDeclarator' ? parent.parent.init : undefined;
  return !whole || !shapeOf(whole).every(({ size = 0 }) => size >= parent.elements.length);
}

const mayNameAbsent: (variable: Variable) => boolean = memoRecursive(
  false,
  (variable: Variable) =>
    variable.identifiers.some(mayBindAbsent) ||
    reassignmentsOf(variable).some(
      ({ parent }) => parent.type === 'AssignmentExpression' && parent.operator === '=' && mayBeAbsent(parent.right),
    ),
);

/** The values that a file gives to any field of the name that a node reads. */
function valuesOfField(read: Node): Node[] {
  const name = read.type === 'MemberExpression' || read.type === 'Property' ? keyName(read) : undefined;
  return name === undefined ? [] : writesOf(fileOf(read), name).flatMap(({ value }) => value ?? []);
}

const storesAbsent = memoRecursive(false, (value: Node): boolean => addsAbsent(value));
const isHolder = memoRecursive(false, (value: Node): boolean => mayHoldAbsent(value));

/**
 * Whether a value may be missing although TypeScript types it like any other: it comes from past the end of an array,
 * from a key that a record lacks, or through a `!`.
 */
export function mayBeAbsent(value: Node): boolean {
  const node = unwrap(value);
  if (isAsserted(value)) return true;
  if (node.type === 'ConditionalExpression')
    return deeper(true, () => mayBeAbsent(node.consequent) || mayBeAbsent(node.alternate));
  if (node.type === 'LogicalExpression') return deeper(true, () => mayBeAbsent(node.right));
  if (node.type === 'MemberExpression')
    return (
      node.computed ||
      mayBeMissingFrom(node) ||
      gettersFor(node).some(mayReturnAbsent) ||
      valuesOfField(node).some(storesAbsent)
    );
  if (node.type === 'ObjectPattern' || node.type === 'ArrayPattern') return mayBindAbsent(node);
  if (node.type === 'CallExpression') {
    const fn = calleeOf(node.callee);
    return fn !== undefined && mayReturnAbsent(fn);
  }
  const variable = variableOf(node);
  return variable !== undefined && mayNameAbsent(variable);
}

/** As `mayBeAbsent`, but an element that a loop over its own array reads is there. */
export function addsAbsent(added: Node): boolean {
  if (added.type === 'SpreadElement') return deeper(true, () => mayHoldAbsent(added.argument));
  const value = resolved(added);
  return value.type === 'MemberExpression' && value.computed ? mayBeMissingFrom(value) : mayBeAbsent(added);
}

/** The variable or parameter that a value is handed to. */
function aliasMadeOf(value: Node): Variable | undefined {
  const user = consumerOf(value);
  if (user.type === 'VariableDeclarator') return variableOf(user.id);
  if (user.type === 'AssignmentExpression') return variableOf(user.left);
  if (user.type !== 'CallExpression') return undefined;
  return variableOf(calleeOf(user.callee)?.params[user.arguments.findIndex(each => each === wrapped(value))]);
}

const isGivenAbsent: (variable: Variable) => boolean = memoRecursive(false, (variable: Variable): boolean =>
  readsOf(variable).some(read => {
    const [method, user] = [methodOn(read), consumerOf(read)];
    if (method) return /^(?:push|unshift|add|set)$/.test(method.name) && method.args.some(addsAbsent);
    const alias = aliasMadeOf(read);
    if (alias) return isGivenAbsent(alias);
    const store = consumerOf(user);
    return store.type === 'AssignmentExpression' && isWritten(user) && addsAbsent(store.right);
  }),
);

/** The function that makes each element of a list. */
function mapperOf(list: Node): FunctionNode | undefined {
  const { name = '', args = [] } = methodCall(list) ?? {};
  const callback =
    builtInCalled(list) === 'Array.from' ? args[1] : /^(?:map|flatMap)$/.test(name) ? args[0] : undefined;
  return callback && functionOf(callback);
}

/** Whether the entries of a table, or the lists that are flattened, hold such values. */
function mayNestAbsent(list: Node): boolean {
  const made = resolved(list);
  const mapper = mapperOf(made);
  const parts = mapper ? resultsOf(mapper) : made.type === 'ArrayExpression' ? made.elements : [];
  return parts.some(part => part && mayHoldAbsent(part));
}

/** Whether a filter's callback keeps an element without a look at it. */
function ignoresElement(callback: Node | undefined): boolean {
  const fn = callback && functionOf(callback);
  const element = variableOf(fn?.params[0]);
  return fn !== undefined && (fn.params.length === 0 || (element !== undefined && readsOf(element).length === 0));
}

/** Whether a collection is made from such values, as `ids.map(id => byId[id])` is. */
export function mayHoldAbsent(array: Node): boolean {
  const [made, variable] = [resolved(array), variableOf(array)];
  if ((variable && isGivenAbsent(variable)) || valuesOfField(made).some(isHolder)) return true;
  return deeper(true, () => {
    if (made.type === 'ArrayExpression') return made.elements.some(element => element && addsAbsent(element));
    if (made.type === 'ObjectExpression')
      return made.properties.some(each => addsAbsent(each.type === 'Property' ? each.value : each));
    if (made.type === 'ConditionalExpression' || made.type === 'LogicalExpression')
      return alternativesOf(made).some(each => each !== made && mayHoldAbsent(each));
    if (!('arguments' in made)) return false;
    const { name, receiver } = methodCall(made) ?? {};
    const [builtIn = '', mapper, fn] = [builtInCalled(made), mapperOf(made), calleeOf(made.callee)];
    const [first] = made.arguments;
    if (mapper) return mayReturnAbsent(mapper) || (name === 'flatMap' && mayNestAbsent(made));
    if (fn && resultsOf(fn).some(result => result && isHolder(result))) return true;
    if (builtIn === 'Object.keys' || (name === 'filter' && !ignoresElement(first))) return false;
    const nested = name === 'flat' ? receiver : /^(?:Map|Object\.fromEntries)$/.test(builtIn) ? first : undefined;
    if (nested && mayNestAbsent(nested)) return true;
    // Any other call may pass on the elements that it is given.
    return [receiver, ...made.arguments].some(given => given && mayHoldAbsent(given));
  });
}

/** Whether a loop or a callback around `owner[key]` takes the key from that very owner. */
function isKeyOf(key: Node, owner: Node): boolean {
  const binding = variableOf(key)?.identifiers[0];
  const holder = binding?.parent;
  const isOwnKeys = (keys: Node | undefined) => {
    const call = keys && resolved(keys);
    return (
      call?.type === 'CallExpression' &&
      builtInCalled(call) === 'Object.keys' &&
      isSame(call.arguments[0] ?? call, owner)
    );
  };
  if (isFunction(holder)) {
    const list = methodCall(consumerOf(holder))?.receiver;
    return list !== undefined && (isOwnKeys(list) || (holder.params[0] !== binding && isSame(list, owner)));
  }
  const loop = holder?.type === 'VariableDeclarator' ? holder.parent.parent : undefined;
  if (loop?.type === 'ForInStatement') return isSame(loop.right, owner);
  if (loop?.type === 'ForOfStatement') return isOwnKeys(loop.right);
  if (loop?.type !== 'ForStatement' || loop.test?.type !== 'BinaryExpression') return false;
  const { operator, left, right } = loop.test;
  const start = holder?.type === 'VariableDeclarator' && holder.init ? unwrap(holder.init) : undefined;
  const last = start?.type === 'BinaryExpression' && start.operator === '-' ? start.left : undefined;
  const bound = operator === '<' ? right : operator.startsWith('>') && numberOf(right) === 0 ? last : undefined;
  const measured = bound && ownerOf(resolved(bound), 'length');
  return isSame(left, key) && measured !== undefined && isSame(measured, owner);
}

function mayLack({ index, keys }: Variant, name: string | undefined): boolean {
  return index !== undefined && (name === undefined || !keys?.().includes(name));
}

function mayBeMissingFrom(member: Member): boolean {
  const name = keyName(member);
  const lacks = (variant: Variant) =>
    variant.kind === 'array' ? member.computed && !(Number(name) < (variant.size ?? 0)) : mayLack(variant, name);
  return (
    present(checkedShapeOf(member.object) ?? inferred(member.object)).some(lacks) &&
    !(member.computed && isKeyOf(member.property, member.object))
  );
}

/**
 * Adds `undefined` to an array or an object that is read from an array or a record, which may not have it. A number or
 * a string keeps its shape, so that arithmetic on it is still understood: ask `mayBeAbsent` about those.
 */
export function withAbsence(node: Node, shape: Shape): Shape {
  if (node.type !== 'MemberExpression' || !is(shape, 'array', 'set', 'map', 'object')) return shape;
  return isDereferenced(node) || isWritten(node) || !mayBeMissingFrom(node) ? shape : union([shape, UNDEFINED]);
}

/** Whether a field or a variable is declared with `!`, which tells the checker not to ask when it is set. */
export function isSetLate(node: Node): boolean {
  const isNamedValue = node.type === 'Identifier' || (node.type === 'MemberExpression' && !node.computed);
  return isNamedValue && declarationsOf(node).some(each => (each as { exclamationToken?: unknown }).exclamationToken);
}
