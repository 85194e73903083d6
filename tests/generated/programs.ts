// Generators of small programs: each slow pattern, composed with things that make a careless fix wrong.
import fc from 'fast-check';

const one = (...choices) => fc.constantFrom(...choices);
/** Mostly nothing, so that enough programs are left for a fix to apply to. */
const sometimes = (...choices) =>
  fc.oneof({ weight: 5, arbitrary: fc.constant('') }, { weight: 2, arbitrary: one(...choices) });
const build = (parts, write) => fc.record(parts).map(write);

const ITEM = one(
  'x',
  'x * 2',
  'trace(x)',
  '[x]',
  'boom(x)',
  '`k${x}`',
  'size(acc)',
  '(() => x)()',
  'void 0',
  'xs.pop()',
  'later.map(f => size(f())).join()',
);
const COMMENT = sometimes('// a remark\n', '/* a remark */ ');
const LOOP = one(
  body => `for (const x of xs) {\n${body}\n}`,
  body => `for (let n = 0; n < xs.length; n++) {\nconst x = xs[n];\n${body}\n}`,
  body =>
    `outer: for (const y of xs) {\nfor (const x of xs.slice(y)) {\n${body.replaceAll('break;', 'break outer;')}\n}\n}`,
  body => `xs.forEach(x => {\n${body.replace(/\b(?:break|continue);/g, 'return;')}\n});`,
);
const GUARD = sometimes(
  'try {\n@\n} catch {\ntrace(size(acc));\n}',
  'try {\n@\n} finally {\ntrace(acc);\n}',
  'if (xs.length > 2) {\n@\n}',
  'for (const round of xs.slice(7)) {\ntrace(size(acc) + round);\n@\n}',
);
const BEFORE = sometimes(
  'const alias = acc;\nlater.push(() => alias);',
  'later.push(() => acc);',
  'later.push(() => size(acc));',
  'trace(acc);',
  'const item = 5;\ntrace(item);',
  'later.push(() => acc.pop?.());',
  'later.push(() => void acc.reverse?.());',
  'const box = { acc };\nlater.push(() => box);',
);
const DURING = sometimes(
  'trace(acc);',
  'trace(size(acc));',
  'const old = acc;\nlater.push(() => old);',
  'if (x === 3) continue;',
  'if (x === 4) break;',
  'if (x === 5) return acc;',
  'boom(x);',
  'later.push(() => acc);',
  'trace(JSON.stringify(acc));',
  'trace(acc[0]);',
  'log.push(acc[0]);',
  'log.push(acc.length);',
  'trace(later.map(f => size(f())));',
  'if (x === 2) acc = start();',
  'if (x === 6) acc = shared;',
  '{\nconst acc = [x];\ntrace(acc);\n}',
  'trace(acc.constructor === Object);',
);

