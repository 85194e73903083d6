// Does what `target.push(...list)` does, without passing the elements as arguments.
import { effectsOf, isPure, isUnaffected } from '../../flow/effects.ts';
import { historyOf } from '../../flow/history.ts';
import { isVisibleMidway, ownershipAt } from '../../flow/ownership.ts';
import { placeOf } from '../../flow/place.ts';
import { testedShapeOf } from '../../flow/presence.ts';
import { isOtherThan } from '../../flow/stability.ts';
import { lineWidthOf } from '../../project/formatter.ts';
import { annotationOf, isOptional, methodCall, type Call, type Node } from '../../syntax/ast.ts';
import { quoted, textOf } from '../../syntax/file.ts';
import { wordFor } from '../../syntax/names.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { declaratorOf, isPublic, variableOf } from '../../syntax/scope.ts';
import { neighbourOf, statementAround } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { COPIERS } from '../../values/built-ins.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, mayBe } from '../../values/shape.ts';
import { declareName, localName } from '../bindings.ts';
import { arrow, js } from '../code.ts';
import { Draft, refuse } from '../draft.ts';
import { canRepeat, checkPresent } from '../evaluate.ts';
import { argumentList, arrayOnLines, elementList } from '../layout.ts';
import { replace } from '../replace.ts';
import { branch, compound, declaration, sequence, statement } from '../statement-code.ts';
import { checkPlainArray } from '../types/array-type.ts';
import { isEvolving } from '../types/compiler-view.ts';
import { areUnlike, needsContext } from '../types/expected-type.ts';
import { hasOneType } from '../types/narrowable.ts';
import { newWordFor, singularOf } from '../words.ts';
import { mayFreeze } from './frozen.ts';
import { isInert, mentions } from './order.ts';
import { checkTargetInCallback, forEachOf, prefersCallback, pushMapped } from './push-each.ts';

const operandOf = (argument: Node) => (argument.type === 'SpreadElement' ? argument.argument : argument);

/** Shows that the target can be named once for each element. Says whether nobody else can reach it meanwhile. */
function checkTarget(draft: Draft, target: Node, operands: readonly Node[], at: Node): boolean {
  if (!isPath(target) || isOptional(target)) refuse('the target cannot be named for each element');
  const name = quoted(target, 'the target');
  const isOwn = ownershipAt(target, at).owned && !operands.some(operand => mentions(operand, placeOf(target)!));
  if (!is(testedShapeOf(target), 'array')) draft.assumes('array', name);
  // With nothing to add, the new code makes no call that could throw.
  checkPresent(draft, target, 'the target');
  if (!isOwn && mayFreeze(draft.file, 'array')) draft.provided(`${name} is not frozen`);
  const [operand, another] = operands.filter(each => !isUnaffected(target, effectsOf(each)));
  if (!canRepeat(target)) draft.provided(`${name} gives the same array each time`);
  else if (operand)
    draft.provided(`evaluating ${another ? 'the arguments' : quoted(operand, 'the list')} does not replace ${name}`);
  return isOwn;
}

/** The statement for one list. */
export function pushEach(draft: Draft, target: Node, list: Node, at: Node): Code {
  if (isSame(target, list)) refuse('the loop would never end');
  const isOwn = checkTarget(draft, target, [list], at);
  const place = placeOf(target)!;
  const loopOver = (each: Node) => {
    if (!isInert(each) && !(isOwn && !isVisibleMidway(place, at))) draft.assumes('array', quoted(each, 'the list'));
    // A copy that has to be an array is a new one, which needs no saying.
    const isCopy = !draft.isProved && ['split', ...COPIERS].includes(methodCall(each)?.name ?? '');
    const mayBeTarget =
      !isOwn &&
      !isCopy &&
      mayBe(shapeOf(each), 'array') &&
      !isOtherThan(each, target, at) &&
      !isOtherThan(target, each, at);
    return (
      (isOwn && pushMapped(draft, { place, base: target }, target, each)) ||
      forEachOf(draft, {
        list: each,
        add: item => js`${target}.push(${item})`,
        word: wordFor(target),
        target,
        mayBeTarget,
      })
    );
  };
  if (list.type !== 'ConditionalExpression') return loopOver(list);
  const sides = [list.consequent, list.alternate];
  const isNothing = (side: Node) => side.type === 'ArrayExpression' && side.elements.length === 0;
  const [then, otherwise] = sides.some(isNothing) ? sides.map(side => (isNothing(side) ? [] : [loopOver(side)])) : [];
  if (then && otherwise) return branch(list.test, then, otherwise);
  if (sides.some(({ type }) => type === 'ArrayExpression'))
    draft.differs('also loops over the list that is written out');
  return loopOver(list);
}

