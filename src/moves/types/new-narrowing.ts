// Whether TypeScript still accepts the code after a count, once a field or a test of a cell, which narrows, stands in its place.
import { isCountField, questionAbout, smallBoundOn } from '../../flow/count-questions.ts';
import { testAt, testedBefore } from '../../flow/narrowing.ts';
import { fieldsOn, mentionsIn } from '../../flow/stability.ts';
import { countsIn } from '../../lists/counts.ts';
import type { CellTest, Chain, ListCall } from '../../lists/list-type.ts';
import { siblingOf } from '../../lists/operations.ts';
import { mayBeOn } from '../../project/target.ts';
import {
  annotationOf,
  bindingOf,
  castOf,
  consumerOf,
  isCondition,
  isNullish,
  isStatement,
  isWritten,
  keyName,
  methodCall,
  parametersOf,
  wrapped,
  type Call,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { fileOf, isTypeScript, quoted, type File } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { declaratorOf, isReassigned, readsOf, rootOf, variableOf } from '../../syntax/scope.ts';
import {
  ancestorsBelow,
  byPosition,
  contains,
  functionAround,
  ownNodes,
  precedes,
  statementAround,
} from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { calleeOf } from '../../values/definitions.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { is, memberOf, present, type Shape, type Variant } from '../../values/shape.ts';
import { shapeOfBinding } from '../../values/variables.ts';
import { Draft } from '../draft.ts';
import { givesItsType } from './element-type.ts';
import { hasOneType, isEquated, mayBeAsserted, patternTaking } from './narrowable.ts';

export const COMPILES_NARROWED = 'the code after it still compiles with the narrower type';

export interface NewTest {
  /** The expression that the test replaces. */
  node: Node;
  /** The test's value where the cell is missing. */
  ifMissing: boolean;
  /** Whether the end of the list is null or undefined, rather than another variant of a union. */
  isNullish: boolean;
}

function hasJump(branch: Node | null): boolean {
  // A function that cannot be read may be declared to give `never`, as `process.exit` is.
  const neverReturns = (call: Call) => {
    const fn = calleeOf(call.callee);
    if (fn) return fn.returnType?.typeAnnotation.type === 'TSNeverKeyword';
    return (
      call.parent.type === 'ExpressionStatement' &&
      !is(shapeOf(methodCall(call)?.receiver ?? call), 'array', 'set', 'map')
    );
  };
  const jumps = (node: Node) =>
    node.type === 'CallExpression' ? neverReturns(node) : /^(?:Return|Throw|Break|Continue)Statement$/.test(node.type);
  return branch !== null && ownNodes(branch).some(jumps);
}

/** Whether a later node may be reached only where the test found the end of the list. */
function mayFollowEnd(node: Node, { node: test, ifMissing }: NewTest): boolean {
  const owner = consumerOf(test);
  const isChoice = owner.type === 'IfStatement' || owner.type === 'ConditionalExpression';
  if (isChoice && owner.test === wrapped(test)) {
    const [ofEnd, ofCell] = ifMissing ? [owner.consequent, owner.alternate] : [owner.alternate, owner.consequent];
    return contains(owner, node) ? ofEnd !== null && contains(ofEnd, node) : hasJump(ofCell);
  }
  const isLoopTest = (owner.type === 'WhileStatement' || owner.type === 'ForStatement') && owner.test === wrapped(test);
  return !isLoopTest || contains(owner, node) === ifMissing;
}

/** Whether an argument goes to a parameter whose type is more than a type parameter, as `List<T>` is. */
function hasStatedType(argument: Node, call: Of<'CallExpression' | 'NewExpression'>): boolean {
  const fn = calleeOf(call.callee);
  const parameter = fn && parametersOf(fn)[call.arguments.findIndex(each => each === argument)];
  const type = parameter && annotationOf(bindingOf(parameter));
  return type !== undefined && !shapeOfType(type).some(({ isGeneric }) => isGeneric);
}

/** Whether a use compiles with any narrower type, even `never`. */
function onlyPassesOn(use: Node): boolean {
  const { parent } = use;
  if (isWritten(use) || isCondition(use) || isNullish(comparisonOf(use)?.other ?? use)) return true;
  if (parent?.type === 'CallExpression' || parent?.type === 'NewExpression')
    return parent.callee !== use && (hasStatedType(use, parent) || !givesItsType(use));
  return (parent?.type === 'ReturnStatement' || parent?.type === 'AssignmentExpression') && !givesItsType(use);
}

/** An assignment would narrow its target to the end as well. */
const suitsEnd = (use: Node) => onlyPassesOn(use) && (isWritten(use) || use.parent?.type !== 'AssignmentExpression');

/** Whether a use compiles once its type is known to be a cell's. */
function suitsCell(use: Node, test: NewTest): boolean {
  const parent = consumerOf(use);
  if (castOf(use)) return test.isNullish;
  // The tag of a narrowed union can no longer be compared with that of the other variant.
  if (parent.type === 'MemberExpression') return test.isNullish || testAt(use) !== 'type';
  if (parent.type !== 'VariableDeclarator') return onlyPassesOn(wrapped(use)) || parent.type === 'ForOfStatement';
  if (use.parent?.type === 'TSNonNullExpression') return true;
  if (annotationOf(parent.id)) return !givesItsType(use);
  if (parent.id.type !== 'Identifier') return test.isNullish;
  // A variable takes the narrowed type as its own, so a cursor could no longer be given the end of the list.
  const variable = variableOf(parent.id)!;
  return !isReassigned(variable) && readsOf(variable).every(read => deeper(false, () => suitsCell(read, test)));
}

/** The expressions that read `fields` from a mention of `start`, one after another. */
function readsOfPath(start: Node, fields: readonly string[], scope: Node): Node[] {
  const step = (owners: Node[], field: string) =>
    owners
      .flatMap((owner): Node[] => {
        const [pattern, user] = [patternTaking(owner), consumerOf(owner)];
        return pattern?.type === 'ObjectPattern' ? pattern.properties : user.type === 'MemberExpression' ? [user] : [];
      })
      .filter(read => keyName(read) === field);
  return [...fieldsOn(start), ...fields].reduce(step, mentionsIn(rootOf(start), scope));
}

/** Whether a list is a field of one of several types of object, which a test of it tells apart. */
function isTagOfOwner(list: Node): boolean {
  const binding = variableOf(list)?.identifiers[0];
  const pattern = binding?.parent.type === 'Property' ? binding.parent.parent : undefined;
  const owner = list.type === 'MemberExpression' ? shapeOf(list.object) : pattern ? shapeOfBinding(pattern) : [];
  return present(owner).length > 1;
}

/** `paths` are the fields that lead from `list` to each tested cell. The last may turn out to be the end. */
export function survivesNarrowing(list: Node, paths: readonly (readonly string[])[], test: NewTest): boolean {
  const owner = consumerOf(test.node).type;
  const isOnlyValue =
    /^(?:Arrow\w+|ReturnStatement|Property|ArrayExpression|TemplateLiteral|JSX\w+|(?:Call|New)Expression)$/.test(owner);
  const narrows = isCondition(test.node) || !isOnlyValue || mayBeAsserted(test.node);
  if (!isTypeScript(fileOf(list)) || !isPath(list)) return true;
  // A callback that only tests its parameter becomes a type guard.
  const scope = functionAround(test.node) ?? fileOf(list).ast;
  const isUsedAsGuard = () =>
    givesItsType(test.node) ||
    (test.ifMissing ? /^(?:every|filter|find(?:Last)?)$/ : /^every$/).test(
      methodCall(scope.parent ?? scope)?.name ?? '',
    );
  if (!narrows) return paths[0]!.length > 0 || !/^(?:Arrow|Return)/.test(owner) || !isUsedAsGuard();
  if (isTagOfOwner(list)) return false;
  return paths.every(path =>
    readsOfPath(list, path, scope)
      .filter(use => precedes(test.node, use))
      .every(use => (path === paths.at(-1) && mayFollowEnd(use, test) ? suitsEnd(use) : suitsCell(use, test))),
  );
}

/** The test that a mention of a cell is, with its value for the end of the list. */
function testOfCell(mention: Node, cell: CellTest): NewTest | undefined {
  const tag =
    cell.kind === 'tag' && keyName(consumerOf(mention)) === cell.key ? comparisonOf(consumerOf(mention)) : undefined;
  const comparison = tag ?? (testAt(mention) === 'presence' ? comparisonOf(mention) : undefined);
  if (!comparison && !isCondition(mention)) return undefined;
  const namesCell = cell.kind === 'tag' && tag?.other.type === 'Literal' && tag.other.value === cell.value;
  let [node, ifMissing] = [
    comparison?.node ?? mention,
    comparison !== undefined && (comparison.relation === '===') !== namesCell,
  ];
  while (node.parent?.type === 'UnaryExpression') [node, ifMissing] = [node.parent, !ifMissing];
  return { node, ifMissing, isNullish: !tag };
}

/** The test that a comparison of a count becomes. */
function testOfCount({ node: count }: ListCall): NewTest | undefined {
  const question = questionAbout(count);
  if (question) return { node: question.node, ifMissing: question.ifEmpty, isNullish: true };
  const comparison = smallBoundOn(count) === undefined ? undefined : comparisonOf(count);
  return comparison?.relation.endsWith('==')
    ? { node: comparison.node, ifMissing: comparison.relation === '===', isNullish: true }
    : undefined;
}

/** Whether TypeScript may take the cell at `path` for the end. It does not know that a call can fill the list. */
export function mayBeTakenForEnd(call: ListCall, path: readonly string[], { link, test }: Chain): boolean {
  const { list, node } = call;
  if (!isTypeScript(fileOf(list)) || !isPath(list)) return false;
  const fn = functionAround(node);
  const isEarlier = (other: Node) => precedes(other, node) && functionAround(other) === fn;
  const scope = fn ?? fileOf(list).ast;
  const mentions = readsOfPath(list, path, scope).filter(isEarlier).sort(byPosition);
  const assignment = mentions.findLast(isWritten)?.parent;
  const init = path.length === 0 ? declaratorOf(variableOf(list))?.init : undefined;
  const value =
    assignment?.type === 'AssignmentExpression' ? assignment.right : init && isEarlier(init) ? init : undefined;
  const isEnd = ({ kind, keys }: Variant) => kind === 'nullish' || keys?.().includes(link) === false;
  const tests = [
    ...mentions.flatMap(mention => testOfCell(mention, test) ?? []),
    ...countsIn(call, scope).flatMap(count => (isEarlier(count.node) && testOfCount(count)) || []),
  ];
  return (
    (value !== undefined && shapeOf(value).every(isEnd)) ||
    tests.some(
      each =>
        isCondition(each.node) && !(value && precedes(statementAround(each.node), value)) && mayFollowEnd(node, each),
    )
  );
}

/** Whether the declared type of the first cell allows for the end of the list too. */
function allowsEnd(first: Shape, test: CellTest, file: File): boolean {
  if (test.kind === 'nullish')
    return first.some(({ kind }) => kind === 'nullish') || !mayBeOn(file, 'strictNullChecks');
  if (test.kind !== 'instance') return first.length > 1;
  return first.some(variant => variant.kind === 'object' && variant.class?.()?.id?.name !== test.name);
}

/** Whether a cursor that is declared at `loop` gets the whole type of a link, with nothing narrowed away. */
export function isUnnarrowed(call: ListCall, { path, link, test }: Chain, loop: Node): boolean {
  const { list } = call;
  const first = path.reduce(memberOf, shapeOf(list));
  // A type without the link is the end, or a base of both. A pair has no subtypes.
  const isOfLinks = ({ kind, identity, keys }: Variant) =>
    kind === 'array' ||
    keys?.().includes(link) === false ||
    (identity !== undefined && memberOf(first, link).some(each => each.identity === identity));
  const isSubtype =
    !present(first).every(isOfLinks) || (path.length === 0 && declaredShapeOf(list).some(({ isGeneric }) => isGeneric));
  if (!allowsEnd(first, test, fileOf(loop)) || isSubtype) return false;
  const variable = path.length === 0 ? variableOf(list) : undefined;
  const { id, init } = declaratorOf(variable) ?? {};
  // An annotated variable starts out with the type of its value.
  if (id && init && annotationOf(id) && !allowsEnd(shapeOf(init), test, fileOf(loop))) return false;
  if (init && testedBefore(init, true).some(tested => isSame(tested, init) || isSame(tested, rootOf(init))))
    return false;
  const scope = variable?.scope.block ?? functionAround(loop) ?? fileOf(loop).ast;
  const isNarrowing = (use: Node) => isWritten(use) || testAt(use) !== undefined || mayBeAsserted(use);
  // The fix of a count that only looks at the first cells puts a test of the head in its place.
  const becomesTest = (count: ListCall) => smallBoundOn(count.node) !== undefined && !siblingOf(count, 'isEmpty');
  return (
    !readsOfPath(list, path, scope).some(use => precedes(use, loop) && isNarrowing(use)) &&
    !countsIn(call, scope).some(count => precedes(count.node, loop) && becomesTest(count))
  );
}

/** For a count that becomes a field of its list. A field that equals one number can then be compared with no other. */
export function checkStoredCount(draft: Draft, count: Node, list: Node): void {
  const isCompared = (node: Node) => comparisonOf(node)?.relation.endsWith('==') ?? isEquated(node);
  if (!draft.isTypeScript || !isCompared(count)) return;
  const isComparedAgain = (mention: Node) =>
    !contains(count, mention) &&
    (patternTaking(mention) !== undefined ||
      ancestorsBelow(mention, undefined)
        .slice(0, 5)
        .some(node => isCountField(node) && isCompared(node)));
  if (mentionsIn(list, functionAround(count) ?? draft.file.ast).some(isComparedAgain))
    draft.provided(COMPILES_NARROWED);
}

/** For a count that becomes a boolean field. A condition narrows that, which shows where it is later used as a value. */
export function checkStoredTest(draft: Draft, count: Node, list: Node, field: string): void {
  const isInCondition = (node: Node) => [node, ...ancestorsBelow(node, statementAround(node))].some(isCondition);
  const decides = (test: Node, later: Node) =>
    ancestorsBelow(test, functionAround(test)).some(outer =>
      'test' in outer && isStatement(outer)
        ? outer.test && contains(outer.test, test)
        : /^(?:Conditional|Logical)Expression$/.test(outer.type) && contains(outer, later),
    );
  const narrows = (first: Node, second: Node) =>
    precedes(first, second) && decides(first, second) && !isInCondition(second);
  const clashes = (other: Node) =>
    (keyName(other) === field && (narrows(count, other) || (precedes(count, other) && isEquated(other)))) ||
    ((keyName(other) === field || isSame(other, count)) && narrows(other, count));
  const mentions = draft.isTypeScript ? mentionsIn(list, functionAround(count) ?? draft.file.ast) : [];
  if (mentions.some(mention => patternTaking(mention) ?? ancestorsBelow(mention, undefined).slice(0, 2).some(clashes)))
    draft.provided(COMPILES_NARROWED);
}

/** For a test of a field that gives way to a call, which narrows nothing. */
export function checkDroppedTest(draft: Draft, field: Node): void {
  if (!draft.isTypeScript || !isPath(field) || hasOneType(field)) return;
  if (mentionsIn(field, functionAround(field) ?? draft.file.ast).some(other => precedes(field, other)))
    draft.provided(`it compiles although ${quoted(field, 'the count')} is no longer narrowed`);
}
