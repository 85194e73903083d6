// A class whose length is stored, and whose own emptiness test compares that same length with zero.
import { keyName, methodCall, numberOf, soleResult, unwrap, type ClassNode, type Node } from '../../syntax/ast.ts';
import { answerForLowest, comparisonOf } from '../../syntax/comparison.ts';
import type { File } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { methodsOf, subclassesOf } from '../../values/definitions.ts';
import type { Operation } from '../list-type.ts';

/** The expression that a member comes down to: `this.items.length` for a `size()` that returns it. */
function expanded(declaration: ClassNode, node: Node): Node {
  const inner = unwrap(node);
  const member = methodCall(inner) ? unwrap((inner as { callee: Node }).callee) : inner;
  const method =
    member.type === 'MemberExpression' && member.object.type === 'ThisExpression'
      ? methodsOf(declaration).get(keyName(member) ?? '')
      : undefined;
  return (method && soleResult(method.fn)) ?? inner;
}

/** The class's `isEmpty`, if it asks whether the member `length` is zero. `isCalled` says how that member is used. */
export function emptinessTestFor(
  declaration: ClassNode,
  length: string,
  isCalled: boolean,
  from: File,
): Operation | undefined {
  const test = methodsOf(declaration).get('isEmpty');
  const result = test?.isPublic ? soleResult(test.fn) : undefined;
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
  if (isOverridden || isCalled !== (getter?.isGetter === false)) return undefined;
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
