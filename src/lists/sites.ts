// Where the linted file may use a list operation. Most files have no such place, and are ruled out cheaply.
import {
  calledName,
  isFunction,
  isLoop,
  keyName,
  methodCall,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { callersOf, callsNamed } from '../syntax/call-sites.ts';
import { linted, perFile, textOf } from '../syntax/file.ts';
import { writtenName } from '../syntax/function-names.ts';
import { MAX_DEPTH } from '../syntax/memo.ts';
import { survey } from '../syntax/survey.ts';
import { closest, descendants, functionAround, nodesMentioning } from '../syntax/tree.ts';
import { importsDeclaredList } from './declared.ts';
import { ITERATOR, memberName } from './definitions.ts';
import { isBrief, linksWalkedBy, mayBeOperation } from './inference/walks.ts';
import { isListLikeName } from './links.ts';

/** Whether an assignment looks like a cursor's step: `cell = cell.link`, `cell = cell.getNext()` or `cell = next`. */
function isStep({ left, right }: { left: Node; right: Node }): boolean {
  if (left.type !== 'Identifier') return false;
  let value = unwrap(right);
  if (value.type === 'LogicalExpression') value = unwrap(value.left);
  if (value.type === 'Identifier') return value.name === 'next' || value.name === 'tail' || value.name === 'rest';
  const isCall = value.type === 'CallExpression' && value.arguments.length === 0;
  const member = value.type === 'CallExpression' && isCall ? value.callee : value;
  const owner = member.type === 'MemberExpression' ? unwrap(member.object) : undefined;
  return owner?.type === 'Identifier' && owner.name === left.name && isListLikeName(keyName(member));
}

/** Whether a call of the function's own name is on a member, or with one, or with a constant that may be one. */
function passesMember(call: Call): boolean {
  const isLink = (operand: Node | undefined) => {
    const node = operand && unwrap(operand);
    // A link of any other name is looked for only in a function as short as a count or an index is.
    if (node?.type === 'MemberExpression' && isBrief(functionAround(call)!)) return isListLikeName(keyName(node));
    const name =
      node?.type === 'CallExpression'
        ? calledName(node)
        : node?.type === 'Identifier'
          ? node.name
          : node && keyName(node);
    return name !== undefined && /next|tail|rest|cdr|link/i.test(name);
  };
  return isLink(methodCall(call)?.receiver) || call.arguments.some(isLink);
}

function isGetter({ parent }: FunctionNode): boolean {
  return parent.type === 'MethodDefinition' && parent.kind === 'get';
}

function isCalledImplicitly(fn: FunctionNode): boolean {
  return isGetter(fn) || memberName(fn.parent) === ITERATOR;
}

/** The brief methods of a function's class. They may reach a getter or an iterator without a call. */
function siblingsOfMethod(fn: FunctionNode): FunctionNode[] {
  const body = fn.parent.parent;
  const members = body?.type === 'ClassBody' ? body.body : [];
  return members.flatMap(member =>
    'value' in member && isFunction(member.value) && isBrief(member.value) ? [member.value] : [],
  );
}

/** The functions of the file that are spelled as if they walk a list, themselves or through another, by their names. */
const suspectsIn = perFile<ReadonlyMap<string, FunctionNode[]>>(() => {
  const { assignments, selfCalls, implicitMethods } = survey();
  const suspects = new Map<string, FunctionNode[]>();
  const steps: Node[] = [];
  for (const assignment of assignments) if (isStep(assignment) && closest(assignment, isLoop)) steps.push(assignment);
  for (const call of selfCalls) if (passesMember(call)) steps.push(call);
  for (const member of implicitMethods)
    if (member.value.body && textOf(member.value).includes(`.${keyName(member)}`)) steps.push(member.value.body);
  if (steps.length === 0) return suspects;
  const seen = new Set(callersOf(steps).filter(mayBeOperation));
  const classes = new Set<Node | undefined>();
  for (const fn of seen) {
    const name = writtenName(fn);
    if (name !== undefined && !suspects.has(name)) {
      suspects.set(name, []);
      if (seen.size < MAX_DEPTH * 2)
        for (const caller of callersOf(callsNamed([name]))) if (isBrief(caller)) seen.add(caller);
    }
    if (name !== undefined) suspects.get(name)!.push(fn);
    if (!isCalledImplicitly(fn) || classes.has(fn.parent.parent)) continue;
    classes.add(fn.parent.parent);
    for (const sibling of siblingsOfMethod(fn)) seen.add(sibling);
  }
  return suspects;
});

/** Whether the file may use a list that is defined elsewhere. */
export const mayImportLists = perFile<boolean>(({ program }) => program !== undefined || importsDeclaredList());

/** Without types, a list is either imported from a known package or walked in the file itself. */
export function mayUseLists(): boolean {
  return mayImportLists() || suspectsIn().size > 0;
}

/** Whether anything of that name may walk a list. Asking first saves working out what it is called on. */
export function mayNameWalker(name: string): boolean {
  return (
    linted().program !== undefined ||
    suspectsIn()
      .get(name)
      ?.some(fn => linksWalkedBy(fn).length > 0) === true
  );
}

export const callsAndMembers = perFile(({ file }) =>
  descendants(file.ast).filter(({ type }) => type === 'CallExpression' || type === 'MemberExpression'),
);

/** The calls and member reads that may be list operations. */
export const listSites = perFile(({ file }): readonly Node[] => {
  if (mayImportLists()) return callsAndMembers();
  const suspects = suspectsIn();
  if (suspects.size === 0) return [];
  const reads = [...suspects].flatMap(([name, functions]) =>
    functions.some(isGetter)
      ? nodesMentioning(file, name).filter(node => node.type === 'MemberExpression' && keyName(node) === name)
      : [],
  );
  return [...callsNamed(suspects.keys()), ...reads];
});
