// What one node does itself, apart from its operands. A node or a call that is not modelled here may do anything.
import { helperCallAt } from '../../lists/calls.ts';
import { isOnlyReadByIterator } from '../../lists/inference/own-types.ts';
import { onlyReads } from '../../lists/list-type.ts';
import { listCallAt, listTypeOf } from '../../lists/operations.ts';
import { mayUseLists } from '../../lists/sites.ts';
import {
  consumerOf,
  isClass,
  isDecorated,
  isFunction,
  isNamed,
  isNullish,
  isPropertyName,
  isWritten,
  keyName,
  methodCall,
  methodOn,
  unwrap,
  type ClassNode,
  type FunctionNode,
  type Identifier,
  type Member,
  type MethodCall,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memo, memoRecursive } from '../../syntax/memo.ts';
import { builtInCalled, globalName, readsOf, resolved, variableOf, type Variable } from '../../syntax/scope.ts';
import { descendants, nodesMentioning } from '../../syntax/tree.ts';
import { FOLDS, isPureFunction, ITERATORS, MUTATORS, READERS, VIEWS } from '../../values/built-ins.ts';
import { calleeOf, definitionOf, lineageOf } from '../../values/definitions.ts';
import { mayBeOverridden } from '../../values/overrides.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, present, PRIMITIVES } from '../../values/shape.ts';
import { hooksLentTo, implicitCalls, type Trigger } from './implicit-calls.ts';

export type Action =
  | { does: 'anything' | 'show' }
  | { does: 'call'; fn: FunctionNode }
  /** A getter, setter or converter, which is picked by its name alone. */
  | { does: 'hook'; fn: FunctionNode }
  | { does: 'evaluate'; code: Node }
  | { does: 'assign'; variable: Variable }
  | { does: 'write'; target: Member }
  | { does: 'change'; collection: Node };

const ANYTHING: Action[] = [{ does: 'anything' }];
const SHOW: Action[] = [{ does: 'show' }];

const hooking = (fn: FunctionNode | undefined): Action[] => (fn ? [{ does: 'hook', fn }] : ANYTHING);

function hooks(trigger: Trigger, value: Node, name?: string): Action[] {
  return implicitCalls(trigger, value, name).flatMap(hooking);
}

/** Walking anything but a built-in collection or a list runs the code of an iterator. */
function iterating(source: Node): Action[] {
  const inner = unwrap(source);
  const view = methodCall(inner);
  const isInert =
    is(present(shapeOf(source)), 'array', 'set', 'map', 'string') ||
    (inner.type === 'ObjectExpression' && inner.properties.every(property => keyName(property) === 'length')) ||
    (view !== undefined && VIEWS.has(view.name) && is(present(shapeOf(view.receiver)), 'array', 'set', 'map')) ||
    (mayUseLists(fileOf(source)) && listTypeOf(source)?.lazy === false && isOnlyReadByIterator(listTypeOf(source)!));
  return isInert ? [] : ANYTHING;
}

/** Whether a pattern takes apart the pairs that `entries()` of a built-in collection gives. */
function isEntry({ parent }: Node): boolean {
  const loop = parent?.parent?.parent;
  const view = loop?.type === 'ForOfStatement' && loop.left === parent?.parent ? methodCall(loop.right) : undefined;
  return view?.name === 'entries' && iterating(view.call).length === 0;
}

/** Calling a function that is given as a value, on the elements of `source` where that is known. */
export function calling(callee: Node | undefined, source?: Node): Action[] {
  if (!callee) return [];
  const fn = calleeOf(callee);
  if (fn)
    return mayBeOverridden(callee) ? ANYTHING : [{ does: 'call', fn }, ...hooksLentTo(fn, callee).flatMap(hooking)];
  const name = globalName(callee) ?? '';
  if (!isPureFunction(name)) return ANYTHING;
  const looksInside = !INERT.test(name) && !(source && is(elementOf(shapeOf(source)), ...PRIMITIVES));
  if (looksInside && name.includes('.') && !name.startsWith('Math.')) return ANYTHING;
  return [...(THROWING.test(name) ? SHOW : []), ...(looksInside ? hooks('convert', callee) : [])];
}

/** The built-ins that run no code of their arguments. */
const INERT = /^(?:Object\.is|Array\.isArray|Number\.is\w+|Boolean)$/;

/** The built-ins that throw on some values of the type that they take. */
const THROWING = /^(?:JSON\.parse|BigInt|structuredClone|encodeURIComponent|Array)$/;

