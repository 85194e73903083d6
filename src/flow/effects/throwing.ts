// Whether code may throw, other than by an explicit `throw`.
import { listCallAt } from '../../lists/operations.ts';
import { mayUseLists } from '../../lists/sites.ts';
import { importedNode } from '../../project/exports.ts';
import { importOf } from '../../project/imports.ts';
import {
  castOf,
  isClass,
  isFunction,
  isNullish,
  isPropertyName,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  unwrap,
  type Call,
  type MethodCall,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { fileOf, isTypeScript, textOf } from '../../syntax/file.ts';
import { memoRecursive } from '../../syntax/memo.ts';
import { builtInCalled, declaratorOf, globalName, resolved, variableOf } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';
import { STANDARD_GLOBALS } from '../../values/built-ins.ts';
import { classesOf, definitionOf, gettersFor } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, mayBe, present, PRIMITIVES, type Kind, type Shape, type Variant } from '../../values/shape.ts';
import { mayBeAbsent, mayHoldAbsent } from '../missing-values.ts';
import { narrowingsOf } from '../narrowing.ts';
import { mayBeInherited } from '../parts.ts';
import { isRuledOut, isRuledOutByType } from '../shown-by-tests.ts';
import { mayBeReadEarly } from '../unset.ts';
import { actionsOf, evaluatedIn } from './actions.ts';

/** Whether a value may be null or undefined, whatever a cast says. */
function mayBeMissing(value: Node): boolean {
  const inner = unwrap(value);
  if (inner.type === 'ThisExpression' || STANDARD_GLOBALS.has(globalName(inner) ?? '')) return isNullish(inner);
  return mayBeAbsent(value) || [value, inner].some(node => mayBe(shapeOf(node), 'nullish'));
}

/** Whether a value may be null or undefined where it is read, so that neither a test nor the compiler rules that out. */
export function isUnchecked(value: Node): boolean {
  const inner = unwrap(value);
  if (!mayBeMissing(value)) return false;
  const shape = shapeOf(inner);
  if (shape.some(({ kind, origins, isGeneric }) => kind === 'unknown' && !origins && !isGeneric))
    return !isRuledOut(inner, null) || !isRuledOut(inner, undefined);
  if (mayBeAbsent(value) && !isRuledOut(inner, undefined)) return true;
  const isNarrowed = isTypeScript(fileOf(value)) && narrowingsOf(inner).some(({ depth }) => depth === 0);
  return (
    !isNarrowed &&
    shape.some(({ kind, literal }) => kind === 'nullish' && !isRuledOut(inner, literal === null ? null : undefined))
  );
}

/** The built-ins that give a result for any operands of the types that they take. */
function isTotal(call: Of<'CallExpression' | 'NewExpression'>): boolean {
  const method = methodCall(call);
  if (/^(?:Math\.\w+|String|Number|Boolean|Array\.isArray|Number\.is\w+)$/.test(builtInCalled(call) ?? '')) return true;
  return (
    method !== undefined &&
    is(present(shapeOf(method.receiver)), 'string', 'array', 'set', 'map') &&
    /^(?:to(?:Lower|Upper)Case|trim|slice|has|get|includes|indexOf|(?:starts|ends)With|at)$/.test(method.name)
  );
}

/** The values that make a node throw if they are missing. */
function neededBy(node: Node): Node[] {
  switch (node.type) {
    case 'MemberExpression':
      return node.optional ? [] : [node.object];
    case 'ObjectPattern':
    case 'ArrayPattern':
      return [node];
    case 'SpreadElement':
      return node.parent.type === 'ObjectExpression' ? [] : [node.argument];
    case 'ForOfStatement':
      return [node.right];
    case 'BinaryExpression':
      return /^in/.test(node.operator) && !definitionOf(node.right) ? [node.right] : [];
    case 'CallExpression':
      return /^(?:Object\.(?!is$)|Array\.from)/.test(builtInCalled(node) ?? '') ? node.arguments.slice(0, 1) : [];
    default:
      return [];
  }
}

/** The methods of strings and numbers that take any arguments of their types. The others need literal ones. */
const TOTAL_METHOD = /^(?:trim\w*|slice|substr(?:ing)?|at|\w+At|\w*[iI]ndexOf|split|concat|replace)$/;

const SAMPLES: Partial<Record<Kind, unknown>> = {
  string: '',
  number: 0,
  bigint: 0n,
  boolean: true,
  symbol: Symbol(),
  array: [],
  set: new Set(),
  map: new Map(),
};

/** Whether the receiver may be of a built-in kind that has no such method. */
function mayLackMethod({ receiver, name }: MethodCall): boolean {
  return shapeOf(receiver).some(
    ({ kind }) =>
      kind in SAMPLES && !(name in Object(SAMPLES[kind])) && !isRuledOutByType(receiver, typeof SAMPLES[kind]),
  );
}