const COLLECTIONS = one(
  {
    starts: ['[]', '[7, 8]', 'shared', 'xs', 'xs.slice()'],
    shared: '[0]',
    updates: [
      '[...acc, @]',
      '[...acc, @, x]',
      '[@, ...acc]',
      '[@, trace(0), ...acc]',
      'acc.concat(@)',
      'acc.concat([@])',
      '[...acc, ...[x, x].map(trace), @]',
      '[...[x, 1], ...acc]',
      '[...acc, ...acc.slice(-1), @]',
      '[...acc, ...[acc[0], acc.length], @]',
      '(x % 3 ? [...acc.slice(0, -1), @] : [...acc, x])',
      'acc.concat(x).concat([@])',
      'added(acc, @)',
    ],
  },
  {
    starts: ['{}', '{ a: 1 }', 'shared'],
    shared: '{ s: 0 }',
    updates: [
      '{ ...acc, [x + 0]: @ }',
      '{ ...acc, [KEYS[x]]: @ }',
      '{ ...acc, ...{ [KEYS[x]]: @ } }',
      'Object.assign({}, acc, { [KEYS[x]]: @ })',
      '{ ...acc, [KEYS[x]]: [...(acc[KEYS[x]] ?? []), @] }',
      '{ ...acc, [`k${x}`]: acc[`k${x}`] ?? @ }',
      '{ [KEYS[x]]: @, ...acc }',
    ],
  },
  {
    starts: ['{ list: [], n: 0 }', '{ list: shared, n: 0 }'],
    shared: '[0]',
    updates: [
      '{ ...acc, list: [...acc.list, @] }',
      '{ n: acc.list.length, list: [...acc.list, @] }',
      '{ list: [...acc.list, @], n: trace(acc.n + 1) }',
      '{ n: trace(acc.n + 1), list: [...acc.list, @] }',
    ],
  },
  {
    starts: ['new Set()', 'shared'],
    shared: 'new Set([0])',
    updates: ['new Set([...acc, @])', 'new Set(acc).add(@)', 'new Set([...acc, x, @])'],
  },
  {
    starts: ['new Map()', 'shared'],
    shared: 'new Map()',
    updates: ['new Map([...acc, [x, @]])', 'new Map(acc).set(x, @)'],
  },
).chain(({ starts, shared, updates }) =>
  build({ start: one(...starts), update: one(...updates), item: ITEM }, ({ start, update, item }) => ({
    start,
    update: update.replace('@', () => item),
    prelude: `const shared = ${shared};\nlater.push(() => shared);\nconst start = () => (${starts[0]});\n`,
  })),
);

const guarded = (guard, code) => (guard || '@').replace('@', () => code);

const appendInLoop = build(
  {
    collection: COLLECTIONS,
    loop: LOOP,
    guard: GUARD,
    before: BEFORE,
    first: DURING,
    second: DURING,
    comment: COMMENT,
    store: one(
      'acc = @;',
      'acc = @;',
      'if (x % 3) acc = @;',
      'acc = x % 2 ? @ : acc;',
      'const next = @;\nacc = next;',
      'const undo = acc;\nacc = @;\nif (x === 1) acc = undo;',
    ),
  },
  ({ collection: { start, update, prelude }, loop, guard, before, first, second, comment, store }) =>
    `${prelude}let acc = ${start};\n${before}\n${guarded(guard, loop(`${first}\n${comment}${store.replace('@', () => update)}\n${second.replaceAll('old', 'newer')}`))}\nreturn acc;`,
);

const appendInFold = build(
  {
    collection: COLLECTIONS,
    first: DURING,
    comment: COMMENT,
    method: one('reduce', 'reduceRight'),
    source: one('xs', '[...xs]'),
    body: one(
      '(@)',
      'x % 2 ? @ : acc',
      '{\n#\nreturn @;\n}',
      '{\n#\nacc = @;\nreturn acc;\n}',
      '{\n#\nif (x > 2) return @;\n}',
    ),
  },
  ({ collection: { start, update, prelude }, first, comment, method, source, body }) =>
    `${prelude}return ${source}.${method}((acc, x) => ${body.replace('#', () => first.replace(/\b(?:break|continue);/, 'return acc;')).replace('@', () => comment.replace(/^\/\/.*\n/, '') + update)}, ${start});`,
);

const inPlace = build(
  {
    start: one('[]', '[7, 8]', 'xs.slice()', 'xs'),
    loop: LOOP,
    guard: GUARD,
    before: BEFORE,
    first: DURING,
    item: ITEM,
    call: one('acc.unshift(@);', 'acc.unshift(trace(1), @);', 'acc.splice(0, 0, @, x);', 'acc.unshift(...[x, @]);'),
  },
  ({ start, loop, guard, before, first, item, call }) =>
    `const shared = [0];\nconst start = () => [];\nlet acc = ${start.replace(/^xs$/, 'shared')};\nlater.push(() => shared);\n${before}\n${guarded(guard, loop(`${first}\n${call.replace('@', () => item)}`))}\nreturn acc;`,
);

