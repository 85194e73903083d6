// Whether what a place holds keeps growing from iteration to iteration, and over which repetition.
import { historyOf, sightingsIn, sourcesIn } from '../../flow/history.ts';
import { hasFewIterations, longRepetitionsAround } from '../../flow/iteration-count.ts';
import { endsRepetition } from '../../flow/jumps.ts';
import type { Part } from '../../flow/parts.ts';
import { isReducer, isSamePlace, isVariable, placeOf, type Place } from '../../flow/place.ts';
import { foldsOf, isInIteration, repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { FEW, LARGEST_CAP } from '../../flow/sizes.ts';
import { variesIn } from '../../flow/stability.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import {
  callOf,
  consumerOf,
  isFunction,
  isLoop,
  isNullish,
  isWritten,
  methodCall,
  methodOn,
  numberOf,
  parametersOf,
  unwrap,
  type Node,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { memoBy } from '../../syntax/memo.ts';
import { isPath } from '../../syntax/same.ts';
import {
  declaratorOf,
  homeOf,
  lookUp,
  reassignmentsIn,
  resolved,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { ancestorsBelow, closest, contains, descendants, resultsOf } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { checkedShapeOf } from '../../values/checker.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { isEnumerated, present, type Shape } from '../../values/shape.ts';
import { rerunsOf, type Rerun } from './reruns.ts';

const isBranching = ({ type }: Node) => /^(?:If|Switch|Try)Statement$|^(?:Conditional|Logical)Expression$/.test(type);

function runsOnEveryIteration(node: Node, { repeated }: Repetition): boolean {
  return !ancestorsBelow(node, repeated).some(outer => isBranching(outer) || isLoop(outer) || isFunction(outer));
}

/** The name or pattern that takes each element. */
function elementOf({ repeated, callbackLoop }: Repetition): Node | undefined {
  if (isFunction(repeated)) return parametersOf(repeated)[callbackLoop?.seed ? 1 : 0];
  const left = 'left' in repeated ? repeated.left : undefined;
  return left?.type === 'VariableDeclaration' ? left.declarations[0].id : left;
}

/** Whether a key takes each of its values once: the index, or the key, that the repetition itself hands out. */
function isOwnKey(key: Node, repetition: Repetition): boolean {
  const { repeated, callbackLoop } = repetition;
  const variable = variableOf(key);
  const binding = variable?.identifiers[0];
  if (!variable || !binding || !contains(repeated, binding)) return false;
  const source = callbackLoop?.source ?? (repeated.type === 'ForOfStatement' ? repeated.right : undefined);
  const lists = source && methodCall(resolved(source))?.name;
  const element = elementOf(repetition);
  if (repeated.type === 'ForStatement') return repeated.init !== null && contains(repeated.init, binding);
  if (!element || !contains(element, binding)) return false;
  const isFirstOfPair = binding.parent.type === 'ArrayPattern' && binding.parent.elements[0] === binding;
  return repeated.type === 'ForInStatement' || lists === 'keys' || (lists === 'entries' && isFirstOfPair);
}

/** Whether a repetition hands one value to the bucket of each of its elements, as in `byType[type] = [fn, ...byType[type]]`. */
function fansOut({ path }: Place, added: readonly Part[], repetition: Repetition): boolean {
  const element = elementOf(repetition);
  const isElement = (key: Node) => element !== undefined && variableOf(key)?.identifiers[0] === element;
  return (
    path.some(step => 'key' in step && isElement(step.key)) &&
    added.length > 0 &&
    added.every(({ node }) => !variesOrCalls(node, repetition))
  );
}

/** Whether a value is looked up in a collection that outlasts the iterations, so that many of them may get the same one. */
function isSharedEntry(value: Node, repetition: Repetition): boolean {
  const node = unwrap(value);
  const method = methodCall(node);
  const [holder, key] =
    node.type === 'MemberExpression' && node.computed
      ? [node.object, node.property]
      : /^(?:get|at|find)$/.test(method?.name ?? '')
        ? [method!.receiver, method!.args[0]]
        : [];
  if (!holder || !key || !isPath(holder) || variesIn(holder, repetition)) return false;
  // A bare name is most often a counter or a key that comes up once.
  return resolved(key).type !== 'Identifier' && resolved(key).type !== 'UpdateExpression';
}

/** Whether a variable stands in for a fold's accumulator, as in `let next = all; … return next`. */
function standsInForAccumulator({ root, path }: Place): boolean {
  const init = isVariable(root) && path.length === 0 ? declaratorOf(root)?.init : undefined;
  const start = init && placeOf(init);
  if (!start || start.path.length > 0 || !isReducer(start.root)) return false;
  return resultsOf(start.root).some(result => variableOf(result) === root);
}

const answers = memoBy<object, boolean>();

/** Whether each iteration starts the place anew. */
function isRenewedIn(place: Place, repetition: Repetition): boolean {
  const { root } = place;
  if (standsInForAccumulator(place) && repetition.repeated === homeOf(root as Variable)) return false;
  if (isVariable(root) && root.identifiers[0] && isInIteration(repetition, root.identifiers[0])) {
    const { parent } = root.identifiers[0];
    if (parent.type !== 'VariableDeclarator') return true;
    if (parent.init) return place.path.length === 0 || !isSharedEntry(parent.init, repetition);
    if (parent.parent.kind !== 'var') return true;
  }
  if (place.path.some(step => 'key' in step && isOwnKey(step.key, repetition))) return true;
  if (!isVariable(root)) return false;
  return answers(repetition.repeated, historyOf(place), () => {
    if (
      place.path.length > 0 &&
      reassignmentsIn(root, repetition.repeated).some(
        write => unwrap((consumerOf(write) as { right?: Node }).right ?? write).type === 'MemberExpression',
      )
    )
      return true;
    const startsOver = (value: Node | null) =>
      !value ||
      !descendants(value).some(
        node =>
          (node.type === 'Identifier' && (variableOf(node) === root || placeOf(node, true)?.root === root)) ||
          isCopyHolder(node, place),
      );
    return sourcesIn(place, repetition.repeated).some(
      ({ at, value }) => isInIteration(repetition, at) && runsOnEveryIteration(at, repetition) && startsOver(value),
    );
  });
}

/** Whether a name is a constant that was worked out from the place. */
function isCopyHolder(node: Node, { root }: Place): boolean {
  const value = node.type === 'Identifier' ? resolved(node) : node;
  return value !== node && descendants(value).some(inner => variableOf(inner) === root);
}

/** The statements of an iteration that test the collection's size against something other than zero. */
function sizeTestsIn(place: Place, { repeated }: Repetition): { guard: Node; bound: number | undefined }[] {
  return sightingsIn(place, repeated).flatMap(({ read, uses }) => {
    const readsSize = uses.some(use => use.kind === 'read' && use.sees === 'size');
    const size = readsSize ? closest(read, outer => comparisonOf(outer) !== undefined) : undefined;
    const comparison = size?.type === 'MemberExpression' ? comparisonOf(size) : undefined;
    const guard =
      comparison &&
      closest(comparison.node, outer => outer.type !== 'LogicalExpression' && (isBranching(outer) || isLoop(outer)));
    const bound = comparison && numberOf(resolved(comparison.other));
    return guard && contains(repeated, guard) && bound !== 0 ? [{ guard, bound }] : [];
  });
}

/** The parts of an iteration in which the collection is short: all of it for a window or a batch, or those under a cap. */
function shortRegionsOf(place: Place, repetition: Repetition, outgrowsOne: boolean): Node[] {
  const { repeated } = repetition;
  const sizeTests = sizeTestsIn(place, repetition);
  const caps = sizeTests.filter(({ bound = Infinity }) => bound <= LARGEST_CAP).map(({ guard }) => guard);
  const shrinks = [
    ...sightingsIn(place, repeated)
      .filter(({ read, uses }) => uses.some(use => use.kind === 'change' && isShrinking(read, use.method)))
      .map(({ read }) => read),
    ...sourcesIn(place, repeated).flatMap(({ at, value }) =>
      value && isShorter(value) && isInIteration(repetition, at) ? [at] : [],
    ),
  ];
  const keepsUp = (shrink: Node) => !outgrowsOne || !/^(?:pop|shift)$/.test(methodOn(shrink)?.name ?? '');
  const isTrimmed = shrinks.some(
    shrink =>
      'by' in repetition ||
      (runsOnEveryIteration(shrink, repetition) && keepsUp(shrink)) ||
      sizeTests.some(({ guard }) => contains(guard, shrink)),
  );
  const leaves = (guard: Node) =>
    descendants(guard).some(({ type }) => /^(?:Break|Return|Continue)Statement$/.test(type));
  return isTrimmed || caps.some(leaves) ? [repeated] : caps;
}

const [shortRegions, shortRegionsForMany] = [memoBy<Node, Node[]>(), memoBy<Node, Node[]>()];

function isKeptShort(place: Place, repetition: Repetition, site: Node, added: readonly Part[]): boolean {
  if (place.root === 'this') return keepsFieldShort(repetition, site);
  // Taking one element out does not make up for adding a list, at once or in an inner loop, nor for always adding several.
  const outgrowsOne =
    added.some(({ kind }) => kind === 'items' || kind === 'either') ||
    (added.length > 1 && runsOnEveryIteration(site, repetition)) ||
    longRepetitionsAround(site).some(inner => inner.node !== repetition.node && isInIteration(repetition, inner.node));
  const regions = (outgrowsOne ? shortRegionsForMany : shortRegions)(repetition.repeated, historyOf(place), () =>
    shortRegionsOf(place, repetition, outgrowsOne),
  );
  return regions.some(region => contains(region, site));
}

function isShrinking(read: Node, method: string | undefined): boolean {
  const member = consumerOf(read);
  if (method === undefined)
    return (
      member.type === 'MemberExpression' &&
      !member.computed &&
      isWritten(member) &&
      member.property.type === 'Identifier' &&
      member.property.name === 'length'
    );
  return (
    /^(?:pop|shift|delete|clear)$/.test(method) || (method === 'splice' && numberOf(callOf(member)?.arguments[1]) !== 0)
  );
}

function isShorter(value: Node): boolean {
  const node = unwrap(value);
  if (node.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].some(branch => methodCall(unwrap(branch))?.name === 'slice');
  const method = methodCall(node);
  return method
    ? /^(?:slice|subarray)$/.test(method.name) && method.args.length > 0
    : node.type === 'ArrayExpression' && node.elements.every(element => element?.type !== 'SpreadElement');
}

/** A field of `this` has no variable to look up, so its shrinking is found in the loop's text. */
function keepsFieldShort({ repeated }: Repetition, site: Node): boolean {
  return descendants(repeated).some(node => {
    const method = methodCall(node);
    return (
      method !== undefined &&
      node !== site &&
      /^(?:pop|shift|slice)$/.test(method.name) &&
      placeOf(method.receiver)?.root === 'this'
    );
  });
}

/** Whether a test lets the site run only once, as in copy on write: it checks a flag that the site sets, or an identity. */
function runsOnce(site: Node, place: Place, { repeated }: Repetition): boolean {
  return ancestorsBelow(site, repeated).some(outer => {
    if (outer.type !== 'IfStatement' || !contains(outer.consequent, site)) return false;
    const { test, consequent } = outer;
    if (test.type === 'BinaryExpression' && test.operator === '===') {
      return (
        [test.left, test.right].some(side => {
          const own = placeOf(side);
          return own !== undefined && isSamePlace(own, place);
        }) && [test.left, test.right].every(side => !isNullish(side) && isPath(side))
      );
    }
    const flag = test.type === 'UnaryExpression' && test.operator === '!' ? variableOf(test.argument) : undefined;
    const isRaised = (write: Node) => (consumerOf(write) as { right?: { value?: unknown } }).right?.value === true;
    return flag !== undefined && reassignmentsIn(flag, consequent).some(isRaised);
  });
}

/** Whether a site runs only when the repetition's own key is a constant, as under `if (key === 'fields')`. */
function runsForOneKey(site: Node, repetition: Repetition): boolean {
  const picks = (key: Node, value: Node) => resolved(value).type === 'Literal' && isOwnKey(key, repetition);
  return ancestorsBelow(site, repetition.repeated).some(outer => {
    if (outer.type === 'SwitchCase') return outer.test !== null && picks(outer.parent.discriminant, outer.test);
    const tests = outer.type === 'IfStatement' && contains(outer.consequent, site) ? [outer.test] : [];
    for (const test of tests)
      if (test.type === 'LogicalExpression' && test.operator === '&&') tests.push(test.left, test.right);
    return tests.some(
      test =>
        test.type === 'BinaryExpression' &&
        test.operator.startsWith('==') &&
        (picks(test.left, test.right) || picks(test.right, test.left)),
    );
  });
}

export interface Accumulation {
  /** The outermost repetition over which the place is carried, or the reducer. */
  region: Node;
  /** The innermost repetition that makes it large. */
  repetition: Repetition | Rerun;
}

/** Where a place accumulates, if something added to it at `site` can be added many times. */
export function accumulationOf(place: Place, site: Node, added: readonly Part[] = []): Accumulation | undefined {
  const { root } = place;
  const around = repetitionsAround(site);
  let carried: Repetition[];
  if (isReducer(root)) {
    // A fold that walks down a path has another object on each iteration.
    if (resultsOf(root).some(result => result?.type === 'MemberExpression' && placeOf(result)?.root === root))
      return undefined;
    const folds = foldsOf(root).map(callbackLoop => ({ node: callbackLoop.call, repeated: root, callbackLoop }));
    carried = [...around.filter(({ repeated }) => repeated !== root && contains(root, repeated)), ...folds];
    if (place.path.some(step => 'key' in step && carried.every(repetition => isOwnKey(step.key, repetition))))
      return undefined;
  } else {
    const isPassedOver = (repetition: Repetition) =>
      place.path.some(step => 'key' in step && isOwnKey(step.key, repetition)) || fansOut(place, added, repetition);
    const outer = [...around, ...rerunsOf(site)].filter(repetition => !isPassedOver(repetition));
    const end = outer.findIndex(repetition => isRenewedIn(place, repetition));
    carried = end < 0 ? outer : outer.slice(0, end);
  }
  const repetition = carried.find(
    each => !hasFewIterations(each) && !endsRepetition(site, each) && !runsForOneKey(site, each),
  );
  if (!repetition || runsOnce(site, place, repetition) || carried.some(each => isKeptShort(place, each, site, added)))
    return undefined;
  const outermost = carried.findLast(each => !('by' in each)) ?? repetition;
  return { repetition, region: isReducer(root) ? root : outermost.node };
}

function hasFewValues(key: Node): boolean {
  const node = resolved(key);
  const modulus =
    node.type === 'BinaryExpression' && node.operator === '%' ? numberOf(resolved(node.right)) : undefined;
  return (modulus !== undefined && modulus <= FEW) || isEnumerated(shapeOf(key));
}

/** Whether an object is declared as a record with named fields only, and so never has more keys than those. */
export function hasFixedKeys(place: Place): boolean {
  const [stated] = place.path.length === 0 ? statedTypesOf(place) : [];
  // A type that is mapped from a type parameter shows only some of its keys.
  const isParameter = (type: Node) =>
    type.type === 'Identifier' && lookUp(type.name, type, 'type')?.defs[0]?.node.type === 'TSTypeParameter';
  if (stated && descendants(stated).some(isParameter)) return false;
  const isFixed = (shape: Shape) =>
    shape.length > 0 && shape.every(({ isClosed, keys }) => isClosed && keys?.().length);
  return (
    stated !== undefined && (isFixed(present(shapeOfType(stated))) || isFixed(present(checkedShapeOf(stated) ?? [])))
  );
}

/** Whether a part can add a key that the object did not have, on any number of iterations. */
export function addsKeys(part: Part, repetition: Repetition): boolean {
  if (part.kind === 'entry') {
    const isComputed = part.node.type !== 'Property' || part.node.computed;
    return isComputed && variesOrCalls(part.key, repetition) && !hasFewValues(part.key);
  }
  const isFixed = [declaredShapeOf, shapeOf].some(of =>
    present(of(part.node)).every(({ isClosed, kind }) => isClosed === true || kind === 'boolean'),
  );
  const inner = unwrap(part.node);
  const isGuardedLiteral =
    inner.type === 'LogicalExpression' &&
    inner.operator === '&&' &&
    declaredShapeOf(inner.right).every(({ isClosed }) => isClosed);
  return part.node.type !== 'Property' && !isFixed && !isGuardedLiteral && variesOrCalls(part.node, repetition);
}

function variesOrCalls(node: Node, repetition: Repetition): boolean {
  return (
    variesIn(node, repetition) ||
    descendants(node).some(({ type }) => /^(?:Call|Await|Yield|Update)Expression$/.test(type))
  );
}
