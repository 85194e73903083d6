// What is known about a value, in one form whether it comes from syntax, annotations or the type checker.
import type { Export } from '../project/imports.ts';
import type { ClassNode, Node } from '../syntax/ast.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { deeper } from '../syntax/memo.ts';

export type Kind =
  | 'unknown'
  | 'nullish'
  | 'string'
  | 'number'
  | 'bigint'
  | 'boolean'
  | 'symbol'
  | 'function'
  | 'array'
  | 'set'
  | 'map'
  | 'object';

/** Where a value comes from, when that is another module. */
export interface Origin extends Export {
  /** Whether the export is the value's type, or was called to make it. */
  via: 'type' | 'call';
  /** The methods that have been called on it since, in order. */
  methods: string[];
}

export interface Variant {
  kind: Kind;
  literal?: string | number | boolean | null;
  readonly?: boolean;
  /** Whether its type is a type parameter, and which. */
  isGeneric?: boolean;
  parameter?: Node;
  /** Whether its type takes only some strings or numbers, as a branded or a template type does. For a record, as its keys, and for an array, as a tuple. */
  isRefined?: boolean;
  /** An array's length, where that is fixed. For the keys of an object it is the number that its type declares. */
  size?: number;
  /** The elements of an array or Set, or the values of a Map or record. */
  element?: () => Shape;
  member?: (name: string) => Shape;
  /** The names of an object's members. */
  keys?: () => string[];
  /** Whether `keys` lists every key that the object can have. */
  isClosed?: boolean;
  /** The key type of a record. */
  index?: 'string' | 'number';
  result?: () => Shape;
  /** What a function's type says of the parameter at a position. */
  takes?: (position: number) => Shape;
  /** What a promise gives. */
  settled?: () => Shape;
  /** Equal for all values of one declared type. */
  identity?: unknown;
  origins?: () => Origin[];
  class?: () => ClassNode | undefined;
  /** The classes that it has members of, where its type is made from theirs. */
  owners?: () => ClassNode[];
}

/** A value is one of its variants. The empty shape stands for a value that is still being worked out. */
export type Shape = readonly Variant[];

export const UNKNOWN: Shape = [{ kind: 'unknown' }];
export const STRING: Shape = [{ kind: 'string' }];
export const NUMBER: Shape = [{ kind: 'number' }];
export const BOOLEAN: Shape = [{ kind: 'boolean' }];
export const UNDEFINED: Shape = [{ kind: 'nullish' }];
export const NULL: Shape = [{ kind: 'nullish', literal: null }];
export const PRIMITIVES: Kind[] = ['nullish', 'string', 'number', 'bigint', 'boolean', 'symbol'];

const MOST_VARIANTS = 64;

export function union(shapes: readonly Shape[]): Shape {
  // This runs for nearly every value, and `flat` is slow.
  const distinct = new Set<Variant>();
  for (const shape of shapes) for (const variant of shape) distinct.add(variant);
  const variants = [...distinct];
  if (variants.length <= MOST_VARIANTS) return variants;
  return [...new Set(variants.map(({ kind }) => kind))].map(kind => ({
    kind,
    readonly: variants.some(variant => variant.readonly),
  }));
}

/** The shape of something that another module gives, which the catalog may know by that name. */
export function comingFrom(origin: Origin, shape: Shape): Shape {
  return (shape.length > 0 ? shape : UNKNOWN).map(variant =>
    variant.kind === 'object' || variant.kind === 'unknown'
      ? { ...variant, origins: () => [origin, ...(variant.origins?.() ?? [])] }
      : variant,
  );
}

/** The classes whose accessors a value may have. */
export function ownersOf(shape: Shape): ClassNode[] {
  return shape.flatMap(variant => variant.class?.() ?? variant.owners?.() ?? []);
}

export function refined(shape: Shape): Shape {
  return shape.map(variant => ({ ...variant, isRefined: true }));
}

export function promising(settled: () => Shape): Shape {
  return [{ kind: 'unknown', settled }];
}

/** What `await` gives. */
export function awaited(shape: Shape): Shape {
  return union(shape.map(({ settled }) => (settled ? deeper(UNKNOWN, () => settledAs(settled())) : UNKNOWN)));
}

/** An object with a `then` of its own, or one that it inherits, may settle to anything. */
function settledAs(value: Shape): Shape {
  const lacksThen = ({ kind, keys, isClosed, identity, class: made }: Variant) =>
    kind !== 'object' || (keys?.().includes('then') === false && !made?.() && (isClosed === true || !!identity));
  return value.every(variant => !variant.settled && lacksThen(variant)) ? value : UNKNOWN;
}

export function arrayOf(element: () => Shape): Shape {
  return [{ kind: 'array', element }];
}

