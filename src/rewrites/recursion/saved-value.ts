// The one value that each iteration keeps for the work on the way back. Work that needs more is left as it is.
import { effectsOf, isAssignedElsewhere } from '../../flow/effects.ts';
import { ANY_FIELD, areNone, changesNothing } from '../../flow/effects/record.ts';
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { isPinned } from '../../flow/shown-by-tests.ts';
import { refuse } from '../../moves/draft.ts';
import type { Plan } from '../../moves/jump/index.ts';
import { pathsIn, testsIn } from '../../moves/jump/paths.ts';
import { readsAny } from '../../moves/jump/slots.ts';
import { needsContext } from '../../moves/types/expected-type.ts';
import { hasOneType } from '../../moves/types/narrowable.ts';
import {
  alternativesOf,
  callOf,
  consumerOf,
  isCondition,
  isFunction,
  isPropertyName,
  isWritten,
  keyName,
  methodOn,
  unwrap,
  type Node,
} from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { rootOf, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, childrenOf, contains, descendants, ownNodes, precedes } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, memberOf, present, PRIMITIVES, type Variant } from '../../values/shape.ts';
import { isFirstElement, isTimeless, staysTheSame, type Waiting } from './waiting.ts';

export interface Saved {
  /** What is evaluated and kept on the way down. */
  value: Node;
  /** The code in the waiting work that now stands for it. */
  mentions: Node[];
}

export const partsOf = ({ waiting: { code } }: Waiting): Node[] => (Array.isArray(code) ? code : [code]);

/** The operands that are evaluated before the call. */
function earlyOperandsOf(jump: Waiting): Node[] {
  const [first] = partsOf(jump) as [Node];
  if (!contains(first, jump.call)) return [];
  const operandsIn = (node: Node): Node[] => {
    if (node.type === 'Property') return node.computed ? [node.key, node.value] : [node.value];
    const isReference = node.type === 'MemberExpression' && (callOf(node) !== undefined || isWritten(node));
    if (isReference) return node.computed ? [node.object, node.property] : [node.object];
    const isDeclared = node.parent?.type === 'VariableDeclarator' && node.parent.id === node;
    return isDeclared || isPropertyName(node) || /^(?:TemplateElement|TSType\w+)$/.test(node.type) ? [] : [node];
  };
  const outers = ancestorsBelow(jump.call, first.parent);
  if (outers.some(outer => outer.type === 'AssignmentExpression' && outer.operator !== '='))
    refuse('the target is read early');
  return outers.flatMap(outer =>
    childrenOf(outer)
      .filter(child => precedes(child, jump.call))
      .flatMap(operandsIn),
  );
}

/** Whether a test has narrowed a value to a literal type that the code around it may ask for. */
function isNarrowedToLiteral(value: Node): boolean {
  const isTakenAnyway = isCondition(value) || /^(?:BinaryExpression|TemplateLiteral)$/.test(consumerOf(value).type);
  return !isTakenAnyway && isPinned(value, is(present(shapeOf(value)), 'boolean'));
}

function mayExtend(own: Variant, other: Variant): boolean {
  const fits = (key: string) => {
    const [tag, otherTag] = [own, other].map(each => memberOf([each], key));
    const differs = tag!.every(
      ({ literal }) => literal !== undefined && otherTag!.every(each => (each.literal ?? literal) !== literal),
    );
    return own.keys?.().includes(key) === false ? mayBe(otherTag!, 'nullish') : !differs;
  };
  return (other.keys?.() ?? []).every(fits);
}

/** Whether `const saved = []` gets the type of what is pushed to it. A literal type is widened, and a subtype is lost in a union. */
export function keepsItsType({ draft, fn, cursors }: Plan, { value, mentions }: Saved): boolean {
  if (cursors.some(({ leads, start, reads }) => leads && start !== 0 && reads.includes(value))) return true;
  const isOperand = (mention: Node) => {
    const parent = consumerOf(mention);
    return parent.type === 'BinaryExpression' && !parent.operator.startsWith('in');
  };
  if (!draft.isTypeScript || value.type === 'BinaryExpression' || mentions.every(isOperand)) return true;
  const isInGeneric = [fn, ...ancestorsBelow(fn, undefined)].some(
    outer => 'typeParameters' in outer && outer.typeParameters,
  );
  const shape = shapeOf(value);
  const isKept = (variant: Variant) => {
    const { kind, literal, isGeneric, isRefined } = variant;
    const others = shape.filter(other => other !== variant && other.kind === kind);
    if (kind === 'unknown') return isGeneric && isInGeneric;
    if (kind === 'object') return !others.some(other => mayExtend(variant, other));
    return kind === 'nullish' || (literal === undefined ? !isRefined : kind === 'boolean' && others.length > 0);
  };
  const isLiteral = alternativesOf(value).some(({ type }) =>
    /^(?:(?:Object|Array|ArrowFunction|Function)Expression|TemplateLiteral)$/.test(type),
  );
  return !isLiteral && !needsContext(value) && shape.every(isKept);
}

