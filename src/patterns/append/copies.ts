// Expressions that build a new collection out of others, however they are spelled.
import { helperCallAt } from '../../lists/calls.ts';
import {
  calledName,
  consumerOf,
  isEmptyLiteral,
  isNamed,
  keyName,
  methodCall,
  parametersOf,
  soleResult,
  unwrap,
  wrapped,
  type Member,
  type MethodCall,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { fileOf } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { builtInCalled, globalName, resolved } from '../../syntax/scope.ts';
import { ancestorsBelow, contains, functionAround, nodesMentioning } from '../../syntax/tree.ts';
import { VIEWS } from '../../values/built-ins.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, present } from '../../values/shape.ts';

export type Collection = 'array' | 'object' | 'set' | 'map';

export type Part =
  /** `either` is an operand of `concat` that may be an array or an element. `other` is anything that no fix handles. */
  | { kind: 'item' | 'items' | 'either' | 'other'; node: Node }
  /** `node` is the property, where the entry is written as one. */
  | { kind: 'entry'; node: Node; key: Node; value: Node };

/** The expressions that a part evaluates. */
export function operandsOf(part: Part): Node[] {
  return part.kind === 'entry' ? [part.key, part.value] : [part.node];
}

export interface Copy {
  node: Node;
  collection: Collection;
  parts: Part[];
  /** Whether keys are assigned, which makes `__proto__` special, rather than defined. */
  assigns?: boolean;
  isBuffer?: boolean;
}

function partsOfArray(array: Of<'ArrayExpression'>): Part[] {
  return array.elements.map((element): Part => {
    if (!element) return { kind: 'other', node: array };
    return element.type === 'SpreadElement'
      ? { kind: 'items', node: element.argument }
      : { kind: 'item', node: element };
  });
}

function partsOfObject({ properties }: Of<'ObjectExpression'>): Part[] {
  return properties.map((node): Part => {
    if (node.type === 'SpreadElement') return { kind: 'items', node: node.argument };
    const setsPrototype =
      !node.computed && (node.key.type === 'Identifier' ? node.key.name : node.key.value) === '__proto__';
    return node.kind !== 'init' || node.method || setsPrototype
      ? { kind: 'other', node }
      : { kind: 'entry', node, key: node.key, value: node.value };
  });
}

/** Whether a lookup stands under a test that its key is there. */
function isKnownPresent(lookup: Member): boolean {
  const isTest = (test: Node) => {
    if (test.type === 'BinaryExpression')
      return test.operator === 'in' && isSame(test.left, lookup.property) && isSame(test.right, lookup.object);
    if (test.type !== 'CallExpression') return isSame(test, lookup);
    const [owner, key] = test.arguments;
    const name = calledName(test) === 'call' ? keyName(methodCall(test)?.receiver ?? test) : calledName(test);
    return (
      /^hasOwn/.test(name ?? '') && !!owner && !!key && isSame(owner, lookup.object) && isSame(key, lookup.property)
    );
  };
  return (
    is(present(shapeOf(lookup.object)), 'array') ||
    ancestorsBelow(lookup, functionAround(lookup)).some(
      outer => outer.type === 'IfStatement' && contains(outer.consequent, lookup) && isTest(outer.test),
    )
  );
}

/** An operand of `concat`, which spreads an array and keeps anything else whole. */
function partsOfOperand(node: Node, isArray = false): Part[] {
  if (node.type === 'ArrayExpression') return partsOfArray(node);
  if (node.type === 'SpreadElement') return [{ kind: 'other', node }];
  const shape = shapeOf(node);
  const maySpread =
    mayBe(shape, 'array') || (mayBe(shape, 'object') && nodesMentioning(fileOf(node), 'isConcatSpreadable').length > 0);
  // A record may lack the key, whatever its type says, and `concat` then adds undefined.
  const value = resolved(node);
  const mayLack = value.type === 'MemberExpression' && value.computed && !isKnownPresent(value);
  return [{ kind: isArray || (is(shape, 'array') && !mayLack) ? 'items' : maySpread ? 'either' : 'item', node }];
}

function asEntry(part: Part): Part {
  if (part.kind !== 'item') return part;
  const pair = unwrap(part.node);
  const [key, value, extra] = pair.type === 'ArrayExpression' ? partsOfArray(pair) : [];
  return key?.kind === 'item' && value?.kind === 'item' && !extra
    ? { kind: 'entry', node: pair, key: key.node, value: value.node }
    : { kind: 'other', node: pair };
}

function rebuilt(node: Of<'NewExpression'>, collection: 'set' | 'map'): Copy | undefined {
  const [source] = node.arguments;
  if (!source) return undefined;
  const whole = (part: Part): Part => {
    const view = part.kind === 'items' ? methodCall(unwrap(part.node)) : undefined;
    return view?.name === (collection === 'map' ? 'entries' : 'values') ? { kind: 'items', node: view.receiver } : part;
  };
  const parts = (
    source.type === 'ArrayExpression' ? partsOfArray(source) : [{ kind: 'items', node: source } as const]
  ).map(whole);
  return { node, collection, parts: collection === 'map' ? parts.map(asEntry) : parts };
}

function byHelper(node: Node): Copy | undefined {
  const helper = helperCallAt(node);
  const [first, second, third] = helper?.operands ?? [];
  if (!helper || !first || !second) return undefined;
  const whole: Part = { kind: 'items', node: first };
  const array = (parts: Part[]): Copy => ({ node, collection: 'array', parts });
  switch (helper.does) {
    case 'append':
      return array([whole, { kind: 'item', node: second }]);
    case 'prepend':
      return array([{ kind: 'item', node: second }, whole]);
    case 'concat':
      // Ramda's also joins strings.
      return [first, second].some(operand => is(shapeOf(operand), 'string'))
        ? undefined
        : array([first, second].flatMap(operand => partsOfOperand(operand, true)));
    case 'flatConcat':
      // It also spreads an `arguments` object, which no fix does.
      return array(
        helper.operands
          .flatMap(operand => partsOfOperand(operand!))
          .map((part, position) =>
            part.kind === 'either' && position > 0 ? { kind: 'other', node: part.node } : part,
          ),
      );
    case 'assoc':
      return {
        node,
        collection: 'object',
        assigns: true,
        parts: [whole, { kind: 'entry', node, key: second, value: third! }],
      };
    case 'copy':
      return array([whole, { kind: 'other', node: second }]);
    default:
      return undefined;
  }
}

/** A call of one of the project's own functions that does nothing but put its parameters in an array. */
export function copyByOwnFunction(node: Node): Copy | undefined {
  const fn = node.type === 'CallExpression' ? functionOf(node.callee) : undefined;
  const result = fn && !fn.async && !fn.generator ? soleResult(fn) : undefined;
  const copy = result && copyAt(result);
  if (!fn || copy?.collection !== 'array' || node.type !== 'CallExpression') return undefined;
  const parts = copy.parts.flatMap(({ kind, node: operand }, position): Part[] => {
    const at = parametersOf(fn).findIndex(
      parameter => operand.type === 'Identifier' && isNamed(parameter, operand.name),
    );
    const argument = node.arguments[at];
    // The parts are evaluated in their own order, which only a pair can do without.
    const isInOrder = at === position || copy.parts.length === 2;
    return argument && argument.type !== 'SpreadElement' && isInOrder && kind !== 'entry'
      ? [{ kind, node: argument }]
      : [];
  });
  const isOneToOne = [parts.length, copy.parts.length, node.arguments.length, fn.params.length].every(
    count => count === new Set(parts.map(part => part.node)).size,
  );
  return isOneToOne ? { node, collection: 'array', parts } : undefined;
}

/** An argument of `Object.assign`. */
export function partsOfSource(source: Node): Part[] {
  if (source.type === 'ObjectExpression') return partsOfObject(source);
  return [{ kind: source.type === 'SpreadElement' ? 'other' : 'items', node: source }];
}

/** A call of an array's `concat`, or a chain of them. */
export function joinedBy({ call, receiver, args }: MethodCall): Copy {
  const inner = methodCall(receiver);
  const joined = inner?.name === 'concat' ? deeper(undefined, () => joinedBy(inner)) : undefined;
  const earlier = joined?.parts ?? (isEmptyLiteral(receiver) ? [] : partsOfOperand(receiver, true));
  return {
    node: call,
    collection: 'array',
    parts: [...earlier, ...args.flatMap(argument => partsOfOperand(argument))],
  };
}

function byCall(node: Of<'CallExpression'>): Copy | undefined {
  const method = methodCall(node);
  const [first, second] = node.arguments;
  const builtIn = method?.name === 'assign' || method?.name === 'from' ? builtInCalled(node) : undefined;
  if (builtIn === 'Object.assign' && first?.type === 'ObjectExpression')
    return { node, collection: 'object', assigns: true, parts: node.arguments.flatMap(partsOfSource) };
  if (builtIn === 'Array.from' && first && !second)
    return { node, collection: 'array', parts: [{ kind: 'items', node: first }] };
  if (method?.name === 'add' || method?.name === 'set') {
    const inner = unwrap(method.receiver);
    const copy = inner.type === 'NewExpression' && first ? copyAt(inner) : undefined;
    const added: Part | undefined =
      first && (second ? { kind: 'entry', node, key: first, value: second } : { kind: 'item', node: first });
    return copy && added && { ...copy, node, parts: [...copy.parts, added] };
  }
  const isCopying = method?.name === 'concat' || (method?.name === 'slice' && !first);
  return method && isCopying && is(present(shapeOf(method.receiver)), 'array') ? joinedBy(method) : byHelper(node);
}

export function copyAt(node: Node): Copy | undefined {
  if (node.type === 'ArrayExpression') return { node, collection: 'array', parts: partsOfArray(node) };
  if (node.type === 'ObjectExpression') return { node, collection: 'object', parts: partsOfObject(node) };
  if (node.type === 'CallExpression') return byCall(node);
  const builtIn = builtInCalled(node);
  return node.type === 'NewExpression' && (builtIn === 'Set' || builtIn === 'Map')
    ? rebuilt(node, builtIn === 'Set' ? 'set' : 'map')
    : undefined;
}

/** The expression that sorts, freezes or deduplicates a copy, which keeps it as large as it was. */
export function reworked(copy: Node): Node {
  let node = copy;
  for (;;) {
    const parent = consumerOf(node);
    const method = parent.type === 'MemberExpression' ? methodCall(consumerOf(parent)) : undefined;
    if (method && /^(?:sort|toSorted|reverse)$/.test(method.name)) node = method.call;
    else if (
      node.type === 'NewExpression' &&
      parent.type === 'SpreadElement' &&
      parent.parent.type === 'ArrayExpression'
    )
      node = parent.parent;
    else if (
      'arguments' in parent &&
      parent.arguments[0] === wrapped(node) &&
      (/^(?:Object\.freeze|Array\.from|Set)$/.test(builtInCalled(parent) ?? '') ||
        (parent.type === 'CallExpression' && /^(?:uniq|dedup|distinct|sortBy$)/.test(calledName(parent) ?? '')))
    )
      node = parent;
    else return node;
  }
}

/** The Set or Map that an expression copies into an array, whole or as its keys, values or entries. */
export function copiedCollection(copy: Node): Node | undefined {
  const isCopy = copy.type === 'ArrayExpression' || builtInCalled(copy) === 'Array.from';
  const [only, another] = isCopy ? (copyAt(copy)?.parts ?? []) : [];
  if (only?.kind !== 'items' || another) return undefined;
  const view = methodCall(unwrap(only.node));
  const isView = view && VIEWS.has(view.name) && view.args.length === 0 && globalName(view.receiver) !== 'Object';
  return isView ? view.receiver : only.node;
}
