// Builds a model list of a given length, runs one operation on it, and reads the outcome back.
import type { FunctionNode, Node } from '../../syntax/ast.ts';
import { ITERATOR } from '../../values/definitions.ts';
import type { End, Form, Layout } from './layout.ts';
import { Machine } from './machine.ts';
import { Halt, Instance, Opaque, THREW, type Trace, type Value } from './values.ts';

/** A method or getter by its name, or a free function with the position of its list parameter. */
export type Subject = { member: string; isGetter: boolean } | { fn: FunctionNode; position: number };

/** An element's place in the model, with the field that holds it. The element that a trial adds has place -1. */
export interface Element {
  position: number;
  field: string;
  /** How its cell looks, where the code made that cell. */
  form?: string;
}

export interface Outcome extends Trace {
  ending: 'returned' | 'threw' | 'stuck';
  value: Value;
  /** The elements of the list that was returned, and of the given list afterwards. */
  returned?: Element[];
  remaining?: Element[];
}

export const NEW_ELEMENT = new Opaque({ position: -1, field: '' });

function instanceOf({ declaration, tags }: Form, given: Instance['given']): Instance {
  const instance = new Instance(declaration);
  instance.given = given;
  for (const [key, value] of tags) instance.fields.set(key, value);
  return instance;
}

function hasForm(value: Value, { declaration, tags }: Form): value is Instance {
  return (
    value instanceof Instance &&
    (!declaration || value.declaration === declaration) &&
    [...tags].every(([key, tag]) => value.fields.get(key) === tag)
  );
}

function isEnd({ ends }: Layout, value: Value): boolean {
  return ends.some(end => (typeof end === 'object' && end !== null ? hasForm(value, end) : end === value));
}

function build({ link, backLink, cell, holder }: Layout, length: number, end: End): Value {
  const cells = Array.from({ length }, (_, position) => instanceOf(cell, { position }));
  const sentinel = holder?.hasSentinel ? instanceOf(cell, {}) : undefined;
  const chain = sentinel ? [sentinel, ...cells] : cells;
  const stop =
    end === 'ring'
      ? (chain[0] ?? null)
      : typeof end === 'object' && end !== null
        ? instanceOf(end, { isEnd: true })
        : end;
  for (const [position, each] of chain.entries()) {
    each.fields.set(link, chain[position + 1] ?? stop);
    if (backLink) each.fields.set(backLink, chain[position - 1] ?? (end === 'ring' ? chain.at(-1) : stop));
  }
  if (!holder) return chain[0] ?? stop;
  const list = instanceOf({ declaration: holder.declaration, tags: new Map() }, {});
  list.fields.set(holder.root, chain[0] ?? stop);
  if (holder.last) list.fields.set(holder.last, chain.at(-1) ?? stop);
  if (holder.counter) list.fields.set(holder.counter, length);
  return list;
}

function elementsOf(layout: Layout, list: Value): Element[] | undefined {
  const { link, holder } = layout;
  if (holder && !(list instanceof Instance && list.declaration === holder.declaration)) return undefined;
  const first = holder ? (list as Instance).fields.get(holder.root) : list;
  const elements: Element[] = [];
  let cell = holder?.hasSentinel && first instanceof Instance ? first.fields.get(link) : first;
  for (; !isEnd(layout, cell); cell = cell.fields.get(link)) {
    if (!hasForm(cell, layout.cell) || elements.length > 20) return undefined;
    const contents = [...cell.fields].filter(
      ([key]) => key !== link && key !== layout.backLink && !layout.cell.tags.has(key),
    );
    const [field = '', content] = contents[0] ?? [];
    const position = cell.given?.position ?? (content instanceof Opaque ? content.element?.position : undefined);
    const isMoved = content instanceof Opaque && position !== -1 && content.element?.field !== field;
    if (position === undefined || contents.length > 1 || isMoved) return undefined;
    elements.push({ position, field, form: cell.given ? undefined : [cell.isFrozen, ...cell.fields.keys()].join() });
  }
  return elements;
}

/** A list that holds only the new element. */
export function singleton(layout: Layout): Value {
  const list = build(layout, 1, layout.ends[0]);
  if (list instanceof Instance) list.given = { position: -1 };
  return list;
}

export function runTrial(
  layout: Layout,
  subject: Subject,
  length: number,
  end: End,
  args: Value[],
  guess = false,
): Outcome {
  const list = build(layout, length, end);
  const machine = new Machine({
    links: [layout.link, layout.backLink ?? ''],
    guess,
    isEnd: value => isEnd(layout, value),
  });
  try {
    let value: Value;
    if ('fn' in subject) value = machine.call(subject.fn, undefined, args.toSpliced(subject.position, 0, list));
    else if (subject.member === ITERATOR) value = machine.iterate(list);
    else value = machine.read(list, subject.member);
    if ('member' in subject && subject.member !== ITERATOR && !subject.isGetter)
      value = machine.apply(value, list, args);
    return {
      ...machine.trace,
      ending: 'returned',
      value,
      returned: elementsOf(layout, value),
      remaining: elementsOf(layout, list),
    };
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    return { ...machine.trace, ending: error === THREW ? 'threw' : 'stuck', value: undefined };
  }
}

/** The elements of the list that an expression gives, if it can be worked out on its own. */
export function elementsMadeBy(layout: Layout, expression: Node): Element[] | undefined {
  const machine = new Machine({ links: [], guess: false, isEnd: value => isEnd(layout, value) });
  try {
    const value = machine.evaluate(expression, { variables: new Map(), self: new Opaque() });
    return machine.trace.isGuessed ? undefined : elementsOf(layout, value);
  } catch (error) {
    if (error instanceof Halt) return undefined;
    throw error;
  }
}