/** Whether the value is certainly of one of these kinds. */
export function is(shape: Shape, ...kinds: Kind[]): boolean {
  return shape.length > 0 && shape.every(({ kind }) => kinds.includes(kind));
}

export function mayBe(shape: Shape, ...kinds: Kind[]): boolean {
  return shape.length === 0 || shape.some(({ kind }) => kind === 'unknown' || kinds.includes(kind));
}

/** Whether a type takes every value of its kind. */
export const isWide = ({ literal, isRefined, isGeneric }: Variant): boolean =>
  literal === undefined && !isRefined && !isGeneric;

/** Whether a type may give the positions of an array different types. */
export const mayBeTuple = (shape: Shape): boolean => shape.some(({ kind, isRefined }) => kind === 'array' && isRefined);

/** The shape without null and undefined. */
export function present(shape: Shape): Shape {
  return shape.filter(({ kind }) => kind !== 'nullish');
}

const open = new Set<Variant>();
const MOST_STEPS = 2000;
let steps = 0;

/** After `a = a.concat(b); b = a`, the elements are given in terms of themselves. */
function elementsOf(variant: Variant): Shape {
  if (open.size === 0) steps = 0;
  if (!variant.element || open.has(variant) || ++steps > MOST_STEPS) return UNKNOWN;
  open.add(variant);
  try {
    return deeper(UNKNOWN, variant.element);
  } finally {
    open.delete(variant);
  }
}

export function elementOf(shape: Shape): Shape {
  return union(present(shape).map(variant => (variant.kind === 'string' ? STRING : elementsOf(variant))));
}

export function isAlike(first: Shape, second: Shape): boolean {
  const covers = (all: Shape, some: Shape) =>
    some.every(a => all.some(b => a.kind === b.kind && a.identity === b.identity && a.literal === b.literal));
  return covers(first, second) && covers(second, first);
}

/** Whether a value is one of several collections that differ in their elements. */
export function holdsOneOfSeveral(shape: Shape): boolean {
  const [first = [], ...others] = present(shape)
    .filter(({ size }) => size !== 0)
    .map(variant => elementOf([variant]));
  return !others.every(other => isAlike(first, other));
}

/** What `for…of` yields. */
export function iteratedBy(shape: Shape): Shape {
  if (is(present(shape), 'map')) return arrayOf(() => UNKNOWN);
  return present(shape).every(({ kind }) => kind === 'array' || kind === 'set' || kind === 'string')
    ? elementOf(shape)
    : UNKNOWN;
}

/** An object literal may be read for any name, and so may an instance in JavaScript. A class may also inherit it. */
function listsCheckedMembers({ identity, class: declared, member }: Variant, name: string): boolean {
  const declaration = declared?.();
  if (!declaration) return identity !== undefined;
  return isTypeScript(fileOf(declaration)) && (!declaration.superClass || is(member!(name), 'unknown'));
}

export function memberOf(shape: Shape, name: string): Shape {
  const ofVariant = (variant: Variant): Shape => {
    const { kind } = variant;
    if (
      name ===
      (kind === 'set' || kind === 'map' ? 'size' : kind === 'array' || kind === 'string' ? 'length' : undefined)
    )
      return NUMBER;
    const isElement = kind === 'array' || kind === 'string' ? /^\d+$/.test(name) : variant.index === 'string';
    return variant.member?.(name) ?? (isElement ? elementOf([variant]) : UNKNOWN);
  };
  // In a union that the compiler checks, only the variants that have the member can be meant.
  const holders = present(shape).filter(variant => variant.keys?.().includes(name));
  const others = present(shape).filter(
    variant => !holders.includes(variant) && (!variant.keys || variant.index || !listsCheckedMembers(variant, name)),
  );
  return union((holders.length > 0 ? [...holders, ...others] : present(shape)).map(ofVariant));
}

export function resultOf(shape: Shape): Shape {
  return union(present(shape).map(variant => variant.result?.() ?? UNKNOWN));
}

/** Whether the value is one of a few known constants. */
export function isEnumerated(shape: Shape): boolean {
  return (
    shape.length > 0 &&
    shape.every(({ kind, literal }) => literal !== undefined || kind === 'boolean' || kind === 'nullish')
  );
}

export function literalShape(node: Node): Shape {
  if (node.type !== 'Literal') return node.type === 'TemplateLiteral' ? STRING : UNKNOWN;
  if (node.raw === 'null') return NULL;
  const { value } = node;
  if (typeof value === 'string') return [{ kind: 'string', literal: value }];
  if (typeof value === 'number') return [{ kind: 'number', literal: value }];
  if (typeof value === 'boolean') return [{ kind: 'boolean', literal: value }];
  return [{ kind: 'bigint' in node ? 'bigint' : 'object' }];
}
