// The locals that take the place of the parameters which a recursive call changes, and how they all change at once.
import { commute, effectsOf, isPure, isUnaffected } from '../../flow/effects.ts';
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { isRuledOut } from '../../flow/shown-by-tests.ts';
import { mentionsIn } from '../../flow/stability.ts';
import {
  consumerOf,
  isNamed,
  isOptional,
  keyName,
  methodOn,
  numberOf,
  ownerOf,
  wrapped,
  type Call,
  type Node,
} from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { camelCase } from '../../syntax/names.ts';
import { isPath } from '../../syntax/same.ts';
import { readsOf, referencedBy, resolved, variableOf, type Variable } from '../../syntax/scope.ts';
import { contains, descendants, functionAround, nodesMentioning } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, present, type Variant } from '../../values/shape.ts';
import { declareName, type Name } from '../bindings.ts';
import { increment, js, source, type Piece } from '../code.ts';
import { refuse } from '../draft.ts';
import { declaration, statement, type Statement } from '../statement-code.ts';
import { checkElementTests } from '../types/element-type.ts';
import { checkNarrowing } from './cursor-types.ts';
import { exitsIn, jumpsIn } from './paths.ts';
import { readsAny, variablesOf, type Site, type Slot } from './slots.ts';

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
