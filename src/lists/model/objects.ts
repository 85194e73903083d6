// What reading, writing, making and iterating an object do in a trial.
import { isClass, isFunction, keyName, type ClassNode, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { memo } from '../../syntax/memo.ts';
import { ITERATOR, lineageOf } from '../../values/definitions.ts';
import { methodsIn, setterIn } from '../inference/methods.ts';
import { evaluate } from './expressions.ts';
import { callFunction, callValue } from './machine.ts';
import {
  Closure,
  guessed,
  guessedAs,
  Instance,
  isTruthy,
  Opaque,
  STUCK,
  THREW,
  type Run,
  type Value,
} from './values.ts';

export function readField(run: Run, object: Value, name: string): Value {
  if (object === null || object === undefined) throw THREW;
  if (Array.isArray(object)) {
    if (name === 'length') return object.length;
    return /^-?\d+$/.test(name) ? object[Number(name)] : guessed(run);
  }
  // An element may be null.
  if (object instanceof Opaque && object.element) return guessedAs(run, new Opaque());
  if (!(object instanceof Instance) || object.given?.isForeign) return new Opaque();
  if (object.given) run.trace.reads.add(name);
  if (object.given?.position !== undefined && run.links.includes(name)) run.trace.steps++;
  if (object.fields.has(name)) return object.fields.get(name);
  if (object.isPair && name === 'length') return 2;
  const method = object.maker && methodsIn(object.maker).get(name);
  if (method) return method.isGetter ? callFunction(run, method.fn, object, []) : methodOf(object, method.fn);
  if (object.isShared && !run.isEnd(object)) return new Opaque();
  if (!object.given || object.given.isEnd) return undefined;
  const { position } = object.given;
  return new Opaque(position === undefined ? undefined : { position, field: name });
}

/** An arrow function in a class field or a constructor has the instance for `this`; in an object literal it has not. */
function methodOf(object: Instance, fn: FunctionNode): Closure {
  const self = object.maker?.type === 'ObjectExpression' ? new Opaque() : object;
  return new Closure(fn, { variables: new Map(), self });
}

export function writeField(run: Run, object: Value, name: string, value: Value): void {
  if (object === null || object === undefined) throw THREW;
  if (Array.isArray(object) && /^\d+$/.test(name)) object[Number(name)] = value;
  else if (object instanceof Instance) {
    const setter = object.maker && !object.fields.has(name) ? setterIn(object.maker, name) : undefined;
    if (object.given) run.trace.hasWritten = true;
    if (object.isShared) guessed(run);
    if (setter) callFunction(run, setter, object, [value]);
    else object.fields.set(name, value);
  } else guessed(run);
}

/** The values that `for…of` gives. */
export function iterate(run: Run, value: Value): Value[] {
  if (Array.isArray(value)) return value;
  const iterator = callValue(run, readField(run, value, ITERATOR), value, []);
  if (Array.isArray(iterator)) return iterator;
  const values: Value[] = [];
  for (;;) {
    const step = callValue(run, readField(run, iterator, 'next'), iterator, []);
    if (step instanceof Opaque) throw STUCK;
    if (isTruthy(run, readField(run, step, 'done'))) return values;
    values.push(readField(run, step, 'value'));
  }
}

const constructorOf = memo((maker: ClassNode | FunctionNode): FunctionNode | undefined => {
  if (isFunction(maker)) return maker;
  const member = lineageOf(maker)
    .flatMap(({ body }): Node[] => body.body)
    .find(each => each.type === 'MethodDefinition' && each.kind === 'constructor' && isFunction(each.value));
  return member?.type === 'MethodDefinition' && isFunction(member.value) ? member.value : undefined;
});

const fieldsDeclaredBy = memo((maker: ClassNode | FunctionNode) =>
  (isClass(maker) ? lineageOf(maker).toReversed() : [])
    .flatMap(({ body }) => body.body)
    .flatMap(member =>
      member.type !== 'PropertyDefinition' || member.static || isFunction(member.value) ? [] : member,
    ),
);

export function construct(run: Run, maker: ClassNode | FunctionNode, args: readonly Value[]): Value {
  const instance = new Instance(maker);
  for (const member of fieldsDeclaredBy(maker)) {
    const value = member.value ? evaluate(run, member.value, { variables: new Map(), self: instance }) : undefined;
    instance.fields.set(keyName(member) ?? '', value);
  }
  const constructor = constructorOf(maker);
  const result = constructor && callFunction(run, constructor, instance, args);
  return typeof result === 'object' && result !== null ? result : instance;
}

export function isInstance(run: Run, value: Value, maker: Node | undefined): Value {
  if (value instanceof Opaque || !maker) return guessed(run);
  if (!(value instanceof Instance) || !value.maker) return false;
  return value.maker === maker || (isClass(value.maker) && lineageOf(value.maker).some(each => each === maker));
}
