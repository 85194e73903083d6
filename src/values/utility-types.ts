// The generic types that TypeScript and Flow provide, and the operators on types.
import {
  is,
  memberOf,
  ownersOf,
  present,
  PRIMITIVES,
  promising,
  refined,
  resultOf,
  UNDEFINED,
  union,
  UNKNOWN,
  type Shape,
  type Variant,
} from './shape.ts';

const COLLECTIONS = new Map<string, Variant['kind']>([
  ['Array', 'array'],
  ['Set', 'set'],
  ['Map', 'map'],
]);

export function asReadonly(shape: Shape): Shape {
  return shape.map(variant => ({ ...variant, readonly: true }));
}

/** A mapped type has only the public members of a class, and takes any object with those. */
function mapped(shape: Shape): Shape {
  return shape.map(variant => ({ ...variant, class: undefined, owners: () => ownersOf([variant]) }));
}

export function keysOfType(shape: Shape): Shape {
  const [only, other] = shape;
  const names = only?.isClosed && !other ? only.keys?.() : undefined;
  if (!names?.length) return UNKNOWN;
  return names.map(name =>
    /^\d+$/.test(name) ? { kind: 'number', literal: Number(name) } : { kind: 'string', literal: name },
  );
}

function namesIn(key: Shape): string[] | undefined {
  return key.every(({ literal }) => literal !== undefined) ? key.map(({ literal }) => String(literal)) : undefined;
}

export function recordType(key: Shape, value: () => Shape): Variant {
  const isOpen = key.some(({ kind, literal }) => kind === 'string' && literal === undefined);
  const index = isOpen ? 'string' : is(key, 'number') && key[0]?.literal === undefined ? 'number' : undefined;
  const names = namesIn(key);
  return {
    kind: 'object',
    index,
    isRefined: key.some(({ isGeneric, isRefined }) => isGeneric ?? isRefined),
    element: value,
    member: value,
    isClosed: names !== undefined,
    keys: names && (() => names),
  };
}

export function partOf(shape: Shape): Shape {
  const orMissing = (inner: Shape) => union([inner, UNDEFINED]);
  return shape.map(variant => {
    const { element, member } = variant;
    return {
      ...variant,
      size: undefined,
      element: element && (() => orMissing(element())),
      member: member && (name => orMissing(member(name))),
    };
  });
}

function withKeys(shape: Shape, key: Shape, keeps: boolean): Shape {
  const names = namesIn(key);
  if (!names || !is(shape, 'object') || shape.some(({ index }) => index)) return UNKNOWN;
  return shape.map(({ member, keys, isClosed, readonly }) => ({
    kind: 'object',
    member,
    owners: () => ownersOf(shape),
    readonly,
    isClosed,
    keys: keys && (() => keys().filter(name => names.includes(name) === keeps)),
  }));
}

/** `A & B`, where both are plain object types or one only brands a primitive. */
export function intersection(parts: readonly Shape[]): Shape {
  const primitive = parts.find(part => is(part, ...PRIMITIVES));
  if (primitive) return refined(primitive);
  const variants = parts.flat();
  const owners = () => ownersOf(variants);
  if (variants.length !== parts.length || variants.some(({ kind, keys, index }) => kind !== 'object' || !keys || index))
    return [{ kind: 'unknown', owners }];
  return [
    {
      kind: 'object',
      keys: () => [...new Set(variants.flatMap(({ keys }) => keys!()))],
      member(name) {
        const declaring = variants.filter(({ keys }) => keys!().includes(name));
        return declaring.length > 1 ? refined(memberOf(declaring, name)) : memberOf(variants, name);
      },
      owners,
      isClosed: variants.every(({ isClosed }) => isClosed),
      readonly: variants.some(({ readonly }) => readonly),
    },
  ];
}

export function builtInType(written: string, args: (() => Shape)[]): Shape {
  const [first = () => UNKNOWN, second = () => UNKNOWN] = args;
  const name = written.replace(/^\$?Read[Oo]nly/, 'Readonly');
  const kind = COLLECTIONS.get(name.replace(/^Readonly(?=.)/, ''));
  if (kind) return [{ kind, readonly: name.startsWith('Readonly'), element: kind === 'map' ? second : first }];
  switch (name) {
    case 'Promise':
      return promising(first);
    case 'Readonly':
      return mapped(asReadonly(first()));
    case 'Partial':
      return mapped(partOf(first()));
    case 'Required':
      return first();
    case 'NonNullable':
      return present(first());
    case 'ReturnType':
      return resultOf(first());
    case 'Pick':
    case 'Omit':
      return withKeys(first(), second(), name === 'Pick');
    case 'Record':
      return [recordType(first(), second)];
    default:
      return UNKNOWN;
  }
}
