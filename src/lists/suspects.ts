// The functions of a file that may walk a list, going by their spelling alone.
import {
  calledName,
  isFunction,
  isLoop,
  isNamed,
  keyName,
  methodCall,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { callersOf, callsNamed } from '../syntax/call-sites.ts';
import { fileOf, textOf, type File } from '../syntax/file.ts';
import { writtenName } from '../syntax/function-names.ts';
import { groupBy } from '../syntax/groups.ts';
import { MAX_DEPTH, memo } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import { surveyOf } from '../syntax/survey.ts';
import { closest, functionAround } from '../syntax/tree.ts';
import { ITERATOR, memberName } from '../values/definitions.ts';
import { isBrief, mayBeOperation } from './inference/walks.ts';
import { isListLikeName } from './links.ts';
import { isRareRole, mayBeAboutLists, REST_NAME, roleNamed } from './names.ts';

/** Whether an assignment looks like a cursor's step: `cell = cell.link`, `cell.getNext()`, `cdr(cell)` or `next`. */
function isStep({ left, right }: { left: Node; right: Node }): boolean {
  let value = unwrap(right);
  if (value.type === 'LogicalExpression') value = unwrap(value.left);
  if (value.type === 'Identifier') return left.type === 'Identifier' && REST_NAME.test(value.name);
  if (value.type === 'CallExpression' && value.arguments.length === 1)
    return left.type === 'Identifier' && isNamed(value.arguments[0], left.name) && value.callee.type !== 'Super';
  const member = value.type === 'CallExpression' && value.arguments.length === 0 ? value.callee : value;
  return member.type === 'MemberExpression' && isSame(member.object, left) && isListLikeName(keyName(member));
}

/** Whether a call of the function's own name is on a member, or with one, or with a constant that may be one. */
function passesMember(call: Call): boolean {
  const isLink = (operand: Node | undefined) => {
    const node = operand && unwrap(operand);
    // A link of any other name is looked for only in a function as short as a count or an index is.
    if (node?.type === 'MemberExpression' && isBrief(functionAround(call)!)) return isListLikeName(keyName(node));
    if (node?.type === 'Identifier') return REST_NAME.test(node.name) || roleNamed(calledName(call)) !== undefined;
    return (
      node !== undefined && REST_NAME.test((node.type === 'CallExpression' ? calledName(node) : keyName(node)) ?? '')
    );
  };
  return isLink(methodCall(call)?.receiver) || call.arguments.some(isLink);
}

/** Whether a getter is spelled like `1 + this.tail.size`, and not like one that forwards to a field. */
function readsItselfOnLink(member: Of<'MethodDefinition'>): boolean {
  const text = textOf(member.value);
  const end = text.indexOf(`.${keyName(member)}`);
  return end >= 0 && (text.includes('+') || REST_NAME.test(/([\w#]*)[?!]*$/.exec(text.slice(0, end))![1]!));
}

function isCalledImplicitly({ parent }: FunctionNode): boolean {
  return ('kind' in parent && parent.kind === 'get') || memberName(parent) === ITERATOR;
}

/** The brief methods of a function's class. They may reach a getter or an iterator without a call. */
function siblingsOfMethod(fn: FunctionNode): FunctionNode[] {
  const body = fn.parent.parent;
  const members = body?.type === 'ClassBody' ? body.body : [];
  return members.flatMap(member =>
    'value' in member && isFunction(member.value) && isBrief(member.value) ? [member.value] : [],
  );
}

const NO_SUSPECTS = new Map<string, FunctionNode[]>();

/** The walkers, and the brief functions that may use them. */
function spreadFrom(walkers: readonly FunctionNode[]): FunctionNode[] {
  const found = new Set(walkers);
  const [names, classes] = [new Set<string | undefined>(), new Set<Node | undefined>()];
  for (const fn of found) {
    const name = writtenName(fn);
    if (name !== undefined && !names.has(name) && found.size < MAX_DEPTH * 2)
      for (const caller of callersOf(callsNamed(fileOf(fn), [name]))) if (isBrief(caller)) found.add(caller);
    names.add(name);
    if (!isCalledImplicitly(fn) || classes.has(fn.parent.parent)) continue;
    classes.add(fn.parent.parent);
    for (const sibling of siblingsOfMethod(fn)) found.add(sibling);
  }
  return [...found];
}

/** The functions of the file that are spelled as if they walk a list, themselves or through another, by their names. */
export const suspectsIn = memo((file: File): ReadonlyMap<string, FunctionNode[]> => {
  const { assignments, selfCalls, implicitMethods } = surveyOf(file);
  const steps: Node[] = [];
  for (const assignment of assignments) if (isStep(assignment) && closest(assignment, isLoop)) steps.push(assignment);
  for (const call of selfCalls) if (passesMember(call)) steps.push(call);
  for (const member of implicitMethods)
    if (member.value.body && readsItselfOnLink(member)) steps.push(member.value.body);
  if (steps.length === 0) return NO_SUSPECTS;
  const isWorthNaming = mayBeAboutLists(file) ? Boolean : isRareRole;
  const named = spreadFrom(callersOf(steps).filter(mayBeOperation)).filter(fn => isWorthNaming(writtenName(fn) ?? ''));
  return new Map(groupBy(named, writtenName).map(group => [writtenName(group[0]!)!, group]));
});
