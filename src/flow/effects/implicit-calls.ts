// The functions that code runs without a call: getters, setters, and the methods that turn an object into a primitive.
import {
  calledName,
  isFunction,
  isNamed,
  keyName,
  ownerOf,
  soleResult,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { fieldWriteAt } from '../../syntax/fields.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { closest, nodesMentioning } from '../../syntax/tree.ts';
import { functionOf, gettersFor, lineageOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present, PRIMITIVES } from '../../values/shape.ts';

/** A `test` is `instanceof`, `in`, or a listing of keys. */
export type Trigger = 'get' | 'set' | 'convert' | 'test';

interface Hook {
  trigger: Trigger;
  /** Undefined where it may answer to any name. */
  name: string | undefined;
  /** Undefined where it cannot be read. */
  fn: FunctionNode | undefined;
}

const CONVERTER = /^(?:toString|valueOf|toJSON)$/;

function hookAt(node: Node): Hook[] {
  if (node.type === 'NewExpression' && isNamed(node.callee, 'Proxy'))
    return (['get', 'set', 'test'] as const).map(trigger => ({ trigger, name: undefined, fn: undefined }));
  const { name: field = '', value } = fieldWriteAt(node) ?? {};
  if (value && CONVERTER.test(field)) return [{ trigger: 'convert', name: undefined, fn: functionOf(value) }];
  if (node.type !== 'MethodDefinition' && node.type !== 'Property') return [];
  const [name, fn] = [keyName(node), isFunction(node.value) ? node.value : undefined];
  if (node.kind === 'get' || node.kind === 'set') return [{ trigger: node.kind, name, fn }];
  if (fn && (CONVERTER.test(name ?? '') || ownerOf(node.key, 'toPrimitive')))
    return [{ trigger: 'convert', name: undefined, fn }];
  if (ownerOf(node.key, 'hasInstance')) return [{ trigger: 'test', name: undefined, fn }];
  const definer =
    name === 'get' || name === 'set'
      ? closest(node, outer => outer.type === 'CallExpression' || isFunction(outer))
      : undefined;
  if (definer?.type !== 'CallExpression' || !calledName(definer)?.startsWith('definePropert')) return [];
  const key = definer.arguments[1];
  return [{ trigger: name as Trigger, name: key?.type === 'Literal' ? String(key.value) : undefined, fn }];
}

const WORDS = ['get', 'set', 'Proxy', 'toString', 'valueOf', 'toJSON', 'toPrimitive', 'hasInstance'];

const hooksIn = memo((file: File): Hook[] => {
  return [...new Set(WORDS.flatMap(word => nodesMentioning(file, word, true)))].flatMap(hookAt);
});

/**
 * What may run when a value's property `name` is read or written, or when the value is converted. An undefined name
 * stands for any, and an undefined function for one that cannot be read. Those of the value's own class are known, and
 * those of the file that the code is in.
 */
export function implicitCalls(trigger: Trigger, value: Node, name?: string): (FunctionNode | undefined)[] {
  const shape = present(shapeOf(value));
  if (is(shape, ...PRIMITIVES) || (trigger !== 'convert' && is(shape, 'array', 'set', 'map'))) return [];
  const fits = (hook: Hook) =>
    hook.trigger === trigger && (name === undefined || hook.name === undefined || hook.name === name);
  const own = hooksIn(fileOf(value)).filter(fits);
  const foreign = shape
    .flatMap(variant => variant.class?.() ?? [])
    .flatMap(lineageOf)
    .filter(declaration => fileOf(declaration) !== fileOf(value))
    .flatMap(({ body }) => body.body.flatMap(hookAt).filter(fits));
  return [...own, ...foreign].map(({ fn }) => fn);
}

/** Whether a getter only gives a field of its own object, so that reading it is like reading that. */
export function isPlainGetter(fn: FunctionNode | undefined): boolean {
  const result = fn && soleResult(fn);
  return (
    result?.type === 'MemberExpression' &&
    result.object.type === 'ThisExpression' &&
    !result.computed &&
    gettersFor(result).length === 0
  );
}