function builtIn(name: string, args: readonly Node[]): Action[] | undefined {
  if (/^(?:console\.\w+|Math\.random|Date(?:\.now)?|performance\.now)$/.test(name)) return SHOW;
  if (!isPureFunction(name) && !/^(?:[A-Z]\w*)?Error$/.test(name)) return undefined;
  const [first, second] = args;
  if (!first) return [];
  if (/^(?:Array\.from|Set|Map|Object\.fromEntries)$/.test(name))
    return [
      ...iterating(first),
      ...calling(second, first),
      ...(name === 'Object.fromEntries' ? hooks('convert', first) : []),
    ];
  if (INERT.test(name)) return [];
  if (/^Object\.(?:keys|hasOwn|getOwnPropertyNames)$/.test(name))
    return [...hooks('test', first), ...(second ? hooks('convert', second) : [])];
  const readsAll = /^(?:Object\.|JSON\.stringify|structuredClone)/.test(name);
  return [
    ...(THROWING.test(name) ? SHOW : []),
    ...(readsAll ? hooks('get', first) : []),
    ...(name.startsWith('JSON.') && second && !isNullish(second) ? calling(second) : []),
    ...args.flatMap(argument => hooks('convert', argument)),
  ];
}

/** Whether a file reads `RegExp.$1` or its like, which every match sets. */
const readsLastMatch = memo((file: File) =>
  nodesMentioning(file, 'RegExp', true).some(
    node =>
      node.type === 'MemberExpression' &&
      isNamed(node.object, 'RegExp') &&
      !/^(?:prototype|escape)$/.test(keyName(node) ?? ''),
  ),
);

/** A sticky pattern keeps its position from one call to the next. A global one has it reset, which its other uses may see. */
function hasPosition(name: Node, { flags }: { flags: string }): boolean {
  const variable = variableOf(name);
  const isOnlySearchedWith = (read: Node) =>
    /^(?:match|replace(?:All)?|split)$/.test(methodCall(consumerOf(read))?.name ?? '');
  return flags.includes('y') || (flags.includes('g') && !(variable && readsOf(variable).every(isOnlySearchedWith)));
}

/** The arguments of an array's method that are turned into numbers. */
function positionsAmong(name: string, args: readonly Node[]): readonly Node[] {
  if (/^(?:indexOf|lastIndexOf|includes|fill)$/.test(name)) return args.slice(1);
  return /^(?:at|slice|splice|toSpliced|flat|copyWithin)$/.test(name) ? args.slice(0, 2) : [];
}

function builtInMethod({ receiver, name, args }: MethodCall): Action[] | undefined {
  if (/^(?:test|match|search|split|replace(?:All)?)$/.test(name) && readsLastMatch(fileOf(receiver))) return ANYTHING;
  const pattern = resolved(receiver);
  // A literal is a new object each time, and only the flags `g` and `y` make a constant one keep `lastIndex`.
  if (name === 'test' && 'regex' in pattern && (pattern === receiver || !/[gy]/.test(pattern.regex.flags)))
    return args.flatMap(argument => hooks('convert', argument));
  const shape = present(shapeOf(receiver));
  if (is(shape, ...PRIMITIVES)) {
    const searched = args[0] && resolved(args[0]);
    if (searched && /^(?:match|replace(?:All)?)$/.test(name) && !is(shapeOf(args[0]!), 'string')) {
      if (!('regex' in searched) || (searched !== args[0] && hasPosition(args[0]!, searched.regex))) return ANYTHING;
    }
    const replacer = name.startsWith('replace') && args[1] && !is(shapeOf(args[1]), 'string') ? args[1] : undefined;
    const converted = args.filter(argument => argument !== replacer && resolved(argument).type !== 'Literal');
    return [
      ...converted.flatMap(argument => hooks('convert', argument)),
      ...calling(replacer),
      ...(name === 'repeat' ? SHOW : []),
    ];
  }
  if (!is(shape, 'array', 'set', 'map')) return undefined;
  const takesCallback = ITERATORS.has(name) || /^(?:sort|toSorted)$/.test(name);
  if (!takesCallback && !MUTATORS.has(name) && !READERS.has(name) && !VIEWS.has(name)) return ANYTHING;
  return [
    ...(MUTATORS.has(name) ? [{ does: 'change', collection: receiver } as const] : []),
    ...(takesCallback ? calling(args[0], receiver) : []),
    ...(name === 'join' ? args : positionsAmong(name, args)).flatMap(argument => hooks('convert', argument)),
    ...((/^(?:join|toString)$/.test(name) || (takesCallback && !args[0])) && !is(elementOf(shape), ...PRIMITIVES)
      ? hooks('convert', receiver)
      : []),
    ...(name === 'with' || (FOLDS.has(name) && args.length < 2) ? SHOW : []),
  ];
}

