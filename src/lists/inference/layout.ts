// How a list of the project's own is laid out in memory: its link, what marks a cell, and what ends the chain.
import {
  alternativesOf,
  consumerOf,
  isClass,
  isFunction,
  isNullish,
  isOptional,
  keyName,
  unwrap,
  type ClassNode,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { classesIn, membersOf, writesOf, type FieldWrite } from '../../syntax/fields.ts';
import { fileOf, isTypeScript, type File } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { constantOf, homeOf, reassignmentsOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { nodesMentioning, resultsOf } from '../../syntax/tree.ts';
import { calleeOf, definitionOf, functionOf, lineageOf } from '../../values/definitions.ts';
import type { Maker } from '../../values/makers.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { literalShape, memberOf, present, type Shape, type Variant } from '../../values/shape.ts';
import type { LinkRead } from '../links.ts';
import { candidatesBeside } from './candidates.ts';
import { unreadChangesOf } from './holder.ts';
import { declaredVariableOf, makerAround, methodsIn } from './methods.ts';
import { nodesIn, reachOf, walksOf } from './walks.ts';

export type Tags = ReadonlyMap<string, string | number | boolean>;

/** A kind of object in a chain. */
export interface Form {
  tags: Tags;
  maker?: Maker;
  /** Set on an end of which nothing is known, except that it is no cell, and perhaps which constant names it. */
  isForeign?: boolean;
  constant?: Variable;
}

/** `ring` is a chain whose last cell leads back to its first. */
export type End = null | undefined | 'ring' | Form;

/** What holds the first cell, where the list is not its own first cell. */
export interface Holder {
  /** Absent for a plain record, and for a closure that is called directly. */
  maker?: Maker;
  /** The outer variable from which `path` starts. Without one, it starts from the list. */
  variable?: Variable;
  path: string[];
  /** The fields that hold the last cell and the number of cells. */
  last?: string;
  counter?: string;
}

export interface Layout {
  link: string;
  backLink?: string;
  cell: Form;
  /** Every way in which the chain may end. */
  ends: End[];
  holder?: Holder;
  /** Whether real lists may differ from the model, so that no operation is exact. */
  isDoubtful?: boolean;
}

export type Forms = Pick<Layout, 'cell' | 'ends'>;

export function isForm(end: End): end is Form {
  return typeof end === 'object' && end !== null;
}

/** Whether a dummy cell stands in front of the first real one. */
export function hasSentinel({ holder, link }: Pick<Layout, 'holder' | 'link'>): boolean {
  return holder?.path.at(-1) === link && (holder.path.length > 1 || holder.variable !== undefined);
}

function tagsOf(entries: (readonly [string | undefined, Shape])[]): Tags {
  const tags = new Map<string, string | number | boolean>();
  for (const [key, [only, other]] of entries) {
    if (key !== undefined && !other && only?.literal !== undefined && only.literal !== null)
      tags.set(key, only.literal);
  }
  return tags;
}

function formOfMaker(maker: Maker): Form {
  const members = isClass(maker) ? maker.body.body : [];
  const isFixed = (name = '') =>
    name !== '' && writesOf(fileOf(maker), name).every(({ target }) => target.type !== 'MemberExpression');
  const fields = members.flatMap(member =>
    member.type === 'PropertyDefinition' && member.value && !member.static && isFixed(keyName(member))
      ? [[keyName(member), literalShape(unwrap(member.value))] as const]
      : [],
  );
  return { maker, tags: tagsOf(fields.filter(([, [variant]]) => variant?.kind !== 'number')) };
}

function formOfType(variant: Variant): Form {
  const declaration = variant.class?.();
  return declaration
    ? formOfMaker(declaration)
    : { tags: tagsOf((variant.keys?.() ?? []).map(key => [key, memberOf([variant], key)])) };
}

function formOfLiteral(properties: readonly Node[]): Form {
  const entries = properties.flatMap(property =>
    property.type === 'Property' ? [[keyName(property), literalShape(unwrap(property.value))] as const] : [],
  );
  return { tags: tagsOf(entries) };
}

export function nullishIn(shape: Shape): End[] {
  return shape.filter(({ kind }) => kind === 'nullish').map(({ literal }) => (literal === null ? null : undefined));
}

function fromTypes({ object, name }: LinkRead): Forms | undefined {
  if (!isTypeScript(fileOf(object))) return undefined;
  const hasLink = (variant: Variant) => variant.keys?.().includes(name) === true;
  const cell = present(shapeOf(object)).find(hasLink);
  const rest = cell ? memberOf([cell], name) : [];
  if (!cell || !rest.some(hasLink) || rest.some(({ kind }) => kind === 'unknown')) return undefined;
  const others = present(rest).filter(variant => !hasLink(variant));
  const ends = [...nullishIn(rest), ...others.map(formOfType)];
  return ends.length > 0 ? { cell: formOfType(cell), ends } : undefined;
}

export function hasField(maker: Maker, name: string): boolean {
  const isOnThis = ({ target }: FieldWrite) =>
    target.type === 'MemberExpression' && target.object.type === 'ThisExpression' && makerAround(target) === maker;
  return (
    (isClass(maker) && lineageOf(maker).some(each => membersOf(each).has(name))) ||
    writesOf(fileOf(maker), name).some(isOnThis)
  );
}

/** The class or constructor of the cells, among those that a file declares or makes objects of. */
function cellMakerIn(file: File, link: string, holder: Maker | undefined): Maker | undefined {
  const isCell = (maker: Maker | undefined) => maker !== undefined && maker !== holder && hasField(maker, link);
  const made = nodesMentioning(file, 'new ').flatMap(node => (node.type === 'NewExpression' ? [node.callee] : []));
  const callee = classesIn(file).find(isCell) ?? made.find(each => isCell(definitionOf(each)));
  return callee && definitionOf(callee);
}

/** The classes without a link that stand in for a cell: they share its base class, or have its walking methods. */
function endClassesFor(cell: Maker, link: string, files: readonly File[]): Form[] {
  if (!isClass(cell)) return [];
  const classes = [...new Set([fileOf(cell), ...files])].flatMap(classesIn);
  const base = lineageOf(cell).at(-1)!;
  const walkers = [...methodsIn(cell)].filter(([, { fn }]) => walksOf(fn).length > 0).map(([name]) => name);
  const standsIn = (other: ClassNode) =>
    lineageOf(other).includes(base) ||
    (walkers.length > 0 &&
      walkers.every(name => methodsIn(other).has(name)) &&
      [...methodsIn(other).values()].every(({ fn }) => walksOf(fn).length === 0));
  return classes
    .filter(other => !other.abstract && !lineageOf(cell).includes(other) && !hasField(other, link) && standsIn(other))
    .map(formOfMaker);
}

/** Object literals with the link and a tag, and those with another value for that tag. */
function fromLiterals(file: File, link: string): Forms | undefined {
  const literalsWith = (key: string) =>
    writesOf(file, key).flatMap(({ target }) =>
      target.type === 'Property' ? [target.parent.properties as Node[]] : [],
    );
  for (const cell of literalsWith(link).map(formOfLiteral)) {
    const ends = [...cell.tags].flatMap(([key, value]) =>
      literalsWith(key)
        .filter(properties => !properties.some(property => keyName(property) === link))
        .map(formOfLiteral)
        .filter(({ tags }) => tags.has(key) && tags.get(key) !== value),
    );
    if (ends.length > 0) return { cell, ends };
  }
  return undefined;
}

function comparisonsBy(walker: FunctionNode): Of<'BinaryExpression'>[] {
  const helpers = reachOf(walker)
    .flatMap(nodesIn)
    .flatMap(node => (node.type === 'CallExpression' && functionOf(node.callee)) || []);
  return [...reachOf(walker), ...helpers].flatMap(nodesIn).filter(node => node.type === 'BinaryExpression');
}

/** Whether a walker looks for null itself, and so takes no other falsy value for the end. */
export function stopsOnlyAtNull(walker: FunctionNode): boolean {
  const isNull = (side: Node) => side.type === 'Literal' && side.raw === 'null';
  return comparisonsBy(walker).some(
    ({ operator, left, right }) => /^[=!]==$/.test(operator) && [left, right].some(isNull),
  );
}

/** The ends that a walker shows by how it looks for one: `cell !== nil`, or `cell instanceof Pair`. */
function endsSoughtBy(walker: FunctionNode): End[] {
  const tests = comparisonsBy(walker);
  const constants = tests
    .flatMap(({ operator, left, right }) => (/^[=!]=/.test(operator) ? [left, right] : []))
    .map(declaredVariableOf)
    .filter(variable => {
      const value = variable && !isFunction(homeOf(variable)) ? constantOf(variable.identifiers[0]!) : undefined;
      return value && /^(?:Object|New|Call|Array)Expression$/.test(unwrap(value).type);
    });
  const foreign = { tags: new Map(), isForeign: true };
  // The trials drop null and undefined again, unless the walker stops at those too.
  if (constants.length > 0)
    return [...[...new Set(constants)].map(constant => ({ ...foreign, constant })), null, undefined];
  return tests.some(({ operator }) => operator === 'instanceof') ? [foreign, null, undefined] : [];
}

/** A walker that never looks for the end, as an index need not, takes those that its neighbours on the same link seek. */
function endsSoughtBeside(walker: FunctionNode, link: string): End[] {
  const neighbours = candidatesBeside(walker).filter(({ fn }) => walksOf(fn).some(walk => walk.link === link));
  const ends = neighbours.flatMap(({ fn }) => endsSoughtBy(fn));
  return groupBy(ends, end => (isForm(end) ? (end.constant ?? 'foreign') : end)).map(([end]) => end!);
}

/** The nullish values that code may store. Null stands for no value. A plain read of a field gives none that is new. */
function nullishStored(values: readonly (Node | null)[]): End[] {
  const ends: End[] = [];
  const pending = new Set(values);
  for (const value of pending) {
    const node = value && unwrap(value);
    const variable = variableOf(node);
    const binding = variable?.identifiers[0]?.parent;
    const factory = node?.type === 'CallExpression' ? calleeOf(node.callee) : undefined;
    let behind: readonly (Node | null)[] = [];
    if (!node || isOptional(node)) ends.push(undefined);
    else if (isNullish(node)) ends.push(node.type === 'Literal' ? null : undefined);
    else if (node.type === 'LogicalExpression')
      behind = node.operator === '&&' ? [node.left, node.right] : [node.right];
    else if (node.type === 'ConditionalExpression') behind = alternativesOf(node);
    else if (node.type === 'AssignmentExpression') behind = [node.right];
    else if (factory) behind = resultsOf(factory);
    else if (binding?.type === 'AssignmentPattern') behind = [binding.right];
    else if (binding?.type === 'VariableDeclarator')
      behind = [binding.init, ...reassignmentsOf(variable!).map(consumerOf)].filter(each => each?.type !== 'Property');
    else if (node.type === 'CallExpression' || variable?.defs[0]?.type === 'Parameter') ends.push(null, undefined);
    for (const each of behind) pending.add(each);
  }
  return ends;
}

interface Sight {
  walker: FunctionNode;
  /** The file that uses the list. */
  from: File;
  /** What makes the cells, or what makes their holder, where that is known. */
  cell?: Maker;
  holder?: Maker;
  /** What the place that holds the first cell is set to. */
  firsts?: (Node | null)[];
}

/** The cells and ends of the chain that a link read is part of. */
export function formsAt(read: LinkRead, { walker, from, cell: known, holder, firsts = [] }: Sight): Forms {
  const typed = fromTypes(read);
  if (typed) return known ? { ...typed, cell: formOfMaker(known) } : typed;
  const file = fileOf(read.object);
  const maker = known ?? (read.name === '1' ? undefined : cellMakerIn(file, read.name, holder));
  const cell = maker ? formOfMaker(maker) : { tags: new Map() };
  const classes = maker && !holder ? endClassesFor(maker, read.name, [from]) : [];
  if (classes.length > 0) return { cell, ends: classes };
  const tagged = fromLiterals(file, read.name);
  if (tagged) return tagged;
  const own = endsSoughtBy(walker);
  const sought = own.length > 0 ? own : endsSoughtBeside(walker, read.name);
  if (sought.length > 0) return { cell, ends: sought };
  const links = [...new Set([file, from, fileOf(maker ?? walker)])].flatMap(each => [
    ...writesOf(each, read.name).map(({ value }) => value),
    ...unreadChangesOf(each, read.name),
  ]);
  const stored = links.length > 0 ? nullishStored([...links, ...firsts]) : [];
  return { cell, ends: stored.length > 0 ? [...new Set(stored)] : [null, undefined] };
}
