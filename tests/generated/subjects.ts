// The slow code that each rewrite is for, with slots for the hazards to fill. `xs` and `ys` are arrays of numbers.
// A subject gives an `expression`, or `statements` and a `result`. `declarations` go outside its function.
// `PROGRAM` stands for the name of the program, where a method or a type must not share its name with another in the file.

const collecting = (type, seed, step) => slot => ({
  statements: `let acc: ${slot.type(type)} = ${slot.seed(seed, type)};
    ${slot.each(`${slot.during('acc')} ${step(slot)}`)}`,
  result: 'acc',
});

const folding = (type, seed, step) => slot => ({
  expression: slot.fold(slot.type(type), slot.seed(seed, type), step(slot), slot.during('acc', 'x', false)),
});

const recursing = (parameter, type, start, body) => slot => ({
  declarations: `function walk(list: ${parameter}): ${type} {
    ${body(slot)}
  }`,
  expression: `walk(${start})`,
});

const overArray = (type, body) => recursing('number[]', type, 'xs', body);
const overCells = (type, body) => recursing('Cell<number> | null', type, 'cellsOf(xs)', body);

/** A list that has no emptiness test, and whose `at` gives a cell. */
const PILE = `interface Layer { load: number; below: Layer | null }
class Pile {
  top: Layer | null = null;
  add(load: number) { this.top = { load, below: this.top }; }
  size() { let n = 0; for (let layer = this.top; layer !== null; layer = layer.below) n++; return n; }
  at(index: number) { let layer = this.top; for (let i = 0; i < index && layer; i++) layer = layer.below; return layer; }
}`;
const piling = (slot, statements, result) => ({
  declarations: PILE,
  statements: `const pile = new Pile();\nfor (const load of ${slot.source}) pile.add(load);\n${statements}`,
  result,
});

const RECORD = 'Record<string, number>';
const key = slot => `KEYS[${slot.value('x')}] ?? 'other'`;

