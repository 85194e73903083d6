// Whether a value may be missing although TypeScript types it like any other: it comes from past the end of an array,
// from a key that a record lacks, or through a `!`. The value is followed back to everything that it may come from.
// A type is believed only where the value comes from code that is out of sight.
import { importedNode } from '../project/exports.ts';
import { mayHideNulls } from '../project/target.ts';
import {
  bindingOf,
  callOf,
  consumerOf,
  isClass,
  isFunction,
  isOptional,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  numberOf,
  parametersOf,
  unwrap,
  wrapped,
  type Call,
  type FunctionNode,
  type Member,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { mayReturnNothing } from '../syntax/completion.ts';
import { classesIn, membersOf, writesOf } from '../syntax/fields.ts';
import { fileOf, isTypeScript, type File } from '../syntax/file.ts';
import { memberHolding, writtenName } from '../syntax/function-names.ts';
import { deeper, memo, memoBy } from '../syntax/memo.ts';
import { isPath } from '../syntax/same.ts';
import {
  builtInCalled,
  constantOf,
  declaratorOf,
  nameOfFunction,
  readsIn,
  readsOf,
  reassignmentsOf,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { descendants, functionAround, nodesMentioning, ownNodes, resultsOf } from '../syntax/tree.ts';
import { isDereferenced, mayBeMissingFrom, mayLack } from '../values/absence.ts';
import { FOLDS, isPureFunction, ITERATORS } from '../values/built-ins.ts';
import { leavesUnchanged } from '../values/changes.ts';
import {
  calleeOf,
  classesOf,
  definitionOf,
  functionOf,
  gettersFor,
  ITERATOR,
  lineageOf,
  methodsOf,
} from '../values/definitions.ts';
import { staticMethodOf } from '../values/namespaces.ts';
import { mayBeOverridden } from '../values/overrides.ts';
import { declaredShapeOf, shapeOf } from '../values/shape-of.ts';
import { is, mayBe, present, PRIMITIVES } from '../values/shape.ts';
import { questionAbout } from './count-questions.ts';
import { isFresh } from './freshness.ts';
import {
  isRuledOut,
  isShownByTest,
  mayBeAssignedByCall,
  mayBeClearedSince,
  narrowingsOf,
  rulesOut,
} from './narrowing.ts';
import { placeOf } from './place.ts';
import { isConditional } from './presence.ts';
import { isSetLate } from './unset.ts';

/**
 * A value at depth 0, its elements at depth 1, and so on. A function stands for its results, and a promise for what it
 * settles to.
 */
interface Source {
  node: Node;
  depth: number;
}

/** Null stands for a value that may be missing, or whose way here is not modelled. */
type Sources = (Source | null)[];

const MISSING: Sources = [null];
const MOST_SOURCES = 2000;
/** A value that is its own element, as in `node = node[key]`, would be followed ever deeper. */
const DEEPEST = 8;

function at(depth: number, ...nodes: (Node | null | undefined)[]): Sources {
  return nodes.flatMap(node => {
    if (!node || depth < 0) return [];
    return node.type === 'SpreadElement' ? { node: node.argument, depth: depth + 1 } : { node, depth };
  });
}

/** Code that is not read may hand on what it is given, wrap it in a collection, or take it out of one. */
function inputsOf(call: Of<'CallExpression' | 'NewExpression'>, depth: number, except?: Node): Sources {
  const { receiver, name } = methodCall(call) ?? {};
  const args = call.arguments.filter(argument => argument !== except);
  const flattens = name === 'flat' || /^(?:Map|Object\.fromEntries)$/.test(builtInCalled(call) ?? '');
  return [
    ...at(depth, receiver, ...args),
    ...at(depth - 1, depth > 1 ? receiver : undefined, ...args),
    ...(depth === 0 || flattens ? at(depth + 1, receiver, ...args) : []),
  ];
}

/** The places in a function's file that may name it. A constructor goes by the names of its classes. */
function mentionsOf(fn: FunctionNode): Node[] {
  const [file, member] = [fileOf(fn), memberHolding(fn)];
  if (member?.type === 'MethodDefinition' && member.kind === 'constructor')
    return [...nodesMentioning(file, 'new', true), ...nodesMentioning(file, 'super', true)].flatMap(node => {
      const made = node.type === 'NewExpression' ? definitionOf(node.callee) : undefined;
      if (isClass(made))
        return lineageOf(made).includes(member.parent.parent) ? (node as Of<'NewExpression'>).callee : [];
      return node.type === 'Super' && callOf(node) ? node : [];
    });
  const names = [nameOfFunction(fn), fn.type === 'FunctionExpression' ? variableOf(fn.id) : undefined];
  return [...(names[0] ? [] : [fn]), ...names.flatMap(name => (name ? readsOf(name) : []))];
}

function membersNamed(near: Node, name: string | undefined): Node[] {
  if (name === undefined) return [];
  return nodesMentioning(fileOf(near), name).filter(node => node.type === 'MemberExpression' && keyName(node) === name);
}

function parameterTaking(argument: Node): Variable | undefined {
  const call = consumerOf(argument);
  const fn = call.type === 'CallExpression' ? calleeOf(call.callee) : undefined;
  return fn && variableOf(parametersOf(fn)[(call as Call).arguments.findIndex(each => each === wrapped(argument))]);
}

const calledByKeyIn = memo((file: File) =>
  surveyOf(file).calls.flatMap(({ callee }) => (callee.type === 'MemberExpression' && callee.computed ? callee : [])),
);

/** What one mention of a function gives to the parameter at `position`. Those in `seen` have been counted. */
function passedAt(mention: Node, fn: FunctionNode, position: number, depth: number, seen: Set<Node>): Sources {
  if (seen.has(mention)) return [];
  seen.add(mention);
  const follow = (next: Node) => deeper(MISSING, () => passedAt(next, fn, position, depth, seen));
  const user = consumerOf(mention);
  if (user.type === 'CallExpression' || user.type === 'NewExpression') {
    if (user.callee === wrapped(mention)) {
      const isRest = parametersOf(fn)[position]!.type === 'RestElement';
      const mayLand = (argument: Node, index: number) =>
        index < position ? argument.type === 'SpreadElement' : isRest || index === position;
      return at(isRest ? depth - 1 : depth, ...user.arguments.filter(mayLand));
    }
    const method = methodCall(user);
    const parameter = parameterTaking(mention);
    if (parameter && fileOf(parameter.identifiers[0]!) === fileOf(user)) return readsOf(parameter).flatMap(follow);
    if (!method || !ITERATORS.has(method.name) || method.args[0] !== wrapped(mention))
      return inputsOf(user, depth, wrapped(mention));
    const role = position - Number(FOLDS.has(method.name));
    if (role < 0) return [...at(depth, fn, method.args[1]), ...at(method.args[1] ? -1 : depth + 1, method.receiver)];
    return role === 1 ? [] : at(role === 0 ? depth + 1 : depth, method.receiver);
  }
  const name = mention === fn ? writtenName(fn) : keyName(user.type === 'AssignmentExpression' ? user.left : user);
  if (mention.type !== 'MemberExpression' && user.type !== 'MemberExpression' && name !== undefined)
    return [...membersNamed(fn, name), ...calledByKeyIn(fileOf(fn))].flatMap(read => {
      if (isWritten(read)) return 'kind' in user && user.kind === 'set' ? at(depth, consumerOf(read)) : [];
      return 'arguments' in consumerOf(read) ? follow(read) : [];
    });
  // Code in other files calls it, or none does.
  return /^(?:Export|TSTypeQuery|JSX)/.test(user.type) || keyName(user) === 'exports' ? [] : MISSING;
}

/** A default value stands in for undefined, but not for null. */
function mayHideNull(given: Source | null): boolean {
  return given?.depth === 0 && isAsserted(constantOf(given.node) ?? given.node);
}

/** What a name or a pattern is given at one place that binds or assigns it. */
function givenTo(target: Node, depth: number): Sources {
  const parent = consumerOf(target);
  if (isFunction(parent)) {
    const position = parametersOf(parent).indexOf(target);
    if (position < 0) return parent.id === target ? at(depth, parent) : [];
    const seen = new Set<Node>();
    return mentionsOf(parent).flatMap(mention => passedAt(mention, parent, position, depth, seen));
  }
  switch (parent.type) {
    case 'VariableDeclarator':
      return parent.init || parent.parent.parent.type !== 'ForOfStatement'
        ? at(depth, parent.init)
        : at(depth + 1, parent.parent.parent.right);
    case 'ForOfStatement':
      return at(depth + 1, parent.right);
    case 'AssignmentExpression':
      return /^(?:\?\?|\|\||&&)?=$/.test(parent.operator) ? at(depth, parent.right) : [];
    case 'AssignmentPattern':
      return [...at(depth, parent.right), ...givenTo(parent, depth).filter(given => depth > 0 || mayHideNull(given))];
    case 'TSParameterProperty':
      return givenTo(parent, depth);
    case 'RestElement':
      return depth === 0 ? [] : givenTo(isFunction(parent.parent) ? parent : parent.parent, depth);
    case 'Property': {
      const { parent: holder } = parent.parent;
      const whole = shapeOf((holder.type === 'VariableDeclarator' && holder.init) || parent.parent);
      if (depth === 0 && (parent.computed || present(whole).some(variant => mayLack(variant, keyName(parent)))))
        return MISSING;
      return parent.computed ? givenTo(parent.parent, depth + 1) : valuesOfField(parent, depth);
    }
    case 'ArrayPattern': {
      // The checker gives a pattern that is assigned to the type of a tuple that fills it.
      const whole = shapeOf((parent.parent.type === 'VariableDeclarator' && parent.parent.init) || parent);
      const isDeclared = variableOf(target)?.identifiers.some(each => each === target) ?? false;
      const isFull = isDeclared && whole.every(({ size = 0 }) => size >= parent.elements.length);
      return depth === 0 && !isFull ? MISSING : givenTo(parent, depth + 1);
    }
    default:
      return /^(?:Update|Class|Catch|ForIn|Import|TS)/.test(parent.type) ? [] : MISSING;
  }
}

const ADDERS = ['push', 'unshift', 'splice', 'fill', 'add', 'set'];

/** What is put into a collection through one read of it, or through the name that the read gives it. */
function addedAt(read: Node, depth: number): Sources {
  const [method, user] = [methodOn(read), consumerOf(read)];
  if (depth === 0) return [];
  // A Map's values are also the parts of its entries.
  if (method?.name === 'set') return [...at(depth - 1, ...method.args), ...at(depth - 2, ...method.args)];
  if (method) return ADDERS.includes(method.name) ? at(depth - 1, ...method.args) : [];
  if (user.type === 'MemberExpression') {
    if (user.object !== wrapped(read)) return [];
    if (isWritten(user)) return consumerOf(user).type === 'UnaryExpression' ? [] : givenTo(user, depth - 1);
    return ADDERS.includes(keyName(user) ?? '') && methodOn(user)?.name === 'bind' ? MISSING : [];
  }
  if (user.type === 'VariableDeclarator') return at(depth, variableOf(user.id) && user.id);
  if (user.type === 'AssignmentExpression')
    return at(depth, user.left.type.endsWith('Pattern') ? undefined : user.left);
  if (user.type === 'Property')
    return keyName(user) === undefined ? [] : at(depth, ...membersNamed(user, keyName(user)));
  if (user.type !== 'CallExpression') return [];
  const lent = methodCall(user)?.receiver;
  const isFilled = builtInCalled(user) === 'Object.assign' || (lent && ADDERS.includes(keyName(lent) ?? ''));
  return isFilled ? inputsOf(user, depth, wrapped(read)) : at(depth, parameterTaking(read)?.identifiers[0]);
}

/** Whether a collection goes by a name that `addedAt` reaches from its other names. */
function isTraceable(collection: Node): boolean {
  const node = resolved(collection);
  if (node.type === 'MemberExpression') return !node.computed;
  if (node.type !== 'Identifier') return variableOf(collection) !== undefined && isFresh(node);
  const holder = variableOf(node)?.identifiers[0]?.parent;
  if (isFunction(holder)) return !('arguments' in consumerOf(holder)) || placeOf(node)?.root === holder;
  return holder?.type !== 'VariableDeclarator' || !('right' in holder.parent.parent);
}

/** The collections that a file fills by way of a lookup, a call or a loop, each of which may be any other. */
const untracedIn = memo((file: File): Node[] =>
  [
    ...callsNamed(file, ADDERS).map(call => methodCall(call)?.receiver),
    ...surveyOf(file).assignments.map(({ left }) =>
      left.type === 'MemberExpression' && left.computed ? left.object : undefined,
    ),
  ].filter((collection): collection is Node => collection !== undefined && !isTraceable(collection)),
);

function mayWriteByKey(target: Node, name: string): boolean {
  if (target.type !== 'MemberExpression' || keyName(target) !== undefined) return false;
  return target.object.type === 'ThisExpression' || shapeOf(target.property).some(({ literal }) => literal === name);
}

const ofField = memoBy<Node, Sources>();

/** The values that a file gives to any field or method of the name that a node reads. */
function valuesOfField(read: Node, depth: number): Sources {
  const [file, name] = [fileOf(read), keyName(read)!];
  const ofMember = (member: Node | undefined) => {
    if (member?.type === 'MethodDefinition') return at(depth, isFunction(member.value) ? member.value : undefined);
    return member?.type === 'TSParameterProperty' ? givenTo(member, depth) : [];
  };
  const aliasAt = (node: Node) =>
    node.type === 'Property' && node.parent.type === 'ObjectPattern' && keyName(node) === name
      ? variableOf(bindingOf(node.value))
      : undefined;
  return ofField(file.ast, `${depth} ${name}`, () => [
    ...writesOf(file, name).flatMap(({ target, value }) =>
      target.type === 'MemberExpression' ? [] : at(depth, value),
    ),
    ...surveyOf(file).assignments.flatMap(({ left }) => (mayWriteByKey(left, name) ? givenTo(left, depth) : [])),
    ...classesIn(file).flatMap(declaration => ofMember(membersOf(declaration).get(name))),
    ...(depth > 0 ? at(depth, ...nodesMentioning(file, name).map(node => aliasAt(node)?.identifiers[0])) : []),
    ...membersNamed(read, name).flatMap(member =>
      isWritten(member) && consumerOf(member).type !== 'UnaryExpression'
        ? givenTo(member, depth)
        : addedAt(member, depth),
    ),
  ]);
}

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
  if (!fn || !element) return !fn || fn.params.length > 0;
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
      read => isDereferenced(read) && functionAround(read) === fn && !isConditional(read, fn.body),
    ) || resultsOf(fn).every(rejects)
  );
}

