// Whether a value is never NaN, which a Set or Map finds and `===` does not.
import { changesOf } from '../lists/inference/holder.ts';
import {
  isFunction,
  isOptional,
  keyName,
  methodCall,
  numberOf,
  soleResult,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { writesOf } from '../syntax/fields.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { builtInCalled, isPublic, isReassigned, reassignmentsOf, variableOf, type Variable } from '../syntax/scope.ts';
import { FOLDS } from '../values/built-ins.ts';
import { functionOf } from '../values/definitions.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is } from '../values/shape.ts';
import { mayWriteUnnamed } from '../values/unnamed-writes.ts';
import { argumentsFor } from './arguments.ts';
import { callbackLoopOf } from './callback-loops.ts';
import { historyOf } from './history.ts';
import { mayBeReadEarly } from './unset.ts';

/** The way from a value to a part of it: a field's name, or an element. */
export const ELEMENT = Symbol('element');
export type Steps = readonly (string | typeof ELEMENT)[];

const MOST_STEPS = 200;
/** Arithmetic on numbers of this size does not reach Infinity, from which it could make NaN. */
const isModest = (value: unknown) =>
  typeof value === 'number' && (value === 0 || Math.abs(Math.log10(Math.abs(value))) < 10);
const BITWISE = /^(?:[|&^]|<<|>>>?)$/;

/** Whether a file gives a field its value only in object literals. */
function isSetOnlyInLiterals(field: string, file: File): boolean {
  return (
    !mayWriteUnnamed(file, field) &&
    changesOf(file, field).length === 0 &&
    writesOf(file, field).every(({ target }) => target.type === 'Property')
  );
}

type Claim = [value: Node | null | undefined, steps: Steps];

function claimsOfParameter(binding: Node, fn: FunctionNode, steps: Steps): Claim[] | undefined {
  const { source, method, isBuiltIn, call } = callbackLoopOf(fn) ?? {};
  const position = fn.params.findIndex(parameter => parameter === binding);
  if (!source || !call) return position < 0 ? undefined : argumentsFor(binding).map(argument => [argument, steps]);
  if (builtInCalled(call) === 'Array.from') return position === 1 && steps.length === 0 ? [] : undefined;
  if (!isBuiltIn || !is(shapeOf(source), 'array') || fn.params.length > 2 || FOLDS.has(method!)) return undefined;
  if (position === 0 || /sort/i.test(method!)) return [[source, [ELEMENT, ...steps]]];
  return position === 1 && steps.length === 0 ? [] : undefined;
}

function claimsOfVariable(variable: Variable | undefined, steps: Steps): Claim[] | undefined {
  const binding = variable?.defs.length === 1 ? variable.identifiers[0] : undefined;
  if (!variable || !binding || isPublic(variable)) return undefined;
  const isCounted =
    steps.length === 0 &&
    reassignmentsOf(variable).every(
      ({ parent }) =>
        parent.type === 'UpdateExpression' ||
        (parent.type === 'AssignmentExpression' && /^[-+]=$/.test(parent.operator) && isModest(numberOf(parent.right))),
    );
  if (isReassigned(variable) && !isCounted) return undefined;
  const isOnlyRead = () =>
    historyOf({ root: variable, path: [] }).sightings.every(({ uses }) => uses.every(({ kind }) => kind === 'read'));
  if (steps[0] === ELEMENT && !isOnlyRead()) return undefined;
  const { parent } = binding;
  if (isFunction(parent)) return claimsOfParameter(binding, parent, steps);
  if (parent.type !== 'VariableDeclarator') return undefined;
  const loop = parent.parent.parent;
  return loop.type === 'ForOfStatement' && loop.left === parent.parent
    ? [[loop.right, [ELEMENT, ...steps]]]
    : [[parent.init, steps]];
}

function claimsOfCall(call: Call, steps: Steps): Claim[] | undefined {
  const method = methodCall(call);
  const returned = (fn: FunctionNode | undefined, rest: Steps) =>
    fn && !fn.async && !fn.generator && soleResult(fn) ? [[soleResult(fn), rest] satisfies Claim] : undefined;
  if (steps[0] !== ELEMENT) return undefined;
  const mapper = builtInCalled(call) === 'Array.from' ? call.arguments[1] : undefined;
  if (mapper) return returned(functionOf(mapper), steps.slice(1));
  if (!method || !is(shapeOf(method.receiver), 'array')) return returned(functionOf(call.callee), steps);
  if (method.name === 'filter' && (functionOf(method.args[0] ?? call)?.params.length ?? 3) > 2) return undefined;
  if (method.name === 'map') return returned(method.args[0] && functionOf(method.args[0]), steps.slice(1));
  return /^(?:filter|slice|sort|reverse|toSorted|toReversed)$/.test(method.name)
    ? [[method.receiver, steps]]
    : undefined;
}

/** What must hold of other values for this part of a value to be a finite number. */
function claimsOf(node: Node, steps: Steps): Claim[] | undefined {
  const [step, ...rest] = steps;
  switch (node.type) {
    case 'Literal':
      return step === undefined && isModest(node.value) ? [] : undefined;
    case 'BinaryExpression':
      if (step !== undefined) return undefined;
      if (BITWISE.test(node.operator)) return [];
      if (/^[%/]$/.test(node.operator))
        return numberOf(node.right)
          ? [
              [node.left, []],
              [node.right, []],
            ]
          : undefined;
      return /^[-+*]$/.test(node.operator)
        ? [
            [node.left, []],
            [node.right, []],
          ]
        : undefined;
    case 'Identifier':
      return mayBeReadEarly(node) ? undefined : claimsOfVariable(variableOf(node), steps);
    case 'MemberExpression': {
      const name = keyName(node);
      // Only the history of a variable tells what becomes of its array.
      if (steps.includes(ELEMENT) || isOptional(node)) return undefined;
      if (name === 'length' && step === undefined && is(shapeOf(node.object), 'array', 'string')) return [];
      return name === undefined ? undefined : [[node.object, [name, ...steps]]];
    }
    case 'ArrayExpression':
      return step === ELEMENT
        ? node.elements.map(element =>
            element?.type === 'SpreadElement' ? [element.argument, steps] : [element, rest],
          )
        : undefined;
    case 'ObjectExpression': {
      const property = node.properties.findLast(each => (keyName(each) ?? step) === step);
      return property?.type === 'Property' && keyName(property) === step ? [[property.value, rest]] : undefined;
    }
    case 'CallExpression':
      return claimsOfCall(node, steps);
    default:
      return undefined;
  }
}

/** Whether the code in sight shows a value, or a part of it, to be a finite number. */
export function isFiniteNumber(value: Node, steps: Steps = []): boolean {
  const claims: Claim[] = [[value, steps]];
  for (const [node, path] of claims) {
    const [field] = path;
    const isFixed = typeof field !== 'string' || (node && isSetOnlyInLiterals(field, fileOf(node)));
    const needed = node && isFixed && claims.length < MOST_STEPS ? claimsOf(unwrap(node), path) : undefined;
    if (!needed) return false;
    for (const claim of needed) claims.push(claim);
  }
  return true;
}
