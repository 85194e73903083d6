// Where the linted file may use a list operation. Most files have no such place, and are ruled out cheaply.
import {
  calledName,
  isClass,
  isLoop,
  keyName,
  methodCall,
  unwrap,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { callsNamed, functionsCallingOwnName, writtenName } from '../syntax/call-sites.ts';
import { perFile, textOf } from '../syntax/file.ts';
import { MAX_DEPTH } from '../syntax/memo.ts';
import { survey } from '../syntax/survey.ts';
import { closest, descendants, functionAround, itself, within } from '../syntax/tree.ts';
import { importsDeclaredList } from './declared.ts';
import { methodsOf } from './definitions.ts';
import { isBrief, linksWalkedBy } from './inference/walks.ts';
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

function isRecursiveGetter(fn: FunctionNode): boolean {
  const { parent } = fn;
  return parent.type === 'MethodDefinition' && parent.kind === 'get' && textOf(fn).includes(`.${keyName(parent)}`);
}

/** Whether a function that calls its own name does so on a member, or with one, or with a constant that may be one. */
function passesMember(fn: FunctionNode): boolean {
  const isLink = (operand: Node | undefined) => {
    const node = operand && unwrap(operand);
    // A link of any other name is looked for only in a function as short as a count or an index is.
    if (node?.type === 'MemberExpression' && isBrief(fn)) return isListLikeName(keyName(node));
    const name =
      node?.type === 'CallExpression'
        ? calledName(node)
        : node?.type === 'Identifier'
          ? node.name
          : node && keyName(node);
    return /next|tail|rest|cdr|link/i.test(name ?? '');
  };
  return within(callsNamed([writtenName(fn) ?? '']), fn, itself).some(
    call => isLink(methodCall(call)?.receiver) || call.arguments.some(isLink),
  );
}

/** An operation takes a list and at most one thing more, besides an accumulator or a default. */
const MOST_PARAMETERS = 3;

/** The names of the file's own functions that walk a list, with those of the other members of their classes. */
const walkersIn = perFile<{ names: Set<string>; hasGetter: boolean }>(() => {
  const { assignments, functions } = survey();
  const stepping = assignments
    .filter(isStep)
    .flatMap(step => (closest(step, isLoop) ? (functionAround(step) ?? []) : []));
  const names = new Set<string>();
  const seen = new Set<FunctionNode>();
  let hasGetter = false;
  let pending = [
    ...stepping,
    ...functionsCallingOwnName().filter(passesMember),
    ...functions.filter(isRecursiveGetter),
  ];
  while (pending.length > 0) {
    const added = new Set<string>();
    for (const fn of pending.filter(each => !seen.has(each) && each.params.length <= MOST_PARAMETERS)) {
      seen.add(fn);
      if (linksWalkedBy(fn).length === 0) continue;
      const owner = fn.parent.parent?.parent;
      const members = isClass(owner) ? [...methodsOf(owner)] : [];
      hasGetter ||= members.some(([, method]) => method.isGetter);
      for (const name of [writtenName(fn), ...members.map(([key]) => key)])
        if (name !== undefined && !names.has(name)) added.add(name);
    }
    for (const name of added) names.add(name);
    pending =
      added.size === 0 || seen.size > MAX_DEPTH * 2
        ? []
        : callsNamed(added)
            .flatMap(call => functionAround(call) ?? [])
            .filter(isBrief);
  }
  return { names, hasGetter };
});

/** Whether the file may use a list that is defined elsewhere. */
export const mayImportLists = perFile<boolean>(({ program }) => program !== undefined || importsDeclaredList());

/** Without types, a list is either imported from a known package or walked in the file itself. */
export function mayUseLists(): boolean {
  return mayImportLists() || walkersIn().names.size > 0;
}

export const callsAndMembers = perFile(({ file }) =>
  descendants(file.ast).filter(({ type }) => type === 'CallExpression' || type === 'MemberExpression'),
);

/** The calls and member reads that may be list operations. */
export const listSites = perFile((): Node[] => {
  if (mayImportLists()) return callsAndMembers();
  const { names, hasGetter } = walkersIn();
  if (names.size === 0) return [];
  return [...callsNamed(names), ...(hasGetter ? callsAndMembers().filter(node => names.has(keyName(node) ?? '')) : [])];
});
