// An array that each call slices stays whole, and the loop goes through it with an index or with `for…of`.
import { argumentsFor, parameterNamed } from '../../flow/arguments.ts';
import { isMadeIn, isPure } from '../../flow/effects.ts';
import type { Effects } from '../../flow/effects/record.ts';
import { equalsItsCopy, isFresh } from '../../flow/freshness.ts';
import { helperCallAt } from '../../lists/calls.ts';
import {
  annotationOf,
  bindingOf,
  consumerOf,
  isWrapper,
  methodCall,
  methodOn,
  numberOf,
  parametersOf,
  takesAnyValue,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { homeOf, isPublic, isReassigned, readsOf, resolved, variableOf, type Variable } from '../../syntax/scope.ts';
import { contains, descendants, functionAround, ownNodes, precedes, resultsOf } from '../../syntax/tree.ts';
import { editOf } from '../../text/edit.ts';
import type { Code } from '../../text/printer.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { MUTATORS } from '../../values/built-ins.ts';
import { functionOf } from '../../values/definitions.ts';
import { returnedBy, shapeOf } from '../../values/shape-of.ts';
import { arrayOf, elementOf, is, isAlike, mayBe, present, union, UNKNOWN, type Shape } from '../../values/shape.ts';
import { NAME_OF_TEXT } from '../../values/usage.ts';
import { declareName, type Name } from '../bindings.ts';
import { increment, js, not, source, withNegation, type Piece } from '../code.ts';
import { Draft, refuse } from '../draft.ts';
import { declaration, type Statement } from '../statement-code.ts';
import { checkCopyType, checkElementTests, checkElementType, checkIndexedType } from '../types/element-type.ts';
import { singularOf } from '../words.ts';
import { type Cursor } from './cursors.ts';
import { finalValuesIn, jumpsIn, type Jump } from './paths.ts';
import { closuresAround, isReadLater, variablesOf, type Site, type Slot } from './slots.ts';
import { usesOfView, type ViewUse } from './view-uses.ts';

export interface View {
  slot: Slot;
  uses: ViewUse[];
  /** The parameter. One that was a pattern is given a name. */
  array: Piece;
  shape: Shape;
  /** A word for one element. */
  word: string | undefined;
}

/** A helper that is read through may state another type for the element than the array has. */
function checkHelper(draft: Draft, call: Call): void {
  const helper = functionOf(call.callee);
  const [given, element] = [shapeOf(call), elementOf(shapeOf(call.arguments[0]!))];
  const isGeneric = helper?.typeParameters && !takesAnyValue(helper.returnType?.typeAnnotation);
  const isKept = isGeneric || (!is(given, 'unknown') && isAlike(present(given), present(element)));
  if (helper && (!isKept || resultsOf(helper).some(result => result && isWrapper(result))))
    draft.provided(`the elements have the type of ${quoted(call, 'what the helper gives')}`);
  if (!helper || mayBeNullish(returnedBy(helper))) checkElementType(draft, call);
}

export function viewOf({ draft, fn, root }: Site, slot: Slot): View {
  const binding = bindingOf(slot.parameters[0]!);
  const passed = new Set(slot.given.values());
  const position = parametersOf(fn).indexOf(slot.parameters[0]!);
  const kept = new Set<Node | undefined>(
    jumpsIn(root).flatMap(({ call }) => (slot.given.has(call) ? [] : call.arguments[position])),
  );
  const uses = slot.parameters
    .flatMap(parameter => usesOfView(bindingOf(parameter), passed))
    .filter(({ node }) => !kept.has(node));
  if (uses.filter(({ kind }) => kind === 'passed').length !== slot.given.size) refuse('another array is passed');
  for (const { kind, node } of uses)
    if (draft.isTypeScript && kind === 'element' && node.type === 'CallExpression') checkHelper(draft, node);
  if (binding.type !== 'ArrayPattern') {
    const [variable] = variablesOf(slot) as [Variable];
    const shape = present(shapeOf(readsOf(variable)[0]!));
    return {
      slot,
      uses,
      array: variable,
      shape: binding.type === 'RestElement' ? arrayOf(() => UNKNOWN) : shape,
      word: singularOf(variable.name),
    };
  }
  if (slot.parameters.length > 1 || functionAround(binding) !== fn) refuse('the pattern is not the function’s own');
  const array = declareName(draft, fn.body, 'items', 'list', 'elements');
  const edit = editOf(draft);
  edit.splice(
    [binding.range[0], binding.typeAnnotation?.range[0] ?? binding.range[1]],
    array.print(edit).text,
    binding,
  );
  const annotation = annotationOf(binding);
  const starts = slot.starts && union(slot.starts.map(shapeOf));
  return { slot, uses, array, shape: annotation ? shapeOfType(annotation) : (starts ?? UNKNOWN), word: undefined };
}

/** The nodes that a view replaces, whose effects the loop does not have. */
export function slicesIn({ uses }: View): Node[] {
  return uses.flatMap(({ node, kind }) => (kind === 'binding' ? [] : descendants(node)));
}

const isOwn = ({ slot }: View) =>
  slot.parameters[0]!.type === 'RestElement' ||
  slot.starts?.every(start => equalsItsCopy(start) && !shapeOf(start).some(({ kind }) => kind === 'nullish')) === true;

/** The pattern that takes the array apart before anything else looks at it, if there is one. */
function isTakenApartFirst({ root, fn }: Site, { slot, uses }: View): boolean {
  if (bindingOf(slot.parameters[0]!).type === 'ArrayPattern')
    return !fn.generator && fn.params.every(each => each.type !== 'AssignmentPattern' || isPure(each.right));
  const pattern = uses.find(use => use.kind === 'declaration' && use.isPattern)?.node;
  if (
    !pattern ||
    root.end.kind === 'exit' ||
    variablesOf(slot)
      .flatMap(readsOf)
      .some(read => precedes(pattern, read))
  )
    return false;
  return ownNodes(fn.body).every(node => !precedes(node, pattern) || !node.type.endsWith('Expression') || isPure(node));
}

/** Whether a collection that the function changes was made apart from any array that the function is given. */
function isApart(changed: Node, { fn }: Site, { slot }: View): boolean {
  const variable = variableOf(changed);
  if (isMadeIn(fn, changed)) return true;
  if (!variable || !slot.starts || isPublic(variable) || isReassigned(variable)) return false;
  const parameter = parameterNamed(variable.identifiers[0]!);
  if (parameter) return argumentsFor(parameter).every(each => each && (isSame(each, changed) || isFresh(each)));
  const staysPut = (read: Node) => /^(?:MemberExpression|ReturnStatement)$/.test(consumerOf(read).type);
  const isOwnArray = (start: Node) =>
    variableOf(start)?.defs[0]?.type === 'Parameter' && homeOf(variableOf(start)!) === homeOf(variable);
  return (
    isMadeIn(homeOf(variable) as FunctionNode, changed) &&
    readsOf(variable).every(staysPut) &&
    slot.starts.every(isOwnArray)
  );
}

/** A slice is a copy, which later changes to the array do not reach. Says whether the loop needs a copy to match. */
export function needsCopy(site: Site, view: View, effects: Effects): boolean {
  const changed = [...effects.collections];
  const isLazy = site.fn.generator || view.uses.some(({ node }) => isReadLater(site, node));
  const isSteady = !effects.isOpaque && !isLazy && changed.every(each => isApart(each, site, view));
  if (isSteady || is(view.shape, 'string') || isOwn(view)) return false;
  if (isTakenApartFirst(site, view)) return true;
  const isChangedMeanwhile = (start: Node) =>
    (variableOf(start) ? readsOf(variableOf(start)!) : []).some(
      read => MUTATORS.has(methodOn(read)?.name ?? '') && functionAround(read) !== functionAround(start),
    );
  if (view.slot.starts?.some(isChangedMeanwhile)) refuse('the array is changed while it is walked');
  noteUnchanged(site, view);
  return false;
}

const nameOf = ({ array }: View) => (array as Name).text ?? (array as Variable).name;

export function noteUnchanged({ draft }: Site, view: View): void {
  draft.provided(`nothing changes \`${nameOf(view)}\` while the loop runs`);
}

/** For new code that would not do for a string. */
export function requireArray({ draft }: Site, view: View): void {
  if (is(view.shape, 'array')) return;
  if (!mayBe(view.shape, 'array') || NAME_OF_TEXT.test(nameOf(view))) refuse('it may well be a string');
  draft.assumes('array', `\`${nameOf(view)}\``);
}

/** Whether `for…of` gives all that the function looks at, once `test` is the loop's end. */
export function canIterate({ slot, uses, shape }: View, test: Node, jumps: readonly Jump[]): boolean {
  const isPattern = uses.every(
    ({ kind, node }) => kind === 'binding' || kind === 'declaration' || (kind === 'passed' && !methodCall(node)),
  );
  const takesPattern = uses.some(({ kind }) => kind === 'binding');
  const isMet = (use: ViewUse) => {
    if (use.kind === 'passed') return use.offset === 1 && !use.size;
    if (use.kind === 'fewer') return use.offset === 0 && use.count === 1 && use.node === withoutNot(test);
    return use.kind === 'declaration' || ((use.kind === 'element' || use.kind === 'binding') && use.offset === 0);
  };
  const names = uses.filter(({ kind }) => kind === 'binding').length;
  const hasElement = names > 0 || uses.some(({ kind }) => kind === 'element');
  return (
    (is(shape, 'array') || (isPattern && takesPattern)) &&
    hasElement &&
    names <= 1 &&
    uses.every(isMet) &&
    jumps.every(({ call, then }) => slot.given.has(call) && !then)
  );
}

export function withoutNot(test: Node): Node {
  return test.type === 'UnaryExpression' && test.operator === '!' ? withoutNot(test.argument) : test;
}

/** Gives the variable of a `for…of` that goes through the array. */
export function elementFor({ draft, fn, substitutes }: Site, { uses, word, shape }: View): Code {
  const named = uses.find(({ kind }) => kind === 'binding')?.node;
  const element = named ? js`${named}` : declareName(draft, fn.body, word, 'item', 'element');
  for (const { kind, node } of uses) {
    if (kind === 'binding' || kind === 'element') checkIndexedType(draft, node);
    if (kind !== 'element') continue;
    const name = named ? js`${variableOf(named)!}` : element;
    substitutes.set(node, name);
    if (node.parent!.type !== 'TSNonNullExpression' || mayBeNullish(elementOf(shape))) continue;
    draft.needlessCasts.add(node.parent!);
    substitutes.set(node.parent!, name);
  }
  return element;
}

const mayBeNullish = (shape: Shape) => shape.some(({ kind }) => kind === 'nullish');

const plus = (base: Piece, amount: number): Code =>
  amount === 0 ? js`${base}` : js`${base} ${amount > 0 ? '+' : '-'} ${Math.abs(amount)}`;

function checkIndexable(site: Site, view: View): void {
  const { draft, root } = site;
  const { uses, shape } = view;
  const isIterated = bindingOf(view.slot.parameters[0]!).type === 'ArrayPattern' || uses.some(use => use.isPattern);
  // A library's helper may take a missing list for an empty one.
  const takesMissing = ({ kind, node }: ViewUse) =>
    kind === 'presence' || (!is(shape, 'string') && kind !== 'passed' && helperCallAt(node) !== undefined);
  if (!is(shape, 'array') && (isIterated || uses.some(takesMissing))) {
    if (draft.isTypeScript && annotationOf(bindingOf(view.slot.parameters[0]!))) refuse('it cannot be indexed');
    requireArray(site, view);
  }
  checkElementTests(
    draft,
    uses.flatMap(({ kind, node }) => (kind === 'element' ? node : [])),
  );
  const wholes = uses.filter(({ kind }) => kind === 'whole');
  const results = finalValuesIn(root);
  if (!wholes.every(({ node }) => results.some(result => contains(result, node))))
    refuse('each iteration needs the slice');
  const isSlicedOnce = ({ node }: ViewUse) =>
    closuresAround(site, node).length === 0 &&
    results.every(
      result => !contains(result, node) || wholes.filter(other => contains(result, other.node)).length === 1,
    );
  if (!is(shape, 'string') && !wholes.every(isSlicedOnce)) refuse('one slice would become several');
  if (wholes.length > 0 && uses.some(({ kind }) => kind === 'presence')) refuse('a missing array has no slice');
  checkCopyType(
    draft,
    wholes.map(({ node }) => node),
  );
  const isSeen = ({ node, offset }: ViewUse) => offset === 0 && consumerOf(node).type !== 'SpreadElement';
  if (wholes.some(isSeen) && !is(shape, 'string') && !isOwn(view))
    draft.differs(`returns a copy where it now returns \`${nameOf(view)}\` itself`);
}

/** The index that takes the place of the slices. `declared` gives the constants that take the place of a pattern. */
export function indexFor(site: Site, view: View): { cursor: Cursor; declared: (statement?: Node) => Statement[] } {
  const { draft, fn, substitutes } = site;
  const { array, uses, slot } = view;
  checkIndexable(site, view);
  const name = declareName(draft, fn.body, 'i', 'j', 'index', 'position');
  const sized = (size: Node) => {
    if (descendants(size).some(node => substitutes.has(node))) refuse('the size changes from call to call');
    const parameter = parameterNamed(variableOf(size)?.identifiers[0] ?? size);
    const values = parameter ? argumentsFor(parameter).filter(each => !each || !isSame(each, size)) : [size];
    if (!values.every(each => Number.isInteger(numberOf(each && resolved(each))) && numberOf(resolved(each!))! > 0))
      draft.provided(`${quoted(size, 'the size')} is a positive whole number`);
    return source(size, substitutes);
  };
  const codeFor = (use: ViewUse): Code | undefined => {
    const index = plus(name, use.offset);
    if (use.kind === 'element') return js`${array}[${index}]`;
    if (use.kind === 'character') return js`${array}.charAt(${index})`;
    if (use.kind === 'whole') return js`${array}.slice(${index})`;
    if (use.kind === 'chunk') return js`${array}.slice(${index}, ${index} + ${sized(use.size)})`;
    if (use.kind !== 'fewer' && use.kind !== 'exactly') return undefined;
    const limit = plus(js`${array}.length`, (use.kind === 'fewer' ? 1 : 0) - use.offset - use.count);
    const [yes, no] = (use.kind === 'fewer' ? ['>=', '<'] : ['===', '!==']).map(
      operator => js`${name} ${operator} ${limit}`,
    ) as [Code, Code];
    return use.isPositive ? withNegation(yes, no) : withNegation(no, yes);
  };
  for (const use of uses) {
    const code = codeFor(use);
    if (!code) continue;
    substitutes.set(use.node, code);
    const parent = use.node.parent!;
    if (code.negation && withoutNot(parent) === use.node) substitutes.set(parent, not(code));
  }
  const cursor: Cursor = {
    name,
    start: 0,
    leads: true,
    reads: uses.flatMap(({ kind, node }) =>
      kind === 'passed' || kind === 'binding' || kind === 'declaration' || kind === 'presence' ? [] : node,
    ),
    updateAt(call) {
      const argument = slot.given.get(call);
      const use = argument && uses.find(({ kind, node }) => kind === 'passed' && contains(argument, node));
      if (use?.kind !== 'passed') return undefined;
      return { cursor, code: increment(name, use.size ? plus(sized(use.size), use.offset) : use.offset) };
    },
  };
  const declared = (statement?: Node) =>
    uses.flatMap(use =>
      use.kind === 'binding' && use.statement === statement
        ? declaration('const', use.node, js`${array}[${plus(name, use.offset)}]`)
        : [],
    );
  return { cursor, declared };
}