/** A method is looked up, and a template's part or a key is converted, before the call. Only the operand is saved. */
function checkFirstUse({ draft, root, effects, substitutes, varying, replaced }: Plan, operand: Node): void {
  const parent = consumerOf(operand);
  const shape = shapeOf(operand);
  const isConverted = parent.type === 'TemplateLiteral' || (parent.type === 'Property' && parent.key === operand);
  if (isConverted && !is(shape, ...PRIMITIVES) && !changesNothing(effects))
    draft.provided(`${quoted(operand, 'the value')} gives the same text on the way back`);
  if (parent.type !== 'MemberExpression' || parent.object !== operand || !callOf(parent)) return;
  if (effects.fields.has(keyName(parent) ?? ANY_FIELD) || effects.fields.has(ANY_FIELD))
    refuse('the method may be replaced on the way');
  const mayBeMissing = mayBe(shape, 'nullish') || (mayBeAbsent(operand) && !substitutes.has(operand));
  const isOfOneCell = readsAny(operand, varying) && !(variableOf(operand) && substitutes.has(operand));
  const firstActs = pathsIn(root).flatMap(({ before }) => before.filter(each => !replaced.has(each)).map(effectsOf));
  if (isOfOneCell && mayBe(shape, 'object') && firstActs.some(({ isOpaque }) => isOpaque))
    draft.provided(`nothing replaces ${quoted(parent, 'the method')} on the way`);
  const isGiven = variableOf(rootOf(operand))?.defs[0]?.type === 'Parameter' && !substitutes.has(operand);
  if (mayBeMissing && (isOfOneCell || mayBeAbsent(operand) ? !areNone(effects) : isGiven && !firstActs.every(areNone)))
    draft.assumes('present', quoted(operand, 'the receiver'));
}

export function savedFor(plan: Plan, jump: Waiting, prefersElement: boolean): Saved {
  const { call, waiting } = jump;
  const parts = partsOf(jump);
  const isDeclaredThere = (read: Node) =>
    parts.some(part => contains(part, variableOf(read)?.identifiers[0] ?? plan.fn));
  const varying = plan.varying.filter(
    read =>
      read !== waiting.hole &&
      parts.some(part => contains(part, read)) &&
      !contains(call, read) &&
      !isDeclaredThere(read),
  );
  const isSteady = (operand: Node) =>
    isFunction(operand) ||
    isTimeless(plan, operand) ||
    (callOf(operand) !== undefined && areNone(plan.effects) && staysTheSame(plan, operand)) ||
    (variableOf(operand)?.defs[0]?.type === 'ImportBinding' && (callOf(operand) ?? methodOn(operand)) !== undefined);
  const operands = earlyOperandsOf(jump);
  for (const operand of operands) checkFirstUse(plan, operand);
  const assigned = call.arguments.flatMap(argument => [...effectsOf(argument).variables]);
  if (varying.some(read => assigned.includes(variableOf(read)!))) refuse('the arguments change the saved value');
  const early = operands.filter(operand => readsAny(operand, varying) || !isSteady(operand));
  // Code that makes an object makes another each time.
  const isShared = (value: Node) =>
    /^(?:Identifier|(?:This|Member)Expression)$/.test(unwrap(value).type) ||
    is(shapeOf(value), ...PRIMITIVES) ||
    isFirstElement(plan, value);
  const oneOf = (mentions: Node[]): Saved | undefined => {
    const [value, another] = mentions;
    const isOne =
      value &&
      mentions.every(each => isSame(each, value)) &&
      (!another || (isTimeless(plan, value) && isShared(value)));
    const variable = variableOf(value);
    if (variable && isAssignedElsewhere(variable) && plan.locals.includes(value!)) return undefined;
    return isOne && value.type !== 'SpreadElement' && !mentions.some(isWritten) ? { value, mentions } : undefined;
  };
  const operand = oneOf([...early, ...varying.filter(read => !early.some(each => contains(each, read)))]);
  const canWait = early.every(
    each =>
      isTimeless(plan, each.type === 'SpreadElement' ? each.argument : each) &&
      (each.type !== 'SpreadElement' || changesNothing(plan.effects)),
  );
  const variable = canWait ? oneOf(varying) : undefined;
  const isOperandBetter = operand && !prefersElement && keepsItsType(plan, operand);
  return (isOperandBetter ? operand : (variable ?? operand)) ?? refuse('the waiting work needs no value, or several');
}

/** Whether the waiting work relies on what the way down has shown about something other than the saved value. */
export function losesNarrowing({ root }: Plan, jump: Waiting, { mentions }: Saved): boolean {
  const narrows = (node: Node) => {
    const parent = consumerOf(node);
    const isArithmetic = parent.type === 'BinaryExpression' && !/^[=!]=|^in/.test(parent.operator);
    return isPath(node) && !isPropertyName(node) && !callOf(node) && !isArithmetic;
  };
  const isOfFile = (node: Node) =>
    rootOf(node).type === 'ThisExpression' ||
    /^(?:Parameter|Variable)$/.test(variableOf(rootOf(node))?.defs[0]?.type ?? '');
  const tested = testsIn(root).flatMap(test => descendants(test).filter(narrows));
  const mentioned = pathsIn(root).flatMap(({ before }) => before.flatMap(ownNodes).filter(narrows).filter(isOfFile));
  const isLeft = (node: Node) => node !== jump.call && !mentions.includes(node);
  const used = partsOf(jump)
    .flatMap(part => descendants(part, isLeft))
    .filter(node => isLeft(node) && isPath(node) && !isPropertyName(node));
  const isPlain = (node: Node) =>
    shapeOf(node).length === 1 && (is(shapeOf(node), ...PRIMITIVES) || shapeOf(node)[0]!.isGeneric);
  const narrowed = [...tested.filter(each => !isPlain(each)), ...mentioned.filter(each => !hasOneType(each))];
  return (
    [...used, ...mentions].some(isNarrowedToLiteral) || narrowed.some(each => used.some(node => isSame(each, node)))
  );
}