function libraryCall(node: Node): Action[] | undefined {
  const method = methodCall(node);
  if (mayUseLists(fileOf(node))) {
    const call = listCallAt(node);
    const isDeclared = call?.type.fields.length === 0;
    if (call && !call.type.lazy && (call.operation.isExact || isDeclared) && onlyReads(call))
      return call.operation.role === 'index' && call.operation.undefinedFor === undefined ? SHOW : [];
    const type = method && listTypeOf(method.receiver);
    if (
      method &&
      type?.fields.length === 0 &&
      !type.lazy &&
      method.args.every(argument => is(shapeOf(argument), ...PRIMITIVES, 'array', 'object'))
    )
      return [{ does: 'change', collection: method.receiver }];
  }
  const helper = helperCallAt(node);
  return helper && helper.does !== 'fold' && helper.does !== 'iterate' ? [] : undefined;
}

/** Whether other code may get hold of an object whose fields are still being set. */
const handsOnThis: (setUp: Node) => boolean = memoRecursive(true, (setUp: Node) =>
  evaluatedIn(setUp).some(node => {
    if (node.type !== 'ThisExpression') return false;
    const call = methodOn(node)?.call;
    const method = call && calleeOf(call.callee);
    return method ? handsOnThis(method.body) : !/^(?:MemberExpression|ReturnStatement)$/.test(consumerOf(node).type);
  }),
);

function constructing(declaration: ClassNode): Action[] {
  const lineage = lineageOf(declaration);
  if (lineage.at(-1)!.superClass || lineage.some(isDecorated)) return ANYTHING;
  return lineage
    .flatMap(({ body }) => body.body)
    .flatMap((member): Action[] => {
      if (isDecorated(member)) return ANYTHING;
      if (
        (member.type === 'PropertyDefinition' || member.type === 'AccessorProperty') &&
        member.value &&
        !member.static
      )
        return handsOnThis(member.value) ? ANYTHING : [{ does: 'evaluate', code: member.value }];
      if (member.type !== 'MethodDefinition' || member.kind !== 'constructor' || !isFunction(member.value)) return [];
      return handsOnThis(member.value.body) ? ANYTHING : [{ does: 'call', fn: member.value }];
    });
}

function invoking(node: Of<'CallExpression' | 'NewExpression'>): Action[] {
  // `constructing` covers the whole lineage.
  if (node.callee.type === 'Super') return [];
  const method = methodCall(node);
  const known =
    builtIn(builtInCalled(node) ?? '', node.arguments) ?? (method && builtInMethod(method)) ?? libraryCall(node);
  if (known) return known;
  const definition = node.type === 'NewExpression' ? definitionOf(node.callee) : undefined;
  return isClass(definition) ? constructing(definition) : calling(node.callee);
}

function accessing(node: Member): Action[] {
  const name = keyName(node);
  const key = name === undefined ? hooks('convert', node.property) : [];
  if (!isWritten(node)) return [...key, ...hooks('get', node.object, name)];
  const change = consumerOf(node);
  const isAlsoRead = 'operator' in change && change.operator !== '=' && change.operator !== 'delete';
  return [
    ...key,
    ...(isAlsoRead ? hooks('get', node.object, name) : []),
    ...hooks('set', node.object, name),
    { does: 'write', target: node },
  ];
}

function naming(node: Identifier): Action[] {
  if (isPropertyName(node) || !isWritten(node)) return [];
  const variable = variableOf(node);
  return !variable ? ANYTHING : variable.identifiers[0] === node ? [] : [{ does: 'assign', variable }];
}

/** Types have no effects. */
function isTypeOnly({ type }: Node): boolean {
  return /^TS(?!As|Satisfies|NonNull|TypeAssertion|ParameterProperty|EnumDeclaration|ModuleDeclaration|Instantiation)|TypeAnnotation$|^TypeParameter/.test(
    type,
  );
}

/** The nodes of a region that are evaluated when it is. */
export function evaluatedIn(region: Node): Node[] {
  return isFunction(region)
    ? []
    : descendants(region, inner => !isFunction(inner) && !isTypeOnly(inner)).filter(node => !isTypeOnly(node));
}

