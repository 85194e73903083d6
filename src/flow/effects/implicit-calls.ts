// The functions that code runs without a call: getters, setters, and the methods that turn an object into a primitive.
import { listTypeOf } from '../../lists/operations.ts';
import { mayUseLists } from '../../lists/sites.ts';
import {
  calledName,
  isClass,
  isDecorated,
  isFunction,
  keyName,
  methodCall,
  ownerOf,
  soleResult,
  unwrap,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { fieldWriteAt } from '../../syntax/fields.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memo } from '../../syntax/memo.ts';
import { builtInCalled } from '../../syntax/scope.ts';
import { closest, nodesMentioning } from '../../syntax/tree.ts';
import { definitionOf, functionOf, gettersFor, lineageOf } from '../../values/definitions.ts';
import { canBeExtendedElsewhere } from '../../values/overrides.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, ownersOf, present, PRIMITIVES } from '../../values/shape.ts';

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

const nameIn = (key: Node | undefined) => (key?.type === 'Literal' ? String(key.value) : undefined);

const definersIn = memo((file: File) =>
  callsNamed(file, ['defineProperty', 'defineProperties', 'create']).filter(
    call => calledName(call) !== 'create' || (builtInCalled(call) === 'Object.create' && call.arguments.length > 1),
  ),
);

/** The accessor of a descriptor. One that is written apart from the call that installs it is known by its keys. */
function describedBy(property: Of<'Property'>, trigger: Trigger): Hook[] {
  const definers = definersIn(fileOf(property));
  const around = closest(property, outer => outer.type === 'CallExpression' || isFunction(outer));
  const definer = definers.find(call => call === around);
  const isDescriptor =
    property.parent.type === 'ObjectExpression' &&
    property.parent.properties.every(each => /^(?:[gs]et|enumerable|configurable)$/.test(keyName(each) ?? 'get'));
  return definer || (isDescriptor && definers.length > 0)
    ? [{ trigger, name: nameIn(definer?.arguments[1]), fn: functionOf(property.value) }]
    : [];
}

function hookAt(node: Node): Hook[] {
  const method = methodCall(node);
  if (method && /^__define[GS]etter__$/.test(method.name))
    return [{ trigger: method.name.includes('Get') ? 'get' : 'set', name: nameIn(method.args[0]), fn: undefined }];
  const { name: field = '', value } = fieldWriteAt(node) ?? {};
  if (value && CONVERTER.test(field)) return [{ trigger: 'convert', name: undefined, fn: functionOf(value) }];
  if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression') {
    const isDescribed = (field === 'get' || field === 'set') && definersIn(fileOf(node)).length > 0;
    const trigger = isDescribed ? field : ownerOf(node.left.property, 'toPrimitive') && 'convert';
    return trigger ? [{ trigger, name: undefined, fn: functionOf(node.right) }] : [];
  }
  if (node.type === 'AccessorProperty' && isDecorated(node))
    return (['get', 'set'] as const).map(trigger => ({ trigger, name: keyName(node), fn: undefined }));
  if (node.type !== 'MethodDefinition' && node.type !== 'Property') return [];
  const [name, fn] = [keyName(node), isFunction(node.value) && !isDecorated(node) ? node.value : undefined];
  if (node.kind === 'get' || node.kind === 'set') return [{ trigger: node.kind, name, fn }];
  if (fn && (CONVERTER.test(name ?? '') || ownerOf(node.key, 'toPrimitive')))
    return [{ trigger: 'convert', name: undefined, fn }];
  if (ownerOf(node.key, 'hasInstance')) return [{ trigger: 'test', name: undefined, fn }];
  return (name === 'get' || name === 'set') && node.type === 'Property' ? describedBy(node, name) : [];
}

const WORDS = [
  'get',
  'set',
  'accessor',
  'toString',
  'valueOf',
  'toJSON',
  'toPrimitive',
  'hasInstance',
  '__defineGetter__',
  '__defineSetter__',
];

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
  const foreign = [...ownersOf(shape), definitionOf(value)]
    .filter(isClass)
    .flatMap(lineageOf)
    .filter(declaration => fileOf(declaration) !== fileOf(value))
    .flatMap(({ body }) => body.body.flatMap(hookAt).filter(fits));
  // A subclass in another file may have an accessor of its own. That of a list is assumed not to.
  const mayBeReplaced = ({ parent: member }: FunctionNode) =>
    member.type === 'MethodDefinition' &&
    member.accessibility !== 'private' &&
    member.key.type !== 'PrivateIdentifier' &&
    unwrap(value).type === 'ThisExpression' &&
    canBeExtendedElsewhere(member.parent.parent) &&
    !(mayUseLists(fileOf(value)) && listTypeOf(value));
  return [...own, ...foreign].map(({ fn }) => (fn && trigger !== 'convert' && mayBeReplaced(fn) ? undefined : fn));
}

/** What a function of another file may run of the caller's own, on the objects that it is given. */
export function hooksLentTo(fn: FunctionNode, callee: Node): (FunctionNode | undefined)[] {
  const { text } = fileOf(fn);
  const lent = fileOf(fn) === fileOf(callee) ? [] : hooksIn(fileOf(callee));
  return lent.filter(({ name }) => text.includes(name ?? '')).map(hook => hook.fn);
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
