// Where parentheses are needed.
import type { Node } from '../syntax/ast.ts';

export const Precedence = {
  sequence: 0,
  assignment: 1,
  conditional: 2,
  or: 3,
  and: 4,
  equality: 8,
  sum: 11,
  unary: 14,
  member: 17,
  statement: 18,
} as const;

const OPERATORS = [
  '|| ??',
  '&&',
  '|',
  '^',
  '&',
  '== != === !==',
  '< <= > >= in instanceof',
  '<< >> >>>',
  '+ -',
  '* / %',
  '**',
];
const RELATIONAL = 9;

export function precedenceOfOperator(operator: string): number {
  const level = OPERATORS.findIndex(each => each.split(' ').includes(operator));
  return level < 0 ? RELATIONAL : Precedence.or + level;
}

export function precedenceOf(node: Node): number {
  switch (node.type) {
    case 'SequenceExpression':
      return Precedence.sequence;
    case 'AssignmentExpression':
    case 'ArrowFunctionExpression':
    case 'YieldExpression':
      return Precedence.assignment;
    case 'BlockStatement':
      return Precedence.statement;
    case 'ConditionalExpression':
    case 'TSConditionalType':
    case 'TSFunctionType':
    case 'TSUnionType':
    case 'TSIntersectionType':
    case 'TSTypeOperator':
      return Precedence.conditional;
    case 'LogicalExpression':
    case 'BinaryExpression':
      return precedenceOfOperator(node.operator);
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return RELATIONAL;
    case 'UnaryExpression':
    case 'UpdateExpression':
    case 'AwaitExpression':
    case 'TSTypeAssertion':
      return Precedence.unary;
    case 'ChainExpression':
      // What follows an optional chain would become part of it.
      return Precedence.member - 1;
    case 'NewExpression':
      return node.range[1] === node.callee.range[1] ? Precedence.unary : Precedence.member;
    default:
      return Precedence.member;
  }
}

/** The lowest precedence that can stand in the place of `node` without parentheses. */
export function precedenceAt(node: Node): number {
  const { parent } = node;
  switch (parent?.type) {
    case 'MemberExpression':
      return parent.object === node ? Precedence.member : Precedence.sequence;
    case 'CallExpression':
    case 'NewExpression':
      return parent.callee === node ? Precedence.member : Precedence.assignment;
    case 'TSNonNullExpression':
    case 'TaggedTemplateExpression':
    case 'ClassDeclaration':
    case 'ClassExpression':
      return Precedence.member;
    case 'ChainExpression':
      return precedenceAt(parent);
    case 'UnaryExpression':
    case 'AwaitExpression':
    case 'TSTypeAssertion':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return Precedence.unary;
    case 'LogicalExpression':
      // `??` cannot be mixed with `||` or `&&`.
      return parent.operator === '??' ? Precedence.and + 1 : precedenceOf(parent);
    case 'BinaryExpression':
      if (parent.operator === '**') return Precedence.member;
      return precedenceOf(parent) + (parent.right === node ? 1 : 0);
    case 'ConditionalExpression':
      return parent.test === node ? Precedence.or : Precedence.assignment;
    default:
      return Precedence.assignment;
  }
}
