// What can go wrong around a rewrite. Each hazard is written once, and is crossed with every subject.
// A hazard does not fit a subject that matches its `excludes`.
// `slots` changes how a subject's slots are filled, `declarations` go outside its function, and `place` embeds it.
// Many programs share a file, where an accessor taints every property of its name. So no two hazards share such a name.

const value = (wrap, declarations) => ({ declarations, slots: slot => ({ value: x => wrap(slot.value(x)) }) });
const test = (wrap, declarations) => ({ declarations, slots: slot => ({ test: x => wrap(slot.test(x), x) }) });
const during = (add, declarations) => ({
  declarations,
  slots: slot => ({
    during: (held, x = 'x', isLoop = true) => `${slot.during(held, x, isLoop)} ${add(held, x, isLoop)}\n`,
  }),
});
const leaving = jump => during((_, x, isLoop) => (isLoop ? `if (${x} === 6) ${jump};` : ''));
const other = (expression, declarations, guard) => ({
  declarations,
  slots: () => ({ other: expression }),
  ...(guard && { guard }),
});
const each = loop => ({ slots: slot => ({ each: body => loop(slot.source, body) }) });
const callback = loop =>
  each((source, body) => loop(source, body.replace(/\b(?:break|continue|return kept);/g, 'return;')));
const fold = call => ({
  slots: slot => ({ fold: (type, seed, step, before) => call(slot.source, reducer(type, step, before), seed, type) }),
});
const shadow = (...names) => ({
  before: `${names.map(name => `const ${name} = kept.length;`).join('\n')}\nkept.push(${names.join(', ')});`,
});
const held = embed => ({ place: embed });

export const reducer = (type, step, before) =>
  before.trim()
    ? `(acc: ${type}, x: number) => {\n${before} return ${step};\n}`
    : `(acc: ${type}, x: number) => ${step}`;

const GROW = 'if (ys.length < 20) ys.push(6);';

