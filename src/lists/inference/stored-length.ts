// A class whose length is stored, and whose own emptiness test compares that same length with zero.
import {
  keyName,
  methodCall,
  numberOf,
  soleResult,
  unwrap,
  type ClassNode,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { answerForLowest, comparisonOf } from '../../syntax/comparison.ts';
import { assignmentsByField } from '../../syntax/fields.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { methodsOf, subclassesOf } from '../../values/definitions.ts';
import type { Operation } from '../list-type.ts';
import { isPlainTest } from './candidates.ts';

const givesAtOnce = (fn: FunctionNode) => !fn.async && !fn.generator;

/** The expression that a member comes down to: `this.items.length` for a `size()` that returns it. */
function expanded(declaration: ClassNode, node: Node): Node {
  const inner = unwrap(node);
  const member = methodCall(inner) ? unwrap((inner as { callee: Node }).callee) : inner;
  const method =
    member.type === 'MemberExpression' && member.object.type === 'ThisExpression'
      ? methodsOf(declaration).get(keyName(member) ?? '')
      : undefined;
  const isRun = method?.isGetter === (member === inner) && givesAtOnce(method.fn);
  return (isRun ? soleResult(method.fn) : undefined) ?? inner;
}

/** The class's `isEmpty`, if it asks whether the member `length` is zero. `isCalled` says how that member is used. */
export function emptinessTestFor(
  declaration: ClassNode,
  length: string,
  isCalled: boolean,
  from: File,
): Operation | undefined {
  const test = methodsOf(declaration).get('isEmpty');
  const result =
    test?.isPublic && givesAtOnce(test.fn) && test.fn.params.length === 0 && isPlainTest(test.fn)
      ? soleResult(test.fn)
      : undefined;
  const count =
    result?.type === 'BinaryExpression'
      ? result.left
      : result?.type === 'UnaryExpression' && result.operator === '!'
        ? result.argument
        : undefined;
  if (!test || !count) return undefined;
  const comparison = comparisonOf(count);
  if (comparison && answerForLowest(0, comparison.relation, numberOf(comparison.other) ?? NaN) !== true)
    return undefined;
  if (!comparison && result?.type !== 'UnaryExpression') return undefined;
  const stored = expanded(declaration, count);
  const getter = methodsOf(declaration).get(length);
  const isOverridden = subclassesOf(declaration, from).some(
    subclass =>
      methodsOf(subclass).get('isEmpty')?.fn !== test.fn || methodsOf(subclass).get(length)?.fn !== getter?.fn,
  );
  const isAssigned = [from, fileOf(declaration)].some(file => assignmentsByField(file).has('isEmpty'));
  if (isOverridden || isAssigned || isCalled !== (getter?.isGetter === false)) return undefined;
  if (getter && !givesAtOnce(getter.fn)) return undefined;
  const asked = getter && soleResult(getter.fn);
  const agrees = asked
    ? isSame(asked, stored)
    : stored.type === 'MemberExpression' && stored.object.type === 'ThisExpression' && keyName(stored) === length;
  return agrees && isPath(stored)
    ? {
        role: 'isEmpty',
        name: 'isEmpty',
        style: test.isGetter ? 'property' : 'method',
        isExact: true,
        narrows: test.fn.returnType?.typeAnnotation.type === 'TSTypePredicate',
      }
    : undefined;
}
