// The locals that take the place of the parameters which a recursive call changes, and how they all change at once.
import { callbackLoopOf, isEager } from '../../flow/callback-loops.ts';
import { commute, effectsOf, isPure, isUnaffected } from '../../flow/effects.ts';
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { narrowingsOf, testAt } from '../../flow/narrowing.ts';
import { isRuledOut } from '../../flow/shown-by-tests.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { importedNode } from '../../project/exports.ts';
import {
  annotationOf,
  bindingOf,
  consumerOf,
  isFunction,
  isNamed,
  isOptional,
  isStatement,
  isWritten,
  keyName,
  methodOn,
  numberOf,
  ownerOf,
  wrapped,
  type Call,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { quoted, textOf } from '../../syntax/file.ts';
import { camelCase } from '../../syntax/names.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { lookUp, readsOf, referencedBy, resolved, rootOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { ancestorsBelow, closest, contains, descendants, functionAround, nodesMentioning } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { is, isEnumerated, mayBe, present, type Variant } from '../../values/shape.ts';
import { declareName, type Name } from '../bindings.ts';
import { increment, js, source, type Piece } from '../code.ts';
import { Draft, refuse } from '../draft.ts';
import { declaration, statement, type Statement } from '../statement-code.ts';
import { checkElementTests } from '../types/element-type.ts';
import { isEquated, isTestedByType, mayBeAsserted } from '../types/narrowable.ts';
import { exitsIn, jumpsIn, type Path } from './paths.ts';

/** One position among the parameters. Where two functions call each other, each has a parameter there. */
export interface Slot {
  /** The first is that of the function that gets the loop. */
  parameters: Node[];
  /** What each recursive call gives, unless it passes the parameter on. Undefined where it gives nothing. */
  given: Map<Call, Node | undefined>;
  /** What the calls from elsewhere give, with the default. Undefined unless they are all in sight. */
  starts: Node[] | undefined;
  /** Whether the recursion goes down the list by this parameter. */
  leads: 'link' | 'slice' | 'index' | undefined;
}

export interface Update {
  cursor: Cursor;
  /** The code of the file that it evaluates. */
  argument?: Node;
  /** An expression that makes the change, unless that takes `statements`. */
  code?: Code;
  statements?: Statement[];
}

export interface Cursor {
  name: Name;
  start: Piece;
  type?: Piece;
  /** Whether it is an array that grows, and so is declared with `const`. */
  isGrown?: boolean;
  leads: boolean;
  /** The code of the file that now stands for it. */
  reads: Node[];
  updateAt: (call: Call) => Update | undefined;
}

/** What the parts of a jump share. */
export interface Site {
  draft: Draft;
  fn: FunctionNode;
  root: Path;
  /** The code that takes the place of each node on the way down the list. */
  substitutes: Map<Node, Code>;
}

export function variablesOf({ parameters }: Slot): Variable[] {
  return parameters.map(parameter => {
    const binding = bindingOf(parameter);
    return (
      variableOf(binding.type === 'RestElement' ? binding.argument : binding) ?? refuse('a parameter is a pattern')
    );
  });
}

export function readsAny(node: Node | undefined, reads: readonly Node[]): boolean {
  return node !== undefined && reads.some(read => contains(node, read));
}

export function closuresAround({ fn, root }: Site, read: Node): Node[] {
  const homes = new Set<Node | undefined>([fn, ...jumpsIn(root).map(({ call }) => functionAround(call))]);
  return ancestorsBelow(
    read,
    closest(read, node => homes.has(node)),
  ).filter(isFunction);
}

export function isReadLater(site: Site, read: Node): boolean {
  return closuresAround(site, read)
    .map(callbackLoopOf)
    .some(loop => !loop || !isEager(loop));
}

function isNeverUndefined(value: Node): boolean {
  if (/^(?:Literal|TemplateLiteral|(?:Binary|Array|Object|New)Expression)$/.test(resolved(value).type)) return true;
  if (isPath(value) && isRuledOut(value, undefined)) return true;
  const isUndefined = ({ kind, literal }: Variant) => kind === 'unknown' || (kind === 'nullish' && literal !== null);
  return !shapeOf(value).some(isUndefined) && !mayBeAbsent(value);
}

/** The value that a parameter gets from a call: its default, where the argument is left out. */
function valueFor({ draft }: Site, parameter: Node, call: Call, argument: Node | undefined): Node | undefined {
  if (parameter.type !== 'AssignmentPattern' || isNamed(parameter.right, 'undefined')) return argument;
  if (argument && !isNamed(argument, 'undefined')) {
    if (!isNeverUndefined(argument)) draft.assumes('present', quoted(argument, 'the argument'));
    return argument;
  }
  // A default is evaluated after all the arguments.
  const canGoFirst = call.arguments.every(each => isUnaffected(parameter.right, effectsOf(each)));
  return isSameForEachCall(parameter.right) && canGoFirst ? parameter.right : refuse('the default depends on the call');
}

function isSameForEachCall(value: Node): boolean {
  const isOfThisRun = (node: Node) =>
    node.type === 'ThisExpression' || referencedBy(node)?.defs[0]?.type === 'Parameter';
  return isPure(value) && !descendants(value).some(isOfThisRun);
}

/** A default that gave undefined is evaluated again by a call that passes the parameter on. */
export function checkKeptDefault({ draft, root }: Site, { parameters: [parameter], given }: Slot): void {
  if (parameter?.type !== 'AssignmentPattern' || given.size === jumpsIn(root).length) return;
  const { right } = parameter;
  if (!isSameForEachCall(right) && !isNeverUndefined(right) && !isWhole(right, []))
    draft.assumes('present', quoted(right, 'the default'));
}

export function declarationOfType(reference: Node): Node | undefined {
  if (reference.type !== 'TSTypeReference') return undefined;
  const name = importedNode(reference.typeName, 'type') ?? reference.typeName;
  return name.type === 'Identifier' ? lookUp(name.name, name, 'type')?.defs[0]?.node : name;
}

/** Whether a generic type that holds itself does so with its own type parameters, as `List<T>` holds a `List<T>`. */
function isUniform(reference: Node): boolean {
  const own = declarationOfType(reference);
  const reached = new Set(own && [own]);
  const isField = (node: Node) =>
    !/^(?:MethodDefinition|TS\w*(?:MethodSignature|MethodDefinition|FunctionType))$/.test(node.type) &&
    !isFunction(node);
  for (const declaration of reached) {
    const parameters = (declaration as Of<'TSTypeAliasDeclaration'>).typeParameters?.params ?? [];
    for (const node of descendants(declaration, isField)) {
      const other = declarationOfType(node);
      if (!other || node.type !== 'TSTypeReference' || !node.typeArguments) continue;
      const isKept = (argument: Node, at: number) => textOf(argument) === parameters[at]?.name.name;
      if (other === own && !node.typeArguments.params.every(isKept)) return false;
      reached.add(other);
    }
  }
  return true;
}

/** A call may give a type parameter another meaning, which the loop's variable cannot follow. */
export function checkGenerics({ draft, fn }: Site, slot: Slot): void {
  const binding = bindingOf(slot.parameters[0]!);
  const owner = binding.parent!.type === 'AssignmentPattern' ? binding.parent!.parent : binding.parent!;
  const own = new Set((owner as FunctionNode).typeParameters?.params.map(({ name }) => name.name));
  const mentionedIn = (type: Node | undefined) =>
    (type ? descendants(type) : []).flatMap(node => (node.type === 'Identifier' && own.has(node.name) ? node : []));
  const mentions = mentionedIn(annotationOf(binding));
  // A result of `T | number` also takes that of a call in which `T` is wider.
  const isPinned = (mention: Node) => {
    const union = closest(mention, ({ type }) => type === 'TSUnionType');
    return !union || slot.leads || descendants(binding).some(type => isSame(type, union));
  };
  const inResult = new Set(
    mentionedIn(fn.returnType)
      .filter(isPinned)
      .map(({ name }) => name),
  );
  const isArgument = (mention: Node) => {
    const reference = closest(mention, ({ type }) => type === 'TSTypeParameterInstantiation')?.parent;
    return reference !== undefined && isUniform(reference);
  };
  if (!mentions.every(mention => inResult.has(mention.name) || (slot.leads && isArgument(mention))))
    draft.provided(`each call gives ${quoted(mentions[0]!, 'the type parameter')} the same type`);
}

function declaratorAround(node: Node): Of<'VariableDeclarator'> | undefined {
  const outer = closest(node, each => each.type === 'VariableDeclarator' || isStatement(each) || isFunction(each));
  return outer?.type === 'VariableDeclarator' ? outer : undefined;
}

/** TypeScript narrows a parameter through a constant that holds a test of it, but not a variable that is assigned. */
export function checkNarrowing({ draft }: Site, reads: readonly Node[]): void {
  const narrowsThrough = (read: Node) => {
    const declarator = declaratorAround(read);
    if (!declarator) return false;
    const uses = descendants(declarator.id).flatMap(node => (referencedBy(node) ? readsOf(referencedBy(node)!) : []));
    const { init } = declarator;
    const isTest =
      init?.type === 'BinaryExpression'
        ? /^(?:[=!]=|in)/.test(init.operator)
        : [read, consumerOf(read)].some(testAt) || isTestedByType(read);
    const isOnlyTaken = (use: Node) =>
      !declaratorAround(use) &&
      !mayBeAsserted(use) &&
      /^(?:(?:Member|Array|Call|New)Expression|Property|ReturnStatement|TemplateLiteral)$/.test(consumerOf(use).type);
    const isTag = (use: Node) =>
      consumerOf(use).type === 'SwitchStatement' || is(shapeOf(comparisonOf(use)?.other ?? declarator), 'string');
    return uses.some(use => (isTest ? !isOnlyTaken(use) : isTag(use) && isEnumerated(shapeOf(use))));
  };
  if (draft.isTypeScript && reads.some(narrowsThrough))
    draft.provided('no test that is kept in a constant narrows the list');
}

/** Where two functions become one loop, the second body has the first one's type parameters, and what its tests have shown. */
export function checkJoinedTypes({ draft }: Site, slots: readonly Slot[], fns: readonly FunctionNode[]): void {
  const isStillNarrowed = (slot: Slot) =>
    slot.given.size === 0
      ? variablesOf(slot).every(variable => readsOf(variable).some(read => testAt(read) === 'type' || isEquated(read)))
      : [...slot.given.values()].some(
          value =>
            value &&
            isPath(value) &&
            narrowingsOf(value).some(({ depth, mention }) => depth === 0 && testAt(mention) === 'type'),
        );
  const [first, second] = fns.map(({ typeParameters }) =>
    typeParameters?.params.map(({ constraint }) => constraint && textOf(constraint)).join(),
  );
  const [tested, retested] = fns.map(fn =>
    descendants(fn.body).filter(
      node =>
        isPath(node) &&
        (isEquated(node) || isWritten(node)) &&
        !contains(fn, variableOf(rootOf(node))?.identifiers[0] ?? fn.parent),
    ),
  ) as [Node[], Node[]];
  if (
    retested.some(node => isEquated(node) && tested.some(other => isSame(other, node))) ||
    slots.filter(slot => slot.parameters.every(each => bindingOf(each).type === 'Identifier')).some(isStillNarrowed) ||
    (first ?? '') !== (second ?? '')
  )
    draft.provided('the second function compiles with the types that the first has at its call');
}

/** A value of unknown type is taken to have one if it is indexed or sliced, or is passed along with its length. */
function hasLength(owner: Node | undefined): boolean {
  if (!owner || !is(present(shapeOf(owner)), 'array', 'string', 'unknown')) return false;
  const isUsedAsList = (mention: Node) => {
    const user = consumerOf(mention);
    return user.type === 'MemberExpression'
      ? (user.computed && user.object === wrapped(mention)) || keyName(user) === 'slice'
      : user.type === 'CallExpression' && contains(user, owner);
  };
  return !mayBe(shapeOf(owner)) || mentionsIn(owner, functionAround(owner) ?? owner).some(isUsedAsList);
}

/** Whether an expression is a whole number, given that `counters` are. */
export function isWhole(node: Node | undefined, counters: readonly Variable[]): boolean {
  const value = node && resolved(node);
  if (!value) return false;
  if (value.type === 'BinaryExpression')
    return /^[-+]$/.test(value.operator) && isWhole(value.left, counters) && isWhole(value.right, counters);
  const isLength = hasLength(ownerOf(value, 'length')) && node.type !== 'TSNonNullExpression' && !isOptional(value);
  return Number.isInteger(numberOf(value)) || isLength || counters.includes(variableOf(value)!);
}

export function isCounter(slot: Slot): boolean {
  return (
    slot.starts !== undefined &&
    [...slot.starts, ...slot.given.values()].every(value => isWhole(value, variablesOf(slot)))
  );
}

function assignment({ substitutes }: Site, slot: Slot, name: Name, value: Node | undefined): Code {
  const isOwn =
    value?.type === 'BinaryExpression' &&
    /^[-+*]$/.test(value.operator) &&
    variablesOf(slot).includes(variableOf(value.left)!);
  if (!isOwn || value.left.type !== 'Identifier')
    return js`${name} = ${value ? source(value, substitutes) : 'undefined'}`;
  const isNumber = is(shapeOf(value.left), 'number') || isCounter(slot);
  return isNumber && value.operator !== '*' && numberOf(value.right) === 1
    ? increment(name, value.operator === '+' ? 1 : -1)
    : js`${name} ${value.operator}= ${source(value.right, substitutes)}`;
}

function wishesFor({ root }: Site, slot: Slot, isOneOfSeveral: boolean): string[] {
  const [variable] = variablesOf(slot) as [Variable];
  const own = camelCase(/^cur/.test(variable.name) ? 'latest' : 'current', variable.name);
  if (slot.leads === 'index') return ['index', 'i', 'position', own];
  if (slot.leads) return isOneOfSeveral ? [own] : ['current', 'cursor', own];
  const isReturned = exitsIn(root).some(({ value }) => typeof value === 'object' && variableOf(value) === variable);
  const countsDown = [...slot.given.values()].every(
    each => each?.type === 'BinaryExpression' && each.operator === '-' && variableOf(each.left) === variable,
  );
  const isFolded = [...slot.given.values()].every(
    each => each?.type === 'CallExpression' && each.arguments.length > 1 && variableOf(each.arguments[0]) === variable,
  );
  return [...(isReturned || isFolded ? ['result'] : []), ...(countsDown ? ['remaining'] : []), own];
}

export function cursorFor(site: Site, slot: Slot, isOneOfSeveral: boolean): Cursor {
  const { draft, fn, substitutes } = site;
  const variables = variablesOf(slot);
  if (slot.parameters.some(({ type }) => type === 'RestElement')) refuse('the arguments are gathered');
  const name = declareName(draft, fn.body, ...wishesFor(site, slot, isOneOfSeveral));
  const reads = variables.flatMap(readsOf).filter(read => !fn.params.some(parameter => contains(parameter, read)));
  for (const read of reads) substitutes.set(read, name);
  checkNarrowing(site, reads);
  const mayAssert = (read: Node) => methodOn(read)?.call.parent.type === 'ExpressionStatement';
  if (
    reads.some(mayAssert) &&
    nodesMentioning(draft.file, 'asserts', true).some(({ type }) => type === 'TSTypePredicate')
  )
    draft.provided(`you state the type of \`${name.text}\`, which an assertion needs`);
  // The other function's body follows an assignment, which narrows.
  const isNarrowed = (read: Node) => declaredShapeOf(read).length > 1 || is(declaredShapeOf(read), 'boolean');
  if (draft.isTypeScript && !slot.leads && variables.slice(1).flatMap(readsOf).some(isNarrowed))
    draft.provided(`the code needs no more than the type of the value that \`${name.text}\` is given`);
  checkElementTests(
    draft,
    reads.flatMap(read =>
      read.parent.type === 'MemberExpression' && read.parent.property === read ? read.parent : [],
    ),
  );
  const cursor: Cursor = {
    name,
    start: variables[0]!,
    leads: slot.leads !== undefined,
    reads,
    updateAt(call) {
      if (!slot.given.has(call)) return undefined;
      const argument = valueFor(site, slot.parameters[0]!, call, slot.given.get(call));
      return { cursor, argument, code: assignment(site, slot, name, argument) };
    },
  };
  return cursor;
}

/** Whether an update gives the same when it is made after all the others. */
export function canComeLast(update: Update, updates: readonly Update[]): boolean {
  const { argument } = update;
  if (!argument) return true;
  const later = updates.slice(updates.indexOf(update) + 1);
  return (
    updates.every(other => other === update || !readsAny(argument, other.cursor.reads)) &&
    later.every(other => !other.argument || commute(argument, other.argument))
  );
}

/** The statements that make the updates of one call. Arguments are evaluated in order, and all see the old values. */
export function advance({ draft, fn, substitutes }: Site, updates: readonly Update[], skipped?: Cursor): Statement[] {
  const [first, last]: [Statement[], Statement[]] = [[], []];
  for (const [position, update] of updates.entries()) {
    const { cursor, argument, code } = update;
    if (cursor === skipped) continue;
    const statements = update.statements ?? [statement`${code!}`];
    const isStillRead = updates.slice(position + 1).some(later => readsAny(later.argument, cursor.reads));
    if (!isStillRead) first.push(...statements);
    else if (canComeLast(update, updates)) last.push(...statements);
    else {
      const next = declareName(
        draft,
        fn.body,
        cursor.leads ? 'next' : undefined,
        camelCase('next', cursor.name.text.replace(/^current(?=.)/, '')),
      );
      first.push(declaration('const', next, source(argument!, substitutes), cursor.type));
      last.push(statement`${cursor.name} = ${next}`);
    }
  }
  return [...first, ...last];
}
