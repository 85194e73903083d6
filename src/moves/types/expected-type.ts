// Whether an expression takes part of its type from the place where it stands, and so may have another elsewhere.
import { callbackLoopOf } from '../../flow/callback-loops.ts';
import { compilerNodeOf } from '../../project/other-files.ts';
import { projectOf } from '../../project/project.ts';
import {
  alternativesOf,
  annotationOf,
  bindingOf,
  castOf,
  consumerOf,
  isConstructor,
  isEmptyLiteral,
  isFunction,
  keyName,
  methodCall,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { textOf } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { builtInCalled, constantOf, isReassigned, resolved, rootOf, variableOf } from '../../syntax/scope.ts';
import { closest, descendants, functionAround, resultsOf } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { ITERATORS } from '../../values/built-ins.ts';
import { calleeOf, definitionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, present, PRIMITIVES, type Variant } from '../../values/shape.ts';
import { isAny } from './compiler-view.ts';
import type ts from 'typescript';

type Invocation = Of<'CallExpression' | 'NewExpression'>;

const GENERIC_BUILT_IN =
  /^(?:(?:Weak)?(?:Set|Map)|Promise(?:\.\w+)?|Array(?:\.(?:from|of))?|Object\.(?:values|entries|fromEntries|freeze|seal|assign)|structuredClone)$/;

const isUntyped = (parameter: Node) => !annotationOf(bindingOf(parameter));

/** Whether a value holds a function whose parameters have no types but those that are expected of it. */
export function holdsUntypedFunction(value: Node): boolean {
  return descendants(value).some(node => isFunction(node) && node.params.some(isUntyped) && !callbackLoopOf(node));
}

/** In the methods of an object literal, `this` has the type that is expected of the literal. */
export function usesOwnType(node: Node): boolean {
  const usesThis = (part: Node) =>
    part.type === 'Property' &&
    part.value.type === 'FunctionExpression' &&
    descendants(part.value).some(({ type }) => type === 'ThisExpression');
  return node.type === 'ObjectExpression' && node.properties.some(usesThis);
}

/** Object literals that share one inferred type are given each other's keys, as optional ones. */
export function areUnlike(values: readonly Node[]): boolean {
  const keysOf = (node: Node) => (node.type === 'ObjectExpression' ? node.properties.map(keyName).sort().join() : []);
  const whole = values.filter(value => consumerOf(value).type !== 'SpreadElement');
  return new Set(whole.flatMap(alternativesOf).flatMap(keysOf)).size > 1;
}

const siblingsIn = (node: Node) =>
  node.type === 'ArrayExpression' ? node.elements.flatMap(each => each ?? []) : [node];

function checkedSignatureOf(call: Invocation): ts.SignatureDeclaration | undefined {
  const checker = projectOf(call).program?.getTypeChecker();
  const compiled = checker && (compilerNodeOf(call) as ts.CallLikeExpression | undefined);
  return compiled && checker.getResolvedSignature(compiled)?.getDeclaration();
}

/** The names of a callee's type parameters, and the text of the parameters that are given an argument. */
function signatureOf(call: Invocation): { names: string[]; parameters: string } {
  const declared = checkedSignatureOf(call);
  if (declared && call.type === 'CallExpression')
    return {
      names: declared.typeParameters?.map(({ name }) => name.text) ?? [],
      parameters: declared.parameters
        .slice(0, call.arguments.length)
        .map(parameter => parameter.getText())
        .join(),
    };
  const callee = calleeOf(call.callee) ?? definitionOf(call.callee);
  const fn = !callee || isFunction(callee) ? callee : callee.body.body.find(isConstructor)?.value;
  return {
    names: callee?.typeParameters?.params.map(({ name }) => name.name) ?? [],
    parameters: fn?.params.slice(0, call.arguments.length).map(textOf).join() ?? '',
  };
}

/** A type parameter takes what is expected of the call, unless an argument with a type of its own settles it. */
function infersFromResult(call: Invocation): boolean {
  const name = methodCall(call)?.name ?? '';
  if (call.typeArguments || /^(?:filter|find\w*|some|every|sort|forEach)$/.test(name)) return false;
  const { names, parameters } = signatureOf(call);
  const isBuiltIn = GENERIC_BUILT_IN.test(builtInCalled(call) ?? '');
  const isGeneric = isBuiltIn || names.length > 0 || /^reduce(?:Right)?$/.test(name);
  const required = parameters.replace(/\?:[^,;}]*/g, '').split(/[^\w$]+/);
  if (isBuiltIn ? call.arguments.length === 0 : names.some(each => !required.includes(each))) return true;
  return call.arguments.some(argument =>
    isFunction(argument)
      ? (isGeneric && !methodCall(call) && argument.params.some(isUntyped)) ||
        (!argument.returnType &&
          resultsOf(argument).some(result => needsContext(result, result?.type !== 'ArrayExpression')))
      : isGeneric && (needsContext(argument, true) || (isBuiltIn && isAny(argument))),
  );
}

/** Whether a name stands for a literal that is widened as the literal itself is, as a constant or an enum's member does. */
function namesLiteral(reference: Node): boolean {
  const variable = variableOf(rootOf(reference));
  const shape = shapeOf(reference);
  if (builtInCalled(resolved(reference))?.startsWith('Symbol')) return true;
  if (!/^(?:Parameter|Variable)$/.test(variable?.defs[0]?.type ?? ''))
    return (
      shape.some(({ literal }) => literal !== undefined && literal !== null) ||
      (variable !== undefined && is(shape, 'unknown'))
    );
  if (reference.type !== 'Identifier' || !isUntyped(variable!.identifiers[0]!)) return false;
  const value = constantOf(reference);
  return value
    ? is(shape, ...PRIMITIVES, 'unknown') && needsContext(value, true)
    : mayBe(shape, 'boolean') && isReassigned(variable!);
}

