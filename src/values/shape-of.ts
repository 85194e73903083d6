// The shape of an expression: the checker's answer where there is one, and otherwise what the syntax shows.
import { importedNode } from '../project/exports.ts';
import { exportOf } from '../project/imports.ts';
import { isTypeChecked, mayHideNulls } from '../project/target.ts';
import {
  castOf,
  consumerOf,
  isClass,
  isWrapper,
  keyName,
  methodCall,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { mayReturnNothing } from '../syntax/completion.ts';
import { fileOf } from '../syntax/file.ts';
import { deeper, memo } from '../syntax/memo.ts';
import { builtInCalled, globalName, readsOf, resolved, rootOf, variableOf } from '../syntax/scope.ts';
import { closest, resultsOf } from '../syntax/tree.ts';
import { isSetLate, mayMissDeclaration, withAbsence } from './absence.ts';
import { shapeOfType } from './annotations.ts';
import { asArray, isCheckedToBeArray, isJustCheckedToBeArray } from './array-checks.ts';
import { changeable, resultOfReplacement } from './changes.ts';
import { checkedShapeOf } from './checker.ts';
import { definitionOf, mayReturnAnother } from './definitions.ts';
import { fixedPoint } from './fixed-point.ts';
import { classOfThis, instanceOf } from './instances.ts';
import { staticMethodOf } from './namespaces.ts';
import { resultOfBuiltIn, resultOfMethod } from './results.ts';
import {
  arrayOf,
  awaited,
  BOOLEAN,
  comingFrom,
  elementOf,
  is,
  iteratedBy,
  literalShape,
  mayBe,
  memberOf,
  NUMBER,
  present,
  promising,
  refined,
  resultOf,
  STRING,
  UNDEFINED,
  union,
  UNKNOWN,
  type Shape,
  type Variant,
} from './shape.ts';
import { withAssumedArrays } from './usage.ts';
import { importedValue, isTypedByFirstValue, shapeOfBinding, shapeOfVariable } from './variables.ts';

export const shapeOf = memo((node: Node): Shape => {
  const checked = checkedShapeOf(node);
  if (!checked || is(checked, 'unknown')) return declaredShapeOf(node);
  if (isSetLate(node)) return union([checked, UNDEFINED]);
  const hidden = mayHideNulls(fileOf(node)) ? declaredShapeOf(node).filter(({ kind }) => kind === 'nullish') : [];
  return union([withAbsence(node, checked), hidden, falsyOperandsOf(node)]);
});

/** The checker may give `a && b` the type of `b` alone, although its value may be a falsy `a`. */
function falsyOperandsOf(value: Node): Shape {
  // A test may have narrowed a constant, but only where the checker sees its falsy values.
  const node = mayHideNulls(fileOf(value)) ? resolved(value) : unwrap(value);
  if (node.type !== 'LogicalExpression' && node.type !== 'ConditionalExpression') return [];
  return deeper(UNKNOWN, () => {
    if (node.type === 'ConditionalExpression') return union([node.consequent, node.alternate].map(falsyOperandsOf));
    const left = node.operator === '&&' ? shapeOf(node.left) : node.operator === '??' ? falsyOperandsOf(node.left) : [];
    const isHidden = (variant: Variant) =>
      mayBe([variant], 'string', 'number', 'bigint', 'boolean') && !variant.literal;
    return union([left.filter(isHidden), falsyOperandsOf(node.right)]);
  });
}

/** The shape that the syntax alone shows. Unlike the checker's, it takes no narrowing into account. */
export function declaredShapeOf(node: Node): Shape {
  const shape = inferred(node);
  return shape.length > 0 ? shape : UNKNOWN;
}

const GLOBALS = new Map<string, Shape>([
  ['undefined', UNDEFINED],
  ['NaN', NUMBER],
  ['Infinity', NUMBER],
  ['String', [{ kind: 'function', result: () => STRING }]],
  ['Number', [{ kind: 'function', result: () => NUMBER }]],
]);

/** As `declaredShapeOf`, but empty for a value that is still being worked out. */
export function inferred(node: Node): Shape {
  return withAssumedArrays(node, withAbsence(node, written(node)));
}

function written(node: Node): Shape {
  return deeper(UNKNOWN, (): Shape => {
    if (isWrapper(node)) {
      if (node.type === 'TSNonNullExpression') return present(inferred(node.expression));
      if (node.type === 'ChainExpression') return union([inferred(node.expression), UNDEFINED]);
      const isCast = node.type !== 'TSSatisfiesExpression' && castOf(node) === node.typeAnnotation;
      return isCast ? shapeOfType(node.typeAnnotation) : inferred(node.expression);
    }
    switch (node.type) {
      case 'Identifier': {
        const variable = variableOf(node);
        if (!variable) return GLOBALS.get(node.name) ?? UNKNOWN;
        const given = fixedPoint(variable, () => shapeOfVariable(variable), isTypedByFirstValue(variable));
        const shape = mayMissDeclaration(node, variable) ? union([given, UNDEFINED]) : given;
        const isPlain = is(shape, 'array') && !shape.some(({ readonly }) => readonly);
        return isPlain || !isCheckedToBeArray(node, variable) ? shape : asArray(shape);
      }
      case 'ThisExpression': {
        const declaration = classOfThis(node);
        return declaration ? instanceOf(declaration) : UNKNOWN;
      }
      case 'Literal':
        return literalShape(node);
      case 'TemplateLiteral': {
        // `as const` gives a template a type of its own.
        const outer = closest(node, ({ type }) => !/^(?:(?:Array|Object|Conditional)Expression|Property)$/.test(type));
        const isConstant = outer?.type === 'TSAsExpression' && !castOf(outer);
        return isConstant ? refined(STRING) : STRING;
      }
      case 'ArrayExpression': {
        const ofElement = (element: Node | null) =>
          element?.type === 'SpreadElement'
            ? iteratedBy(inferred(element.argument))
            : element
              ? inferred(element)
              : UNDEFINED;
        const size = node.elements.some(element => element?.type === 'SpreadElement')
          ? undefined
          : node.elements.length;
        return [
          {
            kind: 'array',
            size,
            element: () => (size === 0 ? UNKNOWN : fixedPoint(node, () => union(node.elements.map(ofElement)))),
          },
        ];
      }
      case 'ObjectExpression':
        return [objectLiteral(node.properties)];
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
      case 'FunctionDeclaration':
        return [{ kind: 'function', result: () => returnedBy(node) }];
      case 'AwaitExpression':
        return awaited(inferred(node.argument));
      case 'ConditionalExpression':
        return withFallback(inferred(node.consequent), node.alternate);
      case 'LogicalExpression':
        return withFallback(node.operator === '&&' ? inferred(node.left) : present(inferred(node.left)), node.right);
      case 'ObjectPattern':
      case 'ArrayPattern':
        return shapeOfBinding(node);
      case 'AssignmentExpression':
        // Where its value is used too, that has two holders.
        if (node.operator === '=')
          return node.parent.type === 'ExpressionStatement'
            ? inferred(node.right)
            : changeable(inferred(node.right), node);
        if (/^(?:\?\?|\|\||&&)=$/.test(node.operator))
          return union([present(inferred(node.left)), changeable(inferred(node.right), node)]);
        return operation(node.operator.slice(0, -1), node.left, node.right);
      case 'BinaryExpression':
        return operation(node.operator, node.left, node.right);
      case 'UpdateExpression':
        return operation('-', node.argument, node.argument);
      case 'UnaryExpression':
        if (node.operator === '-' || node.operator === '~') return operation('-', node.argument, node.argument);
        return { '!': BOOLEAN, delete: BOOLEAN, typeof: refined(STRING), void: UNDEFINED, '+': NUMBER }[node.operator];
      case 'MemberExpression': {
        const name = keyName(node);
        if (name !== undefined && /^(?:Math|Number)\.[A-Z]/.test(globalName(node) ?? '')) return NUMBER;
        const imported = importedNode(node);
        if (imported) {
          const module = variableOf(rootOf(node));
          const reads = (module ? readsOf(module) : []).map(consumerOf).filter(read => keyName(read) === name);
          return importedValue(imported, reads);
        }
        const owner = inferred(node.object);
        const shape = name === undefined ? elementOf(owner) : memberOf(owner, name);
        // TypeScript does not narrow a field of an `any`.
        const isNarrowed = isJustCheckedToBeArray(node) && !(isTypeChecked(fileOf(node)) && mayBe(owner));
        return isNarrowed ? asArray(shape) : shape;
      }
      case 'CallExpression':
      case 'NewExpression':
        return invoked(node);
      default:
        return UNKNOWN;
    }
  });
}

/** An empty array that stands in for another has no elements of its own. */
function withFallback(usual: Shape, other: Node): Shape {
  const isEmptyArray = other.type === 'ArrayExpression' && other.elements.length === 0 && is(present(usual), 'array');
  return union([usual, isEmptyArray ? [{ kind: 'array', size: 0, element: () => elementOf(usual) }] : inferred(other)]);
}

function operation(operator: string, left: Node, right: Node): Shape {
  if (/^(?:[=!]==?|[<>]=?|in|instanceof)$/.test(operator)) return BOOLEAN;
  const sides = [inferred(left), inferred(right)].filter(side => side.length > 0);
  if (operator === '+' && sides.some(side => is(side, 'string'))) return STRING;
  const isKind = (kind: 'number' | 'bigint') =>
    operator === '+' ? sides.every(side => is(side, kind)) : sides.some(side => is(side, kind));
  if (isKind('number')) return NUMBER;
  return isKind('bigint')
    ? [{ kind: 'bigint' }]
    : operator === '+'
      ? UNKNOWN
      : [{ kind: 'number' }, { kind: 'bigint' }];
}

function objectLiteral(properties: readonly Node[]): Variant {
  const names = properties.map(keyName);
  const member = (name: string): Shape => {
    const found = properties.findLast((_, position) => names[position] === name || names[position] === undefined);
    return found?.type === 'Property' && keyName(found) === name && found.kind === 'init'
      ? fixedPoint(found, () => inferred(found.value))
      : UNKNOWN;
  };
  return {
    kind: 'object',
    member,
    keys: () => names.filter(name => name !== undefined),
    isClosed: !names.includes(undefined),
  };
}

export function returnedBy(fn: FunctionNode): Shape {
  if (fn.generator) return UNKNOWN;
  if (fn.returnType) return shapeOfType(fn.returnType.typeAnnotation);
  return fn.async ? promising(() => shapeOfResults(fn)) : shapeOfResults(fn);
}

function shapeOfResults(fn: FunctionNode): Shape {
  return fixedPoint(fn, () =>
    union([...resultsOf(fn).map(result => (result ? inferred(result) : [])), mayReturnNothing(fn) ? UNDEFINED : []]),
  );
}

function invoked(node: Of<'CallExpression' | 'NewExpression'>): Shape {
  const builtIn = builtInCalled(node);
  if (builtIn !== undefined) {
    const result = resultOfBuiltIn(builtIn, node as Call, inferred);
    if (result) return result;
  }
  const imported = exportOf(node.callee);
  // Its elements are names or entries, depending on the options.
  if (imported?.name === 'readdirSync' && /^(?:node:)?fs$/.test(imported.package)) return arrayOf(() => UNKNOWN);
  const shape = madeBy(node);
  return imported ? comingFrom({ ...imported, via: 'call', methods: [] }, shape) : shape;
}

function madeBy(node: Of<'CallExpression' | 'NewExpression'>): Shape {
  const declared = importedNode(node.callee);
  const passedOn = declared && exportOf(declared);
  if (passedOn) return comingFrom({ ...passedOn, via: 'call', methods: [] }, UNKNOWN);
  if (node.type === 'NewExpression') {
    const declaration = definitionOf(node.callee);
    return isClass(declaration) && !mayReturnAnother(node.callee) ? instanceOf(declaration) : UNKNOWN;
  }
  const method = declared ? undefined : methodCall(node);
  const fixed = method && staticMethodOf(node.callee);
  if (fixed) return fixed.returnType ? returnedBy(fixed) : resultOfReplacement(returnedBy(fixed));
  return method ? resultOfMethod(method, inferred) : resultOf(inferred(declared ?? node.callee));
}
