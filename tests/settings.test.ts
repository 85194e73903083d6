import { describe, expect, it } from 'vitest';
import { LIBRARIES } from '../src/lists/catalog/libraries.ts';
import { lint } from './support/lint.ts';

const rope = {
  package: 'rope',
  export: 'Rope',
  operations: [
    { role: 'length', method: 'measure', linear: true },
    { role: 'isEmpty', property: 'blank' },
  ],
};

describe("settings['list-perf']", () => {
  it('declares a type of a package', () => {
    const code = "import { Rope } from 'rope';\nexport const f = (rope: Rope) => rope.measure() > 0;";
    expect(lint(code).messages).toEqual([]);
    expect(lint(code, { settings: { lists: [rope] } }).output).toContain('=> !rope.blank;');
  });

  it.each(['untyped', 'typed'])('declares functions of a module of the project (%s)', mode => {
    const operations = [
      { role: 'length', function: 'howMany', linear: true },
      { role: 'isEmpty', function: 'isBlank' },
    ];
    const code = "import { howMany, listOf } from './lists.ts';\nexport const f = howMany(listOf([1])) === 0;";
    const { output } = lint(code, { mode, settings: { lists: [{ package: './lists.ts', export: '', operations }] } });
    expect(output).toBe("import { isBlank, listOf } from './lists.ts';\nexport const f = isBlank(listOf([1]));");
  });

  it("accepts the catalog's own entries", () => {
    expect(lint('', { settings: { lists: LIBRARIES } }).messages).toEqual([]);
  });

  it.each([
    [[], "settings['list-perf'] must be an object"],
    [{ assumePlainKey: true }, '.assumePlainKey is not known'],
    [{ assumePlainKeys: 'yes' }, '.assumePlainKeys must be true or false'],
    [{ lists: rope }, '.lists must be an array'],
    [{ lists: [rope, { ...rope, package: undefined }] }, '.lists[1].package is required'],
    [
      { lists: [{ ...rope, operations: [{ role: 'size', method: 'size' }] }] },
      '.lists[0].operations[0].role must be one of length',
    ],
    [{ lists: [{ ...rope, operations: [{ role: 'length' }] }] }, '.lists[0].operations[0] must have exactly one of'],
  ])('names the field in %j', (settings, message) => {
    expect(() => lint('', { settings })).toThrow(message);
  });
});

describe('options', () => {
  const count = (code, rule, options) => lint(code, { rules: { [`list-perf/${rule}`]: ['error', options] } }).messages;

  it.each(['size() { return this.items.length; } async isEmpty', 'async size() { return this.items.length; } isEmpty'])(
    'does not take a promise for a length or a test: %s',
    members => {
      const code = `class Bag { items = [1]; ${members}() { return this.items.length === 0; } }
        export const isBare = new Bag().size() === 0;`;
      expect(count(code, 'prefer-is-empty', { always: true })).toEqual([]);
    },
  );

  it('always prefers an isEmpty that exists, and claims no speed-up', () => {
    const code = `import { List } from 'immutable';
      class Bag { private items = [1]; size() { return this.items.length; } isEmpty() { return this.size() === 0; } }
      export const f = [List([1]).size === 0, new Bag().size() > 0, !new Bag().size, [1].length === 0];`;
    expect(count(code, 'prefer-is-empty', {})).toEqual([]);
    expect(count(code, 'prefer-is-empty', { always: true }).map(({ message }) => /O\(|time/.test(message))).toEqual([
      false,
      false,
    ]);
    expect(lint(code).output).toContain(
      '[List([1]).isEmpty(), !new Bag().isEmpty(), !new Bag().size, [1].length === 0]',
    );
  });

  it('shift: false leaves queues alone', () => {
    const code = 'export function f(queue: number[]) { while (queue.length) { queue.shift(); queue.splice(0, 2); } }';
    expect(count(code, 'no-quadratic-drain', {}).map(({ messageId }) => messageId)).toEqual(['shift', 'splice']);
    expect(count(code, 'no-quadratic-drain', { shift: false }).map(({ messageId }) => messageId)).toEqual(['splice']);
  });

  it('names an option that does not exist', () => {
    expect(() => count('', 'prefer-is-empty', { allways: true })).toThrow('allways');
  });
});
