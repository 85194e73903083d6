// What the built-in functions and methods do.

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** Array methods that call a function for each element, before they return. */
export const ITERATORS = words(
  'forEach map filter flatMap some every find findIndex findLast findLastIndex reduce reduceRight',
);
export const FOLDS = words('reduce reduceRight');
/** Array methods that return a new array. */
export const COPIERS = words('map filter flatMap flat slice concat splice toSorted toReversed toSpliced with');
export const MUTATORS = words('push pop shift unshift splice sort reverse fill copyWithin set add delete clear');
/** Mutators that return their receiver. */
export const CHAINING = words('sort reverse fill copyWithin set add');
/** Methods of arrays, Sets and Maps that change nothing and keep no hold on their receiver. */
export const READERS =
  words(`at includes indexOf lastIndexOf join toString slice concat flat toSorted toReversed toSpliced
  with has get`);
/** Methods that return an iterator over their receiver. */
export const VIEWS = words('keys values entries');
/** Methods that a string lacks, so that calling one is a sign of an array. */
export const ARRAY_ONLY = words(
  'push pop map filter forEach reduce some every find findIndex sort splice join flatMap',
);
export const STRING_ONLY =
  words(`charAt charCodeAt codePointAt substring substr startsWith endsWith trim trimStart trimEnd
  toLowerCase toUpperCase split replace replaceAll padStart padEnd match repeat localeCompare`);

/** Functions that have no effects, and keep no hold on their arguments. */
const PURE_FUNCTIONS = words(`String Number Boolean BigInt parseInt parseFloat isNaN isFinite encodeURIComponent
  Array.isArray Array.from Object.keys Object.values Object.entries Object.fromEntries Object.hasOwn Object.is
  Object.getOwnPropertyNames Number.isNaN Number.isInteger Number.isFinite Number.parseInt Number.parseFloat JSON.stringify
  JSON.parse String.fromCharCode structuredClone Set Map Array`);

/** Functions and constructors that return a collection which nobody else holds. */
export const MAKERS = words(`Array Set Map Object.create Array.from Array.of Object.keys Object.values Object.entries
  Object.fromEntries Object.getOwnPropertyNames Reflect.ownKeys structuredClone`);

export function isPureFunction(name: string | undefined): boolean {
  return name !== undefined && (PURE_FUNCTIONS.has(name) || (name.startsWith('Math.') && name !== 'Math.random'));
}

/** The globals that every host has, and that nothing assigns to. */
export const STANDARD_GLOBALS = words(`undefined NaN Infinity Math Number String Boolean BigInt Array Object JSON Symbol
  Set Map Date RegExp Error Promise Function parseInt parseFloat isNaN isFinite`);