export const SUBJECTS = {
  push: collecting('number[]', '[]', s => `acc = [...acc, ${s.value('x')}];`),
  pushIf: collecting(
    'number[]',
    '[]',
    s => `if (${s.test('x')}) acc = acc.concat([${s.value('x')}, ${s.value('1')}]);`,
  ),
  pushAll: collecting('number[]', '[]', s => `acc = [...acc, ${s.value('x')}, ...${s.other}];`),
  concat: collecting('number[]', '[]', s => `acc = acc.concat(${s.test('x')} ? ${s.other} : ${s.value('x')});`),
  prepend: collecting('number[]', '[]', s => `acc = [${s.value('x')}, ${s.value('2')}, ...acc];`),
  unshift: collecting('number[]', '[]', s => `acc.unshift(${s.value('x')});`),
  keys: collecting(RECORD, '{}', s => `acc = { ...acc, [${key(s)}]: ${s.value('x')} };`),
  numberKeys: collecting('Record<number, number>', '{}', s => `acc = { ...acc, [x]: ${s.value('x')} };`),
  set: collecting('Set<number>', 'new Set()', s => `acc = new Set([...acc, ${s.value('x')}]);`),
  buckets: collecting(
    'Map<number, number[]>',
    'new Map()',
    s => `acc.set(x % 3, [...(acc.get(x % 3) ?? []), ${s.value('x')}]);`,
  ),
  linked: collecting('List<number>', 'empty', s => `acc = snoc(acc, ${s.value('x')});`),
  map: folding('number[]', '[]', s => `[...acc, ${s.value('x')}]`),
  filter: folding('number[]', '[]', s => `(${s.test('x')} ? [...acc, x] : acc)`),
  filterMap: folding('number[]', '[]', s => `(${s.test('x')} ? acc : [...acc, ${s.value('x')}])`),
  flatMap: folding('number[]', '[]', s => `acc.concat(${s.other}.slice(${s.value('x')}))`),
  foldFront: folding('number[]', '[]', s => `[${s.value('x')}, ...acc]`),
  entries: folding(RECORD, '{}', s => `({ ...acc, [${key(s)}]: ${s.value('x')} })`),
  someEntries: folding(RECORD, '{}', s => `(${s.test('x')} ? { ...acc, [String(x)]: ${s.value('x')} } : acc)`),
  partition: folding(
    '{ odd: number[]; last: number }',
    '{ odd: [], last: 0 }',
    s => `({ last: ${s.value('x')}, odd: [...acc.odd, ${s.value('x')}] })`,
  ),
  includes: s => ({ expression: `${s.source}.filter(x => ${s.test('x')} && ${s.other}.includes(${s.value('x')}))` }),
  indexOf: s => ({
    statements: `const order = ${s.other}.map(y => String(y));`,
    result: `${s.source}.map(x => order.indexOf(String(${s.value('x')})))`,
  }),
  comparator: s => ({
    statements: `const order = ${s.other}.map(y => String(y));`,
    result: `[...${s.source}].sort((a, b) => order.indexOf(String(a)) - order.indexOf(String(${s.value('b')})))`,
  }),
  dedupe: s => ({
    expression: `${s.source}.map(x => \`k\${${s.value('x')}}\`).filter((x, i, all) => all.indexOf(x) === i)`,
  }),
  seen: collecting('number[]', '[]', s => `if (!acc.includes(${s.value('x')})) acc.push(x);`),
  unseen: collecting('number[]', '[]', s => `if (!acc.includes(${s.value('x')})) acc = [...acc, x];`),
  unseenFold: folding('number[]', '[]', s => `(acc.includes(${s.value('x')}) ? acc : [...acc, x])`),
  distinct: collecting(
    'string[]',
    '[]',
    s => `const word = String(${s.value('x')});\nif (!acc.includes(word)) acc.push(word);`,
  ),
  ...Object.fromEntries(
    ['find', 'some', 'filter'].map(method => [
      `${method}ByKey`,
      s => ({
        statements: `const rows = ys.map(y => ({ id: \`k\${y}\`, y }));
          const found: unknown[] = [];
          ${s.each(`${s.during('rows')} const id = \`k\${${s.value('x')}}\`;\nfound.push(rows.${method}(row => row.id === id));`)}`,
        result: 'found',
      }),
    ]),
  ),
  some: s => ({ expression: `${s.source}.filter(x => ${s.test('x')}).length > 0` }),
  isEmpty: s => ({
    statements: `const list = listOf(${s.source});`,
    result: `[${s.value('1')}, howMany(list) === 0, howMany(list) > 1]`,
  }),
  headTest: s => piling(s, s.during('pile', '3', false), `[${s.value('1')}, pile.size() === 0]`),
  fewCells: s => piling(s, s.during('pile', '3', false), `[${s.value('1')}, pile.size() > 1]`),
  cellAt: s =>
    piling(
      s,
      `const seen: unknown[] = [];
      for (let x = 0; x < pile.size(); x++) {
        ${s.during('pile')} seen.push([pile.at(x)!.load, ${s.value('1')}]);
      }`,
      'seen',
    ),
  length: s => ({
    statements: `const train = new Train(ys);
      const shares: number[] = [];
      ${s.each(`${s.during('train')} shares.push(${s.value('x')} / train.size());`)}`,
    result: 'shares',
  }),
  index: s => ({
    statements: `const list = listOf(${s.source});
      const seen: unknown[] = [];
      for (let x = 0; x < howMany(list); x++) {
        ${s.during('list')} seen.push([pick(x, list), ${s.value('1')}]);
      }`,
    result: 'seen',
  }),
  copiedSet: s => ({
    statements: 'const ids = new Set(ys);',
    result: `${s.source}.map(x => [...ids][${s.value('x')}])`,
  }),
  shift: s => ({
    statements: `const queue: number[] = ${s.seed(`[...${s.source}]`, 'number[]')};
      let total = 0;
      while (queue.length > 0) {
        const x = queue.shift()!;
        ${s.during('queue')} if (x > 6) queue.push(x - 6);
        total += ${s.value('x')};
      }`,
    result: 'total',
  }),
  slice: s => ({
    statements: `let rest = ${s.source};
      let total = 0;
      while (rest.length) {
        const x = rest[0];
        rest = rest.slice(1);
        ${s.during('rest')} total += ${s.value('x')};
      }`,
    result: 'total',
  }),
  splice: s => ({
    statements: `const jobs: number[] = ${s.seed(`[...${s.source}]`, 'number[]')};
      for (let i = jobs.length - 1; i >= 0; i--) {
        ${s.during('jobs', 'i')} if (${s.test('jobs[i]')}) jobs.splice(i, 1);
      }`,
    result: 'jobs',
  }),
  spread: collecting('number[]', '[]', s => `acc.push(...${s.other}.map(y => y + ${s.value('x')}));`),
  maximum: s => ({ expression: `Math.max(...${s.source}.map(x => ${s.value('x')}))` }),
  text: s => ({ expression: `String.fromCharCode(...${s.source}.map(x => ${s.value('x')}))` }),
  visited: s => ({
    statements: `const visited: number[] = ${s.seed('[]', 'number[]')};
      function visit(x: number): void {
        if (visited.includes(x)) return;
        visited.push(x);
        ${s.during('visited', 'x', false)} for (const y of ${s.other}) visit(${s.value('y')} % 4);
      }
      visit(xs.length);`,
    result: 'visited',
  }),
  sum: overArray(
    'number',
    s => `return list.length === 0 ? ${s.value('0')} : ${s.value('list[0]')} / 3 + walk(list.slice(1));`,
  ),
  mapArray: overArray(
    'number[]',
    s => `if (!list.length) return [];
    const [x, ...rest] = list;
    ${s.during('list', 'x', false)} return ${s.test('x')} ? [${s.value('x')}, ...walk(rest)] : walk(rest);`,
  ),
  reverse: overArray('number[]', s => `return list.length ? [...walk(list.slice(1)), ${s.value('list[0]')}] : [];`),
  count: overCells(
    'number',
    s => `if (!list) return ${s.value('0')};
    ${s.during('list', 'list.value', false)} return (${s.test('list.value')} ? 1 : 0) + walk(list.next);`,
  ),
  wayBack: overCells(
    'number',
    s => `if (list === null) return 1;
    const rest = walk(list.next);
    return ${s.value('list.value')} - rest;`,
  ),
  search: overCells(
    'number',
    s => `if (!list) return -1;
    ${s.during('list', 'list.value', false)} if (${s.test('list.value')}) return ${s.value('list.value')};
    return walk(list.next);`,
  ),
  cellAndEnd: s => ({
    declarations: `interface Rope_PROGRAM { weigh_PROGRAM(): number }
    class Knot implements Rope_PROGRAM { weigh_PROGRAM(): number { return ${s.value('0')}; } }
    class Strand implements Rope_PROGRAM {
      constructor(readonly mass: number, readonly tail: Rope_PROGRAM) {}
      weigh_PROGRAM(): number { return ${s.value('this.mass')} + this.tail.weigh_PROGRAM(); }
    }`,
    expression: 'xs.reduce<Rope_PROGRAM>((tail, x) => new Strand(x, tail), new Knot()).weigh_PROGRAM()',
  }),
  guardedCall: s => ({
    declarations: `class Link_PROGRAM {
      constructor(readonly mass: number, readonly next: Link_PROGRAM | null) {}
      count_PROGRAM(): number { return (${s.test('this.mass')} ? 1 : 0) + (this.next?.count_PROGRAM() ?? 0); }
    }`,
    expression: 'xs.reduce((next, x) => new Link_PROGRAM(x, next), new Link_PROGRAM(1, null)).count_PROGRAM()',
  }),
  mutual: s => ({
    declarations: `function atEven(list: Cell<number> | null, total: number): number {
      if (!list) return total;
      ${s.during('list', 'list.value', false)} return atOdd(list.next, total + ${s.value('list.value')});
    }
    function atOdd(list: Cell<number> | null, total: number): number {
      if (!list) return -total;
      return atEven(list.next, total - ${s.value('list.value')});
    }`,
    expression: 'atEven(cellsOf(xs), 0)',
  }),
  accumulator: s => ({
    declarations: `function walk(list: number[], done: number[] = []): number[] {
      if (list.length === 0) return done;
      ${s.during('done', 'list[0]', false)} return walk(list.slice(1), [...done, ${s.value('list[0]')}]);
    }`,
    expression: 'walk(xs)',
  }),
};