/** Whether a method lists the groups of a regular expression, of which some may not have taken part. */
function givesCaptures(method: string, pattern: Node | undefined): boolean {
  const literal = pattern && /^(?:match|matchAll|exec|split)$/.test(method) ? resolved(pattern) : undefined;
  if (!literal) return false;
  if (literal.type !== 'Literal' || !('regex' in literal))
    return method !== 'split' || !is(present(shapeOf(literal)), 'string');
  const { pattern: text, flags } = literal.regex;
  return /\||\)[?*{]/.test(text) && /\((?!\?[:=!])/.test(text) && !(method === 'match' && flags.includes('g'));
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
  return ofVariable(variable, depth, () => [
    ...at(depth, importedNode(name)),
    ...[...variable.identifiers, ...reassignmentsOf(variable)].flatMap(target => givenTo(target, depth)),
    ...readsOf(variable).flatMap(read => addedAt(read, depth)),
  ]);
}

/** Whether a `!` or a cast hides that a value may be missing. */
function isAsserted(value: Node): boolean {
  const node = unwrap(value);
  if (node === value || value.type === 'ChainExpression') return false;
  const receiver = methodCall(node)?.receiver;
  // Without the checker, what `match` or `find` gives may be of no known type.
  const mayFindNothing = receiver && is(shapeOf(receiver), 'string', 'array', 'map') && mayBe(shapeOf(node), 'nullish');
  return value.type === 'TSNonNullExpression' || mayFindNothing || shapeOf(node).some(({ kind }) => kind === 'nullish');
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
