// Whether a path such as `this.items` can be read at a statement, though the code reads it only further in, or never.
import {
  annotationOf,
  consumerOf,
  isCondition,
  isFunction,
  isOptional,
  isWrapper,
  keyName,
  methodCall,
  methodOn,
  soleResult,
  unwrap,
  type Call,
  type Node,
} from '../syntax/ast.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { isPath } from '../syntax/same.ts';
import { builtInCalled, isReassigned, rootOf, variableOf } from '../syntax/scope.ts';
import { ancestorsBelow, contains, functionAround, nodesMentioning, ownNodes, precedes } from '../syntax/tree.ts';
import { isPureFunction } from '../values/built-ins.ts';
import { calleeOf } from '../values/definitions.ts';
import { declaredShapeOf, shapeOf } from '../values/shape-of.ts';
import { holdsOneOfSeveral, is, mayBe, memberOf, present, type Shape } from '../values/shape.ts';
import { shapeOfBinding } from '../values/variables.ts';
import { mayBeAbsent } from './missing-values.ts';
import { isTestedBefore, narrowingsOf, testAt } from './narrowing.ts';
import { isRuledOut } from './shown-by-tests.ts';
import { mentionsIn } from './stability.ts';
import { mayBeUnset } from './unset.ts';

/** A value's shape, without null and undefined where the tests before `at` rule them out. The checker does this itself. */
export function testedShapeOf(value: Node, at = value): Shape {
  const shape = shapeOf(value);
  const missing = shape
    .filter(({ kind }) => kind === 'nullish')
    .map(({ literal }) => (literal === null ? null : undefined));
  const variable = missing.length > 0 && isPath(value) ? variableOf(rootOf(value)) : undefined;
  if (!variable || isReassigned(variable) || variable.defs[0]?.type === 'ImportBinding') return shape;
  // Outside TypeScript, a type that allows for one may stand for both.
  const feared = isTypeScript(fileOf(value)) ? missing : [null, undefined];
  return feared.every(each => isRuledOut(value, each, at)) ? present(shape) : shape;
}

/** Whether `outer` evaluates its part `inner` only under some condition. The body of a loop or callback aside. */
function isGuardedBy(outer: Node, inner: Node): boolean {
  switch (outer.type) {
    case 'IfStatement':
    case 'ConditionalExpression':
      return inner !== outer.test;
    case 'LogicalExpression':
    case 'AssignmentPattern':
      return inner === outer.right;
    case 'AssignmentExpression':
      return inner === outer.right && /^(?:\?\?|\|\||&&)=$/.test(outer.operator);
    case 'CallExpression':
    case 'MemberExpression':
      return isOptional(outer) && inner !== ('callee' in outer ? outer.callee : outer.object);
    case 'SwitchCase':
    case 'TryStatement':
      return true;
    case 'BlockStatement':
      return outer.body.some(
        other =>
          precedes(other, inner) &&
          ownNodes(other).some(({ type }) => /^(?:Return|Throw|Break|Continue)Statement$/.test(type)),
      );
    default:
      return false;
  }
}

export function isConditional(node: Node, statement: Node): boolean {
  for (let inner = node; inner !== statement && inner.parent; inner = inner.parent)
    if (isGuardedBy(inner.parent, inner)) return true;
  return false;
}

/** Whether the first test of a loop reads the path, whatever else happens. */
export function isReadAnyway(path: Node, uses: readonly Node[], statement: Node): boolean {
  const test = statement.type === 'ForStatement' || statement.type === 'WhileStatement' ? statement.test : null;
  const isUsed = (mention: Node) =>
    uses.some(use => contains(use, mention)) || consumerOf(mention).type === 'MemberExpression';
  return (
    test !== null &&
    mentionsIn(path, test).some(
      mention =>
        isUsed(mention) &&
        !isOptional(consumerOf(mention)) &&
        !isConditional(mention, test) &&
        functionAround(mention) === functionAround(test),
    )
  );
}

/** The shape that a path is declared with, whatever tests have narrowed it to. Empty if only some variants have it. */
function wholeShapeOf(path: Node): Shape {
  if (path.type !== 'MemberExpression') return shapeOf(variableOf(path)?.identifiers[0] ?? path);
  const [owners, name] = [wholeShapeOf(unwrap(path.object)), keyName(path)!];
  return present(owners).some(({ keys }) => keys?.().includes(name) === false) ? [] : memberOf(owners, name);
}

/** `a.b.c`, `a.b` and `a`. */
function pathsAlong(source: Node): Node[] {
  const paths = [unwrap(source)];
  for (const path of paths) if (path.type === 'MemberExpression') paths.push(unwrap(path.object));
  return paths;
}

/** Whether a path is declared with several types, so that only a test can tell that it is the collection. */
function isOneOfSeveral(path: Node): boolean {
  const whole = wholeShapeOf(path);
  const kinds = new Set(present(whole).map(({ kind }) => kind));
  kinds.delete('unknown');
  return whole.length === 0 || kinds.size > 1;
}

/** A field that only some variants have is narrowed by a test of its owner. */
function isNarrowedAt(path: Node, statement: Node): boolean {
  const isOfVariant = path.type === 'MemberExpression' && wholeShapeOf(path).length === 0;
  return isTestedBefore(isOfVariant ? unwrap(path.object) : path, statement);
}

