// The expressions that a value came from, through variables, fields, containers, calls and parameters. Only what is in
// sight is followed, so this is evidence for a report and never for a fix.
import { importedNode } from '../project/exports.ts';
import {
  bindingOf,
  consumerOf,
  isClass,
  isFunction,
  isNullish,
  keyName,
  methodCall,
  parametersOf,
  unwrap,
  wrapped,
  type Call,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { membersOf } from '../syntax/fields.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { memberHolding, writtenName } from '../syntax/function-names.ts';
import { memo, memoBy, memoRecursive } from '../syntax/memo.ts';
import {
  builtInCalled,
  nameOfFunction,
  readsOf,
  reassignmentsOf,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { resultsOf } from '../syntax/tree.ts';
import { FOLDS, ITERATORS } from './built-ins.ts';
import { functionOf, lineageOf } from './definitions.ts';
import { likelyCalleeOf, makerOfThis, makersOf, type Maker } from './makers.ts';

const MOST_EXPRESSIONS = 200;

/** Never null or undefined. An expression that cannot be followed further is its own source. */
export const sourcesOf: (value: Node) => Node[] = memoRecursive<Node, Node[]>([], value => {
  const sources: Node[] = [];
  const seen = new Set([unwrap(value)]);
  for (const node of seen) {
    if (seen.size > MOST_EXPRESSIONS) return [value];
    if (isNullish(node)) continue;
    const before = givenTo(node);
    if (before.length === 0) sources.push(node);
    for (const each of before) seen.add(unwrap(each));
  }
  return sources;
});

/** The expressions one step back. */
function givenTo(node: Node): Node[] {
  switch (node.type) {
    case 'Identifier': {
      const imported = importedNode(node);
      const variable = variableOf(node);
      return imported ? [imported] : variable ? givenToVariable(variable) : [];
    }
    case 'ConditionalExpression':
      return [node.consequent, node.alternate];
    case 'LogicalExpression':
      return node.operator === '&&' ? [node.right] : [node.left, node.right];
    case 'AssignmentExpression':
      return /^(?:\?\?|\|\|)?=$/.test(node.operator) ? [node.right] : [];
    case 'MemberExpression': {
      const imported = importedNode(node);
      const name = keyName(node);
      if (imported) return [imported];
      return name === undefined || /^\d+$/.test(name) ? elementsOf(node.object) : givenToField(node.object, name);
    }
    case 'CallExpression': {
      const fn = likelyCalleeOf(node.callee);
      const method = methodCall(node);
      if (fn) return returnedFrom(fn);
      if (builtInCalled(node) === 'Object.freeze') return node.arguments;
      return method && /^(?:get|at|find|pop|shift)$/.test(method.name) ? elementsOf(method.receiver) : [];
    }
    default:
      return [];
  }
}

function returnedFrom(fn: FunctionNode | undefined): Node[] {
  return fn && !fn.async && !fn.generator ? resultsOf(fn).filter(result => result !== null) : [];
}

const givenToVariable = memo((variable: Variable): Node[] => {
  const writes = [...variable.identifiers.slice(0, 1), ...reassignmentsOf(variable)].map(givenToBinding);
  return writes.includes(undefined) ? [] : (writes as Node[][]).flat();
});

const orUnknown = (nodes: Node[]) => (nodes.length > 0 ? nodes : undefined);

/** Undefined where that is out of sight. */
function givenToBinding(binding: Node): Node[] | undefined {
  const parent = consumerOf(binding);
  switch (parent.type) {
    case 'VariableDeclarator': {
      const loop = parent.parent.parent;
      if ('left' in loop && loop.left === parent.parent)
        return loop.type === 'ForOfStatement' ? orUnknown(elementsOf(loop.right)) : undefined;
      return parent.init ? [parent.init] : [];
    }
    case 'AssignmentExpression':
      return [parent];
    case 'AssignmentPattern':
      return [...(givenToBinding(parent) ?? []), parent.right];
    case 'TSParameterProperty':
      return givenToBinding(parent);
    case 'Property': {
      const name = keyName(parent);
      const wholes = givenToBinding(parent.parent) ?? [];
      return name === undefined ? undefined : orUnknown(wholes.flatMap(whole => givenToField(whole, name)));
    }
    default: {
      const position = isFunction(parent) ? parametersOf(parent).indexOf(binding) : -1;
      return isFunction(parent) && position >= 0 ? orUnknown(givenToParameter(parent, position)) : undefined;
    }
  }
}

function invocationsOf(fn: FunctionNode): Node[] {
  const holder = memberHolding(fn);
  const isConstructor = holder?.type === 'MethodDefinition' && holder.kind === 'constructor';
  const variable = isConstructor ? variableOf(holder.parent.parent.id) : nameOfFunction(fn);
  if (!variable && holder)
    return callsNamed(fileOf(fn), [writtenName(fn) ?? ''])
      .slice(0, MOST_EXPRESSIONS)
      .filter(call => likelyCalleeOf(call.callee) === fn);
  return (variable ? readsOf(variable) : [fn])
    .filter(read => 'callee' in consumerOf(read) && (consumerOf(read) as Call).callee === wrapped(read))
    .map(consumerOf);
}

function givenToParameter(fn: FunctionNode, position: number): Node[] {
  const method = methodCall(consumerOf(fn));
  if (method && ITERATORS.has(method.name) && method.args[0] === wrapped(fn))
    return position === (FOLDS.has(method.name) ? 1 : 0) ? elementsOf(method.receiver) : [];
  return invocationsOf(fn).flatMap(call => (call as Call).arguments[position] ?? []);
}

/** What tells one variable or field from another: the variable, or the field's name. */
function placeOf(node: Node): Variable | string | undefined {
  const value = resolved(node);
  return value.type === 'MemberExpression' ? keyName(value) : variableOf(node);
}

/** What a file assigns to each field, and what it puts into each container. */
const storesIn = memo((file: File) => {
  const fields = new Map<unknown, { owner: Node; value: Node }[]>();
  const elements = new Map<unknown, Node[]>();
  const note = <Item>(table: Map<unknown, Item[]>, key: unknown, item: Item | undefined) => {
    if (key === undefined || !item) return;
    if (!table.has(key)) table.set(key, []);
    table.get(key)!.push(item);
  };
  for (const assignment of surveyOf(file).assignments) {
    const target = unwrap(assignment.left);
    if (target.type !== 'MemberExpression') continue;
    if (target.computed) note(elements, placeOf(target.object), assignment);
    note(fields, keyName(target), { owner: target.object, value: assignment });
  }
  for (const method of callsNamed(file, ['push', 'unshift', 'add', 'set']).map(methodCall))
    if (method) note(elements, placeOf(method.receiver), method.args.at(-1));
  return { fields, elements };
});

const givenToFieldOf = memoBy<Maker, Node[]>();

function valuesOfField(maker: Maker, name: string): Node[] {
  const member = isClass(maker)
    ? membersOf(maker).get(name)
    : maker.type === 'ObjectExpression'
      ? maker.properties.findLast(property => keyName(property) === name)
      : undefined;
  if (member?.type === 'TSParameterProperty') return [bindingOf(member)];
  const declared = member && 'value' in member && member.value ? [member.value as Node] : [];
  if (member && 'kind' in member && member.kind === 'get') return returnedFrom(functionOf(declared[0]!));
  const assigned = (storesIn(fileOf(maker)).fields.get(name) ?? []).filter(({ owner }) => {
    const self = resolved(owner);
    return self.type === 'ThisExpression' ? makerOfThis(self) === maker : self === maker;
  });
  return [...declared, ...assigned.map(({ value }) => value)];
}

function givenToField(owner: Node, name: string): Node[] {
  const values = makersOf(owner).map(maker =>
    givenToFieldOf(maker, name, () =>
      (isClass(maker) ? lineageOf(maker) : [maker]).flatMap(each => valuesOfField(each, name)),
    ),
  );
  return values.some(each => each.length === 0) ? [] : values.flat();
}

/** The elements that an expression starts a container with, or takes over from another. */
function elementsAt(source: Node): Node[] {
  if (source.type === 'ArrayExpression') return source.elements.filter(element => element !== null);
  if (source.type !== 'CallExpression') return [];
  const [first, second] = source.arguments;
  const builtIn = builtInCalled(source);
  if (builtIn === 'Array.from' && second) return returnedFrom(functionOf(second));
  if (builtIn === 'Array.from' || builtIn === 'Object.values') return first ? elementsOf(first) : [];
  const method = methodCall(source);
  if (method?.name === 'map' && first) return returnedFrom(functionOf(first));
  if (method?.name === 'fill' && first) return [first];
  return method && /^(?:values|filter|slice)$/.test(method.name) ? elementsOf(method.receiver) : [];
}

const elementsOf: (container: Node) => Node[] = memoRecursive<Node, Node[]>([], container => {
  const sources = sourcesOf(container);
  const files = new Set([container, ...sources].map(fileOf));
  const stored = [...files].flatMap(file => storesIn(file).elements.get(placeOf(container)) ?? []);
  return [...sources.flatMap(elementsAt), ...stored];
});
