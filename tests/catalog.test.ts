// Checks each entry of the catalog against the real package, by its results and by counting steps.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { ARRAY_HELPERS } from '../src/lists/catalog/array-helpers.ts';
import { LIBRARIES } from '../src/lists/catalog/libraries.ts';
import { lint } from './support/lint.ts';
import { stepsIn } from './support/steps.ts';

const load = createRequire(import.meta.url);
const filled = (list, method, xs) => (xs.forEach(x => list[method](x)), list);
const range = length => Array.from({ length }, (_, i) => i + 10);

/** How to make a list of each type, where `new Type(xs)` does not. */
const MAKERS = {
  effect: (module, xs) => (module.fromIterable ? module.fromIterable(xs) : load('effect').Iterable.map(xs, x => x)),
  'prelude-ts': (type, xs) => type.ofIterable(xs),
  immutable: (type, xs, { after }) => (after ? type(xs).filter(() => true) : type(xs)),
  'linked-list-typescript': (Type, xs) => new Type(...xs),
  'typescript-collections': (Type, xs) => filled(new Type(), 'add', xs),
  '@datastructures-js/linked-list': (Type, xs) => filled(new Type(), 'insertLast', xs),
};

function toArray(list) {
  if (list[Symbol.iterator]) return [...list];
  return list.toArray().map(item => item.getValue?.() ?? item);
}

const opened = value => (value?._tag === 'Some' ? value.value : (value?.getOrThrow?.() ?? value));

it('counts the same steps for the same work, however hot the code is', async () => {
  const empty = load('prelude-ts').Stream.empty();
  const counts = new Set();
  for (let turn = 0; turn < 10; turn++)
    counts.add(await stepsIn(() => toArray(range(400).reduce(longer => longer.append(1), empty))));
  expect([...counts]).toHaveLength(1);
});

describe.each(LIBRARIES.filter(({ export: name }) => name !== '').map(entry => [entry.package, entry.export, entry]))(
  '%s %s',
  (from, name, entry) => {
    const module = load(from)[name];
    const make = xs => MAKERS[from]?.(module, xs, entry) ?? new module(xs);
    const apply = ({ method, property, function: free }, list, ...args) =>
      property ? list[property] : method ? list[method](...args) : module[free](list, ...args);
    const argumentsFor = ({ role, arguments: count }, length) =>
      ({
        index: [length >> 1],
        drop: [length >> 1],
        append: [1, true].slice(0, count ?? 1),
        prepend: [1, true].slice(0, count ?? 1),
        appendAll: [make([1])],
      })[role] ?? [];
    const afterwards = (list, result) => toArray(entry.persistent ? result : list);
    const operations = entry.operations.map(operation => [
      operation.method ?? operation.property ?? operation.function,
      operation,
    ]);

    it.each(operations)('%s does what its role says', (_, operation) => {
      const { role, gives, undefinedFor } = operation;
      const [xs, list] = [range(5), make(range(5))];
      const result = apply(operation, list, ...argumentsFor(operation, 2));
      const checks = {
        length: () => [
          [result, apply(operation, make([]))],
          [5, 0],
        ],
        isEmpty: () => [
          [result, apply(operation, make([]))],
          [false, true],
        ],
        isNonEmpty: () => [
          [result, apply(operation, make([]))],
          [true, false],
        ],
        index: () => [
          gives === 'node' ? result.value : gives === 'option' ? result.getOrThrow() : result,
          gives === 'fromEnd' ? 13 : 11,
        ],
        drop: () => [toArray(result), xs.slice(1)],
        tail: () => [toArray(opened(result)), xs.slice(1)],
        append: () => [afterwards(list, result), [...xs, 1]],
        appendAll: () => [toArray(result), [...xs, 1]],
        prepend: () => [afterwards(list, result), [1, ...xs]],
        reverse: () => [toArray(result), xs.toReversed()],
        toArray: () => [result, xs],
        read: () => [toArray(list), xs],
      };
      const [actual, expected] = checks[role]();
      expect(actual).toEqual(expected);
      if (entry.persistent) expect(toArray(list)).toEqual(xs);
      const outOfRange = { pastEnd: [5, 6], bothEnds: [-2, -1, 5, 6] }[undefinedFor] ?? [];
      for (const index of outOfRange) expect(apply(operation, list, index)).toBeUndefined();
      if (operation.list === 'either')
        expect(toArray(module[operation.function](...argumentsFor(operation, 2))(list))).toEqual(toArray(result));
    });

    it.each(operations.filter(([, { role }]) => !/^(?:reverse|toArray|read)$/.test(role)))(
      '%s costs what the catalog says',
      async (_, operation) => {
        const costAt = async length => {
          const list = make(range(length));
          if (entry.lazy && from === 'prelude-ts') list.length();
          const args = argumentsFor(operation, length);
          if (!entry.lazy || !/^(?:append|drop)/.test(operation.role))
            return stepsIn(() => apply(operation, list, ...args));
          if (operation.role === 'drop')
            return stepsIn(() =>
              apply(operation, list, ...args)
                [Symbol.iterator]()
                .next(),
            );
          // A lazy append is paid for when the result is read, so it is averaged over a chain of them.
          return (
            (await stepsIn(() =>
              toArray(range(length).reduce(longer => apply(operation, longer, ...args), make([]))),
            )) / length
          );
        };
        const [small, large] = [await costAt(40), await costAt(400)];
        expect(large > 4 * small, `${small} steps, then ${large}`).toBe(operation.linear === true);
      },
    );

    it('has the factories and the iterator that it claims', () => {
      for (const factory of entry.factories ?? [])
        expect(module[factory] ?? load(from)[factory], factory).toBeTypeOf('function');
      for (const factory of entry.of ?? []) expect(toArray(module[factory](7))).toEqual([7]);
      for (const factory of entry.empty ?? []) expect(toArray(module[factory]())).toEqual([]);
      expect(entry.iterable ? [...make([1, undefined, 3])] : [1, undefined, 3]).toEqual([1, undefined, 3]);
    });
  },
);

