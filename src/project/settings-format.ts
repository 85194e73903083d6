// The format in which the catalog, and users in their settings, describe a list type.

export const ROLES = [
  'length',
  'isEmpty',
  'isNonEmpty',
  'index',
  'drop',
  'tail',
  'append',
  'appendAll',
  'prepend',
  'reverse',
  'toArray',
  'read',
] as const;

/** What an operation does. `read` is any other operation that leaves the list as it is. */
export type Role = (typeof ROLES)[number];

export interface OperationDeclaration {
  role: Role;
  /** Exactly one of `method`, `property` and `function` gives the operation's name. */
  method?: string;
  property?: string;
  function?: string;
  /** Whether it takes time in proportion to the list's length, or to the index. */
  linear?: boolean;
  /** The number of arguments, the list aside, with which it has this role and cost. */
  arguments?: number;
  /** Which argument of a function is the list. `either` allows `f(list, x)` and `f(x)(list)`. The default is `first`. */
  list?: 'first' | 'last' | 'either';
  /** What an index gives, where that is not the element itself counted from the front. */
  gives?: 'option' | 'node' | 'fromEnd';
  /** Which out-of-range indexes give `undefined`. */
  undefinedFor?: 'pastEnd' | 'bothEnds';
  /** Whether it is a TypeScript type guard. */
  narrows?: boolean;
  /** Whether a linear length is counted only once. */
  remembered?: boolean;
  /** What to do instead, where no fix is possible. */
  advice?: string;
}

export interface ListDeclaration {
  /** An npm package, or one of the project's modules by its path from the working directory, as in `./src/list`. */
  package: string;
  /** The class, or the module that holds the functions. The empty string is the package itself. */
  export: string;
  /** The names of its TypeScript types, where they differ from `export`. */
  typeNames?: string[];
  /** Whether operations return a new list and leave the old one as it was. */
  persistent?: boolean;
  /** Whether reading it runs callbacks or uses it up. */
  lazy?: boolean;
  /** Whether `for…of` gives its elements. */
  iterable?: boolean;
  /** The static methods or functions that make a list. */
  factories?: string[];
  /** Those of the factories that make an empty one. */
  empty?: string[];
  /** Those of the factories whose arguments are the elements. */
  of?: string[];
  /** The costs apply only to the result of one of these methods. */
  after?: string[];
  operations: OperationDeclaration[];
}

export interface ListPerfSettings {
  /** Lets fixes assume that a value of unknown type is an array if array methods are called on it. */
  assumeArrays?: boolean;
  /** Lets fixes assume that no computed key is `__proto__`. */
  assumePlainKeys?: boolean;
  /** List types that neither the catalog nor their source describes. */
  lists?: ListDeclaration[];
}

/** How many arguments an operation takes besides the list, unless its declaration says otherwise. */
export function argumentCount({ role, arguments: stated }: Pick<OperationDeclaration, 'role' | 'arguments'>): number {
  return stated ?? (/^(?:index|drop|append|appendAll|prepend)$/.test(role) ? 1 : 0);
}
