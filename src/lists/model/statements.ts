// What a statement does in a trial.
import type { Node, Of } from '../../syntax/ast.ts';
import { evaluate, operate } from './expressions.ts';
import { bindPattern } from './machine.ts';
import { iterate } from './objects.ts';
import { isTruthy, STUCK, THREW, type Environment, type Run, type Value } from './values.ts';

export type Completion = { type: 'break' | 'continue' } | { type: 'return'; value: Value } | undefined;

/** A loop that goes round this often on a list of a few cells has missed its end. */
const MOST_ITERATIONS = 50;

function executeAll(run: Run, statements: readonly Node[], environment: Environment): Completion {
  for (const statement of statements) {
    const completion = execute(run, statement, environment);
    if (completion) return completion;
  }
  return undefined;
}

function executeSwitch(run: Run, { discriminant, cases }: Of<'SwitchStatement'>, environment: Environment): Completion {
  const subject = evaluate(run, discriminant, environment);
  const matching = cases.findIndex(
    ({ test }) => test && isTruthy(run, operate(run, '===', subject, evaluate(run, test, environment))),
  );
  const first = matching >= 0 ? matching : cases.findIndex(({ test }) => !test);
  const statements = first < 0 ? [] : cases.slice(first).flatMap(({ consequent }) => consequent);
  const completion = executeAll(run, statements, environment);
  return completion?.type === 'break' ? undefined : completion;
}

export function execute(run: Run, node: Node, environment: Environment): Completion {
  if (--run.fuel < 0) throw STUCK;
  const holds = (test: Node | null) => !test || isTruthy(run, evaluate(run, test, environment));
  const repeat = (body: Node, goesOn: (iteration: number) => boolean): Completion => {
    for (let iteration = 0; goesOn(iteration); iteration++) {
      if (iteration >= MOST_ITERATIONS) throw STUCK;
      const completion = execute(run, body, environment);
      if (completion?.type === 'break') break;
      if (completion?.type === 'return') return completion;
    }
    return undefined;
  };
  switch (node.type) {
    case 'BlockStatement':
      return executeAll(run, node.body, environment);
    case 'VariableDeclaration':
      for (const { id, init } of node.declarations)
        bindPattern(run, id, init ? evaluate(run, init, environment) : undefined, environment, true);
      return undefined;
    case 'IfStatement': {
      const branch = holds(node.test) ? node.consequent : node.alternate;
      return branch ? execute(run, branch, environment) : undefined;
    }
    case 'WhileStatement':
      return repeat(node.body, () => holds(node.test));
    case 'DoWhileStatement':
      return repeat(node.body, iteration => iteration === 0 || holds(node.test));
    case 'ForStatement':
      return repeat(node.body, iteration => {
        const step = iteration === 0 ? node.init : node.update;
        if (step) execute(run, step, environment);
        return holds(node.test);
      });
    case 'ForOfStatement': {
      const values = iterate(run, evaluate(run, node.right, environment));
      const target = node.left.type === 'VariableDeclaration' ? node.left.declarations[0].id : node.left;
      return repeat(node.body, iteration => {
        if (iteration < values.length) bindPattern(run, target, values[iteration], environment, true);
        return iteration < values.length;
      });
    }
    case 'SwitchStatement':
      return executeSwitch(run, node, environment);
    case 'ReturnStatement':
      return { type: 'return', value: node.argument ? evaluate(run, node.argument, environment) : undefined };
    case 'BreakStatement':
    case 'ContinueStatement':
      if (node.label) throw STUCK;
      return { type: node.type === 'BreakStatement' ? 'break' : 'continue' };
    case 'ThrowStatement':
      throw THREW;
    case 'FunctionDeclaration':
    case 'EmptyStatement':
      return undefined;
    default:
      if (node.type !== 'ExpressionStatement' && node.type.endsWith('Statement')) throw STUCK;
      evaluate(run, node.type === 'ExpressionStatement' ? node.expression : node, environment);
      return undefined;
  }
}
