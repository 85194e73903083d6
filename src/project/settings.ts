// Reads and checks `settings['list-perf']`.
import { ROLES, type ListPerfSettings } from './settings-format.ts';

type Check = (value: unknown, field: string) => void;

function fail(field: string, problem: string): never {
  throw new TypeError(`eslint-plugin-list-perf: ${field} ${problem}.`);
}

const expecting =
  (description: string, test: (value: unknown) => boolean): Check =>
  (value, field) => {
    if (!test(value)) fail(field, `must be ${description}, but is ${JSON.stringify(value)}`);
  };
const boolean = expecting('true or false', value => typeof value === 'boolean');
const string = expecting('a string', value => typeof value === 'string');
const name = expecting('a non-empty string', value => typeof value === 'string' && value !== '');
const count = expecting('a whole number', value => Number.isInteger(value) && (value as number) >= 0);
const oneOf = (...choices: readonly string[]) =>
  expecting(`one of ${choices.join(', ')}`, value => choices.includes(value as string));

const arrayOf =
  (check: Check): Check =>
  (value, field) => {
    expecting('an array', Array.isArray)(value, field);
    for (const [index, element] of (value as unknown[]).entries()) check(element, `${field}[${index}]`);
  };

const objectOf =
  (checks: Record<string, Check>, required: string[] = []): Check =>
  (value, field) => {
    expecting('an object', given => typeof given === 'object' && given !== null && !Array.isArray(given))(value, field);
    const fields = value as Record<string, unknown>;
    for (const [key, given] of Object.entries(fields)) {
      if (!Object.hasOwn(checks, key))
        fail(`${field}.${key}`, `is not known; the fields are ${Object.keys(checks).join(', ')}`);
      if (given !== undefined) checks[key]!(given, `${field}.${key}`);
    }
    for (const key of required) if (fields[key] === undefined) fail(`${field}.${key}`, 'is required');
  };

const operation: Check = (value, field) => {
  objectOf(
    {
      role: oneOf(...ROLES),
      method: name,
      property: name,
      function: name,
      linear: boolean,
      arguments: count,
      list: oneOf('first', 'last', 'either'),
      gives: oneOf('option', 'node', 'fromEnd'),
      undefinedFor: oneOf('pastEnd', 'bothEnds'),
      narrows: boolean,
      remembered: boolean,
      advice: name,
    },
    ['role'],
  )(value, field);
  const names = ['method', 'property', 'function'].filter(key => (value as Record<string, unknown>)[key] !== undefined);
  if (names.length !== 1) fail(field, 'must have exactly one of method, property and function');
};

const list = objectOf(
  {
    package: name,
    export: string,
    typeNames: arrayOf(name),
    persistent: boolean,
    lazy: boolean,
    iterable: boolean,
    factories: arrayOf(name),
    empty: arrayOf(name),
    of: arrayOf(name),
    after: arrayOf(name),
    operations: arrayOf(operation),
  },
  ['package', 'export', 'operations'],
);

const checkSettings = objectOf({ assumeArrays: boolean, assumePlainKeys: boolean, lists: arrayOf(list) });

const DEFAULTS: ListPerfSettings = {};
const checked = new WeakSet<object>([DEFAULTS]);

export function checkedSettings(shared: Record<string, unknown>): ListPerfSettings {
  const given = shared['list-perf'] ?? DEFAULTS;
  if (!checked.has(given)) checkSettings(given, "settings['list-perf']");
  checked.add(given);
  return given;
}
