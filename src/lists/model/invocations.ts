// What a call or a `new` expression does in a trial, with the few built-ins that list code uses.
import { unwrap, type Node, type Of } from '../../syntax/ast.ts';
import { builtInCalled } from '../../syntax/scope.ts';
import { definitionOf } from '../../values/definitions.ts';
import { freeFunctionOf } from '../inference/methods.ts';
import { evaluate } from './expressions.ts';
import { callFunction, callValue, keyOf } from './machine.ts';
import { construct, iterate, readField } from './objects.ts';
import { guessed, guessedAs, Instance, Opaque, type Environment, type Run, type Value } from './values.ts';

const NUMERIC: Record<string, (a: number) => Value> = {
  'Math.floor': Math.floor,
  'Math.trunc': Math.trunc,
  'Number.isInteger': Number.isInteger,
};

export function evaluateAll(run: Run, nodes: readonly (Node | null)[], environment: Environment): Value[] {
  const values: Value[] = [];
  for (const node of nodes) {
    if (node?.type !== 'SpreadElement') values.push(node ? evaluate(run, node, environment) : undefined);
    else for (const value of iterate(run, evaluate(run, node.argument, environment))) values.push(value);
  }
  return values;
}

function callArrayMethod(run: Run, array: Value[], name: string, args: Value[]): Value {
  if (name === 'push') return array.push(...args);
  if (name === 'unshift') return array.unshift(...args);
  if (name === 'pop') return array.pop();
  if (name === 'reverse') return array.reverse();
  // An element may be an array itself, which `concat` would open.
  if (name === 'concat')
    return args.some(each => each instanceof Opaque) ? guessedAs(run, array.concat(...args)) : array.concat(...args);
  if ((name !== 'reduce' && name !== 'reduceRight') || args.length !== 2) return guessed(run);
  return (name === 'reduce' ? array : array.toReversed()).reduce<Value>(
    (total, element) => callValue(run, args[0], undefined, [total, element]),
    args[1],
  );
}

function callBuiltIn(run: Run, name: string, args: Value[]): Value {
  const [value] = args;
  if (name === 'Object.freeze') {
    if (value instanceof Instance) value.isFrozen = true;
    return Array.isArray(value) ? guessedAs(run, value) : value;
  }
  if (value instanceof Opaque || args.length !== 1) return guessed(run);
  if (name === 'Array.from') return [...iterate(run, value)];
  if (name === 'Array.isArray') return Array.isArray(value) || (value instanceof Instance && value.isPair);
  if (name === 'Boolean') return Boolean(value);
  return typeof value === 'number' && Object.hasOwn(NUMERIC, name) ? NUMERIC[name]!(value) : guessed(run);
}

export function invoke(run: Run, node: Of<'CallExpression' | 'NewExpression'>, environment: Environment): Value {
  const callee = unwrap(node.callee);
  const args = () => evaluateAll(run, node.arguments, environment);
  const builtIn = builtInCalled(node);
  if (builtIn !== undefined) return node.type === 'NewExpression' ? guessed(run) : callBuiltIn(run, builtIn, args());
  if (callee.type === 'Super') return node.arguments.length === 0 ? undefined : guessed(run);
  if (node.type === 'NewExpression') {
    const maker = definitionOf(callee);
    return maker ? construct(run, maker, args()) : guessed(run);
  }
  const fn = callee.type === 'MemberExpression' ? freeFunctionOf(callee) : undefined;
  if (fn) return callFunction(run, fn, new Opaque(), args());
  if (callee.type !== 'MemberExpression') return callValue(run, evaluate(run, callee, environment), undefined, args());
  const [self, name] = [evaluate(run, callee.object, environment), keyOf(run, callee, environment)];
  if ((self === null || self === undefined) && callee.optional) return undefined;
  if (Array.isArray(self)) return callArrayMethod(run, self, name, args());
  return callValue(run, readField(run, self, name), self, args());
}
