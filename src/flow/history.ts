// All that happens to a place: each value that is put in it, and each read of it.
import { mayHideNulls } from '../project/target.ts';
import {
  annotationOf,
  callOf,
  consumerOf,
  isFunction,
  isNullish,
  isSuspension,
  keyName,
  unwrap,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { mayReturnNothing } from '../syntax/completion.ts';
import { fileOf } from '../syntax/file.ts';
import { memoBy } from '../syntax/memo.ts';
import {
  builtInCalled,
  homeOf,
  isPublic,
  isReassigned,
  nameOfFunction,
  readsOf,
  reassignmentsOf,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import {
  ancestorsBelow,
  byPosition,
  closest,
  descendants,
  functionAround,
  neighbourOf,
  ownNodes,
  resultsOf,
  statementAround,
  within,
} from '../syntax/tree.ts';
import { shapeOfType } from '../values/annotations.ts';
import { is } from '../values/shape.ts';
import { argumentsFor, parameterNamed } from './arguments.ts';
import { isFresh, makingsOf, type Making } from './freshness.ts';
import {
  accumulatorOf,
  isReducer,
  isSetByDeclaration,
  isVariable,
  placeOfVariable,
  runsInPlace,
  type Place,
  type Step,
} from './place.ts';
import { foldsOf, isDiscarded, isEager } from './repetition.ts';
import { usesAt, type Observer, type Use } from './uses.ts';

export { runsInPlace };

export interface Sighting {
  read: Node;
  uses: Use[];
  /** Whether the read is in a function that may run at any time. */
  isDeferred: boolean;
}

/** A value that is put in a place, with the steps from it to the collection. Null stands for an unknown value. */
export interface Source {
  at: Node;
  value: Node | null;
  path: Step[];
}

export interface History {
  sightings: Sighting[];
  sources: Source[];
  /** The source that is not fresh and may come first, and the escapes in source order. */
  borrowed: Source | undefined;
  /** How the fresh sources are made, and whether there may be no collection at all. */
  makings: Making[];
  mayBeAbsent: boolean;
  escapes: { sighting: Sighting; to: Observer }[];
  deferredEscapes: Sighting[];
  /** The reads that keep hold of the collection past their own end. */
  holds: { read: Node; until: number; heldBy?: Node; heldFor?: Node; isChanged?: boolean }[];
  isReadDeferred: boolean;
  isChangedDeferred: boolean;
}

/** `isAccumulator` says that the variable is a reducer's parameter, whose first value is the fold's business. */
function sourcesOfVariable(variable: Variable, path: Step[], isAccumulator: boolean): Source[] {
  const [binding] = variable.identifiers;
  if (!binding) return [];
  const valuesAt = (target: Node): (Node | null)[] => {
    const parent = consumerOf(target);
    // The value of `other = acc = []` has a second holder. That of `acc ??= []` is followed as a read.
    if (parent.type === 'AssignmentExpression') {
      return [
        (parent.operator === '=' && isDiscarded(parent)) || /^(?:\?\?|\|\|)=$/.test(parent.operator)
          ? parent.right
          : null,
      ];
    }
    if (parent.type === 'VariableDeclarator') {
      if (parent.init) return [parent.init];
      return 'right' in parent.parent.parent || parent.parent.declare ? [null] : [];
    }
    if (parent.type === 'RestElement') return [parent];
    const parameter = variable.defs[0]?.type === 'Parameter' ? parameterNamed(target) : undefined;
    const given = parameter ? argumentsFor(parameter).filter(value => value !== undefined) : [];
    return given.length > 0 ? given : [null];
  };
  const own = isAccumulator ? [] : [binding];
  return [...own, ...reassignmentsOf(variable)].flatMap(at => valuesAt(at).map(value => ({ at, value, path })));
}

/** The variables through which a place is reached, each with the steps that remain. */
function namesOf({ root, path }: Place): { variable: Variable; path: Step[] }[] {
  if (!isReducer(root)) return isVariable(root) ? [{ variable: root, path }] : [];
  return descendants(accumulatorOf(root)!).flatMap(node => {
    const variable =
      node.type === 'Identifier' && variableOf(node)?.identifiers[0] === node ? variableOf(node)! : undefined;
    const own = variable && placeOfVariable(variable);
    const leadsThere =
      own?.root === root &&
      own.path.every(
        (step, position) =>
          'name' in step && path[position] && 'name' in path[position] && step.name === path[position].name,
      );
    return variable && leadsThere ? [{ variable, path: path.slice(own.path.length) }] : [];
  });
}

function sourcesOfReducer(reducer: FunctionNode, path: Step[]): Source[] {
  const name = nameOfFunction(reducer);
  const ownName = reducer.type === 'FunctionExpression' ? variableOf(reducer.id) : undefined;
  const folds = foldsOf(reducer);
  const hasOtherCallers =
    (name !== undefined && (isPublic(name) || isReassigned(name) || readsOf(name).length > folds.length)) ||
    (ownName !== undefined && readsOf(ownName).length > 0);
  const seedOf = (seed: Node | undefined) => {
    const inner = seed && unwrap(seed);
    const isPromised = reducer.async && inner?.type === 'CallExpression' && builtInCalled(inner) === 'Promise.resolve';
    return (isPromised ? inner.arguments[0] : seed) ?? null;
  };
  const isLazy = (fold: (typeof folds)[number]) => !isEager({ ...fold, callback: fold.call });
  return [
    ...folds.map(fold => ({
      at: fold.seed ?? fold.call,
      value: hasOtherCallers || isLazy(fold) ? null : seedOf(fold.seed),
      path,
    })),
    ...resultsOf(reducer).flatMap(value => (value ? [{ at: value, value, path }] : [])),
  ];
}

function maySuspend(node: Node): boolean {
  const fn = functionAround(node);
  return fn !== undefined && (fn.async || fn.generator);
}

/** Whether other code may run between a read and the end of the expression that uses it. */
function isBesideSuspension(read: Node): boolean {
  if (keyName(consumerOf(read)) === 'length') return false;
  const whole = closest(read, node => isFunction(node) || node.type.endsWith('Statement'))!;
  return ownNodes(isFunction(whole) ? whole.body : whole).some(isSuspension);
}

/** Whether a variable or an accumulator may be undefined without having been given that value. */
function mayBeUnset(root: Place['root']): boolean {
  if (!isVariable(root)) return isReducer(root) && mayReturnNothing(root);
  const parameter = root.defs[0]?.type === 'Parameter' ? parameterNamed(root.identifiers[0]!) : undefined;
  if (parameter) return argumentsFor(parameter).includes(undefined);
  // The compiler sees to it that a variable with the type of a collection is assigned before it is read.
  const isUnset = (node: Node) =>
    node.type === 'VariableDeclarator' &&
    !node.init &&
    !('right' in node.parent.parent) &&
    (node.definite ||
      mayHideNulls(fileOf(node)) ||
      !is(shapeOfType(annotationOf(node.id)), 'array', 'object', 'set', 'map'));
  return !isSetByDeclaration(root) || root.defs.some(({ node }) => isUnset(node));
}

function readHistory(place: Place): History {
  const { root } = place;
  const names = namesOf(place);
  const sightings = names
    .flatMap(({ variable, path }) =>
      readsOf(variable).map(read => ({
        read,
        uses: usesAt(read, path, place),
        isDeferred: !runsInPlace(read, homeOf(variable)),
      })),
    )
    .sort((a, b) => byPosition(a.read, b.read));
  const stored = sightings.flatMap(({ read, uses }) =>
    uses.flatMap(use => (use.kind === 'store' ? [{ at: read, value: use.value, path: use.path }] : [])),
  );
  const sources = [
    ...(isReducer(root) ? sourcesOfReducer(root, place.path) : []),
    ...names.flatMap(({ variable, path }) => sourcesOfVariable(variable, path, isReducer(root))),
    ...stored,
  ].sort((a, b) => byPosition(a.at, b.at));
  const escapes = sightings.flatMap(sighting =>
    sighting.uses.flatMap(use => (use.kind === 'escape' ? [{ sighting, to: use.to }] : [])),
  );
  const holds = sightings.flatMap(({ read, uses }) =>
    uses.flatMap(use =>
      use.kind === 'read' && use.heldUntil !== undefined
        ? [{ read, until: use.heldUntil, heldBy: use.heldBy, heldFor: use.heldFor, isChanged: use.isChanged }]
        : [],
    ),
  );
  // Each iteration has its own binding of a reducer's parameter, or of a variable in the head of a `for`.
  const isRebound = isVariable(root) ? root.scope.type === 'for' : true;
  // A closure can resume a generator while it holds the collection.
  const isResumable = isVariable(root) && isFunction(homeOf(root)) && (homeOf(root) as FunctionNode).generator;
  const keepsVersion = ({ read, uses }: Sighting) =>
    isRebound ||
    (uses.length > 0 && maySuspend(read) && isBesideSuspension(read)) ||
    uses.some(
      use =>
        use.kind === 'escape' ||
        (use.kind === 'read' && use.heldUntil !== undefined && (isResumable || maySuspend(read))),
    );
  // A recursive call's argument is the collection of another run, which may use it again.
  const made = sources.map(({ at, value, path }) =>
    value ? makingsOf(value, path, isVariable(root) && at === root.identifiers[0] ? undefined : place) : undefined,
  );
  const lent = sources.filter((_, position) => !made[position]);
  const makings = [...new Set(made.flatMap(each => each ?? []))];
  return {
    sightings,
    sources,
    makings,
    mayBeAbsent:
      makings.includes('absent') ||
      mayBeUnset(root) ||
      sightings.some(({ uses }) => uses.some(({ kind }) => kind === 'removal')),
    escapes: escapes.filter(({ sighting }) => !isFollowedByReset(sighting.read, place)),
    holds: holds.filter(
      ({ read, until }) =>
        until > (callOf(consumerOf(read))?.range[1] ?? 0) || descendants(callOf(consumerOf(read))!).some(isFunction),
    ),
    borrowed: lent.find(({ at }) => isVariable(root) && !runsInPlace(at, homeOf(root))) ?? lent[0],
    deferredEscapes: sightings.filter(
      sighting => sighting.isDeferred && keepsVersion(sighting) && !isFollowedByReset(sighting.read, place),
    ),
    isChangedDeferred: sightings.some(({ isDeferred, uses }) => isDeferred && uses.some(({ kind }) => kind !== 'read')),
    isReadDeferred: sightings.some(({ isDeferred }) => isDeferred),
  };
}

const histories = memoBy<object, History>();

export function historyOf(place: Place): History {
  const key = place.path.map(step => ('name' in step ? `.${step.name}` : `[${step.key.range[0]}]`)).join('');
  return typeof place.root === 'string' ? readHistory(place) : histories(place.root, key, () => readHistory(place));
}

/** Whether the statement that lets the collection go is followed at once by putting a new one in its place. */
function isFollowedByReset(read: Node, { root, path }: Place): boolean {
  const statement = statementAround(read);
  const next = neighbourOf(statement, 1);
  const reset = next?.type === 'ExpressionStatement' ? next.expression : undefined;
  if (
    statement.type !== 'ExpressionStatement' ||
    path.length > 0 ||
    reset?.type !== 'AssignmentExpression' ||
    reset.operator !== '='
  )
    return false;
  const isEmpty =
    !descendants(reset.right).some(node => variableOf(node) === root) &&
    (isFresh(reset.right) || isNullish(reset.right));
  const isGuarded = ancestorsBelow(statement, isVariable(root) ? homeOf(root) : undefined).some(
    ({ type }) => type === 'TryStatement',
  );
  const goesOn = descendants(statement).some(node => isFunction(node) || node.type === 'AssignmentExpression');
  return variableOf(reset.left) === root && isEmpty && !isGuarded && !goesOn;
}

/** The reads of a place inside a region. */
export function sightingsIn(place: Place, region: Node): Sighting[] {
  return within(historyOf(place).sightings, region, ({ read }) => read);
}

export function sourcesIn(place: Place, region: Node): Source[] {
  return within(historyOf(place).sources, region, ({ at }) => at);
}
