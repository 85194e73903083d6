// A `while` loop that only moves an index along an array reads better as `for` or `for…of`.
import { stepBy } from '../../legacy/cursor.ts';
import { singular } from '../../syntax/names.ts';
import { Turn } from './turn.ts';
import type { Window } from './windows.ts';

/** A loop as printed statements, with those around it. */
export interface PrintedLoop {
  before: string[];
  condition: string;
  body: string[];
  after: string[];
}

const NAME = /[\p{ID_Continue}$]+/gu;

function namesIn(lines: readonly string[]): Set<string> {
  return new Set(lines.join('\n').match(NAME));
}

/** Each statement, split at the reads of the element. Undefined if the array or the index has any other use. */
function splitAtElement({ edit, fn }: Turn, { array, index }: Window, body: readonly string[]): string[][] | undefined {
  const read = `${array}[${index}]`;
  // The same text in a comment or a string must stay.
  if (edit.text(fn).includes(read)) return undefined;
  const pattern = new RegExp(`(?<![\\p{ID_Continue}$.])${read.replace(/[$[\]]/g, '\\$&')}(?:!(?!=))?(?!\\(|!\\()`, 'u');
  const pieces = body.map(statement => statement.split(pattern));
  const names = namesIn(pieces.flat());
  return pieces.flat().length > body.length && !names.has(array) && !names.has(index) ? pieces : undefined;
}

function asForOf(turn: Turn, window: Window, { before, condition, body, after }: PrintedLoop): string[] | undefined {
  const { edit, fn } = turn;
  const { array, index, isArray } = window;
  const copy = edit.statement(`${array} = [...${array}]`);
  const isCopied = before.includes(copy);
  const isWhole = condition === `${index} < ${array}.length` && (isCopied ? !namesIn(after).has(array) : isArray);
  const pieces = isWhole ? splitAtElement(turn, window, body) : undefined;
  if (!pieces) return undefined;
  // A first statement that only names the element gives the loop its variable.
  const [, named] = body[0]!.match(NAME) ?? [];
  const isNamed = body.filter(Boolean).length > 1 && body[0] === edit.statement(`const ${named} = ${array}[${index}]`);
  const wishes = [singular(array), 'item', 'element', 'entry'].filter(wish => wish && !namesIn(body).has(wish));
  if (wishes.length === 0) return undefined;
  const item = isNamed ? named! : edit.localName(fn.body, ...wishes);
  const statements = pieces.slice(!isNamed ? 0 : body[1] === '' ? 2 : 1).map(each => each.join(item));
  const setUp = before.filter(line => line !== copy);
  // A loop that only fills an array is a copy.
  const [collector] = statements[0]!.match(NAME) ?? [];
  const declaration = setUp.indexOf(edit.statement(`const ${collector} = []`));
  if (declaration >= 0 && statements.join() === edit.statement(`${collector}.push(${item})`))
    return [...setUp.with(declaration, edit.statement(`const ${collector} = [...${array}]`)), ...after];
  return [
    ...setUp,
    edit.compound(`for (const ${item} of ${isCopied ? `[...${array}]` : array})`, statements),
    ...after,
  ];
}

/** Undefined unless every iteration ends by moving the one index, and does so nowhere else. */
export function asForLoop(turn: Turn, { before, condition, body, after }: PrintedLoop): string[] | undefined {
  const { edit } = turn;
  const [window, another] = turn.carried.flatMap(each => each.window ?? []);
  const [step, otherStep] = new Set(window?.steps.values());
  if (!window || another || !step || otherStep !== undefined || condition === 'true') return undefined;
  const { index } = window;
  const advance = stepBy(edit, index, step);
  const statements = body.slice(0, -1);
  const isPlain =
    body.at(-1) === advance &&
    statements.length > 0 &&
    !statements.some(line => line.includes(advance)) &&
    !namesIn(statements).has('continue') &&
    !namesIn(after).has(index);
  if (!isPlain) return undefined;
  const loop = {
    before: before.filter(line => line !== edit.statement(`let ${index} = 0`)),
    condition,
    body: statements,
    after,
  };
  const head = `for (let ${index} = 0; ${condition}; ${advance.replace(/;$/, '')})`;
  return (
    (step === 1 ? asForOf(turn, window, loop) : undefined) ?? [
      ...loop.before,
      edit.compound(head, statements),
      ...after,
    ]
  );
}
