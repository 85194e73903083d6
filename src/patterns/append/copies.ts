// Expressions that build a new collection out of others, however they are spelled.
import { partsOfArray, partsOfObject, partsOfOperand, type Collection, type Part } from '../../flow/parts.ts';
import { mayBeReadEarly } from '../../flow/unset.ts';
import { helperCallAt } from '../../lists/calls.ts';
import { importOf } from '../../project/imports.ts';
import {
  annotationOf,
  calledName,
  consumerOf,
  isEmptyLiteral,
  isFunction,
  isNamed,
  methodCall,
  parametersOf,
  soleResult,
  takesAnyValue,
  unwrap,
  wrapped,
  type Call,
  type FunctionNode,
  type MethodCall,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { fileOf, isTypeScript } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { builtInCalled, globalName } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import { VIEWS } from '../../values/built-ins.ts';
import { functionOf } from '../../values/definitions.ts';
import { previewer } from '../../values/previews.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';

export type { Collection, Part };

export interface Copy {
  node: Node;
  collection: Collection;
  parts: Part[];
  /** Whether keys are assigned, which makes `__proto__` special, rather than defined. */
  assigns?: boolean;
  isBuffer?: boolean;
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
  // Only a collection of the same kind iterates as this view of it does.
  const whole = (part: Part, position: number): Part => {
    const view = part.kind === 'items' ? methodCall(unwrap(part.node)) : undefined;
    const isView = view?.name === (collection === 'map' ? 'entries' : 'values');
    return isView && (position === 0 || is(shapeOf(view.receiver), collection))
      ? { kind: 'items', node: view.receiver }
      : part;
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
      // Ramda's also joins strings, and throws on a Set.
      return [first, second].some(operand => is(shapeOf(operand), 'string'))
        ? undefined
        : array(
            [first, second].flatMap((operand): Part[] =>
              shapeOf(operand).some(({ kind }) => kind === 'set' || kind === 'map')
                ? [{ kind: 'other', node: operand }]
                : partsOfOperand(operand, true),
            ),
          );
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

const mayJoin = previewer(text => /\.\.\.|concat|append/.test(text), 0, 1);

/** Whether the arguments of a call may compile only as that function's: it takes anything, or types their parameters. */
function lendsTypes(fn: FunctionNode, call: Call): boolean {
  const takesAnything = (type: Node | undefined) => !type || descendants(type).some(takesAnyValue);
  return parametersOf(fn).map(annotationOf).some(takesAnything) || descendants(call).some(isFunction);
}

/** A call of one of the project's own functions that does nothing but put its parameters in an array. */
export function copyByOwnFunction(node: Node): Copy | undefined {
  const isWorthReading = node.type === 'CallExpression' && (!importOf(node.callee) || mayJoin(node.callee));
  const fn = isWorthReading ? functionOf(node.callee) : undefined;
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
  if (!isOneToOne) return undefined;
  const isNeeded = mayBeReadEarly(node.callee) || (isTypeScript(fileOf(node)) && lendsTypes(fn, node));
  return { node, collection: 'array', parts: isNeeded ? [...parts, { kind: 'other', node }] : parts };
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

/** Whether a call works on each element apart from the others, and keeps nearly all of them. */
export function treatsEachAlone({ name, args }: MethodCall): boolean {
  return name === 'map' || name === 'flat' || (name === 'filter' && isNamed(args[0], 'Boolean'));
}

/** The expression that sorts, maps, freezes or deduplicates a copy, which keeps it as large as it was. */
export function reworked(copy: Node): Node {
  let node = copy;
  for (;;) {
    const parent = consumerOf(node);
    const method = parent.type === 'MemberExpression' ? methodCall(consumerOf(parent)) : undefined;
    if (method && (/^(?:sort|toSorted|reverse)$/.test(method.name) || treatsEachAlone(method))) node = method.call;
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