/** Whether an assertion, or a test that is kept in a constant, may be what gives a path its type. */
export function isNarrowedOutOfSight(source: Node, statement: Node): boolean {
  return isPath(source) && pathsAlong(source).some(path => isOneOfSeveral(path) && !isNarrowedAt(path, statement));
}

/** Whether a call may narrow its argument. A function can be a guard without saying so, but not an assertion. */
function mayBeGuard(call: Call): boolean {
  const isStatement = consumerOf(call).type === 'ExpressionStatement';
  const isTest =
    isCondition(call) || (consumerOf(call).type === 'VariableDeclarator' && mayBe(shapeOf(call), 'boolean'));
  const isBuiltIn = isPureFunction(builtInCalled(call)) || builtInCalled(call)?.startsWith('console.');
  if (isBuiltIn || (!isStatement && !isTest) || is(shapeOf(methodCall(call)?.receiver ?? call), 'array', 'set', 'map'))
    return false;
  const [fn, variable] = [calleeOf(call.callee), variableOf(call.callee)];
  if (!fn || (variable && (variable.defs.length > 1 || annotationOf(variable.identifiers[0]!)))) return true;
  return fn.returnType ? fn.returnType.typeAnnotation.type === 'TSTypePredicate' : isTest;
}

/** Whether a type guard may have told more about a collection's elements than its declaration does. */
export function hasGuardedElements(collection: Node): boolean {
  const testsElements = (mention: Node) => {
    const method = methodOn(mention);
    if (method) return method.name === 'every' && !searchesForAbsence(method.args[0]);
    const call = consumerOf(mention);
    if (builtInCalled(call) === 'Array.isArray') return shapeOf(mention).some(({ readonly }) => readonly);
    return call.type === 'CallExpression' && mayBeGuard(call);
  };
  const file = fileOf(collection);
  const variable = variableOf(collection);
  const home = variable ? file.ast : (ancestorsBelow(collection, undefined).findLast(isFunction) ?? file.ast);
  return (
    isTypeScript(file) && mentionsIn(collection, home).some(each => precedes(each, collection) && testsElements(each))
  );
}

/** `x => x.id !== id` narrows nothing, unlike `x => x !== null`. */
function searchesForAbsence(callback: Node | undefined): boolean {
  const test = isFunction(callback) ? soleResult(callback) : undefined;
  return test?.type === 'BinaryExpression' && test.operator === '!==' && !testAt(test.left);
}

/** Whether any test may be what gives the elements their type, also by way of a flag or a tag beside the collection. */
export function hasNarrowableElements(source: Node): boolean {
  if (!isTypeScript(fileOf(source))) return false;
  return isPath(source) && (holdsOneOfSeveral(wholeShapeOf(unwrap(source))) || hasGuardedElements(source));
}

export function isAlwaysThere(source: Node, uses: readonly Node[], statement: Node): boolean {
  const paths = pathsAlong(source);
  const variable = variableOf(paths.at(-1));
  if (!isPath(source) || (variable ? mayBeUnset(variable, statement) : paths.at(-1)!.type !== 'ThisExpression'))
    return false;
  const isSet = (shape: Shape) =>
    shape.length > 0 && shape.every(({ kind, origins }) => kind !== 'nullish' && (kind !== 'unknown' || origins));
  const crossesGuard = uses.some(use => isConditional(use, statement));
  if (crossesGuard && hasNarrowableElements(source)) return false;
  return paths.every(path => {
    if (path.type === 'ThisExpression') return true;
    // An element from past the end of an array is typed like any other.
    if (
      mayBeAbsent(path) ||
      mentionsIn(path, statement).some(mention => testAt(mention) !== undefined || isWrapper(mention.parent!))
    )
      return false;
    const isGuarded = narrowingsOf(path).length > 0 || isRuledOut(path, undefined, statement);
    if (declaredShapeOf(path).some(({ kind }) => kind === 'nullish') && !isGuarded) return false;
    const needsNoTest = isSet(wholeShapeOf(path)) && !isOneOfSeveral(path);
    return isSet(testedShapeOf(path, statement)) && (needsNoTest || (!crossesGuard && isNarrowedAt(path, statement)));
  });
}

/** Whether a path can be read at a statement, and has there the type that it has further in, apart from null and undefined. */
export function isReadable(source: Node, uses: readonly Node[], statement: Node): boolean {
  if (source.type !== 'Identifier' && source.type !== 'MemberExpression') return false;
  if (isOneOfSeveral(source) || hasNarrowableElements(source)) return false;
  if (source.type === 'MemberExpression') return isAlwaysThere(source.object, uses, statement);
  const variable = variableOf(source);
  return variable !== undefined && !mayBeUnset(variable, statement);
}

/** Whether the compiler sees to it that a path is an array, null or undefined. JavaScript also has `false` for none. */
export function isOptionalArray(path: Node): boolean {
  const [file, binding] = [fileOf(path), variableOf(path)?.identifiers[0]];
  const isVoid = (node: Node) => node.type === 'TSVoidKeyword' && node.parent.type === 'TSUnionType';
  const shape = binding ? shapeOfBinding(binding) : wholeShapeOf(path);
  return isTypeScript(file) && is(present(shape), 'array') && !nodesMentioning(file, 'void').some(isVoid);
}
