import path from 'node:path';
import { expect, it } from 'vitest';
import { lint } from './support/lint.ts';
import { FIXTURES, project } from './support/project.ts';

const WALK = 'let n = 0; for (let cell = this.head; cell; cell = cell.next) n++; return n;';
const CELL = 'interface Cell { next: Cell | null }';

it("follows edits to a list's implementation within one process", () => {
  const user = "import { Line } from './line.ts';\nexport const f = (line: Line) => line.size() === 0;";
  const outcomeWith = (base, line = 'export class Line extends Base {}') => {
    project.write(
      path.join(FIXTURES, 'base.ts'),
      `${CELL}\nexport class Base { protected head: Cell | null = null; protected count = 0; ${base} }`,
    );
    project.write(path.join(FIXTURES, 'line.ts'), `import { Base } from './base.ts';\n${line}`);
    const { messages, output } = lint(user, { mode: 'typed' });
    return messages.length === 0 ? 'quiet' : output === user ? 'report' : output.split('=> ')[1];
  };
  expect(outcomeWith(`size() { ${WALK} } isEmpty() { return !this.head; }`)).toBe('line.isEmpty();');
  expect(outcomeWith('size() { return this.count; }')).toBe('quiet');
  expect(outcomeWith(`size() { ${WALK} } isEmpty() { return !this.head?.next; }`)).toBe('report');
  expect(
    outcomeWith(`size() { ${WALK} }`, 'export class Line extends Base { isVoid() { return this.head === null; } }'),
  ).toBe('line.isVoid();');
  expect(outcomeWith(`size() { ${WALK} isEmpty( {`)).toBe('quiet');
});
