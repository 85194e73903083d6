// Whether what is searched is an array that may be long, for the purpose of a report. A fix needs its shape.
import { importedNode } from '../../project/exports.ts';
import { importOf } from '../../project/imports.ts';
import {
  calledName,
  consumerOf,
  isFunction,
  keyName,
  methodCall,
  methodOn,
  statementsOf,
  unwrap,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { deeper, memo } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { constantOf, homeOf, readsOf, resolved, rootOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { descendants, functionAround } from '../../syntax/tree.ts';
import { ARRAY_ONLY, STRING_ONLY } from '../../values/built-ins.ts';
import { looksLikeArray } from '../../values/evidence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, isEnumerated, present } from '../../values/shape.ts';
import { NAME_OF_TEXT, usageOf } from '../../values/usage.ts';
import { isBounded } from '../data-size.ts';
import type { Repetition } from '../repetition.ts';
import { isSizeChecked, isTrimmed } from '../size-limits.ts';
import { isShort, LARGEST_CAP, sizeOf } from '../sizes.ts';
import { mentionsIn } from '../stability.ts';
import { originalOf, rebuiltFrom } from './inputs.ts';
import type { Scan } from './scans.ts';
import { selfCallsOf } from './self-calls.ts';

const LIST_NAME =
  /(?:[^su]s|List|Array|Arr|Queue|Stack|[cC]hildren|^(?:(?:white|black|allow|deny|block)?list|arr(?:ay)?|queue|seen|visited|selected|existing|excluded?|included?|ignored?|allowed|used|known|order|selection))\d?$/;
/** What people call one side of a difference or an intersection. A string is more often named after what it says. */
const OPERAND_NAME =
  /^\w?\d?$|(?:ed|[sS]et|[a-z][A-Z\d]|[a-z]sTo[A-Z]\w+)$|^(?:original|other|all|self|left|right|first|second|old|prev|next|current|before|after|target|keep|remove|skip|only|omit|pick|allow|deny)$/;
const TEXT_NAME =
  /(?:contents|chars|characters|letters|digits|vowels|(?:^|^re|regexp?|pattern)_?flags|alias|css|js|^ts|details|comments)$/i;

const usesOf = memo((variable: Variable) => [
  ...new Set(readsOf(variable).flatMap(read => methodOn(read)?.name ?? [])),
]);

/** The methods that the file calls on a field of some name, whoever holds it. */
function methodsOnField(field: Node): string[] {
  return [...(methodsByField(fileOf(field)).get(keyName(field)) ?? [])];
}

const methodsByField = memo((file: File) => {
  const methods = new Map<string | undefined, Set<string>>();
  for (const method of [...ARRAY_ONLY, ...STRING_ONLY, ...SHRINKERS, 'add', 'delete']) {
    const fields = callsNamed(file, [method]).map(call => keyName(unwrap(methodCall(call)?.receiver ?? call)));
    for (const field of fields) methods.set(field, (methods.get(field) ?? new Set<string>()).add(method));
  }
  return methods;
});

const SHRINKERS = ['pop', 'shift'];

function methodsCalledOn(value: Node): string[] {
  const [variable, node] = [variableOf(value), unwrap(value)];
  if (variable) return usesOf(variable);
  if (keyName(node) !== undefined) return methodsOnField(node);
  // A bucket has no name, and goes by its spelling.
  const fn = /^(?:Member|Call)Expression$/.test(node.type) && functionAround(node);
  return (fn ? mentionsIn(node, fn.body) : []).flatMap(mention => methodOn(mention)?.name ?? []);
}

function nameOf(value: Node): string {
  const node = unwrap(value);
  const name =
    node.type === 'CallExpression' ? calledName(node) : node.type === 'Identifier' ? node.name : keyName(node);
  return name?.replace(/^[#_]+/, '') ?? '';
}

/** Whether a value that takes `includes` is an array rather than a string, by its shape, its other uses or its name. */
export function isArrayRatherThanText(value: Node): boolean {
  const shape = present(shapeOf(value));
  if (!is(shape, 'unknown')) return looksLikeArray(value, 'includes');
  const made = resolved(value);
  if (made.type === 'LogicalExpression' && unwrap(made.right).type === 'ArrayExpression') return true;
  const maker = methodCall(made);
  if (maker && /^(?:slice|concat)$/.test(maker.name)) return deeper(false, () => isArrayRatherThanText(maker.receiver));
  if (rebuiltFrom(made)) return true;
  const methods = methodsCalledOn(value);
  if (methods.some(method => STRING_ONLY.has(method))) return false;
  if (methods.some(method => ARRAY_ONLY.has(method))) return true;
  return LIST_NAME.test(nameOf(value)) && !TEXT_NAME.test(nameOf(value));
}

/** Whether a read of an array makes a copy that is one element longer. */
function isExtended(read: Node): boolean {
  const parent = consumerOf(read);
  if (parent.type !== 'SpreadElement') return methodOn(read)?.name === 'concat';
  return (
    parent.parent.type === 'ArrayExpression' && parent.parent.elements.some(each => each?.type !== 'SpreadElement')
  );
}

/** Whether a value is a parameter that its function copies with one more element. */
export function isCopiedLonger(value: Node): boolean {
  const variable = variableOf(originalOf(resolved(value)));
  return variable?.defs[0]?.type === 'Parameter' && readsOf(variable).some(isExtended);
}

/** Whether a value is pushed to and popped, or handed on with one more element, as the path of a walk is. */
export function isStack(value: Node): boolean {
  const variable = variableOf(originalOf(resolved(value)));
  const isPathOfWalk = isCopiedLonger(value) && selfCallsOf(homeOf(variable!) as FunctionNode).length > 0;
  const methods = methodsCalledOn(value);
  return isPathOfWalk || methods.includes('pop') || (methods.includes('add') && methods.includes('delete'));
}

export function isPushedTo(value: Node): boolean {
  return methodsCalledOn(value).includes('push');
}

/** A constant that another module works out as it loads does not grow with the data. */
function isImportedTable(value: Node): boolean {
  const name = value.type === 'Identifier' && importOf(value) && !isPushedTo(value) ? importedNode(value) : undefined;
  const made = name && constantOf(name);
  return made !== undefined && methodCall(unwrap(made)) !== undefined && !isPushedTo(name!);
}

/** Nor does what this module lists from an imported table as it loads. */
function isListedOnLoad(value: Node): boolean {
  const method = methodCall(value);
  if (!method || functionAround(value) || !/^(?:keys|values|entries|concat)$/.test(method.name)) return false;
  return importOf(rootOf(method.receiver)) !== undefined && method.args.every(isShort);
}

const isHandedOn = memo((variable: Variable) =>
  readsOf(variable).some(read => consumerOf(read).type === 'CallExpression'),
);

/** A function's own arguments, or an array literal that gets a few pushes and is handed to nobody. */
function isFilledInSight(value: Node): boolean {
  const variable = variableOf(value);
  const holder = variable?.identifiers[0]?.parent;
  if (holder?.type === 'RestElement') return isFunction(holder.parent);

  return (
    variable !== undefined && resolved(value).type === 'ArrayExpression' && !isHandedOn(variable) && isBounded(value)
  );
}

/** A name in capitals is a fixed table, wherever it is written out. */
function isFixed(value: Node): boolean {
  const isConstant = /^[A-Z][A-Z\d_]+$/.test(nameOf(value)) && !isPushedTo(value) && !constantOf(value);
  return isConstant || isShort(value) || isImportedTable(value) || isListedOnLoad(value) || isFilledInSight(value);
}

export function mayBeLong(collection: Node): boolean {
  const seen = new Set([unwrap(collection)]);
  for (const node of seen) {
    if (isFixed(node) || is(present(shapeOf(node)), 'string')) return false;
    const isOneOfSeveral =
      (node.type === 'ArrayExpression' && node.elements.length > 1) || methodCall(node)?.name === 'concat';
    const source = constantOf(node) ?? (isOneOfSeveral ? undefined : rebuiltFrom(node));
    if (source && !isPushedTo(node)) seen.add(unwrap(source));
  }
  return true;
}

/** The `if` statements at the top of a function's body that return a lookup by key. */
const earlyLookupsIn = memo((body: Node) =>
  statementsOf(body).flatMap(statement => {
    if (statement.type !== 'IfStatement') return [];
    const [exit] = statementsOf(statement.consequent);
    const lookup = exit?.type === 'ReturnStatement' && exit.argument ? methodCall(unwrap(exit.argument)) : undefined;
    return lookup?.args[0] && /^(?:get|has)$/.test(lookup.name) ? [{ statement, lookup }] : [];
  }),
);

/** Whether a function asks an index first, and scans only a collection that is too short to have been given one. */
function isFallback({ node, sought }: Scan): boolean {
  const body = functionAround(node)?.body;
  return (body ? earlyLookupsIn(body) : []).some(({ statement, lookup }) => {
    if (statement.range[1] > node.range[0]) return false;
    // A cache is asked whether it has this one key. An index is asked whether it exists.
    const tested = descendants(statement.test);
    const isSought = (part: Node) => sought.some(value => isSame(value, part));
    return isSought(lookup.args[0]!) && tested.some(part => isSame(part, lookup.receiver)) && !tested.some(isSought);
  });
}

/** Whether a scan reads a built-in collection from end to end. `list` is what is known to be given for it. */
export function isCostly(scan: Scan, list = scan.list): boolean {
  const shape = present(shapeOf(list));
  if (
    !mayBeLong(list) ||
    (shape.length > 0 && shape.every(({ kind }) => kind === 'object') && methodCall(scan.node)?.receiver === scan.list)
  )
    return false;
  // `A.filter(test)` is a module's function.
  if (variableOf(list)?.defs[0]?.node.type === 'ImportNamespaceSpecifier') return false;
  if (isSizeChecked(scan.node, scan.list) || isTrimmed(scan.list) || isFallback(scan)) return false;
  // What was pushed last is found at once from the end.
  if (/^(?:lastIndexOf|findLast)/.test(methodCall(scan.node)?.name ?? '') && isPushedTo(list)) return false;
  // An array that collects distinct members of a small set stays small.
  if (scan.finds === 'value' && scan.sought.every(value => isEnumerated(shapeOf(value)))) return false;
  return !scan.maySearchText || isArrayRatherThanText(list) || isUsedAsSet(scan, list);
}

/** Whether a value of which nothing is known is asked for an id, or for the element that a `filter` or `every` tests. */
function isUsedAsSet({ node, sought: [value] }: Scan, list: Node): boolean {
  if (!is(present(shapeOf(list)), 'unknown') || mayBeText(list)) return false;
  const fn = functionAround(node);
  const isElement = fn?.params[0] !== undefined && isSame(fn.params[0], rootOf(value!));
  const isTested = isElement && /^(?:filter|every)$/.test(methodCall(consumerOf(fn))?.name ?? '');
  const other = sequenceHolding(value!);
  const isOfOtherOperand = other !== undefined && OPERAND_NAME.test(nameOf(other)) && !mayBeText(other);
  return /(?:^id|Id|ID)$/.test(nameOf(value!)) || (OPERAND_NAME.test(nameOf(list)) && (isTested || isOfOtherOperand));
}

/** `items`, for `items[i]` and for the variable of a `for…of` over it. */
function sequenceHolding(element: Node): Node | undefined {
  const loop = variableOf(element)?.defs[0]?.parent?.parent;
  const list =
    loop?.type === 'ForOfStatement'
      ? loop.right
      : element.type === 'MemberExpression' && element.computed && element.object;
  return list && list.type === 'Identifier' ? list : undefined;
}

function mayBeText(value: Node): boolean {
  const name = nameOf(value);
  return (
    /^(?:to(?:Locale)?(?:Lower|Upper)Case|trim\w*|replace\w*|substr\w*|join|toString)$/.test(
      methodCall(resolved(value))?.name ?? '',
    ) ||
    NAME_OF_TEXT.test(name) ||
    TEXT_NAME.test(name) ||
    usageOf(value).asText ||
    methodsCalledOn(value).some(method => STRING_ONLY.has(method))
  );
}

/** Whether a loop goes through a list that the source keeps short, however that is put together. */
export function isOverFew({ node, callbackLoop }: Repetition): boolean {
  const source = node.type === 'ForOfStatement' ? node.right : callbackLoop?.source;
  if (!source || is(shapeOf(source), 'string')) return false;
  return !mayBeLong(source) || (methodCall(resolved(source))?.name === 'slice' && sizeOf(source) <= LARGEST_CAP);
}