/**
 * Whether an expression's type depends on what is expected of it, as that of `{ kind: 'row' }` or `[]` does. `isInside`
 * says that it stands where a literal is widened.
 */
export function needsContext(node: Node | null, isInside = false): boolean {
  return deeper(true, () => {
    switch (node?.type) {
      case 'Literal':
      case 'TemplateLiteral':
        return isInside;
      case 'UnaryExpression':
        return isInside && node.argument.type === 'Literal';
      case 'Identifier':
      case 'MemberExpression':
        return isInside && namesLiteral(node);
      case 'ArrayExpression':
        return (
          isInside ||
          node.elements.length === 0 ||
          areUnlike(siblingsIn(node)) ||
          node.elements.some(element => needsContext(element, true))
        );
      case 'ObjectExpression':
        return (
          usesOwnType(node) ||
          node.properties.some(part =>
            part.type === 'Property' ? needsContext(part.value, true) : needsContext(part.argument),
          )
        );
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return (
          node.params.some(isUntyped) ||
          (!node.returnType && resultsOf(node).some(result => needsContext(result, true)))
        );
      case 'ConditionalExpression':
        return areUnlike([node]) || needsContext(node.consequent, isInside) || needsContext(node.alternate, isInside);
      case 'LogicalExpression':
        return needsContext(node.left, isInside) || (!isEmptyLiteral(node.right) && needsContext(node.right, isInside));
      case 'SequenceExpression':
        return needsContext(node.expressions.at(-1)!, isInside);
      case 'AwaitExpression':
        return needsContext(node.argument, isInside);
      case 'AssignmentExpression':
        return needsContext(node.right, isInside);
      case 'TSSatisfiesExpression':
      case 'ChainExpression':
      case 'TSNonNullExpression':
        return needsContext(node.expression, isInside);
      case 'NewExpression':
      case 'CallExpression':
        return infersFromResult(node);
      default:
        return false;
    }
  });
}

/** Whether a callee may have a `const` type parameter. Without the checker, one that cannot be read may. */
function mayKeepLiterals(call: Invocation): boolean {
  const callee = calleeOf(call.callee) ?? definitionOf(call.callee);
  if (callee) return callee.typeParameters?.params.some(parameter => parameter.const) ?? false;
  if (projectOf(call).program && compilerNodeOf(call))
    return checkedSignatureOf(call)?.typeParameters?.some(parameter => /^const\b/.test(parameter.getText())) ?? false;
  const receiver = methodCall(call)?.receiver;
  const isBuiltIn =
    builtInCalled(call) ?? (receiver && is(present(shapeOf(receiver)), 'array', 'set', 'map', 'string'));
  return !isBuiltIn && consumerOf(call).type !== 'ExpressionStatement' && !ITERATORS.has(methodCall(call)?.name ?? '');
}

/** Whether a literal in this place may be read-only, by `as const` or a `const` type parameter. */
export function isConstant(expression: Node): boolean {
  const outer = closest(
    expression,
    ({ type }) => !/^(?:(?:Array|Object|Conditional|Logical)Expression|Property)$/.test(type),
  )!;
  if (outer.type === 'TSAsExpression' || outer.type === 'TSTypeAssertion') return !castOf(outer);
  const fn = outer.type === 'ReturnStatement' ? functionAround(outer) : outer;
  if (isFunction(fn)) return !fn.returnType && 'arguments' in fn.parent && isConstant(fn);
  return (outer.type === 'CallExpression' || outer.type === 'NewExpression') && mayKeepLiterals(outer);
}

/** Whether a value needs to be told of its type, as the one that is expected of `map`'s result does not reach it. */
export function needsStatedType(value: Node, element: Node | undefined): boolean {
  const isTemplate = (node: Node) => node.type === 'TemplateLiteral' && element!.type !== 'TSStringKeyword';
  return element !== undefined && (alternativesOf(value).some(isTemplate) || descendants(value).some(usesOwnType));
}

/** Whether values may not fit a type once a callback returns them: optional keys do not fit an index signature. */
export function mayMisfitAsResults(values: readonly Node[], element: Node | undefined): boolean {
  const isIndexed = ({ kind, index }: Variant) => kind === 'unknown' || index !== undefined;
  const inner = values.flatMap(alternativesOf).flatMap(value => descendants(value).filter(node => node !== value));
  return (
    element !== undefined &&
    ((areUnlike(values) && shapeOfType(element).some(isIndexed)) || inner.some(node => areUnlike(siblingsIn(node))))
  );
}

/** Whether the code around an expression may expect a type of it. */
export function hasContext(expression: Node): boolean {
  for (let node = expression; ; node = node.parent!) {
    const parent = node.parent!;
    // Nothing is expected of a list that is spread.
    if (parent.type === 'SpreadElement' && parent.parent.type !== 'ObjectExpression') return false;
    if (/^(?:(?:Array|Object|Conditional|Logical|Await|Chain)Expression|Property|SpreadElement)$/.test(parent.type))
      continue;
    if (parent.type === 'VariableDeclarator') return annotationOf(parent.id) !== undefined;
    return !/^(?:MemberExpression|ForOfStatement|BinaryExpression|TemplateLiteral|ExpressionStatement|IfStatement)$/.test(
      parent.type,
    );
  }
}
