// Expressions that build a new collection out of others, however they are spelled.
import { helperCallAt } from '../../lists/calls.ts';
import {
  consumerOf,
  isEmptyLiteral,
  isNamed,
  methodCall,
  parametersOf,
  soleResult,
  unwrap,
  wrapped,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { fileOf } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { builtInCalled, globalName, resolved } from '../../syntax/scope.ts';
import { nodesMentioning } from '../../syntax/tree.ts';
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

/** An operand of `concat`, which spreads an array and keeps anything else whole. */
function partsOfOperand(node: Node, isArray = false): Part[] {
  if (node.type === 'ArrayExpression') return partsOfArray(node);
  if (node.type === 'SpreadElement') return [{ kind: isArray ? 'other' : 'either', node }];
  const shape = shapeOf(node);
  const maySpread =
    mayBe(shape, 'array') || (mayBe(shape, 'object') && nodesMentioning(fileOf(node), 'isConcatSpreadable').length > 0);
  // A record may lack the key, whatever its type says, and `concat` then adds undefined.
  const value = resolved(node);
  const mayLack = value.type === 'MemberExpression' && value.computed && !is(present(shapeOf(value.object)), 'array');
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
      return array(helper.operands.flatMap(operand => partsOfOperand(operand!)));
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

function byCall(node: Of<'CallExpression'>): Copy | undefined {
  const method = methodCall(node);
  const [first, second] = node.arguments;
  const builtIn = method?.name === 'assign' || method?.name === 'from' ? builtInCalled(node) : undefined;
  if (builtIn === 'Object.assign' && first?.type === 'ObjectExpression') {
    const ofSource = (source: Node): Part[] =>
      source.type === 'ObjectExpression'
        ? partsOfObject(source)
        : [{ kind: source.type === 'SpreadElement' ? 'other' : 'items', node: source }];
    return { node, collection: 'object', assigns: true, parts: node.arguments.flatMap(ofSource) };
  }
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
  if (method && isCopying && is(present(shapeOf(method.receiver)), 'array')) {
    const inner = methodCall(method.receiver);
    const joined = inner?.name === 'concat' ? deeper(undefined, () => byCall(inner.call)) : undefined;
    const receiver = joined?.parts ?? (isEmptyLiteral(method.receiver) ? [] : partsOfOperand(method.receiver, true));
    return {
      node,
      collection: 'array',
      parts: [...receiver, ...method.args.flatMap(argument => partsOfOperand(argument))],
    };
  }
  return byHelper(node);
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
      /^(?:Object\.freeze|Array\.from|Set)$/.test(builtInCalled(parent) ?? '')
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