const hasText = (shape: Shape) => is(shape, 'string', 'number', 'boolean', 'bigint', 'nullish');

function mayHoldNonEntry(list: Node): boolean {
  const shape = present(shapeOf(list));
  return mayHoldAbsent(list) || !(is(shape, 'map') || is(elementOf(shape), 'array'));
}

/** Whether a built-in function, or the unary `+`, needs a number and may be given what cannot become one. */
export function mayNotConvert(name: string, given: Shape): boolean {
  const isRejected = ({ kind }: Variant) => kind === 'symbol' || (kind === 'bigint' && name !== 'Number');
  return /^(?:\+|Number|isNaN|isFinite|Math\.\w+)$/.test(name) && given.some(isRejected);
}

function isPartialCall(call: Call): boolean {
  const builtIn = builtInCalled(call) ?? '';
  if (builtIn === 'JSON.stringify') return true;
  if (builtIn === 'Object.fromEntries') return call.arguments.some(mayHoldNonEntry);
  if (builtIn === 'Array.from') return call.arguments[0]?.type === 'ObjectExpression';
  if (builtIn === 'String') return !call.arguments.every(argument => is(shapeOf(argument), ...PRIMITIVES));
  if (/^(?:Weak)?(?:Map|Set)$/.test(builtIn)) return true;
  if (call.arguments.some(argument => mayNotConvert(builtIn, shapeOf(argument)))) return true;
  const method = methodCall(call);
  if (method && (mayLackMethod(method) || mayBeInherited(method.receiver))) return true;
  const makesText =
    method?.name === 'join' || (/^(?:toString|toSorted|sort)$/.test(method?.name ?? '') && call.arguments.length === 0);
  if (method && makesText && is(present(shapeOf(method.receiver)), 'array'))
    return !hasText(elementOf(present(shapeOf(method.receiver))));
  if (!method || !is(present(shapeOf(method.receiver)), ...PRIMITIVES)) return false;
  // These reject a regular expression.
  if (/^(?:includes|(?:starts|ends)With)$/.test(method.name))
    return method.args.some(argument => mayBe(shapeOf(argument), 'object') && !isTypeScript(fileOf(call)));
  if (TOTAL_METHOD.test(method.name)) return false;
  const isFree = (argument: Node, position: number) =>
    /^(?:localeCompare|replaceAll|pad\w+)$/.test(method.name) &&
    position < (method.name === 'localeCompare' ? 1 : 2) &&
    is(shapeOf(argument), 'string');
  const given = method.args.map(resolved);
  if (!given.every((argument, position) => argument.type === 'Literal' || isFree(argument, position))) return true;
  const values = given.map(argument => (argument.type === 'Literal' ? argument.value : ''));
  return (
    !method.name.startsWith('pad') &&
    present(shapeOf(method.receiver)).some(({ kind }) => rejects(kind, method.name, values))
  );
}

/** Whether a built-in method throws when it is given these values, as `toFixed` does for 200. */
function rejects(kind: Kind, name: string, values: readonly unknown[]): boolean {
  try {
    (Object(SAMPLES[kind]) as Record<string, ((...args: unknown[]) => unknown) | undefined>)[name]?.(...values);
    return false;
  } catch {
    return true;
  }
}

function isPartialArithmetic(operator: string, left: Node, right: Node): boolean {
  const shapes = [shapeOf(left), shapeOf(right)];
  if (!/^(?:[-+*/%&|^]|\*\*|<<|>>>?)$/.test(operator) || !shapes.flat().some(({ kind }) => kind === 'bigint'))
    return false;
  if (!shapes.every(shape => is(shape, 'bigint')))
    return (
      !isTypeScript(fileOf(left)) &&
      [left, right].some(
        side => side.type !== 'BinaryExpression' && shapeOf(side).some(({ kind }) => kind === 'bigint'),
      )
    );
  return operator === '>>>' || (!/^[-+*&|^]$/.test(operator) && right.type !== 'Literal');
}

/** An import that cannot be read, or a global, goes by its capital letter. */
function hasPrototype(value: Node): boolean {
  const definition = definitionOf(value);
  if (definition) return isClass(definition) || (definition.type !== 'ArrowFunctionExpression' && !definition.async);
  return /(?:^|\.)[A-Z][^.]*$/.test(
    globalName(value) ?? (importOf(value) && !importedNode(value) ? textOf(value) : ''),
  );
}

function assignsConstant(name: Node): boolean {
  const declarator = isWritten(name) ? declaratorOf(variableOf(name)) : undefined;
  return declarator?.parent.kind === 'const' && !contains(declarator.id, name);
}