export const HAZARDS = {
  // Effects in an operand
  traced: value(x => `trace(${x})`),
  tracedTest: test(condition => `trace(${condition})`),
  throwing: value(
    x => `check(${x})`,
    "function check(n: number) { if (n === 8) throw new RangeError('eight'); return n; }",
  ),
  missingElement: test(
    (condition, x) => `(${condition} || pairs[${x}].length > 0)`,
    'const pairs = input.map(n => [n]);',
  ),
  counter: value(x => `(${x} + ticks++)`, 'let ticks = 0;'),
  growsOther: value(x => `grow(${x})`, `function grow(n: number) { ${GROW} return n; }`),
  // `map` over an array that shrinks leaves holes, and arrays are assumed to have none.
  shrinksSource: {
    ...value(x => `shrink(${x})`, 'function shrink(n: number) { if (n === 3) input.pop(); return n; }'),
    excludes: /xs\.map\(/,
  },
  movingInput: { ...value(x => `(${x} + offset)`, 'let offset = 0;'), also: during(() => 'offset++;') },
  notANumber: value(x => `odd(${x})`, 'const odd = (n: number) => (n === 3 ? NaN : n === 1 ? -0 : n);'),
  oddElements: { before: 'xs = xs.map(n => (n === 3 ? NaN : n === 1 ? -0 : n));\nys.push(NaN, 0);' },
  // Accessors
  getter: value(x => `(gauge.level + ${x})`, `const gauge = { get level() { ${GROW} return trace(0); } };`),
  destructuredGetter: value(
    x => `depthOf(well, ${x})`,
    `const well = { get depth() { ${GROW} return trace(0); } };\nconst depthOf = ({ depth }: { depth: number }, n: number) => depth + n;`,
  ),
  setter: during((_, x) => `dial.turn = ${x};`, `const dial = { set turn(n: number) { trace(n); ${GROW} } };`),
  converter: value(x => `(Number(clock) + ${x})`, `const clock = { valueOf() { ${GROW} return trace(0); } };`),
  otherBehindGetter: other('shelf.stock', 'const shelf = { get stock() { trace(0); return [...ys]; } };'),
  // Overrides
  override: value(
    x => `hook.apply(${x})`,
    `class Hook { apply(n: number) { return n; } }\nclass Loud extends Hook { override apply(n: number) { ${GROW} return trace(n); } }\nconst hook: Hook = new Loud();`,
  ),
  rebound: value(x => `step(${x})`, `let step = (n: number) => n;\nstep = n => { ${GROW} return trace(n); };`),
  // Casts
  cast: value(x => `((${x}) as unknown as Digit)`, 'type Digit = 0 | 1 | 2;'),
  assertion: value(x => `[${x}].at(0)!`),
  castOther: other('(loose as number[])', 'const loose: unknown = ys;'),
  readonly: { slots: () => ({ type: type => (type === 'number[]' ? 'readonly number[]' : `Readonly<${type}>`) }) },
  // Guards and narrowing
  narrowed: value(
    x => `(options.step !== undefined ? options.step + ${x} : 0)`,
    'const options: { step?: number } = input.length % 2 ? { step: 1 } : {};',
  ),
  narrowedByTest: {
    ...test(
      condition => `(limits.most !== undefined && ${condition})`,
      'const limits: { most?: number } = input.length % 2 ? { most: 1 } : {};',
    ),
    also: value(x => `(limits.most === undefined ? 0 : ${x})`),
  },
  narrowedOutside: {
    ...value(x => `(bounds.least + ${x})`, 'const bounds: { least?: number } = input.length % 2 ? { least: 1 } : {};'),
    guard: 'bounds.least !== undefined',
  },
  optionalOther: other(
    'query.data',
    'const query: { ok: true; data: number[] } | { ok: false; data: undefined } = input.length > 1 ? { ok: true, data: ys } : { ok: false, data: undefined };',
    'query.ok',
  ),
  elementOfEmpty: other('groups[0].items', 'const groups = input.map(() => ({ items: ys }));'),
  setLate: other(
    'late.items',
    'class Late { items!: number[]; }\nconst late = new Late();\nif (input.length > 0) late.items = ys;',
  ),
  // Others who see the collection
  kept: during(collection => `kept.push(${collection});`),
  shown: during(collection => `trace(${collection});`),
  closure: during((_, x) => `later.push(() => ${x});`),
  closureOverCollection: during(collection => `later.push(() => ${collection});`),
  stringified: during(collection => `kept.push(JSON.stringify(${collection}));`),
  changesOther: during(() => GROW),
  borrowedSeed: {
    slots: () => ({ seed: (seed, type) => `lend<${type}>(${seed})` }),
    declarations: 'function lend<T>(lent: T) { kept.push(lent); return lent; }',
  },
  // Ways out
  break: leaving('break'),
  continue: leaving('continue'),
  return: leaving('return kept'),
  caught: {
    slots: slot => ({
      each: body =>
        `try {\n${slot.each(`${body}\nif (x === 9) throw new RangeError('nine');`)}\n} catch {\nkept.push('caught');\n}`,
    }),
  },
  // Kinds of loop and fold
  indexLoop: each(
    (source, body) => `for (let at = 0; at < ${source}.length; at++) {\nconst x = ${source}[at];\n${body}\n}`,
  ),
  lazySource: {
    ...each((_, body) => `for (const x of lazily(xs)) {\n${body}\n}`),
    declarations: `function* lazily(all: number[]) { for (const n of all) { yield n; ${GROW} } }`,
  },
  twice: {
    slots: slot => ({ each: body => `for (const round of [1, 2]) {\n${slot.each(body)}\nkept.push(round);\n}` }),
  },
  forEach: callback((source, body) => `${source}.forEach(x => {\n${body}\n});`),
  forEachOfAnything: callback(
    (source, body) => `JSON.parse(JSON.stringify(${source})).forEach((x: number) => {\n${body}\n});`,
  ),
  deferred: callback((source, body) => `${source}.forEach(x => later.push(() => {\n${body}\n}));`),
  reduceRight: fold((source, step, seed, type) => `${source}.reduceRight<${type}>(${step}, ${seed})`),
  castSeed: fold((source, step, seed, type) => `${source}.reduce(${step}, ${seed} as ${type})`),
  lodashFold: fold((source, step, seed, type) => `_.reduce(${source}, ${step}, ${seed} as ${type})`),
  ramdaFold: fold((source, step, seed, type) => `R.reduce(${step}, ${seed} as ${type}, ${source})`),
  curriedFold: fold((source, step, seed, type) => `[${source}, ys].map(R.reduce(${step}, ${seed} as ${type}))`),
  // Names
  shadowedGlobals: shadow('Object', 'Array', 'Infinity'),
  shadowedTables: {
    before:
      'const Set = globalThis.WeakSet as unknown as SetConstructor;\nconst Map = globalThis.WeakMap as unknown as MapConstructor;\nkept.push(typeof Set, typeof Map);',
    excludes: /new (?:Set|Map)\b/,
  },
  takenNames: shadow('item', 'index', 'start', 'head', 'cell', 'node', 'result', 'max', 'ysSet'),
  // Places that run at other times
  classField: held(expression => `class View { shown = ${expression}; }\nreturn [new View().shown, new View().shown];`),
  defaultValue: held(expression => `const view = (shown = ${expression}) => shown;\nreturn [view(), view()];`),
  accessorBody: held(
    expression => `const view = { get shown() { return ${expression}; } };\nreturn [view.shown, view.shown];`,
  ),
  arrowBody: held(expression => `const view = () => ${expression};\nreturn [view(), view()];`),
  loopTest: held(
    expression => `for (let round = 0; kept.push(${expression}) && round < 2; round++) ys.push(round);\nreturn 0;`,
  ),
  afterEffect: held(expression => `return [ys.push(2), ${expression}, ys.push(9)];`),
  conditional: held(expression => `return xs.length > 1 && ${expression};`),
  startOfLine: held(
    expression => `kept.push(0);\n${/^[[(]/.test(expression) ? ';' : ''}${expression}?.toString();\nreturn 0;`,
  ),
  // Comments
  comment: during(() => '// a remark'),
  commentInOperand: value(x => `/* a remark */ ${x}`),
};

/** How a whole file of programs is written. */
export const LAYOUTS = {
  plain: code => code,
  noSemicolons: code => code.replace(/;$(?!\n\s*[[(`])/gm, ''),
  windows: code => code.replace(/^ +/gm, '\t').replaceAll('\n', '\r\n'),
};
