// The shape of an expression: the checker's answer where there is one, and otherwise what the syntax shows.
import { importedNode } from '../project/exports.ts';
import { exportOf } from '../project/imports.ts';
import {
  annotationOf,
  castOf,
  consumerOf,
  isClass,
  isFunction,
  isWrapper,
  keyName,
  methodCall,
  parametersOf,
  unwrap,
  wrapped,
  type Call,
  type ClassNode,
  type FunctionNode,
  type MethodCall,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { deeper, memo } from '../syntax/memo.ts';
import {
  builtInCalled,
  globalName,
  isPublic,
  isReassigned,
  readsOf,
  reassignmentsOf,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { closest, itself, resultsOf, within } from '../syntax/tree.ts';
import { instanceOf, shapeOfType } from './annotations.ts';
import { asArray, isCheckedToBeArray } from './array-checks.ts';
import { FOLDS, ITERATORS } from './built-ins.ts';
import { changeable, leavesUnchanged } from './changes.ts';
import { checkedShapeOf } from './checker.ts';
import { definitionOf } from './definitions.ts';
import { resultOfBuiltIn, resultOfMethod } from './results.ts';
import {
  arrayOf,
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
  resultOf,
  STRING,
  UNDEFINED,
  union,
  UNKNOWN,
  type Shape,
  type Variant,
} from './shape.ts';
import { withAssumedArrays } from './usage.ts';

export const shapeOf = memo((node: Node): Shape => {
  const checked = checkedShapeOf(node);
  return checked && !is(checked, 'unknown') ? checked : declaredShapeOf(node);
});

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

const settled = memo<object, { shape?: Shape }>(() => ({}));
const open = new Set<object>();
const MOST_STEPS = 2000;
let [cycles, steps] = [0, 0];

/** Works out something that may depend on itself, as `total = total + 1` does. The inner use adds nothing to the union. */
function fixedPoint(key: object, compute: () => Shape): Shape {
  const entry = settled(key);
  if (entry.shape) return entry.shape;
  if (open.size === 0) steps = 0;
  if (open.has(key) || ++steps > MOST_STEPS) {
    cycles++;
    return open.has(key) ? [] : UNKNOWN;
  }
  const cyclesBefore = cycles;
  open.add(key);
  try {
    const shape = compute();
    if (cycles === cyclesBefore || open.size === 1) entry.shape = shape;
    return shape;
  } finally {
    open.delete(key);
  }
}

function inferred(node: Node): Shape {
  return withAssumedArrays(node, written(node));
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
        const shape = variable && fixedPoint(variable, () => shapeOfVariable(variable));
        if (shape) return is(shape, 'array') || !isCheckedToBeArray(node, variable) ? shape : asArray(shape);
        return GLOBALS.get(node.name) ?? UNKNOWN;
      }
      case 'ThisExpression':
        return shapeOfThis(node);
      case 'Literal':
      case 'TemplateLiteral':
        return literalShape(node);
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
      case 'ConditionalExpression':
        return union([inferred(node.consequent), inferred(node.alternate)]);
      case 'LogicalExpression':
        return union([
          node.operator === '&&' ? inferred(node.left) : present(inferred(node.left)),
          inferred(node.right),
        ]);
      case 'AssignmentExpression':
        if (node.operator === '=') return inferred(node.right);
        if (/^(?:\?\?|\|\||&&)=$/.test(node.operator))
          return union([present(inferred(node.left)), inferred(node.right)]);
        return operation(node.operator.slice(0, -1), node.left, node.right);
      case 'BinaryExpression':
        return operation(node.operator, node.left, node.right);
      case 'UpdateExpression':
        return operation('-', node.argument, node.argument);
      case 'UnaryExpression':
        if (node.operator === '-' || node.operator === '~') return operation('-', node.argument, node.argument);
        return { '!': BOOLEAN, delete: BOOLEAN, typeof: STRING, void: UNDEFINED, '+': NUMBER }[node.operator];
      case 'MemberExpression': {
        const name = keyName(node);
        if (name !== undefined && /^(?:Math|Number)\.[A-Z]/.test(globalName(node) ?? '')) return NUMBER;
        const imported = importedNode(node);
        if (imported) return importedValue(imported);
        const owner = inferred(node.object);
        return name === undefined ? elementOf(owner) : memberOf(owner, name);
      }
      case 'CallExpression':
      case 'NewExpression':
        return invoked(node);
      default:
        return UNKNOWN;
    }
  });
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
  if (fn.async || fn.generator) return UNKNOWN;
  if (fn.returnType) return shapeOfType(fn.returnType.typeAnnotation);
  const fallsOff =
    fn.body.type === 'BlockStatement' && !/^(?:Return|Throw)Statement$/.test(fn.body.body.at(-1)?.type ?? '');
  return fixedPoint(fn, () =>
    union([...resultsOf(fn).map(result => (result ? inferred(result) : UNDEFINED)), fallsOff ? UNDEFINED : []]),
  );
}

