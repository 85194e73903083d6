// A way of doing, in a loop, the work that recursion leaves waiting on the stack.
import { areNone, isPure, isUnaffected, mayThrow } from '../../flow/effects.ts';
import { annotationOf, consumerOf, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { nameOfFunction, readsOf, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, contains, functionAround } from '../../syntax/tree.ts';
import type { Frame, Step } from './steps.ts';
import { Turn } from './turn.ts';

export type Exit = Step & { kind: 'exit' };

export interface Strategy {
  setUp: string[];
  defer(frame: Frame): string[];
  /** Whether exits leave the loop for `finish`, rather than return. */
  breaks?: boolean;
  /** The statements for an exit. `isSole` says that it is the only one, and comes straight after the loop. */
  exit(exit: Exit, isSole: boolean): string[];
  /** The statements before and after the loop that depend on whether there was a sole exit. */
  finish?(hasSoleExit: boolean): { before: string[]; after: string[] };
}

export function exitText({ edit, substitutes }: Turn, { value }: Exit, minimum?: number): string | undefined {
  return typeof value === 'object' ? edit.operand(value, minimum, substitutes) : value;
}

/** With nothing left waiting, each exit simply returns. */
export function returnDirectly(turn: Turn): Strategy {
  return {
    setUp: [],
    defer: () => [],
    exit: exit => [turn.edit.statement(exit.value === undefined ? 'return' : `return ${exitText(turn, exit)}`)],
  };
}

/** A frame as one expression. `const rest = f(…); return rest + x;` counts, with `rest` as its hole. */
export function asExpression({
  code,
  hole,
}: Frame): { expression: Node; hole: Node; isLate: (operand: Node) => boolean } | undefined {
  if (!Array.isArray(code)) return { expression: code, hole, isLate: operand => operand.range[0] > hole.range[0] };
  const [, last, extra] = code;
  const declarator = consumerOf(hole);
  const variable = declarator.type === 'VariableDeclarator' ? variableOf(declarator.id) : undefined;
  const [read, another] = variable ? readsOf(variable) : [];
  if (
    last?.type !== 'ReturnStatement' ||
    !last.argument ||
    extra ||
    !read ||
    another ||
    !contains(last, read) ||
    functionAround(read) !== functionAround(last)
  )
    return undefined;
  return ancestorsBelow(read, last).some(({ type }) => type === 'ConditionalExpression' || type === 'LogicalExpression')
    ? undefined
    : { expression: last.argument, hole: read, isLate: () => true };
}

/** Whether an operand that was evaluated on the way back can be evaluated on the way down. */
export function canComeEarly({ effects }: Turn, operand: Node): boolean {
  return isPure(operand) && isUnaffected(operand, effects) && (areNone(effects) || !mayThrow(operand));
}

/** The return type that the code states, on the function or on the variable that holds it. */
export function statedResultOf(fn: FunctionNode): Node | undefined {
  const binding = nameOfFunction(fn)?.identifiers[0];
  const type = binding && annotationOf(binding);
  const isPlain = type?.type === 'TSFunctionType' && !type.typeParameters;
  return (fn.returnType ?? (isPlain ? type.returnType : undefined))?.typeAnnotation;
}

/** Whether the function has its return type from a variable's annotation, in a form that cannot be repeated. */
export function hasUnnamedResult(fn: FunctionNode): boolean {
  return !statedResultOf(fn) && annotationOf(nameOfFunction(fn)?.identifiers[0] ?? fn) !== undefined;
}
