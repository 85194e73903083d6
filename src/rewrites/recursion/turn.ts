// The state that changes from one iteration to the next.
import { effectsExcept, type Effects } from '../../flow/effects.ts';
import { isUsedBinding, onFirstIteration } from '../../legacy/cursor.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import type { Substitute } from '../../legacy/printer.ts';
import {
  annotationOf,
  bindingOf,
  consumerOf,
  isClass,
  isFunction,
  methodCall,
  parametersOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { camelCase } from '../../syntax/names.ts';
import { isReassigned, readsOf, referencedBy, variableOf, type Variable } from '../../syntax/scope.ts';
import { closest, contains, descendants, functionAround } from '../../syntax/tree.ts';
import { mayBeAbsent } from '../../values/absence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { mayBe } from '../../values/shape.ts';
import { nodesSharingThis } from './preconditions.ts';
import { windowOn, type Window } from './windows.ts';

/** A parameter, or `this`, whose value differs between iterations. */
export interface Carried {
  name: string;
  /** The nodes that read it. */
  reads: Node[];
  variable?: Variable;
  type?: string;
  fallback?: Node;
  args: Map<Call, Node | undefined>;
  window?: Window;
}

/** Whether a default applies again, which it does whenever the argument is undefined. */
export function mayDefault(
  { fallback, variable }: Pick<Carried, 'fallback' | 'variable'>,
  argument: Node | undefined,
): boolean {
  if (!fallback || !argument || /^(?:Binary|Array|Object|New|Update)Expression$/.test(argument.type)) return false;
  if (mayBeAbsent(argument)) return true;
  return (
    mayBe(
      shapeOf(argument).filter(({ literal }) => literal !== null),
      'nullish',
    ) &&
    (variableOf(argument) !== variable || isReassigned(variable!))
  );
}

export class Turn {
  readonly carried: Carried[] = [];
  /** How the iteration's code reads in the loop. */
  readonly substitutes = new Map<Node, Substitute>();
  /** The statements before the loop, and at the top of each iteration. */
  readonly setUp: string[] = [];
  readonly opening: string[] = [];
  /** The statements that go in front of one of the body's. */
  readonly preludes = new Map<Node, string>();
  /** What an iteration does, the recursion aside. */
  readonly effects: Effects;
  /** The nodes that only make the calls, or pass their results on. */
  private readonly recursion: Node[];
  /** The first-turn copies that are made where the call was. */
  readonly copiesInCall = new Map<Window, string>();

  constructor(
    readonly edit: Edit,
    readonly fn: FunctionNode,
    readonly calls: readonly Call[],
    exits: readonly Node[],
  ) {
    const holders = calls
      .flatMap(call => [call, consumerOf(call)])
      .filter(node => calls.includes(node as Call) || node.type === 'SpreadElement' || node.type === 'YieldExpression');
    const joins = calls
      .map(consumerOf)
      .map(node => (node.type === 'MemberExpression' ? consumerOf(node) : node))
      .filter(node => methodCall(node)?.name === 'concat');
    const slices = calls
      .flatMap(call => call.arguments)
      .map(unwrap)
      .filter(node => methodCall(node)?.name === 'slice');
    this.recursion = [...holders, ...joins, ...slices];
    this.effects = effectsExcept(fn.body, this.recursion);
    this.carryReceiver();
    const parameters = parametersOf(fn);
    for (const call of calls) {
      const isSpreadToRest = (argument: Node, position: number) =>
        (argument.type === 'SpreadElement') === (parameters[position]?.type === 'RestElement');
      if (
        call.arguments.length > parameters.length ||
        !call.arguments.every(isSpreadToRest) ||
        (parameters.at(-1)?.type === 'RestElement' && call.arguments.length < parameters.length)
      )
        refuse();
    }
    for (const [position, parameter] of parameters.entries())
      this.carryParameter(parameter, new Map(calls.map(call => [call, call.arguments[position]])), exits);
    for (const each of this.carried) this.shieldFromClosures(each);
  }

  private carryReceiver(): void {
    const { edit, fn } = this;
    const args = new Map(this.calls.map(call => [call, methodCall(call)?.receiver]));
    if (
      [...args.values()].every(
        receiver => !receiver || receiver.type === 'ThisExpression' || receiver.type === 'Identifier',
      )
    )
      return;
    const shared = nodesSharingThis(fn);
    if (
      shared.some(({ type }) => type === 'Super') ||
      fn.params.some(parameter => descendants(parameter).some(({ type }) => type === 'ThisExpression'))
    )
      refuse();
    const owner = closest(fn, isClass);
    if (descendants(fn).some(({ type }) => type === 'TSThisType'))
      edit.provided('the next node is given the type `this`');
    const typeParameters = owner?.typeParameters?.params.map(({ name }) => name.name).join(', ');
    const type = edit.isTypeScript
      ? `${owner?.id?.name ?? refuse()}${typeParameters ? `<${typeParameters}>` : ''}`
      : undefined;
    const name = edit.declareName(fn.body, 'node', 'current');
    const reads = shared.filter(node => node.type === 'ThisExpression');
    for (const read of reads) this.substitutes.set(read, name);
    this.setUp.push(edit.statement(`let ${name}${type ? `: ${type}` : ''} = this`));
    this.carried.push({ name, reads, type, args });
  }

  private carryParameter(parameter: Node, args: Carried['args'], exits: readonly Node[]): void {
    const { edit, fn } = this;
    const binding = parameter.type === 'RestElement' ? parameter.argument : bindingOf(parameter);
    const variable = variableOf(binding);
    const fallback = parameter.type === 'AssignmentPattern' ? parameter.right : undefined;
    const isPassedOn = (argument: Node | undefined) =>
      variable !== undefined &&
      variableOf(argument?.type === 'SpreadElement' ? argument.argument : argument) === variable;
    if ([...args.values()].every(isPassedOn) && !(fallback && isReassigned(variable!))) return;
    const mayApplyAgain = [...args.values()].some(
      argument => !argument || mayDefault({ fallback, variable }, argument),
    );
    const dependsOnTurn = (node: Node) =>
      isFunction(node) || (mayApplyAgain && referencedBy(node)?.defs[0]?.node === fn);
    if (fallback && descendants(fallback).some(dependsOnTurn)) refuse();
    const window = windowOn(edit, { fn, parameter: binding, args, exits, recursion: this.recursion });
    const annotation = annotationOf(parameter.type === 'RestElement' ? parameter : binding);
    const name =
      variable?.name ??
      window?.array ??
      edit.declareName(fn.body, binding.type === 'ArrayPattern' ? 'items' : 'node', 'list');
    if (!variable) {
      // A generator takes its parameters apart when it is called, and runs its body later.
      if (fn.generator) edit.provided('a bad argument may fail when the first value is asked for');
      const patternEnd =
        binding.type === 'ArrayPattern' || binding.type === 'ObjectPattern'
          ? (binding.typeAnnotation?.range[0] ?? binding.range[1])
          : refuse();
      const pattern = edit.slice(binding.range[0], patternEnd);
      const names = descendants(binding).flatMap(node =>
        variableOf(node)?.identifiers[0] === node ? [variableOf(node)!] : [],
      );
      if (names.some(each => readsOf(each).some(read => !contains(fn.body, read)))) refuse();
      const keyword = names.some(isReassigned) ? 'let' : 'const';
      edit.replaceRange([binding.range[0], patternEnd], name, binding);
      const elements = window && binding.type === 'ArrayPattern' ? binding.elements.slice(0, -1) : undefined;
      const declared = elements?.flatMap((element, at) =>
        element && isUsedBinding(element)
          ? [`${edit.text(element)} = ${name}[${window!.index}${at === 0 ? '' : ` + ${at}`}]`]
          : [],
      ) ?? [`${pattern} = ${name}`];
      for (const declaration of declared) this.opening.push(edit.statement(`${keyword} ${declaration}`));
    }
    if (window) this.openWindow(window, variable === undefined);
    this.carried.push({
      name,
      variable,
      window,
      fallback,
      args,
      reads: variable ? readsOf(variable) : [],
      type: annotation && edit.text(annotation),
    });
  }

  private openWindow(window: Window, isPattern: boolean): void {
    const { edit, fn } = this;
    const { array, index, patterns, needsCopy, isReturned } = window;
    const [first] = patterns;
    const isCopiedFirst =
      needsCopy &&
      !isReturned &&
      (isPattern || (patterns.length === 1 && first!.parent === fn.body && this.isQuietBefore(first!)));
    const copy = edit.statement(
      `${array} = ${isPattern || patterns.some(node => edit.text(node).includes('...')) ? `[...${array}]` : `${array}.slice()`}`,
    );
    if (isCopiedFirst) this.setUp.push(copy);
    else if (needsCopy) {
      const once = onFirstIteration(edit, index, copy).join('\n');
      if (isPattern) this.opening.unshift(once);
      else if (first) for (const pattern of patterns) this.preludes.set(pattern, once);
      else this.copiesInCall.set(window, once);
    }
    this.setUp.push(edit.statement(`let ${index} = 0`));
    for (const [node, substitute] of window.replacements(array, index)) this.substitutes.set(node, substitute);
  }

  /** Whether only tests of a length come before a statement of the body. */
  private isQuietBefore(statement: Node): boolean {
    const isEarlier = (node: Node) => node.range[1] <= statement.range[0];
    return !descendants(this.fn.body).some(
      node => isEarlier(node) && /^(?:Call|New|Assignment|Update|Yield|Await)Expression$/.test(node.type),
    );
  }

  /** A closure must keep the value of its own iteration, so each iteration gets a constant. */
  private shieldFromClosures(each: Carried): void {
    const { edit, fn } = this;
    if (each.window || each.reads.every(read => functionAround(read) === fn)) return;
    if ((each.variable && isReassigned(each.variable)) || each.reads.some(read => !contains(fn.body, read))) refuse();
    // A continuation that wraps the one before it moves the recursion to where the last is called.
    const wrapsItself = (argument: Node | undefined) =>
      argument !== undefined && isFunction(unwrap(argument)) && each.reads.some(read => contains(argument, read));
    if ([...each.args.values()].some(wrapsItself))
      edit.provided(`calling the nested \`${each.name}\` functions does not overflow in turn`);
    const name = edit.declareName(
      fn.body,
      each.name.startsWith('current') ? 'visited' : camelCase('current', each.name),
    );
    this.opening.push(edit.statement(`const ${name} = ${each.name}`));
    for (const read of each.reads) this.substitutes.set(read, name);
    each.reads = [];
  }
}
