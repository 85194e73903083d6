// The few kinds of node that any rule starts from, gathered once for all the rules.
// The listeners run for much of every file, so they compare names and nothing more.
import type { TSESLint } from '@typescript-eslint/utils';
import { calledName, isNamed, numberOf, unwrap, type Call, type FunctionNode, type Node, type Of } from './ast.ts';
import { linted, type Linted } from './file.ts';
import { writtenName } from './function-names.ts';
import { functionAround } from './tree.ts';

/** Calls and assignments are in source order, outer nodes first. */
export class Survey {
  readonly calls: Call[] = [];
  readonly callsByName = new Map<string, Call[]>();
  /** The calls that have the name of the function that makes them. */
  readonly selfCalls: Call[] = [];
  /** The calls with an argument that is spelled as the rest of a list usually is. */
  readonly restCalls: Call[] = [];
  /** The getters and generator methods of classes. */
  readonly implicitMethods: Of<'MethodDefinition'>[] = [];
  /** The array and object literals with a spread in them, and the Sets and Maps that are made from something. */
  readonly copies: Node[] = [];
  readonly restPatterns: Node[] = [];
  readonly assignments: Of<'AssignmentExpression'>[] = [];
  private caller: FunctionNode | undefined;
  private callerName: string | undefined;

  noteCall(call: Call): void {
    this.calls.push(call);
    const name = calledName(call);
    if (name === undefined) return;
    const alike = this.callsByName.get(name);
    if (alike) alike.push(call);
    else this.callsByName.set(name, [call]);
    const caller = functionAround(call);
    if (!caller) return;
    if (caller !== this.caller) {
      this.caller = caller;
      this.callerName = writtenName(caller);
    }
    if (name === this.callerName || name === caller.id?.name) this.selfCalls.push(call);
    else if (this.callerName !== undefined && call.arguments.some(looksLikeRest)) this.restCalls.push(call);
  }
}

function looksLikeRest(argument: Node): boolean {
  const node = unwrap(argument);
  if (node.type === 'CallExpression') {
    const name = calledName(node);
    return name === 'slice'
      ? node.arguments.length === 1 && numberOf(node.arguments[0]) === 1
      : name === 'tail' || name === 'unsafeTail';
  }
  const word = node.type === 'MemberExpression' ? node.property : node;
  const name = word.type === 'Identifier' ? word.name : undefined;
  return name === 'next' || name === 'tail' || name === 'rest' || name === 'cdr';
}

let surveyed: Linted | undefined;
let nodes = new Survey();

const LISTENERS: TSESLint.RuleListener = {
  CallExpression(node) {
    nodes.noteCall(node);
  },
  AssignmentExpression(node) {
    nodes.assignments.push(node);
  },
  NewExpression(node) {
    if (node.arguments.length > 0 && (isNamed(node.callee, 'Set') || isNamed(node.callee, 'Map')))
      nodes.copies.push(node);
  },
  SpreadElement({ parent }) {
    if ((parent.type === 'ArrayExpression' || parent.type === 'ObjectExpression') && nodes.copies.at(-1) !== parent)
      nodes.copies.push(parent);
  },
  MethodDefinition(node) {
    if (node.kind === 'get' || node.value.generator) nodes.implicitMethods.push(node);
  },
  RestElement({ parent }) {
    if (parent.type === 'ArrayPattern') nodes.restPatterns.push(parent);
  },
};

/** The listeners that fill the survey, in an object of the rule's own. Only the first rule to ask for a file gets any. */
export function beginSurvey(): TSESLint.RuleListener {
  if (surveyed === linted()) return {};
  [surveyed, nodes] = [linted(), new Survey()];
  return { ...LISTENERS };
}

/** Complete once the host has walked the whole file. */
export function survey(): Survey {
  return nodes;
}
