// Whether an expression takes the rest of a list: by a field, a position, an accessor method or a helper function.
import { importOf } from '../../project/imports.ts';
import {
  alternativesOf,
  bindingOf,
  calledName,
  consumerOf,
  isFunction,
  isNullish,
  keyName,
  methodCall,
  parametersOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { fileOf, textOf } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { isReassigned, resolved, variableOf } from '../../syntax/scope.ts';
import { resultsOf } from '../../syntax/tree.ts';
import { helperCallAt } from '../calls.ts';
import { isChainLink, linkReadAt, type LinkRead } from '../links.ts';
import { MATCH_NAMES, REST_NAME } from '../names.ts';
import { definitionsNamed, freeFunctionOf } from './methods.ts';

export interface ListStep {
  /** The cell, or the pattern that takes it apart. */
  from: Node;
  /** The field that leads on. It is unknown behind a helper that cannot be read, or a closure. */
  link: string | undefined;
  /** Where the field is read, for asking about its type. */
  read?: LinkRead;
  /** Whether a name or a type shows that it leads along a list, apart from its being followed again and again. */
  isEvident: boolean;
}

/** The one field of its subject that a helper returns, leaving aside guards that throw or give nothing. */
function fieldReturnedBy(fn: FunctionNode, isSubject: (node: Node) => boolean): LinkRead | undefined {
  const reads = resultsOf(fn)
    .flatMap(result => (result ? alternativesOf(result) : []))
    .filter(result => !isNullish(result) && result.type !== 'CallExpression' && !isSubject(result))
    .map(result =>
      fieldReadAt(result.type === 'LogicalExpression' && result.operator === '&&' ? result.right : result),
    );
  const [first] = reads;
  return reads.every(read => read && read.name === first?.name && isSubject(unwrap(read.object))) ? first : undefined;
}

/** Also the second name of `[first, rest]`. */
function fieldReadAt(expression: Node): LinkRead | undefined {
  const variable = variableOf(expression);
  const binding = variable && !isReassigned(variable) ? variable.identifiers[0] : undefined;
  const pattern = binding?.parent;
  if (pattern?.type !== 'ArrayPattern') return linkReadAt(expression);
  const object = pattern.parent.type === 'VariableDeclarator' ? (pattern.parent.init ?? pattern) : pattern;
  return pattern.elements[1] === binding ? { object, name: '1' } : undefined;
}

function stepByCall(call: Call): ListStep | undefined {
  const method = methodCall(call);
  const from = call.arguments.length === 0 ? method?.receiver : call.arguments.length === 1 && call.arguments[0];
  if (!from) return undefined;
  const name = calledName(call) ?? '';
  const isNamedSo = REST_NAME.test(name);
  const isAccessor = call.arguments.length === 0;
  // Only a name that says so is worth reading another file for.
  const isLocal = !importOf(call.callee) && !method;
  if (!isNamedSo && !isLocal) return undefined;
  const helper = isAccessor ? definitionsNamed(fileOf(call), name)[0]?.fn : freeFunctionOf(call.callee);
  const [parameter] = helper ? parametersOf(helper).map(bindingOf) : [];
  const isSubject = (node: Node) =>
    isAccessor
      ? node.type === 'ThisExpression'
      : node === parameter || (parameter !== undefined && variableOf(node)?.identifiers[0] === parameter);
  const read = helper && fieldReturnedBy(helper, isSubject);
  if (read)
    return isNamedSo || REST_NAME.test(read.name) ? { from, link: read.name, read, isEvident: true } : undefined;
  // An iterator's `next()` gives no iterator, and a helper that slices an array gives no list.
  const isOnArray =
    helperCallAt(call) !== undefined || (helper !== undefined && /\.slice\(|\.\.\./.test(textOf(helper)));
  return isNamedSo && !isOnArray ? { from, link: undefined, isEvident: true } : undefined;
}

/** The second parameter of the handler for a cell, as in `list.match(() => 0, (head, tail) => …)`. */
function stepByMatch(name: Node): ListStep | undefined {
  const definition = variableOf(name)?.defs[0];
  const handler = definition?.type === 'Parameter' ? definition.node : undefined;
  if (!isFunction(handler) || handler.params.length !== 2 || handler.params[1] !== definition?.name) return undefined;
  const holder = consumerOf(handler);
  const isForCell = holder.type !== 'Property' || /cons|pair|cell/i.test(keyName(holder) ?? '');
  const call = holder.type === 'Property' ? consumerOf(holder.parent) : holder;
  if (!isForCell || call.type !== 'CallExpression' || !MATCH_NAMES.includes(calledName(call) ?? '')) return undefined;
  const from = call.arguments.find(isPath) ?? methodCall(call)?.receiver;
  return from && { from, link: undefined, isEvident: true };
}

/** `cursor` is what the step must start from, where that is known. It saves asking for the types of other reads. */
export function stepAt(expression: Node, cursor?: Node): ListStep | undefined {
  const read = fieldReadAt(expression);
  const node = resolved(expression);
  if (!read) return node.type === 'CallExpression' ? stepByCall(node) : stepByMatch(node);
  if (cursor && !isSame(read.object, cursor)) return undefined;
  if (read.name === '' || read.name === '0' || !(read.name === '1' || isChainLink(read, true))) return undefined;
  return { from: read.object, link: read.name, read, isEvident: REST_NAME.test(read.name) || isChainLink(read) };
}
