// TypeScript also narrows by assignments, assertions and tests that are kept in constants. The check on the result only
// follows plain tests, so the moves that would lose one of the others ask here.
import { isCountField } from '../../flow/count-questions.ts';
import { operationOn } from '../../flow/list-stability.ts';
import { narrowingsOf, testAt, testedBefore, type Narrowing } from '../../flow/narrowing.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { mayBeUnset } from '../../flow/unset.ts';
import { type ListType } from '../../lists/list-type.ts';
import { checksIndexedAccess } from '../../project/target.ts';
import {
  annotationOf,
  callOf,
  consumerOf,
  isConstructor,
  isLoop,
  isNullish,
  isWritten,
  keyName,
  wrapped,
  type Member,
  type Node,
} from '../../syntax/ast.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { declaratorOf, readsOf, reassignmentsOf, referencedBy, variableOf, type Variable } from '../../syntax/scope.ts';
import {
  ancestorsBelow,
  closest,
  contains,
  descendants,
  functionAround,
  ownNodes,
  precedes,
  siblingsOf,
} from '../../syntax/tree.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { Draft } from '../draft.ts';
import { isEvolving } from './compiler-view.ts';
import { givesItsType } from './element-type.ts';
import { hasOneType, isEquated, isForgottenInCallback, mayBeAsserted, patternTaking } from './narrowable.ts';
import { expectedTypeOf } from './result-type.ts';

/** For the mentions of an element that will be read by an index that changes, which nothing narrows. */
export function checkElementWrites(draft: Draft, elements: readonly Node[]): void {
  const isNarrowed = (node: Node): boolean => {
    const parent = consumerOf(node);
    const mayLack = elements.includes(node) && checksIndexedAccess(draft.file);
    if ((isWritten(node) || mayBeAsserted(node)) && (mayLack || !hasOneType(node))) return true;
    return parent.type === 'MemberExpression' && parent.object === node && !callOf(parent) && isNarrowed(parent);
  };
  if (draft.isTypeScript && elements.length > 1 && elements.some(isNarrowed))
    draft.provided('no assignment or assertion narrows the type of an element');
}

/** The members that are read from a collection at the given mentions. */
export function membersAt(mentions: readonly Node[]): Member[] {
  return mentions.flatMap(mention => {
    const member = consumerOf(mention);
    const isRead = member.type === 'MemberExpression' && !callOf(member) && !isWritten(member);
    return isRead && member.object === wrapped(mention) ? member : [];
  });
}

/**
 * For a collection that is changed at `change`, where it was replaced by a copy. That ended what tests had shown of the
 * members at its `mentions`. Assigning one of the `keys` does so for that member alone, and narrows it to the value.
 */
export function checkStaleNarrowing(
  draft: Draft,
  mentions: readonly Node[],
  change: Node,
  keys: readonly Node[],
): void {
  if (!draft.isTypeScript) return;
  const members = membersAt(mentions);
  const wasTested = (read: Node, isRelevant: (tested: Member) => boolean) => {
    const loop = closest(change, outer => isLoop(outer) && contains(outer, read));
    return testedBefore(read).some(
      tested =>
        tested.type === 'MemberExpression' &&
        isRelevant(tested) &&
        (precedes(change, read) ? precedes(tested, change) : loop !== undefined && precedes(tested, loop)) &&
        (isCountField(tested) ? isEquated(tested) : testAt(tested) !== undefined) &&
        members.includes(tested),
    );
  };
  const nameOf = (key: Node) => keyName(key.parent!);
  const isAffected = (member: Member) => {
    const isAssigned = (key: Node) => (nameOf(key) ? nameOf(key) === keyName(member) : isSame(key, member.property));
    if (keys.some(isAssigned))
      return precedes(change, member) && (!hasOneType(member) || (is(shapeOf(member), 'boolean') && isEquated(member)));
    return (
      (!isCountField(member) || isEquated(member)) &&
      wasTested(member, ({ property }) => isSame(property, member.property))
    );
  };
  const isAffectedWhole = (read: Node) =>
    patternTaking(read) && ((precedes(change, read) && keys.some(nameOf)) || wasTested(read, () => true));
  const affected = members.find(isAffected) ?? mentions.find(isAffectedWhole);
  if (affected) draft.provided(`it compiles although ${quoted(affected, 'a value')} is narrowed`);
}

/** Only its own function knows the type that an array has so far. */
function isEvolvingHere(read: Node): boolean {
  const binding = referencedBy(read)?.identifiers[0];
  return binding !== undefined && isEvolving(read) && functionAround(binding) === functionAround(read);
}

/** Only a constructor itself may assign a `readonly` field. */
function isSetByConstructor(node: Node): boolean {
  const isField = node.type === 'MemberExpression' && node.object.type === 'ThisExpression';
  return isField && isWritten(node) && isConstructor(functionAround(node)?.parent);
}