const buckets = build(
  {
    loop: LOOP,
    guard: GUARD,
    before: BEFORE,
    first: DURING,
    item: ITEM,
    form: one(
      ['new Map()', 'acc.set(x % 3, [...(acc.get(x % 3) ?? []), @]);'],
      ['new Map()', 'const had = acc.get(x % 3) || [];\nacc.set(x % 3, [...had, @]);'],
      ['{}', 'acc[KEYS[x]] = [...(acc[KEYS[x]] || []), @];'],
      ['{}', 'acc[x % 2] = acc[x % 2] ? [...acc[x % 2], @] : [x];'],
    ),
  },
  ({ loop, guard, before, first, item, form: [start, store] }) =>
    `const shared = ${start};\nconst start = () => (${start});\nlet acc = ${start};\n${before}\n${guarded(guard, loop(`${first}\n${store.replace('@', () => item)}`))}\nreturn acc;`,
);

const REPRESENTATIONS = one(
  { input: 'link(xs)', isEnd: '!list', head: 'list.value', rest: 'list.next', open: '' },
  { input: 'link(xs)', isEnd: 'list === null', head: 'value', rest: 'next', open: 'const { value, next } = list;' },
  { input: 'xs', isEnd: 'list.length === 0', head: 'list[0]', rest: 'list.slice(1)', open: '' },
  { input: 'xs', isEnd: '!list.length', head: 'head', rest: 'tail', open: 'const [head, ...tail] = list;' },
  {
    input: '[...xs]',
    isEnd: 'list.length === 0',
    head: 'head',
    rest: 'list.slice(STEP)',
    open: 'const head = list[0];\n',
  },
  { input: 'xs', isEnd: 'list.length < 2', head: 'list[1]', rest: 'list.slice(2)', open: '' },
);
const CALLS = one(
  'return CALL;',
  'CALL;',
  'return 1 + CALL;',
  'return HEAD / 10 + CALL;',
  'return CALL - trace(HEAD);',
  'return trace(HEAD) + CALL;',
  'return `${HEAD},${CALL}`;',
  'return CALL + HEAD;',
  'return [HEAD, ...CALL];',
  'return [...CALL, trace(HEAD)];',
  'return [...CALL, HEAD];',
  'return [trace(HEAD)].concat(CALL);',
  'return HEAD % 2 ? [HEAD, ...CALL] : CALL;',
  'return Math.max(HEAD, CALL);',
  'return { head: boom(HEAD), tail: CALL };',
  'return [() => HEAD, CALL].map(f => (typeof f === "function" ? f() : f));',
  'return HEAD > 7 || CALL;',
  'return trace(HEAD) && CALL;',
  'return HEAD % 2 ? HEAD - CALL : trace(CALL);',
  'const result = CALL;\nif (HEAD === 2) return result;\nreturn [trace(HEAD), result];',
  'CALL;\ntrace(HEAD);',
  'CALL;\nxs.reverse();\ntrace([HEAD, a]);',
  'for (const y of [1, 2]) if (y === HEAD) return CALL;\nreturn a;',
  'try {\nreturn CALL;\n} finally {\ntrace(HEAD);\n}',
  'return 1 + (HEAD > 8 ? 0 : CALL);',
  'switch (HEAD) {\ncase 1:\ncase 2:\nreturn CALL;\ndefault:\nreturn [a, CALL];\n}',
);
const recursion = build(
  {
    shape: REPRESENTATIONS,
    call: CALLS,
    comment: COMMENT,
    base: one(
      'return 0;',
      "return '';",
      'return [];',
      'return a;',
      'return list;',
      'return;',
      'return [a, b];',
      'return -Infinity;',
      'return list?.[0];',
    ),
    args: one(
      'a, b',
      'a, b',
      'b, a',
      'a + HEAD, a',
      'trace(b), trace(a)',
      'a',
      'a, HEAD || undefined',
      '[...[a].flat(), HEAD], b',
    ),
    work: sometimes(
      'trace(HEAD);',
      'later.push(() => [a, HEAD]);',
      'xs.pop();',
      'if (HEAD === 4) return b;',
      'boom(HEAD);',
      'var seen;\ntrace(seen);\nseen = HEAD;',
      'a = [a];',
      '{\nconst pending = HEAD;\ntrace(pending);\n}',
      'trace(arguments.length);',
      'let i = HEAD;\nlater.push(() => i++);',
    ),
  },
  ({ shape, call, comment, base, args, work }) =>
    `function walk(list, a, b = 'default') {\nif (${shape.isEnd}) ${base}\n${shape.open}\n${work}\n${comment}${call.replaceAll('CALL', `walk(${shape.rest}, ${args})`)}\n}\nreturn walk(${shape.input}, 1, 2);`.replaceAll(
      'HEAD',
      shape.head,
    ),
);

