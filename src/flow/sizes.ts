// How large a collection or a number can be, where the source fixes that. The answers keep reports quiet, and prove nothing.
import { importOf } from '../project/imports.ts';
import {
  alternativesOf,
  calledName,
  consumerOf,
  isEmptyLiteral,
  isFunction,
  isNamed,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  ownerOf,
  unwrap,
  type Member,
  type MethodCall,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { writtenName } from '../syntax/function-names.ts';
import { memo, memoRecursive } from '../syntax/memo.ts';
import { wordFor } from '../syntax/names.ts';
import { isSame } from '../syntax/same.ts';
import {
  builtInCalled,
  constantOf,
  globalName,
  isReassigned,
  readsOf,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { functionAround, loopOrFunctionAround, resultsOf } from '../syntax/tree.ts';
import { declaredShapeOf, shapeOf } from '../values/shape-of.ts';
import { present, type Shape } from '../values/shape.ts';
import { argumentsFor, parameterNamed } from './arguments.ts';
import { isGrownAt, unfrozen, usesOfField, valuesOf } from './given-values.ts';

/** The most elements that count as a few. */
export const FEW = 16;
/** The most iterations, or written-out elements, for which quadratic time is still no time. */
export const SMALL = 64;
/** The largest constant that counts as a cap on a collection's size. */
export const LARGEST_CAP = 128;

/** In bytes, of a hash or a signature that Web Crypto gives. */
const LONGEST_SIGNATURE = 512;

const NEVER_LONGER = /^(?:map|filter|sort|toSorted|reverse|toReversed|fill|with|keys|values|entries)$/;
const LISTING = /^(?:Object\.(?:keys|values|entries|getOwnPropertyNames)|Reflect\.ownKeys)$/;
const COPYING = /^(?:Object\.freeze|Array\.from|Promise\.all(?:Settled)?|Set|Map)$/;

/** What a schema such as `z.object({ … })` lists, given its `shape`, `fields` or `options`. */
function listedBySchema(member: Member): Node | undefined {
  if (!/^(?:shape|fields|entries|props|options|enum)$/.test(keyName(member) ?? '')) return undefined;
  let [node] = valuesOf(unwrap(member.object)) ?? [member.object];
  for (; node?.type === 'CallExpression'; node = methodCall(node)?.receiver)
    if (/^(?:(?:strict|loose)?object|struct|type|shape|enum)$/i.test(calledName(node) ?? '')) return node.arguments[0];
  return undefined;
}

const largest = (sizes: readonly number[]) => (sizes.length > 0 ? sizes.reduce((a, b) => Math.max(a, b)) : Infinity);
const sum = (sizes: readonly number[]) => sizes.reduce((a, b) => a + b, 0);

/** A collection that only ever starts empty is there to be filled, by code that may be out of sight. */
const orUnknown = (size: number) => size || Infinity;

/** What a hook such as `useMemo(() => value)` gives, or a name is given. */
function valuesBehind(node: Node): Node[] | undefined {
  if (node.type === 'CallExpression') {
    const [fn] = calledName(node) === 'useMemo' ? node.arguments : [];
    return isFunction(fn) ? resultsOf(fn).filter(result => result !== null) : undefined;
  }
  return valuesOf(node);
}

/** An error has its message, its stack and the few fields that its class sets. */
function isError(value: Node): boolean {
  const definition = variableOf(value)?.defs[0];
  const type = definition?.name.type === 'Identifier' ? definition.name.typeAnnotation?.typeAnnotation : undefined;
  return definition?.type === 'CatchClause' || (type?.type === 'TSTypeReference' && isNamed(type.typeName, 'Error'));
}

/** A component's props are written out where it is used. */
function isProps(value: Node): boolean {
  const definition = isNamed(value, 'props') ? variableOf(value)?.defs[0] : undefined;
  return isFunction(definition?.node) && /^[A-Z]/.test(writtenName(definition.node) ?? '');
}

/** The arguments for a parameter that is only read, if every call of its function is in sight. */
const givenForVariable = memo((variable: Variable): Node[] | undefined => {
  const parameter = variable.identifiers[0] && parameterNamed(variable.identifiers[0]);
  const isChanged = (read: Node) => isWritten(consumerOf(read)) || isGrownAt(read);
  if (!parameter || isReassigned(variable) || readsOf(variable).some(isChanged)) return undefined;
  const given = argumentsFor(parameter).filter(argument => argument !== undefined);
  return given.every(argument => argument !== null) ? given : undefined;
});

function passedFor(name: Node): Node[] | undefined {
  const variable = variableOf(name);
  return variable && givenForVariable(variable);
}

const keyCountOf: (record: Node) => number = memoRecursive(Infinity, (record: Node) => {
  const node = unfrozen(record);
  if (node.type === 'TSEnumDeclaration' || isError(node) || isProps(node)) return FEW;
  if (node.type === 'ObjectExpression')
    return sum(node.properties.map(each => (each.type === 'SpreadElement' ? keyCountOf(each.argument) : 1)));
  const listed = node.type === 'MemberExpression' ? listedBySchema(node) : undefined;
  const written = orUnknown(
    largest((listed ? [listed] : (valuesBehind(node) ?? passedFor(node) ?? [])).map(keyCountOf)),
  );
  if (written < Infinity) return written;
  if (variableOf(node)?.defs[0]?.node.type === 'ImportNamespaceSpecifier') return FEW;
  // What has its keys listed is an enum or a namespace if it is imported under a capitalised name, and a table if its
  // name is all capitals and it is listed as the module loads.
  if (
    node.type === 'Identifier' &&
    (/^[A-Z][a-z]/.test(node.name) ? importOf(node) : /^[A-Z][A-Z\d_]+$/.test(node.name) && !functionAround(node)) &&
    !valuesOf(node)?.some(each => isEmptyLiteral(each))
  )
    return FEW;
  const shape = present(shapeOf(node));
  return orUnknown(largest(shape.map(({ isClosed, keys }) => (isClosed ? (keys?.().length ?? FEW) : Infinity))));
});

/** Whether the keys of an object are all in the source: those of an enum, a literal, a schema or a closed type. */
export function isFixedRecord(record: Node): boolean {
  return orUnknown(keyCountOf(record)) < Infinity;
}

function sizeOfSlice({ receiver, args: [start, end] }: MethodCall): number {
  const [low, high] = start ? boundsOf(start) : [0, 0];
  if (high < 0) return -low;
  if (!start || !end) return sizeOf(receiver);
  const last = resolved(end);
  const isOffset = last.type === 'BinaryExpression' && last.operator === '+' && isSame(last.left, start);
  const most = boundsOf(isOffset ? last.right : end)[1];
  return Math.min(most < 0 ? Infinity : most - (isOffset ? 0 : Math.max(low, 0)), sizeOf(receiver));
}

function sizeOfResult(node: Of<'CallExpression' | 'NewExpression'>): number {
  const [builtIn, method] = [builtInCalled(node) ?? '', methodCall(node)];
  const [first, second] = node.arguments;
  if (first && LISTING.test(builtIn)) return isFixedRecord(first) ? Math.min(keyCountOf(first), SMALL) : Infinity;
  const arrayLike = first && builtIn === 'Array.from' ? resolved(first) : undefined;
  if (arrayLike?.type === 'ObjectExpression') {
    const length = arrayLike.properties.find(each => keyName(each) === 'length');
    return length?.type === 'Property' ? boundsOf(length.value)[1] : Infinity;
  }
  if (first && COPYING.test(builtIn)) return sizeOf(first);
  if (first && /^(?:\w+\d)?Array$/.test(builtIn)) return Math.min(boundsOf(first)[1], sizeOf(first));
  if (node.type === 'CallExpression' && calledName(node) === 'useMemo')
    return orUnknown(largest((valuesBehind(node) ?? []).map(sizeOf)));
  if (!method) return Infinity;
  if (/^(?:digest|sign)$/.test(method.name) && wordFor(method.receiver) === 'subtle') return LONGEST_SIGNATURE;
  if (NEVER_LONGER.test(method.name)) return sizeOf(method.receiver);
  if (method.name === 'slice' || method.name === 'subarray') return sizeOfSlice(method);
  if (method.name === 'splice') return second ? boundsOf(second)[1] : Infinity;
  if (method.name === 'concat') return sum([method.receiver, ...method.args].map(sizeOf));
  if (method.name !== 'split') return Infinity;
  const text = resolved(method.receiver);
  if (text.type === 'Literal' || (text.type === 'TemplateLiteral' && text.expressions.length === 0)) return FEW;
  return second ? boundsOf(second)[1] : Infinity;
}

/** The table that a module folds into parts as it loads, as in `const [opens, closes] = PAIRS.reduce(…)`. */
function tableBehind(name: Node): Node | undefined {
  const variable = variableOf(name);
  const declarator = variable?.defs[0]?.node;
  if (declarator?.type !== 'VariableDeclarator' || declarator.id.type === 'Identifier' || !declarator.init)
    return undefined;
  const fold = methodCall(unwrap(declarator.init));
  return fold?.name === 'reduce' && declarator.parent.kind === 'const' && !functionAround(declarator)
    ? fold.receiver
    : undefined;
}

const countOf = (elements: readonly (Node | null)[]) =>
  sum(elements.map(each => (each?.type === 'SpreadElement' ? sizeOf(each.argument) : 1)));

/** The size of a constant that starts with some elements, and gets others by pushes that run once. */
function sizeAfterPushes(name: Node): number {
  const start = constantOf(name);
  if (start?.type !== 'ArrayExpression' || start.elements.length === 0) return Infinity;
  const addedAt = (read: Node) => {
    const method = loopOrFunctionAround(read) === loopOrFunctionAround(start) ? methodOn(read) : undefined;
    return method?.name === 'push' ? countOf(method.args) : Infinity;
  };
  return sum([sizeOf(start), ...readsOf(variableOf(name)!).filter(isGrownAt).map(addedAt)]);
}

/** The module's constants that every call passes. A list that is written into a call may only be an example. */
function listsPassedFor(name: Node): Node[] | undefined {
  const given = passedFor(name);
  return given?.every(each => each.type === 'Identifier' && /^[A-Z][A-Z\d_]+$/.test(each.name)) ? given : undefined;
}

function writtenSizeOf(node: Node): number {
  switch (node.type) {
    case 'ArrayExpression':
      return countOf(node.elements);
    case 'Literal':
      return typeof node.value === 'string' ? node.value.length : node.value === null ? 0 : Infinity;
    case 'AwaitExpression':
      return sizeOf(node.argument);
    case 'ConditionalExpression':
      return Math.max(sizeOf(node.consequent), sizeOf(node.alternate));
    case 'LogicalExpression':
      return Math.max(node.operator === '&&' ? 0 : sizeOf(node.left), sizeOf(node.right));
    case 'CallExpression':
    case 'NewExpression':
      return sizeOfResult(node);
    case 'Identifier':
    case 'MemberExpression': {
      const listed = node.type === 'MemberExpression' ? listedBySchema(node) : tableBehind(node);
      const values = listed ? [listed] : (valuesOf(node) ?? listsPassedFor(node));
      return values ? orUnknown(largest(values.map(sizeOf))) : sizeAfterPushes(node);
    }
    default:
      return Infinity;
  }
}

/** The most elements that a collection has, whatever the data. */
export const sizeOf: (collection: Node) => number = memoRecursive(Infinity, (collection: Node) => {
  const written = writtenSizeOf(unwrap(collection));
  if (written < Infinity) return written;
  const sizeIn = (shape: Shape) => orUnknown(largest(present(shape).map(each => each.size ?? Infinity)));
  const size = Math.min(sizeIn(declaredShapeOf(collection)), sizeIn(shapeOf(collection)));
  return size < Infinity && collection.type === 'MemberExpression' && usesOfField(collection).isGrown ? Infinity : size;
});

/** Whether a collection is short whatever the data: a literal, a tuple, or the keys of a fixed record. */
export function isShort(collection: Node): boolean {
  return orUnknown(sizeOf(collection)) <= SMALL;
}

type Bounds = readonly [least: number, most: number];
const ANY: Bounds = [-Infinity, Infinity];

const OPERATIONS: Record<string, ((a: number, b: number) => number) | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
  '<<': (a, b) => a * 2 ** b,
  'Math.min': Math.min,
  'Math.max': Math.max,
};

function combined(operator: string, left: Node, right: Node): Bounds {
  if (operator === '%') return [0, boundsOf(right)[1]];
  if (operator === '/' && boundsOf(right)[0] <= 0) return ANY;
  const operation = OPERATIONS[operator];
  const corners = operation ? boundsOf(left).flatMap(a => boundsOf(right).map(b => operation(a, b))) : [NaN];
  return corners.includes(NaN) ? ANY : [Math.min(...corners), Math.max(...corners)];
}

/** The least and the most that a number can be. */
export const boundsOf: (number: Node) => Bounds = memoRecursive(ANY, (number: Node): Bounds => {
  const node = unwrap(number);
  const constant = node.type === 'MemberExpression' && globalName(node) === 'Math.PI' ? Math.PI : numberOf(node);
  if (constant !== undefined) return [constant, constant];
  if (node.type === 'BinaryExpression') return combined(node.operator, node.left, node.right);
  if (node.type === 'UnaryExpression' && node.operator === '-')
    return [-boundsOf(node.argument)[1], -boundsOf(node.argument)[0]];
  const measured = ownerOf(node, 'length') ?? ownerOf(node, 'size');
  if (measured) return [0, orUnknown(sizeOf(measured))];
  if (node.type === 'CallExpression') {
    const [first, second] = node.arguments;
    const method = methodCall(node);
    if (method && /^(?:indexOf|lastIndexOf|find(?:Last)?Index)$/.test(method.name))
      return [-1, orUnknown(sizeOf(method.receiver))];
    if (!first && /^get(?:UTC)?(?:Day|Month)$/.test(method?.name ?? '')) return [0, 11];
    const builtIn = builtInCalled(node) ?? '';
    if (first && /^Math\.(?:floor|ceil|round|trunc)$/.test(builtIn)) return boundsOf(first);
    return first && second && node.arguments.length === 2 ? combined(builtIn, first, second) : ANY;
  }
  const values = node.type === 'ConditionalExpression' ? alternativesOf(node) : (valuesOf(node) ?? []);
  const bounds = values.map(boundsOf);
  return [-largest(bounds.map(([least]) => -least)), largest(bounds.map(([, most]) => most))];
});
