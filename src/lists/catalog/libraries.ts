// The library types that have a linear operation, and those that have a stored length beside an emptiness test.
import type { ListDeclaration, OperationDeclaration } from '../../project/settings-format.ts';

const prelude: OperationDeclaration[] = [
  { role: 'length', method: 'length', linear: true },
  { role: 'isEmpty', method: 'isEmpty', narrows: true },
  { role: 'index', method: 'get', linear: true, gives: 'option' },
  { role: 'drop', method: 'drop', linear: true },
  { role: 'tail', method: 'tail' },
  { role: 'append', method: 'append', linear: true },
  { role: 'appendAll', method: 'appendAll', linear: true },
  { role: 'prepend', method: 'prepend' },
  { role: 'reverse', method: 'reverse' },
  { role: 'toArray', method: 'toArray' },
];

const dataStructureTyped = (name: string, factory: string): ListDeclaration => ({
  package: 'data-structure-typed',
  export: name,
  iterable: true,
  factories: [factory],
  operations: [
    { role: 'length', property: 'length' },
    { role: 'isEmpty', method: 'isEmpty' },
    { role: 'index', method: 'at', linear: true, undefinedFor: 'bothEnds' },
    { role: 'index', method: 'getNodeAt', linear: true, gives: 'node' },
    { role: 'appendAll', method: 'concat', linear: true, advice: 'Add to it in place with `pushMany`.' },
  ],
});

type Name = Pick<OperationDeclaration, 'method' | 'property' | 'function'>;

const stored = (from: string, name: string, factories: string[], length: Name, isEmpty: Name): ListDeclaration => ({
  package: from,
  export: name,
  persistent: true,
  factories,
  operations: [
    { role: 'length', ...length },
    { role: 'isEmpty', ...isEmpty },
  ],
});

