// The few kinds of node that any rule starts from, gathered once for all the rules.
import type { TSESLint } from '@typescript-eslint/utils';
import { calledName, type Call, type FunctionNode, type Of } from './ast.ts';
import { linted, type Linted } from './file.ts';

/** Each list is in source order, outer nodes first. */
export interface Survey {
  calls: Call[];
  callsByName: Map<string, Call[]>;
  functions: FunctionNode[];
  constructions: Of<'NewExpression'>[];
  spreads: Of<'SpreadElement'>[];
  rests: Of<'RestElement'>[];
  assignments: Of<'AssignmentExpression'>[];
}

let surveyed: { of: Linted; nodes: Survey } | undefined;

/** The listeners that fill the survey. Only the first rule to ask for a file gets any. */
export function beginSurvey(): TSESLint.RuleListener {
  if (surveyed?.of === linted()) return {};
  const nodes: Survey = {
    calls: [],
    callsByName: new Map(),
    functions: [],
    constructions: [],
    spreads: [],
    rests: [],
    assignments: [],
  };
  surveyed = { of: linted(), nodes };
  const noteFunction = (node: FunctionNode) => nodes.functions.push(node);
  return {
    CallExpression(node) {
      nodes.calls.push(node);
      const name = calledName(node);
      const alike = name === undefined ? [] : nodes.callsByName.get(name);
      if (alike) alike.push(node);
      else nodes.callsByName.set(name!, [node]);
    },
    NewExpression: node => nodes.constructions.push(node),
    SpreadElement: node => nodes.spreads.push(node),
    RestElement: node => nodes.rests.push(node),
    AssignmentExpression: node => nodes.assignments.push(node),
    FunctionDeclaration: noteFunction,
    FunctionExpression: noteFunction,
    ArrowFunctionExpression: noteFunction,
  };
}

/** Complete once the host has walked the whole file. */
export function survey(): Survey {
  return surveyed!.nodes;
}
