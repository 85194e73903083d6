// The links that a function follows, by a loop, by recursion or through another function.
import type ts from 'typescript';
import { declarationsAt, hasBody } from '../../project/other-files.ts';
import { callOf, isLoop, keyName, methodCall, unwrap, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { fieldWriteAt } from '../../syntax/fields.ts';
import { textOf } from '../../syntax/file.ts';
import { memo, memoRecursive } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import { variableOf } from '../../syntax/scope.ts';
import { closest, contains, descendants, resultsOf } from '../../syntax/tree.ts';
import { calleeOf, classesOf, functionOf, ITERATOR, methodsOf } from '../../values/definitions.ts';
import { groupedFunctionOf } from '../../values/namespaces.ts';
import { isChainLink, linkReadAt, type LinkRead } from '../links.ts';

function localFunction(callee: Node): FunctionNode | undefined {
  return variableOf(callee)?.defs[0]?.type === 'ImportBinding' ? undefined : functionOf(callee);
}

function ownSteps(fn: FunctionNode, node: Node): LinkRead[] {
  if (node.type === 'AssignmentExpression' && node.left.type === 'Identifier') {
    const loop = closest(node, isLoop);
    const read = loop && contains(fn, loop) ? linkReadAt(node.right) : undefined;
    return read && isSame(read.object, node.left) && isChainLink(read, true) ? [read] : [];
  }
  const name = keyName(fn.parent);
  const method = methodCall(node);
  const callee =
    node.type === 'CallExpression' && !method && node.arguments.length > 0 ? localFunction(node.callee) : undefined;
  let operands: Node[] = [];
  if (node.type === 'CallExpression' && callee && contains(callee, node)) operands = node.arguments;
  else if (method && method.name === name) operands = [method.receiver, ...method.args];
  else if (node.type === 'MemberExpression' && name !== undefined && keyName(node) === name) operands = [node.object];
  return operands.flatMap(operand => linkReadAt(operand) ?? []).filter(read => isChainLink(read, true));
}

/** The functions that a node runs on behalf of the same list. */
function delegatesAt(node: Node): (FunctionNode | undefined)[] {
  if (node.type === 'CallExpression') {
    const callee = unwrap(node.callee);
    const isOnList =
      callee.type !== 'MemberExpression' ||
      /^(?:ThisExpression|Super|MemberExpression)$/.test(callee.object.type) ||
      variableOf(callee.object)?.defs[0]?.type === 'ImportBinding';
    return [isOnList ? calleeOf(callee) : groupedFunctionOf(callee)];
  }
  if (node.type !== 'ThisExpression') return [];
  const { parent } = node;
  const name = parent.type !== 'MemberExpression' ? ITERATOR : callOf(parent) ? undefined : keyName(parent);
  return classesOf(node).map(declaration => methodsOf(declaration).get(name ?? '')?.fn);
}

/** In characters. A function that does much besides walking, or besides calling a walker, is no plain operation. */
const LONGEST_OPERATION = 2000;
const LONGEST_DELEGATION = 400;
const MOST_NODES = 200;
const STEPS = new Set<string>(['AssignmentExpression', 'CallExpression', 'MemberExpression']);

export function isBrief({ range }: FunctionNode): boolean {
  return range[1] - range[0] <= LONGEST_DELEGATION;
}

/** An operation takes a list and at most one thing more, besides an accumulator or a default. */
const MOST_PARAMETERS = 3;

export function mayBeOperation({ range, params }: FunctionNode): boolean {
  return range[1] - range[0] <= LONGEST_OPERATION && params.length <= MOST_PARAMETERS;
}

export const linksWalkedBy: (fn: FunctionNode) => LinkRead[] = memoRecursive<FunctionNode, LinkRead[]>([], fn => {
  if (fn.range[1] - fn.range[0] > LONGEST_OPERATION) return [];
  const nodes = descendants(fn.body);
  if (nodes.length > MOST_NODES) return [];
  const own = nodes.filter(({ type }) => STEPS.has(type)).flatMap(node => ownSteps(fn, node));
  if (own.length > 0 || !isBrief(fn)) return own;
  return [
    ...new Set(
      nodes
        .filter(({ type }) => type === 'CallExpression' || type === 'ThisExpression')
        .flatMap(delegatesAt)
        .flatMap(other => (other ? linksWalkedBy(other) : [])),
    ),
  ];
});

/** Whether a function, or one that it runs, moves a number. No count or index can do without. */
export const movesNumber: (fn: FunctionNode) => boolean = memoRecursive(false, (fn: FunctionNode) => {
  if (/\+\+|--|[+-]=?\s*1\b|\b1\s*\+|\.length\b|[)\]]\[/.test(textOf(fn.body))) return true;
  return (
    isBrief(fn) &&
    descendants(fn.body)
      .flatMap(delegatesAt)
      .some(other => other && movesNumber(other))
  );
});

/** Whether a walker may make a cell: it returns one, or assigns to a link or leaves that to another function. */
export function addsCell(fn: FunctionNode): boolean {
  const links = linksWalkedBy(fn);
  const isLinking = (node: Node) => {
    const write = fieldWriteAt(node);
    return write !== undefined && links.some(({ name }) => name === write.name);
  };
  return (
    resultsOf(fn).some(Boolean) ||
    links.some(({ object }) => !contains(fn, object)) ||
    descendants(fn.body).some(isLinking)
  );
}

const CURSOR_STEP =
  /\b(?:for|while)\b[^]*?(?:\b([\w$]+)\s*=\s*\(?\1[?!]*\.|=\s*(?:next|tail|rest)\b|\bof this\b)|\.\.\.this\b(?!\.)|from\(this\)/;

/** A cheap test on the compiler's own tree, so that a file is parsed only when a function in it may walk a list. */
export const mayWalkIn = memo((program: ts.Program) =>
  memoRecursive<ts.Node, boolean>(false, declaration => mayWalk(declaration, program)),
);

function mayWalk(declaration: ts.Node, program: ts.Program): boolean {
  const { name, body, initializer } = declaration as {
    name?: ts.Node;
    body?: ts.Node;
    initializer?: { body?: ts.Node };
  };
  const code = body ?? initializer?.body;
  if (!hasBody(declaration) || !name) return false;
  if (!code) return declaration.getText().startsWith('abstract ');
  if (code.end - code.pos > LONGEST_OPERATION) return false;
  const text = code.getText();
  if (CURSOR_STEP.test(text)) return true;
  const own = name.getText().replace(/[^\w]/g, '.');
  if (new RegExp(`\\bthis\\.\\w+[?!]*\\.${own}\\b|\\b${own}\\([^]*?(?:\\w\\.\\w+!?|tail|next|rest)[,)]`).test(text))
    return true;
  if (text.length > LONGEST_DELEGATION) return false;
  const visit = (node: ts.Node): boolean => {
    const {
      expression,
      arguments: args,
      name: member,
    } = node as { expression?: ts.Node; arguments?: unknown; name?: ts.Node };
    const target = args ? expression : member && expression?.getText() === 'this' ? node : undefined;
    const isOnList =
      target !== undefined && /^(?:this\.|super\.|this\.\w+\.|[A-Z]\w*\.)?[#\w$]+$/.test(target.getText());
    return (isOnList && declarationsAt(target, program).some(mayWalkIn(program))) || node.forEachChild(visit) === true;
  };
  return visit(code);
}
