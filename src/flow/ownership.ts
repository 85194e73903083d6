// Whether a collection may be changed in place: it must be fresh, and nobody else may see it between turns.
import {
  bindingOf,
  callOf,
  consumerOf,
  isFunction,
  isNullish,
  parametersOf,
  unwrap,
  type FunctionNode,
  type Node,
} from '../syntax/ast.ts';
import { labelOf } from '../syntax/file.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import {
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
  contains,
  descendants,
  functionAround,
  indexFrom,
  neighbourOf,
  resultsOf,
  statementAround,
  within,
} from '../syntax/tree.ts';
import { isAssignedElsewhere } from './effects.ts';
import { isFresh } from './freshness.ts';
import { isReducer, isVariable, placeOfVariable, type Place, type Step } from './place.ts';
import { foldsOf, isDiscarded, isEager, isInTurn, iterationOf, repetitionsAround } from './repetition.ts';
import { usesArguments, usesAt, type Observer, type Use } from './uses.ts';

export type Ownership = { owned: true } | { owned: false; seenBy: Observer | 'owner'; at: Node };

const OWNED: Ownership = { owned: true };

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

interface History {
  sightings: Sighting[];
  sources: Source[];
  /** The first source that is not fresh, and the escapes, in source order. */
  borrowed: Source | undefined;
  escapes: { sighting: Sighting; to: Observer }[];
  deferredEscapes: Sighting[];
  /** The reads that keep hold of the collection past their own end. */
  holds: { read: Node; until: number }[];
  isReadDeferred: boolean;
}

/** Whether code runs on the spot, as part of `home`, rather than whenever some closure is called. */
export function runsInPlace(node: Node, home: Node): boolean {
  return ancestorsBelow(node, home).every(outer => {
    const iteration = isFunction(outer) ? iterationOf(outer) : undefined;
    return isFunction(outer) ? iteration !== undefined && isEager(iteration) : outer.type !== 'PropertyDefinition';
  });
}

/** The arguments that a parameter receives, where every call of its function can be seen. */
function argumentsFor(parameter: Node): (Node | null)[] {
  const fn = parameter.parent as FunctionNode;
  const name = nameOfFunction(fn);
  if (!name || usesArguments(fn) || isPublic(name) || isReassigned(name) || (fn.type === 'FunctionExpression' && fn.id))
    return [null];
  const position = parametersOf(fn).indexOf(parameter);
  const fallback = parameter.type === 'AssignmentPattern' ? [parameter.right] : [];
  const given = readsOf(name).flatMap(read => {
    const args = callOf(read)?.arguments;
    return !args || args.some(({ type }) => type === 'SpreadElement') ? [null] : (args[position] ?? []);
  });
  return [...fallback, ...given];
}

function sourcesOfVariable(variable: Variable, path: Step[]): Source[] {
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
    if (parent.type === 'RestElement' && path.length === 0) return [];
    const parameter = parent.type === 'AssignmentPattern' ? parent : target;
    return isFunction(parameter.parent) && bindingOf(parameter) === target ? argumentsFor(parameter) : [null];
  };
  const own = isReducer(placeOfVariable(variable).root) ? [] : [binding];
  return [...own, ...reassignmentsOf(variable)].flatMap(at => valuesAt(at).map(value => ({ at, value, path })));
}