function invoked(node: Of<'CallExpression' | 'NewExpression'>): Shape {
  const builtIn = builtInCalled(node);
  if (builtIn !== undefined) {
    const result = resultOfBuiltIn(builtIn, node as Call, inferred);
    if (result) return result;
  }
  const imported = exportOf(node.callee);
  const shape = madeBy(node);
  return imported ? comingFrom({ ...imported, via: 'call', methods: [] }, shape) : shape;
}

function madeBy(node: Of<'CallExpression' | 'NewExpression'>): Shape {
  const declared = importedNode(node.callee);
  const passedOn = declared && exportOf(declared);
  if (passedOn) return comingFrom({ ...passedOn, via: 'call', methods: [] }, UNKNOWN);
  if (node.type === 'NewExpression') {
    const declaration = definitionOf(node.callee);
    return isClass(declaration) ? instanceOf(declaration) : UNKNOWN;
  }
  const method = declared ? undefined : methodCall(node);
  return method ? resultOfMethod(method, inferred) : resultOf(inferred(declared ?? node.callee));
}

function shapeOfThis(node: Node): Shape {
  const owner = closest(
    node,
    outer => (isFunction(outer) && outer.type !== 'ArrowFunctionExpression') || outer.type === 'PropertyDefinition',
  );
  const member = isFunction(owner) ? owner.parent : owner;
  const isOnInstance = (member?.type === 'MethodDefinition' || member?.type === 'PropertyDefinition') && !member.static;
  return isOnInstance ? instanceOf(member.parent.parent) : UNKNOWN;
}

const fieldValuesIn = memo((declaration: ClassNode) => {
  const values = new Map<string | undefined, Node[]>();
  const writes = [...declaration.body.body, ...within(surveyOf(fileOf(declaration)).assignments, declaration, itself)];
  for (const node of writes) {
    const target = node.type === 'AssignmentExpression' ? unwrap(node.left) : undefined;
    const isOnThis = target?.type === 'MemberExpression' && target.object.type === 'ThisExpression';
    const [name, value] =
      node.type === 'PropertyDefinition' ? [keyName(node), node.value] : isOnThis ? [keyName(target), node] : [];
    if (value) {
      const bucket = values.get(name) ?? [];
      bucket.push(value);
      values.set(name, bucket);
    }
  }
  return values;
});

export function inferField(declaration: ClassNode, name: string): Shape {
  const values = fieldValuesIn(declaration).get(name);
  return values ? fixedPoint(values, () => changeable(union(values.map(inferred)), declaration)) : UNKNOWN;
}

function importedValue(exported: Node): Shape {
  return fixedPoint(exported, () =>
    exported.type === 'Identifier' ? inferred(exported) : changeable(inferred(exported), exported),
  );
}

function shapeOfVariable(variable: Variable): Shape {
  const [definition, ...others] = variable.defs.filter(({ type }) => type !== 'Type');
  const binding = definition?.name;
  if (binding?.type !== 'Identifier' || (others.length > 0 && definition?.type !== 'Variable')) return UNKNOWN;
  const imported = importedNode(binding);
  if (imported) return importedValue(imported);
  if (definition?.type === 'FunctionName') return isReassigned(variable) ? UNKNOWN : inferred(definition.node);
  if (annotationOf(binding)) return shapeOfBinding(binding);
  const shape = union([binding, ...reassignmentsOf(variable)].map(shapeOfBinding));
  const isConstant = consumerOf(binding).type === 'VariableDeclarator' && !isReassigned(variable);
  const init = definition?.node.type === 'VariableDeclarator' ? definition.node.init : undefined;
  const isFrozen = init?.type === 'TSAsExpression' && !castOf(init);
  // An exported collection that starts empty is there to be filled by others.
  const isShared = isPublic(variable) && shape.some(variant => variant.size === 0 || variant.keys?.().length === 0);
  const isOwnValue = init && /^(?:Array|Object|Call)Expression$/.test(unwrap(init).type);
  return isFrozen || (isConstant && isOwnValue && !isShared && readsOf(variable).every(leavesUnchanged))
    ? shape
    : changeable(shape, binding);
}

/** The shape of the value that a name or a pattern is given. */
function shapeOfBinding(binding: Node): Shape {
  const annotation = annotationOf(binding);
  if (annotation) {
    const isOptional = 'optional' in binding && binding.optional;
    return union([shapeOfType(annotation), isOptional ? UNDEFINED : []]);
  }
  const parent = consumerOf(binding);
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
      const given = shapeOfBinding(parent);
      // TypeScript takes a parameter's type from its default.
      const isTyped = isFunction(parent.parent) && is(given, 'unknown') && isTypeScript(fileOf(parent));
      return union([
        isTyped ? [] : present(given),
        inferred(parent.right).map(variant => ({ ...variant, literal: undefined })),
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

function shapeOfCallbackParameter(fn: FunctionNode, position: number): Shape {
  const call = consumerOf(fn);
  if (call.type !== 'CallExpression') return UNKNOWN;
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
