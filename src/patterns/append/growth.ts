// Whether what a place holds keeps growing from iteration to iteration, and over which repetition.
import { historyOf, sourcesIn } from '../../flow/history.ts';
import { hasFewIterations, runsOnceIn, testsPassedAt } from '../../flow/iteration-count.ts';
import type { Part } from '../../flow/parts.ts';
import { isReducer, isSamePlace, isVariable, placeOf, type Place } from '../../flow/place.ts';
import { foldsOf, isInIteration, repetitionsAround, type Repetition } from '../../flow/repetition.ts';
import { isShort } from '../../flow/sizes.ts';
import { variesIn } from '../../flow/stability.ts';
import { consumerOf, isFunction, isNullish, methodCall, parametersOf, unwrap, type Node } from '../../syntax/ast.ts';
import { deeper, memo, memoBy } from '../../syntax/memo.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import {
  constantOf,
  declaratorOf,
  homeOf,
  reassignmentsIn,
  reassignmentsOf,
  resolved,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { ancestorsBelow, contains, descendants, precedes, resultsOf } from '../../syntax/tree.ts';
import { isKeptShort, runsOnEveryIteration } from './kept-short.ts';
import { variesOrCalls } from './new-keys.ts';
import { rerunsOf, type Rerun } from './reruns.ts';

/** The name or pattern that takes each element. */
function elementOf({ repeated, callbackLoop }: Repetition): Node | undefined {
  if (isFunction(repeated)) return parametersOf(repeated)[callbackLoop?.seed ? 1 : 0];
  const left = 'left' in repeated ? repeated.left : undefined;
  return left?.type === 'VariableDeclaration' ? left.declarations[0].id : left;
}

/** Whether a key takes each of its values once: the index, or the key, that the repetition itself hands out. */
function isOwnKey(key: Node, repetition: Repetition): boolean {
  const { repeated, callbackLoop } = repetition;
  const variable = variableOf(constantOf(key)) ?? variableOf(key);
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

/** Whether each entry is joined with that of one other record, as in `own[name] = base[name].concat(own[name])`. */
function mergesByKey({ path }: Place, added: readonly Part[], repetition: Repetition): boolean {
  const step = path.at(-1);
  const isParallel = ({ kind, node }: Part) => {
    const entry = unwrap(node);
    const isSameKey = entry.type === 'MemberExpression' && step && 'key' in step && isSame(entry.property, step.key);
    return kind !== 'item' && isSameKey && variesIn(step.key, repetition) && !variesIn(entry.object, repetition);
  };
  return added.length > 0 && added.every(isParallel);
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
  if (!holder || !key || !isPath(holder)) return false;
  if (variesIn(holder, repetition) && placeOf(holder)?.root !== repetition.repeated) return false;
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
function startsOverIn(place: Place, repetition: Repetition): boolean {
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

/** The statements that give a variable the value of a path. */
const fetchesOf = memo((variable: Variable) =>
  reassignmentsOf(variable)
    .map(consumerOf)
    .flatMap(write =>
      write.type === 'AssignmentExpression' &&
      write.operator === '=' &&
      write.parent.type === 'ExpressionStatement' &&
      isPath(write.right)
        ? [{ statement: write.parent, value: write.right }]
        : [],
    ),
);

/** Whether the branch that holds a site first takes the variable's value from elsewhere, as a walk over a tree does. */
function isFetchedBefore(site: Node, { root, path }: Place, { repeated }: Repetition): boolean {
  return (isVariable(root) && path.length === 0 ? fetchesOf(root) : []).some(
    ({ statement, value }) =>
      contains(repeated, statement) &&
      precedes(statement, site) &&
      statement.parent.type === 'BlockStatement' &&
      contains(statement.parent, site) &&
      placeOf(value, true)?.root !== root &&
      !isCopyHolder(value, { root, path }),
  );
}

/** Whether a name is a constant that was worked out from the place. */
function isCopyHolder(node: Node, { root }: Place): boolean {
  const value = node.type === 'Identifier' ? resolved(node) : node;
  return value !== node && descendants(value).some(inner => variableOf(inner) === root);
}

/** Whether a site runs only while the place still holds what it started from, as in copy on write. */
function copiesOnWrite(site: Node, place: Place, { repeated }: Repetition): boolean {
  const isOwn = (side: Node) => {
    const own = placeOf(side);
    return own !== undefined && isSamePlace(own, place);
  };
  return ancestorsBelow(site, repeated).some(outer => {
    const test = outer.type === 'IfStatement' && contains(outer.consequent, site) ? outer.test : undefined;
    const sides = test?.type === 'BinaryExpression' && test.operator === '===' ? [test.left, test.right] : [];
    return sides.some(isOwn) && sides.every(side => !isNullish(side) && isPath(side));
  });
}

/** Whether a site runs only when the repetition's own key is one of a few constants, as under `if (key === 'fields')`. */
function runsForFewKeys(site: Node, repetition: Repetition): boolean {
  const picks = (key: Node, value: Node) => resolved(value).type === 'Literal' && isOwnKey(key, repetition);
  const limits = (test: Node): boolean => {
    const { name, receiver, args: [key] = [] } = methodCall(test) ?? {};
    if (key) return (name === 'includes' || name === 'has') && isOwnKey(key, repetition) && isShort(receiver!);
    if (test.type === 'LogicalExpression')
      return test.operator === '||' && deeper(false, () => limits(test.right) && limits(test.left));
    const isEquality = test.type === 'BinaryExpression' && test.operator.startsWith('==');
    return isEquality && (picks(test.left, test.right) || picks(test.right, test.left));
  };
  return ancestorsBelow(site, repetition.repeated).some(outer =>
    outer.type === 'SwitchCase'
      ? outer.test !== null && picks(outer.parent.discriminant, outer.test)
      : testsPassedAt(outer, site).some(limits),
  );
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
      place.path.some(step => 'key' in step && isOwnKey(step.key, repetition)) ||
      fansOut(place, added, repetition) ||
      mergesByKey(place, added, repetition);
    const outer = [...around, ...rerunsOf(site)].filter(repetition => !isPassedOver(repetition));
    const end = outer.findIndex(
      repetition => startsOverIn(place, repetition) || isFetchedBefore(site, place, repetition),
    );
    carried = end < 0 ? outer : outer.slice(0, end);
  }
  const repetition = carried.find(
    each => !hasFewIterations(each) && !runsOnceIn(site, each) && !runsForFewKeys(site, each),
  );
  if (
    !repetition ||
    copiesOnWrite(site, place, repetition) ||
    carried.some(each => isKeptShort(place, each, site, added))
  )
    return undefined;
  const outermost = carried.findLast(each => !('by' in each)) ?? repetition;
  return { repetition, region: isReducer(root) ? root : outermost.node };
}
