// Whether the code around a value still compiles when the value gets a narrower type, or is no longer narrowed.
import { narrowingsOf, testAt } from '../../flow/narrowing.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { projectOf } from '../../project/project.ts';
import { checksIndexedAccess } from '../../project/target.ts';
import {
  annotationOf,
  callOf,
  castOf,
  consumerOf,
  isCondition,
  isEmptyLiteral,
  isFunction,
  isOptional,
  isWritten,
  methodCall,
  methodOn,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { isSame } from '../../syntax/same.ts';
import {
  declaratorOf,
  isPublic,
  isReassigned,
  nameOfFunction,
  readsOf,
  reassignmentsOf,
  referencedBy,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { descendants, functionAround, ownNodes, precedes } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { FOLDS } from '../../values/built-ins.ts';
import { calleeOf } from '../../values/definitions.ts';
import { isOverloadedMethod } from '../../values/overrides.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { is, isAlike, isWide, mayBe, present, PRIMITIVES, type Variant } from '../../values/shape.ts';
import { Draft } from '../draft.ts';
import { hasOneType, isEquated, isOneType, isTestedByType } from './narrowable.ts';
import { checkElementWrites } from './lost-narrowing.ts';

/** Code that takes a value of any type, or states the type that it gives. */
const TYPE_ENDS = /^(?:\w+Statement|(?:Binary|Unary|TSNonNull)Expression|TemplateLiteral|SwitchCase|JSX\w+)$/;

/** Whether an array has the type of what is pushed to it, and other values may have to fit that type. */
function takesTypeFromPushes(list: Variable | undefined): boolean {
  const { id, init } = declaratorOf(list) ?? {};
  if (!id || !init || !isEmptyLiteral(init) || castOf(init) || annotationOf(id)) return false;
  return readsOf(list!).some(read => {
    const method = methodOn(read);
    if (!method) return deeper(true, () => givesItsType(read, { isPart: true }));
    if (/^(?:push|join|forEach|some|every)$/.test(method.name)) return false;
    const takesValues = method.name !== 'slice' && !method.args.every(isFunction);
    return takesValues || deeper(true, () => givesItsType(method.call, { isPart: true }));
  });
}

/** Whether a fallback may have a type that the value before it has not. */
function addsType({ left, right }: Of<'LogicalExpression'>): boolean {
  const covers = (own: Variant, other: Variant) => {
    if (own.kind !== other.kind) return false;
    if (own.kind === 'unknown' || is([own], ...PRIMITIVES)) return isWide(own) || isAlike([own], [other]);
    return own.identity === undefined ? own.kind === 'array' && isEmptyLiteral(right) : own.identity === other.identity;
  };
  // Without the checker, a union of literals may have been taken for their kind.
  const isSought = (node: Node) =>
    isSame(node, right) && (comparisonOf(node)?.relation.endsWith('==') === true || node.parent?.type === 'SwitchCase');
  if (
    right.type === 'Literal' &&
    !projectOf(right).program &&
    ownNodes(functionAround(right)?.body ?? fileOf(right).ast).some(isSought)
  )
    return true;
  return !present(shapeOf(right)).every(other => shapeOf(left).some(own => covers(own, other)));
}

/** TypeScript rejects the test of a promise or a function that is always there, unless the branch goes on to use it. */
function isTestedInVain(value: Node): boolean {
  const test = value.parent!;
  const mayBePromise = shapeOf(value).some(({ keys }) => keys?.().includes('then'));
  const isFirstOfBoth = test.type === 'LogicalExpression' && test.operator === '&&' && test.left === value;
  const branch =
    test.type === 'IfStatement' || test.type === 'ConditionalExpression'
      ? test.consequent
      : isFirstOfBoth && test.right;
  return (
    test.type !== 'UnaryExpression' &&
    (mayBePromise || mayBe(shapeOf(value), 'function')) &&
    !(branch && mentionsIn(value, branch).length > 0)
  );
}

/**
 * Whether a declaration or a function may infer a type from a value, in a place that something else is stored in. If
 * not, the value may be given a narrower type. A function's result is followed to its callers in this file, and with
 * `distrustsExports` an exported one counts as such a place.
 */
export function givesItsType(start: Node, { isPart = false, distrustsExports = false } = {}): boolean {
  const followed = new Set<Node>();
  /** An assignment narrows its target, whatever union that is declared with. */
  const passesOn = (target: Node) =>
    mentionsIn(target, variableOf(target)?.scope.block ?? functionAround(target) ?? fileOf(target).ast).some(read => {
      if (followed.has(read) || isWritten(read) || narrowingsOf(read).some(({ depth }) => depth === 0)) return false;
      followed.add(read);
      return deeper(true, () => gives(read));
    });

  function isPassedOnBy(fn: FunctionNode, isInside: boolean): boolean {
    const name = nameOfFunction(fn);
    if (!name) return gives(fn, true);
    if (distrustsExports && isPublic(name)) return true;
    return readsOf(name).some(read =>
      gives(callOf(read) ?? read, isInside || fn.async || fn.generator || !callOf(read)),
    );
  }

  /** `isInside` says that the type is only a part of this value's. */
  function gives(value: Node, isInside = false): boolean {
    const parent = value.parent!;
    // The negation of an object has the type `false`.
    if (isCondition(value)) return isTestedInVain(value) || (parent.type === 'UnaryExpression' && isEquated(parent));
    // Without `undefined`, the fallback is never taken and its type is left out.
    const user = consumerOf(parent);
    const isKept =
      /^(?:VariableDeclarator|SwitchStatement)$/.test(user.type) ||
      (user.type === 'AssignmentExpression' && !hasOneType(user.left)) ||
      comparisonOf(parent)?.relation.endsWith('==');
    if (parent.type === 'LogicalExpression' && parent.left === value && isKept && addsType(parent)) return true;
    switch (parent.type) {
      case 'ReturnStatement':
      case 'YieldExpression':
      case 'ArrowFunctionExpression': {
        const fn = functionAround(value);
        return !fn?.returnType && deeper(true, () => !fn || isPassedOnBy(fn, isInside));
      }
      case 'MemberExpression':
        return parent.object === value && (isInside || isOptional(parent)) && gives(parent, isInside);
      case 'CallExpression': {
        const callee = calleeOf(parent.callee);
        if (parent.callee === value) return isInside || gives(parent);
        if (
          (variableOf(parent.callee)?.defs.length ?? 0) > 1 ||
          (callee && isOverloadedMethod(callee)) ||
          takesTypeFromPushes(variableOf(methodCall(parent)?.receiver)) ||
          ((callee?.typeParameters ?? FOLDS.has(methodCall(parent)?.name ?? '')) && parent.arguments.length > 1)
        )
          return true;
        return (!callee || Boolean(callee.typeParameters)) && gives(parent, true);
      }
      case 'SpreadElement':
        // TypeScript rejects a default that the spread is sure to overwrite.
        if (
          !isInside &&
          parent.parent.type === 'ObjectExpression' &&
          parent.parent.properties.some(each => each.type === 'Property' && precedes(each, parent))
        )
          return true;
        return (isInside || parent.parent.type === 'ObjectExpression') && gives(parent, true);
      case 'TSAsExpression':
      case 'TSTypeAssertion':
        return shapeOfType(parent.typeAnnotation).some(({ kind }) => kind === 'nullish');
      case 'AssignmentExpression':
        return (!hasOneType(parent.left) && passesOn(parent.left)) || gives(parent, isInside);
      case 'VariableDeclarator': {
        if (annotationOf(parent.id)) return !hasOneType(parent.id) && passesOn(parent.id);
        const names = descendants(parent.id).filter(referencedBy);
        return isInside || names.some(name => isReassigned(referencedBy(name)!) || passesOn(name));
      }
      default:
        if (/^(?:Property|(?:Object|Array|New)Expression)$/.test(parent.type)) return gives(parent, true);
        if (/^(?:Conditional|Logical|Chain|Await)Expression$/.test(parent.type)) return gives(parent, isInside);
        return !TYPE_ENDS.test(parent.type);
    }
  }

  return gives(start, isPart);
}

/** `shift()` or `head` may give undefined as far as TypeScript knows, and an element may not. */
export function checkElementType(draft: Draft, taken: Node): void {
  if (draft.isTypeScript && givesItsType(taken, { distrustsExports: true }))
    draft.provided("the element's type need not include `undefined`");
}

/** The same for `items[0]`, or for a name that a pattern gives to it, where the compiler checks indexed access. */
export function checkIndexedType(draft: Draft, element: Node): void {
  if (!checksIndexedAccess(draft.file)) return;
  const name = element.type === 'Identifier' ? variableOf(element) : undefined;
  for (const read of name ? [...readsOf(name), ...reassignmentsOf(name)] : [element]) checkElementType(draft, read);
}

/** For the mentions of an array that give way to a copy of it, which is never read-only. */
export function checkCopyType(draft: Draft, reads: readonly Node[]): void {
  const read = reads.find(each => shapeOf(each).some(({ readonly }) => readonly) && givesItsType(each));
  if (draft.isTypeScript && read) draft.provided(`the type of ${quoted(read, 'the array')} need not be read-only`);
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

/** For an optional chain that becomes a test, which shows that its owners are there. */
export function checkChainNarrowing(draft: Draft, chain: Node): void {
  const region = functionAround(chain) ?? draft.file.ast;
  const narrowed = (draft.isTypeScript ? descendants(chain, node => !isFunction(node)) : [])
    .flatMap(node => (node.type === 'MemberExpression' && node.optional ? mentionsIn(node.object, region) : []))
    .find(mention => precedes(chain, mention) && !isWritten(mention) && givesItsType(mention));
  if (narrowed) draft.provided(`it compiles although ${quoted(narrowed, 'a value')} is narrowed`);
}