/** The variables through which a place is reached, each with the steps that remain. */
function namesOf({ root, path }: Place): { variable: Variable; path: Step[] }[] {
  if (!isReducer(root)) return isVariable(root) ? [{ variable: root, path }] : [];
  return descendants(parametersOf(root)[0]!).flatMap(node => {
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
  const folds = foldsOf(reducer);
  const hasOtherCallers =
    name !== undefined && (isPublic(name) || isReassigned(name) || readsOf(name).length > folds.length);
  const seedOf = (seed: Node | undefined) => {
    const inner = seed && unwrap(seed);
    const isPromised = reducer.async && inner?.type === 'CallExpression' && labelOf(inner.callee) === 'Promise.resolve';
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
    ...names.flatMap(({ variable, path }) => sourcesOfVariable(variable, path)),
    ...stored,
  ].sort((a, b) => byPosition(a.at, b.at));
  const escapes = sightings.flatMap(sighting =>
    sighting.uses.flatMap(use => (use.kind === 'escape' ? [{ sighting, to: use.to }] : [])),
  );
  const holds = sightings.flatMap(({ read, uses }) =>
    uses.flatMap(use => (use.kind === 'read' && use.heldUntil !== undefined ? [{ read, until: use.heldUntil }] : [])),
  );
  // A closure over a reducer's parameter keeps the version of its own turn. One that awaits while it iterates does too.
  const keepsVersion = ({ uses }: Sighting) =>
    isReducer(root) ||
    uses.some(use => use.kind === 'escape' || (use.kind === 'read' && !Number.isInteger(use.heldUntil ?? 0)));
  return {
    sightings,
    sources,
    escapes: escapes.filter(({ sighting }) => !isFollowedByReset(sighting.read, place)),
    holds: holds.filter(
      ({ read, until }) =>
        until > (callOf(consumerOf(read))?.range[1] ?? 0) || descendants(callOf(consumerOf(read))!).some(isFunction),
    ),
    borrowed: sources.find(({ value, path }) => value === null || !isFresh(value, path, place)),
    deferredEscapes: sightings.filter(
      sighting => sighting.isDeferred && keepsVersion(sighting) && !isFollowedByReset(sighting.read, place),
    ),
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
  return (
    variableOf(reset.left) === root && isEmpty && !isGuarded && statement.expression.type !== 'AssignmentExpression'
  );
}

/** The code during which changes in place would show: `region`, or the outermost repetition that may run it again. */
function spanOf(variable: Variable, region: Node): Node {
  const binding = variable.identifiers[0]!;
  const isRenewed =
    variable.defs[0]?.parent?.type !== 'VariableDeclaration' ||
    variable.defs[0].parent.kind !== 'var' ||
    (consumerOf(binding) as { init?: Node }).init;
  return repetitionsAround(region).findLast(repetition => !isRenewed || !isInTurn(repetition, binding))?.node ?? region;
}

/** Whether a read is part of leaving the function, after which there are no more turns. */
function isLastWord(read: Node, home: Node): boolean {
  const statement = statementAround(read);
  const isGuarded = ancestorsBelow(statement, home).some(outer => outer.type === 'TryStatement');
  return statement.type === 'ReturnStatement' && (functionAround(statement) ?? home) === home && !isGuarded;
}

const firstEscape = memo((history: History) =>
  history.escapes.find(
    ({ sighting: { read, isDeferred } }) => !isDeferred && !isLastWord(read, homeOf(variableOf(read)!)),
  ),
);

/** Whether the closure that holds a read may have been made by the end of `span`. Function declarations are hoisted. */
function mayExistBy(read: Node, span: Node, home: Node): boolean {
  return read.range[0] < span.range[1] || ancestorsBelow(read, home).some(({ type }) => type === 'FunctionDeclaration');
}

/**
 * Whether the collection in a place may be changed at the given nodes, which lie in `region`. For a reducer's
 * accumulator, the region is the reducer.
 */
export function ownershipOf(place: Place, region: Node, changes: readonly Node[]): Ownership {
  const { root } = place;
  if (root === 'this') return { owned: false, seenBy: 'owner', at: region };
  const history = historyOf(place);
  const span = isVariable(root) ? spanOf(root, region) : root;
  if (isVariable(root)) {
    if (isPublic(root)) return { owned: false, seenBy: 'owner', at: region };
    if (isAssignedElsewhere(root) || !changes.every(change => runsInPlace(change, homeOf(root))))
      return { owned: false, seenBy: 'closure', at: region };
  } else if (root.generator || usesArguments(root) || parametersOf(root)[0]?.type === 'RestElement')
    return { owned: false, seenBy: 'caller', at: root };
  const { deferredEscapes, borrowed } = history;
  const closure = deferredEscapes.find(({ read }) => isReducer(root) || mayExistBy(read, span, homeOf(root)));
  if (closure) return { owned: false, seenBy: 'closure', at: closure.read };
  const escape = isReducer(root) ? history.escapes[0] : firstEscape(history);
  if (escape && escape.sighting.read.range[0] < span.range[1])
    return { owned: false, seenBy: escape.to, at: escape.sighting.read };
  const sorted = changes.toSorted(byPosition);
  const overlapping = history.holds.find(({ read, until }) => {
    const next = sorted[indexFrom(sorted, read.range[1], node => node)];
    return next !== undefined && next.range[1] <= until;
  });
  if (overlapping)
    return {
      owned: false,
      seenBy: consumerOf(overlapping.read).type === 'VariableDeclarator' ? 'alias' : 'iterator',
      at: overlapping.read,
    };
  if (borrowed && (isReducer(root) || borrowed.at.range[0] < span.range[1]))
    return { owned: false, seenBy: 'caller', at: borrowed.at };
  return OWNED;
}

/** Whether a change that stops half-way could be seen: by a closure, or after a `try` that catches the error. */
export function isVisibleMidway(place: Place, at: Node): boolean {
  const { root } = place;
  if (root === 'this' || historyOf(place).isReadDeferred) return true;
  const binding = isVariable(root) ? root.identifiers[0]! : root;
  const isLocalTo = (block: Node) =>
    contains(block, binding) && (!isVariable(root) || contains(block, root.scope.block));
  return ancestorsBelow(at, isVariable(root) ? homeOf(root) : root).some(
    outer => outer.type === 'TryStatement' && !isLocalTo(outer.block),
  );
}

/** The reads of a place inside a region. */
export function sightingsIn(place: Place, region: Node): Sighting[] {
  return within(historyOf(place).sightings, region, ({ read }) => read);
}

export function sourcesIn(place: Place, region: Node): Source[] {
  return within(historyOf(place).sources, region, ({ at }) => at);
}

const CONDITIONS: Record<Observer | 'owner', string> = {
  alias: 'no other reference to NAME expects it to stay as it was',
  closure: 'no closure reads or replaces NAME between turns',
  callee: 'the function that NAME is passed to does not keep it',
  caller: 'nobody else holds the value that NAME starts from',
  yield: 'whoever receives the yielded NAME does not keep it',
  iterator: 'the loop over NAME may see the changes',
  catch: 'nothing reads NAME after an error part-way',
  owner: 'no other code holds NAME or watches it for assignments',
};

/** The condition under which a refusal would not matter. */
export function conditionFor(seenBy: Observer | 'owner', name: string): string {
  return CONDITIONS[seenBy].replace('NAME', () => `\`${name}\``);
}
