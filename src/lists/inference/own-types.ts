// The list types that the project defines itself, with each operation's role read from its body.
import {
  annotationOf,
  bindingOf,
  consumerOf,
  isClass,
  keyName,
  methodCall,
  unwrap,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.ts';
import { writesOf, type FieldWrite } from '../../syntax/fields.ts';
import { fileOf, textOf, type File } from '../../syntax/file.ts';
import { memo, memoBy } from '../../syntax/memo.ts';
import type { Variable } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { nodesMentioning } from '../../syntax/tree.ts';
import { definitionOf, ITERATOR } from '../../values/definitions.ts';
import type { Maker } from '../../values/makers.ts';
import type { ListType, Operation } from '../list-type.ts';
import { elementsMadeBy, NEW_ELEMENT, runTrial, type Subject } from '../model/trial.ts';
import { roleNamed } from '../names.ts';
import {
  candidatesBeside,
  functionCandidate,
  isPlainTest,
  methodCandidates,
  requiredCount,
  subjectsOf,
  usualCount,
  type Candidate,
} from './candidates.ts';
import { chainIn } from './chain.ts';
import { layoutOf } from './fitting.ts';
import { changesOf, isChangedFromOutside, keepsCount } from './holder.ts';
import { isForm, type End, type Holder, type Layout } from './layout.ts';
import { isStandIn, methodsIn, storedName } from './methods.ts';
import { factsOf, type Facts } from './roles.ts';
import { roughRoleOf } from './rough-roles.ts';
import { startsOfWalks } from './starts.ts';
import { forwardWalk, walksOf } from './walks.ts';

export interface OwnType extends ListType {
  /** The operation that a member name, or a free function, stands for when it is given `count` arguments. */
  operation(key: string | FunctionNode, count: number): Operation | undefined;
  /** The outer variable that holds the list, where its functions are closures. */
  heldIn?: Variable;
  /** The classes of its cells and ends. Any other subclass may behave in its own way. */
  makers: readonly (Maker | undefined)[];
}

export function isOwnType(type: ListType): type is OwnType {
  return 'operation' in type;
}

/** Whether iterating a list only reads it. A project's own iterator may use the list up. */
export function isOnlyReadByIterator(type: ListType): boolean {
  if (!isOwnType(type)) return true;
  const iterator = type.operation(ITERATOR, 0);
  return iterator?.role === 'toArray' && iterator.isExact;
}

const IN_PLACE_ADVICE = 'Keep a pointer to the last node, or add at the front and reverse once.';

type Tried = Facts & { subject: Subject; arity: number };

function styleOf({ key, isGetter }: Candidate, isClosure: boolean): Operation['style'] {
  if (typeof key === 'string') return isGetter ? 'property' : 'method';
  return isClosure ? 'closure' : 'function';
}

/** A link is also set through `Object.assign`, and through a computed key where its name is written as a value. */
function isRewiredIn(file: File, fields: readonly string[]): boolean {
  const isMerged = ({ target: { parent } }: FieldWrite) =>
    parent?.type === 'ObjectExpression' && methodCall(consumerOf(parent))?.name === 'assign';
  const isNamedAsValue = (name: string) =>
    nodesMentioning(file, name).some(node => node.type === 'Literal' && node.value === name) &&
    surveyOf(file).assignments.some(({ left }) => left.type === 'MemberExpression' && keyName(left) === undefined);
  return fields.some(
    name => changesOf(file, name).length > 0 || writesOf(file, name).some(isMerged) || isNamedAsValue(name),
  );
}

function tryOn(layout: Layout, candidate: Candidate, count: number): Tried | undefined {
  for (const { subject, arity } of subjectsOf(candidate, count, layout.holder?.variable !== undefined)) {
    const facts = factsOf(layout, subject, arity);
    // A count that compares with null throws on a chain that ends in undefined, so the program has no such chain.
    const isCoped = (end: End) => isForm(end) || runTrial(layout, subject, 1, end, []).ending !== 'threw';
    const ends = arity === 0 && !facts?.isExact && walksOf(candidate.fn).length > 0 ? layout.ends.filter(isCoped) : [];
    const narrowed =
      ends.length > 0 && ends.length < layout.ends.length ? factsOf({ ...layout, ends }, subject, arity) : undefined;
    const best = narrowed?.role === 'length' ? narrowed : facts;
    if (best) return { ...best, subject, arity };
  }
  return undefined;
}

/** Whether a trial of a method leaves the counter at another number than that of the cells. */
function miscounts(layout: Layout, candidate: Candidate): boolean {
  const { key, isPublic, isGetter } = candidate;
  if (typeof key !== 'string' || !isPublic || isGetter) return false;
  return [0, 1, 3].some(length =>
    [0, NEW_ELEMENT].some(argument => {
      const args = Array.from({ length: usualCount(candidate, false) }, () => argument);
      const { remaining, counted } = runTrial(layout, { member: key, isGetter: false }, length, layout.ends[0], args);
      return remaining !== undefined && typeof counted === 'number' && counted !== remaining.length;
    }),
  );
}

/** The operations that trials on a model show. */
function modelledOperations(layout: Layout, candidates: () => readonly Candidate[], walker: Candidate, from: File) {
  const { holder, link } = layout;
  const isClosure = holder?.variable !== undefined;
  const trials = memoBy<Candidate, Tried | undefined>();
  const tried = (candidate: Candidate, count = usualCount(candidate, isClosure)) =>
    trials(candidate, count, () => tryOn(layout, candidate, count));
  const keepsLength = (fn: Node) => candidates().some(each => each.fn === fn && tried(each)?.role === 'reverse');
  const isCounterTrue = memo(
    (of: Holder) =>
      keepsCount(of, link, keepsLength) &&
      !isChangedFromOutside(of, link, from) &&
      !candidates().some(each => miscounts(layout, each)),
  );
  const restsOnDoubt = ({ reads, role, usesIdentity }: Facts) =>
    layout.isDoubtful === true ||
    (holder?.counter !== undefined && reads.has(holder.counter) && !isCounterTrue(holder)) ||
    (reads.has(holder?.last ?? '') && role !== 'index') ||
    (usesIdentity && !tried(walker)?.usesIdentity);
  const operationOf = (candidate: Candidate, count: number): Operation | undefined => {
    const facts = tried(candidate, count);
    if (!facts) return undefined;
    const { subject, arity, role, linear, field, makes, gives, undefinedFor, quickEnds, isGenerator } = facts;
    const { name, fn } = candidate;
    const style = styleOf(candidate, isClosure);
    return {
      ...{ name, style, role, linear, field, makes, gives, undefinedFor, quickEnds, isGenerator },
      arguments: arity,
      isExact: facts.isExact && !restsOnDoubt(facts) && (!/^is(?:Non)?Empty$/.test(role) || isPlainTest(fn)),
      list: 'fn' in subject && subject.position ? 'last' : 'first',
      narrows:
        fn.returnType?.typeAnnotation.type === 'TSTypePredicate' ||
        (style === 'function' && !fn.returnType && arity === 0),
      advice: facts.changesList ? IN_PLACE_ADVICE : undefined,
    };
  };
  const counterNamed = (name: unknown): Operation | undefined =>
    holder?.counter !== undefined && name === holder.counter
      ? { role: 'length', name: holder.counter, style: 'property', isExact: isCounterTrue(holder) }
      : undefined;
  return { operationOf, counterNamed };
}

function roughOperation(candidate: Candidate, count: number, isPersistent: boolean): Operation | undefined {
  const { fn, name } = candidate;
  const position =
    typeof candidate.key === 'string'
      ? undefined
      : startsOfWalks(fn).find(start => start.position !== undefined && start.position < count)?.position;
  const arity = position === undefined ? count : count - 1;
  const role = roughRoleOf(fn, name, arity);
  if (!role || (position && position !== count - 1)) return undefined;
  const advice = role === 'append' && !isPersistent ? IN_PLACE_ADVICE : undefined;
  const style = styleOf(candidate, position === undefined);
  return {
    role,
    name,
    style,
    advice,
    arguments: arity,
    linear: true,
    isExact: false,
    list: position ? 'last' : 'first',
  };
}

/** A parameter's type as it is written, with `_` for each of the function's type parameters. */
function typeTextOf(fn: FunctionNode, parameter: Node | undefined): string | undefined {
  const type = (parameter && annotationOf(bindingOf(parameter))) ?? undefined;
  const open = ['unknown', 'any', ...(fn.typeParameters?.params ?? []).map(({ name }) => name.name)];
  return (
    type &&
    textOf(type)
      .replace(/\w+/g, word => (open.includes(word) ? '_' : word))
      .replace(/\s/g, '')
  );
}

/** A trial knows no types, so that it takes a test for null on any other type for one of the list. */
function takesListOf(walker: FunctionNode, other: FunctionNode): boolean {
  const taken = typeTextOf(other, other.params[0]);
  const result = other.returnType ? textOf(other.returnType) : '';
  const isWidened = /\b(?:unknown|any)\[|<(?:unknown|any)>/.test(result);
  const given = walker.params.flatMap(parameter => typeTextOf(walker, parameter) ?? []);
  const covers = (type: string) =>
    type
      .split('|')
      .every(part =>
        taken!.split('|').some(each => each === part || each === '_' || each === part.replace(/<.*>/, '<_>')),
      );
  return !isWidened && (requiredCount(other) > 1 || taken === undefined || given.length === 0 || given.some(covers));
}

function typeOf(
  walkers: readonly Candidate[],
  others: () => Candidate[],
  from: File,
  maker?: Maker,
): OwnType | undefined {
  const [walker] = walkers;
  const walk = forwardWalk(walkers.flatMap(({ fn }) => walksOf(fn)));
  const layout = layoutOf(walkers, from, maker);
  if (!walker || !walk || !(layout ?? walk.isEvident)) return undefined;
  const all = memo(() => [...walkers, ...others().filter(other => !walkers.some(({ key }) => key === other.key))]);
  const candidates = () => all(walker);
  const modelled = layout && modelledOperations(layout, candidates, walker, from);
  const home = fileOf(walker.fn);
  const start = layout ? layout.holder : startsOfWalks(walker.fn).find(({ position }) => position === undefined);
  const [heldIn, path] = [start?.variable, start?.path ?? []];
  const accessors = [...(maker ? methodsIn(maker).keys() : [])].filter(name => storedName(maker, name) === path[0]);
  const fields = [...new Set([walk.link ?? 'next', ...path, ...accessors])];
  const isPersistent = memo(() => {
    // Behind an accessor that cannot be read, there may well be one that sets the link.
    if (heldIn || isStandIn(maker) || (walk.link === undefined && maker)) return false;
    return ![home, from, fileOf(layout?.cell.maker ?? walker.fn)].some(file => isRewiredIn(file, fields));
  });
  const usualOperation = (candidate: Candidate) =>
    modelled?.operationOf(candidate, usualCount(candidate, heldIn !== undefined));
  return {
    get persistent() {
      return isPersistent(walker);
    },
    lazy: false,
    fields,
    heldIn,
    variables: heldIn && [heldIn],
    makers: [layout?.cell, ...(layout?.ends ?? [])].map(form => (isForm(form) ? form.maker : undefined)),
    chainAt: site =>
      layout &&
      chainIn(
        layout,
        candidates().map(({ fn }) => fn),
        site,
      ),
    operation: (key, count) => {
      const candidate = walkers.find(each => each.key === key) ?? candidates().find(each => each.key === key);
      if (!candidate) return modelled?.counterNamed(key);
      return modelled?.operationOf(candidate, count) ?? roughOperation(candidate, count, isPersistent(walker));
    },
    find: role =>
      (modelled ? candidates() : [])
        .filter(({ key, isPublic }) => (isPublic || (typeof key !== 'string' && home === from)) && key !== ITERATOR)
        .filter(candidate => typeof candidate.key === 'string' || takesListOf(walker.fn, candidate.fn))
        .flatMap(candidate => usualOperation(candidate) ?? [])
        .filter(operation => operation.role === role && operation.isExact && !operation.isGenerator)
        .sort((a, b) => Number(a.linear) - Number(b.linear))[0],
    iterates: index => {
      const iterator = candidates().find(({ key }) => key === ITERATOR);
      const operation = iterator && usualOperation(iterator);
      return operation?.role === 'toArray' && operation.isExact && !index.gives && operation.field === index.field;
    },
    isEmptyList: value => layout !== undefined && elementsMadeBy(layout, value)?.length === 0,
    isNewList: value => {
      const made = unwrap(value);
      return made.type === 'NewExpression' && isClass(definitionOf(made.callee));
    },
  };
}

const types = memoBy<File, OwnType | undefined>();

/** `from` is the file that uses the list, which may rewire its cells too. */
export function typeOfMaker(maker: Maker, from: File): OwnType | undefined {
  return types(from, methodsIn(maker), () => {
    // Counts and short walkers are the likeliest to show the layout, and the quickest to try.
    const rank = ({ name, fn }: Candidate) => (roleNamed(name) === 'length' ? 0 : fn.range[1] - fn.range[0]);
    const walkers = methodCandidates(maker).filter(({ fn }) => walksOf(fn).length > 0);
    return typeOf(
      walkers.sort((a, b) => rank(a) - rank(b)),
      () => methodCandidates(maker),
      from,
      maker,
    );
  });
}

export function typeOfFunction(fn: FunctionNode, from: File): OwnType | undefined {
  return types(from, fn, () => {
    const walker = walksOf(fn).length > 0 ? functionCandidate(fn) : undefined;
    return walker && typeOf([walker], () => candidatesBeside(fn), from);
  });
}
