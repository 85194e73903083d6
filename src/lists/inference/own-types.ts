// The list types that the project defines itself, with each operation's role read from its body.
import { isClass, keyName, unwrap, type ClassNode, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { writesOf } from '../../syntax/fields.ts';
import { fileOf, textOf, type File } from '../../syntax/file.ts';
import { memo, memoBy } from '../../syntax/memo.ts';
import { declaratorOf, variableOf } from '../../syntax/scope.ts';
import { closest, contains } from '../../syntax/tree.ts';
import { instanceOf } from '../../values/annotations.ts';
import { definitionOf, ITERATOR } from '../../values/definitions.ts';
import { groupOf } from '../../values/namespaces.ts';
import { declaredShapeOf } from '../../values/shape-of.ts';
import { memberOf } from '../../values/shape.ts';
import { BACK_LINK, type LinkRead } from '../links.ts';
import type { ListType, Operation } from '../list-type.ts';
import { candidatesBeside, functionCandidate, methodCandidates, type Candidate } from './candidates.ts';
import { cellsOf } from './cells.ts';
import { holdersOf, keepsCount } from './holder.ts';
import { chainAt, type Layout } from './layout.ts';
import { factsOf, fits, type Facts } from './roles.ts';
import { elementsMadeBy, type Subject } from './trial.ts';
import { linksWalkedBy } from './walks.ts';

export interface OwnType extends ListType {
  /** The operation that a member name, or a free function, stands for. */
  operation(key: string | FunctionNode): Operation | undefined;
}

const MOST_TRIED = 4;

/** The layout, with those of its ends that the walkers can cope with. */
function fitted(layout: Layout, walkers: readonly Candidate[]): Layout | undefined {
  const tried = walkers.filter(({ arity }) => arity < 2).slice(0, MOST_TRIED);
  const suits = (end: Layout['ends'][number]) =>
    tried.some(({ subjects, arity }) => subjects.some(subject => fits(layout, subject, arity, end)));
  const ends = layout.ends.filter(suits);
  // Every form that the type allows stays, so that an operation which misses one is not taken for exact.
  if (ends.length > 0)
    return { ...layout, ends: layout.ends.filter(end => ends.includes(end) || (end !== null && end !== undefined)) };
  return suits('ring') ? { ...layout, ends: ['ring'] } : undefined;
}

function isRewiredIn(file: File, fields: readonly string[]): boolean {
  return fields
    .flatMap(name => writesOf(file, name))
    .some(({ target }) => {
      const member = closest(target, node => node.type === 'MethodDefinition');
      const isConstruction = member?.type === 'MethodDefinition' && member.kind === 'constructor';
      return target.type === 'MemberExpression' && !isConstruction;
    });
}

function typeOf(layout: Layout, candidates: readonly Candidate[], walker: Candidate, from: File): OwnType {
  const { link, holder } = layout;
  const tried = memo((candidate: Candidate): (Facts & { subject: Subject }) | undefined => {
    for (const subject of candidate.subjects) {
      const facts = factsOf(layout, subject, candidate.arity);
      if (facts) return { ...facts, subject };
    }
    return undefined;
  });
  const isCounterTrue = memo((of: Layout) => {
    const keepsLength = (fn: Node) =>
      candidates.some(candidate => candidate.fn === fn && tried(candidate)?.role === 'reverse');
    return of.holder?.counter !== undefined && keepsCount(of.holder, link, keepsLength);
  });
  const operationOf = memo((candidate: Candidate): Operation | undefined => {
    const facts = tried(candidate);
    if (!facts) return undefined;
    const { subject, reads, usesIdentity, role, linear, field, makes, undefinedFor } = facts;
    const restsOnDoubt =
      (reads.has(holder?.counter ?? '') && !isCounterTrue(layout)) ||
      (reads.has(holder?.last ?? '') && role !== 'index') ||
      (usesIdentity && !tried(walker)?.usesIdentity);
    return {
      role,
      linear,
      field,
      makes,
      undefinedFor,
      name: candidate.name,
      isExact: facts.isExact && !restsOnDoubt,
      style: 'fn' in subject ? 'function' : subject.isGetter ? 'property' : 'method',
      list: 'fn' in subject && subject.position > 0 ? 'last' : 'first',
      narrows:
        candidate.fn.returnType?.typeAnnotation.type === 'TSTypePredicate' ||
        ('fn' in subject && !candidate.fn.returnType && candidate.arity === 0),
      advice: facts.changesList ? 'Keep a pointer to the last node, or add at the front and reverse once.' : undefined,
    };
  });
  const counter = (): Operation | undefined =>
    holder?.counter === undefined
      ? undefined
      : { role: 'length', name: holder.counter, style: 'property', isExact: isCounterTrue(layout) };
  const fields = [link, ...(holder ? [holder.root] : [])];
  const home = fileOf(walker.fn);
  return {
    get persistent() {
      return !isRewiredIn(home, fields) && !isRewiredIn(from, fields);
    },
    lazy: false,
    fields,
    cells: cellsOf(layout, home),
    operation: key => {
      const candidate = candidates.find(each => each.key === key);
      return candidate ? operationOf(candidate) : key === holder?.counter ? counter() : undefined;
    },
    find: role =>
      candidates
        .filter(
          candidate =>
            (candidate.isPublic || (typeof candidate.key !== 'string' && home === from)) && candidate.key !== ITERATOR,
        )
        .flatMap(candidate => operationOf(candidate) ?? [])
        .filter(operation => operation.role === role && operation.isExact)
        .sort((a, b) => Number(a.linear) - Number(b.linear))[0],
    iterates: index => {
      const iterator = candidates.find(({ key }) => key === ITERATOR);
      const operation = iterator && operationOf(iterator);
      return operation?.role === 'toArray' && operation.isExact && operation.field === index.field;
    },
    isEmptyList: value => elementsMadeBy(layout, value)?.length === 0,
    isNewList: value => {
      const made = unwrap(value);
      return made.type === 'NewExpression' && isClass(definitionOf(made.callee));
    },
  };
}

function forwardOf(reads: readonly LinkRead[]): { read: LinkRead; backLink: string | undefined } | undefined {
  const read = reads.find(({ name }) => !BACK_LINK.test(name)) ?? reads[0];
  return read && { read, backLink: reads.find(({ name }) => name !== read.name && BACK_LINK.test(name))?.name };
}

function readClass(declaration: ClassNode, from: File): OwnType | undefined {
  const candidates = methodCandidates(declaration);
  // The shortest walkers are the likeliest to show the layout, and the quickest to try.
  const walkers = candidates
    .filter(({ fn }) => linksWalkedBy(fn).length > 0)
    .sort((a, b) => textOf(a.fn).length - textOf(b.fn).length);
  const forward = forwardOf(walkers.flatMap(({ fn }) => linksWalkedBy(fn)));
  if (!forward) return undefined;
  const { read, backLink } = forward;
  const asCell = chainAt(read);
  const layouts: Layout[] = [
    ...holdersOf(
      declaration,
      read.name,
      walkers.map(({ fn }) => fn),
    )
      .sort((a, b) => Number(/tail|last|end/i.test(a.root)) - Number(/tail|last|end/i.test(b.root)))
      .map(holder => ({
        ...chainAt(read, { name: holder.root, shape: memberOf(instanceOf(declaration), holder.root) }),
        backLink,
        holder,
      })),
    { ...asCell, cell: { ...asCell.cell, declaration } },
  ];
  for (const layout of layouts) {
    const fitting = fitted(layout, walkers);
    if (fitting) return typeOf(fitting, candidates, walkers[0]!, from);
  }
  return undefined;
}

/** The layouts in which a parameter is a record that holds the first cell, as in `for (let cell = list.head; …)`. */
function recordLayouts(fn: FunctionNode, read: LinkRead): Layout[] {
  const start = declaratorOf(variableOf(read.object))?.init;
  const root = start && unwrap(start);
  const name = root?.type === 'MemberExpression' ? keyName(root) : undefined;
  if (!root || name === undefined || name === read.name || !contains(fn, root)) return [];
  return [{ ...chainAt(read, { name, shape: declaredShapeOf(root) }), holder: { root: name, hasSentinel: false } }];
}

function readFunction(fn: FunctionNode, from: File): OwnType | undefined {
  const forward = forwardOf(linksWalkedBy(fn));
  const walker = forward && functionCandidate(fn, groupOf(fn).find(member => member.fn === fn)?.name);
  if (!walker) return undefined;
  for (const layout of [chainAt(forward.read), ...recordLayouts(fn, forward.read)]) {
    const fitting = fitted(layout, [walker]);
    if (fitting) return typeOf(fitting, [walker, ...candidatesBeside(fn)], walker, from);
  }
  return undefined;
}

const types = memoBy<File, OwnType | undefined>();

/** `from` is the file that uses the list, which may rewire its cells too. */
export function typeOfClass(declaration: ClassNode, from: File): OwnType | undefined {
  return types(from, declaration, () => readClass(declaration, from));
}

export function typeOfFunction(fn: FunctionNode, from: File): OwnType | undefined {
  return types(from, fn, () => readFunction(fn, from));
}