type RunTimeType =
  | Exclude<`${Node['type']}`, `${'TS' | 'JSX' | 'Import' | 'ExportAll'}${string}`>
  | 'ImportExpression'
  | `TS${'AsExpression' | 'SatisfiesExpression' | 'NonNullExpression' | 'TypeAssertion' | 'ParameterProperty' | 'InstantiationExpression'}`;

const nothing = (): Action[] => [];
const anything = (): Action[] => ANYTHING;

// Every type is named, so that the compiler asks about any new one. What markup does depends on the framework.
const ACTIONS: { [Type in RunTimeType]: (node: Of<Type>) => Action[] } = {
  ArrayPattern: pattern => (isEntry(pattern) ? [] : iterating(pattern)),
  AssignmentExpression: ({ operator, left, right }) =>
    operator === '=' ? [] : [left, right].flatMap(side => hooks('convert', side)),
  BinaryExpression: ({ operator, left, right }) => {
    if (operator === 'instanceof') return hooks('test', definitionOf(right) ?? right);
    if (operator === 'in') return [...hooks('convert', left), ...hooks('test', right)];
    return /^[=!]==$/.test(operator) || isNullish(right) ? [] : [left, right].flatMap(side => hooks('convert', side));
  },
  ForInStatement: ({ right }) => hooks('test', right),
  CallExpression: invoking,
  ForOfStatement: node => (node.await ? ANYTHING : iterating(node.right)),
  Identifier: naming,
  MemberExpression: accessing,
  NewExpression: invoking,
  ObjectPattern: node => node.properties.flatMap(property => hooks('get', node, keyName(property))),
  SpreadElement: ({ parent, argument }) =>
    parent.type === 'ObjectExpression' ? hooks('get', argument) : iterating(argument),
  TemplateLiteral: ({ expressions }) => expressions.flatMap(part => hooks('convert', part)),
  ThrowStatement: () => SHOW,
  UnaryExpression: ({ operator, argument }) => (/^[-+~]$/.test(operator) ? hooks('convert', argument) : []),
  UpdateExpression: ({ argument }) => hooks('convert', argument),
  VariableDeclaration: ({ kind }) => (kind.endsWith('using') ? ANYTHING : []),
  ArrayExpression: nothing,
  ArrowFunctionExpression: nothing,
  AssignmentPattern: nothing,
  BlockStatement: nothing,
  BreakStatement: nothing,
  CatchClause: nothing,
  ChainExpression: nothing,
  ConditionalExpression: nothing,
  ContinueStatement: nothing,
  DoWhileStatement: nothing,
  EmptyStatement: nothing,
  ExportNamedDeclaration: nothing,
  ExportDefaultDeclaration: nothing,
  ExportSpecifier: nothing,
  ExpressionStatement: nothing,
  ForStatement: nothing,
  FunctionDeclaration: nothing,
  FunctionExpression: nothing,
  IfStatement: nothing,
  LabeledStatement: nothing,
  Literal: nothing,
  LogicalExpression: nothing,
  MetaProperty: nothing,
  ObjectExpression: nothing,
  PrivateIdentifier: nothing,
  Program: nothing,
  Property: node => (node.computed ? hooks('convert', node.key) : []),
  RestElement: nothing,
  ReturnStatement: nothing,
  SequenceExpression: nothing,
  Super: nothing,
  SwitchCase: nothing,
  SwitchStatement: nothing,
  TemplateElement: nothing,
  ThisExpression: nothing,
  TryStatement: nothing,
  TSAsExpression: nothing,
  TSInstantiationExpression: nothing,
  TSNonNullExpression: nothing,
  TSParameterProperty: nothing,
  TSSatisfiesExpression: nothing,
  TSTypeAssertion: nothing,
  VariableDeclarator: nothing,
  WhileStatement: nothing,
  AccessorProperty: anything,
  AwaitExpression: anything,
  ClassBody: anything,
  ClassDeclaration: anything,
  ClassExpression: anything,
  DebuggerStatement: anything,
  Decorator: anything,
  ImportExpression: anything,
  MethodDefinition: anything,
  PropertyDefinition: anything,
  StaticBlock: anything,
  TaggedTemplateExpression: anything,
  WithStatement: anything,
  YieldExpression: anything,
};

export function actionsOf(node: Node): Action[] {
  const of = (ACTIONS as Record<string, ((node: Node) => Action[]) | undefined>)[node.type];
  return of ? of(node) : ANYTHING;
}