describe('array helpers', () => {
  const OPERANDS = {
    append: [
      [[1, 2], 3],
      [1, 2, 3],
    ],
    prepend: [
      [[1, 2], 3],
      [3, 1, 2],
    ],
    concat: [
      [[1], [2]],
      [1, 2],
    ],
    flatConcat: [
      [[1], 2, [3]],
      [1, 2, 3],
    ],
    copy: [
      [[1], [2]],
      [1, 2],
    ],
    assoc: [[{ a: 1 }, 'b', 2], { a: 1, b: 2 }],
    empty: [[], []],
    head: [[[1, 2]], 1],
    isEmpty: [[[]], true],
    length: [[[1, 2]], 2],
    tail: [[[1, 2]], [2]],
    drop: [[[1, 2, 3], 2], [3]],
    flippedFold: [[[1, 2], (x, total) => total - x, 10], 7],
    fold: [[[1, 2], (total, x) => total - x, 10], 7],
  };
  const helpers = ARRAY_HELPERS.flatMap(helper => helper.names.map(name => [helper.packages[0], name, helper])).filter(
    ([, name]) => !/^(?:Readonly)?Array\./.test(name) || name.startsWith('Array.'),
  );

  it.each(helpers)(
    '%s %s takes its arguments in the declared order',
    (from, name, { does, order, curried, isFlipped }) => {
      for (const library of from === 'effect' && !name.startsWith('List.') ? ['effect', 'effect4'] : [from]) {
        const path = from === 'fp-ts' ? name.replace(/^Array/, 'array') : name;
        const root = name.startsWith('fp.') ? { fp: load('lodash/fp') } : load(library);
        const fn = path.split('.').reduce((owner, key) => owner[key], root);
        const seen = [];
        const [given, expected] = OPERANDS[isFlipped ? 'flippedFold' : does] ?? [[[1, 2], x => void seen.push(x)]];
        const operands = name.startsWith('List.') ? given.with(0, load(library).List.fromIterable(given[0])) : given;
        const results = [
          ...(order || !curried ? [fn(...(order?.map(at => operands[at]) ?? operands))] : []),
          ...(curried ? [fn(...curried.slice(0, -1).map(at => operands[at]))(operands[curried.at(-1)])] : []),
        ];
        if (does === 'iterate') expect(seen).toEqual(results.flatMap(() => [1, 2]));
        else for (const result of results) expect(result).toEqual(expected);
      }
    },
  );
});

describe('recognition', () => {
  const walk = (imports, make, read) =>
    `${imports}\nexport function f(xs) {\n  const list = ${make};\n  return xs.map(i => ${read});\n}`;

  it.each([
    walk("import { Yallist as Y } from 'yallist';", 'Y.create(xs)', 'list.get(i)'),
    walk("const Yallist = require('yallist');", 'new Yallist(xs)', 'list.getReverse(i)'),
    walk("import * as sdsl from 'js-sdsl';", 'new sdsl.LinkList(xs)', 'list.getElementByPos(i)'),
    walk("import Immutable from 'immutable';", 'Immutable.Seq(xs).filter(Boolean)', 'list.get(i)'),
    walk("const { DoublyLinkedList } = require('data-structure-typed');", 'new DoublyLinkedList(xs)', 'list.at(i)'),
    walk("import { defDCons } from '@thi.ng/dcons';", 'defDCons(xs)', 'list.nth(i)'),
    walk("import { Stream } from 'prelude-ts';", 'Stream.ofIterable(xs)', 'list.get(i)'),
    walk("import { Iterable } from 'effect';", 'xs', 'Iterable.drop(i)(list)'),
    walk("import * as E from 'effect';", 'E.List.fromIterable(xs)', 'list.pipe(E.List.drop(i))'),
  ])('%s', code => {
    expect(lint(code, { mode: 'js' }).messages.map(({ ruleId }) => ruleId)).toEqual([
      'list-perf/no-repeated-index-access',
    ]);
  });

  it('tells the packages that export a LinkedList apart', () => {
    const fill = from =>
      `import { LinkedList } from '${from}';\nconst list = new LinkedList();\nfor (const x of load()) list.insertLast(x);`;
    expect(
      ['@datastructures-js/linked-list', 'mnemonist'].map(from => lint(fill(from), { mode: 'js' }).messages.length),
    ).toEqual([1, 0]);
  });

  it('has every package of the catalog as a dev dependency', () => {
    const { devDependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
    expect(Object.keys(devDependencies)).toEqual(expect.arrayContaining(LIBRARIES.map(entry => entry.package)));
  });
});
