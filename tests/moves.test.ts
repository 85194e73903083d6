// The obligations that every rewrite gets for nothing. Each test makes a careless rewrite, and sees it caught.
import { format } from 'prettier';
import { describe, expect, it } from 'vitest';
import { addAfter, addBefore } from '../src/moves/add-statement.ts';
import { declareName, localName } from '../src/moves/bindings.ts';
import { arrow, js, not, source, withMethod } from '../src/moves/code.ts';
import { replace, replaceHead, replaceStatement, wrap } from '../src/moves/replace.ts';
import { branch, compound, declaration, statement, withCommentsOf } from '../src/moves/statement-code.ts';
import { defineRule } from '../src/report/define-rule.ts';
import { reporting } from '../src/report/reporting.ts';
import { textOf } from '../src/syntax/file.ts';
import { descendants } from '../src/syntax/tree.ts';
import { applyFix, lint } from './support/lint.ts';

/** What a rewrite makes of some code: the fixed text, a suggestion's wording, or `refused`. */
function outcome(code, rewrite, options = {}) {
  const rule = defineRule({
    name: 'probe',
    meta: {
      type: 'problem',
      docs: { description: '' },
      fixable: 'code',
      hasSuggestions: true,
      schema: [],
      messages: { found: 'Found.' },
    },
    create: context =>
      reporting(context, 'Change', file => {
        const at = text => descendants(file.ast).findLast(node => node.parent && textOf(node) === text);
        return file.text === code
          ? [{ node: file.ast, messageId: 'found', data: {}, rewrites: [draft => rewrite(draft, at)] }]
          : [];
      }),
  });
  const [{ fix, suggestions }] = lint(code, {
    plugin: { rules: { probe: rule } },
    rules: { 'list-perf/probe': 'error' },
    ...options,
  }).messages;
  return fix ? applyFix(code, fix) : (suggestions?.[0].desc ?? 'refused');
}

const swap = (from, to) => (draft, at) => replace(draft, at(from), to(at));

describe('replacing an expression', () => {
  it.each([
    ['use(f(a || b) * 2);', 'f(a || b)', at => js`${at('a || b')} + 1`, 'use(((a || b) + 1) * 2);'],
    ['use(f(a?.b));', 'f(a?.b)', at => js`${at('a?.b').parent}.c`, 'use((a?.b).c);'],
    ['use(() => f(a));', 'f(a)', at => js`{ ...${at('a')} }`, 'use(() => ({ ...a }));'],
    ['use({ a });', 'a', () => js`1`, 'use({ a: 1 });'],
    ['use(f(a === b));', 'f(a === b)', at => not(at('a === b')), 'use(a !== b);'],
    ['use(1)\nf(a).b()\n', 'f(a)', at => js`[...${at('a')}]`, 'use(1)\n;[...a].b()\n'],
    [
      'use(a\n  .b()\n  .f(c));',
      'a\n  .b()\n  .f(c)',
      at => withMethod(at('c').parent, js`g(${at('c')})`),
      'use(a\n  .b()\n  .g(c));',
    ],
    ['use(f(`a\n  b`));', 'f(`a\n  b`)', at => js`[${at('`a\n  b`').parent}]`, 'use([`a\n  b`]);'],
  ])('prints %j', (code, from, to, expected) => {
    expect(outcome(code, swap(from, to))).toBe(expected);
  });

  it.each([
    ['a shadowed global', 'const Set = 1; use(f(a), Set);', at => js`new Set(${at('a')})`],
    ['a captured name', 'const x = 1; use(x => f(a), x);', at => js`${at('x')}`],
    ['a variable that is named in a string', 'const b = 1; use(f(a), b);', () => js`b`],
    ['text that does not parse', 'use(f(a));', () => js`1 +`],
    ['an assigned parameter', 'function g(a) { use(f(a)); }', at => js`${at('a')} = 1`],
    ['an `await` in a callback', 'use(f(a)); await b;', at => arrow([], at('await b'))],
  ])('refuses %s', (_, code, to) => {
    expect(outcome(code, swap('f(a)', to))).toBe('refused');
  });

  it('refuses what is newer than the file', () => {
    const options = { mode: 'js', languageOptions: { ecmaVersion: 2018 } };
    expect(
      outcome(
        'use(f(a));',
        swap('f(a)', at => js`${at('a')}.flat()`),
        options,
      ),
    ).toBe('refused');
    expect(
      outcome(
        'use(f(a));',
        swap('f(a)', at => js`${at('a')} ?? 1`),
        options,
      ),
    ).toBe('refused');
  });

  it.each([
    ['f(a)();', 'f(a)', at => js`${at('a')}[0]`, /does not use `this`/],
    ['use(f(a as B));', 'f(a as B)', at => at('a'), /without the cast to `B`/],
    ['use(f(a /* why */));', 'f(a /* why */)', at => at('a'), /moves a comment/],
    ['const b = 1; use(f(b));', 'f(b)', () => js`2`, /leaves `b` unused/],
    ['use(f([{ k: 1 }]));', 'f([{ k: 1 }])', at => js`${at('[{ k: 1 }]')}.flat()`, /keeps its type/],
    ['use(a.b ? f(a.b) : 0);', 'f(a.b)', at => arrow([], at('f(a.b)')), /no longer narrowed/],
    ['class A { private b() {} c() { use(this.b()); } }', 'this.b()', () => js`1`, /leaves `b` unused/],
  ])('only suggests changing %j', (code, from, to, expected) => {
    expect(outcome(code, swap(from, to))).toMatch(expected);
  });

  it('wraps an expression that is changed inside', () => {
    const rewrite = (draft, at) => {
      wrap(draft, at('a + b'), inner => js`${inner}.c`);
      replace(draft, at('b'), js`2`);
    };
    expect(outcome('use(a + b);', rewrite)).toBe('use((a + 2).c);');
  });
});

