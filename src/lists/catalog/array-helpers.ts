// The functions of utility libraries that copy, walk or fold a plain array. Walks and folds of effect's List are here too.

export interface ArrayHelper {
  packages: string[];
  names: string[];
  /**
   * `concat` joins arrays, and `flatConcat` also accepts single elements, and opens `arguments` objects too. `copy` is any other function whose result
   * holds all of its first argument.
   */
  does:
    | 'append'
    | 'prepend'
    | 'concat'
    | 'flatConcat'
    | 'assoc'
    | 'copy'
    | 'empty'
    | 'head'
    | 'isEmpty'
    | 'length'
    | 'tail'
    | 'drop'
    | 'iterate'
    | 'fold';
  /** How many arguments it takes in all. None is given where it takes any number. */
  arity?: number;
  /** The order of the arguments when they are all written out: `append(x, a)` is `[1, 0]`, the array being 0. */
  order?: number[];
  /** The same for the curried form. */
  curried?: number[];
  /** Whether a fold's function takes the element first and the accumulator second. */
  isFlipped?: boolean;
}

const fpTs = (...names: string[]) =>
  ['Array', 'ReadonlyArray', 'array', 'readonlyArray'].flatMap(module => names.map(name => `${module}.${name}`));
const effect = (...names: string[]) => ['Array', 'List'].flatMap(module => names.map(name => `${module}.${name}`));
const LODASH = ['lodash', 'lodash-es'];
/** A global `_` may be either library, so it has only what they have in common. */
const UNDERSCORES = [...LODASH, 'underscore', '_'];
const DATA_LAST = { arity: 3, order: [1, 2, 0], curried: [1, 2, 0] };
const [FIRST, LAST] = [
  [0, 1],
  [1, 0],
];

export const ARRAY_HELPERS: ArrayHelper[] = [
  { packages: ['ramda'], names: ['append'], does: 'append', arity: 2, order: LAST, curried: LAST },
  { packages: ['ramda'], names: ['prepend'], does: 'prepend', arity: 2, order: LAST, curried: LAST },
  { packages: ['ramda'], names: ['concat'], does: 'concat', arity: 2, order: FIRST, curried: FIRST },
  { packages: ['ramda'], names: ['assoc'], does: 'assoc', ...DATA_LAST },
  { packages: ['ramda', ...LODASH], names: ['head'], does: 'head', arity: 1, order: [0] },
  { packages: ['ramda', ...LODASH], names: ['isEmpty'], does: 'isEmpty', arity: 1, order: [0] },
  { packages: ['ramda'], names: ['length'], does: 'length', arity: 1, order: [0] },
  { packages: ['ramda'], names: ['tail'], does: 'tail', arity: 1, order: [0] },
  { packages: ['ramda'], names: ['drop'], does: 'drop', arity: 2, order: LAST, curried: LAST },
  { packages: ['ramda'], names: ['reduce'], does: 'fold', ...DATA_LAST },
  { packages: ['ramda'], names: ['reduceRight'], does: 'fold', ...DATA_LAST, isFlipped: true },
  { packages: ['ramda'], names: ['forEach', 'map', 'filter'], does: 'iterate', arity: 2, order: LAST, curried: LAST },
  { packages: ['fp-ts'], names: fpTs('append', 'appendW'), does: 'append', arity: 2, curried: LAST },
  { packages: ['fp-ts'], names: fpTs('prepend', 'prependW'), does: 'prepend', arity: 2, curried: LAST },
  { packages: ['fp-ts'], names: fpTs('concat', 'concatW'), does: 'concat', arity: 2, curried: LAST },
  { packages: ['fp-ts'], names: fpTs('snoc'), does: 'append', arity: 2, order: FIRST },
  { packages: ['fp-ts'], names: fpTs('cons'), does: 'prepend', arity: 2, order: LAST, curried: LAST },
  { packages: ['fp-ts'], names: fpTs('dropLeft'), does: 'drop', arity: 2, curried: LAST },
  { packages: ['fp-ts'], names: fpTs('reduce'), does: 'fold', arity: 3, curried: [2, 1, 0] },
  { packages: ['fp-ts'], names: fpTs('reduceRight'), does: 'fold', arity: 3, curried: [2, 1, 0], isFlipped: true },
  { packages: ['fp-ts'], names: fpTs('map', 'filter'), does: 'iterate', arity: 2, curried: LAST },
  { packages: ['effect'], names: ['Array.empty'], does: 'empty', arity: 0, order: [] },
  {
    packages: ['effect'],
    names: effect('forEach', 'map', 'filter'),
    does: 'iterate',
    arity: 2,
    order: FIRST,
    curried: LAST,
  },
  { packages: ['effect'], names: ['Array.append'], does: 'append', arity: 2, order: FIRST, curried: LAST },
  { packages: ['effect'], names: ['Array.prepend'], does: 'prepend', arity: 2, order: FIRST, curried: LAST },
  { packages: ['effect'], names: ['Array.appendAll'], does: 'concat', arity: 2, order: FIRST, curried: LAST },
  { packages: ['effect'], names: ['Array.prependAll'], does: 'concat', arity: 2, order: LAST, curried: FIRST },
  { packages: ['effect'], names: ['Array.tailNonEmpty'], does: 'tail', arity: 1, order: [0] },
  { packages: ['effect'], names: ['Array.drop'], does: 'drop', arity: 2, order: FIRST, curried: LAST },
  { packages: ['effect'], names: effect('reduce'), does: 'fold', arity: 3, order: [0, 2, 1], curried: [2, 1, 0] },
  { packages: LODASH, names: ['concat'], does: 'flatConcat' },
  { packages: [...UNDERSCORES, 'ramda'], names: ['union'], does: 'copy' },
  { packages: LODASH, names: ['unionBy', 'unionWith'], does: 'copy' },
  { packages: LODASH, names: ['tail'], does: 'tail', arity: 1, order: [0] },
  { packages: LODASH, names: ['drop'], does: 'drop', arity: 2, order: FIRST },
  { packages: UNDERSCORES, names: ['reduce', 'reduceRight'], does: 'fold', arity: 3, order: [0, 1, 2] },
  { packages: ['underscore', '_'], names: ['foldl', 'foldr', 'inject'], does: 'fold', arity: 3, order: [0, 1, 2] },
  { packages: ['lodash'], names: ['fp.reduce'], does: 'fold', ...DATA_LAST },
  { packages: ['lodash'], names: ['fp.reduceRight'], does: 'fold', ...DATA_LAST, isFlipped: true },
  { packages: UNDERSCORES, names: ['forEach', 'each', 'map', 'filter'], does: 'iterate', arity: 2, order: FIRST },
  { packages: LODASH, names: ['forOwn'], does: 'iterate', arity: 2, order: FIRST },
  { packages: ['remeda'], names: ['reduce'], does: 'fold', arity: 3, order: [0, 1, 2], curried: [1, 2, 0] },
  { packages: ['remeda'], names: ['concat'], does: 'concat', arity: 2, order: FIRST, curried: LAST },
  { packages: ['remeda'], names: ['drop'], does: 'drop', arity: 2, order: FIRST, curried: LAST },
];

/** The packages whose `pipe(value, f)` calls `f(value)`. */
export const PIPE_PACKAGES = ['effect', 'fp-ts', 'remeda'];
