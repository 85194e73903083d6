// Builds a model list of a given length, runs one operation on it, and reads the outcome back.
import type { FunctionNode, Node } from '../../syntax/ast.ts';
import { ITERATOR } from '../../values/definitions.ts';
import type { Maker } from '../../values/makers.ts';
import { hasSentinel, isForm, type End, type Form, type Layout } from '../inference/layout.ts';
import { evaluate } from './expressions.ts';
import { callFunction, callValue, startRun } from './machine.ts';
import { iterate, readField } from './objects.ts';
import { Halt, Instance, Opaque, THREW, type Run, type Trace, type Value } from './values.ts';

/** A method or getter by its name, or a function with the position of its list parameter, which a closure lacks. */
export type Subject = { member: string; isGetter: boolean } | { fn: FunctionNode; position: number | undefined };

/** An element's place in the model, with the field that holds it. The element that a trial adds has place -1. */
export interface Element {
  position: number;
  field: string;
  /** How its cell looks, where the code made that cell. */
  form?: string;
  /** Whether the cell holds anything besides the element, or holds it in another field. */
  isAltered?: boolean;
}

export interface Outcome extends Trace {
  ending: 'returned' | 'threw' | 'stuck';
  value: Value;
  /** The elements of the list that was returned, and of the given list afterwards. */
  returned?: Element[];
  remaining?: Element[];
  /** What the list's counter holds afterwards. */
  counted?: Value;
}

export const NEW_ELEMENT = new Opaque({ position: -1, field: '' });
const MOST_ELEMENTS = 20;

function supplied({ maker, tags }: Form, given: Instance['given']): Instance {
  const instance = new Instance(maker);
  instance.given = given;
  for (const [key, value] of tags) instance.fields.set(key, value);
  return instance;
}

function hasForm(value: Value, { maker, tags, isForeign }: Form): boolean {
  if (isForeign) return value instanceof Instance && value.given?.isForeign === true;
  if (Array.isArray(value)) return !maker && tags.size === 0;
  return (
    value instanceof Instance &&
    (!maker || value.maker === maker) &&
    [...tags].every(([key, tag]) => value.fields.get(key) === tag)
  );
}

function isEnd({ ends }: Layout, value: Value): boolean {
  return ends.some(end => (isForm(end) ? hasForm(value, end) : end === value));
}

function endValue(end: End): Value {
  return isForm(end) ? supplied(end, { isEnd: true, isForeign: end.isForeign }) : end;
}

function runFor(layout: Layout, guess: boolean): Run {
  const named = layout.ends.flatMap(end =>
    isForm(end) && end.constant ? [[end.constant, endValue(end)] as const] : [],
  );
  const links = [layout.link, layout.backLink ?? ''];
  return startRun({ links, guess, state: new Map(named), isEnd: value => isEnd(layout, value) });
}

/** Gives the list, and leaves it in the run's state where a variable holds it. */
function build(layout: Layout, length: number, end: End, { state }: Run): Value {
  const { link, backLink, cell, holder } = layout;
  const cells = Array.from({ length }, (_, position) => supplied(cell, { position }));
  const sentinel = hasSentinel(layout) ? supplied(cell, {}) : undefined;
  const chain = sentinel ? [sentinel, ...cells] : cells;
  const stop =
    end === 'ring' ? (chain[0] ?? null) : (isForm(end) && end.constant && state.get(end.constant)) || endValue(end);
  for (const [position, each] of chain.entries()) {
    each.isPair = link === '1';
    each.fields.set(link, chain[position + 1] ?? stop);
    if (backLink) each.fields.set(backLink, chain[position - 1] ?? (end === 'ring' ? chain.at(-1) : stop));
  }
  if (!holder) return chain[0] ?? stop;
  const record = (maker?: Maker) => supplied({ maker, tags: new Map() }, {});
  const path = sentinel ? holder.path.slice(0, -1) : holder.path;
  const root = path.reduceRight<Value>((inner, name, depth) => {
    const outer = record(depth === 0 && !holder.variable ? holder.maker : undefined);
    outer.fields.set(name, inner);
    return outer;
  }, chain[0] ?? stop);
  if (holder.variable) state.set(holder.variable, root);
  const list = holder.variable ? record(holder.maker) : (root as Instance);
  if (holder.last) list.fields.set(holder.last, chain.at(-1) ?? stop);
  if (holder.counter) list.fields.set(holder.counter, length);
  return list;
}