export const LIBRARIES: ListDeclaration[] = [
  {
    package: 'effect',
    export: 'List',
    typeNames: ['List', 'Cons', 'Nil'],
    persistent: true,
    iterable: true,
    factories: ['empty', 'nil', 'of', 'make', 'cons', 'fromIterable'],
    empty: ['empty', 'nil'],
    of: ['of', 'make'],
    operations: [
      { role: 'length', function: 'size', linear: true },
      { role: 'isEmpty', function: 'isNil', narrows: true },
      { role: 'isNonEmpty', function: 'isCons', narrows: true },
      { role: 'drop', function: 'drop', list: 'either', linear: true },
      { role: 'tail', function: 'unsafeTail' },
      { role: 'tail', function: 'tail' },
      { role: 'tail', property: 'tail' },
      { role: 'append', function: 'append', list: 'either', linear: true },
      { role: 'appendAll', function: 'appendAll', list: 'either', linear: true },
      { role: 'prepend', function: 'prepend', list: 'either' },
      { role: 'reverse', function: 'reverse' },
      { role: 'toArray', function: 'toArray' },
      { role: 'read', function: 'unsafeHead' },
      { role: 'read', function: 'head' },
    ],
  },
  {
    package: 'effect',
    export: 'Iterable',
    typeNames: [],
    persistent: true,
    lazy: true,
    iterable: true,
    operations: [
      { role: 'length', function: 'size', linear: true },
      { role: 'isEmpty', function: 'isEmpty', narrows: true },
      { role: 'drop', function: 'drop', list: 'either', linear: true },
      { role: 'append', function: 'append', list: 'either', linear: true, advice: 'Collect the elements in an array.' },
    ],
  },
  {
    package: 'prelude-ts',
    export: 'LinkedList',
    typeNames: ['LinkedList', 'ConsLinkedList', 'EmptyLinkedList'],
    persistent: true,
    // Not `iterable`: for…of throws on an element that is undefined.
    factories: ['empty', 'of', 'ofIterable'],
    empty: ['empty'],
    of: ['of'],
    operations: prelude,
  },
  {
    package: 'prelude-ts',
    export: 'Stream',
    typeNames: ['Stream', 'ConsStream', 'EmptyStream'],
    persistent: true,
    lazy: true,
    factories: ['empty', 'of', 'ofIterable', 'iterate', 'continually'],
    empty: ['empty'],
    operations: prelude,
  },
  {
    package: 'immutable',
    export: 'Stack',
    persistent: true,
    iterable: true,
    factories: ['of'],
    of: ['of'],
    operations: [
      { role: 'length', property: 'size' },
      { role: 'length', method: 'count' },
      { role: 'isEmpty', method: 'isEmpty' },
      { role: 'index', method: 'get', linear: true, undefinedFor: 'pastEnd' },
      { role: 'drop', method: 'skip', linear: true },
      { role: 'tail', method: 'pop' },
      { role: 'tail', method: 'shift' },
      { role: 'tail', method: 'rest' },
      { role: 'appendAll', method: 'concat', linear: true },
      { role: 'prepend', method: 'push' },
      { role: 'prepend', method: 'unshift' },
      { role: 'reverse', method: 'reverse' },
      { role: 'read', method: 'peek' },
      { role: 'read', method: 'first' },
    ],
  },
  {
    package: 'immutable',
    export: 'Seq',
    typeNames: ['Seq', 'Indexed'],
    persistent: true,
    lazy: true,
    iterable: true,
    after: ['filter', 'filterNot', 'flatMap', 'takeWhile'],
    operations: [
      { role: 'length', method: 'count', linear: true, remembered: true },
      { role: 'isEmpty', method: 'isEmpty' },
      { role: 'index', method: 'get', linear: true, undefinedFor: 'pastEnd' },
    ],
  },
  {
    package: 'immutable',
    export: 'Seq',
    typeNames: ['Seq', 'Indexed'],
    persistent: true,
    lazy: true,
    iterable: true,
    operations: [
      {
        role: 'appendAll',
        method: 'concat',
        linear: true,
        advice: 'Collect the parts in an array and join them once.',
      },
    ],
  },
  // Up to version 4 the class is the module itself.
  ...['Yallist', ''].map((name): ListDeclaration => ({
    package: 'yallist',
    export: name,
    iterable: true,
    factories: ['create'],
    operations: [
      { role: 'length', property: 'length' },
      { role: 'index', method: 'get', linear: true, undefinedFor: 'bothEnds' },
      { role: 'index', method: 'getReverse', linear: true, gives: 'fromEnd' },
      { role: 'toArray', method: 'toArray' },
    ],
  })),
  {
    package: 'js-sdsl',
    export: 'LinkList',
    iterable: true,
    operations: [
      { role: 'length', method: 'size' },
      { role: 'length', property: 'length' },
      { role: 'isEmpty', method: 'empty' },
      { role: 'index', method: 'getElementByPos', linear: true },
      { role: 'read', method: 'front' },
      { role: 'read', method: 'back' },
    ],
  },
  {
    package: 'linked-list-typescript',
    export: 'LinkedList',
    iterable: true,
    operations: [
      { role: 'length', property: 'length' },
      {
        role: 'append',
        method: 'append',
        arguments: 2,
        linear: true,
        advice: 'Check for duplicates with a Set instead.',
      },
      {
        role: 'prepend',
        method: 'prepend',
        arguments: 2,
        linear: true,
        advice: 'Check for duplicates with a Set instead.',
      },
    ],
  },
  {
    package: 'typescript-collections',
    export: 'LinkedList',
    operations: [
      { role: 'length', method: 'size' },
      { role: 'isEmpty', method: 'isEmpty' },
      { role: 'index', method: 'elementAtIndex', linear: true, undefinedFor: 'bothEnds' },
      { role: 'toArray', method: 'toArray' },
      { role: 'read', method: 'first' },
      { role: 'read', method: 'last' },
    ],
  },
  dataStructureTyped('SinglyLinkedList', 'from'),
  dataStructureTyped('DoublyLinkedList', 'fromArray'),
  {
    package: '@datastructures-js/linked-list',
    export: 'LinkedList',
    factories: ['fromArray'],
    operations: [
      { role: 'length', method: 'count' },
      { role: 'isEmpty', method: 'isEmpty' },
      {
        role: 'append',
        method: 'insertLast',
        linear: true,
        advice: 'Use `DoublyLinkedList`, or call `insertFirst` in reverse order.',
      },
    ],
  },
  {
    package: '@thi.ng/dcons',
    export: 'DCons',
    iterable: true,
    factories: ['defDCons'],
    operations: [
      { role: 'length', property: 'length' },
      { role: 'index', method: 'nth', linear: true, undefinedFor: 'pastEnd' },
      { role: 'index', method: 'nthCell', linear: true, gives: 'node' },
      { role: 'appendAll', method: 'concat', linear: true, advice: 'Add to it in place with `into`.' },
    ],
  },
  stored('effect', 'Chunk', ['empty', 'of', 'make', 'fromIterable'], { function: 'size' }, { function: 'isEmpty' }),
  stored('immutable', 'List', ['of'], { property: 'size' }, { method: 'isEmpty' }),
  stored('prelude-ts', 'Vector', ['empty', 'of', 'ofIterable'], { method: 'length' }, { method: 'isEmpty' }),
  {
    ...stored(
      '@datastructures-js/linked-list',
      'DoublyLinkedList',
      ['fromArray'],
      { method: 'count' },
      { method: 'isEmpty' },
    ),
    persistent: false,
  },
];

/** The methods that give a view of a persistent list whose operations change it in place. */
export const TRANSIENT_VIEWS = { package: 'immutable', methods: ['withMutations', 'asMutable'] };
