// Which of the project's lists a method is called on: by where the receiver came from, or else by how it is used.
import { importOf } from '../../project/imports.ts';
import { calledName, callOf, consumerOf, isClass, keyName, ownerOf, unwrap, type Node } from '../../syntax/ast.ts';
import { fileOf, textOf } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { memo } from '../../syntax/memo.ts';
import { globalName, readsOf, resolved, rootOf, variableOf } from '../../syntax/scope.ts';
import { closest, contains, descendants, functionAround } from '../../syntax/tree.ts';
import { subclassesOf } from '../../values/definitions.ts';
import { makersOf, type Maker } from '../../values/makers.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, present } from '../../values/shape.ts';
import { sourcesOf } from '../../values/sources.ts';
import { FOLD_NAME, roleNamed } from '../names.ts';
import { modulesWalkingIn } from '../walking-names.ts';
import { hasField } from './layout.ts';
import { definitionsNamed, makersOfValue, methodsIn } from './methods.ts';
import { nodesIn, walksOf } from './walks.ts';

export interface Receiver {
  maker: Maker;
  /** False where it goes by what is assigned in sight, or by the members that are used, which is enough for a report and not for a fix. */
  isCertain: boolean;
}

/** What else a value of unknown type may well be. The last stands for DOM nodes, form data and headers. */
const BUILT_INS: object[] = [[], new String(), new Map(), new Set(), { append: () => undefined, get: () => undefined }];

/** The members that the code around a receiver uses on it, and whether it calls them. */
const membersUsedIn = memo((region: Node) => {
  const members = descendants(region).filter(node => node.type === 'MemberExpression');
  return new Map(
    groupBy(
      members.filter(({ object }) => object.range[1] - object.range[0] < 100),
      ({ object }) => textOf(object),
    ).map(group => [textOf(group[0]!.object), group]),
  );
});

function usesOf(receiver: Node): { name: string; isCalled: boolean }[] {
  const variable = variableOf(receiver);
  const region = closest(receiver, isClass) ?? functionAround(receiver) ?? fileOf(receiver).ast;
  const members = variable ? readsOf(variable).map(consumerOf) : (membersUsedIn(region).get(textOf(receiver)) ?? []);
  return members.flatMap(member => {
    const name = member.type === 'MemberExpression' ? keyName(member) : undefined;
    return name === undefined || /^\d/.test(name) ? [] : [{ name, isCalled: callOf(member) !== undefined }];
  });
}

/** Whether a value is the accumulator of a fold that starts from one of the project's objects with that method. */
function startsAsOwnObject(value: Node, name: string): boolean {
  const definition = variableOf(value)?.defs[0];
  const call = definition?.type === 'Parameter' ? consumerOf(definition.node) : undefined;
  if (call?.type !== 'CallExpression' || !FOLD_NAME.test(calledName(call) ?? '')) return false;
  return call.arguments.flatMap(makersOfValue).some(maker => methodsIn(maker).has(name));
}

function likelyMaker(receiver: Node, name: string): Maker | undefined {
  const shape = present(shapeOf(receiver));
  const isUntold = shape.every(
    ({ kind, origins }) =>
      (kind === 'unknown' || kind === 'object') && !origins?.().some(origin => !origin.package.startsWith('.')),
  );
  if (!isUntold || globalName(rootOf(receiver)) !== undefined || importOf(receiver)) return undefined;
  const uses = usesOf(receiver);
  const isBuiltIn = (sample: object) =>
    uses.every(use => use.name in sample && (!use.isCalled || typeof Reflect.get(sample, use.name) === 'function'));
  // A type that lists its members is an interface, which a built-in is not.
  const isInterface = shape.length > 0 && shape.every(({ keys }) => keys?.().includes(name));
  const isTelling = isInterface || (!is(shape, 'object') && !BUILT_INS.some(isBuiltIn));
  if (!isTelling && !startsAsOwnObject(receiver, name)) return undefined;
  const file = fileOf(receiver);
  const modules = modulesWalkingIn(file, name);
  const needed = [
    ...uses.filter(use => use.isCalled || roleNamed(use.name)).map(use => use.name),
    ...shape.flatMap(({ keys }) => keys?.() ?? []),
  ];
  const fitting = [file, ...modules.flatMap(module => module.open(file) ?? [])]
    .flatMap(each => definitionsNamed(each, name))
    .filter(({ fn }) => !(fileOf(fn) === file && contains(fn, receiver) && walksOf(fn).length === 0))
    .filter(({ maker }) => needed.every(member => methodsIn(maker).has(member) || hasField(maker, member)));
  // The method of a list's end has no state to look at. Any other that does not walk is a rival.
  const hasRival = fitting.some(
    ({ fn }) => walksOf(fn).length === 0 && nodesIn(fn).some(node => node.type === 'MemberExpression' && !callOf(node)),
  );
  return hasRival ? undefined : fitting.find(({ fn }) => walksOf(fn).length > 0)?.maker;
}

/** What a value may be an instance of, with the subclasses in sight of a class that only declares the list's methods. */
export function makersBehind(value: Node): Maker[] {
  const makers = makersOfValue(value);
  const isBase = (maker: Maker) =>
    isClass(maker) && (maker.abstract || ![...methodsIn(maker).values()].some(({ fn }) => walksOf(fn).length > 0));
  const isMadeHere = resolved(value).type === 'NewExpression';
  const subclasses = makers.flatMap(maker => {
    const inSight = isClass(maker) && !isMadeHere ? subclassesOf(maker, fileOf(value)) : [];
    return inSight.length > 0 && isBase(maker) ? inSight : [];
  });
  return [...makers, ...subclasses];
}

/** The class of `new this()` or `new this.constructor()`, unless a subclass runs that code. */
function ownClassMaking(source: Node): Maker | undefined {
  const callee = source.type === 'NewExpression' ? unwrap(source.callee) : source;
  const isOwn = callee !== source && unwrap(ownerOf(callee, 'constructor') ?? callee).type === 'ThisExpression';
  return isOwn ? closest(source, isClass) : undefined;
}

export function receiversOf(value: Node, member: string): Receiver[] {
  const makers = makersBehind(value);
  if (makers.length > 0) return makers.map(maker => ({ maker, isCertain: true }));
  if (!mayBe(shapeOf(value), 'object')) return [];
  const origins = sourcesOf(value).flatMap(source => ownClassMaking(source) ?? makersOf(source));
  const likely = origins.some(maker => methodsIn(maker).has(member))
    ? origins
    : [likelyMaker(value, member) ?? []].flat();
  return [...new Set(likely)].map(maker => ({ maker, isCertain: false }));
}