describe('adding a statement', () => {
  const hoist = (draft, at) => {
    const name = declareName(draft, at('a'), 'use', 'seen');
    addBefore(draft, at('a'), [declaration('const', name, js`new Set()`)]);
    replace(draft, at('a'), name);
  };

  it.each([
    ['// why\nuse(a);\nuse(1);', '// why\nconst seen = new Set();\nuse(seen);\nuse(1);'],
    ['if (b) use(a);', 'if (b) {\n  const seen = new Set();\n  use(seen);\n}'],
    ['use(() => [use, a]);', 'use(() => {\n  const seen = new Set();\n  return [use, seen];\n});'],
    ['class A { b = use(a); }', 'refused'],
    ['function f(b = use(a)) {}', 'refused'],
    ['while (use(a)) f();', 'refused'],
    ['const b = $derived(use(a));', 'refused'],
    ['$: b = use(a);', 'refused'],
  ])('in %j', (code, expected) => {
    expect(outcome(code, hoist)).toBe(expected);
  });

  it('does not take a call with effects past its guard', () => {
    const rewrite = (draft, at) => {
      const name = declareName(draft, at('f()'), 'value');
      addBefore(draft, at('f()'), [declaration('const', name, at('f()'))]);
      replace(draft, at('f()'), name);
    };
    expect(outcome('use(a && f());', rewrite)).toMatch(/`f\(\)` has no side effects/);
  });
});

describe('replacing statements', () => {
  it('keeps comments and layout, and makes a constant of what is no longer assigned', () => {
    const code = 'function g(b) {\r\n\tlet a = []\r\n\tfor (;;) {\r\n\t\ta = f(b) // why\r\n\t}\r\n\treturn a\r\n}\r\n';
    const rewrite = (draft, at) => {
      const item = localName(draft, at('f(b)'), 'item');
      replaceHead(draft, at('a = f(b)').parent.parent.parent, js`while (${at('b')})`);
      replaceStatement(draft, at('a = f(b)').parent, [
        compound(js`for (const ${item} of ${at('b')})`, [statement`${at('a')}.push(${item})`]),
      ]);
      addAfter(draft, at('a = f(b)').parent.parent.parent, [statement`[1].map(String)`]);
    };
    expect(outcome(code, rewrite)).toBe(
      'function g(b) {\r\n\tconst a = []\r\n\twhile (b) {\r\n\t\tfor (const item of b) a.push(item) // why\r\n\t}\r\n\t;[1].map(String)\r\n\treturn a\r\n}\r\n',
    );
  });

  it('carries statements into a new body', () => {
    const code = 'function g(a) {\n  // first\n  use(a); // second\n\n  return f(a);\n}';
    const rewrite = (draft, at) => {
      const [first, last] = at('use(a);').parent.body;
      const copy = source(last, new Map([[at('f(a)'), js`1`]]));
      replaceStatement(draft, first.parent, [
        branch(at('a'), withCommentsOf(first, [first])),
        ...withCommentsOf(last, [copy]),
      ]);
    };
    expect(outcome(code, rewrite)).toBe(
      'function g(a) {\n  if (a) {\n    // first\n    use(a); // second\n  }\n\n  return 1;\n}',
    );
  });

  it('drops an import that is left unused', () => {
    expect(
      outcome(
        "import { b, f } from 'c';\nb(f(1));",
        swap('f(1)', () => js`1`),
      ),
    ).toBe("import { b } from 'c';\nb(1);");
  });
});

