// Whether TypeScript can narrow the type of a reference, and by which of its mentions.
import { testAt } from '../../flow/narrowing.ts';
import { mentionsIn } from '../../flow/stability.ts';
import {
  annotationOf,
  callOf,
  consumerOf,
  isCondition,
  isWritten,
  keyName,
  methodOn,
  wrapped,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { fileOf, textOf } from '../../syntax/file.ts';
import { deeper, memoBy } from '../../syntax/memo.ts';
import {
  declaratorOf,
  isPublic,
  isReassigned,
  readsOf,
  referencedBy,
  resolved,
  variableOf,
} from '../../syntax/scope.ts';
import { contains, descendants, functionAround, precedes, statementAround } from '../../syntax/tree.ts';
import { calleeOf } from '../../values/definitions.ts';
import { mayStatePredicate } from '../../values/predicates.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { is, isWide, mayBe, present, PRIMITIVES } from '../../values/shape.ts';

/** Whether a value is compared with a constant, on the spot or under the name that it is given. */
export function isEquated(node: Node): boolean {
  const { relation, other } = comparisonOf(node) ?? {};
  if (testAt(node) === 'type' || (relation?.endsWith('==') && resolved(other!).type === 'Literal')) return true;
  const user = consumerOf(node);
  const name = user.type === 'VariableDeclarator' && !annotationOf(user.id) ? variableOf(user.id) : undefined;
  return name !== undefined && readsOf(name).some(read => deeper(true, () => isEquated(read)));
}

/** The pattern that takes a value apart. TypeScript narrows what that reads as it does the members. */
export function patternTaking(value: Node): Of<'ObjectPattern' | 'ArrayPattern'> | undefined {
  const user = consumerOf(value);
  const target = user.type === 'VariableDeclarator' ? user.id : user.type === 'AssignmentExpression' && user.left;
  return target && (target.type === 'ObjectPattern' || target.type === 'ArrayPattern') ? target : undefined;
}

export const isOneType = (node: Node) =>
  declaredShapeOf(node).length === 1 && declaredShapeOf(node)[0]!.kind !== 'unknown';

/** Whether types show a test that the spelling does not: a guard of any name, or a comparison with a sentinel. */
export function isTestedByType(node: Node): boolean {
  const call = consumerOf(node);
  if (comparisonOf(node)?.relation.endsWith('==')) return shapeOf(node).length > 1;
  if (call.type !== 'CallExpression' || !mayBe(shapeOf(call), 'boolean')) return false;
  if (!testAt(call) && consumerOf(call).type !== 'VariableDeclarator') return false;
  return mayStatePredicate(call.callee, 'is') ?? !isOneType(node);
}

/** Whether a variable or a property has its declared type here, and no other. */
export function hasOneType(reference: Node): boolean {
  if (mayNeedSubtype(reference)) return false;
  const declarator = declaratorOf(variableOf(reference));
  const isInferred = declarator?.init?.type === 'Literal' && !annotationOf(declarator.id);
  if (isInferred && is(shapeOf(declarator.init!), 'number', 'string')) return true;
  const [only, another] = declaredShapeOf(reference);
  if (!only || another) return false;
  return only.kind === 'unknown' ? only.isGeneric === true : only.kind !== 'boolean' || !isWritten(reference);
}

export function mayBeAsserted(reference: Node): boolean {
  const statement = statementAround(reference);
  const call = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  if (call?.type !== 'CallExpression' || contains(call.callee, reference)) return false;
  const variable = variableOf(call.callee);
  const isUnread = !calleeOf(call.callee) && variable?.defs[0]?.type === 'ImportBinding';
  const isNamedSo = (part: Node) => part.type === 'Identifier' && /^(?:assert|invariant)/.test(part.name);
  return mayStatePredicate(call.callee, 'asserts') ?? (isUnread || descendants(call.callee).some(isNamedSo));
}

/** Whether a method is called on a value that may be declared with `this is`, as an array's `every` is. */
export function mayBeGuardOn(receiver: Node): boolean {
  const method = methodOn(receiver);
  const user = method && consumerOf(method.call);
  const isComputedWith = user && 'operator' in user && !/^(?:!|&&|\|\||[=!]==?)$/.test(user.operator);
  if (!method || isComputedWith || !mayBe(shapeOf(method.call), 'boolean')) return false;
  if (is(present(shapeOf(receiver)), 'array', 'set', 'map', ...PRIMITIVES)) return method.name === 'every';
  return mayStatePredicate(method.call.callee, 'is') ?? !calleeOf(method.call.callee);
}

/** Even a type that is no union is narrowed: to a literal that it equals, or to a subtype by a guard or an assertion. */
function narrowsPlainType(mention: Node): boolean {
  const { relation, other } = comparisonOf(mention) ?? {};
  if (relation) return relation.endsWith('==') && !shapeOf(other!).every(isWide);
  const call = consumerOf(mention);
  const isGuarded = call.type === 'CallExpression' && (mayStatePredicate(call.callee, 'is') ?? isTestedByType(mention));
  return isGuarded || testAt(mention) === 'type' || mayBeGuardOn(mention) || mayBeAsserted(mention);
}

/** Operators, templates and the members of a string or a number ask for no more than its kind. */
function takesAnyOfItsKind(use: Node): boolean {
  const parent = consumerOf(use);
  const isOwner = parent.type === 'MemberExpression' && parent.object === wrapped(use);
  return (
    is(declaredShapeOf(use), ...PRIMITIVES) &&
    (isOwner || isCondition(use) || /^(?:(?:Binary|Unary|Update)Expression|TemplateLiteral)$/.test(parent.type))
  );
}

const narrowingMentions = memoBy<Node, Node[]>();

/** Whether a use may need the subtype that an earlier mention has narrowed it to. */
export function mayNeedSubtype(use: Node): boolean {
  if (takesAnyOfItsKind(use)) return false;
  const region = variableOf(use)?.scope.block ?? functionAround(use) ?? fileOf(use).ast;
  const [first] = narrowingMentions(region, textOf(use), () => mentionsIn(use, region).filter(narrowsPlainType));
  return first !== undefined && precedes(first, use);
}

/** Whether what has been learnt of a reference does not reach into a callback. */
export function isForgottenInCallback(node: Node): boolean {
  const variable = referencedBy(node);
  if (!variable) return node.type === 'MemberExpression' && (!callOf(node) || declaredShapeOf(node).length > 1);
  const declaration = variable.defs[0]?.parent;
  const kind = declaration?.type === 'VariableDeclaration' ? declaration.kind : undefined;
  return (
    isReassigned(variable) ||
    variable.defs[0]?.type === 'ImportBinding' ||
    kind === 'var' ||
    (kind === 'let' && isPublic(variable))
  );
}

/** Whether a test of an expression narrows its later mentions. That takes a path whose keys never change, without a cast. */
export function isNarrowedByTests(expression: Node): boolean {
  let node = expression;
  while (node.type === 'MemberExpression' || node.type === 'TSNonNullExpression' || node.type === 'ChainExpression') {
    const key = node.type === 'MemberExpression' && keyName(node) === undefined ? node.property : undefined;
    if (key && (key.type !== 'Identifier' || !variableOf(key) || isReassigned(variableOf(key)!))) return false;
    node = node.type === 'MemberExpression' ? node.object : node.expression;
  }
  return node.type === 'Identifier' || node.type === 'ThisExpression';
}
