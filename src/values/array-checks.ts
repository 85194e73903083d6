// What `Array.isArray` shows about a variable, without the type checker.
import { isTypeChecked } from '../project/target.ts';
import { consumerOf, isClass, isFunction, keyName, type Member, type Node } from '../syntax/ast.ts';
import { canComplete } from '../syntax/completion.ts';
import { fileOf } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { isPath, isSame } from '../syntax/same.ts';
import { builtInCalled, homeOf, isReassigned, readsOf, reassignmentsOf, type Variable } from '../syntax/scope.ts';
import {
  ancestorsBelow,
  contains,
  functionAround,
  nodesMentioning,
  precedes,
  statementAround,
} from '../syntax/tree.ts';
import { arrayOf, mayBe, UNKNOWN, type Shape } from './shape.ts';

const arrayChecksOf = memo((variable: Variable) =>
  readsOf(variable)
    .map(consumerOf)
    .filter(call => builtInCalled(call) === 'Array.isArray'),
);

export function isEverChecked(variable: Variable): boolean {
  return !isReassigned(variable) && arrayChecksOf(variable).length > 0;
}

/** Whether every assignment is over before a check, in the one function that holds both the variable and the read. */
function isSettledAt(check: Node, read: Node, variable: Variable): boolean {
  const isAtHome = (node: Node) => functionAround(node) === homeOf(variable);
  return reassignmentsOf(variable).every(
    write => precedes(statementAround(write), check) && isAtHome(write) && isAtHome(read),
  );
}

/** A declared function may run before a check, and TypeScript forgets the check in any closure of a `var` or an import. */
function isRememberedAt(check: Node, read: Node, { defs: [definition] }: Variable): boolean {
  const closures = ancestorsBelow(read, functionAround(check)).filter(node => isFunction(node) || isClass(node));
  const isLasting =
    !isTypeChecked(fileOf(read)) ||
    definition?.type === 'Parameter' ||
    (definition?.type === 'Variable' && definition.parent.kind !== 'var');
  return closures.every(({ type }) => isLasting && type.endsWith('FunctionExpression'));
}

/** Whether a read follows `if (!Array.isArray(value)) return`. */
function followsExit({ parent: negation }: Node, read: Node): boolean {
  if (negation?.type !== 'UnaryExpression' || negation.operator !== '!') return false;
  let test: Node = negation;
  while (test.parent.type === 'LogicalExpression' && test.parent.operator === '||') test = test.parent!;
  const guard = test.parent;
  return (
    guard.type === 'IfStatement' &&
    guard.parent.type === 'BlockStatement' &&
    !canComplete(guard.consequent) &&
    precedes(guard, read) &&
    contains(guard.parent, read)
  );
}

/** Whether a read stands where `Array.isArray` has said yes. */
export function isCheckedToBeArray(read: Node, variable: Variable): boolean {
  return arrayChecksOf(variable).some(check => {
    if (!isSettledAt(check, read, variable) || !isRememberedAt(check, read, variable)) return false;
    if (followsExit(check, read)) return true;
    let test = check;
    for (; test.parent?.type === 'LogicalExpression' && test.parent.operator === '&&'; test = test.parent) {
      if (test.parent.left === test && contains(test.parent.right, read)) return true;
    }
    const { parent } = test;
    return (
      (parent?.type === 'IfStatement' || parent?.type === 'ConditionalExpression') &&
      parent.test === test &&
      contains(parent.consequent, read)
    );
  });
}

/** Whether a field is read as in `Array.isArray(a.b) ? a.b : […]`, where nothing runs in between. */
export function isJustCheckedToBeArray(read: Member): boolean {
  const { parent } = read;
  const check = parent.type === 'ConditionalExpression' && parent.consequent === read ? parent.test : undefined;
  return (
    check?.type === 'CallExpression' &&
    builtInCalled(check) === 'Array.isArray' &&
    isPath(read) &&
    isSame(check.arguments[0] ?? check, read) &&
    nodesMentioning(fileOf(read), `get ${keyName(read)}`).length === 0
  );
}

/** TypeScript takes a read-only array that has passed the check for an `any[]`. */
export function asArray(shape: Shape): Shape {
  const arrays = shape.filter(({ kind }) => kind === 'array');
  if (arrays.some(({ readonly }) => readonly)) return [{ kind: 'array', readonly: true, element: () => UNKNOWN }];
  return arrays.length > 0 && !mayBe(shape) ? arrays : arrayOf(() => UNKNOWN);
}