const CHAIN = `class Chain {
constructor(items) {\nthis.head = link(items);\n}
size() {\nlet n = 0;\nfor (let c = this.head; c; c = c.next) #count\nreturn n;\n}
isEmpty() {\nreturn #empty;\n}
get(i) {\nlet c = this.head;\nfor (let n = #from; c && n < i; n++) c = c.next;\n#end\n}
drop() {\nif (this.head) this.head = this.head.next;\n}
*[Symbol.iterator]() {\nfor (let c = this.head; c; c = c.next) yield #yield;\n}
}`;
const linkedList = build(
  {
    count: one('n++;', 'n++;', 'n++;', 'if (c.value) n++;', 'log.push(n++);'),
    empty: one('!this.head', 'this.head === null', 'this.size() === 0', '!this.head?.next'),
    from: one('0', '0', '0', '1'),
    end: one('return c?.value;', 'return c.value;', "if (!c) throw new RangeError('past the end');\nreturn c.value;"),
    yields: one('c.value', 'c.value', 'c'),
    head: one(
      'for (let i = 0; i < chain.size(); i++)',
      'for (let i = chain.size() - 1; i >= 0; i--)',
      'for (let i = 1; i <= chain.size(); i += 2)',
      'for (const i of xs)',
      'for (let i = 0; i + 1 < chain.size(); i++)',
      'let i = -1;\nwhile (++i < chain.size())',
    ),
    use: one(
      'trace(chain.get(i));',
      'const item = chain.get(i);\ntrace([item, i]);',
      'trace(chain.get(i - 1));',
      'trace(i / chain.size());',
      'trace([chain.size() > 0, !chain.size()]);',
      'later.push(() => chain.get(i));',
      'trace(chain.get(i / 2));',
      'const count = chain.size();\ntrace(count > 0);',
    ),
    before: sometimes('const alias = chain;\nlater.push(() => alias.drop());', 'trace(chain);'),
    during: sometimes(
      'if (i === 2) chain.drop();',
      'if (i === 1) later.forEach(f => f());',
      'if (i === 3) continue;',
      'if (i === 4) break;',
      'if (chain.head) chain.head.value++;',
    ),
  },
  ({ count, empty, from, end, yields, head, use, before, during }) =>
    `${CHAIN.replace('#count', count).replace('#empty', empty).replace('#from', from).replace('#end', end).replace('#yield', yields)}\nconst chain = new Chain(xs);\n${before}\n${head} {\n${use}\n${during}\n}`,
);

const drain = build(
  {
    start: one('xs.slice()', '[...xs]', 'shared'),
    guard: GUARD,
    before: BEFORE,
    first: DURING,
    end: one('', 'return acc;', 'return acc === shared;'),
    test: one('acc.length', 'acc.length > 0', 'acc.length > 1'),
    take: one(
      'const x = acc[0];\nacc = acc.slice(1);',
      'const [x, ...tail] = acc;\nacc = tail;',
      'const x = acc.shift();',
      'const [x] = acc.splice(0, 2);',
      'const x = acc.shift() + (acc.shift() ?? 0);',
      'const x = acc[0];\nacc = acc.slice(3);\ntrace(acc.length);',
    ),
    more: sometimes('if (x > 6) acc.push(x - 5);', 'shared.pop();', 'trace(x);'),
  },
  ({ start, guard, before, first, end, test, take, more }) =>
    `const shared = [...xs];\nlater.push(() => shared);\nlet acc = ${start};\n${before}\n${guarded(guard, `while (${test}) {\n${take}\n${more}\n${first.replace('start()', '[]').replace('= shared', '= []')}\n}`)}\n${end}`,
);