describe('a line that grows too long', () => {
  const options = { name: 'narrow/case' };

  it.each([
    'const byId = Object.fromEntries(customers.map(customer => [customer.id, customer.name]));',
    'const names = customers.filter(customer => customer.isActive).map(customer => customer.name);',
    'const kids = parents.flatMap(parent => (parent.isOpen ? parent.children : [parent]));',
    'const total = prices.reduceRight((runningTotal, price) => price + runningTotal, 0);',
    'rows.push({ id: customer.id, name: customer.name, city: customer.city });',
    'for (const customer of page.customers) allTheCustomers.push(customer);',
    'const names = everyCustomer.map(customer => customer.fullName);',
    'const most = givenLimit ?? prices.reduce(larger, -Infinity, 0);',
    'const columns = this.expressions.mainAlias.metadata.findAll(path);',
    'const merged = parts.reduce((all, part) => merge(all, part), {});',
    'const a = Object.keys(o).filter(k => k).map(k => k);',
    'everyRow.push([customer.id, customer.name], [customer.city, 1]);',
  ])('is wrapped as Prettier would: %s', async line => {
    const expected = await format(line, { parser: 'typescript', printWidth: 60, arrowParens: 'avoid' });
    const rewrite = (draft, at) => replaceStatement(draft, at('f();'), [statement`${line.slice(0, -1)}`]);
    expect(outcome('f();\n', rewrite, options)).toBe(expected);
  });

  it('is wrapped after the head of a loop in a file without semicolons', () => {
    const head = 'for (const customer of page.customers)';
    const rewrite = (draft, at) =>
      replaceStatement(draft, at('f()').parent, [statement`${head} allTheCustomers.push(customer)`]);
    expect(outcome('g()\nf()\n', rewrite, options)).toBe(`g()\n${head}\n  allTheCustomers.push(customer)\n`);
  });
});

describe('a line that grows short', () => {
  it.each([
    ['if (\n  ready &&\n  f(1)\n) {\n  g();\n}', 'if (ready && seen) {\n  g();\n}'],
    ['const all = rows.every(\n  row =>\n    f(1),\n);', 'const all = rows.every(row => seen);'],
    ['function g() {\n  return (\n    f(1)\n  );\n}', 'function g() {\n  return seen;\n}'],
    ['g(\n  // why\n  f(1),\n);', 'g(\n  // why\n  seen,\n);'],
    ['g({\n  a: f(1),\n});', 'g({\n  a: seen,\n});'],
  ])('is joined unless it has a reason to stay apart: %j', (code, expected) => {
    const rewrite = swap('f(1)', () => js`seen`);
    expect(outcome(code, rewrite, { name: 'narrow/case' })).toBe(expected);
  });
});

it('leaves a private method its last use, when two fixes would each drop one', () => {
  const code = `type Cell = { next: Cell | null };
export class Queue {
  head: Cell | null = null;
  private size() {
    let count = 0;
    for (let cell = this.head; cell; cell = cell.next) count++;
    return count;
  }
  hasAny() {
    return this.size() > 0;
  }
  hasNone() {
    return this.size() === 0;
  }
}
`;
  const { output, left } = lint(code);
  expect(output.match(/this\.size\(\)/g)).toHaveLength(1);
  expect(left.map(({ suggestions }) => suggestions[0].desc)).toEqual([expect.stringContaining('leaves `size` unused')]);
});
