// A loop that does nothing but remove the elements that pass a test becomes `filter`.
import { isPure } from '../../flow/effects.ts';
import { runsInPlace } from '../../flow/history.ts';
import { testAt } from '../../flow/narrowing.ts';
import { isVisibleMidway, ownershipAt } from '../../flow/ownership.ts';
import { placeOfVariable } from '../../flow/place.ts';
import { mentionsInCallees } from '../../flow/stability.ts';
import { localName } from '../../moves/bindings.ts';
import { arrow, js, not, source, type Code } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { testForwards } from '../../moves/evaluate.ts';
import { dropCast, replace, replaceStatement, wrap } from '../../moves/replace.ts';
import { statement } from '../../moves/statement-code.ts';
import { checkMovedIntoCallback, checkNewAssignment } from '../../moves/types/lost-narrowing.ts';
import { hasOneType, mayBeGuardOn } from '../../moves/types/narrowable.ts';
import { singularOf } from '../../moves/words.ts';
import type { Splice } from '../../patterns/splice.ts';
import {
  annotationOf,
  consumerOf,
  isSuspension,
  isWritten,
  methodCall,
  numberOf,
  ownerOf,
  statementsOf,
  unwrap,
  wrapped,
  type Loop,
  type Member,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { fileOf } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import {
  declaratorOf,
  isPublic,
  readsIn,
  readsOf,
  reassignmentsIn,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { contains, descendants, neighbourOf } from '../../syntax/tree.ts';
import { extendsArray } from '../../values/evidence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, isWide, type Shape } from '../../values/shape.ts';
import { checkOnlyElements } from './plain-array.ts';

interface Removal {
  index: Variable;
  test: Node;
  isBackward: boolean;
  /** The constant that names the element. */
  naming?: Of<'VariableDeclarator'>;
}

/** What an expression or a statement adds to the index. */
function stepOf(node: Node | null | undefined, index: Variable): number | undefined {
  const step = node?.type === 'ExpressionStatement' ? node.expression : node;
  if (step?.type === 'UpdateExpression' && variableOf(step.argument) === index) return step.operator === '++' ? 1 : -1;
  if (step?.type !== 'AssignmentExpression' || variableOf(step.left) !== index || numberOf(step.right) !== 1)
    return undefined;
  return { '+=': 1, '-=': -1 }[step.operator as string];
}

/** The statement in front of a `while` loop, which must declare its index. */
const setUpOf = (loop: Node) => (loop.type === 'WhileStatement' ? neighbourOf(loop, -1) : undefined);

/** The index of a loop over the whole array, and the way that it goes. */
function walkOf(loop: Node, array: Node): { index: Variable; isBackward: boolean; step: number } {
  if (loop.type !== 'ForStatement' && loop.type !== 'WhileStatement') refuse();
  const [setUp, update] = loop.type === 'ForStatement' ? [loop.init, loop.update] : [setUpOf(loop), undefined];
  const { test } = loop;
  if (setUp?.type !== 'VariableDeclaration' || setUp.declarations.length !== 1 || !test) refuse();
  const { id, init } = setUp.declarations[0];
  const index = variableOf(id) ?? refuse();
  const isOwn = ({ identifier }: { identifier: Node }) => identifier === id || contains(loop, identifier);
  if (!init || index.defs.length > 1 || isPublic(index) || !index.references.every(isOwn)) refuse();
  const isLength = (node: Node) => isSame(ownerOf(node, 'length') ?? loop, array);
  const step = update ? (stepOf(update, index) ?? refuse()) : 0;
  if (!update && isLength(init) && test.type === 'UpdateExpression' && !test.prefix && stepOf(test, index) === -1)
    return { index, isBackward: true, step: -1 };
  if (test.type !== 'BinaryExpression' || variableOf(test.left) !== index) refuse();
  if (numberOf(init) === 0 && test.operator === '<' && isLength(test.right)) return { index, isBackward: false, step };
  const isLast =
    init.type === 'BinaryExpression' && init.operator === '-' && isLength(init.left) && numberOf(init.right) === 1;
  const reachesFirst = numberOf(test.right) === { '>=': 0, '>': -1 }[test.operator as string];
  return isLast && reachesFirst && numberOf(test.right) !== undefined ? { index, isBackward: true, step } : refuse();
}

function removalOf({ method: { call, receiver, args }, region: { node: loop } }: Splice): Removal {
  const { index, isBackward, step } = walkOf(loop, receiver);
  const body = statementsOf((loop as Loop).body);
  const [guard, first] = [body.at(-1), body.length === 2 ? body[0] : undefined];
  if (guard?.type !== 'IfStatement' || body.length > 2 || args.length !== 2 || numberOf(args[1]) !== 1) refuse();
  const naming =
    first &&
    (first.type === 'VariableDeclaration' && first.kind === 'const' && first.declarations.length === 1
      ? first.declarations[0]
      : refuse());
  const [removing, ...after] = statementsOf(guard.consequent);
  if (removing !== call.parent || removing.type !== 'ExpressionStatement') refuse();
  const start = args[0]!;
  const inCall =
    variableOf(start) === index
      ? 0
      : start.type === 'UpdateExpression' && !start.prefix
        ? stepOf(start, index)
        : undefined;
  const total = (statements: readonly Node[]) =>
    statements.reduce((sum, each) => sum + (stepOf(each, index) ?? NaN), step);
  const [ifRemoved, ifKept] = [
    total(after) + (inCall ?? NaN),
    total(guard.alternate ? statementsOf(guard.alternate) : []),
  ];
  if (ifRemoved !== (isBackward ? -1 : 0) || ifKept !== (isBackward ? -1 : 1))
    refuse('the loop does not visit each element once');
  return { index, test: guard.test, isBackward, naming };
}

/** The test as a callback that keeps an element. */
function keeperOf(draft: Draft, { index, test, naming }: Removal, array: Variable, loop: Node): Code {
  const isElement = (node: Node) =>
    node.type === 'MemberExpression' &&
    node.computed &&
    variableOf(node.object) === array &&
    variableOf(node.property) === index &&
    !isWritten(node);
  const elements = readsIn(array, test).map(consumerOf);
  const mentions =
    readsIn(index, test).length + reassignmentsIn(index, test).length + reassignmentsIn(array, test).length;
  if (!elements.every(isElement) || mentions !== elements.length) refuse('the test looks at more than the element');
  if (naming && (!naming.init || !isElement(unwrap(naming.init)) || elements.length > 0 || annotationOf(naming.id)))
    refuse();
  const runsCode = (node: Node) => node.type === 'AssignmentPattern' || (node.type === 'Property' && node.computed);
  if (naming && descendants(naming.id).some(runsCode)) refuse('the pattern is not plain');
  checkMovedIntoCallback(draft, test, elements);
  if (descendants(test).some(isSuspension)) refuse();
  if (!elements.every(each => runsInPlace(each, loop))) refuse('a closure reads the element later');
  const item = naming?.id ?? localName(draft, loop, singularOf(array.name), 'item', 'element', 'value');
  const substitutes = new Map<Node, Code>();
  for (const element of naming ? [unwrap(naming.init!)] : elements) {
    if (wrapped(element) !== element) dropCast(draft, wrapped(element), elementOf(shapeOf((element as Member).object)));
    substitutes.set(draft.needlessCasts.has(wrapped(element)) ? wrapped(element) : element, js`${item}`);
  }
  return arrow([item], not(source(test, substitutes)));
}

/** Whether TypeScript may infer a type guard from the test, which would narrow a type that is inferred from `filter`. */
function mayNarrow({ test, naming }: Removal, array: Variable, [element, another]: Shape): boolean {
  const named = variableOf(naming?.id);
  const mentions = named ? readsIn(named, test) : readsIn(array, test).map(consumerOf);
  const isComputedWith = (parent: Node) =>
    (parent.type === 'MemberExpression' && !mayBeGuardOn(parent.object)) ||
    (parent.type === 'BinaryExpression' && !/^(?:[=!]=|in)/.test(parent.operator));
  return another !== undefined || element?.kind === 'unknown' || !mentions.map(consumerOf).every(isComputedWith);
}

/** The array of which an expression is a plain copy, which `filter` makes needless. */
function arrayCopiedBy(copy: Node): Node | undefined {
  const method = methodCall(copy);
  const [only, another] = copy.type === 'ArrayExpression' ? copy.elements : [];
  const isSliced = method?.name === 'slice' && method.args.length === 0;
  const original = isSliced ? method.receiver : only?.type === 'SpreadElement' && !another ? only.argument : undefined;
  const [shape, other] = original && isPath(original) ? shapeOf(original) : [];
  const isPlain = shape?.kind === 'array' && !other && isWide(shape);
  return isPlain && !extendsArray(fileOf(copy)) ? original : undefined;
}

export function removeByFilter(draft: Draft, splice: Splice): void {
  const {
    method,
    region: { node: loop },
  } = splice;
  const array = variableOf(method.receiver) ?? refuse('it is no variable');
  const declarator = declaratorOf(array) ?? refuse('the caller would keep the old array');
  const removal = removalOf(splice);
  const keeps = keeperOf(draft, removal, array, loop);
  const shape = shapeOf(method.receiver);
  if (!is(shape, 'array')) draft.assumes('array', `\`${array.name}\``);
  const narrows = mayNarrow(removal, array, elementOf(shape));
  checkOnlyElements(draft, array, declarator, loop, narrows);
  const ownership = ownershipAt(method.receiver, loop, [method.call]);
  if (!ownership.owned) {
    if (
      ownership.seenBy !== 'caller' ||
      !declarator.init ||
      isPath(declarator.init) ||
      /Logical|Conditional/.test(declarator.init.type)
    )
      refuse('others hold the array');
    draft.provided(`nobody else holds the array that \`${array.name}\` starts as`);
  }
  if (mentionsInCallees(method.receiver, loop).length > 0) refuse('a function that the loop calls reads it');
  if (isVisibleMidway(placeOfVariable(array), loop))
    draft.provided(`nothing reads \`${array.name}\` until the loop has ended`);
  const tested = removal.naming ? [removal.naming.id, removal.test] : [removal.test];
  if (removal.isBackward) for (const code of tested) testForwards(draft, code);

  const { init, parent: declared } = declarator;
  const setUp = setUpOf(loop);
  if (setUp) replaceStatement(draft, setUp, []);
  const keepsType = !draft.isTypeScript || (!annotationOf(declarator.id) && !narrows);
  const isChained =
    init &&
    /^(?:Call|Array)Expression$/.test(init.type) &&
    declared.declarations.length === 1 &&
    neighbourOf(setUp ?? loop, -1) === declared;
  if (isChained && keepsType) {
    const original = tested.every(isPure) ? arrayCopiedBy(init) : undefined;
    if (original) replace(draft, init, js`${original}.filter(${keeps})`);
    else wrap(draft, init, inner => js`${inner}.filter(${keeps})`);
    replaceStatement(draft, loop, []);
    return;
  }
  checkNewAssignment(draft, array, loop);
  if (declared.kind === 'const') {
    if (declared.declarations.length > 1 || declared.parent.type.startsWith('For') || !init) refuse();
    const isNarrowed = (read: Node) => !hasOneType(read) && testAt(read) !== undefined;
    if (draft.isTypeScript && readsOf(array).some(isNarrowed))
      draft.provided(`\`${array.name}\` is still narrowed once it is no constant`);
    replaceStatement(draft, declared, [statement`let ${declarator}`]);
  }
  replaceStatement(draft, loop, [statement`${array} = ${array}.filter(${keeps})`]);
}