/** For a new assignment to an array, which ends what earlier tests have shown of its elements. */
export function checkNewAssignment(draft: Draft, array: Variable, at: Node): void {
  if (!draft.isTypeScript) return;
  const elements = membersAt(readsOf(array)).filter(({ computed }) => computed);
  const wasTested = (read: Node) =>
    precedes(at, read) &&
    testedBefore(read).some(
      tested =>
        precedes(tested, at) &&
        (read.type === 'Identifier' ? elements.some(each => each === tested) : isSame(tested, read)),
    );
  const lost = [...elements, ...readsOf(array).filter(patternTaking)].find(wasTested);
  if (lost) draft.provided(`it compiles although ${quoted(lost, 'an element')} is no longer narrowed`);
}

/** For code that goes into a new callback, apart from the `replaced` nodes. */
export function checkMovedIntoCallback(draft: Draft, code: Node, replaced: readonly Node[] = []): void {
  if (!draft.isTypeScript) return;
  const earlier = ownNodes(functionAround(code)?.body ?? draft.file.ast).filter(node => precedes(node, code));
  const moved = descendants(code).filter(node => !replaced.some(each => contains(each, node)));
  const bound = moved.find(node => isEvolvingHere(node) || isSetByConstructor(node));
  if (bound) draft.provided(`${quoted(bound, 'a value')} keeps its type inside a callback`);
  const lost = moved.find(
    node =>
      isForgottenInCallback(node) &&
      !hasOneType(node) &&
      (isWritten(node) || earlier.some(other => isSame(other, node))),
  );
  if (lost) draft.provided(`it compiles although ${quoted(lost, 'a value')} is no longer narrowed`);
}

/** Whether each way through a statement assigns to the variable, or leaves. */
function settles(statement: Node | null, variable: Variable): boolean {
  if (statement?.type === 'BlockStatement') return statement.body.some(inner => settles(inner, variable));
  if (statement?.type === 'IfStatement')
    return deeper(false, () => settles(statement.consequent, variable) && settles(statement.alternate, variable));
  if (statement?.type !== 'ExpressionStatement')
    return /^(?:Return|Throw|Continue)Statement$/.test(statement?.type ?? '');
  return statement.expression.type === 'AssignmentExpression' && variableOf(statement.expression.left) === variable;
}

/** Outside its callback, code sees the flow of the function: a variable may be unassigned, or still have its first type. */
export function compilesOutsideCallback(code: Node): boolean {
  const home = functionAround(functionAround(code)!);
  return descendants(code).every(node => {
    const variable = referencedBy(node);
    const declarator = declaratorOf(variable);
    // Only what is known of a constant reaches into a callback.
    const isForgotten = isForgottenInCallback(node);
    const isOutside = ({ mention }: Narrowing) => !contains(code, mention);
    if (isForgotten && testAt(node) && narrowingsOf(node, true).some(isOutside)) return false;
    const isPinnedOutside = (tested: Node) => !contains(code, tested) && isSame(tested, node) && isEquated(tested);
    if (isForgotten && isEquated(node) && testedBefore(node, true).some(isPinnedOutside)) return false;
    if (node.type === 'MemberExpression')
      return hasOneType(node) || !mentionsIn(node, home ?? fileOf(node).ast).some(isWritten);
    if (!variable || !declarator || functionAround(declarator) !== home) return true;
    const needsWholeType =
      declarator.init !== null && (isNullish(declarator.init) || (isForgotten && testAt(node) === 'type'));
    if (
      !hasOneType(node) &&
      (needsWholeType || reassignmentsOf(variable).some(write => functionAround(write) !== home))
    )
      return false;
    return (
      !mayBeUnset(variable, node) ||
      declaredShapeOf(node).some(({ kind, literal }) => kind === 'nullish' && literal !== null) ||
      ancestorsBelow(node, home).some(outer =>
        siblingsOf(outer)?.some(each => precedes(each, outer) && settles(each, variable)),
      )
    );
  });
}

/** For an assignment that is added after a loop, and that may give a list its whole type again. */
export function checkAssignmentAfter(
  draft: Draft,
  variable: Variable,
  type: ListType,
  loop: Node,
  startsWide: boolean,
): void {
  const alwaysRuns =
    loop.type === 'DoWhileStatement' || ('test' in loop && (!loop.test || loop.test.type === 'Literal'));
  const stated = annotationOf(variable.identifiers[0]!);
  const takesWholeType = (read: Node) => {
    if (read.parent?.type !== 'ReturnStatement') return operationOn(read, type) !== undefined;
    const expected = expectedTypeOf(read);
    return expected ? stated !== undefined && isSame(expected, stated) : !givesItsType(read);
  };
  const later = readsOf(variable).find(read => precedes(loop, read) && !takesWholeType(read));
  if (draft.isTypeScript && later && !hasOneType(later) && (alwaysRuns || !startsWide))
    draft.provided(`it compiles although \`${variable.name}\` is no longer narrowed`);
}
