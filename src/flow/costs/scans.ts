// The calls and loops that go through a collection to look for something in it.
import { LIBRARY_SEARCHES, librarySearchAt, mayUseLibrarySearches } from '../../lists/catalog/searches.ts';
import {
  calledName,
  consumerOf,
  isFunction,
  isLoop,
  methodCall,
  methodOn,
  statementsOf,
  type Call,
  type Loop,
  type MethodCall,
  type Node,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import type { File } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { readsOf, resolved, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { byPosition, functionAround } from '../../syntax/tree.ts';
import { soughtByPredicate, soughtByStatements, soughtByUpdate } from './matches.ts';
import { scanByLoop } from './scanning-loops.ts';

export interface Scan {
  node: Call | Loop;
  /** The collection as it is written, which may be a copy that is made on the spot. */
  list: Node;
  /** What it looks for. */
  sought: Node[];
  /** Whether it looks for an element itself, for the first with some key, or for all that have the key. */
  finds: 'value' | 'first' | 'all';
  /** Whether a string would take the same call. */
  maySearchText: boolean;
}

const BY_VALUE = new Set(['includes', 'indexOf', 'lastIndexOf']);
const BY_TEST = new Set(['find', 'findIndex', 'findLast', 'findLastIndex', 'some', 'every', 'filter']);
const ARRAY_METHODS = [...BY_VALUE, ...BY_TEST, 'forEach', 'map'];
const METHODS = new Set([...ARRAY_METHODS, 'has', 'get']);

const VARIABLE = String.raw`(?!null\b|undefined\b|true\b|false\b)[a-z_]`;
const MATCH = String.raw`(?:== ?${VARIABLE}|[eE]qual|[sS]ame|\.includes\(${VARIABLE})`;
const SCAN_TEXT = new RegExp(
  [
    String.raw`[a-z)\]]\??\.(?:includes|(?:i|lastI)ndexOf)\(${VARIABLE}`,
    String.raw`\b(?:find\w*|filter|(?<!\b[A-Z]\w*\.|[^.])some|some(?=\([\w$.]+,))\([^;]{0,160}?${MATCH}`,
    String.raw`\b(?:filter|every)\([^;]{0,160}?!== ?${VARIABLE}`,
    String.raw`\b(?:for |forEach)\(.*\s*(?:(?:const|let|var) .*\s*)?if \(.*${MATCH}`,
  ].join('|'),
);

/** Whether a piece of a file's text leaves room for a scan. It only saves parsing the file. */
export function mayHoldScans(text: string): boolean {
  return SCAN_TEXT.test(text);
}

function byLibrary(node: Call): Scan | undefined {
  const { kind, list, others = [] } = librarySearchAt(node) ?? {};
  const [first, second] = others;
  if (!list || !first) return undefined;
  const scan = { node, maySearchText: false };
  if (kind === 'value') return { ...scan, list, sought: [first], finds: 'value' };
  if (kind === 'all') return { ...scan, list: first, sought: [list], finds: 'value' };
  if (kind !== 'test' && kind !== 'filter') return undefined;
  const isShorthand = first.type === 'ObjectExpression' || first.type === 'ArrayExpression' || second !== undefined;
  const sought = isShorthand ? others : soughtByPredicate(first, !/^(?:every|all)$/.test(calledName(node) ?? ''));
  return { ...scan, list, sought, finds: kind === 'filter' ? 'all' : 'first' };
}

/** Whether the result replaces the array, as in `items = items.filter(item => item !== gone)`. */
export function isRemoval({ node, list }: Pick<Scan, 'node' | 'list'>): boolean {
  const parent = consumerOf(node);
  return parent.type === 'AssignmentExpression' && isSame(parent.left, list);
}

function byMethod({ call: node, name, receiver: list, args }: MethodCall): Scan | undefined {
  const [argument, from] = args;
  if (!argument || argument.type === 'SpreadElement') return undefined;
  const scan = { node, list, maySearchText: BY_VALUE.has(name) };
  // A search that resumes where the last one stopped is linear in all.
  if (BY_VALUE.has(name)) return from ? undefined : { ...scan, sought: [argument], finds: 'value' };
  if (name === 'has' || name === 'get') {
    const table = resolved(list);
    const isMadeHere = table.type === 'NewExpression' && functionAround(table) === functionAround(node);
    return isMadeHere && isOnlyLookedIn(list) ? { ...scan, sought: [argument], finds: 'value' } : undefined;
  }
  if (name === 'map') return { ...scan, sought: soughtByUpdate(argument), finds: 'first' };
  if (name === 'forEach')
    return isFunction(argument)
      ? { ...scan, sought: soughtByStatements(argument.body, argument), finds: 'all' }
      : undefined;
  const sought = soughtByPredicate(argument, name !== 'every' && !(name === 'filter' && isRemoval(scan)));
  return BY_TEST.has(name) ? { ...scan, sought, finds: name === 'filter' ? 'all' : 'first' } : undefined;
}

function isOnlyLookedIn(table: Node): boolean {
  const variable = variableOf(table);
  return !variable || readsOf(variable).every(read => /^(?:has|get)$/.test(methodOn(read)?.name ?? ''));
}

export const scanAt = memo((node: Call | Loop): Scan | undefined => {
  const method = methodCall(node);
  const scan = isLoop(node)
    ? scanByLoop(node)
    : (byLibrary(node) ?? (method && METHODS.has(method.name) ? byMethod(method) : undefined));
  return scan?.sought.length ? scan : undefined;
});

function isSpelledAsScan(node: Call | Loop): boolean {
  if (isLoop(node))
    return statementsOf(node.body).find(({ type }) => type !== 'VariableDeclaration')?.type === 'IfStatement';
  const [first] = node.arguments;
  if (!first || first.type === 'Literal') return false;
  const name = calledName(node);
  if (name === 'map') return isRemoval({ node, list: methodCall(node)?.receiver ?? node });
  return (
    name !== 'forEach' || (isFunction(first) && statementsOf(first.body).some(({ type }) => type === 'IfStatement'))
  );
}

/** The lookups in a Set or Map that is made from something, on the spot or in a constant. */
function lookupsIn(copy: Node): Call[] {
  const parent = consumerOf(copy);
  const variable =
    copy.type === 'NewExpression' && parent.type === 'VariableDeclarator' ? variableOf(parent.id) : undefined;
  const method = copy.type === 'NewExpression' ? methodOn((variable && readsOf(variable)[0]) ?? copy) : undefined;
  return method?.name === 'has' || method?.name === 'get' ? [method.call] : [];
}

/** What may be a scan by its spelling, in source order. */
export const possibleScans = memo((file: File): (Call | Loop)[] => {
  const { loops, copies } = surveyOf(file);
  const names = new Set([...ARRAY_METHODS, ...(mayUseLibrarySearches(file) ? LIBRARY_SEARCHES : [])]);
  return [...callsNamed(file, names), ...loops, ...copies.flatMap(lookupsIn)].filter(isSpelledAsScan).sort(byPosition);
});

/** Whether a scan is a lookup in a Set or Map, which costs only what making that did. */
export function isLookup({ node }: Scan): boolean {
  return /^(?:has|get)$/.test(methodCall(node)?.name ?? '');
}