const search = build(
  {
    start: one('[NaN, -0, ...xs.slice(2)]', '[]', 'xs.map(x => x * 2)'),
    loop: LOOP,
    before: BEFORE,
    first: DURING,
    needle: one('x', 'x / x', 'x * 2', 'trace(x)'),
    ask: one(
      'trace(acc.includes(@));',
      'trace(acc.indexOf(@));',
      'if (acc.indexOf(@) < 0) acc.push(@);',
      'if (!acc.includes(@)) acc.push(x);',
      'trace(acc.find(y => y === @));',
      'trace(acc.findIndex(y => @ === y) > -1);',
      'trace(users.find(u => u.id === @));',
      'trace(users.map(u => u.id).indexOf(@));',
      'trace(users.some(({ id }) => id === @));',
      'trace(xs.reduce((all, y) => {\nif (all.indexOf(y / y) < 0) all.push(y / y);\nreturn all;\n}, []));',
      'if (!users.some(u => u.id === @)) users.push({ id: x });',
      'trace(acc.filter((y, i) => acc.indexOf(y) === i));',
      'trace(acc.filter((y, i, all) => all.indexOf(y) !== i));',
      'trace(!~acc.indexOf(@));',
    ),
    change: sometimes(
      'acc.pop();',
      'acc[0] = x;',
      'if (users[0]) users[0].id = x;',
      'acc.push(x, x);',
      'later.forEach(f => f()?.pop?.());',
      'users.reverse();',
      'twin.pop?.();',
    ),
  },
  ({ start, loop, before, first, needle, ask, change }) =>
    `const shared = [];\nconst start = () => [];\nconst users = [...xs].map((id, rank) => ({ id: id / (id && 1), rank }));\nlet acc = ${start.replace('xs.', '[...xs].')};\n${change.includes('twin') ? 'const twin = acc;' : ''}\n${before}\n${loop(`${first}\n${ask.replaceAll('@', needle)}\n${change}`)}\nreturn [acc, users];`,
);

const HELPERS = `const KEYS = ['a', 'b', '__proto__', 'constructor', 'c', 'a', 'd', '7', 'e', 'f'];
const STEP = 2;
const size = value => value?.size ?? Object.keys(value ?? {}).length;
function link(items) {\nlet next = null;\nfor (let i = items.length - 1; i >= 0; i--) next = { value: items[i], next };\nreturn next;\n}
const added = (items, item) => [...items, item];
function boom(x) {\nif (x === 7) throw new SyntaxError('seven');\nreturn x;\n}`;

function indented(code, unit) {
  let depth = 0;
  return code
    .split('\n')
    .filter(Boolean)
    .map(line => {
      if (line.startsWith('}')) depth--;
      const result = unit.repeat(depth) + line;
      if (line.endsWith('{')) depth++;
      return result;
    })
    .join('\n');
}

const FORMATS = one(
  code => indented(code, '  '),
  code => indented(code, '\t').replaceAll('\n', '\r\n'),
  code =>
    indented(code, '    ')
      .replace(/;$/gm, '')
      .replace(/^(\s*)([[(])/gm, '$1;$2')
      .replaceAll("'", '"'),
);

export const FAMILIES = { appendInLoop, appendInFold, inPlace, buckets, recursion, linkedList, drain, search };

/** A whole program. Whatever was put aside in `later` is looked at once the code under test has ended. */
export function programsOf(family) {
  return build({ body: family, format: FORMATS }, ({ body, format }) =>
    format(
      `${HELPERS}\nfunction main(given, later) {\nconst xs = [...given];\nconst log = [];\nlater.push(() => log);\n${body}\n}\nexport function run(xs) {\nconst later = [];\ntry {\nreturn main(xs, later);\n} finally {\ntrace(later.map(f => f()));\n}\n}`,
    ),
  );
}