/** Whether a node throws on some values of the right type, or on a name that has no value yet. */
function isPartial(node: Node): boolean {
  switch (node.type) {
    case 'BinaryExpression':
      if (node.operator === 'in') return !is(present(shapeOf(node.right)), 'object', 'array', 'set', 'map', 'function');
      if (node.operator === 'instanceof') return !hasPrototype(node.right);
      return isPartialArithmetic(node.operator, node.left, node.right);
    case 'AssignmentExpression':
      // A getter may have no setter.
      if (gettersFor(node.left).length > 0) return true;
      if (keyName(node.left) === 'length') return node.operator !== '=' || node.right.type !== 'Literal';
      return isPartialArithmetic(node.operator.slice(0, -1), node.left, node.right);
    case 'MemberExpression':
      return (
        node.property.type === 'PrivateIdentifier' &&
        node.object.type !== 'ThisExpression' &&
        classesOf(node.object).length === 0
      );
    case 'UnaryExpression':
      return node.operator === '+' && mayNotConvert('+', shapeOf(node.argument));
    case 'SpreadElement':
    case 'ForOfStatement':
      return neededBy(node).some(mayBeInherited);
    case 'VariableDeclarator':
      return node.id.type === 'ArrayPattern' && node.init !== null && mayBeInherited(node.init);
    case 'TemplateLiteral':
      return !node.expressions.every(part => hasText(shapeOf(part)));
    case 'CallExpression':
      return isPartialCall(node);
    case 'NewExpression':
      return builtInCalled(node) === 'Map' && node.arguments.some(mayHoldNonEntry);
    case 'Identifier':
      return (
        !isPropertyName(node) &&
        !/^(?:Labeled|Break|Continue)Statement$/.test(node.parent.type) &&
        (variableOf(node) ? mayBeReadEarly(node) || assignsConstant(node) : !STANDARD_GLOBALS.has(node.name))
      );
    default:
      return false;
  }
}

/** Whether an expression may throw, taking every call but a few built-in ones to do so. */
export function mayThrow(expression: Node): boolean {
  return evaluatedIn(expression).some(node => {
    if (isPartial(node)) return true;
    if (node.type === 'MemberExpression')
      return (!node.optional && mayBeMissing(node.object)) || actionsOf(node).length > 0;
    if (node.type === 'CallExpression' || node.type === 'NewExpression') return !isTotal(node);
    if (node.type === 'SpreadElement')
      return node.parent.type !== 'ObjectExpression' && !is(shapeOf(node.argument), 'array', 'set', 'map', 'string');
    if (node.type === 'BinaryExpression') return node.operator === 'in' || node.operator === 'instanceof';
    return /Pattern$/.test(node.type) || actionsOf(node).length > 0;
  });
}

/** A cast may be true only of the elements that a search gets to, so that what is read through it may be missing. */
function isReadThroughCast(value: Node): boolean {
  const member = resolved(value);
  if (methodOn(value) && castOf(member)) return true;
  if (member.type !== 'MemberExpression') return false;
  return castOf(resolved(member.object)) !== undefined && !isRuledOut(unwrap(value), undefined);
}

/** What a call of a function evaluates, default values included, or what other code does. */
function nodesRunBy(code: Node): Node[] {
  return (isFunction(code) ? [...code.params, code.body] : [code]).flatMap(evaluatedIn);
}

/** Whether a function or an initializer, or what it calls, may throw on a value that no test or type rules out. */
export const mayFail: (code: Node) => boolean = memoRecursive(true, (code: Node) => {
  // The callee believes the type of its parameter.
  const passesAbsent = (node: Node) =>
    'arguments' in node &&
    node.arguments.some(
      argument =>
        castOf(argument) !== undefined ||
        ((mayBeAbsent(argument) || (isTypeScript(fileOf(node)) && is(shapeOf(argument), 'unknown'))) &&
          isUnchecked(argument)),
    );
  return nodesRunBy(code).some(
    node =>
      isPartial(node) ||
      (passesAbsent(node) && mayUseLists(fileOf(node)) && listCallAt(node) !== undefined) ||
      neededBy(node).some(value => isUnchecked(value) || isReadThroughCast(value)) ||
      actionsOf(node).some(action =>
        'fn' in action
          ? passesAbsent(node) || (action.fn !== code && mayFail(action.fn))
          : 'code' in action && mayFail(action.code),
      ),
  );
});

/** Whether code, or what it calls, may throw another kind of error than a TypeError. */
export const mayFailVariously: (code: Node) => boolean = memoRecursive(true, (code: Node) =>
  nodesRunBy(code).some(
    node =>
      (isPartial(node) && node.type !== 'TemplateLiteral') ||
      actionsOf(node).some(action =>
        'fn' in action ? mayFailVariously(action.fn) : 'code' in action && mayFailVariously(action.code),
      ),
  ),
);
