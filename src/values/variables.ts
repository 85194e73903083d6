// The shape of a variable: what it is declared as, or else all that it is given.
import { importedNode } from '../project/exports.ts';
import { exportOf } from '../project/imports.ts';
import {
  annotationOf,
  castOf,
  consumerOf,
  isFunction,
  isNullish,
  keyName,
  methodCall,
  methodOn,
  parametersOf,
  unwrap,
  wrapped,
  type FunctionNode,
  type MethodCall,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import {
  builtInCalled,
  declaratorOf,
  isPublic,
  isReassigned,
  readsOf,
  reassignmentsOf,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { shapeOfType, typeWrittenOn } from './annotations.ts';
import { FOLDS, ITERATORS } from './built-ins.ts';
import { changeable, leavesUnchanged, replaceable, withChangeableParts } from './changes.ts';
import { gettersByName } from './definitions.ts';
import { enumObject } from './enums.ts';
import { fixedPoint } from './fixed-point.ts';
import { documentedShapeOf } from './jsdoc.ts';
import { inferred, returnedBy } from './shape-of.ts';
import {
  arrayOf,
  elementOf,
  is,
  iteratedBy,
  mayBe,
  memberOf,
  NUMBER,
  present,
  STRING,
  UNDEFINED,
  union,
  UNKNOWN,
  type Shape,
} from './shape.ts';

/** `reads` are those of the file that imports it, which may change it as well. */
export function importedValue(exported: Node, reads: readonly Node[]): Shape {
  const shape = fixedPoint(exported, () => inferred(exported));
  const isKept = exported.type === 'Identifier' && (isTypeScript(fileOf(exported)) || reads.every(leavesUnchanged));
  return isKept ? shape : changeable(shape, exported);
}

/** An object's methods and getters can change it, whatever their names. */
function mayChangeItself(value: Node, variable: Variable, shape: Shape): boolean {
  if (!is(shape, 'object')) return false;
  const made = unwrap(value);
  const hasGetter =
    made.type === 'ObjectExpression'
      ? made.properties.some(each => 'kind' in each && each.kind === 'get')
      : shape.some(({ keys }) => keys?.().some(key => gettersByName(fileOf(made)).has(key)));
  return hasGetter || readsOf(variable).some(read => methodOn(read));
}

/** `Object.assign` gives `any` once one of its sources is. */
export function isTypedByFirstValue(variable: Variable): boolean {
  const first = variable.defs[0]?.type === 'Parameter' ? variable.identifiers[0] : declaratorOf(variable)?.init;
  return !!first && isTypeScript(fileOf(first)) && !isNullish(first) && builtInCalled(first) !== 'Object.assign';
}

export function shapeOfVariable(variable: Variable): Shape {
  const [definition, ...others] = variable.defs.filter(({ type }) => type !== 'Type');
  const binding = definition?.name;
  if (binding?.type !== 'Identifier' || (others.length > 0 && definition?.type !== 'Variable')) return UNKNOWN;
  const imported = importedNode(binding);
  if (imported) return importedValue(imported, readsOf(variable));
  if (definition?.type === 'FunctionName') return isReassigned(variable) ? UNKNOWN : inferred(definition.node);
  if (definition?.node.type === 'TSEnumDeclaration') return enumObject(definition.node);
  if (typeWrittenOn(binding)) return shapeOfBinding(binding);
  const shape = union([binding, ...reassignmentsOf(variable)].map(shapeOfBinding));
  // What the code shows is worth more than a comment, which says only what the code leaves open.
  const isOpen = shape.some(({ kind, size }) => kind === 'unknown' || size === 0);
  const documented = isOpen && definition?.type === 'Variable' ? documentedShapeOf(binding) : undefined;
  if (documented) return union([documented, shape.filter(({ kind }) => kind === 'nullish')]);
  const isConstant = consumerOf(binding).type === 'VariableDeclarator' && !isReassigned(variable);
  const init = definition?.node.type === 'VariableDeclarator' ? definition.node.init : undefined;
  const isFrozen = init?.type === 'TSAsExpression' && !castOf(init);
  // An exported collection that starts empty is there to be filled by others.
  const isShared = isPublic(variable) && shape.some(variant => variant.size === 0 || variant.keys?.().length === 0);
  const isOwnValue = init && /^(?:Array|Object|Call)Expression$/.test(unwrap(init).type);
  if (isFrozen) return shape;
  return isConstant &&
    isOwnValue &&
    !isShared &&
    readsOf(variable).every(leavesUnchanged) &&
    !mayChangeItself(init, variable, shape)
    ? withChangeableParts(shape, binding)
    : changeable(shape, binding);
}

/** The shape of the value that a name or a pattern is given. */
export function shapeOfBinding(binding: Node): Shape {
  const annotation = typeWrittenOn(binding);
  if (annotation) {
    const isOptional =
      ('optional' in binding && binding.optional) || ('definite' in binding.parent! && binding.parent.definite);
    return union([shapeOfType(annotation), isOptional ? UNDEFINED : []]);
  }
  const parent = consumerOf(binding);
  const documented = isFunction(parent) ? documentedShapeOf(binding) : undefined;
  if (documented) return documented;
  switch (parent.type) {
    case 'VariableDeclarator': {
      const loop = parent.parent.parent;
      if (loop.type === 'ForInStatement' && loop.left === parent.parent) return STRING;
      if (loop.type === 'ForOfStatement' && loop.left === parent.parent)
        return loop.await ? UNKNOWN : iteratedBy(inferred(loop.right));
      return parent.init ? inferred(parent.init) : UNDEFINED;
    }
    case 'AssignmentExpression':
    case 'UpdateExpression':
      return inferred(parent);
    case 'AssignmentPattern': {
      const given = documentedShapeOf(binding) ?? shapeOfBinding(parent);
      const isTyped = is(given, 'unknown') && isTypedByDefault(parent);
      return union([
        isTyped ? [] : given.filter(({ kind, literal }) => kind !== 'nullish' || literal === null),
        replaceable(inferred(parent.right)).map(variant => ({ ...variant, literal: undefined })),
      ]);
    }
    case 'RestElement':
      if (annotationOf(parent)) return shapeOfBinding(parent);
      if (parent.parent.type === 'ObjectPattern') return [{ kind: 'object' }];
      return arrayOf(() =>
        parent.parent.type === 'ArrayPattern' ? iteratedBy(shapeOfBinding(parent.parent)) : UNKNOWN,
      );
    case 'ArrayPattern': {
      const whole = shapeOfBinding(parent);
      return is(whole, 'array')
        ? memberOf(whole, String(parent.elements.findIndex(element => element === binding)))
        : iteratedBy(whole);
    }
    case 'Property': {
      const name = keyName(parent);
      return name === undefined ? UNKNOWN : memberOf(shapeOfBinding(parent.parent), name);
    }
    default:
      return isFunction(parent) ? shapeOfCallbackParameter(parent, parametersOf(parent).indexOf(binding)) : UNKNOWN;
  }
}

/** TypeScript takes a parameter's type from its default, unless that is null or the function's place gives it one. */
function isTypedByDefault({ parent: fn, right }: Of<'AssignmentPattern'>): boolean {
  if (!isFunction(fn) || !isTypeScript(fileOf(fn)) || isNullish(right)) return false;
  const holder = fn.parent;
  if (holder.type === 'VariableDeclarator') return !annotationOf(holder.id);
  if (holder.type === 'PropertyDefinition') return !annotationOf(holder);
  return fn.type === 'FunctionDeclaration' || holder.type === 'MethodDefinition';
}

/** What the annotation of the variable that holds a function says of one of its parameters. */
function shapeOfTypedParameter(type: Node | undefined, position: number): Shape {
  if (type?.type !== 'TSTypeReference' && type?.type !== 'TSFunctionType') return UNKNOWN;
  const imported = type.type === 'TSTypeReference' ? exportOf(type.typeName, 'type') : undefined;
  // The type of a component says what its props are, in a package whose declarations are not read.
  if (imported?.package === 'react' && /^(?:FC|FunctionComponent)$/.test(imported.name))
    return position === 0 ? shapeOfType((type as Of<'TSTypeReference'>).typeArguments?.params[0]) : UNKNOWN;
  const [only, another] = shapeOfType(type);
  return (!another && only?.takes?.(position)) || UNKNOWN;
}

function shapeOfCallbackParameter(fn: FunctionNode, position: number): Shape {
  const call = consumerOf(fn);
  if (fn.parent.type === 'VariableDeclarator') return shapeOfTypedParameter(annotationOf(fn.parent.id), position);
  const ownName = variableOf(fn.id);
  if (call.type !== 'CallExpression' || (ownName && readsOf(ownName).length > 0)) return UNKNOWN;
  if (builtInCalled(call) === 'Array.from') return position === 1 ? NUMBER : UNKNOWN;
  const method = methodCall(call);
  if (!method || !ITERATORS.has(method.name) || method.args[0] !== wrapped(fn)) return UNKNOWN;
  const list = present(inferred(method.receiver));
  const isFold = FOLDS.has(method.name);
  if (isFold && position === 0) return accumulatorOf(method, fn, list);
  const role = position - (isFold ? 1 : 0);
  if (role === 0)
    return list.every(({ kind }) => kind === 'array' || kind === 'set' || kind === 'map') ? elementOf(list) : UNKNOWN;
  // Only arrays and their like have `reduce` with an index.
  return is(list, 'array') || (isFold && role === 1 && mayBe(list, 'array')) ? (role === 1 ? NUMBER : list) : UNKNOWN;
}

function accumulatorOf({ call, args }: MethodCall, reducer: FunctionNode, list: Shape): Shape {
  const seed = args[1];
  const stated = call.typeArguments?.params[0] ?? (seed && castOf(seed)) ?? reducer.returnType?.typeAnnotation;
  return stated
    ? shapeOfType(stated)
    : changeable(union([seed ? inferred(seed) : elementOf(list), returnedBy(reducer)]), call);
}
