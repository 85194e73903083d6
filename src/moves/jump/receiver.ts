// A method that calls itself on the next cell. The loop goes on while the cells are of its class, and then hands over to
// the method of whatever ends the list.
import { effectsOfCallback } from '../../flow/effects.ts';
import { merge, noEffects, OPAQUE, type Effects } from '../../flow/effects/record.ts';
import { isUnchecked } from '../../flow/effects/throwing.ts';
import { testAt, testedBefore } from '../../flow/narrowing.ts';
import {
  annotationOf,
  bindingOf,
  consumerOf,
  isClass,
  isNamed,
  keyName,
  methodCall,
  unwrap,
  type Call,
  type ClassNode,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { membersOf } from '../../syntax/fields.ts';
import { quoted, textOf } from '../../syntax/file.ts';
import { memberHolding, writtenName } from '../../syntax/function-names.ts';
import { isSame } from '../../syntax/same.ts';
import { isReassigned, resolved } from '../../syntax/scope.ts';
import { contains, descendants } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { lineageOf, methodsOf } from '../../values/definitions.ts';
import { classOfThis } from '../../values/instances.ts';
import { declareName } from '../bindings.ts';
import { js, source } from '../code.ts';
import { refuse } from '../draft.ts';
import { isInheritedFrom, isOnlyCalledOn, nodesSharingThis, ownerOfMethod, rivalsOf } from './activation.ts';
import { checkNarrowing, declarationOfType } from './cursor-types.ts';
import { type Cursor } from './cursors.ts';
import { type Site } from './slots.ts';

/** The type of the field or accessor that leads to the next cell: without null and undefined, and with them. */
function linkTypeIn(owner: Node | undefined, link: Node): { type: Of<'TSTypeReference'>; whole: Code } {
  const name = methodCall(link)?.name ?? keyName(link) ?? '';
  const member = isClass(owner) ? membersOf(owner).get(name) : undefined;
  const type =
    member?.type === 'MethodDefinition'
      ? member.value.returnType?.typeAnnotation
      : member && annotationOf(bindingOf(member));
  const all = type?.type === 'TSUnionType' ? type.types : [type];
  const types = all.filter(each => !/^TS(?:Null|Undefined)Keyword$/.test(each?.type ?? ''));
  const [only] = types;
  if (only?.type !== 'TSTypeReference' || types.length > 1) refuse('the type of the next cell is not written out');
  const declared = member?.type === 'TSParameterProperty' ? bindingOf(member) : member!;
  const isOptional = 'optional' in declared && declared.optional;
  const ends = [
    all.some(each => each?.type === 'TSNullKeyword') ? ' | null' : '',
    isOptional || all.some(each => each?.type === 'TSUndefinedKeyword') ? ' | undefined' : '',
  ];
  return { type: only, whole: js`${only}${ends.join('')}` };
}

/** Whether a reference to a class gives it its own type parameters, which the method does not hide. */
function isOwnInstance({ typeArguments }: Of<'TSTypeReference'>, owner: ClassNode, method: FunctionNode): boolean {
  const names = owner.typeParameters?.params.map(({ name }) => name.name) ?? [];
  const given = typeArguments?.params.map(textOf) ?? [];
  const isHidden = method.typeParameters?.params.some(({ name }) => names.includes(name.name));
  return !isHidden && given.length === names.length && given.every((text, at) => text === names[at] || text === 'any');
}

/** Whether an interface or a base class gives a method the types that it states itself. The end is called through that. */
function hasSignatureOf(type: Node, method: FunctionNode): boolean {
  const declaration = declarationOfType(type);
  const members = declaration ? descendants(declaration, node => keyName(node) === undefined) : [];
  const member = members.find(each => keyName(each) === writtenName(method));
  const signature =
    member && (descendants(member).find(node => 'params' in node && 'returnType' in node) as FunctionNode | undefined);
  const isAlike = (own: Node | undefined, other: Node | undefined) =>
    !own || (other !== undefined && textOf(own) === textOf(other));
  const mayBeLeftOut = (parameter: Node) =>
    parameter.type === 'AssignmentPattern' || ('optional' in parameter && parameter.optional);
  return (
    signature?.params.length === method.params.length &&
    isAlike(method.returnType?.typeAnnotation, signature.returnType?.typeAnnotation) &&
    method.params.every(
      (own, at) =>
        mayBeLeftOut(own) === mayBeLeftOut(signature.params[at]!) &&
        isAlike(annotationOf(bindingOf(own)), annotationOf(bindingOf(signature.params[at]!))),
    )
  );
}

/** Whether the class is declared to be of the type, and every other class of that type takes the same arguments. */
function checkFitsType({ draft, fn }: Site, owner: ClassNode, type: Of<'TSTypeReference'>): void {
  const stated = lineageOf(owner).flatMap(each => [
    each.superClass,
    ...(each.implements ?? []).map(({ expression }) => expression),
  ]);
  if (stated.some(each => each && isSame(each, type.typeName))) {
    if (!hasSignatureOf(type, fn))
      draft.provided(`\`${writtenName(fn)}\` has the same signature in ${quoted(type, 'the type of the next cell')}`);
    return;
  }
  const classes = shapeOfType(type).map(variant => variant.class?.());
  const takesAsMany = (other: ClassNode | undefined) =>
    other && methodsOf(other).get(writtenName(fn)!)?.fn.params.length === fn.params.length;
  if (!classes.includes(owner) || !classes.every(takesAsMany))
    draft.provided(`every cell and the end fit the type ${quoted(type, 'of the next cell')}`);
}

/**
 * The cursor that takes the place of `this`, and the test that a cell is of this class, unless types show that.
 * `goesPastEnd` says that it may also hold what ends the list.
 */
export function receiverCursor(
  site: Site,
  calls: readonly Call[],
  goesPastEnd: boolean,
): { cursor: Cursor; isOwnCell?: Code } {
  const { draft, fn, substitutes } = site;
  const member = memberHolding(fn)!;
  const owner = ownerOfMethod(fn);
  const shared = nodesSharingThis(fn);
  const isShared = member.type === 'MethodDefinition' ? !member.static : member.type === 'AssignmentExpression';
  if (!owner || isReassigned(owner) || !isShared || fn.type !== 'FunctionExpression') refuse('the cells have no class');
  if (shared.some(({ type }) => type === 'Super')) refuse('`super` cannot be given another receiver');
  const reads = shared.filter(({ type }) => type === 'ThisExpression');
  if (reads.some(read => !contains(fn.body, read))) refuse('a default reads `this`');
  if (member.type === 'MethodDefinition' && !reads.every(classOfThis)) refuse('`this` is declared as another type');
  const name = declareName(draft, fn.body, 'cell', 'node', 'current');
  for (const read of reads) substitutes.set(read, name);
  checkNarrowing(site, reads);
  const declared = member.parent!.parent;
  const { type, whole } = draft.isTypeScript ? linkTypeIn(declared, resolved(methodCall(calls[0]!)!.receiver)) : {};
  const cursor: Cursor = {
    name,
    start: js`${reads[0]!}`,
    type: goesPastEnd ? whole : type,
    leads: true,
    reads,
    updateAt(call) {
      const argument = methodCall(call)!.receiver;
      return argument.type === 'ThisExpression'
        ? undefined
        : { cursor, argument, code: js`${name} = ${source(argument, substitutes)}` };
    },
  };
  if (!isOnlyCalledOn(owner) && !isPrivate(member) && (isInheritedFrom(owner) || !isCaseOfList(fn, reads)))
    draft.provided(`no subclass of \`${owner.name}\` overrides \`${writtenName(fn)}\``);
  if (type && descendants(fn).some(node => node.type === 'TSThisType'))
    draft.provided('the next cell has the type `this`');
  if (type && isNamed(type.typeName, owner.name)) {
    if (!isOwnInstance(type, declared as ClassNode, fn))
      draft.provided(`\`this\` has the type ${quoted(type, 'of the next cell')}`);
    // Nothing but an instance has the type of a class with a private member.
    if (rivalsOf(fn).length > 0 && ![...membersOf(declared as ClassNode).values()].some(isPrivate))
      draft.provided(`every cell is a \`${owner.name}\``);
    // No call is left to throw on a missing cell.
    const unchecked = calls.map(call => methodCall(call)!.receiver).find(isUnchecked);
    if (unchecked && !goesPastEnd)
      draft.provided(`${quoted(unwrap(unchecked), 'the next cell')} is never null or undefined`);
    return { cursor };
  }
  // Where the method looks for the end itself, a test of each cell's class would only be clutter.
  if (!type && rivalsOf(fn).length === 0 && (goesPastEnd || testsForTheEnd(reads))) {
    draft.provided(`every cell is a \`${owner.name}\``);
    return { cursor };
  }
  if (goesPastEnd) refuse('the next cell may be of another class');
  const isTestedLink = (link: Node) => testedBefore(link).some(tested => isSame(tested, link));
  if (type && shapeOfType(type).length > 1 && calls.some(call => isTestedLink(methodCall(call)!.receiver)))
    refuse('the compiler sees that the end is never reached');
  if (type) checkFitsType(site, declared as ClassNode, type);
  if (type && (declared as ClassNode).typeParameters?.params.some(({ constraint }) => constraint))
    draft.provided(`\`instanceof\` keeps the type arguments of \`${owner.name}\``);
  return { cursor, isOwnCell: js`${name} instanceof ${owner}` };
}

const testsForTheEnd = (receivers: readonly Node[]) => receivers.some(read => testAt(consumerOf(read)) === 'presence');

const isPrivate = (member: Node) =>
  keyName(member)?.startsWith('#') === true || ('accessibility' in member && member.accessibility === 'private');

/**
 * Whether the class is the cell of a list whose end has a class of its own beside it. Such a pair is not extended, whereas
 * a handler that passes a request to the next one, if there is one, is written to be.
 */
function isCaseOfList(method: FunctionNode, receivers: readonly Node[]): boolean {
  const owner = method.parent.parent?.parent;
  const hasBody = (rival: Node) => rival.type !== 'TSAbstractMethodDefinition';
  return !(isClass(owner) && owner.abstract) && !testsForTheEnd(receivers) && rivalsOf(method).some(hasBody);
}

/** What the method of the same name may do in whatever ends the list. */
export function effectsOfEnd(method: FunctionNode): Effects {
  const ends = rivalsOf(method).flatMap(rival => {
    if (rival.type === 'TSAbstractMethodDefinition') return [];
    const value = 'right' in rival ? rival.right : 'value' in rival ? (rival.value as Node | null) : null;
    return [value ? effectsOfCallback(value) : OPAQUE];
  });
  const effects = noEffects();
  for (const each of ends.length > 0 ? ends : [OPAQUE]) merge(effects, each);
  return effects;
}