function fieldsOf(value: Value): ReadonlyMap<string, Value> {
  if (Array.isArray(value)) return new Map(Object.entries(value));
  return value instanceof Instance ? value.fields : new Map();
}

function elementIn(cell: Value, { link, backLink, cell: form }: Layout): Element | undefined {
  const fields = fieldsOf(cell);
  const contents = [...fields].filter(([key]) => key !== link && key !== backLink && !form.tags.has(key));
  const [field = '', content] = contents.find(([, value]) => value instanceof Opaque && value.element) ?? [];
  const held = content instanceof Opaque ? content.element : undefined;
  const given = cell instanceof Instance ? cell.given : undefined;
  const position = given?.position ?? held?.position;
  if (position === undefined) return undefined;
  if (given) return { position, field, isAltered: contents.length > 0 };
  const isAltered = contents.length > 1 || (position !== -1 && held?.field !== field);
  return { position, field, isAltered, form: [cell instanceof Instance && cell.isFrozen, ...fields.keys()].join() };
}

function elementsOf(layout: Layout, list: Value): Element[] | undefined {
  const { link, holder } = layout;
  if (holder && !holder.variable && !(list instanceof Instance && list.maker === holder.maker)) return undefined;
  const elements: Element[] = [];
  let cell = (holder?.path ?? []).reduce((owner, name) => fieldsOf(owner).get(name), list);
  for (; !isEnd(layout, cell); cell = fieldsOf(cell).get(link)) {
    const element = hasForm(cell, layout.cell) ? elementIn(cell, layout) : undefined;
    if (!element || elements.length > MOST_ELEMENTS) return undefined;
    elements.push(element);
  }
  return elements;
}

/** A list that holds only the new element. */
export function singleton(layout: Layout): Value {
  const list = build(layout, 1, layout.ends[0], runFor(layout, false));
  if (list instanceof Instance) list.given = { position: -1 };
  return list;
}

function perform(run: Run, subject: Subject, list: Value, args: Value[]): Value {
  if ('fn' in subject) {
    const all = subject.position === undefined ? args : args.toSpliced(subject.position, 0, list);
    return callFunction(run, subject.fn, new Opaque(), all);
  }
  if (subject.member === ITERATOR) return iterate(run, list);
  const member = readField(run, list, subject.member);
  return subject.isGetter ? member : callValue(run, member, list, args);
}

export function runTrial(
  layout: Layout,
  subject: Subject,
  length: number,
  end: End,
  args: Value[],
  guess = false,
): Outcome {
  const run = runFor(layout, guess);
  const list = build(layout, length, end, run);
  const variable = layout.holder?.variable;
  try {
    const value = perform(run, subject, list, args);
    return {
      ...run.trace,
      ending: 'returned',
      value,
      returned: variable ? undefined : elementsOf(layout, value),
      counted: fieldsOf(list).get(layout.holder?.counter ?? ''),
      remaining: elementsOf(layout, variable ? run.state.get(variable) : list),
    };
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    return { ...run.trace, ending: error === THREW ? 'threw' : 'stuck', value: undefined };
  }
}

/** The elements of the list that an expression gives, if it can be worked out on its own. */
export function elementsMadeBy(layout: Layout, expression: Node): Element[] | undefined {
  if (layout.holder?.variable) return undefined;
  const run = runFor(layout, false);
  try {
    const value = evaluate(run, expression, { variables: new Map(), self: new Opaque() });
    return run.trace.isGuessed ? undefined : elementsOf(layout, value);
  } catch (error) {
    if (error instanceof Halt) return undefined;
    throw error;
  }
}
