// A parameter that is sliced on each iteration becomes an index into the array that it started as.
import { effectsExcept, isMadeIn } from '../../flow/effects.ts';
import { isPrivate } from '../../flow/stability.ts';
import { areExclusive } from '../../flow/tail-position.ts';
import { isSteadyCount, readThrough, wholeView, type Replacement } from '../../legacy/cursor.ts';
import { Edit } from '../../legacy/edit.ts';
import { slicedAt } from '../../patterns/recursion/rest.ts';
import {
  bindingOf,
  consumerOf,
  parametersOf,
  unwrap,
  wrapped,
  type Call,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { isSame } from '../../syntax/same.ts';
import { homeOf, isReassigned, readsOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { contains, descendants, functionAround, precedes } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';

export interface Window {
  array: string;
  index: string;
  /** How far each call moves the index. */
  steps: Map<Call, number | string>;
  /** What each use of the parameter, or of its rest, becomes when the array and the index have these names. */
  replacements(array: string, index: string): Replacement[];
  /** The declarations at which the rest is copied. Without any, that happens in the call. */
  patterns: Node[];
  /** Whether later turns must read a copy, because the iterations may change the array or it may not be an array. */
  needsCopy: boolean;
  isArray: boolean;
  /** Whether the array itself may be returned. */
  isReturned: boolean;
}

interface View {
  variable: Variable;
  offset: number;
}

/** The parameter, and the constants that hold a rest of it. */
function viewsOf(start: View[]): View[] {
  const views = [...start];
  for (const { variable, offset } of views) {
    for (const read of readsOf(variable)) {
      const parent = consumerOf(read);
      const holder =
        parent.type === 'MemberExpression'
          ? consumerOf(consumerOf(parent))
          : parent.type === 'CallExpression'
            ? consumerOf(parent)
            : parent;
      if (holder.type !== 'VariableDeclarator' || !holder.init) continue;
      const last = holder.id.type === 'ArrayPattern' ? holder.id.elements.at(-1) : undefined;
      const name = last?.type === 'RestElement' ? last.argument : holder.id;
      const sliced = name.type === 'Identifier' ? slicedAt(last ? name : holder.init) : undefined;
      if (sliced && unwrap(sliced.source) === read && typeof sliced.count === 'number')
        views.push({ variable: variableOf(name)!, offset: offset + sliced.count });
    }
  }
  return views;
}

function offsetOf(argument: Node, views: readonly View[]): number | undefined {
  const node = argument.type === 'SpreadElement' ? argument.argument : argument;
  const direct = views.find(({ variable }) => variable === variableOf(node));
  const sliced = direct ? undefined : slicedAt(node);
  const source = views.find(({ variable }) => variable === variableOf(sliced?.source));
  return (
    direct?.offset ??
    (source && typeof sliced?.count === 'number' && Number.isInteger(sliced.count)
      ? source.offset + sliced.count
      : undefined)
  );
}

/** The `size` of `items.slice(size)`, where the one recursive call passes that and `size` stays as it is. */
function countFor(parameter: Variable, args: WindowRequest['args']): Node | undefined {
  const [argument] = args.values();
  const { source, count } = (argument && args.size === 1 ? slicedAt(argument) : undefined) ?? {};
  const [call] = args.keys();
  const isPassedOn = (node: Node) => {
    const position = parametersOf(homeOf(parameter) as FunctionNode).findIndex(each => isSame(bindingOf(each), node));
    return position < 0
      ? !contains(homeOf(parameter), variableOf(node)!.identifiers[0]!)
      : isSame(call!.arguments[position] ?? call!, node);
  };
  return typeof count === 'object' && variableOf(source) === parameter && isSteadyCount(count) && isPassedOn(count)
    ? count
    : undefined;
}

export interface WindowRequest {
  fn: FunctionNode;
  /** A name, or an array pattern. */
  parameter: Node;
  args: Map<Call, Node | undefined>;
  exits: readonly Node[];
  /** The nodes whose effects are those of later turns. */
  recursion: readonly Node[];
}

/** Undefined where some use needs the slice itself. The parameter is then simply assigned on each iteration. */
export function windowOn(edit: Edit, { fn, parameter, args, exits, recursion }: WindowRequest): Window | undefined {
  const pattern = parameter.type === 'ArrayPattern' ? parameter : undefined;
  const last = pattern?.elements.at(-1);
  const own = variableOf(pattern ? (last?.type === 'RestElement' ? last.argument : undefined) : parameter);
  if (!own || pattern?.elements.some(element => element?.type === 'AssignmentPattern')) return undefined;
  const views = viewsOf([{ variable: own, offset: pattern ? pattern.elements.length - 1 : 0 }]);
  const count = pattern ? undefined : countFor(own, args);
  const stepFor = (argument: Node | undefined) =>
    (count ? edit.text(count) : argument && offsetOf(argument, views)) ?? NaN;
  const steps = new Map([...args].map(([call, argument]) => [call, stepFor(argument)]));
  if (
    [...steps.values()].some(Number.isNaN) ||
    [...steps.values()].every(step => step === 0) ||
    views.some(({ variable }) => isReassigned(variable))
  )
    return undefined;
  const declarators = views.slice(1).map(({ variable }) => variable.defs[0]!.node as Of<'VariableDeclarator'>);
  const uses = views
    .flatMap(({ variable, offset }) => readsOf(variable).map(read => ({ read, offset })))
    .filter(({ read }) => ![...args.values()].some(argument => contains(argument!, read)));
  const replacementFor = (
    { read, offset }: (typeof uses)[number],
    array: string,
    index: string,
  ): Replacement | undefined => {
    const slicing = declarators.find(({ id, init }) => id.type === 'Identifier' && contains(init!, read));
    if (slicing) return slicing.parent.declarations.length === 1 ? [slicing.parent, ''] : undefined;
    const exit = exits.find(value => contains(value, read));
    const isSoleUse =
      exit !== undefined &&
      uses.filter(
        other => contains(exit, other.read) && !readThrough(edit, other.read, { array, index, offset, count }),
      ).length === 1;
    return (
      readThrough(edit, read, { array, index, offset, count }) ??
      (isSoleUse ? wholeView(read, { array, index, offset, count }) : undefined)
    );
  };
  if (uses.some(use => functionAround(use.read) !== fn || !replacementFor(use, 'array', 'index'))) return undefined;
  const array = pattern ? edit.declareName(fn.body, 'items', 'list') : own.name;
  const isDestructured = pattern !== undefined || declarators.some(({ id }) => id.type === 'ArrayPattern');
  const isArray =
    is(shapeOf(pattern ? (pattern.typeAnnotation ? parameter : own.identifiers[0]!) : parameter), 'array') &&
    (!pattern || /\[\]$|^(?:Readonly)?Array</.test(edit.text(pattern.typeAnnotation?.typeAnnotation ?? pattern)));
  // What happens on the way back cannot disturb reads that are all made on the way down.
  const isLate = (node: Node) =>
    [...args.keys()].some(call =>
      contains(node, call) ? node !== call : precedes(call, node) && !areExclusive(call, node),
    );
  const late = uses.some(({ read }) => isLate(read))
    ? []
    : descendants(fn.body).filter(node => node.type === 'CallExpression' && isLate(node));
  const effects = effectsExcept(fn.body, [...recursion, ...late]);
  const mayChange =
    (effects.isOpaque || [...effects.collections].some(changed => !isMadeIn(fn, changed))) &&
    (pattern !== undefined || !isPrivate(parameter, fn.body));
  return {
    array,
    index: edit.declareName(fn.body, 'i', 'j', 'k', 'index'),
    steps,
    replacements: (name, index) => uses.map(use => replacementFor(use, name, index)!),
    patterns: declarators.map(({ parent }) => parent),
    needsCopy: (mayChange && !is(shapeOf(parameter), 'string')) || (isDestructured && !isArray),
    isArray,
    isReturned: uses.some(use => replacementFor(use, array, 'index')![0] === wrapped(use.read)),
  };
}
