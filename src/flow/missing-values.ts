// Whether a value may be missing although TypeScript types it like any other: it comes from past the end of an array,
// from a key that a record lacks, or through a `!`. The value is followed back to everything that it may come from.
// A type is believed only where the value comes from code that is out of sight.
import { importedNode } from '../project/exports.ts';
import { mayHideNulls } from '../project/target.ts';
import {
  callOf,
  castOf,
  consumerOf,
  isFunction,
  isOptional,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  unwrap,
  type Member,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { mayReturnNothing } from '../syntax/completion.ts';
import { membersNamed } from '../syntax/fields.ts';
import { fileOf, isTypeScript, type File } from '../syntax/file.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import { isPath } from '../syntax/same.ts';
import {
  builtInCalled,
  declaratorOf,
  globalName,
  isReassigned,
  readsIn,
  readsOf,
  reassignmentsOf,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { descendants, functionAround, loopOrFunctionAround, ownNodes, resultsOf } from '../syntax/tree.ts';
import { isDereferenced, mayBeMissingFrom } from '../values/absence.ts';
import { FOLDS, isPureFunction } from '../values/built-ins.ts';
import { leavesUnchanged } from '../values/changes.ts';
import { calleeOf, classesOf, functionOf, gettersFor, ITERATOR, methodsOf } from '../values/definitions.ts';
import { staticMethodOf } from '../values/namespaces.ts';
import { mayBeOverridden } from '../values/overrides.ts';
import { declaredShapeOf, shapeOf } from '../values/shape-of.ts';
import { elementOf, is, mayBe, present, PRIMITIVES, type Variant } from '../values/shape.ts';
import { questionAbout } from './count-questions.ts';
import { givenTo, isAsserted } from './missing/bindings.ts';
import { givesCaptures } from './missing/captures.ts';
import { leftOutByCasts, valuesOfField } from './missing/fields.ts';
import { at, inputsOf, MISSING, type Source, type Sources } from './missing/sources.ts';
import { addedAt, untracedIn } from './missing/stores.ts';
import { narrowingsOf } from './narrowing.ts';
import { isConditional } from './presence.ts';
import { isRuledOut, isShownByTest, mayBeAssignedByCall, mayBeClearedSince, rulesOut } from './shown-by-tests.ts';
import { isSetLate } from './unset.ts';
const MOST_SOURCES = 2000;
/** A value that is its own element, as in `node = node[key]`, would be followed ever deeper. */
const DEEPEST = 8;

/** Whether a read of `list[0]` follows a test that the list is not empty, and nothing removes from it. */
function isTestedFirstElement({ object, property }: Member): boolean {
  const list = variableOf(object);
  if (!list || numberOf(property) !== 0 || !readsOf(list).every(leavesUnchanged)) return false;
  return isShownByTest(object, (test, outcome) =>
    readsIn(list, test).some(read => {
      const question = keyName(consumerOf(read)) === 'length' ? questionAbout(consumerOf(read)) : undefined;
      return question?.node === test && question.ifEmpty !== outcome;
    }),
  );
}

function isFilledByKey(object: Node): boolean {
  const variable = variableOf(object);
  return variable !== undefined && hasKeyedWrite(variable);
}

const hasKeyedWrite = memo((variable: Variable) =>
  readsOf(variable)
    .map(consumerOf)
    .some(user => user.type === 'MemberExpression' && keyName(user) === undefined && isWritten(user)),
);

function sourcesOfMember(member: Member, depth: number): Sources {
  const owner = present(shapeOf(member.object));
  // Only the compiler holds a key to those that an object has.
  const isKeyChecked = keyName(member) !== undefined || isTypeScript(fileOf(member));
  const isUnbounded = member.computed && !(is(owner, 'array') || (isKeyChecked && is(owner, 'array', 'object')));
  if (depth === 0 && (isUnbounded || mayBeMissingFrom(member) || isSetLate(member)) && !isTestedFirstElement(member))
    return MISSING;
  const mayBeLeftOut = ({ keys }: Variant) => keys?.().some(key => leftOutByCasts(fileOf(member)).has(key));
  if (depth === 0 && keyName(member) === undefined && owner.some(mayBeLeftOut)) return MISSING;
  // TypeScript keeps what a test has shown of a field, whatever is called afterwards.
  if (depth === 0 && narrowingsOf(member).some(each => each.depth === 0 && mayBeClearedSince(each.mention, member)))
    return MISSING;
  const isOfBuiltIn = is(owner, 'array', 'set', 'map', 'string');
  return [
    ...at(depth, ...gettersFor(member)),
    ...at(depth === 0 && isOptional(member) ? 0 : -1, member.object),
    ...(member.computed || (!isOfBuiltIn && isFilledByKey(member.object)) ? at(depth + 1, member.object) : []),
    ...(keyName(member) === undefined || isOfBuiltIn ? [] : valuesOfField(member, depth)),
  ];
}

/** Whether a filter's callback drops a missing element, or throws on it. Only an assertion can hide a null. */
function dropsMissing(list: Node, callback: Node | undefined): boolean {
  const fn = callback && functionOf(callback);
  const element = variableOf(fn?.params[0]);
  if (!fn || fn.async || fn.generator) return !fn && callback !== undefined && globalName(callback) === 'Boolean';
  if (!element || isReassigned(element)) return /^(?:Object|Array)Pattern$/.test(fn.params[0]?.type ?? '');
  const feared = descendants(resolved(list)).some(isAsserted) ? [undefined, null] : [undefined];
  const rejects = (result: Node | null) => {
    const [read] = result ? readsIn(element, result) : [];
    if (!result || !read) return !result || (result.type === 'Literal' && !result.value);
    const test =
      result.type === 'CallExpression' && builtInCalled(result) === 'Boolean' ? result.arguments[0]! : result;
    return feared.every(missing => isRuledOut(read, missing) || rulesOut(test, true, read, missing));
  };
  return (
    readsOf(element).some(
      read => isDereferenced(read) && loopOrFunctionAround(read) === fn && !isConditional(read, fn.body),
    ) || resultsOf(fn).every(rejects)
  );
}

/** What a promise's executor passes to its first parameter. */
function resolvedBy(executor: Node | undefined, depth: number): Sources {
  const resolve = isFunction(executor) ? variableOf(executor.params[0]) : undefined;
  if (!resolve) return MISSING;
  return readsOf(resolve).flatMap(read => {
    const value = callOf(read)?.arguments[0];
    return value ? at(depth, value) : MISSING;
  });
}

function sourcesOfCall(call: Of<'CallExpression' | 'NewExpression'>, depth: number): Sources {
  const { name = '', receiver, args = [] } = methodCall(call) ?? {};
  const [builtIn, fn] = [builtInCalled(call), calleeOf(call.callee) ?? staticMethodOf(call.callee)];
  const skipped = at(depth === 0 && isOptional(call) ? 0 : -1, receiver);
  const rivals = fn && receiver && mayBeOverridden(call.callee) ? valuesOfField(unwrap(call.callee), depth) : [];
  if (fn && fileOf(fn) === fileOf(call)) return [...skipped, ...at(depth, fn), ...rivals];
  if (depth > 0 && givesCaptures(name, name === 'exec' ? receiver : args[0])) return MISSING;
  const lacksText = () => mayBe(shapeOf(call.arguments[0] ?? call), 'nullish', 'function', 'symbol');
  if (depth === 0 && (builtIn === 'Reflect.get' || (builtIn === 'JSON.stringify' && lacksText()))) return MISSING;
  const [first, second] = call.arguments;
  const isUnfilled =
    first &&
    !second &&
    (builtIn === 'Array' || (builtIn === 'Array.from' && resolved(first).type === 'ObjectExpression'));
  if (depth === 1 && isUnfilled && methodOn(call)?.name !== 'fill') return MISSING;
  if (builtIn === 'Promise') return resolvedBy(call.arguments[0], depth);
  if (builtIn === 'Object.keys' || (receiver && is(present(shapeOf(receiver)), ...PRIMITIVES))) return skipped;
  const isOfBuiltIn = receiver && is(present(shapeOf(receiver)), 'array', 'set', 'map') && !FOLDS.has(name);
  if (depth === 0 && (call.type === 'NewExpression' || isPureFunction(builtIn) || isOfBuiltIn)) return skipped;
  const mapper = builtIn === 'Array.from' ? args[1] : /^(?:map|flatMap)$/.test(name) ? args[0] : undefined;
  const maker = mapper && functionOf(mapper);
  if (maker && fileOf(maker) === fileOf(call))
    return [...skipped, ...at(depth - 1, maker), ...at(name === 'flatMap' ? depth : -1, maker)];
  if (name === 'filter') return depth === 1 && receiver && dropsMissing(receiver, args[0]) ? [] : at(depth, receiver);
  const iterators = classesOf(call).map(made => methodsOf(made).get(ITERATOR)?.fn);
  const kinds = shapeOf(call).map(({ kind, keys }) => (keys?.().includes('then') ? 'unknown' : kind));
  const mayBeResult = (input: Source | null) =>
    depth > 0 ||
    !input ||
    input.depth > 0 ||
    kinds.includes('unknown') ||
    mayBe(shapeOf(input.node), 'function', ...kinds);
  return [
    ...at(depth, fn ?? call.callee, ...(depth > 0 ? iterators : [])),
    ...rivals,
    ...at(name === 'get' ? depth + 1 : -1, receiver),
    ...inputsOf(call, depth).filter(mayBeResult),
  ];
}

const ofVariable = memoBy<Variable, Sources>();

function sourcesOfName(name: Node, depth: number): Sources {
  const variable = variableOf(name);
  if (!variable) return [];
  // The compiler does not ask whether a variable has been assigned by the time that a closure reads it.
  const declarator = declaratorOf(variable);
  const isBare = declarator?.init === null && !declarator.parent.declare && !('right' in declarator.parent.parent);
  const isUnchecked = () => mayHideNulls(fileOf(name)) || functionAround(name) !== functionAround(declarator!);
  if (depth === 0 && isBare && (declarator.definite || isUnchecked())) return MISSING;
  // It also keeps what a test has shown, although a closure may have assigned the variable since.
  if (
    depth === 0 &&
    narrowingsOf(name).some(each => each.depth === 0 && mayBeAssignedByCall(variable, each.mention, name))
  )
    return MISSING;
  const isField = variable.identifiers[0]?.parent.type === 'TSParameterProperty';
  return ofVariable(variable, depth, () => [
    ...at(depth, importedNode(name)),
    ...[...variable.identifiers, ...reassignmentsOf(variable)].flatMap(target => givenTo(target, depth)),
    ...[...readsOf(variable), ...(isField ? membersNamed(name, variable.name) : [])].flatMap(read =>
      addedAt(read, depth),
    ),
  ]);
}

/** Without `strictNullChecks`, a null needs no assertion to pass for any type. */
function isLetPass(node: Node): boolean {
  const isMissing = () =>
    isFunction(node) ? mayReturnNothing(node) : declaredShapeOf(node).some(({ kind }) => kind === 'nullish');
  return mayHideNulls(fileOf(node)) && isMissing();
}

function sourcesOf({ node: value, depth }: Source): Sources {
  const node = unwrap(value);
  if (depth === 0 && (isAsserted(value) || isLetPass(node))) return MISSING;
  if (depth === 1 && castOf(node) && elementOf(shapeOf(node)).some(({ kind }) => kind === 'nullish')) return MISSING;
  if (isFunction(node)) {
    if (!node.generator) return at(depth, ...resultsOf(node));
    return ownNodes(node.body).flatMap(each =>
      each.type === 'YieldExpression' ? at(each.delegate ? depth : depth - 1, each.argument) : [],
    );
  }
  switch (node.type) {
    case 'Identifier':
      return sourcesOfName(node, depth);
    case 'ObjectPattern':
    case 'ArrayPattern':
      return givenTo(node, depth);
    case 'MemberExpression':
      return sourcesOfMember(node, depth);
    case 'CallExpression':
    case 'NewExpression':
      return sourcesOfCall(node, depth);
    case 'ArrayExpression':
      return at(depth - 1, ...node.elements);
    case 'ObjectExpression':
      return at(depth - 1, ...node.properties.map(each => (each.type === 'Property' ? each.value : each)));
    case 'ConditionalExpression':
      return at(depth, node.consequent, node.alternate);
    case 'LogicalExpression':
    case 'AssignmentExpression':
      if (!/^(?:\?\?|\|\||&&|=)/.test(node.operator)) return [];
      return at(depth, node.right, node.operator.startsWith('&&') || depth > 0 ? node.left : undefined);
    case 'SequenceExpression':
      return at(depth, node.expressions.at(-1));
    case 'AwaitExpression':
      return at(depth, node.argument);
    default:
      return /^(?:\w*Literal|(?:Binary|Unary|Update|This|Import)Expression|Class\w+|Super|MetaProperty|JSX\w+|TSEnum\w+)$/.test(
        node.type,
      )
        ? []
        : MISSING;
  }
}

/** The depths at which a node has been shown to give nothing that is missing. */
const clearedAt = memo<Node, Set<number>>(() => new Set());

function reachesMissing(start: Sources): boolean {
  const pending = [...start];
  const seen = new Map<Node, Set<number>>();
  const filled = new Set<File>();
  for (const source of pending) {
    if (!source || source.depth > DEEPEST || pending.length > MOST_SOURCES) return true;
    const { node, depth } = source;
    const depths = seen.get(node) ?? new Set();
    if (depths.has(depth) || clearedAt(node).has(depth)) continue;
    seen.set(node, depths.add(depth));
    if (depth === 0 && isPath(node) && !callOf(node) && isRuledOut(unwrap(node), undefined)) continue;
    for (const next of sourcesOf(source)) pending.push(next);
    if (depth === 0 || filled.has(fileOf(node))) continue;
    filled.add(fileOf(node));
    for (const next of untracedIn(fileOf(node)).flatMap(collection => addedAt(collection, 1))) pending.push(next);
  }
  for (const [node, depths] of seen) for (const depth of depths) clearedAt(node).add(depth);
  return false;
}

/** Whether a value may be missing where it is read. An element that a loop over its own array reads is there. */
export function mayBeAbsentHere(value: Node): boolean {
  return reachesMissing(at(0, value));
}

/** The same for a value that may be read elsewhere, so that no test or loop around it counts. */
export function mayBeAbsent(value: Node): boolean {
  const made = resolved(value);
  return (made.type === 'MemberExpression' && made.computed) || reachesMissing(sourcesOf({ node: value, depth: 0 }));
}

/** Whether a collection is made from such values, as `ids.map(id => byId[id])` is. */
export function mayHoldAbsent(collection: Node): boolean {
  return reachesMissing(at(1, collection));
}
