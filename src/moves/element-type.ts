// Whether an element keeps its type when an index or a loop's variable takes the place of the code that read it.
import { narrowingsOf, testAt } from '../flow/narrowing.ts';
import { checksIndexedAccess } from '../project/target.ts';
import {
  annotationOf,
  castOf,
  consumerOf,
  isCondition,
  isEmptyLiteral,
  isFunction,
  isOptional,
  methodCall,
  methodOn,
  type Node,
} from '../syntax/ast.ts';
import { comparisonOf } from '../syntax/comparison.ts';
import { textOf } from '../syntax/file.ts';
import { deeper } from '../syntax/memo.ts';
import { declaratorOf, isReassigned, readsOf, referencedBy, variableOf, type Variable } from '../syntax/scope.ts';
import { descendants, functionAround } from '../syntax/tree.ts';
import { shapeOfType } from '../values/annotations.ts';
import { calleeOf } from '../values/definitions.ts';
import { declaredShapeOf, shapeOf } from '../values/shape-of.ts';
import { is, mayBe, type Variant } from '../values/shape.ts';
import { Draft } from './draft.ts';
import { checkElementWrites } from './narrowed-types.ts';

/** Code that takes a value of any type, or states the type that it gives. */
const TYPE_ENDS = /^(?:\w+Statement|(?:Binary|Unary|TSNonNull)Expression|TemplateLiteral|SwitchCase|JSX\w+)$/;

/** Whether an array has the type of what is pushed to it, and is given other values that must fit that type. */
function takesTypeFromPushes(list: Variable | undefined): boolean {
  const { id, init } = declaratorOf(list) ?? {};
  if (!id || !init || !isEmptyLiteral(init) || castOf(init) || annotationOf(id)) return false;
  return readsOf(list!).some(read => {
    const method = methodOn(read);
    return method && !/^(?:push|join|slice)$/.test(method.name) && !method.args.every(isFunction);
  });
}

function passesOn(variable: Variable): boolean {
  return readsOf(variable).some(read => narrowingsOf(read).every(({ depth }) => depth > 0) && givesItsType(read));
}

/** Whether a declaration or a function may infer a type from a value, in a place that something else is stored in. */
function givesItsType(value: Node, isInside = false): boolean {
  const parent = value.parent!;
  if (isCondition(value)) return false;
  switch (parent.type) {
    case 'ReturnStatement':
    case 'YieldExpression':
    case 'ArrowFunctionExpression':
      return !functionAround(value)?.returnType;
    case 'MemberExpression':
      return parent.object === value && (isInside || isOptional(parent)) && givesItsType(parent, isInside);
    case 'CallExpression': {
      const callee = calleeOf(parent.callee);
      if (parent.callee === value) return isInside || givesItsType(parent);
      if (
        takesTypeFromPushes(variableOf(methodCall(parent)?.receiver)) ||
        (callee?.typeParameters && parent.arguments.length > 1)
      )
        return true;
      return (!callee || Boolean(callee.typeParameters)) && givesItsType(parent, true);
    }
    case 'TSAsExpression':
    case 'TSTypeAssertion':
      return shapeOfType(parent.typeAnnotation).some(({ kind }) => kind === 'nullish');
    case 'AssignmentExpression': {
      const declarator = declaratorOf(variableOf(parent.left));
      const takesEachType = declarator && !declarator.init && !annotationOf(declarator.id);
      return Boolean(takesEachType) && deeper(true, () => passesOn(variableOf(parent.left)!));
    }
    case 'VariableDeclarator': {
      if (annotationOf(parent.id)) return false;
      const variables = descendants(parent.id).flatMap(node => referencedBy(node) ?? []);
      return (
        (isInside && parent.id.type === 'Identifier') ||
        deeper(true, () => variables.some(each => isReassigned(each) || passesOn(each)))
      );
    }
    default:
      if (/^(?:Property|SpreadElement|(?:Object|Array|New)Expression)$/.test(parent.type))
        return givesItsType(parent, true);
      if (/^(?:Conditional|Logical|Chain|Await)Expression$/.test(parent.type)) return givesItsType(parent, isInside);
      return !TYPE_ENDS.test(parent.type);
  }
}

/** `shift()` or `head` may give undefined as far as TypeScript knows, and an element may not. */
export function checkElementType(draft: Draft, taken: Node): void {
  if (draft.isTypeScript && givesItsType(taken)) draft.provided("the element's type need not include `undefined`");
}

/** Whether a type takes every value of its kind. */
export const isWide = ({ literal, isRefined, isGeneric }: Variant): boolean =>
  literal === undefined && !isRefined && !isGeneric;

const isOneType = (node: Node) => declaredShapeOf(node).length === 1 && declaredShapeOf(node)[0]!.kind !== 'unknown';

/** Whether types show a test that the spelling does not: a guard of any name, or a comparison with a sentinel. */
export function isTestedByType(node: Node): boolean {
  const call = consumerOf(node);
  if (comparisonOf(node)?.relation.endsWith('==')) return shapeOf(node).length > 1;
  if (call.type !== 'CallExpression' || !mayBe(shapeOf(call), 'boolean')) return false;
  if (!testAt(call) && consumerOf(call).type !== 'VariableDeclarator') return false;
  const binding = variableOf(call.callee)?.identifiers[0];
  const stated = (binding && annotationOf(binding)) ?? calleeOf(call.callee)?.returnType;
  return stated ? /\bis\b/.test(textOf(stated)) : !isOneType(node);
}

/** TypeScript narrows `items[i]` only while `i` is never assigned. */
export function checkElementTests(draft: Draft, elements: readonly Node[]): void {
  const isNarrowed = (node: Node, isExact: boolean): boolean => {
    const parent = consumerOf(node);
    const isGuarded = /^(?:Binary|Call)Expression$/.test(parent.type) && is(declaredShapeOf(node), 'object');
    if (isTestedByType(node) || (testAt(node) && (!isExact || !isOneType(node) || isGuarded))) return true;
    return (
      parent.type === 'MemberExpression' && parent.object === node && isNarrowed(parent, isExact && isOneType(node))
    );
  };
  // Nothing needs what a test has shown about an element that is mentioned only there.
  const isAffected = (element: Node) => elements.length > 1 && isNarrowed(element, !checksIndexedAccess(draft.file));
  if (draft.isTypeScript && elements.some(isAffected)) draft.provided('no test of an element narrows its type');
  checkElementWrites(draft, elements);
}