/** Refuses unless the arguments of calls in a row may all be evaluated before the first element is added. */
function checkUnwatched(target: Node, calls: readonly Call[]): void {
  const place = placeOf(target) ?? refuse();
  const isWatched = (call: Call) =>
    !ownershipAt(target, call).owned ||
    isVisibleMidway(place, call) ||
    call.arguments.some(
      argument => mentions(argument, place) || (!isPure(argument) && historyOf(place).isReadDeferred),
    );
  if (calls.some(isWatched)) refuse('other code may see the array between the calls');
}

/** In characters. */
const LONGEST_LITERAL = 48;

function isLong(members: readonly Node[]): boolean {
  const text = members.map(textOf).join(', ');
  return members.length > 1 && (text.length > LONGEST_LITERAL || text.includes('\n'));
}

/** Where the project has a line width, the result is wrapped to that. */
function literalOf({ file }: Draft, members: readonly Node[]): Code {
  return isLong(members) && lineWidthOf(file) === undefined ? arrayOnLines(members) : js`[${elementList(members)}]`;
}

/** Whether an argument may have a wider type as an element of a literal. Only a declared type is sure to stay. */
function mayWiden(argument: Node): boolean {
  const binding = variableOf(argument)?.identifiers[0];
  const isDeclared = binding !== undefined && annotationOf(binding) !== undefined && hasOneType(argument);
  const isKept =
    argument.type === 'SpreadElement' ||
    isDeclared ||
    is(shapeOf(argument), 'object', 'array', 'set', 'map', 'function');
  return !isKept || needsContext(operandOf(argument), true);
}

/** One loop for all the arguments of some calls in a row. An array literal, unlike a call, takes any number of elements. */
export function pushTogether(draft: Draft, target: Node, calls: readonly Call[]): Code {
  const args = calls.flatMap(call => call.arguments);
  if (calls.length > 1) checkUnwatched(target, calls);
  checkTarget(draft, target, args.map(operandOf), calls[0]!);
  if (draft.isTypeScript && (args.some(mayWiden) || areUnlike(args)))
    draft.provided('the elements keep their types in a list of their own');
  const at = statementAround(calls[0]!);
  const item = localName(draft, at.parent!, singularOf(wordFor(target)), 'item', 'element');
  const add = js`${target}.push(${item})`;
  const isLooped = !prefersCallback(draft, calls[0]!, true) || (draft.isTypeScript && isEvolving(target));
  const over = (list: Code) =>
    isLooped
      ? compound(js`for (const ${item} of ${list})`, [statement`${add}`])
      : statement`${list}.forEach(${arrow([item], add)})`;
  if (isLooped && !isLong(args)) return over(literalOf(draft, args));
  if (!isLooped) checkTargetInCallback(draft, target);
  const spansLines = calls.some(({ loc }) => loc.start.line < loc.end.line);
  if (spansLines && draft.isProved) draft.differs('first puts the arguments in a new array');
  const name = declareName(draft, at, newWordFor(wordFor(target)), 'added', 'more');
  return sequence([declaration('const', name, literalOf(draft, args)), over(name)]);
}

/** For a call with one list among its arguments: a loop over the list, between pushes of the others. */
export function pushApart(draft: Draft, target: Node, call: Call): Code[] {
  const args = call.arguments;
  const [spread, another] = args.filter(each => each.type === 'SpreadElement');
  if (!spread || another || args.length === 1) refuse();
  checkUnwatched(target, [call]);
  const position = args.indexOf(spread);
  const pushOf = (some: readonly Node[]) => (some.length > 0 ? [statement`${target}.push(${argumentList(some)})`] : []);
  return [
    ...pushOf(args.slice(0, position)),
    pushEach(draft, target, spread.argument, call),
    ...pushOf(args.slice(position + 1)),
  ];
}

/** Puts the arguments of some calls in a row into the literal that the array is declared with, just before them. */
export function addToLiteral(draft: Draft, target: Node, calls: readonly Call[]): void {
  const variable = target.type === 'Identifier' ? variableOf(target) : undefined;
  const { id, init, parent } = declaratorOf(variable) ?? refuse();
  const isJustBefore = parent.declarations.length === 1 && parent === neighbourOf(statementAround(calls[0]!), -1);
  if (init?.type !== 'ArrayExpression' || !isJustBefore || parent.kind === 'var' || isPublic(variable!)) refuse();
  if (draft.isTypeScript) checkPlainArray(draft, annotationOf(id) ?? refuse('the literal would decide the type'));
  // A closure that outlives an error would find the variable unset.
  if (historyOf(placeOf(target)!).isReadDeferred) refuse('a closure reads the array');
  checkUnwatched(target, calls);
  const members = [...init.elements.map(element => element ?? refuse()), ...calls.flatMap(call => call.arguments)];
  replace(draft, init, literalOf(draft, members));
}
