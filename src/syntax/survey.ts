// The few kinds of node that any rule starts from, gathered once for all the rules.
// The listeners run for much of every file, so they compare names and nothing more.
import type { TSESLint } from '@typescript-eslint/utils';
import {
  calledName,
  consumerOf,
  isFunction,
  isNamed,
  numberOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Loop,
  type Node,
  type Of,
} from './ast.ts';
import type { File } from './file.ts';
import { nameOfCallTaking, writtenName } from './function-names.ts';
import { descendants, functionAround, loopOrFunctionAround } from './tree.ts';

/** Calls and assignments are in source order, outer nodes first. */
class Survey {
  readonly calls: Call[] = [];
  /** The calls that stand in a loop, or in a function that is an argument. */
  readonly innerCalls: Call[] = [];
  readonly callsByName = new Map<string, Call[]>();
  /** The calls that have the name of the function that makes them. */
  readonly selfCalls: Call[] = [];
  /** The calls that have the name of a function further out, as in a callback or a curried function. */
  readonly nestedSelfCalls: Call[] = [];
  /** The calls with an argument that is spelled as the rest of a list usually is. */
  readonly restCalls: Call[] = [];
  /** The getters and generator methods of classes. */
  readonly implicitMethods: Of<'MethodDefinition'>[] = [];
  /** The array and object literals with a spread in them, and the Sets and Maps that are made from something. */
  readonly copies: Node[] = [];
  /** The names that follow a `new`. */
  readonly constructed = new Set<string>();
  readonly loops: Loop[] = [];
  readonly restPatterns: Node[] = [];
  readonly assignments: Of<'AssignmentExpression'>[] = [];
  private caller: FunctionNode | undefined;
  private callerName: string | undefined;
  private outerNames: (string | undefined)[] = [];

  noteCall(call: Call): void {
    this.calls.push(call);
    const around = loopOrFunctionAround(call);
    if (around && (!isFunction(around) || consumerOf(around).type === 'CallExpression')) this.innerCalls.push(call);
    const name = calledName(call);
    if (name === undefined) return;
    const alike = this.callsByName.get(name);
    if (alike) alike.push(call);
    else this.callsByName.set(name, [call]);
    const caller = !around || isFunction(around) ? around : functionAround(around);
    if (!caller) return;
    if (caller !== this.caller) {
      this.caller = caller;
      this.callerName = writtenName(caller);
      this.outerNames = [nameOfCallTaking(caller)];
      for (let outer = functionAround(caller); outer; outer = functionAround(outer))
        this.outerNames.push(writtenName(outer), outer.id?.name, nameOfCallTaking(outer));
    }
    if (name === this.callerName || name === caller.id?.name) this.selfCalls.push(call);
    else if (this.outerNames.includes(name)) this.nestedSelfCalls.push(call);
    if (
      name !== this.callerName &&
      name !== caller.id?.name &&
      this.callerName !== undefined &&
      call.arguments.some(looksLikeRest)
    )
      this.restCalls.push(call);
  }
}

function looksLikeRest(argument: Node): boolean {
  const node = unwrap(argument);
  if (node.type === 'CallExpression') {
    const name = calledName(node);
    return name === 'slice'
      ? node.arguments.length === 1 && numberOf(node.arguments[0]) === 1
      : /^(?:tail|unsafeTail|cdr|rest|getNext)$/.test(name ?? '');
  }
  const word = node.type === 'MemberExpression' ? node.property : node;
  const name = word.type === 'Identifier' ? word.name : undefined;
  return name === 'next' || name === 'tail' || name === 'rest' || name === 'cdr';
}

const listenersFor = (nodes: Survey): TSESLint.RuleListener => ({
  CallExpression(node) {
    nodes.noteCall(node);
  },
  AssignmentExpression(node) {
    nodes.assignments.push(node);
  },
  NewExpression(node) {
    if (node.callee.type === 'Identifier') nodes.constructed.add(node.callee.name);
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
  ForStatement: node => void nodes.loops.push(node),
  ForInStatement: node => void nodes.loops.push(node),
  ForOfStatement: node => void nodes.loops.push(node),
  WhileStatement: node => void nodes.loops.push(node),
  DoWhileStatement: node => void nodes.loops.push(node),
  RestElement({ parent }) {
    if (parent.type === 'ArrayPattern') nodes.restPatterns.push(parent);
  },
});

const surveys = new WeakMap<File, Survey>();

/** The listeners with which the host's own walk fills the survey of the linted file. */
export function beginSurvey(file: File): TSESLint.RuleListener {
  const survey = new Survey();
  surveys.set(file, survey);
  return listenersFor(survey);
}

/** That of the linted file is complete once the host has walked it. Any other file is walked here. */
export function surveyOf(file: File): Survey {
  if (!surveys.has(file)) {
    const listeners = beginSurvey(file) as Record<string, ((node: Node) => void) | undefined>;
    for (const node of descendants(file.ast)) listeners[node.type]?.(node);
  }
  return surveys.get(file)!;
}
