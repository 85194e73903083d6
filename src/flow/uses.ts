// What happens to a collection at each place that reads it: whether it is only looked at, or gets away.
import { helperCallAt, type HelperCall } from '../lists/calls.ts';
import {
  bindingOf,
  callOf,
  consumerOf,
  isCondition,
  isFunction,
  isLoop,
  isNullish,
  isWritten,
  keyName,
  methodCall,
  parametersOf,
  unwrap,
  wrapped,
  type Call,
  type Member,
  type Node,
} from '../syntax/ast.ts';
import { deeper, memoRecursive } from '../syntax/memo.ts';
import {
  builtInCalled,
  isPublic,
  isReassigned,
  readsOf,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { ancestorsBelow, contains } from '../syntax/tree.ts';
import { usesArguments } from '../syntax/uses-arguments.ts';
import { CHAINING, FOLDS, isPureFunction, ITERATORS, MUTATORS, READERS, VIEWS } from '../values/built-ins.ts';
import { functionOf } from '../values/definitions.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, present } from '../values/shape.ts';
import type { Part } from './parts.ts';
import {
  destinationOf,
  isSamePlace,
  isSameStep,
  isSetByDeclaration,
  isSteadyStep,
  runsInPlace,
  stepOf,
  type Place,
  type Step,
} from './place.ts';
import { isDiscarded } from './repetition.ts';

export type Observer = 'alias' | 'closure' | 'callee' | 'caller' | 'yield' | 'iterator' | 'catch';

export type Use =
  /**
   * `sees` says how much: only the size or membership, the own contents, or also what a key inherits. A read that keeps
   * hold of the collection says up to which position, and by which method's call. An alias says for which later read, and whether that changes it.
   */
  | {
      kind: 'read';
      sees: 'size' | 'contents' | 'inherited';
      heldUntil?: number;
      heldBy?: Node;
      heldFor?: Node;
      isChanged?: boolean;
    }
  /** `writes` are the properties that it assigns. */
  | { kind: 'change'; method?: string; writes?: Part[] }
  /** Something else is put in the place, or in a container on the way to it. */
  | { kind: 'store'; value: Node; path: Step[] }
  /** It is deleted from its container. */
  | { kind: 'removal' }
  /** It goes back into the place that it came from. */
  | { kind: 'carry' }
  | { kind: 'escape'; to: Observer };

interface Tracked {
  /** The steps from the current expression to the collection. */
  path: Step[];
  /** The place that the collection came from, with the keys by which it was reached. */
  origin: Place;
}

const SIZE: Use[] = [{ kind: 'read', sees: 'size' }];
const CONTENTS: Use[] = [{ kind: 'read', sees: 'contents' }];
const INHERITED: Use[] = [{ kind: 'read', sees: 'inherited' }];
const escapes = (to: Observer): Use[] => [{ kind: 'escape', to }];

export function writesOf(use: Use): Part[] {
  return (use.kind === 'change' && use.writes) || [];
}

/** `Array` has no effects, but puts its arguments in its result. */
const keepsNothing = (builtIn: string | undefined) => isPureFunction(builtIn) && builtIn !== 'Array';

/** Whether a callback is blind to the collection that iteration methods pass as a later argument. */
export function ignoresArgument(callback: Node | undefined, position: number): boolean {
  const fn = callback && functionOf(callback);
  if (!fn) return callback?.type === 'Identifier' && !variableOf(callback) && keepsNothing(callback.name);
  return parametersOf(fn).length <= position && fn.params.at(-1)?.type !== 'RestElement' && !usesArguments(fn);
}

/** Whether a function only looks at the collection that a parameter receives, and is done with it when it returns. */
const onlyLooksAt: (parameter: Node) => boolean = memoRecursive(false, (parameter: Node) => {
  const fn = parameter.parent;
  const variable = variableOf(bindingOf(parameter));
  if (!isFunction(fn) || fn.async || fn.generator || !variable || usesArguments(fn)) return false;
  return usesOfAlias(variable, { path: [], origin: { root: 'this', path: [{ name: '' }] } }).every(
    ({ kind }) => kind === 'read',
  );
});

function isOnlyReadBy({ does, operands, package: from }: HelperCall, value: Node): boolean {
  if (does === 'concat') return from !== 'fp-ts';
  if (operands[0] !== value) return false;
  // These two return the array itself where there is nothing to drop.
  if (does === 'drop' || does === 'tail') return from !== 'fp-ts' && from !== 'effect';
  return /^(?:append|prepend|assoc|copy|head|isEmpty|length)$/.test(does);
}

function asArgument(call: Node & { callee: Node; arguments: Node[] }, value: Node, tracked: Tracked): Use[] {
  const { path } = tracked;
  const position = call.arguments.indexOf(value);
  const builtIn = builtInCalled(call);
  if (builtIn === 'Object.keys' || builtIn === 'Object.hasOwn' || builtIn === 'Array.isArray') return CONTENTS;
  // A replacer is given each object that is being written.
  if (builtIn === 'JSON.stringify')
    return call.arguments[1] && !isNullish(call.arguments[1]) ? escapes('callee') : CONTENTS;
  if (path.length > 0) return escapes('callee');
  if (builtIn === 'Object.assign') {
    const writes = call.arguments.slice(1).map((node): Part => ({ kind: 'items', node }));
    return position > 0 ? CONTENTS : isDiscarded(call) ? [{ kind: 'change', writes }] : escapes('alias');
  }
  if (builtIn === 'Array.from' && position > 0) return escapes('callee');
  if (builtIn === 'Array.from') return [{ kind: 'read', sees: 'contents', heldUntil: call.range[1] }];
  if (/^(?:Object\.(?:values|entries)|Set|Map)$/.test(builtIn ?? '')) return CONTENTS;
  if (keepsNothing(builtIn)) return INHERITED;
  const helper = helperCallAt(call) ?? helperCallAt(consumerOf(call));
  const join = methodCall(call);
  // `concat` spreads an array, and keeps any other collection whole.
  if (helper?.does === 'flatConcat' || (join?.name === 'concat' && unwrap(join.receiver).type === 'ArrayExpression'))
    return is(present(shapeOf(value)), 'array') || asStored(call, tracked) ? CONTENTS : escapes('callee');
  if (helper) return isOnlyReadBy(helper, value) ? CONTENTS : escapes('callee');
  const fn = call.arguments.some(({ type }) => type === 'SpreadElement') ? undefined : functionOf(call.callee);
  const parameter = fn && parametersOf(fn)[position];
  return parameter && onlyLooksAt(parameter)
    ? [{ kind: 'read', sees: 'inherited', heldUntil: call.range[1] }]
    : escapes('callee');
}

function asReceiver(call: Call, name: string, tracked: Tracked): Use[] {
  const [step, ...rest] = tracked.path;
  const chained = () => (isDiscarded(call) ? [] : usesOf(call, tracked));
  if (step) {
    const [key, value] = call.arguments;
    if (!('key' in step) || !step.isMap || !key) return escapes('callee');
    if (name === 'get') return usesOf(call, reached(tracked, { key, isMap: true }));
    if (name === 'set' && value) return [{ kind: 'store', value, path: rest }, ...chained()];
    return name === 'has' || name === 'delete' ? SIZE : escapes('callee');
  }
  // An iterator that is used up on the spot sees what a spread of the collection itself would.
  const reader = consumerOf(call);
  if (
    VIEWS.has(name) &&
    (reader.type === 'SpreadElement' || reader.type === 'ForOfStatement' || builtInCalled(reader) === 'Array.from')
  )
    return usesOf(call, tracked);
  if (name === 'includes' && call.arguments.length === 1) return SIZE;
  if (READERS.has(name))
    return [
      { kind: 'read', sees: name === 'toString' ? 'inherited' : 'contents', heldUntil: call.range[1], heldBy: call },
    ];
  if (MUTATORS.has(name)) return [{ kind: 'change', method: name }, ...(CHAINING.has(name) ? chained() : [])];
  if (ITERATORS.has(name) && ignoresArgument(call.arguments[0], FOLDS.has(name) ? 3 : 2))
    return [{ kind: 'read', sees: 'contents', heldUntil: call.range[1] }];
  return name === 'hasOwnProperty' ? INHERITED : escapes('callee');
}

/** One step closer to the collection. The key that was really used replaces the one that the search started with. */
function reached({ path, origin }: Tracked, step: Step): Tracked {
  const position = origin.path.length - path.length;
  return {
    path: path.slice(1),
    origin: position < 0 ? origin : { root: origin.root, path: origin.path.with(position, step) },
  };
}

function asOwner(member: Member, tracked: Tracked): Use[] {
  const name = keyName(member);
  const call = callOf(member);
  const [step, ...rest] = tracked.path;
  // A record's `get` or `map` is a function of its own, which is given the record as `this`.
  const isOwnMethod = call && !step && name !== 'hasOwnProperty' && resolved(member.object).type === 'ObjectExpression';
  if (call) return name === undefined || isOwnMethod ? escapes('callee') : asReceiver(call, name, tracked);
  const parent = consumerOf(member);
  if (parent.type === 'TaggedTemplateExpression') return escapes('callee');
  if (!step && isWritten(member)) {
    const entry: Part = { kind: 'entry', node: member, key: member.property, value: member };
    return [{ kind: 'change', writes: parent.type === 'UnaryExpression' ? [] : [entry] }];
  }
  if (!step) return name === 'length' || name === 'size' ? SIZE : INHERITED;
  if ('name' in step ? name !== undefined && name !== step.name : step.isMap) return [];
  if (!isWritten(member)) return usesOf(member, reached(tracked, stepOf(member)));
  if (parent.type === 'UnaryExpression') return [{ kind: 'removal' }];
  if (parent.type !== 'AssignmentExpression') return escapes('alias');
  return [
    { kind: 'store', value: parent.right, path: rest },
    ...(isDiscarded(parent) ? [] : usesOf(parent, reached(tracked, stepOf(member)))),
  ];
}

/** The uses of a second name for the collection, which holds it until the name's last read. */
function usesOfAlias(alias: Variable, tracked: Tracked): Use[] {
  const [binding] = alias.identifiers;
  if (!binding || isPublic(alias) || isReassigned(alias) || !isSetByDeclaration(alias)) return escapes('alias');
  // The head of a `for` is inside the loop, but runs once for all its iterations.
  const holder = alias.defs[0]?.parent?.parent;
  const headed = holder?.type === 'ForStatement' ? holder : undefined;
  return readsOf(alias).flatMap(read => {
    const between = ancestorsBelow(read, alias.scope.block);
    if (!runsInPlace(read, alias.scope.block)) return escapes('closure');
    const uses = usesOf(read, tracked);
    const repeating =
      headed ?? between.findLast(node => (isLoop(node) || isFunction(node)) && !contains(node, binding));
    return [
      ...uses,
      {
        kind: 'read',
        sees: 'size',
        heldUntil: repeating ? repeating.range[1] + 1 : read.range[1],
        heldFor: repeating ? undefined : read,
        isChanged: uses.some(({ kind }) => kind !== 'read' && kind !== 'carry'),
      } as const,
    ];
  });
}

function asPattern(pattern: Node, tracked: Tracked): Use[] {
  if (pattern.type === 'AssignmentPattern') return asPattern(pattern.left, tracked);
  const alias = variableOf(pattern);
  if (alias) return usesOfAlias(alias, tracked);
  const [step] = tracked.path;
  if (!step) return INHERITED;
  const parts =
    pattern.type === 'ObjectPattern' ? pattern.properties : pattern.type === 'ArrayPattern' ? pattern.elements : [];
  const named = parts.find(
    (part, position) =>
      part &&
      part.type !== 'RestElement' &&
      isSameStep(step, part.type === 'Property' ? stepOf(part) : { name: String(position) }),
  );
  const isVague = (part: Node | null) => part?.type === 'Property' && part.computed;
  if (!('name' in step) || parts.some(isVague)) return escapes('alias');
  if (named) return asPattern(named.type === 'Property' ? named.value : named, reached(tracked, step));
  return parts.at(-1)?.type === 'RestElement' ? escapes('alias') : [];
}

/** A value that is stored: harmless only if the collection lands where it came from. */
function asStored(node: Node, { path, origin }: Tracked): Use[] | undefined {
  const destination = destinationOf(node);
  if (!destination) return undefined;
  const { place, store } = destination;
  const landing = { root: place.root, path: [...place.path, ...path] };
  const isHome = isSamePlace(landing, origin) && place.path.every(isSteadyStep);
  return isHome && (store.type !== 'AssignmentExpression' || isDiscarded(store)) ? [{ kind: 'carry' }] : undefined;
}

function usesOf(node: Node, tracked: Tracked): Use[] {
  const [value, parent] = [wrapped(node), consumerOf(node)];
  const isLeaf = tracked.path.length === 0;
  if (isCondition(node)) return [];
  return deeper(escapes('alias'), (): Use[] => {
    const carried = asStored(node, tracked);
    if (carried) return carried;
    switch (parent.type) {
      case 'MemberExpression':
        return parent.object === value ? asOwner(parent, tracked) : INHERITED;
      case 'SpreadElement': {
        if (isLeaf) return CONTENTS;
        const [step] = tracked.path;
        const literal = parent.parent;
        if (literal.type !== 'ObjectExpression') return escapes('alias');
        const isReplaced =
          'name' in step! &&
          literal.properties.some(later => later.range[0] > parent.range[0] && keyName(later) === step.name);
        return isReplaced ? [] : usesOf(literal, tracked);
      }
      case 'CallExpression':
      case 'NewExpression':
        return asArgument(parent, value, tracked);
      case 'ConditionalExpression':
      case 'LogicalExpression':
      case 'AwaitExpression':
        return usesOf(parent, tracked);
      case 'SequenceExpression':
        return parent.expressions.at(-1) === value ? usesOf(parent, tracked) : [];
      case 'VariableDeclarator':
        return asPattern(parent.id, tracked);
      case 'ForOfStatement':
      case 'ForInStatement': {
        if (!isLeaf) return parent.type === 'ForInStatement' ? CONTENTS : escapes('alias');
        return [{ kind: 'read', sees: 'contents', heldUntil: parent.range[1] }];
      }
      case 'UnaryExpression':
        return /^[-+~]$/.test(parent.operator) ? INHERITED : [];
      case 'BinaryExpression': {
        // Comparing with a value that was kept would show the identity, but keeping it is an escape already.
        const isNullTest = /^[=!]=$/.test(parent.operator) && [parent.left, parent.right].some(isNullish);
        return isNullTest || /^[=!]==$/.test(parent.operator) ? [] : INHERITED;
      }
      case 'TemplateLiteral':
        return parent.parent.type === 'TaggedTemplateExpression' ? escapes('callee') : INHERITED;
      case 'ExpressionStatement':
      case 'TSTypeQuery':
      case 'TSQualifiedName':
        return [];
      case 'ReturnStatement':
      case 'ArrowFunctionExpression':
        return escapes('caller');
      case 'YieldExpression':
        return escapes('yield');
      default:
        return escapes('alias');
    }
  });
}

/** What one read of a variable does with the collection at `path` inside it, which lives in the place `origin`. */
export function usesAt(read: Node, path: Step[], origin: Place): Use[] {
  return usesOf(read, { path, origin });
}
