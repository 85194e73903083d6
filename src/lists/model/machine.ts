// Steps through a function's syntax on a small model list. No user code is executed, and nothing outside is touched.
// Elements are opaque: code that branches on one, calls something unknown or compares with a number other than 0 or 1
// is marked as guessed, because a few small lists then say nothing about all lists.
import {
  bindingOf,
  isFunction,
  parametersOf,
  unwrap,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { constantOf, globalName, isReassigned, variableOf, type Variable } from '../../syntax/scope.ts';
import { definitionOf, memberName } from '../../values/definitions.ts';
import { declaredVariableOf } from '../inference/methods.ts';
import { evaluate } from './expressions.ts';
import { readField, writeField } from './objects.ts';
import { execute, type Completion } from './statements.ts';
import { Closure, guessed, Instance, Opaque, STUCK, type Environment, type Run, type Value } from './values.ts';

const FUEL = 2500;
const DEEPEST_CALL = 40;

export function startRun(rules: Pick<Run, 'links' | 'isEnd' | 'guess' | 'state'>): Run {
  const trace = {
    steps: 0,
    isGuessed: false,
    reads: new Set<string>(),
    hasWritten: false,
    usesIdentity: false,
    countsElement: false,
    generated: [],
  };
  return { ...rules, trace, fuel: FUEL, calls: 0, nesting: 0 };
}

export function callFunction(
  run: Run,
  fn: FunctionNode,
  self: Value,
  args: readonly Value[],
  outer?: Environment,
): Value {
  if (fn.async || ++run.calls > DEEPEST_CALL) throw STUCK;
  const yielded = fn.generator ? [] : undefined;
  const environment: Environment = {
    variables: new Map(),
    self: fn.type === 'ArrowFunctionExpression' && outer ? outer.self : self,
    outer,
    yielded,
    isEarlier: run.isEarlier,
  };
  for (const [position, parameter] of parametersOf(fn).entries()) {
    if (parameter.type === 'RestElement') bindPattern(run, parameter.argument, args.slice(position), environment, true);
    else bindPattern(run, parameter, args[position], environment, true);
    const binding = bindingOf(parameter);
    if (parameter.type === 'TSParameterProperty' && binding.type === 'Identifier')
      writeField(run, self, binding.name, evaluate(run, binding, environment));
  }
  const completion: Completion =
    fn.body.type === 'BlockStatement'
      ? execute(run, fn.body, environment)
      : { type: 'return', value: evaluate(run, fn.body, environment) };
  run.calls--;
  if (yielded) run.trace.generated.push(yielded);
  return yielded ?? (completion?.type === 'return' ? completion.value : undefined);
}

export function callValue(run: Run, callee: Value, self: Value, args: readonly Value[]): Value {
  return callee instanceof Closure ? callFunction(run, callee.fn, self, args, callee.environment) : guessed(run);
}

export function keyOf(run: Run, node: Of<'MemberExpression' | 'Property'>, environment: Environment): string {
  const name = memberName(node) ?? evaluate(run, node.type === 'Property' ? node.key : node.property, environment);
  if (typeof name !== 'string' && typeof name !== 'number') throw STUCK;
  return String(name);
}

export function bindPattern(run: Run, pattern: Node, value: Value, environment: Environment, declares: boolean): void {
  const target = unwrap(pattern);
  const bind = (part: Node, given: Value) => {
    bindPattern(run, part, given, environment, declares);
  };
  if (target.type === 'TSParameterProperty') bind(target.parameter, value);
  else if (target.type === 'AssignmentPattern') {
    // An element that is read from a cell may be undefined.
    if (value instanceof Opaque && /^(?:Property|ArrayPattern)$/.test(target.parent.type)) guessed(run);
    bind(target.left, value === undefined ? evaluate(run, target.right, environment) : value);
  } else if (target.type === 'MemberExpression')
    writeField(run, evaluate(run, target.object, environment), keyOf(run, target, environment), value);
  else if (target.type === 'ObjectPattern') {
    for (const property of target.properties) {
      if (property.type !== 'Property') throw STUCK;
      bind(property.value, readField(run, value, keyOf(run, property, environment)));
    }
  } else if (target.type === 'ArrayPattern' && (Array.isArray(value) || (value instanceof Instance && value.isPair))) {
    for (const [position, element] of target.elements.entries())
      if (element) bind(element, readField(run, value, String(position)));
  } else {
    const variable = variableOf(target);
    if (!variable) throw STUCK;
    assign(run, variable, value, declares ? environment : holderOf(variable, environment));
  }
}

function holderOf(variable: Variable, environment: Environment): Environment | undefined {
  let owner: Environment | undefined = environment;
  while (owner && !owner.variables.has(variable)) owner = owner.outer;
  return owner;
}

function assign(run: Run, variable: Variable, value: Value, owner: Environment | undefined): void {
  if (owner?.isEarlier && !run.isEarlier) guessed(run);
  if (owner) owner.variables.set(variable, value);
  else if (run.state.has(variable)) {
    run.trace.hasWritten = true;
    run.state.set(variable, value);
  } else guessed(run);
}

/** The value of a name, which may be a member of an imported module. */
export function valueNamed(run: Run, node: Node, environment: Environment): Value {
  const local = variableOf(node);
  const owner = local && holderOf(local, environment);
  if (local && owner?.isEarlier && !run.isEarlier)
    return isReassigned(local) ? new Opaque() : shared(run, owner.variables.get(local));
  if (owner) return owner.variables.get(local);
  if (globalName(node) === 'undefined') return undefined;
  const variable = declaredVariableOf(node);
  if (variable && run.state.has(variable)) return run.state.get(variable);
  const definition = definitionOf(node);
  if (isFunction(definition)) return new Closure(definition, environment);
  const value = variable?.identifiers[0] && constantOf(variable.identifiers[0]);
  if (!value) return new Opaque();
  // The constant was worked out earlier, when the list may have been another.
  const earlier = {
    ...run,
    isEarlier: true,
    state: new Map([...run.state].filter(([held]) => !isReassigned(held) && run.isEnd(run.state.get(held)))),
  };
  const result = evaluate(earlier, value, { variables: new Map(), self: new Opaque() });
  run.fuel = earlier.fuel;
  return shared(run, result);
}

/** A constant from outside the operation. Other code may change its contents, and may see them change. */
function shared(run: Run, value: Value): Value {
  if (!(value instanceof Instance)) return Array.isArray(value) ? new Opaque() : value;
  value.isShared = true;
  if (run.isEnd(value)) return value;
  for (const [name, field] of value.fields)
    if (!(field instanceof Closure) && !run.isEnd(field)) value.fields.set(name, new Opaque());
  return value;
}
